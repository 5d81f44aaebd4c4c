"""All that z3 is told about exp and lg. Each law that a claim uses is printed as an assumption."""

from fractions import Fraction

from z3 import And, Function, Implies, RealSort, RealVal

from dyncolor_spec.proofs import intervals
from dyncolor_spec.proofs.steps import Fact, Term

exp = Function("exp", RealSort(), RealSort())
exp2 = Function("exp2", RealSort(), RealSort())
lg = Function("lg", RealSort(), RealSort())

_BITS = 20
_BASE = {"exp": "e", "exp2": "2"}


def increasing(f: Term, s: Term, t: Term) -> Fact:
    """For `exp` or `exp2`."""
    law = And(f(s) > 0, f(t) > 0, (s < t) == (f(s) < f(t)), (s == t) == (f(s) == f(t)))
    return Fact(f"{_BASE[f.name()]}^t is positive and strictly increasing", law)


def of_zero(f: Term, t: Term) -> Fact:
    return Fact(f"{_BASE[f.name()]}^0 = 1", Implies(t == 0, f(t) == 1))


def of_sum(f: Term, total: Term, s: Term, t: Term) -> Fact:
    base = _BASE[f.name()]
    law = Implies(total == s + t, f(total) == f(s) * f(t))
    return Fact(f"{base}^(s+t) = {base}^s·{base}^t", law)


def recursion(f: Term, t: Term) -> dict[str, Term]:
    """The `base` and the `step` of an `Induction` that mentions f(n·t)."""
    return {
        "base": [of_zero(f, RealVal(0) * t)],
        "step": lambda n: [of_sum(f, (n + 1) * t, n * t, t)],
    }


def tangent(t: Term) -> Fact:
    return Fact("1 + t ≤ e^t", 1 + t <= exp(t))


def inverse(t: Term) -> Fact:
    return Fact("2^(lg t) = t for t > 0", Implies(t > 0, exp2(lg(t)) == t))


def lg_sign(t: Term) -> Fact:
    return Fact("0 < lg t < t for t > 1", Implies(t > 1, And(lg(t) > 0, lg(t) < t)))


def lg_product(s: Term, t: Term) -> Fact:
    law = Implies(And(s > 0, t > 0), lg(s * t) == lg(s) + lg(t))
    return Fact("lg(st) = lg s + lg t for s, t > 0", law)


def lg_floor(least: int | Fraction) -> Fraction:
    """A number of four decimal places that is at most lg(least)."""
    bound = intervals.lg(intervals.Interval.of(least), _BITS).low
    return Fraction(int(bound * 10_000), 10_000)


def lg_at_least(t: Term, least: int | Fraction) -> Fact:
    bound = lg_floor(least)
    return Fact(
        f"lg t ≥ {float(bound):g} for t ≥ {float(least):g} (by interval arithmetic)",
        Implies(t >= RealVal(least), lg(t) >= RealVal(bound)),
    )


def lg_of_exp(t: Term) -> Fact:
    bound = Fraction(int(intervals.lg_e(_BITS).high * 10_000) + 1, 10_000)
    return Fact(
        f"lg(e^t) ≤ {float(bound):g}·t for t ≥ 0 (by interval arithmetic)",
        Implies(t >= 0, lg(exp(t)) <= RealVal(bound) * t),
    )
