"""Programs that are made with dyncolor.h, or by `dyncolor init`."""

import os
import shlex
import shutil
import subprocess

import pytest

from command import EXAMPLES, SUBJECTS, needs_atheris, run, run_json
from dyncolor.starters import STARTERS

BUDGET = ("--updates", 8000, "--seed", 1)
STRICT = ("-Wall", "-Wextra", "-pedantic", "-Werror")
HOOKS = "-fsanitize-coverage=trace-pc,trace-cmp"


@pytest.fixture
def classes(build):
    return build("c++", SUBJECTS / "classes.cpp", "-std=c++11", "-O1", *STRICT)


def talk(words, *requests):
    text = "\n".join(requests)
    return subprocess.run(words, input=text, text=True, capture_output=True).stdout.splitlines()


@pytest.mark.parametrize("name", ["Plain", "Edges", "Grows"])
def test_a_right_class_passes_with_the_methods_that_it_has(name, classes, tmp_path):
    status, result = run_json("verify", "--cmd", f"{classes} {name}", *BUDGET, cwd=tmp_path)
    assert status == 0 and result.get("insert_only", False) == (name == "Grows")
    assert bool(result["reached"].get("vertex-return")) == (name != "Grows")


@pytest.mark.parametrize(
    ("name", "check", "said", "length"),
    [
        ("Meddles", "proper", "adjacent", 3),
        ("Lopsided", "proper", "asked as", 2),
        ("Throws", "crash", "not today", 2),
    ],
)
def test_a_wrong_class_fails(name, check, said, length, classes, tmp_path):
    flags = (*BUDGET, "--shrink-time", 600)
    status, result = run_json("verify", "--cmd", f"{classes} {name}", *flags, cwd=tmp_path)
    (failure,) = result["failures"]
    assert (status, failure["check"], failure["updates"]) == (1, check, length)
    assert said in failure["message"] + failure["log"]


def test_it_can_be_driven_by_hand(classes):
    talked = {
        "colors": "error: begin with 'init N MAX_DEGREE SEED'",
        "init 3 2 0\r\n": "ok vertex color diff vertex-ops work",
        "diff": "0 0 1 0 2 0",
        "  +  0 1 ": "ok",
        "colors ": "0 0 1 1 2 0",
        "diff ": "1 1",
        "diff  ": "",
        "+ 0 3": "error: there is no such vertex",
        "+ 0 -1": "error: no such request here. Try '+ U V' or 'colors'",
        "color 1": "1",
    }
    assert talk([classes, "Plain"], *talked) == list(talked.values())


def test_colors_are_read_only_when_they_are_asked_for(classes):
    assert talk([classes, "Counts"], "init 70000 5000 0", "+ 0 69999", "color 69999")[-1] == "0"


@pytest.mark.parametrize(
    ("compiler", "flag"),
    [
        ("gcc", HOOKS),
        ("clang", "-fsanitize-coverage=trace-pc-guard,trace-cmp"),
        ("clang", "-fsanitize=fuzzer-no-link,address"),
    ],
)
def test_coverage_repeats_and_shows_what_was_compared(compiler, flag, build):
    words = [build(compiler, EXAMPLES / "guarded.c", "-std=c99", "-O1", flag, *STRICT), "numbers"]

    def coverage(*updates):
        replies = talk(words, "init 9 1 0", "+ 7 8", "init 613 3 0", *updates, "coverage")
        assert replies[0].endswith(" coverage")
        marks, operands = replies[-1].split("|")
        return set(marks.split()), operands

    assert coverage("+ 5 6") == coverage("+ 5 6") == coverage("+   5   6", "no request")
    assert " 5 402" in coverage("+ 5 6")[1]
    assert coverage("+ 402 77")[0] - coverage("+ 5 6")[0]


@needs_atheris
def test_a_campaign_opens_a_guard_that_it_cannot_without_the_hooks(build, tmp_path):
    def fuzz(updates, *flags):
        program = build("gcc", EXAMPLES / "guarded.c", "-std=c99", "-O1", *flags, *STRICT)
        budget = ("--engine", "atheris", "--updates", updates, "--seed", 1, "--shrink-time", 0)
        out = ("--out", f"campaign{len(flags)}")
        return run_json("fuzz", "--cmd", f"{program} numbers", *budget, *out, cwd=tmp_path)

    status, found = fuzz(400_000, HOOKS)  # three seeds took from 18,000 to 59,000 updates
    assert (status, fuzz(max(found["updates"], 60_000))[0]) == (1, 0)


@pytest.mark.parametrize("language", [name for name in STARTERS if name != "atheris"])
def test_a_starter_passes_by_the_commands_that_are_printed(language, tmp_path):
    printed = run("init", language, "my folder", cwd=tmp_path).stdout
    move, *builds, verify = (shlex.split(line) for line in printed.splitlines()[2:])
    folder = tmp_path / move[1]
    for words in builds:
        if not shutil.which(words[0]):
            pytest.skip(f"there is no {words[0]}")
        done = subprocess.run(words, cwd=folder, capture_output=True)
        assert (done.returncode, done.stderr) == (0, b"")
    status, result = run_json(*verify[1:], *BUDGET, cwd=folder)
    assert (status, result["updates"]) == (0, 8000)
    assert not [note for note in result["notes"] if "its input" in note]


def test_init_overwrites_nothing(tmp_path):
    assert [run("init", name, cwd=tmp_path).returncode for name in ("c", "cpp")] == [0, 0]
    (tmp_path / "coloring.c").write_text("mine")
    (tmp_path / "dyncolor.h").unlink()
    (tmp_path / "coloring.py").symlink_to("elsewhere")
    before = sorted(os.listdir(tmp_path))
    for language in ("c", "python"):
        done = run("init", language, cwd=tmp_path)
        assert done.returncode == 2 and "nothing was written" in done.stderr
    assert sorted(os.listdir(tmp_path)) == before
    assert (tmp_path / "coloring.c").read_text() == "mine"
    assert run("init", "c", "coloring.c", cwd=tmp_path).returncode == 2
