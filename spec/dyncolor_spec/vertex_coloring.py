"""Adjacent vertices have different colors."""

from collections.abc import Iterable, Sequence
from typing import Any

from dyncolor_spec.coloring import ColoringCheck, ColorViolation, show
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, Graph, Update


class VertexColoring(ColoringCheck[int]):
    noun = "vertex {0}"
    default_palette = "delta+1"

    def __init__(self, graph: Graph, reached: dict[str, int], peaks: dict[str, int]) -> None:
        super().__init__(graph, reached, peaks)
        self.colors = self.values = [None] * graph.n

    def keys(self) -> Sequence[int]:
        return self.graph.vertices()

    def has(self, key: int) -> bool:
        return 0 <= key < self.graph.n and key not in self.graph.absent

    def begin(self, reading: Sequence[Any]) -> None:
        """There is no edge yet, so it is enough to check one vertex of each color."""
        try:
            first = dict(zip(reversed(reading), range(len(reading) - 1, -1, -1), strict=True))
        except TypeError:  # a color that cannot be hashed, which `judge` will name
            super().begin(reading)
            return
        self.values[:] = reading
        self.judge({}, sorted(first.values()))

    def differences(self, reading: Sequence[Any]) -> dict[int, Any]:
        known, changes = self.values, {}
        for v, color in enumerate(reading):  # on a small graph, twice as fast as itertools
            if color != known[v]:
                changes[v] = color
        return changes

    def advance(self, update: Update) -> Sequence[int]:
        op, u, v = update
        graph, colors = self.graph, self.values
        suspects: Sequence[int] = ()
        self.dropped = ()
        # `Graph.apply` is inlined for edges, since the call would cost 5% of a search.
        if op == INSERT:
            here, there = graph.adj[u], graph.adj[v]
            here.add(v)
            there.add(u)
            graph.m += 1
            if colors[u] == colors[v]:
                self.reached["conflict"] += 1
                suspects = (u,)
            around = here if len(here) > len(there) else there
            degree = len(around)
            if degree > self.top_degree:
                self.top_degree = degree
            if degree == graph.max_degree:
                self.reached["max-degree"] += 1
                seen = []
                for w in around:
                    seen.append(colors[w])
                self._note_colors_seen(len(self.distinct(seen)), degree)
        elif op == DELETE:
            graph.adj[u].remove(v)
            graph.adj[v].remove(u)
            graph.m -= 1
            self.reached["deletion"] += 1
        else:
            self.dropped = graph.apply(update)
            self._note_vertex_operation(op)
            if op in (ADD_VERTEX, REMOVE_VERTEX):
                colors[u] = None
            suspects = (u,) if op == ADD_VERTEX else ()
        return [*suspects, *self._squeezed(update)] if self.palette.moving else suspects

    def _keys_at(self, v: int) -> Iterable[int]:
        return (v,) if self.has(v) else ()

    def _degree(self, key: int) -> int:
        return len(self.graph.adj[key])

    def _store(self, key: int, color: Any) -> None:
        self.values[key] = color

    def _rival(self, key: int, color: Any) -> int | None:
        colors, around = self.values, self.graph.adj[key]
        for w in around:
            if colors[w] == color:
                return min(x for x in around if colors[x] == color)
        return None

    def _clash(self, key: int, rival: int, color: Any) -> Violation:
        message = f"vertices {{0}} and {{1}} are adjacent, and both have color {show(color)}"
        return ColorViolation("proper", message, sorted((key, rival)))
