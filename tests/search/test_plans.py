"""Every plan can be played, and each catches the kind of fault that it is there for."""

from dataclasses import replace

import networkx as nx
import pytest

import dyncolor_fuzz
from command import program, subject
from dyncolor_fuzz import Target
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import legal
from dyncolor_fuzz.options import contract_of
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.cases import smoke_test
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Case, Given, RandomRun, Scenario
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import Violation


def play(target, name, size, palette=None, **options):
    """The trace must fail by itself if the run does."""
    if isinstance(target, str):
        target = Target.python(subject(target), **options)
    session, scope = Session(target), Scope(Contract(palette))
    smoke_test(scope).play(session, scope, options, 0)
    case = PLANS[name].at(size, Given.of(session, {}, scope, picker(0)))
    try:
        return case.play(session, scope, options, 1)
    except Violation:
        trace = session.trace()
        with pytest.raises(Violation):
            session.play(trace)
        raise
    finally:
        session.driver.close()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "plan", "size"),
    [
        *(
            (name, "far-ids", 2**17)
            for name in ("ShortIds", "DecimalKeys", "ShiftedKeys", "WrappedKeys")
        ),
        ("SignedKeys", "far-ids", 2**17),
        ("ShortScan", "tall-hub", 4110),
        ("Demotes", "ebb", 1030),
        ("DemotesFirstEnd", "ebb", 1030),
        ("HubsApart", "ebb", 1030),
        ("ShortEdgeIds", "many-edges", 40_000),
        ("GivesUp", "crowd", 1100),
        ("LighterEndGivesUp", "pigeonhole", 300),
        ("ShortStamp", "marathon", 0),
        ("UnclearedStamps", "matching", 131_200),
        ("StaleFreeList", "dense-refill", 1200),
        ("RingBuffer", "backlog", 0),
        ("LongerRing", "flood", 8800),
    ],
)
def test_a_fault_of_size(name, plan, size):
    with pytest.raises(Violation):
        play(f"escaping:{name}", plan, size)


@pytest.mark.parametrize(
    ("name", "plan", "size", "offer"),
    [
        ("ShorterScan", "tall-hub", 1030, ""),
        ("ShorterScan", "tall-hub", 1030, "points"),
        ("GivesUp", "crowd", 1100, "points"),
    ],
)
def test_a_program_s_clash_is_seen_before_its_edge_goes(name, plan, size, offer):
    with pytest.raises(Violation, match="adjacent"):
        play(Target.command(program(f"escaping:{name}", offer)), plan, size)


def test_a_randomized_edge_colorer_is_left_one_color():
    run = play("correct:RandomEdges", "edge-crowd", 100)
    assert run.peaks["colors-seen"] == 198 and run.check.reached["full-neighborhood"] >= 100


@pytest.mark.slow
@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("base", ["Vizing", "MisraGries", "Randomized"])
def test_an_inversion_that_stops_at_1000_edges(base, swap):
    with pytest.raises(Violation, match="share an end"):
        play("vizing:variant", "long-paths", 1100, "delta+1", base=base, path=1000, swap=swap)


@pytest.mark.slow
def test_an_inversion_that_stops_at_4096_edges():
    with pytest.raises(Violation, match="share an end"):
        play("vizing:variant", "long-paths", 4200, "delta+1", base="MisraGries", path=4096)


@pytest.mark.slow
def test_an_edge_colorer_is_taken_past_its_milestone():
    assert play("correct:Edges", "many-edges", 40_000).gauges()["edges"] > 2**16


@pytest.mark.slow
@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("base", ["Vizing", "Randomized", "Highest"])
def test_a_fan_of_at_most_32_edges(base, swap):
    with pytest.raises(Violation, match="AssertionError"):
        play("vizing:variant", "long-fan", 36, "delta+1", base=base, fan=32, swap=swap)


@pytest.mark.slow
@pytest.mark.parametrize(("cut", "swap"), [(33, False), (64, True)])
def test_a_fan_that_is_cut_short_in_silence(cut, swap):
    with pytest.raises(Violation, match="StopIteration"):
        play("vizing:variant", "tied-fan", 70, "delta+1", base="Vizing", cut=cut, swap=swap)


@pytest.mark.slow
def test_a_whole_fan_survives_the_same_paths():
    assert play("vizing:Vizing", "tied-fan", 70, "delta+1").gauges()["degree"] == 70


def test_a_right_vizing_colorer_is_led_to_the_long_path():
    assert play("vizing:Vizing", "long-paths", 1100, "delta+1").peaks["two-colored-path"] > 1000


