"""The engines besides the swarm, and the state machine on every reference."""

import os
import sys
from contextlib import closing
from itertools import product

import hypothesis
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import run_state_machine_as_test

import dyncolor_fuzz
from command import needs_atheris, program, subject
from dyncolor.catalog import REFERENCES
from dyncolor.cli import jobs, main
from dyncolor.cli.common import resolve
from dyncolor_fuzz import search as engines
from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.atheris import codec
from dyncolor_fuzz.search.exhaustive import sequences
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.verify import job
from dyncolor_spec.draws import check_expected_work
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import Graph

PROFILES = {"quick": (8, 130), "deep": (300, None)}
EXAMPLES, MAX_DEGREE = PROFILES[os.environ.get("DYNCOLOR_PROFILE") or "quick"]
SETTINGS = hypothesis.settings(
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [
        pytest.param(name, options, id="-".join([name, *(f"{k}={v}" for k, v in options.items())]))
        for name, entry in REFERENCES.items()
        for options in entry.variants
    ],
)
def test_the_state_machine_of_each_reference(name, options):
    target = Target.python(REFERENCES[name].factory, **options)
    machine = dyncolor_fuzz.state_machine(target, max_degree=MAX_DEGREE)
    settings = hypothesis.settings(SETTINGS, max_examples=EXAMPLES, stateful_step_count=20)
    run_state_machine_as_test(machine, settings=settings)
    assert machine._dyncolor_examples.session.journal.updates > 20


@pytest.mark.slow
def test_the_state_machine_fails_under_plain_hypothesis():
    machine = dyncolor_fuzz.state_machine(subject("planted:EdgeOneEnd"))
    with pytest.raises(Violation, match="share an end"):
        run_state_machine_as_test(machine, settings=SETTINGS)


@pytest.mark.parametrize("engine", ["hypothesis", pytest.param("atheris", marks=needs_atheris)])
def test_an_engine_finds_a_deep_fault_and_passes_a_right_target(engine, tmp_path):
    flags = {"engines": [engine], "seed": 1, "out": tmp_path, "shrink_time": 600}
    (failure,) = dyncolor_fuzz.verify(subject("planted:Hub"), updates=300_000, **flags).failures
    assert len(failure.trace.updates) <= 30
    right = dyncolor_fuzz.verify(subject("correct:WithVertices"), updates=5000, **flags)
    assert (right.verdict, right.stats.updates) == ("pass", 5000)


def test_atheris_asked_for_and_absent_is_inconclusive(monkeypatch):
    monkeypatch.setattr(engines, "find_spec", lambda name: None)
    result = dyncolor_fuzz.verify(
        subject("correct:Plain"), engines=["atheris", "swarm"], updates=500
    )
    assert (result.verdict, result.stats.updates) == ("inconclusive", 500)
    assert "not installed" in str(result)


@pytest.mark.parametrize("installed", [pytest.param(True, marks=needs_atheris), False])
def test_with_no_target_every_engine_that_is_installed_has_a_turn(installed, monkeypatch, capsys):
    monkeypatch.setattr(jobs, "REFERENCES", ["greedy", "edge-tree"])
    monkeypatch.setattr(jobs, "_prove", lambda settings, console: [])
    monkeypatch.setattr(engines, "find_spec", lambda name: installed)
    assert main(["verify", "--updates", "3000", "--seed", "1"]) == 0
    said = capsys.readouterr().out
    assert "Engine swarm" in said and "Engine hypothesis" in said and "but none on" not in said
    assert ("Engine atheris" in said, "is not installed" in said) == (installed, not installed)


@needs_atheris
def test_a_full_pass_gives_every_engine_a_turn():
    flags = {"updates": 600, "full": True, "max_n": 6}
    result = dyncolor_fuzz.verify(subject("correct:Plain"), **flags)
    assert (result.played["hypothesis"], result.played["atheris"]) == (100, 100)


def test_the_enumeration_agrees_with_brute_force():
    def is_legal(updates):
        graph = Graph(3, 1)
        return all(graph.objection(x) is None and graph.apply(x) is not None for x in updates)

    every = [(op, u, v) for op in "+-" for u in range(3) for v in range(3)]
    every += [(op, v, v) for op in ("v+", "v-") for v in range(3)]
    expected = sorted(list(s) for s in product(every, repeat=3) if is_legal(s))
    assert sorted(sequences(Trace(3, 1), 3, Capabilities(removes=True, adds=True))) == expected


def unlucky(n, max_degree, probe_choose=lambda k: 0):
    """Ignores a conflict if two draws come out just so."""

    class Unlucky:
        chi = [0] * n

        def insert(self, u, v):
            if self.chi[u] == self.chi[v] and (probe_choose(7), probe_choose(5)) != (3, 4):
                self.chi[v] ^= 1

        def delete(self, u, v):
            pass

        def color(self, v):
            return self.chi[v]

    return Unlucky()


