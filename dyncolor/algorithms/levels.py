"""§3 and §6.1: Δ+1 colors from a hierarchical partition of the vertices into levels."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import Any

from dyncolor.algorithms.base import Edges, Start, Vertex, VertexList, drop
from dyncolor.algorithms.color_counts import ColorCounts
from dyncolor.algorithms.errors import require_integer
from dyncolor.algorithms.randomized import Chooser, RandomizedColoring

BOTTOM = 4
"""The lowest level."""


class Place(ColorCounts):
    """One vertex's level, its neighborhood lists, and the colors at its level and above."""

    __slots__ = ("above", "below", "level", "room", "side")

    def __init__(self, capacity: int) -> None:
        """`capacity` is β^4. Any draw may take that many steps, so it also serves as the head."""
        super().__init__(capacity)
        self.level = BOTTOM
        self.room = capacity  # β^ℓ(v) − |N_v(4, ℓ(v))|
        self.below: VertexList = {}  # N_v(4, ℓ(v)−1)
        self.side: VertexList = {}  # N_v(ℓ(v), ℓ(v))
        self.above: defaultdict[int, VertexList] = defaultdict(dict)  # N_v(j, j) for j > ℓ(v)


class LevelColoring(RandomizedColoring):
    """All that §3 and §6.1 share. None of it knows Δ."""

    def __init__(
        self, start: Start, max_degree: int | None, seed: int, beta: int, choose: Chooser | None
    ) -> None:
        self.beta = require_integer("beta", beta, 2)
        self._power: list[int] = [beta**level for level in range(64)]  # no degree reaches 2^63
        self._place: dict[Vertex, Place] = {}
        self._crowded: VertexList = {}  # the dirty queue of Invariant 2
        self._lonely: VertexList = {}  # the dirty queue of Invariant 1
        super().__init__(start, max_degree, seed, choose)

    def probe_state(self) -> dict[str, Any]:
        places = self._place.items()
        return {
            "levels": {v: place.level for v, place in places},
            "below": {v: list(place.below) for v, place in places},
            "lists": {
                v: [(place.level, list(place.side))]
                + [(level, list(members)) for level, members in place.above.items() if members]
                for v, place in places
            },
            "mu": {v: list(place.mu.items()) for v, place in places},
            "gaps": {v: list(place.gaps) for v, place in places},
        }

    def _create(self, v: Vertex) -> None:
        super()._create(v)
        self._place[v] = Place(self._power[BOTTOM])

    def _forget(self, v: Vertex) -> None:
        super()._forget(v)
        drop(self._place, v)
        self._lonely.pop(v, None)

    def _inserted(self, u: Vertex, v: Vertex) -> None:
        """The figure of §3.4."""
        self._link(u, v)
        if self._crowded:
            self._maintain_hp()
        if self._chi[u] == self._chi[v]:
            self._recolor(self._recolored_last(u, v))

    def _deleted(self, u: Vertex, v: Vertex, value: None) -> None:
        self._unlink(u, v)

    def _recover(self, ends: Sequence[Vertex]) -> None:
        self._maintain_hp()

    # §3.1: the invariants and the data structures

    def _breaks_invariant_1(self, x: Place) -> bool:
        return x.level > BOTTOM and len(x.below) < self._power[x.level - 5]

    def _breaks_invariant_2(self, x: Place) -> bool:
        return x.room < 0

    def _link(self, u: Vertex, v: Vertex) -> None:
        """Enter the edge in its ends' lists and counters, and queue an end that it makes dirty."""
        low, high = self._place[u], self._place[v]
        if low.level > high.level:
            u, v, low, high = v, u, high, low
        low.add(self._chi[v])
        high.room -= 1
        if low.level == high.level:
            low.side[v] = high.side[u] = None
            high.add(self._chi[u])
            low.room -= 1
            if low.room < 0:
                self._crowded[u] = None
        else:
            low.above[high.level][v] = high.below[u] = None
        if high.room < 0:
            self._crowded[v] = None

    def _unlink(self, u: Vertex, v: Vertex) -> None:
        """The reverse of `_link`."""
        low, high = self._place[u], self._place[v]
        if low.level > high.level:
            u, v, low, high = v, u, high, low
        low.remove(self._chi[v])
        high.room += 1
        if low.level == high.level:
            drop(low.side, v)
            drop(high.side, u)
            high.remove(self._chi[u])
            low.room += 1
        else:
            drop(low.above[high.level], v)
            drop(high.below, u)
            if self._breaks_invariant_1(high):
                self._lonely[v] = None

    # §3.2: maintaining the partition

    def _maintain_hp(self) -> None:
        """The figure MAINTAIN-HP. A queued vertex may have become clean while it waited."""
        while self._crowded or self._lonely:
            self._work += 1
            x = self._next_dirty()
            if self._breaks_invariant_2(self._place[x]):
                self._move(x, self._level_up(self._place[x]))
            elif self._breaks_invariant_1(self._place[x]):
                self._move(x, self._level_down(self._place[x]))

    def _next_dirty(self) -> Vertex:
        return (self._crowded or self._lonely).popitem()[0]

    def _level_up(self, x: Place) -> int:
        """Step 3: the least k > ℓ(x) with |N_x(4, k)| ≤ β^k."""
        k, count = x.level, len(x.below) + len(x.side)
        while count > self._power[k]:
            k += 1
            count += len(x.above.get(k, ()))
        self._work += k - x.level
        return k

    def _level_down(self, x: Place) -> int:
        """Steps 7–10: the greatest k < ℓ(x) with |N_x(4, k−1)| ≥ β^(k−1), or else level 4."""
        at_level = Counter(self._place[y].level for y in x.below)
        k, count = x.level, len(x.below)
        while k > BOTTOM:
            k -= 1
            count -= at_level[k]
            if count >= self._power[k - 1]:
                break
        self._work += len(x.below) + x.level - k
        return k

    def _move(self, x: Vertex, k: int) -> None:
        """Only the edges to N_x(4, max(ℓ(x), k)) are filed differently afterwards.

        Departure: the paper adjusts μ⁺ case by case, and its move up counts χ(x) a second time at
        x's old level. Taking those edges out and entering them again cannot.
        """
        place = self._place[x]
        affected = [*place.below, *place.side]
        for level in range(place.level + 1, k + 1):
            affected += place.above.get(level, ())
        for y in affected:
            self._unlink(x, y)
        self._work += 3 * len(affected) + max(0, k - place.level)
        place.level, place.room = k, self._power[k]
        for y in affected:
            self._link(x, y)
        if self._events is not None:
            self._events.append(("move", x, k))

    # §3.3: recoloring

    def _recolor(self, v: Vertex) -> None:
        """The figure RECOLOR, with its tail call as a loop."""
        while True:
            unique, shared = self._holders(self._place[v].below)
            choices = self._blank_or_unique(v, shared)
            color = choices[self._choose(len(choices))]
            self._announce(v, color)
            self._take(v, color, len(choices))
            if color not in unique:
                return
            v = unique[color]

    def _blank_or_unique(self, v: Vertex, shared: set[int]) -> list[int]:
        """The first β^ℓ(v) colors of B_v ∪ U_v, as in the footnote of §3.3."""
        place = self._place[v]
        size = self._palette_size(v)
        usable = (color for color in place.free(size) if color not in shared)
        choices = list(islice(usable, min(size, self._power[place.level])))
        self._work += 2 * (len(choices) + len(shared)) + min(len(place.mu), place.head)
        return choices

    def _announce(self, v: Vertex, color: int) -> None:
        """Step 3: tell N_v(4, ℓ(v)) of v's next color."""
        place = self._place[v]
        for w in (*place.below, *place.side):
            self._place[w].remove(self._chi[v])
            self._place[w].add(color)
        self._work += len(place.below) + len(place.side)


