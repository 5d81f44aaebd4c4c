"""Trials of a randomized algorithm's expected work.

The paper's bounds hold only for sequences that do not depend on the algorithm's random choices. So
an adversary watches the colors under one seed, and the sequence that it finds is then fixed and run
under fresh ones. It stays hard only for an algorithm whose choices can be foreseen.
"""

from dataclasses import replace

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


def applies(run: Run) -> bool:
    return bool(run.inner and "work" in run.traits.probes and run.inner.expected_work() is not None)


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


def pilot(pick: Pick) -> Plan:
    degree = 20 + pick(30)
    return Plan(3 * degree, degree, _hound, 200 + 3 * degree)


def one_trial(session: Session, scope: Scope, seed: int) -> None:
    """For an engine whose own runs all watch the colors, and so say nothing of expected work."""
    pick, options = picker(seed), session.target.variants[0]
    with session.tolerant():
        if applies(opening(scope).play(session, scope, options, seed)):
            pilot(pick).play(session, scope, options, pick(trace.SEEDS))
            judge(session, pick(trace.SEEDS))


def judge(session: Session, seed: int) -> None:
    """Run the sequence of the latest run under fresh seeds."""
    session.play(replace(session.trace(), seed=seed, seeds=SEEDS), Sampling())
    session.tally.reached["cost-trial"] += 1
