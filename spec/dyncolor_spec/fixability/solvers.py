"""The two algorithms that every locally-fixable problem has (Lemmas A.3 and A.4)."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType

from dyncolor_spec.errors import UsageError
from dyncolor_spec.fixability.network import Network, Node
from dyncolor_spec.fixability.problem import NotFixable, Problem, Rules, Scene, State, Witness
from dyncolor_spec.graph import DELETE, INSERT, Edge, edge


def fix(rules: Rules, v: Node, state: dict[Node, State], graph: Network) -> bool:
    """Property A.2: make v valid, and keep its valid neighbors so. Returns whether v changed."""
    if rules.valid(v, state, graph):
        return False
    keep = [u for u in graph.neighbors(v) if rules.valid(u, state, graph)]
    old = state[v]
    for option in rules.states(v):
        state[v] = option
        if all(rules.valid(u, state, graph) for u in (v, *keep)):
            return True
    state[v] = old
    raise NotFixable(Witness("fixability", v, Scene.of(graph, state)))


def one_pass(rules: Rules, graph: Network, order: Iterable[Node]) -> dict[Node, State]:
    state = {v: rules.states(v)[0] for v in graph.nodes()}
    for v in order:
        fix(rules, v, state, graph)
    for v in state:
        if not rules.valid(v, state, graph):
            raise NotFixable(Witness("locality", v, Scene.of(graph, state)))
    return state


def slocal(
    problem: Problem,
    n: int,
    max_degree: int,
    edges: Iterable[Edge],
    order: Iterable[Node] | None = None,
) -> dict[Node, State]:
    """Lemma A.4: a solution from one pass over the nodes, in any order.

    >>> from dyncolor_spec.fixability import PROBLEMS
    >>> slocal(PROBLEMS["vertex-coloring"], 3, 2, [(0, 1), (1, 2)])
    {0: 1, 1: 2, 2: 0}
    """
    rules = Rules(problem, n, max_degree)
    graph = Network(n, max_degree, edges, on_edges=rules.on_edges)
    nodes = graph.nodes() if order is None else list(order)
    if len(nodes) != len(graph.nodes()) or set(nodes) != set(graph.nodes()):
        raise UsageError(f"the order must name each of the nodes {graph.nodes()} once")
    return one_pass(rules, graph, nodes)


class DynamicSolver:
    """Lemma A.3: a solution kept through updates by fixing only the nodes whose neighbors change.

    Those are the edge's two ends. For a problem on edges they are the edge and those that touch it.
    `insert` and `delete` return the nodes that they gave a new state, and raise `NotFixable` if
    they are stuck.

    >>> from dyncolor_spec.fixability import PROBLEMS
    >>> solver = DynamicSolver(PROBLEMS["vertex-coloring"], n=3, max_degree=2)
    >>> solver.insert(0, 1), dict(solver.state)
    ([0], {0: 1, 1: 0, 2: 0})
    """

    def __init__(self, problem: Problem, n: int, max_degree: int) -> None:
        self._rules = Rules(problem, n, max_degree)
        self.graph = Network(n, max_degree, on_edges=self._rules.on_edges)
        self._state = one_pass(self._rules, self.graph, self.graph.nodes())

    @property
    def state(self) -> Mapping[Node, State]:
        return MappingProxyType(self._state)

    def insert(self, u: int, v: int) -> list[Node]:
        self.graph.apply((INSERT, u, v))
        if not self.graph.on_edges:
            return self._fix([u, v])
        new = edge(u, v)
        self._state[new] = self._rules.states(new)[0]
        self._fix([new])
        return [new, *self._fix(self.graph.neighbors(new))]

    def delete(self, u: int, v: int) -> list[Node]:
        self.graph.apply((DELETE, u, v))
        if not self.graph.on_edges:
            return self._fix([u, v])
        del self._state[edge(u, v)]
        return self._fix(sorted(self.graph.edges_at(u, v)))

    def _fix(self, nodes: Iterable[Node]) -> list[Node]:
        return [v for v in nodes if fix(self._rules, v, self._state, self.graph)]
