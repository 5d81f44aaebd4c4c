"""§4.1: equation (4.1) as premises for z3, its consequences, and Lemma 4.2 on λ and λ^L.

Every lemma about the paper's parameters rests on `DEFINITIONS` alone, or on these and `LARGE`.
"""

from z3 import And, Or, Reals

from dyncolor_spec.proofs import analysis, intervals
from dyncolor_spec.proofs.analysis import exp, exp2, increasing, inverse, lg, of_sum, tangent
from dyncolor_spec.proofs.claim import Section, Steps, refuted_by
from dyncolor_spec.proofs.intervals import Interval, exceptions, failures
from dyncolor_spec.proofs.parameters import LEAST_DELTA, logarithms, pieces, shape_over
from dyncolor_spec.proofs.steps import Induction, Lemma, power

THRESHOLD = 222
"""The least Δ with η ≤ Δ, as the claims `eta-small` and `eta-small-always` show between them."""
SURVEYED = 20_000
"""How far a refutation looks when it lists the values at which a statement fails."""

delta, lam, L = Reals("Δ λ L")
x = lg(delta)
y = lg(x)
eta = exp(16 / y)
T = lg(eta * delta)
root = exp2(T / L)

DEFINED = delta >= LEAST_DELTA
LARGE = delta >= THRESHOLD
# Of being an integer, the proofs need only that none lies between 0 and 1, or between 1 and 2.
L_IS_FLOOR = And(T / y >= L, T / y < L + 1, Or(L <= 0, L >= 1))
LAM_IS_CEILING = And(lam - 1 < root, root <= lam, Or(lam <= 1, lam >= 2))
DEFINITIONS = (DEFINED, L_IS_FLOOR, LAM_IS_CEILING)

logs = Lemma(
    "lg Δ > 1 and 0 < lg lg Δ < lg Δ",
    [DEFINED, analysis.lg_at_least(delta, LEAST_DELTA), analysis.lg_sign(x)],
    And(x > 1, y > 0, y < x),
)
eta_above_one = Lemma(
    "η > 1 and lg(ηΔ) = lg η + lg Δ > lg Δ",
    [DEFINED, logs, tangent(16 / y), analysis.lg_sign(eta), analysis.lg_product(eta, delta)],
    And(eta > 1, lg(eta) + x == T, x < T),
)
depth_positive = Lemma("L ≥ 1", [logs, eta_above_one, L_IS_FLOOR], L >= 1)
root_above_log = Lemma(
    "2^(lg(ηΔ)/L) ≥ lg Δ",
    [logs, depth_positive, L_IS_FLOOR, increasing(exp2, y, T / L), inverse(x)],
    root >= x,
)
lam_above_log = Lemma(
    "λ ≥ lg Δ and λ ≥ 2", [logs, root_above_log, LAM_IS_CEILING], And(lam >= x, lam >= 2)
)


root_powers = Induction(
    "(2^t)^n = 2^(nt)",
    [],
    lambda n: power(root, n) == exp2(n * (T / L)),
    at=L,
    **analysis.recursion(exp2, T / L),
)
root_to_depth = Lemma(
    "(2^(lg(ηΔ)/L))^L = ηΔ",
    [
        DEFINED,
        eta_above_one,
        depth_positive,
        root_powers,
        increasing(exp2, L * (T / L), T),
        inverse(eta * delta),
    ],
    power(root, L) == eta * delta,
)
ordered_powers = Induction(
    "(λ−1)^n < (2^(lg(ηΔ)/L))^n ≤ λ^n ≤ (λ+1)^n for n ≥ 1",
    [lam_above_log, LAM_IS_CEILING],
    lambda n: And(
        power(lam - 1, n) > 0,
        power(lam - 1, n) <= power(root, n),
        Or(n < 1, power(lam - 1, n) < power(root, n)),
        power(root, n) <= power(lam, n),
        power(lam, n) <= power(lam + 1, n),
    ),
    at=L,
)
sandwich = Lemma(
    "0 < (λ−1)^L < ηΔ ≤ λ^L ≤ (λ+1)^L",
    [depth_positive, root_to_depth, ordered_powers],
    And(
        power(lam - 1, L) > 0,
        power(lam - 1, L) < eta * delta,
        eta * delta <= power(lam, L),
        power(lam, L) <= power(lam + 1, L),
    ),
)


