"""The workloads that never look at a color."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from math import floor, log2

from dyncolor_fuzz.cost.samples import LENGTH, CostProfile, N
from dyncolor_fuzz.cost.workloads.recording import SHORTEST_WINDOW, WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import DENSE, SMALL, Workload, cliques, cycles
from dyncolor_fuzz.search.suites.plan import deletions

HUB = 0
_TRIES = 10_000
_LOADS = (3 / 5, 2 / 3, 7 / 10, 3 / 4, 4 / 5, 7 / 8, 9 / 10)
_REACH = 4
"""A vertex of the deep tree hangs from one of this many vertices before it."""


def visit(b: WorkloadBuilder, center: int, leaves: Sequence[int]) -> None:
    """Insert a star, and delete it again."""
    b.star(center, leaves)
    b.detach(center, leaves)


def _churn(b: WorkloadBuilder, order: str) -> None:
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


@Workload("random-churn", [deletions], shows_memory=True, wanted=8192)
def random_churn(b: WorkloadBuilder) -> None:
    """For code that scans a vertex's neighbors on every update."""
    _churn(b, "random")


@Workload("oldest-churn", [deletions], wanted=8192)
def oldest_churn(b: WorkloadBuilder) -> None:
    """For neighbors in an array that is shifted, or searched from its end."""
    _churn(b, "oldest")


@Workload("newest-churn", [deletions], wanted=8192)
def newest_churn(b: WorkloadBuilder) -> None:
    """For neighbors in an array that is searched from its start."""
    _churn(b, "newest")


def _removals(profile: CostProfile) -> bool:
    return profile.capabilities.removes and profile.capabilities.adds


