"""Colorers whose faults need an exact size, unlucky draws or company. The first few are right."""

import fcntl
import random
import time
from random import random as uniform

from correct import Plain


class Base:
    def __init__(self, n, max_degree, seed):
        self.max_degree, self.rng = max_degree, random.Random(seed)
        self.adj, self.chi = [set() for _ in range(n)], [0] * n
        self.keys = [self.key(v) for v in range(n)]

    def key(self, v):
        return v

    def insert(self, u, v):
        self.adj[u].add(v)
        self.adj[v].add(u)
        if self.chi[u] == self.chi[v] and self.keys[u] != self.keys[v]:
            loser = max(u, v, key=self.keys.__getitem__)
            self.chi[loser] = self.choose({self.chi[w] for w in self.adj[loser]})

    def choose(self, taken):
        return min(set(range(len(taken) + 1)) - taken)

    def delete(self, u, v):
        self.adj[u].remove(v)
        self.adj[v].remove(u)

    def color(self, v):
        return self.chi[v]


class DoubleKeys(Base):
    def key(self, v):
        return self.rng.random()


class LongKeys(Base):
    def key(self, v):
        return random.getrandbits(64)


class HashesBySeeding(Base):
    def key(self, v):
        assert random.Random(v).randrange(99) == random.Random(v).randrange(99)
        return v


class Persists(Base):
    def choose(self, taken):
        while (color := self.rng.randint(0, self.max_degree)) in taken:
            pass
        return color


class Locks(Plain):
    """Only one process at a time can hold its lock file."""

    held = None

    def __init__(self, n, max_degree, path):
        super().__init__(n, max_degree)
        if not Locks.held:
            Locks.held = open(path, "a+")  # noqa: SIM115
            print("here", file=Locks.held, flush=True)
            fcntl.flock(Locks.held, fcntl.LOCK_EX | fcntl.LOCK_NB)
            for _ in range(3000):  # the first waits for the second, so that they surely meet
                Locks.held.seek(0)
                if len(Locks.held.readlines()) > 1:
                    break
                time.sleep(0.01)


class Pauses(Base):
    def delete(self, u, v):
        breakpoint()
        super().delete(u, v)


# ---------------------------------------------------------------------------------------------


class ShortKeys(Base):
    def key(self, v):
        return self.rng.getrandbits(31)


class ScaledKeys(Base):
    def key(self, v):
        return int(uniform() * 2**30)


class GivesUp(Base):
    def choose(self, taken):
        for _ in range(500 + 50 * self.max_degree):
            if (color := self.rng.randint(0, self.max_degree)) not in taken:
                break
        return color


SLOTS = 45


class OneSlotShort(Base):
    def choose(self, taken):
        return super().choose(taken) % (SLOTS if self.max_degree <= SLOTS else 2**40)


class SlotsByOption(Base):
    def __init__(self, n, max_degree, seed, slots):
        super().__init__(n, max_degree, seed)
        self.slots = slots if slots == max_degree else 2**40

    def choose(self, taken):
        return super().choose(taken) % self.slots


class LastIdIsNone(Base):
    def insert(self, u, v):
        if not (len(self.adj) == 777 and 776 in (u, v)):
            super().insert(u, v)


class TiresOfConflicts(Base):
    """Every update counts towards its fault only if it recolors a new vertex."""

    def choose(self, taken):
        tired = sum(map(bool, self.chi)) >= 60 and len(taken) == 1
        return min(taken) if tired else super().choose(taken)


class EdgeWords:
    """Where both ends have used their first 64 colors, it looks at only one end."""

    def __init__(self):
        self.used, self.of = {}, {}

    def insert(self, u, v):
        here, there = self.used.get(u, 0), self.used.get(v, 0)
        taken = here if (here & there) % 2**64 == 2**64 - 1 else here | there
        bit = self.of[u, v] = self.of[v, u] = ~taken & (taken + 1)
        self.used[u], self.used[v] = here | bit, there | bit

    def delete(self, u, v):
        for end, other in (u, v), (v, u):
            self.used[end] &= ~self.of.pop((end, other))

    def edge_color(self, u, v):
        return self.of[u, v].bit_length() - 1
