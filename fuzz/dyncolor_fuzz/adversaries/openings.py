"""The runs that every swarm plays, each as soon as it can be afforded.

They make sure of what random plans reach only probably: a degree, a color, a path and a run's
length on the far side of each common limit.
"""

from collections.abc import Iterator
from functools import partial

from dyncolor_fuzz.adversaries import moves
from dyncolor_fuzz.adversaries.builder import Builder
from dyncolor_fuzz.adversaries.plan import Plan
from dyncolor_fuzz.records.scope import Scope

_WIDEST_HUB = 5000


def tour(b: Builder) -> None:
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
    b.remove_vertex(0)


def opening(scope: Scope) -> Plan:
    """The tour on a graph so small that any target supports it."""
    return Plan(5, min(2, scope.vertices(5) - 1), tour)


def _hub(b: Builder) -> None:
    """A full star, with conflicts at its center in both orientations."""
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


def _ramp(b: Builder, *, flip: int) -> None:
    """Recolor a hub at every degree on its way up: a counter may be wrong only as it wraps."""
    stock = range(b.n - 24, b.n)
    for leaf in range(1, min(b.max_degree, stock.start)):
        b.flip, b.pool = flip, stock
        b.insert(0, leaf)
        for _ in range(2):
            if (twin := moves.collide(b, 0)) is None:  # bring new colors into the stock
                moves.clique(b, b.any_vertex(), 4)
                for v in stock:
                    moves.isolate(b, v, 1)
            else:
                b.delete(0, twin)


def _full(b: Builder) -> None:
    """All colors of the palette in use, and all around one vertex."""
    b.flip = 2
    if not b.run.traits.edges:
        moves.clique(b, 0, b.max_degree)
    for _ in range(1 if b.run.traits.edges else 8):
        center = b.any_vertex()
        moves.rainbow(b, center, b.max_degree)
        moves.reinsert(b, center, 8)
        moves.chase(b, center, 4)
        moves.replace_vertex(b, center, b.max_degree)


def _two_hubs(b: Builder) -> None:
    b.flip = 2
    for center in (0, 1):
        for w in range(2, b.n) if center == 0 else range(b.n - 1, 1, -1):
            if len(b.graph.adj[center]) < b.max_degree - 1:
                b.insert(center, w)
    b.insert(0, 1)
    moves.reinsert(b, 0, 16)


def _chain(b: Builder) -> None:
    """A path too long for Python's recursion limit, closed to a cycle, and cut in a few places."""
    for v in range(1, b.n):
        b.insert(v - 1, v)
    b.flip = 2
    for v in (0, b.n // 2, b.n - 1, 1):
        b.insert(0, b.n - 1)
        moves.reinsert(b, v, 2)
        b.delete(0, b.n - 1)
        moves.replace_vertex(b, v, 2)


def _grind(b: Builder, *, conflicts: bool) -> None:
    """The same few vertices, until a counter of 16 bits has wrapped."""
    b.flip = 0 if conflicts else 2
    while True:
        if conflicts:
            moves.chase(b, b.any_vertex(), 8)
        moves.flicker(b, 0, 1 if conflicts else 8)
        moves.toggle(b, 0, 1 if conflicts else 8)


def openings(scope: Scope, edges: bool) -> Iterator[tuple[float, Plan]]:
    """Each plan with the effort that must be spent before it, in that order."""

    def hub(degree: int) -> Plan:
        degree = scope.degree(degree)
        return Plan(degree + 8, degree, _hub)

    def full(degree: int) -> Plan:
        degree = scope.degree(degree)
        return Plan(3 * degree + 2 if edges else degree + 4, degree, _full)

    yield 3e4, full(5)
    yield 6e4, hub(34)
    yield 2e5, hub(130)
    yield 5e5, full(17)
    yield 1e6, full(34)
    yield 2e6, Plan(300, 130, _two_hubs)
    yield 3e6, hub(260)
    if not edges:
        degree = scope.degree(260)
        for flip in (0, 1):
            yield 4e6, Plan(degree + 24, degree, partial(_ramp, flip=flip))
    yield 5e6, full(66)
    yield 1e7, Plan(1099, 2, _chain)
    yield 1.2e7, Plan(6, 3, partial(_grind, conflicts=False), 140_000)
    if not edges:
        yield 3e7, full(130)
    if scope.max_degree and 260 < scope.max_degree <= _WIDEST_HUB:
        yield 4e7, hub(scope.max_degree)
    yield 6e7, Plan(8, 2, partial(_grind, conflicts=True), 200_000)
    yield 1.1e8, full(130 if edges else 258)
