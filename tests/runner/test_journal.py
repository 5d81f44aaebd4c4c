"""A worker can be killed at any moment, and its journal must hold a whole run even then."""

import sys

import pytest

from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.journal import POSITION, Journal
from dyncolor_spec.graph import INSERT

UPDATES = [(INSERT, 0, 1), (INSERT, 1, 2)]


def readings_during(action, journal):
    """What the supervisor would find after a kill at each instruction of `action`."""
    found, earlier = [], sys.gettrace()

    def step(frame, event, argument):
        frame.f_trace_opcodes = True
        found.append(journal.read())
        return step

    sys.settrace(step)
    try:
        action()
    finally:
        sys.settrace(earlier)
    return found


@pytest.mark.parametrize(
    ("old", "new"), [("a", "b"), ("a", "b" * 5000), ("a" * 5000, "b")], ids=len
)
def test_the_last_run_stays_until_the_next_is_whole(old, new):
    journal = Journal()
    journal.begin(Trace(3, 2), old)
    journal.admit(UPDATES)
    journal.cells[POSITION] = 2
    found = readings_during(lambda: journal.begin(Trace(4, 2), new), journal)
    seen = {(trace.n, len(trace.updates), facts) for trace, facts in found}
    assert seen == {(3, 2, old), (3, 0, old), (4, 0, new)}


def test_runs_take_no_room_from_later_ones():
    journal = Journal()
    for _ in range(200):  # together, three times the journal's size
        journal.begin(Trace(3, 2), bytes(1 << 20))
    journal.admit(UPDATES)
    journal.cells[POSITION] = 2
    assert journal.read()[0].updates == UPDATES
