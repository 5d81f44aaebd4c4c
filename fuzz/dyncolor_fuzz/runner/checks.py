"""The checks of a run: which of them a target and its contract call for, and which go unserved."""

import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.notes import Note, Reason, Remark
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.journal import HARNESS, ITEMS, PHASE, READING, STOP, Journal, Stop
from dyncolor_fuzz.runner.run import Check, Checks, Costly, Run, is_small
from dyncolor_fuzz.targets.driver import PROBES, Driver, Unusable
from dyncolor_spec.coloring import (
    ColoringCheck,
    ColorViolation,
    EdgeColoring,
    Sight,
    VertexColoring,
    show,
)
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError
from dyncolor_spec.expression import numeric
from dyncolor_spec.graph import Effect, Graph, Update, label_in
from dyncolor_spec.palette import Palette
from dyncolor_spec.partial import (
    FreeColor,
    Marks,
    PartialColoring,
    PartialEdgeColoring,
    PartialVertexColoring,
)
from dyncolor_spec.problems.validity import Validity
from dyncolor_spec.recourse import RecourseBound

if TYPE_CHECKING:
    from dyncolor_spec.inner.base import InnerSpec

_STATE_EFFORT = 25
_INVARIANT_EFFORT = 10
"""Each of these two is for one vertex or edge."""
_CALL_EFFORT, _LOOK_EFFORT = 40, 4
"""For a call of `valid`, and for each node that it lists."""
_NODES_AT_ONCE = 8
_CLASH_TRIES, _CLASH_TRIES_AT_THE_END = 2, 200
"""How many nodes are tried for a possible clash, until one is found."""
_FIRST_LOOKS, _LOOKS_PER_UPDATE = 20_000, 200
"""How many nodes the search for free colors may list, where it need not ask about every node."""


class Recourse(Check):
    """No update changes more colors than the contract allows."""

    names = ("recourse",)
    needs_every_change = True

    def __init__(self, bound: RecourseBound) -> None:
        self._bound = bound

    def after_update(self, run: Run, effect: Effect) -> None:
        self._bound.check(effect)


class Changed(Check):
    """`probe_changed` names everything that an update recolored."""

    names = ("changed",)
    needs_every_change = True

    def after_update(self, run: Run, effect: Effect) -> None:
        if effect.recolored and (hidden := effect.recolored.keys() - (effect.claimed or ())):
            message = f"{run.check.noun} changed its color, but probe_changed leaves it out"
            raise ColorViolation("changed", message, [min(hidden)])


class Readers(Check):
    """`coloring()` agrees with what `color` has just said of every vertex."""

    names = ("readers",)

    def after_sweep(self, run: Run) -> None:
        known = run.check.values
        with run.journal.guarded(READING):
            table = run.reading.table()
            other = run.check.differences(table) if table and table != known else {}
        for v, color in other.items():
            message = f"color({{0}}) gives {show(known[v])}, but coloring() gives it {show(color)}"
            raise ColorViolation("readers", message, [v])


class Inner(Check):
    """The rules for each update of the paper's algorithm that `probe_spec` names."""

    needs_every_change = True
    effort_per_update = 300

    def after_update(self, run: Run, effect: Effect) -> None:
        if run.inner and not label_in(effect.update[0]):
            run.inner.check_update(effect)


class InnerState(Costly):
    """That algorithm's invariants, which are checked on the answer of `probe_state`."""

    needs_every_change = True

    def requests(self, run: Run) -> None:
        return None

    def after_sweep(self, run: Run) -> None:
        # Without events, only the states show what an update did, so none is skipped needlessly.
        needed = "events" not in run.capabilities.probes and run.reading.reads_all_each_update
        if needed or not run.position or run.reading.affords_recount(run.position - self.made_at):
            self.catch_up(run)

    def make(self, run: Run) -> int:
        assert run.inner
        with run.journal.guarded(READING):
            state = run.driver.probe("state")()
        run.inner.check_state(state)
        if not run.position and isinstance(state, Mapping):
            run.shown.update(f"state.{key}" for key in state if state[key] is not None)
        return _STATE_EFFORT * (run.graph.n + run.graph.m)


