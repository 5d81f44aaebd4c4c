"""§2.1, warm-up I: spare colors make conflicts rare."""

from math import ceil
from typing import Any

from dyncolor.algorithms.base import Edges, Start, Vertex
from dyncolor.algorithms.errors import require_positive
from dyncolor.algorithms.randomized import Chooser, RandomizedColoring


class RandomPalette(RandomizedColoring):
    """Δ+⌈εΔ⌉ colors in O(1/ε) expected amortized time, if the updates ignore the colors.

    >>> path = RandomPalette([(0, 1), (1, 2)], max_degree=10, epsilon=0.5)
    >>> path.palette, path.color(0) != path.color(1) != path.color(2)
    (15, True)
    """

    def __init__(
        self,
        edges: Edges = (),
        *,
        n: int = 0,
        max_degree: int | None = None,
        seed: int = 0,
        epsilon: float = 1,
        probe_choose: Chooser | None = None,
    ) -> None:
        spare = require_positive("epsilon", epsilon)
        start = Start(edges, n)
        delta = start.delta(max_degree)
        self.epsilon = epsilon
        self.palette = delta + ceil(spare * delta)
        super().__init__(start, delta, seed, probe_choose)

    def probe_spec(self) -> dict[str, Any]:
        return {"name": "random-palette", "epsilon": self.epsilon}

    def _recolor(self, v: Vertex) -> None:
        taken = self._taken(v)
        choices = self.palette - len(taken)
        self._take(v, self._blank(self._choose(choices), taken, self.palette), choices)

    def _taken(self, v: Vertex) -> set[int]:
        self._work += len(self._adj[v])
        return {self._chi[u] for u in self._adj[v]}
