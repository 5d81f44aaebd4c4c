"""What one would write without this harness, and the timing of a search by that or by an engine.

Both baselines feed the one runner, so they make the same checks as the engines do, and both
vary the graph's size and degree bound. They differ from the engines only in how they choose edges.
"""

import os
import sys
import time
from importlib import import_module
from itertools import count

from dyncolor.bench.conditions import Bench
from dyncolor_fuzz.generators.builder import Builder, picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.runner.journal import Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.search import ENGINES, search
from dyncolor_fuzz.search.suites.plan import Case, Plan
from dyncolor_fuzz.search.suites.sizes import by_degree
from dyncolor_fuzz.settings import Settings
from dyncolor_spec.errors import UsageError, Violation

_HIGHEST_DEGREE = 64
_STEPS = 200
"""Four times Hypothesis's default, which is too few to fill a neighborhood."""
_RUN_EFFORT = 2e7
"""About a second, so that one dense run does not take the whole budget."""


def _toggle(b: Builder, u: int, v: int) -> None:
    if not b.delete(u, v):
        b.insert(u, v)


def uniform_loop(session: Session, scope: Scope, seed: int) -> None:
    """Toggle uniformly random pairs, for long enough that the degrees reach their bound."""
    pick, variants = picker(seed), session.target.variants

    def script(b: Builder) -> None:
        for _ in range(4 * b.n * b.max_degree):
            _toggle(b, b.pick(b.n), b.pick(b.n))

    plan = Plan(name="uniform", script=script, sizes=by_degree(1, 1))
    while True:
        octave = 1 << pick(_HIGHEST_DEGREE.bit_length() - 1)
        degree = scope.degree(octave + pick(octave + 1))
        case = Case(plan, degree + 1 + pick(3 * degree), degree, effort=_RUN_EFFORT)
        case.play(session, scope, variants[pick(len(variants))], pick(SEEDS))


def plain_machine(session: Session, scope: Scope, seed: int) -> None:
    """A Hypothesis state machine whose one rule draws u and v, and toggles that edge."""
    import hypothesis
    from hypothesis import stateful
    from hypothesis import strategies as st
    from hypothesis.configuration import set_hypothesis_home_dir

    variants = session.target.variants
    endings: list[BaseException] = []

    class Plain(stateful.RuleBasedStateMachine):
        b: Builder

        @stateful.initialize(
            degree=st.integers(1, scope.degree(_HIGHEST_DEGREE)),
            spare=st.integers(0, 16),
            variant=st.integers(0, len(variants) - 1),
            seed=st.integers(0, SEEDS - 1),
        )
        def start(self, degree: int, spare: int, variant: int, seed: int) -> None:
            header = scope.header(degree + 1 + spare, degree, seed, variants[variant])
            self.b = Builder(session.start(header), picker(seed))

        @stateful.rule(u=st.integers(0, 127), v=st.integers(0, 127))
        def toggle(self, u: int, v: int) -> None:
            _toggle(self.b, u % self.b.n, v % self.b.n)
            self.b.flush()
            self.b.run.close()

        def teardown(self) -> None:
            """Hypothesis would run a failure again to shrink it, on the search's clock."""
            if isinstance(ending := sys.exception(), Violation | UsageError | MemoryError | Stop):
                endings.append(ending)
                raise Stop from None

    set_hypothesis_home_dir(os.devnull)
    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        database=None,
        deadline=None,
        max_examples=1000,
        stateful_step_count=_STEPS,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    for attempt in count():
        try:
            seeded = hypothesis.seed(seed * 1000 + attempt)(Plain)
            stateful.run_state_machine_as_test(seeded, settings=settings)
        finally:  # Hypothesis may put an error of its own in the place of `Stop`
            if endings:
                raise endings[0]


BASELINES = {"plain machine": plain_machine, "uniform loop": uniform_loop}


def _import(session: Session, method: str) -> None:
    import_module("dyncolor_spec.inner")
    if method in ENGINES:
        import_module(ENGINES[method].module)
    elif method == "plain machine":
        import_module("hypothesis.stateful")


def timed_search(
    bench: Bench, sandbox: Sandbox, method: str, settings: Settings
) -> tuple[Outcome, float]:
    """Search up to the first failure. The clock starts once the process has its imports."""
    sandbox.call(_import, method, watch=Watch(halt=bench.halt))
    function, named = (search, [method]) if method in ENGINES else (BASELINES[method], [])
    began = time.monotonic()
    watch = Watch(began + (settings.seconds or float("inf")), bench.halt)
    outcome = sandbox.call(
        function, *named, settings.scope, settings.seed, watch=watch, most_updates=settings.updates
    )
    seconds = time.monotonic() - began
    bench.heed_halt()
    return outcome, seconds
