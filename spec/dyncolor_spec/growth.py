"""When costs that were measured at growing sizes refute a claim that holds up to a constant.

The *gap* is how many times more the cost has grown than the claim allows, from the size that fits
the claim best to the largest. A claim is refuted by a gap that is `WIDE` and still opening. It
passes if the gap is within `NOISE`, or has stopped opening. There are two rules for the rest:

- **Clocks**, and memory. Large graphs leave the caches, so every claim allows at least the
  logarithm of the size. The gap is opening if the last step in size has widened it by `OPENING`.
- **Counts.** The gap is opening unless it is slowing down (`PACE`). One that has widened at each
  size is *steady*, and refutes however narrow it is. That is how log Δ differs from a constant.

All thresholds of a verdict are here.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import log, log2
from operator import truediv
from statistics import linear_regression
from typing import NamedTuple

from dyncolor_spec.errors import UsageError
from dyncolor_spec.expression import NO_OPTIONS, Expression, Options

WIDE = 4.0
"""A gap that refutes. Caches alone open one of up to about 3."""
NOISE, MEMORY_NOISE = 2.0, 3.0
"""The widest gap that passes while it is opening. Hash tables grow in steps, so the bytes for each
entry vary more than a time does."""
OPENING = 1.25
"""On a clock, a gap is opening if it has grown by this factor since a quarter of the size."""
PACE = 0.7
"""For a count, it is opening if the last step has added this share of what the earlier ones added,
for each doubling of the size. A logarithm adds the same each time."""
STEADY, STEADY_PEAK = 1.1, 1.5
"""A steady gap is at least this wide before the last step. The second is for a worst case as n
grows: a larger graph has more updates, and so the costliest of them rises by chance."""
SHORTEST_TIME, LEAST_WORK, LEAST_RECOURSE = 7e-7, 1.0, 0.5
"""A lower cost counts as this. A few cache misses add that many seconds to any update."""
CACHED_EDGES, UNCACHED = 40_000, 2.0
"""Updates that are scattered over more edges than that may take this many times as long."""
LUCK = 4.0
"""A search may find a cycle this many times as costly as at its first size, by chance."""
SEEDS = 3
"""A rise that has stopped, or lies within the uncertainty, is believed after this many seeds."""
CONFIRMED = 0.75 * WIDE
"""A second measurement must show at least this gap by itself."""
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
    value: float
    claim: float = 1.0
    below: float = 0.0
    above: float = 0.0
    """How much lower and how much higher the true amortized cost may be."""
    settled: bool = True
    """False if more measurements may change it much."""
    unresolved: bool = False
    """Whether the cost was too small to measure, so that `value` is only the meter's resolution."""
    floor: float = 0.0
    """When a larger size is compared with this one, the cost here counts as at least this."""
    leeway: float = 1.0
    """A factor that this size is allowed beyond the claim."""

    @property
    def base(self) -> float:
        return max(self.value, self.floor)

    @property
    def low(self) -> float:
        return self.value - self.below

    @property
    def high(self) -> float:
        return self.value + self.above


class Rule(NamedTuple):
    counted: bool = False
    noise: float = NOISE
    steady: float | None = None
    """The least steady gap. None where the sizes are too small for a count to have levelled off."""


