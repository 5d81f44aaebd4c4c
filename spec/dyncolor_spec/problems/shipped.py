"""The problems that `--problem` knows by name, each written as a user would write one."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from dyncolor_spec.fixability.network import Network, Node
from dyncolor_spec.fixability.problems import MaximalIndependentSet
from dyncolor_spec.graph import Edge

Colors = Mapping[Node, Any]
_NO_COLOR = (None, -1)


def _lacks_a_color(color: Any, graph: Network) -> bool:
    """Under --uncolored, None is the overflow, and is no fault."""
    return color == -1 or (color is None and not graph.partial)


class DistanceTwoColoring:
    """Vertices that are adjacent, or have a common neighbor, have different colors."""

    radius = 1
    uncolored = None

    def valid(self, v: int, state: Colors, graph: Network) -> bool:
        colors = [state[w] for w in (v, *graph.neighbors(v))]
        colors = [color for color in colors if color is not None]
        return len(set(colors)) == len(colors) and not _lacks_a_color(state[v], graph)


class StarColoring:
    """A proper coloring in which every path of four vertices has at least three colors."""

    radius = 2
    uncolored = None

    def valid(self, v: int, state: Colors, graph: Network) -> bool:
        if state[v] in _NO_COLOR:
            return not _lacks_a_color(state[v], graph)
        around = Counter(state[w] for w in graph.neighbors(v) if state[w] is not None)
        twins = (w for w in graph.neighbors(v) if around[state[w]] > 1)
        beyond = (x for w in twins for x in graph.neighbors(w) if x != v)
        return state[v] not in around and all(state[x] != state[v] for x in beyond)


class MaximalEdgeColoring:
    """An edge is uncolored (−1 or None) only if no color of --palette (default: Δ) is free."""

    on_edges = True
    radius = 1
    uncolored = -1

    def valid(self, e: Edge, state: Colors, graph: Network) -> bool:
        taken = {state[f] for f in graph.neighbors(e)}.difference(_NO_COLOR)
        if state[e] in _NO_COLOR:
            return len(taken) >= (graph.palette_size or graph.max_degree)
        return state[e] not in taken


class PhysicsBatches:
    """Contacts in one batch share no moving body. The overflow, −1 or None, is solved serially."""

    on_edges = True
    radius = 1
    uncolored = -1
    labels = ("moving", "fixed")

    def allowed(self, u: int, v: int, graph: Network) -> bool:
        return not graph.label(u) == graph.label(v) == "fixed"

    def valid(self, e: Edge, state: Colors, graph: Network) -> bool:
        if state[e] in _NO_COLOR:
            return True
        sharing = graph.edges_at(*(body for body in e if graph.label(body) == "moving"))
        return not any(state[f] == state[e] for f in sharing - {e})


SHIPPED: Mapping[str, type] = {
    "distance-2-coloring": DistanceTwoColoring,
    "star-coloring": StarColoring,
    "mis": MaximalIndependentSet,
    "maximal-edge-coloring": MaximalEdgeColoring,
    "physics-batches": PhysicsBatches,
}
