"""The samples of one workload as it grows, and what they say of a claim."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from dyncolor_fuzz.cost.samples import (
    AXES,
    COUNTS,
    DELTA,
    LENGTH,
    MEMORY,
    QUANTITIES,
    RECOURSE,
    TIME,
    N,
    Quantity,
    Sample,
)
from dyncolor_fuzz.cost.workloads.workload import DENSE, SPREAD, Workload
from dyncolor_spec.growth import Bound, Gap, Point, Tolerance, gap, power

_SHORTEST_TIME = 2e-8
_CACHE_MISSES = 7e-7
"""The seconds that a large graph can add to any update, however little it does."""
_CACHED_EDGES, _UNCACHED = 40_000, 2.0
"""Updates that are scattered over more edges than that may take this many times as long."""
_FEW_CHANGES = 0.5
_LITTLE_WORK = 1.0
_TABLE_ROOM = 3.0
"""Hash tables grow in steps, so the bytes for each entry vary by this factor with their size."""
_KEPT_ROOM = 2.0
"""As edges come and go, each table comes to keep the room for the most that it has ever held."""
_STEADY, _STEADY_PEAK = 1.15, 2.0
"""The least steady gap that refutes. A larger graph has more updates, and so higher peaks."""
_LUCK = 4
"""A search may find a cycle this many times as costly at one size as at another, by chance."""
_FLAT = 2.0
_SHAPES = ("flat", "slow", "power")
_LINEAR_SPACE = Bound("n+m", "space")


def _figure(sample: Sample, quantity: Quantity) -> tuple[float, float] | None:
    """The value, and the least that the meter can tell from 0. None if it was not measured."""
    if quantity == TIME:
        resolution = max(sample.overhead / 2, _SHORTEST_TIME)
        return None if sample.worst_case else (sample.seconds, resolution)
    if quantity == MEMORY:
        return sample.weight and (sample.weight.allocated, sample.weight.resolution)
    if quantity == RECOURSE:
        return sample.recourse, 1 if sample.worst_case else _FEW_CHANGES
    return None if sample.work is None else (sample.work, _LITTLE_WORK)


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
    peers: Sequence["Curve"] = field(default=(), repr=False, compare=False)
    """The curves of all workloads on the same target."""

    def _point(self, size: int, quantity: Quantity, bound: Bound | None) -> Point | None:
        """Noise only adds to a cost, so the least sample counts; for a worst case, the greatest."""
        samples = self.samples[size]
        figures = sorted(filter(None, (_figure(sample, quantity) for sample in samples)), key=max)
        if not figures:
            return None
        peak = samples[0].worst_case and quantity in COUNTS
        value, resolution = figures[-1 if peak else 0]
        share = 1 if peak or quantity == MEMORY else max(sample.share for sample in samples)
        return Point(
            size,
            low=max(value, 0) * share,
            high=max(value, resolution),
            claim=self._claim(samples[-1], quantity, bound) if bound else 1,
            unresolved=value < resolution,
            slack=_CACHE_MISSES if quantity == TIME else 0,
            spread=max(figures[-1]) - max(figures[0]),
        )

    def _claim(self, sample: Sample, quantity: Quantity, bound: Bound) -> float:
        """At a small Δ, a workload may use many copies of its graph. An update meets only one."""
        copies = 1.0
        if self.workload.axis == DELTA and quantity != MEMORY:
            fewest = min(some[0].n / some[0].delta for some in self.samples.values())
            copies = sample.n / sample.delta / fewest
        n, m = round(sample.n / copies), round(sample.m / copies)
        return bound.at(delta=sample.delta, n=n, m=m, degeneracy=sample.degeneracy)

    def points(self, quantity: Quantity, bound: Bound | None = None) -> list[Point]:
        sizes, workload = sorted(self.samples.items()), self.workload
        points = [p for size, _ in sizes if (p := self._point(size, quantity, bound))]
        if quantity == TIME and any(sample.repair for _, some in sizes for sample in some):
            hidden = {size: some[0].listing for size, some in sizes}  # at sizes that showed none
            points = [replace(p, slack=max(p.slack, hidden[p.size])) for p in points]
        if quantity == TIME and (workload.axis == N or workload.series == DENSE):
            uncached = {size for size, some in sizes if some[0].m > _CACHED_EDGES}
            points = [replace(p, leeway=_UNCACHED) if p.size in uncached else p for p in points]
        if quantity == MEMORY and workload.axis == LENGTH:
            points[1:] = [replace(p, leeway=_KEPT_ROOM) for p in points[1:]]
        if quantity != MEMORY and workload.searches and points:
            slack = _LUCK * max(points[0].base, _LUCK * _FEW_CHANGES * (quantity in COUNTS))
            points = [replace(p, slack=slack) for p in points]
        if bound and quantity in COUNTS and any(some[0].worst_case for _, some in sizes):
            points = [
                replace(p, slack=max(p.slack, self._unseen(p, quantity, bound))) for p in points
            ]
        # A pipe that was slow at one size blurs that figure, but does not make it larger.
        blur = min((p.high for p in points if p.unresolved), default=0)
        return [replace(p, high=max(p.low, blur)) if p.unresolved else p for p in points]

    def _unseen(self, point: Point, quantity: Quantity, bound: Bound) -> float:
        """How costly an update of this size can be, even if this workload happened to meet none.

        Any workload may show that. And a count of no more than the claim itself proves nothing.
        """
        peers = (peer for peer in self.peers if peer.workload.axis == self.workload.axis)
        places = ((peer, size) for peer in peers for size in peer.samples if size <= point.size)
        others = (peer._point(size, quantity, bound) for peer, size in places)
        return point.claim * max([1, *(other.high / other.claim for other in others if other)])

    def tolerance(self, quantity: Quantity) -> Tolerance:
        workload = self.workload
        if quantity == MEMORY:
            return Tolerance(logarithm=workload.axis != LENGTH, narrow=_TABLE_ROOM, blurred=False)
        if quantity not in workload.series.steady:
            return Tolerance()
        peaks = any(some[0].worst_case for some in self.samples.values())
        return Tolerance(steady=_STEADY_PEAK if peaks and workload.axis == N else _STEADY)

    def gap(self, quantity: Quantity, bound: Bound | None = None) -> Gap | None:
        return gap(self.points(quantity, bound), self.tolerance(quantity))

    def may_turn_steady(self, quantity: Quantity, bound: Bound) -> bool:
        """Whether a count has risen between its only two sizes, so that a third is needed."""
        ratios = [p.high / p.claim for p in self.points(quantity, bound)]
        counted = quantity in self.workload.series.steady
        return counted and len(ratios) == 2 and ratios[1] > 1.05 * ratios[0]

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
    """The size that every workload has reached, by axis. Dense graphs stand apart.

    Workloads that are played only at small sizes count only if there are no others.
    """
    measured = [(c.workload, p[-1].size) for c in curves if (p := c.points(quantity))]
    pointless = [c.workload for c in curves if c.pointless]
    measured = [pair for pair in measured if pair[0] not in pointless] or measured
    large = [(w, top) for w, top in measured if w.series != SPREAD and not w.series.is_small]
    tops: dict[str, list[int]] = defaultdict(list)
    for workload, top in large or measured:
        tops["dense" if workload.series == DENSE else workload.axis].append(top)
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
    tolerance = curve.tolerance(quantity)
    plain = gap(points, Tolerance(logarithm=False))
    beyond_log, judged = gap(points, tolerance._replace(steady=None)), gap(points, tolerance)
    if not (plain and beyond_log and judged):
        return None
    levels_off = quantity in COUNTS and plain.last_step < 1.02
    slow = bool(judged.steady) or (plain.most >= max(_FLAT, tolerance.narrow) and not levels_off)
    fit = power(points)
    return {
        "quantity": quantity.name,
        "axis": curve.workload.axis,
        "workload": curve.workload.name,
        "shape": "power" if beyond_log.doubtful else "slow" if slow else "flat",
        "exponent": fit.exponent,
        "exponents": fit.between and list(fit.between),
        "factor": round(plain.most, 2),
        **{
            key: {"size": p.size, "value": p.high, "below": p.unresolved}
            for key, p in (("small", plain.small), ("large", plain.large))
        },
    }
