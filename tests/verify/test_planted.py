"""Planted faults are found, shrunk and replayed; correct colorers raise no alarm."""

import subprocess
import sys

import pytest

import dyncolor_fuzz
from command import SUBJECTS, subject
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import format_trace
from dyncolor_fuzz.reports.snippet import python_snippet
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Given
from dyncolor_fuzz.triage import confirm as triage
from dyncolor_spec.errors import Violation

sys.path.insert(0, str(SUBJECTS))
import planted

FAULTS = [name for name, value in vars(planted).items() if hasattr(value, "check")]
NO_CAP = 3600
# Too long to shrink to the end in a test. They must still be found, and replay.
UNSHRUNK = {"ShortClock", "WordOfColors", "DeepWalk", "ByteCounts"}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_found_shrunk_and_replayed(name, tmp_path, monkeypatch):
    fault, target = getattr(planted, name), subject(f"planted:{name}")
    cap = 0 if name in UNSHRUNK else NO_CAP
    if name in UNSHRUNK:
        monkeypatch.setattr(triage, "_CONFIRMATIONS", 1)
    result = dyncolor_fuzz.verify(target, seed=1, updates=600_000, out=tmp_path, shrink_time=cap)

    (failure,) = result.failures
    assert (result.verdict, failure.check, failure.repeats) == ("fail", fault.check, True)
    assert list(tmp_path.iterdir()) == [failure.path]
    if fault.least and cap:
        assert fault.least <= len(failure.trace.updates) <= 1.25 * fault.least
    reading = {"check": "sampled"} if len(failure.trace.updates) > 10_000 else {}
    (again,) = dyncolor_fuzz.replay(failure.path, target, **reading).failures
    assert (again.check, again.trace.updates) == (failure.check, failure.trace.updates)
    right = "correct:Edges" if name.startswith("Edge") else "correct:WithVertices"
    assert dyncolor_fuzz.replay(failure.path, subject(right), **reading).verdict == "pass"


def test_a_dense_failure_is_searched_for_again_at_a_lower_degree(tmp_path):
    """Two full stars are joined. They stay full only if both lose just the right edges."""
    target, path = subject("planted:EdgeOneShort"), tmp_path / "stars.trace"
    session = Session(dyncolor_fuzz.Target.python(target))
    with pytest.raises(Violation):
        PLANS["edge-palette"].at(12, Given()).play(session, Scope(), {}, 1)
    path.write_text(format_trace(session.trace()))
    result = dyncolor_fuzz.replay(path, target, shrink=True, out=tmp_path, shrink_time=NO_CAP)
    assert result.failures[0].trace.max_degree == 6


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("planted:OneSided", {}),
        ("planted:RandomHub", {}),
        ("planted:BothOrigins", {}),
        ("planted:ColorlessReturn", {}),
        ("planted:GhostEdges", {}),
        ("planted:LosesPending", {}),
        ("planted:StaleCache", {}),
        ("planted:EdgeOneWay", {}),
        ("planted:EdgeOneEnd", {}),
        ("correct:Rotating", {"max_recourse": 1}),
    ],
)
def test_the_pasted_python_fails_at_its_last_line(name, flags, tmp_path):
    result = dyncolor_fuzz.verify(
        subject(name), updates=20_000, out=tmp_path, shrink_time=0, **flags
    )
    code = python_snippet(result, result.failures[0])
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert f'"<string>", line {len(code.splitlines())}' in done.stderr


@pytest.mark.parametrize(
    "name",
    [
        *("Plain", "WithVertices", "OnlyRemoves", "FromOne", "GlobalRandom", "Printing", "Strings"),
        *("Tuples", "Floats", "Mapping", "Sequence", "Rotating", "Lazy", "build"),
        *("Edges", "EdgesFromOne", "RandomEdges"),
    ],
)
def test_a_correct_colorer_passes(name, tmp_path):
    result = dyncolor_fuzz.verify(subject(f"correct:{name}"), updates=12_000, out=tmp_path)
    assert (result.verdict, result.stats.updates) == ("pass", 12_000), result
    assert result.stats.target.repeats and not list(tmp_path.iterdir())
    for situation in ("conflict", "deletion", "max-degree", "full-neighborhood"):
        assert result.stats.reached[situation]


def test_the_swarm_covers_the_promised_sizes():
    peaks = dyncolor_fuzz.verify(subject("correct:Plain"), updates=450_000).stats.peaks
    assert peaks["degree"] > 256 and peaks["vertices"] > 256
    assert peaks["colors-seen"] > 64 and peaks["run-length"] > 65_536


def test_the_swarm_keeps_within_what_the_target_supports():
    result = dyncolor_fuzz.verify(subject("planted:Hub"), updates=30_000, max_degree=23, max_n=40)
    assert result.verdict == "pass"
    assert (result.stats.peaks["degree"], result.stats.peaks["vertices"]) == (23, 40)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_seed_and_a_count_fix_the_result(workers):
    def outcome(seed):
        target = subject("correct:GlobalRandom")
        result = dyncolor_fuzz.verify(target, seed=seed, updates=8001, workers=workers)
        return result.to_json() | {"seconds": 0, "seed": 0}

    assert outcome(5) == outcome(5) != outcome(6)


def test_a_result_is_true_only_for_a_pass(tmp_path):
    assert dyncolor_fuzz.verify(subject("correct:Plain"), updates=500)
    assert not dyncolor_fuzz.verify(subject("correct:Plain"), updates=1)
    assert not dyncolor_fuzz.verify(subject("planted:OneSided"), updates=500, out=tmp_path)


def test_checks_inside_a_test_is_refused():
    with pytest.raises(dyncolor_fuzz.UsageError, match="outside any function"):
        dyncolor_fuzz.checks(subject("planted:OneSided"))


def test_a_reader_that_is_not_used_is_said_not_to_be():
    class Both(planted.Plain):
        def coloring(self, strategy):
            return {}

    assert "coloring() is unchecked" in str(dyncolor_fuzz.verify(Both, updates=500))


def test_too_few_updates_are_no_pass():
    result = dyncolor_fuzz.verify(subject("correct:Plain"), updates=1)
    assert result.verdict == "inconclusive" and "deletion" in result.stats.missed()


def test_a_correct_target_that_ignores_its_seed_is_said_to():
    result = dyncolor_fuzz.verify(subject("correct:Unseeded"), updates=2000)
    assert result.verdict == "pass" and "does not repeat" in str(result)
