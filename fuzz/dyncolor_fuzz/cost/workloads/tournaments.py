"""The oblivious workloads for randomized colorers.

Random colors make conflicts rare, so a sequence that is fixed in advance seldom meets one. Each of
these workloads first takes that protection away from a few hubs, and then lets the hubs meet in
random pairs. Code that really draws each new color from many is not harmed: two hubs then share
a color about once in Δ meetings, which pays for the scan that follows.
"""

from collections.abc import Sequence
from itertools import combinations
from math import ceil

from dyncolor_fuzz.cost.samples import CostProfile
from dyncolor_fuzz.cost.workloads.builder import WorkloadBuilder
from dyncolor_fuzz.cost.workloads.churns import visit
from dyncolor_fuzz.cost.workloads.workload import Series, Workload, deletions, vertex_colors

_HUBS, _RAINBOW_HUBS = 12, 8
"""Conflicts go on for ever only among more hubs than the colors that they choose from. About 2/3 of
the hubs lose their random colors, so 12 are enough for a choice among the first four."""


def _meet_in_pairs(b: WorkloadBuilder, hubs: Sequence[int]) -> None:
    b.flip, pairs = 2, list(combinations(hubs, 2))
    for _ in b.rounds():
        u, v = pairs[b.pick(len(pairs))]
        visit(b, u, [v])


def tournament(b: WorkloadBuilder) -> None:
    """Each hub first meets so many visitors that one has its color, and it must choose another.

    A target may recolor either end of an edge, or go by their ids or degrees. So the ends come in a
    random order, the hubs' ids lie in the middle, and they get their leaves only afterwards. They
    share those, so that the same colors are free at each.
    """
    b.flip, hubs = 2, range((b.n - _HUBS) // 2, (b.n + _HUBS) // 2)
    others = b.shuffled(v for v in range(b.n) if v not in hubs)
    leaves, visitors = others[: b.max_degree - 1], others[b.max_degree - 1 :]
    for hub in hubs:
        for visitor in visitors:
            visit(b, hub, [visitor])
    for hub in hubs:
        b.star(hub, leaves)
    _meet_in_pairs(b, hubs)


def _any_graph(profile: CostProfile) -> bool:
    return profile.graphs == "any"


TOURNAMENT = Workload(
    name="tournament",
    script=tournament,
    needs=[deletions, vertex_colors, _any_graph, lambda profile: not profile.ignores_seed],
    vertices=lambda delta, profile: (
        ceil((1 + 2 * min(profile.colors_per_degree, 3)) * delta) + _HUBS
    ),
    own_series=Series((32, 128, 512, 2048, 8192, 32768), 1000, 2048),
    is_lottery=True,
)
"""For code that starts from random colors or ranks, and then chooses colors predictably."""


def rainbow(b: WorkloadBuilder) -> None:
    """The hubs share Δ−1 leaves that have been a clique, and so hold all but two of Δ+1 colors.

    A hub that joins them should be the end that is recolored, or another color would come free. So
    the clique loses only a few edges, and each hub is always the first or always the second end,
    and has a lower or a higher id than all leaves.
    """
    half = _RAINBOW_HUBS // 2
    leaves, hubs = range(half, b.n - half), [*range(half), *range(b.n - half, b.n)]
    b.clique(leaves)
    for i, leaf in enumerate(leaves):
        b.detach(leaf, [leaves[(i + step) % len(leaves)] for step in range(1, half + 1)])
    for hub in hubs:
        b.flip = hub % 2
        b.star(hub, leaves)
    _meet_in_pairs(b, hubs)


RAINBOW = Workload(
    name="rainbow",
    script=rainbow,
    # A target that names an inner spec has its draws checked by that, and gets an aimed siege.
    needs=[*TOURNAMENT.needs, lambda profile: profile.colors_per_degree < 1.1 and not profile.spec],
    vertices=lambda delta, profile: delta - 1 + _RAINBOW_HUBS,
    own_series=Series((8, 32, 128, 512, 1024), 128, 512, dense=True),
    wanted=512,
    is_lottery=True,
)
"""For code with Δ+1 colors that draws from the free ones, of which there may be only two."""
