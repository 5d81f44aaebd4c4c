"""The workloads that read the colors to make conflicts, and cascades of recolorings."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from itertools import combinations, cycle
from math import ceil
from typing import Any

from dyncolor_fuzz.cost.samples import LENGTH, CostProfile, N
from dyncolor_fuzz.cost.workloads.churns import RandomGraph, copies, dense_graphs, visit
from dyncolor_fuzz.cost.workloads.recording import WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import (
    CASCADES,
    DENSE,
    SMALL,
    Workload,
    cliques,
    three_hubs,
)
from dyncolor_fuzz.search.suites.plan import deletions, edge_colors, vertex_colors
from dyncolor_spec.graph import DELETE

_TOURNAMENT_ROUNDS = 4
_DRY_TOURNAMENTS = 4
"""After this many that bring no new color, the pool is taken to have all that it can get."""
_FIRST_ENTRANTS = 64
_SHORTEST_CHASE = 64
"""A chase that has moved the hub this often ends when no vertex of its color is left."""
_HOPEFUL_TURNS = 48
"""If the colors depend on the seed, this many turns are aimed. That is enough to find a period."""
_RIVALS = 3
_MOST_REDRAWS = 200_000


def pool_size(delta: int, profile: CostProfile) -> int:
    """Enough for a vertex of each color, a hub's leaves, and as many again to make colors from."""
    return ceil((2 + profile.colors_per_degree) * delta) + 2 * _FIRST_ENTRANTS


class Pool:
    """Vertices without an edge, by color."""

    def __init__(self, b: WorkloadBuilder, vertices: Iterable[int]) -> None:
        self._b = b
        self.holders: dict[Any, list[int]] = defaultdict(list)
        self.latest: int | None = None
        """The vertex that changed its color last."""
        self.add(vertices)

    def add(self, vertices: Iterable[int]) -> None:
        colors = self._b.colors()
        for v in vertices:
            self.holders[colors[v]].append(v)

    def spare(self, count: int) -> list[int]:
        """Take out up to `count` vertices, and leave one of each color."""
        taken: list[int] = []
        for holders in sorted(self.holders.values(), key=len, reverse=True):
            keep = max(1, len(holders) - (count - len(taken)))
            taken += holders[keep:]
            del holders[keep:]
        return taken

    def stock(self) -> None:
        """Make vertices of every color to which a conflict can send one."""
        size, dry = _FIRST_ENTRANTS, 0
        while dry < _DRY_TOURNAMENTS and self._b.can_look:
            known = len(self.holders)
            self._tournament(size)
            if not self._b.aims:
                return
            size, dry = (2 * size, 0) if len(self.holders) > known else (size, dry + 1)

    def _tournament(self, size: int) -> None:
        """Join vertices of one color in pairs, and then those that moved: first fit must climb."""
        b = self._b
        entrants: list[int] = []
        for holders in sorted(self.holders.values(), key=len, reverse=True):
            while len(holders) > 1 and len(entrants) < size:
                entrants += holders.pop(), holders.pop()
        edges, contenders, colors = [], entrants, b.colors()
        for _ in range(min(_TOURNAMENT_ROUNDS, b.max_degree)):
            waiting: dict[Any, int] = {}
            pairs = []
            for v in contenders:
                if (rival := waiting.pop(colors[v], None)) is None:
                    waiting[colors[v]] = v
                else:
                    pairs.append((rival, v, colors[v]))
                    edges.append((rival, v))
                    b.insert(rival, v)
            colors = b.colors() if pairs else colors
            # One of each pair, even if both have moved: so the edges form a forest.
            contenders = [u if colors[u] != color else v for u, v, color in pairs]
            self.latest = contenders[-1] if contenders else self.latest
        b.apply((DELETE, u, v) for u, v in edges)
        self.add(entrants)


@Workload("chase", [deletions, vertex_colors], pool_size, axis=LENGTH)
@Workload("chase", [deletions, vertex_colors], pool_size, axis=N, wanted=65536)
@Workload("chase", [deletions, vertex_colors], pool_size)
def chase(b: WorkloadBuilder, *, swapped: bool = False) -> None:
    """A full hub meets one vertex of its own color after another.

    For a recoloring that scans the neighbors, when the next color can be foreseen. The hub is the
    vertex that was recolored last, since many algorithms move that end.
    """
    pool = Pool(b, range(min(b.n, pool_size(b.max_degree, b.profile))))
    pool.stock()
    hub = pool.latest or 0
    next(holders for holders in pool.holders.values() if hub in holders).remove(hub)
    b.flip = int(not swapped)
    b.star(hub, pool.spare(b.max_degree - 1))
    anyone = [v for holders in pool.holders.values() for v in holders]
    colors, hits = b.colors(), 0
    for turn, _ in enumerate(b.rounds()):
        worth_aiming = b.aims or turn < _HOPEFUL_TURNS
        color = colors[hub]
        holders = pool.holders.get(color) if worth_aiming else None
        if not holders and b.aims and hits >= _SHORTEST_CHASE:
            return
        aimed = bool(holders)
        chaser = holders.pop() if holders else anyone[b.pick(len(anyone))]
        b.insert(hub, chaser)
        if aimed:
            pool.add([chaser])
            hits += colors[hub] != color
        b.delete(hub, chaser)


@Workload("swapped-chase", [deletions, vertex_colors], pool_size)
def swapped_chase(b: WorkloadBuilder) -> None:
    """The same, for code that recolors the other end of a new edge."""
    chase(b, swapped=True)


