"""Sparse graphs on which a careless colorer uses many colors.

They test a palette that is stated by the degeneracy. First fit, for one, can be driven to log n
colors on a forest by insertions alone, and with deletions to Δ+1 colors on a single star.
"""

from dataclasses import replace
from typing import Any

from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.search.suites.needs import any_graph, deletions, vertex_colors
from dyncolor_fuzz.search.suites.plan import BoundaryRun, Reads
from dyncolor_fuzz.search.suites.sizes import by_degree, dense, per_vertex, rigid


def _sparsity(profile: TargetProfile) -> bool:
    return profile.judged_by_sparsity


_TOURNAMENT = BoundaryRun(
    sizes=rigid(lambda k: (2**k, k)),
    needs=[lambda profile: not (deletions(profile) and any_graph(profile))],
    reads=Reads.EVERY,
    updates=per_vertex(1),
    standard=(6, 10),
)


@_TOURNAMENT
@replace(_TOURNAMENT, name="swapped-tournament", flip=1)
@replace(_TOURNAMENT, name="static-tournament", needs=(), static=True)
def tournament(b: Builder) -> None:
    """Join trees of equal size at their roots, for code that recolors much when components meet."""
    half = 1
    while half < b.n:
        for loser in range(half - 1, b.n - half, 2 * half):
            b.insert(loser, loser + half)
        half *= 2


@BoundaryRun(
    sizes=rigid(lambda k: (2**k, 2 * k)),
    needs=[_sparsity, vertex_colors],
    updates=per_vertex(0.5),
    standard=(5, 8, 11, 14),
)
def rival_trees(b: Builder) -> None:
    """Join two trees whose roots have the same color. First fit needs log n colors for it."""
    b.trust_class()
    b.flip = b.pick(3)
    roots: dict[Any, int] = {}
    for v in range(b.n):
        root = v
        while (rival := roots.pop(color := b.color(root), None)) is not None:
            if not b.insert(root, rival):
                break
            root = rival if b.color(root) == color else root  # the one that gave way
        roots[b.color(root)] = root


@BoundaryRun(
    sizes=by_degree(2, 2),
    needs=[_sparsity, vertex_colors, deletions],
    updates=dense,
    standard=(8, 40, 130),
)
def lone_stars(b: Builder) -> None:
    """Each vertex in turn meets one of each color that it takes, and then loses those edges.

    There is never more than one star, so it is for code that does not give its colors back.
    """
    b.flip = b.pick(3)
    holders: dict[Any, int] = {}
    for v in range(b.n):
        while (rival := holders.get(color := b.color(v))) is not None and b.insert(v, rival):
            if b.color(rival) != color:
                del holders[color]
                holders.setdefault(b.color(rival), rival)
        b.detach(v, b.neighbors(v))
        holders.setdefault(b.color(v), v)
