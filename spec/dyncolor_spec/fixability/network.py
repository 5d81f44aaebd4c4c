"""The graph as a problem sees it: its nodes are the vertices, or else the edges."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, TypeAlias

from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import INSERT, Edge, Graph, Update, edge

Node: TypeAlias = Any
"""A vertex 0..n-1, or for a problem on edges a pair of them, the smaller first."""


class Network:
    """A simple graph on the vertices 0..n-1. With `on_edges` it is seen as its line graph.

    >>> Network(3, 2, [(0, 1), (1, 2)], on_edges=True).neighbors((0, 1))
    ((1, 2),)
    """

    def __init__(
        self,
        n: int,
        max_degree: int,
        edges: Iterable[Edge] = (),
        *,
        on_edges: bool = False,
        labels: Sequence[Any] | Mapping[int, Any] = (),
        palette_size: int | None = None,
        partial: bool = False,
    ) -> None:
        """`labels` has that of each vertex."""
        if n < 0 or max_degree < 0:
            raise UsageError(f"n and max_degree cannot be negative, but are {n} and {max_degree}")
        self.n = n
        self.max_degree = max_degree
        self.on_edges = on_edges
        self.palette_size = palette_size
        """How many colors `--palette` allows, if it is given."""
        self.partial = partial
        """Whether `--uncolored` is given."""
        self._labels = labels
        self._graph = Graph(n, max_degree)
        self._neighbors: dict[Node, tuple[Node, ...]] = {}
        for u, v in edges:
            self.apply((INSERT, u, v))

    def nodes(self) -> list[Node]:
        return [*self.edges()] if self.on_edges else list(range(self.n))

    def edges(self) -> list[Edge]:
        """The edges of the graph itself, even when it is seen as its line graph."""
        return sorted(self._graph.edges())

    def neighbors(self, node: Node) -> tuple[Node, ...]:
        if node not in self._neighbors:
            around = self.edges_at(*node) - {node} if self.on_edges else self._graph.adj[node]
            self._neighbors[node] = tuple(sorted(around))
        return self._neighbors[node]

    def edges_at(self, *ends: int) -> set[Edge]:
        return {edge(u, v) for u in ends for v in self._graph.adj[u]}

    def label(self, v: int) -> Any:
        if not self._labels:
            raise LookupError("there are no labels: the problem lists none, or `prove` is running")
        return self._labels[v]

    def allows(self, update: Update) -> bool:
        return self._graph.objection(update) is None

    def apply(self, update: Update) -> None:
        """Insert or delete an edge."""
        op, u, v = update
        if objection := self._graph.objection(update):
            raise UsageError(
                f"cannot {'insert' if op == INSERT else 'delete'} {u}-{v}: {objection}"
            )
        self._graph.apply(update)
        self._neighbors.clear()


def all_networks(n: int, max_degree: int, on_edges: bool) -> Iterator[Network]:
    """Every labelled graph within the degree bound, those with fewer edges first."""
    pairs = list(combinations(range(n), 2))
    for size in range(min(len(pairs), n * max_degree // 2) + 1):
        for edges in combinations(pairs, size):
            ends = [end for pair in edges for end in pair]
            if all(ends.count(v) <= max_degree for v in range(n)):
                yield Network(n, max_degree, edges, on_edges=on_edges)