class Levels(LevelColoring):
    """§3: Δ+1 colors in O(log Δ) expected amortized time, if the updates ignore the colors.

    Departure: the paper fixes β > 20, at which no vertex moves below degree 194,482. The default
    is the least β for which its token argument holds.

    >>> star = Levels(((0, leaf) for leaf in range(1, 18)), beta=2)
    >>> star.palette, star.probe_state()["levels"][0]
    (18, 5)
    """

    def __init__(
        self,
        edges: Edges = (),
        *,
        n: int = 0,
        max_degree: int | None = None,
        seed: int = 0,
        beta: int = 4,
        probe_choose: Chooser | None = None,
    ) -> None:
        start = Start(edges, n)
        delta = start.delta(max_degree)
        self.palette = delta + 1
        super().__init__(start, delta, seed, beta, probe_choose)

    def probe_spec(self) -> dict[str, Any]:
        return {"name": "levels", "beta": self.beta}


class LevelsLocal(LevelColoring):
    """§6.1: each vertex stays within deg(v)+1 colors, and Δ is not needed.

    Departure: a deletion can leave a color above the new degree, so it recolors too.

    >>> edge = LevelsLocal([("a", "b")])
    >>> edge.delete("a", "b")
    >>> edge.coloring()
    {'a': 0, 'b': 0}
    """

    def __init__(
        self,
        edges: Edges = (),
        *,
        n: int = 0,
        seed: int = 0,
        beta: int = 4,
        probe_choose: Chooser | None = None,
    ) -> None:
        super().__init__(Start(edges, n), None, seed, beta, probe_choose)

    def probe_spec(self) -> dict[str, Any]:
        return {"name": "levels-local", "beta": self.beta}

    def _palette_size(self, v: Vertex) -> int:
        return len(self._adj[v]) + 1

    def _recover(self, ends: Sequence[Vertex]) -> None:
        self._maintain_hp()
        for v in ends:
            self._work += 1
            if self._chi[v] >= self._palette_size(v):
                self._recolor(v)
