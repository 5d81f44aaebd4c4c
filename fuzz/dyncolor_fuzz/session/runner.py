"""The one runner: it applies updates to an implementation and checks each of them.

Every engine, the shrinker and replay feed it. What differs between them is only where the updates
come from.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from operator import index
from typing import TYPE_CHECKING, Any

from dyncolor_fuzz.records.trace import Trace
from dyncolor_fuzz.records.traits import Traits
from dyncolor_fuzz.session.journal import (
    HARNESS,
    PHASE,
    POSITION,
    READING,
    STOP,
    UPDATING,
    Journal,
    Stop,
)
from dyncolor_fuzz.targets.driver import Driver, Unusable
from dyncolor_fuzz.targets.python import PythonDriver
from dyncolor_spec.coloring import ColoringCheck, ColorViolation, show
from dyncolor_spec.edge_coloring import EdgeColoring
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, Graph, Update, edge
from dyncolor_spec.palette import Palette
from dyncolor_spec.partial import Marks, PartialEdgeColoring, PartialVertexColoring, Sight
from dyncolor_spec.recourse import RecourseBound
from dyncolor_spec.vertex_coloring import VertexColoring

if TYPE_CHECKING:
    from dyncolor_spec.inner.base import InnerSpec

BATCH = 128
"""The most updates in one `feed`. So many requests fit any pipe's buffer."""
NOTHING: Mapping[Any, Any] = {}

# Effort is counted in reads of one color, never by the clock, so that a seed fixes every choice.
UPDATE_EFFORT = 100
_INNER_EFFORT = 300
_STATE_EFFORT = 25
_STATE_ITEMS_PER_UPDATE = 16
_SMALL_STATE = 48


@dataclass(frozen=True)
class Rig:
    """All that a run is handed, besides its trace."""

    driver: Driver
    """Already started on that trace."""
    traits: Traits
    journal: Journal
    origin: int | None
    """The first color, if earlier runs have shown it."""
    any_integers: bool = False
    """Whether −1 is a color like any other: earlier runs have shown stranger ones, or may yet."""


