"""A campaign's folder: resuming, surviving, sharing, and what it finds."""

import errno
import os
import shutil
import subprocess
import sys

import pytest

from command import (
    COMMAND,
    EXAMPLES,
    ROOT,
    SUBJECTS,
    compile_c,
    needs_atheris,
    run,
    run_json,
    subject,
    until,
)
from dyncolor.cli import main
from dyncolor_fuzz import search as engines
from dyncolor_fuzz.campaign import coordinator, pools
from dyncolor_fuzz.campaign.folder import POINT, joined_history
from dyncolor_fuzz.model.trace import Trace, format_trace, parse_trace
from dyncolor_fuzz.search.atheris import codec

SMALL = ("--updates", 8000, "--seed", 1, "--out", "c")
TWO_FAULTS = f"""
import os, sys; sys.path.insert(0, {str(SUBJECTS)!r})
from correct import Plain

class Mine(Plain):
    def free(self, v):
        return self.chi[v] if len(self.adj[v]) == 3 else super().free(v)

    def delete(self, u, v):
        if len(self.adj[u]) == 4:
            FAULT
        super().delete(u, v)
"""


def statuses(result):
    return {f["cause"].partition(":")[0]: f["status"] for f in result["campaign"]["findings"]}


@pytest.mark.parametrize(("fault", "check"), [("1 / 0", "exception"), ("os.abort()", "crash")])
def test_findings_are_grouped_then_replayed_and_marked(fault, check, tmp_path):
    mine = tmp_path / "mine.py"
    mine.write_text(TWO_FAULTS.replace("FAULT", fault))
    flags = ("--updates", 3000, "--seed", 1, "--out", "c", "--keep-going", "--shrink-time", 600)
    status, first = run_json("fuzz", "mine.py:Mine", *flags, cwd=tmp_path)
    assert (status, statuses(first)) == (1, {"proper": "new", check: "new"})
    assert sorted(failure["updates"] for failure in first["failures"]) == [3, 5]
    assert len(list((tmp_path / "c" / "findings").iterdir())) == 2

    mine.write_text(TWO_FAULTS.replace("FAULT", "pass  # mended"))
    status, second = run_json("fuzz", "mine.py:Mine", *SMALL, cwd=tmp_path)
    assert (status, statuses(second)) == (1, {"proper": "still failing", check: "fixed"})

    status, third = run_json("fuzz", subject("correct:Plain"), *SMALL, cwd=tmp_path)
    assert (status, set(statuses(third).values())) == (0, {"other target"})
    assert third["campaign"]["updates"] == sum(r["updates"] for r in (first, second, third))


def test_a_reported_finding_survives_kill_9(tmp_path):
    words = [
        *COMMAND,
        "fuzz",
        subject("planted:OneSided"),
        "--keep-going",
        "--time",
        "600",
        "--out",
        "c",
    ]
    scratch = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(
        words, cwd=tmp_path, stdout=subprocess.PIPE, text=True, env=scratch
    ) as command:
        reported = next(line for line in command.stdout if "dyncolor replay" in line)
        until(lambda: list(tmp_path.glob("dyncolor-*")))
        command.kill()
    until(lambda: not list(tmp_path.glob("dyncolor-*")))
    (tmp_path / "c" / "findings" / ".half-written.tmp").write_text("dyncolor-tr")
    status, result = run_json("fuzz", subject("planted:OneSided"), *SMALL, cwd=tmp_path)
    assert (status, statuses(result)) == (1, {"proper": "still failing"})
    assert result["failures"][0]["trace"] in reported


def test_a_finding_that_was_left_long_is_shrunk_on_resume(tmp_path):
    target = subject("planted:OneSided")
    _, first = run_json("fuzz", target, *SMALL, "--shrink-time", 0, cwd=tmp_path)
    _, second = run_json("fuzz", target, *SMALL, cwd=tmp_path)
    (long,), (short,) = first["failures"], second["failures"]
    assert short["trace"] == long["trace"] and short["updates"] <= 3 < long["updates"]
    assert len(parse_trace((tmp_path / short["trace"]).read_text(), "").updates) == short["updates"]
    assert statuses(second) == {"proper": "still failing"}


