"""Counting recourse update by update, in a second run that is not timed.

The sweeps of a timed run are far apart, and miss a cascade that the next update undoes. Where the
graph is small, the recount sweeps after every update. Where it is large, it follows short bursts of
updates that are spread over the window. In each it watches a few vertices or edges that are drawn
at random: the share of them that change is about the share of all.
"""

import random
import time
from collections.abc import Iterator, Sequence
from operator import ne
from typing import Any, NamedTuple

from dyncolor_fuzz.cost.timed import TimedRun
from dyncolor_fuzz.runner.journal import READING
from dyncolor_spec.graph import Update, edge

_BURST, _BURSTS, _FEWEST_BURSTS = 16, 64, 8
_WATCHED = 48
_FEWEST_SIGHTINGS = 16
"""With fewer, an estimate would be mostly chance. One color in one burst is one sighting."""


class Recount(NamedTuple):
    mean: float
    exact: bool
    costliest: int
    """After how many updates of the run the most changes were seen."""


def recount(
    run: TimedRun, updates: Sequence[Update], begin: int, reads: int, seconds: float
) -> Recount:
    """`run` is new, and the window is `updates[begin:]`. It reads about `reads` colors."""
    run.feed(updates[:begin])
    window, effort = len(updates) - begin, max(run.reading.sweep_effort(), run.graph.n)
    exact, bursts = window * effort <= reads, _BURSTS
    if not run.capabilities.points:
        bursts = min(max(reads // (_BURST * effort), _FEWEST_BURSTS), _BURSTS)
    draw, deadline = random.Random(len(updates)), time.monotonic() + seconds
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
        for count in _sweep(run, burst) if sweeps else _watch(run, burst, draw, seen):
            counts[run.position] = count
        sightings += _FEWEST_SIGHTINGS if sweeps else len(seen)
    costliest = max(counts, key=counts.__getitem__, default=begin)
    if exact:
        return Recount(sum(counts.values()) / window, True, costliest)
    # One rare rebuild that happened to be watched must not pass for a frequent one.
    mean = sum(sorted(counts.values())[:-1]) / max(len(counts), 1)
    return Recount(mean * (sightings >= _FEWEST_SIGHTINGS), False, costliest)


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
