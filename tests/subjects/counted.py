"""Correct colorers whose costs show in counts and bytes, and workloads as a user writes them."""

import mmap
import random
import signal
from collections import defaultdict
from itertools import combinations, islice, pairwise


class FirstFit:
    steps = 0

    def __init__(self, n, max_degree):
        self.adj, self.colors = [set() for _ in range(n)], [0] * n

    def insert(self, u, v):
        self.adj[u].add(v)
        self.adj[v].add(u)
        if self.colors[u] == self.colors[v]:
            self.recolor(u, v)

    def recolor(self, u, v):
        taken = {self.colors[w] for w in self.adj[v]}
        self.colors[v] = min(set(range(len(taken) + 1)) - taken)

    def delete(self, u, v):
        self.adj[u].remove(v)
        self.adj[v].remove(u)

    def color(self, v):
        return self.colors[v]


class Distinct(FirstFit):
    def color(self, v):
        return v

    def recolor(self, u, v):
        pass


class CountsReads(FirstFit):
    def insert(self, u, v):
        self.steps += 1
        super().insert(u, v)

    def color(self, v):
        self.steps += 1
        return self.colors[v]

    def probe_work(self):
        return self.steps


class Logarithmic(CountsReads):
    cap = 99

    def insert(self, u, v):
        self.steps += min(max(len(self.adj[u]), len(self.adj[v])).bit_length(), self.cap)
        super().insert(u, v)


class LevelsOff(Logarithmic):
    cap = 10


class Rebuilds(CountsReads):
    """Constant amortized work, with a copy of each neighborhood whose size has doubled."""

    def insert(self, u, v):
        for w in u, v:
            size = len(self.adj[w])
            self.steps += size * (size.bit_count() == 1)
        super().insert(u, v)


class Draws(CountsReads):
    """Recolors the second end with one of the first two free colors."""

    def __init__(self, n, max_degree, seed):
        super().__init__(n, max_degree)
        self.random, self.palette = random.Random(seed), range(2 * max_degree)

    def recolor(self, u, v):
        self.steps += len(self.adj[v])
        taken = {self.colors[w] for w in self.adj[v]}
        self.colors[v] = self.random.choice([c for c in self.palette if c not in taken][:2])


class Unrepeatable(CountsReads):
    """Recolors the second end with any free color. No two instances draw alike."""

    instances = 0

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        Unrepeatable.instances += 1
        self.random, self.palette = random.Random(self.instances), range(2 * max_degree)
        self.colors = [v % (2 * max_degree) for v in range(n)]

    def recolor(self, u, v):
        self.steps += len(self.adj[v])
        taken = {self.colors[w] for w in self.adj[v]}
        self.colors[v] = self.random.choice([c for c in self.palette if c not in taken])


class Stalls(CountsReads):
    def insert(self, u, v):
        while len(self.colors) > 4000:
            signal.pause()
        super().insert(u, v)


class Tires(CountsReads):
    def probe_check(self):
        assert self.steps < 3000 or len(self.colors) < 200


class Kempe(FirstFit):
    """Swaps two colors on all that they connect to one end."""

    def recolor(self, u, v):
        old, colors = self.colors[v], self.colors
        for new in (c for c in range(len(self.adj[v]) + 1) if c != old):
            chain = [v]
            reached = {v}
            for x in chain:
                onward = {y for y in self.adj[x] if colors[y] in (old, new) and (x, y) != (v, u)}
                chain += onward - reached
                reached |= onward
            if u not in reached:
                for x in chain:
                    colors[x] = old + new - colors[x]
                return


class Blinks(FirstFit):
    """While the edge (0, 1) is there, every other vertex shows a second name for its color."""

    def color(self, v):
        return self.colors[v], v > 1 and 1 in self.adj[0]


class RenamesRarely(FirstFit):
    """All colors get new names once, at an insertion that no close look at the start sees."""

    def insert(self, u, v):
        self.steps += 1
        super().insert(u, v)

    def color(self, v):
        return self.colors[v], self.steps > len(self.colors) + 301


class Mapped(FirstFit):
    """Holds a table that does not come from malloc."""

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.table = mmap.mmap(-1, size := self.size(n, max_degree))
        self.table[::4096] = bytes(len(range(0, size, 4096)))

    def size(self, n, max_degree):
        return 2 * n * max_degree


