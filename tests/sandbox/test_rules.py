"""A problem's rules run guarded, and what they do wrong is never blamed on the target."""

import pytest

import dyncolor_fuzz
from command import run, subject
from dyncolor_fuzz import UsageError
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.runner import session
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import search
from dyncolor_fuzz.targets.constants import constants_of
from dyncolor_fuzz.targets.loading import load
from dyncolor_fuzz.targets.problems import find_problem
from dyncolor_spec.contract import Contract

RIGHT = subject("correct:Plain")


def rule(name):
    return subject(f"faulty_rules:{name}")


@pytest.fixture
def path(tmp_path):
    """A trace of a path with 40 edges."""
    file = tmp_path / "path.trace"
    updates = "".join(f"+ {v} {v + 1}\n" for v in range(40))
    file.write_text(f"dyncolor-trace 1\nn 41\nmax_degree 2\n{updates}")
    return file


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Segfaults", "the problem Segfaults was killed by signal 11"),
        ("Vanishes", "the problem Vanishes exited with status 0"),
        ("Exits", "raised SystemExit"),
        ("FailsATest", "raised Failed"),
        ("Swells", "the problem Swells took more than 40 MB"),
        ("Leaks", "the problem Leaks took more than 40 MB"),
    ],
)
def test_a_rule_answers_for_its_own_fault(name, words):
    with pytest.raises(UsageError, match=f"{words}.*a fault in the problem"):
        dyncolor_fuzz.verify(RIGHT, problem=rule(name), updates=20_000, memory=40, timeout=60)


def test_the_targets_memory_is_still_the_targets(path):
    result = dyncolor_fuzz.replay(path, rule("LeakingTarget"), problem=rule("Proper"), memory=40)
    assert "the implementation took more than 40 MB" in result.failures[0].message


def test_a_hang_of_allowed_ends_a_replay(path, clock):
    began = clock.now
    with pytest.raises(UsageError, match="the problem AllowedHangs gave no answer within 2 s"):
        dyncolor_fuzz.replay(path, RIGHT, problem=rule("AllowedHangs"))
    assert clock.now - began < 10


def test_allowed_never_runs_in_the_commands_process(path, tmp_path, capfd):
    flags = {"problem": rule("AllowedTalks"), "shrink": True, "out": tmp_path}
    (failure,) = dyncolor_fuzz.replay(path, rule("Careless"), **flags).failures
    assert failure.trace.n == 2
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("place", ["", "class Rule:\n    def __init__(self):\n        "])
def test_a_problem_that_crashes_as_it_is_loaded_is_named(place, tmp_path):
    (tmp_path / "mine.py").write_text(f"import ctypes\n{place}ctypes.string_at(0)\n")
    done = run("verify", "greedy", "--problem", "mine.py:Rule", cwd=tmp_path)
    assert done.returncode == 2 and "Rule" in done.stderr and "signal 11" in done.stderr


@pytest.mark.parametrize("engine", ["swarm", "hypothesis"])
def test_an_allowed_that_rejects_every_edge_stops_the_search(engine, monkeypatch):
    monkeypatch.setattr(session, "_MOST_REJECTED", 100)
    scope = Scope(Contract(problem=find_problem(rule("AllowsNothing"))))
    with pytest.raises(UsageError, match=r"AllowsNothing\.allowed rejected every edge"):
        search(Session(Target.python(RIGHT)), engine, scope, 1)


def test_a_search_that_ends_before_that_names_it_too():
    flags = {"problem": rule("AllowsNothing"), "engines": ["exhaustive"], "length": 2}
    result = dyncolor_fuzz.verify(RIGHT, **flags)
    assert result.verdict == "inconclusive" and "rejected every edge" in str(result)


def test_the_search_for_constants_runs_no_code_of_a_global():
    assert {321, 654} <= set(constants_of(load(rule("NamesOddGlobals"))))
