"""A dynamic coloring by first fit. Put your own algorithm behind these methods."""


class Coloring:
    def __init__(self, n: int, max_degree: int, seed: int) -> None:
        """A run begins with the vertices 0..n-1 and no edge. No degree will pass max_degree."""
        self.palette = range(max_degree + 1)
        self.neighbors: list[set[int]] = [set() for _ in range(n)]
        self.colors = [0] * n

    def insert(self, u: int, v: int) -> None:
        self.neighbors[u].add(v)
        self.neighbors[v].add(u)
        if self.colors[u] == self.colors[v]:
            taken = {self.colors[w] for w in self.neighbors[v]}
            self.colors[v] = next(c for c in self.palette if c not in taken)

    def delete(self, u: int, v: int) -> None:
        self.neighbors[u].remove(v)
        self.neighbors[v].remove(u)

    def color(self, v: int) -> int:
        """For a coloring of the edges, write edge_color(self, u, v) instead."""
        return self.colors[v]
