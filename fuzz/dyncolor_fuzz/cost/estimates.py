"""From the raw readings of a timed run to its cost for each update."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from dyncolor_fuzz.targets.meters import Meter

_PACING = 5e-4
"""After this many of the target's seconds, the speed of the core is measured again."""
_REPAIR = 1.5
"""A read of all colors that takes this many times as long as the next has done more than read."""
_RECOLORING = 4
"""So has one that takes this many times as long as on the empty graph."""


class Stopwatch:
    """Adds up the target's seconds in stints, between which the harness works."""

    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        self._since: tuple[float, int] | None = None
        self._seconds, self._slowness, self._paced_at = 0.0, 1.0, -1.0
        self._slowest = (0.0, 0)
        """The seconds and the updates of the slowest stint."""

    def start(self, position: int) -> None:
        self._since = self._since or (self._meter.seconds(), position)

    def stop(self, position: int) -> None:
        if self._since:
            seconds, updates = self._meter.seconds() - self._since[0], position - self._since[1]
            if self._seconds + seconds > self._paced_at + _PACING:
                self._slowness, self._paced_at = self._meter.slowness(), self._seconds
            self._seconds += seconds / self._slowness
            self._slowest = max(self._slowest, (seconds / self._slowness, updates))
            self._since = None

    @property
    def steady(self) -> float:
        """The seconds so far, less those of the slowest stint."""
        return self._seconds - self._slowest[0]

    def mean(self, updates: int, payers: int) -> float:
        """The slowest stint may hold a rebuild, so it counts as if spread over `payers` updates."""
        seconds, length = self._slowest
        if length >= updates:
            return self._seconds / updates
        spike = max(seconds - length * self.steady / (updates - length), 0)
        return (self._seconds - spike) / updates + spike / max(updates, payers)


def repair_and_listing(
    rereads: Sequence[tuple[float, float]], empty: float | None
) -> tuple[float, float]:
    """Split the seconds of a read of all colors, given pairs of them after an insertion.

    `empty` is such a read with no edges. It is given where coloring anew would take far longer.

    >>> repair_and_listing([(9, 2)] * 4, None), repair_and_listing([(9, 9)] * 4, 2)
    ((7.0, 2.0), (7.0, 2))
    """
    if len(rereads) < 4:
        return 0.0, 0.0
    again = median(second for _, second in rereads)
    slower = [first - second for first, second in rereads if first > _REPAIR * second]
    repair = median(slower) if 4 * len(slower) >= 3 * len(rereads) else 0.0
    listing = empty if empty is not None and again > _RECOLORING * empty else again
    return repair + again - listing, listing


class Stretch(NamedTuple):
    """The updates between two sweeps, and the colors in which the two differ."""

    start: int
    end: int
    changes: int
    elsewhere: int = 0
    """The changes that were not at the ends of an insertion."""

    @property
    def length(self) -> int:
        return max(self.end - self.start, 1)

    @property
    def least_peak(self) -> int:
        """One of its updates has changed at least this many colors."""
        return -(-self.changes // self.length)


def mean_recourse(stretches: Sequence[Stretch], seen: int, updates: int) -> float:
    """`seen` is the number of changes that the reads of the insertions' ends have shown.

    A sweep sees a color that changed often only once, so stretches of every length are tried. A
    rare large change falls into one stretch, and must not pass for a frequent one.

    >>> def stretches(*changes):
    ...     return [*map(Stretch, (0, 1, 2, 3), (1, 2, 3, 1000), changes)]
    >>> mean_recourse(stretches(500, 500, 500, 500), 0, 1000)
    500.0
    >>> mean_recourse(stretches(0, 500, 0, 0), 0, 1000)
    0.5
    """
    single = sorted(s.changes for s in stretches if s.length == 1)[:-1]
    rates = sorted(s.changes / s.length for s in stretches if s.length > 1)[:-2]
    whole = max(seen, sum(s.changes for s in stretches)) / updates
    return max(whole, sum(single) / max(len(single), 1), *rates)
