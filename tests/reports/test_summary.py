"""A pass in ordinary words."""

import re
from copy import deepcopy

import pytest

import dyncolor_fuzz
from command import subject
from dyncolor.cli import main
from dyncolor_fuzz import Target
from dyncolor_fuzz.model.milestones import GAUGES, STANDARD
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.results import Report, Result
from dyncolor_fuzz.reports.html import page
from dyncolor_fuzz.reports.text import describe
from dyncolor_fuzz.verify.job import VerifyReason
from dyncolor_fuzz.verify.overview import last_line
from dyncolor_spec.contract import CHECKS

PLAIN = subject("correct:Plain")


class Said(Remark):
    FIRST = "first note"
    SECOND = "second note"


@pytest.fixture(scope="module")
def searched():
    return dyncolor_fuzz.verify(PLAIN, updates=2000)


@pytest.fixture
def result(searched):
    return deepcopy(searched)


def plain(result):
    return describe(result, verbose=False).splitlines()


def test_a_pass_says_what_held_how_far_it_went_and_what_is_left(result):
    first, held, tried, untried, further = plain(result)
    peaks = result.stats.peaks
    assert first == str(result).splitlines()[0] and "\n  reached  conflict" in str(result)
    assert "never share a color" in held and "delta+1" in held
    assert f"{peaks['vertices']:,} vertices, degree {peaks['degree']:,}" in tried
    assert f"{peaks['batch']:,} updates between two reads" in untried
    assert re.findall(r"--\w+", further) == ["--full"]
    assert all(line.partition(": ")[2] in page(Report([result])) for line in (held, untried))


def test_notes_are_kept_within_five_lines(result):
    result.stats.notes += [Said.FIRST(), Said.SECOND()]
    lines = plain(result)
    assert len(lines) == 5 and "first note. second note." in lines[-1] and "--full" in lines[-2]


def test_only_a_check_that_ran_is_said_to_have_held(result, monkeypatch):
    monkeypatch.setitem(CHECKS, "new", "a rule that no report knows")
    result.stats.checks = result.stats.checks - {"palette"} | {"new"}
    _, held, _, untried, _ = plain(result)
    assert "a rule that no report knows" in held and "palette" not in held
    assert "number of colors" in untried


def test_an_inconclusive_result_claims_nothing(result):
    result.stats.note(VerifyReason.NO_ENGINE(why="a doubt"))
    assert "Held" not in "".join(plain(result)) and "  No verdict: a doubt." in plain(result)


def test_every_milestone_has_words():
    assert {milestone.gauge for milestone in STANDARD} <= GAUGES.keys()


def test_a_replay_keeps_how_the_file_was_read(tmp_path):
    (path := tmp_path / "g.csv").write_text("source,target\na,b\na,a\n")
    result = dyncolor_fuzz.replay(path, PLAIN, check="sampled", verbose=False)
    result.stats.note("a note")
    said = str(result)
    assert len(said.splitlines()) == 5
    assert all(x in said for x in ("header: line 1", "1 self-loop", "--check every", "a note"))


def test_several_targets_get_a_row_each_and_a_failure_its_report(tmp_path, capsys):
    flags = ["--updates", "2000", "--seed", "1", "--shrink-time", "0", "--out", str(tmp_path)]
    assert main(["verify", "greedy", "mutant:greedy-tidy", *flags]) == 1
    printed = capsys.readouterr().out
    assert re.search(r"^PASS greedy +delta\+1 +2,000 ", printed, re.M)
    assert re.search(r"^FAIL mutant:greedy-tidy  .* one-end$", printed, re.M)
    assert "dyncolor replay" in printed and "shallow" not in printed
    assert printed.endswith("FAIL: 1 of 2 targets passed, seed 1\n")
    assert main(["verify", "greedy", "-v", *flags]) == 0
    assert "\n  reached  conflict" in capsys.readouterr().out


def test_the_last_line_says_when_every_pass_is_full():
    full = Result(Target("a"), milestones=[], seed=1)
    shallow = Result(Target("b"), milestones=STANDARD, seed=1)
    assert (
        last_line(Report([full, full])) == "PASS: 2 of 2 targets passed, each a full pass, seed 1"
    )
    assert last_line(Report([full, shallow])) == "PASS: 2 of 2 targets passed, seed 1"
