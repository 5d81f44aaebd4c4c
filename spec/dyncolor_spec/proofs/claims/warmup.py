"""§2.2: colors of s types with s colors each, where s is 2√Δ."""

from z3 import And, Ints, Reals

from dyncolor_spec.proofs.claim import Section
from dyncolor_spec.proofs.claims.tuples import pigeonhole, total
from dyncolor_spec.proofs.counting import mirrored, own_rise, phi_rise
from dyncolor_spec.proofs.formulas import warmup_width
from dyncolor_spec.proofs.steps import Lemma, Step

section = Section()

delta, width, least, own = Reals("Δ s least own_type")

rarest_type = Lemma(
    "the rarest type has at most Δ/s neighbors",
    [width >= 2, pigeonhole(width, least), total(width) <= delta],
    And(width >= 2, least * width <= delta),
)


@section.claim(
    "warmup-counting",
    "With s = ⌊2√Δ⌋ types, some type has at most (s+2)/4 of a vertex's neighbors, which is fewer "
    "than its s colors. If 2√Δ is an integer, it has at most √Δ/2.",
    "§2.2, case 3",
    "all Δ ≥ 1",
)
def _counting() -> list[Step]:
    return [
        Lemma(
            "rounded down",
            [rarest_type, warmup_width(delta, width)],
            And(4 * least <= width + 2, least < width),
            false=4 * least <= width,
        ),
        Lemma(
            "exact",
            [rarest_type, width * width == 4 * delta],
            4 * least <= width,
            false=4 * least < width,
        ),
    ]


@section.claim(
    "warmup-threshold-printed",
    "A vertex with 2√Δ − 1 neighbors of its own type violates Property 2.2.",
    "§2.2, case 3",
    "all Δ for which √Δ is an integer",
    corrected_by="warmup-drop",
)
def _threshold_printed() -> list[Step]:
    root, count = Ints("sqrt_Δ own_type")
    return [
        Lemma("the property is violated", [root >= 2, count == 2 * root - 1], count >= 2 * root)
    ]


@section.claim(
    "warmup-drop",
    "Giving its rarest type to a vertex with s or more neighbors of its own lowers Φ by at least "
    "3s/2 − 1, and by 3√Δ if 2√Δ is an integer.",
    "§2.2, the potential, corrected",
    "all Δ ≥ 1",
)
def _drop() -> list[Step]:
    (neighbors,) = Reals("neighbors")
    drop = -phi_rise(neighbors)
    recolored = [rarest_type, mirrored(neighbors), own_rise(neighbors) == least - own, own >= width]
    return [
        Lemma(
            "rounded down",
            [*recolored, warmup_width(delta, width)],
            And(drop >= 3 * width / 2 - 1, drop > 0),
            false=drop >= 3 * width / 2,
        ),
        Lemma(
            "exact",
            [*recolored, width * width == 4 * delta],
            drop >= 3 * width / 2,
            false=drop > 3 * width / 2,
        ),
    ]
