"""Scripts that leave one free color among hundreds, which is where rejection sampling gives up."""

from collections import defaultdict
from itertools import islice
from typing import Any

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder
from dyncolor_spec.graph import edge

_SHUFFLES = 20


def pigeonhole(b: Builder) -> None:
    """Δ+2 vertices, all joined but for a matching. With Δ+1 colors, two of them share one.

    Trading two edges for two others joins that pair, and leaves a graph of the same kind. It works
    whichever end the target recolors, and whether it draws at random or not.
    """
    b.flip = 2
    for distance in range(1, (b.n + 1) // 2):
        for v in b.pool:
            b.insert(v, (v + distance) % b.n)
    trade(b, 3 * b.n)


def trade(b: Builder, times: int) -> None:
    """The conflicts of `pigeonhole`, in a pool that is all joined but for a matching."""
    everyone = set(b.pool)

    def stranger(v: int) -> int:
        return min(everyone - b.graph.adj[v] - {v}, default=v)

    for _ in range(times):
        alike = [group for group in _classes(b).values() if len(group) > 1]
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


def _classes(b: Builder) -> dict[Any, list[int]]:
    classes, colors = defaultdict(list), b.colors()
    for v in b.pool:
        classes[colors[v]].append(v)
    return classes


def crowd(b: Builder) -> None:
    """For a target that draws at random: gather a leaf of each color but two, and chase the hub.

    A star costs Δ·log Δ updates where `pigeonhole` costs Δ², so it can afford a higher degree.
    """
    hub = _gather(b)
    classes = _classes(b)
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
        classes, before = _classes(b), list(b.colors())
        if len(classes) > b.max_degree or (turn and 8 * len(classes) < b.max_degree):
            break
        surplus = [group[3:] for group in classes.values()]
        pairs = [pair for group in surplus for pair in zip(group[::2], group[1::2], strict=False)]
        for u, v in pairs:
            b.insert(u, v)
            b.delete(u, v)
        colors = b.colors()
        moved = [v for pair in pairs for v in pair if colors[v] != before[v]]
        latest = moved[-1] if moved else latest
    return latest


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
