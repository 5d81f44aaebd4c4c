"""Stars that leave one free color among a thousand, which is where rejection sampling gives up.

Unlucky draws show that sooner, but only in a Python target that draws from `random`. These scripts
are for the others, such as programs.
"""

from itertools import islice
from typing import Any

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.search.suites.basics import color_classes, paired
from dyncolor_fuzz.search.suites.plan import BoundaryRun, edge_colors, vertex_colors
from dyncolor_fuzz.search.suites.sizes import by_degree, per_vertex
from dyncolor_spec.graph import edge

_SHUFFLES = 20
_AWAITED = ["one-free-color"]
"""A full pass waits for these runs as for a milestone's. It cannot demand that they succeed, since
only a target that draws at random spreads its colors so far."""


@BoundaryRun(
    sizes=by_degree(5, 0), needs=[vertex_colors], standard=(50, 200, 1100), milestones=_AWAITED
)
def crowd(b: Builder) -> None:
    """For a target that draws at random: gather a leaf of each color but two, and chase the hub.

    A star costs Δ·log Δ updates where `pigeonhole` costs Δ², so it can afford a higher degree.
    """
    hub = _gather(b)
    classes = color_classes(b)
    classes[b.color(hub)].remove(hub)
    spare = max((c for c in classes if c != b.color(hub)), key=lambda c: len(classes[c]), default=0)
    for color, holders in classes.items():
        if color not in (b.color(hub), spare) and len(b.graph.adj[hub]) < b.max_degree - 1:
            b.insert(hub, holders[0])
    for _ in range(b.max_degree // 2):
        color = b.color(hub)
        twins = [v for v in classes[color] if v not in b.graph.adj[hub]]
        if not twins or not b.insert(hub, twins[0]):
            return
        if b.color(hub) == color:  # the twin moved: try the ends the other way round
            classes[color].remove(twins[0])
            b.flip = 1 - b.flip
        b.delete(hub, twins[0])


def _gather(b: Builder) -> int:
    """Pair off the holders of common colors, until the colors have spread.

    Returns a vertex that was recolored late, since many algorithms move the later of two.
    """
    latest = 0
    for turn in range(_SHUFFLES):
        classes, before = color_classes(b), list(b.colors())
        if len(classes) > b.max_degree or (turn and 8 * len(classes) < b.max_degree):
            break
        pairs = [pair for group in classes.values() for pair in paired(group[3:])]
        for u, v in pairs:
            b.insert(u, v)
            b.delete(u, v)
        colors = b.colors()
        moved = [v for pair in pairs for v in pair if colors[v] != before[v]]
        latest = moved[-1] if moved else latest
    return latest


@BoundaryRun(
    sizes=by_degree(2, 2),
    needs=[edge_colors],
    updates=per_vertex(12),
    standard=(25, 100, 550),
    milestones=_AWAITED,
)
def edge_crowd(b: Builder) -> None:
    """For a target that draws at random: join two stars with no color in common, many times."""
    b.flip, leaves = 2, iter(range(2, b.n))
    b.star(0, islice(leaves, b.max_degree - 1))
    colors = b.colors()
    taken = {colors[edge(0, leaf)] for leaf in b.neighbors(0)}
    for leaf in islice(leaves, b.max_degree - 1):
        refused: list[Any] = []
        while b.insert(1, leaf) and (color := b.color(edge(1, leaf))) in taken:
            refused.append(color)
            if refused[-8:] == [color] * 8 or len(refused) > 20 * b.max_degree:
                return
            if not b.delete(1, leaf):
                return
    for _ in range(b.max_degree):
        if b.insert(0, 1):
            b.color((0, 1))
        b.delete(0, 1)
    moves.reinsert(b, 1, 8)
