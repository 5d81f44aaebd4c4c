"""What befalls a worker after the target has loaded is not put down to its import."""

import pytest

from command import subject
from dyncolor_fuzz import Target
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_spec.errors import UsageError
from subjects.jobs import die, hoard_then_start


@pytest.fixture
def sandbox():
    with Sandbox(Target.python(subject("correct:Plain")), Limits(memory=20)) as sandbox:
        yield sandbox


def test_memory_taken_before_the_first_run_is_found_with_that_run(sandbox, tmp_path):
    events, polls, signal = [], [], tmp_path / "go"

    def on_poll(updates):
        polls.extend(events)
        if len(polls) == 3:
            signal.touch()

    watch = Watch(on_event=events.append, on_poll=on_poll)
    failure = sandbox.call(hoard_then_start, signal, watch=watch).failure
    assert (failure.kind, failure.trace.n) == ("memory", 7)


def test_a_death_before_the_first_run_says_so(sandbox):
    with pytest.raises(UsageError, match=r"status 3 before it called .*Plain") as caught:
        sandbox.call(die)
    assert "on import" not in str(caught.value)
