"""The graph of a run as a problem's methods see it, and keeping it within what they allow."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from dyncolor_spec.fixability.network import Network, Node
from dyncolor_spec.graph import INSERT, Edge, Graph, Update, edge, label_in
from dyncolor_spec.problems.definition import Definition
from dyncolor_spec.restrictions import Restriction, tentatively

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


class Allowed(Restriction):
    """A label must be one of the problem's, and `allowed` must hold for every edge that is there.

    An edge is asked about again only when something changes that `allowed` looked at for it.
    """

    def __init__(self, graph: Graph, definition: Definition) -> None:
        self._graph, self._definition, self._view = graph, definition, View(graph, definition)
        self._watchers: defaultdict[int, set[Edge]] = defaultdict(set)
        """For each vertex, the edges whose answer rests on it, other than by an end's label."""

    def objection(self, update: Update) -> str | None:
        op, u, v = update
        word, words = label_in(op), self._definition.labels
        if word and word not in words:
            known = f"its labels are {', '.join(words):.200}" if words else "it has no labels"
            return f"{self._definition.title} has no label {word:.40}: {known}"
        if word == self._view.word(u):
            return "the vertex has that label already"
        if not self._definition.restricts_edges:
            return None
        with tentatively(self._graph, update) as dropped:
            self._view.forget(touched := [u, v, *dropped])
            edges = {edge(u, v)} if op == INSERT else self._view.edges_at(u) if word else set()
            for w in (*touched, EVERYWHERE) if self._watchers else ():
                edges |= self._watchers.get(w, set())
            barred = next((e for e in sorted(edges) if not self._may_stay(*e)), None)
        self._view.forget(touched)
        return barred and f"{self._definition.title}.allowed would not allow the edge {barred}"

    def _may_stay(self, u: int, v: int) -> bool:
        if v not in self._graph.adj[u]:
            return True
        view = self._view
        view.seen.clear()
        view.seen_labels.clear()
        answer = self._definition.allowed(u, v, view)
        for w in view.seen | (view.seen_labels - {u, v}):
            self._watchers[w].add((u, v))
        return answer
