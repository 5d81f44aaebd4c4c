"""The built-in workloads. Each is declared on its script, in one of the modules imported here."""

from dyncolor_fuzz.cost.samples import AXES, N
from dyncolor_fuzz.cost.workloads import (  # noqa: F401
    chases,
    churns,
    hill_climbing,
    inversions,
    sieges,
    tournaments,
)
from dyncolor_fuzz.cost.workloads.workload import DECLARED, Series, Workload, cycles

WORKLOADS = [workload for axis in AXES for workload in DECLARED if workload.axis == axis]
NAMES = tuple(dict.fromkeys(workload.name for workload in WORKLOADS))

_CALLS = Series((64, 256, 1024, 4096, 16384, 65536), 1024, 16384)
STATIC_WORKLOADS = [
    Workload("stars", (), lambda delta, _: delta + 1, script=churns.stars, own_series=_CALLS),
    next(workload for workload in WORKLOADS if workload.name == "dense"),
    Workload("deep-tree", script=churns.deep_tree, axis=N, own_series=_CALLS),
    Workload("sparse", [cycles], script=churns.sparse, axis=N, own_series=_CALLS),
]
"""For a function that colors from scratch. It is called on the graph that each of these builds."""
