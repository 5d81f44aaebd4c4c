"""Telling a size that the target refuses, or cannot afford, from a fault.

A refusal comes when the target is built, and holds for all that is larger. A constructor that fails
on a tiny graph, or below a size that it takes, has a fault like any other.
"""

from collections.abc import Callable
from dataclasses import replace

from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_spec.errors import UsageError

_LEAST_VERTICES = 8
_LEAST_DEGREE = 3
_REFUSING = ("exception", "crash", "timeout", "protocol")


class Refusal(Remark):
    SIZE = (
        "the target could not be built with {what} ({error}), so the runs were kept to {most:,}. "
        "If that is by design, say {flag} {most}."
    )


def note_refusal(
    sandbox: Sandbox, failure: Failure, watch: Watch, stats: Stats, *, costly: bool
) -> bool:
    """If the failure only means that the target refuses this size, return True.

    The largest size that it accepts is then entered in `stats`. If each failed try is `costly`,
    such as a timeout, that size is found only roughly.
    """
    trace = failure.trace
    if len(trace.updates) or failure.moment is Moment.READ or failure.check not in _REFUSING:
        return False

    def builds(n: int, degree: int) -> bool:
        try:
            shape = replace(trace, n=n, max_degree=degree)
            outcome = sandbox.call(Session.build, shape, watch=replace(watch))
        except UsageError:  # a program that exits before its first answer
            return False
        return not outcome.failure

    n, degree = trace.n, trace.max_degree
    few = max(_LEAST_VERTICES, trace.contract.min_n or 0)
    if (n <= few and degree <= _LEAST_DEGREE) or builds(n, degree):
        return False
    low = min(degree, _LEAST_DEGREE)
    if degree > low and builds(n, low):
        field, flag, what = "max_degree", "--max-degree", f"max_degree = {degree:,}"
        most = _most(low, degree, lambda d: builds(n, d), costly)
        larger = [(max(n, 2 * degree + 2), degree + 1), (n, stats.target.refused.get(field, 0))]
    elif n > few and builds(few, low):
        field, flag, what = "max_vertices", "--max-n", f"n = {n:,}"
        most = _most(few, n, lambda k: builds(k, low), costly)
        larger = [(n + 1, degree), (stats.target.refused.get(field, 0), degree)]
    else:
        return False
    # It is no refusal if a larger size can be built. Try the next size up, and the limit that an
    # earlier refusal set.
    if not costly and any(builds(k, d) for k, d in larger if k > n or d > degree):
        return False
    stats.target.refused[field] = most
    error = failure.message.partition(". ")[0]
    stats.note(Refusal.SIZE(what=what, error=error, flag=flag, most=most))
    return True


def _most(good: int, bad: int, works: Callable[[int], bool], roughly: bool) -> int:
    while bad - good > 1:
        middle = max(bad // 4, good + 1) if roughly else (good + bad) // 2
        good, bad = (middle, bad) if works(middle) else (good, middle)
        if roughly and good == middle:
            break
    return good
