"""A run in which the target is timed, and its coloring is checked while the clock stands still.

Each insertion is followed by a read of its ends, within the clock, so that lazy code pays for the
repair that a read sets off. A *sweep* reads and checks all colors, outside the clock. The *window*
is the part of the run that is measured: the updates before it build the graph.
"""

import gc
from collections.abc import Sequence
from functools import partial
from typing import Any

from dyncolor_fuzz.records.costs import Sample
from dyncolor_fuzz.records.trace import Trace, format_update
from dyncolor_fuzz.session.checks import checks_for
from dyncolor_fuzz.session.estimates import Stopwatch, mean_recourse, repair_and_listing
from dyncolor_fuzz.session.journal import (
    BEAT,
    ITEMS,
    POSITION,
    READING,
    STOP,
    UPDATING,
    Journal,
    Stop,
)
from dyncolor_fuzz.session.runner import Reading, Run
from dyncolor_fuzz.targets.driver import Driver
from dyncolor_fuzz.targets.meters import Meter
from dyncolor_spec.coloring import Sight
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, Update
from dyncolor_spec.palette import Palette
from dyncolor_spec.partial import PartialColoring

BURST = 512
"""The most updates that are sent at once. With their reads, they fit a pipe's buffer."""
_CLOSE_UP = 8
"""So many updates at the window's start are each followed by a sweep. Then the gaps widen."""
_PAYERS = 4
"""A rebuild may be paid for by so many times n+m updates."""


class Timed(Reading):
    mode = "timed: the ends of each insertion, and all colors at intervals and at the end"
    sight = Sight.NOTHING
    black_box = True
    reads_all_each_update = False


