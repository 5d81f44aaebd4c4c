"""The state machine that users run or extend with Hypothesis itself."""

import contextlib
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import hypothesis
from hypothesis.control import current_build_context

from dyncolor_fuzz.generators.builder import Builder, picker
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.trace import format_trace
from dyncolor_fuzz.options import Request, TargetLike
from dyncolor_fuzz.options.declared import MachineOptions
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import failure_in
from dyncolor_fuzz.search import cases
from dyncolor_fuzz.search.starts import NO_SCRIPT, SURE_VERTICES, Start, Starts
from dyncolor_fuzz.search.state_machine import Example, Rules
from dyncolor_fuzz.search.suites.plan import PLANS, Case, Given
from dyncolor_fuzz.targets.python import PythonDriver
from dyncolor_fuzz.triage.confirm import Triage
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.problems.definition import word_for

if TYPE_CHECKING:
    import networkx

_SHRINK_SECONDS = 5.0
"""A third of what `verify` allows, since Hypothesis has shrunk the example already."""
_Rules: Any = Rules
"""mypy does not check a class's keywords if it sees a metaclass, such as Hypothesis's."""


class _Examples:
    """What all examples of one machine have in common."""

    def __init__(self, request: Request, *, extended: bool) -> None:
        self.session, self._scope = Session(request.target), request.settings.scope
        if extended and not self._scope.max_vertices:  # a user's rule may take n² time at each step
            self._scope = replace(self._scope, max_vertices=self._scope.vertices(SURE_VERTICES))
        self._plain, self._admitted, self._failed_plain = 0, dict[str, bool](), False

    @cached_property
    def starts(self) -> Starts:
        session, scope = self.session, self._scope
        try:
            return Starts(session, cases.survey(session, scope, picker(0)))
        except Violation:  # only an example can report it, so most scripts repeat the failed run
            run, starts = session.trace(), Starts(session, Given.of(session, {}, scope, picker(0)))
            starts.fixed = [Case(PLANS.get(run.plan or "", NO_SCRIPT), run.n, run.max_degree)]
            return starts

    def admits(self, start: Start) -> bool:
        """Scripts wait for a fifth of the examples, so that an easy fault is shown step by step.

        Once such steps fail, new scripts are refused, or Hypothesis would shrink the steps to one.
        A saved failure is replayed before any other example, so it never waits. Each start always
        gets the same answer. A deadline rules scripts out, as even right code would miss it.
        """
        self._plain, settings = self._plain + (not start.script), hypothesis.settings()
        early = 0 < self._plain < settings.max_examples // 5
        waits = early or self._failed_plain or settings.deadline is not None
        return not start.script or self._admitted.setdefault(repr(start), not waits)

    def report(self, example: Example, error: BaseException | None) -> None:
        """Give Hypothesis an example's statistics and, if it is the one to print, its trace."""
        if not (hypothesis.currently_in_test_context() and (start := example.start)):
            return
        self._failed_plain |= isinstance(error, Violation | AssertionError) and not start.script
        hypothesis.event("script", start.script or "none")
        if run := self.session.run:
            for situation in filter(run.reached.get, run.reached):
                hypothesis.event(f"reached {situation}")
            for gauge, value in run.gauges().items():
                if passed := [size for size in (64, 256, 1000, 2**16) if value > size]:
                    hypothesis.event(gauge, f"over {passed[-1]:,}")
        if current_build_context().is_final:
            heading, text = "The updates of this example", format_trace(self.session.trace())
            with contextlib.suppress(UsageError):  # the target may not load in another process
                if example.violation and (shrunk := self._shrunk(example.violation)):
                    heading, text = "The same fault in the fewest updates found", shrunk
            hypothesis.note(f"# {heading}, as a trace for `dyncolor replay`:\n{text.rstrip()}")

    def _shrunk(self, violation: Violation) -> str | None:
        """In a sandbox, as a shorter trace may hang. None if the failure needs the user's rules."""
        failure = failure_in(self.session, violation)
        with Sandbox(self.session.target, Limits()) as sandbox:
            triage = Triage(sandbox, None, Watch(), _SHRINK_SECONDS, scope=self._scope)
            confirmed = triage.confirm(failure, Counter(), Stats())
            if not (confirmed and confirmed.repeats and confirmed.check == failure.check):
                return None
            best = triage.shrink(confirmed)
        return format_trace(best.trace, f"{best.check}: {best.message}")


