"""§6.2: tuples whose parameters follow each degree, as sketched and as `tuples-local` does it.

In `tuples-local` the depth L is fixed. Each vertex has an *anchor* a, which is reset to its degree
when the two differ by more than s = ⌊a/λ(a)⌋. Its *cap* is a + s. It uses the bounds of §4 with the
cap as Δ, and with the least λ that passes the integer test there.
"""

from collections.abc import Callable
from itertools import pairwise

from z3 import And, Implies, Or, Reals

from dyncolor_spec.proofs.claim import Section
from dyncolor_spec.proofs.claims.tuples import geometric_sum, pigeonhole, potential_drop, total
from dyncolor_spec.proofs.counting import mirrored, own_rise, phi_rise, sequences
from dyncolor_spec.proofs.formulas import anchor_slack, integer_test, slack
from dyncolor_spec.proofs.parameters import Shape, pieces
from dyncolor_spec.proofs.steps import Induction, Lemma, Search, Step, power

section = Section()

lam, L, cap = Reals("λ L cap")
SKETCHED_DROP = slack(lam) - lam / (lam - 2)
OURS = "§6.2, as in tuples-local"
_FIRST, _LAST = 16, 2**32


@section.claim("local-drop-printed", "§6.2, last paragraph", "all λ ≥ 3", corrected_by="local-drop")
def _drop_printed() -> list[Step]:
    """With only λ − 1 values searched, the bound on the drop of Φ, which is a positive multiple of
    (λ+1)/(λ−1) − λ/(λ−2), is still positive.
    """
    return [Lemma("the bound is positive", [lam >= 3], SKETCHED_DROP > 0)]


@section.claim("local-drop-negative", "§6.2, last paragraph", "all λ > 2")
def _drop_negative() -> list[Step]:
    """(λ+1)/(λ−1) − λ/(λ−2) = −2/((λ−1)(λ−2)), so no large λ rescues the sketch's bound."""
    goal = And(SKETCHED_DROP * (lam - 1) * (lam - 2) == -2, SKETCHED_DROP < 0)
    return [Lemma("one fraction", [lam > 2], goal, false=-1 / lam > SKETCHED_DROP)]


@section.claim("local-drop", OURS, "all λ ≥ 2, all caps, k and L")
def _drop() -> list[Step]:
    """A repair that searches all of the vertex's own λ values lowers Φ by more than 2Γ, with its
    cap for Δ, whatever values of λ its neighbors have.
    """
    least, outside, sharing = Reals("least outside_the_range sharing")
    argmin = Lemma(
        "neighbors with a coordinate of λ or more only lower the least count",
        [lam >= 2, pigeonhole(lam, least), outside >= 0, sharing == total(lam) + outside],
        least <= sharing / lam,
        false=least < sharing / lam,
    )
    return [argmin, potential_drop()]


@section.claim("local-rebuild", OURS, "all λ ≥ 2, all anchors and L")
def _rebuild() -> list[Step]:
    """Rebuilding a vertex's tuple raises Φ by at most 2·deg(v)/(λ−1). When deg(v) first strays from
    its anchor a, it is less than λ(a) + 1 times the updates at v since a was set.
    """
    degree, old, anchor, lam_a, s, updates = Reals("degree old_sum anchor λ_a s updates")
    (pairs,), (deg,) = Reals("pairs"), sequences("deg")
    rise = phi_rise(pairs)
    drift = Induction(
        "n updates move the degree by at most n",
        [],
        lambda n: And(deg(n) <= anchor + n, deg(n) >= anchor - n),
        at=updates,
        base=[deg(0) == anchor],
        step=lambda n: [Or(deg(n + 1) == deg(n) + 1, deg(n + 1) == deg(n) - 1)],
    )
    strayed = Or(degree == anchor + s + 1, degree == anchor - s - 1)
    return [
        Lemma(
            "the new counters are a geometric series",
            [
                lam >= 2,
                geometric_sum(degree, L),
                old >= 0,
                mirrored(pairs),
                own_rise(pairs) == total(L) - old,
            ],
            rise <= 2 * degree / (lam - 1),
            false=rise <= 2 * degree / lam,
        ),
        Lemma(
            "an anchor lasts for more than s updates",
            [
                lam_a >= 2,
                s >= 0,
                anchor_slack(anchor, lam_a, s),
                strayed,
                drift,
                degree == deg(updates),
            ],
            degree < (lam_a + 1) * updates,
            false=degree < lam_a * updates,
        ),
    ]


