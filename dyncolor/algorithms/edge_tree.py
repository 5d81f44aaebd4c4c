"""§5 and §6.3: edge coloring by a binary search in counting trees.

Departure: the tree T_v is not one balanced tree over 2Δ−1 colors. It is a row of them, over 1, 2,
4, … colors, and only its nonzero counters are stored. So its shape does not depend on Δ, the trees
of two vertices always line up, color c costs O(log c) to find, set or clear, and the memory is
O(m log Δ). The search walks the row to the first tree with room, and then halves as in the paper.

The worst-case bounds are in counted steps. The counters live in dicts, whose resizing takes O(1)
time only when amortized, so by the clock a single update can take longer.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from dyncolor.algorithms.base import DynamicColoring, Edges, Start, Vertex, drop
from dyncolor.algorithms.errors import AbsentError

Tree = dict[int, int]
"""A_v[ℓ:r] for each node, under the key ℓ + r, which is different for every node."""


class EdgeTree(DynamicColoring):
    """§5: 2Δ−1 edge colors in O(log Δ) worst-case time. No edge is ever recolored.

    It does not need Δ, so without `max_degree` no degree is too high. `seed` is unused.

    >>> path = EdgeTree([("a", "b"), ("b", "c"), ("c", "d")])
    >>> [path.edge_color(*edge) for edge in ("ab", "cb", "cd")]
    [0, 1, 0]
    """

    def __init__(
        self, edges: Edges = (), *, n: int = 0, max_degree: int | None = None, seed: int = 0
    ) -> None:
        self._tree: dict[Vertex, Tree] = {}
        super().__init__(Start(edges, n), max_degree)

    def edge_color(self, u: Vertex, v: Vertex) -> int:
        try:
            color: int = self._adj[u][v]
        except KeyError:
            raise AbsentError(f"there is no edge between {u!r} and {v!r}") from None
        return color

    def edge_coloring(self) -> dict[tuple[Vertex, Vertex], int]:
        """A copy of every edge's color. Each edge appears in one orientation."""
        rank = {v: i for i, v in enumerate(self._adj)}
        return {
            (u, v): color
            for u, around in self._adj.items()
            for v, color in around.items()
            if rank[u] < rank[v]
        }

    def probe_spec(self) -> dict[str, Any]:
        return {"name": "edge-tree"}

    def probe_state(self) -> dict[str, Any]:
        return {
            "counters": {
                v: [(*_span(key), count) for key, count in tree.items()]
                for v, tree in self._tree.items()
            }
        }

    def probe_changed(self) -> list[tuple[Vertex, Vertex]]:
        """The edges that the last update colored."""
        return list(self._earlier)

    def _create(self, v: Vertex) -> None:
        self._tree[v] = {}

    def _forget(self, v: Vertex) -> None:
        drop(self._tree, v)

    def _inserted(self, u: Vertex, v: Vertex) -> None:
        self._color(u, v)

    def _deleted(self, u: Vertex, v: Vertex, value: int) -> None:
        self._release(u, v, value)

    def _color(self, u: Vertex, v: Vertex) -> None:
        """The figure COLOR(e)."""
        color = self._search(u, v)
        self._earlier[u, v] = None
        self._adj[u][v] = self._adj[v][u] = color
        self._occupy(u, v, color)

    def _search(self, u: Vertex, v: Vertex) -> int:
        """Steps 1–5. Once a tree has room, A_u[ℓ:r] + A_v[ℓ:r] < r − ℓ holds to the end.

        Only ranges that count at least their own length are passed over, so the color is at most
        the number of other edges at u and v.
        """
        at_u, at_v = self._tree[u].get, self._tree[v].get
        left, right = 0, 1
        while at_u(left + right, 0) + at_v(left + right, 0) >= right - left:
            left, right = right, 2 * right + 1
        while right - left > 1:
            z = (left + right) // 2
            if at_u(left + z, 0) + at_v(left + z, 0) < z - left:
                right = z
            else:
                left = z
        self._work += 2 * right.bit_length() - 1  # up the row, and down a tree of that height
        if self._events is not None:
            self._events.append(("search", u, v, [_span(key) for key in _path(left)]))
        return left

    def _occupy(self, u: Vertex, v: Vertex, color: int) -> None:
        """Step 7."""
        at_u, at_v, path = self._tree[u], self._tree[v], _path(color)
        for key in path:
            at_u[key] = at_u.get(key, 0) + 1
            at_v[key] = at_v.get(key, 0) + 1
        self._work += 2 * len(path)

    def _release(self, u: Vertex, v: Vertex, color: int) -> None:
        path = _path(color)
        for tree in (self._tree[u], self._tree[v]):
            for key in path:
                if tree[key] == 1:
                    drop(tree, key)
                else:
                    tree[key] -= 1
        self._work += 2 * len(path)


class EdgeLocal(EdgeTree):
    """§6.3: each edge stays within 2·max(deg u, deg v)−1 colors, in O(log Δ_t) worst-case time.

    A deletion recolors at most two edges at each end. `seed` is unused.

    >>> star = EdgeLocal((0, leaf) for leaf in "abc")
    >>> star.delete(0, "a")
    >>> star.delete(0, "b")
    >>> star.edge_coloring()
    {(0, 'c'): 0}
    """

    def __init__(self, edges: Edges = (), *, n: int = 0, seed: int = 0) -> None:
        self._via: dict[Vertex, dict[int, Vertex]] = {}  # C_v: where each color leads
        super().__init__(edges, n=n)

    def probe_spec(self) -> dict[str, Any]:
        return {"name": "edge-local"}

    def _create(self, v: Vertex) -> None:
        super()._create(v)
        self._via[v] = {}

    def _forget(self, v: Vertex) -> None:
        super()._forget(v)
        drop(self._via, v)

    def _occupy(self, u: Vertex, v: Vertex, color: int) -> None:
        super()._occupy(u, v, color)
        self._via[u][color], self._via[v][color] = v, u

    def _release(self, u: Vertex, v: Vertex, color: int) -> None:
        super()._release(u, v, color)
        drop(self._via[u], color)
        drop(self._via[v], color)

    def _recover(self, ends: Sequence[Vertex]) -> None:
        for v in ends:
            for color in self._lost_colors(v):
                self._work += 1
                if color in self._via[v] and self._too_high(u := self._via[v][color], color):
                    self._release(v, u, color)
                    self._color(v, u)

    def _lost_colors(self, v: Vertex) -> Sequence[int]:
        """The two colors that v's degree allowed until it fell by one."""
        degree = len(self._adj[v])
        return 2 * degree - 1, 2 * degree

    def _too_high(self, v: Vertex, color: int) -> bool:
        return color >= 2 * len(self._adj[v]) - 1


@lru_cache(maxsize=1 << 14)
def _path(color: int) -> tuple[int, ...]:
    """The keys of the nodes that cover `color`, from its tree's root to its leaf."""
    place = color + 1  # counted from 1, a node of height h starts at a multiple of 2^h
    heights = reversed(range(place.bit_length()))
    return tuple(2 * ((place >> h << h) - 1) + (1 << h) for h in heights)


@lru_cache(maxsize=1 << 15)
def _span(key: int) -> tuple[int, int]:
    """The range ℓ, r of a node."""
    size = (key + 2) & -(key + 2)
    return (key - size) // 2, (key + size) // 2
