"""What a workload is: a script, what it needs of the target, and the sizes that it grows to."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from math import inf
from typing import NamedTuple, TypeVar

from dyncolor_fuzz.cost.samples import DELTA, LENGTH, CostProfile, N, Shape
from dyncolor_fuzz.cost.workloads.recording import SHORTEST_WINDOW, WorkloadBuilder, WorkloadScript
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.model.scope import Scope

_FIXED_DEGREE, _FIXED_N = 8, 256
"""Δ along the axes n and length, and n along the axis length."""
_Script = TypeVar("_Script", bound=WorkloadScript)
DECLARED: list["Workload"] = []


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
    is_lottery: bool = False
    """Whether it hits a randomized target only under some seeds, so that a pass needs several."""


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


def cycles(profile: TargetProfile) -> bool:
    return profile.graphs != "forest"


def cliques(profile: TargetProfile) -> bool:
    """Or complete bipartite graphs."""
    return profile.graphs in ("any", "bipartite")


def three_hubs(delta: int, profile: CostProfile) -> int:
    return 3 * delta + 64


@dataclass(frozen=True)
class Workload:
    """A script that is measured as it grows along one axis. As a decorator, it declares one."""

    name: str
    needs: Sequence[Callable[[CostProfile], object]] = ()
    """What the target and its contract must allow."""
    vertices: Callable[[int, CostProfile], int] = lambda delta, profile: delta + delta // 4 + 4
    """How many it needs at a given Δ. By default there is room for one full hub."""
    _: KW_ONLY
    script: WorkloadScript = WorkloadBuilder.begin
    axis: str = DELTA
    own_series: Series | None = None
    """In place of the axis's usual one."""
    degree: Callable[[CostProfile], int] = lambda profile: _FIXED_DEGREE
    """Δ along the axes n and length."""
    shows_memory: bool = False
    """Whether it is one of the few after which a program's memory is read, since that is slow."""
    wanted: int = 0
    """A larger size that a pass of the time needs, if the target supports it."""
    may_be_pointless: bool = False
    """Whether it may find nothing to aim at, which then does not stand in the way of a pass."""
    recounts: bool = False
    """Whether it may set off cascades that undo each other, so that sweeps would miss them."""
    is_users: bool = False
    """Whether the user has written it."""

    def __call__(self, script: _Script) -> _Script:
        DECLARED.append(replace(self, script=script))
        return script

    def suits(self, profile: CostProfile) -> bool:
        return all(need(profile) for need in self.needs)

    @property
    def series(self) -> Series:
        return self.own_series or BY_AXIS[self.axis]

    @property
    def searches(self) -> bool:
        return self.series == SEARCHED

    def shapes(self, profile: CostProfile, scope: Scope, room: float = inf) -> dict[int, Shape]:
        """By size, as far as the target goes and n·Δ is within `room`.

        The last may lie between two sizes of the series, if it is twice the one before.
        """

        def fitting(size: int) -> Shape | None:
            shape = self.shape(size, profile, scope)
            return shape if shape and shape[0] * shape[1] <= room else None

        top = max(filter(fitting, self.series.sizes), default=1)
        beyond = min((size for size in self.series.sizes if size > top), default=0)
        between = range(beyond, 2 * top - 1, -1)
        last = between[bisect_left(between, True, key=lambda k: bool(fitting(k))) :][:1]
        return {size: shape for size in (*self.series.sizes, *last) if (shape := fitting(size))}

    def shape(self, size: int, profile: CostProfile, scope: Scope) -> Shape | None:
        """None if the graph is larger or smaller than the target supports."""
        delta = size if self.axis == DELTA else scope.degree(self.degree(profile))
        n = self.vertices(delta, profile)
        if self.axis != DELTA:
            n = max(n, size if self.axis == N else scope.vertices(_FIXED_N))
        if delta < 2 or scope.degree(delta) < delta or scope.vertices(n) != n:
            return None
        if self.series == SMALL:  # a rebuild of every size up to n should fall into the window
            return n, delta, 4 * SMALL.usual
        return n, delta, size if self.axis == LENGTH else max(SHORTEST_WINDOW, 2 * delta)
