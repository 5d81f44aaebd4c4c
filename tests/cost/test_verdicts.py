"""What `cost` says of colorers whose time is a count. No test here reads a real clock."""

import pytest

from command import settings_of
from dyncolor_fuzz import UsageError
from dyncolor_fuzz.cost import job as costing
from dyncolor_fuzz.cost.job import cost_of
from dyncolor_fuzz.cost.metrics import QUERY_TIME
from dyncolor_fuzz.cost.options import JobOptions
from dyncolor_fuzz.cost.workloads import workload as workloads
from dyncolor_fuzz.model.target import Target
from subjects import counted
from subjects.metered import clock

LOG = "log2(delta)"


@pytest.fixture
def judge(tmp_path, monkeypatch):
    """The series end where a pass begins, and the time is never used up."""
    for axis in "n", "length":
        series = workloads.BY_AXIS[axis]
        monkeypatch.setitem(workloads.BY_AXIS, axis, series._replace(sizes=series.sizes[:2]))
    monkeypatch.setattr(costing, "_FIRST_CHECK_UPDATES", 300)

    def call(name, only, flags=(), adversary="oblivious", **claims):
        flags = {"palette": "2*delta", "max_degree": 2048, "shrink_time": 0, **dict(flags)}
        settings = settings_of(time=3600, out=tmp_path, timeout=60, **flags)
        options = JobOptions(claims, adversary, only.split() if isinstance(only, str) else only)
        return cost_of(
            Target.python(f"subjects.metered:{name}").as_static(name.islower()),
            settings,
            options,
            clock,
        )

    return call


@pytest.mark.parametrize(
    ("name", "workload", "claims", "axis"),
    [
        ("ListRemove", "newest-churn", {"update_time": LOG}, "delta"),
        ("IgnoresSeed", "swapped-chase", {"update_time": LOG}, "delta"),
        ("LowerDegree", "duel", {"update_time": LOG}, "delta"),
        ("Lazy", "duel", {"update_time": LOG}, "delta"),
        ("LazyTable", "duel", {"update_time": LOG}, "delta"),
        ("RandomStart", "tournament", {"update_time": 1}, "delta"),
        ("FirstEnd", "tournament", {"update_time": 1}, "delta"),
        ("EdgeScan", "comb", {"update_time": LOG}, "delta"),
        ("Growing", "stars", {"update_time": LOG}, "delta"),
        ("PlainTuples", "spread-siege", {"update_time": LOG}, "delta"),
        ("Unseeded", "swapped-chase", {"update_time": LOG, "adversary": "adaptive"}, "delta"),
        ("Snapshot", "deep-tree", {"update_time": "delta"}, "n"),
        ("RebuildsOften", "deep-tree", {"update_time": "delta"}, "n"),
        ("ScansOnRemoval", "turnover", {"update_time": "delta"}, "n"),
        ("Ages", "sparse", {"update_time": "delta"}, "length"),
        ("Leak", "sparse", {"space": "n+m"}, "length"),
        ("Table", "random-churn", {"space": "n+m"}, "delta"),
        ("Restless", "deep-tree", {"recourse": 1}, "n"),
    ],
)
def test_a_planted_fault_refutes_its_claim(name, workload, claims, axis, judge):
    most = 2048 if workload == "tournament" else 1024  # only some of its updates make a conflict
    result = judge(name, workload, {"max_degree": most}, **claims).to_json()
    [failure] = result["failures"]
    checks = {"update_time": "update-time", "space": "space", "recourse": "amortized-recourse"}
    assert failure["check"] == checks[next(iter(claims))], failure
    assert (failure["workload"], failure["axis"]) == (workload, axis)
    assert failure["gap"] >= 4 and f"--workload {workload}" in failure["command"]
    assert result["verdict"] == result["cost"]["claims"][0]["verdict"] == "fail"


