"""The workloads that never look at a color."""

from collections import deque
from collections.abc import Sequence
from functools import partial
from math import floor, log2

from dyncolor_fuzz.cost.samples import CostProfile, N
from dyncolor_fuzz.cost.workloads.builder import SHORTEST_WINDOW, WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import (
    DENSE,
    SMALL,
    Workload,
    cliques,
    cycles,
    deletions,
)

HUB = 0
_TRIES = 10_000
_LOADS = (3 / 5, 2 / 3, 7 / 10, 3 / 4, 4 / 5, 7 / 8, 9 / 10)
_REACH = 4
"""A vertex of the deep tree hangs from one of this many vertices before it."""


def visit(b: WorkloadBuilder, center: int, leaves: Sequence[int]) -> None:
    """Insert a star, and delete it again."""
    b.star(center, leaves)
    b.detach(center, leaves)


def hub_churn(b: WorkloadBuilder, order: str) -> None:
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


RANDOM_CHURN = Workload(
    name="random-churn",
    script=partial(hub_churn, order="random"),
    needs=[deletions],
    shows_memory=True,
    wanted=8192,
)
"""For code that scans a vertex's neighbors on every update."""
OLDEST_CHURN = Workload(
    name="oldest-churn", script=partial(hub_churn, order="oldest"), needs=[deletions], wanted=8192
)
"""For neighbors in an array that is shifted, or searched from its end."""
NEWEST_CHURN = Workload(
    name="newest-churn", script=partial(hub_churn, order="newest"), needs=[deletions], wanted=8192
)
"""For neighbors in an array that is searched from its start."""


def turnover(b: WorkloadBuilder) -> None:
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


TURNOVER = Workload(
    name="turnover",
    script=turnover,
    needs=[lambda profile: profile.capabilities.removes and profile.capabilities.adds],
)
"""For a removal that scans the whole graph, or leaves memory behind."""


def tide(b: WorkloadBuilder, low: int = 0, high: int | None = None) -> None:
    """A hub's degree falls to `low`, oldest edges first, and rises to `high` or Δ again."""
    b.flip, leaves = 1, range(1, (high or b.max_degree) + 1)
    b.star(HUB, leaves)
    for _ in b.rounds():
        b.detach(HUB, leaves[low:])
        b.star(HUB, leaves[low:])


TIDE = Workload(name="tide", script=tide, needs=[deletions])
"""For work that is done whenever a degree changes, and for tables that never shrink."""


def brink(b: WorkloadBuilder) -> None:
    """A hub's degree goes to and fro across a power of two, where tables are resized."""
    power = 1 << max(b.max_degree - 2, 1).bit_length() - 1
    tide(b, max(power - 2, 0), min(power + 2, b.max_degree))


BRINK = Workload(name="brink", script=brink, needs=[deletions])
"""For an array that is doubled and halved at one and the same size."""


def load_brink(b: WorkloadBuilder) -> None:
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


LOAD_BRINK = Workload(name="load-brink", script=load_brink, needs=[deletions], wanted=8192)
"""For a hash table that grows and shrinks at one and the same load."""


def stars(b: WorkloadBuilder) -> None:
    """Hubs fill up, one after another."""
    b.flip = 2
    b.begin()
    for hub in range(0, b.n - b.max_degree, b.max_degree + 1):
        b.star(hub, b.shuffled(range(hub + 1, hub + b.max_degree + 1)))


STARS = Workload(
    name="stars",
    script=stars,
    vertices=lambda delta, profile: (delta + 1) * max(SHORTEST_WINDOW // delta, 1),
    shows_memory=True,
)
"""For an insertion that scans the neighbors. It suits code that cannot delete."""


def deep_tree(b: WorkloadBuilder) -> None:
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


DEEP_TREE = Workload(name="deep-tree", script=deep_tree, axis=N, shows_memory=True, wanted=16384)
"""For code that walks a whole component, or up to its root."""


class RandomGraph:
    """Edges among the vertices of `block`, which come and go at random."""

    def __init__(self, b: WorkloadBuilder, block: range) -> None:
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


def sparse(b: WorkloadBuilder) -> None:
    RandomGraph(b, range(b.n)).churn(min(2 / b.max_degree, 0.5))


SPARSE = Workload(name="sparse", script=sparse, needs=[cycles], axis=N)
"""For work on all vertices now and then, and for a cost that rises as a run goes on."""
SMALL_SPARSE = Workload(
    name="small-sparse", script=sparse, needs=[cycles], axis=N, own_series=SMALL
)
"""For a recourse that grows with n. Its graphs are small enough to count that exactly."""


def mingle(b: WorkloadBuilder) -> None:
    """Degrees stay low, but in time each vertex has had about 2Δ edges."""
    b.window = max(b.window, 2 * b.n * b.max_degree)
    sparse(b)


MINGLE = Workload(
    name="mingle", script=mingle, needs=[deletions, cycles], own_series=DENSE, shows_memory=True
)
"""For what a vertex keeps of the neighbors that it has lost."""


def blocks(b: WorkloadBuilder, width: int) -> list[range]:
    """The vertices, in as many dense graphs as they hold. Only an insert-only run has several."""
    return [range(start, start + width) for start in range(0, b.n - width + 1, width)]


def dense_width(delta: int, graphs: str) -> int:
    return 2 * delta if graphs == "bipartite" else 3 * delta // 2


def copies(width: int, delta: int, profile: CostProfile) -> int:
    """Without deletions, it takes several copies of a small dense graph to fill a window."""
    return width * (1 if profile.capabilities.deletes else max(SHORTEST_WINDOW // delta**2, 1))


def dense(b: WorkloadBuilder) -> None:
    """Every vertex has a degree near Δ."""
    for block in blocks(b, dense_width(b.max_degree, b.profile.graphs)):
        RandomGraph(b, block).churn(7 / 8)


DENSE_CHURN = Workload(
    name="dense",
    script=dense,
    needs=[cliques],
    vertices=lambda delta, profile: copies(dense_width(delta, profile.graphs), delta, profile),
    own_series=DENSE,
    shows_memory=True,
)
"""For a cost that shows only when the neighbors of a hub are hubs too."""
