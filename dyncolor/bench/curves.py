"""Costs as functions of Δ, and where one falls below another."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from dyncolor.bench.workloads import DENSE

HARDEST = "hardest"
Curve = Mapping[int, float]


@dataclass(frozen=True)
class Point:
    """One implementation on one workload. Work and time are means per update."""

    name: str
    workload: str
    delta: int
    work: float | None
    microseconds: float
    colors: int | None
    bound: float | None


def curve(points: Iterable[Point], name: str, workload: str, gauge: str) -> Curve:
    """`HARDEST` takes the costliest workload but the dense one, as far as that workload goes."""
    own: dict[str, dict[int, float]] = {}
    for point in points:
        wanted = point.workload != DENSE if workload == HARDEST else point.workload == workload
        if point.name == name and wanted and (value := getattr(point, gauge)) is not None:
            own.setdefault(point.workload, {})[point.delta] = value
    values: dict[int, float] = {}
    for delta in sorted({delta for each in own.values() for delta in each}):
        values[delta] = max(each.get(delta, 0) for each in own.values())
        going_on = [each.get(delta, 0) for each in own.values() if max(each) > delta]
        if values[delta] > 2 * max(going_on, default=0):
            break
    return values


def overtakes(ours: Curve, theirs: Curve, margin: float) -> int | None:
    """The least Δ from which `ours` stays lower by the factor `margin`, as far as both go.

    >>> overtakes({16: 1, 64: 9, 256: 5, 1024: 5}, {16: 2, 64: 8, 256: 32, 1024: 128}, 1.1)
    256
    """
    since = None
    for delta in sorted(ours.keys() & theirs.keys(), reverse=True):
        if ours[delta] * margin > theirs[delta]:
            break
        since = delta
    return since
