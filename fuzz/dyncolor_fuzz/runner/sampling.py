"""Checking a large graph without reading all its colors after every update.

A *sweep* reads and checks all colors. Between two sweeps, a *spot check* after each update reads
only the update's ends, and whatever the target says that it changed.
"""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.milestones import STATIC_VERTICES
from dyncolor_fuzz.model.stats import ReadMode
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.journal import BEAT, CLEAN, HARNESS, ITEMS, PHASE, READING
from dyncolor_fuzz.runner.run import NOTHING, Reading, Run
from dyncolor_fuzz.targets.driver import lopsided
from dyncolor_fuzz.targets.line import LineDriver
from dyncolor_spec.coloring import Sight
from dyncolor_spec.graph import INSERT, Edge, Update, edge
from dyncolor_spec.partial import PartialColoring

_SMALL = 1100
_READS_PER_UPDATE = 4
"""What the sweeps cost, spread over the updates between them."""
_FREE_SWEEP_SECONDS = 2.0
"""Beyond this, the sweeps of a thrifty run take no longer than all the rest of it."""
_FREE_SPOT_SECONDS, _SPOT_TIMES = 10.0, 20
"""Beyond the first, its spot checks take at most this many times as long as the updates."""
_SMALL_GRAPH = 40
"""Up to so many vertices and edges, a static function colors every graph along the way."""
_CALL_EFFORT, _ITEM_EFFORT = 500, 30
_SLOW_SECONDS = 0.25
"""After a call this slow, the graph grows no further. An endless loop gives no such warning, and
still times out."""


@dataclass(frozen=True)
class Sampling:
    """After update number `start`, sweep at least every `stride` updates."""

    start: int = 0
    stride: int = 1 << 62
    thrifty: bool = False
    """Whether reads are left out when they take too long. A search never uses this: it depends on
    the clock, so a seed would no longer fix what is read."""


class _Thrift:
    """Bounds the time that goes to reading colors, for code that computes them when asked."""

    def __init__(self, length: int) -> None:
        self._length, self._began = max(length, 1), time.monotonic()
        self.sweeping = self.spot_checking = 0.0
        """The seconds so far."""

    def _share(self, position: int) -> float:
        """Of the free seconds. Some are there from the start, so a short run leaves nothing out."""
        return 0.2 + 0.8 * position / self._length

    def affords_sweep(self, position: int) -> bool:
        rest = time.monotonic() - self._began - self.sweeping
        return self.sweeping <= _FREE_SWEEP_SECONDS * self._share(position) + rest

    def affords_spot_check(self, position: int) -> bool:
        free = _FREE_SPOT_SECONDS * self._share(position)
        if self.spot_checking <= free:
            return True
        rest = time.monotonic() - self._began - self.sweeping - self.spot_checking
        return self.spot_checking <= free + _SPOT_TIMES * rest


