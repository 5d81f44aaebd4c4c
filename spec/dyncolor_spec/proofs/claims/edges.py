"""§5: the binary search for an edge's color."""

from z3 import And, If, Ints

from dyncolor_spec.proofs.claim import Section, Steps
from dyncolor_spec.proofs.formulas import midpoint
from dyncolor_spec.proofs.steps import Lemma, Term

section = Section()


def has_room(used: Term, left: Term, right: Term) -> Term:
    """The invariant of Figure 5, where `used` is A_u[left:right] + A_v[left:right]."""
    return used < right - left


@section.claim("search-start", "§5, Claim 5.1", "all Δ ≥ 1")
def _start() -> Steps:
    """A_u[1:2Δ] + A_v[1:2Δ] < 2Δ − 1 when the edge (u, v) arrives."""
    delta, at_u, at_v = Ints("Δ colored_at_u colored_at_v")
    yield Lemma(
        "each end has at most Δ − 1 colored edges",
        [at_u >= 0, at_v >= 0, at_u < delta, at_v < delta],
        has_room(at_u + at_v, 1, 2 * delta),
    )


@section.claim("search-halving", "§5, Figure 5", "all ranges of two or more colors")
def _halving() -> Steps:
    """A step of the search keeps A_u[ℓ:r] + A_v[ℓ:r] < r − ℓ, and halves the range, rounding up."""
    left, right, low, high = Ints("left right used_below_z used_from_z")
    z = midpoint(left, right)
    given = [left < right - 1, low >= 0, high >= 0, has_room(low + high, left, right)]
    goes_left = has_room(low, left, z)
    width = If(goes_left, z - left, right - z)
    yield Lemma("the half that is taken has room", given, If(goes_left, low, high) < width)
    yield Lemma(
        "the range halves and does not vanish",
        given,
        And(width >= 1, width < right - left, 2 * width <= right - left + 1),
    )


@section.claim("search-free-color", "§5, Claim 5.1", "all ranges")
def _free_color() -> Steps:
    """When the search stops, its range is one color, which is free at both ends."""
    left, right, at_u, at_v = Ints("left right used_at_u used_at_v")
    counts = [at_u >= 0, at_v >= 0, has_room(at_u + at_v, left, right)]
    yield Lemma(
        "the invariant on a range of one",
        [*counts, left >= right - 1],
        And(right == left + 1, at_u == 0, at_v == 0),
    )
