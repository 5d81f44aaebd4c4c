"""Functions that color a whole graph."""

import shlex
import subprocess
import sys
from types import SimpleNamespace

import networkx as nx
import pytest

import dyncolor_fuzz
from command import run, subject
from dyncolor_fuzz import Target, UsageError
from dyncolor_fuzz.model.milestones import Shortfall
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.reports.snippet import python_snippet, replay_command
from dyncolor_fuzz.runner.journal import Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import search
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import Violation


def broken_check(function, engine="swarm", **contract):
    named = subject(f"narrow:{function}") if isinstance(function, str) else function
    session = Session(Target.python(named).as_static(True))
    session.reset(700)
    with pytest.raises((Stop, Violation)) as ending:
        search(session, engine, Scope(Contract(**contract), 8, 20), 1)
    return getattr(ending.value, "check", None)


@pytest.mark.parametrize(
    ("function", "contract", "check"),
    [
        (nx.greedy_color, {}, None),
        (nx.greedy_color, {"palette": "delta"}, "palette"),
        (nx.bipartite.color, {"palette": "2", "graphs": "bipartite"}, None),
        (nx.bipartite.color, {"palette": "2"}, "exception"),
        ("equitable", {}, None),
        ("consumes_its_graph", {}, None),
        ("line_graph", {}, None),
        ("line_graph", {"palette": "delta"}, "palette"),
        ("misra_gries", {"palette": "delta+1"}, None),
        ("spills", {"palette": "3", "uncolored": "None"}, None),
        ("spills", {"palette": "3"}, "proper"),
        ("spills_early", {"palette": "3", "uncolored": "None"}, "uncolored"),
        ("skips_isolated", {}, "proper"),
        ("one_color_too_many", {}, "palette"),
        ("needs_an_edge", {}, "exception"),
        (lambda graph: {}, {}, "proper"),
        (lambda graph: {v: v for v in range(len(graph) + 1)}, {"palette": "none"}, "protocol"),
        (lambda graph: None if len(graph.edges) > 3 else nx.greedy_color(graph), {}, "protocol"),
        (lambda graph: {e: i for i, e in enumerate(graph.to_directed().edges)}, {}, "proper"),
        (lambda graph: {frozenset(e): e for e in graph.edges}, {"palette": "none"}, None),
    ],
)
def test_the_verdict_on_a_function(function, contract, check):
    assert broken_check(function, **contract) == check


def test_delta_is_the_graph_s_own_and_not_the_run_s():
    def lavish(graph):
        return {
            v: c + (c == 1 and len(graph.edges) == 1) for v, c in nx.greedy_color(graph).items()
        }

    session = Session(Target.python(lavish).as_static(True))
    with pytest.raises(Violation, match=r"delta\+1 = 2"):
        session.start(Scope(Contract(first_color=0)).header(9, 8, 0, {})).play([("+", 0, 1)])


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["hypothesis", "exhaustive"])
def test_the_other_engines_call_it_too(engine):
    assert broken_check(nx.greedy_color, engine) is None
    assert broken_check(lambda graph: [v % 2 for v in graph], engine) == "proper"


@pytest.mark.parametrize(
    ("name", "shown"), [("blind_to_triangles", "3 edges\n  edges "), ("remembers", "keeps state")]
)
def test_the_counterexample_is_a_graph_that_fails_again(name, shown, tmp_path):
    flags = {"static": True, "updates": 1000, "out": tmp_path}
    result = dyncolor_fuzz.verify(subject(f"narrow:{name}"), **flags)
    assert shown in str(result)
    (failure,) = result.failures
    code = python_snippet(result, failure)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "AssertionError" in done.stderr
    assert run(*shlex.split(replay_command(result, failure))[1:], cwd=tmp_path).returncode == 1


def test_a_large_file_takes_few_calls_and_its_last_graph_is_one(tmp_path):
    def wrong_at_the_end(graph):
        return nx.greedy_color(graph) if len(graph.edges) < 3000 else dict.fromkeys(graph, 0)

    (path := tmp_path / "path.txt").write_text("".join(f"{i} {i + 1}\n" for i in range(3000)))
    result = dyncolor_fuzz.replay(path, "networkx:greedy_color", static=True)
    assert result and result.stats.reached["colored-graph"] < 10
    flags = {"static": True, "shrink_time": 0, "out": tmp_path}
    assert dyncolor_fuzz.replay(path, wrong_at_the_end, **flags).verdict == "fail"


@pytest.mark.parametrize(
    ("target", "static", "said"),
    [
        ("networkx:greedy_color", False, "add --static"),
        (lambda graph=None: {}, False, "add --static"),
        ("rustworkx:graph_greedy_color", False, "add --static"),
        (subject("correct:Plain"), True, "Leave out --static"),
        ("networkx:equitable_color", True, "num_colors"),
        ("rustworkx:graph_greedy_color", True, "convert that"),
        (lambda graph: None, True, "returned None"),
        (lambda graph: [set(graph)], True, "must return a mapping"),
        (lambda graph: dict(enumerate(range(len(graph.edges)))), True, "use its ends"),
    ],
)
def test_a_misfit_is_told_its_fix(target, static, said):
    with pytest.raises(UsageError, match=said):
        dyncolor_fuzz.state_machine(target, static=static)()


@pytest.mark.slow
@pytest.mark.parametrize("size", [len, nx.number_of_edges])
def test_a_graph_stops_growing_once_the_function_is_slow(size, monkeypatch):
    """Its clock says that it needs a second for a size of 200, and grows as the square."""
    clock, largest = [0.0], [0]

    def quadratic(graph):
        clock[0] += (size(graph) / 200) ** 2
        largest[0] = max(largest[0], size(graph))
        return nx.greedy_color(graph)

    fake = SimpleNamespace(process_time=lambda: clock[0], monotonic=lambda: 0.0)
    monkeypatch.setattr("dyncolor_fuzz.runner.sampling.time", fake)
    session = Session(Target.python(nx.greedy_color).as_static(True))
    session.driver._function = quadratic
    session.reset(6000)
    with pytest.raises(Stop):
        search(session, "swarm", Scope(), 1)
    assert session.stats.has(Shortfall.TOO_SLOW) and 100 < largest[0] < 283  # where 2 s are up


@pytest.mark.parametrize("seeded", [False, True])
def test_a_function_that_colors_one_graph_in_two_ways_gets_a_note(seeded, tmp_path):
    def shuffled(graph, calls=[]):  # noqa: B006 (it is meant to keep state)
        calls.append(None)
        order = sorted(graph, reverse=not seeded and len(calls) % 2 == 0)
        return nx.greedy_color(graph, lambda graph, colors: order)

    result = dyncolor_fuzz.verify(shuffled, static=True, updates=1000, out=tmp_path)
    assert result and any("nondeterministic" in note for note in result.notes) != seeded
