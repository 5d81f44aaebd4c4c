"""The problems that the paper names, each written as a user would write one."""

from collections.abc import Iterable, Mapping
from itertools import product

from dyncolor_spec.fixability.network import Network, Node
from dyncolor_spec.fixability.problem import Problem, State


class VertexColoring:
    """Δ+1 colors. A node is valid when no neighbor has its color."""

    radius = 1

    def states(self, v: Node, n: int, max_degree: int) -> Iterable[State]:
        return range(max_degree + 1)

    def valid(self, v: Node, state: Mapping[Node, State], graph: Network) -> bool:
        return state[v] not in [state[u] for u in graph.neighbors(v)]


class DeltaColoring(VertexColoring):
    """Δ colors."""

    def states(self, v: Node, n: int, max_degree: int) -> Iterable[State]:
        return range(max_degree)


class EdgeColoring(VertexColoring):
    """2Δ−1 colors on the line graph."""

    on_edges = True

    def states(self, v: Node, n: int, max_degree: int) -> Iterable[State]:
        return range(2 * max_degree - 1)


class VizingColoring(VertexColoring):
    """Δ+1 colors on the line graph."""

    on_edges = True


class PrintedEdgeColoring:
    """2Δ−1 colors as in the appendix: a vertex holds a color, or None for ⊥, for each vertex."""

    def states(self, v: Node, n: int, max_degree: int) -> Iterable[State]:
        return product([None, *range(2 * max_degree - 1)], repeat=n)

    def valid(self, v: Node, state: Mapping[Node, State], graph: Network) -> bool:
        neighbors, own = graph.neighbors(v), state[v]
        return (
            all((own[u] is not None) == (u in neighbors) for u in range(graph.n))
            and all(own[u] == state[u][v] for u in neighbors)
            and len({own[u] for u in neighbors}) == len(neighbors)
        )


class MaximalIndependentSet:
    """A node is in the set (1) exactly when none of its neighbors is."""

    radius = 1

    def states(self, v: Node, n: int, max_degree: int) -> Iterable[State]:
        return (0, 1)

    def valid(self, v: Node, state: Mapping[Node, State], graph: Network) -> bool:
        return bool(state[v]) != any(state[u] for u in graph.neighbors(v))


PROBLEMS: Mapping[str, Problem] = {
    "vertex-coloring": VertexColoring(),
    "edge-coloring": EdgeColoring(),
    "edge-coloring-printed": PrintedEdgeColoring(),
    "delta-coloring": DeltaColoring(),
    "vizing-coloring": VizingColoring(),
    "mis": MaximalIndependentSet(),
}


def least_changes(delta: int) -> int:
    """The least changes to the maximal independent set {0, 1}, once these centers of stars join.

    It tries every assignment, and asks only whether all nodes are valid. So the answer is the same
    for every validity function that has the same solutions.

    >>> least_changes(4)
    4
    """
    n = 2 * delta
    graph = Network(n, delta, [(0, 1), *((leaf % 2, leaf) for leaf in range(2, n))])
    problem = MaximalIndependentSet()
    assignments = (dict(enumerate(states)) for states in product((0, 1), repeat=n))
    return min(
        sum(state[v] != (v < 2) for v in range(n))
        for state in assignments
        if all(problem.valid(v, state, graph) for v in range(n))
    )
