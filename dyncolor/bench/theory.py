"""Work, time and colors against Δ, and whether the paper's algorithms overtake `greedy`."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from dyncolor.bench import timing
from dyncolor.bench.conditions import Bench
from dyncolor.bench.curves import HARDEST, Point, curve, overtakes
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.bench.timing import work_bound
from dyncolor.bench.workloads import COMPARED_ON, DENSE, RANDOM, TRAP
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.cost import measuring
from dyncolor_fuzz.cost.curves import Curve
from dyncolor_fuzz.cost.metrics import TIME, WORK
from dyncolor_fuzz.cost.playing import Measurement
from dyncolor_fuzz.cost.samples import Conditions
from dyncolor_fuzz.cost.trends import trends
from dyncolor_fuzz.cost.workloads import workload as workloads
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_spec.contract import Contract

COMPARED = (RANDOM, DENSE, TRAP, HARDEST)
_MARGINS = {"work": 1.05, "microseconds": 1.15}
_WINDOW_SECONDS = 0.3
_MEASUREMENT_SECONDS = 90
_SHORT = 0.1
"""A trial that takes more seconds is made only once."""


class _Sweep:
    """Takes one implementation through the workloads of `cost`, at the degrees of the scale."""

    def __init__(self, bench: Bench, name: str, sandbox: Sandbox, found: Findings) -> None:
        self._bench, self._name, self._sandbox, self._found = bench, name, sandbox, found
        self._where = name
        self.curves: list[Curve] = []
        self.points: list[Point] = []

    def run(self, conditions: Conditions) -> None:
        bench = self._bench
        try:
            subject = self._call(measuring.meet, conditions)
            self._conditions = replace(conditions, profile=subject)
            self.curves = [Curve(workload) for workload in COMPARED_ON if workload.suits(subject)]
            for delta in bench.scale.degrees:
                # Of one that drops out on the way, the hardest workload is unknown.
                self.points += list(self._at(delta))
        except timing.TooSlow as why:
            self._found.skipped.append(f"{self._where} and beyond, as {why}.")
        except timing.Broke as how:
            self._found.failures.append(
                f"{self._where}: {how}. Run `dyncolor verify` on it, or give --max-degree."
            )
            self.curves, self.points = [], []  # a wrong coloring is no fast one

    def _at(self, delta: int) -> Iterator[Point]:
        bench, conditions = self._bench, self._conditions
        bound = work_bound(bench, self._sandbox, delta) if self._name in REFERENCES else None
        highest = {workloads.DENSE: bench.scale.densest, workloads.SPREAD: bench.scale.widest_siege}
        for own in self.curves:
            workload = own.workload
            shape = workload.shape(delta, conditions.profile, conditions.scope)
            if not shape or delta > highest.get(workload.series, delta):
                continue
            self._where = f"{self._name} on the workload '{workload.name}' at Δ = {delta:,}"
            bench.progress(f"theory: {self._where}")
            shape = (*shape[:2], max(bench.scale.measured, 2 * delta))
            order = Measurement(workload.script, shape, bench.seed, _WINDOW_SECONDS)
            for _ in range(bench.scale.repeats):
                began = time.monotonic()
                if measured := self._call(measuring.measure, conditions, order):
                    own.samples[delta].append(measured.sample)
                if not measured or time.monotonic() - began > _SHORT:
                    break
            if delta in own.samples:
                best = min(own.samples[delta], key=lambda sample: sample.figures[TIME.name].value)
                seconds, work = best.figures[TIME.name].value, best.figures.get(WORK.name)
                figures = work.value if work else None, 1e6 * max(seconds, 1e-8), best.colors
                yield Point(self._name, workload.name, delta, *figures, bound)

    def _call(self, *job: Any) -> Any:
        watch = Watch(time.monotonic() + _MEASUREMENT_SECONDS, self._bench.halt)
        outcome = self._sandbox.call(*job, watch=watch)
        return timing.value_of(self._bench, outcome, f"it took more than {_MEASUREMENT_SECONDS} s")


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
    return Table(title, ("algorithm", *columns), rows, detail=True)


def _at_the_top(points: Sequence[Point], sweeps: dict[str, _Sweep]) -> Table:
    rows = []
    for name, sweep in sweeps.items():
        delta = max(curve(points, name, HARDEST, "microseconds"), default=0)
        top = [p for p in sweep.points if p.delta == delta and p.workload != DENSE]
        if not top:
            continue
        random = next((point for point in top if point.workload == RANDOM), top[0])
        hardest = max(top, key=lambda point: point.work or point.microseconds)
        slowest = max(point.microseconds for point in top)
        numbers = (random.work, hardest.work, random.bound, random.microseconds, slowest)
        rows.append((name, f"{delta:,}", *map(number, numbers), hardest.workload))
    columns = ("work: random", "work: hardest", "bound", "µs: random", "µs: hardest")
    return Table("Per update, at the highest Δ", ("algorithm", "Δ", *columns, "hardest is"), rows)


def _growth(sweeps: dict[str, _Sweep]) -> Table:
    rows = [
        (name, str(trend))
        for name, sweep in sweeps.items()
        for trend in trends(sweep.curves)
        if trend.metric is TIME
    ]
    return Table("How the time of an update grows", ("algorithm", "where it grows most"), rows)


def measure(bench: Bench) -> Findings:
    found = Findings()
    targets = {name: Target(name, entry.factory) for name, entry in REFERENCES.items()}
    if bench.target:
        targets = {bench.target_label: bench.target, **targets}
    conditions, sweeps = Conditions(Scope(Contract("none"))), {}
    for name, target in targets.items():
        most = None if name in REFERENCES else bench.max_degree
        with Sandbox(target, timing.LIMITS) as sandbox:
            sweeps[name] = _Sweep(bench, name, sandbox, found)
            sweeps[name].run(replace(conditions, scope=replace(conditions.scope, max_degree=most)))
    points = found.trials = [point for sweep in sweeps.values() for point in sweep.points]
    names = list(dict.fromkeys(point.name for point in points))
    share = max(point.work / point.bound for point in points if point.work and point.bound)
    found.figures.append(Figure("work / bound, the highest of any reference", share, at_most=1))
    found.tables += [_overtaking(points, names), _at_the_top(points, sweeps), _growth(sweeps)]
    if bench.target and any(point.work is None for point in points):
        found.skipped.append(f"the work of {bench.target.name}, which has no probe_work.")
    if bench.target and (bench.max_degree or min(bench.scale.degrees)) < min(bench.scale.degrees):
        found.skipped.append(f"{bench.target.name}, as every Δ is above its --max-degree.")
    return found
