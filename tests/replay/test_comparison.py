"""Several targets on one stream, and the bound on the time that goes to reading colors."""

import csv
import random
import re
from types import SimpleNamespace

import pytest

import dyncolor_fuzz
from command import EXAMPLES, program, run, subject
from dyncolor_fuzz import Target, UsageError
from dyncolor_fuzz.model.trace import Trace, format_trace
from dyncolor_fuzz.replay import comparing
from dyncolor_fuzz.runner import bare, sampling
from dyncolor_fuzz.runner.bare import Usage
from dyncolor_fuzz.runner.session import Session
from dyncolor_spec.errors import Violation
from subjects import counted

N = 40


def updates(length=600):
    draw, edges, made = random.Random(1), set(), []
    while len(made) < length:
        edge = tuple(sorted(draw.sample(range(N), 2)))
        if edge in edges or len(edges) < 60:
            made.append(("-" if edge in edges else "+", *edge))
            edges ^= {edge}
    return made


@pytest.fixture
def trace(tmp_path):
    (tmp_path / "s.trace").write_text(format_trace(Trace(N, N, 0, updates())))
    return tmp_path / "s.trace"


def by_hand(colorer):
    """The row that reading every color after every update gives."""
    edges, old, used, changes = set(), None, [], []
    for op, u, v in updates():
        (colorer.insert if op == "+" else colorer.delete)(u, v)
        edges ^= {(u, v)}
        if hasattr(colorer, "edge_color"):
            new = {edge: colorer.edge_color(*edge) for edge in edges}
        else:
            new = {w: colorer.color(w) for w in range(N)}
        changes.append(sum(new.get(key, color) != color for key, color in (old or new).items()))
        old = new
        used.append(len(set(new.values())))
    changes[0] = int(not hasattr(colorer, "edge_color"))  # all vertices start alike
    figures = max(used), used[-1], sum(changes), max(changes)
    return dict(zip(("colors", "final_colors", "recourse", "peak_recourse"), figures, strict=True))


def test_each_target_gets_its_row_and_its_curves(trace, tmp_path):
    (tmp_path / "=a<b>.py").write_text((EXAMPLES / "first_fit.py").read_text())
    names = [subject("counted:Kempe"), subject("counted:Textbook"), "=a<b>.py:Hasty"]
    flags = ("--cmd", program("correct:Plain"), "--csv", "t.csv", "--html", "t.html")
    done = run("replay", "-", *names, *flags, cwd=tmp_path, input=trace.read_text())
    assert done.returncode == 1 and "peak recourse" in done.stdout

    with (tmp_path / "t.csv").open() as file:
        kempe, textbook, hasty, plain = csv.DictReader(file)
    colorers = counted.Kempe(N, N), counted.Textbook(), counted.FirstFit(N, N)
    for row, colorer in zip((kempe, textbook, plain), colorers, strict=True):
        expected = by_hand(colorer)
        assert {key: int(row[key]) for key in expected} == expected and row["exact"] == "True"
        assert float(row["seconds"]) >= 0 and int(row["memory"]) >= 0
    assert (hasty["target"], hasty["verdict"], hasty["colors"]) == ("'=a<b>.py:Hasty", "fail", "")

    page = (tmp_path / "t.html").read_text()
    section = page.partition("card opening")[2].partition("</section>")[0]
    assert section.count("<polyline") == 9 and "<b>.py" not in page


def test_a_sampled_row_says_that_its_recourse_is_a_lower_bound(trace):
    targets = [subject("counted:Kempe"), "greedy"]
    comparison = dyncolor_fuzz.replay(trace, targets, check="sampled")
    kempe, greedy = (result.to_json()["comparison"] for result in comparison.results)
    true = by_hand(counted.Kempe(N, N))
    assert comparison and not kempe["exact"] and greedy["exact"] and "≥" in str(comparison)
    assert all(0 < kempe[key] <= true[key] for key in ("recourse", "peak_recourse"))
    assert comparison.results[0].sweeps > 10


def test_one_coloring_cannot_be_written_for_several(trace, tmp_path):
    with pytest.raises(UsageError, match="one at a time"):
        dyncolor_fuzz.replay(trace, ["greedy", "levels"], colors=tmp_path / "c.txt")


class Slow(counted.FirstFit):
    """By the clock of the test, an update takes 1 ms and a read 50 ms."""

    now = 0.0
    spoils_at = None

    def insert(self, u, v):
        Slow.now += 0.001
        super().insert(u, v)
        self.steps += 1
        if self.steps == self.spoils_at:
            self.colors[N] = self.colors[N + 1]

    def color(self, v):
        Slow.now += 0.05
        return self.colors[v]


