"""A log-log plot of each quantity."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from dyncolor_fuzz.cost.report import describe_trend, figure
from dyncolor_fuzz.cost.samples import (
    COUNTS,
    DELTA,
    LENGTH,
    QUANTITIES,
    N,
    Quantity,
)
from dyncolor_fuzz.reports.document import Axis, Chart, Charts, Line, Stroke

Json = Mapping[str, Any]

_TITLES = {
    "time": "CPU time for an update",
    "work": "Work for an update, as the target counts it",
    "memory": "Memory",
    "recourse": "Colors changed by an update",
}
_CAPTIONS = {DELTA: "maximum degree Δ", N: "vertices n", LENGTH: "updates in the run"}
_KEY = (
    "Each line is a workload, and the bold one is named above its plot. The dashed line is the "
    "claim, with its constant fitted where it fits best. A figure too small to resolve is drawn at "
    "the least that can be."
)


def cost_charts(cost: Json) -> Iterator[Charts]:
    for quantity in QUANTITIES:
        charts = [
            _chart(cost, quantity, t) for t in cost["trends"] if t["quantity"] == quantity.name
        ]
        peak = ", at worst" if charts and cost["worst_case"] and quantity in COUNTS else ""
        yield Charts(_TITLES[quantity.name] + peak, charts, _KEY)


def _chart(cost: Json, quantity: Quantity, trend: Json) -> Chart:
    name = quantity.name
    values = [p[name] for curve in cost["curves"] for p in curve["points"] if name in p]
    curves = {
        curve["workload"]: [p for p in curve["points"] if name in p]
        for curve in cost["curves"]
        if curve["axis"] == trend["axis"]
    }
    bold = curves.pop(trend["workload"])
    lines = [
        Line(workload, [(p["size"], p[name]) for p in points], Stroke.FAINT)
        for workload, points in curves.items()
    ]
    for claim in (c["claim"] for c in cost["claims"] if c["check"] == quantity.check):
        constant = min(p[name] / p["claims"][name] for p in bold[:-1])
        claimed = [(p["size"], constant * p["claims"][name]) for p in bold]
        lines.append(Line(claim, claimed, Stroke.GUIDE))
    tips = [f"{figure(name, p[name])} at n = {p['n']:,}, m = {p['m']:,}" for p in bold]
    lines.append(Line(trend["workload"], [(p["size"], p[name]) for p in bold], tips=tips))
    y = Axis(format=partial(figure, name), base=10, include=(min(values) / 1.3, max(values) * 1.3))
    return Chart(describe_trend(trend), Axis(_CAPTIONS[trend["axis"]], base=2), y, lines)
