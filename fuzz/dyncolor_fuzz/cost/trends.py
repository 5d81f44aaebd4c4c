"""How each cost grows, whatever is claimed of it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import product
from typing import Any

from dyncolor_fuzz.cost.curves import Curve
from dyncolor_fuzz.cost.metrics import METRICS, Metric
from dyncolor_fuzz.cost.samples import AXES
from dyncolor_fuzz.cost.workloads.workload import Workload
from dyncolor_spec.growth import Bound, Gap, Power, Rule, gap, power

_GRAPH_SIZE = Bound("n+m", "size of the graph")
_SAME_EXPONENT = 0.15


class Shape(IntEnum):
    FLAT = 0
    SLOW = 1
    POWER = 2


@dataclass(frozen=True)
class Trend:
    """A cost of the whole graph, such as memory, is taken over n+m."""

    metric: Metric
    curve: Curve
    shape: Shape
    fit: Power
    rise: Gap
    """From the size with the least cost to the largest."""

    @property
    def growth(self) -> str:
        """As in `like n^0.5`."""
        name = AXES[self.curve.workload.axis]
        if self.shape is Shape.FLAT:
            return f"flat in {name}"
        if self.shape is Shape.SLOW and not self.metric.is_count:
            return f"slightly with {name}"
        if self.shape is Shape.SLOW:
            return f"about like log {name}" if self.rise.opening else f"with {name}, to a limit"
        if not self.fit.between:
            return f"with {name}"
        low, high = self.fit.between
        if max(abs(low - 1), abs(high - 1)) <= _SAME_EXPONENT:
            return f"like {name}"
        if high - low <= _SAME_EXPONENT:
            return f"like {name}^{(low + high) / 2:.1f}"
        return f"like {name}^{low:.1f} to {name}^{high:.1f}"

    def __str__(self) -> str:
        """As in `grows like Δ: 2.1 µs at 32, 354 µs at 8,192 (chase)`."""
        ends = ", ".join(
            f"{'< ' if p.unresolved else ''}{self.metric.show(p.value)} at {p.size:,}"
            for p in (self.rise.small, self.rise.large)
        )
        over = "per vertex and edge, " if self.metric.of_whole_graph else ""
        grows = "" if self.shape is Shape.FLAT else "grows "
        return f"{over}{grows}{self.growth}: {ends} ({self.curve.workload.name})"

    def to_json(self) -> dict[str, Any]:
        ends = {"small": self.rise.small, "large": self.rise.large}
        return {
            "quantity": self.metric.name,
            "axis": self.curve.workload.axis,
            "workload": self.curve.workload.name,
            "shape": self.shape.name.lower(),
            "exponent": self.fit.exponent,
            "exponents": self.fit.between and list(self.fit.between),
            "factor": round(self.rise.width, 2),
            **{
                k: {"size": p.size, "value": p.value, "below": p.unresolved}
                for k, p in ends.items()
            },
        }


def trends(curves: Sequence[Curve], refuting: Collection[tuple[str, Workload]] = ()) -> list[Trend]:
    """For each metric and axis, the workload that refuted its option, or on which it grows most."""

    def prominence(trend: Trend) -> tuple[float, ...]:
        refutes, large = (trend.metric.option, trend.curve.workload) in refuting, trend.rise.large
        return refutes, trend.shape, trend.rise.width if trend.shape else large.size, large.value

    found = []
    for metric, axis in product(METRICS, AXES):
        own = [trend for c in curves if c.workload.axis == axis and (trend := _trend(c, metric))]
        found += [max(own, key=prominence)] if own else []
    return found


def _trend(curve: Curve, metric: Metric) -> Trend | None:
    points = curve.points(metric, _GRAPH_SIZE if metric.of_whole_graph else None)
    points = [
        replace(p, value=p.value / p.claim, floor=p.floor / p.claim, claim=1, settled=True)
        for p in points
    ]
    rule = metric.rule(curve.workload, worst_case=curve.worst_case)
    rise, beyond_log = gap(points, rule._replace(counted=True)), gap(points, Rule())
    if not (rise and beyond_log):
        return None
    shape = Shape.SLOW if rise.steady or rise.width >= rule.noise else Shape.FLAT
    if beyond_log.opening and beyond_log.width > rule.noise:
        shape = Shape.POWER
    return Trend(metric, curve, shape, power(points), rise)
