"""Exact values of roots and logarithms, for the ties that no number of digits can settle.

At Δ = 9, any bounds on log2(Δ)/log2(3) have 2 between them, so they never give its floor. Here it
is a quotient of two logarithms whose arguments are powers of one another, and so exactly 2.
"""

from contextlib import suppress
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

MOST_BITS = 1 << 14
"""In the numerator or the denominator of a value."""


class Root(NamedTuple):
    """The positive number whose `degree`-th power is `power`."""

    power: Fraction
    degree: int


class Logarithm(NamedTuple):
    kind: str
    """log2 or ln."""
    of: Fraction | Root


Exact = Fraction | Root | Logarithm


class NoClosedForm(Exception):
    """The value is not of a kind that `Exact` can hold, or is too large."""


def apply(op: str, a: Exact, b: Exact | None = None) -> Exact:
    """The result of one operation."""
    match op, a, b:
        case "-", _, _ if a == b:
            return Fraction(0)
        case "+" | "-" | "*" | "/", Fraction(), Fraction():
            return a + b if op == "+" else a - b if op == "-" else a * b if op == "*" else a / b
        case "*" | "/", Fraction() | Root(), Fraction() | Root():
            return _product(a, _raised(b, Fraction(-1)) if op == "/" else b)
        case "**", Fraction() | Root(), Fraction():
            return _raised(a, b)
        case "log2" | "ln", Fraction() | Root(), _:
            return Logarithm(op, a)
        case "exp", Logarithm("ln", of), _:
            return of
        case "**", Fraction(), Logarithm("log2", of):
            return _raised(of, _exponent(Fraction(2), a))
        case "*", Logarithm(kind, of), Fraction():
            return Logarithm(kind, _raised(of, b))
        case "/", Logarithm(), Fraction():
            return apply("*", a, 1 / b)
        case "/", Logarithm(kind, of), Logarithm(other, base) if kind == other:
            return _exponent(base, of)
        case "+" | "-", Logarithm(kind, x), Logarithm(other, y) if kind == other:
            return Logarithm(kind, _product(x, _raised(y, Fraction(-1)) if op == "-" else y))
        case "+" | "-", Logarithm("log2"), Fraction():
            return apply(op, a, Logarithm("log2", _raised(Fraction(2), b)))
        case "+" | "*", Fraction(), Logarithm():
            return apply(op, b, a)
    raise NoClosedForm


def rational(value: Exact) -> Fraction | None:
    if isinstance(value, Logarithm) and (value.kind == "log2" or value.of == 1):
        with suppress(NoClosedForm):
            return _exponent(Fraction(2), value.of)
    return value if isinstance(value, Fraction) else None


def integer_root(number: int, degree: int) -> int:
    """⌊number^(1/degree)⌋, by Newton's method.

    >>> integer_root(26, 3), integer_root(27, 3)
    (2, 3)
    """
    if degree == 2 or number < 2:
        return isqrt(number)
    root = 1 << -(-number.bit_length() // degree)
    while (lower := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = lower
    return int(root)


def size(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _as_root(value: Fraction | Root) -> Root:
    return value if isinstance(value, Root) else Root(value, 1)


def _raised(value: Fraction | Root, exponent: Fraction) -> Fraction | Root:
    power, degree = _as_root(value)
    exponent /= degree
    if power <= 0 or size(power) * abs(exponent.numerator) > MOST_BITS:
        raise NoClosedForm
    power, degree = power**exponent.numerator, exponent.denominator
    if degree <= size(power):
        root = Fraction(*(integer_root(part, degree) for part in power.as_integer_ratio()))
        if root**degree == power:
            return root
    return power if power == 1 else Root(power, degree)


def _product(a: Fraction | Root, b: Fraction | Root) -> Fraction | Root:
    degree = Fraction(_as_root(a).degree * _as_root(b).degree)
    x, y = _raised(a, degree), _raised(b, degree)
    assert isinstance(x, Fraction) and isinstance(y, Fraction)  # both roots are undone
    return _raised(x * y, 1 / degree)


def _exponent(base: Fraction | Root, value: Fraction | Root) -> Fraction:
    """The rational q with base^q = value. This is Euclid's algorithm on powers."""
    (x, x_degree), (y, y_degree) = _as_root(base), _as_root(value)
    if x == 1 or min(x, y) <= 0:
        raise NoClosedForm
    sign = 1 if (x > 1) == (y > 1) else -1
    x, y = max(x, 1 / x), max(y, 1 / y)
    # Throughout, x and y are base and value raised to these pairs of exponents and multiplied.
    of_x, of_y = (1, 0), (0, 1)
    while y != 1:
        if y < x:
            x, y, of_x, of_y = y, x, of_y, of_x
        if y.numerator % x.numerator or y.denominator % x.denominator:
            raise NoClosedForm
        y, of_y = y / x, (of_y[0] - of_x[0], of_y[1] - of_x[1])
    return sign * Fraction(-of_y[0] * x_degree, of_y[1] * y_degree)
