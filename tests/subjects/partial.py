"""Colorers with k colors and an overflow. Those below the line are wrong."""

import random


class Batches:
    """Edges, as a physics engine sorts its contacts."""

    def __init__(self, n, k=4, overflow=-1):
        self.k, self.overflow = k, overflow
        self.busy = [set() for _ in range(n)]
        self.batch = {}

    def free(self, u, v):
        return [c for c in range(self.k) if c not in self.busy[u] and c not in self.busy[v]]

    def insert(self, u, v):
        c = self.batch[frozenset((u, v))] = min(self.free(u, v), default=self.overflow)
        if c != self.overflow:
            self.busy[u].add(c)
            self.busy[v].add(c)

    def delete(self, u, v):
        c = self.batch.pop(frozenset((u, v)))
        self.busy[u].discard(c)
        self.busy[v].discard(c)

    def edge_color(self, u, v):
        return self.batch[frozenset((u, v))]


class Slots:
    """Vertices, as a scheduler gives out time slots."""

    def __init__(self, n, k=3, overflow=-1):
        self.palette, self.overflow = range(overflow == 0, k + (overflow == 0)), overflow
        self.adj = {v: set() for v in range(n)}
        self.slot = dict.fromkeys(range(n), self.palette[0])

    def free(self, v):
        taken = {self.slot[w] for w in self.adj[v]}
        return [c for c in self.palette if c not in taken]

    def place(self, v):
        self.slot[v] = min(self.free(v), default=self.overflow)

    def insert(self, u, v):
        self.adj[u].add(v)
        self.adj[v].add(u)
        if self.slot[u] == self.slot[v] != self.overflow:
            self.clash(u, v)

    def clash(self, u, v):
        self.place(v)

    def delete(self, u, v):
        self.adj[u].remove(v)
        self.adj[v].remove(u)

    def color(self, v):
        return self.slot[v]


class Retries(Slots):
    def delete(self, u, v):
        super().delete(u, v)
        for w in (u, v):
            if self.slot[w] == self.overflow:
                self.place(w)

    def remove_vertex(self, v):
        for w in [*self.adj[v]]:
            self.delete(v, w)

    def add_vertex(self, v):
        self.place(v)


class BothMove(Slots):
    """The color that one end lacked may be free by the end of the update."""

    def clash(self, u, v):
        self.place(v)
        self.slot[u] = random.choice(self.free(u))


class Evicts(Slots):
    """What loses its color need not be an end of the edge."""

    def clash(self, u, v):
        self.place(v)
        if self.slot[v] == self.overflow:
            self.slot[v] = random.choice(self.palette)
            for w in sorted(self.adj[v]):
                if self.slot[w] == self.slot[v]:
                    self.place(w)


class Lazy(Slots):
    pending = ()

    def clash(self, u, v):
        self.pending += ((u, v),)

    def color(self, v):
        pending, self.pending = self.pending, ()
        for a, b in pending:
            if b in self.adj[a] and self.slot[a] == self.slot[b] != self.overflow:
                self.place(b)
        return self.slot[v]


class Named(Slots):
    def color(self, v):
        return "spill" if self.slot[v] == self.overflow else f"r{self.slot[v]}"


def for_the_speaker(n, max_degree):
    return Slots(n)


# ---------------------------------------------------------------------------------------------


class LastBatchUnused(Batches):
    def free(self, u, v):
        return [c for c in super().free(u, v) if c < self.k - 1]


class NeverFrees(Batches):
    def delete(self, u, v):
        del self.batch[frozenset((u, v))]


class OverflowFreesLast(Batches):
    """As indexing a list by -1 would."""

    def delete(self, u, v):
        if self.edge_color(u, v) == self.overflow:
            self.batch[frozenset((u, v))] = self.k - 1
        super().delete(u, v)


class AllOverflow(Batches):
    def free(self, u, v):
        return []


class OnlyLoneEdges(Batches):
    def free(self, u, v):
        return [] if self.busy[u] or self.busy[v] else [0]


class CountsNeighbors(Slots):
    def free(self, v):
        return super().free(v) if len(self.adj[v]) < len(self.palette) else []


class DropsBoth(Slots):
    def clash(self, u, v):
        self.place(v)
        if self.slot[v] == self.overflow:
            self.slot[u] = self.overflow


class DropsOnContact(Slots):
    def insert(self, u, v):
        self.slot[u] = self.slot[v] = self.overflow
        super().insert(u, v)


class RetriesBlindly(Slots):
    def delete(self, u, v):
        super().delete(u, v)
        if self.slot[u] == self.overflow != self.slot[v]:
            self.slot[u] = self.slot[v]
