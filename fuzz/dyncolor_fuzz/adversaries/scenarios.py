"""Adversaries for the situations that the inner specs require.

Random moves seldom reach them: a cascade needs two vertices that each sit exactly at a threshold.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any

from dyncolor_fuzz.adversaries.builder import Builder, Pick
from dyncolor_fuzz.adversaries.plan import Plan, Scenario
from dyncolor_spec.graph import edge
from dyncolor_spec.inner.levels import LevelsSpec
from dyncolor_spec.inner.prefixes import PrefixSpec, shared_prefix

Answer = Mapping[str, Any]

_WIDEST = 800
"""The highest degree that a scenario asks for: every color is read after every update."""


def _join(b: Builder, center: int, others: Iterable[int]) -> None:
    for v in others:
        b.insert(center, v)


def _part(b: Builder, center: int, others: Iterable[int]) -> None:
    for v in others:
        b.delete(center, v)


def _clique(b: Builder, members: Sequence[int]) -> None:
    for i, v in enumerate(members):
        _join(b, v, members[:i])


def _provoke(b: Builder, center: int, times: int) -> None:
    """Force conflicts on the center with edges that do not stay."""
    for _ in range(times):
        colors = b.colors()
        for v in b.others(center):
            if colors[v] == colors[center] and b.insert(center, v):
                b.delete(center, v)
                break


# Chains (§2.1) and levels (§3, §6.1). The hubs are the last vertices, whose colors are the newest.


def _crowded_clique(pick: Pick, answer: Answer) -> Plan:
    """With few blank colors, most draws rob a neighbor."""
    size = 4 + pick(8)

    def script(b: Builder) -> None:
        members = range(b.n - size, b.n)
        _clique(b, members)
        for v in members:
            _provoke(b, v, 3)

    return Plan(4 * size, size, script)


def _seesaw(pick: Pick, answer: Answer) -> Plan | None:
    """One hub rises, is left with a single neighbor below it, and falls when that one rises."""
    full = answer["beta"] ** 4

    def script(b: Builder) -> None:
        b.flip = 2
        first, second, leaves = b.n - 1, b.n - 2, range(full + 1)
        for v in (b.n - 4, b.n - 6):
            b.insert(v, v + 1)  # under a local palette, only an edge brings a second color
        _join(b, first, leaves)
        _provoke(b, first, 12)
        b.insert(first, second)
        _part(b, first, leaves)
        _provoke(b, first, 12)
        _join(b, second, leaves)
        if not b.remove_vertex(second):
            _part(b, second, leaves)

    return Plan(3 * full, full + 2, script) if full < _WIDEST else None


def _avalanche(pick: Pick, answer: Answer) -> Plan | None:
    """Two vertices at level 6 lose their footing at once, and each falls onto a full neighbor."""

    def script(b: Builder) -> None:
        b.flip = 2
        trigger, leaves = b.n - 1, range(33)
        _join(b, trigger, leaves[:17])
        for high, low in ((33, 34), (35, 36)):
            _join(b, high, leaves)
            _join(b, low, leaves[:16])
            _join(b, high, (low, trigger))
            _part(b, high, leaves)
        _join(b, trigger, leaves)

    return Plan(38, 35, script) if answer["beta"] == 2 else None


def _staircase(pick: Pick, answer: Answer) -> Plan | None:
    """A clique that fills levels 4 to 6, with conflicts and lost edges at its top."""
    size = 35 + pick(3)

    def script(b: Builder) -> None:
        members = range(b.n - size, b.n)
        _clique(b, members)
        spec = b.run.inner
        assert isinstance(spec, LevelsSpec)
        for _ in range(20):
            colors = b.colors()
            top = max(b.shuffled(members), key=spec.partition.level.__getitem__)
            _provoke(b, top, 3)
            color, lost = colors[top], []
            for v in b.shuffled(b.neighbors(top)) if answer["name"] == "levels-local" else ():
                b.delete(top, v)
                lost.append(v)
                if b.colors()[top] != color:
                    break
            _join(b, top, lost)

    return Plan(6 * size, size, script) if answer["beta"] == 2 else None


def _leap(pick: Pick, answer: Answer) -> Plan | None:
    """A vertex outgrows level 4 with so many neighbors at level 5 that it must skip that."""

    def script(b: Builder) -> None:
        b.flip = 2
        leaves, hubs = range(17), range(17, 33)
        for hub in hubs:
            _join(b, hub, leaves)
        _join(b, b.n - 1, (*hubs, *leaves))

    return Plan(34, 33, script) if answer["beta"] == 2 else None


def _summit(pick: Pick, answer: Answer) -> Plan | None:
    """The highest star that is affordable. At β = 2 its fall stops short of level 4."""
    degrees = [answer["beta"] ** j + 1 for j in range(5, 10) if answer["beta"] ** j < _WIDEST]

    def script(b: Builder) -> None:
        _join(b, b.n - 1, range(b.n - 1))
        _part(b, b.n - 1, b.shuffled(range(b.n - 1)))

    return Plan(degrees[-1] + 1, degrees[-1], script) if degrees else None


def _terraces(pick: Pick, answer: Answer) -> Plan | None:
    """A leap by a vertex with neighbors at the level that it skips, where it lands, and beyond."""

    def script(b: Builder) -> None:
        b.flip = 2
        hubs = range(65, b.n - 1)
        for hub, degree in zip(hubs, (*[17] * 16, 33, 33, 65), strict=True):
            _join(b, hub, range(degree))
        _join(b, b.n - 1, (*hubs, *range(17)))
        _part(b, b.n - 1, (*range(17), *hubs))

    return Plan(85, 65, script) if answer["beta"] == 2 else None


def _ledge(pick: Pick, answer: Answer) -> Plan | None:
    """Two falls from level 10, each with 31 neighbors left, on either side of a threshold.

    The first has 16 of them at level 4, which just stops it at level 5. The second has 15.
    """

    def script(b: Builder) -> None:
        center = b.n - 1
        for raised in (15, 16):
            for v in range(raised):
                _join(b, v, range(16, 33))
            _join(b, center, range(center))
            _part(b, center, (*b.shuffled(range(raised, center)), *range(raised)))

    return Plan(514, 513, script) if answer["beta"] == 2 else None


# Tuples (§2.2, §4, §6.2)


def _ladder(pick: Pick, answer: Answer, *, degree: int) -> Plan:
    """Join a center to whichever vertex is most like it, so that each index overflows in turn."""

    def script(b: Builder) -> None:
        b.flip = 2
        spec, center = b.run.inner, b.any_vertex()
        assert isinstance(spec, PrefixSpec)
        others = b.others(center)
        while b.has_room(center):
            b.flush()
            likeness = [shared_prefix(spec.tuples[center], spec.tuples[v]) for v in others]
            if not max(likeness):
                break
            b.insert(center, others.pop(likeness.index(max(likeness))))
        _part(b, center, b.neighbors(center))

    return Plan(4 * degree, degree, script)


def _domino(pick: Pick, answer: Answer, *, degree: int, short: int = 0) -> Plan:
    """Fill one vertex to its bound at index 1, and then drive another into its class.

    All vertices start in one class. One that gets too many neighbors there leaves it, for a class
    in which it has the fewest. `short` is for a target that leaves so many neighbors sooner.
    """

    def script(b: Builder) -> None:
        spec = b.run.inner
        assert isinstance(spec, PrefixSpec)
        lam, bound = spec.lam(0), spec.bounds(0)[1]
        if bound + lam > b.max_degree:
            return
        leaves, fresh = range(bound + 1), iter(range(bound + 1, b.n))

        def drive(away_from: Sequence[int]) -> int:
            v = next(fresh)
            _join(b, v, (*away_from, *leaves))
            _part(b, v, b.neighbors(v))
            return v

        settlers: list[int] = []  # one in each of the other classes
        for _ in range(lam - 1):
            settlers.append(drive(settlers))
        _join(b, settlers[0], [drive(settlers[1:]) for _ in range(bound - short)])
        drive(settlers)

    return Plan(2 * degree + 2, degree, script)


def _tide(pick: Pick, answer: Answer) -> Plan:
    """A clique comes and goes, so that every cap rises and falls."""
    size = 8 + pick(20)

    def script(b: Builder) -> None:
        b.flip = 2
        pairs = list(combinations(range(size), 2))
        for u, v in b.shuffled(pairs):
            b.insert(u, v)
        for u, v in b.shuffled(pairs):
            b.delete(u, v)

    return Plan(size, size - 1, script)


def _ambush(pick: Pick, answer: Answer) -> Plan:
    """Crowd a vertex out of its class while its emptiest class holds a leaf, whose bound is 0."""
    size, tries = 20 + pick(8), 8

    def script(b: Builder) -> None:
        spec = b.run.inner
        assert isinstance(spec, PrefixSpec)
        _clique(b, range(size))
        for x in range(size, b.n, 2):
            b.insert(x, x + 1)
            while True:
                b.flush()
                first = [coordinates[0] for coordinates in spec.tuples]
                seen = Counter(first[v] for v in b.neighbors(x))
                thin = {c for c in range(spec.lam(x)) if seen[c] < 2} - {first[x], first[x + 1]}
                wanted = (v for v in b.shuffled(range(size)) if first[v] in (thin or {first[x]}))
                if not any(b.insert(x, v) for v in wanted):
                    break
            _part(b, x, b.neighbors(x))

    return Plan(size + 2 * tries, size + 1, script)


def _twin_cliques(pick: Pick, answer: Answer) -> Plan:
    """Two cliques that are built alike are colored alike. Then they meet, twins first, and part."""
    size = 11 + pick(5)

    def script(b: Builder) -> None:
        for members in (range(size), range(size, 2 * size)):
            _clique(b, members)
        b.flip = 2
        for shift in range(4):
            for v in b.shuffled(range(size)):
                b.insert(v, size + (v + shift) % size)
        for v in range(size):
            _part(b, v, b.neighbors(v))

    return Plan(2 * size, size + 3, script)


def _triplets(pick: Pick, answer: Answer) -> Plan:
    """Three cliques are colored alike, and then vertices of one color are joined.

    That crowds the long prefixes, so that a tuple's last coordinate comes to be its largest.
    """
    size = 20 + pick(5)

    def script(b: Builder) -> None:
        for first in range(0, b.n, size):
            _clique(b, range(first, first + size))
        b.flip = 2
        for v in b.shuffled([*range(b.n)] * 6):
            colors = b.colors()
            _join(b, v, [w for w in b.others(v) if colors[w] == colors[v]][:1])

    return Plan(3 * size, size + 6, script)


# Edges (§5, §6.3)


def _twin_stars(pick: Pick, answer: Answer) -> Plan:
    """Two joined stars lose their low colors, until the joining edge is all that keeps the rest."""
    kept = 2 + pick(6)

    def script(b: Builder) -> None:
        b.flip = 2
        b.insert(0, 1)
        for center in (0, 1):
            leaves = range(2 + center, b.n, 2)
            _join(b, center, leaves)
            colors = b.colors()
            _part(
                b,
                center,
                [v for _, v in sorted((colors[edge(center, v)], v) for v in leaves)][:kept],
            )
        b.delete(0, 1)
        for center in (0, 1):
            _part(b, center, b.neighbors(center))

    return Plan(2 + 4 * kept, 2 * kept + 1, script)


_LEVELS = (_staircase, _avalanche, _seesaw, _leap, _summit)

SCENARIOS: Mapping[str, Sequence[Scenario]] = {
    "blank-unique": (_crowded_clique,),
    "two-level": (
        partial(_ladder, degree=8),
        *(partial(_domino, degree=24, short=s) for s in (0, 1)),
    ),
    "levels": _LEVELS,
    "levels-local": _LEVELS,
    "tuples": (
        *(partial(_ladder, degree=degree) for degree in (8, 40, 128)),
        partial(_domino, degree=40),
    ),
    "tuples-local": (_tide, _ambush),
    "tuples-blocks": (_twin_cliques, _tide),
    "edge-tree": (_twin_stars,),
    "edge-local": (_twin_stars,),
}
"""By the name of the spec. Stored corpora name them by their places, so each list is closed."""

FURTHER: Mapping[str, Sequence[Scenario]] = {
    **dict.fromkeys(("levels", "levels-local"), (_terraces, _ledge)),
    **dict.fromkeys(("tuples", "tuples-local", "tuples-blocks"), (_triplets,)),
}
"""Those that the swarm plays as well, and that no corpus names."""
