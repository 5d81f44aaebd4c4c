"""Keeping every graph along a run within the contract: a forest, say, or of low degeneracy."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count

from dyncolor_spec.degeneracy import PeelingOrder
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, Graph, Update

GRAPH_CLASSES = ("any", "forest", "bipartite")


class Restriction:
    """One rule that a `RestrictedGraph` keeps to. It sees only updates that are otherwise legal."""

    def objection(self, update: Update) -> str | None:
        """Why the update would break the rule, or None. It is asked before each is applied."""
        raise NotImplementedError


class RestrictedGraph(Graph):
    """A graph that objects to any update which one of its `restrictions` rules out."""

    __slots__ = ("_approved", "restrictions")

    def __init__(self, n: int, max_degree: int) -> None:
        super().__init__(n, max_degree)
        self.restrictions: list[Restriction] = []
        self._approved: Update | None = None

    def objection(self, update: Update) -> str | None:
        self._approved = None
        if objection := super().objection(update):
            return objection
        for restriction in self.restrictions:
            if objection := restriction.objection(update):
                return objection
        self._approved = update
        return None

    def apply(self, update: Update) -> Sequence[int]:
        if update != self._approved:
            for restriction in self.restrictions:
                restriction.objection(update)  # it may have to rearrange its records
        self._approved = None
        return super().apply(update)


@contextmanager
def tentatively(graph: Graph, update: Update) -> Iterator[Sequence[int]]:
    """Apply an update, unknown to any restriction, and undo it. Yields what `apply` returns."""
    op, u, v = update
    label = graph.labels.get(u)
    dropped = Graph.apply(graph, update)
    try:
        yield dropped
    finally:
        if op in _INVERSE:
            for undoing in ((_INVERSE[op], u, v), *((INSERT, u, w) for w in dropped)):
                Graph.apply(graph, undoing)
        if label is None:
            graph.labels.pop(u, None)
        else:
            graph.labels[u] = label


_INVERSE = {INSERT: DELETE, DELETE: INSERT, ADD_VERTEX: REMOVE_VERTEX, REMOVE_VERTEX: ADD_VERTEX}


class LowDegeneracy(Restriction):
    def __init__(self, graph: Graph, most: int) -> None:
        self._graph, self._most, self._order = graph, most, PeelingOrder(graph)

    def objection(self, update: Update) -> str | None:
        op, u, v = update
        if op != INSERT:
            return None
        with tentatively(self._graph, update):
            fits = self._order.absorb(u, v, self._most)
        return None if fits else f"the degeneracy would pass {self._most}"


class NoCycles(Restriction):
    """No cycle at all, which makes a forest, or no odd one, which makes a bipartite graph.

    An edge between two components is always fine. Within one, it closes a cycle, which is even if
    it joins the two sides. The sides are not fixed: a component changes them when another joins it.

    >>> graph = RestrictedGraph(4, 3)
    >>> graph.restrictions.append(NoCycles(graph, even_too=False))
    >>> for u, v in (0, 1), (2, 3), (1, 3):
    ...     _ = graph.apply(("+", u, v))
    >>> graph.objection(("+", 0, 2)), graph.objection(("+", 0, 3))
    (None, 'it closes an odd cycle, so the graph would not be bipartite')
    """

    def __init__(self, graph: Graph, *, even_too: bool) -> None:
        self._adj, self._forest = graph.adj, even_too
        self._side = bytearray(graph.n)
        self._together: dict[int, int] = {}
        """Vertices with one mark are known to be connected. It holds until an edge goes."""
        self._marks = count()

    def objection(self, update: Update) -> str | None:
        op, u, v = update
        if op != INSERT:
            self._together.clear()
        elif not self._can_join(u, v):
            if self._forest:
                return "it closes a cycle, so the graph would not be a forest"
            return "it closes an odd cycle, so the graph would not be bipartite"
        return None

    def _can_join(self, u: int, v: int) -> bool:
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
            for w in self._adj[v]:
                if w not in seen:
                    seen.add(w)
                    queue.append(w)
                yield w
