"""Batches, the two readers, and what counts as no color."""

import subprocess
import sys

import pytest

import dyncolor_fuzz
from command import program, subject
from dyncolor_fuzz import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.snippet import python_snippet
from dyncolor_fuzz.runner.session import Session

NO_CAP = 3600


@pytest.mark.parametrize(
    ("name", "check", "longest"),
    [
        ("SecondBatch", "proper", 4),
        ("FlushesAtZero", "proper", 1),
        ("ForgetsTheUnread", "proper", 2),
        ("UnflushedTable", "readers", 1),
        ("CachedTable", "readers", 1),
    ],
)
def test_a_fault_in_reading_is_found_shrunk_and_replayed(name, check, longest, tmp_path):
    target = subject(f"escaping:{name}")
    result = dyncolor_fuzz.verify(target, updates=8000, out=tmp_path, shrink_time=NO_CAP)
    (failure,) = result.failures
    assert failure.check == check and len(failure.trace.updates) <= longest
    assert dyncolor_fuzz.replay(failure.path, target).failures[0].check == check
    for right in ("BothReaders", "LazyByVertex"):
        assert dyncolor_fuzz.replay(failure.path, subject(f"escaping:{right}"))
    code = python_snippet(result, failure)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "AssertionError" in done.stderr, code


@pytest.mark.parametrize("name", ["LazyByVertex", "BothReaders", "RecolorsFromScratch"])
def test_a_right_lazy_colorer_passes(name):
    result = dyncolor_fuzz.verify(subject(f"escaping:{name}"), updates=6000, max_degree=12)
    assert result.verdict == "pass" and result.stats.peaks["batch"] > 30


def test_a_program_is_read_in_batches_and_in_part(tmp_path):
    target = Target.command(program("escaping:ForgetsTheUnread", "points"))
    (failure,) = dyncolor_fuzz.verify(target, updates=8000, out=tmp_path, shrink_time=0).failures
    assert failure.trace.reads and dyncolor_fuzz.replay(failure.path, target).failures


@pytest.mark.parametrize("mark", [-1, 2**32 - 1, 2**64 - 1])
def test_all_ones_among_small_colors_is_no_color(mark, tmp_path):
    target = Target.python(subject("escaping:Gap"), mark=mark)
    flags = {"palette": "none", "out": tmp_path, "shrink_time": 0}
    (failure,) = dyncolor_fuzz.verify(target, updates=3000, **flags).failures
    assert "has no color" in failure.message
    assert dyncolor_fuzz.replay(failure.path, target).failures


@pytest.mark.parametrize("name", ["Negated", "Zigzag"])
def test_minus_one_among_other_negative_colors_is_a_color(name):
    assert dyncolor_fuzz.verify(subject(f"escaping:{name}"), updates=3000, palette="none")


def test_the_wrappers_that_count_reads_do_not_pile_up_over_runs():
    session = Session(Target.command(program("correct:Plain")))
    session.reset(patient=True)
    session.start(Trace(2, 1))
    session.build(Trace(2, 1))
    session.driver.close()
    assert session.driver.color.__self__ is session.driver
