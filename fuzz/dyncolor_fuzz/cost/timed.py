"""A run in which the target is timed, and its coloring is checked while the clock stands still.

Each insertion is followed by a read of its ends, within the clock, so that lazy code pays for the
repair that a read sets off. A *sweep* reads and checks all colors, outside the clock. The *window*
is the part of the run that is measured: the updates before it build the graph.
"""

import gc
import time
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from dyncolor_fuzz.cost.estimates import Stopwatch, Stretch, mean_recourse, repair_and_listing
from dyncolor_fuzz.cost.samples import Conditions, Sample
from dyncolor_fuzz.model.stats import ReadMode
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.bare import BURST, Overhead, apply_burst, start
from dyncolor_fuzz.runner.checks import Valid, checks_for
from dyncolor_fuzz.runner.journal import BEAT, ITEMS, POSITION, READING, UPDATING
from dyncolor_fuzz.runner.run import Reading, Run, as_total
from dyncolor_fuzz.runner.session import Session
from dyncolor_spec.coloring import Sight
from dyncolor_spec.degeneracy import Degeneracy
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, Update
from dyncolor_spec.palette import Palette
from dyncolor_spec.partial import PartialColoring

_CLOSE_UP = 8
"""This many updates at the window's start are each followed by a sweep."""
PAYERS = 4
"""A rebuild may be paid for by this many times n+m updates."""
SWEPT_ITEMS = 3000
"""Where one read may take long, a graph with more vertices and edges than this is not swept."""
_CLOSELY, _LOOSELY = 1.4, 3
"""Each sweep comes this many times as far into the window as the last: if the recourse is claimed,
and if it is not."""
_SELF_CHECKED_ITEMS = 1000
"""A target's own check may be slow, so it is asked for only up to this many vertices and edges."""


class Timing(NamedTuple):
    """The costs of an update, as means over the window. Counts of a worst case are the highest."""

    sample: Sample
    seconds: float
    overhead: float
    """What it takes to pass an update to the target, which is not in `seconds`."""
    repair: float
    """The part of `seconds` that was found in reads of all colors."""
    listing: float
    """What such reads take besides, and so the most that they can hide."""
    work: float
    recourse: float | None
    stretches: list[Stretch]


class Timed(Reading):
    mode = ReadMode.TIMED
    sight = Sight.NOTHING
    black_box = True
    reads_all_each_update = False
    most_looks_per_item = 20


