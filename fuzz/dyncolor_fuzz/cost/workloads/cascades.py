"""The workloads that set off a long cascade of vertex recolorings, again and again."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

from dyncolor_fuzz.cost.samples import N
from dyncolor_fuzz.cost.workloads.builder import WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import (
    CASCADES,
    SMALL,
    Workload,
    deletions,
    vertex_colors,
)


def colors_of(b: WorkloadBuilder, keys: Iterable[Any]) -> Any:
    """Read afresh, as a cascade may have changed them since they were last seen."""
    return {key: b.color(key) for key in keys} if b.capabilities.points else b.colors()


def _alike(b: WorkloadBuilder, pairs: list[tuple[int, int]]) -> tuple[int, int]:
    """The first pair whose two vertices have one color, or else the first of all."""
    colors = colors_of(b, {v for pair in pairs for v in pair})
    return next(((u, v) for u, v in pairs if colors[u] == colors[v]), pairs[0])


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
        ends = _alike(b, order)[::direction]
        b.insert(*ends)
        b.delete(*ends)


TWO_CHAINS = Workload(
    name="two-chains",
    script=two_chains,
    needs=[deletions, vertex_colors],
    axis=N,
    own_series=CASCADES,
)
"""For a recoloring that runs along a whole path."""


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


MERGES = Workload(name="merges", script=merges, needs=[vertex_colors], axis=N, own_series=SMALL)
"""For a logarithmic recourse that is claimed to be constant."""
