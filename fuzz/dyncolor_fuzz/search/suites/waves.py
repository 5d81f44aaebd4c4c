"""A script for long runs on graphs of any size: grow, drain, and grow again.

Resizing, compaction and rebuilding happen when much has been added or deleted, and do their harm
when the same vertices are used again. Unlike the moves, each step here takes constant time, so a
run can be large, sparse and long at once.
"""

from collections.abc import Iterable

from dyncolor_fuzz.generators.builder import Builder, spread

_TRIES = 200
"""After this many refused insertions in a row, the graph counts as full."""
_STOCK, _APART = 16, 4
"""A clique supplies the hubs with rare colors. Its last few stay apart, to give them conflicts."""
_SCAN = 2000
"""How many vertices are searched for a twin."""


class _Waves:
    def __init__(self, b: Builder, hubs: int) -> None:
        self.b, self.pick = b, b.pick
        pick = b.pick
        self.edges: list[tuple[int, int]] = []
        """Those that stand, the oldest first unless the graph has been churned."""
        self.hubs = [b.any_vertex() for _ in range(hubs or (0, 0, 1, 2, 8)[pick(5)])]
        self.hub_odds = 8 if hubs else 2
        """All but one in this many edges start at a hub, while it has room."""
        stocked = self.hubs and not b.capabilities.edges
        self.stock = range(min(_STOCK, b.max_degree // 2, b.n // 4) if stocked else 0)
        b.clique(self.stock)
        self.conflicts = 0
        """In quarters, how many insertions aim at a conflict. With none, conflicts are avoided."""
        self.busy = pick(3)
        """In quarters, how many start at an end of a standing edge."""
        self.reach = b.n if hubs or pick(3) else min(b.n, 2 + pick(2 * b.max_degree + 2))
        """How far apart the numbers of an edge's ends may be. A short reach makes long paths."""
        self.lag = min(1 + b.n // 64, 64) * (1 if b.capabilities.in_process else 2)
        """The colors that it aims at may be this many updates old."""

    def an_end(self) -> int:
        pick, edges = self.pick, self.edges
        if (
            self.hubs
            and pick(self.hub_odds)
            and self.b.has_room(hub := self.hubs[pick(len(self.hubs))])
        ):
            return hub
        if edges and pick(4) < self.busy:
            return edges[pick(len(edges))][pick(2)]
        return pick(self.b.n)

    def insert(self) -> bool:
        b, pick = self.b, self.pick
        for _ in range(_TRIES):
            u = self.an_end()
            v = self.an_end() if self.reach == b.n and pick(2) else (u + pick(self.reach)) % b.n
            if self.stock and u in self.hubs and not pick(8):
                v = self.twin(u, 0) if pick(2) else self.stock[pick(len(self.stock))]
            elif pick(4) < self.conflicts:
                v = self.twin(u, v)
            elif not (self.conflicts or b.capabilities.edges) and pick(32) and self.alike(u, v):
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


def waves(b: Builder, *, hubs: int = 0) -> None:
    """With `hubs`, the graph grows just far enough to fill that many vertices."""
    b.flip, left = min(b.pick(4), 2), None
    w, pick = _Waves(b, hubs), b.pick
    full = 5 * hubs * b.max_degree // 4 or b.n * min(b.max_degree, b.n - 1) // 2
    most = max(min(full, b.left * 2 // 5 if b.capabilities.deletes else b.left), 1)
    while b.left != left:
        left = b.left
        top = most if hubs or pick(2) else spread(pick, max(most // 8, 1), most)
        w.grow(top - top // 8 * pick(2))
        if not b.capabilities.deletes:
            continue
        w.churn(len(w.edges) * (0, 1, 1, 8)[pick(4)] // 4)
        if pick(2) and not b.capabilities.edges:
            w.visit(sorted({v for ends in w.edges for v in ends}))
        w.drain(len(w.edges) * (0, 1, 4, 8)[pick(4)] // 16)
