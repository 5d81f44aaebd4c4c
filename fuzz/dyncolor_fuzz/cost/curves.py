"""The samples of one workload as it grows, and what they say of a claim."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean, median_low, stdev
from typing import Any

from dyncolor_fuzz.cost.metrics import METRICS, Metric
from dyncolor_fuzz.cost.samples import DELTA, Sample
from dyncolor_fuzz.cost.workloads.workload import SPREAD, Workload
from dyncolor_spec.growth import LUCK, SEEDS, Bound, Gap, Point, gap


@dataclass
class Curve:
    workload: Workload
    worst_case: bool = False
    randomized: bool = False
    """Whether the target's counts depend on its seed."""
    samples: dict[int, list[Sample]] = field(default_factory=lambda: defaultdict(list))
    """By size."""
    pointless: bool = False
    """Whether the colors gave it nothing more to aim at."""
    peers: Sequence["Curve"] = field(default=(), repr=False, compare=False)
    """The curves of all workloads on the same target."""

    def points(self, metric: Metric, bound: Bound | None = None) -> list[Point]:
        """The costs as they were measured, by ascending size."""
        found = {
            size: some
            for size, samples in sorted(self.samples.items())
            if (some := [sample for sample in samples if metric.name in sample.figures])
        }
        every = [sample for some in found.values() for sample in some]
        repairs = any(sample.figures[metric.name].repair for sample in every)
        points = []
        for size, some in found.items():
            point = metric.adjust(self._point(size, some, metric), some[-1], self.workload)
            hidden = some[0].figures[metric.name].listing if repairs else 0
            floor = max(point.floor, hidden, _in_the_mix_of(every[-1], some[-1], metric))
            claim = self._claim(some[-1], metric, bound) if bound else 1
            points.append(replace(point, floor=floor, claim=claim))
        # A pipe that was slow at one size blurs that figure, but does not make it larger.
        blur = min((p.value for p in points if p.unresolved), default=0)
        return [replace(p, value=blur) if p.unresolved else p for p in points]

    def _point(self, size: int, samples: Sequence[Sample], metric: Metric) -> Point:
        """A clock's lower median counts, as noise only adds to it. Of a count, the mean does."""
        figures = [sample.figures[metric.name] for sample in samples]
        values, resolution = [f.value for f in figures], min(f.resolution for f in figures)
        if metric.is_count and self.worst_case:
            return Point(size, max(*values, resolution))
        value = fmean(values) if metric.is_count else median_low(values)
        error = 2 * stdev(values) / len(values) ** 0.5 if metric.is_count and values[1:] else 0
        share = 1 if metric.of_whole_graph else max(sample.share for sample in samples)
        varies = metric.is_clock or (metric.is_count and self.randomized)
        return Point(
            size,
            max(value, resolution),
            below=max(value, resolution) - max(value - error, min(values), 0) * share,
            above=error,
            settled=share > 0.95 and (len(values) >= SEEDS or not varies),
            unresolved=value < resolution,
        )

    def _claim(self, sample: Sample, metric: Metric, bound: Bound) -> float:
        """At a small Δ, a workload may use many copies of its graph. An update meets only one."""
        copies = 1.0
        if self.workload.axis == DELTA and not metric.of_whole_graph:
            fewest = min(some[0].n / some[0].delta for some in self.samples.values())
            copies = sample.n / sample.delta / fewest
        n, m = round(sample.n / copies), round(sample.m / copies)
        return bound.at(delta=sample.delta, n=n, m=m, degeneracy=sample.degeneracy)

    def gap(self, metric: Metric, bound: Bound | None = None) -> Gap | None:
        """Two kinds of cost are found by chance, and so may be found only at a large size."""
        points = self.points(metric, bound)
        if self.workload.searches and points and not metric.of_whole_graph:
            lucky = LUCK * max(points[0].base, 2 if metric.is_count else 0)
            points = [replace(p, floor=max(p.floor, lucky)) for p in points]
        if self.worst_case and metric.is_count and bound:
            # What any workload has met at a size can happen there, and so can the claim itself.
            peers = (c for c in self.peers if c.workload.axis == self.workload.axis)
            met = [point for peer in peers for point in peer.points(metric, bound)]
            for i, point in enumerate(points):
                most = max([1, *(p.value / p.claim for p in met if p.size <= point.size)])
                points[i] = replace(point, floor=max(point.floor, most * point.claim))
        return gap(points, metric.rule(self.workload, worst_case=self.worst_case))

    def to_json(self, bounds: Mapping[Metric, Bound]) -> dict[str, Any]:
        points, measured = [], {m.name: self.points(m, bounds.get(m)) for m in METRICS}
        for size, samples in sorted(self.samples.items()):
            facts = {key: getattr(samples[-1], key) for key in ("n", "delta", "m", "updates")}
            found = {name: p for name, points in measured.items() for p in points if p.size == size}
            claims = {m.name: found[m.name].claim for m in bounds if m.name in found}
            figures = {name: p.value for name, p in found.items()}
            points.append(
                {"size": size, **facts, "trials": len(samples), **figures, "claims": claims}
            )
        return {"workload": self.workload.name, "axis": self.workload.axis, "points": points}


def _in_the_mix_of(large: Sample, small: Sample, metric: Metric) -> float:
    """The mean cost at the small size, had it had the large one's share of insertions.

    Otherwise a constant cost would seem to grow as the costlier kind of update became more common.
    """
    figure = small.figures[metric.name]
    if figure.per_insertion is None or not 0 < small.insertions < 1:
        return 0
    others = (figure.value - small.insertions * figure.per_insertion) / (1 - small.insertions)
    return large.insertions * figure.per_insertion + (1 - large.insertions) * others


def reach(curves: Sequence[Curve], metric: Metric) -> dict[str, int]:
    """The size that every workload has reached, by axis. Dense graphs stand apart.

    Workloads that are played only at small sizes count only if there are no others.
    """
    measured = [(c.workload, p[-1].size) for c in curves if (p := c.points(metric))]
    pointless = [c.workload for c in curves if c.pointless]
    measured = [pair for pair in measured if pair[0] not in pointless] or measured
    large = [(w, top) for w, top in measured if w.series != SPREAD and not w.series.is_small]
    tops: dict[str, list[int]] = defaultdict(list)
    for workload, top in large or measured:
        tops["dense" if workload.series.dense else workload.axis].append(top)
    return {key: min(sizes) for key, sizes in tops.items()}
