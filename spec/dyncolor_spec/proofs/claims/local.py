"""§6: palettes that follow each vertex's own degree."""

from collections.abc import Callable, Iterator
from itertools import pairwise, product

from z3 import And, If, Implies, Int, Ints, Not, Or, Reals

from dyncolor_spec.inner.blocks import row
from dyncolor_spec.proofs import counting
from dyncolor_spec.proofs.claim import Section, Steps, refuted_by
from dyncolor_spec.proofs.claims.edges import has_room
from dyncolor_spec.proofs.claims.tuples import geometric_sum, pigeonhole, potential_drop, total
from dyncolor_spec.proofs.counting import mirrored, one_if, over_sums, own_rise, phi_rise, sequences
from dyncolor_spec.proofs.formulas import anchor_slack, edge_palette, integer_test, midpoint, slack
from dyncolor_spec.proofs.parameters import Shape, pieces
from dyncolor_spec.proofs.steps import Fact, Induction, Lemma, Search, Term, power

section = Section()

# §6.1: the randomized algorithm, with deg(v) + 1 colors for each vertex.

before, color = Ints("degree_before color")
WITHIN = [before >= 1, color >= 1, color <= before + 1]
after = before - 1


@section.claim(
    "local-deletion-printed", "§6.1, Property 6.1", "all degrees", corrected_by="local-deletion"
)
def _deletion_printed() -> Steps:
    """A deletion keeps χ(v) ≤ deg(v) + 1 with no recoloring, as in §3."""
    yield Lemma("the color stays in the palette", WITHIN, color <= after + 1)


@section.claim("local-deletion", "§6.1, Property 6.1, corrected", "all degrees")
def _deletion() -> Steps:
    """A deletion leaves χ(v) outside its palette only if it was the last color there, and some
    color of the new palette is at no neighbor.
    """
    (degree,) = Reals("degree")
    fits, palette = color <= after + 1, degree + 1
    yield Lemma("only the last color is lost", WITHIN, Or(fits, color == before + 1))
    yield Lemma(
        "the neighbors are too few to hold every color",
        [degree >= 0, counting.free_colors(palette), counting.all_holders(palette) <= degree],
        counting.free(palette) >= 1,
    )


# §6.2: tuples whose parameters follow each degree, as sketched and as `tuples-local` does it.
#
# In `tuples-local` the depth L is fixed. Each vertex has an *anchor* a, which is reset to its
# degree when the two differ by more than s = ⌊a/λ(a)⌋. Its *cap* is a + s. It uses the bounds of §4
# with the cap as Δ, and with the least λ that passes the integer test there.

lam, L, cap = Reals("λ L cap")
SKETCHED_DROP = slack(lam) - lam / (lam - 2)
AS_LOCAL = "§6.2, as in tuples-local"
_FIRST, _LAST = 16, 2**32
_SURVEYED = f"degrees from {_FIRST} to 2^32"


@section.claim("local-drop-printed", "§6.2, last paragraph", "all λ ≥ 3", corrected_by="local-drop")
def _drop_printed() -> Steps:
    """With only λ − 1 values searched, the bound on the drop of Φ, which is a positive multiple of
    (λ+1)/(λ−1) − λ/(λ−2), is still positive.
    """
    yield Lemma("the bound is positive", [lam >= 3], SKETCHED_DROP > 0)


@section.claim("local-drop-negative", "§6.2, last paragraph", "all λ > 2")
def _drop_negative() -> Steps:
    """(λ+1)/(λ−1) − λ/(λ−2) = −2/((λ−1)(λ−2)), so no large λ rescues the sketch's bound."""
    goal = And(SKETCHED_DROP * (lam - 1) * (lam - 2) == -2, SKETCHED_DROP < 0)
    yield Lemma("one fraction", [lam > 2], goal)


