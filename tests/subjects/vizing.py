"""Edge colorers within Δ+1 colors, by fans and two-colored paths, and faults in those."""

import random
from collections import defaultdict
from itertools import pairwise


class Vizing:
    """Takes a color that is free at both ends if there is one, and ends a fan as soon as it can."""

    longest_path = longest_fan = fan_cut = None
    shortcuts = True

    def __init__(self, n, max_degree):
        self.palette = range(max_degree + 1)
        self.by_color, self.of = defaultdict(dict), {}

    def choose(self, colors):
        return colors[0]

    def free(self, *ends):
        return [c for c in self.palette if not any(c in self.by_color[v] for v in ends)]

    def set(self, u, v, color):
        self.by_color[u][color], self.by_color[v][color] = v, u
        self.of[u, v] = self.of[v, u] = color

    def unset(self, u, v):
        color = self.of.pop((u, v))
        del self.of[v, u], self.by_color[u][color], self.by_color[v][color]

    delete = unset

    def edge_color(self, u, v):
        return self.of[u, v]

    def invert(self, v, first, second):
        path = []
        while first in self.by_color[v] and len(path) != self.longest_path:
            path.append((v, self.by_color[v][first], second))
            v, first, second = path[-1][1], second, first
        for x, y, _ in path:
            self.unset(x, y)
        for x, y, color in path:
            self.set(x, y, color)

    def fan(self, u, v):
        fan = [v]
        while not (self.shortcuts and self.free(u, fan[-1])):
            onward = (self.by_color[u].get(c) for c in self.free(fan[-1]))
            if (w := next((w for w in onward if w is not None and w not in fan), None)) is None:
                break
            fan.append(w)
            assert len(fan) != self.longest_fan
        return fan

    def insert(self, u, v):
        fan = self.fan(u, v)[: self.fan_cut]
        if self.shortcuts and (common := self.free(u, fan[-1])):
            color = self.choose(common)
        else:
            color = self.choose(self.free(fan[-1]))
            self.invert(u, color, self.choose(self.free(u)))
            fan = fan[: 1 + next(i for i, w in enumerate(fan) if color not in self.by_color[w])]
        for w, following in pairwise(fan):
            shifted = self.of[u, following]
            self.unset(u, following)
            self.set(u, w, shifted)
        self.set(u, fan[-1], color)


class MisraGries(Vizing):
    """As printed: a maximal fan and an inversion at every insertion."""

    shortcuts = False


class GrowingVizing(Vizing):
    delete = None


class Randomized(Vizing):
    def choose(self, colors):
        return random.choice(colors)


class Highest(Vizing):
    def choose(self, colors):
        return colors[-1]


def variant(n, max_degree, base, path=None, fan=None, cut=None, swap=False):
    colorer = globals()[base](n, max_degree)
    colorer.longest_path, colorer.longest_fan, colorer.fan_cut = path, fan, cut
    if swap:
        insert = colorer.insert
        colorer.insert = lambda u, v: insert(v, u)
    return colorer
