"""The workloads for algorithms that sort their colors into classes, or their vertices into levels.

In such an algorithm all vertices start in one class, and a *crowd* of neighbors in a vertex's own
class sends it to another, at the cost of a scan of its neighbors.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

from dyncolor_fuzz.cost.workloads.churns import HUB, tide, visit
from dyncolor_fuzz.cost.workloads.recording import LONGEST_RECORDING, Pointless, WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import SPREAD, Workload, three_hubs
from dyncolor_fuzz.search.suites.plan import deletions, vertex_colors

_BOTTOM_LEVEL, _LEVEL_SLACK = 4, 5
_NEEDS = (deletions, vertex_colors)


def two_class_siege(b: WorkloadBuilder, crowd: int) -> None:
    """Drive a full hub to and fro between two classes. For first fit, the crowd is 1."""
    b.flip = 1
    ones, twos = range(1, crowd + 1), range(crowd + 1, 2 * crowd + 1)
    leaves = range(2 * crowd + 1, 2 * crowd + 1 + b.max_degree)
    if crowd >= b.max_degree or leaves.stop > b.n:
        raise Pointless
    for v in ones:
        visit(b, v, leaves[:crowd])
    for v in twos:
        visit(b, v, [ones[0], *leaves[:crowd]])
    b.star(HUB, leaves[crowd:])
    for _ in b.rounds():
        visit(b, HUB, ones)
        visit(b, HUB, twos)


def _crowd(b: WorkloadBuilder) -> int:
    """Fill a star, and see at which degree its hub last moves. It uses the last Δ+1 vertices."""
    hub, leaves = b.n - 1, range(b.n - 1 - b.max_degree, b.n - 1)
    b.flip, colors = 1, b.colors()
    if len(set(colors)) > 1:
        raise Pointless
    degree = crowd = 0
    while degree < b.max_degree // 2:
        color, more = colors[hub], leaves[degree : degree + 1 + degree // 8]
        b.star(hub, more)
        degree += len(more)
        if (colors := b.colors())[hub] != color:
            crowd = degree
    b.detach(hub, leaves[:degree])
    if crowd <= 2:
        raise Pointless
    return crowd


@Workload("siege", _NEEDS, three_hubs, may_be_pointless=True)
def siege(b: WorkloadBuilder) -> None:
    """For a change of class that a few updates can force again and again."""
    two_class_siege(b, _crowd(b))


def _continues(landings: list[Any], color: Any) -> bool:
    """Whether `color` seems to be the first of the next class, and not the second of an old one."""
    if color in landings or len(landings) < 2:
        return color not in landings
    if type(color) is not type(landings[-1]):
        return False
    if isinstance(color, int):
        return bool(color - landings[-1] == landings[1] - landings[0])
    return isinstance(color, tuple) and color > landings[-1]


def _classifier(landings: list[Any]) -> Callable[[Any], int]:
    """Guess a color's class, from the first color of each."""
    first = landings[0]
    if isinstance(first, int) and landings == list(range(first, first + len(landings))):
        return lambda color: (color - first) % len(landings)
    try:
        order = sorted(range(len(landings)), key=landings.__getitem__)
    except TypeError:
        raise Pointless from None
    return lambda color: order[bisect_right(order, color, key=landings.__getitem__) - 1]


@Workload("spread-siege", _NEEDS, three_hubs, own_series=SPREAD, may_be_pointless=True)
def spread_siege(b: WorkloadBuilder) -> None:
    """A full hub's leaves fill all classes evenly, so that a few more in its own make it move.

    For code that moves a vertex to its least used class.
    """
    crowd = _crowd(b)
    filler, fresh = range(1, crowd + 1), count(crowd + 1)
    scouts: list[int] = []

    def send(c: int) -> int:
        """A new vertex for class `c`: the least used, once it has a neighbor in each before it."""
        v = next(fresh)
        if v >= b.n - 1:
            raise Pointless
        visit(b, v, [*scouts[: c - 1], *filler] if c else [])
        return v

    landings = [b.colors()[HUB]]  # the first color of each class; a scout holds each later one
    while (
        len(scouts) + crowd < b.max_degree and crowd * len(scouts) < 8 * b.max_degree and b.can_look
    ):
        scout = send(len(landings))
        if not _continues(landings, color := b.colors()[scout]):
            break
        scouts.append(scout)
        landings.append(color)
    classes, class_of = range(len(landings)), _classifier(landings)
    share = b.max_degree // len(classes)
    if crowd > 2 * share + 2:  # no class would be near its limit, however the leaves were spread
        raise Pointless
    if len(classes) < 2 or b.max_degree * (2.2 * crowd + 1.1 * len(classes)) > LONGEST_RECORDING:
        raise Pointless
    leaves = [[send(c) for _ in range(share)] for c in classes]
    spare = [[send(c) for _ in range(max(crowd - share, 0) + 2)] for c in classes]
    for row in zip(*leaves, strict=True):
        b.star(HUB, row)
    held = Counter(dict.fromkeys(classes, share))
    for _ in b.rounds():
        if type(color := b.colors()[HUB]) is not type(landings[0]):
            return
        own = class_of(color)
        fullest = next(c for c, _ in held.most_common(2) if c != own)
        if not spare[own] or not leaves[fullest]:
            return
        for c, source, sink in (fullest, leaves, spare), (own, spare, leaves):
            sink[c].append(source[c].pop())
            held[c] = len(leaves[c])
        b.delete(HUB, spare[fullest][-1])
        b.insert(HUB, leaves[own][-1])


def _level_tide(b: WorkloadBuilder, parameters: Mapping[str, Any]) -> None:
    """The shortest tide that lifts a hub to the highest level in reach, and drops it again."""
    beta, level = parameters["beta"], _BOTTOM_LEVEL
    if beta**level >= b.max_degree:
        raise Pointless
    while beta ** (level + 1) < b.max_degree:
        level += 1
    tide(b, beta ** (level + 1 - _LEVEL_SLACK) - 1, beta**level + 1)


def _tuples_siege(b: WorkloadBuilder, parameters: Mapping[str, Any]) -> None:
    lam = parameters["lam"]
    two_class_siege(b, b.max_degree * (lam + 1) // (lam * (lam - 1)) + 1)


def _anchor_tide(b: WorkloadBuilder, parameters: Mapping[str, Any]) -> None:
    """The degree swings just past the slack within which a vertex keeps its shape."""
    tide(b, max(b.max_degree - 3 * int(b.max_degree ** (1 - 1 / parameters["depth"])), 0))


AIMED: Mapping[str, Callable[[WorkloadBuilder, Mapping[str, Any]], None]] = {
    "greedy": lambda b, parameters: two_class_siege(b, 1),
    "two-level": lambda b, parameters: two_class_siege(b, parameters["width"]),
    "tuples": _tuples_siege,
    "tuples-local": _anchor_tide,
    "levels": _level_tide,
    "levels-local": _level_tide,
}
"""By the name of an inner spec."""


@Workload("aimed-siege", [deletions, lambda p: p.spec in AIMED], three_hubs, may_be_pointless=True)
def aimed(b: WorkloadBuilder) -> None:
    """For one of the paper's algorithms: the worst sequence that we know for it."""
    AIMED[b.profile.spec](b, b.run.parameters)