@section.claim("local-drop", AS_LOCAL, "all λ ≥ 2, all caps, k and L")
def _drop() -> Steps:
    """A repair that searches all of the vertex's own λ values lowers Φ by more than 2Γ, with its
    cap for Δ, whatever values of λ its neighbors have.
    """
    least, outside, sharing = Reals("least outside_the_range sharing")
    yield Lemma(
        "neighbors with a coordinate of λ or more only lower the least count",
        [lam >= 2, pigeonhole(lam, least), outside >= 0, sharing == total(lam) + outside],
        least <= sharing / lam,
    )
    yield potential_drop()


@section.claim("local-rebuild", AS_LOCAL, "all λ ≥ 2, all anchors and L")
def _rebuild() -> Steps:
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
    yield Lemma(
        "the new counters are a geometric series",
        [
            lam >= 2,
            geometric_sum(degree, L),
            old >= 0,
            mirrored(pairs),
            own_rise(pairs) == total(L) - old,
        ],
        rise <= 2 * degree / (lam - 1),
    )
    yield Lemma(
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
    )


def _falls(name: str, measure: Callable[[Shape], int]) -> str | None:
    falls = [
        f"from {measure(a.value):,} to {measure(b.value):,} at degree {b.first:,}"
        for a, b in pairwise(pieces(_FIRST, _LAST))
        if measure(b.value) < measure(a.value)
    ]
    return f"{name} falls {', and '.join(falls)}" if falls else None


@section.claim("lambda-monotone-printed", "§6.2, after Invariant 6.2", _SURVEYED)
@refuted_by("each change of (λ, L)", corrected_by="local-monotone")
def _lambda_monotone() -> str | None:
    """Only a deletion lowers a vertex's λ: it never falls as the degree grows."""
    return _falls("λ", lambda shape: shape.lam)


@section.claim("palette-monotone-printed", "§6.2, not in the paper", _SURVEYED)
@refuted_by("each change of (λ, L)", corrected_by="local-monotone")
def _palette_monotone() -> str | None:
    """λ^L never falls as the degree grows. The paper does not say so: a reader might assume it, so
    that the palette of the highest degree would serve every vertex.
    """
    return _falls("λ^L", lambda shape: shape.palette)


@section.claim("local-monotone", AS_LOCAL, "all λ ≥ 2, all caps and L")
def _monotone() -> Steps:
    """At a fixed depth, a λ that passes the integer test at one cap passes at every lower cap. So
    the least such λ, and λ^L with it, never falls as the cap grows.
    """
    lower, least = Reals("lower_cap least_at_lower_cap")
    positive = Induction("(λ+1)^n > 0", [lam >= 2], lambda n: power(lam + 1, n) > 0, at=L)
    high, low = integer_test(cap, lam, L, power), integer_test(lower, lam, L, power)
    linear = Lemma("the test is linear in the cap", [positive, lower <= cap], Implies(high, low))
    smaller = Lemma(
        "the least λ at the lower cap is no greater",
        [linear, high, least >= 2, Implies(low, least <= lam)],
        And(least >= 2, least <= lam),
    )
    yield linear
    yield Induction(
        "nor is its power",
        [smaller],
        lambda n: And(power(least, n) > 0, power(least, n) <= power(lam, n)),
        at=L,
    )


@section.claim("local-palette", AS_LOCAL, "all caps ≥ 1 and L ≥ 1")
def _palette() -> Steps:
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
    yield Lemma(
        "at n = L", [passes, L >= 1, cap == power(root, L)], integer_test(cap, lam, L, power)
    )


# §6.2 as `tuples-blocks` does it: a row of instances of §4, and the moves between them.
#
# A block has a Δ, a θ = Δ − ⌊Δ/q⌋, and S, the sum of θ + 1 over the earlier blocks. A vertex enters
# with at most θ neighbors there. Ψ = (edges inside blocks) − Σ_v θ(block of v).

AS_BLOCKS = "§6.2, as in tuples-blocks"
_BITS, _WIDTH, _SLOPE = 64, 32, 5

