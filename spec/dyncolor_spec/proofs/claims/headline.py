"""§4.1: Claim 4.1, that (Δ/λ^L)·f(L) < 1, which is why the tuples are a proper coloring.

It is reached twice: by the paper's chain of inequalities for all large Δ, and piece by piece.
"""

from fractions import Fraction

from z3 import And, Implies, Real, RealVal

from dyncolor_spec.proofs.analysis import exp, increasing, recursion, tangent
from dyncolor_spec.proofs.claim import Section, Steps, refuted_by
from dyncolor_spec.proofs.claims import setting
from dyncolor_spec.proofs.claims.setting import SURVEYED, THRESHOLD, L, T, delta, eta, lam, logs, y
from dyncolor_spec.proofs.formulas import integer_test, level_bound, slack
from dyncolor_spec.proofs.intervals import Interval, Run, exceptions, failures
from dyncolor_spec.proofs.parameters import LEAST_DELTA, Shape, logarithms, pieces, shape_over
from dyncolor_spec.proofs.steps import Fact, Induction, Lemma, Search, Step, Term, power

section = Section()

PLACE = "§4.1, Claim 4.1"
COVERED = 2**64
CHAIN_FROM = 48
"""The least Δ from which every line of the chain is true: see `chain-small`, `chain-4.6-always`."""

# The chain, line by line. Each is divided by η from the second on; that is left for the last step.
VALUE = level_bound(delta, lam, L, power)
LINE_2 = power(lam + 1, L) / power(lam, L) * power(slack(lam), L)
LINE_2_REGROUPED = power(1 + 1 / lam, L) * power(1 + 2 / (lam - 1), L)
LINE_3 = power(1 + 1 / lam, L) * power(1 + 4 / lam, L)
LINE_4_AS_EXP = exp(L * (7 / lam))
LINE_5 = exp(7 * T / (lam * y))
LINE_6 = exp(14 / y)

TWO_OR_MORE = Lemma("λ ≥ 2", [setting.lam_above_log], lam >= 2)

slack_positive = Induction("f(n) > 0", [TWO_OR_MORE], lambda n: power(slack(lam), n) > 0, at=L)
step_2 = Lemma(
    "(4.2): Δ ≤ (λ+1)^L/η",
    [setting.eta_above_one, setting.sandwich, slack_positive],
    LINE_2 / eta >= VALUE,
)
regrouping = Induction(
    "(λ+1)^n = λ^n·(1 + 1/λ)^n and f(n) = (1 + 2/(λ−1))^n",
    [TWO_OR_MORE],
    lambda n: And(
        power(lam, n) > 0,
        power(lam + 1, n) == power(lam, n) * power(1 + 1 / lam, n),
        power(slack(lam), n) == power(1 + 2 / (lam - 1), n),
    ),
    at=L,
)
step_2_regrouped = Lemma("the equality after (4.2)", [regrouping], LINE_2 == LINE_2_REGROUPED)


def _ordered(low: Term, high: Term, *positive: Term) -> Term:
    """0 < low ≤ high. An induction needs the signs too, to multiply the inequality."""
    return And(*(factor > 0 for factor in (*positive, low)), low <= high)


