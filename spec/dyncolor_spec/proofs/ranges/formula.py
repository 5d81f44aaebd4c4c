"""A formula for λ or L, and rational bounds on all its values on an interval of Δ."""

from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import ceil, floor

from dyncolor_spec.expression import Formula, read_formula
from dyncolor_spec.proofs.intervals import Interval, lg, lg_e
from dyncolor_spec.proofs.ranges import closed_forms
from dyncolor_spec.proofs.ranges.closed_forms import MOST_BITS, NoClosedForm, integer_root, size

_FUNCTIONS = ("ceil", "floor", "sqrt", "log2", "lg", "ln", "exp", "abs", "min", "max")
_HIGHEST_ROOT = 8


def parse(text: str, flag: str, depth: Formula | None = None) -> Formula:
    """The formula given as `flag`. If `depth` is known, the formula may use it by that name."""
    names = {"delta": Formula("delta"), "depth": depth, "L": depth}
    hint = "Use numbers, delta, depth" if depth else "Use numbers, delta"
    return read_formula(text.replace("^", "**"), flag, names.get, _FUNCTIONS, hint)


class NoValue(Exception):
    """The formula has no value anywhere in the interval. The message says why."""


class TooWide(Exception):
    """The bounds cannot show that the formula has a value throughout the interval."""


class Enclosure:
    """Bounds for Δ from `first` to `last`. Irrational steps are rounded outwards to `bits` places.

    >>> Enclosure(10, 50, 32).of(parse("ceil(sqrt(delta))", "--lam"))
    Interval(low=Fraction(4, 1), high=Fraction(8, 1))
    """

    def __init__(self, first: int, last: int, bits: int) -> None:
        self.first, self.last, self._bits = first, last, bits
        self._known: dict[Formula, Interval] = {}

    def of(self, formula: Formula) -> Interval:
        if (bounds := self._known.get(formula)) is None:
            bounds = self._known[formula] = self._compute(formula)
        return bounds

    def is_whole(self, formula: Formula) -> bool:
        """Whether its form or its bounds show that all of the formula's values are integers."""
        op, bounds = formula.op, self.of(formula)
        if op in ("delta", "ceil", "floor") or bounds.low == bounds.high == floor(bounds.low):
            return True
        if chosen := self._chosen(formula):
            return self.is_whole(chosen)
        closed = op in ("+", "-", "*", "%", "min", "max")
        closed = closed or (op == "**" and self.of(formula.parts[1]).low >= 0)
        return closed and all(map(self.is_whole, formula.parts))

    def _chosen(self, formula: Formula) -> Formula | None:
        """The argument that a min or a max takes throughout the interval, if the bounds show it."""
        if formula.op not in ("min", "max"):
            return None
        a, b = formula.parts
        order = self.of(a).at_most(self.of(b))
        return None if order is None else a if order == (formula.op == "min") else b

    def _compute(self, formula: Formula) -> Interval:
        if formula.op == "number":
            return Interval(formula.number, formula.number)
        if formula.op == "delta":
            return Interval.of(self.first, self.last)
        bounds = self._operate(formula.op, *map(self.of, formula.parts))
        # An integer between the bounds at a single Δ may be the exact value.
        if self.first == self.last and bounds.low != bounds.high >= ceil(bounds.low):
            with suppress(NoClosedForm):
                if (exact := closed_forms.rational(self._closed_form(formula))) is not None:
                    return Interval(exact, exact)
            return bounds
        if formula.op == "%" and all(map(self.is_whole, formula.parts)):
            divisor = self.of(formula.parts[1])
            if divisor.low > 0:
                return Interval(bounds.low, min(bounds.high, divisor.high - 1))
        return bounds

    def _closed_form(self, formula: Formula) -> closed_forms.Exact:
        if (bounds := self._known.get(formula)) and bounds.low == bounds.high:
            return bounds.low
        if chosen := self._chosen(formula):
            return self._closed_form(chosen)
        exact = closed_forms.apply(formula.op, *map(self._closed_form, formula.parts))
        return closed_forms.rational(exact) or exact

    def _operate(self, op: str, *parts: Interval) -> Interval:
        a, b, bits = parts[0], parts[-1], self._bits
        match op:
            case "+":
                return a + b
            case "-":
                return a - b
            case "*":
                return a * b
            case "/":
                return a * _reciprocal(b)
            case "%":
                return _remainder(a, b)
            case "**":
                return _power(a, b, bits)
            case "floor":
                return Interval.of(floor(a.low), floor(a.high))
            case "ceil":
                return Interval.of(ceil(a.low), ceil(a.high))
            case "min":
                return Interval(min(a.low, b.low), min(a.high, b.high))
            case "max":
                return Interval(max(a.low, b.low), max(a.high, b.high))
            case "log2":
                return _log2(a, bits)
            case "ln":
                return _log2(a, bits) * _reciprocal(lg_e(bits))
        return _exp2(a * lg_e(bits), bits)


