"""When costs that were measured at growing sizes refute a claim that holds up to a constant.

The *gap* between two sizes is how many times more the cost grew than the claim allows. There are
two ways to refute a claim:

- A wide gap that is still opening. Caches alone open a gap of up to about 3, so a narrower one only
  leaves the claim in doubt.
- For a count, which caches do not touch, a *steady* gap: one that widens by as much with the last
  doubling of the size as with the earlier ones. That is how log Δ differs from a constant.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import log, log2
from statistics import linear_regression
from typing import NamedTuple

from dyncolor_spec.errors import UsageError
from dyncolor_spec.expression import NO_OPTIONS, Expression, Options

WIDE = 4.0
"""A gap that refutes."""
NARROW = 2.0
"""The widest gap that is put down to noise while it is still opening."""
_OPENING = 1.25
"""A gap is still opening if it has grown by this factor since a quarter of the size."""
_ABOVE_ALL = 1.5

_STEADY_SPAN = 16
"""A steady gap is shown over sizes that differ by at least this factor."""
_STEADY_PACE = 0.7
"""Its last step is at least this steep, relative to the earlier ones."""
_STEADY_SHARE = 0.25
"""And the earlier steps make at least this share of it, so that it is not one jump."""
_STEEPER = 1.2
_WIDEST_EXPONENTS = 0.5


class Bound(Expression):
    """A claim, such as `log2(delta)`.

    >>> Bound("n+m", "space claim").at(delta=8, n=100, m=20)
    120.0
    """

    known = ("delta", "n", "m", "degeneracy")
    example = "arithmetic such as log2(delta) or n+m"

    def __init__(self, text: str, what: str, options: Options = NO_OPTIONS) -> None:
        super().__init__(text, what, options)
        if self.exact({"delta": 1024, "n": 4096, "m": 2048, "degeneracy": 8}) <= 0:
            raise UsageError(
                f"the {what} {text!r} is not positive. A claim holds up to a constant, so the "
                "least is 1."
            )

    def at(self, *, delta: int, n: int, m: int, degeneracy: int = 1) -> float:
        value = self.exact({"delta": delta, "n": n, "m": max(m, 1), "degeneracy": degeneracy})
        return 1e200 if value > 1e200 else float(value) if value > 0 else 1.0


@dataclass(frozen=True)
class Point:
    """The cost at one size."""

    size: int
    low: float
    high: float
    """The amortized cost lies between the two."""
    claim: float = 1.0
    unresolved: bool = False
    """Whether the cost was too small to measure, so that `high` is only the meter's resolution."""
    slack: float = 0.0
    """When a larger size is compared with this one, the cost here counts as at least this."""
    leeway: float = 1.0
    """A factor that this size is allowed beyond the claim."""
    spread: float = 0.0
    """How far apart the measurements under different seeds were."""

    @property
    def base(self) -> float:
        return max(self.high, self.slack)


class Tolerance(NamedTuple):
    """What a kind of measurement may show without counting against a claim."""

    logarithm: bool = True
    """Whether a claim that grows more slowly than the logarithm of the size is read as that."""
    narrow: float = NARROW
    blurred: bool = True
    """Whether a cost that was too small to measure may still be close to the meter's resolution."""
    steady: float | None = None
    """For a count: the least steady gap that refutes, even if `logarithm` would excuse it."""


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
    narrow: float = NARROW
    steady: Sequence[Point] = ()
    """If the gap is too narrow to refute by its width, but steady: the points that show it."""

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
        return bool(self.steady) or (self.most >= WIDE and self.opening and self.above_all)

    @property
    def refutes(self) -> bool:
        return self.may_refute and self.least >= (0.95 * self.most if self.steady else WIDE)

    @property
    def doubtful(self) -> bool:
        if self.steady:
            return True
        return self.most > self.narrow if self.opening else self.most >= WIDE and self.above_all

    @property
    def sizes(self) -> list[int]:
        """Those that must be measured again to confirm it."""
        return [point.size for point in self.steady or (self.small, self.large)]


