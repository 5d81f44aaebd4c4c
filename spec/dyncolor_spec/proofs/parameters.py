"""The η, L and λ of equation (4.1), computed exactly. They exist for Δ ≥ 3."""

from functools import cache
from math import floor
from typing import NamedTuple

from dyncolor_spec.proofs.intervals import Interval, Run, at, lg, lg_e, runs

LEAST_DELTA = 3
_SIXTEEN = Interval.of(16)


class Shape(NamedTuple):
    lam: int
    depth: int

    @property
    def palette(self) -> int:
        return int(self.lam**self.depth)


class Logarithms(NamedTuple):
    """Enclosures of lg Δ, lg lg Δ, lg η and lg(ηΔ)."""

    delta: Interval
    lg_delta: Interval
    eta: Interval
    eta_delta: Interval


def logarithms(delta: Interval, bits: int) -> Logarithms:
    x = lg(delta, bits)
    y = lg(x, bits)
    lg_eta = lg_e(bits) * _SIXTEEN / y
    return Logarithms(x, y, lg_eta, x + lg_eta)


def shape_at(delta: int) -> Shape:
    """
    >>> shape_at(1000), shape_at(3)
    (Shape(lam=11, depth=5), Shape(lam=2, depth=54))
    """
    return at(delta, shape_over)


def eta_at(delta: int) -> float:
    """η as a float, for display only."""
    return float(2 ** float(logarithms(Interval.of(delta), 64).eta.low))


@cache
def pieces(first: int, last: int) -> tuple[Run[Shape], ...]:
    """The ranges of Δ on which (λ, L) is constant."""
    return tuple(runs(first, last, shape_over))


def shape_over(delta: Interval, bits: int) -> Shape | None:
    """The (λ, L) that every Δ in the interval has, or None if the enclosures do not show one."""
    logs = logarithms(delta, bits)
    quotient = logs.eta_delta / logs.lg_delta
    depth = floor(quotient.low)
    if depth < 1 or floor(quotient.high) != depth:
        return None
    exponent = logs.eta_delta / Interval.of(depth)
    # λ = ⌈2^exponent⌉ means lg(λ−1) < exponent ≤ lg λ. A float gives the candidates for that test.
    guess = round(2 ** float(exponent.low))
    for lam in (guess, guess + 1):
        if exponent.high <= _lg_of(lam, bits).low:
            return Shape(lam, depth) if _lg_of(lam - 1, bits).high < exponent.low else None
    return None


@cache
def _lg_of(number: int, bits: int) -> Interval:
    return lg(Interval.of(number), bits)
