"""Which engines and baselines kill which mutants, how soon, and with how long a counterexample."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import median

from dyncolor.bench.conditions import Bench, catalog_target
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.bench.selfcheck.baselines import BASELINES
from dyncolor.bench.selfcheck.searching import METHODS, timed_search
from dyncolor.catalog import MUTANTS
from dyncolor_fuzz.sandbox.parallel import side_by_side
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.search import ENGINES, missing
from dyncolor_fuzz.triage.confirm import Triage

_SHRINK_SECONDS = 1.0
_CLEAR_LEAD = 0.02
"""Seconds by which a baseline must be ahead to count as faster, and not as noise."""


@dataclass(frozen=True)
class Hunt:
    """One method on one mutant. The lists have an entry for each seed up to the first miss."""

    mutant: str
    method: str
    killed: bool
    """Under every seed."""
    seconds: Sequence[float]
    lengths: Sequence[int]
    checks: Sequence[str]
    shrunk: int | None
    """The length of the first seed's counterexample after shrinking."""

    @property
    def time(self) -> float:
        return median(self.seconds) if self.killed else float("inf")


def _hunt(bench: Bench, mutant: str, method: str) -> Hunt:
    """A miss takes the whole budget, so the first one ends the hunt."""
    times, failures, shrunk = [], [], None
    with Sandbox(catalog_target(mutant, MUTANTS[mutant]), Limits()) as sandbox:
        for seed in range(bench.scale.mutant_seeds):
            bench.progress(f"mutants: {method} on {mutant}")
            outcome, seconds = timed_search(bench, sandbox, method, bench.settings(seed=seed))
            if not outcome.failure:
                break
            times.append(seconds)
            failures.append(outcome.failure)
        lengths = [len(failure.trace.updates) for failure in failures]
        if failures:
            triage = Triage(sandbox, None, Watch(halt=bench.halt), _SHRINK_SECONDS)
            shrunk = len(triage.shrink(failures[0]).trace.updates)
    killed = len(failures) == bench.scale.mutant_seeds
    return Hunt(mutant, method, killed, times, lengths, [f.check for f in failures], shrunk)


def _median(values: Iterable[float | None]) -> str:
    known = [value for value in values if value is not None]
    return number(median(known) if known else None)


def _summary(method: str, hunts: Sequence[Hunt]) -> Sequence[str]:
    kills = [hunt for hunt in hunts if hunt.killed]
    return (
        method,
        str(len(kills)),
        str(sum(bool(hunt.seconds) for hunt in hunts)),
        _median(hunt.time for hunt in kills),
        number(max((max(hunt.seconds) for hunt in kills), default=None)),
        _median(median(hunt.lengths) for hunt in kills),
        _median(hunt.shrunk for hunt in kills),
    )


def _cell(hunt: Hunt, seeds: int) -> str:
    if hunt.killed:
        return f"{hunt.time:.3f} ({hunt.shrunk})"
    return f"missed seed {len(hunt.seconds) + 1}" if seeds > 1 and hunt.seconds else "missed"


def baseline_wins(row: Sequence[Hunt]) -> str:
    """The engines that kill one mutant clearly later than a baseline does, or miss it."""
    best = min(hunt.time for hunt in row if hunt.method in BASELINES)
    beaten = [h.method for h in row if h.method in ENGINES and h.time > best + _CLEAR_LEAD]
    return "all" if len(beaten) == len(row) - len(BASELINES) else ", ".join(beaten)


def measure(bench: Bench) -> Findings:
    scale, found = bench.scale, Findings()
    found.skipped += filter(None, map(missing, METHODS))
    methods = [method for method in METHODS if not missing(method)]
    tasks = [partial(_hunt, bench, name, method) for name in scale.mutants for method in methods]
    hunts = found.trials = side_by_side(tasks, bench.width, bench.halt)
    by_method = {method: [h for h in hunts if h.method == method] for method in methods}
    by_mutant = {name: [h for h in hunts if h.mutant == name] for name in scale.mutants}
    total = len(scale.mutants)
    for method, own in by_method.items():
        kills, goal = sum(hunt.killed for hunt in own), total if method in ENGINES else None
        found.figures.append(Figure(f"mutants killed of {total}, {method}", kills, "", goal))
    seeds = "1 seed" if scale.mutant_seeds == 1 else f"{scale.mutant_seeds} seeds"
    columns = ("method", "killed", "on the first seed", "median s", "slowest s")
    found.tables.append(
        Table(
            f"{total} of the {len(MUTANTS)} mutants, {seeds}, {scale.budget} each",
            (*columns, "updates as found", "shrunk"),
            [_summary(method, own) for method, own in by_method.items()],
        )
    )
    found.tables.append(
        Table(
            "Median seconds to the kill (and updates after shrinking)",
            ("mutant", *methods, "a baseline beats"),
            [
                (name, *(_cell(hunt, scale.mutant_seeds) for hunt in row), baseline_wins(row))
                for name, row in by_mutant.items()
            ],
            detail=True,
        )
    )
    return found
