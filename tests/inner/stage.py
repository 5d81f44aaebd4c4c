"""An inner spec on its own, with the test in the part of the implementation."""

from collections import Counter
from types import SimpleNamespace

from dyncolor_spec.graph import Effect, Graph, edge
from dyncolor_spec.inner import SPECS


class Stage:
    def __init__(self, parameters, colors, max_degree, n=None):
        """`colors` is a list by vertex, or an empty dict for an edge coloring on n vertices."""
        self.graph = Graph(n or len(colors), max_degree)
        self.colors, self.reached = colors, Counter()
        context = SimpleNamespace(graph=self.graph, colors=colors, reached=self.reached, peaks={})
        self.spec = SPECS[parameters["name"]](parameters, context)

    def step(self, update, events=(), paint=None, work=None):
        """Apply the update and the new colors in `paint`, and show both to the spec."""
        op, u, v = update
        dropped = self.graph.apply(update)
        if isinstance(self.colors, dict):
            for w in (v,) if op == "-" else dropped:
                del self.colors[edge(u, w)]
        elif op == "v-":
            self.colors[u] = None
        recolored = {}
        for key, color in (paint or {}).items():
            old = self.colors.get(key) if isinstance(self.colors, dict) else self.colors[key]
            if old not in (None, color):
                recolored[key] = old
            self.colors[key] = color
        self.spec.check_update(Effect(update, dropped, recolored, events, work))

    def join(self, center, others, events=()):
        for v in others:
            self.step(("+", center, v), events)
