"""§6.2 as `tuples-blocks` does it: a row of instances of §4, and the moves between them.

A block has a Δ, a θ = Δ − ⌊Δ/q⌋, and S, the sum of θ + 1 over the earlier blocks. A vertex enters
with at most θ neighbors there. Ψ = (edges inside blocks) − Σ_v θ(block of v).
"""

from z3 import And, Reals

from dyncolor_spec.inner.blocks import row
from dyncolor_spec.proofs.claim import Section
from dyncolor_spec.proofs.counting import one_if, over_sums, sequences
from dyncolor_spec.proofs.steps import Fact, Induction, Lemma, Search, Step, Term

section = Section()

OURS = "§6.2, as in tuples-blocks"
_BITS, _WIDTH = 64, 32

degree, delta, theta, q = Reals("degree Δ theta q")


@section.claim("blocks-pigeonhole", OURS, "all rows of blocks, all degrees")
def _pigeonhole() -> list[Step]:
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
    return [
        Lemma(
            "a neighbor is in one block",
            [full, neighbors(passed) <= degree],
            capacity(passed) <= degree,
            false=capacity(passed) < degree,
        )
    ]


@section.claim("blocks-drop", OURS, "all blocks, all degrees")
def _drop() -> list[Step]:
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
    return [
        Lemma(
            "crowded out: the new block's θ cancels",
            [*enters, in_old(degree) >= delta + 1],
            -rise >= delta + 1 - theta,
            false=-rise > delta + 1 - theta,
        ),
        Lemma("any move", enters, rise <= theta, false=rise < theta),
    ]


@section.claim("blocks-price", OURS, "all blocks")
def _price() -> list[Step]:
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
    return [
        Lemma(
            "its floor is not past the block",
            [*block, next_q <= q + 1, degree < next_q * (before + theta + 1)],
            And(degree < entering, entering < (q + 1) * (q + 1) * (q + 1) * (gap + 1)),
            false=entering < q * q * q * (gap + 1),
        ),
        Lemma(
            "the least degree is S − S_floor(S) − θ",
            [*entered, falling, deg(steps) < before - unused - theta],
            lost(steps) > theta,
            false=lost(steps) > theta + 1,
        ),
    ]


def _excess(numerator: int) -> str | None:
    """A block whose last color is too high for the least degree that it allows."""
    for number, block in enumerate(row(_WIDTH, _BITS)):
        least = max(1, block.least_degree)
        lg_lg = least.bit_length().bit_length()
        if block.colors.stop * lg_lg > (lg_lg + numerator) * least + 24 * lg_lg:
            return f"block {number} has the colors up to {block.colors[-1]:,} from degree {least:,}"
    return None


@section.claim(
    "blocks-palette",
    OURS,
    f"width = {_WIDTH}, the blocks of the degrees up to 2^{_BITS}",
    finite=True,
)
def _palette() -> list[Step]:
    """The colors of a block are below (1 + 5/k)·d + 24, where d is its least degree, or 1, and k ≈
    lg lg d is the number of bits in the number of bits of d.
    """
    return [Search("each block", lambda: _excess(5), false=lambda: _excess(4))]
