"""Edges that share an end have different colors."""

import operator
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import compress, count
from typing import Any

from dyncolor_spec.coloring import ColoringCheck, ColorViolation, show
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import DELETE, INSERT, Edge, Graph, Update, edge


class EdgeColoring(ColoringCheck[Edge]):
    noun = "edge ({0}, {1})"
    default_palette = "2*delta-1"

    def __init__(self, graph: Graph, reached: dict[str, int], peaks: dict[str, int]) -> None:
        super().__init__(graph, reached, peaks)
        self.colors = {}
        self.values = []
        self.lows: list[int] = []
        self.highs: list[int] = []
        """The edges' ends, in the order of `values`."""
        self._position: dict[Edge, int] = {}
        self._holder: defaultdict[int, dict[Any, Edge]] = defaultdict(dict)

    def keys(self) -> Sequence[Edge]:
        return list(self.colors)

    def has(self, key: Edge) -> bool:
        return key in self.colors

    def advance(self, update: Update) -> Sequence[Edge]:
        op, u, v = update
        self.dropped = self.graph.apply(update)
        suspects: Sequence[Edge] = ()
        if op == INSERT:
            suspects = (self._add(u, v),)
        elif op == DELETE:
            self.reached["deletion"] += 1
            self._remove(edge(u, v))
        else:
            self._note_vertex_operation(op)
            for w in self.dropped:
                self._remove(edge(u, w))
        return [*suspects, *self._squeezed(update)] if self.palette.moving else suspects

    def _add(self, u: int, v: int) -> Edge:
        key = edge(u, v)
        self._position[key] = len(self.values)
        self.colors[key] = None
        self.values.append(None)
        self.lows.append(key[0])
        self.highs.append(key[1])
        graph, here, there = self.graph, self._holder[u].keys(), self._holder[v].keys()
        if not (here <= there or there <= here):  # neither end's own colors say what is free
            self.reached["conflict"] += 1
        degree = max(len(graph.adj[u]), len(graph.adj[v]))
        self.top_degree = max(self.top_degree, degree)
        if degree == graph.max_degree:
            self.reached["max-degree"] += 1
            seen = len(here | there)
            self._note_colors_seen(seen, 2 * degree - 2)
            if self.palette.can_run_out(degree) and seen >= self.palette.size_when_full(degree):
                self.reached["no-common-color"] += 1
        return key

    def _remove(self, key: Edge) -> None:
        self._store(key, None)
        del self.colors[key]
        position = self._position.pop(key)
        low, high, color = self.lows.pop(), self.highs.pop(), self.values.pop()
        if position < len(self.values):
            self.lows[position], self.highs[position], self.values[position] = low, high, color
            self._position[low, high] = position

    def differences(self, reading: Sequence[Any]) -> dict[Edge, Any]:
        changed = compress(count(), map(operator.ne, reading, self.values))
        return {(self.lows[i], self.highs[i]): reading[i] for i in changed}

    def _keys_at(self, v: int) -> Iterable[Edge]:
        return [edge(v, w) for w in sorted(self.graph.adj[v])]

    def _degree(self, key: Edge) -> int:
        return max(len(self.graph.adj[key[0]]), len(self.graph.adj[key[1]]))

    def _store(self, key: Edge, color: Any) -> None:
        old = self.colors[key]
        if old is not None:
            for end in key:
                if self._holder[end].get(old) == key:
                    del self._holder[end][old]
        self.colors[key] = self.values[self._position[key]] = color

    def _rival(self, key: Edge, color: Any) -> Edge | None:
        for end in key:
            holder = self._holder[end].setdefault(color, key)
            if holder != key:
                return holder
        return None

    def _clash(self, key: Edge, rival: Edge, color: Any) -> Violation:
        message = "edges ({0}, {1}) and ({2}, {3}) share an end, and both have color "
        return ColorViolation("proper", message + show(color), [key, rival])
