"""When costs that were measured at growing sizes refute a claim that holds up to a constant.

The *gap* between two sizes is how much more the cost grew than the claim allows. Caches alone
open a gap of up to about 3, so it takes a wider one to refute a claim, and a narrower one that is
still opening leaves the claim in doubt.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log2

from dyncolor_spec.errors import UsageError
from dyncolor_spec.expression import Expression

WIDE = 4.0
"""A gap that refutes."""
NARROW = 2.0
"""The widest gap that is put down to noise while it is still opening."""
_OPENING = 1.25
"""By so much a gap that is still opening has grown since a quarter of the size."""
_ABOVE_ALL = 1.5


class Bound(Expression):
    """A claim, such as `log2(delta)`.

    >>> Bound("n+m", "space claim").at(delta=8, n=100, m=20)
    120.0
    """

    known = ("delta", "n", "m")
    example = "arithmetic such as log2(delta) or n+m"

    def __init__(self, text: str, what: str) -> None:
        super().__init__(text, what)
        if self.exact({"delta": 1024, "n": 4096, "m": 2048}) <= 0:
            raise UsageError(
                f"the {what} {text!r} is not positive. A claim holds up to a constant, so the "
                "least is 1."
            )

    def at(self, *, delta: int, n: int, m: int) -> float:
        value = self.exact({"delta": delta, "n": n, "m": max(m, 1)})
        return 1e200 if value > 1e200 else float(value) if value > 0 else 1.0


@dataclass(frozen=True)
class Point:
    size: int
    low: float
    high: float
    """The amortized cost lies between the two."""
    claim: float = 1.0
    unresolved: bool = False
    """Whether `high` is only the least cost that can be told from none."""
    slack: float = 0.0
    """No constant below this is held against a larger size."""
    leeway: float = 1.0
    """A factor that this size is allowed beyond the claim."""

    @property
    def base(self) -> float:
        return max(self.high, self.slack)


@dataclass(frozen=True)
class Gap:
    """From the point that fits the claim best to the largest one."""

    small: Point
    large: Point
    allowed: float
    """The factor by which the cost may grow between the two."""
    last_step: float
    """The gap since a quarter of the largest size."""
    above_all: bool
    """Whether no constant that fits some far smaller size also fits the largest."""

    @property
    def least(self) -> float:
        return self.large.low / self.small.base / self.allowed

    @property
    def most(self) -> float:
        return self.large.high / self.small.base / self.allowed

    @property
    def opening(self) -> bool:
        return self.last_step > _OPENING

    @property
    def may_refute(self) -> bool:
        """Whether it does if the cost is at the top of its range."""
        return self.most >= WIDE and self.opening and self.above_all

    @property
    def refutes(self) -> bool:
        return self.may_refute and self.least >= WIDE

    @property
    def doubtful(self) -> bool:
        return self.most > NARROW if self.opening else self.most >= WIDE and self.above_all


def gap(points: Sequence[Point], *, logarithm_is_free: bool) -> Gap | None:
    """None if the sizes, which ascend, are too close together to say anything.

    Larger graphs leave the caches, which costs about a logarithm. If that is free, a claim that
    grows more slowly than the logarithm of the size is read as that logarithm.

    >>> def costs(cost):
    ...     return [Point(d, cost(d), cost(d), log2(d)) for d in (8, 128, 2048, 8192)]
    >>> gap(costs(lambda d: 100 + d), logarithm_is_free=True).refutes
    True
    >>> gap(costs(lambda d: 100 + 30 * log2(d)), logarithm_is_free=True).doubtful
    False
    """
    earlier = [point for point in points if 4 * point.size <= points[-1].size]
    if not earlier:
        return None
    top = points[-1]

    def allowed(point: Point) -> float:
        free = log2(max(top.size, 2)) / log2(max(point.size, 2)) if logarithm_is_free else 0
        return max(top.claim / point.claim, free) * top.leeway / point.leeway

    def expected(point: Point) -> float:
        return point.base * allowed(point)

    small = min(earlier, key=expected)
    last_step = top.high / expected(earlier[-1])
    above_all = top.high > _ABOVE_ALL * max(map(expected, earlier[:-1] or earlier))
    return Gap(small, top, allowed(small), last_step, above_all)
