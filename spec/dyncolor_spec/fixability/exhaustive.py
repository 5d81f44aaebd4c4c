"""Properties A.1 and A.2, and Lemma A.4, checked on every small graph.

Labels are not assumed to be interchangeable, since a validity function may depend on them.
"""

from collections.abc import Iterator
from itertools import permutations, product
from math import factorial, prod

from dyncolor_spec.errors import Undecided, UsageError
from dyncolor_spec.fixability.network import Network, Node, all_networks
from dyncolor_spec.fixability.problem import (
    NotFixable,
    Problem,
    Rules,
    Scene,
    State,
    Witness,
    as_problem,
)
from dyncolor_spec.fixability.solvers import one_pass

DEFAULT_NODES = 4
MOST_NODES = 7
BUDGET = 25_000_000
"""How many pairs of a node and an assignment, or of a node and an order, one check may try."""

Choice = tuple[int, ...]
"""An assignment, as each node's index into its states, which therefore need not be hashable."""

Views = dict[tuple[Node, tuple[Node, ...]], dict[Choice, tuple[bool, Network, Choice]]]
"""By node and neighbors, and then by their states: the first verdict, and where it was given."""


def check(
    problem: Problem,
    nodes: int = DEFAULT_NODES,
    max_degree: int | None = None,
    budget: int = BUDGET,
) -> Witness | None:
    """A witness on the fewest vertices, or None if the problem is local and fixable up to `nodes`.

    Δ is `max_degree`, or else each value from 1 to n − 1. Raises `Undecided` past the budget.
    """
    for rules in _settings(problem, nodes, max_degree):
        views: Views = {}
        for graph in all_networks(rules.n, rules.max_degree, rules.on_edges):
            sizes = [len(rules.states(v)) for v in graph.nodes()]
            budget = _spend(budget, prod(sizes) * len(sizes), rules)
            table = _Table(rules, graph)
            if witness := table.unlike(views) or table.stuck():
                return witness
    return None


def check_slocal(
    problem: Problem,
    nodes: int = DEFAULT_NODES,
    max_degree: int | None = None,
    budget: int = BUDGET,
) -> Witness | None:
    """Run the pass of Lemma A.4 in every order on the graphs of `check`."""
    for rules in _settings(problem, nodes, max_degree):
        for graph in all_networks(rules.n, rules.max_degree, rules.on_edges):
            count = len(graph.nodes())
            budget = _spend(budget, factorial(count) * count, rules)
            try:
                for order in permutations(graph.nodes()):
                    one_pass(rules, graph, order)
            except NotFixable as stuck:
                return stuck.witness
    return None


def require_sizes(nodes: int, max_degree: int | None) -> None:
    if not 2 <= nodes <= MOST_NODES:
        raise UsageError(f"the number of nodes must be from 2 to {MOST_NODES}, not {nodes}")
    if max_degree is not None and max_degree < 1:
        raise UsageError(f"the maximum degree must be at least 1, not {max_degree}")


def _settings(problem: Problem, nodes: int, max_degree: int | None) -> Iterator[Rules]:
    require_sizes(nodes, max_degree)
    problem = as_problem(problem)
    for n in range(1, nodes + 1):
        for delta in range(1, max(n, 2)) if max_degree is None else [max_degree]:
            yield Rules(problem, n, delta)


def _spend(budget: int, cost: int, rules: Rules) -> int:
    if cost > budget:
        raise Undecided(
            f"there are too many cases at {rules.n} vertices and Δ = {rules.max_degree}, and none "
            "so far is a witness. Ask for fewer nodes or a lower maximum degree."
        )
    return budget - cost


class _Table:
    """Which nodes of one graph are valid, as a bit mask, under each assignment."""

    def __init__(self, rules: Rules, graph: Network) -> None:
        self._rules, self._graph = rules, graph
        self._nodes = graph.nodes()
        self._states = [rules.states(v) for v in self._nodes]
        self._around = [[self._nodes.index(u) for u in graph.neighbors(v)] for v in self._nodes]
        self._masks = [
            self._mask(dict(zip(self._nodes, states, strict=True)))
            for states in product(*self._states)
        ]

    def unlike(self, views: Views) -> Witness | None:
        """Property A.1: a verdict that differs from an earlier one on the same neighborhood."""
        for i, v in enumerate(self._nodes):
            seen = views.setdefault((v, self._graph.neighbors(v)), {})
            closed = [i, *self._around[i]]
            for choice, mask in self._rows():
                valid = bool(mask >> i & 1)
                here = (valid, self._graph, choice)
                first = seen.setdefault(tuple([choice[j] for j in closed]), here)
                if first[0] != valid:
                    bad, good = (first, here) if valid else (here, first)
                    return Witness("locality", v, self._scene(*bad[1:]), self._scene(*good[1:]))
        return None

    def stuck(self) -> Witness | None:
        """Property A.2: an invalid node that no state of its own mends."""
        for i, v in enumerate(self._nodes):
            # The assignments that differ only at v are evenly spaced in the table.
            stride = prod(map(len, self._states[i + 1 :]))
            span = stride * len(self._states[i])
            own, neighbors = 1 << i, sum(1 << j for j in self._around[i])
            for row, (choice, mask) in enumerate(self._rows()):
                if not mask & own:
                    needed, first = own | mask & neighbors, row - choice[i] * stride
                    options = self._masks[first : first + span : stride]
                    if not any(option & needed == needed for option in options):
                        return Witness("fixability", v, self._scene(self._graph, choice))
        return None

    def _mask(self, state: dict[Node, State]) -> int:
        valid = self._rules.valid
        return sum([valid(v, state, self._graph) << i for i, v in enumerate(self._nodes)])

    def _rows(self) -> Iterator[tuple[Choice, int]]:
        choices = product(*(range(len(states)) for states in self._states))
        return zip(choices, self._masks, strict=True)

    def _scene(self, graph: Network, choice: Choice) -> Scene:
        picks = zip(graph.nodes(), choice, strict=True)
        return Scene.of(graph, {v: self._rules.states(v)[index] for v, index in picks})
