"""How soon a search finds faults, over several seeds.

The section `mutants` sets the engines beside the baselines, by the clock. The section `discovery`
counts the swarm's updates, so it compares two versions of the search on any machine.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import median

from dyncolor.bench.conditions import Bench, catalog_target
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.bench.selfcheck.baselines import BASELINES, timed_search
from dyncolor.catalog import MUTANTS
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.options import contract_of
from dyncolor_fuzz.sandbox.parallel import side_by_side
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.search import ENGINES, missing
from dyncolor_fuzz.targets.loading import load
from dyncolor_fuzz.triage.confirm import Triage
from dyncolor_spec.contract import TERMS, flag
from dyncolor_spec.errors import UsageError

_SHRINK_SECONDS = 1.0
_SEEDS = 5


@dataclass
class Hunt:
    """One method on one mutant. The lists have an entry for each seed up to the first miss."""

    mutant: str
    method: str
    killed: bool = False
    """Under every seed."""
    seconds: list[float] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    checks: list[str] = field(default_factory=list)
    shrunk: int | None = None
    """The length of the first seed's counterexample after shrinking."""

    @property
    def time(self) -> float:
        return median(self.seconds) if self.killed else float("inf")


def _hunt(bench: Bench, mutant: str, method: str) -> Hunt:
    """A miss takes the whole budget, so the first one ends the hunt."""
    hunt = Hunt(mutant, method)
    with Sandbox(catalog_target(mutant, MUTANTS[mutant]), Limits()) as sandbox:
        for seed in range(bench.scale.mutant_seeds):
            bench.progress(f"mutants: {method} on {mutant}")
            outcome, seconds = timed_search(bench, sandbox, method, bench.settings(seed=seed))
            if not (failure := outcome.failure):
                return hunt
            hunt.seconds.append(seconds)
            hunt.lengths.append(len(failure.trace.updates))
            hunt.checks.append(failure.check)
            if hunt.shrunk is None:
                triage = Triage(sandbox, None, Watch(halt=bench.halt), _SHRINK_SECONDS)
                hunt.shrunk = len(triage.shrink(failure).trace.updates)
    return replace(hunt, killed=True)


def _median(values: Iterable[float | None]) -> str:
    known = [value for value in values if value is not None]
    return number(median(known) if known else None)


def measure_mutants(bench: Bench) -> Findings:
    scale, found, rows = bench.scale, Findings(), []
    for method in (*ENGINES, *BASELINES):
        if why := missing(method):
            found.skipped.append(why)
            continue
        tasks = [partial(_hunt, bench, name, method) for name in scale.mutants]
        found.trials += (hunts := side_by_side(tasks, bench.width, bench.halt))
        kills, goal = [h for h in hunts if h.killed], len(hunts) if method in ENGINES else None
        what = f"mutants killed of {len(hunts)}, {method}"
        found.figures.append(Figure(what, len(kills), "", goal))
        cells = {
            "method": method,
            "killed": str(len(kills)),
            "on the first seed": str(sum(bool(hunt.seconds) for hunt in hunts)),
            "median s": _median(hunt.time for hunt in kills),
            "slowest s": number(max((max(hunt.seconds) for hunt in kills), default=None)),
            "updates as found": _median(median(hunt.lengths) for hunt in kills),
            "shrunk": _median(hunt.shrunk for hunt in kills),
        }
        rows.append([*cells.values()])
    seeds = "1 seed" if scale.mutant_seeds == 1 else f"{scale.mutant_seeds} seeds"
    title = f"{len(scale.mutants)} of the {len(MUTANTS)} mutants, {seeds}, {scale.budget} each"
    found.tables.append(Table(title, [*cells], rows))
    return found


@dataclass(frozen=True)
class Discovery:
    fault: str
    seed: int
    updates: int | None
    """How many the search had made when it found the fault. None if it never did."""
    plan: str | None
    """That of the run which found it."""


def _faults_in(file: str) -> list[tuple[Target, Scope]]:
    """The file's `FAULTY` maps the name of each class to the flags of its contract."""
    table, terms = load(f"{file}:FAULTY"), {flag(name): name for name in TERMS}
    try:
        given = {
            name: {terms[key]: value for key, value in zip(words[::2], words[1::2], strict=True)}
            for name, words in table.items()
        }
    except (AttributeError, KeyError, TypeError, ValueError):
        given = {}
    if not given:
        example = '{"Mine": [], "Other": ["--palette", "deg+1"]}'
        raise UsageError(f"FAULTY in {file} must give each class its contract, as in {example}")
    return [(Target(name, f"{file}:{name}"), Scope(contract_of(given[name]))) for name in given]


def _discover(bench: Bench, target: Target, scope: Scope, seed: int, budget: int) -> Discovery:
    bench.progress(f"discovery: {target.name}")
    settings = replace(bench.settings(seed=seed), scope=scope, seconds=None, updates=budget)
    with Sandbox(target, settings.limits) as sandbox:
        outcome, _ = timed_search(bench, sandbox, "swarm", settings)
    if not outcome.failure:
        return Discovery(target.name, settings.seed, None, None)
    return Discovery(target.name, settings.seed, outcome.stats.updates, outcome.failure.trace.plan)


def measure_discovery(bench: Bench) -> Findings:
    budget = bench.scale.updates or bench.scale.discovery_updates
    mutants = [(catalog_target(name, MUTANTS[name]), Scope()) for name in bench.scale.mutants]
    faults = _faults_in(bench.faults) if bench.faults else mutants
    tasks = [partial(_discover, bench, *f, seed, budget) for f in faults for seed in range(_SEEDS)]
    trials = side_by_side(tasks, bench.width, bench.halt)
    found = Findings(trials=trials)
    for most in (budget // 100, budget // 10, budget):
        finds = sum(trial.updates is not None and trial.updates <= most for trial in trials)
        found.figures.append(Figure(f"found in {most:,} updates", 100 * finds / len(trials), "%"))
    rows = [
        (target.name, *(number(trial.updates) for trial in trials if trial.fault == target.name))
        for target, _ in faults
    ]
    columns = ("fault", *(f"seed {trial.seed}" for trial in trials[:_SEEDS]))
    found.tables.append(Table("Updates until each fault was found", columns, rows, detail=True))
    return found