def _reciprocal(a: Interval) -> Interval:
    if a.low <= 0 <= a.high:
        raise NoValue("it divides by zero") if a.low == a.high else TooWide
    return Interval(1 / a.high, 1 / a.low)


def _remainder(a: Interval, b: Interval) -> Interval:
    quotient = a * _reciprocal(b)
    if (whole := floor(quotient.low)) != floor(quotient.high):
        return Interval(min(b.low, Fraction(0)), max(b.high, Fraction(0)))
    return a - b * Interval.of(whole)


def _log2(a: Interval, bits: int) -> Interval:
    if a.low <= 0:
        raise NoValue("it takes the logarithm of 0 or less") if a.high <= 0 else TooWide
    shift = 0 if a.low >= 1 else ceil(1 / a.low).bit_length()
    return lg(a * Interval.of(1 << shift), bits) - Interval.of(shift)


def _power(base: Interval, exponent: Interval, bits: int) -> Interval:
    if exponent.low == exponent.high:
        times, degree = exponent.low.as_integer_ratio()
        if degree == 1:
            return _whole_power(base, times)
        if base.high < 0:
            raise NoValue("it takes a root of a negative number")
        if base.low >= 0 and degree <= _HIGHEST_ROOT:
            raised = _whole_power(base, times)
            return Interval(_root(raised.low, degree, bits)[0], _root(raised.high, degree, bits)[1])
    if base.low == base.high == 0 and exponent.low > 0:
        return base
    if base.low <= 0:
        raise TooWide
    return _exp2(_log2(base, bits) * exponent, bits)


def _whole_power(base: Interval, times: int) -> Interval:
    if times < 0:
        base, times = _reciprocal(base), -times
    if (max(size(base.low), size(base.high)) - 1) * times > MOST_BITS:
        raise OverflowError
    ends = sorted([base.low**times, base.high**times])
    through_zero = times > 0 and times % 2 == 0 and base.low < 0 < base.high
    return Interval(Fraction(0) if through_zero else ends[0], ends[1])


def _root(number: Fraction, degree: int, bits: int) -> tuple[Fraction, Fraction]:
    """Bounds on a root. They are equal if it is rational."""
    top, bottom = number.as_integer_ratio()
    scaled = top * bottom ** (degree - 1) << bits * degree
    root = integer_root(scaled, degree)
    return Fraction(root, bottom << bits), Fraction(root + (root**degree < scaled), bottom << bits)


def _exp2(a: Interval, bits: int) -> Interval:
    if max(-a.low, a.high) > MOST_BITS:
        raise OverflowError
    return Interval(_exp2_bound(a.low, bits, up=False), _exp2_bound(a.high, bits, up=True))


def _exp2_bound(x: Fraction, bits: int, *, up: bool) -> Fraction:
    """2^x is a product of the numbers 2^(2^-i), one for each binary digit of x that is 1."""
    digits = (ceil if up else floor)(x * (1 << bits))
    product = 1 << bits
    for place, factor in enumerate(_roots_of_two(bits, up=up)):
        if digits >> place & 1:
            product = (product * factor >> bits) + up
    return product * Fraction(2) ** ((digits >> bits) - bits)


@cache
def _roots_of_two(bits: int, *, up: bool) -> list[int]:
    """Bounds on 2^(2^-bits), …, 2^(1/4), 2^(1/2), each times 2^bits."""
    roots = [2 << bits]
    for _ in range(bits):
        roots.append(integer_root(roots[-1] << bits, 2) + up)
    return roots[:0:-1]
