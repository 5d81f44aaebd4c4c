"""§6.2: the tuple algorithm, with a palette that follows each vertex's own degree.

Departure: the paper's sketch gives each vertex its own L and searches only λ−1 values at times,
which makes its bound on the drop of Φ negative. This variant keeps the drop of §4.

Parameters. The depth L is one constant for all vertices. λ(d) is the least λ ≥ 2 that passes the
integer test d(λ+1)^L < (λ(λ−1))^L. Each vertex has an anchor a, at first 0, and with it a slack
s = ⌊a/λ(a)⌋, a cap c = a + s, and λ_v = λ(c). When an update leaves |deg(v) − a| > s, the anchor
becomes deg(v). So deg(v) ≤ c always, and an anchor lasts for more than s updates at v.

Invariant. Every coordinate of v is below λ_v, and D*_i(v) ≤ (c/λ_v^i)·f(i) for i in 0..L, where
f(i) = ((λ_v+1)/(λ_v−1))^i.

Potential. Φ = Σ_v Σ_{i=1..L} D*_i(v). A repair of x from index k searches all λ_x values, and a
neighbor's coordinate outside them only lowers the counts. With c, λ and f those of x, it lowers
Σ_i D*_i(x) by more than Γ = (c/λ^k)·f(k−1)/(λ−1), and Φ by twice as much. When a new anchor leaves
a coordinate of v at λ_v or above, v is rebuilt from index 1. That takes O(deg(v) + L) time and
raises Φ by at most 2·deg(v)/(λ_v−1), which the updates under the old anchor pay for.

Result. Tuples are numbered by their largest coordinate first, so v's color is below
λ_v^L ≤ (deg(v)^(1/L) + 4)^L, which is (1+o(1))·deg(v). The amortized time is O(λ²L²) with
λ = λ(Δ) for the highest degree so far: O(Δ^(2/L)) at a fixed depth, and polylogarithmic only for a
depth chosen near lg Δ / lg lg Δ.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from dyncolor.algorithms.base import Edges, Start, Vertex, drop
from dyncolor.algorithms.errors import require_integer
from dyncolor.algorithms.parameters import choose_parameters, level_bounds
from dyncolor.algorithms.tuples import Node, Shape, TupleColoring


class TuplesLocal(TupleColoring):
    """§6.2: each vertex stays within (1+o(1))·deg(v) colors, and Δ is not needed.

    `seed` is unused.

    >>> clique = TuplesLocal((u, v) for v in range(30) for u in range(v))
    >>> for v in range(29):
    ...     clique.remove_vertex(v)
    >>> clique.color(29) < 2**clique.depth
    True
    """

    def __init__(self, edges: Edges = (), *, n: int = 0, seed: int = 0, depth: int = 3) -> None:
        self.depth = require_integer("depth", depth, 1)
        self._band: dict[Vertex, range] = {}  # the degrees within the slack of the anchor
        super().__init__(Start(edges, n), None, _anchored(0, depth)[1])

    def probe_spec(self) -> dict[str, Any]:
        return {"name": "tuples-local", "depth": self.depth}

    def _create(self, v: Vertex) -> None:
        super()._create(v)
        self._band[v] = _anchored(0, self.depth)[0]

    def _forget(self, v: Vertex) -> None:
        super()._forget(v)
        drop(self._band, v)

    def _inserted(self, u: Vertex, v: Vertex) -> None:
        self._link(u, v)
        self._recover((u, v))

    def _recover(self, ends: Sequence[Vertex]) -> None:
        for v in ends:
            self._work += 1
            if len(self._adj[v]) not in self._band[v]:
                self._anchor(v)
        self._restore()

    def _anchor(self, v: Vertex) -> None:
        node = self._node[v]
        self._band[v], node.shape = _anchored(len(self._adj[v]), self.depth)
        self._suspects[v] = None
        self._work += self.depth
        if max(node.coordinates) >= node.shape.lam:
            self._rebuild(v)

    def _rebuild(self, v: Vertex) -> None:
        self._rewrite(v, 1)
        if self._events is not None:
            self._events.append(("rebuild", v, tuple(self._node[v].coordinates)))

    def _number(self, x: Node) -> int:
        """A numbering in which, for every p, the tuples over 0..p-1 come first.

        Tuples go by their largest coordinate p, then by the place where p first stands, and then
        by their other coordinates: those before that place are below p, the rest at most p.
        """
        depth, p = self.depth, max(x.coordinates)
        first = x.coordinates.index(p)
        rest = 0
        for place, value in enumerate(x.coordinates):
            if place != first:
                rest = rest * (p if place < first else p + 1) + value
        with_p_sooner: int = (p + 1) ** depth - p**first * (p + 1) ** (depth - first)
        with_less: int = p**depth
        self._work += 3 * depth
        return with_less + with_p_sooner + rest


@lru_cache(maxsize=1 << 14)
def _anchored(anchor: int, depth: int) -> tuple[range, Shape]:
    """The degrees that an anchor serves, and the shape of its cap."""
    slack = anchor // choose_parameters(anchor, depth).lam
    cap = anchor + slack
    lam = choose_parameters(cap, depth).lam
    return range(anchor - slack, cap + 1), Shape(lam, level_bounds(cap, lam, depth))
