"""The benchmark measures what it says it does. No test here looks at how fast anything was."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from command import EXAMPLES, needs_atheris, run, subject
from dyncolor.bench import theory
from dyncolor.bench.conditions import LIMITS, QUICK, Bench, CannotCompile
from dyncolor.bench.findings import Figure
from dyncolor.bench.selfcheck import costs
from dyncolor.bench.selfcheck.baselines import timed_search
from dyncolor.bench.theory import HARDEST, curve
from dyncolor.catalog import REFERENCES
from dyncolor.cli import bench as command
from dyncolor.cli import main
from dyncolor.cli.bench import SECTIONS
from dyncolor_fuzz.cost.options import JobOptions
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox.supervisor import Sandbox

TINY = replace(
    QUICK,
    seconds=600,  # never reached: the count of updates ends each search
    updates=1500,
    repeats=1,
    mutants=("edge-local-one-lost-color",),
    guarded_budgets=1,
    degrees=(16, 64),
    densest=16,
    false_claims=2,
    true_claims=2,
    measured=200,
    maximized_degrees=(8,),
    stream_length=1500,
    file_lengths=(200, 2000),
)


@pytest.fixture
def bench(tmp_path):
    return Bench(TINY, tmp_path, width=2)


@pytest.fixture
def bench_command(tmp_path, monkeypatch):
    """Runs the command at the tiny scale. Gives its exit status and its JSON."""
    monkeypatch.setattr(command, "QUICK", TINY)
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        status = main(["bench", *arguments, "--json", "bench.json"])
        return status, json.loads((tmp_path / "bench.json").read_text())

    return call


def test_a_figure_is_held_to_its_target():
    assert [Figure("", x, at_least=2).met for x in (1.9, 2)] == [False, True]
    assert [Figure("", x, at_most=2).met for x in (2, 2.1)] == [True, False]
    assert Figure("", 1).met is None


@pytest.mark.parametrize(
    ("name", "counts"),
    [("speed", {1500}), ("header", {1500}), ("workers", {3000}), ("reader", {200, 2000})],
)
def test_a_rate_is_taken_over_the_updates_asked_for(name, counts, bench):
    found = SECTIONS[name](bench)
    assert {trial["updates"] for trial in found.to_json()["trials"]} == counts
    assert found.figures and not found.failures


def test_a_missing_compiler_is_said_to_be(bench, bench_command, monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    found = SECTIONS["speed"](bench)
    assert len(found.figures) == 1 and "no-such-compiler" in found.skipped[0]
    status, report = bench_command("--only", "header")
    assert status == 0 and "no-such-compiler" in report["sections"]["header"]["skipped"][0]


def test_a_kill_and_a_miss_are_told_apart(bench):
    hunts = {hunt.method: hunt for hunt in SECTIONS["mutants"](bench).trials}
    assert hunts["swarm"].killed and hunts["swarm"].shrunk <= hunts["swarm"].lengths[0]
    assert not hunts["exhaustive"].killed and hunts["exhaustive"].shrunk is None


def test_the_plain_machine_stops_at_its_first_failure(bench):
    with Sandbox(Target.python(f"{EXAMPLES}/first_fit.py:Hasty"), LIMITS) as sandbox:
        outcome, _ = timed_search(bench, sandbox, "plain machine", bench.settings())
    assert outcome.failure.check == "proper" and outcome.stats.updates < TINY.updates


def test_discovery_counts_the_updates_for_each_fault_and_seed(bench_command, tmp_path, capsys):
    (tmp_path / "faults.py").write_text(
        (EXAMPLES / "first_fit.py").read_text()
        + "\nFAULTY = {'FirstFit': ['--palette', '3'], 'Same': []}\nSame = FirstFit\n"
    )
    status, report = bench_command("--only", "discovery", "--faults", "faults.py")
    found = report["sections"]["discovery"]
    updates = [trial["updates"] for trial in found["trials"]]
    assert status == 0 and all(0 < count < 400 for count in updates[:5])
    assert updates[5:] == [None] * 5 and found["figures"][-1]["value"] == 50
    (tmp_path / "odd.py").write_text("FAULTY = {'Mine': ['--palette']}")
    assert main(["bench", "--only", "discovery", "--faults", "odd.py"]) == 2
    assert "must give each class its contract" in capsys.readouterr().err


@needs_atheris
def test_a_search_too_short_for_a_guarded_fault_does_not_meet_its_target(bench):
    assert [figure.met for figure in SECTIONS["guarded"](bench).figures] == [False, None]


@needs_atheris
def test_the_guarded_fault_in_c_is_sought_both_ways_and_the_swarm_misses_it(bench):
    try:
        found = SECTIONS["native"](bench)
    except CannotCompile as why:
        pytest.skip(str(why))
    swarm, campaign = found.trials
    assert (swarm.method, swarm.found, swarm.updates) == ("swarm", False, 1500)
    assert found.figures[0].met == campaign.found


def test_the_costliest_updates_are_set_beside_their_bounds(bench):
    greedy, tree = SECTIONS["maximize"](bench).trials
    assert 8 <= greedy.work <= greedy.bound == 17 and 0 < tree.work <= tree.bound == 18


def test_greedy_s_trap_costs_it_half_of_delta_and_no_reference_passes_its_bound(bench):
    points = SECTIONS["theory"](bench).trials
    assert {point.name for point in points} == set(REFERENCES)
    assert all(work >= d / 2 for d, work in curve(points, "greedy", HARDEST, "work").items())
    assert all(point.work <= point.bound for point in points if point.bound)


def test_a_user_s_target_joins_the_plots_and_the_page_keeps_its_text(
    bench_command, tmp_path, monkeypatch
):
    monkeypatch.setattr(theory, "REFERENCES", {k: REFERENCES[k] for k in ("greedy", "levels")})
    (tmp_path / "a$<b>.py").write_text((EXAMPLES / "first_fit.py").read_text())
    (tmp_path / "page.md").write_text("My words.\n")
    (tmp_path / "g.txt").write_text("1 2\n2 3\n3 1\n")
    status, report = bench_command(
        "a$<b>.py:FirstFit", "--markdown", "page.md", "--stream", "g.txt"
    )
    assert status == 0 and list(report["sections"]) == ["stream", "theory"]
    texts = {
        path: "".join(ElementTree.parse(path).getroot().itertext()) for path in report["plots"]
    }
    assert sum("a$<b>.py:FirstFit" in text for text in texts.values()) == 2  # it counts no work
    page = (tmp_path / "page.md").read_text()
    assert page.startswith("My words.\n") and "g.txt: 3 updates" in page
    figures = [figure for found in report["sections"].values() for figure in found["figures"]]
    assert figures and all(figure["met"] is None for figure in figures)
    assert "| verdict |" not in page and "≤" not in page


def test_a_wrong_colorer_is_not_ranked(bench, monkeypatch):
    monkeypatch.setattr(theory, "REFERENCES", {"greedy": REFERENCES["greedy"]})
    found = SECTIONS["theory"](
        replace(bench, target=Target.python(f"{EXAMPLES}/first_fit.py:Hasty"))
    )
    assert {point.name for point in found.trials} == {"greedy"} and "proper" in found.failures[0]


def test_a_claim_that_stands_and_an_alarm_each_miss_their_target(bench, monkeypatch):
    monkeypatch.setattr(costs, "_SCOPE", replace(costs._SCOPE, max_degree=1000))
    cases = dict.fromkeys(["Table", "Honest"], JobOptions({"space": "n+m"}, workloads=["brink"]))
    for section, name in ("planted", "PLANTED"), ("alarms", "HONEST"):
        monkeypatch.setattr(costs, name, cases)
        found = SECTIONS[section](bench)
        assert [trial.verdict for trial in found.trials] == ["fail", "pass"]
        assert (found.figures[0].value, found.figures[0].met) == (1, False)


def test_a_target_that_breaks_while_it_is_timed_is_a_failure(bench_command, monkeypatch):
    monkeypatch.setattr(command, "QUICK", replace(TINY, stream_length=200))
    status, report = bench_command(subject("unruly:Segfaults"), "--only", "stream")
    assert status == 1 and "signal 11" in report["sections"]["stream"]["failures"][0]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("absent.py:Mine",), "no file"),
        (("greedy", "--only", "speed"), "takes part only"),
        (("--stream", "absent.seq"), "absent.seq"),
        (("--only", "discovery", "--faults", "f.py", "--json", "f.py"), "would overwrite"),
        (("--only", "nonsense"), "startup"),
    ],
)
def test_bad_input_is_refused_before_any_time_is_spent(arguments, said, tmp_path):
    done = run("bench", *arguments, cwd=tmp_path)
    assert done.returncode == 2 and said in done.stderr
