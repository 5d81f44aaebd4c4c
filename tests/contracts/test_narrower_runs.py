"""Forests, bipartite graphs, and code that cannot delete."""

import random
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest

import dyncolor_fuzz
from command import needs_atheris, program, run_json, subject
from dyncolor_fuzz import Target, UsageError
from dyncolor_fuzz.generators.builder import Builder, picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import Trace, format_trace, parse_trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Given
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import Violation

ENGINES = ["swarm", "hypothesis", "exhaustive", pytest.param("atheris", marks=needs_atheris)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("graphs", "is_in"), [("forest", nx.is_forest), ("bipartite", nx.is_bipartite)]
)
def test_a_class_refuses_just_what_networkx_does(graphs, is_in):
    draw, ours, theirs = (
        random.Random(1),
        Contract(graphs=graphs).empty_graph(14, 13),
        nx.empty_graph(14),
    )
    pairs, refused = [*combinations(range(14), 2)], 0
    for _ in range(3000):
        if theirs.edges and draw.random() < 0.35:
            u, v = draw.choice([*theirs.edges])
            ours.apply(("-", u, v))
            theirs.remove_edge(u, v)
        elif not theirs.has_edge(*(pair := draw.choice(pairs))):
            theirs.add_edge(*pair)
            assert (ours.objection(("+", *pair)) is None) == is_in(theirs)
            if is_in(theirs):
                ours.apply(("+", *pair))
            else:
                theirs.remove_edge(*pair)
                refused += 1
    assert refused > 100


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_keeps_to_insertions_within_a_forest(engine):
    target = subject("narrow:GrowingForest")
    result = dyncolor_fuzz.verify(target, palette=2, graphs="forest", engine=engine, updates=3000)
    assert result and "insert-only, forests only" in str(result).splitlines()[0]
    facts = result.to_json()
    assert (facts["insert_only"], facts["graphs"], facts["updates"]) == (True, "forest", 3000)


@pytest.mark.parametrize(
    ("name", "graphs", "length"),
    [("TurnsTwoLevels", "forest", 4), ("ForestsOnly", "bipartite", 4)],
)
def test_the_shrinker_stays_within_the_class(name, graphs, length, tmp_path):
    """A triangle would be shorter."""
    target = subject(f"narrow:{name}")
    flags = {"palette": 2, "graphs": graphs, "updates": 3000, "out": tmp_path}
    (failure,) = dyncolor_fuzz.verify(target, **flags).failures
    assert len(failure.trace.updates) == length and f"graphs {graphs}" in failure.path.read_text()
    assert dyncolor_fuzz.replay(failure.path, target).verdict == "fail"
    assert dyncolor_fuzz.replay(failure.path, subject("narrow:TwoColors"))


def test_a_replay_outside_the_contract_is_refused(tmp_path):
    (path := tmp_path / "graph.txt").write_text("a b\nb c\nc a\n")
    with pytest.raises(UsageError, match=r"update 3 \(\+ c a\).*odd cycle"):
        dyncolor_fuzz.replay(path, subject("correct:Plain"), graphs="bipartite")
    with pytest.raises(UsageError, match="insert-only"):
        dyncolor_fuzz.replay(path, subject("narrow:Growing"), window_edges=1)
    with pytest.raises(UsageError, match=r"line 7.*closes a cycle"):
        parse_trace(
            "dyncolor-trace 2\nn 3\nmax_degree 2\ngraphs forest\n+ 0 1\n+ 1 2\n+ 2 0\n", "t"
        )


@pytest.mark.parametrize(("name", "graphs"), [("Growing", None), ("TwoColors", "forest")])
@pytest.mark.parametrize("looks", [False, True])
def test_a_script_ends_though_all_that_it_tries_is_refused(name, graphs, looks):
    def for_ever(b):
        for u, v in (0, 1), (1, 2), (2, 0):
            b.insert(u, v)
        b.delete(0, 1)
        b.insert(0, 1)
        while True:
            b.colors() if looks else b.insert(0, 2)

    session = Session(Target.python(subject(f"narrow:{name}")))
    run = session.start(Scope(Contract(graphs=graphs)).header(3, 2, 0, {}))
    Builder(run, picker(0)).play(for_ever)
    assert run.position == (4 if graphs else 3)


def test_a_program_can_be_insert_only(tmp_path):
    flags = ("--seed", 1, "--updates", 1000, "--shrink-time", 0)
    status, result = run_json("verify", "--cmd", program("narrow:Growing"), *flags, cwd=tmp_path)
    assert (status, result["insert_only"]) == (0, True) and "deletion" not in result["reached"]


def test_an_insert_only_class_can_fail(tmp_path):
    flags = {"updates": 5000, "shrink_time": 0, "out": tmp_path}
    assert dyncolor_fuzz.verify(subject("narrow:GrowsCarelessly"), **flags).verdict == "fail"


def test_a_misnamed_delete_does_not_pass_for_none():
    with pytest.raises(UsageError, match="has remove_edge, but no method delete"):
        dyncolor_fuzz.verify(subject("narrow:Misnamed"))


@pytest.mark.parametrize(
    ("contract", "version"),
    [
        (Contract("min(delta, deg)", 0, "3"), 1),
        (Contract("n"), 2),
        (Contract(max_recourse="log2(n) + 1"), 2),
        (Contract(graphs="forest", uncolored="no slot", uncolored_anytime=True), 2),
    ],
)
def test_a_contract_travels_in_the_oldest_version_that_can_hold_it(contract, version):
    text = format_trace(Trace(2, 1, contract=contract))
    assert text.startswith(f"dyncolor-trace {version}")
    assert parse_trace(text, "t").contract == contract


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "contract", "said"),
    [
        ("Recursive", Contract("2", graphs="forest"), "RecursionError"),
        ("TwoColors", Contract("2", None, "log2(n)**2", "bipartite"), "may change"),
        ("Growing", Contract("10", graphs="forest"), "has color 10"),
    ],
)
def test_large_components_are_merged(name, contract, said):
    session, scope = Session(Target.python(subject(f"narrow:{name}"))), Scope(contract)
    with pytest.raises(Violation, match=said):
        for plan, size in (("tournament", 11), ("chain", 1100)):
            PLANS[plan].at(size, Given()).play(session, scope, {}, 1)


def test_conflicts_go_on_being_forced_in_a_forest():
    session = Session(Target.python(subject("correct:Plain")))
    case = replace(PLANS["marathon"].at(0, Given()), length=3000)
    run = case.play(session, Scope(Contract(graphs="forest")), {}, 1)
    assert run.reached["recoloring"] > 700
