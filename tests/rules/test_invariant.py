"""The target's own invariant: `probe_check`."""

import subprocess

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import invariant, rule, run_state_machine_as_test

import dyncolor_fuzz
from command import SUBJECTS, subject
from dyncolor_fuzz import Target, UsageError
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.snippet import python_snippet
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.targets.loading import load
from dyncolor_spec.errors import Violation

Counted = load(subject("solvers:Counted"))


def verify(target, folder, **flags):
    return dyncolor_fuzz.verify(target, **{"updates": 3000, "out": folder, **flags})


def test_a_pass_lists_the_check(tmp_path):
    result = verify(subject("solvers:Counted"), tmp_path)
    assert result and "invariant" in result.to_json()["checks"] and not result.notes


@pytest.mark.parametrize(
    ("name", "words"),
    [("Miscounts", "it counts 1 edges, not 0 (solvers.py:"), ("SaysFalse", "False (solvers.py:")],
)
def test_a_failure_has_the_message_and_the_line(name, words, tmp_path):
    result = verify(subject(f"solvers:{name}"), tmp_path)
    (failure,) = result.failures
    assert failure.check == "invariant" and words in failure.message
    assert [op for op, _, _ in failure.trace.updates] == ["+", "-"]
    with pytest.raises(AssertionError):
        exec(python_snippet(result, failure), {})


def calls_in(n, length, *, thorough=False):
    calls = []

    class Watched(Counted):
        def probe_check(self):
            calls.append(self.edges)

    session = Session(Target.python(subject("solvers:Counted")))
    session.driver._factory = Watched
    run = session.start(Trace(n, 2))
    run.thorough = thorough
    run.play([("+", v, v + 1) for v in range(length)])
    return calls


def test_it_follows_every_update_on_a_small_graph_and_in_a_replay():
    assert calls_in(12, 11) == [*range(12)]
    assert calls_in(300, 299, thorough=True) == [*range(300)]


def test_it_is_called_seldom_on_a_large_graph_but_always_at_the_end():
    calls = calls_in(300, 299)
    assert 10 < len(calls) < 50 and calls[-1] == 299


def test_a_fault_that_needs_a_hub_is_found(tmp_path):
    (failure,) = verify(subject("solvers:MiscountsAtHubs"), tmp_path, shrink_time=0).failures
    assert failure.check == "invariant" and failure.trace.updates[-1][0] == "-"


def started(base=Counted, **methods):
    session = Session(Target.python(subject("solvers:Counted")))
    session.driver._factory = type("Mine", (base,), methods)
    session.start(Trace(2, 1))
    return session


@pytest.mark.parametrize("answer", ["too many edges", [], (x for x in ())])
def test_an_answer_that_might_mean_either_is_bad_usage(answer):
    with pytest.raises(UsageError, match="must raise or return False"):
        started(probe_check=lambda self: answer)


def test_zero_means_false():
    with pytest.raises(Violation, match="returned False"):
        started(probe_check=lambda self: 0)


@pytest.mark.parametrize("name", ["probe_state", "probe_events", "probe_invariant", "probe_chek"])
def test_a_probe_that_is_not_used_gets_a_note(name):
    (note,) = map(str, started(**{name: lambda self: {}}).stats.notes)
    assert note.startswith(f"{name} is not used")


@pytest.mark.fresh_processes
def test_asserts_that_python_skips_give_no_pass(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONOPTIMIZE", "1")
    assert verify(subject("solvers:Miscounts"), tmp_path, updates=100).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("fault", "words"),
    [("", None), ("miscounts", "found == contacts is false ("), ("asserts", "found == contacts")],
)
def test_a_program_checks_itself(fault, words, build, tmp_path):
    program = build("cc", SUBJECTS / "bodies.c")
    result = verify(None, tmp_path, cmd=f"{program} {fault}", max_n=40)
    if words is None:
        assert result and "invariant" in result.stats.checks
    else:
        (failure,) = result.failures
        assert failure.check == "invariant" and len(failure.trace.updates) == 2
        assert words in failure.message and "bodies.c:" in failure.message


def test_a_class_in_cpp_takes_labels_and_may_throw(build):
    program = build("c++", SUBJECTS / "checked.cpp", "-std=c++11", "-Wall", "-Wextra", "-Werror")
    requests = "init 2 1 0\nlabel 1 0,12\ncheck\ncolor 1\nlabel 0 bad\ncheck\nlabel 7 x\nlabel 1\n"
    lines = subprocess.run(program, input=requests, capture_output=True, text=True).stdout
    first, *replies = lines.splitlines()
    assert "check" in first.split()
    assert replies[:5] == ["ok", "ok", "4", "ok", "it threw: a bad label"]
    assert [reply[:5] for reply in replies[5:]] == ["error", "error"]


@pytest.mark.parametrize(("name", "fails"), [("Counted", False), ("Miscounts", True)])
@pytest.mark.slow
def test_a_users_rules_reach_the_instance_and_the_graph(name, fails):
    target = type("Mine", (load(subject(f"solvers:{name}")),), {"probe_check": None})

    class Machine(dyncolor_fuzz.state_machine(target, max_degree=3, max_n=6)):
        @rule(u=st.integers(0, 9), v=st.integers(0, 9))
        def blink(self, u, v):
            if self.insert_edge(u, v):
                assert v in self.instance.adj[u] and self.graph.has_edge(u, v)
                assert self.delete_edge(u, v)

        @invariant()
        def counts_its_edges(self):
            assert self.instance.edges == self.graph.number_of_edges()

    few = settings(
        max_examples=8,
        stateful_step_count=15,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    try:
        run_state_machine_as_test(seed(1)(Machine), settings=few)
    except AssertionError:
        assert fails
    else:
        assert not fails


def test_a_check_that_cannot_be_called_is_refused(build):
    with pytest.raises(UsageError, match="must be a method"):
        started(probe_check=property(lambda self: False))
    program = build("c++", SUBJECTS / "checked.cpp", "-DHIDDEN")
    done = subprocess.run(program, input="", capture_output=True, text=True)
    assert done.returncode == 2 and "must be public" in done.stderr
