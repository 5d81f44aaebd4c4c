"""The plots, as SVG files."""

from collections.abc import Iterator, Mapping, Sequence

from dyncolor.bench.findings import Findings, number
from dyncolor.bench.selfcheck.discovery import Hunt
from dyncolor.bench.theory import DENSE, HARDEST, RANDOM, Point, curve
from dyncolor_fuzz.reports.document import Axis, Chart, Charts, Line, Stroke
from dyncolor_fuzz.reports.web.chart import picture

_WORKLOADS = {
    HARDEST: "its hardest workload",
    DENSE: "a dense random graph",
    RANDOM: "random churn at a hub",
}
_LONGEST_NAME = 32


def _panels(points: Sequence[Point], gauge: str, title: str, workloads: Sequence[str]) -> Charts:
    """A chart for each implementation, all on one scale, with `greedy` behind it in gray."""

    def line(label: str, name: str, workload: str, gauge: str, stroke: Stroke) -> Line:
        values = curve(points, name, workload, gauge).items()
        return Line(label, [(delta, value) for delta, value in values if value > 0], stroke)

    panels = {}
    for name in dict.fromkeys(p.name for p in points if getattr(p, gauge) is not None):
        panels[name] = [
            line("greedy", "greedy", workloads[0], gauge, Stroke.FAINT),
            *(line(_WORKLOADS[w], name, w, gauge, Stroke.COLORED) for w in workloads),
        ]
        if gauge == "work":
            panels[name].append(line("its bound", name, RANDOM, "bound", Stroke.GUIDE))
    values = [y for lines in panels.values() for each in lines for _, y in each.points]
    x, y = Axis("maximum degree Δ", base=2), Axis(base=10, include=values)
    charts = [
        Chart(name if len(name) <= _LONGEST_NAME else f"…{name[1 - _LONGEST_NAME :]}", x, y, lines)
        for name, lines in panels.items()
    ]
    return Charts(title, charts, f"The gray line is greedy on {_WORKLOADS[workloads[0]]}.")


def _kills(hunts: Sequence[Hunt]) -> Charts:
    times = [hunt.time for hunt in hunts if hunt.killed]
    start, end = min(times, default=0.01) / 1.5, max(times, default=1) * 1.5
    lines = []
    for method in dict.fromkeys(hunt.method for hunt in hunts):
        own = sorted(hunt.time for hunt in hunts if hunt.method == method and hunt.killed)
        points = [(start, 0), *((time, i) for i, time in enumerate(own, 1)), (end, len(own))]
        lines.append(Line(f"{method}: {len(own)}", points, Stroke.COLORED))
    total = len(hunts) // len(lines)
    x, y = Axis("seconds (median over the seeds)", number, base=10), Axis(include=[total])
    return Charts(f"Mutants killed, of {total}", [Chart("", x, y, lines)])


def plots(sections: Mapping[str, Findings]) -> Iterator[tuple[str, str]]:
    """Each plot's file name and content."""
    if "mutants" in sections:
        yield "kills.svg", picture(_kills(sections["mutants"].trials))
    if "theory" in sections:
        for file, gauge, title, workloads in (
            ("work.svg", "work", "Work per update", [*_WORKLOADS]),
            ("against-greedy.svg", "microseconds", "µs per update", [*_WORKLOADS]),
            ("colors.svg", "colors", "Distinct colors in use", [DENSE, RANDOM]),
        ):
            yield file, picture(_panels(sections["theory"].trials, gauge, title, workloads))
