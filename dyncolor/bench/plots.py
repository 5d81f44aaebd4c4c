"""The plots. Only this module needs matplotlib."""

import io
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from dyncolor.bench.curves import HARDEST, Curve, Point, curve
from dyncolor.bench.findings import Findings, number
from dyncolor.bench.selfcheck.baselines import BASELINES
from dyncolor.bench.selfcheck.mutants import Hunt
from dyncolor.bench.workloads import DENSE, RANDOM
from dyncolor.catalog import REFERENCES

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
_WORKLOADS: Mapping[str, Mapping[str, Any]] = {
    HARDEST: {"label": "its hardest workload here", "color": _RED, "marker": "o"},
    DENSE: {"label": "dense random graph", "color": _GREEN, "marker": "s"},
    RANDOM: {"label": "random churn at a hub", "color": _BLUE, "marker": "^"},
}
_ON = {HARDEST: "its hardest", DENSE: "the dense graph"}
_BOUND = {"label": "its bound", "color": "black", "linestyle": "--"}


def _names(points: Sequence[Point]) -> list[str]:
    return list(dict.fromkeys(point.name for point in points))


def _short(name: str) -> str:
    return name if len(name) <= 28 else f"…{name[-27:]}"


def _draw(axes: Axes, values: Curve, look: Mapping[str, Any]) -> None:
    if values:
        axes.plot(list(values), list(values.values()), **look)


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


def _panels(points: Sequence[Point], gauge: str, label: str, workloads: Sequence[str]) -> Figure:
    """One panel for each implementation, with greedy in gray on the first of the workloads."""
    names = [name for name in _names(points) if curve(points, name, HARDEST, gauge)]
    columns = min(len(names), 4)
    rows = -(-len(names) // columns)
    figure = Figure((2.6 * columns, 2.3 * rows + 0.8), layout="constrained")
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    greedy = curve(points, "greedy", workloads[0], gauge)
    shadow = {"label": f"greedy on {_ON[workloads[0]]}", "color": "#d0d0d0", "linewidth": 4}
    for axes, name in zip(panels, names, strict=False):
        _log_axes(axes)
        bound = curve(points, name, RANDOM, "bound") if gauge == "work" else {}
        _draw(axes, bound, _BOUND)
        _draw(axes, greedy, shadow)
        for workload in workloads:
            _draw(axes, curve(points, name, workload, gauge), _WORKLOADS[workload])
        unbounded = gauge == "work" and name in REFERENCES and not bound
        axes.set_title(_short(name) + (" (no bound)" if unbounded else ""))
        axes.tick_params(labelbottom=True)
    for axes in panels[len(names) :]:
        axes.set_visible(False)
    figure.supxlabel("maximum degree Δ")
    figure.supylabel(label)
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
    "theory": {
        "work": partial(_panels, gauge="work", label="work per update", workloads=[*_WORKLOADS]),
        "against-greedy": partial(
            _panels, gauge="microseconds", label="µs per update", workloads=[*_WORKLOADS]
        ),
        "colors": partial(
            _panels, gauge="colors", label="distinct colors in use", workloads=[DENSE, RANDOM]
        ),
    },
}


def plots(sections: Mapping[str, Findings], format: str = "svg") -> Iterator[tuple[str, bytes]]:
    """Each plot's file name and content."""
    for section, findings in sections.items():
        for name, draw in _PLOTS.get(section, {}).items():
            with matplotlib.rc_context(_STYLE), io.BytesIO() as file:
                draw(findings.trials).savefig(file, format=format, metadata={"Date": None})
                content = file.getvalue()
            yield f"{name}.{format}", content
