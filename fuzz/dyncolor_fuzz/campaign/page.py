"""A campaign's progress and findings."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from dyncolor_fuzz.reports.web.markup import Content, Markup, tag
from dyncolor_fuzz.reports.web.widgets import badge, facts, table
from dyncolor_fuzz.reports.wording import plural

_GAUGES = {
    "coverage": "features covered",
    "corpus": "inputs in the corpus",
    "updates": "updates checked",
}
_TONES = {"fixed": "pass", "other target": "inconclusive"}
_WIDTH, _TOP, _BOTTOM = 300, 6, 96


def campaign_part(details: Mapping[str, Any]) -> Content:
    if "campaign" not in details:
        return None
    campaign, worst = details["campaign"], details.get("worst")
    history = campaign["history"]
    marked = any(point["findings"] for point in history)
    rows = [
        [
            badge(_TONES.get(finding["status"], "fail"), finding["status"]),
            finding["cause"],
            tag("code", str(finding["trace"] or "")),
            f"{finding['updates']:,}",
        ]
        for finding in campaign["findings"]
    ]
    about = [
        ("time in all", _duration(campaign["seconds"])),
        ("folder", tag("code", str(campaign["folder"]))),
        (f"worst {worst['gauge']}", _worst(worst)) if worst else ("", None),
    ]
    return (
        tag("h3", "Campaign"),
        tag("div.charts", (_chart(history, gauge, campaign[gauge]) for gauge in _GAUGES)),
        tag("p.quiet", "A dashed line marks a new finding.") if marked else None,
        facts(about),
        table(["finding", "cause", "trace", "updates"], rows, numbers=1) if rows else None,
    )


def _worst(worst: Mapping[str, Any]) -> Content:
    size = f"at max_degree {worst['max_degree']:,}, in {plural(worst['updates'], 'update')} "
    return tag("b", f"{worst['value']:,}"), " ", size, tag("code", str(worst["trace"] or ""))


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"


def _chart(history: Sequence[Mapping[str, Any]], gauge: str, total: int) -> Markup:
    total = history[-1][gauge] if history else total
    caption = tag("figcaption", tag("b", f"{total:,}"), " ", _GAUGES[gauge])
    if not history:
        return tag("figure.chart", caption)
    points = [{"seconds": 0, "findings": 0, gauge: 0}, *history]
    end, highest = history[-1]["seconds"], max(point[gauge] for point in points)

    def x(point: Mapping[str, Any]) -> int:
        return round(_WIDTH * float(point["seconds"]) / float(end or 1))

    # One point to a column of the chart, however long the campaign has run.
    heights = {x(point): point[gauge] / (highest or 1) for point in points}
    line = " ".join(f"{at},{_BOTTOM - h * (_BOTTOM - _TOP):.1f}" for at, h in heights.items())
    found = {x(now) for before, now in pairwise(points) if now["findings"] > before["findings"]}
    drawing = tag(
        "svg",
        tag("polygon", points=f"0,{_BOTTOM} {line} {max(heights)},{_BOTTOM}"),
        tag("polyline", points=line),
        (tag("path.finding", d=f"M{at} 0V{_BOTTOM}") for at in sorted(found)),
        tag("path.axis", d=f"M0 {_BOTTOM}H{_WIDTH}"),
        tag("text", "0", x=0, y=_BOTTOM + 14),
        tag("text", _duration(end), x=_WIDTH, y=_BOTTOM + 14, text_anchor="end"),
        viewBox=f"-2 0 {_WIDTH + 4} {_BOTTOM + 18}",
        role="img",
        aria_label=f"{_GAUGES[gauge]} over time, up to {highest:,}",
    )
    return tag("figure.chart", caption, drawing)
