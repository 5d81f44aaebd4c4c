"""Scenarios: scripts that aim at the situations which the inner specs require.

Random moves seldom reach those: a cascade needs two vertices that each sit exactly at a threshold.
A stored corpus may open with a scenario, so the updates that these make must not change.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, cast

from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.search.suites.plan import Given, Need, Scenario, Size
from dyncolor_fuzz.search.suites.sizes import exactly, rigid
from dyncolor_spec.graph import edge

if TYPE_CHECKING:  # the inner specs are loaded only for a target that names one
    from dyncolor_spec.inner.levels import LevelsSpec
    from dyncolor_spec.inner.prefixes import PrefixSpec

_LEVELS = ("levels", "levels-local")
_TUPLES = ("tuples", "tuples-local", "tuples-blocks")
_WIDEST = 800
"""The highest degree of a scenario, in which every color is read after every update."""


def _beta_2(profile: TargetProfile) -> bool:
    return profile.parameters.get("beta") == 2


def _can_leave(level: int) -> Need:
    """Whether β is so low that a vertex outgrows this level at a degree that a run can afford."""
    return lambda profile: profile.parameters["beta"] ** level < _WIDEST


def _past_bottom_level(_: int, given: Given) -> Size:
    full = given.profile.parameters["beta"] ** 4
    return Size(3 * full, full + 2)


def _past_top_level(_: int, given: Given) -> Size:
    beta = given.profile.parameters["beta"]
    degree = max(beta**j for j in range(10) if beta**j < _WIDEST) + 1
    return Size(degree + 1, degree)


def _provoke(b: Builder, center: int, times: int) -> None:
    """Force conflicts on the center with edges that do not stay."""
    for _ in range(times):
        b.conflict(center, b.twins(center, b.others(center)), keep=False)


# Chains (§2.1) and levels (§3, §6.1). The hubs are the last vertices, whose colors are the newest.


@Scenario(specs=["blank-unique"], sizes=rigid(lambda k: (4 * k, k)), drawn=range(4, 12))
def crowded_clique(b: Builder) -> None:
    """With few blank colors, most draws rob a neighbor."""
    size = b.max_degree
    members = range(b.n - size, b.n)
    b.clique(members)
    for v in members:
        _provoke(b, v, 3)


@Scenario(specs=_LEVELS, sizes=_past_bottom_level, needs=[_can_leave(4)])
def rise_and_fall(b: Builder) -> None:
    """One hub rises, is left with a single neighbor below it, and falls when that one rises."""
    full = b.max_degree - 2
    b.flip = 2
    first, second, leaves = b.n - 1, b.n - 2, range(full + 1)
    for v in (b.n - 4, b.n - 6):
        b.insert(v, v + 1)  # under a local palette, only an edge brings a second color
    b.star(first, leaves)
    _provoke(b, first, 12)
    b.insert(first, second)
    b.detach(first, leaves)
    _provoke(b, first, 12)
    b.star(second, leaves)
    if not b.remove_vertex(second):
        b.detach(second, leaves)


@Scenario(specs=_LEVELS, sizes=exactly(38, 35), needs=[_beta_2])
def avalanche(b: Builder) -> None:
    """Two vertices at level 6 lose their footing at once, and each falls onto a full neighbor."""
    b.flip = 2
    trigger, leaves = b.n - 1, range(33)
    b.star(trigger, leaves[:17])
    for high, low in ((33, 34), (35, 36)):
        b.star(high, leaves)
        b.star(low, leaves[:16])
        b.star(high, (low, trigger))
        b.detach(high, leaves)
    b.star(trigger, leaves)


@Scenario(specs=_LEVELS, sizes=rigid(lambda k: (6 * k, k)), drawn=range(35, 38), needs=[_beta_2])
def staircase(b: Builder) -> None:
    """A clique that fills levels 4 to 6, with conflicts and lost edges at its top."""
    size = b.max_degree
    members = range(b.n - size, b.n)
    b.clique(members)
    spec = cast("LevelsSpec", b.run.inner)
    for _ in range(20):
        colors = b.colors()
        top = max(b.shuffled(members), key=spec.partition.level.__getitem__)
        _provoke(b, top, 3)
        color, lost = colors[top], []
        for v in b.shuffled(b.neighbors(top)) if b.run.parameters["name"] == "levels-local" else ():
            b.delete(top, v)
            lost.append(v)
            if b.colors()[top] != color:
                break
        b.star(top, lost)


@Scenario(specs=_LEVELS, sizes=exactly(34, 33), needs=[_beta_2])
def leap(b: Builder) -> None:
    """A vertex outgrows level 4 with so many neighbors at level 5 that it must skip that."""
    b.flip = 2
    leaves, hubs = range(17), range(17, 33)
    for hub in hubs:
        b.star(hub, leaves)
    b.star(b.n - 1, (*hubs, *leaves))


@Scenario(specs=_LEVELS, sizes=_past_top_level, needs=[_can_leave(5)])
def summit(b: Builder) -> None:
    """The highest star that is affordable. At β = 2 its fall stops short of level 4."""
    b.star(b.n - 1, range(b.n - 1))
    b.detach(b.n - 1, b.shuffled(range(b.n - 1)))


@Scenario(specs=_LEVELS, sizes=exactly(85, 65), needs=[_beta_2])
def terraces(b: Builder) -> None:
    """A leap by a vertex with neighbors at the level that it skips, where it lands, and beyond."""
    b.flip = 2
    hubs = range(65, b.n - 1)
    for hub, degree in zip(hubs, (*[17] * 16, 33, 33, 65), strict=True):
        b.star(hub, range(degree))
    b.star(b.n - 1, (*hubs, *range(17)))
    b.detach(b.n - 1, (*range(17), *hubs))


@Scenario(specs=_LEVELS, sizes=exactly(514, 513), needs=[_beta_2])
def ledge(b: Builder) -> None:
    """Two falls from level 10, each with 31 neighbors left, on either side of a threshold.

    The first has 16 of them at level 4, which just stops it at level 5. The second has 15.
    """
    center = b.n - 1
    for raised in (15, 16):
        for v in range(raised):
            b.star(v, range(16, 33))
        b.star(center, range(center))
        b.detach(center, (*b.shuffled(range(raised, center)), *range(raised)))


# Tuples (§2.2, §4, §6.2)


# At Δ = 7 the paper's parameters let a repair start at more indices than at any other Δ.
@Scenario(name="deep-lookalikes", specs=["tuples"], sizes=exactly(28, 7))
@Scenario(name="many-lookalikes", specs=["tuples"], sizes=exactly(512, 128))
@Scenario(specs=["tuples"], sizes=exactly(160, 40))
@Scenario(name="few-lookalikes", specs=["two-level", "tuples"], sizes=exactly(32, 8))
def lookalikes(b: Builder) -> None:
    """Join a center to whichever vertex is most like it, so that each index overflows in turn."""
    from dyncolor_spec.inner.prefixes import shared_prefix

    b.flip = 2
    spec, center = cast("PrefixSpec", b.run.inner), b.any_vertex()
    others = b.others(center)
    while b.has_room(center):
        b.flush()
        likeness = [shared_prefix(spec.tuples[center], spec.tuples[v]) for v in others]
        if not max(likeness):
            break
        b.insert(center, others.pop(likeness.index(max(likeness))))
    b.detach(center, b.neighbors(center))


@Scenario(name="wide-domino", specs=["tuples"], sizes=exactly(82, 40))
@Scenario(specs=["two-level"], sizes=exactly(50, 24))
def domino(b: Builder, *, short: int = 0) -> None:
    """Fill one vertex to its bound at index 1, and then drive another into its class.

    All vertices start in one class. One that gets too many neighbors there leaves it, for a class
    in which it has the fewest. `short` is for a target that leaves so many neighbors sooner.
    """
    spec = cast("PrefixSpec", b.run.inner)
    lam, bound = spec.lam(0), spec.bounds(0)[1]
    if bound + lam > b.max_degree:
        return
    leaves, fresh = range(bound + 1), iter(range(bound + 1, b.n))

    def drive(away_from: Sequence[int]) -> int:
        v = next(fresh)
        b.star(v, (*away_from, *leaves))
        b.detach(v, b.neighbors(v))
        return v

    settlers: list[int] = []  # one in each of the other classes
    for _ in range(lam - 1):
        settlers.append(drive(settlers))
    b.star(settlers[0], [drive(settlers[1:]) for _ in range(bound - short)])
    drive(settlers)


@Scenario(specs=["two-level"], sizes=exactly(50, 24))
def early_domino(b: Builder) -> None:
    """The same for a target that leaves a class one neighbor sooner than it must."""
    domino(b, short=1)


@Scenario(specs=_TUPLES[1:], sizes=rigid(lambda k: (k, k - 1)), drawn=range(8, 28))
def clique_tide(b: Builder) -> None:
    """A clique comes and goes, so that every cap rises and falls."""
    size = b.n
    b.flip = 2
    pairs = list(combinations(range(size), 2))
    for u, v in b.shuffled(pairs):
        b.insert(u, v)
    for u, v in b.shuffled(pairs):
        b.delete(u, v)


@Scenario(specs=["tuples-local"], sizes=rigid(lambda k: (k + 16, k + 1)), drawn=range(20, 28))
def ambush(b: Builder) -> None:
    """Crowd a vertex out of its class while its emptiest class holds a leaf, whose bound is 0."""
    size = b.max_degree - 1
    spec = cast("PrefixSpec", b.run.inner)
    b.clique(range(size))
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
        b.detach(x, b.neighbors(x))


@Scenario(specs=["tuples-blocks"], sizes=rigid(lambda k: (2 * k, k + 3)), drawn=range(11, 16))
def twin_cliques(b: Builder) -> None:
    """Two cliques that are built alike are colored alike. Then they meet, twins first, and part."""
    size = b.n // 2
    for members in (range(size), range(size, 2 * size)):
        b.clique(members)
    b.flip = 2
    for shift in range(4):
        for v in b.shuffled(range(size)):
            b.insert(v, size + (v + shift) % size)
    for v in range(size):
        b.detach(v, b.neighbors(v))


@Scenario(specs=_TUPLES, sizes=rigid(lambda k: (3 * k, k + 6)), drawn=range(20, 25))
def triplets(b: Builder) -> None:
    """Three cliques are colored alike, and then vertices of one color are joined.

    That crowds the long prefixes, so that a tuple's last coordinate comes to be its largest.
    """
    size = b.n // 3
    for first in range(0, b.n, size):
        b.clique(range(first, first + size))
    b.flip = 2
    for v in b.shuffled([*range(b.n)] * 6):
        b.conflict(v, b.twins(v, b.others(v))[:1])


# Edges (§5, §6.3)


@Scenario(
    specs=["edge-tree", "edge-local"],
    sizes=rigid(lambda k: (4 * k + 2, 2 * k + 1)),
    drawn=range(2, 8),
)
def twin_stars(b: Builder) -> None:
    """Two joined stars lose their low colors, until the joining edge is all that keeps the rest."""
    kept = b.max_degree // 2
    b.flip = 2
    b.insert(0, 1)
    for center in (0, 1):
        leaves = range(2 + center, b.n, 2)
        b.star(center, leaves)
        colors = b.colors()
        b.detach(
            center,
            [v for _, v in sorted((colors[edge(center, v)], v) for v in leaves)][:kept],
        )
    b.delete(0, 1)
    for center in (0, 1):
        b.detach(center, b.neighbors(center))
