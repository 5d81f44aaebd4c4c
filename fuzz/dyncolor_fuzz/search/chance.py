"""Statistical checks of what a randomized algorithm leaves to chance: its work and its draws.

The paper's bounds hold only for sequences that do not depend on the algorithm's random choices. So
an adversary watches the colors under one seed, and the sequence that it finds is then fixed and run
under fresh ones. It stays hard only for an algorithm whose choices can be foreseen.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from dyncolor_fuzz.generators.builder import Pick, picker
from dyncolor_fuzz.model import trace
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.cases import smoke_test
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Case, Given

SEEDS = 12
_DRAW_DEGREES = (4, 2, 7, 2, 20, 3, 40, 700)
_NOTABLE = 0.1
"""A trial with less evidence than this is not followed up. Honest draws seldom give more."""
_MOST_DOUBLINGS = 6


@dataclass(frozen=True)
class Experiment:
    check: str
    key: str
    """The field of a trace that says under how many seeds it runs."""
    pilot: Callable[[Pick, int], Case]
    """The run that finds the sequence, given how many such experiments there have been."""

    def conduct(
        self, session: Session, scope: Scope, options: Mapping[str, Any], pick: Pick, turn: int
    ) -> int:
        """One trial, and another of twice the length while the evidence grows. Returns the effort.

        Each has fresh seeds and is judged alone, so to go on adds little risk of a false alarm.
        """
        case, known, effort = self.pilot(pick, turn), _NOTABLE, 0
        seeds: dict[str, Any] = {self.key: SEEDS}
        for _ in range(_MOST_DOUBLINGS):
            session.evidence = 0
            with session.tolerant():
                run = case.play(session, scope, options, pick(trace.SEEDS))
                effort += run.effort * (1 + SEEDS)
                if run.position:
                    fixed = replace(session.trace(), seed=pick(trace.SEEDS), **seeds)
                    session.play(fixed, Sampling())
                    session.stats.reached["cost-trial"] += self.key == "seeds"
            if session.evidence <= known:
                break
            case, known = replace(case, length=2 * case.length), session.evidence
        return effort


def _for_work(pick: Pick, turn: int) -> Case:
    return PLANS["hound"].at(20 + pick(30), Given())


def _for_draws(pick: Pick, turn: int) -> Case:
    """Under another seed, an insertion is a conflict about once in a palette's size."""
    case = PLANS["conflict-churn"].at(_DRAW_DEGREES[turn % len(_DRAW_DEGREES)], Given())
    return replace(case, length=min(120 + 300 * turn, case.length))


def experiments_for(run: Run | None) -> list[Experiment]:
    """Those that the target's spec and probes allow."""
    if not (run and run.inner):
        return []
    probes, experiments = run.capabilities.probes, []
    if "work" in probes and run.inner.expected_work() is not None:
        experiments.append(Experiment("expected-work", "seeds", _for_work))
    if "events" in probes and "sampling" in run.inner.checks:
        experiments.append(Experiment("draws", "draws", _for_draws))
    return experiments


def one_of_each(session: Session, scope: Scope, seed: int) -> None:
    """For an engine whose own runs all watch the colors, and so say nothing of chance."""
    pick, options = picker(seed), session.target.variants[0]
    with session.tolerant():
        for experiment in experiments_for(smoke_test(scope).play(session, scope, options, seed)):
            experiment.conduct(session, scope, options, pick, 0)