def eta_small_from(least: int) -> Lemma:
    """lg(ηΔ) ≤ 2 lg Δ for Δ ≥ `least`."""
    return Lemma(
        "lg(ηΔ) ≤ 2 lg Δ",
        [
            delta >= least,
            eta_above_one,
            analysis.lg_at_least(delta, least),
            analysis.lg_at_least(x, analysis.lg_floor(least)),
            analysis.lg_of_exp(16 / y),
        ],
        2 * x >= T,
    )


eta_small = eta_small_from(THRESHOLD)

section = Section()
section.add("lambda-lower", "§4.1, Lemma 4.2 (1)", "all Δ ≥ 3", "lg Δ ≤ λ.", lam_above_log)


@section.claim("lambda-upper", "§4.1, Lemma 4.2 (1)", "all Δ ≥ 3")
def _upper() -> Steps:
    """λ ≤ 2·(lg Δ)^(1+ε), where ε = lg lg Δ/(lg Δ − lg lg Δ) stands for the lemma's o(1)."""
    limit = y * (1 + y / (x - y))
    exponent = Lemma(
        "lg(ηΔ)/L ≤ (1+ε)·lg lg Δ",
        [logs, eta_above_one, depth_positive, L_IS_FLOOR],
        limit >= T / L,
    )
    yield Lemma(
        "rounding up at most doubles",
        [exponent, logs, root_above_log, LAM_IS_CEILING, increasing(exp2, T / L, limit)],
        lam <= 2 * exp2(limit),
    )


@section.claim("palette-printed", "§4.1, Lemma 4.2 (2)", f"3 ≤ Δ ≤ {SURVEYED:,}")
@refuted_by("λ^L against ηΔ", corrected_by="palette-sandwich")
def _palette_printed() -> str | None:
    """λ^L ≤ ηΔ."""

    def fits(deltas: Interval, bits: int) -> bool | None:
        shape = shape_over(deltas, bits)
        if shape is None:
            return None
        lg_palette = intervals.lg(Interval.of(shape.palette), bits)
        return lg_palette.at_most(logarithms(deltas, bits).eta_delta)

    return failures(LEAST_DELTA, SURVEYED, fits)


@section.claim("palette-sandwich", "§4.1, Lemma 4.2 (2), corrected", "all Δ ≥ 3")
def _sandwich() -> Steps:
    """(λ−1)^L < ηΔ ≤ λ^L ≤ (λ+1)^L."""
    yield sandwich


@section.claim("palette-size", "§4, Theorem 4.1", f"all Δ ≥ {THRESHOLD}")
def _palette_size() -> Steps:
    """λ^L ≤ e^(18/lg lg Δ)·Δ, although λ is rounded up."""
    rounding = Lemma(
        "λ ≤ 2^(lg(ηΔ)/L)·e^(1/lg Δ)",
        [logs, root_above_log, LAM_IS_CEILING, tangent(1 / x)],
        And(root > 0, lam > 0, lam <= root * exp(1 / x)),
    )
    powers = Induction(
        "λ^n ≤ (2^(lg(ηΔ)/L))^n·e^(n/lg Δ)",
        [rounding],
        lambda n: And(power(lam, n) > 0, power(lam, n) <= power(root, n) * exp(n * (1 / x))),
        at=L,
        **analysis.recursion(exp, 1 / x),
    )
    excess = Lemma(
        "e^(L/lg Δ) ≤ e^(2/lg lg Δ)",
        [logs, eta_small, L_IS_FLOOR, increasing(exp, L * (1 / x), 2 / y)],
        exp(L * (1 / x)) <= exp(2 / y),
    )
    yield Lemma(
        "λ^L ≤ ηΔ·e^(2/lg lg Δ)",
        [
            DEFINED,
            logs,
            eta_above_one,
            root_to_depth,
            powers,
            excess,
            of_sum(exp, 18 / y, 16 / y, 2 / y),
        ],
        power(lam, L) <= exp(18 / y) * delta,
    )


@section.claim("lambda-floor", "§4.1, Lemma 4.2 (1)", f"3 ≤ Δ ≤ {SURVEYED:,}")
@refuted_by("Δ against 2^(λ−1)", corrected_by="lambda-lower")
def _floor() -> str | None:
    """lg Δ ≤ λ still holds if λ is rounded down, which is what λ^L ≤ ηΔ would need."""
    # `palette-printed` shows that the root is no integer here, so its floor is λ − 1.
    return exceptions(
        range(max(piece.first, 2 ** (piece.value.lam - 1) + 1), piece.last + 1)
        for piece in pieces(LEAST_DELTA, SURVEYED)
    )
