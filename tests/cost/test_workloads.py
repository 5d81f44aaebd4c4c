"""Every workload is legal, stays within the contract, and is as large as it says."""

from dataclasses import replace

import pytest

from dyncolor_fuzz.cost import measuring
from dyncolor_fuzz.cost.playing import Measurement, Player
from dyncolor_fuzz.cost.samples import DELTA, Conditions, CostProfile
from dyncolor_fuzz.cost.workloads.catalog import NAMES, WORKLOADS
from dyncolor_fuzz.cost.workloads.recording import Pointless
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import legal
from dyncolor_fuzz.runner.session import Session
from dyncolor_spec.contract import Contract
from dyncolor_spec.graph import INSERT

CASES = [
    ("dyncolor:Tuples", "tuples", "any", True),
    ("dyncolor:TwoLevel", "two-level", "forest", True),
    ("dyncolor:LevelsLocal", "levels-local", "bipartite", True),
    ("dyncolor:EdgeLocal", "edge-local", "forest", True),
    ("dyncolor:Greedy", "greedy", "bipartite", False),
    ("dyncolor:RandomPalette", "", "any", True),
    ("subjects.counted:Textbook", "", "forest", True),
]


def recordings(factory, spec, graphs, deletes):
    session, scope = Session(Target.python(factory)), Scope(Contract(graphs=graphs))
    capabilities = session.start(scope.header(2, 1, 0, {})).capabilities
    subject = CostProfile(
        replace(capabilities, deletes=deletes, removes=deletes and capabilities.removes),
        graphs,
        spec,
        colors_per_degree=2 if spec else 1,
        ignores_seed=factory != "dyncolor:RandomPalette",
    )
    for workload in filter(lambda workload: workload.suits(subject), WORKLOADS):
        size = (
            16
            if "dense" in workload.name or workload.name == "rainbow"
            else 70
            if workload.axis == DELTA
            else 300
        )
        n, delta, _ = workload.shape(size, subject, scope)
        header = scope.header(n, delta, 1, {})
        player = Player(session, Conditions(scope, subject))
        try:
            recorded = player.record(Measurement(workload.script, (n, delta, 300), 1)).trace
        except Pointless:
            continue
        yield workload, recorded, replace(header, updates=recorded.updates)


@pytest.mark.slow
def test_every_workload_is_legal_and_reaches_its_degree():
    played = set()
    for case in CASES:
        for workload, recorded, trace in recordings(*case):
            kept, peak = legal(trace)
            assert kept.updates == trace.updates, (workload.name, case)
            if workload.axis == DELTA and workload.name != "mingle":  # which keeps degrees low
                assert peak >= 0.75 * trace.max_degree, workload.name
            assert len(recorded.updates) - recorded.begin >= 64, (workload.name, case)
            assert case[-1] or {op for op, _, _ in recorded.updates} == {INSERT}
            played.add(workload.name)
    assert played == set(NAMES)


@pytest.mark.parametrize(("most", "sizes"), [(300, [32, 256]), (1000, [32, 256, 1000]), (1, [])])
def test_a_series_ends_at_what_the_target_supports(most, sizes):
    assert list(WORKLOADS[0].shapes(CostProfile(), Scope(max_degree=most))) == sizes


def test_a_series_begins_at_what_the_target_supports():
    [climb] = [workload for workload in WORKLOADS if workload.name == "hill-climb"]
    assert list(climb.shapes(CostProfile(), Scope(Contract(min_n=20)))) == [64, 256, 1024]


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize("begins", [False, True])
def test_a_script_that_ends_before_any_timed_update_measures_nothing(adaptive, begins):
    def gives_up(b):
        b.star(0, range(1, 100))
        b.colors()
        if begins:
            b.begin()

    session, scope = Session(Target.python("dyncolor:Greedy")), Scope()
    subject = CostProfile(session.start(scope.header(2, 1, 0, {})).capabilities)
    conditions = Conditions(scope, subject, adaptive)
    order = Measurement(gives_up, (100, 99, 300), 1)
    assert measuring.measure(session, conditions, order) is None
    assert measuring.try_out(Player(session, conditions), order) == subject
