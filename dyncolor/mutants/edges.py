"""Faults in §5 and §6.3."""

from collections.abc import Sequence
from typing import Any

from dyncolor.algorithms.base import Vertex
from dyncolor.algorithms.edge_tree import EdgeLocal, EdgeTree, _path, _span


class LinearScan(EdgeTree):
    def _search(self, u: Vertex, v: Vertex) -> int:
        color = 0
        while (leaf := 2 * color + 1) in self._tree[u] or leaf in self._tree[v]:
            color += 1
        self._work += color + 1
        if self._events is not None:
            self._events.append(("search", u, v, self._ranges(color)))
        return color

    def _ranges(self, color: int) -> list[tuple[int, int]]:
        return [(color, color + 1)]


class EntersFullRange(LinearScan):
    def _search(self, u: Vertex, v: Vertex) -> int:
        color = super()._search(u, v)
        self._work -= color  # the scan's work is the other mutant's fault
        return color

    def _ranges(self, color: int) -> list[tuple[int, int]]:
        return [_span(key) for key in _path(color)]


class OneEnd(EdgeTree):
    def _search(self, u: Vertex, v: Vertex) -> int:
        ignored, self._tree[v] = self._tree[v], {}
        color = super()._search(u, v)
        self._tree[v] = ignored
        return color


class StaleRoot(EdgeTree):
    def _release(self, u: Vertex, v: Vertex, color: int) -> None:
        super()._release(u, v, color)
        root = _path(color)[0]
        self._tree[v][root] = self._tree[v].get(root, 0) + 1


class OneLostColor(EdgeLocal):
    def _lost_colors(self, v: Vertex) -> Sequence[int]:
        return super()._lost_colors(v)[:1]


class Recolors(EdgeLocal):
    def probe_spec(self) -> dict[str, Any]:
        return {"name": "edge-tree"}


class Unreported(EdgeLocal):
    def _recover(self, ends: Sequence[Vertex]) -> None:
        events, self._events = self._events, None
        super()._recover(ends)
        self._events = events
