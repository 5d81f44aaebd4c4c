"""Work, time and colors against Δ, and whether the paper's algorithms overtake `greedy`."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from dyncolor.bench.conditions import LIMITS, Bench, Broke, TooSlow
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.cost import measuring
from dyncolor_fuzz.cost.curves import Curve
from dyncolor_fuzz.cost.metrics import TIME, WORK
from dyncolor_fuzz.cost.playing import Measurement
from dyncolor_fuzz.cost.samples import DELTA, Conditions
from dyncolor_fuzz.cost.trends import trends
from dyncolor_fuzz.cost.workloads import workload as workloads
from dyncolor_fuzz.cost.workloads.catalog import WORKLOADS
from dyncolor_fuzz.cost.workloads.sieges import two_class_siege
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_spec.contract import Contract
from dyncolor_spec.graph import INSERT

RANDOM, DENSE, TRAP = "random", "dense", "trap"
_OF_COST = {workload.name: workload for workload in WORKLOADS if workload.axis == DELTA}
_HARD = ("tide", "stars", "chase", "swapped-chase", "comb", "siege", "spread-siege", "aimed-siege")

COMPARED_ON = (
    replace(_OF_COST["random-churn"], name=RANDOM),
    _OF_COST[DENSE],
    replace(
        _OF_COST["siege"],
        name=TRAP,
        script=partial(two_class_siege, crowd=1),
        needs=_OF_COST["tide"].needs,
    ),
    *(_OF_COST[name] for name in _HARD),
)
"""Those of `dyncolor cost` that tell algorithms apart, and the one that is aimed at first fit."""
HARDEST = "hardest"
COMPARED = (RANDOM, DENSE, TRAP, HARDEST)
_MARGINS = {"work": 1.05, "microseconds": 1.15}
_WINDOW_SECONDS = 0.3
_MEASUREMENT_SECONDS = 90
_SHORT = 0.1
"""A trial that takes more seconds is made only once."""


@dataclass(frozen=True)
class Point:
    """One implementation on one workload. Work and time are means per update."""

    name: str
    workload: str
    delta: int
    work: float | None
    microseconds: float
    colors: int | None
    bound: float | None


def curve(points: Iterable[Point], name: str, workload: str, gauge: str) -> dict[int, float]:
    """`HARDEST` takes the costliest workload but the dense one, as far as that workload goes."""
    own: dict[str, dict[int, float]] = {}
    for point in points:
        wanted = point.workload != DENSE if workload == HARDEST else point.workload == workload
        if point.name == name and wanted and (value := getattr(point, gauge)) is not None:
            own.setdefault(point.workload, {})[point.delta] = value
    values: dict[int, float] = {}
    for delta in sorted({delta for each in own.values() for delta in each}):
        values[delta] = max(each.get(delta, 0) for each in own.values())
        going_on = [each.get(delta, 0) for each in own.values() if max(each) > delta]
        if values[delta] > 2 * max(going_on, default=0):
            break
    return values


def overtakes(ours: dict[int, float], theirs: dict[int, float], margin: float) -> int | None:
    """The least Δ from which `ours` stays lower by the factor `margin`, as far as both go.

    >>> overtakes({16: 1, 64: 9, 256: 5, 1024: 5}, {16: 2, 64: 8, 256: 32, 1024: 128}, 1.1)
    256
    """
    since = None
    for delta in sorted(ours.keys() & theirs.keys(), reverse=True):
        if ours[delta] * margin > theirs[delta]:
            break
        since = delta
    return since


def work_bound(session: Session, delta: int) -> float | None:
    """A job: the work per update that a reference's spec allows at Δ, if the paper has a bound."""
    star = Trace(delta + 1, delta, updates=[(INSERT, v, 0) for v in range(1, delta + 1)])
    spec = session.play(star, Sampling()).inner
    return spec.work_per_update() if spec else None


