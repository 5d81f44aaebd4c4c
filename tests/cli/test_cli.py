"""The command as a new user meets it."""

import json
import shlex
import subprocess
import sys

import pytest

from command import EXAMPLES, run, run_json, subject
from dyncolor import proofs
from dyncolor.cli import main

FIRST_FIT = EXAMPLES / "first_fit.py"


@pytest.mark.parametrize(
    ("name", "status"), [("FirstFit", 0), ("Hasty", 1), ("EdgeFirstFit", 0), ("EdgeCounting", 1)]
)
def test_the_python_examples(name, status, tmp_path):
    done = run("verify", f"{FIRST_FIT}:{name}", "--updates", 5000, "--seed", 1, cwd=tmp_path)
    assert done.returncode == status and done.stdout.startswith(("PASS", "FAIL")[status])


def test_the_printed_command_replays_the_failure_whatever_the_path(tmp_path):
    folder = tmp_path / "it's a $(folder)"
    folder.mkdir()
    (folder / "my-code.py").write_bytes(FIRST_FIT.read_bytes())
    done = run(
        "verify", f"{folder}/my-code.py:Hasty", "--out", folder, "--timeout", 9, cwd=tmp_path
    )
    words = shlex.split(done.stdout.partition("  replay ")[2])
    again = run(*words[1:], cwd=tmp_path)
    assert words[-2:] == ["--timeout", "9"] and again.returncode == 1
    assert again.stdout.count(done.stdout.splitlines()[1]) == 1


def test_it_runs_beside_packages_named_spec_and_fuzz(tmp_path):
    for package in ("spec", "fuzz", "pack"):
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").write_text("")
    (tmp_path / "pack" / "base.py").write_bytes(FIRST_FIT.read_bytes())
    (tmp_path / "pack" / "mine.py").write_text("from .base import FirstFit as Mine")
    (tmp_path / "select.py").write_bytes(FIRST_FIT.read_bytes())  # shadows nothing of ours
    names = ["pack.mine:Mine", "pack/mine.py:Mine", "select.py:FirstFit"]
    words = [sys.executable, "-P", "-m", "dyncolor", "verify", *names, "--updates", "500"]
    assert subprocess.run(words, cwd=tmp_path, capture_output=True).returncode == 0


def test_json_on_stdout_is_alone_there_even_if_the_target_prints(tmp_path):
    done = run("verify", subject("correct:Printing"), "--updates", 500, "--json", "-", cwd=tmp_path)
    report = json.loads(done.stdout)
    assert (report["schema"], report["verdict"], report["results"][0]["updates"]) == (
        1,
        "pass",
        500,
    )
    assert "inserting" not in done.stderr


def test_a_target_s_words_stay_text(tmp_path):
    done = run("verify", subject("unruly:Shouts"), cwd=tmp_path)
    assert "\x1b" not in done.stdout and r"\x1b[2J{0} <b>" in done.stdout


def test_the_worst_verdict_among_several_targets_is_the_status(tmp_path):
    targets = [subject("correct:Plain"), subject("planted:OneSided")]
    done = run("verify", *targets, "--updates", 500, "--json", "r.json", cwd=tmp_path)
    results = json.loads((tmp_path / "r.json").read_text())["results"]
    assert done.returncode == 1 and [r["verdict"] for r in results] == ["pass", "fail"]


def test_a_failure_is_reported_even_if_it_cannot_be_saved(tmp_path):
    (tmp_path / "file").touch()
    done = run("verify", subject("planted:OneSided"), "--out", "file/out", cwd=tmp_path)
    assert done.returncode == 1 and "cannot write" in done.stdout and "g.insert" in done.stdout


def test_options_reach_the_constructor_and_the_trace(tmp_path):
    status, result = run_json(
        "verify",
        "mutant:levels-double-count",
        "-O",
        "beta=2",
        "--shrink-time",
        0,
        "--updates",
        200_000,
        "--seed",
        1,
        cwd=tmp_path,
    )
    assert status == 1
    assert "option beta 2" in (tmp_path / result["failures"][0]["trace"]).read_text()


