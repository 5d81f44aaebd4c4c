"""Lemma 3.10: the step that fails, and an argument over epochs in its place.

An epoch of v lasts from one of its draws to the next. docs/paper/errata.md has the argument in
words. z3 checks its counting and its arithmetic, and what it is told about the algorithm is
printed.
"""

from fractions import Fraction

from z3 import And, Reals

from dyncolor_spec.proofs.claim import Section, Steps, refuted_by
from dyncolor_spec.proofs.counting import all_holders, free, free_colors, over_sums, sequences
from dyncolor_spec.proofs.formulas import repeated
from dyncolor_spec.proofs.intervals import Interval
from dyncolor_spec.proofs.ranges.formula import Enclosure, parse
from dyncolor_spec.proofs.steps import Fact, Induction, Lemma

section = Section()

PLACE = "§3.4, Lemma 3.10, corrected; §6.1"
COLORS, CLIQUE, ROUNDS = 18, 16, 10
PAPER_BETA, FRESH_PER_COLOR = 21, 30

beta, lam, updates = Reals("β λ T")


def case_2_chance(rounds: int) -> Fraction:
    """The chance that inserting (v, w) is a conflict of case 2, after so many rounds.

    A clique and the newer vertices v and w are at level 5. A round inserts and deletes the edge
    from v to each vertex of the clique, and then from w. A conflict makes v or w draw from all the
    other colors, and the clique keeps its own. So v and w are independent, and alike.

    >>> case_2_chance(0)
    Fraction(0, 1)
    """
    chance = [Fraction(1, COLORS)] * COLORS  # the clique's colors come first
    for met in [*range(CLIQUE)] * rounds:
        share = chance[met] / (COLORS - 1)
        chance = [Fraction(0) if c == met else p + share for c, p in enumerate(chance)]
    # If neither has drawn at level 5, the conflict is one of case 1.
    neither = Fraction(COLORS - CLIQUE if rounds else COLORS, COLORS**2)
    return sum((p * p for p in chance), -neither)


@section.claim(
    "conflict-chance-printed",
    "§3.4, Lemma 3.10, case 2",
    f"β = 2, Δ = {COLORS - 1}, two vertices that each meet a clique of {CLIQUE} in turn",
)
@refuted_by("the exact distribution of their colors", corrected_by="epochs-total")
def _printed() -> str | None:
    """If the updates are fixed in advance, an insertion is a conflict of case 2 with probability at
    most 1/λ, where the later end drew its color from λ.
    """
    once, often = case_2_chance(1), case_2_chance(ROUNDS)
    if once <= Fraction(1, COLORS - 1):
        return None
    return (
        f"every draw at level 5 has λ = {COLORS - 1}, so 1/λ = {1 / (COLORS - 1):.4f}. The "
        f"edge between the two is such a conflict with probability {float(once):.4f} after "
        f"one round, and {float(often):.4f} after {ROUNDS}"
    )


def same_color_after_one_round(delta: int) -> Interval:
    """The chance that v and w share a color after one round with a clique of Δ − 1 vertices.

    Each conflict multiplies the chance of every color not yet met by r = 1 + 1/Δ. With R = r^(Δ−1),
    the clique's k-th color ends with the chance (R − r^k)/(Δ+1), and the two others with R/(Δ+1).
    This is the sum of the squares of those chances.
    """
    r = "(1+1/Δ)"
    big = f"exp((Δ-1)*ln{r})"
    squares = f"(Δ+1)*{big}**2 - 2*(Δ+1)*{big}*({big}-1) + ({big}**2-1)/(1-{r}**-2)"
    return Enclosure(delta, delta, 128).of(parse(f"({squares})/(Δ+1)**2", "the chance"))


