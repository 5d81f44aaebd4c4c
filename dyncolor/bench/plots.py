"""The plots. Only this module needs matplotlib."""

import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from dyncolor.bench.baselines import BASELINES
from dyncolor.bench.curves import HARDEST, Curve, Point, curve
from dyncolor.bench.findings import Findings, number
from dyncolor.bench.sections.mutants import Hunt
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.adversaries.workloads import DENSE, RANDOM, TRAP

_STYLE: Any = {
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "lines.markersize": 3.5,
    "text.parse_math": False,  # a target's name may have a dollar sign
    "svg.fonttype": "none",
    "svg.hashsalt": "dyncolor",
}
_BLUE, _ORANGE, _GREEN, _RED, _PINK = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7"
# A local variant has the color of the algorithm that it comes from.
_LOOKS: Mapping[str, Mapping[str, Any]] = {
    "greedy": {"color": "black", "linewidth": 2.4, "zorder": 3},
    "random-palette": {"color": "#56b4e9", "marker": "o"},
    "blank-unique": {"color": "#999999", "marker": "v"},
    "two-level": {"color": _PINK, "marker": "D"},
    "levels": {"color": _BLUE, "marker": "s"},
    "levels-local": {"color": _BLUE, "linestyle": "--"},
    "tuples": {"color": _ORANGE, "marker": "^"},
    "tuples-local": {"color": _ORANGE, "linestyle": "--"},
    "edge-tree": {"color": _GREEN, "marker": "x"},
    "edge-local": {"color": _GREEN, "linestyle": "--"},
}
_YOURS = {"color": "#e6001f", "linewidth": 2.8, "marker": "*", "markersize": 9, "zorder": 4}
_TITLES = {
    RANDOM: "random stream",
    DENSE: "dense random stream",
    TRAP: "greedy's trap",
    HARDEST: "each one's hardest known",
}


def _names(points: Sequence[Point]) -> list[str]:
    return list(dict.fromkeys(point.name for point in points))


def _short(name: str) -> str:
    return name if len(name) <= 28 else f"…{name[-27:]}"


def _draw(axes: Axes, values: Curve, label: str, look: Mapping[str, Any]) -> None:
    if values:
        axes.plot(list(values), list(values.values()), label=label, **look)


def _log_axes(axes: Axes) -> None:
    axes.set_xscale("log", base=2)
    axes.set_yscale("log")
    axes.xaxis.set_major_locator(LogLocator(base=4))
    axes.xaxis.set_minor_locator(NullLocator())
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        axis.set_minor_formatter(NullFormatter())


def _legend(figure: Figure, columns: int) -> None:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)


def _work_and_bounds(points: Sequence[Point]) -> Figure:
    names = [name for name in _names(points) if curve(points, name, HARDEST, "work")]
    columns = -(-len(names) // 2)
    figure = Figure((2.2 * columns, 6), layout="constrained")
    panels = figure.subplots(2, columns, sharex=True, sharey=True).ravel()
    greedy = curve(points, "greedy", HARDEST, "work")
    lines = {HARDEST: (_RED, "o"), DENSE: (_GREEN, "s"), RANDOM: (_BLUE, "^")}
    for axes, name in zip(panels, names, strict=False):
        _log_axes(axes)
        bound = curve(points, name, RANDOM, "bound")
        _draw(axes, bound, "its bound", {"color": "black", "linestyle": "--"})
        _draw(axes, greedy, "greedy on its hardest", {"color": "#d0d0d0", "linewidth": 4})
        for workload, (color, marker) in lines.items():
            label = "its hardest known" if workload == HARDEST else _TITLES[workload]
            look = {"color": color, "marker": marker}
            _draw(axes, curve(points, name, workload, "work"), label, look)
        axes.set_title(_short(name) + " (no bound)" * (name in REFERENCES and not bound))
    for axes in panels[len(names) :]:
        axes.set_visible(False)
    figure.supxlabel("maximum degree Δ")
    figure.supylabel("work per update")
    _legend(figure, 5)
    return figure


def _against_greedy(points: Sequence[Point]) -> Figure:
    figure = Figure((11, 7.2), layout="constrained")
    grid = figure.subplots(2, len(_TITLES), sharex="col", sharey="row")
    gauges = {"work": "work per update", "microseconds": "µs per update"}
    for row, (gauge, label) in zip(grid, gauges.items(), strict=True):
        row[0].set_ylabel(label)
        for axes, workload in zip(row, _TITLES, strict=True):
            _log_axes(axes)
            for name in _names(points):
                values = curve(points, name, workload, gauge)
                _draw(axes, values, _short(name), _LOOKS.get(name, _YOURS))
    for axes, title in zip(grid[0], _TITLES.values(), strict=True):
        axes.set_title(title)
    figure.supxlabel("maximum degree Δ")
    _legend(figure, 5)
    return figure


def _colors(points: Sequence[Point]) -> Figure:
    figure = Figure((9.5, 4.4), layout="constrained")
    panels = figure.subplots(1, 2)
    for axes, workload in zip(panels, (RANDOM, DENSE), strict=True):
        _log_axes(axes)
        axes.set_title(_TITLES[workload])
        for name in _names(points):
            values = curve(points, name, workload, "colors")
            _draw(axes, values, _short(name), _LOOKS.get(name, _YOURS))
    panels[0].set_ylabel("distinct colors in use")
    figure.supxlabel("maximum degree Δ")
    _legend(figure, 5)
    return figure


def _kills(hunts: Sequence[Hunt]) -> Figure:
    figure = Figure((8, 4.2), layout="constrained")
    axes = figure.subplots()
    times = [hunt.time for hunt in hunts if hunt.killed]
    start, end = min(times, default=0.01) / 1.5, max(times, default=1) * 1.5
    methods = dict.fromkeys(hunt.method for hunt in hunts)
    total = len(hunts) // len(methods)
    for method, color in zip(methods, (_BLUE, _GREEN, _PINK, _ORANGE, "black", _RED), strict=False):
        own = sorted(hunt.time for hunt in hunts if hunt.method == method and hunt.killed)
        axes.step(
            [start, *own, end],
            [*range(len(own) + 1), len(own)],
            where="post",
            color=color,
            linestyle="--" if method in BASELINES else "-",
            label=f"{method}: {len(own)}",
        )
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set(xlim=(start, end), ylim=(0, total * 1.04))
    axes.set(xlabel="seconds (median over the seeds)", ylabel=f"mutants killed, of {total}")
    axes.legend(loc="upper left")
    return figure


_PLOTS: Mapping[str, Mapping[str, Any]] = {
    "mutants": {"kills": _kills},
    "theory": {"work": _work_and_bounds, "against-greedy": _against_greedy, "colors": _colors},
}


def plots(sections: Mapping[str, Findings], format: str = "svg") -> Iterator[tuple[str, bytes]]:
    """Each plot's file name and content."""
    for section, findings in sections.items():
        for name, draw in _PLOTS.get(section, {}).items():
            with matplotlib.rc_context(_STYLE), io.BytesIO() as file:
                draw(findings.trials).savefig(file, format=format, metadata={"Date": None})
                content = file.getvalue()
            yield f"{name}.{format}", content