def _falls(name: str, measure: Callable[[Shape], int]) -> list[Step]:
    def search() -> str | None:
        falls = [
            f"from {measure(a.value):,} to {measure(b.value):,} at degree {b.first:,}"
            for a, b in pairwise(pieces(_FIRST, _LAST))
            if measure(b.value) < measure(a.value)
        ]
        return f"{name} falls {', and '.join(falls)}" if falls else None

    return [Search("each change of (λ, L)", search)]


@section.claim(
    "lambda-monotone-printed",
    "§6.2, after Invariant 6.2",
    f"degrees from {_FIRST} to 2^32",
    finite=True,
    corrected_by="local-monotone",
)
def _lambda_monotone() -> list[Step]:
    """Only a deletion lowers a vertex's λ: it never falls as the degree grows."""
    return _falls("λ", lambda shape: shape.lam)


@section.claim(
    "palette-monotone-printed",
    "§6.2, not in the paper",
    f"degrees from {_FIRST} to 2^32",
    finite=True,
    corrected_by="local-monotone",
)
def _palette_monotone() -> list[Step]:
    """λ^L never falls as the degree grows. The paper does not say so: a reader might assume it, so
    that the palette of the highest degree would serve every vertex.
    """
    return _falls("λ^L", lambda shape: shape.palette)


@section.claim("local-monotone", OURS, "all λ ≥ 2, all caps and L")
def _monotone() -> list[Step]:
    """At a fixed depth, a λ that passes the integer test at one cap passes at every lower cap. So
    the least such λ, and λ^L with it, never falls as the cap grows.
    """
    lower, least = Reals("lower_cap least_at_lower_cap")
    positive = Induction("(λ+1)^n > 0", [lam >= 2], lambda n: power(lam + 1, n) > 0, at=L)
    high, low = integer_test(cap, lam, L, power), integer_test(lower, lam, L, power)
    linear = Lemma(
        "the test is linear in the cap",
        [positive, lower <= cap],
        Implies(high, low),
        false=Implies(low, high),
    )
    smaller = Lemma(
        "the least λ at the lower cap is no greater",
        [linear, high, least >= 2, Implies(low, least <= lam)],
        And(least >= 2, least <= lam),
    )
    powers = Induction(
        "nor is its power",
        [smaller],
        lambda n: And(power(least, n) > 0, power(least, n) <= power(lam, n)),
        at=L,
        false=lambda n: power(least, n) >= power(lam, n),
    )
    return [linear, powers]


@section.claim("local-palette", OURS, "all caps ≥ 1 and L ≥ 1")
def _palette() -> list[Step]:
    """Every λ ≥ cap^(1/L) + 2 passes the integer test."""
    (root,) = Reals("root")
    passes = Induction(
        "root^n·(λ+1)^n < (λ(λ−1))^n for n ≥ 1",
        [root >= 1, lam >= root + 2],
        lambda n: And(
            power(root, n) * power(lam + 1, n) > 0,
            power(root, n) * power(lam + 1, n) <= power(lam * (lam - 1), n),
            Or(n < 1, integer_test(power(root, n), lam, n, power)),
        ),
        at=L,
    )
    return [
        Lemma(
            "at n = L",
            [passes, L >= 1, cap == power(root, L)],
            integer_test(cap, lam, L, power),
            false=integer_test(2 * cap, lam, L, power),
        )
    ]
