"""How `cost` grows a plan: along which axis, and through which sizes."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dyncolor_fuzz.adversaries.builder import SHORTEST_WINDOW, Script
from dyncolor_fuzz.records.costs import DELTA, LENGTH, N, Subject
from dyncolor_fuzz.records.scope import Scope

_FIXED_DEGREE, _FIXED_N = 8, 256
"""While something else grows."""


class Ladder(NamedTuple):
    sizes: Sequence[int]
    least: int
    """The size that a pass needs."""
    usual: int
    """Beyond it, a workload goes on only with time to spare, or while its cost is rising."""


HUBS = Ladder((32, 256, 2048, 8192, 32768, 131072), 1000, 8192)
DENSE = Ladder((8, 32, 64, 128, 256, 512), 64, 128)
SPREAD = Ladder((128, 1024, 2048, 4096, 8192), 1000, 1024)
ACROSS = {
    N: Ladder((256, 4096, 16384, 65536, 262144, 1048576), 4096, 65536),
    LENGTH: Ladder((2048, 32768, 131072, 524288), 32768, 131072),
}


class Growth(NamedTuple):
    """What a row of the table of plans says to make it a workload. `Workload` has the meanings."""

    axis: str = DELTA
    degrees: Ladder = HUBS
    weighed: bool = False
    wanted: int = 0
    needs: Sequence[Callable[[Subject], object]] = ()
    """Besides those of the plan."""


@dataclass(frozen=True)
class Workload:
    """A plan that grows along one axis."""

    name: str
    axis: str
    script: Script
    vertices: Callable[[int, Subject], int]
    """How many it needs at a given Δ."""
    suits: Callable[[Subject], bool]
    degrees: Ladder = HUBS
    weighed: bool = False
    """Whether it is one of the few after which a program's memory is read, since that is slow."""
    wanted: int = 0
    """A larger size that a pass of the time needs, if the target supports it."""

    @property
    def is_siege(self) -> bool:
        """Whether it may find nothing to aim at, which then is no reason for doubt."""
        return self.name.endswith("siege")

    @property
    def ladder(self) -> Ladder:
        return ACROSS.get(self.axis, self.degrees)

    def shapes(self, subject: Subject, scope: Scope) -> dict[int, tuple[int, int, int]]:
        """By size, as far as the target goes. That may be between two of the ladder's."""
        shapes, below = {}, 0
        for size in self.ladder.sizes:
            if shape := self.shape(size, subject, scope):
                shapes[size], below = shape, size
                continue
            between = range(size, max(2 * below, 2) - 1, -1)
            fits = bisect_left(between, True, key=lambda k: bool(self.shape(k, subject, scope)))
            if fits < len(between) and (shape := self.shape(between[fits], subject, scope)):
                shapes[between[fits]] = shape
            break
        return shapes

    def shape(self, size: int, subject: Subject, scope: Scope) -> tuple[int, int, int] | None:
        """n, Δ and the window's least length. None if the target does not go that far."""
        delta = size if self.axis == DELTA else scope.degree(_FIXED_DEGREE)
        n = self.vertices(delta, subject)
        if self.axis != DELTA:
            n = max(n, size if self.axis == N else scope.vertices(_FIXED_N))
        if delta < 2 or scope.degree(delta) < delta or scope.vertices(n) < n:
            return None
        return n, delta, size if self.axis == LENGTH else max(SHORTEST_WINDOW, 2 * delta)
