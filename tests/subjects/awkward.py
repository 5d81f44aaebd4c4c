"""Code that is right only on the usual inputs: two vertices or more, named 0..n-1."""

import networkx as nx
from solvers import Proper


def needs(graph, least, highest_degree=99):
    assert len(graph) >= least and all(degree <= highest_degree for _, degree in graph.degree)
    return nx.greedy_color(graph)


def listed(graph):
    return [*map(nx.greedy_color(graph).get, graph)]


def needs_one(n):
    assert n
    return Proper(n)


class NeedsTwo(Proper):
    def __init__(self, n):
        super().__init__(n)
        self.last_two = self.adj[-2], self.adj[-1]


def by_place(graph):
    """It takes a vertex's id for its place in a list."""
    around = [set(graph[v]) for v in graph]
    colors = {}
    for v in graph:
        taken = {colors.get(w) for w in around[v % len(around)]}
        colors[v] = min(set(range(len(graph))) - taken)
    return colors


def edges_by_place(graph):
    place = {v: i for i, v in enumerate(graph)}
    return {(u, v): (u + place[v]) % len(graph) for u, v in graph.edges}
