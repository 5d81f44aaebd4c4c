"""Scripts for long runs on graphs of any size: grow, drain, and grow again.

Resizing, compaction and rebuilding happen when much has been added or deleted, and do their harm
when the same vertices are used again. Unlike the moves, each step here takes constant time, so a
run can be large, sparse and long at once.
"""

from collections.abc import Iterable

from dyncolor_fuzz.generators.builder import Builder, spread
from dyncolor_fuzz.search.suites.plan import (
    BoundaryRun,
    Given,
    RandomRun,
    Reads,
    Size,
    any_graph,
    deletions,
)
from dyncolor_spec.restrictions import RestrictedGraph

_TRIES = 60
"""After this many refused insertions in a row, the graph counts as full."""
_CHOOSY_TRIES = 16
"""After this many, even a wave that avoids conflicts takes one."""
_STOCK, _APART = 16, 4
"""A clique supplies the hubs with rare colors. Its last few stay apart, to give them conflicts."""
_SCAN = 2000
"""How many vertices are searched for a twin."""


class _Waves:
    def __init__(self, b: Builder) -> None:
        self.b, self.pick = b, b.pick
        pick = b.pick
        self.edges: list[tuple[int, int]] = []
        """Those that stand, the oldest first unless the graph has been churned."""
        self.hubs = [b.any_vertex() for _ in range((0, 0, 1, 2, 8)[pick(5)])]
        stocked = self.hubs and not b.capabilities.edges
        self.stock = range(min(_STOCK, b.max_degree // 2, b.n // 4) if stocked else 0)
        b.clique(self.stock)
        self.conflicts = 0
        """In quarters, how many insertions aim at a conflict. With none, conflicts are avoided."""
        self.busy = pick(3)
        """In quarters, how many start at an end of a standing edge."""
        self.reach = b.n if pick(3) else min(b.n, 2 + pick(2 * b.max_degree + 2))
        """How far apart the numbers of an edge's ends may be. A short reach makes long paths."""
        self.lag = min(1 + b.n // 64, 64) * (1 if b.capabilities.in_process else 2)
        """The colors that it aims at may be this many updates old."""

    def an_end(self) -> int:
        pick, edges = self.pick, self.edges
        if self.hubs and pick(2) and self.b.has_room(hub := self.hubs[pick(len(self.hubs))]):
            return hub
        if edges and pick(4) < self.busy:
            return edges[pick(len(edges))][pick(2)]
        return pick(self.b.n)

    def insert(self) -> bool:
        b, pick = self.b, self.pick
        avoids = not (self.conflicts or b.capabilities.edges)
        for tries in range(_TRIES):
            u = self.an_end()
            v = self.an_end() if self.reach == b.n and pick(2) else (u + pick(self.reach)) % b.n
            if self.stock and u in self.hubs and not pick(8):
                v = self.twin(u, 0) if pick(2) else self.stock[pick(len(self.stock))]
            elif pick(4) < self.conflicts:
                v = self.twin(u, v)
            elif avoids and tries < _CHOOSY_TRIES and self.alike(u, v):
                continue
            if b.insert(u, v):
                if v not in self.stock[-_APART:] or not b.delete(u, v):
                    self.edges.append((u, v))
                if not b.capabilities.edges and not b.left % self.lag:
                    b.flush()
                return True
        return False

    def alike(self, u: int, v: int) -> bool:
        colors = self.b.last_read()
        return bool(colors[u] == colors[v])

    def change_aim(self) -> None:
        """A long stretch without a conflict lets lazy work pile up."""
        self.conflicts = 0 if self.b.capabilities.edges else (0, 1, 3, 4, 4)[self.pick(5)]

    def twin(self, u: int, start: int) -> int:
        """The first vertex from `start` on that had the color of `u` when it was last read."""
        colors = self.b.last_read()
        try:
            return int(colors.index(colors[u], start, start + _SCAN))
        except ValueError:
            return start

    def grow(self, goal: int) -> None:
        self.change_aim()
        while len(self.edges) < goal and self.insert():
            pass

    def churn(self, steps: int) -> None:
        b, edges = self.b, self.edges
        self.change_aim()
        for _ in range(steps):
            if not edges:
                return
            i = self.pick(len(edges))
            edges[i], edges[-1] = edges[-1], edges[i]
            u, v = edges.pop()
            if b.capabilities.adds and not self.pick(64):
                b.remove_vertex(u)
                b.add_vertex(u)
            b.delete(u, v)
            if not self.insert():
                return

    def visit(self, vertices: Iterable[int]) -> None:
        """Give each a conflict that does not last, so that a fault in what it remembers shows."""
        b = self.b
        for u in vertices:
            twin = self.twin(u, self.pick(b.n))
            if b.insert(u, twin):
                b.delete(u, twin)
            if u % self.lag == 0:
                b.flush()

    def drain(self, goal: int) -> None:
        """The newest first, the oldest first, by vertex or at random, with a few insertions."""
        b, order = self.b, self.pick(4)
        edges = (self.edges, self.edges[::-1], sorted(self.edges), b.shuffled(self.edges))[order]
        self.edges, doomed = edges[:goal], edges[goal:]
        for u, v in reversed(doomed):
            b.delete(u, v)
            if not self.pick(16):
                self.insert()


def _drawn_size(length: int, given: Given) -> Size:
    """Δ and n are drawn apart, often from one of the target's constants."""
    pick = given.pick

    def draw(low: int, high: int) -> int:
        if (near := [c for c in given.constants if low <= c <= high]) and not pick(3):
            constant = near[pick(len(near))]
            return constant + (pick(3) - 1 if pick(3) == 0 else pick(2 * constant))
        return spread(pick, low, high)

    degree = draw(1, 600) if pick(3) == 0 else 2 + pick(7)
    n = max(draw(8, max(2 * length, 16)), degree + 2)
    # To keep a graph a forest, or bipartite, can cost n for each insertion.
    restricted = isinstance(given.scope.contract.empty_graph(2, 1), RestrictedGraph)
    return Size(min(n, 1100) if restricted else n, degree, length)


@RandomRun(sizes=_drawn_size, lengths=(4000, 60_000), reads=Reads.FITTED)
@RandomRun(name="short-waves", sizes=_drawn_size, lengths=(200, 6000), reads=Reads.FITTED)
def waves(b: Builder) -> None:
    """Grow, churn and drain a graph a few times, for a resize or rebuild that loses something."""
    b.flip, left = min(b.pick(4), 2), None
    w, pick = _Waves(b), b.pick
    full = b.n * min(b.max_degree, b.n - 1) // 2
    most = max(min(full, b.left * 2 // 5 if b.capabilities.deletes else b.left), 1)
    while b.left != left:
        left = b.left
        top = most if pick(2) else spread(pick, max(most // 8, 1), most)
        w.grow(top - top // 8 * pick(2))
        if not b.capabilities.deletes:
            continue
        w.churn(len(w.edges) * (0, 1, 1, 8)[pick(4)] // 4)
        if pick(2) and not b.capabilities.edges:
            w.visit(sorted({v for ends in w.edges for v in ends}))
        w.drain(len(w.edges) * (0, 1, 4, 8)[pick(4)] // 16)


@BoundaryRun(
    name="dense-refill",
    sizes=lambda edges, given: Size(edges // 20 + 26, 41),
    needs=[deletions, any_graph],
    updates=lambda n, degree: 2 * n * degree,
    standard=(1200, 5000, 20_000, 80_000),
)
def refill(b: Builder) -> None:
    """Fill every vertex, drain nearly all, and do both again. The number is about that of edges.

    It is for a compaction that leaves something stale, such as a free list or an index. That does
    no harm until the room is used again, and shows only when what was stored there is needed.
    """
    w, b.flip = _Waves(b), 2
    for _ in range(2):
        ring, distances = b.shuffled(range(b.n)), range(1, min(b.max_degree, b.n) // 2 + 1)
        pairs = b.shuffled((u, ring[i - d]) for d in distances for i, u in enumerate(ring))
        w.edges += [pair for pair in pairs if b.insert(*pair)]
        w.visit(() if b.capabilities.edges else ring[: len(pairs) // 8])
        w.drain(len(w.edges) // 16)
        for v in ring[: b.n * 3 // 4] if b.capabilities.adds else ():
            b.remove_vertex(v)
        for v in ring:
            b.add_vertex(v)