@dataclass(frozen=True)
class Gap:
    """What the costs at ascending sizes say of a claim. `gap` makes one."""

    earlier: Sequence[Point]
    """Those of at most a quarter of the largest size."""
    large: Point
    rule: Rule

    def _allowed(self, point: Point) -> float:
        """The factor by which the cost may grow from this size to the largest."""
        large = self.large
        free = 0 if self.rule.counted else log2(max(large.size, 2)) / log2(max(point.size, 2))
        return max(large.claim / point.claim, free) * large.leeway / point.leeway

    def _expected(self, point: Point) -> float:
        """The cost at the largest size, if it grew from this one as the claim allows."""
        return point.base * self._allowed(point)

    def _at_most(self, point: Point) -> float:
        return max(point.high, point.floor) * self._allowed(point)

    @property
    def small(self) -> Point:
        """The one that fits the claim best."""
        return min(reversed(self.earlier), key=self._expected)

    @property
    def before(self) -> Point:
        return self.earlier[-1]

    @property
    def width(self) -> float:
        return self.large.value / self._expected(self.small)

    @property
    def least(self) -> float:
        """The width, with all uncertainty counted for the claim."""
        return self.large.low / self._at_most(self.small)

    @property
    def last_step(self) -> float:
        return self.large.value / self._expected(self.before)

    @property
    def opening(self) -> bool:
        if not self.rule.counted:
            return self.last_step > OPENING
        small, before, large = self.small, self.before, self.large
        last = (large.value - self._expected(before)) / log2(large.size / before.size)
        rise = self._expected(before) - self._expected(small)
        return last > 0 and last * log2(before.size / small.size) >= PACE * rise

    @property
    def _wide(self) -> bool:
        """A cost that dips and comes back to where it began has not grown."""
        highest = max((self._expected(p) for p in self.earlier if not p.unresolved), default=0)
        return self.opening and self.width >= WIDE and self.large.value > OPENING * highest

    @property
    def _surely_rises(self) -> bool:
        small, before = self.small, self.before
        middle = before.low * self._allowed(before)
        return self._at_most(small) < middle and self._at_most(before) < self.large.low

    @property
    def _settled(self) -> bool:
        return self.small.settled and self.before.settled and self.large.settled

    @property
    def steady(self) -> bool:
        """Whether a count that is not yet far above its claim seems to gain on it without end."""
        if not self.rule.steady or not self.opening or self._wide:
            return False
        costs = [self._expected(p) for p in self.earlier if p.size >= self.small.size]
        rises = costs == sorted(costs) and costs[-1] >= self.rule.steady * costs[0]
        return rises and (self._surely_rises or not self._settled)

    @property
    def may_refute(self) -> bool:
        """Whether it does if the measured values are exact."""
        return self.steady or self._wide

    @property
    def refutes(self) -> bool:
        return self._settled if self.steady else self._wide and self.least >= WIDE

    @property
    def unsure(self) -> bool:
        """Whether a wide gap may hide in the uncertainty, or behind one lucky measurement."""
        high = self.large.high
        hidden = high >= WIDE * self._expected(self.small) and self.width < WIDE
        costs = [*map(self._expected, self.earlier), self.large.value]
        was_wide = max(map(truediv, costs, accumulate(costs, min))) >= WIDE
        stopped = was_wide and not self.opening and not self._settled
        return stopped or (hidden and high > OPENING * self._expected(self.before))

    @property
    def passes(self) -> bool:
        narrow = self.width <= self.rule.noise or not self.opening
        return narrow and not self.steady and not self.unsure

    @property
    def evidence(self) -> list[Point]:
        return [self.small, self.before, self.large] if self.steady else [self.small, self.large]


def gap(points: Sequence[Point], rule: Rule) -> Gap | None:
    """None if the sizes, which ascend, are too close together to say anything.

    >>> def costs(cost, claim):
    ...     return [Point(d, cost(d), claim(d)) for d in (8, 128, 2048, 8192)]
    >>> gap(costs(lambda d: 100 + d, log2), Rule()).refutes
    True
    >>> logarithmic = costs(lambda d: 100 + 30 * log2(d), lambda d: 1)
    >>> gap(logarithmic, Rule()).passes, gap(logarithmic, Rule(True, steady=STEADY)).refutes
    (True, True)
    """
    earlier = [point for point in points if 4 * point.size <= points[-1].size]
    if not earlier:
        return None
    found = Gap(earlier, points[-1], rule)
    if found.may_refute and not found.refutes:
        # The largest size was too slow to measure well. It shows that the cost is still rising,
        # and a smaller one may show by how much.
        smaller = gap(points[:-1], rule._replace(steady=None))
        return smaller if smaller and smaller.refutes else found
    return found


class Power(NamedTuple):
    """A fit of size^exponent to the costs at the largest sizes."""

    exponent: float
    between: tuple[float, float] | None
    """The least and the greatest exponent of a single step. None unless several steps agree."""


def power(points: Sequence[Point]) -> Power:
    """The points ascend, and span a factor of 4 or more.

    >>> def fit(*costs):
    ...     return power([Point(32 << 2 * i, cost) for i, cost in enumerate(costs)])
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