def gap(points: Sequence[Point], tolerance: Tolerance) -> Gap | None:
    """None if the sizes, which ascend, are too close together to say anything.

    >>> def costs(cost, claim):
    ...     return [Point(d, cost(d), cost(d), claim(d)) for d in (8, 128, 2048, 8192)]
    >>> gap(costs(lambda d: 100 + d, log2), Tolerance()).refutes
    True
    >>> logarithmic = costs(lambda d: 100 + 30 * log2(d), lambda d: 1)
    >>> gap(logarithmic, Tolerance()).doubtful, gap(logarithmic, Tolerance(steady=1.1)).refutes
    (False, True)
    """
    earlier = [point for point in points if 4 * point.size <= points[-1].size]
    if not earlier:
        return None
    top = points[-1]

    def allowed(point: Point) -> float:
        free = log2(max(top.size, 2)) / log2(max(point.size, 2)) if tolerance.logarithm else 0
        return max(top.claim / point.claim, free) * top.leeway / point.leeway

    def expected(point: Point) -> float:
        return point.base * allowed(point)

    small = min(earlier, key=expected)
    last_step = top.high / expected(earlier[-1])
    far = [p for p in earlier[:-1] or earlier if tolerance.blurred or not p.unresolved] or [small]
    above_all = top.high > _ABOVE_ALL * max(map(expected, far))
    found = Gap(small, top, allowed(small), last_step, above_all, tolerance.narrow)
    if found.may_refute and not found.refutes:
        # The largest size was too slow to measure well. It shows that the cost is still rising,
        # and a smaller one may show by how much.
        smaller = gap(points[:-1], tolerance._replace(steady=None))
        return smaller if smaller and smaller.refutes else found
    if tolerance.steady and not found.may_refute and (run := _steady(points, tolerance.steady)):
        return replace(found, small=run[0], allowed=top.claim / run[0].claim, steady=run)
    return found


def _steady(points: Sequence[Point], least: float) -> Sequence[Point]:
    """The last points, as far back as the gap never narrows, if it widens steadily over them."""

    def ratio(point: Point) -> float:
        return point.high / point.claim

    def rise(a: Point, b: Point) -> float:
        return ratio(b) - ratio(a)

    def noise(a: Point, b: Point) -> float:
        return a.spread / a.claim + b.spread / b.claim

    def pace(a: Point, b: Point) -> float:
        return rise(a, b) / log2(b.size / a.size)

    def slope(a: Point, b: Point) -> float:
        return (b.high - a.high) / (b.claim - a.claim)

    falls = [i for i, (a, b) in enumerate(pairwise(points), 1) if ratio(b) < 0.99 * ratio(a)]
    run = points[max(falls, default=0) :]
    if len(run) < 3:
        return ()
    first, *_, before, last = run
    steady = (
        last.size >= _STEADY_SPAN * first.size
        and ratio(last) >= least * ratio(first)
        and rise(first, before) > max(noise(first, before), _STEADY_SHARE * rise(first, last))
        and rise(before, last) > noise(before, last)
        and pace(before, last) >= _STEADY_PACE * pace(first, before)
    )
    # The count log Δ − 4 gains on the claim log Δ too, but is a straight line when plotted over it.
    if steady and first.claim < before.claim < last.claim:
        steady = slope(before, last) > _STEEPER * slope(first, before)
    return run if steady else ()


class Power(NamedTuple):
    """A fit of size^exponent to the costs at the largest sizes."""

    exponent: float
    between: tuple[float, float] | None
    """The least and the greatest exponent of a single step. None unless several steps agree."""


def power(points: Sequence[Point]) -> Power:
    """The points ascend, and span a factor of 4 or more.

    >>> def fit(*costs):
    ...     return power([Point(32 << 2 * i, cost, cost) for i, cost in enumerate(costs)])
    >>> fit(3, 4, 14, 52, 208), fit(3, 3, 3, 12, 330).between
    (Power(exponent=0.95, between=(0.9, 1.0)), None)
    """
    chosen, cheapest = [points[-1]], min(point.base for point in points)
    for point in reversed(points):
        # Where the cost has not yet doubled, it shows a constant term and not the power.
        risen = len(chosen) == 1 or chosen[0].base >= 2 * cheapest
        if 4 * point.size <= chosen[0].size and len(chosen) < 4 and risen:
            chosen.insert(0, point)
    if len(chosen) == 4 and chosen[0].base < 1.2 * cheapest:
        del chosen[0]
    xs, ys = [log(p.size) for p in chosen], [log(p.base) for p in chosen]
    steps = [log(b.base / a.base, b.size / a.size) for a, b in pairwise(chosen)]
    agree = len(steps) > 1 and max(steps) - min(steps) <= _WIDEST_EXPONENTS
    between = (round(min(steps), 2), round(max(steps), 2)) if agree else None
    return Power(round(linear_regression(xs, ys).slope, 2), between)
