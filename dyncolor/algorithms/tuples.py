"""§4: deterministic vertex coloring, with each color a tuple of L coordinates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dyncolor.algorithms.base import Edges, Start, Vertex, VertexColoring, VertexList, drop
from dyncolor.algorithms.errors import ParameterError, require_integer
from dyncolor.algorithms.parameters import (
    Parameters,
    choose_parameters,
    fastest_parameters,
    holds,
    level_bounds,
    paper_parameters,
)


class Shape(NamedTuple):
    """What binds one vertex: its coordinates are below `lam`, and D*_i ≤ `bounds[i]`."""

    lam: int
    bounds: Sequence[int]


class Node:
    """One vertex's shape, its tuple, and its lists N*_0 … N*_L."""

    __slots__ = ("coordinates", "shape", "star")

    def __init__(self, shape: Shape, neighbors: VertexList) -> None:
        self.shape = shape
        self.coordinates = [0] * (len(shape.bounds) - 1)  # χ_j is coordinates[j-1]
        self.star: list[VertexList] = [neighbors, *[{} for _ in self.coordinates]]


class TupleColoring(VertexColoring):
    """All that §4 shares with its warm-up (§2.2) and its local form (§6.2)."""

    def __init__(self, start: Start, max_degree: int | None, shape: Shape) -> None:
        self._first_shape = shape
        self._node: dict[Vertex, Node] = {}
        self._suspects: VertexList = {}  # every vertex that breaks the invariant is here
        super().__init__(start, max_degree)

    def probe_state(self) -> dict[str, Any]:
        nodes = self._node.items()
        return {
            "tuples": {v: tuple(node.coordinates) for v, node in nodes},
            "sets": {v: list(map(list, node.star[1:])) for v, node in nodes},
        }

    def _create(self, v: Vertex) -> None:
        self._node[v] = Node(self._first_shape, self._adj[v])
        self._chi[v] = 0

    def _forget(self, v: Vertex) -> None:
        super()._forget(v)
        drop(self._node, v)

    def _inserted(self, u: Vertex, v: Vertex) -> None:
        self._link(u, v)
        if self._suspects:
            self._restore()

    def _link(self, u: Vertex, v: Vertex) -> None:
        ours, theirs = self._node[u].coordinates, self._node[v].coordinates
        j = 0
        while j < len(ours) and ours[j] == theirs[j]:
            j += 1
            self._join(u, v, j)
        self._work += j

    def _deleted(self, u: Vertex, v: Vertex, value: None) -> None:
        """Departure: the edge leaves N*_j for every j up to i. The paper prints N*_i."""
        ours, theirs = self._node[u].star, self._node[v].star
        j = 1
        while j < len(ours) and v in ours[j]:
            drop(ours[j], v)
            drop(theirs[j], u)
            j += 1
        self._work += j - 1

    def _join(self, u: Vertex, v: Vertex, j: int) -> None:
        """Put u and v in each other's N*_j."""
        ours, theirs = self._node[u], self._node[v]
        ours.star[j][v] = theirs.star[j][u] = None
        if len(ours.star[j]) > ours.shape.bounds[j]:
            self._suspects[u] = None
        if len(theirs.star[j]) > theirs.shape.bounds[j]:
            self._suspects[v] = None

    def _restore(self) -> None:
        """The figure of §4.2: its While loop."""
        while self._suspects:
            x, _ = self._suspects.popitem()
            if k := self._first_broken(self._node[x]):
                self._rewrite(x, k)
                if self._events is not None:
                    self._events.append(("repair", x, k, tuple(self._node[x].coordinates)))

    def _first_broken(self, x: Node) -> int:
        """Step 2: the least k with D*_k(x) over its bound, or 0 if there is none."""
        bounds = x.shape.bounds
        for k in range(1, len(bounds)):
            if len(x.star[k]) > bounds[k]:
                self._work += k
                return k
        self._work += len(bounds) - 1
        return 0

    def _rewrite(self, x: Vertex, k: int) -> None:
        """Steps 3–5: choose χ_k(x) … χ_L(x) anew."""
        nodes, node = self._node, self._node[x]
        for j in range(k, len(node.star)):
            self._leave(x, j)
            values = [nodes[u].coordinates[j - 1] for u in node.star[j - 1]]
            alpha = node.coordinates[j - 1] = self._least_used(values, node.shape.lam)
            if alpha in values:
                for u, value in zip(node.star[j - 1], values, strict=True):
                    if value == alpha:
                        self._join(x, u, j)
            self._work += 1 + 3 * len(values)
        self._paint(x, self._number(node))

    def _leave(self, x: Vertex, j: int) -> None:
        """Empty N*_j(x), and take x out of its members' lists."""
        members = self._node[x].star[j]
        for u in members:
            drop(self._node[u].star[j], x)
        self._work += len(members)
        members.clear()

    def _least_used(self, values: list[int], lam: int) -> int:
        """Step 4. One of the first len(values)+1 values is unused, so no more need a counter."""
        counts = [0] * min(lam, len(values) + 1)
        for value in values:
            if value < len(counts):
                counts[value] += 1
        self._work += len(values) + len(counts)
        return counts.index(min(counts))

    def _number(self, x: Node) -> int:
        """The color that stands for x's tuple: the tuple read in base λ."""
        color = 0
        for value in x.coordinates:
            color = color * x.shape.lam + value
        self._work += len(x.coordinates)
        return color


