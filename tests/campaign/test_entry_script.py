"""The way of a libFuzzer user: `init atheris`, the script, and `replay` on what it saves."""

import shlex
import subprocess
import sys

import pytest

from command import SUBJECTS, needs_atheris, run, run_json, subject
from dyncolor_fuzz.model.trace import Trace, parse_trace
from dyncolor_fuzz.search.atheris import file_name
from dyncolor_fuzz.search.atheris.codec import Program, encode

TRIANGLE = encode(Trace(9, 3, 0, [("+", 5, 6), ("+", 0, 1), ("+", 1, 2), ("+", 2, 0)]))


def script(*words, cwd):
    words = [sys.executable, "fuzz_coloring.py", "-seed=1", "-runs=40", *words]
    return subprocess.run(words, cwd=cwd, capture_output=True, text=True)


@needs_atheris
def test_the_starter_passes_and_its_crash_under_a_contract_replays_as_printed(tmp_path):
    assert "python fuzz_coloring.py" in run("init", "atheris", cwd=tmp_path).stdout
    assert script(cwd=tmp_path).returncode == 0
    done = script("--palette=3", "--max-degree=4", cwd=tmp_path)
    assert done.returncode and "dyncolor-trace" in done.stderr
    command = shlex.split(done.stderr.partition("explain it: ")[2].partition("\n")[0])
    assert (tmp_path / command[2]).is_file()
    status, result = run_json(*command[1:], cwd=tmp_path)
    (failure,) = result["failures"]
    trace = parse_trace((tmp_path / failure["trace"]).read_text(), "")
    assert (status, failure["check"], trace.contract.palette) == (1, "palette", "3")
    assert len(trace.updates) <= 6


def test_init_keeps_the_user_s_own_class_and_a_bad_flag_is_told(tmp_path):
    (tmp_path / "coloring.py").write_text("mine")
    assert run("init", "atheris", cwd=tmp_path).returncode == 0
    assert (tmp_path / "coloring.py").read_text() == "mine"
    done = script("--palette", "3", cwd=tmp_path)
    assert done.returncode == 2 and "with =" in done.stderr


@pytest.mark.parametrize(
    "words", [[file_name(TRIANGLE)], ["renamed", "--format=fuzz-input"]], ids=["corpus", "renamed"]
)
def test_an_input_is_replayed_and_shrunk(words, tmp_path):
    (tmp_path / words[0]).write_bytes(TRIANGLE)
    words = ["replay", *words, subject("correct:Plain")]
    status, result = run_json(*words, cwd=tmp_path)
    assert (status, result["updates"]) == (0, 4) and "same updates only" in str(result["notes"])
    status, result = run_json(*words, "--palette", 2, cwd=tmp_path)
    assert status == 1 and result["failures"][0]["updates"] < 4


def test_an_input_keeps_the_options_that_it_names_for_a_reference(tmp_path):
    data = bytes(Program(3, 9, 1, 0, 0, Program.parse(TRIANGLE).records))
    (tmp_path / file_name(data)).write_bytes(data)
    _, result = run_json("replay", file_name(data), "levels", "--palette", 1, cwd=tmp_path)
    assert parse_trace((tmp_path / result["failures"][0]["trace"]).read_text(), "").options


def test_a_graph_file_that_is_named_by_its_hash_is_still_a_graph(tmp_path):
    graph = b"0 1\n1 2\n2 3\n"
    (tmp_path / file_name(graph)).write_bytes(graph)
    status, result = run_json("replay", file_name(graph), cwd=tmp_path)
    assert (status, result["graph"]["edges"]) == (0, 3)


def test_an_input_that_fails_only_once_is_no_pass(tmp_path):
    (tmp_path / "once.py").write_text(
        f"import os, sys; sys.path.insert(0, {str(SUBJECTS)!r})\n"
        "from correct import Plain\n"
        "class Once(Plain):\n"
        "    def insert(self, u, v):\n"
        "        if u == 5 and not os.path.exists('seen'):\n"
        "            os.mkdir('seen')\n"
        "            raise RuntimeError\n"
        "        super().insert(u, v)\n"
    )
    (tmp_path / file_name(TRIANGLE)).write_bytes(TRIANGLE)
    done = run("replay", file_name(TRIANGLE), "once.py:Once", cwd=tmp_path)
    assert done.returncode == 3 and "played again" in done.stdout
