"""The least Δ in a range at which the bound fails, and the worst ratio of colors to Δ.

The bound is Δ < g^L with g = λ(λ−1)/(λ+1). For Δ ≥ 1 it needs λ ≥ 3, and then g^L grows with both λ
and L. So it holds throughout an interval of Δ if the interval's end passes with the lowest λ and L
that the formulas can take there. Nothing is assumed about the formulas themselves, which need not
be monotone.
"""

import heapq
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, inf
from typing import NamedTuple

import z3

from dyncolor_spec.errors import Undecided, UsageError
from dyncolor_spec.expression import Formula
from dyncolor_spec.proofs.formulas import integer_test, repeated
from dyncolor_spec.proofs.ranges import algebra
from dyncolor_spec.proofs.ranges.formula import Enclosure, NoValue, TooWide
from dyncolor_spec.proofs.steps import Term

MOST_INTERVALS = 150_000
"""How many intervals each of the two searches may evaluate."""
MOST_PALETTE_BITS = 8192
_WORTH_ASKING = 32
"""z3 is asked about an interval only if visiting it would take at least this many steps."""
_MOST_FAILED_QUESTIONS = 100


class Point(NamedTuple):
    delta: int
    lam: int
    depth: int

    @property
    def palette(self) -> int:
        return int(self.lam**self.depth)

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.palette, self.delta)


class _Bounds(NamedTuple):
    """The least and the greatest λ and L on an interval of Δ."""

    enclosure: Enclosure
    lam: tuple[int, int]
    depth: tuple[int, int]