@Workload("turnover", [deletions, _removals], axis=LENGTH)
@Workload("turnover", [_removals], axis=N, wanted=65536)
@Workload("turnover", [_removals])
def turnover(b: WorkloadBuilder) -> None:
    """A full hub's leaves are removed as vertices, and come back.

    For a removal that scans the whole graph, or leaves memory behind.
    """
    leaves = [1 + i * (b.n - 1) // b.max_degree for i in range(b.max_degree)]
    b.flip = 1
    b.star(HUB, leaves)
    for _ in b.rounds():
        b.flip = 0
        b.remove_vertex(leaf := leaves[b.pick(len(leaves))])
        b.add_vertex(leaf)
        b.flip = 2
        b.insert(HUB, leaf)


@Workload("tide", [deletions])
def tide(b: WorkloadBuilder, low: int = 0, high: int | None = None) -> None:
    """A hub's degree falls to `low`, oldest edges first, and rises to `high` or Δ again.

    For work that is done whenever a degree changes, and for tables that never shrink.
    """
    b.flip, leaves = 1, range(1, (high or b.max_degree) + 1)
    b.star(HUB, leaves)
    for _ in b.rounds():
        b.detach(HUB, leaves[low:])
        b.star(HUB, leaves[low:])


@Workload("brink", [deletions])
def brink(b: WorkloadBuilder) -> None:
    """A hub's degree goes to and fro across a power of two, where tables are resized.

    For an array that is doubled and halved at one and the same size.
    """
    power = 1 << max(b.max_degree - 2, 1).bit_length() - 1
    tide(b, max(power - 2, 0), min(power + 2, b.max_degree))


@Workload("load-brink", [deletions], wanted=8192)
def load_brink(b: WorkloadBuilder) -> None:
    """The same at each share of a power of two at which common hash tables count as full.

    For a hash table that grows and shrinks at one and the same load.
    """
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


def _many_stars(delta: int, profile: CostProfile) -> int:
    return (delta + 1) * max(SHORTEST_WINDOW // delta, 1)


@Workload("stars", vertices=_many_stars, shows_memory=True)
def stars(b: WorkloadBuilder) -> None:
    """Hubs fill up, one after another.

    For an insertion that scans the neighbors. It suits code that cannot delete.
    """
    b.flip = 2
    b.begin()
    for hub in range(0, b.n - b.max_degree, b.max_degree + 1):
        b.star(hub, b.shuffled(range(hub + 1, hub + b.max_degree + 1)))


@Workload("deep-tree", [deletions, lambda profile: not cycles(profile)], axis=LENGTH)
@Workload("deep-tree", axis=N, shows_memory=True, wanted=16384)
def deep_tree(b: WorkloadBuilder) -> None:
    """One tree as deep as it is large, whose vertices move to other parents.

    For code that walks a whole component, or up to its root.
    """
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
    """Edges among the vertices of the builder's pool, which come and go at random."""

    def __init__(self, b: WorkloadBuilder) -> None:
        self.b = b
        self.edges: list[tuple[int, int]] = []
        self._two_sided = b.profile.graphs == "bipartite"

    def join(self, u: int, v: int) -> bool:
        """Insert the edge if that is legal. Returns whether it was."""
        if (self._two_sided and (u - v) % 2 == 0) or not self.b.insert(u, v):
            return False
        self.edges.append((u, v))
        return True

    def grow(self) -> None:
        """Insert a random edge. It may find none, as those with room may all be adjacent."""
        for _ in range(_TRIES):
            if self.join(self.b.any_vertex(), self.b.any_vertex()):
                return

    def thin(self) -> None:
        edges, i = self.edges, self.b.pick(len(self.edges))
        edges[i], edges[-1] = edges[-1], edges[i]
        self.b.delete(*edges.pop())

    def churn(self, fullness: float) -> None:
        """Grow until the mean degree is that share of the most, and then replace edges."""
        b, n = self.b, len(self.b.pool)
        most = min(b.max_degree, n // 2 if self._two_sided else n - 1)
        if not b.capabilities.deletes and not b.begun:
            b.begin()
        for _ in range(max(int(fullness * n * most / 2), 1)):
            self.grow()
        for _ in b.rounds() if b.capabilities.deletes else ():
            self.thin()
            self.grow()


@Workload("sparse", [deletions, cycles], axis=LENGTH)
@Workload("small-sparse", [cycles], axis=N, own_series=SMALL)
@Workload("sparse", [cycles], axis=N)
def sparse(b: WorkloadBuilder) -> None:
    """Edges move at random in a graph with m = n.

    For work on all vertices now and then, and for a cost that rises as a run goes on.
    """
    RandomGraph(b).churn(min(2 / b.max_degree, 0.5))


@Workload("mingle", [deletions, cycles], own_series=DENSE, shows_memory=True)
def mingle(b: WorkloadBuilder) -> None:
    """Degrees stay low, but in time each vertex has had about 2Δ edges.

    For what a vertex keeps of the neighbors that it has lost.
    """
    b.window = max(b.window, 2 * b.n * b.max_degree)
    sparse(b)


def dense_graphs(b: WorkloadBuilder, kind: type[RandomGraph], width: int, fullness: float) -> None:
    """Churn as many graphs of `width` vertices as fit. Only an insert-only run has several."""
    for start in range(0, b.n - width + 1, width):
        b.pool = range(start, start + width)
        kind(b).churn(fullness)


def copies(width: Callable[[int, CostProfile], int], delta: int, profile: CostProfile) -> int:
    """Without deletions, it takes several copies of a small dense graph to fill a window."""
    graphs = 1 if profile.capabilities.deletes else max(SHORTEST_WINDOW // delta**2, 1)
    return graphs * width(delta, profile)


def _width(delta: int, profile: CostProfile) -> int:
    return 2 * delta if profile.graphs == "bipartite" else 3 * delta // 2


@Workload("dense", [cliques], partial(copies, _width), own_series=DENSE, shows_memory=True)
def dense(b: WorkloadBuilder) -> None:
    """For a cost that shows only when the neighbors of a hub are hubs too."""
    dense_graphs(b, RandomGraph, _width(b.max_degree, b.profile), 7 / 8)
