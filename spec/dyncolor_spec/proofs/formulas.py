"""The formulas that the claims are about, written once for both z3 terms and exact numbers.

The proofs call them on symbols. The tests call them on numbers and compare with what the reference
algorithms compute, so the proofs and the code cannot drift apart unnoticed.
"""

from collections.abc import Callable
from math import prod

import z3

from dyncolor_spec.proofs.steps import Term

Power = Callable[[Term, Term], Term]


def repeated(base: Term, exponent: int) -> Term:
    """A power as a product, since z3's own ** lies outside the arithmetic that it can decide."""
    return prod([base] * exponent)


def larger(a: Term, b: Term) -> Term:
    return z3.If(a >= b, a, b) if z3.is_expr(a) or z3.is_expr(b) else max(a, b)


def slack(lam: Term) -> Term:
    """f(1) of Invariant 4.4."""
    return (lam + 1) / (lam - 1)


def level_bound(delta: Term, lam: Term, i: Term, power: Power = repeated) -> Term:
    """(Δ/λ^i)·f(i): how many neighbors may share a vertex's first i coordinates."""
    return delta * power(slack(lam), i) / power(lam, i)


def integer_test(delta: Term, lam: Term, depth: Term, power: Power = repeated) -> Term:
    """Claim 4.1 with its denominators cleared."""
    return delta * power(lam + 1, depth) < power(lam * (lam - 1), depth)


def least_drop(bound_above: Term, lam: Term) -> Term:
    """Γ of Observation 4.10, where `bound_above` is the bound of level k − 1."""
    return bound_above / (lam * (lam - 1))


def vertex_tokens(beta: Term, quota: Term, below: Term) -> Term:
    """θ(v) of (3.2) for a vertex above level 4, where `quota` is β^(ℓ(v)−1)."""
    return larger(0, quota - below) / (2 * beta)


def warmup_width(delta: Term, width: Term) -> Term:
    """Whether the integer `width` is ⌊2√Δ⌋, the number of types in §2.2 and of colors in each."""
    return (width * width <= 4 * delta) & (4 * delta <= width * (width + 2))


def anchor_slack(anchor: Term, lam: Term, slack: Term) -> Term:
    """Whether `slack` is ⌊a/λ(a)⌋: how far a degree may stray from its anchor a, in our §6.2."""
    return (slack * lam <= anchor) & (anchor < (slack + 1) * lam)


def midpoint(left: Term, right: Term) -> Term:
    """z of Figure 5."""
    total = left + right + 1
    return total / 2 if z3.is_expr(total) else total // 2


def edge_palette(degree_u: Term, degree_v: Term) -> Term:
    """How many colors §6.3 allows an edge."""
    return 2 * larger(degree_u, degree_v) - 1