class TimedRun(Run):
    """It has its own loop, since nothing but the target may run while the clock does."""

    def __init__(
        self,
        driver: Driver,
        trace: Trace,
        journal: Journal,
        meter: Meter,
        widening: float,
        *,
        any_integers: bool = False,
    ) -> None:
        """Each gap between two sweeps of the window is `widening` times as long as the last.

        With 0, the only sweeps are those that are asked for.
        """
        checks = checks_for(driver, trace, journal, None, any_integers=any_integers)
        super().__init__(driver, Timed(), checks, trace, journal)
        self._cells = journal.cells
        self._work = self.driver.probe("work") if "work" in self.traits.probes else None
        self.palette = self.check.palette
        if self.palette.moving:  # following it can cost Δ for each update, so it waits for the end
            self.check.palette = Palette("none", self.graph, None, inferred=False)
            if isinstance(self.check, PartialColoring):
                self.check.waived = True  # with no palette, a color would always seem free
        self.graph.max_degree += 1  # or the check would count the colors around each full vertex
        self.seen: list[Any] = []
        """The latest color that each vertex has shown."""
        self._meter, self._widening = meter, widening
        self._suspects: set[Any] = set()
        self._swept_at = self._most_edges = self._built = 0
        self._next_sweep = float("inf")
        self._inserted = False
        self._begin: int | None = None
        self._watch = Stopwatch(meter)
        self._requests = self._bursts = self._insertions = self._changes_seen = 0
        self._gaps: list[tuple[int, int]] = []
        """The updates and the changes of color between each two sweeps of the window."""
        self._rereads: list[tuple[float, float]] = []
        self._empty_read = 0.0

    def open(self) -> None:
        with self.journal.guarded(READING):
            reading = self.read_all()
        self.check.begin(reading)
        self.seen[:] = reading
        if not self.traits.points:
            self._empty_read = min(self._time_a_read() for _ in range(3))

    def begin(self) -> None:
        """Open the window."""
        self.sweep()
        self.work = self._work_so_far()
        self._begin, self._built = self.position, self.graph.m
        self._changes_seen = 0
        if self._widening:
            self._next_sweep = self.position + 1
        if not self.traits.points:
            self._time_a_read()

    def _work_so_far(self) -> int:
        with self.journal.guarded(READING):
            total = self._work() if self._work else 0
        return total if isinstance(total, int) else 0

    def feed(self, updates: Sequence[Update]) -> None:
        start = 0
        while start < len(updates):
            end = start + int(min(BURST, self._next_sweep - self.position))
            self._burst(updates[start:end])
            start = end
            if self.position >= self._next_sweep:
                self._sweep_on_schedule()

    def _burst(self, updates: Sequence[Update]) -> None:
        self.journal.admit(updates)
        self._cells[ITEMS] = self.graph.n + self.graph.m
        with self.journal.guarded(UPDATING):
            if self._begin is not None:
                self._watch.start(self.position)
            if not self.traits.in_process:
                self.driver.rush(self._requests_for(updates))
            reads = self._apply(updates)
            if self.traits.in_process:  # a program's clock stands still by itself
                self._stop_clock()
        self.position += len(updates)
        self._inserted = updates[-1][0] == INSERT
        if self._begin is not None:
            self._bursts += 1
            self._requests += len(updates) + len(reads)
            self._insertions += sum(update[0] == INSERT for update in updates)
        self._follow(updates, reads)
        if len(updates) > _CLOSE_UP:
            gc.collect(0)

    def _requests_for(self, updates: Sequence[Update]) -> list[str]:
        requests, points, edges = [], self.traits.points, self.traits.edges
        for update in updates:
            requests.append(format_update(update))
            op, u, v = update
            if op == INSERT and points:
                requests += [f"color {u} {v}"] if edges else [f"color {u}", f"color {v}"]
        return requests

    def _apply(self, updates: Sequence[Update]) -> list[Any]:
        driver, cells, reads = self.driver, self._cells, []
        insert, delete, color = driver.insert, driver.delete, driver.color
        edges, points = self.traits.edges, self.traits.points
        for op, u, v in updates:
            if cells[STOP]:
                raise Stop
            cells[POSITION] += 1
            if op == INSERT:
                insert(u, v)
                if points and edges:
                    reads.append(color(u, v))
                elif points:
                    reads += color(u), color(v)
            elif op == DELETE:
                delete(u, v)
            elif op == ADD_VERTEX:
                driver.add_vertex(u)
            else:
                driver.remove_vertex(u)
        return reads

    def _stop_clock(self) -> None:
        self._watch.stop(self._cells[POSITION])

    def spent(self) -> float:
        """The target's seconds in the window so far, without any one spike."""
        self._stop_clock()
        return self._watch.steady

    def _follow(self, updates: Sequence[Update], reads: list[Any]) -> None:
        """Bring the check's graph up to date, and see that no insertion left its ends alike."""
        advance, suspects, seen = self.check.advance, self._suspects, self.seen
        ends = iter(reads) if reads and not self.traits.edges else None
        for i, update in enumerate(updates):
            suspects.update(advance(update))
            op, u, v = update
            if op == INSERT and ends:
                here, there = next(ends), next(ends)
                if here == there or here is None or there is None:
                    self._judge_ends({u: here, v: there}, len(updates) - 1 - i)
                self._changes_seen += (seen[u] not in (here, None)) + (seen[v] not in (there, None))
                seen[u], seen[v] = here, there
            elif op == ADD_VERTEX and seen:
                seen[u] = None
        self._most_edges = max(self._most_edges, self.graph.m)

    def _judge_ends(self, colors: dict[int, Any], updates_since: int) -> None:
        """Other colors may be out of date, so none of them is held against these."""
        if not any(map(self.check.is_uncolored, colors.values())):
            self._cells[POSITION] -= updates_since
            self.check.forget(self.check.keys())
            self.check.judge(colors, ())

    def sweep(self) -> None:
        self._stop_clock()
        if self.position == self._swept_at and not self._suspects:
            return
        self._cells[BEAT] += 1
        with self.journal.guarded(READING):
            reading = self.read_all()
        check, suspects = self.check, sorted(filter(self.check.has, self._suspects))
        recolored = check.judge(check.differences(reading), suspects)
        self._suspects.clear()
        if not self.traits.edges:
            self.seen[:] = reading
        if self._begin is not None:
            self._gaps.append((self.position - self._swept_at, len(recolored)))
        self._swept_at = self.position

    def _sweep_on_schedule(self) -> None:
        assert self._begin is not None
        self._stop_clock()
        done = self.position - self._begin
        by_the_whole = not self.traits.points and done <= 2 * _CLOSE_UP
        if by_the_whole and self._inserted:
            self._rereads.append((self._time_a_read(), self._time_a_read()))
        self.sweep()
        if by_the_whole:
            self._time_a_read()  # or the next would find the caches cold, and seem to repair
        closely = by_the_whole or done < _CLOSE_UP
        self._next_sweep = self._begin + (done + 1 if closely else int(done * self._widening))

    def _time_a_read(self) -> float:
        """Of all colors, with as little of the harness's own work as can be."""
        read = partial(self.driver.color, 0) if self.traits.in_process else self.read_all
        self._cells[BEAT] += 1
        with self.journal.guarded(READING):
            began = self._meter.seconds()
            read()
            return self._meter.seconds() - began

    def end(self) -> None:
        """Close the window."""
        self.sweep()
        self.work = self._work_so_far() - self.work
        if self.palette.moving:
            for around in self.graph.adj:
                self.palette.move(0, len(around))
            self.check.palette = self.palette
            self.check.judge({}, self.check.keys())

    def sample(self, overhead: tuple[float, float]) -> Sample:
        """`overhead` is that of a request and of a burst, in seconds."""
        assert self._begin is not None
        updates = max(self.position - self._begin, 1)
        idle = overhead[0] * self._requests + overhead[1] * self._bursts
        payers = _PAYERS * (self.graph.n + self._most_edges)
        seconds = max(self._watch.mean(updates, payers) - idle / updates, 0)
        dense = not self.traits.edges and self._built >= 3 * self.graph.n
        parts = repair_and_listing(self._rereads, self._empty_read if dense else None)
        repair, listing = (part * self._insertions / updates for part in parts)
        return Sample(
            n=self.graph.n,
            delta=self.graph.max_degree - 1,
            m=self._most_edges,
            updates=updates,
            share=updates / max(updates, self._built),
            seconds=seconds + repair,
            overhead=idle / updates,
            recourse=mean_recourse(self._gaps, self._changes_seen, updates),
            work=self.work / updates if self._work else None,
            repair=repair,
            listing=listing,
            colors=len(self.check.distinct(self.check.values)),
        )
