"""§6.3: edge coloring with 2·max(deg u, deg v) − 1 colors for each edge."""

from collections.abc import Iterator
from itertools import product

from z3 import And, If, Implies, Int, Ints, Not, Or, Reals

from dyncolor_spec.proofs.claim import Section
from dyncolor_spec.proofs.claims.edges import has_room
from dyncolor_spec.proofs.counting import over_sums, sequences
from dyncolor_spec.proofs.formulas import edge_palette, midpoint
from dyncolor_spec.proofs.steps import Lemma, Search, Step, Term

section = Section()

degree_u, degree_v = Ints("degree_u degree_v")
ENDS = [degree_u >= 1, degree_v >= 1]
_DEGREES = 8


@section.claim("local-search-start", "§6.3", "all degrees")
def _start() -> list[Step]:
    """The range [1, deg u + deg v) has room for the edge (u, v), and lies within its palette."""
    right, others = degree_u + degree_v, degree_u + degree_v - 2
    return [
        Lemma(
            "the other edges are too few to fill it",
            ENDS,
            And(has_room(others, 1, right), right - 1 <= edge_palette(degree_u, degree_v)),
            false=has_room(others, 1, right - 1),
        )
    ]


def _summed(left: int, right: int) -> Iterator[tuple[int, int]]:
    """Every range of colors for which step 4 of Figure 5 may need a sum."""
    if right - left > 1:
        z = midpoint(left, right)
        yield left, z
        yield from _summed(left, z)
        yield from _summed(z, right)


@section.claim(
    "search-nodes-printed",
    "§6.3",
    f"deg u = 2, neighbors of degree up to {_DEGREES}",
    finite=True,
    corrected_by="search-row",
)
def _nodes_printed() -> list[Step]:
    """The ranges that searches from [1, deg u + deg v) add up can all be nodes of one tree T_u, so
    that each sum takes O(1) time as in §5.
    """

    def search() -> str | None:
        for v, w in product(range(1, _DEGREES + 1), repeat=2):
            for (a, b), (c, d) in product(_summed(1, 2 + v), _summed(1, 2 + w)):
                if a < c < b < d:
                    return (
                        f"a neighbor of degree {v} needs A_u[{a}:{b}] and one of degree {w} needs "
                        f"A_u[{c}:{d}]; these overlap, and neither contains the other"
                    )
        return None

    return [Search("two edges at one vertex", search)]


@section.claim("search-row", "§6.3, as in edge-local", "all degrees and ranges")
def _row() -> list[Step]:
    """A search may use fixed ranges of any sizes: if it passes over only those that have no room,
    its color is at most deg u + deg v − 1, which is in the edge's palette.
    """
    at_u, at_v, ranges = Reals("degree_u degree_v ranges")
    size, inside, colors, used = sequences("size inside colors_passed used")
    passed = over_sums(
        "what is passed over has no room",
        {colors: size, used: inside},
        lambda n: Not(has_room(used(n), 0, colors(n))),
        at=ranges,
        each=lambda n: [Not(has_room(inside(n), 0, size(n)))],
    )
    color = colors(ranges) + 1
    return [
        Lemma(
            "only the other edges at u and v can fill it",
            [at_u >= 1, at_v >= 1, passed, used(ranges) <= at_u + at_v - 2],
            And(color <= at_u + at_v - 1, color <= edge_palette(at_u, at_v)),
            false=color < edge_palette(at_u, at_v),
        )
    ]


@section.claim("four-edges", "§6.3", "all degrees")
def _four_edges() -> list[Step]:
    """Deleting an edge leaves at most four edges outside their palettes, two at each end."""
    count = 5
    ends, colors, far = (
        [Int(f"{name}_{i}") for i in range(count)] for name in ("end", "color", "far_degree")
    )
    near = [If(end == 0, degree_u, degree_v) for end in ends]
    given = [*ENDS, *(Or(end == 0, end == 1) for end in ends)]
    given += [colors[i] <= edge_palette(near[i], far[i]) for i in range(count)]
    given += [
        Implies(ends[i] == ends[j], colors[i] != colors[j]) for i in range(count) for j in range(i)
    ]
    outside = [colors[i] > edge_palette(near[i] - 1, far[i]) for i in range(count)]

    def not_all(first: int) -> Term:
        return Not(And(outside[:first]))

    return [
        Lemma(
            "such an edge has one of the two highest colors of its near end",
            given,
            Implies(outside[0], Or(colors[0] == 2 * near[0] - 1, colors[0] == 2 * near[0] - 2)),
            false=Implies(outside[0], colors[0] == 2 * near[0] - 1),
        ),
        Lemma(
            "of any three edges at one end, one still fits",
            [*given, ends[0] == ends[1], ends[1] == ends[2]],
            not_all(3),
            not_all(2),
        ),
        Lemma("of any five edges at the two ends, one still fits", given, not_all(5), not_all(4)),
    ]
