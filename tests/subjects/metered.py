"""Colorers whose time is a count, for `cost` to read in the place of the CPU's clock.

Most are the examples of `costly.py`, with a tick for each step that they take.
"""

import os
import random
import sys
from collections import Counter, deque
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "fuzz" / "examples"))
import costly

from dyncolor import Tuples

ticks = 0


def clock():
    return ticks * 1e-7


def tick(steps):
    global ticks
    ticks += steps


class Metered:
    def insert(self, u, v):
        tick(10)
        super().insert(u, v)

    def delete(self, u, v):
        tick(10)
        super().delete(u, v)

    def recolor(self, v):
        tick(len(self.neighbors[v]))
        super().recolor(v)


class Honest(Metered, costly.Honest):
    pass


class IgnoresSeed(Metered, costly.IgnoresSeed):
    pass


class LowerDegree(Metered, costly.LowerDegree):
    pass


class Lazy(Metered, costly.Lazy):
    pass


class Restless(Metered, costly.Restless):
    pass


class Leak(Metered, costly.Leak):
    pass


class Table(Metered, costly.Table):
    pass


class Rebuilds(Metered, costly.Rebuilds):
    def insert(self, u, v):
        tick(100 * len(self.neighbors) * (self.due == 1))
        super().insert(u, v)


class RebuildsOften(Rebuilds, costly.RebuildsOften):
    pass


class ListRemove(Metered, costly.ListRemove):
    def delete(self, u, v):
        tick(self.ordered[u].index(v) + self.ordered[v].index(u))
        super().delete(u, v)


class Thrashes(Metered, costly.Thrashes):
    def resize(self, v, capacity):
        tick(len(self.neighbors[v]))
        super().resize(v, capacity)


class ScansShortLists(Honest):
    """Constant time: it scans only up to a fixed length, and hashes above it."""

    def delete(self, u, v):
        tick(sum(k for k in (len(self.neighbors[u]), len(self.neighbors[v])) if k <= 4096))
        super().delete(u, v)


class Ring(Honest):
    """Constant extra space: it keeps the latest deletions."""

    def __init__(self, n, max_degree, seed):
        super().__init__(n, max_degree, seed)
        self.latest = deque(maxlen=10_000)

    def delete(self, u, v):
        self.latest.append((u, v))
        super().delete(u, v)


class Snapshot(Metered, costly.Snapshot):
    def recolor(self, v):
        tick(len(self.colors))
        super().recolor(v)


class ScansOnRemoval(Metered, costly.ScansOnRemoval):
    def remove_vertex(self, v):
        tick(len(self.neighbors))
        super().remove_vertex(v)


class Ages(Metered, costly.Ages):
    def recolor(self, v):
        tick(len(self.history))
        super().recolor(v)


class EdgeScan(Metered, costly.EdgeScan):
    def insert(self, u, v):
        super().insert(u, v)
        tick(self.colors[u][v])


class EdgeDraws:
    """Tries random colors from 2Δ-1 until one is free at both ends."""

    spare = 0

    def __init__(self, n, max_degree, seed):
        self.size, self.random = (2 + self.spare) * max_degree - 1, random.Random(seed)
        self.colors, self.taken = {}, set()

    def candidate(self):
        return self.random.randrange(self.size)

    def insert(self, u, v):
        for color in iter(self.candidate, None):
            tick(10)
            if self.taken.isdisjoint(ends := [(u, color), (v, color)]):
                self.taken.update(ends)
                self.colors[frozenset((u, v))] = color
                return

    def delete(self, u, v):
        color = self.colors.pop(frozenset((u, v)))
        self.taken -= {(u, color), (v, color)}

    def edge_color(self, u, v):
        return self.colors[frozenset((u, v))]


class UnseededEdgeDraws(EdgeDraws):
    """No two instances draw alike."""

    instances = 0

    def __init__(self, n, max_degree):
        UnseededEdgeDraws.instances += 1
        super().__init__(n, max_degree, self.instances)


class RoomyEdgeDraws(EdgeDraws):
    spare = 1


class EdgeNextFit(EdgeDraws):
    last = 0

    def candidate(self):
        self.last = (self.last + 1) % self.size
        return self.last


class Remembers(Honest):
    """Keeps a record of every neighbor that a vertex has ever had."""

    def __init__(self, n, max_degree, seed):
        super().__init__(n, max_degree, seed)
        self.met = set()

    def insert(self, u, v):
        super().insert(u, v)
        self.met.add((u, v))


class Unseeded(Honest):
    """No two runs are alike, so only an adversary that watches this one can follow it."""

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree, random.SystemRandom().getrandbits(64))


