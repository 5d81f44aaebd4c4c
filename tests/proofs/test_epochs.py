"""Lemma 3.10 and §2.1 on the references: the catalog's chances, and the premises of the epochs."""

import random
from fractions import Fraction
from itertools import combinations

import pytest

from algorithms.driving import apply, churn
from dyncolor import Levels, LevelsLocal, RandomPalette
from dyncolor_spec.proofs.claims import warmup
from dyncolor_spec.proofs.claims.epochs import (
    CLIQUE,
    COLORS,
    case_2_chance,
    same_color_after_one_round,
)

SEEDS = 150


class TiesToTheLastTwo:
    """As in the paper, all vertices start with the same τ. A tie recolors v or w."""

    def _create(self, v):
        super()._create(v)
        self._tau[v] = 0

    def _recolored_last(self, u, v):
        return max(u, v, key=lambda end: (self._tau[end], end in ("v", "w")))


class LevelsWithTies(TiesToTheLastTwo, Levels):
    pass


class PaletteWithTies(TiesToTheLastTwo, RandomPalette):
    pass


def meet(algorithm, others):
    for v in "vw":
        for other in others(v):
            algorithm.insert(v, other)
            algorithm.delete(v, other)


def case_2_conflict(seed, rounds, cls=Levels, fresh=0):
    """Whether the last insertion is one. No update depends on a color."""
    algorithm = cls(max_degree=COLORS - 1, beta=2, seed=seed)

    def lift(v):
        for leaf in range(17):
            algorithm.insert(v, (v, leaf))
        for leaf in range(16):
            algorithm.delete(v, (v, leaf))

    for v in range(CLIQUE):
        lift(v)
    for edge in combinations(range(CLIQUE), 2):
        algorithm.insert(*edge)
    for v in "vw":
        lift(v)
    algorithm.probe_events()
    meet(algorithm, lambda v: [(v, "fresh", i) for i in range(fresh)])
    meet(algorithm, lambda v: [*range(CLIQUE)] * rounds)
    events = algorithm.probe_events()
    assert all(kind == "recolor" for kind, *_ in events)
    choices = {event[3] for event in events if event[1] in ("v", "w")}
    assert choices <= ({COLORS - 1, COLORS} if fresh else {COLORS - 1})
    return bool(choices) and algorithm.color("v") == algorithm.color("w")


@pytest.mark.slow
def test_the_reference_conflicts_as_often_as_the_claim_computes():
    chance = case_2_chance(10)
    seen = sum(case_2_conflict(seed, 10) for seed in range(SEEDS))
    assert (seen - SEEDS * chance) ** 2 < 9 * SEEDS * chance * (1 - chance)
    assert seen > 5 * SEEDS / (COLORS - 1)


@pytest.mark.slow
def test_it_also_fails_with_equal_starting_times_if_ties_recolor_v_and_w():
    """The witness at β = 21, on a smaller scale."""
    seen = sum(case_2_conflict(seed, 10, LevelsWithTies, fresh=5 * COLORS) for seed in range(60))
    assert seen > 4 * 60 / (COLORS - 1)


def test_the_closed_form_is_the_chance_after_one_round():
    neither_has_drawn = Fraction(COLORS - CLIQUE, COLORS**2)
    bounds = same_color_after_one_round(COLORS - 1)
    assert bounds.low < case_2_chance(1) + neither_has_drawn < bounds.high < bounds.low + 1e-15


@pytest.mark.parametrize("cls", [RandomPalette, PaletteWithTies])
def test_the_first_warm_up_conflicts_more_often_than_the_paper_says(cls):
    def conflict(seed):
        algorithm = cls(n=warmup.OTHERS, max_degree=warmup.DELTA, seed=seed)
        meet(algorithm, lambda v: [*range(warmup.OTHERS)] * warmup.ROUNDS)
        return algorithm.color("v") == algorithm.color("w")

    seen = sum(map(conflict, range(100)))
    assert seen > 100 * warmup.least_conflict_chance() > 2 * 100 / warmup.DELTA


def test_an_insertion_can_end_an_epoch_although_the_other_end_drew_later():
    """So the argument by epochs counts only the insertions that start a chain at v."""
    planned = [0, *range(18)]  # the colors of v, u and u's leaves; every later draw takes the first
    algorithm = Levels(
        max_degree=20, beta=2, probe_choose=lambda k: planned.pop(0) if planned else 0
    )
    algorithm.add_vertex("v")
    for leaf in range(17):
        algorithm.insert("u", leaf)
    assert algorithm.color("u") == algorithm.color("v") == 0
    algorithm.probe_events()
    algorithm.insert("u", "v")
    assert [event[:3] for event in algorithm.probe_events()] == [
        ("recolor", "u", 0),
        ("recolor", "v", 1),
    ]


@pytest.mark.parametrize("cls", [Levels, LevelsLocal])
def test_the_moves_do_not_depend_on_the_draws(cls):
    updates = list(churn(45, 44, 2500, seed=5))

    def moves(seed):
        options = {"max_degree": 44} if cls is Levels else {}
        algorithm = cls(n=45, beta=2, probe_choose=random.Random(seed).randrange, **options)
        algorithm.probe_events()
        for time, update in enumerate(updates):
            apply(algorithm, update)
            yield from ((time, event) for event in algorithm.probe_events() if event[0] == "move")

    assert list(moves(1)) == list(moves(2)) != []
