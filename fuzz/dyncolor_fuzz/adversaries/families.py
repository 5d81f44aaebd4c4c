"""Graphs that are built blind, for where an adversary cannot delete or has no colors to aim at.

That is a static function, an insert-only class, or one for forests or bipartite graphs.
"""

from collections.abc import Iterator
from functools import partial

from dyncolor_fuzz.adversaries import moves
from dyncolor_fuzz.adversaries.builder import Builder
from dyncolor_fuzz.adversaries.plan import Plan
from dyncolor_fuzz.records.milestones import STATIC_DEGREE, STATIC_VERTICES
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.tally import Tally
from dyncolor_fuzz.records.traits import Traits

_DEEP = 1100
"""Past Python's recursion limit."""
_EARLY = 8
"""So many of the usual openings come before those of this module."""


def adapted(openings: list[Plan], scope: Scope, tally: Tally) -> list[Plan]:
    """The openings of a swarm, for the contract and the target that it has met."""
    traits = tally.traits or Traits()
    if traits.static:
        return [*_for_a_function(scope, traits.edges)]
    if traits.deletes and scope.contract.graphs in (None, "any"):
        return openings
    return [*openings[:_EARLY], *_merges(traits.edges), *openings[_EARLY:]]


def _tournament(b: Builder, *, flip: int) -> None:
    """Join trees of equal size at their roots. First fit needs a new color for each round."""
    b.flip, half = flip, 1
    while half < b.n:
        for loser in range(half - 1, b.n - half, 2 * half):
            b.insert(loser, loser + half)
        half *= 2


def _graft(b: Builder) -> None:
    """Join long paths where their colors are alike: with two colors, a whole path must turn."""
    third = b.n // 3
    for v in range(1, b.n):
        if not third or v % third:
            b.insert(v - 1, v)
    for b.flip, start in enumerate((third, 2 * third)):
        u = max(start - 1, 0)
        alike = (v for v in range(start, min(start + 3, b.n)) if b.color(v) == b.color(u))
        b.insert(u, next(alike, start))


def _merges(edges: bool) -> Iterator[Plan]:
    """The hard cases that are left when every insertion may have to join two components."""
    for rounds in (6, 10):
        for flip in (0, 1):
            yield Plan(2**rounds, rounds, partial(_tournament, flip=flip))
    if not edges:
        yield Plan(3 * 70, 3, _graft)
        yield Plan(3 * _DEEP, 3, _graft, reading="sampled")


def _clique(b: Builder) -> None:
    for u in range(b.n):
        for v in range(u):
            b.insert(v, u)


def _move(b: Builder, *, move: moves.Move) -> None:
    move(b, 0, b.max_degree)


def _random(b: Builder) -> None:
    moves.scatter(b, 0, b.n * b.max_degree)


def _cycle(b: Builder) -> None:
    for v in range(b.n):
        b.insert(v, (v + 1) % b.n)


def _for_a_function(scope: Scope, edges: bool) -> Iterator[Plan]:
    """Few static functions take linear time, so these stay small unless the scope asks for more."""
    star = partial(_move, move=moves.star)
    for degree in (3, 4, 7, 16, 33, 66):
        degree = scope.degree(degree)
        yield Plan(degree + 1, degree, _clique)
        yield Plan(2 * degree, degree, partial(_move, move=moves.bipartite))
        yield Plan(2 * degree + 1, degree, partial(_move, move=moves.regular))
        yield Plan(3 * degree, degree, _random)
    yield Plan(64, 6, partial(_tournament, flip=0))
    yield Plan(STATIC_DEGREE + 1, STATIC_DEGREE, star)
    for n in (301, STATIC_VERTICES):
        yield Plan(n, 2, _cycle)
        yield Plan(n, 4, _random)
    yield Plan(1024, 10, partial(_tournament, flip=0))
    if not edges:
        yield Plan(131, 130, _clique)
        yield Plan(STATIC_DEGREE + 1, STATIC_DEGREE, _clique, milestone="colors")
    if (degree := scope.max_degree or 0) > STATIC_DEGREE:
        yield from (Plan(k + 1, k, star, ladder="star") for k in _ladder(degree))
    if (n := scope.max_vertices or 0) > STATIC_VERTICES:
        yield from (Plan(k, 3, _random, ladder="sparse") for k in _ladder(min(n, 2**18)))


def _ladder(top: int) -> list[int]:
    return [top >> shift for shift in range(20, 0, -2) if top >> shift >= 256] + [top]
