"""What the randomized algorithms share: their choices, and the times τ."""

import random
from abc import abstractmethod
from collections.abc import Callable, Collection

from dyncolor.algorithms.base import Start, Vertex, VertexColoring, drop

Chooser = Callable[[int], int]
"""Given k, returns one of 0..k-1. It stands in for every random choice."""


class RandomizedColoring(VertexColoring):
    """A conflict recolors the end that drew its color last.

    Departure: τ counts draws and not updates, so τ_u = τ_v, which §3.4 leaves open, cannot occur.
    """

    palette: int

    def __init__(
        self, start: Start, max_degree: int | None, seed: int, choose: Chooser | None
    ) -> None:
        self._choose: Chooser = choose or random.Random(seed).randrange
        self._tau: dict[Vertex, int] = {}
        self._draws = 0
        super().__init__(start, max_degree)

    def _palette_size(self, v: Vertex) -> int:
        """How many colors v may take."""
        return self.palette

    @abstractmethod
    def _recolor(self, v: Vertex) -> None:
        """Give v a random color, and settle the conflict that this may cause."""

    def _create(self, v: Vertex) -> None:
        self._chi[v] = self._choose(self._palette_size(v))
        self._tau[v] = self._draws = self._draws + 1

    def _forget(self, v: Vertex) -> None:
        super()._forget(v)
        drop(self._tau, v)

    def _inserted(self, u: Vertex, v: Vertex) -> None:
        if self._chi[u] == self._chi[v]:
            self._recolor(self._recolored_last(u, v))

    def _recolored_last(self, u: Vertex, v: Vertex) -> Vertex:
        return u if self._tau[u] > self._tau[v] else v

    def _take(self, v: Vertex, color: int, choices: int) -> None:
        """Give v the color that it drew from among `choices` colors."""
        self._paint(v, color)
        self._tau[v] = self._draws = self._draws + 1
        if self._events is not None:
            self._events.append(("recolor", v, color, choices))

    def _holders(self, neighbors: Collection[Vertex]) -> tuple[dict[int, Vertex], set[int]]:
        """The colors that just one of `neighbors` has, with that one; and those that several do."""
        once: dict[int, Vertex] = {}
        several: set[int] = set()
        for u in neighbors:
            color = self._chi[u]
            if color in once:
                del once[color]
                several.add(color)
            elif color not in several:
                once[color] = u
        self._work += len(neighbors)
        return once, several

    def _blank(self, index: int, taken: Collection[int], size: int) -> int:
        """Map 0 … size−|taken|−1 one-to-one to the colors not taken, in O(|taken|) time.

        An index stands for itself unless it is taken. The j-th taken one stands for the j-th free
        color past the last index.
        """
        if index not in taken:
            return index
        self._work += 2 * len(taken)
        spare = [color for color in range(size - len(taken), size) if color not in taken]
        return spare[sum(color < index for color in taken)]