@pytest.mark.parametrize("swap", [False, True])
def test_a_colorer_that_always_inverts_is_led_to_a_long_path_too(swap):
    run = play("vizing:variant", "long-paths", 150, "delta+1", base="MisraGries", swap=swap)
    assert run.peaks["two-colored-path"] > 100


def test_a_dense_graph_gives_two_ends_the_same_64_edge_colors():
    with pytest.raises(Violation, match="share an end"):
        play("thresholds:EdgeWords", "edge-clique", 129)


CONTRACTS = [
    ("correct:WithVertices", {}),
    ("correct:Edges", {}),
    ("correct:Edges", {"graphs": "bipartite"}),
    ("narrow:Growing", {}),
    ("narrow:GrowingForest", {"palette": "2", "graphs": "forest"}),
    ("narrow:TwoColors", {"palette": "2", "graphs": "forest"}),
    ("narrow:TwoColors", {"palette": "2", "graphs": "bipartite"}),
    ("partial:Slots", {"palette": "3", "uncolored": "-1"}),
    ("vizing:Vizing", {"palette": "delta+1"}),
    ("vizing:Vizing", {"palette": "delta+1", "graphs": "forest"}),
    ("vizing:GrowingVizing", {"palette": "delta+1"}),
    ("correct:WithVertices", {"max_degeneracy": 2}),
    ("correct:Edges", {"max_degeneracy": 2, "graphs": "bipartite"}),
    ("solvers:Independent", {"problem": "mis"}),
    ("solvers:Engine", {"problem": "physics-batches"}),
    ("solvers:Avoids", {"problem": subject("solvers:Avoiding")}),
    ("solvers:BySide", {"problem": subject("solvers:TwoSides")}),
]
SPECS = ["BlankUnique", "TwoLevel", "Levels", "Tuples", "TuplesLocal", "TuplesBlocks", "EdgeTree"]


def first_fit(graph):
    return nx.greedy_color(graph)


def edge_first_fit(graph):
    return nx.greedy_color(nx.line_graph(graph))


def play_all(target, scope, wanted, options):
    """A short run of each plan that suits the target. Returns their names."""
    session = Session(target)
    parameters = smoke_test(scope).play(session, scope, options, 0).parameters
    given = Given.of(session, parameters, scope, picker(0))
    plans = [plan for plan in PLANS.values() if plan.suits(given.profile) and wanted(plan)]
    if scope.max_degree or scope.max_vertices:  # at these sizes, plans with one script are alike
        plans = [*{plan.script: plan for plan in plans}.values()]
    for plan in plans:
        aimed = isinstance(plan, Scenario)
        case = plan.draw(given) if isinstance(plan, Scenario | RandomRun) else plan.at(6, given)
        length = 20 if aimed or scope.max_degree or scope.max_vertices else 100
        replace(case, n=min(case.n, 200 if aimed else 70), length=length).play(
            session, scope, options, 1
        )
        trace = session.trace()
        assert legal(trace)[0].updates == trace.updates, plan.name
    return {plan.name for plan in plans}


@pytest.mark.slow
def test_every_plan_is_played_under_every_contract_that_it_suits():
    played = set()
    for name, contract in CONTRACTS:
        for limits in {}, {"max_degree": 1}, {"max_vertices": 7}:
            scope = Scope(contract_of(contract), **limits)
            played |= play_all(Target.python(subject(name)), scope, lambda plan: True, {})
    for name in SPECS:
        options = {"beta": 2} if name == "Levels" else {}
        target = Target.python(f"dyncolor:{name}", **options)
        played |= play_all(target, Scope(), lambda plan: isinstance(plan, Scenario), options)
    for name, contract in ("first_fit", {}), ("edge_first_fit", {"palette": "2*delta"}):
        target = replace(Target.python(globals()[name]), static=True)
        played |= play_all(target, Scope(contract_of(contract)), lambda plan: True, {})
    assert played == set(PLANS)


def test_an_insert_only_edge_colorer_with_few_colors_passes():
    target = subject("vizing:GrowingVizing")
    assert dyncolor_fuzz.verify(target, palette="delta+1", updates=5000).verdict == "pass"


@pytest.mark.parametrize("name", ["correct:WithVertices", "correct:Edges", "narrow:Growing"])
def test_waves_cope_with_any_small_size(name):
    session, pick = Session(Target.python(subject(name))), picker(0)
    for seed in range(150):
        plan = PLANS["waves"]
        run = Case(plan, 2 + pick(20), 1 + pick(12), 100).play(session, Scope(), {}, seed)
        assert run.position
