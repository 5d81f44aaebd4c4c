"""The oblivious workloads for randomized colorers.

Random colors make conflicts rare, so a sequence that is fixed in advance seldom meets one. Each of
these workloads first takes that protection away from a few hubs, and then lets the hubs meet in
random pairs. Code that really draws each new color from many is not harmed: two hubs then share
a color about once in Δ meetings, which pays for the scan that follows.
"""

from collections.abc import Sequence
from itertools import combinations, product
from math import ceil

from dyncolor_fuzz.cost.samples import CostProfile
from dyncolor_fuzz.cost.workloads.churns import visit
from dyncolor_fuzz.cost.workloads.recording import WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import Series, Workload
from dyncolor_fuzz.search.suites.plan import any_graph, deletions, vertex_colors

_HUBS, _FEW_HUBS = 12, 8
"""Conflicts go on for ever only among more hubs than the colors that they choose from. About 2/3 of
the hubs lose their random colors, so 12 are enough for a choice among the first four."""
_TOURNAMENTS = Series((32, 256, 2048, 8192, 32768), 1000, 2048, is_lottery=True)
_RAINBOWS = Series((8, 32, 128, 512, 1024), 128, 512, dense=True, is_lottery=True)


def _randomized(profile: CostProfile) -> bool:
    general = any_graph(profile) and deletions(profile) and vertex_colors(profile)
    return general and not profile.ignores_seed


def _tight(profile: CostProfile) -> bool:
    """A target that names an inner spec has its draws checked by that, and gets an aimed siege."""
    return _randomized(profile) and profile.colors_per_degree < 1.1 and not profile.spec


def _crowd(delta: int, profile: CostProfile) -> int:
    return ceil((1 + 2 * min(profile.colors_per_degree, 3)) * delta) + _HUBS


def _wear_off(b: WorkloadBuilder, hubs: Sequence[int], visitors: Sequence[int]) -> None:
    """Each hub meets so many visitors that one has its color, and it must choose another."""
    b.flip = 2
    for hub, visitor in product(hubs, visitors):
        visit(b, hub, [visitor])


def _meet_in_pairs(b: WorkloadBuilder, hubs: Sequence[int]) -> None:
    b.flip, pairs = 2, list(combinations(hubs, 2))
    for _ in b.rounds():
        u, v = pairs[b.pick(len(pairs))]
        visit(b, u, [v])


@Workload("tournament", [_randomized], _crowd, own_series=_TOURNAMENTS)
def tournament(b: WorkloadBuilder) -> None:
    """Hubs lose their first colors, and then get the same leaves, and so the same free colors.

    For code that starts from random colors or ranks, and then chooses colors predictably. It may
    recolor either end of an edge, or go by their ids or degrees. So the ends come in a random
    order, the hubs' ids lie in the middle, and they get their leaves only afterwards.
    """
    hubs = range((b.n - _HUBS) // 2, (b.n + _HUBS) // 2)
    others = b.shuffled(v for v in range(b.n) if v not in hubs)
    _wear_off(b, hubs, others[b.max_degree - 1 :])
    for hub in hubs:
        b.star(hub, others[: b.max_degree - 1])
    _meet_in_pairs(b, hubs)


@Workload("rainbow", [_tight], lambda d, _: 7 * d + _FEW_HUBS, own_series=_RAINBOWS, wanted=512)
def rainbow(b: WorkloadBuilder) -> None:
    """The hubs share Δ−1 leaves that have been a clique, and so hold all but two of Δ+1 colors.

    For code that draws from the free colors. A hub that joins the leaves should be the end that is
    recolored, or another color would come free. So the clique loses only a few edges, and each hub
    has been recolored later than all leaves, has a lower or a higher id than they, and is always
    the first or always the second end.
    """
    half = _FEW_HUBS // 2
    leaves, hubs = range(half, half + b.max_degree - 1), [*range(half), *range(b.n - half, b.n)]
    b.clique(leaves)
    for i, leaf in enumerate(leaves):
        b.detach(leaf, [leaves[(i + step) % len(leaves)] for step in range(1, half + 1)])
    _wear_off(b, hubs, range(leaves.stop, b.n - half))
    for hub in hubs:
        b.flip = hub % 2
        b.star(hub, leaves)
    _meet_in_pairs(b, hubs)
