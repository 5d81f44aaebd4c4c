"""A new search for a failure that is shorter than a known one.

Dropping updates cannot shorten a trace whose every update counts towards some threshold, or on
which a random target's every draw depends. The same plan at a smaller size, or another plan, may
get there much sooner.
"""

from dataclasses import replace

from dyncolor_fuzz.generators.builder import picker, spread
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS, Trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.cases import smoke_test
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Case, Reads

_PLANS = ("waves", "waves", "waves", "sparse-random", "dense-mix", "chain", "hub", "star")
_MOST_VERTICES = 20_000


def search_shorter(session: Session, scope: Scope, like: Trace, length: int, seed: int) -> None:
    """Play runs of `length` updates, with the options of `like`, until one fails or time is up."""
    pick = picker(seed)
    smoke_test(scope).play(session, scope, like.options, seed)
    while True:
        if like.plan in PLANS and pick(2):
            # A script may need a small Δ as it is, and a few vertices beyond Δ, so those are kept.
            part, spare = 0.8 ** (1 + pick(6)), like.n - like.max_degree
            degree = max(int(like.max_degree * part), min(like.max_degree, 4))
            n = degree + max(int(spare * part), min(spare, 32))
            case = Case(PLANS[like.plan], n, degree, length, unlucky=like.unlucky)
            case.play(session, scope, like.options, pick(SEEDS))
            continue
        plan = PLANS[_PLANS[pick(len(_PLANS))]]
        plan = replace(plan, reads=Reads.BATCHED if like.batched else Reads.FITTED)
        degree = spread(pick, 2, max(like.max_degree, 8)) if pick(4) else like.max_degree
        most = min(8 * length, 1100 if plan.name == "dense-mix" else _MOST_VERTICES)
        n = spread(pick, max(min(length, most) // 16, 4), max(most, 8))
        if plan.name in ("hub", "star"):  # one vertex of a high degree may do for a dense graph
            degree = spread(pick, max(length // 4, 1), max(length, 2))
            n = degree + 8
        case = Case(plan, n, degree, length, unlucky=like.unlucky)
        case.play(session, scope, like.options, pick(SEEDS))
