"""Locality and fixability on all small graphs, with each witness confirmed from the definitions."""

import random
from itertools import product

import pytest

from dyncolor_spec.errors import Undecided, UsageError
from dyncolor_spec.fixability import PROBLEMS, Network, check, check_slocal
from dyncolor_spec.fixability.network import all_networks
from dyncolor_spec.fixability.problems import VertexColoring, least_changes


def graph_of(problem, scene):
    on_edges = getattr(problem, "on_edges", False)
    return Network(scene.n, scene.max_degree, scene.edges, on_edges=on_edges)


def stuck(problem, v, state, graph):
    keep = [v] + [u for u in graph.neighbors(v) if problem.valid(u, state, graph)]
    return not problem.valid(v, state, graph) and not any(
        all(problem.valid(u, state | {v: option}, graph) for u in keep)
        for option in problem.states(v, graph.n, graph.max_degree)
    )


@pytest.mark.parametrize(
    ("name", "n"),
    [("edge-coloring-printed", 2), ("delta-coloring", 2), ("mis", 3), ("vizing-coloring", 4)],
)
def test_a_problem_that_is_not_fixable_gets_a_least_witness(name, n):
    problem = PROBLEMS[name]
    witness = check(problem)
    assert (witness.broken, witness.scene.n) == ("fixability", n)
    assert stuck(problem, witness.node, witness.scene.state, graph_of(problem, witness.scene))
    assert n == 2 or check(problem, nodes=n - 1) is None


class TwoHops(VertexColoring):
    def states(self, v, n, max_degree):
        return range(n)

    def valid(self, v, state, graph):
        near = {w for u in graph.neighbors(v) for w in (u, *graph.neighbors(u))} - {v}
        return all(state[w] != state[v] for w in near)


class ReadsFarEdges(VertexColoring):
    def valid(self, v, state, graph):
        return state[v] == len(graph.edges()) % 2


class ReadsOneFarState(VertexColoring):
    def valid(self, v, state, graph):
        return v != 0 or state[0] == state[graph.n - 1]


@pytest.mark.parametrize("problem", [TwoHops(), ReadsFarEdges(), ReadsOneFarState()])
def test_a_problem_that_is_not_local_gets_two_scenes_that_look_alike(problem):
    witness = check(problem)
    v, bad, good = witness.node, witness.scene, witness.other
    bad_graph, good_graph = graph_of(problem, bad), graph_of(problem, good)
    assert witness.broken == "locality" and "it is valid" in str(witness)
    assert bad_graph.neighbors(v) == good_graph.neighbors(v)
    assert all(bad.state[u] == good.state[u] for u in (v, *bad_graph.neighbors(v)))
    assert problem.valid(v, good.state, good_graph) and not problem.valid(v, bad.state, bad_graph)


class RandomLocal:
    """Local by construction, with as many states at a node as its label says."""

    def __init__(self, seed):
        self.seed = seed

    def states(self, v, n, max_degree):
        return [[value] for value in range(2 + v)]  # lists, since states need not be hashable

    def valid(self, v, state, graph):
        view = [(u, state[u]) for u in (v, *graph.neighbors(v))]
        return random.Random(f"{self.seed} {view}").random() < 0.96


@pytest.mark.slow
def test_the_table_agrees_with_the_definition():
    verdicts = []
    for problem in map(RandomLocal, range(25)):
        expected = any(
            stuck(problem, v, dict(enumerate(states)), graph)
            for n in (1, 2, 3)
            for graph in all_networks(n, 2, False)
            for states in product(*(problem.states(v, n, 2) for v in range(n)))
            for v in range(n)
        )
        assert (check(problem, nodes=3, max_degree=2) is not None) == expected
        verdicts.append(expected)
    assert set(verdicts) == {True, False}


def test_all_graphs_are_enumerated():
    assert [len(list(all_networks(4, delta, False))) for delta in (1, 2, 3)] == [10, 41, 64]


@pytest.mark.parametrize("delta", [1, 2, 3, 6])
def test_the_double_star_forces_delta_changes(delta):
    assert least_changes(delta) == delta


@pytest.mark.parametrize("checker", [check, check_slocal])
def test_a_check_that_is_cut_short_is_no_pass(checker):
    with pytest.raises(Undecided, match="fewer nodes"):
        checker(VertexColoring, budget=100)


def broken(**methods):
    return type("Broken", (VertexColoring,), methods)


def test_endless_states_are_undecided():
    with pytest.raises(Undecided, match="too many"):
        check(broken(states=lambda *_: iter(int, 1)))


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (object(), "give it a method states"),
        (broken(valid=None), "give it a method valid"),
        (broken(__init__=lambda self, needed: None), "no arguments"),
        (broken(states=lambda *_: []), "at least one state"),
        (broken(states=lambda *_: 3), "raised TypeError"),
        (broken(valid=lambda *_: None), "returned None"),
        (broken(valid=lambda self, v, state, graph: state[v + 1] > 0), "raised KeyError"),
        (broken(valid=lambda self, v, state, graph: state.clear()), "raised AttributeError"),
    ],
)
def test_a_faulty_definition_is_a_usage_error(problem, message):
    with pytest.raises(UsageError, match=message):
        check(problem)


@pytest.mark.parametrize("sizes", [{"nodes": 1}, {"nodes": 8}, {"max_degree": 0}])
def test_sizes_that_would_check_nothing_or_never_end(sizes):
    with pytest.raises(UsageError, match="must be"):
        check(VertexColoring, **sizes)
