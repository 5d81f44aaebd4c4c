"""How many mechanical mutants of the references `verify` kills, and why the others live."""

import random
import tomllib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from math import inf
from statistics import median

from dyncolor.bench.conditions import Bench, Broke, catalog_target
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.bench.selfcheck.mutation.comparison import SHAPES, Original, Shape, compare
from dyncolor.bench.selfcheck.mutation.operators import Mutation, as_target, mutations, sample
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox
from dyncolor_fuzz.verify.job import verify_target
from dyncolor_spec.errors import UsageError

CHANGES = "changes a color or the state"
BREAKS = "raises or hangs before that"
SAME = "changes nothing"
NOT_RUN = "is on a line that no update runs"
UNEXPLAINED = "UNEXPLAINED"

_MUTANTS = 300
_UPDATES = 40_000
_LIMITS = Limits(timeout=1, memory=1024)
_GLANCE = 20
"""The budget is divided by this for a mutant that was not seen to change anything."""


@dataclass(frozen=True)
class MutantResult:
    mutant: str
    effect: str
    reference: str = ""
    difference: str = ""
    """The first part of the state that differed from the original's."""
    check: str = ""
    """The one that killed it."""
    updates: int = 0
    refusal: str = ""
    """The error with which the command would end, in the place of a verdict."""


def legal() -> dict[str, str]:
    """Why a mutant may pass although it differs, by its name."""
    text = (files(__package__) / "legal.toml").read_text(encoding="utf-8")
    groups = tomllib.loads(text).get("legal", [])
    return {name: group["why"] for group in groups for name in group["mutants"]}


def _effect(
    bench: Bench, comparer: Sandbox, originals: Sequence[Original], mutation: Mutation
) -> MutantResult:
    """Shared code is tried in each reference that runs it, up to the first that it alters."""
    users = [original for original in originals if original.runs(mutation)]
    random.Random(f"{mutation.name} {bench.seed}").shuffle(users)
    for user in users:
        try:
            if part := bench.call(comparer, inf, compare, user.reference, user.path, mutation):
                return MutantResult(mutation.name, CHANGES, user.reference, part)
        except Broke:
            return MutantResult(mutation.name, BREAKS, user.reference)
    if not users:
        return MutantResult(mutation.name, NOT_RUN)
    return MutantResult(mutation.name, SAME, users[0].reference)


def _verified(bench: Bench, mutation: Mutation, trial: MutantResult, budget: int) -> MutantResult:
    """The trial, with what `dyncolor verify` makes of its mutant."""
    updates = max(budget // _GLANCE if trial.effect == SAME else budget, 1)
    settings = replace(bench.settings(), limits=_LIMITS, seconds=None, updates=updates)
    try:
        result = verify_target(as_target(trial.reference, mutation), settings)
    except UsageError as error:
        if trial.effect == BREAKS:  # such as one that cannot be built at all
            return replace(trial, check="unusable")
        return replace(trial, refusal=str(error))
    check = next((failure.check for failure in result.failures), "")
    return replace(trial, check=check, updates=result.stats.updates)


def run_trials(
    bench: Bench,
    chosen: Sequence[Mutation],
    budget: int,
    references: Sequence[str] = tuple(REFERENCES),
    shapes: Sequence[Shape] = SHAPES,
) -> list[MutantResult]:
    originals, trials = [], []
    for name in references:
        bench.progress(f"mutation: recording {name}")
        originals.append(Original(name, bench.seed, shapes, bench.scratch))
    with Sandbox(catalog_target("mutation", REFERENCES[references[0]]), _LIMITS) as comparer:
        for i, mutation in enumerate(chosen, 1):
            bench.progress(f"mutation: {i} of {len(chosen)}")
            trial = _effect(bench, comparer, originals, mutation)
            trials.append(_verified(bench, mutation, trial, budget) if trial.reference else trial)
    return trials


def _row(effect: str, trials: Sequence[MutantResult], reasons: Mapping[str, str]) -> Sequence[str]:
    kills = [trial.updates for trial in trials if trial.check]
    spread = (median(kills), max(kills)) if kills else (None, None)
    legal = sum(_is_legal(trial, reasons) for trial in trials)
    return effect, str(len(trials)), str(len(kills)), str(legal), *map(number, spread)


def _is_legal(trial: MutantResult, reasons: Mapping[str, str]) -> bool:
    survives = trial.effect == CHANGES and not (trial.check or trial.refusal)
    return survives and trial.mutant in reasons


def _standing(trial: MutantResult, reasons: Mapping[str, str]) -> str:
    """The heading under which a mutant is listed, or "" if it is simply killed or harmless."""
    if trial.effect not in (CHANGES, BREAKS):
        return "Killed, although the comparison saw no change" if trial.check else ""
    if trial.check:
        return ""
    if trial.refusal:
        return "Refused with exit status 2, which is no pass, but is not counted as a kill"
    return f"Legal: {reasons[trial.mutant]}" if _is_legal(trial, reasons) else UNEXPLAINED


def account(trials: Sequence[MutantResult], reasons: Mapping[str, str], budget: int) -> Findings:
    """Mutants that raise or hang are too easy to count towards the rates."""
    found = Findings(trials=list(trials))
    by_effect = {e: [t for t in trials if t.effect == e] for e in (CHANGES, BREAKS, SAME, NOT_RUN)}
    groups: defaultdict[str, list[MutantResult]] = defaultdict(list)
    for trial in sorted(trials, key=lambda trial: trial.mutant):
        groups[_standing(trial, reasons)].append(trial)
    checks = Counter(trial.check for trial in by_effect[CHANGES] if trial.check)
    changing = len(by_effect[CHANGES])
    faulty = changing - sum(_is_legal(trial, reasons) for trial in trials)
    for total, which, goal in ((changing, "change something", None), (faulty, "are not legal", 95)):
        if total:
            what = f"killed: {checks.total()} of the {total} that {which}"
            found.figures.append(Figure(what, 100 * checks.total() / total, "%", goal))
    found.figures.append(Figure("survivors unexplained", len(groups[UNEXPLAINED]), "", at_most=0))
    caption = (
        f"{len(trials)} of {len(mutations()):,} mutants, {budget:,} updates each "
        f"({budget // _GLANCE:,} if it changes nothing)"
    )
    columns = ("mutants", "killed", "still correct", "median updates", "most")
    summary = [_row(effect, own, reasons) for effect, own in by_effect.items()]
    found.tables.append(Table(caption, ("beside its original, it", *columns), summary))
    for title in filter(None, sorted(groups)):
        rows = [
            (t.reference, t.refusal or t.difference or t.check, f"`{t.mutant}`")
            for t in groups[title]
        ]
        found.tables.append(Table(title, ("reference", "shown by", "mutant"), rows, detail=True))
    if checks:
        listed = ", ".join(f"{check} {count}" for check, count in checks.most_common())
        found.notes.append(f"Those that change something were killed by: {listed}.")
    return found


def measure(bench: Bench) -> Findings:
    """The budget is never a time, so that the figures repeat."""
    budget = bench.scale.updates or _UPDATES
    return account(run_trials(bench, sample(_MUTANTS, bench.seed), budget), legal(), budget)