class LazyTable(Lazy):
    """Shows only a copy of all colors."""

    color = None

    def coloring(self):
        Lazy.color(self, 0)
        tick(len(self.colors) // 8)
        return self.colors.copy()


class LazyListing(LazyTable):
    """Its repair takes less time than its answer."""

    def coloring(self):
        tick(20 * len(self.colors))
        return super().coloring()


class FromScratch(LowerDegree):
    """Colors the whole graph anew whenever it is read."""

    color = None

    def settle(self, u, v):
        pass

    def coloring(self):
        self.colors = [-1] * len(self.colors)
        for v in range(len(self.colors)):
            tick(1)
            self.recolor(v)
        return self.colors.copy()


class HonestTable(Honest):
    color = None

    def coloring(self):
        tick(len(self.colors))
        return self.colors.copy()


class Growing(ListRemove):
    """Insert-only, with a search for a duplicate."""

    delete = remove_vertex = add_vertex = None

    def insert(self, u, v):
        tick(len(self.ordered[u]) + len(self.ordered[v]))
        super().insert(u, v)


class Faint(Honest):
    """A scan so cheap that it is only beginning to show at Δ = 2,048."""

    def insert(self, u, v):
        tick(max(len(self.neighbors[u]), len(self.neighbors[v])) // 9)
        super().insert(u, v)


class Hiccup(Honest):
    """The first large instance in each process is slow, as if the machine had been."""

    struck = False

    def __init__(self, n, max_degree, seed):
        super().__init__(n, max_degree, seed)
        self.slow = max_degree > 2000 and not Hiccup.struck
        Hiccup.struck |= self.slow

    def insert(self, u, v):
        tick(1000 * self.slow)
        super().insert(u, v)


class GivesUp(Honest):
    """Leaves a conflict where recoloring would be slow."""

    def __init__(self, n, max_degree, seed):
        super().__init__(n, max_degree, seed=1)

    def recolor(self, v):
        if len(self.neighbors[v]) < 2000:
            super().recolor(v)


class Cramped(Honest):
    def __init__(self, n, max_degree, seed):
        if max_degree > int(os.environ["MOST_DEGREE"]):
            raise MemoryError
        super().__init__(n, max_degree, seed)


class PlainTuples:
    """The default `Tuples` with no probe, so that its classes must be read from its colors."""

    def __init__(self, n, max_degree):
        self.inner = Tuples(n=n, max_degree=max_degree)
        self.color, self.delete = self.inner.color, self.inner.delete

    def insert(self, u, v):
        before = self.inner.probe_work()
        self.inner.insert(u, v)
        tick(self.inner.probe_work() - before)


class RandomStart(Metered, costly.RandomStart):
    pass


class FirstEnd(RandomStart):
    def settle(self, u, v):
        tick(3 * len(self.neighbors[u]))
        self.recolor(u)


class FewSpare(Honest):
    """Draws from the free ones of only Δ+1 colors, and counts its steps."""

    def __init__(self, n, max_degree, seed):
        super().__init__(n, max_degree, seed)
        self.palette = max_degree + 1
        self.colors = [self.draw(self.palette) for _ in range(n)]

    def probe_work(self):
        return ticks // 10 + self.scanned

    scanned = 0

    def recolor(self, v):
        self.scanned += len(self.neighbors[v])
        super().recolor(v)


class Lopsided(Honest):
    """An insertion counts three times the steps of a deletion."""

    steps = 0

    def insert(self, u, v):
        self.steps += 30
        super().insert(u, v)

    def delete(self, u, v):
        self.steps += 10
        super().delete(u, v)

    def probe_work(self):
        return self.steps


class LopsidedLogarithm(Lopsided):
    def insert(self, u, v):
        self.steps += len(self.neighbors[u]).bit_length()
        super().insert(u, v)


class Walks:
    """An implicit coloring of a forest: a read walks the tree, unless that was done since."""

    def __init__(self, n):
        self.neighbors, self.sides = [set() for _ in range(n)], {}

    def insert(self, u, v):
        tick(10)
        self.neighbors[u].add(v)
        self.neighbors[v].add(u)
        self.sides = {}

    def delete(self, u, v):
        tick(10)
        self.neighbors[u].remove(v)
        self.neighbors[v].remove(u)
        self.sides = {}

    def color(self, v):
        tick(10)
        todo = [] if v in self.sides else [(v, 0)]
        for u, side in todo:
            self.sides[u] = side
            todo += [(w, 1 - side) for w in self.neighbors[u] if w not in self.sides]
        tick(len(todo))
        return self.sides[v]


def linear(graph):
    tick(len(graph) + graph.size())
    colors = {}
    for v in graph:
        colors[v] = min(set(range(len(graph[v]) + 1)) - {colors.get(w) for w in graph[v]})
    return colors


def quadratic(graph):
    tick(len(graph) ** 2 // 20)
    return linear(graph)


class Ranks(Honest):
    """Δ+1 colors in constant expected time, by random ranks, after Henzinger and Peng.

    A vertex draws from the colors that no neighbor has, or only one of the lower-ranked half of
    its lower neighbors, which then draws in turn. It is charged for its lower neighbors alone, as
    the paper keeps the colors of the others in a table.
    """

    def __init__(self, n, max_degree, seed):
        super().__init__(n, max_degree, seed)
        self.palette, self.rank = max_degree + 1, random.Random(~seed).sample(range(n), n)
        self.colors = [self.draw(self.palette) for _ in range(n)]

    def choose(self, colors):
        return colors[self.draw(len(colors))]

    def recolor(self, v):
        rank, colors, around = self.rank, self.colors, self.neighbors[v]
        lower = sorted((w for w in around if rank[w] < rank[v]), key=rank.__getitem__)
        tick(10 * len(lower))
        held = Counter(colors[w] for w in around)
        single = {colors[w]: w for w in lower[: len(lower) // 2] if held[colors[w]] == 1}
        single.pop(colors[v], None)
        colors[v] = self.choose([c for c in range(self.palette) if not held[c]] + [*single])
        self.drawn_at[v] = self.draws = self.draws + 1
        if colors[v] in single:
            self.recolor(single[colors[v]])


class RanksWithoutDraws(Ranks):
    def choose(self, colors):
        return colors[0]
