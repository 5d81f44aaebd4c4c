"""Work, time and colors against Δ, and whether the paper's algorithms overtake `greedy`."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace

from dyncolor.bench import timing
from dyncolor.bench.bounds import work_bound
from dyncolor.bench.conditions import Bench
from dyncolor.bench.curves import HARDEST, Point, curve, overtakes
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.bench.workloads import workloads
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.adversaries.workloads import DENSE, RANDOM, TRAP, Workload
from dyncolor_fuzz.records.target import Target
from dyncolor_fuzz.sandbox.supervisor import Sandbox

COMPARED = (RANDOM, DENSE, TRAP, HARDEST)
_MARGINS = {"work": 1.05, "microseconds": 1.15}
_UPDATES_PER_DEGREE = 4
"""A random color meets a conflict about once in Δ insertions, so a mean needs several times Δ."""
_SHORT = 60_000
"""A longer sequence is timed only once."""


class _Sweep:
    """Takes every implementation through the workloads, for as far as each one gets."""

    def __init__(self, bench: Bench, boxes: dict[str, Sandbox], found: Findings) -> None:
        self._bench, self._boxes, self._found = bench, boxes, found

    def at(self, delta: int) -> list[Point]:
        bench, boxes = self._bench, self._boxes
        if bench.target and delta > (bench.max_degree or delta):
            boxes.pop(bench.target_label, None)
        bounds = {k: work_bound(bench, box, delta) for k, box in boxes.items() if k in REFERENCES}
        length = max(bench.scale.measured, _UPDATES_PER_DEGREE * delta)
        with_dense = delta <= bench.scale.densest
        points = [
            replace(point, bound=bounds.get(point.name))
            for workload in workloads(delta, length, bench.seed, with_dense=with_dense)
            for point in self._best(workload)
        ]
        # Of one that dropped out on the way, the hardest workload is unknown.
        return [point for point in points if point.name in boxes]

    def _best(self, workload: Workload) -> Iterator[Point]:
        repeats = self._bench.scale.repeats if len(workload.trace.updates) <= _SHORT else 1
        runs = [self._run(name, workload) for _ in range(repeats) for name in list(self._boxes)]
        for name in self._boxes:
            own = (point for point in runs if point and point.name == name)
            yield min(own, key=lambda point: point.microseconds)

    def _run(self, name: str, workload: Workload) -> Point | None:
        bench, box, delta = self._bench, self._boxes[name], workload.trace.max_degree
        where = f"{name} on the workload '{workload.name}' at Δ = {delta:,}"
        bench.progress(f"theory: {where}")
        trace = replace(workload.trace, seed=bench.seed, options=box.target.variants[0])
        colors = workload.name in (RANDOM, DENSE)
        try:
            cost = timing.run_job(bench, box, timing.unchecked, trace, workload.lead_in, colors)
        except timing.TooSlow as why:
            self._found.skipped.append(f"{where} and beyond, as {why}.")
        except timing.Broke as how:
            self._found.failures.append(
                f"{where}: {how}. Run `dyncolor verify` on it, or give --max-degree."
            )
        else:
            length = len(trace.updates) - workload.lead_in
            work = None if cost.work is None else cost.work / length
            microseconds = 1e6 * cost.seconds / length
            return Point(name, workload.name, delta, work, microseconds, cost.colors, None)
        del self._boxes[name]
        return None


def _since(points: Sequence[Point], name: str, workload: str, gauge: str) -> str:
    ours, greedy = (curve(points, who, workload, gauge) for who in (name, "greedy"))
    if not ours:
        return "–"
    delta = overtakes(ours, greedy, _MARGINS[gauge])
    return "never" if delta is None else f"{delta:,}"


def _overtaking(points: Sequence[Point], names: Sequence[str]) -> Table:
    columns = [f"{noun}: {workload}" for noun in ("work", "time") for workload in COMPARED]
    rows = [
        (name, *(_since(points, name, w, gauge) for gauge in _MARGINS for w in COMPARED))
        for name in names
        if name != "greedy"
    ]
    deltas = [point.delta for point in points]
    title = f"The least Δ, of {min(deltas):,} to {max(deltas):,}, from which it stays below greedy"
    return Table(title, ("algorithm", *columns), rows)


def _at_the_top(points: Sequence[Point], names: Sequence[str]) -> Table:
    rows = []
    for name in names:
        own = [point for point in points if point.name == name and point.workload != DENSE]
        top = [point for point in own if point.delta == own[-1].delta]
        random = next(point for point in top if point.workload == RANDOM)
        hardest = max(top, key=lambda point: point.work or point.microseconds)
        slowest = max(point.microseconds for point in top)
        numbers = (random.work, hardest.work, random.bound, random.microseconds, slowest)
        rows.append((name, f"{random.delta:,}", *map(number, numbers), hardest.workload))
    columns = ("work: random", "work: hardest", "bound", "µs: random", "µs: hardest")
    return Table("Per update, at the highest Δ", ("algorithm", "Δ", *columns, "hardest is"), rows)


def _verdicts(points: Sequence[Point], names: Sequence[str]) -> Iterator[str]:
    places = {RANDOM: "On the random stream", DENSE: "On the dense stream"}
    for workload, place in (places | {HARDEST: "With each on its own hardest sequence"}).items():
        clauses = []
        for gauge, noun in (("work", "does less work"), ("microseconds", "takes less time")):
            ahead: dict[int, list[str]] = {}
            greedy = curve(points, "greedy", workload, gauge)
            for name in names:
                if since := overtakes(
                    curve(points, name, workload, gauge), greedy, _MARGINS[gauge]
                ):
                    ahead.setdefault(since, []).append(name)
            groups = [f"from Δ = {d:,}, {', '.join(who)}" for d, who in sorted(ahead.items())]
            clauses.append(
                f"what {noun} than greedy is: {'; '.join(groups)}."
                if groups
                else f"nothing {noun} than greedy."
            )
        yield f"{place}, {clauses[0]} {clauses[1][0].upper()}{clauses[1][1:]}"


def measure(bench: Bench) -> Findings:
    found = Findings()
    targets = {name: Target(name, entry.factory) for name, entry in REFERENCES.items()}
    if bench.target:
        targets = {bench.target_label: bench.target, **targets}
    with ExitStack() as stack:
        boxes = {k: stack.enter_context(Sandbox(t, timing.LIMITS)) for k, t in targets.items()}
        sweep = _Sweep(bench, boxes, found)
        points = found.trials = [p for delta in bench.scale.degrees for p in sweep.at(delta)]
    names = list(dict.fromkeys(point.name for point in points))
    share = max(point.work / point.bound for point in points if point.work and point.bound)
    found.figures.append(Figure("work / bound, the highest of any reference", share, at_most=1))
    found.tables += [_overtaking(points, names), _at_the_top(points, names)]
    found.notes += _verdicts(points, names)
    if bench.target and any(point.work is None for point in points):
        found.skipped.append(f"the work of {bench.target.name}, which has no probe_work.")
    if bench.target and (bench.max_degree or min(bench.scale.degrees)) < min(bench.scale.degrees):
        found.skipped.append(f"{bench.target.name}, as every Δ is above its --max-degree.")
    return found
