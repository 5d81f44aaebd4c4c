"""The parameters (λ, L) of §4.1, decided without floating point."""

from decimal import Decimal, localcontext
from functools import lru_cache
from math import ceil, floor
from typing import NamedTuple

from dyncolor.algorithms.errors import require_integer, require_positive


class Parameters(NamedTuple):
    """A color is a tuple of `depth` (L) coordinates, each with `lam` (λ) values."""

    lam: int
    depth: int

    @property
    def palette(self) -> int:
        return int(self.lam**self.depth)

    @property
    def time(self) -> int:
        """λ²L², which bounds the amortized time of an update up to a constant."""
        return (self.lam * self.depth) ** 2


def holds(delta: int, lam: int, depth: int) -> bool:
    """The integer test: whether (Δ/λ^L)·f(L) < 1, so that the invariant forbids a conflict.

    >>> holds(1000, 34, 2), holds(1000, 33, 2)
    (True, False)
    """
    if lam < 2 or depth < 1:
        return False
    return bool(delta * (lam + 1) ** depth < (lam * (lam - 1)) ** depth)


def largest_delta(lam: int, depth: int) -> int:
    """The last Δ that passes the integer test.

    >>> largest_delta(34, 2)
    1027
    """
    return int(((lam * (lam - 1)) ** depth - 1) // (lam + 1) ** depth)


def level_bounds(delta: int, lam: int, depth: int) -> list[int]:
    """The most that each of D*_0 … D*_L may be: ⌊(Δ/λ^i)·f(i)⌋, with f(i) = ((λ+1)/(λ−1))^i.

    >>> level_bounds(1000, 12, 3)
    [1000, 98, 9, 0]
    """
    return [delta * (lam + 1) ** i // (lam * (lam - 1)) ** i for i in range(depth + 1)]


def paper_parameters(delta: int) -> Parameters | None:
    """The paper's own pair, or None for Δ ≤ 2, where lg lg Δ is not positive.

    The pair for Δ = 3 fails the integer test.

    >>> paper_parameters(16).palette // 16
    4882
    """
    if delta <= 2:
        return None
    with localcontext() as context:
        context.prec = 60 + delta.bit_length() // 3  # Δ's own digits, and 60 to spare
        ln_2, ln_delta = Decimal(2).ln(), Decimal(delta).ln()
        lg_lg_delta = (ln_delta / ln_2).ln() / ln_2
        ln_eta_delta = 16 / lg_lg_delta + ln_delta
        depth = floor(ln_eta_delta / ln_2 / lg_lg_delta)
        return Parameters(ceil((ln_eta_delta / depth).exp()), depth)


def choose_parameters(delta: int, depth: int | None = None) -> Parameters:
    """The smallest palette that passes the integer test, at `depth` if that is given.

    Otherwise it is the smallest with λ ≤ max(8, b²), where Δ has b bits. That takes at most 2Δ
    colors from Δ = 1,000 up. It keeps λ polylogarithmic, but b⁴ is more than Δ up to 64,000.

    >>> choose_parameters(1000), choose_parameters(1000, depth=3)
    (Parameters(lam=34, depth=2), Parameters(lam=12, depth=3))
    """
    require_integer("delta", delta, 0)
    if depth is not None:
        return Parameters(_least_lam(delta, require_integer("depth", depth, 1)), depth)
    return _fewest_colors(delta, max(8, delta.bit_length() ** 2))


def narrow_parameters(delta: int, width: int) -> Parameters:
    """The smallest palette with λ ≤ max(width, 2b), where Δ ≥ 2 has b bits.

    That is about the paper's λ, so the palette is (1 + O(1/lg b))·Δ.
    """
    return _fewest_colors(delta, max(width, 2 * delta.bit_length()))


def fastest_parameters(delta: int, epsilon: float) -> Parameters:
    """Of the valid pairs with at most (1+ε)Δ colors, the one with the least λ²L².

    No pair has fewer than Δ+2 colors, so that many are allowed where εΔ < 2.

    >>> fastest_parameters(4096, 0.5), fastest_parameters(4096, 1.5), fastest_parameters(3, 0.5)
    (Parameters(lam=18, depth=3), Parameters(lam=10, depth=4), Parameters(lam=5, depth=1))
    """
    spare = floor(require_positive("epsilon", epsilon) * require_integer("delta", delta, 0))
    most = delta + max(2, spare)
    allowed = (pair for pair in _least_pairs(delta) if pair.palette <= most)
    return min(allowed, key=lambda pair: (pair.time, pair.palette))


def _fewest_colors(delta: int, most_lam: int) -> Parameters:
    allowed = (pair for pair in _least_pairs(delta) if pair.lam <= most_lam)
    return min(allowed, key=lambda pair: pair.palette)


def _least_pairs(delta: int) -> list[Parameters]:
    """The least λ at each depth. A depth past the bits of Δ saves neither colors nor time."""
    depths = range(1, max(1, delta.bit_length()) + 1)
    return [Parameters(_least_lam(delta, depth), depth) for depth in depths]


@lru_cache(maxsize=4096)
def _least_lam(delta: int, depth: int) -> int:
    """A binary search, since λ(λ−1)/(λ+1) grows with λ and exceeds λ−2."""
    fails, passes = 1, 2 + (1 << -(-delta.bit_length() // depth))
    while passes - fails > 1:
        middle = (fails + passes) // 2
        if holds(delta, middle, depth):
            passes = middle
        else:
            fails = middle
    return passes
