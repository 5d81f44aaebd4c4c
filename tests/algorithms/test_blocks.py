"""The row of blocks: the facts that the argument takes from it, and what it costs to run."""

from itertools import pairwise, product

import pytest

from dyncolor import TuplesBlocks
from dyncolor.algorithms.tuples import Node
from dyncolor.algorithms.tuples_blocks import Row
from dyncolor_spec.inner.blocks import floor_of, row


@pytest.mark.slow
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


class Placed(TuplesBlocks):
    """The vertex (b, i) starts in block b. A longer sequence of updates could drive it there."""

    def _create(self, v):
        super()._create(v)
        self._node[v] = node = Node(self._row[v[0]].shape, self._adj[v])
        node.coordinates[0] = v[0]
        self._chi[v] = self._number(node)


def siege(degree):
    """The work for each update, while a hub is crowded to and fro between its first two blocks."""
    algorithm, blocks = Placed(), row(32, 20)
    low = floor_of(blocks, degree)
    hub, sides = (
        (low, "hub"),
        {b: [(b, i) for i in range(blocks[b].delta + 1)] for b in (low, low + 1)},
    )
    for b, members in sides.items():
        for v, leaf in product(members, range(blocks[b].least_degree)):
            algorithm.insert(v, (0, leaf))
    inside = [v for b, members in sides.items() for v in members[: blocks[b].theta]]
    for v in [*((0, leaf) for leaf in range(degree - len(inside))), *inside]:
        algorithm.insert(hub, v)
    before, updates = algorithm.probe_work(), 0
    for b in (low, low + 1) * 10:
        assert algorithm.color(hub) in blocks[b].colors
        for update, v in product((algorithm.insert, algorithm.delete), sides[b][blocks[b].theta :]):
            update(hub, v)
            updates += 1
    return round((algorithm.probe_work() - before) / updates)


def test_the_work_under_siege_that_the_docs_give():
    assert [siege(degree) for degree in (512, 2048, 8192)] == [278, 432, 936]
