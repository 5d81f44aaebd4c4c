"""Graphs for a static function, which are built without a look at the colors.

Few such functions take linear time, so the graphs stay small unless the user declares a size.
"""

from dataclasses import replace

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.model.milestones import STATIC_DEGREE, STATIC_VERTICES
from dyncolor_fuzz.search.suites.plan import BoundaryRun, edge_colors, vertex_colors
from dyncolor_fuzz.search.suites.sizes import by_degree, by_vertices, dense

_DENSE = BoundaryRun(
    sizes=by_degree(1, 1),
    updates=dense,
    standard=(3, 4, 7, 16),
    boundaries=range(17, 67),
    static=True,
)
_SPARSE = BoundaryRun(
    sizes=by_vertices(4),
    standard=(301, STATIC_VERTICES),
    boundaries=range(17, STATIC_VERTICES),
    static=True,
)


@replace(
    _DENSE,
    needs=[vertex_colors],
    standard=(3, 4, 7, 16, 130, STATIC_DEGREE),
    milestones=["colors"],
    boundaries=range(17, STATIC_DEGREE),
)
@replace(_DENSE, name="edge-complete", needs=[edge_colors])
def complete(b: Builder) -> None:
    """A clique, for code that has too few colors or keeps them in too narrow a set."""
    b.flip = 1
    b.clique(range(b.n))


@replace(_DENSE, sizes=by_degree(2, 0))
def bipartite(b: Builder) -> None:
    """For code that promises few colors where two would do."""
    moves.bipartite(b, 0, b.max_degree)


@replace(_DENSE, sizes=by_degree(2, 1))
def regular(b: Builder) -> None:
    """For code that counts on some vertex having less than the full degree."""
    moves.regular(b, 0, b.max_degree)


@BoundaryRun(
    sizes=by_degree(1, 1),
    standard=[STATIC_DEGREE],
    milestones=["degree"],
    declared=lambda scope: scope.max_degree,
    static=True,
)
def star(b: Builder) -> None:
    """For code that keeps a degree in a byte, or a vertex's neighbors in a fixed array."""
    moves.star(b, 0, b.max_degree)


@replace(_DENSE, name="dense-random", sizes=by_degree(3, 0))
@replace(_SPARSE, milestones=["vertices"], declared=lambda scope: scope.max_vertices)
def sparse_random(b: Builder) -> None:
    """For faults that the symmetric graphs above hide."""
    moves.scatter(b, 0, b.n * b.max_degree)


@replace(_SPARSE, sizes=by_vertices(2))
def cycle(b: Builder) -> None:
    """For a recursive search, and for code that takes an odd cycle for an even one."""
    for v in range(b.n):
        b.insert(v, (v + 1) % b.n)
