"""A right and a wrong target for each shipped problem, and some problems as users write them."""

import sys
from itertools import count


def least_outside(taken):
    return next(c for c in count() if c not in taken)


class Base:
    def __init__(self, n):
        self.adj, self.colors = [set() for _ in range(n)], [0] * n

    def insert(self, u, v):
        self.adj[u].add(v)
        self.adj[v].add(u)
        self.inserted(u, v)

    def delete(self, u, v):
        self.adj[u].remove(v)
        self.adj[v].remove(u)
        self.deleted(u, v)

    def deleted(self, u, v):
        pass

    def color(self, v):
        return self.colors[v]


class Proper(Base):
    def inserted(self, u, v):
        if self.colors[u] == self.colors[v]:
            self.colors[v] = least_outside({self.colors[w] for w in self.adj[v]})


class TwoHops(Base):
    """A distance-2 coloring, which is a star coloring too."""

    def inserted(self, u, v):
        self.mend(u)
        self.mend(v)

    def mend(self, v):
        taken = {self.colors[x] for w in self.adj[v] for x in (w, *self.adj[w]) if x != v}
        if self.colors[v] in taken:
            self.colors[v] = least_outside(taken)


class MendsOneEnd(TwoHops):
    def inserted(self, u, v):
        self.mend(v)


class Independent(Base):
    def __init__(self, n):
        super().__init__(n)
        self.colors = [1] * n

    def inserted(self, u, v):
        if self.colors[u] and self.colors[v]:
            self.colors[v] = 0
            self.admit(self.adj[v])

    def deleted(self, u, v):
        self.admit((u, v))

    def admit(self, candidates):
        for v in candidates:
            self.colors[v] = int(not any(self.colors[w] for w in self.adj[v]))


class NotMaximal(Independent):
    def deleted(self, u, v):
        pass


class Maximal:
    """Three edge colors, and −1 only while none is free."""

    def __init__(self, n):
        self.at = [{} for _ in range(n)]

    def insert(self, u, v):
        free = {0, 1, 2} - {*self.at[u].values(), *self.at[v].values()}
        self.at[u][v] = self.at[v][u] = min(free, default=-1)

    def delete(self, u, v):
        del self.at[u][v], self.at[v][u]
        self.refill(u)
        self.refill(v)

    def refill(self, v):
        for w in [w for w, color in self.at[v].items() if color < 0]:
            self.insert(v, w)

    def edge_color(self, u, v):
        return self.at[u][v]


class NeverRefills(Maximal):
    def refill(self, v):
        pass


class Engine:
    """Eight batches of contacts, which may share a fixed body."""

    def __init__(self, n):
        self.at, self.fixed = [{} for _ in range(n)], set()

    def insert(self, u, v):
        assert not {u, v} <= self.fixed
        taken = {b for end in {u, v} - self.fixed for b in self.at[end].values()}
        self.at[u][v] = self.at[v][u] = min(set(range(8)) - taken, default=-1)

    def delete(self, u, v):
        del self.at[u][v], self.at[v][u]

    def set_label(self, v, label):
        if label == "fixed":
            assert self.fixed.isdisjoint(self.at[v])
            self.fixed.add(v)
        else:
            self.fixed.remove(v)
            self.woken(v)

    def woken(self, v):
        for w in [*self.at[v]]:
            self.delete(v, w)
            self.insert(v, w)

    def edge_color(self, u, v):
        return self.at[u][v]


class KeepsBatches(Engine):
    def woken(self, v):
        pass


class OverflowsAtFixed(Engine):
    def insert(self, u, v):
        super().insert(u, v)
        if {u, v} & self.fixed:
            self.at[u][v] = self.at[v][u] = -1


class FullHubMeetsFixed(Engine):
    """It has 63 batches. The first contact too many gets the last of them, if it is a fixed one."""

    def insert(self, u, v):
        taken = {b for end in {u, v} - self.fixed for b in self.at[end].values()}
        free = set(range(63)) - taken
        slips = v in self.fixed and len(self.at[u]) == 63
        self.at[u][v] = self.at[v][u] = min(free, default=62 if slips else -1)


class AllOverflow(Engine):
    def insert(self, u, v):
        self.at[u][v] = self.at[v][u] = -1


class Avoiding:
    """A proper coloring in which each vertex avoids the colors that its label lists."""

    labels = ((), (0,), (0, 1))
    radius = 1

    def valid(self, v, state, graph):
        return state[v] not in (*graph.label(v), *(state[w] for w in graph.neighbors(v)))


class Avoids(Base):
    def __init__(self, n):
        super().__init__(n)
        self.banned = [()] * n

    def inserted(self, u, v):
        self.mend(v)

    def set_label(self, v, label):
        self.banned[v] = label
        self.mend(v)

    def mend(self, v):
        taken = {*self.banned[v], *(self.colors[w] for w in self.adj[v])}
        if self.colors[v] in taken:
            self.colors[v] = least_outside(taken)


class ForgetsBan(Avoids):
    def inserted(self, u, v):
        Proper.inserted(self, u, v)


def avoiding(graph):
    colors = {}
    for v in graph:
        colors[v] = least_outside({*graph.nodes[v]["label"], *map(colors.get, graph[v])})
    return colors


