"""§3.1 and §3.2: the spec's own copy of the hierarchical partition."""

from collections.abc import Iterable
from itertools import accumulate

from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import Graph

BOTTOM = 4
TOP = 64
"""No degree is high enough to need a level above this one."""


class Partition:
    def __init__(self, graph: Graph, beta: int) -> None:
        self.graph = graph
        self.beta = beta
        self.power: list[int] = [beta**i for i in range(TOP + 1)]
        self.level = [BOTTOM] * graph.n
        self.below = [0] * graph.n  # |N_v(4, ℓ(v)−1)|
        self.up_to = [0] * graph.n  # |N_v(4, ℓ(v))|
        self.lonely: set[int] = set()
        self.crowded: set[int] = set()

    def invariant_1(self, v: int) -> bool:
        return self.level[v] == BOTTOM or self.below[v] >= self.power[self.level[v] - 5]

    def invariant_2(self, v: int) -> bool:
        return self.up_to[v] <= self.power[self.level[v]]

    def check_clean(self) -> None:
        if self.crowded:
            v = min(self.crowded)
            raise Violation(
                "invariant-2",
                f"{{0}} is at level {self.level[v]} with {self.up_to[v]} neighbors at or below it, "
                f"but may have {self.power[self.level[v]]}",
                [v],
            )
        if self.lonely:
            v = min(self.lonely)
            raise Violation(
                "invariant-1",
                f"{{0}} is at level {self.level[v]} with {self.below[v]} neighbors below it, "
                f"but needs {self.power[self.level[v] - 5]}",
                [v],
            )

    def count_edge(self, u: int, v: int, sign: int) -> None:
        for x, y in ((u, v), (v, u)):
            self.below[x] += sign * (self.level[y] < self.level[x])
            self.up_to[x] += sign * (self.level[y] <= self.level[x])
            self._review(x)

    def recount(self, vertices: Iterable[int]) -> None:
        level = self.level
        for v in vertices:
            around = [level[u] for u in self.graph.adj[v]]
            self.below[v] = len([j for j in around if j < level[v]])
            self.up_to[v] = self.below[v] + around.count(level[v])
            self._review(v)

    def _review(self, v: int) -> None:
        (self.lonely.discard if self.invariant_1(v) else self.lonely.add)(v)
        (self.crowded.discard if self.invariant_2(v) else self.crowded.add)(v)

    def replay_move(self, x: int, k: int) -> int:
        """Check one iteration of MAINTAIN-HP. Returns the work that it may take."""
        i = self.level[x]
        moved = f"{{0}} moved from level {i} to level {k}"
        if k == i or x not in (self.crowded if k > i else self.lonely):
            raise Violation("needless-move", f"{moved}, but no invariant called for that", [x])
        if k < i and self.crowded:
            message = f"{moved} while {{1}} still broke Invariant 2"
            raise Violation("mend-order", message, [x, min(self.crowded)])
        within = self._within(x)
        drop = self._tokens_around(x)
        self.move(x, k)
        drop -= self._tokens_around(x)
        if not self._drop_suffices(drop, i, k):
            message = f"{moved}, which freed only {drop / (2 * self.beta):g} tokens"
            raise Violation("tokens", message, [x])
        if within[k] > self.power[k] or (k > BOTTOM and within[k - 1] < self.power[k - 1]):
            message = f"{moved}, with {within[k - 1]} neighbors below it and {within[k]} up to it"
            raise Violation("after-move", message, [x])
        if k != (target := self._target(within, i, up=k > i)):
            raise Violation("move-target", f"{moved}, but belongs at level {target}", [x])
        return 6 * within[max(i, k)] + 2 * abs(k - i) + 2

    def _within(self, x: int) -> list[int]:
        """|N_x(4, j)| for each j."""
        at = [0] * (TOP + 1)
        for y in self.graph.adj[x]:
            at[self.level[y]] += 1
        return list(accumulate(at))

    def _target(self, within: list[int], i: int, up: bool) -> int:
        if up:
            return min(k for k in range(i + 1, TOP + 1) if within[k] <= self.power[k])
        fitting = (k for k in range(BOTTOM + 1, i) if within[k - 1] >= self.power[k - 1])
        return max(fitting, default=BOTTOM)

    def move(self, x: int, k: int) -> None:
        i, self.level[x] = self.level[x], k
        for y in self.graph.adj[x]:
            self.below[y] += (k < self.level[y]) - (i < self.level[y])
            self.up_to[y] += (k <= self.level[y]) - (i <= self.level[y])
            self._review(y)
        self.recount([x])

    def _tokens_around(self, x: int) -> int:
        """2β times the tokens on x, its edges and its neighbors.

        The top level L cancels out of every difference, so the constant TOP can stand in for it.
        """
        level, around = self.level, self.graph.adj[x]
        on_edges = sum(TOP - max(level[x], level[y]) for y in around)
        on_vertices = sum(
            max(0, self.power[level[v] - 1] - self.below[v])
            for v in (x, *around)
            if level[v] > BOTTOM
        )
        return 2 * self.beta * on_edges + on_vertices

    def _drop_suffices(self, drop: int, i: int, k: int) -> bool:
        """Whether a move frees enough tokens.

        That is β^(k−1)/2 going up, and β^(i−2)/3 − β^(i−3) going down, which needs β ≥ 4.
        """
        if k > i:
            return drop >= self.power[k]
        return self.beta < 4 or 3 * drop >= 2 * (self.power[i - 1] - 3 * self.power[i - 2])
