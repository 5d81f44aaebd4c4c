"""The workloads that read the colors to make conflicts."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from math import ceil
from typing import Any

from dyncolor_fuzz.adversaries.churns import RandomGraph, blocks
from dyncolor_fuzz.adversaries.stage import Stage
from dyncolor_fuzz.records.costs import Subject

_TOURNAMENT_ROUNDS = 4
_DRY_TOURNAMENTS = 4
"""After so many that bring no new color, the pool is taken to have all that it can get."""
_FEW = 64
_SHORTEST_CHASE = 64
_HOPEFUL_TURNS = 48
"""If the colors depend on the seed, so many are aimed. That is enough to find a period."""
_RIVALS = 3


def pool_size(delta: int, subject: Subject) -> int:
    """Enough for a vertex of each color, a hub's leaves, and as many again to make colors from."""
    return ceil((2 + subject.colors_per_degree) * delta) + 2 * _FEW


class Pool:
    """Vertices without an edge, by color."""

    def __init__(self, s: Stage, vertices: Iterable[int]) -> None:
        self._s = s
        self.holders: dict[Any, list[int]] = defaultdict(list)
        self.latest: int | None = None
        """The vertex that changed its color last."""
        self.add(vertices)

    def add(self, vertices: Iterable[int]) -> None:
        colors = self._s.colors()
        for v in vertices:
            self.holders[colors[v]].append(v)

    def spare(self, count: int) -> list[int]:
        """Take out up to so many, and leave one of each color."""
        taken: list[int] = []
        for holders in sorted(self.holders.values(), key=len, reverse=True):
            keep = max(1, len(holders) - (count - len(taken)))
            taken += holders[keep:]
            del holders[keep:]
        return taken

    def stock(self) -> None:
        """Make vertices of every color to which a conflict can send one."""
        size, dry = _FEW, 0
        while dry < _DRY_TOURNAMENTS and self._s.can_look:
            known = len(self.holders)
            self._tournament(size)
            if not self._s.aims:
                return
            size, dry = (2 * size, 0) if len(self.holders) > known else (size, dry + 1)

    def _tournament(self, size: int) -> None:
        """Join vertices of one color in pairs, and then those that moved: first fit must climb."""
        s = self._s
        entrants: list[int] = []
        for holders in sorted(self.holders.values(), key=len, reverse=True):
            while len(holders) > 1 and len(entrants) < size:
                entrants += holders.pop(), holders.pop()
        edges, contenders, colors = [], entrants, s.colors()
        for _ in range(min(_TOURNAMENT_ROUNDS, s.delta)):
            waiting: dict[Any, int] = {}
            pairs = []
            for v in contenders:
                if (rival := waiting.pop(colors[v], None)) is None:
                    waiting[colors[v]] = v
                else:
                    pairs.append((rival, v, colors[v]))
                    edges.append((rival, v))
                    s.insert(rival, v)
            colors = s.colors() if pairs else colors
            # One of each pair, even if both have moved: so the edges form a forest.
            contenders = [u if colors[u] != color else v for u, v, color in pairs]
            self.latest = contenders[-1] if contenders else self.latest
        for edge in edges:
            s.delete(*edge)
        self.add(entrants)


def chase(s: Stage, *, swapped: bool) -> None:
    """A full hub meets one vertex of its own color after another.

    The hub is the vertex that was recolored last, since many algorithms move that end.
    """
    pool = Pool(s, range(min(s.n, pool_size(s.delta, s.subject))))
    pool.stock()
    hub = pool.latest or 0
    next(holders for holders in pool.holders.values() if hub in holders).remove(hub)
    for leaf in pool.spare(s.delta - 1):
        s.insert(*((hub, leaf) if swapped else (leaf, hub)))
    anyone = [v for holders in pool.holders.values() for v in holders]
    colors, hits = s.colors(), 0
    for turn, _ in enumerate(s.rounds()):
        worth_aiming = s.aims or turn < _HOPEFUL_TURNS
        color = colors[hub]
        holders = pool.holders.get(color) if worth_aiming else None
        if not holders and s.aims and hits >= _SHORTEST_CHASE:
            return
        aimed = bool(holders)
        chaser = holders.pop() if holders else anyone[s.pick(len(anyone))]
        ends = (hub, chaser) if swapped else (chaser, hub)
        s.insert(*ends)
        if aimed:
            pool.add([chaser])
            hits += colors[hub] != color
        s.delete(*ends)


def duel(s: Stage) -> None:
    """Full hubs of one color meet, for an algorithm that moves the end of lower degree."""
    hubs = range(_RIVALS)
    for hub in hubs:
        for leaf in range(_RIVALS + hub, _RIVALS * s.delta, _RIVALS):
            s.insert(hub, leaf)
    colors, pairs = s.colors(), list(combinations(hubs, 2))
    for _ in s.rounds():
        ends = next(((u, v) for u, v in pairs if colors[u] == colors[v]), pairs[0])
        s.insert(*ends)
        colors = s.colors()
        s.delete(*ends)


def comb(s: Stage) -> None:
    """An edge comes and goes between two hubs, each with the colors that the other lacks."""
    for leaf in range(2, 2 * s.delta):
        s.insert(leaf % 2, leaf)
    colors = dict(s.colors())
    ours = range(2, 2 * s.delta, 2)
    kept = {colors[0, leaf] for leaf in ours[::2]}
    s.part(ours[1::2], 0)
    s.part([leaf for leaf in range(3, 2 * s.delta, 2) if colors[1, leaf] in kept], 1)
    for _ in s.rounds():
        s.visit([0], 1)


def crowd_width(delta: int, subject: Subject) -> int:
    return ceil((0.5 + subject.colors_per_degree) * delta) + 2


def dense_chase(s: Stage) -> None:
    """A dense graph with more vertices than colors, whose new edges join vertices of one color."""
    for block in blocks(s, crowd_width(s.delta, s.subject)):
        graph = RandomGraph(s, block)
        edges = len(block) * s.delta * 3 // (16 if s.subject.graphs == "bipartite" else 8)
        if s.subject.traits.deletes:
            for _ in range(edges):
                graph.grow()
            for _ in s.rounds():
                graph.thin()
                _provoke(s, graph)
            continue
        if s.tape.begin is None:
            s.begin()
        for _ in range(edges):
            _provoke(s, graph)


def _provoke(s: Stage, graph: RandomGraph) -> None:
    colors = s.colors() if s.can_look else []
    for _ in range(8 if colors else 0):
        u = graph.any_vertex()
        with contextlib.suppress(ValueError):
            v = colors.index(colors[u], u + 1, graph.block.stop)
            if graph.join(u, v) if s.pick(2) else graph.join(v, u):
                return
    graph.grow()
