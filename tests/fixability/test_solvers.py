"""The derived solvers, and the machine that checks the dynamic one."""

import random

import networkx as nx
import pytest

from dyncolor_fuzz.fixable_machine import check_solver
from dyncolor_spec.errors import UsageError
from dyncolor_spec.fixability import PROBLEMS, DynamicSolver, NotFixable, check_slocal, slocal
from dyncolor_spec.fixability.problems import VertexColoring

COLORING = PROBLEMS["vertex-coloring"]


class Degree(VertexColoring):
    """Each node states its degree, so both ends change at each update, deletions too."""

    def states(self, v, n, max_degree):
        return range(2 * max_degree + 1)

    def valid(self, v, state, graph):
        return state[v] == len(graph.neighbors(v))


class EdgeDegree(Degree):
    on_edges = True


@pytest.mark.slow
@pytest.mark.parametrize("problem", [COLORING, PROBLEMS["edge-coloring"], Degree, EdgeDegree])
def test_the_machine_passes_a_fixable_problem(problem):
    assert check_solver(problem, 6, 3) is None


class Idle(DynamicSolver):
    def delete(self, u, v):
        self.graph.apply(("-", u, v))


class Meddling(DynamicSolver):
    def insert(self, u, v):
        super().insert(u, v)
        self._state.update(
            slocal(COLORING, self.graph.n, self.graph.max_degree, self.graph.edges())
        )


class Inventive(DynamicSolver):
    def insert(self, u, v):
        super().insert(u, v)
        self._state[u] = 100 + u


class Forgetful(DynamicSolver):
    def delete(self, u, v):
        super().delete(u, v)
        del self._state[u]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "solver", "check"),
    [
        (Degree, Idle, "valid"),
        (COLORING, Meddling, "recourse"),
        (COLORING, Inventive, "valid"),
        (COLORING, Forgetful, "valid"),
        (PROBLEMS["mis"], DynamicSolver, "fixability"),
    ],
)
def test_the_machine_catches(problem, solver, check):
    violation = check_solver(problem, 5, 3, solver=solver)
    assert violation.check == check
    assert str(violation).startswith("after + ")


def test_an_insertion_colors_only_the_new_edge():
    graph, solver = nx.petersen_graph(), DynamicSolver(PROBLEMS["edge-coloring"], 10, 3)
    assert [solver.insert(v, u) for u, v in graph.edges] == [[edge] for edge in graph.edges]
    assert all(solver.state[a] != solver.state[b] for a, b in nx.line_graph(graph).edges)
    assert solver.delete(0, 1) == [] and (0, 1) not in solver.state


def test_both_ends_can_change():
    solver = DynamicSolver(Degree, 3, 2)
    assert (solver.insert(2, 0), solver.delete(0, 2)) == ([2, 0], [0, 2])


@pytest.mark.parametrize("seed", range(3))
def test_one_pass_colors_a_larger_graph_in_any_order(seed):
    graph = nx.random_regular_graph(5, 40, seed=seed)
    colors = slocal(COLORING, 40, 5, graph.edges, random.Random(seed).sample(range(40), 40))
    assert all(colors[u] != colors[v] for u, v in graph.edges)
    assert set(colors.values()) <= set(range(6))


def test_one_pass_reports_a_problem_that_it_cannot_solve():
    class Follower(VertexColoring):
        def valid(self, v, state, graph):
            return state[v] == (1 if v else state[graph.n - 1])

    assert check_slocal(Follower).broken == "locality"
    with pytest.raises(NotFixable, match="fixability fails"):
        slocal(PROBLEMS["delta-coloring"], 3, 2, [(0, 1), (1, 2), (0, 2)])


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: DynamicSolver(COLORING, 3, 1).insert(0, 0), "loop"),
        (lambda: DynamicSolver(COLORING, 3, 1).delete(0, 1), "absent"),
        (lambda: DynamicSolver(COLORING, -1, 1), "negative"),
        (lambda: slocal(COLORING, 3, 1, [(0, 1), (1, 2)]), "degree would pass 1"),
        (lambda: slocal(COLORING, 3, 1, [], order=[0, 1, 1]), "each of the nodes"),
        (lambda: check_solver(COLORING, 1, 1), "no edge fits"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(UsageError, match=message):
        action()
