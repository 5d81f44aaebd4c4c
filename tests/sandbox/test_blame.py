"""A neighboring file, a kill from outside or a forked child is not the target's fault."""

import shlex
import subprocess
import sys

import pytest

import dyncolor_fuzz
from command import SUBJECTS, program, run, run_json
from dyncolor_fuzz import UsageError
from dyncolor_fuzz.shadowing import RESERVED

BUDGET = ("--updates", 1500, "--seed", 1, "--timeout", 60)
PLAIN = f"""
import os, signal, sys
sys.path.append({str(SUBJECTS)!r})
from correct import Plain

def first_time(name):
    try:
        os.close(os.open(name, os.O_CREAT | os.O_EXCL))
    except FileExistsError:
        return False
    return True
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text, name="mine.py"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(PLAIN + text)

    return write


USES_ITS_OWN = """
import statistics
from queue import OWN

class Mine(Plain):
    def insert(self, u, v):
        from fractions import OWN
        assert statistics.OWN
        super().insert(u, v)
"""
NEIGHBORS = ["statistics", "queue", "fractions", "hypothesis", "psutil", "html", "random", "json"]


@pytest.fixture
def crowded(write, tmp_path):
    write(USES_ITS_OWN)
    for name in NEIGHBORS:
        (tmp_path / f"{name}.py").write_text("OWN = True\n")
    return tmp_path


@pytest.mark.parametrize("target", ["mine.py:Mine", "mine:Mine"])
def test_the_harness_and_the_target_each_get_their_own_module(target, crowded):
    flags = ("--engine", "swarm,hypothesis", "--html", "r.html")
    done = run("verify", target, *BUDGET, *flags, cwd=crowded)
    assert done.returncode == 0, done.stdout + done.stderr


def test_so_does_a_script_that_has_imported_its_own_first(crowded):
    (crowded / "script.py").write_text(
        "import statistics, dyncolor_fuzz\n"
        "assert dyncolor_fuzz.verify('mine.py:Mine', updates=1500, html='r.html')\n"
        "import statistics as again\nassert again is statistics\n"
    )
    subprocess.run([sys.executable, "script.py"], cwd=crowded, check=True)


@pytest.mark.parametrize("target", ["statistics.py:Plain", "statistics:Plain", "code/a.py:Plain"])
def test_the_target_itself_may_have_such_a_name(target, write):
    write("", "statistics.py")
    write("", "code/__init__.py")
    write("from . import Plain", "code/a.py")
    assert dyncolor_fuzz.verify(target, updates=1500)


def test_every_library_that_the_harness_imports_is_reserved():
    script = (
        "import sys; before = set(sys.modules)\n"
        "import dyncolor_fuzz.api, dyncolor_fuzz.search.state_machine\n"
        "import dyncolor_fuzz.targets.static\n"
        "print(*(n for n in set(sys.modules) - before if '.' not in n and n[0] != '_'))"
    )
    names = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "hypothesis" in names and set(names) <= RESERVED


KILLED_ONCE = """
class Mine(Plain):
    def delete(self, u, v):
        if first_time("killed"):
            os.kill(os.getpid(), signal.{})
        super().delete(u, v)
"""


@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM", "SIGINT"])
def test_a_kill_that_does_not_repeat_is_a_note(name, write, tmp_path):
    write(KILLED_ONCE.format(name))
    result = dyncolor_fuzz.verify("mine.py:Mine", updates=1500)
    assert result and result.stats.updates == 1500
    assert "from outside" in result.notes[0] and not [*tmp_path.rglob("*.trace")]


@pytest.mark.parametrize("death", ["kill -9 $$", "exit 137"])
def test_so_it_is_for_a_program(death, write):
    script = f"if mkdir killed; then {death}; fi; exec {program('correct:Plain')}"
    result = dyncolor_fuzz.verify(cmd=shlex.join(["sh", "-c", script]), updates=1500)
    assert result and "from outside" in result.notes[0]


def test_a_replay_starts_again_after_it(write, tmp_path):
    write(KILLED_ONCE.format("SIGKILL"))
    (tmp_path / "g.txt").write_text("+ 1 2\n- 1 2\n+ 2 3\n")
    result = dyncolor_fuzz.replay("g.txt", "mine.py:Mine")
    assert result and result.stats.updates == 3 and "from outside" in result.notes[0]


def test_a_campaign_goes_on_after_kills_in_a_round_and_in_its_loading(write, tmp_path):
    write(KILLED_ONCE.format("SIGKILL") + "if first_time('loading'): os.kill(os.getpid(), 9)")
    status, result = run_json("fuzz", "mine.py:Mine", "--engine", "swarm", *BUDGET, cwd=tmp_path)
    assert (status, result["campaign"]["findings"]) == (0, []) and result["updates"] >= 1500
    assert (tmp_path / "killed").exists() and not [*tmp_path.rglob("*.trace")]


def test_a_kill_that_does_repeat_is_a_crash(write):
    write(KILLED_ONCE.format("SIGKILL").replace('first_time("killed")', "True"))
    (failure,) = dyncolor_fuzz.verify("mine.py:Mine", updates=1500, shrink_time=0).failures
    assert failure.check == "crash" and failure.repeats and "signal 9" in failure.message


def test_a_worker_that_is_killed_at_every_start_gives_no_verdict(write):
    write("os.kill(os.getpid(), 9)")
    with pytest.raises(UsageError, match="memory runs out"):
        dyncolor_fuzz.verify("mine.py:Plain", updates=10)


FORKS = """
def fork(ending, expected):
    if not (child := os.fork()):
        ending()
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == expected

fork(lambda: sys.exit(0), 0)

class Mine(Plain):
    def delete(self, u, v):
        if first_time("forked"):
            fork(lambda: sys.exit(0), 0)
            fork(lambda: sys.exit(7), 7)
            fork(lambda: 1 / 0, 1)
        super().delete(u, v)
"""


@pytest.mark.parametrize("engine", ["swarm", "hypothesis"])
def test_a_forked_child_ends_by_itself(engine, write, tmp_path):
    write(FORKS)
    result = dyncolor_fuzz.verify("mine.py:Mine", updates=1500, engine=engine)
    assert not result.failures and result.stats.updates == 1500 and (tmp_path / "forked").exists()


@pytest.mark.parametrize(
    ("file", "line"), [("lab/mine.py", "from .base"), ("lab/deep/mine.py", "from ..base")]
)
def test_relative_imports_without_a_package_are_told_a_name_that_works(file, line, write):
    write("", "lab/base.py")
    write(f"{line} import Plain as Mine", file)
    name = file.replace("/", ".").replace(".py", ":Mine")
    with pytest.raises(UsageError, match=f"package.module:Name, as {name}"):
        dyncolor_fuzz.verify(f"{file}:Mine")
    assert not dyncolor_fuzz.verify(name, updates=10).failures


def test_a_file_named_dyncolor_hides_no_reference(write):
    write("raise RuntimeError", "dyncolor.py")
    assert not dyncolor_fuzz.verify("greedy", updates=10).failures


def test_a_runtime_that_says_on_stdout_that_it_cannot_start_gives_no_verdict():
    with pytest.raises(UsageError, match="'Could not reserve the heap' and exited with status 1"):
        dyncolor_fuzz.verify(cmd="sh -c 'echo Could not reserve the heap; exit 1'", updates=10)
