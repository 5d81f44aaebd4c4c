"""The time of one read of a color, for an implicit coloring, in which the read does the work.

Short runs of updates, spread over the window, are played one at a time, and each is followed by
timed reads. So a target cannot answer from what it has worked out before the update.
"""

import random
import time
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from dyncolor_fuzz.cost.estimates import Stopwatch
from dyncolor_fuzz.cost.metrics.metric import Clock, CountedWork, Metric
from dyncolor_fuzz.cost.playing import Trial
from dyncolor_fuzz.cost.samples import Conditions, Figure
from dyncolor_fuzz.cost.timed import PAYERS, TimedRun
from dyncolor_fuzz.runner.journal import READING
from dyncolor_spec.graph import DELETE, INSERT, Update
from dyncolor_spec.growth import LEAST_WORK

_PARTS, _UPDATES = 32, 64
"""In each of 32 parts of the window, up to 64 updates are followed by reads."""


class _Reads(NamedTuple):
    """Means for one read. In a worst case, `work` is the highest."""

    seconds: float
    overhead: float
    work: float


def _keys(run: TimedRun, update: Update, draw: random.Random) -> list[tuple[int, ...]]:
    """What the update has touched, and one vertex or edge at random."""
    (op, u, v), graph, w = update, run.graph, draw.randrange(run.graph.n)
    if run.capabilities.edges:
        return [*([(u, v)] if op == INSERT else []), *((w, x) for x in islice(graph.adj[w], 1))]
    return [(x,) for x in ((u, v, w) if op in (INSERT, DELETE) else (w,)) if x not in graph.absent]


def _spread(trial: Trial, run: TimedRun, draw: random.Random) -> Iterator[tuple[Update, bool]]:
    """Play the window. Yields the updates to read after, and whether the one before was one too.

    Slow reads make each part shorter. To stop early would miss a phase in which they are slower.
    """
    updates, begin = trial.recorded.updates, trial.recorded.begin or 0
    stride = max((len(updates) - begin) // _PARTS, _UPDATES)
    for part in range(begin, len(updates), stride):
        start = part + draw.randrange(stride - _UPDATES + 1)
        run.feed(updates[run.position : start])
        deadline = time.monotonic() + trial.order.patience / _PARTS
        for done, update in enumerate(updates[start : start + _UPDATES]):
            if done > 2 and time.monotonic() > deadline:
                break
            run.feed([update])
            yield update, done > 0


@lru_cache(maxsize=1)  # the clock and the count read the same play
def _reads(trial: Trial) -> _Reads:
    run, draw = trial.restart(), random.Random(trial.seed)
    driver, watch, reads, works = run.driver, Stopwatch(run.meter), 0, list[float]()
    for update, timed in _spread(trial, run, draw):
        if not (keys := _keys(run, update, draw)):
            continue
        before = run.work_so_far()
        with run.journal.guarded(READING):
            if timed:  # the others pay for whatever a lazy target has put off over many updates
                watch.start(reads)
            driver.announce_reads(keys)
            colors = [driver.color(*key) for key in keys]
            watch.stop(reads + len(keys))
        if timed:
            reads += len(keys)
            works.append((run.work_so_far() - before) / len(keys))
        if update[0] == INSERT and not run.capabilities.edges and colors[0] == colors[1]:
            run.judge_ends(dict(zip(update[1:], colors, strict=False)))
    if not reads:
        return _Reads(0, 0, 0)
    idle = trial.overhead.of(reads, len(works)) / reads
    seconds = watch.mean(reads, PAYERS * (run.graph.n + run.graph.m)) - idle
    work = max(works) if trial.player.conditions.worst_case else sum(works) / len(works)
    return _Reads(max(seconds, 0), idle, work)


class _OfReads(Metric):
    option = "query_time"

    def applies(self, conditions: Conditions) -> bool:
        asked = self.option in conditions.claimed and conditions.profile.capabilities.points
        return asked and super().applies(conditions)


class QueryTime(_OfReads, Clock):
    name, noun = "query_time", "query time"
    title = "CPU time for a read of one color"
    phrase = "a read takes"

    def measure(self, trial: Trial) -> Figure:
        reads = _reads(trial)
        return Figure(reads.seconds, max(reads.overhead / 2, self.resolution))


class QueryWork(_OfReads, CountedWork):
    name, noun = "query_work", "counted work of a read"
    title = "Work for a read of one color, as the target counts it"
    phrase = "a read counts"

    def measure(self, trial: Trial) -> Figure:
        return Figure(_reads(trial).work, LEAST_WORK)


QUERY_TIME, QUERY_WORK = QueryTime(), QueryWork()
