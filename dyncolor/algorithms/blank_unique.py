"""§2.1, warm-up II: a vertex may take a color from the one neighbor that has it."""

from typing import Any

from dyncolor.algorithms.base import Edges, Start, Vertex
from dyncolor.algorithms.randomized import Chooser, RandomizedColoring


class BlankUnique(RandomizedColoring):
    """Δ+1 colors, with more than Δ/2 to choose from at each step of one chain of recolorings.

    The chain ends with probability 1, since some color is always blank. The paper has no bound on
    its length.

    >>> triangle = BlankUnique([(0, 1), (1, 2), (0, 2)])
    >>> sorted(triangle.coloring().values())
    [0, 1, 2]
    """

    def __init__(
        self,
        edges: Edges = (),
        *,
        n: int = 0,
        max_degree: int | None = None,
        seed: int = 0,
        probe_choose: Chooser | None = None,
    ) -> None:
        start = Start(edges, n)
        delta = start.delta(max_degree)
        self.palette = delta + 1
        super().__init__(start, delta, seed, probe_choose)

    def probe_spec(self) -> dict[str, Any]:
        return {"name": "blank-unique"}

    def _recolor(self, v: Vertex) -> None:
        while True:
            unique, shared = self._holders(self._adj[v])
            size = self._palette_size(v)
            blanks = size - len(unique) - len(shared)
            choices = blanks + len(unique)
            index = self._choose(choices)
            if index < blanks:
                self._work += len(unique) + len(shared)
                self._take(v, self._blank(index, shared.union(unique), size), choices)
                return
            self._work += len(unique)
            color = list(unique)[index - blanks]
            self._take(v, color, choices)
            v = unique[color]
