"""A pass says how deep it went, and a right target does not suffer for the depth."""

import json

import pytest
from junitparser import JUnitXml

import dyncolor_fuzz
from command import program, run, subject
from dyncolor_fuzz import Target
from dyncolor_fuzz.model.milestones import STANDARD
from dyncolor_fuzz.model.stats import SearchProgress, Stats
from dyncolor_fuzz.search.forecast import Cost, foretell
from dyncolor_fuzz.verify import job as verification
from dyncolor_fuzz.verify.result import VerifyResult

NO_CAP = 3600


def verify(name, **flags):
    return dyncolor_fuzz.verify(subject(name), seed=1, **flags)


def statuses(result):
    return {name: m["status"] for name, m in result.to_json()["milestones"].items()}


@pytest.mark.parametrize("name", ["correct:WithVertices", "correct:GlobalRandom", "correct:Edges"])
def test_the_first_400_updates_pass_the_basic_milestones(name):
    result = verify(name, updates=400)
    assert result.stats.peaks["degree"] > 64 and result.stats.peaks["colors-seen"] > 16
    assert (result.verdict, result.depth) == ("pass", "shallow")


def test_a_full_pass_has_crossed_every_limit():
    result = verify("escaping:FirstFit", updates=1, full=True, strict=True)
    assert (result.verdict, result.depth) == ("pass", "full") and "shallow" not in str(result)
    assert set(statuses(result).values()) == {"passed"} and not result.notes
    peaks = result.stats.peaks
    assert min(peaks["vertices"], peaks["recolorings"]) > 2**16 and peaks["degree"] > 4096


def test_every_report_says_shallow_and_strict_exits_3(tmp_path):
    words = ["verify", subject("correct:Plain"), "--updates", 500]
    done = run(*words, "--json", "r.json", "--junit", "r.xml", "--html", "r.html", cwd=tmp_path)
    assert done.returncode == 0 and "shallow" in done.stdout.splitlines()[0]
    assert "up to 69 vertices" in done.stdout and "--full" in done.stdout
    assert json.loads((tmp_path / "r.json").read_text())["results"][0]["depth"] == "shallow"
    (suite,) = JUnitXml.fromfile(str(tmp_path / "r.xml"))
    (case,) = [case for case in suite if case.name == "depth"]
    assert case.result[0].message.startswith("shallow: missed")
    assert "Not tried" in (tmp_path / "r.html").read_text()
    assert run(*words, "--strict", cwd=tmp_path).returncode == 3


def test_with_no_budget_the_search_goes_on_for_the_basics(monkeypatch):
    monkeypatch.setattr(verification, "DEFAULT_SECONDS", 0.001)
    monkeypatch.setattr(verification, "MOST_DEFAULT_SECONDS", NO_CAP)
    found = statuses(verify("escaping:Sluggish"))
    assert found["first-degree"] == found["first-colors"] == "passed"
    assert found["run-length"] == "missed"


def test_a_small_n_lowers_the_degree_bound_and_the_milestones():
    def declared(n, max_degree):
        assert max_degree < 16
        from subjects.correct import Plain

        return Plain(n, max_degree)

    result = dyncolor_fuzz.verify(declared, max_n=16, updates=8000)
    assert result.verdict == "pass" and not result.notes
    assert [statuses(result)[name] for name in ("degree", "colors", "vertices")] == ["passed"] * 3


@pytest.mark.parametrize(
    ("target", "advice", "gauge", "most"),
    [
        (subject("escaping:RefusesVertices"), "--max-n 1000", "vertices", 1000),
        (subject("escaping:RefusesDegree"), "--max-degree 63", "degree", 63),
        (Target.command(program("escaping:RefusesDegree")), "--max-degree 63", "degree", 63),
    ],
)
def test_a_refused_size_gets_smaller_runs_and_a_note(target, advice, gauge, most, tmp_path):
    updates = 40_000 if gauge == "vertices" else 2000
    result = dyncolor_fuzz.verify(target, updates=updates, out=tmp_path)
    assert (result.verdict, result.depth, result.stats.peaks[gauge]) == ("pass", "shallow", most)
    assert advice in str(result) and not list(tmp_path.iterdir())


def test_a_constructor_that_fails_at_one_size_is_a_fault(tmp_path):
    (failure,) = verify("escaping:UnluckySize", updates=500, out=tmp_path).failures
    assert (failure.check, failure.trace.n) == ("exception", 69)


def test_a_matrix_is_not_built_at_a_size_that_would_exhaust_the_machine():
    result = verify("escaping:Matrix", updates=60_000)
    assert result.verdict == "pass" and 2048 <= result.stats.peaks["vertices"] < 32_768
    assert "larger runs were left out" in str(result) and " MB" in str(result)


def test_noise_foretells_no_more_than_the_square():
    assert foretell([Cost(10, 0.001, 1), Cost(20, 1, 1)], 40)[1:] == (4, 2)


def test_a_failure_that_needs_a_large_graph_shrinks_and_names_the_flag(tmp_path):
    result = verify("planted:ByteVertex", updates=60_000, out=tmp_path, shrink_time=NO_CAP)
    assert result.failures[0].trace.n == 257 and not result.failures[0].trace.sampled
    assert "--max-n" in str(result) and "--max-degree" not in str(result)


@pytest.mark.parametrize(("name", "noted"), [("Singleton", True), ("FirstFit", False)])
def test_a_second_instance_that_disturbs_the_first_is_a_note(name, noted):
    result = verify(f"escaping:{name}", updates=500)
    assert result.verdict == "pass" and ("second live instance" in str(result)) == noted


def test_few_edge_colors_are_made_to_run_out():
    result = verify("vizing:Vizing", updates=4000, palette="delta+1", max_degree=12)
    assert result.verdict == "pass" and result.stats.reached["no-common-color"] > 10


def test_a_check_that_had_no_turn_is_named():
    result = dyncolor_fuzz.verify("dyncolor:Levels", updates=500)
    assert result.to_json()["not_checked"] == ["draws", "expected-work"]
    assert "not checked, as the budget ended" in str(result)
    assert "not_checked" not in dyncolor_fuzz.verify("dyncolor:Levels", updates=8000).to_json()


@pytest.mark.parametrize(("recolorings", "expected"), [(0, "ruled out"), (1, "missed")])
def test_a_script_that_fails_rules_nothing_out_if_the_target_recolors(recolorings, expected):
    path = next(m for m in STANDARD if m.name == "two-colored-path")
    stats = Stats(peaks={"recolorings": recolorings}, search=SearchProgress({path.name}))
    result = VerifyResult(Target.python("x.py:X"), stats, milestones=[path])
    verification._note_gaps(result)
    assert statuses(result) == {path.name: expected}
    assert ("script failed" in " ".join(result.notes)) == (expected == "missed")
