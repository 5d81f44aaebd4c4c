"""Recourse: the colors that an update changes.

The sweeps of a timed run give a first estimate. They are far apart, and miss a cascade that the
next update undoes, so a claim has the changes counted again in a run that is not timed. Where the
graph is small, that run sweeps after every update. Where it is large, it follows short bursts of
updates that are spread over the window. In each it watches a few vertices or edges that are drawn
at random: the share of them that change is about the share of all.
"""

import random
import time
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from operator import ne
from typing import Any

from dyncolor_fuzz.cost.estimates import Stretch
from dyncolor_fuzz.cost.metrics.metric import Count
from dyncolor_fuzz.cost.playing import Trial
from dyncolor_fuzz.cost.samples import Figure
from dyncolor_fuzz.cost.timed import TimedRun
from dyncolor_fuzz.cost.workloads.recording import RecordedTrace
from dyncolor_fuzz.cost.workloads.workload import Workload
from dyncolor_fuzz.runner.journal import READING
from dyncolor_spec.graph import Update, edge
from dyncolor_spec.growth import LEAST_RECOURSE

_READS, _EXACT_READS = 500_000, 10_000_000
"""How many colors a recount may read: usually, and on a small graph."""
_PARTS, _CLOSER_LOOKS = 24, 5
"""To find the costliest update, a stretch is cut into at least 24 parts, at most 5 times over."""
_BURST, _BURSTS, _FEWEST_BURSTS = 16, 64, 8
_WATCHED = 48
_FEWEST_SIGHTINGS = 16
"""With fewer, an estimate would be mostly chance. One color in one burst is one sighting."""


class Recourse(Count):
    name = noun = option = "recourse"
    title = "Colors changed by an update"
    phrase, unit = "an update changes", " colors"

    def check(self, *, worst_case: bool) -> str:
        return "worst-case-recourse" if worst_case else "amortized-recourse"

    def needs(self, workload: Workload) -> bool:
        return True

    def measure(self, trial: Trial) -> Figure | None:
        conditions, order, timing = trial.player.conditions, trial.order, trial.timing
        if (changes := timing.recourse) is None:
            return None
        if conditions.closely and (order.recounts or any(s.elsewhere for s in timing.stretches)):
            mean, exact, costliest = _recount(trial)
            if conditions.worst_case:
                changes = max(changes, _peak(trial, costliest))
            else:
                changes = mean if exact and trial.repeats else max(changes, mean)
        if conditions.worst_case:
            return Figure(changes, 1)
        # Only an insertion can force a change, so all are put down to the insertions.
        insertions = timing.sample.insertions if order.by_kind else 0
        return Figure(changes, LEAST_RECOURSE, changes / insertions if insertions else None)


RECOURSE = Recourse()


def _peak(trial: Trial, suspect: int) -> int:
    """Play it again, and sweep ever more closely where the most colors changed unseen.

    `suspect` is an update to look at first.
    """
    recorded, order, seen = trial.recorded, trial.order, trial.timing.stretches
    start, end = 0, len(recorded.updates)
    parts = max(_PARTS, _READS // (order.shape[0] + end))

    def again(sweeps: Collection[int]) -> list[Stretch]:
        part = RecordedTrace(recorded.updates[:end], end, [k for k in recorded.looks if k < end])
        return trial.player.replay(part, order, trial.seed, sweeps).stretches

    peak = max(stretch.least_peak for stretch in again([suspect - 1, suspect])) if suspect else 0
    for closer in count():
        peak = max(peak, *(stretch.least_peak for stretch in seen))
        unclear = [s for s in seen if s.start >= start and s.length > 1 and s.elsewhere > peak]
        if not unclear or closer == _CLOSER_LOOKS:
            break
        if closer:  # the first time, the whole run is cut into equal parts
            start, end, *_ = max(unclear, key=lambda stretch: stretch.elsewhere)
        seen = again(range(start, end, -(-(end - start) // parts)))
    return peak


def _recount(trial: Trial) -> tuple[float, bool, int]:
    """The mean, whether it is exact, and after how many updates the most changes were seen."""
    reads, patience = (_EXACT_READS, 10) if trial.order.exact else (_READS, 2)
    run, updates, begin = trial.restart(), trial.recorded.updates, trial.recorded.begin or 0
    run.feed(updates[:begin])
    window, effort = len(updates) - begin, max(run.reading.sweep_effort(), run.graph.n)
    exact, bursts = window * effort <= reads, _BURSTS
    if not run.capabilities.points:
        bursts = min(max(reads // (_BURST * effort), _FEWEST_BURSTS), _BURSTS)
    draw, deadline = random.Random(len(updates)), time.monotonic() + patience * trial.order.patience
    stride = _BURST if exact else max(window // bursts, _BURST)
    counts: dict[int, float] = {}
    sightings = 0
    for part in range(begin, len(updates), stride):
        if time.monotonic() > deadline:
            exact = False
            break
        start = part + draw.randrange(max(min(stride, len(updates) - part) - _BURST, 0) + 1)
        run.feed(updates[run.position : start])
        burst, seen = updates[start : start + _BURST], set[Any]()
        sweeps = exact or not run.capabilities.points
        for changes in _sweep(run, burst) if sweeps else _watch(run, burst, draw, seen):
            counts[run.position] = changes
        sightings += _FEWEST_SIGHTINGS if sweeps else len(seen)
    costliest = max(counts, key=counts.__getitem__, default=begin)
    if exact:
        return sum(counts.values()) / window, True, costliest
    # One rare rebuild that happened to be watched must not pass for a frequent one.
    mean = sum(sorted(counts.values())[:-1]) / max(len(counts), 1)
    return mean if sightings >= _FEWEST_SIGHTINGS else 0, False, costliest


def _sweep(run: TimedRun, burst: Sequence[Update]) -> Iterator[float]:
    run.sweep()
    for update in burst:
        run.feed([update])
        run.sweep()
        yield run.stretches[-1].changes


def _watch(
    run: TimedRun, burst: Sequence[Update], draw: random.Random, seen: set[Any]
) -> Iterator[float]:
    """Yields an estimate after each update, and adds what has changed to `seen`."""
    driver, everything = run.driver, run.check.keys()
    drawn = draw.sample(everything, min(_WATCHED, len(everything)))
    # What the burst itself takes away is left out.
    moved = {u if u == v else edge(u, v) for _, u, v in burst}
    ends = [key if run.capabilities.edges else (key,) for key in drawn if key not in moved]
    ends = [each for each in ends if moved.isdisjoint(each)]

    def read() -> list[Any]:
        with run.journal.guarded(READING):
            if ends:
                driver.announce_reads(ends)
            return [driver.color(*each) for each in ends]

    old = read()
    for update in burst:
        run.feed([update])
        changed = [*map(ne, old, old := read())]
        seen.update(i for i, differs in enumerate(changed) if differs)
        yield sum(changed) * len(everything) / max(len(drawn), 1)