@pytest.mark.parametrize(
    ("name", "only", "claims"),
    [
        ("Honest", "chase tide sparse", {"update_time": 1, "space": "n+m", "recourse": 1}),
        ("Unseeded", "swapped-chase", {"update_time": 1}),
        ("Rebuilds", "tide deep-tree", {"update_time": 1}),
        ("HonestTable", "swapped-chase", {"update_time": 1}),
        ("ListRemove", "newest-churn", {"update_time": "delta"}),
        ("Table", "brink", {"space": "n*delta"}),
        ("Hiccup", "tide", {"update_time": 1}),
    ],
)
def test_a_true_claim_passes_and_says_how_far(name, only, claims, judge):
    result = judge(name, only, **claims)
    assert result.verdict == "pass", result
    assert all("up to Δ = 2,048" in claim.reason for claim in result.claims)


@pytest.mark.parametrize(
    ("name", "palette", "adversary", "verdict"),
    [
        ("EdgeNextFit", "2*delta", "oblivious", "fail"),
        ("EdgeDraws", "2*delta", "adaptive", "fail"),
        ("UnseededEdgeDraws", "2*delta", "adaptive", "fail"),
        ("EdgeDraws", "2*delta", "oblivious", "pass"),
        ("RoomyEdgeDraws", "3*delta", "adaptive", "pass"),
    ],
)
def test_a_search_for_the_last_free_edge_color(name, palette, adversary, verdict, judge):
    flags = {"palette": palette, "max_degree": 512 if verdict == "fail" else 1000}
    result = judge(name, "last-colors", flags, update_time=LOG, adversary=adversary)
    assert result.verdict == verdict, result


@pytest.mark.parametrize(("name", "verdict"), [("Remembers", "fail"), ("Honest", "pass")])
def test_memory_that_is_kept_for_former_neighbors(name, verdict, judge):
    assert judge(name, "mingle", {"max_degree": 256}, space="n+m").verdict == verdict


def test_a_narrow_gap_that_is_still_opening_is_no_verdict(judge):
    result = judge("Faint", "tide", update_time=LOG)
    assert result.verdict == "inconclusive" and "too little for a failure" in result.reasons[0]
    assert "the largest size" in result.reasons[0] and "--time" not in result.reasons[0]


@pytest.mark.parametrize(("workload", "verdict"), [("load-brink", "fail"), ("brink", "pass")])
def test_a_table_that_thrashes_needs_its_own_threshold(workload, verdict, judge):
    assert judge("Thrashes", workload, {"max_degree": 8192}, update_time=LOG).verdict == verdict


def test_a_scan_that_is_kept_for_short_lists_refutes_nothing(judge):
    assert judge("ScansShortLists", "newest-churn", {"max_degree": 8192}, update_time=1)


def test_a_buffer_that_fills_is_no_leak(judge, monkeypatch):
    lengths = workloads.BY_AXIS["length"]._replace(sizes=(2048, 32768, 131072))
    monkeypatch.setitem(workloads.BY_AXIS, "length", lengths)
    assert judge("Ring", "sparse", space="n+m").verdict == "pass"
    assert judge("Leak", "sparse", space="n+m").verdict == "fail"


def test_a_repair_that_a_long_answer_hides_is_no_pass(judge):
    result = judge("LazyListing", "duel", {"max_degree": 1024}, update_time=LOG)
    assert result.verdict == "inconclusive" and "Add color(v)" in result.reasons[0]


@pytest.mark.parametrize(("claim", "verdict"), [(LOG, "fail"), ("n+m", "pass")])
def test_coloring_anew_for_each_read_is_charged_and_no_more(claim, verdict, judge):
    assert judge("FromScratch", "dense", {"max_degree": 64}, update_time=claim).verdict == verdict


def test_a_pass_needs_large_degrees(judge):
    result = judge("Honest", "tide", {"max_degree": 300}, update_time=1)
    assert result.verdict == "inconclusive" and "--max-degree" in result.reasons[0]


def test_each_claim_has_its_own_verdict(judge):
    result = judge("ListRemove", "newest-churn", update_time=LOG, space="n+m")
    assert [claim.verdict for claim in result.claims] == ["fail", "pass"]


def test_with_no_claim_it_says_how_each_cost_grows(judge):
    result = judge("ListRemove", "newest-churn brink")
    trends = {trend["quantity"]: trend for trend in result.to_json()["cost"]["trends"]}
    assert result and trends["time"]["shape"] == "power" and 0.85 < trends["time"]["exponent"] < 1.1
    assert trends["memory"]["shape"] == trends["recourse"]["shape"] == "flat"


