"""What a workload is: a script, what it needs of the target, and the sizes that it grows to."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dyncolor_fuzz.cost.samples import DELTA, LENGTH, CostProfile, N
from dyncolor_fuzz.cost.workloads.builder import SHORTEST_WINDOW, WorkloadScript
from dyncolor_fuzz.model.scope import Scope

_FIXED_DEGREE, _FIXED_N = 8, 256
"""While something else grows."""


class Series(NamedTuple):
    """The sizes at which a workload is measured."""

    sizes: Sequence[int]
    least: int
    """The size that a pass needs."""
    usual: int
    """Beyond it, a workload goes on only with time to spare, or while its cost is rising."""
    far: bool = False
    """Whether it goes so far that a count which is still rising steadily refutes a claim."""
    dense: bool = False
    """Whether the number of updates is quadratic in the size."""
    is_small: bool = False
    """Whether all colors can be read after every update, so that the recourse is exact."""


HUBS = Series((32, 256, 2048, 8192, 32768, 131072), 1000, 8192, far=True)
DENSE = Series((8, 32, 64, 128, 256, 512), 64, 128, dense=True)
SPREAD = Series((128, 1024, 2048, 4096, 8192), 1000, 1024)
CASCADES = Series((64, 256, 1024, 4096, 16384, 65536), 4096, 16384, far=True)
SMALL = Series((64, 256, 1024), 1024, 1024, far=True, is_small=True)
SEARCHED = Series((16, 64, 256, 1024), 256, 1024, is_small=True)
BY_AXIS = {
    DELTA: HUBS,
    N: Series((256, 4096, 16384, 65536, 262144, 1048576), 4096, 65536, far=True),
    LENGTH: Series((2048, 32768, 131072, 524288), 32768, 131072),
}


def deletions(profile: CostProfile) -> bool:
    return profile.capabilities.deletes


def vertex_colors(profile: CostProfile) -> bool:
    return not profile.capabilities.edges


def edge_colors(profile: CostProfile) -> bool:
    return profile.capabilities.edges


def cycles(profile: CostProfile) -> bool:
    return profile.graphs != "forest"


def cliques(profile: CostProfile) -> bool:
    """Or complete bipartite graphs."""
    return profile.graphs in ("any", "bipartite")


def three_hubs(delta: int, profile: CostProfile) -> int:
    return 3 * delta + 64


@dataclass(frozen=True, kw_only=True)
class Workload:
    """A script that is measured as it grows along one axis."""

    name: str
    script: WorkloadScript
    needs: Sequence[Callable[[CostProfile], object]] = ()
    """What the target and its contract must allow."""
    vertices: Callable[[int, CostProfile], int] = lambda delta, profile: delta + delta // 4 + 4
    """How many it needs at a given Δ. By default there is room for one full hub."""
    axis: str = DELTA
    own_series: Series | None = None
    """In place of the axis's usual one."""
    degree: Callable[[CostProfile], int] = lambda profile: _FIXED_DEGREE
    """While something else grows."""
    shows_memory: bool = False
    """Whether it is one of the few after which a program's memory is read, since that is slow."""
    wanted: int = 0
    """A larger size that a pass of the time needs, if the target supports it."""
    may_be_pointless: bool = False
    """Whether it may find nothing to aim at, which then does not stand in the way of a pass."""
    recounts: bool = False
    """Whether it may set off cascades that undo each other, so that sweeps would miss them."""
    is_lottery: bool = False
    """Whether it hits a randomized target only under some seeds, so that a pass needs several."""
    is_users: bool = False

    def suits(self, profile: CostProfile) -> bool:
        if self.axis == LENGTH and not deletions(profile):
            return False
        return all(need(profile) for need in self.needs)

    @property
    def series(self) -> Series:
        return self.own_series or BY_AXIS[self.axis]

    @property
    def searches(self) -> bool:
        return self.series == SEARCHED

    def shapes(self, profile: CostProfile, scope: Scope) -> dict[int, tuple[int, int, int]]:
        """By size, as far as the target goes. That may be between two of the series'."""
        shapes, below = {}, 0
        for size in self.series.sizes:
            if shape := self.shape(size, profile, scope):
                shapes[size], below = shape, size
                continue
            between = range(size, max(2 * below, 2) - 1, -1)
            fits = bisect_left(between, True, key=lambda k: bool(self.shape(k, profile, scope)))
            if fits < len(between) and (shape := self.shape(between[fits], profile, scope)):
                shapes[between[fits]] = shape
            break
        return shapes

    def shape(self, size: int, profile: CostProfile, scope: Scope) -> tuple[int, int, int] | None:
        """n, Δ and the window's least length. None if the target does not go that far."""
        delta = size if self.axis == DELTA else scope.degree(self.degree(profile))
        n = self.vertices(delta, profile)
        if self.axis != DELTA:
            n = max(n, size if self.axis == N else scope.vertices(_FIXED_N))
        if delta < 2 or scope.degree(delta) < delta or scope.vertices(n) != n:
            return None
        if self.series == SMALL:  # a rebuild of every size up to n should fall into the window
            return n, delta, 4 * SMALL.usual
        return n, delta, size if self.axis == LENGTH else max(SHORTEST_WINDOW, 2 * delta)
