"""The runs that every swarm plays, the cheapest first.

They make sure of what random plans reach only probably: an id, a degree, a color, a path, a batch
and a run's length on the far side of each common limit.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from dyncolor_fuzz.adversaries import crowding, moves, sizes, vizing
from dyncolor_fuzz.adversaries.batching import backlog, dribble, flood
from dyncolor_fuzz.adversaries.builder import Builder
from dyncolor_fuzz.adversaries.plan import Plan
from dyncolor_fuzz.records.milestones import EDGES_DEGREE, EDGES_VERTICES
from dyncolor_fuzz.records.scope import Scope

Script = Callable[[Builder], object]
_WIDEST_HUB = 200_000
_MOST_VERTICES = 2**21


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


def _first_hub(b: Builder) -> None:
    """The least that fills a vertex and makes it choose, whichever end the target recolors."""
    b.flip = 2
    moves.star(b, 0, b.max_degree - 1)
    for b.flip in (0, 1):
        moves.chase(b, 0, 2)
    moves.star(b, 0, 1)
    moves.reinsert(b, 0, 2)


def _first_clique(b: Builder) -> None:
    b.flip = 2
    for u in range(min(b.max_degree + 1, b.n)):
        for v in range(u):
            b.insert(u, v)
    b.colors()
    moves.reinsert(b, 0, 2)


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


def _grind(b: Builder) -> None:
    """The same few vertices, until a counter of 16 bits has wrapped."""
    b.flip, left = 2, None
    while b.left != left:
        left = b.left
        moves.flicker(b, 0, 8)
        moves.toggle(b, 0, 8)


def basics(scope: Scope) -> list[Plan]:
    """What follows the tour. Together they pass degree 64 and 16 colors within 400 updates."""
    hub, clique = scope.degree(65), scope.degree(17)
    return [
        Plan(hub + 4, hub, _first_hub),
        Plan(clique + 1, clique, _first_clique, milestone="first-colors"),
    ]


class Openings:
    """`tight` is the least degree bound at which an edge may find no color free, if any."""

    def __init__(self, scope: Scope, edges: bool, tight: int | None) -> None:
        self._scope, self._edges, self._tight = scope, edges, tight

    def __iter__(self) -> Iterator[Plan]:
        """Plans that the scope cuts down to the same are played once."""
        seen = set()
        for plan in (*self._small(), *self._large(), *self._late()):
            shape = self._scope.vertices(plan.n), self._scope.degree(plan.max_degree)
            if (key := (plan.script, plan.reading, plan.milestone, *shape)) not in seen:
                seen.add(key)
                yield plan

    def _plan(self, script: Script, degree: int, times: int, spare: int, ladder: str = "") -> Plan:
        """With n = times·Δ + spare. The plans of a ladder are sampled."""
        degree = self._scope.degree(degree)
        reading = "sampled" if ladder else "every"
        return Plan(times * degree + spare, degree, script, reading=reading, ladder=ladder)

    def _full(self, degree: int) -> Plan:
        if self._edges:
            return self._plan(_full, degree, 3, 2, "full" if degree > 60 else "")
        return self._plan(_full, degree, 1, 4)

    def _hub(self, degree: int) -> Plan:
        return self._plan(sizes.tall_hub, degree, 1, sizes.STOCK + 1, "hub")

    def _ids(self, n: int) -> Plan:
        return self._plan(sizes.far_ids, 3, 0, n, "ids")

    def _ebbs(self, degree: int) -> Iterator[Plan]:
        for flip in () if self._edges else (0, 1):
            yield self._plan(partial(sizes.ebb, flip=flip), degree, 1, 8 + flip, f"ebb {flip}")

    def _many_edges(self, most: int) -> Iterator[Plan]:
        for n in (2**11, 10_000, EDGES_VERTICES, 2**17):
            if n <= most:
                yield self._plan(sizes.many_edges, EDGES_DEGREE, 0, n, "edges")

    def _crowd(self, degree: int) -> Plan:
        if self._edges:
            return self._plan(crowding.edge_crowd, degree // 2, 2, 2, "crowd")
        return self._plan(crowding.crowd, degree, 5, 0, "crowd")

    def _pigeonhole(self, degree: int) -> Iterator[Plan]:
        if not self._edges:
            yield self._plan(crowding.pigeonhole, degree, 1, 2, "clique")

    def _fan(self, script: Script, degree: int, spare: int = 20) -> Iterator[Plan]:
        if self._tight and (degree := max(self._tight, degree)) == self._scope.degree(degree):
            yield self._plan(script, degree, degree + 4, spare, "fan")

    def _vizing(self, fan: int, path: int) -> Iterator[Plan]:
        yield from self._fan(vizing.long_fan, fan)
        if self._tight and self._tight == self._scope.degree(self._tight):
            script = partial(vizing.long_paths, length=path)
            plan = self._plan(script, self._tight, 2 * self._tight + 8, 3 * path, "path")
            yield replace(plan, milestone="two-colored-path" * (path > 1000))

    def _small(self) -> Iterator[Plan]:
        yield self._full(5)
        yield self._plan(_hub, 34, 1, 8)
        yield Plan(24, 5, partial(backlog, sizes=(3, 8, 20, 40, 40)), reading="batched")
        yield Plan(12, 3, dribble, 400, reading="batched")
        yield self._plan(_hub, 130, 1, 8)
        yield from self._vizing(10, 70)
        yield self._full(17)
        yield self._full(34)
        if not self._edges:  # past a signed byte's colors, within pytest's quick profile
            yield self._plan(_first_clique, 130, 1, 1, "first clique")
        yield from self._vizing(20, 280)
        yield from map(self._ids, (2**7, 2**9, 2**11))
        yield from self._vizing(36, 1100)
        yield Plan(300, 130, _two_hubs)
        yield self._plan(_hub, 260, 1, 8)
        for flip in () if self._edges else (0, 1):
            yield self._plan(partial(sizes.ramp, flips=[flip], everywhere=True), 260, 1, 24)
        yield self._full(66)
        yield Plan(1099, 2, _chain)

    def _large(self) -> Iterator[Plan]:
        yield from map(self._ids, (2**13, 2**15, 2**17))
        yield from map(self._hub, (260, 1030))
        yield Plan(1100, 12, partial(backlog, sizes=(300, 1100, 4200, 1100)), reading="batched")
        yield self._hub(4110)
        yield from self._vizing(36, 4200)
        yield from self._fan(partial(vizing.long_fan, tied=True), 70, 21)
        yield from (*self._ebbs(140), *self._ebbs(1030))
        for n in (1100, 4400, 17_600):
            yield Plan(n, 2, flood, reading="batched", ladder="flood")
        yield from map(self._crowd, (50, 200))
        yield self._full(130)
        yield from self._pigeonhole(74)
        yield from (replace(plan, milestone="colors") for plan in self._pigeonhole(300))
        yield self._crowd(1100)
        if not self._edges:
            for n in (2050, 16_400, 131_200):
                yield self._plan(sizes.fresh_pairs, 1, 0, n, "pairs")
            yield Plan(5, 2, sizes.conflicts, 400_000, milestone="recolorings")
        yield Plan(6, 3, _grind, 140_000)
        if self._edges:  # for vertex colors, the matching has had as many
            yield from self._many_edges(EDGES_VERTICES)

    def _late(self) -> Iterator[Plan]:
        """Beyond the milestones, with the most that the user has declared."""
        yield from self._fan(vizing.long_fan, 70)
        yield self._full(258)
        if self._scope.max_degree:
            yield self._hub(min(self._scope.max_degree, _WIDEST_HUB))
        if self._scope.max_vertices:
            yield self._ids(min(self._scope.max_vertices, _MOST_VERTICES))
        yield from self._many_edges(2**17)
        yield from self._pigeonhole(520)