class ColoringMachine(_Rules):  # type: ignore[misc]
    """A Hypothesis `RuleBasedStateMachine` that checks each update as it is made.

        class Machine(ColoringMachine, target=Mine, max_n=12):
            @invariant()
            def counts_its_edges(self):
                assert self.instance.edges == self.graph.number_of_edges()

        TestMachine = Machine.TestCase

    The keywords are those of `state_machine`. A subclass that gives none keeps its parent's.
    """

    def __init_subclass__(
        cls, target: TargetLike | None = None, **options: Unpack[MachineOptions]
    ) -> None:
        super().__init_subclass__()
        if target is not None or options:
            cls._dyncolor_request = Request.of("state_machine", [target], options)
        if request := getattr(cls, "_dyncolor_request", None):
            extended = any(name[0] != "_" for name in {*dir(cls)} - {*dir(ColoringMachine)})
            cls._dyncolor_examples = _Examples(request, extended=extended)

    def __init__(self) -> None:
        if not (examples := getattr(self, "_dyncolor_examples", None)):
            name = type(self).__name__
            raise UsageError(f"name a target: class {name}(ColoringMachine, target=Mine)")
        super().__init__(examples.starts, examples.admits)
        # On Python 3.11, Hypothesis's search for a line to blame makes shrinking 3 times as slow.
        if str(getattr(sys.gettrace(), "__module__", "")).startswith("hypothesis."):
            sys.settrace(None)
        own_teardown = self.teardown

        def teardown() -> None:
            """Wrapped and not inherited, since a subclass's own seldom calls `super()`."""
            with contextlib.ExitStack() as afterwards:
                afterwards.callback(examples.session.settle)  # which also ends any unlucky draws
                afterwards.callback(examples.report, self._dyncolor, sys.exception())
                own_teardown()

        self.teardown: Callable[[], None] = teardown

    @property
    def instance(self) -> Any:
        """The object of the Python class under test, after all updates so far."""
        if not isinstance(driver := self._dyncolor.builder.run.driver, PythonDriver):
            raise UsageError("only a Python class has an instance, not a program or a function")
        return driver.instance

    @property
    def graph(self) -> "networkx.Graph[int]":
        """A copy of the graph that the instance has been given, with any labels as `label`."""
        import networkx

        b = self._dyncolor.builder
        graph = networkx.empty_graph(b.graph.vertices())
        graph.add_edges_from(sorted(b.graph.edges()))
        if labels := b.run.contract.labels(at_least=1):
            for v in graph:
                graph.nodes[v]["label"] = labels[b.graph.labels.get(v, next(iter(labels)))]
        return graph

    def insert_edge(self, u: int, v: int) -> bool:
        """Insert the edge and check the result. If it is illegal, do nothing and return False."""
        return _update(self._dyncolor, lambda b: b.insert(u, v), u, v)

    def delete_edge(self, u: int, v: int) -> bool:
        """As `insert_edge`, for a deletion."""
        return _update(self._dyncolor, lambda b: b.delete(u, v), u, v)

    def set_label(self, v: int, label: Any) -> bool:
        """As `insert_edge`, for a change of label."""
        if (word := word_for(label)) not in self._dyncolor.builder.run.contract.labels(at_least=1):
            raise UsageError(f"{label!r} is not among the labels of the machine's problem")
        return _update(self._dyncolor, lambda b: b.set_label(v, word), v)


def _update(example: Example, action: Callable[[Builder], bool], *vertices: int) -> bool:
    return all(0 <= v < example.builder.n for v in vertices) and example.step(action)


def machine_for(request: Request) -> type[ColoringMachine]:
    """Hypothesis keys its database by a machine's source and name, so each target gets its own."""
    name = "".join(c if c.isalnum() else "_" for c in f"Machine_{request.target.name}")
    return type(name, (ColoringMachine,), {"_dyncolor_request": request})