def play_slowly(monkeypatch, *, thrifty):
    monkeypatch.setattr(sampling, "time", SimpleNamespace(monotonic=lambda: Slow.now))
    session, Slow.now = Session(Target.python(f"{__file__}:Slow")), 0.0
    trace = Trace(N + 2, N, 0, [("+", N, N + 1), *updates()])
    return session.play(trace, sampling.Sampling(thrifty=thrifty)).reading


def test_slow_reads_take_a_bounded_time(monkeypatch):
    full, unbounded = play_slowly(monkeypatch, thrifty=False), Slow.now
    bounded = play_slowly(monkeypatch, thrifty=True)
    assert Slow.now < unbounded / 3 and 2 <= bounded.sweeps < full.sweeps
    assert bounded.sweeps_left_out and bounded.spot_checks_left_out


def test_a_lasting_fault_is_found_though_reads_are_left_out(monkeypatch):
    monkeypatch.setattr(Slow, "spoils_at", 320)
    with pytest.raises(Violation, match="adjacent"):
        play_slowly(monkeypatch, thrifty=True)


def test_all_targets_are_loaded_before_any_is_run(trace, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from dyncolor import Greedy\n"
        "class Noisy(Greedy):\n"
        "    def insert(self, u, v): open('ran', 'w'); super().insert(u, v)\n"
        "class InsertOnly(Greedy): delete = None\n"
    )
    for last, said in {
        "mine.py:Nosy": "Nosy",
        "levels(betta=3)": "has no option 'betta'",
        "mine.py:InsertOnly": "insert-only",
    }.items():
        done = run("replay", trace, "mine.py:Noisy", last, cwd=tmp_path)
        assert done.returncode == 2 and said in done.stderr and not (tmp_path / "ran").exists()


def test_repeated_timings_take_turns_and_give_the_median_and_the_range(trace, monkeypatch):
    order, seconds = [], iter([5, 50, 1, 90, 3, 70])

    def timed(result, row, *_):
        order.append(result.target.name)
        row.timings.append(Usage(0.5, [next(seconds)] * len(row.stops), memory=len(order)))

    monkeypatch.setattr(comparing, "_time", timed)
    comparison = dyncolor_fuzz.replay(trace, ["greedy", "two-level"], repeat=3)
    assert order == ["greedy", "two-level"] * 3
    row = comparison.results[1].to_json()["comparison"]
    assert [row[f"seconds{end}"] for end in ("_min", "", "_max")] == [50, 70, 90]
    assert (row["seconds_each"], row["memory"]) == ([50, 90, 70], 4)
    assert re.search(r"greedy .* 3\S* s \(1\S* s to 5\S* s\)", str(comparison))


def test_each_target_has_its_own_options_and_the_csv_can_go_to_stdout(trace, tmp_path):
    names = ("levels(beta=5)", "levels")
    done = run("replay", trace, *names, "-O", "beta=3", "--repeat", 2, "--csv", "-", cwd=tmp_path)
    rows = [(row["options"], row["repeat"]) for row in csv.DictReader(done.stdout.splitlines())]
    assert rows == [("beta=5", "2"), ("beta=3", "2")] and not (tmp_path / "-").exists()
    assert "levels(beta=5)  " in done.stderr and "levels (beta=3)" in done.stderr


def test_a_reference_runs_at_its_defaults_unless_the_trace_or_the_name_has_options(trace, tmp_path):
    def options(*names):
        return [r.row.trace.options for r in dyncolor_fuzz.replay(trace, [*names]).results]

    assert options("levels") == [{}]
    trace.write_text(format_trace(Trace(2, 1, 0, [("+", 0, 1)], options={"beta": 3})))
    assert options("levels", "levels(beta=6)") == [{"beta": 3}, {"beta": 6}]


class Clocked(counted.FirstFit):
    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        Slow.now += n


def test_only_the_constructor_is_charged_to_the_constructor(monkeypatch):
    class SlowToMake(bare.Meter):
        def __init__(self, **keywords):
            Slow.now += 1000
            super().__init__(**keywords)

    monkeypatch.setattr(bare, "Meter", SlowToMake)
    monkeypatch.setattr(bare, "prepare_to_measure", lambda: None)
    session = Session(Target.python(f"{__file__}:Clocked"))
    usage = bare.play_bare(session, Trace(N, N, 0, updates(5)), [5], [], lambda: Slow.now)
    assert usage.constructor_seconds == pytest.approx(N)