degree, delta, theta, q = Reals("degree Δ theta q")


@section.claim("blocks-pigeonhole", AS_BLOCKS, "all rows of blocks, all degrees")
def _pigeonhole() -> Steps:
    """If a vertex passes the blocks from f up to b, each because it holds more than θ of its
    neighbors, then S_b − S_f ≤ deg(v).
    """
    (passed,) = Reals("blocks_passed")
    admits, held, capacity, neighbors = sequences("admits held capacity neighbors")
    full = over_sums(
        "each block that is passed holds its θ + 1 neighbors",
        {capacity: lambda n: admits(n) + 1, neighbors: held},
        lambda n: capacity(n) <= neighbors(n),
        at=passed,
        each=lambda n: [held(n) >= admits(n) + 1],
    )
    yield Lemma(
        "a neighbor is in one block",
        [full, neighbors(passed) <= degree],
        capacity(passed) <= degree,
    )


@section.claim("blocks-drop", AS_BLOCKS, "all blocks, all degrees")
def _block_drop() -> Steps:
    """A vertex that leaves a block with over Δ neighbors there, for one in which it has at most
    that block's θ, lowers Ψ by at least Δ + 1 − θ. Any other move raises Ψ by at most θ. Δ and θ
    are those of the block that it leaves.
    """
    old, new, new_theta = Reals("old_block new_block new_theta")
    block, in_old, in_new, gained = sequences("block in_old in_new gained")

    def inside(ours: Term, n: Term) -> Term:
        return one_if(block(n) == ours)

    edges = over_sums(
        "only the edges to the two blocks change sides",
        {
            in_old: lambda n: inside(old, n),
            in_new: lambda n: inside(new, n),
            gained: lambda n: inside(new, n) - inside(old, n),
        },
        lambda n: And(in_old(n) >= 0, gained(n) == in_new(n) - in_old(n)),
        at=degree,
    )
    rise = gained(degree) - new_theta + theta
    enters = [edges, in_new(degree) <= new_theta]
    yield Lemma(
        "crowded out: the new block's θ cancels",
        [*enters, in_old(degree) >= delta + 1],
        -rise >= delta + 1 - theta,
    )
    yield Lemma("any move", enters, rise <= theta)


@section.claim("blocks-price", AS_BLOCKS, "all blocks")
def _price() -> Steps:
    """A vertex enters a block with a degree below (q+1)·(S + θ + 1), if the next block's q is at
    most q + 1. That is less than (q+1)³ times the drop Δ + 1 − θ. Its degree falls below the
    block's least only after more than θ deletions.
    """
    before, gap, next_q = Reals("S gap next_q")
    entering = (q + 1) * (before + theta + 1)
    block = [
        q >= 4,
        before >= 0,
        delta >= before / q + 1,  # it is at least 2 + ⌊S/q⌋
        And(gap >= 0, gap * q <= delta, delta < (gap + 1) * q),
        theta == delta - gap,
    ]
    unused, floor, start, steps = Reals("S_floor_of_S S_floor first_degree updates")
    deg, lost = sequences("deg deletions")
    falling = Induction(
        "the degree falls by no more than the deletions",
        [],
        lambda n: deg(n) >= start - lost(n),
        at=steps,
        base=[deg(0) == start, lost(0) == 0],
        step=lambda n: [
            deg(n + 1) >= deg(n) - 1,
            lost(n + 1) == lost(n) + one_if(deg(n + 1) < deg(n)),
        ],
    )
    entered = [
        Fact("S_b − S_f ≤ deg(v) at a move (blocks-pigeonhole)", start >= before - floor),
        Fact("the floor never falls as the degree grows", (start >= before) | (floor <= unused)),
        unused >= 0,
    ]
    yield Lemma(
        "its floor is not past the block",
        [*block, next_q <= q + 1, degree < next_q * (before + theta + 1)],
        And(degree < entering, entering < (q + 1) * (q + 1) * (q + 1) * (gap + 1)),
    )
    yield Lemma(
        "the least degree is S − S_floor(S) − θ",
        [*entered, falling, deg(steps) < before - unused - theta],
        lost(steps) > theta,
    )


