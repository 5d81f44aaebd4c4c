"""The samples of one workload as it grows, and what they say of a claim."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from math import log
from typing import Any

from dyncolor_fuzz.adversaries.workloads import DENSE, SPREAD, Workload
from dyncolor_fuzz.records.costs import (
    AXES,
    LENGTH,
    MEMORY,
    QUANTITIES,
    RECOURSE,
    TIME,
    N,
    Quantity,
    Sample,
)
from dyncolor_spec.growth import Bound, Gap, Point, gap

_SHORTEST_TIME = 2e-8
_CACHE_MISSES = 7e-7
"""The seconds that a large graph can add to any update, however little it does."""
_CACHED_EDGES, _UNCACHED = 40_000, 2.0
"""Updates that are scattered over more edges may take so many times as long."""
_FEW_CHANGES = 0.5
_LITTLE_WORK = 1.0
_FLAT = 2.0
_SHAPES = ("flat", "slow", "power")
_LINEAR_SPACE = Bound("n+m", "space")


def reading(sample: Sample, quantity: Quantity) -> tuple[float, float] | None:
    """The figure, and the least that can be told from none. None if it was not measured."""
    if quantity == TIME:
        return sample.seconds, max(sample.overhead / 2, _SHORTEST_TIME)
    if quantity == MEMORY:
        return sample.weight and (sample.weight.allocated, sample.weight.resolution)
    if quantity == RECOURSE:
        return sample.recourse, _FEW_CHANGES
    return None if sample.work is None else (sample.work, _LITTLE_WORK)


def point(
    size: int, samples: Sequence[Sample], quantity: Quantity, bound: Bound | None
) -> Point | None:
    """Noise only ever adds to a cost, so the least of several samples stands for all."""
    readings = [found for sample in samples if (found := reading(sample, quantity))]
    if not readings:
        return None
    value, resolution = min(readings, key=max)
    share = 1 if quantity == MEMORY else max(sample.share for sample in samples)
    last = samples[-1]
    claim = bound.at(delta=last.delta, n=last.n, m=last.m) if bound else 1
    slack = _CACHE_MISSES if quantity == TIME else 0
    low, high = max(value, 0) * share, max(value, resolution)
    return Point(size, low, high, claim, value < resolution, slack)


@dataclass
class Curve:
    workload: Workload
    samples: dict[int, list[Sample]] = field(default_factory=lambda: defaultdict(list))
    """By size."""
    ended: bool = False
    cramped: str = ""
    """Why the larger sizes were left out."""
    pointless: bool = False
    """Whether the colors gave it nothing more to aim at."""
    suspect: Quantity | None = None
    """What may have ended it by outgrowing its claim."""

    def points(self, quantity: Quantity, bound: Bound | None = None) -> list[Point]:
        sizes = sorted(self.samples.items())
        points = [p for size, samples in sizes if (p := point(size, samples, quantity, bound))]
        if quantity == TIME and any(sample.repair for _, some in sizes for sample in some):
            hidden = {size: some[0].listing for size, some in sizes}  # at sizes that showed none
            points = [replace(p, slack=max(p.slack, hidden[p.size])) for p in points]
        if quantity == TIME and (self.workload.axis == N or self.workload.ladder == DENSE):
            uncached = {size for size, some in sizes if some[0].m > _CACHED_EDGES}
            points = [replace(p, leeway=_UNCACHED) if p.size in uncached else p for p in points]
        # A pipe that was slow at one size blurs that figure, but does not make it larger.
        blur = min((p.high for p in points if p.unresolved), default=0)
        return [replace(p, high=max(p.low, blur)) if p.unresolved else p for p in points]

    def gap(self, quantity: Quantity, bound: Bound | None = None) -> Gap | None:
        return self.gap_of(self.points(quantity, bound), quantity)

    def gap_of(self, points: Sequence[Point], quantity: Quantity) -> Gap | None:
        leak = quantity == MEMORY and self.workload.axis == LENGTH
        return gap(points, logarithm_is_free=not leak)

    def to_json(self, bounds: Mapping[Quantity, Bound]) -> dict[str, Any]:
        points, measured = [], {q.name: self.points(q, bounds.get(q)) for q in QUANTITIES}
        for size, samples in sorted(self.samples.items()):
            facts = {key: getattr(samples[-1], key) for key in ("n", "delta", "m", "updates")}
            found = {name: p for name, points in measured.items() for p in points if p.size == size}
            claims = {q.name: found[q.name].claim for q in bounds if q.name in found}
            figures = {name: p.high for name, p in found.items()}
            points.append(
                {"size": size, **facts, "trials": len(samples), **figures, "claims": claims}
            )
        workload = self.workload
        return {"workload": workload.name, "axis": workload.axis, "points": points}


def reach(curves: Sequence[Curve], quantity: Quantity) -> dict[str, int]:
    """The size that every workload has reached, by axis. Dense graphs stand apart."""
    tops: dict[str, list[int]] = defaultdict(list)
    for curve in curves:
        workload, points = curve.workload, curve.points(quantity)
        if points and not curve.pointless and (workload.ladder != SPREAD or len(curves) == 1):
            tops["dense" if workload.ladder == DENSE else workload.axis].append(points[-1].size)
    return {key: min(sizes) for key, sizes in tops.items()}


def trends(
    curves: Sequence[Curve], refuting: Collection[tuple[str, Workload]] = ()
) -> list[dict[str, Any]]:
    """For each quantity and axis, the workload that refuted its claim, or on which it grows most.

    Memory is taken over n+m.
    """

    def prominence(curve: Curve, quantity: Quantity, trend: dict[str, Any]) -> tuple[float, ...]:
        large, shape = trend["large"], _SHAPES.index(trend["shape"])
        refutes = (quantity.check, curve.workload) in refuting
        return refutes, shape, trend["factor"] if shape else large["size"], large["value"]

    found = []
    for quantity, axis in product(QUANTITIES, AXES):
        own = [(c, t) for c in curves if c.workload.axis == axis and (t := _trend(c, quantity))]
        if own:
            found.append(max(own, key=lambda pair: prominence(pair[0], quantity, pair[1]))[1])
    return found


def _trend(curve: Curve, quantity: Quantity) -> dict[str, Any] | None:
    points = curve.points(quantity, _LINEAR_SPACE if quantity == MEMORY else None)
    points = [replace(p, low=p.low / p.claim, high=p.high / p.claim, claim=1) for p in points]
    found, free = gap(points, logarithm_is_free=False), curve.gap_of(points, quantity)
    if not found or not free:
        return None
    small, large = found.small, found.large
    before = [p for p in points if 4 * p.size <= large.size][-1]
    return {
        "quantity": quantity.name,
        "axis": curve.workload.axis,
        "workload": curve.workload.name,
        "shape": "power" if free.doubtful else "flat" if found.most < _FLAT else "slow",
        "exponent": round(log(large.base / before.base) / log(large.size / before.size), 2),
        "factor": round(found.most, 2),
        **{
            key: {"size": p.size, "value": p.high, "below": p.unresolved}
            for key, p in (("small", small), ("large", large))
        },
    }
