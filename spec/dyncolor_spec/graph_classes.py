"""Keeping a changing graph a forest, or bipartite."""

from collections.abc import Iterator, Sequence
from itertools import count

from dyncolor_spec.graph import INSERT, Graph, Update

GRAPH_CLASSES = ("any", "forest", "bipartite")


class RestrictedGraph(Graph):
    """A graph that objects to any edge which would take it out of its class.

    An edge between two components is always fine. Within one, it closes a cycle, which is even if
    it joins the two sides. The sides are not fixed: a component changes them when another joins it.

    >>> graph = RestrictedGraph(4, 3, "bipartite")
    >>> for u, v in (0, 1), (2, 3), (1, 3):
    ...     _ = graph.apply(("+", u, v))
    >>> graph.objection(("+", 0, 2)), graph.objection(("+", 0, 3))
    (None, 'it closes an odd cycle, so the graph would not be bipartite')
    """

    __slots__ = ("_forest", "_marks", "_side", "_together")

    def __init__(self, n: int, max_degree: int, graphs: str) -> None:
        super().__init__(n, max_degree)
        self._forest = graphs == "forest"
        self._side = bytearray(n)
        self._together: dict[int, int] = {}
        """Vertices with one mark are known to be connected. It holds until an edge goes."""
        self._marks = count()

    def objection(self, update: Update) -> str | None:
        op, u, v = update
        if (objection := super().objection(update)) or op != INSERT or self.can_join(u, v):
            return objection
        if self._forest:
            return "it closes a cycle, so the graph would not be a forest"
        return "it closes an odd cycle, so the graph would not be bipartite"

    def apply(self, update: Update) -> Sequence[int]:
        op, u, v = update
        if op != INSERT:
            self.note_deletion()
        elif not self._forest:
            self.can_join(u, v)
        return super().apply(update)

    def note_deletion(self) -> None:
        self._together.clear()

    def can_join(self, u: int, v: int) -> bool:
        """Whether the class allows the edge. If so, its ends are put on opposite sides."""
        if self._side[u] != self._side[v]:
            return True
        smaller = self._smaller_component(u, v)
        if not self._forest:
            for w in smaller:
                self._side[w] ^= 1
        return bool(smaller)

    def _smaller_component(self, u: int, v: int) -> set[int]:
        """That of `u` or of `v`, or nothing if they are one.

        Two searches take turns, so the cost is that of the smaller, however large the other is.
        """
        together = self._together
        if together.get(u, -1) == together.get(v, -2):
            return set()
        here, there = {u}, {v}
        walk, other_walk = self._walk(u, here), self._walk(v, there)
        while (w := next(walk, None)) is not None:
            if w in there:
                fresh = next(self._marks)
                mark = min(together.get(u, fresh), together.get(v, fresh))
                together.update(dict.fromkeys(here | there, mark))
                return set()
            here, there, walk, other_walk = there, here, other_walk, walk
        return here

    def _walk(self, start: int, seen: set[int]) -> Iterator[int]:
        """Breadth first, one edge at a time."""
        queue = [start]
        for v in queue:
            for w in self.adj[v]:
                if w not in seen:
                    seen.add(w)
                    queue.append(w)
                yield w


def graph_in(graphs: str | None, n: int, max_degree: int) -> Graph:
    """An empty graph that keeps to the class `graphs`."""
    if graphs is None or graphs == "any":
        return Graph(n, max_degree)
    return RestrictedGraph(n, max_degree, graphs)
