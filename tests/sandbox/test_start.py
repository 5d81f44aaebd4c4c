"""A target's start may take longer than --timeout, and does not count against the budget."""

import shlex
import sys

import pytest

from command import SUBJECTS, program
from dyncolor_fuzz import Target, verify
from dyncolor_fuzz.model.target import as_target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox import supervisor

SLOW = """
from subjects import stall
from subjects.correct import Plain

def Slow(n, max_degree, tables=[]):
    if not tables:
        tables.append(stall.wait(3))
    return Plain(n, max_degree)
"""


@pytest.fixture(params=["program", "constructor"])
def slow(request, tmp_path, monkeypatch, clock):
    monkeypatch.chdir(tmp_path)
    if request.param == "program":
        wait = shlex.join([sys.executable, "-S", "-c", "import stall; stall.wait(3)"])
        script = f"(cd {shlex.quote(str(SUBJECTS))}; {wait}); {program('correct:Plain')}"
        return Target.command(shlex.join(["sh", "-c", script]))
    (tmp_path / "slow.py").write_text(SLOW)
    return "slow.py:Slow"


def test_a_start_may_take_longer_than_an_update(slow):
    result = verify(slow, timeout=0.5, updates=10, seed=1)
    assert not result.failures and result.stats.updates == 10


def test_it_does_not_eat_the_budget(slow, clock):
    deadline = clock.now + 3600
    watch = supervisor.Watch(deadline)
    with supervisor.Sandbox(as_target(slow), supervisor.Limits()) as sandbox:
        sandbox.call(Session.settle)  # so that loading is not what moves the deadline
        assert not sandbox.call(Session.build, Trace(5, 2), watch=watch).failure
    assert watch.deadline > deadline + 2


def test_past_its_grace_it_is_a_timeout_that_says_so(slow, monkeypatch):
    monkeypatch.setattr(supervisor.Sandbox, "_grace_to_start", lambda self, stalled: 0)
    (failure,) = verify(slow, timeout=0.2, updates=10, seed=1).failures
    assert failure.check == "timeout" and "grace of 0 s at the start" in failure.message


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what a process waits for")
def test_a_program_that_waits_for_input_does_not_get_the_whole_grace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(supervisor, "_RESTART_SECONDS", 0)
    monkeypatch.setattr(supervisor, "_START_SECONDS", 600)  # however late `sed` begins to wait
    (failure,) = verify(Target.command("sed d"), timeout=0.5).failures
    assert "grace of 0 s" in failure.message and "flush" in failure.message
