"""The workloads that never look at a color."""

from collections import deque
from collections.abc import Sequence
from math import floor, log2

from dyncolor_fuzz.generators.builder import Builder

HUB = 0
_TRIES = 10_000
_LOADS = (3 / 5, 2 / 3, 7 / 10, 3 / 4, 4 / 5, 7 / 8, 9 / 10)
_REACH = 4
"""A vertex of the deep tree hangs from one of this many vertices before it."""


def visit(b: Builder, center: int, leaves: Sequence[int]) -> None:
    """Insert a star, and delete it again."""
    b.star(center, leaves)
    b.detach(center, leaves)


def hub_churn(b: Builder, order: str) -> None:
    """A full hub loses its `oldest`, its `newest` or a `random` edge, and gains another."""
    b.flip = 2
    others = b.shuffled(range(1, b.n))
    leaves, spare = deque(others[: b.max_degree]), deque(others[b.max_degree :])
    b.star(HUB, leaves)
    for _ in b.rounds():
        if order == "random":
            i = b.pick(len(leaves))
            leaves[i], leaves[-1] = leaves[-1], leaves[i]
        spare.append(leaves.popleft() if order == "oldest" else leaves.pop())
        b.delete(HUB, spare[-1])
        leaves.append(spare.popleft())
        b.insert(HUB, leaves[-1])


def turnover(b: Builder) -> None:
    """A full hub's leaves are removed as vertices, and come back."""
    leaves = [1 + i * (b.n - 1) // b.max_degree for i in range(b.max_degree)]
    b.flip = 1
    b.star(HUB, leaves)
    for _ in b.rounds():
        b.flip = 0
        b.remove_vertex(leaf := leaves[b.pick(len(leaves))])
        b.add_vertex(leaf)
        b.flip = 2
        b.insert(HUB, leaf)


def tide(b: Builder, low: int = 0, high: int | None = None) -> None:
    """A hub's degree falls to `low`, oldest edges first, and rises to `high` or Δ again."""
    b.flip, leaves = 1, range(1, (high or b.max_degree) + 1)
    b.star(HUB, leaves)
    for _ in b.rounds():
        b.detach(HUB, leaves[low:])
        b.star(HUB, leaves[low:])


def brink(b: Builder) -> None:
    """A hub's degree goes to and fro across a power of two, where tables are resized."""
    power = 1 << max(b.max_degree - 2, 1).bit_length() - 1
    tide(b, max(power - 2, 0), min(power + 2, b.max_degree))


def load_brink(b: Builder) -> None:
    """The same at each share of a power of two at which common hash tables count as full."""
    b.flip = 1
    tops = {max(int(load * 2 ** floor(log2((b.max_degree - 1) / load))), 1) for load in _LOADS}
    b.star(HUB, range(1, (degree := min(tops)) + 1))
    b.begin()
    for top in sorted(tops):
        b.star(HUB, range(degree + 1, top + 1))
        degree = top
        for _ in range(1 + b.window // (4 * len(tops))):
            visit(b, HUB, [top + 1])
            b.delete(HUB, top)
            b.insert(HUB, top)


def stars(b: Builder) -> None:
    """Hubs fill up, one after another."""
    b.flip = 2
    b.begin()
    for hub in range(0, b.n - b.max_degree, b.max_degree + 1):
        b.star(hub, b.shuffled(range(hub + 1, hub + b.max_degree + 1)))


def deep_tree(b: Builder) -> None:
    """One tree as deep as it is large, whose vertices move to other parents."""
    b.trust_class()
    reach = min(_REACH, b.max_degree - 1)

    def hang(v: int) -> int:
        parent = v - 1 - b.pick(min(v, reach))
        b.insert(*((parent, v) if b.pick(2) else (v, parent)))
        return parent

    if not b.capabilities.deletes:
        b.begin()
    parents = [0, *map(hang, range(1, b.n))]
    for _ in b.rounds() if b.capabilities.deletes else ():
        v = 1 + b.pick(b.n - 1)
        b.delete(parents[v], v)
        parents[v] = hang(v)


class RandomGraph:
    """Edges among the vertices of `block`, which come and go at random."""

    def __init__(self, b: Builder, block: range) -> None:
        self._b, self.block = b, block
        self.edges: list[tuple[int, int]] = []
        self._two_sided = b.profile.graphs == "bipartite"

    def any_vertex(self) -> int:
        return self.block[self._b.pick(len(self.block))]

    def join(self, u: int, v: int) -> bool:
        """Insert the edge if that is legal. Returns whether it was."""
        if (self._two_sided and (u - v) % 2 == 0) or not self._b.insert(u, v):
            return False
        self.edges.append((u, v))
        return True

    def grow(self) -> None:
        """Unless it finds no room: the vertices that are not full may all be adjacent."""
        for _ in range(_TRIES):
            if self.join(self.any_vertex(), self.any_vertex()):
                return

    def thin(self) -> None:
        edges, i = self.edges, self._b.pick(len(self.edges))
        edges[i], edges[-1] = edges[-1], edges[i]
        self._b.delete(*edges.pop())

    def churn(self, fullness: float) -> None:
        """Grow until the mean degree is that share of the most, and then replace edges."""
        b, n = self._b, len(self.block)
        most = min(b.max_degree, n // 2 if self._two_sided else n - 1)
        if not b.capabilities.deletes and not b.begun:
            b.begin()
        for _ in range(max(int(fullness * n * most / 2), 1)):
            self.grow()
        for _ in b.rounds() if b.capabilities.deletes else ():
            self.thin()
            self.grow()


def sparse(b: Builder) -> None:
    RandomGraph(b, range(b.n)).churn(min(2 / b.max_degree, 0.5))


def mingle(b: Builder) -> None:
    """Degrees stay low, but in time each vertex has had about 2Δ edges."""
    b.window = max(b.window, 2 * b.n * b.max_degree)
    sparse(b)


def blocks(b: Builder, width: int) -> list[range]:
    """The vertices, in as many dense graphs as they hold. Only an insert-only run has several."""
    return [range(start, start + width) for start in range(0, b.n - width + 1, width)]


def dense_width(delta: int, graphs: str) -> int:
    return 2 * delta if graphs == "bipartite" else 3 * delta // 2


def dense(b: Builder) -> None:
    """Every vertex has a degree near Δ."""
    for block in blocks(b, dense_width(b.max_degree, b.profile.graphs)):
        RandomGraph(b, block).churn(7 / 8)