class TimedRun(Run):
    """It has its own loop, since nothing but the target may run while the clock does."""

    def __init__(
        self, session: Session, trace: Trace, conditions: Conditions, patience: float | None = None
    ) -> None:
        """Construct the target.

        Sweeps are left out while they have taken `patience` seconds more than the updates. With
        None, the window has only those that are asked for.
        """
        self.meter = start(session, trace, conditions.pace, conditions.clock)
        driver, journal = session.driver, session.journal
        checks = checks_for(driver, trace, journal, None, any_integers=conditions.any_integers)
        checks = checks._replace(others=[c for c in checks.others if isinstance(c, Valid)])
        super().__init__(driver, Timed(), checks, trace, journal)
        self._cells = journal.cells
        self._work = self.driver.probe("work") if "work" in self.capabilities.probes else None
        self.palette = self.check.palette
        if self.palette.moving:  # checking it can cost Δ for each update, so that waits for the end
            self.check.palette = Palette("none", self.graph, None, inferred=False)
            if isinstance(self.check, PartialColoring):
                self.check.waived = True  # with no palette, a color would always seem free
        self.graph.max_degree += 1  # or the check would count the colors around each full vertex
        self._given, self._patience, self._skipped_a_sweep = conditions, patience, False
        self._degeneracy = Degeneracy(self.graph, may_fall=False) if conditions.degeneracy else None
        self._suspects: set[Any] = set()
        self._whole_only = not (self.capabilities.points or self.capabilities.static)
        """Whether it shows only all colors at once, so that a lazy repair hides in that read."""
        self._swept_at = self._most_edges = self._built = 0
        self._next_sweep = float("inf")
        self._inserted = False
        """Whether the latest update was an insertion."""
        self._begin: int | None = None
        self._watch = Stopwatch(self.meter)
        self._requests = self._bursts = self._insertions = self._changes_seen = 0
        self._work_at: int | None = None
        """What `probe_work` gave when the clock was started, while it runs."""
        self.counts_each = conditions.worst_case
        """Whether to ask for `probe_work` after each update. That disturbs the clock."""
        self._peak_work = self.insertion_work = 0
        self._sweep_seconds = 0.0
        self._ends: set[int] = set()
        """Of the insertions since the last sweep, if they could not be read."""
        self.stretches: list[Stretch] = []
        self._rereads: list[tuple[float, float]] = []
        with journal.guarded(READING):
            reading = self.read_all()
        self.check.begin(reading)
        self.seen: list[Any] = [*reading]
        """The latest color that each vertex has shown."""
        self._empty_read = min(self._time_a_read() for _ in range(3)) if self._whole_only else 0.0

    @property
    def has_begun(self) -> bool:
        return self._begin is not None

    def begin(self) -> None:
        """Open the window."""
        self._sweep_unless_large()
        self._begin, self._built = self.position, self.graph.m
        self._changes_seen = 0
        if self._patience is not None and not self.capabilities.static:
            self._next_sweep = self.position + 1
        if self._whole_only:
            self._time_a_read()

    def work_so_far(self) -> int:
        with self.journal.guarded(READING):
            return as_total(self._work()) if self._work else 0

    def feed(self, updates: Sequence[Update]) -> None:
        done = 0
        while burst := updates[done : done + int(min(BURST, self._next_sweep - self.position))]:
            self._burst(burst)
            done += len(burst)
            if self.position >= self._next_sweep:
                self._sweep_on_schedule()

    def _burst(self, updates: Sequence[Update]) -> None:
        self.journal.admit(updates)
        self._cells[ITEMS] = self.graph.n + self.graph.m
        totals = [self.work_so_far()] if self.counts_each and self._work else []
        read = self._given.charges_reads
        if self._begin is not None and self._work_at is None:
            self._work_at = self.work_so_far()
        with self.journal.guarded(UPDATING):
            if self._begin is not None:
                self._watch.start(self.position)
            reads = apply_burst(self.driver, self._cells, updates, totals or None, read=read)
        if self.capabilities.in_process:  # a program's clock stands still by itself
            self._stop_clock()
        self.position += len(updates)
        self._inserted = updates[-1][0] == INSERT
        if self._begin is not None:
            self._bursts += 1
            self._requests += len(updates) + len(reads)
            self._insertions += sum(update[0] == INSERT for update in updates)
        for (op, _, _), (before, after) in zip(updates, pairwise(totals), strict=False):
            work = as_total(after) - before
            self.insertion_work += work if op == INSERT else 0
            if op in (INSERT, DELETE):  # a vertex's removal is many deletions, so it is left out
                self._peak_work = max(self._peak_work, work)
        self._follow(updates, reads)
        if len(updates) > _CLOSE_UP:
            gc.collect(0)

    def _stop_clock(self) -> None:
        """Work is charged only while the clock runs, as a target may count the sweeps' reads."""
        self._watch.stop(self._cells[POSITION])
        if self._work_at is not None:
            began, self._work_at = self._work_at, None
            self.work += as_total(self.work_so_far(), least=began) - began

    def spent(self) -> float:
        """The target's seconds in the window so far, without any one spike."""
        self._stop_clock()
        return self._watch.steady

    def _follow(self, updates: Sequence[Update], reads: list[Any]) -> None:
        """Bring the check's graph up to date, and see that no insertion left its ends alike."""
        advance, suspects, seen = self.check.advance, self._suspects, self.seen
        ends = iter(reads) if reads and not self.capabilities.edges else None
        for i, update in enumerate(updates):
            suspects.update(advance(update))
            if self.palette.moving:
                self.palette.follow(update, self.check.dropped)
            if self._degeneracy:
                self._degeneracy.follow(update, self.check.dropped)
            op, u, v = update
            if op == INSERT and ends:
                here, there = next(ends), next(ends)
                if here == there or here is None or there is None:
                    self.judge_ends({u: here, v: there}, len(updates) - 1 - i)
                self._changes_seen += (seen[u] not in (here, None)) + (seen[v] not in (there, None))
                seen[u], seen[v] = here, there
            elif op == INSERT and not self.capabilities.edges:
                self._ends.update((u, v))
            elif op == ADD_VERTEX and seen:
                seen[u] = None
        self._most_edges = max(self._most_edges, self.graph.m)

    def judge_ends(self, colors: dict[int, Any], updates_since: int = 0) -> None:
        """Check the two ends of an insertion by themselves, as other colors may be out of date."""
        if self.check.demands_proper and not any(map(self.check.is_uncolored, colors.values())):
            self._cells[POSITION] -= updates_since
            self.check.forget(self.check.keys())
            self.check.judge(colors, ())

    def read_ends(self) -> None:
        """Bring `seen` up to date for the insertions whose ends were not read."""
        self._stop_clock()
        with self.journal.guarded(READING):
            for v in self._ends - self.graph.absent:
                self._cells[BEAT] += 1
                self.seen[v] = self.driver.color(v)
        self._ends.clear()

    def _sweep_unless_large(self) -> bool:
        self._stop_clock()
        if self._given.sweeps_large or self.graph.n + self.graph.m <= SWEPT_ITEMS:
            self.sweep()
            return True
        self._skipped_a_sweep = True
        return False

    def sweep(self) -> None:
        self._stop_clock()
        if self.position == self._swept_at and not self._suspects:
            return
        self._cells[BEAT] += 1
        began = time.monotonic()
        with self.journal.guarded(READING):
            reading = self.read_all()
        check, suspects = self.check, sorted(filter(self.check.has, self._suspects))
        recolored = check.judge(check.differences(reading), suspects)
        self._suspects.clear()
        elsewhere = len(recolored)
        if not self.capabilities.edges:
            elsewhere = sum(reading[v] != self.seen[v] and v not in self._ends for v in recolored)
            self.seen[:] = reading
            self._ends.clear()
        self.stretches.append(Stretch(self._swept_at, self.position, len(recolored), elsewhere))
        self._swept_at = self.position
        if self._begin is not None:
            self._sweep_seconds += time.monotonic() - began

    def _sweep_on_schedule(self) -> None:
        assert self._begin is not None
        done, widening = self.position - self._begin, _CLOSELY if self._given.closely else _LOOSELY
        affordable = self._sweep_seconds <= (self._patience or 0) + self.spent()
        seeks_repairs = self._whole_only and done <= 2 * _CLOSE_UP
        if seeks_repairs and self._inserted:
            self._rereads.append((self._time_a_read(), self._time_a_read()))
        if affordable or seeks_repairs:
            self._sweep_unless_large()
        if seeks_repairs:
            self._time_a_read()  # or the next would find the caches cold, and seem to repair
        closely = seeks_repairs or (affordable and done < _CLOSE_UP)
        self._next_sweep = self._begin + max(done + 1, 0 if closely else int(done * widening))

    def _time_a_read(self) -> float:
        """The seconds for all colors. In Python, `color(0)` fetches them all and copies none."""
        read = partial(self.driver.color, 0) if self.capabilities.in_process else self.read_all
        self._cells[BEAT] += 1
        with self.journal.guarded(READING):
            began = self.meter.seconds()
            read()
            return self.meter.seconds() - began

    def end(self) -> None:
        """Close the window."""
        small = self.graph.n + self.graph.m <= _SELF_CHECKED_ITEMS
        if not self._sweep_unless_large():
            return
        if small and "check" in self.capabilities.probes:
            with self.journal.guarded(READING):
                self.driver.check_invariant()
        if self.palette.moving:
            self.check.palette = self.palette
            self.check.judge({}, self.check.keys())
        self.close()

    def timing(self, overhead: Overhead) -> Timing:
        assert self._begin is not None
        updates = max(self.position - self._begin, 1)
        idle = overhead.of(self._requests, self._bursts)
        payers = PAYERS * (self.graph.n + self._most_edges)
        dense = not self.capabilities.edges and self._built >= 3 * self.graph.n
        parts = repair_and_listing(self._rereads, self._empty_read if dense else None)
        repair, listing = (part * self._insertions / updates for part in parts)
        window = [stretch for stretch in self.stretches if stretch.start >= self._begin]
        recourse = mean_recourse(window, self._changes_seen, updates)
        if self._given.worst_case:
            recourse = max([min(self._changes_seen, 1), *(s.least_peak for s in self.stretches)])
        sample = Sample(
            n=self.graph.n,
            delta=self.graph.max_degree - 1,
            m=self._most_edges,
            updates=updates,
            share=updates / max(updates, self._built),
            insertions=self._insertions / updates,
            colors=len(self.check.distinct(self.check.values)),
            degeneracy=self._degeneracy.highest if self._degeneracy else 1,
        )
        return Timing(
            sample,
            seconds=max(self._watch.mean(updates, payers) - idle / updates, 0) + repair,
            overhead=idle / updates,
            repair=repair,
            listing=listing,
            work=self._peak_work if self._given.worst_case else self.work / updates,
            recourse=None if self._skipped_a_sweep else recourse,
            stretches=self.stretches,
        )
