"""The page's table of several targets on one stream, with plots along that stream."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from math import floor, log10

from dyncolor_fuzz.cost.report import figure
from dyncolor_fuzz.model.results import Result
from dyncolor_fuzz.replay.comparison import HEADINGS, cells, label, remarks
from dyncolor_fuzz.reports.web.markup import Content, Markup, tag
from dyncolor_fuzz.reports.web.widgets import badge, table

_TITLES = {"colors": "Colors in use", "recourse": "Recourse so far", "seconds": "CPU time so far"}
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 340, 236, 56, 318, 10, 198
_STROKES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c6d31")
"""Mostly Okabe and Ito's, which the color-blind can tell apart."""
_DASHES = (None, "7 3", "2 3", "9 3 2 3")
"""So that equal curves do not hide each other."""


def comparison_section(results: Sequence[Result]) -> Content:
    if not results:
        return None
    pens = [
        {"stroke": stroke, "stroke_dasharray": dash, "stroke_width": 2}
        for _, stroke, dash in zip(results, cycle(_STROKES), cycle(_DASHES))
    ]
    rows = [
        [
            badge(result.verdict),
            (_swatch(pen), " ", tag("a.name", label(result), href=f"#target-{i}")),
            *cells(result),
        ]
        for i, (result, pen) in enumerate(zip(results, pens, strict=True), 1)
    ]
    return tag(
        "section.card.comparison",
        tag("h2", "On the same stream"),
        tag("div.wide", table(["verdict", "target", *HEADINGS], rows, numbers=len(HEADINGS))),
        tag("p.quiet", " ".join(remarks(results))),
        tag("div.plots", (_plot(key, results, pens) for key in _TITLES)),
    )


def _swatch(pen: Mapping[str, object]) -> Markup:
    line = tag("line", x1=0, x2=26, y1=4, y2=4, **pen)
    return tag("svg", line, width=26, height=8, aria_hidden="true")


def _ticks(most: float, least_step: float) -> list[float]:
    """From 0 to `most` or a little beyond, in steps of 1, 2 or 5 times a power of ten.

    >>> _ticks(130, 1), _ticks(0, 1)
    ([0, 50, 100, 150], [0, 1])
    """
    unit = 10 ** floor(log10(max(most / 4, least_step)))
    step = next(unit * k for k in (1, 2, 5, 10) if 4 * unit * k >= most)
    return [step * i for i in range(max(int(-(-most // step)), 1) + 1)]


def _plot(key: str, results: Sequence[Result], pens: Sequence[Mapping[str, object]]) -> Content:
    curves = [
        (label(result), along["updates"], along[key], pen)
        for result, pen in zip(results, pens, strict=True)
        if key in (along := result.details["comparison"].get("along", {}))
    ]
    if not curves:
        return None
    length, timed = max(curves[0][1][-1], 1), key == "seconds"
    levels = _ticks(max(max(curve[2]) for curve in curves), 1e-6 if timed else 1)

    def x(updates: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * updates / length, 1)

    def y(value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * value / levels[-1], 1)

    parts = []
    for value in levels:
        text = figure("time", value) if timed and value else _short(value)
        parts.append(tag("line", x1=_LEFT, x2=_RIGHT, y1=y(value), y2=y(value)))
        parts.append(tag("text", text, x=_LEFT - 6, y=y(value) + 4, text_anchor="end"))
    for stop in (tick for tick in _ticks(length, 1) if tick <= length):
        parts.append(tag("line", x1=x(stop), x2=x(stop), y1=_TOP, y2=_BOTTOM))
        parts.append(tag("text", _short(stop), x=x(stop), y=_BOTTOM + 16, text_anchor="middle"))
    parts.append(tag("text", "updates", x=x(length / 2), y=_HEIGHT - 4, text_anchor="middle"))
    for name, stops, values, pen in curves:
        start = [(0, values[0] if key == "colors" else 0)]
        pairs = [*start, *zip(stops, values, strict=True)]
        points = " ".join(f"{x(stop)},{y(value)}" for stop, value in pairs)
        parts.append(tag("polyline", tag("title", name), points=points, **pen))
    title = _TITLES[key]
    picture = tag("svg", parts, viewBox=f"0 0 {_WIDTH} {_HEIGHT}", role="img", aria_label=title)
    return tag("figure.plot", tag("figcaption", title), picture)


def _short(count: float) -> str:
    """
    >>> [*map(_short, (2500, 50_000, 1_500_000))]
    ['2,500', '50k', '1.5M']
    """
    if count >= 1e6:
        return f"{count / 1e6:g}M"
    return f"{count / 1e3:g}k" if count >= 1e4 else f"{count:,.0f}"
