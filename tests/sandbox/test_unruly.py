"""Whatever the target does, there is a verdict, a trace, and no process left."""

import contextlib
import json
import signal
import subprocess

import psutil
import pytest

import dyncolor_fuzz
from command import COMMAND, EXAMPLES, compile_c, program, run, run_json, subject, until
from dyncolor.cli import main
from dyncolor_fuzz import UsageError
from dyncolor_fuzz.model.trace import parse_trace

BUDGET = ("--updates", 3000, "--seed", 1)


@pytest.fixture
def command(clock, tmp_path, monkeypatch, capsys):
    """Runs the command in this process, on the tests' clock. Gives its status and its result."""
    monkeypatch.chdir(tmp_path)

    def command(*words):
        status = main([*map(str, words), "--json", "-"])
        return status, json.loads(capsys.readouterr().out)["results"][0]

    return command


def alive(pids):
    found = []
    for pid in pids:
        with contextlib.suppress(psutil.NoSuchProcess):
            found += [pid] * (psutil.Process(pid).status() != psutil.STATUS_ZOMBIE)
    return found


@pytest.mark.parametrize(
    ("name", "check", "words", "length"),
    [
        ("Loops", "timeout", "in delete", 2),
        ("LoopsNatively", "timeout", "in delete", 2),
        ("LoopsInColor", "timeout", "asked for its colors", 2),
        ("Segfaults", "crash", "signal 11", 2),
        ("Exits", "crash", "sys.exit(0)", 2),
        ("ExitsAtOnce", "crash", "status 0", 2),
        ("Interrupts", "exception", "KeyboardInterrupt", 2),
        ("Recurses", "exception", "RecursionError", 2),
        ("NotANumber", "proper", "no color", 0),
        ("ListColors", "protocol", "tuples", 0),
        ("FailsToBuildSmall", "exception", "ZeroDivisionError", 0),
    ],
)
def test_a_python_target_cannot_take_the_harness_down(name, check, words, length, command):
    target = subject(f"unruly:{name}")
    status, result = command("verify", target, *BUDGET, "--shrink-time", 600)
    (failure,) = result["failures"]
    assert (status, failure["check"], failure["updates"]) == (1, check, length)
    assert words in failure["message"] + failure["log"]
    status, again = command("replay", failure["trace"], target)
    assert (status, again["failures"][0]["check"]) == (1, check)


def test_a_runaway_allocation_is_a_crash(tmp_path):
    flags = ("--memory", 100, "--timeout", 60, "--shrink-time", 0)
    status, result = run_json("verify", subject("unruly:Hoards"), *BUDGET, *flags, cwd=tmp_path)
    assert (status, result["failures"][0]["check"]) == (1, "crash")
    assert "100 MB" in result["failures"][0]["message"]


@pytest.mark.parametrize(
    ("words", "check", "said"),
    [
        (("correct:Plain", "silent"), "protocol", "expected 'ok'"),
        (("correct:Plain", "chatty"), "protocol", "log to stderr"),
        (("correct:Plain", "binary"), "protocol", "expected 'ok'"),
        (("correct:Plain", "floods"), "protocol", "a line that ends"),
        (("correct:Plain", "closes"), "protocol", "closed its stdout"),
        (("correct:Plain", "rude"), "protocol", "'ok vertex'"),
        (("correct:Plain", "odd"), "protocol", "pairs"),
        (("correct:Edges", "ghost"), "protocol", "graph lacks"),
        (("correct:Plain", "omits"), "proper", "no color"),
        (("correct:Plain", "quits"), "crash", "giving up"),
        (("correct:Plain", "aborts"), "crash", "signal 6"),
        (("correct:Plain", "hangs"), "timeout", "flush"),
        (("planted:ColorlessReturn",), "proper", "no color"),
        (("planted:LosesPending",), "proper", "adjacent"),
        (("planted:EdgeOneEnd",), "proper", "share an end"),
    ],
)
def test_a_program_cannot_either(words, check, said, command, tmp_path):
    status, result = command("verify", "--cmd", program(*words), *BUDGET, "--shrink-time", 0)
    (failure,) = result["failures"]
    assert (status, failure["check"], failure["repeats"]) == (1, check, True)
    assert said in failure["message"] + failure["log"]
    assert (tmp_path / failure["trace"]).exists()


