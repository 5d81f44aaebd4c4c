"""The claims about costs, and a log-log plot of each quantity."""

from collections.abc import Callable, Mapping, Sequence
from math import ceil, floor, log2, log10
from typing import Any

from dyncolor_fuzz.cost.report import describe_trend, figure
from dyncolor_fuzz.cost.samples import (
    AXES,
    COUNTS,
    DELTA,
    LENGTH,
    QUANTITIES,
    N,
    Quantity,
    Refutation,
)
from dyncolor_fuzz.cost.summary import cost_summary
from dyncolor_fuzz.model.results import Result
from dyncolor_fuzz.reports.web.markup import Content, Markup, tag
from dyncolor_fuzz.reports.web.widgets import badge, facts, listing, table

Json = Mapping[str, Any]
Scale = Callable[[float], float]

_TITLES = {
    "time": "CPU time for an update",
    "work": "Work for an update, as the target counts it",
    "memory": "Memory",
    "recourse": "Colors changed by an update",
}
_CAPTIONS = {DELTA: "maximum degree Δ", N: "vertices n", LENGTH: "updates in the run"}
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 340, 236, 50, 322, 10, 198
_KEY = (
    "Each line is a workload, and the bold one is named below its plot. The dashed line is the "
    "claim, with its constant fitted where it fits best. A figure too small to resolve is drawn at "
    "the least that can be."
)


def cost_part(result: Result) -> Content:
    if "cost" not in result.details:
        return None
    cost = result.details["cost"]
    commands = [
        listing(f"The command that refutes {failure.check} again", failure.command, shown=True)
        for failure in result.failures
        if isinstance(failure, Refutation)
    ]
    commands += [
        listing(f"The two sequences that refute {failure.check}", "\n".join(paths))
        for failure in result.failures
        if isinstance(failure, Refutation) and (paths := failure.evidence["traces"])
    ]
    said = cost_summary(result) if result else []
    rows = [
        [badge(c["verdict"]), tag("code.check", c["check"]), c["reason"]] for c in cost["claims"]
    ]
    claims = table(["verdict", "claim", "finding"], rows)
    plots = [plot for quantity in QUANTITIES if (plot := _quantity(cost, quantity))]
    key = tag("p.quiet", _KEY) if plots else None
    return facts(said[:2]) if said else None, claims if rows else None, commands, plots, key


def _quantity(cost: Json, quantity: Quantity) -> Content:
    name, panels = quantity.name, []
    trends = [trend for trend in cost["trends"] if trend["quantity"] == name]
    values = [p[name] for curve in cost["curves"] for p in curve["points"] if name in p]
    if not trends:
        return None
    decades = range(floor(log10(min(values) / 1.3)), ceil(log10(max(values) * 1.3)) + 1)
    decades = decades if decades[2:] else range(decades[0], decades[0] + 3)
    claim = next((c for c in cost["claims"] if c["check"] == quantity.check), None)
    for trend in trends:
        curves = {
            curve["workload"]: points
            for curve in cost["curves"]
            if curve["axis"] == trend["axis"]
            and (points := [p for p in curve["points"] if name in p])
        }
        panels.append(_panel(curves, trend, decades, claim and claim["claim"]))
    peak = ", at worst" * (cost["worst_case"] and quantity in COUNTS)
    return tag("h3", _TITLES[name] + peak), tag("div.plots", panels)


def _scale(low: float, high: float, start: float, end: float) -> Scale:
    return lambda x: round(start + (end - start) * log2(x / low) / log2(high / low), 1)


def _panel(
    curves: Mapping[str, Sequence[Json]], trend: Json, decades: range, claim: str | None
) -> Markup:
    name, bold = trend["quantity"], curves[trend["workload"]]
    sizes = [point["size"] for points in curves.values() for point in points]
    x = _scale(min(sizes), max(sizes), _LEFT, _RIGHT)
    y = _scale(10.0 ** decades[0], 10.0 ** decades[-1], _BOTTOM, _TOP)

    def line(kind: str, title: str, pairs: Sequence[tuple[float, float]]) -> Markup:
        points = " ".join(f"{x(size)},{y(value)}" for size, value in pairs)
        return tag(f"polyline.{kind}", tag("title", title), points=points)

    def dot(point: Json) -> Markup:
        text = f"{figure(name, point[name])} at n = {point['n']:,}, m = {point['m']:,}"
        return tag("circle", tag("title", text), cx=x(point["size"]), cy=y(point[name]), r=3)

    def pairs(points: Sequence[Json]) -> list[tuple[float, float]]:
        return [(point["size"], point[name]) for point in points]

    shapes = [line("other", key, pairs(points)) for key, points in curves.items() if points != bold]
    if claim:
        constant = min(point[name] / point["claims"][name] for point in bold[:-1])
        claimed = [(point["size"], constant * point["claims"][name]) for point in bold]
        shapes.append(line("claimed", claim, claimed))
    shapes += [line("bold", trend["workload"], pairs(bold)), *map(dot, bold)]
    summary = describe_trend(trend)
    frame = {"x": 0, "y": 0, "width": _WIDTH, "height": _BOTTOM + 4}  # a steep claim is cut off
    picture = tag(
        "svg",
        _grid(name, range(ceil(log2(min(sizes))), floor(log2(max(sizes))) + 1), decades, x, y),
        tag(
            "text",
            _CAPTIONS[trend["axis"]],
            x=(_LEFT + _RIGHT) / 2,
            y=_HEIGHT - 4,
            text_anchor="middle",
        ),
        tag("svg", shapes, **frame),
        tag("text.claimed", f"- - -  {claim}", x=_LEFT + 6, y=_TOP + 14) if claim else None,
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        role="img",
        aria_label=f"{_TITLES[name]} against {AXES[trend['axis']]}: {summary}",
    )
    return tag("figure.plot", picture, tag("figcaption", summary))


def _grid(name: str, octaves: range, decades: range, x: Scale, y: Scale) -> Content:
    parts = []
    for value in (10.0**decade for decade in decades):
        parts.append(tag("line", x1=_LEFT, x2=_RIGHT, y1=y(value), y2=y(value)))
        parts.append(
            tag("text", figure(name, value), x=_LEFT - 6, y=y(value) + 4, text_anchor="end")
        )
    for size in (1 << octave for octave in octaves[:: 2 if len(octaves) < 14 else 4]):
        label = f"{size:,}" if size < 10_000 else f"{size / 1000:,.0f}k"
        parts.append(tag("line", x1=x(size), x2=x(size), y1=_TOP, y2=_BOTTOM))
        parts.append(tag("text", label, x=x(size), y=_BOTTOM + 16, text_anchor="middle"))
    return parts
