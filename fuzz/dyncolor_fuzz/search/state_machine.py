"""A Hypothesis state machine for any target.

Drawing the two ends of each edge rarely builds a dense neighborhood, so most rules are whole moves.
"""

import contextlib
import math
import os
from collections.abc import Callable, Iterator
from itertools import count, cycle, islice
from typing import TYPE_CHECKING, Any, ClassVar

import hypothesis
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder, RunOver, picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS, format_trace
from dyncolor_fuzz.runner.journal import Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import chance
from dyncolor_fuzz.search.cases import scenarios, smoke_test
from dyncolor_fuzz.search.suites.plan import Given
from dyncolor_fuzz.targets.python import PythonDriver
from dyncolor_spec.errors import UsageError
from dyncolor_spec.problems.definition import word_for

if TYPE_CHECKING:
    import networkx

_DEGREES = (1, 2, 3, 4, 5, 6, 8, 11, 17, 33, 65)
_VERTEX = st.integers(0, 255)
_SLACK = st.integers(0, 3) | st.integers(0, 64)
"""How far a move's size stays below the degree bound."""
_MOVES = {move.__name__: move for move in moves.MOVES}
_EXAMPLE_EFFORT = 3e6
_SCENARIOS = 32


class ColoringMachine(RuleBasedStateMachine):
    """Each update is checked as it is made. A subclass may add rules and invariants of its own.

    Those can use `instance` and `graph`, and make updates with `insert_edge`, `delete_edge` and
    `set_label`.
    """

    session: ClassVar[Session]
    scope: ClassVar[Scope]
    b: Builder

    @initialize(
        degree=st.sampled_from(_DEGREES),
        spare=st.integers(-1, 8) | st.integers(0, 130),
        variant=st.integers(0, 7),
        scenario=st.none() | st.integers(0, _SCENARIOS - 1),
        flip=st.integers(0, 2),
        seed=st.integers(0, SEEDS - 1),
    )
    def start(
        self, degree: int, spare: int, variant: int, scenario: int | None, flip: int, seed: int
    ) -> None:
        """Begin with an empty graph or, for an inner spec, with one of its scenarios."""
        session, pick = self.session, picker(seed)
        options = session.target.variants[variant % len(session.target.variants)]
        n, case = degree + 1 + min(spare, 2 * degree + 2), None
        with self.checked():
            if scenario is not None and (parameters := session.parameters(options, self.scope)):
                cases = scenarios(Given.of(session, parameters, self.scope, pick))
                case = next(islice(cases, self.turn(scenario), None), None)
            size = (case.n, case.max_degree) if case else (n, degree)
            self.b = Builder(session.start(self.scope.header(*size, seed, options)), pick)
            with contextlib.suppress(RunOver):
                if case:
                    case.plan.script(self.b)
                self.b.flush()
            self.b.limit(math.inf)
            self.b.flip = flip

    @property
    def instance(self) -> Any:
        """The object of the Python class under test, after all updates so far."""
        driver = self.session.driver
        if not isinstance(driver, PythonDriver):
            raise UsageError("only a Python class has an instance, not a program or a function")
        self.b.flush()
        return driver.instance

    @property
    def graph(self) -> "networkx.Graph[int]":
        """A copy of the graph that the instance has been given, with any labels as `label`."""
        import networkx

        graph = networkx.empty_graph(self.b.graph.vertices())
        graph.add_edges_from(sorted(self.b.graph.edges()))
        if labels := self.scope.contract.labels(at_least=1):
            for v in graph:
                graph.nodes[v]["label"] = labels[self.b.graph.labels.get(v, next(iter(labels)))]
        return graph

    def insert_edge(self, u: int, v: int) -> bool:
        """Insert the edge and check the result. If it is illegal, do nothing and return False."""
        return self._now(self.b.insert, u, v)

    def delete_edge(self, u: int, v: int) -> bool:
        return self._now(self.b.delete, u, v)

    def set_label(self, v: int, label: Any) -> bool:
        if (word := word_for(label)) not in self.scope.contract.labels(at_least=1):
            raise UsageError(f"{label!r} is not among the labels of the machine's problem")
        return self._now(lambda w: self.b.set_label(w, word), v)

    def _now(self, update: Callable[..., bool], *vertices: int) -> bool:
        made = all(0 <= v < self.b.n for v in vertices) and update(*vertices)
        self.b.flush()
        return made

    def turn(self, drawn: int) -> int:
        """Which scenario to play."""
        return drawn

    @contextlib.contextmanager
    def checked(self) -> Iterator[None]:
        yield

    def _do(self, action: Callable[..., object], *vertices: int) -> None:
        with self.checked():
            action(*(v % self.b.n for v in vertices))

    def _move(self, move: moves.Move, v: int, slack: int) -> None:
        size = self.b.max_degree - slack % self.b.max_degree
        if self.b.run.effort < _EXAMPLE_EFFORT:  # one dense example must not take the whole budget
            with self.b.relabeling():
                self._do(lambda center: move(self.b, center, size), v)

    @rule(u=_VERTEX, v=_VERTEX)
    def insert(self, u: int, v: int) -> None:
        self._do(self.b.insert, u, v)

    @rule(u=_VERTEX, which=_VERTEX)
    def delete(self, u: int, which: int) -> None:
        if around := self.b.neighbors(u % self.b.n):
            self._do(self.b.delete, u, around[which % len(around)])

    @rule(v=_VERTEX, slack=_SLACK)
    def star(self, v: int, slack: int) -> None:
        self._move(moves.star, v, slack)

    @rule(v=_VERTEX, slack=_SLACK)
    def clique(self, v: int, slack: int) -> None:
        self._move(moves.clique, v, slack)

    @rule(v=_VERTEX, slack=_SLACK)
    def force_conflicts(self, v: int, slack: int) -> None:
        self._move(moves.conflict, v, slack)

    @rule()
    def tear_down(self) -> None:
        self._move(moves.tear_down, 0, 0)

    @rule(name=st.sampled_from(list(_MOVES)), v=_VERTEX, slack=_SLACK)
    def move(self, name: str, v: int, slack: int) -> None:
        self._move(_MOVES[name], v, slack)

    @precondition(lambda self: self.b.capabilities.removes)
    @rule(v=_VERTEX)
    def remove_vertex(self, v: int) -> None:
        self._do(self.b.remove_vertex, v)

    @precondition(lambda self: self.b.capabilities.adds)
    @rule(which=_VERTEX)
    def add_vertex(self, which: int) -> None:
        if absent := sorted(self.b.graph.absent):
            self._do(self.b.add_vertex, absent[which % len(absent)])

    @precondition(lambda self: self.b.words)
    @rule(v=_VERTEX, which=_VERTEX)
    def relabel(self, v: int, which: int) -> None:
        self._do(lambda w: self.b.set_label(w, self.b.words[which % len(self.b.words)]), v)

    @invariant()
    def spec_holds(self) -> None:
        with self.checked():
            self.b.flush()
            self.b.run.close()

    def teardown(self) -> None:
        """Hypothesis shows the rules of a failure, and one rule may be many updates."""
        if hypothesis.currently_in_test_context() and self.session.journal.read():
            hypothesis.note(
                "# The updates, as a trace for `dyncolor replay`:\n"
                + format_trace(self.session.trace()).rstrip()
            )


