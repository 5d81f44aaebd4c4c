"""The graph of a run, as a problem's methods see it."""

from collections.abc import Iterable
from typing import Any

from dyncolor_spec.fixability.network import Network, Node
from dyncolor_spec.graph import Edge, Graph, edge
from dyncolor_spec.problems.definition import Definition

EVERYWHERE = -1
"""Stands for all vertices, in what a method has looked at."""


class View(Network):
    """It follows a live graph, and keeps an account of what is looked at."""

    def __init__(self, graph: Graph, definition: Definition) -> None:
        super().__init__(0, graph.max_degree, on_edges=definition.on_edges)
        self.n, self._graph = graph.n, graph
        self._by_word = definition.labels
        self._first_word = next(iter(definition.labels), None)
        self._sorted: dict[int, tuple[Any, ...]] = {}
        """Each vertex's neighbors or, in a problem on edges, its edges."""
        self.looks = 0
        """How many nodes have been listed in all, which measures the methods' cost."""
        self.seen: set[int] = set()
        """The vertices whose neighbors were listed, since this was last cleared."""
        self.seen_labels: set[int] = set()

    def forget(self, vertices: Iterable[int]) -> None:
        """The edges of these have changed."""
        for v in vertices:
            self._sorted.pop(v, None)

    def nodes(self) -> list[Node]:
        if self.on_edges:
            return [*self.edges()]
        self.seen.add(EVERYWHERE)
        self.looks += self.n
        return [*self._graph.vertices()]

    def edges(self) -> list[Edge]:
        self.seen.add(EVERYWHERE)
        self.looks += self.n + self._graph.m
        return super().edges()

    def edges_at(self, *ends: int) -> set[Edge]:
        self.seen.update(ends)
        edges = super().edges_at(*ends)
        self.looks += len(edges)
        return edges

    def neighbors(self, node: Node) -> tuple[Node, ...]:
        if isinstance(node, tuple):
            key = edge(*node)
            around = tuple(sorted(e for end in key for e in self._at(end) if e != key))
        elif self.on_edges:
            around = tuple(u + v - node for u, v in self._at(node))
        else:
            around = self._at(node)
        self.looks += len(around)
        return around

    def _at(self, v: int) -> tuple[Any, ...]:
        self.seen.add(v)
        if v not in self._sorted:
            around = sorted(self._graph.adj[v])
            self._sorted[v] = tuple([edge(v, w) for w in around] if self.on_edges else around)
        return self._sorted[v]

    def label(self, v: int) -> Any:
        if self._first_word is None:
            return super().label(v)
        self.seen_labels.add(v)
        return self._by_word[self.word(v)]

    def word(self, v: int) -> str:
        """The word for the label of `v`, or nothing if the problem has no labels."""
        return self._graph.labels.get(v, self._first_word or "")
