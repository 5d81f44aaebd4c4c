"""The rules of a Hypothesis state machine for any target, and the engine that runs them.

A rule's arguments are all of its choices, so Hypothesis can shrink or drop one step and leave the
others as they were. The bounds of a draw depend only on n and Δ, never on the colors: otherwise a
target that does not repeat itself would get an error about flaky strategies, and no verdict.
"""

import contextlib
import math
import os
import sys
from collections.abc import Callable
from itertools import count
from typing import Any, ClassVar, TypeVar

import hypothesis
from hypothesis import stateful
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.stateful import initialize, invariant, precondition, rule

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder, RunOver, picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.runner.journal import Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import cases, chance
from dyncolor_fuzz.search.starts import Start, Starts
from dyncolor_fuzz.targets import unlucky
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.graph import Edge

T = TypeVar("T")

_MOVES = {move.__name__: move for move in moves.MOVES}
_MACHINE = st.runner()
_STEPS_EFFORT = 500_000
"""Once an example's steps have cost this much, the built-in rules make no more updates in it."""


class Example:
    """One run of the target, from its start to the machine's last step."""

    def __init__(self, starts: Starts) -> None:
        self.starts, self._allowed_effort, self.script_is_due = starts, _STEPS_EFFORT, False
        self.start: Start | None = None
        self.violation: Violation | None = None

    def begin(self, start: Start) -> None:
        if self.start is None:
            self.start, self.script_is_due = start, start.script is not None
            self._b, self._script = self._checked(lambda: self.starts.begin(start))

    @property
    def builder(self) -> Builder:
        """A subclass's `@initialize` rule may come before ours. It then gets a default start."""
        self.begin(Start(n=16, max_degree=8))
        return self._b

    def play_script(self) -> None:
        self.script_is_due = False
        self._checked(lambda: self._b.play(self._script))
        self._allowed_effort += self._b.run.effort

    def step(self, action: Callable[[Builder], object], effort: float = math.inf) -> bool:
        """Play `action` until the run has cost `effort`. Returns whether its result is true."""
        b, self.script_is_due = self.builder, False  # a script needs an empty graph
        b.flip, b.pool = 0, range(b.n)
        b.limit(effort)

        def play() -> bool:
            made = False
            with contextlib.suppress(RunOver):
                made = bool(action(b))
                b.flush()
            b.run.close()
            return made

        return self._checked(play)

    def try_step(self, action: Callable[[Builder], object]) -> None:
        """For the built-in rules. They stop at some effort, as each step reads all colors."""
        if self.builder.run.effort < self._allowed_effort:
            self.step(action, self._allowed_effort)

    def _checked(self, call: Callable[[], T]) -> T:
        """`random` may repeat its draws only during `call`, since Hypothesis uses it too.

        Hypothesis shrinks a failure for each place that raises one, and one fault often breaks
        several checks. So all violations are raised again from one place.
        """
        unlucky.current.paused = False
        try:
            return call()
        except Violation as violation:
            self.violation = seen = violation
        finally:
            unlucky.current.paused = True
        raise Violation(seen.check, seen.template, seen.vertices) from seen.__cause__


def _drawn(function: Callable[[st.DrawFn, Builder], T]) -> st.SearchStrategy[T]:
    """A strategy that can see the graph of the example in which it is drawn."""
    return st.composite(lambda draw: function(draw, draw(_MACHINE)._dyncolor.builder))()


def _vertex(draw: st.DrawFn, b: Builder, wanted: Callable[[int], object] = lambda v: True) -> int:
    """The first wanted vertex from a drawn one on, going round. If there is none, the drawn one."""
    start = draw(st.integers(0, b.n - 1))
    return next((v % b.n for v in range(start, start + b.n) if wanted(v % b.n)), start)


def _new_edge(draw: st.DrawFn, b: Builder) -> Edge:
    """Half of them are aimed at a conflict."""
    u, colors = _vertex(draw, b), b.last_read()
    if draw(st.booleans()) and not b.capabilities.edges:
        return u, _vertex(draw, b, lambda v: v != u and colors[v] == colors[u])
    return u, _vertex(draw, b, lambda v: v != u and v not in b.graph.adj[u])


def _old_edge(draw: st.DrawFn, b: Builder) -> Edge:
    u = _vertex(draw, b, b.graph.adj.__getitem__)
    return u, _vertex(draw, b, b.graph.adj[u].__contains__)


def _start(draw: st.DrawFn) -> dict[str, Any]:
    """Without the defaults, and as a dict, so that the printed steps run with no import."""
    machine, defaults = draw(_MACHINE), Start._field_defaults
    example = machine._dyncolor
    start = example.start or example.starts.draw(lambda k: draw(st.integers(0, k - 1)))
    hypothesis.assume(machine._dyncolor_admits(start))
    return {key: value for key, value in start._asdict().items() if value != defaults.get(key)}


