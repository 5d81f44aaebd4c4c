"""The workloads on which costs are measured, and the sizes at which each is played."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from dyncolor_fuzz.adversaries import chases, churns, sieges
from dyncolor_fuzz.adversaries.stage import SHORTEST_WINDOW, Stage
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


@dataclass(frozen=True)
class Workload:
    name: str
    axis: str
    script: Callable[[Stage], None]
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


def _hub(delta: int, subject: Subject) -> int:
    return delta + delta // 4 + 4


def _thrice(delta: int, subject: Subject) -> int:
    return 3 * delta + 64


def _enough(width: int, edges: int, subject: Subject) -> int:
    """Without deletions, it takes several copies of a small graph to fill a window."""
    return width * (1 if subject.traits.deletes else max(SHORTEST_WINDOW // edges, 1))


def _stars(delta: int, subject: Subject) -> int:
    return (delta + 1) * max(SHORTEST_WINDOW // delta, 1)


def _dense(delta: int, subject: Subject) -> int:
    return _enough(churns.dense_width(delta, subject.graphs), delta * delta, subject)


def _crowded(delta: int, subject: Subject) -> int:
    return _enough(chases.crowd_width(delta, subject), delta * delta, subject)


def _any(subject: Subject) -> bool:
    return True


def _deletes(subject: Subject) -> bool:
    return subject.traits.deletes


def _cycles(subject: Subject) -> bool:
    return subject.graphs != "forest"


def _vertices(subject: Subject) -> bool:
    return subject.traits.deletes and not subject.traits.edges


def _renews(subject: Subject) -> bool:
    return subject.traits.removes and subject.traits.adds


def _churn(order: str) -> Callable[[Stage], None]:
    return partial(churns.hub_churn, order=order)


_chase, _swapped = (partial(chases.chase, swapped=swapped) for swapped in (False, True))
_pool = chases.pool_size

WORKLOADS: Sequence[Workload] = (
    Workload("random-churn", DELTA, _churn("random"), _hub, _deletes, weighed=True, wanted=8192),
    Workload("oldest-churn", DELTA, _churn("oldest"), _hub, _deletes, wanted=8192),
    Workload("newest-churn", DELTA, _churn("newest"), _hub, _deletes, wanted=8192),
    Workload("tide", DELTA, churns.tide, _hub, _deletes),
    Workload("brink", DELTA, churns.brink, _hub, _deletes),
    Workload("load-brink", DELTA, churns.load_brink, _hub, _deletes, wanted=8192),
    Workload("turnover", DELTA, churns.turnover, _hub, _renews),
    Workload("stars", DELTA, churns.stars, _stars, _any, weighed=True),
    Workload("chase", DELTA, _chase, _pool, _vertices),
    Workload("swapped-chase", DELTA, _swapped, _pool, _vertices),
    Workload("duel", DELTA, chases.duel, _thrice, _vertices),
    Workload("comb", DELTA, chases.comb, _thrice, lambda s: s.traits.deletes and s.traits.edges),
    Workload("siege", DELTA, sieges.siege, _thrice, _vertices),
    Workload("spread-siege", DELTA, sieges.spread_siege, _thrice, _vertices, SPREAD),
    Workload(
        "aimed-siege",
        DELTA,
        sieges.aimed,
        _thrice,
        lambda s: s.traits.deletes and s.spec in sieges.AIMED,
    ),
    Workload("dense", DELTA, churns.dense, _dense, _cycles, DENSE, weighed=True),
    Workload(
        "dense-chase",
        DELTA,
        chases.dense_chase,
        _crowded,
        lambda s: _cycles(s) and not s.traits.edges,
        DENSE,
    ),
    Workload("deep-tree", N, churns.deep_tree, _hub, _any, weighed=True, wanted=16384),
    Workload("sparse", N, churns.sparse, _hub, _cycles),
    Workload("chase", N, _chase, _pool, _vertices, wanted=65536),
    Workload("turnover", N, churns.turnover, _hub, _renews, wanted=65536),
    Workload(
        "deep-tree", LENGTH, churns.deep_tree, _hub, lambda s: s.traits.deletes and not _cycles(s)
    ),
    Workload("sparse", LENGTH, churns.sparse, _hub, lambda s: s.traits.deletes and _cycles(s)),
    Workload("chase", LENGTH, _chase, _pool, _vertices),
    Workload("turnover", LENGTH, churns.turnover, _hub, _renews),
)
NAMES = tuple(dict.fromkeys(workload.name for workload in WORKLOADS))
