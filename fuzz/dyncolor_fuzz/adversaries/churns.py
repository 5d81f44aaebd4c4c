"""The workloads that never look at a color."""

from collections import deque
from math import floor, log2

from dyncolor_fuzz.adversaries.stage import Stage

HUB = 0
_TRIES = 10_000
_LOADS = (3 / 5, 2 / 3, 7 / 10, 3 / 4, 4 / 5, 7 / 8, 9 / 10)
_REACH = 4
"""A vertex of the deep tree hangs from one of so many before it."""


def _either_way(s: Stage, u: int, v: int) -> tuple[int, int]:
    return (u, v) if s.pick(2) else (v, u)


def hub_churn(s: Stage, order: str) -> None:
    """A full hub loses its `oldest`, its `newest` or a `random` edge, and gains another."""
    others = s.shuffled(range(1, s.n))
    leaves, spare = deque(others[: s.delta]), deque(others[s.delta :])
    for leaf in leaves:
        s.insert(*_either_way(s, leaf, HUB))
    for _ in s.rounds():
        if order == "random":
            i = s.pick(len(leaves))
            leaves[i], leaves[-1] = leaves[-1], leaves[i]
        spare.append(leaves.popleft() if order == "oldest" else leaves.pop())
        s.delete(*_either_way(s, spare[-1], HUB))
        leaves.append(spare.popleft())
        s.insert(*_either_way(s, leaves[-1], HUB))


def turnover(s: Stage) -> None:
    """A full hub's leaves are removed as vertices, and come back."""
    leaves = [1 + i * (s.n - 1) // s.delta for i in range(s.delta)]
    s.join(leaves, HUB)
    for _ in s.rounds():
        s.renew(leaf := leaves[s.pick(len(leaves))])
        s.insert(*_either_way(s, leaf, HUB))


def tide(s: Stage, low: int = 0, high: int | None = None) -> None:
    """A hub's degree falls to `low`, oldest edges first, and rises to `high` or Δ again."""
    leaves = range(1, (high or s.delta) + 1)
    s.join(leaves, HUB)
    for _ in s.rounds():
        s.part(leaves[low:], HUB)
        s.join(leaves[low:], HUB)


def brink(s: Stage) -> None:
    """A hub's degree goes to and fro across a power of two, where tables are resized."""
    power = 1 << max(s.delta - 2, 1).bit_length() - 1
    tide(s, max(power - 2, 0), min(power + 2, s.delta))


def load_brink(s: Stage) -> None:
    """The same at each share of a power of two at which common hash tables count as full."""
    tops = {max(int(load * 2 ** floor(log2((s.delta - 1) / load))), 1) for load in _LOADS}
    s.join(range(1, (degree := min(tops)) + 1), HUB)
    s.begin()
    for top in sorted(tops):
        s.join(range(degree + 1, top + 1), HUB)
        degree = top
        for _ in range(1 + s.window // (4 * len(tops))):
            s.visit([top + 1], HUB)
            s.delete(top, HUB)
            s.insert(top, HUB)


def stars(s: Stage) -> None:
    """Hubs fill up, one after another."""
    s.begin()
    for hub in range(0, s.n - s.delta, s.delta + 1):
        for leaf in s.shuffled(range(hub + 1, hub + s.delta + 1)):
            s.insert(*_either_way(s, leaf, hub))


def deep_tree(s: Stage) -> None:
    """One tree as deep as it is large, whose vertices move to other parents."""
    reach = min(_REACH, s.delta - 1)

    def hang(v: int) -> int:
        parent = v - 1 - s.pick(min(v, reach))
        s.insert(*_either_way(s, parent, v))
        return parent

    if not s.subject.traits.deletes:
        s.begin()
    parents = [0, *map(hang, range(1, s.n))]
    for _ in s.rounds() if s.subject.traits.deletes else ():
        v = 1 + s.pick(s.n - 1)
        s.delete(parents[v], v)
        parents[v] = hang(v)


class RandomGraph:
    """Edges among the vertices of `block`, which come and go at random."""

    def __init__(self, s: Stage, block: range) -> None:
        self._s, self.block = s, block
        self.edges: list[tuple[int, int]] = []
        self._adj: dict[int, set[int]] = {v: set() for v in block}
        self._two_sided = s.subject.graphs == "bipartite"

    def any_vertex(self) -> int:
        return self.block[self._s.pick(len(self.block))]

    def join(self, u: int, v: int) -> bool:
        """Insert the edge if that is legal. Returns whether it was."""
        here, there = self._adj[u], self._adj[v]
        if u == v or v in here or max(len(here), len(there)) >= self._s.delta:
            return False
        if self._two_sided and (u - v) % 2 == 0:
            return False
        here.add(v)
        there.add(u)
        self.edges.append((u, v))
        self._s.insert(u, v)
        return True

    def grow(self) -> None:
        """Unless it finds no room: the vertices that are not full may all be adjacent."""
        for _ in range(_TRIES):
            if self.join(self.any_vertex(), self.any_vertex()):
                return

    def thin(self) -> None:
        edges, i = self.edges, self._s.pick(len(self.edges))
        edges[i], edges[-1] = edges[-1], edges[i]
        u, v = edges.pop()
        self._adj[u].remove(v)
        self._adj[v].remove(u)
        self._s.delete(u, v)

    def churn(self, fullness: float) -> None:
        """Grow until the mean degree is that share of the most, and then replace edges."""
        s, n = self._s, len(self.block)
        most = min(s.delta, n // 2 if self._two_sided else n - 1)
        if not s.subject.traits.deletes and s.tape.begin is None:
            s.begin()
        for _ in range(max(int(fullness * n * most / 2), 1)):
            self.grow()
        for _ in s.rounds() if s.subject.traits.deletes else ():
            self.thin()
            self.grow()


def sparse(s: Stage) -> None:
    RandomGraph(s, range(s.n)).churn(min(2 / s.delta, 0.5))


def blocks(s: Stage, width: int) -> list[range]:
    """The vertices, in as many dense graphs as they hold. Only an insert-only run has several."""
    return [range(start, start + width) for start in range(0, s.n - width + 1, width)]


def dense_width(delta: int, graphs: str) -> int:
    return 2 * delta if graphs == "bipartite" else 3 * delta // 2


def dense(s: Stage) -> None:
    """Every vertex has a degree near Δ."""
    for block in blocks(s, dense_width(s.delta, s.subject.graphs)):
        RandomGraph(s, block).churn(7 / 8)
