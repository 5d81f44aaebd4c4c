"""The two rules, on costs that are given."""

from math import log2

import pytest

from dyncolor_fuzz.cost.curves import Curve
from dyncolor_fuzz.cost.metrics import MEMORY, RECOURSE, TIME, WORK
from dyncolor_fuzz.cost.samples import Figure, Sample
from dyncolor_fuzz.cost.trends import Shape, trends
from dyncolor_fuzz.cost.workloads.catalog import WORKLOADS
from dyncolor_spec.growth import STEADY, Bound, Point, Rule, gap

SIZES = (32, 256, 2048, 8192, 32768)
ONE = Bound("1", "claim")


def curve(name, metric, costs, axis="delta", edges=lambda size: size, **facts):
    """`costs` has one value for each size, or one for each of its seeds."""
    made = Curve(next(w for w in WORKLOADS if (w.name, w.axis) == (name, axis)), **facts)
    for size, values in costs.items():
        for value in values if isinstance(values, tuple) else [values]:
            figures = {metric.name: Figure(value, 1e-8)}
            n, delta = (2 * size, size) if axis == "delta" else (edges(size), 8)
            sample = Sample(n=n, delta=delta, m=edges(size), updates=size, figures=figures)
            made.samples[size].append(sample)
    return made


def verdict(found):
    return "fail" if found.refutes else "pass" if found.passes else "inconclusive"


@pytest.mark.parametrize(
    ("count", "claim", "expected"),
    [
        (lambda d: 30 + log2(d), lambda d: 1, "fail"),
        (lambda d: log2(d) ** 2, log2, "fail"),
        (lambda d: d**0.1, lambda d: 1, "fail"),
        (lambda d: min(log2(d), 12), lambda d: 1, "pass"),
        (lambda d: 20 - 60 / d**0.5, lambda d: 1, "pass"),
        (lambda d: 1 + 10 * d / (d + 1000), lambda d: 1, "pass"),
        (lambda d: log2(d) - 4, log2, "pass"),
        (lambda d: 10 + log2(d) / 50 + 9 * (d > 9000), lambda d: 1, "pass"),
        (lambda d: 10 + 20 * (d > 9000), lambda d: 1, "inconclusive"),
    ],
)
def test_a_count_is_told_from_its_logarithm(count, claim, expected):
    points = [Point(d, count(d), claim(d)) for d in SIZES]
    assert verdict(gap(points, Rule(counted=True, steady=STEADY))) == expected


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ({32: 1, 256: 1.2, 2048: 1.5}, "inconclusive"),
        ({32: (1, 1.3, 0.7), 256: (1, 1.5, 1.1), 2048: (1, 2.4, 1.1)}, "pass"),
        ({32: (1, 1, 1), 256: (1.2, 1.21, 1.19), 2048: (1.5, 1.5, 1.49)}, "fail"),
        ({32: (1, 1, 1), 256: (1, 1, 1), 2048: (0.2, 0.2, 5)}, "inconclusive"),
        ({32: 2, 256: 16, 2048: 1.5}, "inconclusive"),
        ({32: (2, 2, 2), 256: (16, 15, 17), 2048: (1.5, 1.4, 1.6)}, "pass"),
    ],
)
def test_a_randomized_count_is_judged_with_its_uncertainty(costs, expected):
    assert verdict(curve("tide", WORK, costs, randomized=True).gap(WORK, ONE)) == expected


def test_a_size_that_was_cut_short_does_not_hide_one_that_refutes():
    points = [Point(64, 16), Point(256, 64), Point(1024, 256), Point(4096, 1024, below=974)]
    found = gap(points, Rule())
    assert found.refutes and found.large.size == 1024


@pytest.mark.parametrize(
    ("microseconds", "expected"),
    [((2.4, 4, 12), "pass"), ((2.4, 5, 25), "inconclusive"), ((2.4, 10, 40), "fail")],
)
def test_a_dense_graph_may_leave_the_caches(microseconds, expected):
    costs = {delta: time / 1e6 for delta, time in zip((32, 128, 512), microseconds, strict=True)}
    dense = curve("dense", TIME, costs, edges=lambda delta: delta * delta * 2 // 3)
    assert verdict(dense.gap(TIME, Bound("log2(delta)", "claim"))) == expected


def test_a_costly_update_that_one_workload_meets_late_is_no_growth():
    lucky = curve("tide", WORK, {32: 1, 256: 1, 2048: 1, 8192: 81920}, worst_case=True)
    bound = Bound("delta", "claim")
    assert lucky.gap(WORK, bound).refutes
    lucky.peers = [lucky, curve("chase", WORK, {32: 320}, worst_case=True)]
    assert lucky.gap(WORK, bound).passes


@pytest.mark.parametrize(("kilobytes", "passes"), [(187, True), (700, False)])
def test_the_room_that_tables_keep_is_no_leak(kilobytes, passes):
    costs = {2048: 87_000, 32768: 1000 * kilobytes}
    held = curve("sparse", MEMORY, costs, "length", lambda length: 256)
    assert held.gap(MEMORY, Bound("n+m", "claim")).passes == passes


def test_what_a_search_is_allowed_for_luck_is_still_shown_as_growth():
    [trend] = trends([curve("hill-climb", RECOURSE, {16: 16, 64: 63}, "n")])
    assert trend.shape is Shape.POWER and str(trend).startswith("grows with n: 16 at 16, 63 at 64")