_VERTEX = _drawn(_vertex)
_CHOICES = _drawn(lambda draw, b: draw(st.lists(st.integers(0, b.n - 1))))
_VERTICES = _drawn(lambda draw, b: draw(st.lists(st.integers(0, b.n - 1), min_size=2, unique=True)))
_SIZE = _drawn(lambda draw, b: min(draw(st.integers(1, 2 * b.max_degree)), b.max_degree))
"""It shrinks toward 1, but is the full degree half of the time."""


class Rules(stateful.RuleBasedStateMachine):
    """Its attributes begin with `_dyncolor`, so that a subclass is free to name its own."""

    def __init__(self, starts: Starts, admits: Callable[[Start], bool] = lambda _: True) -> None:
        super().__init__()
        self._dyncolor, self._dyncolor_admits = Example(starts), admits

    @initialize(start=st.composite(_start)())
    def empty_graph(self, start: dict[str, Any]) -> None:
        self._dyncolor.begin(Start(**start))

    @precondition(lambda self: self._dyncolor.script_is_due)
    @invariant()
    def play_script(self) -> None:
        """An invariant, because Hypothesis calls those right after the last `@initialize` rule."""
        self._dyncolor.play_script()

    @rule(edge=_drawn(_new_edge))
    def insert(self, edge: Edge) -> None:
        self._dyncolor.try_step(lambda b: b.insert(*edge))

    @precondition(lambda self: self._dyncolor.builder.capabilities.deletes)
    @rule(edge=_drawn(_old_edge))
    def delete(self, edge: Edge) -> None:
        self._dyncolor.try_step(lambda b: b.delete(*edge))

    @precondition(lambda self: self._dyncolor.builder.capabilities.removes)
    @rule(v=_drawn(lambda draw, b: _vertex(draw, b, b.graph.adj.__getitem__)) | _VERTEX)
    def remove_vertex(self, v: int) -> None:
        self._dyncolor.try_step(lambda b: b.remove_vertex(v))

    @precondition(lambda self: self._dyncolor.builder.capabilities.adds)
    @rule(v=_drawn(lambda draw, b: _vertex(draw, b, b.graph.absent.__contains__)))
    def add_vertex(self, v: int) -> None:
        self._dyncolor.try_step(lambda b: b.add_vertex(v))

    @precondition(lambda self: self._dyncolor.builder.words)
    @rule(v=_VERTEX, label=_drawn(lambda draw, b: draw(st.sampled_from(b.words))))
    def relabel(self, v: int, label: str) -> None:
        self._dyncolor.try_step(lambda b: b.set_label(v, label))

    @rule(center=_VERTEX, leaves=_VERTICES)
    def insert_star(self, center: int, leaves: list[int]) -> None:
        self._dyncolor.try_step(lambda b: b.star(center, leaves))

    @rule(vertices=_VERTICES)
    def insert_clique(self, vertices: list[int]) -> None:
        self._dyncolor.try_step(lambda b: b.clique(vertices))

    @rule(name=st.sampled_from([*_MOVES]), center=_VERTEX, size=_SIZE, choices=_CHOICES)
    def move(self, name: str, center: int, size: int, choices: list[int]) -> None:
        """A move that needs more than these choices gets them again, each raised by one."""
        numbers = (choice + lap for lap in count() for choice in choices or [0])

        def play(b: Builder) -> None:
            b.pick = lambda k: next(numbers) % k
            b.flip = b.pick(3)
            with b.relabeling():
                _MOVES[name](b, center, size)

        self._dyncolor.try_step(play)


class _Searching(Rules):
    """Leaves Hypothesis at the first failure, since the sandbox has its own way to shrink one."""

    endings: ClassVar[list[BaseException]] = []

    def teardown(self) -> None:
        if isinstance(ending := sys.exception(), Violation | UsageError | MemoryError | Stop):
            self.endings.append(self._dyncolor.violation or ending)
            raise Stop from None


def search(session: Session, scope: Scope, seed: int) -> None:
    """Hypothesis runs in short rounds. Each may play longer scripts than the one before."""
    set_hypothesis_home_dir(os.devnull)  # it would leave a cache in the user's folder
    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        database=None,
        deadline=None,
        max_examples=10,  # after these it would vary earlier examples, and so repeat their scripts
        stateful_step_count=8,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    chance.one_of_each(session, scope, seed)  # it begins with the first variant's smoke test
    for options in session.target.variants[1:]:
        with session.tolerant():
            cases.smoke_test(scope).play(session, scope, options, seed)
    starts = Starts(session, cases.survey(session, scope, picker(seed)))
    for attempt in count():
        starts.longest = 1000 + session.journal.updates // 8
        machine: Any = hypothesis.seed(seed * 1_000_000 + attempt)(lambda: _Searching(starts))
        with session.tolerant():
            try:
                stateful.run_state_machine_as_test(machine, settings=settings)
            finally:  # Hypothesis may put an error of its own in the place of `Stop`
                if _Searching.endings:
                    raise _Searching.endings.pop()