def _sweep(bench: Bench, name: str, sandbox: Sandbox, found: Findings) -> list[Curve]:
    """Take one implementation through the workloads, and add its points to the trials."""
    call = partial(bench.call, sandbox, _MEASUREMENT_SECONDS)
    scope = Scope(Contract("none"), max_degree=None if name in REFERENCES else bench.max_degree)
    highest = {workloads.DENSE: bench.scale.densest, workloads.SPREAD: bench.scale.widest_siege}
    where, curves, points = name, [], []
    try:
        conditions = Conditions(scope, profile=call(measuring.meet, Conditions(scope)))
        curves = [Curve(workload) for workload in COMPARED_ON if workload.suits(conditions.profile)]
        for delta in bench.scale.degrees:
            bound = call(work_bound, delta) if name in REFERENCES else None
            for own in curves:
                workload = own.workload
                shape = workload.shape(delta, conditions.profile, scope)
                if not shape or delta > highest.get(workload.series, delta):
                    continue
                where = f"{name} on the workload '{workload.name}' at Δ = {delta:,}"
                bench.progress(f"theory: {where}")
                shape = (*shape[:2], max(bench.scale.measured, 2 * delta))
                order = Measurement(workload.script, shape, bench.seed, _WINDOW_SECONDS)
                for _ in range(bench.scale.repeats):
                    began = time.monotonic()
                    if measured := call(measuring.measure, conditions, order):
                        own.samples[delta].append(measured.sample)
                    if not measured or time.monotonic() - began > _SHORT:
                        break
            # Only now: of one that drops out on the way, the hardest workload is unknown.
            points += [_point(name, own, delta, bound) for own in curves if delta in own.samples]
    except TooSlow as why:
        found.skipped.append(f"{where} and beyond, as {why}.")
    except Broke as how:
        found.failures.append(f"{where}: {how}. Run `dyncolor verify` on it, or give --max-degree.")
        return []  # a wrong coloring is no fast one
    found.trials += points
    return curves


def _point(name: str, own: Curve, delta: int, bound: float | None) -> Point:
    best = min(own.samples[delta], key=lambda sample: sample.figures[TIME.name].value)
    seconds, work = best.figures[TIME.name].value, best.figures.get(WORK.name)
    figures = work.value if work else None, 1e6 * max(seconds, 1e-8), best.colors
    return Point(name, own.workload.name, delta, *figures, bound)


def _since(points: Sequence[Point], name: str, workload: str, gauge: str) -> str:
    ours, greedy = (curve(points, who, workload, gauge) for who in (name, "greedy"))
    delta = overtakes(ours, greedy, _MARGINS[gauge])
    return "never" if ours and delta is None else number(delta)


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


def _at_the_top(points: Sequence[Point], names: Sequence[str]) -> Table:
    rows = []
    for name in names:
        delta = max(curve(points, name, HARDEST, "microseconds"), default=0)
        top = [p for p in points if (p.name, p.delta) == (name, delta) and p.workload != DENSE]
        if not top:
            continue
        random = next((point for point in top if point.workload == RANDOM), top[0])
        hardest = max(top, key=lambda point: point.work or point.microseconds)
        slowest = max(point.microseconds for point in top)
        numbers = (random.work, hardest.work, random.bound, random.microseconds, slowest)
        rows.append((name, f"{delta:,}", *map(number, numbers), hardest.workload))
    columns = ("work: random", "work: hardest", "bound", "µs: random", "µs: hardest")
    return Table("Per update, at the highest Δ", ("algorithm", "Δ", *columns, "hardest is"), rows)


def measure(bench: Bench) -> Findings:
    found = Findings()
    targets = {name: Target(name, entry.factory) for name, entry in REFERENCES.items()}
    if bench.target:
        targets = {bench.target_label: bench.target, **targets}
    points, growth = found.trials, []
    for name, target in targets.items():
        with Sandbox(target, LIMITS) as sandbox:
            curves = _sweep(bench, name, sandbox, found)
        growth += [(name, str(trend)) for trend in trends(curves) if trend.metric is TIME]
    names = list(dict.fromkeys(point.name for point in points))
    share = max(point.work / point.bound for point in points if point.work and point.bound)
    found.figures.append(Figure("work / bound, the highest of any reference", share, at_most=1))
    columns = ("algorithm", "where it grows most")
    grows = Table("How the time of an update grows", columns, growth, detail=True)
    found.tables += [_overtaking(points, names), _at_the_top(points, names), grows]
    if bench.target and any(point.work is None for point in points):
        found.skipped.append(f"the work of {bench.target.name}, which has no probe_work.")
    if bench.target and (bench.max_degree or min(bench.scale.degrees)) < min(bench.scale.degrees):
        found.skipped.append(f"{bench.target.name}, as every Δ is above its --max-degree.")
    return found