class Formulas:
    """The formulas for λ and L, and a count of the work that one search has spent on them."""

    def __init__(self, lam: Formula, depth: Formula) -> None:
        self.lam, self._depth = lam, depth
        self._intervals = self._failed_questions = 0

    def over(self, first: int, last: int) -> _Bounds | None:
        """None if the interval is too wide to show that λ and L are integers throughout."""
        enclosure = self._enclosure(first, last, 1)
        with suppress(NoValue, TooWide, OverflowError):
            lam, depth = (enclosure.of(formula) for formula in (self.lam, self._depth))
            if enclosure.is_whole(self.lam) and enclosure.is_whole(self._depth):
                return _Bounds(enclosure, *((ceil(x.low), floor(x.high)) for x in (lam, depth)))
        return None

    def at(self, delta: int) -> Point:
        """The exact values, with as many digits as that takes."""
        for precision in (1, 4, 16):
            enclosure = self._enclosure(delta, delta, precision)
            depth = _exact(enclosure, self._depth, "--depth")
            lam = None if depth is None else _exact(enclosure, self.lam, "--lam")
            if lam is not None and depth is not None:
                return Point(delta, lam, depth)
        raise Undecided(
            f"at Δ = {delta:,}, a part of {'--depth' if depth is None else '--lam'} is too close "
            "to an integer to tell on which side it lies. Try a simpler form of the formula"
        )

    def proves(self, bounds: _Bounds, goal: algebra.Goal) -> bool:
        if self._failed_questions >= _MOST_FAILED_QUESTIONS:
            return False
        proved = algebra.proves(self.lam, bounds.enclosure, goal)
        self._failed_questions += not proved
        self._intervals += _WORTH_ASKING
        return proved

    def _enclosure(self, first: int, last: int, precision: int) -> Enclosure:
        self._intervals += precision
        if self._intervals > MOST_INTERVALS:
            raise Undecided(
                f"the limit of {MOST_INTERVALS:,} intervals was reached. Try a shorter range, or "
                "floor(…) around a formula that divides"
            )
        return Enclosure(first, last, (last.bit_length() // 16 + 3) * 16 * precision)


def _exact(enclosure: Enclosure, formula: Formula, flag: str) -> int | None:
    """The formula's value at a single Δ, or None if that takes more digits."""
    place = f"at Δ = {enclosure.first:,}"
    try:
        bounds = enclosure.of(formula)
        if max(-bounds.low, bounds.high) > 1 << MOST_PALETTE_BITS:
            raise OverflowError
    except TooWide:
        return None
    except NoValue as error:
        raise UsageError(
            f"{flag} has no value {place}: {error}. Leave that Δ out of the range, or guard the "
            "formula with min or max."
        ) from None
    except OverflowError:
        raise Undecided(f"{place}, {flag} has a value that is too large to compute") from None
    if bounds.high < ceil(bounds.low):
        raise UsageError(
            f"{flag} is not a whole number {place}: it lies between {floor(bounds.low):,} and "
            f"{ceil(bounds.low):,}. Round it as your code does, with ceil(…) or floor(…)."
        )
    return int(bounds.low) if bounds.low == bounds.high else None


def _reach(lam: int, depth: int, last: int) -> int:
    """The greatest Δ up to `last` at which this pair passes, or −1."""
    if lam < 2 or depth < 1:
        return -1
    if lam == 2:
        return 0
    if depth * max(1, 2 * lam.bit_length() - 6) > 2 * last.bit_length():  # g ≥ 3/2 and g ≥ λ/2
        return last
    return min(last, int(((lam * (lam - 1)) ** depth - 1) // (lam + 1) ** depth))


def first_failure(formulas: Formulas, first: int, last: int) -> Point | None:
    """Walks up the range, and jumps from each Δ as far as its λ and L are sure to pass."""
    delta, stride, steps, patience, asked_at = first, last, 0, _WORTH_ASKING, first
    try:
        while delta <= last:
            point = formulas.at(delta)
            end = _reach(point.lam, point.depth, last)
            if end < delta:
                return point
            end = min(end, delta + 4 * stride)
            while end > delta and not _passes(formulas.over(delta, end)):
                end = (delta + end) // 2
            delta, stride, steps = end + 1, end + 1 - delta, steps + 1
            if steps >= patience:
                reached = _leap(formulas, delta, last, delta - asked_at)
                patience = _WORTH_ASKING if reached > delta else 2 * patience
                delta, asked_at, steps = reached, reached, 0
    except Undecided as error:
        so_far = f". The bound holds up to Δ = {delta - 1:,}" if delta > first else ""
        raise Undecided(f"{error}{so_far}") from None
    return None


def _passes(bounds: _Bounds | None) -> bool:
    if bounds is None:
        return False
    last = bounds.enclosure.last
    return _reach(bounds.lam[0], bounds.depth[0], last) == last


def _leap(formulas: Formulas, delta: int, last: int, least: int) -> int:
    """Go on from `delta` by z3's proofs, in leaps of `least` or more. Returns where that ends."""

    def proved(bounds: _Bounds | None) -> bool:
        if bounds is None or not 1 <= (depth := bounds.depth[0]) <= algebra.HIGHEST_POWER:
            return _passes(bounds)

        def goal(degree: Term, lam: Term) -> Term:
            # Among integers, the test for L = 1 has a linear form.
            test = lam > degree + 1 if depth == 1 else integer_test(degree, lam, depth)
            return z3.And(lam > 2, test)

        return _passes(bounds) or formulas.proves(bounds, goal)

    width = least
    while delta <= last and width >= least:
        end = min(last, delta + width)
        if proved(formulas.over(delta, end)):
            delta, width = end + 1, width * 8
        else:
            width = (end - delta) // 8
    return delta


def worst_ratio(formulas: Formulas, first: int, last: int) -> Point | None:
    """The least Δ ≥ 1 with the greatest λ^L/Δ, among those with λ ≥ 1 and L ≥ 0.

    This is branch and bound: the interval with the highest upper bound is split first.
    """
    worst: Point | None = None
    pending: list[tuple[Fraction | float, int, int, _Bounds | None]] = []

    def visit(delta: int) -> None:
        nonlocal worst
        point = formulas.at(delta)
        if point.lam >= 1 and point.depth >= 0:
            if _palette(point.lam, point.depth) is None:
                raise Undecided(f"at Δ = {delta:,} there are over 2^{MOST_PALETTE_BITS} colors")
            if worst is None or (point.ratio, -delta) > (worst.ratio, -worst.delta):
                worst = _start_of_step(formulas, point, first)

    def enqueue(low: int, high: int) -> None:
        if low <= high:
            bounds = formulas.over(low, high)
            if bounds and (bounds.lam[1] < 1 or bounds.depth[1] < 0):
                return
            colors = bounds and _palette(bounds.lam[1], bounds.depth[1])
            heapq.heappush(pending, (-Fraction(colors, low) if colors else -inf, low, high, bounds))

    first = max(first, 1)
    for delta in {first, last} if first <= last else ():
        visit(delta)
    enqueue(first + 1, last - 1)
    while pending:
        negated, low, high, bounds = heapq.heappop(pending)
        if worst and (-negated, -low) < (worst.ratio, -worst.delta):
            break
        if not (worst and bounds and _never_worse(formulas, bounds, worst)):
            # A range that starts low and spans many powers of ten is split nearer to its start.
            middle = min((low + high) // 2, low * 16)
            visit(middle)
            enqueue(low, middle - 1)
            enqueue(middle + 1, high)
    return worst


def _start_of_step(formulas: Formulas, point: Point, first: int) -> Point:
    """A lower Δ with the same λ and L has a worse ratio. Finding one early saves work later."""
    while first < point.delta:
        lower = formulas.at((first + point.delta) // 2)
        if lower[1:] == point[1:]:
            point = lower
        else:
            first = lower.delta + 1
    return point


def _palette(lam: int, depth: int) -> int | None:
    """λ^L, or None if it is too large to compute."""
    return int(lam**depth) if (lam - 1).bit_length() * depth <= MOST_PALETTE_BITS else None


def _never_worse(formulas: Formulas, bounds: _Bounds, worst: Point) -> bool:
    depth, (least, most) = bounds.depth[1], bounds.lam
    if most - least < _WORTH_ASKING or not 1 <= depth <= algebra.HIGHEST_POWER:
        return False

    def goal(delta: Term, lam: Term) -> Term:
        colors, allowed = repeated(lam, depth) * worst.delta, delta * worst.palette
        before = bounds.enclosure.first < worst.delta
        return z3.Or(lam < 1, colors < allowed if before else colors <= allowed)

    return formulas.proves(bounds, goal)
