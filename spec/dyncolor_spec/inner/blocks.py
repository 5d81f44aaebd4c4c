"""The row of blocks of `tuples-blocks`, recomputed from its rule.

Block b has S = Σ (θ + 1) over the earlier blocks, and q = max(4, bits of S). Its pair (λ, L) has
the fewest colors, and then the least L, among those that are valid at w = 2 + ⌊S/q⌋ and have
λ ≤ max(width, 2·bits of w). Its Δ is the largest at which that pair is valid, and θ = Δ − ⌊Δ/q⌋.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil
from typing import NamedTuple

from dyncolor_spec.inner.tuples import Limits, limits


class Block(NamedTuple):
    before: int
    """S."""
    q: int
    theta: int
    least_degree: int
    colors: range
    limits: Limits

    @property
    def delta(self) -> int:
        return self.limits.bounds[0]

    @property
    def depth(self) -> int:
        return len(self.limits.bounds) - 1


def floor_of(blocks: Sequence[Block], degree: int) -> int:
    """Where the search for a block starts: at the last one with q·S ≤ degree."""
    return bisect_right(blocks, degree, key=lambda block: block.q * block.before) - 1


@lru_cache(maxsize=16)
def row(width: int, bits: int) -> Sequence[Block]:
    """The blocks with S < 2^(bits+2), which are more than a degree below 2^bits can reach."""
    blocks: list[Block] = []
    before = first_color = 0
    while before < 4 << bits:
        q = max(4, before.bit_length())
        lam, depth = _pair(2 + before // q, width)
        delta = _largest_delta(lam, depth)
        theta = delta - delta // q
        unused = blocks[floor_of(blocks, before)].before if blocks else 0
        colors = range(first_color, first_color + lam**depth)
        least_degree = before - unused - theta
        blocks.append(Block(before, q, theta, least_degree, colors, limits(delta, lam, depth)))
        before, first_color = before + theta + 1, colors.stop
    return blocks


@lru_cache(maxsize=1 << 14)
def _largest_delta(lam: int, depth: int) -> int:
    return ceil(Fraction(lam * (lam - 1), lam + 1) ** depth) - 1


def _pair(wanted: int, width: int) -> tuple[int, int]:
    bits = wanted.bit_length()
    lams = range(2, max(width, 2 * bits) + 1)
    found: list[tuple[int, int, int]] = []
    for depth in range(1, bits + 1):
        least = bisect_left(lams, wanted, key=partial(_largest_delta, depth=depth))
        if least < len(lams):
            found.append((lams[least] ** depth, depth, lams[least]))
    _, depth, lam = min(found)
    return lam, depth
