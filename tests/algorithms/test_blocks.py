"""The row of blocks: the facts that the argument takes from it, and what it costs to run."""

from itertools import pairwise

import pytest

from dyncolor import TuplesBlocks
from dyncolor.algorithms.blocks import Row
from dyncolor_spec.inner.blocks import floor_of, row


@pytest.mark.parametrize(("width", "bits"), [(2, 40), (3, 16), (9, 16), (32, 64), (1000, 20)])
def test_the_reference_s_row_is_the_spec_s_and_has_what_the_argument_needs(width, bits):
    ours, theirs = Row(width), row(width, bits)
    for number, (block, following) in enumerate(pairwise(theirs)):
        assert ours[number][:5] == block[:5]
        assert ours[number].shape.lam == block.limits.lam
        assert tuple(ours[number].shape.bounds[1:]) == block.limits.bounds
        assert block.limits.bounds[-1] == 0 and block.delta >= 2 + block.before // block.q
        assert block.q <= following.q <= block.q + 1
        assert following.least_degree > 0
        assert following.before < 200 or 4 * following.least_degree > following.before
    for degree in (*range(300), 2**bits - 1):
        assert ours.floor(degree) == floor_of(theirs, degree)


@pytest.mark.parametrize(
    ("degree", "colors"),
    [(16, 2.56), (256, 2.21), (8192, 1.68), (10**6, 1.85), (2**64, 1.32)],
)
def test_the_most_colors_that_the_docs_give(degree, colors):
    most = max(block.colors.stop for block in row(32, 64) if block.least_degree <= degree)
    assert round(most / degree, 2) == colors


def test_a_hub_among_leaves_ends_in_a_block_that_they_cannot_reach():
    star = TuplesBlocks((0, leaf) for leaf in range(1, 5001))
    assert star.color(0) > max(star.color(leaf) for leaf in range(1, 5001))
    for leaf in range(2, 5001):
        star.delete(0, leaf)
    assert max(star.coloring().values()) < 8 and star.probe_work() < 10 * 10_000
