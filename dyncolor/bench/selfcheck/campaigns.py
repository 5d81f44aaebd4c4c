"""What a campaign gains from a second worker, from feedback, and from `--maximize work`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import median

from dyncolor.bench.conditions import LIMITS, Bench, c_example, catalog_target, python_example
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.bench.theory import work_bound
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.campaign.coordinator import Campaign, Goals
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.sandbox.parallel import side_by_side
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_fuzz.search import missing
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.verify.job import verify_target

_LONGER = 2
"""How many budgets a campaign gets, as each of its rounds starts a process."""


def _campaign(bench: Bench, target: Target, settings: Settings, gauge: str | None = None) -> Result:
    result = Campaign(target, settings, Goals(maximize=gauge), lambda text: None).run()
    bench.heed_halt()
    return result


def measure_workers(bench: Bench) -> Findings:
    if bench.width < 2:
        return Findings(skipped=["two workers against one, as there is only one core."])
    found, target = Findings(), python_example("first_fit.py", "FirstFit")
    for workers in (1, 2) * (2 * bench.scale.repeats - 1):
        bench.progress(f"workers: {workers}")
        settings = replace(bench.settings(max_degree=16, times=_LONGER), workers=workers)
        result = _campaign(bench, target, settings)
        found.failures += [f"{target.name}: {failure.message}" for failure in result.failures]
        updates = result.stats.updates
        found.trials.append({"workers": workers, "updates": updates, "seconds": result.seconds})
    rates = [trial["updates"] / trial["seconds"] for trial in found.trials]
    if not all(alone := rates[::2]):
        found.skipped.append("the ratio, as one worker checked no update. Raise --time.")
        return found
    # These trials are so long that the machine's speed drifts: compare only neighbors.
    ratios = [two / one for one, two in zip(alone, rates[1::2], strict=True)]
    what = "updates per second in a campaign, two workers / one"
    found.figures.append(Figure(what, median(ratios), at_least=1.7))
    found.notes.append(
        f"That is the median of pairs of trials, which gave {', '.join(map(number, ratios))}. "
        f"One worker checks {number(median(alone))} updates per second."
    )
    return found


@dataclass(frozen=True)
class Search:
    fault: str
    method: str
    seed: int
    found: bool
    updates: int
    seconds: float


def _search(bench: Bench, target: Target, method: str, seed: int) -> Search:
    bench.progress(f"guarded: {method} on {target.name}")
    settings = bench.settings(seed=seed, times=bench.scale.guarded_budgets)
    run = partial(_campaign, bench) if method == "campaign" else verify_target
    result = run(target, settings)
    found = bool(result.failures)
    return Search(target.name, method, settings.seed, found, result.stats.updates, result.seconds)


def _outcomes(searches: Sequence[Search], fault: str, method: str) -> str:
    return ", ".join(
        f"{'found' if s.found else 'missed'} in {s.seconds:.1f} s ({s.updates:,} updates)"
        for s in searches
        if (s.fault, s.method) == (fault, method)
    )


def measure_guarded(bench: Bench) -> Findings:
    return _compare(bench, [python_example("guarded.py", fault) for fault in bench.scale.guarded])


def measure_native(bench: Bench) -> Findings:
    hooks = "-fsanitize-coverage=trace-pc,trace-cmp"  # both gcc and clang know these
    built = c_example(bench.scratch, "guarded.c", hooks)
    faults = ("numbers", "combination")[: len(bench.scale.guarded)]
    return _compare(bench, [Target(fault, argv=(*(built.argv or ()), fault)) for fault in faults])


def _compare(bench: Bench, targets: Sequence[Target]) -> Findings:
    if why := missing("atheris"):
        return Findings(skipped=[why])
    scale, methods = bench.scale, ("campaign", "swarm")
    faults, seeds = [target.name for target in targets], range(scale.guarded_seeds)
    tasks = [
        partial(_search, bench, t, m, s) for m in methods[::-1] for t in targets for s in seeds
    ]
    searches = side_by_side(tasks, bench.width, bench.halt)
    ours, swarm = (sum(s.found for s in searches if s.method == method) for method in methods)
    what = f"searches of {len(faults) * len(seeds)} that find their fault"
    figures = [
        Figure(f"{what}, campaign", ours, "", swarm + 1),
        Figure(f"{what}, swarm", swarm, ""),
    ]
    rows = [(fault, *(_outcomes(searches, fault, m) for m in methods)) for fault in faults]
    title = f"{scale.guarded_budgets} × {scale.budget} for each seed"
    table = Table(title, ("fault", *methods), rows, detail=True)
    return Findings(figures, [table], trials=searches)


@dataclass(frozen=True)
class Worst:
    name: str
    delta: int
    work: int
    bound: float
    failures: Sequence[str]


def _maximize(bench: Bench, name: str, delta: int) -> Worst:
    bench.progress(f"maximize: {name} at Δ ≤ {delta}")
    target = catalog_target(name, REFERENCES[name])
    result = _campaign(bench, target, bench.settings(max_degree=delta), "work")
    with Sandbox(target, LIMITS) as sandbox:
        bound = bench.call(sandbox, LIMITS.timeout, work_bound, delta)
    failures = [f"{name}: {failure.message}" for failure in result.failures]
    return Worst(name, delta, result.stats.peaks.get("work", 0), bound, failures)


def measure_maximize(bench: Bench) -> Findings:
    degrees, names = bench.scale.maximized_degrees, ("greedy", "edge-tree")
    tasks = [partial(_maximize, bench, name, delta) for name in names for delta in degrees]
    worsts = side_by_side(tasks, bench.width, bench.halt)
    greedy, tree = worsts[: len(degrees)], worsts[len(degrees) :]
    least, most = min(w.work / w.delta for w in greedy), max(w.work / w.bound for w in tree)
    figures = [
        Figure("greedy's costliest update / Δ, the lowest over Δ", least, at_least=1),
        Figure("edge-tree's costliest update / its bound, the highest over Δ", most, at_most=1),
    ]
    rows = [
        [number(x) for x in (g.delta, g.work, g.bound, t.work, t.bound)]
        for g, t in zip(greedy, tree, strict=True)
    ]
    title = f"The most work in one update, after {bench.scale.budget}"
    columns = ("Δ at most", "greedy", "its bound", "edge-tree", "its bound")
    table = Table(title, columns, rows, detail=True)
    failures = [failure for worst in worsts for failure in worst.failures]
    return Findings(figures, [table], failures=failures, trials=worsts)
