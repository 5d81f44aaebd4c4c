"""Trials of what a randomized algorithm leaves to chance: its expected work, and its draws.

The paper's bounds hold only for sequences that do not depend on the algorithm's random choices. So
an adversary watches the colors under one seed, and the sequence that it finds is then fixed and run
under fresh ones. It stays hard only for an algorithm whose choices can be foreseen.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from dyncolor_fuzz.adversaries import moves
from dyncolor_fuzz.adversaries.builder import Builder, Pick, picker
from dyncolor_fuzz.adversaries.openings import opening
from dyncolor_fuzz.adversaries.plan import Plan
from dyncolor_fuzz.records import trace
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.session.runner import Run
from dyncolor_fuzz.session.sampling import Sampling
from dyncolor_fuzz.session.session import Session

SEEDS = 12
_CLIQUE = 6
_DRAW_DEGREES = (2, 3, 7, 2, 20, 4, 40, 700)


@dataclass(frozen=True)
class Trial:
    key: str
    """The field of a trace that says under how many seeds it runs."""
    pilot: Callable[[Pick, int], Plan]
    """The run that finds the sequence, given how many such trials there have been."""

    def judge(self, session: Session, seed: int) -> None:
        """Run the sequence of the latest run under fresh seeds."""
        seeds: dict[str, Any] = {self.key: SEEDS}
        session.play(replace(session.trace(), seed=seed, **seeds), Sampling())
        session.tally.reached["cost-trial"] += self.key == "seeds"


def _hound(b: Builder) -> None:
    """Keep some colors in stock, fill a hub, and then give it one conflict after another."""
    b.flip, stock = 2, min(2 * _CLIQUE, b.n - 1)
    for start in (0, stock // 2):
        b.pool = range(start, start + max(stock // 2, 1))
        moves.clique(b, start, _CLIQUE)
    moves.tear_down(b, 0, 1)
    hub, b.pool = b.any_vertex(), range(stock, b.n)
    moves.star(b, hub, b.max_degree - 1)
    b.pool = range(b.n)
    for _ in range(b.left):
        if (w := moves.collide(b, hub)) is None:
            moves.conflict(b, b.any_vertex(), 1)
        else:
            b.delete(hub, w)


def _for_work(pick: Pick, turn: int) -> Plan:
    degree = 20 + pick(30)
    return Plan(3 * degree, degree, _hound, 200 + 3 * degree)


def _churn(b: Builder) -> None:
    b.flip, left = 2, None
    while b.left != left:
        left = b.left
        moves.conflict(b, b.any_vertex(), 8)
        moves.thin(b, 0, 3)


def _for_draws(pick: Pick, turn: int) -> Plan:
    """Under another seed, an insertion is a conflict about once in a palette's size."""
    degree = _DRAW_DEGREES[turn % len(_DRAW_DEGREES)]
    return Plan(3 * degree + 8, degree, _churn, min(200 * (turn + 2), 3000))


def trials_for(run: Run | None) -> list[Trial]:
    """Those that the target's spec and probes allow."""
    if not (run and run.inner):
        return []
    probes, trials = run.traits.probes, []
    if "work" in probes and run.inner.expected_work() is not None:
        trials.append(Trial("seeds", _for_work))
    if "events" in probes and "sampling" in run.inner.checks:
        trials.append(Trial("draws", _for_draws))
    return trials


def one_of_each(session: Session, scope: Scope, seed: int) -> None:
    """For an engine whose own runs all watch the colors, and so say nothing of chance."""
    pick, options = picker(seed), session.target.variants[0]
    with session.tolerant():
        for trial in trials_for(opening(scope).play(session, scope, options, seed)):
            trial.pilot(pick, 0).play(session, scope, options, pick(trace.SEEDS))
            trial.judge(session, pick(trace.SEEDS))
