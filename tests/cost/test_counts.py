"""Verdicts that rest on counted work and recourse, and on memory outside the heap."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

import dyncolor_fuzz
from command import run, subject
from dyncolor_fuzz import Target, UsageError
from dyncolor_fuzz.cost import job as costing
from dyncolor_fuzz.cost import measuring
from dyncolor_fuzz.cost.exporting import MARK
from dyncolor_fuzz.cost.playing import Measurement
from dyncolor_fuzz.cost.samples import Conditions, CostProfile
from dyncolor_fuzz.cost.schedule import Scheduler
from dyncolor_fuzz.cost.workloads.catalog import WORKLOADS
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import parse_trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.verify.job import verify_target
from dyncolor_spec.contract import Contract
from subjects import counted

HUNTING = {"update_time": 1, "max_n": 2000, "max_degree": 512, "palette": "2*delta"}


def workload(name, axis):
    return next(each for each in WORKLOADS if (each.name, each.axis) == (name, axis))


@pytest.fixture
def judge(tmp_path, monkeypatch):
    """The time is never used up, and the sizes that are allowed end each run."""
    monkeypatch.setattr(costing, "_FIRST_CHECK_UPDATES", 300)

    def call(name, **flags):
        target = subject(f"counted:{name}")
        return dyncolor_fuzz.cost(target, time=3600, timeout=60, out=tmp_path, **flags)

    return call


def measure(target, name, sizes, palette="none", **conditions):
    """The figures of a workload that grows in n, made in this process."""
    session, scope = Session(Target.python(subject(target))), Scope(Contract(palette))
    conditions = Conditions(scope, CostProfile(first_color=0), claimed=["recourse"], **conditions)
    conditions = replace(conditions, profile=measuring.meet(session, conditions))
    chosen = workload(name, "n")
    for size in sizes:
        n, delta, _ = chosen.shape(size, conditions.profile, scope)
        order = Measurement(chosen.script, (n, delta, 700), 1, recounts=True)
        figures = measuring.measure(session, conditions, order).sample.figures
        yield SimpleNamespace(**{name: figure.value for name, figure in figures.items()})


@pytest.fixture
def in_process(monkeypatch):
    monkeypatch.setattr(measuring, "prepare_to_measure", lambda: None)  # it stops the collector


@pytest.mark.parametrize(("name", "verdict"), [("Logarithmic", "fail"), ("LevelsOff", "pass")])
def test_a_logarithmic_count_refutes_a_constant(name, verdict, judge):
    result = judge(name, update_time=1, workload="brink", max_degree=8192, worst_case=True)
    assert result.verdict == verdict and "clock was not used" in str(result)


def test_an_amortized_bound_is_no_worst_case(judge):
    [failure] = judge(
        "Rebuilds", update_time="log2(delta)", workload="stars", max_degree=2048, worst_case=True
    ).failures
    assert "an update counts up to" in failure.message and "--worst-case" in failure.command


def test_a_worst_case_needs_a_count(judge):
    with pytest.raises(UsageError, match="probe_work"):
        judge("FirstFit", update_time=1, worst_case=True)


@pytest.mark.parametrize(("name", "verdict"), [("Mapped", "fail"), ("MappedLinear", "pass")])
def test_memory_that_does_not_come_from_malloc_counts(name, verdict, judge):
    result = judge(name, space="n+m", workload="brink", max_degree=2048)
    assert result.verdict == verdict and "resident size" in str(result)


def test_only_the_timed_reads_are_charged(in_process):
    [sample] = measure("counted:CountsReads", "deep-tree", [2000])
    assert sample.work == 1.5  # half of the updates are insertions, with two reads each


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "name", "palette"),
    [
        ("counted:Kempe", "two-chains", "delta+1"),
        ("counted:Kempe", "hill-climb", "delta+1"),
        ("counted:Textbook", "inversions", "delta+1"),
        ("vizing:Vizing", "inversions", "delta+1"),
    ],
)
def test_a_cascade_is_set_off_again_and_again(target, name, palette, in_process):
    sizes = (16, 64) if name == "hill-climb" else (100, 800)
    small, large = measure(target, name, sizes, palette)
    assert large.recourse > max(3 * small.recourse, 1)


def test_first_fit_has_no_cascade_to_find(in_process):
    assert all(s.recourse <= 0.5 for s in measure("counted:FirstFit", "hill-climb", (16, 64)))


def test_a_search_that_finds_no_cost_still_has_a_cycle_to_measure(in_process):
    for seed in range(5):
        [sample] = measure("metered:Honest", "hill-climb", [64], seed=seed)
        assert sample.recourse <= 0.5


def test_recoloring_one_of_two_equal_trees_costs_a_logarithm(in_process):
    recourses = [sample.recourse for sample in measure("counted:Kempe", "merges", (64, 256))]
    assert recourses == [192 / 63, 1024 / 255]


def test_one_large_change_is_found_in_a_long_run(in_process):
    [sample] = measure("counted:RenamesRarely", "deep-tree", [1500], worst_case=True)
    assert sample.recourse == 1500


def test_a_pass_says_that_nothing_was_recolored_in_five_lines(judge):
    result = judge("Distinct", recourse=1, workload="two-chains", max_n=4096, palette="n")
    brief = result.text(verbose=False)
    assert result and len(brief.splitlines()) <= 5 and "recolor anything as n grew" in brief
    assert "flat in n" in str(result) and "flat in n" not in brief


def test_a_user_s_workload_refutes_a_claim_and_its_sequences_are_saved(judge, tmp_path):
    """Each cascade is undone by the next update, so no sweep at intervals need see one."""
    flags = {"palette": "none", "max_n": 1024, "max_degree": 8}
    [failure] = judge("Blinks", recourse=1, workload=counted.blink, **flags).to_json()["failures"]
    assert failure["figures"][1] == pytest.approx(1024 / 8, rel=0.3)
    for path, n in zip(failure["traces"], failure["sizes"], strict=True):
        with open(path, encoding="utf-8") as file:
            text = file.read()
        assert f"+ 2 3\n{MARK}\n+ 4 5\n" in text and text.startswith("dyncolor-trace 1\n")
        assert (parse_trace(text, path).n, len(parse_trace(text, path).updates)) == (n, 1121)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("too_wide", r"update 9 of .*too_wide\(64, 8, \d+\), \('\+', 0, 9\), is illegal"),
        ("pairs", r"update 1 of .* is \(0, 1\)"),
        ("raises", r"ZeroDivisionError.*counted.py, line"),
    ],
)
def test_a_bad_workload_is_bad_usage(name, said, judge):
    with pytest.raises(UsageError, match=said):
        judge("FirstFit", recourse=1, workload=subject(f"counted:{name}"))


def test_any_workload_is_saved_at_a_given_size(judge):
    result = judge("FirstFit", workload=["chase", counted.endless], export="n=300")
    chase, endless = result.to_json()["cost"]["exported"]
    replayed = dyncolor_fuzz.replay(chase, subject("counted:FirstFit"), check="sampled")
    assert replayed and replayed.source.vertices == 300 and "endless" in endless


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("greedy", "--export", "99"), "--workload NAME"),
        (("greedy", "--workload", "tide", "--export", "m=9"), "delta=4096"),
        (("networkx:greedy_color",), "add --static"),
    ],
)
def test_a_wrong_request_names_its_fix(arguments, said, tmp_path):
    done = run("cost", *arguments, cwd=tmp_path)
    assert done.returncode == 2 and said in done.stderr


def test_a_worst_case_has_a_check_of_its_own(judge):
    flags = {"palette": "none", "max_n": 1024, "max_degree": 8, "worst_case": True}
    result = judge("Blinks", recourse=1, workload=counted.blink, **flags)
    assert [failure.check for failure in result.failures] == ["worst-case-recourse"]


def test_a_user_s_workload_reads_colors_only_as_an_adaptive_adversary(judge):
    result = judge("Draws", workload=counted.hunt, adversary="adaptive", **HUNTING)
    assert "refuted by an adaptive adversary" in result.failures[0].message
    with pytest.raises(UsageError, match="Add --adversary adaptive"):
        judge("Draws", workload=counted.hunt, **HUNTING)


def test_an_adaptive_workload_that_marks_no_start_is_judged_on_the_run_that_it_watched(judge):
    result = judge("Unrepeatable", workload=counted.unmarked_chase, adversary="adaptive", **HUNTING)
    assert result.verdict == "fail", result


def test_a_workload_that_ends_at_a_small_size_is_not_enough_for_a_pass(judge):
    result = judge("FirstFit", recourse=1, workload=counted.only_small)
    assert result.verdict == "inconclusive" and "a pass needs 1,024" in result.reasons[0]


def test_a_hang_stands_in_the_way_of_a_worst_case(tmp_path, monkeypatch):
    monkeypatch.setattr(costing, "_FIRST_CHECK_UPDATES", 300)
    flags = {"time": 3600, "timeout": 1, "out": tmp_path, "workload": "brink", "worst_case": True}
    result = dyncolor_fuzz.cost(subject("counted:Stalls"), update_time="delta", **flags)
    assert result.verdict == "inconclusive" and "--timeout" in result.reasons[0]


def test_memory_that_was_read_only_at_small_sizes_is_no_pass(judge, monkeypatch):
    def lose_the_reading(self, what, sample, timed):
        del sample.figures["memory"]

    monkeypatch.setattr(Scheduler, "_read_afresh", lose_the_reading)
    result = judge("FirstFit", space="n+m", workload="brink", max_degree=1000)
    assert result.verdict == "inconclusive" and "reached Δ = 256" in result.reasons[0]


def test_a_window_that_the_build_up_may_have_paid_for_refutes_nothing(judge):
    result = judge("Draws", workload=counted.brief_hunt, adversary="adaptive", **HUNTING)
    assert result.verdict == "inconclusive" and "as many updates as" in result.reasons[0]


def test_a_workload_that_reads_no_color_is_not_called_adaptive(judge):
    flags = {"max_n": 1024, "max_degree": 8, "adversary": "adaptive"}
    result = judge("FirstFit", recourse=1, workload=counted.blink, **flags)
    assert "oblivious adversary" in result.claims[0].reason and "was oblivious" in str(result)


@pytest.mark.parametrize(
    ("name", "said"), [("spins", "yielded nothing for"), ("peeks_too_far", "Give a vertex below")]
)
def test_a_workload_that_hangs_or_asks_for_no_vertex_is_named(name, said, tmp_path):
    flags = {"time": 3600, "timeout": 1, "adversary": "adaptive", "out": tmp_path}
    with pytest.raises(UsageError, match=rf"{name}\(64, 8, \d+\).*{said}"):
        dyncolor_fuzz.cost(
            subject("counted:FirstFit"), workload=subject(f"counted:{name}"), **flags
        )


def test_too_short_a_first_check_is_no_pass(judge, monkeypatch):
    def cut_off(target, settings):
        return verify_target(target, replace(settings, updates=7))

    monkeypatch.setattr(costing, "verify_target", cut_off)
    result = judge("FirstFit", recourse=1, workload="merges")
    assert result.verdict == "inconclusive" and "ended after 7" in result.reasons[0]


def test_a_target_s_own_check_is_made_after_a_long_run(judge):
    result = judge("Tires", recourse=1, workload="sparse", max_n=256, shrink_time=0)
    assert [failure.check for failure in result.failures] == ["invariant"]
