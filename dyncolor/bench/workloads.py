"""The workloads on which the references are compared."""

from collections.abc import Iterator
from math import isqrt

from dyncolor.algorithms.parameters import choose_parameters, level_bounds
from dyncolor_fuzz.adversaries.builder import picker
from dyncolor_fuzz.adversaries.workloads import TRAP, Workload, dense, hubs, mirrored, siege, tide


def workloads(delta: int, length: int, seed: int, *, with_dense: bool) -> Iterator[Workload]:
    yield hubs(delta, length, picker(seed))
    if with_dense:
        yield dense(delta, length, picker(seed))
    yield (trap := siege(TRAP, delta, 1, length))
    yield mirrored(trap)
    yield siege("two-level siege", delta, isqrt(4 * delta), length)
    yield siege(
        "tuples siege", delta, level_bounds(delta, *choose_parameters(delta))[1] + 1, length
    )
    yield tide(delta, length)