@pytest.mark.parametrize(
    "words", [("correct:Strings",), ("correct:FromOne", "crlf"), ("correct:EdgesFromOne",)]
)
def test_a_correct_program_passes(words, command):
    assert command("verify", "--cmd", program(*words), *BUDGET)[0] == 0


def test_the_c_example_right_and_wrong(tmp_path):
    source, budget = EXAMPLES / "first_fit.c", ("--updates", 20_000, "--seed", 1)
    right = compile_c(source, tmp_path / "right")
    status, result = run_json("verify", "--cmd", right, *budget, cwd=tmp_path)
    assert status == 0 and result["reached"]["vertex-return"]
    wrong = compile_c(source, tmp_path / "wrong", "-DWRONG")
    status, result = run_json("verify", "--cmd", wrong, *budget, "--shrink-time", 600, cwd=tmp_path)
    assert status == 1 and result["failures"][0]["updates"] <= 1.25 * 17


def test_a_slow_target_is_no_hang_however_long_its_run(command, clock):
    began, flags = clock.now, ("--updates", 30, "--timeout", 1, "--seed", 1)
    _, result = command("verify", subject("unruly:Slow"), *flags)
    assert (result["failures"], result["updates"]) == ([], 30)
    assert clock.now > began + 5 and "not again" not in str(result["notes"])


def test_a_timeout_that_a_second_run_does_not_confirm_is_a_note(command, tmp_path):
    status, result = command("verify", subject("unruly:StallsOnce"), *BUDGET)
    assert (status, result["updates"]) == (0, 3000)
    assert "not again" in result["notes"][0] and not list(tmp_path.rglob("*.trace"))


@pytest.mark.parametrize("name", ["FailsOnce", "Remembers", "Flaky"])
def test_a_failure_that_does_not_repeat_is_reported_as_seen(name, command):
    status, result = command("verify", subject(f"unruly:{name}"), "--updates", 500_000)
    (failure,) = result["failures"]
    assert (status, failure["repeats"], result["repeats"]) == (1, False, False)
    assert "does not repeat" in failure["message"] and failure["updates"] == failure["found_after"]


def pids_in(folder):
    file = folder / "pids"
    return [*map(int, file.read_text().split())] if file.exists() else []


def test_no_process_outlives_a_hang(tmp_path):
    """The one timeout here that is measured by the real clock."""
    flags = ("--timeout", 1, "--shrink-time", 0)
    assert (
        run("verify", subject("unruly:SpawnsApart"), *BUDGET, *flags, cwd=tmp_path).returncode == 1
    )
    assert pids_in(tmp_path)
    until(lambda: not alive(pids_in(tmp_path)))


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_no_process_outlives_the_command(number, tmp_path):
    words = [*COMMAND, "verify", subject("unruly:Spawns"), "--timeout", "600"]
    with subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.DEVNULL) as started:
        pids = until(lambda: pids_in(tmp_path))
        started.send_signal(number)
    assert started.returncode == (-9 if number == signal.SIGKILL else 130)
    until(lambda: not alive(pids))


def test_ctrl_c_while_shrinking_keeps_the_best_so_far(tmp_path):
    words = [*COMMAND, "verify", subject("planted:WordOfColors"), "--updates", "400000"]
    words += ["--seed", "1", "--shrink-time", "600", "--json", "-"]
    with subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.PIPE) as started:
        until(lambda: list(tmp_path.rglob("*.trace")))
        started.send_signal(signal.SIGINT)
        (failure,) = json.load(started.stdout)["results"][0]["failures"]
    assert started.returncode == 1
    saved = parse_trace((tmp_path / failure["trace"]).read_text(), "trace")
    assert len(saved.updates) == failure["updates"]
    assert run("replay", failure["trace"], words[4], cwd=tmp_path).returncode == 1


def test_a_problem_that_never_answers_is_not_the_targets_fault(clock):
    with pytest.raises(UsageError, match="the problem Stuck gave no answer within 2 s"):
        dyncolor_fuzz.verify("greedy", problem=subject("unruly:Stuck"), updates=10)