def _excess() -> str | None:
    """A block whose last color is too high for the least degree that it allows."""
    for number, block in enumerate(row(_WIDTH, _BITS)):
        least = max(1, block.least_degree)
        lg_lg = least.bit_length().bit_length()
        if block.colors.stop * lg_lg > (lg_lg + _SLOPE) * least + 24 * lg_lg:
            return f"block {number} has the colors up to {block.colors[-1]:,} from degree {least:,}"
    return None


@section.claim(
    "blocks-palette",
    AS_BLOCKS,
    f"width = {_WIDTH}, the blocks of the degrees up to 2^{_BITS}",
    finite=True,
)
def _block_palette() -> Steps:
    """The colors of a block are below (1 + 5/k)·d + 24, where d is its least degree, or 1, and k ≈
    lg lg d is the number of bits in the number of bits of d.
    """
    yield Search("each block", _excess)


# §6.3: edge coloring with 2·max(deg u, deg v) − 1 colors for each edge.

degree_u, degree_v = Ints("degree_u degree_v")
ENDS = [degree_u >= 1, degree_v >= 1]
_DEGREES = 8


@section.claim("local-search-start", "§6.3", "all degrees")
def _start() -> Steps:
    """The range [1, deg u + deg v) has room for the edge (u, v), and lies within its palette."""
    right, others = degree_u + degree_v, degree_u + degree_v - 2
    yield Lemma(
        "the other edges are too few to fill it",
        ENDS,
        And(has_room(others, 1, right), right - 1 <= edge_palette(degree_u, degree_v)),
    )


def _summed(left: int, right: int) -> Iterator[tuple[int, int]]:
    """Every range of colors for which step 4 of Figure 5 may need a sum."""
    if right - left > 1:
        z = midpoint(left, right)
        yield left, z
        yield from _summed(left, z)
        yield from _summed(z, right)


@section.claim("search-nodes-printed", "§6.3", f"deg u = 2, neighbors of degree up to {_DEGREES}")
@refuted_by("two edges at one vertex", corrected_by="search-row")
def _nodes_printed() -> str | None:
    """The ranges that searches from [1, deg u + deg v) add up can all be nodes of one tree T_u, so
    that each sum takes O(1) time as in §5.
    """
    for v, w in product(range(1, _DEGREES + 1), repeat=2):
        for (a, b), (c, d) in product(_summed(1, 2 + v), _summed(1, 2 + w)):
            if a < c < b < d:
                return (
                    f"a neighbor of degree {v} needs A_u[{a}:{b}] and one of degree {w} needs "
                    f"A_u[{c}:{d}]; these overlap, and neither contains the other"
                )
    return None


@section.claim("search-row", "§6.3, as in edge-local", "all degrees and ranges")
def _row() -> Steps:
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
    yield Lemma(
        "only the other edges at u and v can fill it",
        [at_u >= 1, at_v >= 1, passed, used(ranges) <= at_u + at_v - 2],
        And(color <= at_u + at_v - 1, color <= edge_palette(at_u, at_v)),
    )


@section.claim("four-edges", "§6.3", "all degrees")
def _four_edges() -> Steps:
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
    yield Lemma(
        "such an edge has one of the two highest colors of its near end",
        given,
        Implies(outside[0], Or(colors[0] == 2 * near[0] - 1, colors[0] == 2 * near[0] - 2)),
    )
    yield Lemma(
        "of any three edges at one end, one still fits",
        [*given, ends[0] == ends[1], ends[1] == ends[2]],
        Not(And(outside[:3])),
    )
    yield Lemma("of any five edges at the two ends, one still fits", given, Not(And(outside)))
