"""Faults that only a large, crowded or batched run shows, and right colorers of such kinds."""

import random
import time
from collections import Counter, defaultdict
from itertools import count


class FirstFit:
    def __init__(self, n, max_degree):
        self.n, self.delta = n, max_degree
        self.adj, self.chi = defaultdict(dict), [0] * n

    def link(self, u, v):
        self.adj[u][v] = self.adj[v][u] = True

    def insert(self, u, v):
        self.link(u, v)
        if self.chi[u] == self.chi[v]:
            self.chi[v] = self.free(v)

    def taken(self, v):
        return {self.chi[w] for w in self.adj[v]}

    def free(self, v):
        taken = self.taken(v)
        return next(c for c in count() if c not in taken)

    def delete(self, u, v):
        del self.adj[u][v], self.adj[v][u]

    def color(self, v):
        return self.chi[v]


# Size


class ShortIds(FirstFit):
    def taken(self, v):
        return {self.chi[w & 0xFFFF] for w in self.adj[v]}


class Keyed(FirstFit):
    """Skips an edge whose key it has."""

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.keys = set()

    def insert(self, u, v):
        if (key := self.key(*sorted((u, v)))) not in self.keys:
            self.keys.add(key)
            super().insert(u, v)

    def delete(self, u, v):
        self.keys.discard(self.key(*sorted((u, v))))
        self.adj[u].pop(v, None)
        self.adj[v].pop(u, None)


class DecimalKeys(Keyed):
    def key(self, u, v):
        return u * 100_000 + v


class ShiftedKeys(Keyed):
    def key(self, u, v):
        return u << 16 | v


class WrappedKeys(Keyed):
    def key(self, u, v):
        return (u * self.n + v) & 0xFFFF_FFFF


class SignedKeys(Keyed):
    def key(self, u, v):
        return (u * self.n + v).to_bytes(4, signed=True)


class ShortScan(FirstFit):
    def taken(self, v):
        return {self.chi[w] for w in list(self.adj[v])[:4096]}


class ShorterScan(FirstFit):
    def taken(self, v):
        return {self.chi[w] for w in list(self.adj[v])[:1024]}


class Demotes(FirstFit):
    """A vertex that was once heavy overlooks a neighbor when it has become light again."""

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.heavy, self.lost = set(), {}

    def link(self, u, v):
        super().link(u, v)
        self.heavy.update(w for w in (u, v) if len(self.adj[w]) > 1000)

    def delete(self, u, v):
        super().delete(u, v)
        for w in self.heavy & {u, v}:
            if len(self.adj[w]) == 32:
                self.heavy.remove(w)
                self.lost[w] = sorted(self.adj[w])[16]

    def taken(self, v):
        return {self.chi[w] for w in self.adj[v] if w != self.lost.get(v)}


class DemotesFirstEnd(Demotes):
    def insert(self, u, v):
        super().insert(v, u)


class HubsApart(FirstFit):
    """One heavy vertex does not see another."""

    def taken(self, v):
        degree = len(self.adj[v])
        return {self.chi[w] for w in self.adj[v] if min(degree, len(self.adj[w])) < 1000}


class ShortEdgeIds:
    def __init__(self):
        self.adj, self.chi, self.made = defaultdict(dict), {}, 0

    def insert(self, u, v):
        taken = {self.chi[i] for w in (u, v) for i in self.adj[w].values()}
        self.adj[u][v] = self.adj[v][u] = i = self.made & 0xFFFF
        self.chi[i] = next(c for c in count() if c not in taken)
        self.made += 1

    def edge_color(self, u, v):
        return self.chi[self.adj[u][v]]


class Rejecting(FirstFit):
    """Gives up after so many draws."""

    tries = 10**9

    def free(self, v):
        taken = self.taken(v)
        for _ in range(self.tries):
            if (color := int(random.random() * (self.delta + 1))) not in taken:
                break
        return color


class GivesUp(Rejecting):
    tries = 2000


class GivesUpLate(Rejecting):
    """So many fair draws seldom all fail, unless there are about a thousand colors."""

    tries = 3000


class LighterEndGivesUp(Rejecting):
    """Recolors the end of lower degree, so that a star never troubles it."""

    tries = 1200

    def insert(self, u, v):
        super().insert(*sorted((u, v), key=lambda w: -len(self.adj[w])))


class ShortStamp(FirstFit):
    """Marks the taken colors with a stamp of 16 bits. Zero means unmarked."""

    stamp = 0

    def taken(self, v):
        self.stamp = (self.stamp + 1) & 0xFFFF
        return super().taken(v) if self.stamp else set(range(self.delta + 1))


class UnclearedStamps(FirstFit):
    """When its stamp wraps to zero, the colors that were never marked look taken."""

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.stamp, self.marks = 0, [0] * (max_degree + 1)

    def free(self, v):
        self.stamp = (self.stamp + 1) & 0xFFFF
        for w in self.adj[v]:
            self.marks[self.chi[w]] = self.stamp
        return next(c for c, mark in enumerate(self.marks) if mark != self.stamp)