def test_the_exhaustive_engine_tries_every_random_choice(tmp_path):
    flags = {"engines": ["exhaustive"], "max_n": 2, "length": 1, "out": tmp_path}
    (failure,) = dyncolor_fuzz.verify(unlucky, **flags).failures
    assert failure.trace.choices[:2] == (3, 4)
    assert dyncolor_fuzz.replay(failure.path, unlucky).verdict == "fail"


def test_the_exhaustive_engine_reports_its_scope_and_owns_up_to_less():
    flags = {"engines": ["exhaustive"], "max_n": 3, "length": 2}
    whole = dyncolor_fuzz.verify(resolve("blank-unique"), **flags).to_json()
    assert (
        whole["exhaustive"]["lengths"] == {"2": 2, "3": 2} and whole["exhaustive"]["every_choice"]
    )
    assert dyncolor_fuzz.verify(subject("correct:Plain"), **flags).verdict == "pass"
    short = dyncolor_fuzz.verify(subject("correct:Plain"), updates=60, **flags)
    assert short.verdict == "inconclusive" and "budget ended" in str(short)


@pytest.mark.parametrize(
    "engine", ["swarm", "hypothesis", pytest.param("atheris", marks=needs_atheris)]
)
def test_expected_work_is_judged_over_seeds_and_replays(engine, tmp_path):
    loaded = resolve("mutant:random-palette-loaded-dice")
    flags = {"engines": [engine], "updates": 60_000, "out": tmp_path, "shrink_time": 0}
    (failure,) = dyncolor_fuzz.verify(loaded, **flags).failures
    assert failure.check == "expected-work" and failure.trace.seeds
    assert dyncolor_fuzz.replay(failure.path, loaded).failures[0].check == "expected-work"
    assert dyncolor_fuzz.replay(failure.path, resolve("random-palette")).verdict == "pass"


def test_a_program_can_be_read_color_by_color_in_run_after_run():
    session = Session(Target.command(program("correct:Plain", "points")))
    session.reset(patient=True)
    with closing(session.driver):
        for _ in range(sys.getrecursionlimit()):
            run = session.play(Trace(9, 1, updates=[("+", 0, 1), ("+", 2, 3)]), Sampling())
    assert run.capabilities.points and run.check.colors[0] != run.check.colors[1]


def test_one_unlucky_seed_is_no_violation():
    check_expected_work([1] * 11 + [1000], [10] * 12)
    with pytest.raises(Violation):
        check_expected_work([11] * 12, [10] * 12)


@pytest.mark.slow
@hypothesis.settings(SETTINGS, max_examples=150)
@hypothesis.given(st.binary(max_size=60))
def test_every_byte_string_is_a_legal_sequence(data):
    session = Session(Target.python(subject("correct:WithVertices")))
    codec.play_bytes(session, Scope(max_degree=9, max_vertices=30), data)
    trace = session.trace()
    graph = Graph(trace.n, trace.max_degree)
    for update in trace.updates:
        assert graph.objection(update) is None
        graph.apply(update)
    codec.play_bytes(session, Scope(), codec.encode(trace))
    assert session.trace().updates == trace.updates[: codec.MOST_RECORDS]


def test_stored_inputs_keep_their_meaning():
    session = Session(Target.python(subject("correct:WithVertices")))
    header, star, rest = (
        "0001 0002 00 00 00000007",
        "23 0000 0000",
        "10 0000 0001  1c 0003 0000  1e 0003 0000",
    )
    codec.play_bytes(session, Scope(), bytes.fromhex(header + star + rest))
    updates = [("+", 0, 1), ("+", 0, 2), ("-", 0, 1), ("v-", 3, 3), ("v+", 3, 3)]
    assert session.trace() == Trace(4, 2, 7, updates)
    assert " ".join(move.__name__ for move in codec.CODED_MOVES) == (
        "scatter thin toggle star clique bipartite regular path isolate tear_down churn reinsert "
        "flicker window conflict chase rainbow remove_vertices return_vertices replace_vertex"
    )


def test_what_only_a_guest_s_sizes_allow_is_not_required(monkeypatch):
    def search_with(result, engine, settings):
        result.stats.updates += 1
        result.stats.required.add(f"met-by-{engine}")

    monkeypatch.setattr(job, "_search_with", search_with)
    result = job.verify_target(Target.python("mine.py:Mine"), Settings(), ["swarm"], ["hypothesis"])
    assert result.stats.missed() == ["met-by-swarm"]
