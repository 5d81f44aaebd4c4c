"""What `cost` found, with its JSON and its report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from dyncolor_fuzz.cost.curves import Curve, reach
from dyncolor_fuzz.cost.metrics import METRICS, Metric
from dyncolor_fuzz.cost.samples import DELTA, LENGTH, N, place
from dyncolor_fuzz.cost.trends import Shape, Trend
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.reports.counterexample import counterexample
from dyncolor_fuzz.reports.document import (
    Axis,
    Block,
    Chart,
    Charts,
    Counterexample,
    Document,
    Fact,
    Line,
    Listing,
    Sentence,
    Stroke,
)
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.summary import document_of
from dyncolor_fuzz.reports.wording import listed, plural
from dyncolor_spec.growth import Bound

_AXIS_TITLES = {DELTA: "maximum degree Δ", N: "vertices n", LENGTH: "updates in the run"}
_KEY = (
    "Each line is a workload, and the bold one is named above its plot. The dashed line is the "
    "claim, with its constant fitted where it fits best. A figure too small to resolve is drawn at "
    "the least that can be."
)


class Judgement(NamedTuple):
    """The verdict on one claim."""

    check: str
    claim: str
    verdict: str
    reason: str


@dataclass
class Refutation(Failure):
    """A claim that failed. Its evidence is a measurement, so its trace is empty."""

    command: str = ""
    evidence: Mapping[str, Any] = field(default_factory=dict)
    """What its JSON has in the place of a trace."""
    saved: Sequence[str] = ()

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"command": self.command, **self.evidence, "traces": self.saved}


@dataclass(repr=False)
class CostResult(Result):
    adversary: str = "oblivious"
    worst_case: bool = False
    bounds: Mapping[Metric, Bound] = field(default_factory=dict)
    claims: Sequence[Judgement] = ()
    curves: Sequence[Curve] | None = None
    """None if the coloring failed, or nothing was to be measured."""
    trends: Sequence[Trend] = ()
    recolored: bool | None = None
    """Whether any workload that grows n made the target recolor. None if none was played."""
    exported: Sequence[Path] = ()

    @property
    def reach(self) -> dict[str, int]:
        return next(filter(None, (reach(self.curves or (), metric) for metric in METRICS)), {})

    def outcomes(self) -> dict[str, str]:
        return super().outcomes() | {c.check: "pass" for c in self.claims if c.verdict == "pass"}

    def to_json(self) -> dict[str, Any]:
        cost: dict[str, Any] = {
            "adversary": self.adversary,
            "worst_case": self.worst_case,
            "claims": [claim._asdict() for claim in self.claims],
            "reach": self.reach,
            "recolored": self.recolored,
            "trends": [trend.to_json() for trend in self.trends],
            "curves": [curve.to_json(self.bounds) for curve in self.curves or ()],
            **({"exported": [*map(str, self.exported)]} if self.exported else {}),
        }
        return super().to_json() | ({} if self.curves is None else {"cost": cost})

    def document(self) -> Document:
        held = [Sentence(c.check, c.reason) for c in self.claims if c.verdict == "pass"]
        facts: list[Block] = [*held, *self._growth()]
        if self:
            return document_of(self, [*self._summary()], facts)
        return document_of(self, [*map(self._explain, self.failures), *facts])

    def _explain(self, failure: Failure) -> Counterexample:
        if not isinstance(failure, Refutation):
            return counterexample(self, failure)
        saved = [Fact("saved", [path]) for path in failure.saved]
        again = Listing("again", "Refute it again", failure.command, inline=True)
        return Counterexample(failure.check, failure.message, saved, [again])

    def _summary(self) -> Iterator[Sentence]:
        if self.exported:
            paths = [*map(str, self.exported)]
            yield Sentence("Saved", ", ".join(paths), paths)
            return
        further = "a larger --time allows larger sizes, and -v shows how each cost grows."
        if self.claims:
            claims = {f"{m.option.replace('_', ' ')} {b.text}": 0 for m, b in self.bounds.items()}
            how = "for each single update, " if self.worst_case else "amortized, "
            how = "" if all(metric.of_whole_graph for metric in self.bounds) else how
            yield Sentence(
                "Held", f"{listed([*claims])} ({how}up to a constant); the coloring stayed right."
            )
        else:
            yield Sentence("Measured", "; ".join(map(_in_short, self._trends_by_metric())) + ".")
            example = "--call-time n+m" if self.target.static else "--update-time 'log2(delta)'"
            further = f"state a claim, as in {example}. -v shows the measurements."
        names = [*dict.fromkeys(curve.workload.name for curve in self.curves or ())]
        played = plural(len(names), "workload") if names[3:] else f"only {listed(names)}"
        played += "" if self.target.static else f", by an {self.adversary} adversary"
        yield Sentence("Tried", f"{played}, up to {describe_reach(self.reach)}.")
        yield Sentence("To go further", further)

    def _trends_by_metric(self) -> Iterator[list[Trend]]:
        return filter(None, ([t for t in self.trends if t.metric is m] for m in METRICS))

    def _growth(self) -> Iterator[Block]:
        """How each cost grows on the workload where it grows most."""
        for own in self._trends_by_metric():
            metric = own[0].metric
            brief = not metric.is_clock and all(trend.shape is Shape.FLAT for trend in own)
            lines = [_in_short(own).removeprefix(f"{metric.noun} ")] if brief else [*map(str, own)]
            yield Fact(metric.name.replace("_", " "), lines, "\n")
        for own in self._trends_by_metric():
            peak = ", at worst" if self.worst_case and own[0].metric.is_count else ""
            yield Charts(own[0].metric.title + peak, [*map(self._chart, own)], _KEY)

    def _chart(self, trend: Trend) -> Chart:
        metric, curves, workload = trend.metric, self.curves or (), trend.curve.workload
        lines = [
            Line(c.workload.name, [(p.size, p.value) for p in c.points(metric)], Stroke.FAINT)
            for c in curves
            if c.workload.axis == workload.axis and c is not trend.curve
        ]
        bold = trend.curve.points(metric, bound := self.bounds.get(metric))
        if bound:
            constant = min(p.value / p.claim for p in bold[:-1])
            lines.append(
                Line(bound.text, [(p.size, constant * p.claim) for p in bold], Stroke.GUIDE)
            )
        samples = [(p.value, trend.curve.samples[p.size][-1]) for p in bold]
        tips = [f"{metric.show(value)} at n = {s.n:,}, m = {s.m:,}" for value, s in samples]
        lines.append(Line(workload.name, [(p.size, p.value) for p in bold], tips=tips))
        values = [point.value for curve in curves for point in curve.points(metric)]
        y = Axis(format=metric.show, base=10, include=(min(values) / 1.3, max(values) * 1.3))
        return Chart(str(trend), Axis(_AXIS_TITLES[workload.axis], base=2), y, lines)


def _in_short(trends: Sequence[Trend]) -> str:
    """One metric along all axes, as in `time grows like Δ`."""
    metric = trends[0].metric
    each = " for each vertex and edge" if metric.of_whole_graph else ""
    if growing := [trend.growth for trend in trends if trend.shape is not Shape.FLAT]:
        return f"{metric.noun}{each} grows {listed(growing)}"
    highest = metric.show(max(trend.rise.large.value for trend in trends))
    return f"{metric.noun} stays within {highest}{each}"


def describe_reach(sizes: Mapping[str, int]) -> str:
    said = {axis: place(axis, sizes[axis]) for axis in (DELTA, N, LENGTH) if axis in sizes}
    if dense := sizes.get("dense"):
        alone = f"{place(DELTA, dense)} in dense graphs"
        said[DELTA] = f"{said[DELTA]} ({dense:,} if dense)" if DELTA in said else alone
    return ", ".join(said.values())