step_3 = Induction(
    "(4.3): (1 + 2/(λ−1))^n ≤ (1 + 4/λ)^n",
    [TWO_OR_MORE],
    lambda n: _ordered(power(1 + 2 / (lam - 1), n), power(1 + 4 / lam, n), power(1 + 1 / lam, n)),
    at=L,
)
step_4 = Induction(
    "(4.4): (1 + 1/λ)^n·(1 + 4/λ)^n ≤ (1 + 7/λ)^n",
    [TWO_OR_MORE],
    lambda n: _ordered(power(1 + 1 / lam, n) * power(1 + 4 / lam, n), power(1 + 7 / lam, n)),
    at=L,
)
step_4_as_exp = Induction(
    "(1 + 7/λ)^n ≤ e^(7n/λ)",
    [TWO_OR_MORE, tangent(7 / lam)],
    lambda n: _ordered(power(1 + 7 / lam, n), exp(n * (7 / lam))),
    at=L,
    **recursion(exp, 7 / lam),
)
step_5 = Lemma(
    "(4.5): L ≤ lg(ηΔ)/lg lg Δ",
    [logs, TWO_OR_MORE, setting.L_IS_FLOOR, increasing(exp, LINE_4_AS_EXP.arg(0), LINE_5.arg(0))],
    LINE_4_AS_EXP <= LINE_5,
)
step_6 = Lemma(
    "(4.6): lg(ηΔ)/λ ≤ lg(Δ²)/lg Δ = 2",
    [logs, setting.lam_above_log, setting.eta_small, increasing(exp, LINE_5.arg(0), LINE_6.arg(0))],
    LINE_5 <= LINE_6,
)
step_7 = Lemma(
    "(4.7): e^(14/lg lg Δ) < η",
    [logs, increasing(exp, 14 / y, 16 / y)],
    And(eta > 0, LINE_6 / eta < 1),
)
step_3_applied = Lemma("(4.3) at n = L", [step_3], LINE_2_REGROUPED <= LINE_3)
links = Lemma(
    "the lines from (4.2) to (4.6) ascend",
    [step_2_regrouped, step_3_applied, step_4, step_4_as_exp, step_5, step_6],
    LINE_2 <= LINE_6,
)
chain = Lemma("the chain, from end to end", [step_2, links, step_7], VALUE < 1)


def _link(number: str, statement: str, *steps: Step, least: int = LEAST_DELTA) -> None:
    place = f"{PLACE}, step ({number})"
    section.add(f"chain-{number}", place, f"all Δ ≥ {least}", statement, *steps)


_link("4.2", "(Δ/λ^L)·f(L) ≤ (1/η)·(1 + 1/λ)^L·(1 + 2/(λ−1))^L.", step_2, step_2_regrouped)
_link("4.3", "(1 + 2/(λ−1))^L ≤ (1 + 4/λ)^L, for any λ ≥ 2.", step_3)
_link("4.4", "(1 + 1/λ)^L·(1 + 4/λ)^L ≤ (1 + 7/λ)^L ≤ e^(7L/λ).", step_4, step_4_as_exp)
_link("4.5", "e^(7L/λ) ≤ e^(7·lg(ηΔ)/(λ·lg lg Δ)).", step_5)
_link("4.6", "e^(7·lg(ηΔ)/(λ·lg lg Δ)) ≤ e^(14/lg lg Δ).", step_6, least=THRESHOLD)
_link("4.7", "(1/η)·e^(14/lg lg Δ) < 1.", step_7)


@section.claim("eta-small-always", f"{PLACE}, step (4.6)", f"3 ≤ Δ ≤ {SURVEYED:,}")
@refuted_by("lg η against lg Δ", corrected_by="eta-small")
def _eta_small_always() -> str | None:
    """ηΔ ≤ Δ², on which step (4.6) relies."""

    def holds(deltas: Interval, bits: int) -> bool | None:
        lg = logarithms(deltas, bits)
        return lg.eta.at_most(lg.delta)

    return failures(LEAST_DELTA, SURVEYED, holds)


@section.claim("eta-small", f"{PLACE}, step (4.6), corrected", f"all Δ ≥ {THRESHOLD}")
def _eta_small() -> Steps:
    """lg(ηΔ) ≤ 2 lg Δ, the logarithm of ηΔ ≤ Δ²."""
    yield setting.eta_small


def _sixth_step_failures(first: int, last: int) -> str | None:
    def holds(deltas: Interval, bits: int) -> bool | None:
        shape = shape_over(deltas, bits)
        return shape and logarithms(deltas, bits).eta_delta.at_most(Interval.of(2 * shape.lam))

    return failures(first, last, holds)


@section.claim("chain-4.6-always", f"{PLACE}, step (4.6)", f"3 ≤ Δ ≤ {SURVEYED:,}")
@refuted_by("lg(ηΔ) against 2λ", corrected_by="chain-4.6")
def _sixth_step_always() -> str | None:
    """Step (4.6) itself, lg(ηΔ) ≤ 2λ, holds wherever the parameters are defined."""
    return _sixth_step_failures(LEAST_DELTA, SURVEYED)