class MappedLinear(Mapped):
    def size(self, n, max_degree):
        return 2000 * n


class Textbook:
    """Vizing's proof, step by step: every vertex offers its lowest free color."""

    def __init__(self):
        self.via, self.of = defaultdict(dict), {}

    def lowest(self, v):
        return min(set(range(len(self.via[v]) + 1)) - self.via[v].keys())

    def give(self, u, v, color):
        self.via[u][color], self.via[v][color] = v, u
        self.of[u, v] = self.of[v, u] = color

    def delete(self, u, v):
        color = self.of.pop((u, v))
        del self.of[v, u], self.via[u][color], self.via[v][color]
        return color

    def edge_color(self, u, v):
        return self.of[u, v]

    def insert(self, u, v):
        fan = [v]
        while (next_one := self.via[u].get(self.lowest(fan[-1]))) not in (None, *fan):
            fan.append(next_one)
        color = self.lowest(fan[-1])
        if next_one is not None:
            pair, path = [color, self.lowest(u)], [u]
            while (step := self.via[path[-1]].get(pair[(len(path) - 1) % 2])) is not None:
                path.append(step)
            edges = list(pairwise(path))
            for (x, y), old in zip(edges, [self.delete(*e) for e in edges], strict=True):
                self.give(x, y, sum(pair) - old)
            fan = fan[: 1 + next(i for i, w in enumerate(fan) if color not in self.via[w])]
        for w, following in pairwise(fan):
            self.give(u, w, self.delete(u, following))
        self.give(u, fan[-1], color)


def blink(n, max_degree, seed):
    """The edge (0, 1) is there for one update in sixteen."""
    yield "+", 2, 3
    yield "start"
    for _ in range(70):
        for _ in range(7):
            yield from (("+", 4, 5), ("-", 4, 5))
        yield from (("+", 0, 1), ("-", 0, 1))


def endless(n, max_degree, seed):
    while True:
        yield from (("+", 0, 1), ("-", 0, 1))


def swell(n, max_degree, seed):
    """The larger Δ is, the more of its updates are insertions."""
    for leaf in range(1, max_degree):
        yield "+", 0, leaf
    for _ in range(500):
        yield from (("+", 0, n - 1), ("-", 0, n - 1))


def hub(n, max_degree, seed):
    yield from (("+", 0, leaf) for leaf in range(1, max_degree))
    yield "start"
    for _ in range(max(max_degree // 2, 40)):
        yield from (("+", 0, n - 1), ("-", 0, n - 1))


def ebb(n, max_degree, seed):
    """An edge comes and goes at a long path, which is gone for the last 2,400 updates."""
    for sign in "+-":
        yield from ((sign, v - 1, v) for v in range(2, n))
        yield from [("+", 0, 1), ("-", 0, 1)] * 1200


def hunt(n, max_degree, seed, color):
    """Four full hubs, of which two that have one color meet."""
    for hub in range(4):
        yield from (("+", leaf, hub) for leaf in range(4, max_degree + 3))
    yield "start"
    for _ in range(max(max_degree // 2, 40)):
        u, v = next((e for e in combinations(range(4), 2) if color(e[0]) == color(e[1])), (2, 0))
        yield from (("+", u, v), ("-", u, v))


def brief_hunt(n, max_degree, seed, color):
    return islice(hunt(n, max_degree, seed, color), 4 * max_degree + 77)


def unmarked_chase(n, max_degree, seed, color):
    """A full hub meets the vertex that `Unrepeatable` has given its color. There is no start."""
    yield from (("+", leaf, 0) for leaf in range(1, max_degree))
    for _ in range(max(max_degree // 2, 40)):
        twin = max_degree + (color(0) + max_degree) % (2 * max_degree)
        yield from (("+", twin, 0), ("-", twin, 0))


def only_small(n, max_degree, seed):
    return [("+", 0, 1), ("-", 0, 1)] * (50 if n < 300 else 1)


def spins(n, max_degree, seed, color):
    yield "+", 0, 1
    while color(0) != color(1):
        pass


def peeks_too_far(n, max_degree, seed, color):
    yield "+", color(n), 1


def too_wide(n, max_degree, seed):
    return [("+", 0, v) for v in range(1, n)]


def pairs(n, max_degree, seed):
    yield 0, 1


def raises(n, max_degree, seed):
    yield "+", 0, 1 // 0
