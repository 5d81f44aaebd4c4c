"""The search takes its sizes from the target, and its workers share the fixed runs."""

import sys
from functools import partial

import pytest

import dyncolor_fuzz
from command import ROOT, SUBJECTS, compile_c, subject
from dyncolor_fuzz import Target
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.search.cases import BOUNDARY_RUNS, Queue, fixed_cases
from dyncolor_fuzz.search.forecast import Forecast
from dyncolor_fuzz.search.scheduler import FixedQueues
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Given
from dyncolor_fuzz.targets.constants import constants_of

sys.path.insert(0, str(SUBJECTS))
import thresholds


def test_constants_come_from_what_the_class_uses_and_not_from_its_neighbors():
    found = constants_of(partial(thresholds.OneSlotShort, seed=123), [88, "text", True, 1e3])
    assert {45, 123, 88, 1000} <= set(found) and not {777, 500, 31} & set(found)


@pytest.mark.parametrize(
    ("name", "option", "size"),
    [
        ("OneSlotShort", {}, {"max_degree": 45}),
        ("SlotsByOption", {"slots": 37}, {"max_degree": 37}),
        ("LastIdIsNone", {}, {"n": 777}),
    ],
)
def test_a_fault_at_exactly_a_constant(name, option, size, tmp_path):
    flags = {"updates": 60_000, "shrink_time": 0, "out": tmp_path, "option": option}
    (failure,) = dyncolor_fuzz.verify(subject(f"thresholds:{name}"), **flags).failures
    assert size.items() <= vars(failure.trace).items()


def test_a_program_s_constants_come_from_its_coverage(tmp_path):
    source = (ROOT / "dyncolor" / "starters" / "coloring.c").read_text()
    hook = "static void insert(int u, int v) {"
    assert hook in source
    (tmp_path / "mine.c").write_text(source.replace(hook, hook + " if (u == 5431) abort();"))
    flags = ("-fsanitize-coverage=trace-pc,trace-cmp", f"-I{ROOT / 'dyncolor' / 'starters'}")
    program = compile_c(tmp_path / "mine.c", tmp_path / "mine", *flags)
    result = dyncolor_fuzz.verify(Target.command(program), updates=3000, out=tmp_path)
    assert 5431 in result.to_json()["constants"]


def test_a_pass_is_shallow_until_the_constants_have_had_their_runs():
    facts = dyncolor_fuzz.verify(subject("thresholds:LongKeys"), updates=2000).to_json()
    milestone = facts["milestones"]["constants"]
    assert facts["constants"] == [64] and milestone["status"] == "missed"
    assert milestone["reached"] < milestone["need"]


def test_each_boundary_is_played_from_both_sides():
    cases = [fixed.case for fixed in fixed_cases(Given(constants=[160])) if fixed]
    degrees = {case.max_degree for case in cases if case.plan.name == "full-palette"}
    assert {k + step for k in (64, 100, 128, 160) for step in (-1, 0, 1)} <= degrees


def test_a_plan_with_only_standard_sizes_starts_with_one_that_needs_no_forecast():
    forecast = Forecast(Stats(), 1)
    for plan in (plan for plan in BOUNDARY_RUNS if plan.standard and not plan.boundaries):
        assert not forecast.objection(plan.at(plan.standard[0], Given())), plan.name


def test_large_sparse_long_runs_are_drawn():
    given = Given(pick=picker(0))
    cases = [PLANS["waves"].draw(given) for _ in range(30)]
    assert any(c.n > 2000 and c.max_degree < 5 and c.length > 10_000 for c in cases)


@pytest.mark.parametrize("workers", [2, 4])
def test_the_workers_share_each_queue_and_play_its_cheapest_first(workers, monkeypatch):
    monkeypatch.setattr("dyncolor_fuzz.search.scheduler.FAVOR", {})

    def played(part):
        stats, cases = Stats(), []
        forecast = Forecast(stats, 1)
        forecast.objection = lambda case: None
        queues = FixedQueues(Given(constants=[160, 5000]), part, stats, forecast)
        while queues.play_next(Queue.MILESTONES, lambda case: cases.append(case) or 1):
            pass
        return [(case.updates, case.plan.name) for case in cases]

    alone, parts = played(slice(None)), [played(slice(i, None, workers)) for i in range(workers)]
    assert sorted(alone) == sorted(case for part in parts for case in part)
    assert [updates for updates, _ in alone] == sorted(updates for updates, _ in alone)
    assert max(sum(updates for updates, _ in part) for part in parts) < 0.7 * sum(
        u for u, _ in alone
    )


def test_two_workers_get_further_than_one_with_each_s_budget():
    def played(workers):
        flags = {"updates": 10_000 * workers, "workers": workers}
        return dyncolor_fuzz.verify(subject("thresholds:LongKeys"), **flags).stats

    one, two = played(1), played(2)
    assert two.peaks["constant-runs"] > one.peaks["constant-runs"]


def test_a_target_that_cannot_share_the_machine_gets_one_worker(tmp_path):
    flags = {"option": {"path": str(tmp_path / "lock")}, "out": tmp_path / "out"}
    result = dyncolor_fuzz.verify(subject("thresholds:Locks"), updates=40_000, workers=2, **flags)
    assert result.verdict == "pass" and "used one worker" in " ".join(result.notes)