def machine_for(
    session: Session, scope: Scope, base: type[ColoringMachine] = ColoringMachine
) -> type[ColoringMachine]:
    """Hypothesis keys its database by a machine's source and name, so each target gets its own."""
    name = "".join(c if c.isalnum() else "_" for c in f"Machine_{session.target.name}")
    return type(name, (base,), {"session": session, "scope": scope})


class _Searching(ColoringMachine):
    """Leaves Hypothesis at the first failure, so that our own shrinker is the one that runs."""

    endings: ClassVar[list[BaseException]] = []
    turns: ClassVar[Iterator[int]]

    def teardown(self) -> None:
        """Print nothing: the sandbox reports the updates."""

    def turn(self, drawn: int) -> int:
        """Hypothesis keeps its early draws for many examples, and a scenario takes long to play."""
        return next(self.turns)

    @contextlib.contextmanager
    def checked(self) -> Iterator[None]:
        try:
            yield
        except BaseException as ending:
            self.endings.append(ending)
            raise Stop from None


def search(session: Session, scope: Scope, seed: int) -> None:
    set_hypothesis_home_dir(os.devnull)  # it would leave a cache in the user's folder
    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        database=None,
        deadline=None,
        max_examples=200,
        stateful_step_count=30,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    chance.one_of_each(session, scope, seed)  # it begins with the first variant's smoke test
    for options in session.target.variants[1:]:
        with session.tolerant():
            smoke_test(scope).play(session, scope, options, seed)
    _Searching.turns = cycle(range(_SCENARIOS))
    for attempt in count():
        machine = hypothesis.seed(seed * 1000 + attempt)(machine_for(session, scope, _Searching))
        with session.tolerant():
            try:
                run_state_machine_as_test(machine, settings=settings)
            finally:  # Hypothesis may put an error of its own in the place of `Stop`
                if _Searching.endings:
                    raise _Searching.endings.pop()
