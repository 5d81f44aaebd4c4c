"""The row of blocks into which `TuplesBlocks` cuts the colors. It does not depend on the graph."""

import sys
from bisect import bisect_right
from typing import NamedTuple

from dyncolor.algorithms.parameters import largest_delta, level_bounds, narrow_parameters
from dyncolor.algorithms.tuples import Shape


class Block(NamedTuple):
    """One instance of §4, with colors of its own."""

    before: int
    """S: the sum of θ + 1 over the earlier blocks."""
    q: int
    """About lg S. The block is a q-th of S in size, and θ is a q-th below its Δ."""
    admits: int
    """θ: the most neighbors in the block with which a vertex may enter it."""
    least_degree: int
    """A vertex of lower degree must leave. One that has just entered has θ edges to spare."""
    colors: range
    shape: Shape
    """The block counts as a first coordinate, so its Δ is the bound on D*_1."""


class Row:
    """The blocks, each made when it is first asked for.

    >>> row = Row(width=32)
    >>> [(row[b].admits, row[b].colors) for b in range(3)]
    [(2, range(0, 4)), (2, range(4, 8)), (3, range(8, 13))]
    >>> row.floor(11), row.floor(12)
    (0, 1)
    """

    def __init__(self, width: int) -> None:
        self._width = width
        self._blocks: list[Block] = []
        self._append(0, 0)

    def __getitem__(self, number: int) -> Block:
        while len(self._blocks) <= number:
            last = self._blocks[-1]
            self._append(last.before + last.admits + 1, last.colors.stop)
        return self._blocks[number]

    def floor(self, degree: int) -> int:
        """The last block with q·S ≤ degree. The earlier ones are too small to pay for a move."""
        last = self._blocks[-1]
        while _threshold(last) <= degree:
            last = self[len(self._blocks)]
        return bisect_right(self._blocks, degree, key=_threshold) - 1

    def _append(self, before: int, first_color: int) -> None:
        q = max(4, before.bit_length())
        pair = narrow_parameters(2 + before // q, self._width)
        delta = largest_delta(*pair)
        admits = delta - delta // q
        # Whoever enters has found the blocks from its floor up to this one full. The block being
        # made has q·S > S, so the floor of S is among those that are there.
        floors = bisect_right(self._blocks, before, key=_threshold)
        entering = before - self._blocks[floors - 1].before if floors else 0
        colors = range(first_color, first_color + pair.palette)
        shape = Shape(pair.lam, [sys.maxsize, *level_bounds(delta, *pair)])
        self._blocks.append(Block(before, q, admits, entering - admits, colors, shape))


def _threshold(block: Block) -> int:
    return block.q * block.before