def test_a_wrong_coloring_is_a_failure_and_not_a_fast_result(judge):
    [failure] = judge("GivesUp", "swapped-chase", update_time="delta").failures
    assert failure.check == "proper" and failure.repeats and failure.path.is_file()


@pytest.mark.parametrize(("most", "verdict"), [(4000, "pass"), (300, "inconclusive")])
def test_running_out_of_room_only_ends_the_growth(most, verdict, judge, monkeypatch):
    monkeypatch.setenv("MOST_DEGREE", str(most))
    result = judge("Cramped", "tide", {"max_degree": None}, update_time=1)
    assert result.verdict == verdict and any("out of memory" in note for note in result.notes)


def test_the_growth_ends_before_a_table_fills_the_memory(judge):
    result = judge("Table", "brink", {"max_degree": None, "memory": 300}, update_time=1)
    assert result and any("would run out of memory at Δ = 8,192" in n for n in result.notes)


def test_a_workload_that_does_not_suit_the_target_is_refused(judge):
    with pytest.raises(UsageError, match=r"does not suit.*stars"):
        judge("Growing", "tide")


@pytest.mark.parametrize(("name", "verdict"), [("RanksWithoutDraws", "fail"), ("Ranks", "pass")])
def test_random_draws_are_told_from_a_random_start(name, verdict, judge):
    result = judge(name, "tournament", {"max_degree": 1000, "palette": "delta+1"}, update_time=1)
    assert result.verdict == verdict and len(result.curves[0].samples[1000]) > 1


def test_a_user_s_workload_gets_several_seeds_if_the_target_is_randomized(judge):
    result = judge("Honest", [counted.hub], {"max_n": 1024, "max_degree": 8}, update_time=1)
    assert result and len(result.curves[0].samples[1024]) == 3


def test_a_draw_from_the_last_free_colors_is_no_constant(judge):
    flags = {"palette": "delta+1", "max_degree": 128}
    assert judge("FewSpare", "rainbow", flags, update_time=1).verdict == "fail"


@pytest.mark.parametrize(("name", "verdict"), [("Lopsided", "pass"), ("LopsidedLogarithm", "fail")])
def test_a_shift_in_the_mix_of_updates_is_no_growth(name, verdict, judge):
    result = judge(name, [counted.swell], {"max_degree": 8192, "max_n": 25_000}, update_time=1)
    assert result.verdict == verdict, result


@pytest.mark.parametrize(
    ("claims", "verdicts"),
    [
        ({"update_time": 1, "query_time": "n"}, ["pass", "pass"]),
        ({"update_time": 1, "query_time": LOG}, ["pass", "fail"]),
        ({"update_time": 1}, ["fail"]),
    ],
)
def test_reads_are_charged_to_updates_unless_they_have_a_claim(claims, verdicts, judge):
    result = judge(
        "Walks", [counted.hub], {"graphs": "forest", "max_n": 1600, "max_degree": 512}, **claims
    )
    assert [claim.verdict for claim in result.claims] == verdicts, result


def test_reads_are_sampled_in_every_phase_of_a_workload(judge):
    result = judge("Walks", [counted.ebb], {"graphs": "forest", "max_n": 64}, query_time="n")
    [point] = result.curves[0].points(QUERY_TIME)
    assert point.value > 15e-7  # in the last phase a read takes 12 ticks


def test_a_read_of_one_color_needs_a_way_to_read_one(judge):
    with pytest.raises(UsageError, match=r"--query-time.*Add color"):
        judge("HonestTable", "tide", query_time=1)


@pytest.mark.parametrize(("name", "verdict"), [("linear", "pass"), ("quadratic", "fail")])
def test_a_static_function_is_timed_by_the_call(name, verdict, judge):
    result = judge(name, "sparse stars", {"max_n": 2048, "max_degree": 2047}, call_time="n+m")
    assert [(claim.check, claim.verdict) for claim in result.claims] == [("call-time", verdict)]
