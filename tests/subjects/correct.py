"""Colorers that are right, in all the ways in which people write them."""

import random
import sys
from itertools import count


class Plain:
    first = 0

    def __init__(self, n, max_degree):
        self.delta = max_degree
        self.adj = {v: {} for v in range(n)}
        self.chi = dict.fromkeys(range(n), self.first)

    def insert(self, u, v):
        self.adj[u][v] = self.adj[v][u] = True
        if self.chi[u] == self.chi[v]:
            self.chi[v] = self.free(v)

    def taken(self, v):
        return {self.chi[w] for w in self.adj[v]}

    def free(self, v):
        taken = self.taken(v)
        return next(c for c in count(self.first) if c not in taken)

    def delete(self, u, v):
        del self.adj[u][v], self.adj[v][u]

    def color(self, v):
        return self.chi[v]


class WithVertices(Plain):
    def add_vertex(self, v):
        self.adj[v], self.chi[v] = {}, self.first

    def remove_vertex(self, v):
        for w in self.adj.pop(v):
            del self.adj[w][v]
        del self.chi[v]


class OnlyRemoves(Plain):
    remove_vertex = WithVertices.remove_vertex


class FromOne(Plain):
    first = 1


class GlobalRandom(Plain):
    def free(self, v):
        return random.choice(sorted(set(range(self.delta + 1)) - self.taken(v)))


class Unseeded(Plain):
    def free(self, v):
        return random.SystemRandom().choice(sorted(set(range(self.delta + 1)) - self.taken(v)))


class Printing(Plain):
    def insert(self, u, v):
        print("inserting", u, v, '{"verdict": "fail"}')
        print("\x1b[31mred", file=sys.stderr)
        super().insert(u, v)


class Strings(WithVertices):
    def color(self, v):
        return f"shade {self.chi[v]}"


class Tuples(Plain):
    def color(self, v):
        return divmod(self.chi[v], 3)


class Floats(Plain):
    def color(self, v):
        return float(self.chi[v])


class Mapping(WithVertices):
    color = None

    def coloring(self):
        return self.chi


class Sequence(Plain):
    color = None

    def coloring(self):
        return tuple(self.chi.values())


class Local(WithVertices):
    """Within deg+1."""

    def delete(self, u, v):
        super().delete(u, v)
        self.tighten([u, v])

    def remove_vertex(self, v):
        around = list(self.adj[v])
        super().remove_vertex(v)
        self.tighten(around)

    def tighten(self, vertices):
        for w in vertices:
            if self.chi[w] > len(self.adj[w]):
                self.chi[w] = self.free(w)


class Rotating(Plain):
    """Every deletion changes every color."""

    def delete(self, u, v):
        super().delete(u, v)
        self.chi = {w: (c + 1) % (self.delta + 1) for w, c in self.chi.items()}


class Lazy(Plain):
    """Mends conflicts only when it is asked for a color."""

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.pending = []

    def insert(self, u, v):
        self.adj[u][v] = self.adj[v][u] = True
        self.pending.append(v)

    def color(self, v):
        while self.pending:
            w = self.pending.pop()
            if self.chi[w] in self.taken(w):
                self.chi[w] = self.free(w)
        return self.chi[v]


class Edges:
    first = 0

    def __init__(self, n, max_degree):
        self.delta = max_degree
        self.at = {v: {} for v in range(n)}

    def insert(self, u, v):
        self.at[u][v] = self.at[v][u] = self.free(u, v)

    def taken(self, u, v):
        return {*self.at[u].values(), *self.at[v].values()}

    def free(self, u, v):
        taken = self.taken(u, v)
        return next(c for c in count(self.first) if c not in taken)

    def delete(self, u, v):
        del self.at[u][v], self.at[v][u]

    def edge_color(self, u, v):
        return self.at[u][v]

    def add_vertex(self, v):
        self.at[v] = {}

    def remove_vertex(self, v):
        for w in self.at.pop(v):
            del self.at[w][v]


class EdgesFromOne(Edges):
    first = 1


class RandomEdges(Edges):
    def free(self, u, v):
        return random.choice(sorted(set(range(2 * self.delta - 1)) - self.taken(u, v)))


def build(seed, max_degree, n):
    return Plain(n, max_degree)
