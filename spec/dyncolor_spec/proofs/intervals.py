"""Interval arithmetic on rationals, with a base-2 logarithm that uses only integers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from math import factorial
from typing import Generic, NamedTuple, Self, TypeVar

from dyncolor_spec.errors import Undecided

T = TypeVar("T")
_SHOWN = 6


@dataclass(frozen=True, slots=True)
class Interval:
    """The reals from `low` to `high`. A quotient needs both sides to be non-negative."""

    low: Fraction
    high: Fraction

    @classmethod
    def of(cls, low: int | Fraction, high: int | Fraction | None = None) -> Self:
        return cls(Fraction(low), Fraction(low if high is None else high))

    def __add__(self, other: "Interval") -> "Interval":
        return Interval(self.low + other.low, self.high + other.high)

    def __sub__(self, other: "Interval") -> "Interval":
        return Interval(self.low - other.high, self.high - other.low)

    def __mul__(self, other: "Interval") -> "Interval":
        if self.low >= 0 and other.low >= 0:
            return Interval(self.low * other.low, self.high * other.high)
        corners = [x * y for x in (self.low, self.high) for y in (other.low, other.high)]
        return Interval(min(corners), max(corners))

    def __truediv__(self, other: "Interval") -> "Interval":
        assert self.low >= 0 and other.low > 0
        return Interval(self.low / other.high, self.high / other.low)

    def at_most(self, other: "Interval") -> bool | None:
        """Whether each value here is at most each value there. None if they overlap."""
        if self.high <= other.low:
            return True
        return False if self.low > other.high else None


def lg(value: Interval, bits: int) -> Interval:
    """Encloses the logarithm of every value, with about 2^-bits to spare on either side.

    >>> lg(Interval.of(10), 8)
    Interval(low=Fraction(425, 128), high=Fraction(851, 256))
    """
    low, high = value.low, value.high
    return Interval(
        _lg(low.numerator, low.denominator, bits, up=False),
        _lg(high.numerator, high.denominator, bits, up=True),
    )


@cache
def lg_e(bits: int) -> Interval:
    terms = bits + 2
    partial = sum((Fraction(1, factorial(k)) for k in range(terms)), Fraction(0))
    return lg(Interval(partial, partial + Fraction(2, factorial(terms))), bits)


@lru_cache(maxsize=4096)
def _lg(numerator: int, denominator: int, bits: int, *, up: bool) -> Fraction:
    """Squaring a number in [1, 2] doubles its logarithm, and so yields one binary digit of it.

    Every rounding goes in the same direction, and what is left at the end has a logarithm between
    0 and 1, so the result is a true bound on that side.
    """
    assert numerator >= denominator > 0
    digits = (numerator // denominator).bit_length() - 1
    places = bits + 4
    two = 2 << places
    carry = (1 << places) - 1 if up else 0
    rest, lost = divmod(numerator << places, denominator << digits)
    rest += up and lost > 0
    for _ in range(bits):
        rest = (rest * rest + carry) >> places
        digits *= 2
        if rest >= two:
            rest = (rest + up) >> 1
            digits += 1
    return Fraction(digits + (up and rest > 1 << places), 1 << bits)


class Run(NamedTuple, Generic[T]):
    """A function has `value` at every integer from `first` to `last`."""

    first: int
    last: int
    value: T


def runs(first: int, last: int, decide: Callable[[Interval, int], T | None]) -> list[Run[T]]:
    """Cut `first..last` into the longest runs on which a function is constant, by bisection.

    `decide(interval, bits)` gives the value that the function has on all of the interval, or None
    if it cannot tell. The function need not be monotone: no range is inferred from its ends.
    """
    found: list[Run[T]] = []
    pending = [(first, last)]
    while pending:
        a, b = pending.pop()
        # The narrower a range is for its size, the more digits it takes to tell it from the next.
        bits = ((b // (b - a + 1)).bit_length() // 16 + 2) * 16
        value = at(a, decide) if a == b else decide(Interval.of(a, b), bits)
        if value is None:
            middle = (a + b) // 2
            pending += [(middle + 1, b), (a, middle)]
        elif found and found[-1].value == value:
            found[-1] = Run(found[-1].first, b, value)
        else:
            found.append(Run(a, b, value))
    return found


def at(point: int, decide: Callable[[Interval, int], T | None]) -> T:
    """The function's value at one integer, with as many digits as that takes."""
    bits = 32
    while bits <= 4 * point.bit_length() + 256:
        if (value := decide(Interval.of(point), bits)) is not None:
            return value
        bits *= 2
    raise Undecided(f"{bits // 2} binary digits do not settle the case of {point}")


def failures(first: int, last: int, holds: Callable[[Interval, int], bool | None]) -> str | None:
    """Exactly where in a range of Δ a statement is false, or None if it is nowhere."""
    return exceptions(range(r.first, r.last + 1) for r in runs(first, last, holds) if not r.value)


def exceptions(ranges: Iterable[range]) -> str | None:
    """Ascending ranges of Δ in words, or None if they are all empty.

    >>> exceptions([range(3, 5), range(5, 8), range(9, 9), range(20, 21)])
    'false at 6 values: Δ = 3 to 7, 20'
    """
    merged: list[range] = []
    for span in filter(None, ranges):
        start = merged.pop().start if merged and merged[-1].stop == span.start else span.start
        merged.append(range(start, span.stop))
    if not merged:
        return None
    count = sum(span.stop - span.start for span in merged)
    words = [f"{s[0]}" if s[0] == s[-1] else f"{s[0]} to {s[-1]}" for s in merged[:_SHOWN]]
    listing = ", ".join(words) + (", …" if len(merged) > _SHOWN else "")
    return (
        f"false at Δ = {listing} only"
        if count == 1
        else f"false at {count:,} values: Δ = {listing}"
    )
