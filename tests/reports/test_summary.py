"""A pass in ordinary words."""

import re
from collections import Counter
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

import dyncolor_fuzz
from command import subject
from dyncolor.cli import main
from dyncolor_fuzz import Target
from dyncolor_fuzz.model.milestones import GAUGES, STANDARD
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.reports import terminal
from dyncolor_fuzz.reports.html import page
from dyncolor_fuzz.reports.result import Report
from dyncolor_fuzz.verify.job import VerifyReason
from dyncolor_fuzz.verify.overview import last_line, overview
from dyncolor_fuzz.verify.result import VerifyResult
from dyncolor_spec.contract import CHECKS
from reports import samples
from reports.samples import campaign, clash

PLAIN = subject("correct:Plain")


class Said(Remark):
    FIRST = "first note"
    SECOND = "second note"
    SAVED = "it was saved in {path}, so go on with --max-degree 1000 if you like"


@pytest.fixture(scope="module")
def searched():
    return dyncolor_fuzz.verify(PLAIN, updates=2000)


@pytest.fixture
def result(searched):
    return deepcopy(searched)


def plain(result):
    return result.text(verbose=False).splitlines()


def test_a_pass_says_what_held_how_far_it_went_and_what_is_left(result):
    first, held, tried, untried, further = plain(result)
    peaks = result.stats.peaks
    assert first == str(result).splitlines()[0] and "\n  reached  conflict" in str(result)
    assert "never share a color" in held and "delta+1" in held
    assert f"{peaks['vertices']:,} vertices, degree {peaks['degree']:,}" in tried
    assert f"{peaks['batch']:,} updates between two reads" in untried
    assert re.findall(r"--\w+", further) == ["--full"]
    assert all(line.partition(": ")[2] in page(Report([result])) for line in (held, untried))


@pytest.mark.parametrize("columns", [60, 100])
def test_a_pass_wraps_to_the_terminal_and_loses_no_word(result, columns, monkeypatch):
    result.stats.notes += [Said.FIRST(), Said.SECOND()]
    wide = plain(result)
    monkeypatch.setenv("COLUMNS", str(columns))
    first, *rest = plain(result)
    assert first == wide[0] and columns - 15 < max(map(len, rest)) <= columns
    assert " ".join(rest).split() == " ".join(wide[1:]).split()
    assert rest[-2:] == ["  Note: first note.", "  Note: second note."]


def test_no_path_command_or_code_is_broken(monkeypatch):
    folder = "a folder/with many words in its name/and more of them/than a line holds"
    found = samples.result(replace(clash(), path=Path(folder, "a.trace")), **campaign(text=folder))
    found.stats.note(Said.SAVED(path=Path(folder.upper())))
    monkeypatch.setenv("COLUMNS", "40")
    said = str(found)
    assert f"{folder};" in said and folder.upper() in said and "--max-degree 1000" in said
    assert f"  replay   dyncolor replay '{folder}/a.trace' mine.py:Mine\n" in said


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
    result.stats.note(Said.FIRST())
    said = str(result)
    labels = [line.partition(":")[0].strip() for line in said.splitlines()[1:]]
    assert labels == ["Read as", "Graph", "Held", "Not checked", "Note"]
    assert all(x in said for x in ("header: line 1", "1 self-loop", "--check every", "first note"))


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


def test_the_overview_names_the_engines_that_played_and_no_other():
    asked = {"engines": ("swarm", "hypothesis", "atheris"), "milestones": STANDARD}
    both = samples.result(name="a.py:A", played=Counter(swarm=1000, hypothesis=200), **asked)
    one = samples.result(name="b.py:B", played=Counter(swarm=234, atheris=0), **asked)
    said = overview([both, one])
    assert re.search(r"Engine swarm: 1,234 updates \(.+\)\.\n", said) and "atheris" not in said
    assert re.search(r"Engine hypothesis: 200 updates \(.+\), but none on b.py:B", said)
    assert "2 passes stopped short" in said


@pytest.mark.parametrize("columns", [80, 100])
def test_the_overview_fits_the_terminal(columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    said = overview([samples.result(name=name) for name in ("random.py:Palette", "b.py:B")])
    assert max(map(len, said.splitlines())) <= columns and ("seconds" in said) == (columns > 80)


def test_shallow_is_explained_wherever_it_is_said(result):
    assert '"Shallow" means' in plain(result)[-1]
    result.stats.note(VerifyReason.SHALLOW())
    assert '"Shallow" means' in "".join(plain(result))


def test_a_log_gets_progress_only_after_minutes_of_silence(monkeypatch, capsys):
    now = 0
    monkeypatch.setattr(terminal, "time", SimpleNamespace(monotonic=lambda: now))
    console = terminal.Console()
    for now in range(1000):
        console.progress(f"after {now} s")
        if now == 400:
            console.say("a finding")
    assert capsys.readouterr().err == "after 300 s\nafter 700 s\n"


def test_the_last_line_says_when_every_pass_is_full():
    full = VerifyResult(Target("a"), milestones=[], seed=1)
    shallow = VerifyResult(Target("b"), milestones=STANDARD, seed=1)
    assert (
        last_line(Report([full, full]))
        == "PASS: 2 of 2 targets passed at every size aimed for, seed 1"
    )
    assert last_line(Report([full, shallow])) == "PASS: 2 of 2 targets passed, seed 1"
