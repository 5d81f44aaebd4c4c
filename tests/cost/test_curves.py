"""What caches add to the time of scattered updates is no reason for doubt."""

import pytest

from dyncolor_fuzz.cost.curves import Curve
from dyncolor_fuzz.cost.samples import TIME, Sample
from dyncolor_fuzz.cost.workloads.catalog import WORKLOADS
from dyncolor_spec.growth import Bound


@pytest.mark.parametrize(
    ("microseconds", "doubtful", "refutes"),
    [((2.4, 4, 12), False, False), ((2.4, 5, 25), True, False), ((2.4, 10, 40), True, True)],
)
def test_a_dense_graph_may_leave_the_caches(microseconds, doubtful, refutes):
    curve = Curve(next(workload for workload in WORKLOADS if workload.name == "dense"))
    for delta, time in zip((32, 128, 512), microseconds, strict=True):
        m = delta * delta * 2 // 3
        curve.samples[delta].append(Sample(2 * delta, delta, m, m, 1, time / 1e6, 0, 0, None, 1))
    gap = curve.gap(TIME, Bound("log2(delta)", "claim"))
    assert (gap.doubtful, gap.refutes) == (doubtful, refutes)