class Run:
    """One instance of the implementation, with every color read after every update."""

    mode = "every: all colors after every update"
    sight = Sight.EVERY_CHANGE
    too_slow = False
    """Set when the graph should grow no further, lest a correct target meet its timeout."""

    def __init__(self, rig: Rig, trace: Trace) -> None:
        self.traits = traits = rig.traits
        self.contract = contract = trace.contract
        self.graph = Graph(trace.n, trace.max_degree)
        self.position = 0
        self.effort = 0
        self.changes = NOTHING
        """The new colors that the latest reading showed."""
        self.thorough = False
        """Whether to recount an inner state after every update, whatever its size."""
        self.work = 0
        self.parameters: Mapping[str, Any] = {}
        self.inner: InnerSpec | None = None
        self.shown = set(traits.probes)
        """The probes, and once the run is open the keys of the state, as in `state.levels`."""
        self._journal, self._cells = rig.journal, rig.journal.cells
        self._driver = driver = rig.driver
        self.reached: Counter[str] = Counter()
        self.peaks: dict[str, int] = {}
        self.peak_at: dict[str, int] = {}
        """The update at which `work` and `recourse` had their peaks."""
        bound = contract.max_recourse
        self._recourse = None if bound is None else RecourseBound(bound, self.graph)
        self._probes = {name: driver.probe(name) for name in traits.probes}
        self._each = [name for name in ("changed", "events", "work") if name in traits.probes]
        self._state_checked_at = 0
        self.check = check = self._new_check()
        self._read_all: Callable[[], list[Any]]
        if isinstance(check, EdgeColoring):
            self._read_all = partial(driver.edge_colors, check.lows, check.highs)
        else:
            self._read_all = partial(driver.vertex_colors, trace.n, self.graph.absent)
        self.check.any_integers |= rig.any_integers
        if "spec" in traits.probes:
            self._adopt_spec()
        promised = self.inner.palette() if self.inner else None
        text = contract.palette or promised or self.check.default_palette
        origin = rig.origin if contract.first_color is None else contract.first_color
        self.check.palette = Palette(
            text, self.graph, origin, inferred=contract.first_color is None, tight=traits.static
        )

    def _new_check(self) -> ColoringCheck[Any]:
        contract, edges = self.contract, self.traits.edges
        if contract.uncolored is None:
            if contract.uncolored_anytime:
                raise UsageError("--uncolored-anytime needs the value too, as in --uncolored=-1")
            return (EdgeColoring if edges else VertexColoring)(self.graph, self.reached, self.peaks)
        if "spec" in self.traits.probes:
            raise UsageError("an inner spec leaves nothing uncolored: leave out --uncolored")
        kind = PartialEdgeColoring if edges else PartialVertexColoring
        check = kind(self.graph, self.reached, self.peaks)
        check.marks, check.waived = Marks(contract.uncolored), bool(contract.uncolored_anytime)
        check.sight = Sight.FROM_SCRATCH if self.traits.static else self.sight
        return check

    def _adopt_spec(self) -> None:
        from dyncolor_spec.inner import SPECS
        from dyncolor_spec.inner.base import Context, Step

        with self._journal.guarded(READING):
            answer = self._probes["spec"]()
        name = answer.get("name") if isinstance(answer, Mapping) else None
        if not isinstance(name, str) or name not in SPECS:
            raise Unusable(
                f"probe_spec answered {answer!r:.100}. It must give a mapping whose 'name' is one "
                f"of {', '.join(SPECS)}."
            )
        context = Context(self.graph, self.check.colors, self.reached, self.peaks)
        self.parameters, self.inner, self._step = answer, SPECS[name](answer, context), Step

    def open(self) -> None:
        """Check the coloring of the empty graph."""
        with self._journal.guarded(READING):
            reading = self._read_all()
            if "events" in self._probes:
                self._probes["events"]()
            self._work_done()
        self.check.begin(reading)
        self.effort += self._opening_effort()
        self._compare_readers()
        self._check_state()

    def _opening_effort(self) -> int:
        return 10 * UPDATE_EFFORT + 10 * self.graph.n

    def _update_effort(self) -> int:
        return UPDATE_EFFORT + self._reading_effort() + bool(self.inner) * _INNER_EFFORT

    def _reading_effort(self) -> int:
        return 2 * self.graph.m if self.traits.edges else self.graph.n

    def feed(self, updates: Sequence[Update]) -> None:
        """Apply and check at most `BATCH` legal updates. Raises `Violation` or `Stop`."""
        cells, driver = self._cells, self._driver
        allowed = self._journal.admit(updates)
        self._announce(allowed)
        advance, observe = self.check.advance, self._observe
        insert, delete = driver.insert, driver.delete
        with self._journal.guarded(HARNESS):
            for update in allowed:
                if cells[STOP]:
                    raise Stop
                cells[POSITION] = self.position = self.position + 1
                suspects = advance(update)
                op, u, v = update
                cells[PHASE] = UPDATING
                if op == INSERT:
                    insert(u, v)
                elif op == DELETE:
                    delete(u, v)
                elif op == ADD_VERTEX:
                    driver.add_vertex(u)
                else:
                    driver.remove_vertex(u)
                cells[PHASE] = READING
                observe(update, suspects)
        self.effort += len(allowed) * self._update_effort()
        if len(allowed) < len(updates):
            raise Stop

    def play(self, updates: Iterable[Update]) -> None:
        """Feed any number of legal updates, and close the run."""
        rest = iter(updates)
        while batch := list(islice(rest, BATCH)):
            if not (self.traits.adds and self.traits.deletes):
                self._driver.require_operations(self.traits, batch)
            self.feed(batch)
        self.close()

    def colors(self) -> Any:
        """As a list by vertex, or a dict by edge. Live: do not change it."""
        return self.check.colors

    def color(self, key: Any) -> Any:
        """Of one vertex or edge, as cheaply as it can be had."""
        return self.colors()[key]

    def read_again(self) -> list[Any]:
        """All colors as the target gives them now, unchecked."""
        with self._journal.guarded(READING):
            return self._read_all()

    def look_at(self, keys: Sequence[Any]) -> None:
        """A hint to a run that does not read everything: these colors are worth a check now."""

    def gauges(self) -> dict[str, int]:
        """The highest values so far."""
        sizes = {
            "degree": self.check.top_degree,
            "vertices": self.graph.n,
            "run-length": self.position,
        }
        return self.peaks | sizes

    def close(self) -> None:
        """The checks that are due at the end of a run."""
        if self._state_checked_at < self.position:
            self._check_state()

    def _announce(self, updates: Sequence[Update]) -> None:
        if not (self.inner and "state" in self._probes):  # else what follows an update varies
            self._driver.announce(updates, ["colors", *self._each])

    def _observe(self, update: Update, suspects: Collection[Any]) -> None:
        check, reading = self.check, self._read_all()
        changes = self.changes = check.differences(reading) if reading != check.values else NOTHING
        if changes or suspects or self._probes:
            self._judge(update, suspects, self._claimed())
        else:
            self._cells[PHASE] = HARNESS
        if self.traits.two_readers:
            self._compare_readers()

    def _read_table(self) -> list[Any] | None:
        assert isinstance(self._driver, PythonDriver)
        return self._driver.table(self.graph.n, self.graph.absent)

    def _compare_readers(self, table: list[Any] | None = None) -> None:
        """Hold `coloring()` to what `color` has just said of every vertex."""
        if not self.traits.two_readers:
            return
        with self._journal.guarded(READING):
            table = table or self._read_table()
            other = (
                self.check.differences(table) if table and table != self.check.values else NOTHING
            )
        for v in other:
            one, whole = show(self.check.values[v]), show(other[v])
            message = f"color({{0}}) gives {one}, but coloring() gives it {whole}"
            raise ColorViolation("readers", message, [v])

    def _judge(
        self,
        update: Update,
        suspects: Collection[Any],
        claimed: Collection[Any] | None,
        reread: Callable[[Any], Any] | None = None,
    ) -> None:
        events = work = None
        if self._each:
            events = self._probes["events"]() if "events" in self._probes else None
            work = self._work_done()
            if work and update[0] in (INSERT, DELETE):  # a vertex's removal is many deletions
                self._raise_peak("work", work)
        self._cells[PHASE] = HARNESS
        recolored = NOTHING
        if self.changes or suspects:
            recolored = self.check.judge(self.changes, suspects, reread)
            if recolored:
                self._check_recolored(update, recolored, claimed)
        if self.inner:
            self.inner.check_step(self._step(update, self.check.dropped, recolored, events, work))
            if "state" in self._probes and self._state_is_due():
                self._check_state()

    def _check_recolored(
        self, update: Update, recolored: Mapping[Any, Any], claimed: Collection[Any] | None
    ) -> None:
        self.reached["recoloring"] += 1
        self._raise_peak("recourse", len(recolored))
        bound = self._recourse
        if bound and len(recolored) > (most := bound.most(update, self.check.dropped)):
            keys = sorted(recolored)[: most + 6]
            names = (
                [f"({{{2 * i}}}, {{{2 * i + 1}}})" for i in range(len(keys))]
                if self.traits.edges
                else [f"{{{i}}}" for i in range(len(keys))]
            )
            message = (
                f"one update changed the color of {', '.join(names)}"
                f"{', …' * (len(recolored) > len(keys))}: that is {len(recolored)}, "
                f"and at most {bound.describe(most)} may change"
            )
            raise ColorViolation("recourse", message, keys, range(most + 1))
        if claimed is not None and (hidden := recolored.keys() - claimed):
            message = f"{self.check.noun} changed its color, but probe_changed leaves it out"
            raise ColorViolation("changed", message, [min(hidden)])

    def _raise_peak(self, gauge: str, value: int) -> None:
        if value > self.peaks.get(gauge, 0):
            self.peaks[gauge], self.peak_at[gauge] = value, self.position

    def _claimed(self) -> Collection[Any] | None:
        """What the implementation says that the update recolored."""
        if "changed" not in self._probes:
            return None
        answer = self._probes["changed"]()
        try:
            if self.traits.edges:
                return [edge(index(u), index(v)) for u, v in answer]
            return [*map(index, answer)]
        except (TypeError, ValueError):
            wanted = "edges [u, v]" if self.traits.edges else "vertices"
            message = f"probe_changed answered {answer!r:.100}, not a list of {wanted}"
            raise Violation("protocol", message) from None

    def _work_done(self) -> int | None:
        if "work" not in self._probes:
            return None
        total = self._probes["work"]()
        if not isinstance(total, int) or total < self.work:
            message = (
                f"probe_work answered {total!r:.100}, not a running total of {self.work} or more"
            )
            raise Violation("protocol", message)
        work, self.work = total - self.work, total
        return work

    def _state_is_due(self) -> bool:
        """Without events, states are all that shows an invariant, so none may be skipped."""
        items = self.graph.n + self.graph.m
        if self.thorough or items <= _SMALL_STATE or "events" not in self._probes:
            return True
        return (self.position - self._state_checked_at) * _STATE_ITEMS_PER_UPDATE >= items

    def _check_state(self) -> None:
        if self.inner and "state" in self._probes:
            self._state_checked_at = self.position
            self.effort += _STATE_EFFORT * (self.graph.n + self.graph.m)
            with self._journal.guarded(READING):
                state = self._probes["state"]()
            self.inner.check_state(state)
            if not self.position and isinstance(state, Mapping):
                self.shown.update(f"state.{key}" for key in state if state[key] is not None)


class BlackBoxRun(Run):
    """A run that does not see each update's changes, and so judges only the coloring."""

    sight = Sight.NOTHING

    def __init__(self, rig: Rig, trace: Trace, *more: Any) -> None:
        super().__init__(rig, trace, *more)
        self.inner, self._probes, self._each = None, {}, []  # the spec has named the palette
        self.reached = Counter()  # the check's own counts rest on old colors

    def _check_recolored(
        self, update: Update, recolored: Mapping[Any, Any], claimed: Collection[Any] | None
    ) -> None:
        """What a reading shows may be the work of many updates."""
