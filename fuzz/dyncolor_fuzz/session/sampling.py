"""Checking a large graph without reading all its colors after every update."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dyncolor_fuzz.records.trace import Trace
from dyncolor_fuzz.records.traits import Traits
from dyncolor_fuzz.session.journal import BEAT, CLEAN, HARNESS, ITEMS, PHASE, READING
from dyncolor_fuzz.session.runner import NOTHING, UPDATE_EFFORT, BlackBoxRun, Rig, Run
from dyncolor_fuzz.targets.driver import lopsided
from dyncolor_spec.graph import INSERT, Edge, Update, edge
from dyncolor_spec.partial import PartialColoring, Sight

_SMALL = 1100
_READS_PER_UPDATE = 4
"""What the sweeps cost, spread over the updates between them."""
_STATE_ITEMS_PER_UPDATE = 1


@dataclass(frozen=True)
class Sampling:
    """After update number `start`, sweep at least every `stride` updates."""

    start: int = 0
    stride: int = 1 << 62


def can_sample(trace: Trace, traits: Traits) -> bool:
    """Recourse and inner specs need each update's exact changes: a target must name them."""
    needs_changes = trace.contract.max_recourse is not None or "spec" in traits.probes
    return not needs_changes or traits.shows_changes


class SampledRun(Run):
    """Reads the update's ends and what the target says it changed, and all colors now and then."""

    def __init__(self, rig: Rig, trace: Trace, sampling: Sampling) -> None:
        super().__init__(rig, trace)
        traits = rig.traits
        self._sampling = sampling
        self._last = len(trace.updates) or sampling.stride
        self._points = traits.points
        self._deferred: set[Any] = set()
        self._color = self._driver.color
        self._read_one: Callable[[Any], Any] = self._edge_color if traits.edges else self._color
        self._schedule()
        self.mode = "sampled: all colors at intervals and at the end"
        if traits.points:
            named = " and what the target says it changed" if "changed" in traits.probes else ""
            self.mode += f", and after each update its ends{named}"
        check = self.check
        self._looks_first = False
        if isinstance(check, PartialColoring) and check.sight is Sight.EVERY_CHANGE:
            if not traits.shows_changes:
                check.sight = Sight.ENDS if traits.points else Sight.NOTHING
            self._looks_first = check.sight is Sight.ENDS and not traits.edges

    def feed(self, updates: Sequence[Update]) -> None:
        if self._looks_first:
            for update in updates:  # an end may have lost its color unseen, and rightly so
                self._look_at(update[1:])
                super().feed([update])
            return
        while not self._points and (k := self._until_sweep()) < len(updates):
            super().feed(updates[:k])
            updates = updates[k:]
        super().feed(updates)

    def _until_sweep(self) -> int:
        """How many updates a program can be sent ahead. The one with the sweep goes by itself."""
        return max(self._next_sweep - self.position - 1, 1)

    def _look_at(self, keys: Sequence[Any], suspects: Sequence[Any] = ()) -> None:
        known = self.check.colors
        with self._journal.guarded(READING):
            fresh = [(key, self._read_one(key)) for key in filter(self.check.has, keys)]
            changes = {key: color for key, color in fresh if color != known[key]}
        self.check.judge(changes, suspects, self._reread)

    def _schedule(self) -> None:
        items = self._cells[ITEMS] = self.graph.n + self.graph.m
        start, stride = self._sampling.start, self._sampling.stride
        closer = start if self.position < start else self.position + stride
        self._next_sweep = min(self.position + 1 + items // _READS_PER_UPDATE, closer, self._last)
        if not (self.inner and "state" in self._probes) or self._state_checked_at == self.position:
            self._cells[CLEAN] = self.position

    def _announce(self, updates: Sequence[Update]) -> None:
        if not self._points and self.position + len(updates) < self._next_sweep:
            self._driver.announce(updates, self._each)

    def _edge_color(self, key: Edge) -> Any:
        u, v = key
        forward, backward = self._color(u, v), self._color(v, u)
        if forward is not backward and forward != backward:
            raise lopsided(u, v, forward, backward)
        return forward

    def _reread(self, key: Any) -> Any:
        with self._journal.guarded(READING):
            return self._read_one(key)

    def _observe(self, update: Update, suspects: Collection[Any]) -> None:
        if self.position >= self._next_sweep:
            self._sweep(update, suspects)
        elif self._points:
            self._spot_check(update, suspects)
        else:
            self._deferred.update(suspects)
            for name in self._each:
                self._probes[name]()
            self._cells[PHASE] = HARNESS

    def _sweep(self, update: Update, suspects: Collection[Any]) -> None:
        check = self.check
        if not self._points:
            suspects = sorted(filter(check.has, self._deferred.union(suspects)))
            self._deferred.clear()
        self.changes = check.differences(self._read_all())
        claimed = self._claimed()
        self._judge(update, suspects, claimed if self._points else None)
        check.check_count()
        self._compare_readers()
        self._schedule()

    def _spot_check(self, update: Update, suspects: Collection[Any]) -> None:
        op, u, v = update
        check, claimed = self.check, self._claimed() if self._each else None
        keys: Sequence[Any]
        if self.traits.edges:
            keys = (edge(u, v),) if op == INSERT else ()
        else:
            keys = (u, v) if u != v else [u] * check.has(u)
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
        self.changes = changes
        if changes or suspects or self._probes:
            self._judge(update, suspects, claimed, self._reread)
        else:
            self._cells[PHASE] = HARNESS

    def _state_is_due(self) -> bool:
        """A state is checked against all colors, so only right after a sweep."""
        items = self.graph.n + self.graph.m
        waited = self.position - self._state_checked_at
        closely = self.position >= self._sampling.start and self._sampling.stride < items
        return self.position >= self._next_sweep and (
            closely or waited * _STATE_ITEMS_PER_UPDATE >= items
        )


class LargeRun(BlackBoxRun, SampledRun):
    """The sampled run of a search. Its adversary sets off a sweep whenever it looks at the colors.

    Any target can be checked so. A program is not asked for single colors after each update: that
    would cost a round trip, where updates alone can be sent ahead.
    """

    def __init__(self, rig: Rig, trace: Trace, sampling: Sampling) -> None:
        super().__init__(rig, trace, sampling)
        self._points = self.traits.points and self.traits.in_process
        self._swept_at, self._closed = 0, False
        self._latest: Sequence[Any] = ()
        self._changed = 0
        self.mode = "sampled: all colors at intervals and at the end, as the trace says"

    def colors(self) -> Any:
        if self._swept_at < self.position:
            self._cells[BEAT] += 1
            with self._journal.guarded(READING):
                self._sweep((INSERT, 0, 0), ())  # only probes look at the update
        return self.check.colors

    def color(self, key: Any) -> Any:
        if not self.traits.points:
            return self.colors()[key]
        self.look_at([key])
        return self.check.colors[key]

    def look_at(self, keys: Sequence[Any]) -> None:
        """With those of the latest insertion, which a program has not yet been asked for."""
        if self.traits.points:
            latest, self._latest = [*filter(self.check.has, self._latest)], ()
            self._look_at([*dict.fromkeys([*latest, *keys])], latest)

    def feed(self, updates: Sequence[Update]) -> None:
        super().feed(updates)
        op, u, v = updates[-1]
        if op == INSERT and not self._points:
            self._latest = (edge(u, v),) if self.traits.edges else (u, v)

    def close(self) -> None:
        LargeRun.colors(self)
        self._closed = True

    def gauges(self) -> dict[str, int]:
        """A run that was cut short has not shown that its size is mastered."""
        if not self._closed and self.graph.n > _SMALL:
            return {}
        edges = {"edges": self.graph.m} if self.traits.edges else {}
        return super().gauges() | edges | {"recolorings": min(self._changed, self.position)}

    def _check_recolored(
        self, update: Update, recolored: Mapping[Any, Any], claimed: Collection[Any] | None
    ) -> None:
        self._changed += len(recolored)

    def _update_effort(self) -> int:
        return UPDATE_EFFORT

    def _sweep(self, update: Update, suspects: Collection[Any]) -> None:
        self._swept_at = self.position
        self.effort += 2 * self._reading_effort()
        super()._sweep(update, suspects)
