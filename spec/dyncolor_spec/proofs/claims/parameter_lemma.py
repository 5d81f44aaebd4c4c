"""§4.1: Lemma 4.2, on the sizes of λ and λ^L."""

from z3 import And, RealVal

from dyncolor_spec.proofs import analysis, intervals
from dyncolor_spec.proofs.analysis import exp, exp2
from dyncolor_spec.proofs.claim import Section
from dyncolor_spec.proofs.claims import setting
from dyncolor_spec.proofs.claims.setting import L, T, delta, eta, lam, root, x, y
from dyncolor_spec.proofs.intervals import Interval
from dyncolor_spec.proofs.parameters import LEAST_DELTA, logarithms, pieces, shape_over
from dyncolor_spec.proofs.steps import Induction, Lemma, Search, Step, power
from dyncolor_spec.proofs.survey import SURVEYED, exceptions, failures

section = Section()


@section.claim("lambda-lower", "§4.1, Lemma 4.2 (1)", "all Δ ≥ 3")
def _lower() -> list[Step]:
    """lg Δ ≤ λ."""
    return [setting.lam_above_log]


@section.claim("lambda-upper", "§4.1, Lemma 4.2 (1)", "all Δ ≥ 3")
def _upper() -> list[Step]:
    """λ ≤ 2·(lg Δ)^(1+ε), where ε = lg lg Δ/(lg Δ − lg lg Δ) stands for the lemma's o(1)."""
    limit = y * (1 + y / (x - y))
    exponent = Lemma(
        "lg(ηΔ)/L ≤ (1+ε)·lg lg Δ",
        [setting.logs, setting.eta_above_one, setting.depth_positive, setting.L_IS_FLOOR],
        limit >= T / L,
    )
    return [
        Lemma(
            "rounding up at most doubles",
            [
                exponent,
                setting.logs,
                setting.root_above_log,
                setting.LAM_IS_CEILING,
                analysis.increasing(exp2, T / L, limit),
            ],
            lam <= 2 * exp2(limit),
            false=lam <= exp2(limit),
        )
    ]


@section.claim(
    "palette-printed",
    "§4.1, Lemma 4.2 (2)",
    f"3 ≤ Δ ≤ {SURVEYED:,}",
    finite=True,
    corrected_by="palette-sandwich",
)
def _palette_printed() -> list[Step]:
    """λ^L ≤ ηΔ."""

    def fits(deltas: Interval, bits: int) -> bool | None:
        shape = shape_over(deltas, bits)
        if shape is None:
            return None
        lg_palette = intervals.lg(Interval.of(shape.palette), bits)
        return lg_palette.at_most(logarithms(deltas, bits).eta_delta)

    return [Search("λ^L against ηΔ", lambda: failures(LEAST_DELTA, SURVEYED, fits))]


@section.claim("palette-sandwich", "§4.1, Lemma 4.2 (2), corrected", "all Δ ≥ 3")
def _sandwich() -> list[Step]:
    """(λ−1)^L < ηΔ ≤ λ^L ≤ (λ+1)^L."""
    return [setting.sandwich]


@section.claim("palette-size", "§4, Theorem 4.1", f"all Δ ≥ {setting.THRESHOLD}")
def _palette_size() -> list[Step]:
    """λ^L ≤ e^(18/lg lg Δ)·Δ, although λ is rounded up."""
    rounding = Lemma(
        "λ ≤ 2^(lg(ηΔ)/L)·e^(1/lg Δ)",
        [setting.logs, setting.root_above_log, setting.LAM_IS_CEILING, analysis.tangent(1 / x)],
        And(root > 0, lam > 0, lam <= root * exp(1 / x)),
    )
    powers = Induction(
        "λ^n ≤ (2^(lg(ηΔ)/L))^n·e^(n/lg Δ)",
        [rounding],
        lambda n: And(power(lam, n) > 0, power(lam, n) <= power(root, n) * exp(n * (1 / x))),
        at=L,
        base=[analysis.of_zero(exp, RealVal(0) * (1 / x))],
        step=lambda n: [analysis.of_sum(exp, (n + 1) * (1 / x), n * (1 / x), 1 / x)],
    )
    excess = Lemma(
        "e^(L/lg Δ) ≤ e^(2/lg lg Δ)",
        [
            setting.logs,
            setting.eta_small,
            setting.L_IS_FLOOR,
            analysis.increasing(exp, L * (1 / x), 2 / y),
        ],
        exp(L * (1 / x)) <= exp(2 / y),
    )
    return [
        Lemma(
            "λ^L ≤ ηΔ·e^(2/lg lg Δ)",
            [
                setting.DEFINED,
                setting.logs,
                setting.eta_above_one,
                setting.root_to_depth,
                powers,
                excess,
                analysis.of_sum(exp, 18 / y, 16 / y, 2 / y),
            ],
            power(lam, L) <= exp(18 / y) * delta,
            false=power(lam, L) <= eta * delta,
        )
    ]


@section.claim(
    "lambda-floor",
    "§4.1, Lemma 4.2 (1)",
    f"3 ≤ Δ ≤ {SURVEYED:,}",
    finite=True,
    corrected_by="lambda-lower",
)
def _floor() -> list[Step]:
    """lg Δ ≤ λ still holds if λ is rounded down, which is what λ^L ≤ ηΔ would need."""

    def search() -> str | None:
        # `palette-printed` shows that the root is no integer here, so its floor is λ − 1.
        return exceptions(
            range(max(piece.first, 2 ** (piece.value.lam - 1) + 1), piece.last + 1)
            for piece in pieces(LEAST_DELTA, SURVEYED)
        )

    return [Search("Δ against 2^(λ−1)", search)]
