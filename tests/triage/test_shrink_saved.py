"""Shrinking a trace that was saved earlier."""

import dyncolor_fuzz
from command import EXAMPLES, run_json
from dyncolor_fuzz.model.trace import Trace, format_trace, parse_trace

HASTY = f"{EXAMPLES}/first_fit.py:Hasty"
IDLE = [(op, v, v + 1) for op in "+-" for v in range(10, 30, 2)]
LONG = format_trace(Trace(40, 5, 7, [*IDLE, ("+", 0, 1), ("+", 2, 0)]))


def test_the_smaller_trace_is_saved_and_the_given_one_kept(tmp_path):
    (tmp_path / "long.trace").write_text(LONG)
    status, plain = run_json("replay", "long.trace", HASTY, cwd=tmp_path)
    assert (status, plain["failures"][0]["updates"]) == (1, 22)
    status, shrunk = run_json("replay", "long.trace", HASTY, "--shrink", cwd=tmp_path)
    saved = parse_trace((tmp_path / shrunk["failures"][0]["trace"]).read_text(), "")
    assert (status, saved.n, len(saved.updates)) == (1, 3, 2)
    assert (tmp_path / "long.trace").read_text() == LONG


def test_the_keyword(tmp_path):
    (tmp_path / "long.trace").write_text(LONG)
    result = dyncolor_fuzz.replay(tmp_path / "long.trace", HASTY, shrink=True, out=tmp_path / "out")
    (failure,) = result.failures
    assert (len(failure.trace.updates), failure.diagnosis.found_after) == (2, 22)
    assert failure.path.parent == tmp_path / "out"
