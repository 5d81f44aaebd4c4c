"""The fixed runs: which plans every swarm plays, at which sizes, and in what order.

Code changes its behavior at *boundaries*: the powers of two, the round numbers, and its own
constants. So the hard plans are played one below, at and one above each boundary. A plan's row may
name further sizes, such as those that reach a milestone. The cheapest runs come first.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dyncolor_fuzz.model.milestones import CONSTANTS, STATIC_DEGREE, STATIC_VERTICES
from dyncolor_fuzz.search.suites.plan import Case, Given, Plan
from dyncolor_fuzz.search.suites.table import PLANS

_POWERS = [2**k for k in range(2, 22)]
_TENS = [10**k for k in range(1, 7)]
_MOST_CONSTANTS = 24
_WIDEST_HUB, _MOST_VERTICES = 200_000, 2**21
_WIDEST_WATCHED_HUB = 300
_AFFORDABLE = 50_000
"""The runs at a target's own constants that have up to this many updates make a milestone."""

_WORDS = [32, 64, 128, 256, 2**15, 2**16]
"""Bytes and words end here, in code that names no constant."""
_START = 200
"""What a run costs besides its updates."""

# A run's place in the order is its cost times a weight, so the likelier boundaries come sooner.
_OWN, _PAST_OWN, _WORD, _ROUND, _LESS_ROUND = 0.5, 0.25, 2, 10, 40
_NAMED, _MILESTONE, _DECLARED = 1, 0.3, 0.01
_LEAST_FOR_OWN = 0.15
"""The least weight of a plan at a constant, or three large cliques would hold up all else."""
_ABOVE = {_OWN: 0.17, _WORD: 0.4, _ROUND: 3, _LESS_ROUND: 13}
"""Most limits show at every size above them, so that side comes sooner."""

Entry = tuple[Plan, int, float]
"""A plan, a size and a weight."""


def usable(constants: Sequence[int]) -> list[int]:
    """Every small size comes up in random runs, and no run can be as large as a huge constant."""
    return [c for c in dict.fromkeys(constants) if 8 < c <= _MOST_VERTICES][:_MOST_CONSTANTS]


def _at_boundaries(plan: Plan, constants: Sequence[int]) -> Iterator[Entry]:
    assert plan.boundaries
    least, most_common, most_own = plan.boundaries
    weights = {
        **{k * ten: _LESS_ROUND for ten in _TENS for k in (2, 5)},
        **dict.fromkeys(_TENS + _POWERS, _ROUND),
        **dict.fromkeys(_WORDS, _WORD),
    }
    weights = {k: weight for k, weight in weights.items() if k <= most_common}
    for boundary, weight in (weights | dict.fromkeys(constants, _OWN)).items():
        if least <= boundary <= most_own:
            yield from ((plan, boundary + step, weight) for step in (-1, 0))
            yield plan, boundary + 1, _ABOVE[weight]
        if weight == _OWN and least <= boundary <= most_own:  # a limit may have some slack
            yield plan, boundary + boundary // 4, _PAST_OWN


def _for_a_class(given: Given, constants: Sequence[int]) -> Iterator[Entry]:
    # Where an edge sees 2Δ−2 colors, a number of colors is reached at half that degree.
    halves = [(c + 1) // 2 for c in constants if given.profile.capabilities.edges]
    for plan in PLANS.values():
        yield from ((plan, size, _NAMED) for size in plan.fixed)
        if plan.boundaries:
            yield from _at_boundaries(plan, [*constants, *halves * (plan.name == "edge-palette")])
    if degree := given.scope.max_degree:
        yield PLANS["tall-hub"], min(degree, _WIDEST_HUB), _WORD
        if degree <= _WIDEST_WATCHED_HUB:
            yield PLANS["hub"], degree, _DECLARED
    if n := given.scope.max_vertices:
        yield PLANS["far-ids"], min(n, _MOST_VERTICES), _WORD


def _for_a_function(given: Given, constants: Sequence[int]) -> Iterator[Entry]:
    """Few static functions take linear time, so these stay small unless the scope asks for more."""
    near = [c + step for c in (*constants, 32, 64) for step in (-1, 0, 1)]
    degrees = (3, 4, 7, 16, *(k for k in near if k <= 66))
    lengths = (301, STATIC_VERTICES, *(k for k in near if k < STATIC_VERTICES))
    cliques = () if given.profile.capabilities.edges else (130, STATIC_DEGREE, *near)
    degree, n = given.scope.max_degree or 0, min(given.scope.max_vertices or 0, 2**18)
    sizes = {
        "complete": (*degrees, *(k for k in cliques if k <= STATIC_DEGREE)),
        **dict.fromkeys(("bipartite", "regular", "dense-random"), degrees),
        **dict.fromkeys(("cycle", "sparse-random"), lengths),
        "blind-tournament": (6, 10),
        "star": (STATIC_DEGREE, *_up_to(degree) * (degree > STATIC_DEGREE)),
        "large-random": _up_to(n) * (n > STATIC_VERTICES),
    }
    return ((PLANS[name], size, _NAMED) for name in sizes for size in sizes[name])


def _up_to(top: int) -> list[int]:
    return [top >> shift for shift in range(20, 0, -2) if top >> shift >= 256] + [top]


def fixed_runs(given: Given, constants: Sequence[int] = ()) -> list[Case]:
    """In their order. Those that the scope cuts down to the same size are played once."""
    entries = _for_a_function if given.profile.capabilities.static else _for_a_class
    ranked = [
        _ranked(plan.at(size, given).within(given.scope), weight)
        for plan, size, weight in entries(given, constants)
        if plan.suits(given.profile)
    ]
    cases: dict[object, Case] = {}
    for _, case in sorted(ranked, key=lambda pair: pair[0]):
        key = case.plan.name, case.n, case.max_degree, case.length
        milestones = {*cases.get(key, case).milestones, *case.milestones}
        cases[key] = replace(case, milestones=tuple(sorted(milestones)))
    return [*cases.values()]


def _ranked(case: Case, weight: float) -> tuple[float, Case]:
    """Its rank in the order, and the case with the milestones that wait for it."""
    sooner = case.plan.weight
    if weight in (_OWN, _ABOVE[_OWN]) and case.updates <= _AFFORDABLE:
        case, sooner = replace(case, milestones=(CONSTANTS,)), max(sooner, _LEAST_FOR_OWN)
    elif weight == _PAST_OWN:
        case, sooner = replace(case, milestones=()), 1
    elif weight != _NAMED:
        case = replace(case, milestones=())
    elif case.milestones:
        sooner = min(sooner, _MILESTONE / 2)
    return (_START + case.updates) * weight * sooner, case


def deal(cases: Sequence[Case], hands: int) -> list[int]:
    """The worker that plays each case, so that all have about as many updates at every stage.

    A worker cannot forecast a large case from another's runs. So the sizes that a row names all go
    to one worker, and each worker gets some of a plan's sizes at boundaries.
    """
    load, dealt = [0.0] * hands, []
    played: Counter[tuple[str, int]] = Counter()
    for case in cases:
        kind, workers = case.plan.forecast, range(hands)
        if kind and case.plan.boundaries:
            worker = min(workers, key=lambda i: (played[kind, i] > 0, load[i]))
        else:
            worker = min(workers, key=lambda i: (not (kind and played[kind, i]), load[i]))
        load[worker] += case.updates
        played[kind, worker] += 1
        dealt.append(worker)
    return dealt
