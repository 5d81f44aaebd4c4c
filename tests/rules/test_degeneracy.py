"""Bounds over the graph's sparsity."""

import random
from itertools import combinations

import networkx as nx
import pytest

import dyncolor_fuzz
from command import run, subject
from dyncolor_fuzz import Target, UsageError
from dyncolor_fuzz.model.trace import Trace, format_trace, parse_trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_spec import degeneracy
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import Graph
from dyncolor_spec.growth import Bound

FIRST_FIT = subject("solvers:Proper")
TRIANGLE = [("+", 0, 1), ("+", 1, 2), ("+", 0, 2)]


def degeneracy_of(graph):
    return max(nx.core_number(graph).values())


@pytest.mark.parametrize("least_gap", [1e-7, 0.3])  # the second has the order renumbered often
def test_the_degeneracy_is_that_of_networkx(least_gap, monkeypatch):
    monkeypatch.setattr(degeneracy, "_LEAST_GAP", least_gap)
    draw, ours, theirs = random.Random(1), Graph(16, 15), nx.empty_graph(16)
    now, highest = (degeneracy.Degeneracy(ours, may_fall=fall) for fall in (True, False))
    seen = []
    for step in range(2500):
        u, v = draw.sample(range(16), 2)
        if theirs.has_edge(u, v) == (step // 100 % 3 == 0) and draw.random() < 0.9:
            continue  # the graph grows and drains in turn
        update = ("-" if theirs.has_edge(u, v) else "+", u, v)
        (theirs.remove_edge if update[0] == "-" else theirs.add_edge)(u, v)
        ours.apply(update)
        now.follow(update, ())
        highest.follow(update, ())
        seen.append(degeneracy_of(theirs))
        assert (now.now, now.highest, highest.highest) == (seen[-1], max(seen), max(seen))
    assert len(set(seen)) > 5


@pytest.mark.parametrize("most", [1, 2, 4])
def test_a_bound_refuses_just_the_edges_that_would_pass_it(most):
    draw, theirs = random.Random(most), nx.empty_graph(14)
    ours, refused = Contract(max_degeneracy=most).empty_graph(14, 13), 0
    for u, v in draw.choices([*combinations(range(14), 2)], k=900):
        if theirs.has_edge(u, v):
            theirs.remove_edge(u, v)
            ours.apply(("-", u, v))
            continue
        theirs.add_edge(u, v)
        fits = degeneracy_of(theirs) <= most
        assert (ours.objection(("+", u, v)) is None) == fits
        ours.apply(("+", u, v)) if fits else theirs.remove_edge(u, v)
        refused += not fits
    assert refused > 20


@pytest.mark.parametrize(
    ("contract", "options", "check"),
    [
        ({"palette": "degeneracy+1"}, {}, None),
        ({"palette": "degeneracy_now+1"}, {}, "palette"),
        ({"palette": "m+1"}, {}, None),
        ({"palette": "max(m, 2)"}, {}, "palette"),
        ({"palette": "(1+eps)*delta"}, {"eps": 0.5}, None),
        ({"palette": "(1+eps)*delta"}, {"eps": 0.4}, "palette"),
        ({"max_recourse": "degeneracy"}, {}, None),
        ({"max_recourse": "2-degeneracy"}, {}, "recourse"),
    ],
)
def test_the_names_follow_the_graph(contract, options, check):
    trace = Trace(3, 2, 0, [*TRIANGLE, ("-", 0, 1)], Contract(first_color=0, **contract), options)
    assert parse_trace(text := format_trace(trace), "t") == trace
    assert text.startswith("dyncolor-trace 3")
    try:
        Session(Target.python(FIRST_FIT)).play(trace)
    except Violation as violation:
        assert violation.check == check
    else:
        assert check is None


def test_an_option_may_serve_the_palette_alone(tmp_path):
    flags = ["--palette", "(1+eps)*delta+1", "--updates", 300, "--seed", 1]
    assert run("verify", FIRST_FIT, *flags, "-O", "eps=0.5", cwd=tmp_path).returncode == 0
    unknown = run("verify", FIRST_FIT, *flags, cwd=tmp_path)
    assert unknown.returncode == 2 and "--option NAME=VALUE" in unknown.stderr


def test_a_claim_on_cost_may_name_the_degeneracy_and_the_options():
    bound = Bound("degeneracy/eps", "claim", (("eps", 0.5),))
    assert bound.at(delta=9, n=99, m=98, degeneracy=3) == 6


@pytest.mark.parametrize("most", [0, -1, "two", 1.5])
def test_a_bound_that_is_no_count_is_refused(most):
    with pytest.raises(UsageError, match="whole number"):
        dyncolor_fuzz.verify(FIRST_FIT, max_degeneracy=most)


def test_the_search_keeps_to_the_bound_while_degrees_stay_high(tmp_path):
    class Sparse:
        def __init__(self, n):
            self.graph = nx.empty_graph(n)
            self.insert, self.delete = self.graph.add_edge, self.graph.remove_edge

        def color(self, v):
            return v

        def probe_check(self):
            assert degeneracy_of(self.graph) <= 2

    flags = {"palette": "none", "updates": 2500, "max_n": 80, "out": tmp_path, "shrink_time": 0}
    result = dyncolor_fuzz.verify(Sparse, max_degeneracy=2, **flags)
    assert result and result.stats.peaks["degree"] >= 65
    assert not dyncolor_fuzz.verify(Sparse, max_degeneracy=3, **flags)


@pytest.mark.parametrize("deletes", [True, False])
def test_first_fit_is_driven_to_many_colors_on_a_forest(deletes, tmp_path):
    class Tidy:
        """A vertex that loses an edge takes the least free color again."""

        def __init__(self, n):
            self.adj, self.colors = [set() for _ in range(n)], [0] * n
            self.color, self.delete = self.colors.__getitem__, self.remove if deletes else None

        def insert(self, u, v):
            self.adj[u].add(v), self.adj[v].add(u)
            if self.colors[u] == self.colors[v]:
                self.fit(min(u, v, key=lambda w: (len(self.adj[w]), w % 3)))

        def remove(self, u, v):
            self.adj[u].remove(v), self.adj[v].remove(u)
            self.fit(u), self.fit(v)

        def fit(self, v):
            self.colors[v] = min(
                {*range(len(self.adj[v]) + 1)} - {self.colors[w] for w in self.adj[v]}
            )

    flags = {"updates": 60_000, "out": tmp_path, "shrink_time": 0}
    (failure,) = dyncolor_fuzz.verify(Tidy, palette="8*degeneracy+1", **flags).failures
    assert failure.check == "palette"
