"""Colorers that are all correct, and of which all but the first two cost more than they seem to.

dyncolor cost fuzz/examples/costly.py:Honest --palette 2*delta --update-time 1      # passes
dyncolor cost fuzz/examples/costly.py:ListRemove --palette 2*delta --update-time 1  # fails
"""

import random


class Honest:
    """2Δ colors in O(1) expected amortized time, with O(n+m) entries."""

    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        self.palette = 2 * max_degree
        self.draw = random.Random(seed).randrange
        self.neighbors: list[set[int]] = [set() for _ in range(n)]
        self.colors = [self.draw(self.palette) for _ in range(n)]
        self.drawn_at, self.draws = [0] * n, 0

    def insert(self, u: int, v: int) -> None:
        self.neighbors[u].add(v)
        self.neighbors[v].add(u)
        if self.colors[u] == self.colors[v]:
            self.settle(u, v)

    def settle(self, u: int, v: int) -> None:
        self.recolor(u if self.drawn_at[u] > self.drawn_at[v] else v)

    def recolor(self, v: int) -> None:
        taken = {self.colors[w] for w in self.neighbors[v]}
        while (color := self.draw(self.palette)) in taken:
            pass
        self.colors[v] = color
        self.drawn_at[v] = self.draws = self.draws + 1

    def delete(self, u: int, v: int) -> None:
        self.neighbors[u].remove(v)
        self.neighbors[v].remove(u)

    def remove_vertex(self, v: int) -> None:
        for w in list(self.neighbors[v]):
            self.delete(v, w)

    def add_vertex(self, v: int) -> None:
        self.colors[v] = self.draw(self.palette)

    def color(self, v: int) -> int:
        return self.colors[v]


class Rebuilds(Honest):
    """Also honest: it copies the whole graph, but only once n+m updates have paid for that."""

    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        super().__init__(n, max_degree, seed)
        self.due = self.interval()

    def interval(self) -> int:
        return len(self.neighbors) + sum(map(len, self.neighbors))

    def insert(self, u: int, v: int) -> None:
        super().insert(u, v)
        self.due -= 1
        if not self.due:
            self.neighbors = [set(around) for around in self.neighbors]
            self.due = self.interval()


class RebuildsOften(Rebuilds):
    """Does so every 500 insertions, however large the graph."""

    def interval(self) -> int:
        return 500


class ListRemove(Honest):
    """A scan hides inside a builtin."""

    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        super().__init__(n, max_degree, seed)
        self.ordered: list[list[int]] = [[] for _ in range(n)]

    def insert(self, u: int, v: int) -> None:
        super().insert(u, v)
        self.ordered[u].append(v)
        self.ordered[v].append(u)

    def delete(self, u: int, v: int) -> None:
        super().delete(u, v)
        self.ordered[u].remove(v)
        self.ordered[v].remove(u)


class Thrashes(Honest):
    """Doubles a table that is over ¾ full, and halves it as soon as all would fit again."""

    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        super().__init__(n, max_degree, seed)
        self.capacity = [8] * n

    def insert(self, u: int, v: int) -> None:
        super().insert(u, v)
        for w in (u, v):
            if 4 * len(self.neighbors[w]) > 3 * self.capacity[w]:
                self.resize(w, 2 * self.capacity[w])

    def delete(self, u: int, v: int) -> None:
        super().delete(u, v)
        for w in (u, v):
            if self.capacity[w] > 8 and 8 * len(self.neighbors[w]) <= 3 * self.capacity[w]:
                self.resize(w, self.capacity[w] // 2)

    def resize(self, v: int, capacity: int) -> None:
        self.capacity[v], self.neighbors[v] = capacity, set(iter(self.neighbors[v]))


class Snapshot(Honest):
    """Copies all colors before it changes one, which is rare unless Δ is small."""

    def recolor(self, v: int) -> None:
        self.undo = self.colors.copy()
        super().recolor(v)


class IgnoresSeed(Honest):
    """Its draws are the same in every run, so a sequence fixed in advance can follow them."""

    def __init__(self, n: int, max_degree: int) -> None:
        super().__init__(n, max_degree, seed=42)


class LowerDegree(Honest):
    """First fit at the end with fewer neighbors, which is cheap until two hubs meet."""

    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        super().__init__(n, max_degree, seed)
        self.colors = [0] * n

    def settle(self, u: int, v: int) -> None:
        self.recolor(min(v, u, key=lambda w: len(self.neighbors[w])))

    def recolor(self, v: int) -> None:
        taken = {self.colors[w] for w in self.neighbors[v]}
        self.colors[v] = next(color for color in range(self.palette) if color not in taken)

    def add_vertex(self, v: int) -> None:
        self.colors[v] = 0


class RandomStart(LowerDegree):
    """First fit from random colors. Conflicts are rare only until a hub has lost its first one."""

    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        Honest.__init__(self, n, max_degree, seed)


class Lazy(LowerDegree):
    """An update only notes a conflict. First fit runs when a color is asked for."""

    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        super().__init__(n, max_degree, seed)
        self.pending: set[int] = set()

    def settle(self, u: int, v: int) -> None:
        self.pending.add(v)

    def color(self, v: int) -> int:
        while self.pending:
            self.recolor(self.pending.pop())
        return self.colors[v]


class Restless(LowerDegree):
    """After each conflict, every color moves on by one."""

    shift = 0

    def recolor(self, v: int) -> None:
        super().recolor(v)
        self.shift += 1

    def color(self, v: int) -> int:
        return (self.colors[v] + self.shift) % self.palette


class ScansOnRemoval(Honest):
    """Looks for a removed vertex among the neighbors of all others."""

    def remove_vertex(self, v: int) -> None:
        for around in self.neighbors:
            around.discard(v)
        self.neighbors[v].clear()


class Leak(Honest):
    """Remembers every edge that was deleted."""

    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        super().__init__(n, max_degree, seed)
        self.history: list[tuple[int, int]] = []

    def delete(self, u: int, v: int) -> None:
        super().delete(u, v)
        self.history.append((u, v))


class Ages(Leak):
    """Walks that history now and then, so it slows down although the graph does not grow."""

    def recolor(self, v: int) -> None:
        self.losses = sum(v in edge for edge in self.history[::8])
        super().recolor(v)


class Table(Honest):
    """Has a counter for each vertex and color."""

    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        super().__init__(n, max_degree, seed)
        self.counts = [[0] * self.palette for _ in range(n)]


class EdgeScan:
    """First fit for edges. It is fast unless the colors at both ends fill a long range."""

    def __init__(self, n: int) -> None:
        self.colors: list[dict[int, int]] = [{} for _ in range(n)]
        self.used: list[set[int]] = [set() for _ in range(n)]

    def insert(self, u: int, v: int) -> None:
        color = 0
        while color in self.used[u] or color in self.used[v]:
            color += 1
        for here, there in (u, v), (v, u):
            self.colors[here][there] = color
            self.used[here].add(color)

    def delete(self, u: int, v: int) -> None:
        for here, there in (u, v), (v, u):
            self.used[here].remove(self.colors[here].pop(there))

    def edge_color(self, u: int, v: int) -> int:
        return self.colors[u][v]