class Tuples(TupleColoring):
    """§4: λ^L = (1+o(1))Δ colors, deterministically, in O(λ²L²) amortized time.

    By default (λ, L) is `choose_parameters(Δ)`, which saves colors and not time: up to Δ = 64,000
    it has λ² > Δ, so an update can take time linear in Δ. Give `epsilon` for the fastest pair
    within (1+ε)Δ colors, `depth` for the least λ at that depth, `lam` and `depth` for a pair of
    your own, or `paper=True` for the paper's pair, which takes 161Δ colors at Δ = 1,000. The paper
    has no valid pair for Δ ≤ 3, so there the default stands in. `seed` is unused.

    >>> triangle = Tuples([(0, 1), (1, 2), (0, 2)], max_degree=1000)
    >>> triangle.parameters, triangle.palette, triangle.coloring()
    (Parameters(lam=34, depth=2), 1156, {0: 0, 1: 1, 2: 2})
    >>> Tuples(max_degree=1000, epsilon=1).parameters
    Parameters(lam=12, depth=3)
    """

    def __init__(
        self,
        edges: Edges = (),
        *,
        n: int = 0,
        max_degree: int | None = None,
        seed: int = 0,
        lam: int | None = None,
        depth: int | None = None,
        paper: bool = False,
        epsilon: float | None = None,
    ) -> None:
        start = Start(edges, n)
        delta = start.delta(max_degree)
        self.parameters = _settle_parameters(delta, lam, depth, paper, epsilon)
        self.palette = self.parameters.palette
        shape = Shape(self.parameters.lam, level_bounds(delta, *self.parameters))
        super().__init__(start, delta, shape)

    def probe_spec(self) -> dict[str, Any]:
        return {"name": "tuples", **self.parameters._asdict()}


def _settle_parameters(
    delta: int, lam: int | None, depth: int | None, paper: bool, epsilon: float | None
) -> Parameters:
    if epsilon is not None:
        if paper or lam is not None or depth is not None:
            raise ParameterError("epsilon chooses the pair: leave out lam, depth and paper")
        return fastest_parameters(delta, epsilon)
    if paper:
        if lam is not None or depth is not None:
            raise ParameterError("paper=True fixes both lam and depth: leave them out")
        pair = paper_parameters(delta)
        return pair if pair and holds(delta, *pair) else choose_parameters(delta)
    if lam is None:
        return choose_parameters(delta, depth)
    if depth is None:
        raise ParameterError("lam needs a depth to go with it")
    if not holds(delta, require_integer("lam", lam, 2), require_integer("depth", depth, 1)):
        raise ParameterError(
            f"lam={lam} and depth={depth} fail the test Δ(λ+1)^L < (λ(λ−1))^L at Δ = {delta}: "
            f"that depth needs lam={choose_parameters(delta, depth).lam} or more"
        )
    return Parameters(lam, depth)
