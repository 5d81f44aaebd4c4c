"""The parameters of §4 and §6.2, against their definitions."""

import math
from fractions import Fraction
from itertools import product

import pytest

from dyncolor import Tuples, TuplesLocal
from dyncolor.algorithms.parameters import choose_parameters, holds, level_bounds, paper_parameters
from dyncolor.algorithms.tuples import Node, Shape
from dyncolor.algorithms.tuples_local import _anchored


def test_the_bounds_and_the_test_follow_the_invariant():
    for delta, lam, depth in product((1, 3, 16, 1000), range(2, 40), range(1, 5)):
        exact = [delta * Fraction(lam + 1, lam - 1) ** i / lam**i for i in range(depth + 1)]
        assert level_bounds(delta, lam, depth) == [math.floor(bound) for bound in exact]
        assert holds(delta, lam, depth) == (exact[-1] < 1)


def test_the_papers_pair():
    assert paper_parameters(1) is paper_parameters(2) is None
    assert not holds(3, *paper_parameters(3))
    for delta in (*range(4, 300), 1000, 65_536, 10**6):
        lg_lg = math.log2(math.log2(delta))
        bits = math.log2(math.exp(16 / lg_lg) * delta)
        depth = math.floor(bits / lg_lg)
        assert paper_parameters(delta) == (math.ceil(2 ** (bits / depth)), depth)
        assert holds(delta, *paper_parameters(delta))
    assert Tuples(max_degree=1000, paper=True).palette // 1000 == 161


def test_the_default_is_the_smallest_palette_under_the_rule():
    for delta in (*range(1, 70), 283, 1000, 3282):
        pairs = product(range(2, max(8, delta.bit_length() ** 2) + 1), range(1, 13))
        least = min(lam**depth for lam, depth in pairs if holds(delta, lam, depth))
        chosen = choose_parameters(delta)
        assert holds(delta, *chosen) and chosen.palette == least


def test_the_default_takes_at_most_twice_delta_from_a_thousand_up():
    sparse = (7**k // 5**k for k in range(26, 260))
    for delta in (*range(1000, 3000), *sparse):
        assert choose_parameters(delta).palette <= 2 * delta


@pytest.mark.parametrize("depth", [1, 2, 3, 4])
def test_tuples_over_p_values_take_the_first_colors(depth):
    algorithm = TuplesLocal(depth=depth)
    node = Node(Shape(5, [0] * (depth + 1)), {})
    for p in range(1, 6):
        numbers = []
        for coordinates in product(range(p), repeat=depth):
            node.coordinates = list(coordinates)
            numbers.append(algorithm._number(node))
        assert sorted(numbers) == list(range(p**depth))


@pytest.mark.parametrize("depth", [1, 2, 3, 4, 6])
def test_every_cap_keeps_the_promised_palette(depth):
    for anchor in range(1500):
        degrees, shape = _anchored(anchor, depth)
        assert anchor in degrees and shape.bounds[0] == degrees[-1] and shape.bounds[-1] == 0
        assert shape.lam <= 4 or (shape.lam - 4) ** depth <= degrees[0]


@pytest.mark.parametrize("epsilon", [0.01, 0.1, 0.5, 1, 3, 1000])
def test_epsilon_gives_the_fastest_pair_within_its_colors(epsilon):
    for delta in (*range(1, 40), 255, 1000):
        most = max(delta + 2, (1 + Fraction(str(epsilon))) * delta)
        pairs = product(range(2, delta + 3), range(1, 16))
        valid = [pair for pair in pairs if pair[0] ** pair[1] <= most and holds(delta, *pair)]
        algorithm = Tuples(max_degree=delta, epsilon=epsilon)
        assert algorithm.parameters in valid
        assert math.prod(algorithm.parameters) == min(map(math.prod, valid))


def test_the_default_is_no_better_than_linear_up_to_64_000():
    assert all(
        choose_parameters(delta).lam ** 2 > delta for delta in (*range(1, 64_000, 97), 64_000)
    )