def test_no_target_means_the_proofs_and_every_reference(tmp_path, monkeypatch, capsys):
    """Two claims stand for the catalog, which tests/proofs decides whole."""
    names = ["four-edges", "code-numbering"]
    monkeypatch.setattr(proofs, "CLAIMS", {name: proofs.CLAIMS[name] for name in names})
    monkeypatch.chdir(tmp_path)
    assert main(["verify", "--updates", "2", "--json", "-"]) == 3  # no vertex has moved yet
    report = json.loads(capsys.readouterr().out)
    assert len(report["results"]) == 11 and [claim["name"] for claim in report["claims"]] == names


def test_list_shows_every_kind(tmp_path):
    listed = json.loads(run("list", "--json", "-", cwd=tmp_path).stdout)
    assert all(listed[kind] for kind in ("references", "mutants", "checks", "claims", "engines"))
    assert "edge-tree" in run("list", "references", cwd=tmp_path).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["verify", "gredy"], "Did you mean greedy"),
        (["verify", "mine.py"], "mine.py:Mine"),
        (["verify", "absent.py:Mine"], "no file absent.py"),
        (["verify", "absent.module:Mine"], "install it"),
        (["verify", "broken.py:Mine"], "SyntaxError"),
        (["verify", "script.py:Mine"], "__main__"),
        (["verify", "dies.py:Mine"], "on import"),
        (["verify", subject("correct:Plane")], "Plain"),
        (["verify", subject("unruly:NoDelete")], "no method delete(self, u, v)"),
        (["verify", subject("unruly:NeedsMore")], "num_vertices"),
        (["verify", subject("unruly:TakesAnEdge")], "insert(u, v)"),
        (["verify", subject("unruly:NeverBuilds")], "no licence"),
        (["verify", "greedy", "-O", "beta=2"], "no option 'beta'"),
        (["verify", "levels", "-O", "beta=0"], "beta"),
        (["verify", "--cmd", "./absent"], "cannot start"),
        (["verify", "--cmd", "'open"], "cannot split"),
        (["verify", "--cmd", f"{shlex.quote(sys.executable)} absent.py"], "can't open file"),
        (["verify", "greedy", "--palette", "2delta"], "2*delta-1"),
        (["verify", "greedy", "--palette", "1/deg"], "no value"),
        (["verify", "mine.py::Mine"], "write path/file.py:Name"),
        (["verify", sys.executable], "needs --cmd"),
        (["verify", "greedy", "--time", "nan"], "expected seconds"),
        (["verify", "greedy", "--updates", "0"], "from 1 up"),
        (["verify", "greedy", "--engine", "afl"], "swarm"),
        (["verify", "greedy", "--length", "2"], "--engine exhaustive"),
        (["replay", "absent.trace", "greedy"], "absent.trace"),
        (["replay", "ops.trace"], "does not name its target"),
        (["replay", "ops.trace", subject("correct:Plain")], "remove_vertex"),
        (["replay", "ops.trace", "greedy", "--colors", "ops.trace"], "overwrite"),
        (["fuzz"], "give one target"),
        (["fuzz", subject("correct:Plain"), "--maximize", "work"], "probe_work"),
        (["list", "things"], "references"),
    ],
)
def test_bad_usage_exits_2_and_names_the_fix(arguments, words, tmp_path):
    (tmp_path / "broken.py").write_text("class Mine(")
    (tmp_path / "script.py").write_text("input()")
    (tmp_path / "dies.py").write_text("import os; os._exit(1)")
    (tmp_path / "ops.trace").write_text("dyncolor-trace 1\nn 2\nmax_degree 1\nv- 0\n")
    done = run(*arguments, cwd=tmp_path)
    assert done.returncode == 2 and words in done.stderr and "itself failed" not in done.stderr


def test_the_library_and_the_help_load_nothing_heavy():
    code = "import sys, dyncolor, dyncolor.cli; dyncolor.Levels; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "dyncolor.algorithms.levels" in loaded
    assert not {"z3", "hypothesis", "dyncolor_fuzz", "dyncolor_spec"} & set(loaded.split())


def test_a_script_that_verifies_itself_on_import_is_told_so(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import dyncolor_fuzz, sys\n"
        "with open('imports', 'a+') as file:\n"
        "    if file.write('x') and file.tell() > 3: sys.exit('it went on and on')\n"
        "dyncolor_fuzz.verify('mine.py:Mine')\n"
    )
    done = run("verify", "mine.py:Mine", "--workers", 1, cwd=tmp_path)
    assert done.returncode == 2 and "__main__" in done.stderr
    assert (tmp_path / "imports").read_text() == "x"