section.add(
    "chain-small",
    f"{PLACE}, step (4.6)",
    f"{CHAIN_FROM} ≤ Δ ≤ {THRESHOLD - 1}",
    f"Step (4.6) itself, lg(ηΔ) ≤ 2λ, is already true from Δ = {CHAIN_FROM}.",
    Search("lg(ηΔ) against 2λ", lambda: _sixth_step_failures(CHAIN_FROM, THRESHOLD - 1)),
    finite=True,
)
section.add(
    "chain", PLACE, f"all Δ ≥ {THRESHOLD}", "(Δ/λ^L)·f(L) < 1, by the paper's chain.", chain
)


@section.claim("integer-test", PLACE, "all Δ, all λ ≥ 2, all L")
def _integer_test() -> Steps:
    """(Δ/λ^L)·f(L) < 1 exactly when Δ(λ+1)^L < (λ(λ−1))^L."""
    cleared = Induction(
        "f(n)·(λ(λ−1))^n = (λ+1)^n·λ^n",
        [lam >= 2],
        lambda n: And(
            power(lam, n) > 0,
            power(lam * (lam - 1), n) > 0,
            power(slack(lam), n) * power(lam * (lam - 1), n) == power(lam + 1, n) * power(lam, n),
        ),
        at=L,
    )
    test = integer_test(delta, lam, L, power)
    yield Lemma("the two tests agree", [cleared], (VALUE < 1) == test)


def on_pieces(first: int, last: int) -> Lemma:
    """The claim from `first` to `last`. On a piece it is linear in Δ, so z3 takes all at once.

    A Δ that no piece covered would leave `value` free, and so refute the lemma.
    """
    value = Real("value")

    def on(piece: Run[Shape]) -> Fact:
        factor = RealVal(level_bound(1, Fraction(piece.value.lam), piece.value.depth))
        inside = And(delta > piece.first - 1, delta <= piece.last)
        text = "the value of (λ, L) on each range of Δ (by interval arithmetic)"
        return Fact(text, Implies(inside, value == factor * delta))

    cover = [piece for piece in pieces(LEAST_DELTA, last) if piece.last >= first]
    return Lemma(
        f"the {len(cover)} ranges on which interval arithmetic finds (λ, L) constant",
        [delta >= first, delta <= last, *map(on, cover)],
        value < 1,
    )


def _failing(piece: Run[Shape], lam: int) -> range:
    """The values of Δ in the piece at which the claim is false for this λ."""
    if lam < 2:  # f is undefined
        return range(piece.first, piece.last + 1)
    least = -(-1 // level_bound(1, Fraction(lam), piece.value.depth))
    return range(max(piece.first, least), piece.last + 1)


@section.claim("headline-printed", PLACE, "3 ≤ Δ ≤ 2^64")
@refuted_by("each range on which (λ, L) is constant", corrected_by="headline")
def _printed() -> str | None:
    """(Δ/λ^L)·f(L) < 1 wherever the parameters are defined."""
    cover = pieces(LEAST_DELTA, COVERED)
    return exceptions(_failing(piece, piece.value.lam) for piece in cover)


@section.claim("headline-floor", PLACE, f"3 ≤ Δ ≤ {SURVEYED:,}")
@refuted_by("each range on which (λ, L) is constant", corrected_by="headline")
def _floor() -> str | None:
    """(Δ/λ^L)·f(L) < 1 if λ is rounded down."""
    cover = pieces(LEAST_DELTA, SURVEYED)
    return exceptions(_failing(piece, piece.value.lam - 1) for piece in cover)


@section.claim("headline-pieces", PLACE, "4 ≤ Δ ≤ 2^64", finite=True)
def _pieces() -> Steps:
    """(Δ/λ^L)·f(L) < 1, decided without the chain."""
    yield on_pieces(LEAST_DELTA + 1, COVERED)


@section.claim("headline", f"{PLACE}, corrected", "all Δ ≥ 4")
def _headline() -> Steps:
    """(Δ/λ^L)·f(L) < 1: piece by piece for small Δ, and by the chain from there on."""
    yield from (on_pieces(LEAST_DELTA + 1, THRESHOLD - 1), chain)
