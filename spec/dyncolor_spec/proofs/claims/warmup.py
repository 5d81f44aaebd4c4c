"""The warm-ups. §2.1 has 2Δ colors. §2.2 has s types with s colors each, where s is 2√Δ."""

from collections import Counter
from fractions import Fraction

from z3 import And, Ints, Reals

from dyncolor_spec.proofs.claim import Section, Steps, refuted_by
from dyncolor_spec.proofs.claims.tuples import pigeonhole, total
from dyncolor_spec.proofs.counting import mirrored, over_sums, own_rise, phi_rise, sequences
from dyncolor_spec.proofs.formulas import warmup_width
from dyncolor_spec.proofs.steps import Fact, Lemma

section = Section()

delta, width, least, own = Reals("Δ s least own_type")

rarest_type = Lemma(
    "the rarest type has at most Δ/s neighbors",
    [width >= 2, pigeonhole(width, least), total(width) <= delta],
    And(width >= 2, least * width <= delta),
)


DELTA, OTHERS, ROUNDS = 8, 36, 12


def least_conflict_chance() -> Fraction:
    """A lower bound on the chance that v and w share a color after meeting the others in rounds.

    The others keep their first colors, and lack j of the 2Δ. Once v has one of those j, it keeps
    it. Until then it draws at least once in each round, from 2Δ − 1 colors. The same goes for w.
    """
    colors = 2 * DELTA
    ways = Counter({colors: 1})  # of coloring the others, by how many colors they lack
    for _ in range(OTHERS):
        ways = Counter({j: ways[j] * (colors - j) + ways[j + 1] * (j + 1) for j in range(colors)})

    def both_take_the_same(j: int) -> Fraction:
        outside = (1 - Fraction(j, colors)) * (1 - Fraction(j, colors - 1)) ** ROUNDS
        return (1 - outside) ** 2 / j

    total = sum((ways[j] * both_take_the_same(j) for j in range(1, colors)), Fraction(0))
    return total / int(colors**OTHERS)


@section.claim(
    "warmup-conflict-printed",
    "§2.1, warm-up I",
    f"Δ = {DELTA}; v and w each meet {OTHERS} other vertices in turn, {ROUNDS} times over; of two "
    "ends with the same τ, v or w is the one that is recolored",
)
@refuted_by("the colors that the other vertices lack", corrected_by="warmup-epochs")
def _conflict_printed() -> str | None:
    """With 2Δ colors and updates that are fixed in advance, an insertion is a conflict with
    probability at most 1/Δ.
    """
    if (chance := least_conflict_chance()) <= Fraction(1, DELTA):
        return None
    return (
        f"the edge (v, w) is then a conflict with probability over {int(chance * 100) / 100}, "
        f"while 1/Δ = {1 / DELTA}"
    )


@section.claim("warmup-epochs", "§2.1, warm-up I, corrected", "all Δ ≥ 1, and all T")
def _epochs() -> Steps:
    """If every draw is from at least Δ colors, then T insertions that are fixed in advance cause at
    most 4T/Δ conflicts in expectation.
    """
    choices, threatened, length, ends = Reals("choices threatened length chance_of_ending")
    conflicts, lengths, insertions = Reals("conflicts lengths T")
    (survived,) = sequences("survived")
    in_turn = over_sums(
        "the k-th color to be threatened lasts for k insertions or more",
        {survived: lambda k: k},
        lambda n: 2 * survived(n) == n * (n + 1),
        at=threatened,
    )
    one_color_each = Fact(
        "each later insertion at v can recolor v for only one color, which is known before v draws",
        And(
            ends * choices <= threatened,
            length * choices >= survived(threatened) + (choices - threatened) * threatened,
        ),
    )
    yield Lemma(
        "a draw that ends in a conflict with probability p lasts for pΔ/2 insertions on average",
        [
            delta >= 1,
            choices >= delta,
            threatened >= 0,
            threatened <= choices,
            in_turn,
            one_color_each,
        ],
        ends * delta <= 2 * length,
    )
    summed = [
        delta >= 1,
        Fact("the first step, summed over all draws", conflicts * delta <= 2 * lengths),
        Fact("an insertion lies in one epoch of each of its two ends", lengths <= 2 * insertions),
    ]
    yield Lemma("all draws", summed, conflicts <= 4 * insertions / delta)


@section.claim("warmup-counting", "§2.2, case 3", "all Δ ≥ 1")
def _counting() -> Steps:
    """With s = ⌊2√Δ⌋ types, some type has at most (s+2)/4 of a vertex's neighbors, which is fewer
    than its s colors. If 2√Δ is an integer, it has at most √Δ/2.
    """
    yield Lemma(
        "rounded down",
        [rarest_type, warmup_width(delta, width)],
        And(4 * least <= width + 2, least < width),
    )
    yield Lemma("exact", [rarest_type, width * width == 4 * delta], 4 * least <= width)


@section.claim(
    "warmup-threshold-printed",
    "§2.2, case 3",
    "all Δ for which √Δ is an integer",
    corrected_by="warmup-drop",
)
def _threshold_printed() -> Steps:
    """A vertex with 2√Δ − 1 neighbors of its own type violates Property 2.2."""
    root, count = Ints("sqrt_Δ own_type")
    yield Lemma("the property is violated", [root >= 2, count == 2 * root - 1], count >= 2 * root)


@section.claim("warmup-drop", "§2.2, the potential, corrected", "all Δ ≥ 1")
def _drop() -> Steps:
    """Giving its rarest type to a vertex with s or more neighbors of its own lowers Φ by at least
    3s/2 − 1, and by 3√Δ if 2√Δ is an integer.
    """
    (neighbors,) = Reals("neighbors")
    drop = -phi_rise(neighbors)
    recolored = [rarest_type, mirrored(neighbors), own_rise(neighbors) == least - own, own >= width]
    yield Lemma(
        "rounded down",
        [*recolored, warmup_width(delta, width)],
        And(drop >= 3 * width / 2 - 1, drop > 0),
    )
    yield Lemma("exact", [*recolored, width * width == 4 * delta], drop >= 3 * width / 2)