class TwoSides:
    """With only the first label, no edge is allowed."""

    labels = ("left", "right")

    def allowed(self, u, v, graph):
        return graph.label(u) != graph.label(v)

    def valid(self, v, state, graph):
        return state[v] == self.labels.index(graph.label(v))


class BySide(Base):
    def inserted(self, u, v):
        assert self.colors[u] != self.colors[v]

    def set_label(self, v, label):
        assert not self.adj[v]
        self.colors[v] = int(label == "right")


class Counted(Proper):
    """It keeps the number of edges, and checks that itself."""

    edges = 0

    def inserted(self, u, v):
        super().inserted(u, v)
        self.edges += 1

    def deleted(self, u, v):
        self.edges -= 1

    def probe_check(self):
        actual = sum(map(len, self.adj)) // 2
        assert self.edges == actual, f"it counts {self.edges} edges, not {actual}"


class Miscounts(Counted):
    def deleted(self, u, v):
        pass


class SaysFalse(Miscounts):
    def probe_check(self):
        return 2 * self.edges == sum(map(len, self.adj))


class MiscountsAtHubs(Counted):
    def deleted(self, u, v):
        self.edges -= max(len(self.adj[u]), len(self.adj[v])) < 60


class Leaves(Engine):
    """Bodies come and go. One that is added is a moving one."""

    def remove_vertex(self, v):
        for w in [*self.at[v]]:
            self.delete(v, w)
        self.fixed.discard(v)

    def add_vertex(self, v):
        assert not self.at[v]


class FixedLeavesContacts(Leaves):
    def remove_vertex(self, v):
        if v in self.fixed:
            self.fixed.remove(v)
        else:
            super().remove_vertex(v)


class ReturnsFixed(Leaves):
    def remove_vertex(self, v):
        for w in [*self.at[v]]:
            self.delete(v, w)


class FixedBlocks(Engine):
    """Right on the plain graph, and so wasteful at a fixed body."""

    def insert(self, u, v):
        taken = {*self.at[u].values(), *self.at[v].values()}
        self.at[u][v] = self.at[v][u] = min(set(range(8)) - taken, default=-1)


class NeverFrees(Engine):
    def __init__(self, n):
        super().__init__(n)
        self.used = [set() for _ in range(n)]

    def insert(self, u, v):
        masks = [self.used[end] for end in {u, v} - self.fixed]
        batch = self.at[u][v] = self.at[v][u] = min(set(range(8)).difference(*masks), default=-1)
        for mask in masks:
            mask.add(batch)


class OverflowIsEight(Engine):
    def edge_color(self, u, v):
        return self.at[u][v] % 9


class OnlyAtFixed(Engine):
    """It gives a batch only where no clash is possible."""

    def insert(self, u, v):
        moving = {u, v} - self.fixed
        alone = len(moving) == 1 and not self.at[min(moving)]
        for end in moving:
            for w in self.at[end]:
                self.at[end][w] = self.at[w][end] = -1
        self.at[u][v] = self.at[v][u] = 0 if alone else -1


class FourChannels(TwoHops):
    """Distance 2 with four colors. A vertex for which none is free gets 4."""

    channels = 4

    def mend(self, v):
        taken = {self.colors[x] for w in self.adj[v] for x in (w, *self.adj[w]) if x != v}
        if self.colors[v] in taken:
            self.colors[v] = min(set(range(self.channels)) - taken, default=4)


class ThreeOfFourChannels(FourChannels):
    channels = 3


class Jacobian:
    """Columns with an entry in one row have different colors. Nothing is asked of a row's color."""

    labels = ("column", "row")
    radius = 1

    def allowed(self, u, v, graph):
        return {graph.label(u), graph.label(v)} == set(self.labels)

    def valid(self, v, state, graph):
        if graph.label(v) == "row":
            colors = [state[column] for column in graph.neighbors(v)]
            return len(colors) == len(set(colors))
        return state[v] is not None


def compresses(graph):
    colors = {}
    for v in (v for v in graph if graph.nodes[v]["label"] == "column"):
        colors[v] = least_outside(set(map(colors.get, (w for r in graph[v] for w in graph[r]))))
    return colors


def fills_delta_colors(graph, max_degree, spare=0):
    colors = {}
    for edge in graph.edges:
        taken = {colors.get(other) for u, w in graph.edges(edge) for other in ((u, w), (w, u))}
        colors[edge] = min(set(range(max_degree - spare)) - taken, default=-1)
    return colors


def leaves_a_delta_color(graph, max_degree):
    return fills_delta_colors(graph, max_degree, spare=max_degree > 2)


class ByHashOrder(Base):
    def inserted(self, u, v):
        if self.colors[u] == self.colors[v]:
            names = {str(c) for c in range(len(self.adj) + 9)}
            self.colors[v] = int((names - {str(self.colors[w]) for w in self.adj[v]}).pop())


class ClashesByHash(Proper):
    """Wrong under the hash seed 0, which turns Python's randomization off."""

    def inserted(self, u, v):
        if sys.flags.hash_randomization:
            super().inserted(u, v)