class StaleFreeList(FirstFit):
    """Its half-edges lie in one list. A compaction moves them, but keeps the free places."""

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.ends, self.spare = [], []

    def link(self, u, v):
        for one, other in (u, v), (v, u):
            place = self.spare.pop() if self.spare else len(self.ends)
            place = self.adj[one][other] = min(place, len(self.ends))
            self.ends[place : place + 1] = [other]

    def taken(self, v):
        return {self.chi[self.ends[place]] for place in self.adj[v].values()}

    def delete(self, u, v):
        self.spare += self.adj[u].pop(v), self.adj[v].pop(u)
        if len(self.ends) > 3000 and len(self.spare) > 0.8 * len(self.ends):
            self.ends = []
            for row in self.adj.values():
                for w in row:
                    row[w] = len(self.ends)
                    self.ends.append(w)


class LighterEndCountsInBytes(FirstFit):
    """Only a conflict between two hubs makes a hub choose."""

    def insert(self, u, v):
        super().insert(*sorted((u, v), key=lambda w: -len(self.adj[w])))

    def taken(self, v):
        counts = Counter(self.chi[w] for w in self.adj[v])
        return {color for color in counts if counts[color].to_bytes(4)[-1]}


class RandomCountsInBytes(LighterEndCountsInBytes, Rejecting):
    """A fair draw hits the color whose count has wrapped once in hundreds of such conflicts."""


class RefusesVertices(FirstFit):
    def __init__(self, n, max_degree):
        if n > 1000:
            raise ValueError("at most 1000 vertices")
        super().__init__(n, max_degree)


class RefusesDegree(FirstFit):
    def __init__(self, n, max_degree):
        assert max_degree < 64
        super().__init__(n, max_degree)


class UnluckySize(FirstFit):
    def __init__(self, n, max_degree):
        assert n != 69
        super().__init__(n, max_degree)


class Matrix(FirstFit):
    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.matrix = [bytearray(b"\1") * (4 * n) for _ in range(n)]


# Batches


class Lazy(FirstFit):
    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.pending = []

    def insert(self, u, v):
        self.link(u, v)
        self.pending.append(v)

    def mend(self, v):
        if self.chi[v] in self.taken(v):
            self.chi[v] = self.free(v)

    def flush(self):
        while self.pending:
            self.mend(self.pending.pop())

    def color(self, v):
        self.flush()
        return self.chi[v]


class LazyByVertex(Lazy):
    """Right: it mends only the vertex that is asked for."""

    def color(self, v):
        self.mend(v)
        return self.chi[v]


class SecondBatch(Lazy):
    """From its second batch on, it chooses all new colors before it sets any."""

    batches = 0

    def flush(self):
        if self.pending and self.batches:
            clashing = [v for v in self.pending if self.chi[v] in self.taken(v)]
            for v, color in [(v, self.free(v)) for v in clashing]:
                self.chi[v] = color
            self.pending.clear()
        self.batches += bool(self.pending)
        super().flush()


class RingBuffer(Lazy):
    def insert(self, u, v):
        super().insert(u, v)
        del self.pending[:-2048]


class LongerRing(Lazy):
    def insert(self, u, v):
        super().insert(u, v)
        del self.pending[:-8192]


class FlushesAtZero(Lazy):
    """Counts on being read from vertex 0 up."""

    def color(self, v):
        return self.chi[v] if v else super().color(v)


class ForgetsTheUnread(Lazy):
    """Mends what is asked for, and takes any read for the end of the batch."""

    read = False

    def insert(self, u, v):
        if self.read:
            self.pending, self.read = [], False
        super().insert(u, v)

    def color(self, v):
        self.read = True
        if v in self.pending:
            self.mend(v)
        return self.chi[v]


# What is read


class BothReaders(Lazy):
    def coloring(self):
        self.flush()
        return dict(enumerate(self.chi))


class UnflushedTable(Lazy):
    def coloring(self):
        return self.chi


class CachedTable(FirstFit):
    table = None

    def delete(self, u, v):
        self.table = None
        super().delete(u, v)

    def coloring(self):
        self.table = self.table or self.chi[:]
        return self.table


class RecolorsFromScratch(FirstFit):
    """Its `coloring` is no reader."""

    def coloring(self):
        return None


class Gap(FirstFit):
    def __init__(self, n, max_degree, mark=-1):
        super().__init__(n, max_degree)
        self.mark = mark

    def free(self, v):
        color = super().free(v)
        return self.mark if color == 5 and self.mark not in self.taken(v) else color


class Negated(FirstFit):
    def color(self, v):
        return -self.chi[v]


class Zigzag(FirstFit):
    def color(self, v):
        return self.chi[v] // 2 * (1 if self.chi[v] % 2 == 0 else -1) - self.chi[v] % 2


class Singleton(FirstFit):
    only = None

    def __new__(cls, *arguments, **keywords):
        cls.only = cls.only or super().__new__(cls)
        return cls.only


class Sluggish(FirstFit):
    def insert(self, u, v):
        time.sleep(0.002)
        super().insert(u, v)