@section.claim(
    "conflict-chance-beta-21",
    "§3.4, Lemma 3.10, case 2",
    f"β = {PAPER_BETA}, Δ = β⁵; of two ends with the same τ, v or w is the one that is recolored",
)
@refuted_by("the distribution of their colors, by interval arithmetic", corrected_by="epochs-total")
def _within_the_hypotheses() -> str | None:
    """The same bound of 1/λ holds within the paper's own hypotheses: β > 20, Δ = β^L, and a fixed
    set of vertices that all start with the same τ.

    Before their round, v and w each meet 30(Δ+1) fresh vertices, so as to outdate the clique.
    """
    delta = PAPER_BETA**5
    # (1 − 1/(Δ+1))^(Δ+1) < 1/e < 3/8 bounds the chance that one of them meets no conflict.
    no_draw = 2 * Fraction(3, 8) ** FRESH_PER_COLOR
    ratio = (same_color_after_one_round(delta).low - no_draw) * delta
    if ratio <= 1:
        return None
    return (
        f"every draw of v or w at level 5 has λ ≥ Δ = {delta:,}. After one round, the edge "
        f"between the two is such a conflict with probability over {int(ratio * 1000) / 1000}/Δ"
    )


@section.claim("epochs-short", PLACE, "all λ ≥ 1")
def _short() -> Steps:
    """If each update at v can start a chain at v for at most one color of v, then the next λ/4
    updates can do so for at most a quarter of the λ colors of a draw.
    """
    (early,) = Reals("early_updates")
    # A color's "holders" are the early updates that start a chain if v has drawn that color.
    given = [lam >= 1, free_colors(lam), all_holders(lam) <= early, 4 * early <= lam]
    chance = (lam - free(lam)) / lam
    yield Lemma("the other colors are left", given, 4 * chance <= 1)


@section.claim("epochs-total", PLACE, "all β ≥ 2, and all T updates that are fixed in advance")
def _total() -> Steps:
    """The chains of recolorings, each weighted β^ℓ for the level ℓ at which it starts, have an
    expected sum C ≤ 2H + (32β⁵ + 3β⁴)·T. H is the sum of β^k over the moves to a level k.
    """
    chains, short, robbed, moves, weight, epochs = Reals("C short robbed H weight long_epochs")
    unit, choices, length, long, lengths = sequences("unit choices length long lengths")
    fourth, fifth = repeated(beta, 4), repeated(beta, 5)
    long_ones = over_sums(
        "a long epoch's updates pay for its weight",
        {long: lambda n: fifth * unit(n), lengths: length},  # the unit is β^(j−5)
        lambda n: long(n) <= 8 * fifth * lengths(n),
        at=epochs,
        given=[beta >= 2],
        each=lambda n: [
            4 * length(n) > choices(n),
            Fact(
                "a draw at level j > 4 has at least β^(j−5)/2 choices (blank-or-unique, with "
                "Invariant 3.2)",
                2 * choices(n) >= unit(n),
            ),
        ],
    )
    first, steps = Reals("first steps")
    link, below = sequences("link below_the_first")
    yield Induction(
        "a chain descends, so its later vertices weigh no more than its first",
        [beta >= 2, first >= 0],
        lambda n: And(link(n) >= 0, below(n) + link(n) <= first),
        at=steps,
        base=[link(0) == first, below(0) == 0],
        step=lambda n: [
            link(n + 1) >= 0,
            beta * link(n + 1) <= link(n),
            below(n + 1) == below(n) + link(n + 1),
        ],
    )
    theft = Fact(
        "the epochs that end because a higher neighbor takes the color weigh at most C in all (the "
        "first step, for each chain)",
        robbed <= chains,
    )
    given = [
        beta >= 2,
        updates >= 0,
        long_ones,
        theft,
        Fact("an update lies in one epoch of each of its two ends", lengths(epochs) <= 2 * updates),
        Fact(
            "the levels, and the color of v for which an update starts a chain at v, do not depend "
            "on v's draw, so the short epochs have at most a quarter of the expected weight "
            "(epochs-short)",
            4 * short <= weight,
        ),
        Fact(
            "an epoch above level 4 is short, long, ended by a higher neighbor, or the last to "
            "begin in a stay at its level",
            weight <= short + long(epochs) + robbed + moves,
        ),
        Fact(
            "a chain ends a short or a long epoch, or is the first in a stay at its level, or is "
            "one of at most 2T at level 4",
            chains <= short + long(epochs) + moves + 2 * fourth * updates,
        ),
    ]
    yield Lemma(
        "the short epochs cancel", given, chains <= 2 * moves + (32 * fifth + 3 * fourth) * updates
    )