class Sampled(Reading):
    """A spot check after each update, and a sweep now and then."""

    mode = ReadMode.SAMPLED
    reads_all_each_update = False

    def __init__(self, trace: Trace, capabilities: Capabilities, sampling: Sampling) -> None:
        self._sampling = sampling
        self._last = len(trace.updates) or sampling.stride
        self._deferred: set[Any] = set()
        """What the next sweep must check even if it is unchanged."""
        self._spot_checks = capabilities.points
        self._thrift = _Thrift(len(trace.updates))
        self.sweeps = 0
        if not capabilities.shows_changes:
            self.sight = Sight.ENDS if capabilities.points else Sight.NOTHING

    def attach(self, run: Run) -> None:
        super().attach(run)
        self._color = run.driver.color
        self._read_one: Callable[[Any], Any] = (
            self._edge_color if run.capabilities.edges else self._color
        )
        partial = isinstance(run.check, PartialColoring)
        self._looks_first = partial and self.sight is Sight.ENDS and not run.capabilities.edges
        self._may_skip = self._sampling.thrifty and self.sight is Sight.ENDS and not partial
        """Whether no check depends on a spot check after every update."""
        self._schedule()

    def open(self) -> None:
        began = time.monotonic()
        super().open()
        self._thrift.sweeping += time.monotonic() - began

    def feed(self, updates: Sequence[Update]) -> None:
        run = self.run
        if self._looks_first:
            for update in updates:  # an end may have lost its color unseen, and rightly so
                self._look_at(update[1:])
                run.apply([update])
            return
        while not self._spot_checks and (k := self._until_sweep()) < len(updates):
            run.apply(updates[:k])
            updates = updates[k:]
        run.apply(updates)

    def _until_sweep(self) -> int:
        """How many updates a program can be sent ahead. The one with the sweep goes by itself."""
        return max(self._next_sweep - self.run.position - 1, 1)

    def requests(self, count: int) -> Sequence[str] | None:
        blind = not self._spot_checks and self.run.position + count < self._next_sweep
        return [*self.run.probes] if blind else None

    def observe(self, update: Update, suspects: Collection[Any]) -> None:
        position, thrift = self.run.position, self._thrift
        if position >= self._next_sweep and self._sweep_is_affordable():
            began = time.monotonic()
            self._sweep(update, suspects)
            thrift.sweeping += time.monotonic() - began
        elif self._spot_checks and not self._may_skip:
            self._spot_check(update, suspects)
        elif self._spot_checks and thrift.affords_spot_check(position):
            began = time.monotonic()
            self._spot_check(update, suspects)
            thrift.spot_checking += time.monotonic() - began
        else:
            self.spot_checks_left_out += self._spot_checks
            self._deferred.update(suspects)
            for probe in self.run.probes.values():
                probe()
            self._cells[PHASE] = HARNESS

    def _sweep_is_affordable(self) -> bool:
        """If it is not, it is put off. The last one never is."""
        position, sampling = self.run.position, self._sampling
        locating = 0 < sampling.start <= position
        if not sampling.thrifty or locating or position >= self._last:
            return True
        if self._thrift.affords_sweep(position):
            return True
        self.sweeps_left_out += 1
        self._plan_sweep()
        return False

    def checks_closely(self) -> bool:
        """Only while the first bad update is being located."""
        items = self.run.graph.n + self.run.graph.m
        return self.run.position >= self._sampling.start and self._sampling.stride < items

    def affords_recount(self, waited: int) -> bool:
        return self.checks_closely() or waited >= self.run.graph.n + self.run.graph.m

    def _plan_sweep(self) -> None:
        run, start, stride = self.run, self._sampling.start, self._sampling.stride
        items = self._cells[ITEMS] = run.graph.n + run.graph.m
        closer = start if run.position < start else run.position + stride
        self._next_sweep = min(run.position + 1 + items // _READS_PER_UPDATE, closer, self._last)

    def _schedule(self) -> None:
        self._plan_sweep()
        if not self.run.put_off():
            self._cells[CLEAN] = self.run.position

    def _sweep(self, update: Update, suspects: Collection[Any]) -> None:
        run, check = self.run, self.run.check
        self.sweeps += 1
        if self._deferred or not self._spot_checks:
            suspects = sorted(filter(check.has, self._deferred.union(suspects)))
            self._deferred.clear()
        run.changes = check.differences(run.read_all())
        run.judge(update, suspects)
        check.check_count()
        run.after_sweep()
        self._schedule()

    def _spot_check(self, update: Update, suspects: Collection[Any]) -> None:
        op, u, v = update
        run = self.run
        check, claimed = run.check, run.ask_changed() if run.probes else None
        keys: Sequence[Any]
        if run.capabilities.edges:
            keys = (edge(u, v),) if op == INSERT else ()
        else:
            keys = (u, v) if u != v else [*filter(check.has, [u])]
        if many := claimed or suspects:
            keys = [*keys, *suspects, *filter(check.has, claimed or ())]
        changes: Any = NOTHING
        cells, read, known = self._cells, self._read_one, check.colors
        for key in keys:
            color = read(key)
            if many:
                cells[BEAT] += 1
            if color != known[key]:
                changes = changes or {}
                changes[key] = color
        run.changes = changes
        if changes or suspects or run.follows_updates:
            run.judge(update, suspects, claimed, self._reread)
        else:
            cells[PHASE] = HARNESS

    def _look_at(self, keys: Sequence[Any], suspects: Sequence[Any] = ()) -> None:
        check, changes = self.run.check, {}
        with self.run.journal.guarded(READING):
            for key in keys:
                if check.has(key) and (color := self._read_one(key)) != check.colors[key]:
                    changes[key] = color
        if changes or suspects:
            check.judge(changes, suspects, self._reread)

    def _edge_color(self, key: Edge) -> Any:
        u, v = key
        forward, backward = self._color(u, v), self._color(v, u)
        if forward is not backward and forward != backward:
            raise lopsided(u, v, forward, backward)
        return forward

    def _reread(self, key: Any) -> Any:
        with self.run.journal.guarded(READING):
            return self._read_one(key)


class OnDemand(Sampled):
    """The sampling of a search, which also sweeps whenever its adversary looks at all colors.

    It suits any target. A program gets no spot checks: each would cost a round trip, while updates
    alone can be sent ahead.
    """

    mode = ReadMode.ON_DEMAND
    black_box = True

    def __init__(self, trace: Trace, capabilities: Capabilities, sampling: Sampling) -> None:
        super().__init__(trace, capabilities, sampling)
        self._spot_checks = capabilities.points and capabilities.in_process
        self._swept_at, self._closed = 0, False
        self._unread: Sequence[Any] = ()
        """The ends or the edge of the latest insertion, if they got no spot check."""
        self.sight = Sight.NOTHING

    def feed(self, updates: Sequence[Update]) -> None:
        super().feed(updates)
        op, u, v = updates[-1]
        if op == INSERT and not self._spot_checks:
            self._unread = (edge(u, v),) if self.run.capabilities.edges else (u, v)

    def colors(self) -> Any:
        self.refresh()
        return self.run.check.colors

    def color(self, key: Any) -> Any:
        if not self.run.capabilities.points:
            return self.colors()[key]
        self.look_at([key])
        return self.run.check.colors[key]

    def look_at(self, keys: Sequence[Any]) -> None:
        if self.run.capabilities.points:
            unread, self._unread = [*filter(self.run.check.has, self._unread)], ()
            self._look_at([*dict.fromkeys([*unread, *keys])], unread)

    def refresh(self) -> bool:
        if self._swept_at < self.run.position:
            self._cells[BEAT] += 1
            with self.run.journal.guarded(READING):
                self._sweep((INSERT, 0, 0), ())  # in a black box, nothing looks at the update
        return True

    def close(self) -> None:
        self.refresh()
        self._closed = True

    def gauges(self) -> dict[str, int]:
        """A large run that was cut short counts for nothing: its last colors were never read."""
        run = self.run
        if not self._closed and run.graph.n > _SMALL:
            return {}
        edges = {"edges": run.graph.m} if run.capabilities.edges else {}
        return super().gauges() | edges | {"recolorings": min(run.recolored, run.position)}

    def _sweep(self, update: Update, suspects: Collection[Any]) -> None:
        self._swept_at = self.run.position
        self.run.effort += 2 * self.sweep_effort()
        super()._sweep(update, suspects)


class FromScratch(OnDemand):
    """For a static function, to which the updates are only a way to many graphs.

    Successive large graphs are much alike, so one is colored when a quarter of it may be new.
    """

    def __init__(self, trace: Trace, capabilities: Capabilities, sampling: Sampling) -> None:
        super().__init__(trace, capabilities, sampling)
        self._colored: dict[str, int] = {}
        self.mode = ReadMode.EVERY if sampling.stride == 1 else ReadMode.STATIC

    def open(self) -> None:
        self.run.effort += 2 * self.sweep_effort()
        with self._calling():
            super().open()

    def colors(self) -> Any:
        """Those of the latest call. Aiming at them is of no use, as the next call starts anew."""
        return self.run.check.colors

    def gauges(self) -> dict[str, int]:
        """Of the graphs that were colored, not of those that were passed over."""
        return self._colored

    def _schedule(self) -> None:
        super()._schedule()
        if self.run.graph.n + self.run.graph.m <= _SMALL_GRAPH:
            self._next_sweep = self.run.position + 1
        elif self.run.graph.n <= STATIC_VERTICES:  # the edges alone may be what takes the time
            soon = self.run.position + _SMALL_GRAPH + self.run.graph.m // 4
            self._next_sweep = min(self._next_sweep, soon)

    def checks_closely(self) -> bool:
        """Each call gives a new coloring, so none may go unchecked."""
        return True

    def sweep_effort(self) -> int:
        return _CALL_EFFORT + _ITEM_EFFORT * (self.run.graph.n + self.run.graph.m)

    def _sweep(self, update: Update, suspects: Collection[Any]) -> None:
        with self._calling():
            super()._sweep(update, suspects)

    @contextmanager
    def _calling(self) -> Iterator[None]:
        self.run.reached["colored-graph"] += 1
        clock = time.monotonic if isinstance(self.run.driver, LineDriver) else time.process_time
        began = clock()
        yield
        self.run.too_slow |= clock() - began > _SLOW_SECONDS
        graph, check = self.run.graph, self.run.check
        hub = max(graph.adj, key=len, default=())
        sizes = {"degree": len(hub), "edges": graph.m, "vertices": graph.n}
        if not self.run.capabilities.edges:
            sizes["colors-seen"] = len(check.distinct(check.colors[v] for v in hub))
        for gauge, value in sizes.items():
            self._colored[gauge] = max(value, self._colored.get(gauge, 0))
