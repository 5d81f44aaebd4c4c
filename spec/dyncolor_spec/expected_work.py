"""Judging a bound on expected work from a sample of seeds."""

import math
from collections.abc import Sequence

from dyncolor_spec.errors import Violation

_STANDARD_ERRORS = 4


def check_expected_work(works: Sequence[int], bounds: Sequence[float]) -> float:
    """Fail only if the mean is above its bound by more than chance explains.

    Otherwise it returns the evidence against the bound, as a part of what would have failed it.

    >>> round(check_expected_work([90, 130, 100], [100, 100, 100]), 2)
    0.14
    """
    runs = len(works)
    excess = [work - bound for work, bound in zip(works, bounds, strict=True)]
    mean = sum(excess) / runs
    error = math.sqrt(sum((x - mean) ** 2 for x in excess) / (runs - 1) / runs)
    if mean > _STANDARD_ERRORS * error:
        raise Violation(
            "expected-work",
            f"on this fixed sequence the mean work over {runs} seeds is {sum(works) / runs:,.1f}, "
            f"above the bound of {sum(bounds) / runs:,.1f} on its expectation",
        )
    return mean / (_STANDARD_ERRORS * error) if mean > 0 else 0