@Workload("duel", [deletions, vertex_colors], three_hubs)
def duel(b: WorkloadBuilder) -> None:
    """Full hubs of one color meet, for an algorithm that moves the end of lower degree."""
    hubs = range(_RIVALS)
    for hub in hubs:
        b.star(hub, range(_RIVALS + hub, _RIVALS * b.max_degree, _RIVALS))
    colors, pairs = b.colors(), list(combinations(hubs, 2))
    for _ in b.rounds():
        ends = next(((u, v) for u, v in pairs if colors[u] == colors[v]), pairs[0])
        b.insert(*ends)
        colors = b.colors()
        b.delete(*ends)


@Workload("comb", [deletions, edge_colors], three_hubs)
def comb(b: WorkloadBuilder) -> None:
    """An edge comes and goes between two hubs, each with the colors that the other lacks.

    For a linear search for a color that is free at both ends.
    """
    for leaf in range(2, 2 * b.max_degree):
        b.insert(leaf % 2, leaf)
    b.flip, colors = 1, dict(b.colors())
    ours = range(2, 2 * b.max_degree, 2)
    kept = {colors[0, leaf] for leaf in ours[::2]}
    b.detach(0, ours[1::2])
    b.detach(1, [leaf for leaf in range(3, 2 * b.max_degree, 2) if colors[1, leaf] in kept])
    for _ in b.rounds():
        visit(b, 1, [0])


@Workload("last-colors", [deletions, edge_colors], three_hubs)
def last_colors(b: WorkloadBuilder) -> None:
    """An edge comes and goes between two full hubs that together leave almost no color free.

    For code that draws colors until it finds a free one. The hubs are filled one after the other,
    which gives them different colors under next fit. Under a random choice it takes more: each
    edge of the second that repeats a color of the first is inserted again, until that has stopped
    helping. That takes about Δ·ln Δ insertions.
    """
    delta = b.max_degree
    first, repeats = list(range(2, delta + 1)), list(range(delta + 1, 2 * delta))
    b.star(0, first)
    b.star(1, repeats)

    def colors_at(hub: int, leaves: list[int]) -> dict[int, Any]:
        edges = [(hub, leaf) for leaf in leaves if leaf in b.graph.adj[hub]]
        colors = b.colors_of(edges)
        return {leaf: colors[hub, leaf] for _, leaf in edges}

    taken = set(colors_at(0, first).values()) if b.aims else set()
    left, in_vain = min(delta * delta.bit_length(), _MOST_REDRAWS), 0
    while taken and repeats and left > 0 and b.can_look:
        still = [leaf for leaf, color in colors_at(1, repeats).items() if color in taken]
        in_vain = in_vain + len(still) if still == repeats else 0
        if in_vain >= delta:
            break
        repeats, left = still, left - len(still)
        b.detach(1, repeats)
        b.star(1, repeats)
    for _ in b.rounds():
        visit(b, 1, [0])
        visit(b, 0, [1])


def crowd_width(delta: int, profile: CostProfile) -> int:
    return ceil((0.5 + profile.colors_per_degree) * delta) + 2


class _Provoking(RandomGraph):
    def grow(self) -> None:
        """Once the window has begun, join two vertices of one color if a few tries find them."""
        b = self.b
        colors = b.colors() if b.begun and b.can_look else []
        for _ in range(8 if colors else 0):
            u = b.any_vertex()
            with contextlib.suppress(ValueError):
                v = colors.index(colors[u], u + 1, b.pool[-1] + 1)
                if self.join(u, v) if b.pick(2) else self.join(v, u):
                    return
        super().grow()


@Workload("dense-chase", [cliques, vertex_colors], partial(copies, crowd_width), own_series=DENSE)
def dense_chase(b: WorkloadBuilder) -> None:
    """A dense graph with more vertices than colors, whose new edges join vertices of one color.

    For a recoloring whose cost shows only among many full vertices.
    """
    dense_graphs(b, _Provoking, crowd_width(b.max_degree, b.profile), 3 / 4)


def _alike(b: WorkloadBuilder, pairs: list[tuple[int, int]]) -> tuple[int, int]:
    """The first pair whose two vertices have one color, or else the first of all."""
    colors = b.colors_of({v for pair in pairs for v in pair})
    return next(((u, v) for u, v in pairs if colors[u] == colors[v]), pairs[0])


@Workload("two-chains", [deletions, vertex_colors], axis=N, own_series=CASCADES)
def two_chains(b: WorkloadBuilder) -> None:
    """An edge comes and goes between the ends of two long paths, always at vertices of one color.

    Code that keeps a forest in two colors, swaps the colors of a Kempe chain, or maintains a greedy
    coloring in the order of the ids, must then recolor a whole path.
    """
    b.trust_class()
    half = b.n // 2
    # Short paths are joined into longer ones, so that building them costs no more than n log n.
    for v in sorted(range(1, 2 * half), key=lambda v: v & -v):
        if v != half:
            b.insert(v - 1, v)
    pairs = [(half - 1, half), (half - 2, half), (half - 1, half + 1)]
    orders = cycle([(pairs, 1), (pairs, -1), (pairs[::-1], 1), (pairs[::-1], -1)])
    for _ in b.rounds():
        order, direction = next(orders)
        u, v = _alike(b, order)[::direction]
        visit(b, u, [v])


@Workload("merges", [vertex_colors], axis=N, own_series=SMALL)
def merges(b: WorkloadBuilder) -> None:
    """Trees of equal size are joined, at vertices of one color, until one tree is left.

    Code that recolors the smaller of the two has a recourse of log n.
    """
    b.trust_class()
    b.begin()
    for end in range(2, b.n + 1, 2):
        size = 1
        while end % (2 * size) == 0:
            mid, far = end - size, min(size - 1, 1)
            pairs = [(mid - 1, mid), (mid - 1 - far, mid), (mid - 1, mid + far)]
            b.insert(*_alike(b, pairs)[:: 1 - 2 * b.pick(2)])
            size *= 2
