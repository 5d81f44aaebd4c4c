"""Line charts as SVG, for the page or for a file of their own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import cycle
from math import ceil, floor, log, log10

from dyncolor_fuzz.reports.document import Axis, Chart, Charts, Line, Stroke
from dyncolor_fuzz.reports.web.markup import Content, Markup, static, tag

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 340, 236, 56, 320, 10, 198
_MOST_LOG_TICKS = 7
_MOST_COLUMNS, _TEXT_HEIGHT = 3, 22
_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c6d31")
"""Mostly Okabe and Ito's, which the color-blind can tell apart."""
_DASHES = (None, "2 3", "9 3 2 3", "7 3")
"""So that equal curves do not hide each other."""

_Pen = Mapping[str, object]


def charts(block: Charts) -> Content:
    drawn, pens = _drawn(block)
    if not drawn:
        return None
    figures = (tag("figure.plot", tag("figcaption", c.caption), _chart(c, pens)) for c in drawn)
    legend = (tag("li", _sample(pen), " ", name) for name, pen in pens.items())
    return (
        tag("h3", block.title),
        tag("div.plots", figures),
        tag("ul.legend", legend) if pens else None,
        tag("p.quiet", block.key) if block.key else None,
    )


def picture(block: Charts) -> str:
    """The same as the text of an SVG file."""
    drawn, pens = _drawn(block)
    columns, height = min(len(drawn), _MOST_COLUMNS) or 1, 0
    title = tag("text.caption", block.title, x=8, y=16)
    legend = [(_sample(pen), tag("text", name, x=32, y=8)) for name, pen in pens.items()]
    panels = [(tag("text.caption", c.caption, x=_LEFT, y=2), _chart(c, pens)) for c in drawn]
    groups: list[tuple[Sequence[Content], int, int]] = [
        ([title], 0, _TEXT_HEIGHT + 8),
        (legend, _LEFT, _TEXT_HEIGHT - 4),
        ([tag("text", block.key, y=6)], _LEFT, _TEXT_HEIGHT + 8 if block.key else 0),
        (panels, 0, _HEIGHT + _TEXT_HEIGHT),
    ]
    placed = []
    for parts, left, step in groups:  # each fills rows of its own
        for i, part in enumerate(parts):
            moved = f"translate({left + i % columns * _WIDTH} {height + i // columns * step})"
            placed.append(tag("g", part, transform=moved))
        height += step * ceil(len(parts) / columns)
    return tag(
        "svg.plot",
        tag("style", static("chart.css")),
        tag("rect", width="100%", height="100%", fill="white"),
        placed,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {columns * _WIDTH} {height}",
        width=max(columns, 1.6) * _WIDTH,
        font_family="system-ui, sans-serif",
    )


def _drawn(block: Charts) -> tuple[list[Chart], dict[str, _Pen]]:
    """The charts without their empty lines, and a pen for each name of a colored line."""
    full = [replace(c, lines=[line for line in c.lines if line.points]) for c in block.charts]
    names = {line.name: 0 for c in full for line in c.lines if line.stroke is Stroke.COLORED}
    return [chart for chart in full if chart.lines], {
        name: {"stroke": color, "stroke_dasharray": dashes}
        for name, color, dashes in zip(names, cycle(_COLORS), cycle(_DASHES))
    }


def _sample(pen: _Pen) -> Markup:
    line = tag("line", x1=0, x2=26, y1=4, y2=4, stroke_width=2, **pen)
    return tag("svg", line, width=26, height=8, aria_hidden="true")


class _Scale:
    """Maps the values along one axis to pixels.

    >>> _Scale(Axis(), [130], 0, 1, padded=True).ticks
    [0, 50, 100, 150]
    >>> _Scale(Axis(base=2), [3, 40], 0, 1, padded=False).ticks
    [4, 8, 16, 32]
    """

    def __init__(
        self, axis: Axis, values: Sequence[float], start: int, end: int, *, padded: bool
    ) -> None:
        """A `padded` axis runs on to the next tick at either end."""
        self._base, self._start, self._end = axis.base, start, end
        places = [self._place(value) for value in (*values, *axis.include)]
        low, high = min(places) if axis.base else 0, max(places)
        if axis.base:  # places are exponents
            step: float = max(ceil((high - low) / (_MOST_LOG_TICKS - 1)), 1)
        else:  # about four steps of 1, 2 or 5 times a power of ten
            unit = 10 ** floor(log10(max(high / 4, axis.least_step)))
            step = next(unit * k for k in (1, 2, 5, 10) if 4 * unit * k >= high)
        if padded:
            low, high = step * floor(low / step), step * ceil(high / step)
        self._low, self._high = low, high if high > low else low + step
        steps = range(ceil(low / step - 1e-9), floor(self._high / step + 1e-9) + 1)
        self.ticks = [axis.base ** (step * i) if axis.base else step * i for i in steps]

    def _place(self, value: float) -> float:
        return log(value, self._base) if self._base else value

    def __call__(self, value: float) -> float:
        share = (self._place(value) - self._low) / (self._high - self._low)
        return round(self._start + share * (self._end - self._start), 1)


def _chart(chart: Chart, pens: Mapping[str, _Pen]) -> Markup:
    guides = [line for line in chart.lines if line.stroke is Stroke.GUIDE]
    points = [point for line in chart.lines if line not in guides for point in line.points]
    x = _Scale(chart.x, [across for across, _ in points], _LEFT, _RIGHT, padded=False)
    y = _Scale(chart.y, [up for _, up in points], _BOTTOM, _TOP, padded=True)
    lines = (_line(line, x, y, pens.get(line.name, {})) for line in chart.lines)
    return tag(
        "svg",
        _grid(chart, x, y),
        (tag("path.mark", d=f"M{at} {_TOP}V{_BOTTOM}") for at in sorted({*map(x, chart.marks)})),
        tag("svg", lines, width=_WIDTH, height=_BOTTOM + 4),  # its frame cuts a steep guide off
        (tag("text.guide", f"- - -  {g.name}", x=_LEFT + 6, y=_TOP + 14) for g in guides[:1]),
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        width=_WIDTH,
        height=_HEIGHT,
        role="img",
        aria_label=f"Against {chart.x.title}: {chart.caption}",
    )


def _line(line: Line, x: _Scale, y: _Scale, pen: _Pen) -> Iterator[Markup]:
    # One point to a column of pixels, however many the line has.
    columns = {round(x(across)): y(up) for across, up in line.points}
    points = " ".join(f"{column},{height}" for column, height in columns.items())
    kind = line.stroke.name.lower()
    yield tag(f"polyline.{kind}", tag("title", line.name), points=points, **pen)
    for (across, up), tip in zip(line.points, line.tips, strict=False):
        yield tag("circle", tag("title", tip), cx=x(across), cy=y(up), r=3)


def _grid(chart: Chart, x: _Scale, y: _Scale) -> Iterator[Markup]:
    for tick in y.ticks:
        yield tag("line", x1=_LEFT, x2=_RIGHT, y1=y(tick), y2=y(tick))
        yield tag("text", chart.y.format(tick), x=_LEFT - 6, y=y(tick) + 4, text_anchor="end")
    for tick in x.ticks:
        yield tag("line", x1=x(tick), x2=x(tick), y1=_TOP, y2=_BOTTOM)
        yield tag("text", chart.x.format(tick), x=x(tick), y=_BOTTOM + 16, text_anchor="middle")
    yield tag("text", chart.x.title, x=(_LEFT + _RIGHT) / 2, y=_HEIGHT - 4, text_anchor="middle")
