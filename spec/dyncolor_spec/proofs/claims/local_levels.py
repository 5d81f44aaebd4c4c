"""§6.1: the randomized algorithm, with deg(v) + 1 colors for each vertex."""

from z3 import Ints, Or, Reals

from dyncolor_spec.proofs.claim import Section
from dyncolor_spec.proofs.counting import all_holders, free, free_colors
from dyncolor_spec.proofs.steps import Lemma, Step

section = Section()

before, color = Ints("degree_before color")
WITHIN = [before >= 1, color >= 1, color <= before + 1]
after = before - 1


@section.claim(
    "local-deletion-printed", "§6.1, Property 6.1", "all degrees", corrected_by="local-deletion"
)
def _printed() -> list[Step]:
    """A deletion keeps χ(v) ≤ deg(v) + 1 with no recoloring, as in §3."""
    return [Lemma("the color stays in the palette", WITHIN, color <= after + 1)]


@section.claim("local-deletion", "§6.1, Property 6.1, corrected", "all degrees")
def _corrected() -> list[Step]:
    """A deletion leaves χ(v) outside its palette only if it was the last color there, and some
    color of the new palette is at no neighbor.
    """
    (degree,) = Reals("degree")
    fits, palette = color <= after + 1, degree + 1
    return [
        Lemma(
            "only the last color is lost",
            WITHIN,
            Or(fits, color == before + 1),
            false=Or(fits, color == before),
        ),
        Lemma(
            "the neighbors are too few to hold every color",
            [degree >= 0, free_colors(palette), all_holders(palette) <= degree],
            free(palette) >= 1,
            false=free(palette) >= 2,
        ),
    ]
