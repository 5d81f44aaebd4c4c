"""The references as a library: what they accept, what they refuse, and what they keep."""

import pickle
import random
import subprocess
import sys
import tracemalloc

import networkx as nx
import pytest

import dyncolor
from algorithms.driving import apply, build, churn, class_of, colors_of
from dyncolor.catalog import REFERENCES

each_reference = pytest.mark.parametrize("name", REFERENCES)
FIXED = [name for name in REFERENCES if not REFERENCES[name].section.startswith("§6")]
NEED_DELTA = [name for name in FIXED if name not in ("greedy", "edge-tree")]


def assert_proper(algorithm, graph):
    if hasattr(algorithm, "edge_color"):
        for v in graph:
            assert len({algorithm.edge_color(v, u) for u in graph[v]}) == graph.degree[v]
    else:
        assert algorithm.coloring().keys() == set(graph)
        assert all(algorithm.color(u) != algorithm.color(v) for u, v in graph.edges)


@each_reference
def test_it_takes_a_networkx_graph_with_any_labels(name):
    graph = nx.les_miserables_graph()
    graph.add_edges_from([(0, (1, 2)), (0, frozenset()), (0, "Valjean")])
    graph.add_node("alone")
    assert_proper(getattr(dyncolor, class_of(REFERENCES[name]).__name__)(graph), graph)


@each_reference
def test_none_is_a_vertex_like_any_other(name):
    algorithm = build(name, iter([(None, 1), (None, 2), (None, 3), (1, 2)]))
    algorithm.delete(1, None)
    algorithm.remove_vertex(None)
    graph = nx.Graph([(1, 2)])
    graph.add_node(3)
    assert_proper(algorithm, graph)


@each_reference
@pytest.mark.parametrize(
    ("method", "arguments", "error"),
    [
        ("insert", (0, 0), dyncolor.SelfLoopError),
        ("insert", ("new", "new"), dyncolor.SelfLoopError),
        ("insert", (1, 0), dyncolor.DuplicateError),
        ("insert", ("new", []), TypeError),
        ("delete", (1, 2), dyncolor.AbsentError),
        ("delete", ("new", 0), dyncolor.AbsentError),
        ("add_vertex", (0,), dyncolor.DuplicateError),
        ("remove_vertex", ("new",), dyncolor.AbsentError),
    ],
)
def test_an_illegal_update_changes_nothing(name, method, arguments, error):
    algorithm = build(name, [(0, 1), (0, 2)])
    before = pickle.dumps(algorithm)
    with pytest.raises(error):
        getattr(algorithm, method)(*arguments)
    assert pickle.dumps(algorithm) == before


@pytest.mark.parametrize("name", FIXED)
@pytest.mark.parametrize("edge", [(0, 3), (3, 0), ("new", 0)])
def test_the_degree_bound_is_kept(name, edge):
    algorithm = build(name, [(0, 1), (0, 2)], n=4, max_degree=2)
    before = pickle.dumps(algorithm)
    with pytest.raises(dyncolor.DegreeError, match="max_degree"):
        algorithm.insert(*edge)
    assert pickle.dumps(algorithm) == before


@each_reference
def test_what_is_absent_has_no_color(name):
    algorithm = build(name, n=2)
    with pytest.raises(dyncolor.AbsentError):
        algorithm.edge_color(0, 1) if "edge" in name else algorithm.color(2)


@pytest.mark.parametrize("name", NEED_DELTA)
def test_delta_comes_from_the_edges_or_is_asked_for(name):
    cls = class_of(REFERENCES[name])
    assert cls(nx.star_graph(5).edges(data=True)).max_degree == 5
    with pytest.raises(dyncolor.ParameterError, match="max_degree"):
        cls(n=3)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("greedy", {"max_degree": 0}),
        ("greedy", {"n": -1}),
        ("random-palette", {"epsilon": 0}),
        ("random-palette", {"epsilon": "1"}),
        ("levels", {"beta": 1}),
        ("levels-local", {"beta": 2.5}),
        ("tuples", {"lam": 9}),
        ("tuples", {"paper": True, "depth": 2}),
        ("tuples", {"lam": 33, "depth": 2, "max_degree": 1000}),
        ("tuples", {"epsilon": 0}),
        ("tuples", {"epsilon": float("nan")}),
        ("tuples", {"epsilon": 1, "depth": 2}),
        ("tuples-local", {"depth": 0}),
        ("tuples-blocks", {"width": 1}),
    ],
)
def test_bad_parameters_are_refused(name, options):
    with pytest.raises(dyncolor.ParameterError):
        build(name, **options)


@each_reference
def test_a_seed_fixes_the_colors_whatever_the_labels_hash_to(name):
    numbered, named = (build(name, max_degree=24, seed=5) for _ in range(2))
    for v in range(30):
        numbered.add_vertex(v)
        named.add_vertex(f"vertex {v}")
    untouched = random.getstate()
    for op, u, v in churn(30, 24, 1500, seed=1):
        apply(numbered, (op, u, v))
        apply(named, (op, f"vertex {u}", f"vertex {v}"))
    assert list(colors_of(numbered).values()) == list(colors_of(named).values())
    assert random.getstate() == untouched


@pytest.mark.parametrize("name", [name for name in REFERENCES if "edge" not in name])
def test_it_reports_exactly_the_vertices_that_changed(name):
    algorithm, changes = build(name, n=12), 0
    for update in churn(12, 8, 800, seed=2):
        before = algorithm.coloring()
        apply(algorithm, update)
        changed = {v for v, color in algorithm.coloring().items() if before.get(v, color) != color}
        assert set(algorithm.probe_changed()) == changed
        changes += len(changed)
    assert changes


@pytest.mark.parametrize("name", ["levels", "tuples", "edge-tree"])
def test_events_are_recorded_only_once_asked_for(name):
    algorithm = build(name, nx.star_graph(20), max_degree=40)
    assert algorithm.probe_events() == []
    for leaf in range(30, 50):
        algorithm.insert("hub", leaf)
    assert algorithm.probe_events() and not algorithm.probe_events()


@pytest.mark.parametrize("name", FIXED)
def test_memory_does_not_grow_with_delta(name):
    def peak(max_degree):
        tracemalloc.start()
        try:
            build(name, ((v, v + 1) for v in range(500)), max_degree=max_degree)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(10**6) < 2 * peak(4)


def test_importing_the_package_loads_no_algorithm():
    code = "import sys, dyncolor; print(sorted(m for m in sys.modules if 'dyncolor.' in m))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_the_public_names_resolve():
    assert [getattr(dyncolor, name).__name__ for name in dyncolor.__all__] == dyncolor.__all__
    assert not hasattr(dyncolor, "Start")
