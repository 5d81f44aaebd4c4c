"""§6.2 in polylogarithmic time: a row of instances of §4, each with a fixed Δ.

Departure: the paper's sketch gives each vertex its own λ and L, and its bound on the drop of Φ is
negative. Here the parameters belong to blocks of colors (see `Row`), and never change.

A vertex's tuple is its block, and then its coordinates there. So N*_1 is its neighbors in the
block, a repair from index 2 or later is that of §4, and a repair from index 1 is a move.

Invariant. A vertex has at most Δ_b neighbors in its block b, and at least the block's least degree.

A move. The vertex takes the first block, from the floor of its degree on, in which it has at most θ
neighbors. Each block that it passes holds θ + 1 or more, so S_b − S_floor ≤ deg.

Potential. Ψ = (edges inside blocks) − Σ_v θ(block of v). An insertion adds at most 1. A vertex that
is crowded out of block b lowers Ψ by at least Δ_b + 1 − θ_b > Δ_b/q, wherever it goes. It entered
with a degree of O(q²Δ_b), and any edges beyond those pay for themselves. A vertex whose degree fell
raises Ψ by at most θ_b, after more than θ_b deletions.

docs/paper/errata.md has the whole argument.
"""

import sys
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from dyncolor.algorithms.base import Edges, Start, Vertex
from dyncolor.algorithms.errors import require_integer
from dyncolor.algorithms.parameters import largest_delta, level_bounds, narrow_parameters
from dyncolor.algorithms.tuples import Node, Shape, TupleColoring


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
    """The blocks, each made when it is first asked for. They do not depend on the graph.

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


class TuplesBlocks(TupleColoring):
    """§6.2: (1+o(1))·deg(v) colors for each vertex, in O(log⁵ Δ) amortized time, with no Δ given.

    A block's λ is at most `width`, or twice the bits of its Δ if that is more. A lower `width`
    makes the small blocks faster, and takes more colors. `seed` is unused.

    >>> clique = TuplesBlocks((u, v) for v in range(100) for u in range(v))
    >>> max(clique.coloring().values()) < 200
    True
    >>> for v in range(99):
    ...     clique.remove_vertex(v)
    >>> clique.color(99) < 4
    True
    """

    def __init__(self, edges: Edges = (), *, n: int = 0, seed: int = 0, width: int = 32) -> None:
        self.width = require_integer("width", width, 2)
        self._row = Row(width)
        super().__init__(Start(edges, n), None, self._row[0].shape)

    def probe_spec(self) -> dict[str, Any]:
        return {"name": "tuples-blocks", "width": self.width}

    def _recover(self, ends: Sequence[Vertex]) -> None:
        for v in ends:
            self._work += 1
            if self._has_fallen(self._node[v]):
                self._suspects[v] = None
        self._restore()

    def _has_fallen(self, x: Node) -> bool:
        return len(x.star[0]) < self._row[x.coordinates[0]].least_degree

    def _first_broken(self, x: Node) -> int:
        return 1 if self._has_fallen(x) else super()._first_broken(x)

    def _rewrite(self, x: Vertex, k: int) -> None:
        if k == 1:
            self._move(x)
        super()._rewrite(x, max(k, 2))

    def _move(self, x: Vertex) -> None:
        """Give x another block. Its coordinates there are still to be chosen."""
        neighbors = self._adj[x]
        for j in range(1, len(self._node[x].star)):
            self._leave(x, j)
        blocks = [self._node[u].coordinates[0] for u in neighbors]
        block = self._first_with_room(Counter(blocks), self._row.floor(len(neighbors)))
        self._node[x] = Node(self._row[block].shape, neighbors)
        self._node[x].coordinates[0] = block
        for u, theirs in zip(neighbors, blocks, strict=True):
            if theirs == block:
                self._join(x, u, 1)
        self._work += 1 + 2 * len(neighbors)

    def _first_with_room(self, held: Counter[int], block: int) -> int:
        while held[block] > self._row[block].admits:
            block += 1
            self._work += 1
        return block

    def _number(self, x: Node) -> int:
        """The block's first color, plus the other coordinates read in base λ."""
        block = x.coordinates[0]
        colors = self._row[block].colors
        return colors.start + super()._number(x) - block * (colors.stop - colors.start)
