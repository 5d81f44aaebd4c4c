"""§4.2 and §4.3: one pass of Figure 4 restores the invariant and lowers the potential."""

from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement, product

from z3 import And, Reals

from dyncolor_spec.proofs.claim import Section, Steps, refuted_by
from dyncolor_spec.proofs.counting import mirrored, over_sums, own_rise, phi_rise, sequences
from dyncolor_spec.proofs.formulas import least_drop, level_bound, slack
from dyncolor_spec.proofs.steps import Fact, Induction, Lemma, Term, power

section = Section()

delta, lam, j, above = Reals("Δ λ j bound_above")
shared, total = sequences("shared total")
_ARGMIN = "a least used coordinate leaves D*_j(x) ≤ D*_(j−1)(x)/λ (argmin-step)"


def pigeonhole(parts: Term, least: Term) -> Induction:
    """If each of `parts` counts is `least` or more, their sum is at least `parts` · `least`."""
    return over_sums(
        "n counts add up to at least n times the least of them",
        {total: shared},
        lambda n: total(n) >= n * least,
        at=parts,
        each=lambda n: [shared(n) >= least],
    )


def geometric_sum(start: Term, count: Term) -> Induction:
    """`total(count)` adds that many terms, each at most 1/λ of the one before."""
    return Induction(
        "the sum so far, with the most that can follow, stays within the whole series",
        [lam >= 2, start >= 0],
        lambda n: And(shared(n) >= 0, total(n) + shared(n) / (lam - 1) <= start / (lam - 1)),
        at=count,
        base=[total(0) == 0, shared(0) == start],
        step=lambda n: [
            shared(n + 1) >= 0,
            Fact(_ARGMIN, shared(n + 1) <= shared(n) / lam),
            total(n + 1) == total(n) + shared(n + 1),
        ],
    )


@section.claim("level-bounds", "§4.1, Invariant 4.4", "all Δ > 0, λ ≥ 2 and j")
def _level_bounds() -> Steps:
    """The bound of level j + 1 is that of level j times (λ+1)/(λ(λ−1)), and is positive."""
    positive = Induction(
        "λ^n > 0 and f(n) > 0",
        [lam >= 2],
        lambda n: And(power(lam, n) > 0, power(slack(lam), n) > 0),
        at=j,
    )
    unfolded = [power(a, j + 1) == a * power(a, j) for a in (lam, slack(lam))]
    here, below = level_bound(delta, lam, j, power), level_bound(delta, lam, j + 1, power)
    yield Lemma(
        "one more factor of each power",
        [delta > 0, lam >= 2, positive, *unfolded],
        And(here > 0, below == level_bound(here, lam, 1)),
    )


@section.claim("argmin-step", "§4.2, Lemma 4.6", "all λ ≥ 2 and all counts")
def _argmin() -> Steps:
    """The least used of the λ values leaves D*_j(x) ≤ D*_(j−1)(x)/λ. So if level j − 1 is within
    its bound, level j is within its.
    """
    (least,) = Reals("least")
    yield Lemma(
        "the least count is at most the mean",
        [lam >= 2, least >= 0, pigeonhole(lam, least), total(lam) <= above],
        And(least <= total(lam) / lam, least <= level_bound(above, lam, 1)),
    )


@section.claim("geometric-sum", "§4.3, Lemma 4.8", "all λ ≥ 2 and all L")
def _geometric() -> Steps:
    """After a pass, D*_k(x) + … + D*_L(x) ≤ D*_(k−1)(x)/(λ−1)."""
    start, levels = Reals("start levels")
    series = geometric_sum(start, levels)
    yield series
    yield Lemma("dropping what can follow", [lam >= 2, series], total(levels) <= start / (lam - 1))


@section.claim(
    "potential-drop-printed",
    "§4.3, Observation 4.10",
    "stars of up to 6 leaves, Δ = 6, λ = 4, L = 3",
)
@refuted_by("one pass at the center of a star", corrected_by="potential-drop")
def _drop_printed() -> str | None:
    """A pass changes each D*_i(v) by at most one, so Φ falls by |S⁻| − |S⁺|."""
    delta, lam, depth = 6, 4, 3

    def counters(center: tuple[int, ...], leaves: tuple[tuple[int, ...], ...]) -> Counter[Term]:
        pairs = [
            (i, leaf)
            for leaf, color in enumerate(leaves)
            for i in range(depth + 1)
            if color[:i] == center[:i]
        ]
        return Counter(pairs) + Counter((i, "center") for i, _ in pairs)

    colors = list(product(range(1, lam + 1), repeat=depth))
    old = colors[0]
    for size in range(1, delta + 1):
        for leaves in combinations_with_replacement(colors, size):
            before = counters(old, leaves)
            bounds = [level_bound(delta, Fraction(lam), i) for i in range(depth + 1)]
            broken = [i for i, bound in enumerate(bounds) if before[i, "center"] > bound]
            if not broken or leaves.count(old) > 1:  # one insertion makes one conflict at most
                continue
            new = old[: broken[0] - 1]
            while len(new) < depth:
                options = [(*new, value) for value in range(1, lam + 1)]
                new = min(options, key=lambda o: sum(c[: len(o)] == o for c in leaves))
            after = counters(new, leaves)
            drop = before.total() - after.total()
            counted = len(before - after) - len(after - before)
            if drop != counted:
                return (
                    f"the center {old} of a star with leaves {', '.join(map(str, leaves))} becomes "
                    f"{new}: Φ falls by {drop}, while |S⁻| − |S⁺| = {counted}"
                )
    return None


@section.claim("potential-drop", "§4.3, Observation 4.10, corrected", "all λ ≥ 2, all k and L")
def _drop() -> Steps:
    """A pass lowers Φ by more than 2Γ, where Γ = (Δ/λ^k)·f(k−1)/(λ−1): the counters of x change by
    as much as those of its neighbors.
    """
    yield potential_drop()


def potential_drop() -> Lemma:
    """This uses the bounds of the repaired vertex only, so its neighbors may have others."""
    start, levels, at_k, deeper, pairs = Reals("start levels old_at_k old_deeper pairs")
    drop = -phi_rise(pairs)
    return Lemma(
        "what level k loses outweighs what levels k to L gain",
        [
            lam >= 2,
            geometric_sum(start, levels),
            mirrored(pairs),
            own_rise(pairs) == total(levels) - at_k - deeper,  # x keeps its first k − 1 coordinates
            start <= above,
            at_k > level_bound(above, lam, 1),
            deeper >= 0,
        ],
        drop > 2 * least_drop(above, lam),
    )
