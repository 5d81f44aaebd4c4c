"""The everyday scripts: the first runs of a search, a full palette, a hub, and long paths."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations
from typing import Any

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.search.suites.plan import (
    BoundaryRun,
    Given,
    Plan,
    Size,
    edge_colors,
    vertex_colors,
)
from dyncolor_fuzz.search.suites.sizes import (
    by_degree,
    by_vertices,
    dense,
    exactly,
    per_vertex,
    rigid,
)


def _smallest(_: int, given: Given) -> Size:
    return Size(5, min(2, given.scope.vertices(5) - 1))


@Plan(sizes=_smallest)
@Plan(name="wide-smoke-test", sizes=exactly(8, 5))
def smoke_test(b: Builder) -> None:
    """Every basic situation within a few dozen updates, for the slowest of targets."""
    b.flip = 2
    for center in (0, b.n - 1):
        moves.conflict(b, center, 2)
        moves.star(b, center, b.max_degree)
        moves.isolate(b, center, 1)
        moves.replace_vertex(b, center, 1)
        moves.clique(b, center, b.max_degree)
        moves.rainbow(b, center, b.max_degree)
        moves.tear_down(b, center, 1)
    for _ in b.words[:4]:  # under a problem, each removal takes the next label
        moves.star(b, 0, b.max_degree)
        moves.replace_vertex(b, 0, 1)
    for old, new in permutations(b.words[:3], 2):  # a label changes while its vertex has edges
        b.detach(0, b.neighbors(0))
        b.set_label(0, old)
        b.star(0, range(1, b.n))
        b.set_label(0, new)
    b.remove_vertex(0)


@BoundaryRun(sizes=by_degree(1, 8), updates=per_vertex(8), boundaries=range(8, 301))
def hub(b: Builder) -> None:
    """A full star, with conflicts at its center, for code that has room for too few neighbors.

    A small clique comes and goes first, so that the star's removal leaves far too many colors.
    """
    clique = range(1, min(6, b.n))
    b.clique([0, *clique])
    for v in clique:
        b.detach(v, clique)
    moves.replace_vertex(b, 0, 1)
    for flip, center in ((1, 0), (0, b.n - 1), (1, b.n // 2)):
        b.flip = flip
        moves.star(b, center, b.max_degree - 1)
        for way in (1 - flip, flip, 2):
            b.flip = way
            moves.chase(b, center, 3)
        moves.star(b, center, 1)
        moves.reinsert(b, center, min(b.max_degree, 40))
        moves.replace_vertex(b, center, b.max_degree)
        moves.isolate(b, center, b.max_degree)
    b.star(0, clique)
    for v in clique if b.remove_vertex(0) else ():  # its old neighbors choose while it is gone
        moves.chase(b, v, 2)


@Plan(sizes=by_degree(1, 4))
def first_hub(b: Builder) -> None:
    """The least that fills a vertex and makes it choose, whichever end the target recolors."""
    b.flip = 2
    moves.star(b, 0, b.max_degree - 1)
    for b.flip in (0, 1):
        moves.chase(b, 0, 2)
    moves.star(b, 0, 1)
    moves.reinsert(b, 0, 2)


@Plan(sizes=by_degree(1, 1))
def first_clique(b: Builder) -> None:
    """The least that shows one vertex Δ different colors."""
    b.flip = 2
    b.clique(range(min(b.max_degree + 1, b.n)))
    b.colors()
    moves.reinsert(b, 0, 2)


@BoundaryRun(sizes=by_degree(1, 4), needs=[vertex_colors], updates=dense, boundaries=range(4, 601))
def full_palette(b: Builder) -> None:
    """A clique that takes every color, and then conflicts that each leave one color free.

    It is for code that lacks the last color, or keeps the taken ones in too narrow a set.
    """
    b.flip, b.pool = 2, b.shuffled(range(b.n)) if b.pick(2) else range(b.n)
    everyone, (extra, *members) = b.pool, b.pool[: b.max_degree + 2]
    b.clique(members, shuffled=not b.pick(3))
    for u, v in paired(members):
        if b.delete(u, v):
            b.star(extra, (u, v))
    b.pool = [extra, *members]
    _trade(b, 24)
    b.pool = everyone
    _stir(b, 4)


@BoundaryRun(
    sizes=by_degree(1, 2),
    needs=[vertex_colors],
    updates=dense,
    standard=(40, 130, 300),
    milestones=["colors"],
)
def pigeonhole(b: Builder) -> None:
    """Δ+2 vertices, all joined but for a matching. With Δ+1 colors, two of them share one.

    Trading two edges for two others joins that pair, and leaves a graph of the same kind. It is for
    code that gives up before it has found the one free color, whichever end it recolors.
    """
    b.flip = 2
    for distance in range(1, (b.n + 1) // 2):
        for v in b.pool:
            b.insert(v, (v + distance) % b.n)
    _trade(b, 3 * b.n)


def _trade(b: Builder, times: int) -> None:
    """The conflicts of `pigeonhole`, in a pool that is all joined but for a matching."""
    everyone = set(b.pool)

    def stranger(v: int) -> int:
        return min(everyone - b.graph.adj[v] - {v}, default=v)

    for _ in range(times):
        alike = [group for group in color_classes(b).values() if len(group) > 1]
        u = alike[b.pick(len(alike))][0] if alike else b.any_vertex()
        v, x = stranger(u), b.any_vertex()
        y = stranger(x)
        if u == v:  # the graph is complete
            v = x = y = b.any_vertex()
        if not {u, v} & {x, y} or x == y:
            b.delete(u, x)
            b.delete(v, y)
            b.insert(u, v)
            b.insert(x, y)


@BoundaryRun(sizes=by_degree(3, 2), needs=[edge_colors], updates=dense, boundaries=range(4, 301))
def edge_palette(b: Builder) -> None:
    """Two full stars with no color in common are joined, for code that lacks the last color."""
    b.flip = 2
    _stir(b, 1)


@BoundaryRun(sizes=by_degree(1, 1), needs=[edge_colors], updates=dense, boundaries=range(4, 301))
def edge_clique(b: Builder) -> None:
    """Every vertex sees nearly every edge color, for code that keeps them in too narrow a set."""
    b.flip = 2
    b.clique(range(b.n), shuffled=b.max_degree % 2 == 1)  # so each boundary meets both orders
    b.colors()
    for _ in range(2):
        centers = {b.any_vertex() for _ in range(3)}
        lost = [(v, w) for v in sorted(centers) for w in b.neighbors(v) if b.delete(v, w)]
        for v, w in b.shuffled(lost):
            b.insert(v, w)
        b.colors()


def _stir(b: Builder, times: int) -> None:
    for _ in range(times):
        center = b.any_vertex()
        moves.rainbow(b, center, b.max_degree)
        moves.reinsert(b, center, 8)
        moves.chase(b, center, 4)
        moves.replace_vertex(b, center, b.max_degree)


@BoundaryRun(
    sizes=rigid(lambda length: (2 * length + 1, 2)),
    updates=per_vertex(1),
    standard=[1100],
    boundaries=range(16, 20_001),
    exact_sizes=False,
)
def chain(b: Builder) -> None:
    """Two long paths are joined where their colors are alike, closed to a cycle, and cut.

    It is for a search that recurses or stops early.
    """
    middle = b.n // 2
    for v in (*range(1, middle), *range(middle + 2, b.n)):
        b.insert(v - 1, v)
    b.flip, left, right = 2, middle - 1, min(middle + 1, b.n - 1)
    if not b.capabilities.edges and b.color(left) == b.color(right):
        b.insert(left, right)
    b.star(middle, (left, right))  # under two colors, this is the conflict if that was none
    for v in (0, b.n // 2, b.n - 1, 1):
        b.insert(0, b.n - 1)
        moves.reinsert(b, v, 2)
        b.delete(0, b.n - 1)
        moves.replace_vertex(b, v, 2)


@BoundaryRun(
    sizes=by_vertices(2),
    updates=per_vertex(1),
    standard=(3600, 14_000),
    boundaries=range(16, 20_001),
)
def random_paths(b: Builder) -> None:
    """Paths are joined at random until one is left, so each vertex is visited seldom, and again.

    It is for marks of visited vertices that outlive their counter, and for a fault at one exact n.
    """
    b.flip, paths = 2, [(v, v) for v in range(b.n)]
    while len(paths) > 1:
        (start, u), (v, end) = (paths.pop(b.pick(len(paths))) for _ in range(2))
        b.insert(u, v)
        paths.append((start, end) if b.pick(2) else (end, start))
    moves.reinsert(b, b.n - 1, 2)


def paired(vertices: Sequence[int]) -> list[tuple[int, int]]:
    """The first with the second, the third with the fourth, and so on."""
    return list(zip(vertices[::2], vertices[1::2], strict=False))


def color_classes(b: Builder) -> dict[Any, list[int]]:
    classes, colors = defaultdict(list), b.colors()
    for v in b.pool:
        classes[colors[v]].append(v)
    return classes
