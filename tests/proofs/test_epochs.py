"""Lemma 3.10 on the reference: the chance that the catalog computes, and the epochs' premise."""

import random
from itertools import combinations

import pytest

from algorithms.driving import apply, churn
from dyncolor import Levels, LevelsLocal
from dyncolor_spec.proofs.claims.epochs import CLIQUE, COLORS, case_2_chance

SEEDS = 300


def case_2_conflict(seed, rounds, *, added_late=True):
    """Whether the last insertion is one. No update depends on a color."""
    algorithm = Levels(max_degree=COLORS - 1, beta=2, seed=seed)

    def lift(v):
        for leaf in range(17):
            algorithm.insert(v, (v, leaf))
        for leaf in range(16):
            algorithm.delete(v, (v, leaf))

    for v in range(CLIQUE) if added_late else (*range(CLIQUE), "v", "w"):
        lift(v)
    for edge in combinations(range(CLIQUE), 2):
        algorithm.insert(*edge)
    for v in "vw" if added_late else ():
        lift(v)
    algorithm.probe_events()
    for v, member in [(v, member) for v in "vw" for member in range(CLIQUE)] * rounds:
        algorithm.insert(v, member)
        algorithm.delete(v, member)
    events = algorithm.probe_events()
    assert all(kind == "recolor" for kind, *_ in events)
    choices = {event[3] for event in events if event[1] in ("v", "w")}
    assert choices <= {COLORS - 1}
    return bool(choices) and algorithm.color("v") == algorithm.color("w")


def test_the_reference_conflicts_as_often_as_the_claim_computes():
    chance = case_2_chance(10)
    seen = sum(case_2_conflict(seed, 10) for seed in range(SEEDS))
    assert (seen - SEEDS * chance) ** 2 < 9 * SEEDS * chance * (1 - chance)
    assert seen > 5 * SEEDS / (COLORS - 1)


def test_it_also_fails_if_all_vertices_come_before_the_clique_s_edges():
    assert sum(case_2_conflict(seed, 10, added_late=False) for seed in range(100)) > 3 * 100 / 17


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
