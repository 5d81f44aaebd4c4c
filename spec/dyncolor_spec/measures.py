"""The values of an expression's names, kept up as the graph changes."""

from collections import Counter
from collections.abc import Collection, Sequence

from dyncolor_spec.degeneracy import Degeneracy
from dyncolor_spec.expression import Sizes
from dyncolor_spec.graph import DELETE, INSERT, REMOVE_VERTEX, Graph, Update

_MOVING = {"delta_now", "m", "degeneracy", "degeneracy_now"}


def former_degrees(graph: Graph, update: Update, dropped: Sequence[int]) -> dict[int, int]:
    """Of the vertices whose degree the update, which has just been applied, has changed."""
    op, u, v = update
    adj = graph.adj
    if op == REMOVE_VERTEX:
        return {u: len(dropped)} | {w: len(adj[w]) + 1 for w in dropped}
    step = {INSERT: -1, DELETE: 1}.get(op)
    return {u: len(adj[u]) + step, v: len(adj[v]) + step} if step else {}


class Measures:
    """Only the measures in `names` are updated. The others keep their values on an empty graph."""

    def __init__(self, graph: Graph, names: Collection[str], *, static: bool = False) -> None:
        """If `static`, `delta` and `degeneracy` describe the current graph, not the whole run."""
        names = {*names, *(f"{name}_now" for name in names if static)} & _MOVING
        self.moving = bool(names)
        self.sizes = Sizes(1 if static else graph.max_degree, n=graph.n)
        self._graph, self._names, self._static = graph, names, static
        self._degrees = Counter({0: graph.n})
        """How many vertices have each degree."""
        self._degeneracy = None
        if names & {"degeneracy", "degeneracy_now"}:
            self._degeneracy = Degeneracy(graph, may_fall="degeneracy_now" in names)

    def follow(self, update: Update, dropped: Sequence[int]) -> None:
        """The graph has just had `update`. `dropped` are a removed vertex's former neighbors."""
        delta, top, _, n, m, highest, now = self.sizes
        if "delta_now" in self._names:
            degrees = self._degrees
            for v, old in former_degrees(self._graph, update, dropped).items():
                new = len(self._graph.adj[v])
                degrees[old] -= 1
                degrees[new] += 1
                top = max(top, new)
            while not degrees[top]:
                top -= 1
        if "m" in self._names:
            m = self._graph.m
        if self._degeneracy:
            self._degeneracy.follow(update, dropped)
            highest, now = self._degeneracy.highest, self._degeneracy.now
        if self._static:
            delta, highest = max(top, 1), now
        if (delta, top, 0, n, m, highest, now) != self.sizes:
            self.sizes = Sizes(delta, top, 0, n, m, highest, now)
