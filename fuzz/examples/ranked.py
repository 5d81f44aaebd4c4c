"""A Δ+1 colorer that is not in the paper, with an invariant of its own. It imports no dyncolor.

Each vertex has a random rank, and counts the colors of its higher-ranked neighbors. On a conflict,
the lower end takes a random color that no higher neighbor has, and at most one lower neighbor.
That neighbor, if there is one, goes next, so a chain of recolorings only ever descends.

dyncolor verify fuzz/examples/ranked.py:Ranked
dyncolor verify fuzz/examples/ranked.py:StaleCounts
"""

import random
from collections import Counter


class Ranked:
    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        self.random, self.palette = random.Random(seed), max_degree + 1
        self.rank = self.random.sample(range(n), n)
        self.colors = [0] * n
        self.lower: list[set[int]] = [set() for _ in range(n)]
        self.above: list[dict[int, int]] = [{} for _ in range(n)]
        """For each vertex, how many of its higher neighbors have each color."""

    def insert(self, u: int, v: int) -> None:
        low, high = sorted((u, v), key=self.rank.__getitem__)
        self.lower[high].add(low)
        self.count(low, self.colors[high], +1)
        if self.colors[low] == self.colors[high]:
            self.recolor(low)

    def delete(self, u: int, v: int) -> None:
        low, high = sorted((u, v), key=self.rank.__getitem__)
        self.lower[high].remove(low)
        self.count(low, self.colors[high], -1)

    def color(self, v: int) -> int:
        return self.colors[v]

    def count(self, v: int, color: int, step: int) -> None:
        self.above[v][color] = self.above[v].get(color, 0) + step
        if not self.above[v][color]:
            del self.above[v][color]

    def recolor(self, v: int | None) -> None:
        while v is not None:
            below = Counter(self.colors[w] for w in self.lower[v])
            color = self.random.randrange(self.palette)
            while color in self.above[v] or below[color] > 1:
                color = self.random.randrange(self.palette)
            for w in self.lower[v]:
                self.count(w, self.colors[v], -1)
                self.count(w, color, +1)
            self.colors[v] = color
            v = next((w for w in self.lower[v] if self.colors[w] == color), None)

    def probe_check(self) -> None:
        """Count the higher neighbors' colors afresh, and compare."""
        fresh: list[dict[int, int]] = [{} for _ in self.colors]
        for color, lower in zip(self.colors, self.lower, strict=True):
            for w in lower:
                fresh[w][color] = fresh[w].get(color, 0) + 1
        for v, counts in enumerate(fresh):
            assert self.above[v] == counts, f"above[{v}] is {self.above[v]}, not {counts}"


class StaleCounts(Ranked):
    """Wrong: a deletion leaves the count behind. The colors stay proper, until none seems free."""

    def delete(self, u: int, v: int) -> None:
        low, high = sorted((u, v), key=self.rank.__getitem__)
        self.lower[high].remove(low)