def test_a_second_target_with_the_same_fault_leaves_the_first_one_s_trace(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        shutil.copy(EXAMPLES / "first_fit.py", tmp_path / folder / "mine.py")
    _, first = run_json("fuzz", "a/mine.py:Hasty", *SMALL, "--shrink-time", 0, cwd=tmp_path)
    trace = tmp_path / first["failures"][0]["trace"]
    before = trace.read_text()
    status, second = run_json("fuzz", "b/mine.py:Hasty", *SMALL, cwd=tmp_path)
    assert (status, trace.read_text()) == (1, before)
    assert [found["status"] for found in second["campaign"]["findings"]] == ["other target", "new"]


def test_a_campaign_without_a_time_does_not_wait_for_a_worker_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(coordinator, "_ALONE_SECONDS", 0)
    monkeypatch.setattr(pools.LocalPool, "slots", lambda self: 0)
    monkeypatch.chdir(tmp_path)
    assert main(["fuzz", "greedy", *map(str, SMALL), "--json", "r.json"]) == 3
    assert "had no worker" in (tmp_path / "r.json").read_text()


def test_coverage_does_not_fall_at_a_resume():
    def sitting(*coverages):
        return {"history": [dict.fromkeys(POINT, 1) | {"coverage": each} for each in coverages]}

    points = joined_history([sitting(0, 40), {}, sitting(0, 25, 50), sitting("x"), sitting(0)])
    assert [point["coverage"] for point in points] == [0, 40, 40, 40, 50, 50]


def test_a_full_disk_loses_nothing_and_is_no_pass(tmp_path, monkeypatch, capsys):
    assert run("fuzz", subject("planted:OneSided"), *SMALL, cwd=tmp_path).returncode == 1
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def full(fd):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.chdir(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert main(["fuzz", subject("correct:Plain"), *map(str, SMALL)]) == 3
    assert "No space left" in capsys.readouterr().out
    assert all(path.read_bytes() == content for path, content in before.items())
    assert run("fuzz", subject("correct:Plain"), *SMALL, cwd=tmp_path).returncode == 0


def test_two_campaigns_share_a_folder(tmp_path):
    words = [*COMMAND, "fuzz", "greedy", "--updates", "8000", "--out", "c", "--seed"]
    both = [
        subprocess.Popen([*words, seed], cwd=tmp_path, stdout=subprocess.DEVNULL) for seed in "12"
    ]
    assert [command.wait() for command in both] == [0, 0]
    status, result = run_json("fuzz", "greedy", *SMALL, "--workers", 2, cwd=tmp_path)
    assert (status, result["campaign"]["updates"]) == (0, 24_000)


@pytest.mark.parametrize(
    ("marker", "words"),
    [('{"format": "dyncolor-campaign", "version": 2}', "Upgrade"), ("{", "another --out")],
)
def test_a_folder_that_cannot_be_read_is_left_alone(marker, words, tmp_path):
    (tmp_path / "campaign.json").write_text(marker)
    done = run("fuzz", "greedy", "--out", ".", cwd=tmp_path)
    assert done.returncode == 2 and words in done.stderr and len(list(tmp_path.iterdir())) == 1


def test_a_folder_of_version_1_opens_whole(tmp_path):
    shutil.copytree(ROOT / "tests" / "campaign" / "version-1", tmp_path / "c")
    status, result = run_json("fuzz", f"{EXAMPLES}/first_fit.py:Hasty", *SMALL, cwd=tmp_path)
    assert (status, statuses(result)) == (1, {"proper": "still failing"})
    assert result["campaign"]["corpus"] == 2 and result["campaign"]["updates"] > result["updates"]


@needs_atheris
def test_minimizing_keeps_the_coverage_with_fewer_inputs(tmp_path):
    _, grown = run_json("fuzz", "greedy", *SMALL, "--max-degree", 4, cwd=tmp_path)
    _, once = run_json("fuzz", "greedy", *SMALL, "--max-degree", 4, "--minimize", cwd=tmp_path)
    status, twice = run_json(
        "fuzz", "greedy", *SMALL, "--max-degree", 4, "--minimize", cwd=tmp_path
    )
    assert status == 0 and once["campaign"]["corpus"] < grown["campaign"]["corpus"]
    assert twice["campaign"]["coverage"] >= 0.97 * once["campaign"]["coverage"] > 0


@needs_atheris
def test_a_user_s_trace_and_graph_seed_the_corpus(tmp_path):
    opens = [
        ("+", *ends)
        for ends in [(3, 0), (0, 1), (4, 8), (8, 7), (5, 10), (10, 9), (2, 11), (11, 6)]
    ]
    (tmp_path / "t.trace").write_text(format_trace(Trace(14, 3, 0, [*opens, ("+", 12, 13)])))
    (tmp_path / "g.txt").write_text("10 20\n20 30\n")
    flags = (
        "--seed-from",
        "t.trace",
        "--seed-from",
        "g.txt",
        "--engine",
        "atheris",
        "--shrink-time",
        0,
    )
    status, _ = run_json("fuzz", f"{EXAMPLES}/guarded.py:Combination", *SMALL, *flags, cwd=tmp_path)
    path = codec.encode(Trace(3, 2, 0, [("+", 0, 1), ("+", 1, 2)]))
    assert status == 1 and path in [
        file.read_bytes() for file in (tmp_path / "c" / "corpus").iterdir()
    ]


@needs_atheris
def test_feedback_finds_what_the_swarm_misses(tmp_path):
    flags = (
        f"{EXAMPLES}/guarded.py:Shortcut",
        "--updates",
        4_000_000,
        "--seed",
        1,
        "--shrink-time",
        0,
    )
    status, found = run_json("fuzz", *flags, "--engine", "atheris", cwd=tmp_path)
    assert status == 1
    assert run("verify", *flags, "--updates", found["updates"], cwd=tmp_path).returncode == 0


@needs_atheris
def test_a_black_box_is_guided_by_its_situations(tmp_path):
    right = compile_c(EXAMPLES / "first_fit.c", tmp_path / "right")
    status, result = run_json("fuzz", "--cmd", right, *SMALL, "--engine", "atheris", cwd=tmp_path)
    assert status == 0 and result["campaign"]["coverage"] > 50


def test_without_atheris_the_other_engines_run(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(engines, "find_spec", lambda name: None)
    monkeypatch.chdir(tmp_path)
    assert main(["fuzz", "greedy", *map(str, SMALL)]) == 0
    assert "Atheris is not installed" in capsys.readouterr().out
    assert main(["fuzz", "greedy", *map(str, SMALL), "--engine", "atheris"]) == 3


def worst_work(name, degree, folder, updates=10_000):
    flags = ("--maximize", "work", "--max-degree", degree, "--updates", updates, "--seed", 1)
    status, result = run_json("fuzz", name, *flags, "--out", f"{name}-{degree}", cwd=folder)
    _, again = run_json("replay", result["worst"]["trace"], name, cwd=folder)
    assert status == 0 and again["peaks"]["work"] == result["worst"]["value"]
    return result["worst"]["value"]


def test_greedy_is_driven_to_linear_work_and_the_tree_is_not(tmp_path):
    assert worst_work("greedy", 16, tmp_path) >= 16
    assert worst_work("greedy", 128, tmp_path, 30_000) >= 128  # whatever the swarm plays first
    assert worst_work("edge-tree", 128, tmp_path) <= 2 * worst_work("edge-tree", 16, tmp_path)


def test_a_stored_worst_case_that_fails_now_is_a_finding(tmp_path):
    (tmp_path / "mine.py").write_text(TWO_FAULTS.replace("FAULT", "pass"))
    clique = [("+", u, v) for v in range(4) for u in range(v)]
    (worst := tmp_path / "c" / "worst").mkdir(parents=True)
    (worst / "recourse.trace").write_text(format_trace(Trace(4, 3, updates=clique)))
    flags = ("--maximize", "recourse", "--updates", 1, "--shrink-time", 0, "--out", "c")
    status, result = run_json("fuzz", "mine.py:Mine", *flags, cwd=tmp_path)
    assert (status, statuses(result)) == (1, {"proper": "new"})


def test_a_mutant_that_is_only_too_slow_is_caught(tmp_path):
    flags = ("--maximize", "work", "--shrink-time", 0)
    status, result = run_json("fuzz", "mutant:edge-tree-linear-scan", *SMALL, *flags, cwd=tmp_path)
    assert (status, result["failures"][0]["check"]) == (1, "work")


def test_recourse_can_be_maximized_for_any_target(tmp_path):
    flags = ("--maximize", "recourse", "--max-n", 30)
    _, result = run_json("fuzz", subject("correct:Rotating"), *SMALL, *flags, cwd=tmp_path)
    assert result["worst"]["value"] == 30


@needs_atheris
@pytest.mark.parametrize(("name", "fails"), [("FirstFit", False), ("Hasty", True)])
def test_the_plain_entry_script_takes_libfuzzer_s_flags(name, fails, tmp_path):
    script = [
        sys.executable,
        ROOT / "fuzz" / "fuzz_coloring.py",
        f"--target={EXAMPLES}/first_fit.py:{name}",
    ]
    done = subprocess.run(
        [*script, "-runs=60", "-seed=1"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode != 0, "dyncolor-trace 1" in done.stderr) == (fails, fails)
    for crash in tmp_path.glob("crash-*"):
        assert subprocess.run([*script, crash], cwd=tmp_path, capture_output=True).returncode
