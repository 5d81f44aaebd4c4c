"""Scripts for a target against which an adversary cannot delete, or has no colors to aim at.

That is a static function, an insert-only class, or one for forests or bipartite graphs.
"""

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder


def tournament(b: Builder, *, flip: int) -> None:
    """Join trees of equal size at their roots. First fit needs a new color for each round."""
    b.flip, half = flip, 1
    while half < b.n:
        for loser in range(half - 1, b.n - half, 2 * half):
            b.insert(loser, loser + half)
        half *= 2


def graft(b: Builder) -> None:
    """Join long paths where their colors are alike: with two colors, a whole path must turn."""
    third = b.n // 3
    for v in range(1, b.n):
        if not third or v % third:
            b.insert(v - 1, v)
    for b.flip, start in enumerate((third, 2 * third)):
        u = max(start - 1, 0)
        alike = (v for v in range(start, min(start + 3, b.n)) if b.color(v) == b.color(u))
        b.insert(u, next(alike, start))


def complete(b: Builder) -> None:
    b.flip = 1
    b.clique(range(b.n))


def one_move(b: Builder, *, move: moves.Move) -> None:
    move(b, 0, b.max_degree)


def random_graph(b: Builder) -> None:
    moves.scatter(b, 0, b.n * b.max_degree)


def cycle(b: Builder) -> None:
    for v in range(b.n):
        b.insert(v, (v + 1) % b.n)