class Invariant(Costly):
    """The target's own `probe_check`, which is taken to cost n+m."""

    names = ("invariant",)
    _promised = False
    """Whether a program has been told that the request follows each update of this batch."""

    def requests(self, run: Run) -> Sequence[str]:
        self._promised = run.reading.checks_closely()
        return ["check"] if self._promised else []

    def after_sweep(self, run: Run) -> None:
        if not run.driver.is_ahead():
            super().after_sweep(run)
        elif self._promised:
            self.catch_up(run)

    def make(self, run: Run) -> int:
        run.journal.cells[ITEMS] = items = run.graph.n + run.graph.m
        with run.journal.guarded(READING):
            run.driver.check_invariant()
        return _INVARIANT_EFFORT * items


class Valid(Costly):
    """The `valid` of the user's problem. It needs all colors to be fresh, so it follows sweeps.

    It also answers two questions for the check of the coloring: whether a color was free for
    something that was left uncolored, and whether a clash was ever possible.
    """

    names = ("valid",)

    def __init__(self, contract: Contract, coloring: PartialColoring[Any]) -> None:
        assert contract.problem
        problem = contract.problem.definition()
        self._validity = Validity(problem, coloring, partial=contract.uncolored is not None)
        self._coloring, self._everywhere_at = coloring, -1
        self._updates: list[Update] = []
        """The updates since the last check, followed by any that are about to be applied."""
        self._looks_for_free_colors = 0

    def attach(self, run: Run) -> None:
        self._coloring.free_colors = partial(self._free_colors, run)

    def before_updates(self, updates: Sequence[Update]) -> None:
        self._updates += updates

    def close(self, run: Run) -> None:
        """All nodes are checked at the end, so a radius that is too small is found out."""
        if self._everywhere_at < run.position:
            self._everywhere_at = run.position
            self.catch_up(run)
        self._look_for_a_possible_clash(run, self._coloring.keys(), _CLASH_TRIES_AT_THE_END)

    def make(self, run: Run) -> int:
        validity, cells = self._validity, run.journal.cells
        if self.made_at < 0 or is_small(run.graph):
            self._everywhere_at = run.position
        cells[PHASE], cells[ITEMS] = HARNESS, run.graph.n + run.graph.m
        applied = run.position - max(self.made_at, 0)
        updates, self._updates = self._updates[:applied], self._updates[applied:]
        before = validity.view.looks
        nodes = validity.due(updates, everywhere=self._everywhere_at == run.position)
        most = before + run.reading.most_looks_per_item * (run.graph.n + run.graph.m)
        parts = -(-len(nodes) // _NODES_AT_ONCE)
        validity.check_states()
        for part in range(parts):
            if cells[STOP]:
                raise Stop
            if validity.view.looks <= most:
                validity.check(nodes[part::parts])
        self._look_for_a_possible_clash(run, nodes, _CLASH_TRIES)
        looks = validity.view.looks - before
        return 3 * len(run.check.values) + _CALL_EFFORT * len(nodes) + _LOOK_EFFORT * looks

    def _look_for_a_possible_clash(self, run: Run, nodes: Sequence[Any], tries: int) -> None:
        if self._coloring.tested or not run.graph.m:
            return
        what_if, adj = self._validity.what_if(), run.graph.adj
        nodes = [node for node in nodes if run.capabilities.edges or adj[node]]
        for node in nodes[:: len(nodes) // tries + 1]:
            if what_if.could_go_wrong(node):
                self._coloring.note_tested()
                return

    def _free_colors(
        self, run: Run, keys: Sequence[Any], earlier: Mapping[Any, Any]
    ) -> Iterator[FreeColor]:
        """Trying every color on every edge of a hub is costly, so a long run asks about some."""
        what_if = self._validity.what_if()
        every_one = is_small(run.graph) or (run.thorough and run.reading.checks_closely())
        allowance = _FIRST_LOOKS + _LOOKS_PER_UPDATE * run.position
        for key in keys:
            if self._looks_for_free_colors > allowance and not every_one:
                return
            what_if.view.looks = 0
            if free := what_if.free_color(key, earlier):
                yield free
            self._looks_for_free_colors += what_if.view.looks
            run.effort += _CALL_EFFORT + _LOOK_EFFORT * what_if.view.looks


def checks_for(
    driver: Driver, trace: Trace, journal: Journal, origin: int | None, *, any_integers: bool
) -> Checks:
    """`origin` and `any_integers` are what earlier runs have shown of the colors: see `Stats`."""
    assert driver.capabilities is not None
    capabilities, contract = driver.capabilities, trace.contract
    coloring = _coloring_check(trace, capabilities)
    coloring.any_integers |= any_integers
    others: list[Check] = []
    parameters, inner, promised = {}, None, None
    options = numeric(trace.options)
    if contract.max_recourse is not None:
        others.append(Recourse(RecourseBound(contract.max_recourse, coloring.graph, options)))
    if "changed" in capabilities.probes:
        others.append(Changed())
    if "spec" in capabilities.probes:
        with journal.guarded(READING):
            parameters = driver.probe("spec")()
        inner = _inner_spec(parameters, coloring)
        others += [Inner(), InnerState()] if "state" in capabilities.probes else [Inner()]
        promised = inner.palette()
    if capabilities.two_readers:
        others.append(Readers())
    if contract.problem:
        assert isinstance(coloring, PartialColoring)
        others.append(Valid(contract, coloring))
        promised = "none"
    if "check" in capabilities.probes:
        others.append(Invariant())
    coloring.palette = Palette(
        contract.palette or promised or coloring.default_palette,
        coloring.graph,
        origin if contract.first_color is None else contract.first_color,
        inferred=contract.first_color is None,
        static=capabilities.static,
        options=options,
    )
    return Checks(coloring, others, parameters, inner)


def can_sample(checks: Checks, capabilities: Capabilities) -> bool:
    """Whether reading only some colors would lose no check that the user asked for.

    `Changed` does not count: without it, the target's `probe_changed` is merely not verified.
    """
    coloring = checks.coloring
    must_color = isinstance(coloring, PartialColoring) and not coloring.waived
    if must_color and not (coloring.demands_proper or capabilities.points):
        return False  # a problem can tell whether a color was free only right after the update
    needy = (c for c in checks.others if c.needs_every_change and not isinstance(c, Changed))
    return capabilities.shows_changes or not any(needy)


def _coloring_check(trace: Trace, capabilities: Capabilities) -> ColoringCheck[Any]:
    reached = defaultdict[str, int](int)  # a Counter takes three times as long to add 1
    contract, graph = trace.contract, Graph(trace.n, trace.max_degree)
    mark = contract.mark()
    if contract.uncolored_anytime and mark is None:
        raise UsageError("--uncolored-anytime needs the value too, as in --uncolored=-1")
    if mark is None and not contract.problem:
        return (EdgeColoring if capabilities.edges else VertexColoring)(graph, reached, {})
    kind = PartialEdgeColoring if capabilities.edges else PartialVertexColoring
    check = kind(graph, reached, {})
    other_marks: list[Any] = []
    if contract.problem:
        problem = contract.problem.definition()
        if problem.on_edges != capabilities.edges:
            raise UsageError(
                f"the target colors {'edges' if capabilities.edges else 'vertices'}, but "
                f"{problem.title} is a problem on {'edges' if problem.on_edges else 'vertices'}. "
                f"Choose another, or give its class `on_edges = {capabilities.edges}`."
            )
        check.demands_proper = False
        # If --uncolored replaces the problem's own value, only a palette can rule that one out.
        other_marks = [None] if contract.palette else [None, problem.uncolored]
    elif "spec" in capabilities.probes:
        raise UsageError("an inner spec leaves nothing uncolored: leave out --uncolored")
    check.marks = Marks(mark or "None", other_marks)
    check.waived = not contract.demands_free_colors_be_used()
    if capabilities.static:
        check.sight = Sight.FROM_SCRATCH
    return check


def _inner_spec(answer: Any, coloring: ColoringCheck[Any]) -> "InnerSpec":
    from dyncolor_spec.inner import SPECS

    name = answer.get("name") if isinstance(answer, Mapping) else None
    if not isinstance(name, str) or name not in SPECS:
        raise Unusable(
            f"probe_spec answered {answer!r:.100}. It must give a mapping whose 'name' is one "
            f"of {', '.join(SPECS)}."
        )
    return SPECS[name](answer, coloring)


# What a first run shows that a user should know: parts of the target that no check will use.

_OWN_INVARIANT = "An invariant of your own goes in {prefix}check."


class Unused(Remark):
    SPEC_PROBE = (
        "{prefix}{name} is not used: it serves the spec of one of the paper's algorithms, which "
        "{prefix}spec must name. " + _OWN_INVARIANT
    )
    UNKNOWN_PROBE = "{prefix}{name} is not used: dyncolor calls only {known}. " + _OWN_INVARIANT
    SET_LABEL = "set_label was never called: that takes a --problem with labels"
    MISSPELT = "{problem}.{name} is not used. Did you mean {meant}?"
    NO_PALETTE = "without --palette, only {problem}.valid decides what may be left uncolored"
    UNSEEN_OVERFLOW = (
        "whether a color was free for what is uncolored was not checked: under a problem, that "
        "takes a read after each update. Use --check every."
    )
    OWN_MARK = (
        "{problem} has no member `uncolored`, so its valid is given {mark} as it is, and must "
        "allow for that"
    )
    READER = "the colors came from {reader}(), so {ignored}() is unchecked"
    INNER_CHECKS = "not checked, for want of the probe for {need}: {names}"


class Disabled(Reason):
    ASSERTS = "Python skips `assert` in probe_check: unset PYTHONOPTIMIZE"


def unused_parts(run: Run) -> Iterator[Note]:
    capabilities, contract = run.capabilities, run.contract
    prefix = "probe_" if capabilities.in_process else ""
    for name in capabilities.idle_probes:
        code = Unused.SPEC_PROBE if name in PROBES else Unused.UNKNOWN_PROBE
        yield code(prefix=prefix, name=name, known=", ".join(prefix + each for each in PROBES))
    if "check" in capabilities.probes and capabilities.in_process and sys.flags.optimize:
        yield Disabled.ASSERTS()
    if capabilities.takes_labels and not contract.labels():
        yield Unused.SET_LABEL()
    if contract.problem:
        problem = contract.problem.definition()
        for name, meant in problem.misspellings().items():
            yield Unused.MISSPELT(problem=problem.title, name=name, meant=meant)
        if contract.uncolored and not problem.knows_uncolored:
            yield Unused.OWN_MARK(problem=problem.title, mark=contract.uncolored)
        if contract.demands_free_colors_be_used():
            if "uncolored" not in run.checked():
                yield Unused.UNSEEN_OVERFLOW()
        elif contract.mark() and not contract.uncolored_anytime:
            yield Unused.NO_PALETTE(problem=problem.title)
    if capabilities.ignored and not (run.inner or capabilities.static):
        yield Unused.READER(reader=capabilities.reader, ignored=capabilities.ignored)


def unserved_checks(run: Run) -> Iterator[Note]:
    """The checks of an inner spec that the target's probes cannot serve. The run must be open."""
    unchecked = run.inner.unchecked(run.shown) if run.inner else {}
    for need in sorted(set(unchecked.values())):
        names = ", ".join(sorted(name for name in unchecked if unchecked[name] == need))
        yield Unused.INNER_CHECKS(need=need, names=names)
