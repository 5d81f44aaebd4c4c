"""Whether `dyncolor cost` refutes what it should, and nothing else."""

import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle, islice

from dyncolor.bench.conditions import Bench, CannotCompile, c_example, python_example
from dyncolor.bench.findings import Figure, Findings, Table
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.cost.job import cost_of
from dyncolor_fuzz.cost.options import COST_SECONDS, JobOptions
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_spec.contract import Contract

_LOG = JobOptions({"update_time": "log2(delta)"})
_ALL = JobOptions({"update_time": "1", "space": "n+m", "recourse": "1"})
_SCOPE = Scope(Contract("2*delta"))
"""Of the classes in `costly.py`."""
_C = "first_fit.c"
PLANTED = {
    "ListRemove": _LOG,
    "Leak": JobOptions({"space": "n+m"}),
    "Snapshot": _LOG,
    "Thrashes": _LOG,
    "IgnoresSeed": _LOG,
    "LowerDegree": _LOG,
    "Lazy": _LOG,
    "RebuildsOften": _LOG,
    "ScansOnRemoval": JobOptions({"update_time": "delta"}),
    "Ages": JobOptions({"update_time": "delta"}),
    "RandomStart": JobOptions({"update_time": "1"}),
    "EdgeScan": _LOG,
    "Table": JobOptions({"space": "n+m"}),
    "Restless": JobOptions({"recourse": "1"}),
    "greedy": _LOG,
    "tuples": _LOG,
    "random-palette": replace(_LOG, adversary="adaptive"),
    _C: _LOG,
}
"""Each false claim, by a class of `costly.py`, a reference or the C example."""
HONEST = {
    "Honest": _ALL,
    "levels": JobOptions({**_ALL.claims, "update_time": "log2(delta)"}),
    "edge-tree": JobOptions(
        {"update_time": "log2(delta)", "space": "n+m*log2(delta)", "recourse": "1"}
    ),
    "greedy": JobOptions({**_ALL.claims, "update_time": "delta"}),
    "random-palette": _ALL,
    "Rebuilds": _ALL,
    _C: JobOptions({"update_time": "delta", "recourse": "1"}),
}
# It walks more memory than the caches hold, and ends with its input.
_BUSY = """import select, sys
block = bytearray(64 << 20)
while not select.select([sys.stdin], [], [], 0)[0]:
    block.count(1), sum(range(300_000))"""


@dataclass(frozen=True)
class Judgement:
    name: str
    verdict: str
    seconds: float
    reason: str
    """Of the first claim that did not pass."""
    workload: str
    """The one that refuted it."""


def _judge(bench: Bench, name: str, options: JobOptions, seed: int) -> Judgement:
    settings = replace(bench.settings(seed=seed), updates=None, progress=bench.progress)
    seconds = (bench.scale.seconds or COST_SECONDS) * bench.scale.cost_budgets
    if name in REFERENCES:
        target = Target(name, REFERENCES[name].factory)
    elif name == _C:
        target = c_example(bench.scratch)
    else:
        target = python_example("costly.py", name)
        settings = replace(settings, scope=_SCOPE)
    result = cost_of(target, replace(settings, seconds=min(seconds, COST_SECONDS)), options)
    bench.heed_halt()
    failures = [failure.to_json() for failure in result.failures]
    reason = next(iter([*(failure["message"] for failure in failures), *result.reasons]), "")
    workload = failures[0].get("workload", "") if failures else ""
    return Judgement(name, result.verdict, result.seconds, reason, workload)


def _judged(bench: Bench, cases: Iterator[tuple[str, JobOptions]]) -> Findings:
    found = Findings()
    for seed, (name, options) in enumerate(cases):
        try:
            found.trials.append(_judge(bench, name, options, seed))
        except CannotCompile as why:
            found.skipped.append(f"{name}, as {why}")
    return found


def measure_planted(bench: Bench) -> Findings:
    found = _judged(bench, islice(PLANTED.items(), bench.scale.false_claims))
    refuted, total = sum(bool(trial.workload) for trial in found.trials), len(found.trials)
    found.figures.append(Figure(f"false claims of {total} refuted", refuted, "", at_least=total))
    rows = [(t.name, t.verdict, t.workload or "–", f"{t.seconds:.0f}") for t in found.trials]
    found.tables.append(Table("", ("target", "verdict", "on the workload", "seconds"), rows))
    return found


def measure_alarms(bench: Bench) -> Findings:
    with subprocess.Popen([sys.executable, "-c", _BUSY], stdin=subprocess.PIPE) as busy:
        try:
            found = _judged(bench, islice(cycle(HONEST.items()), bench.scale.true_claims))
        finally:
            busy.kill()
    verdicts = [trial.verdict for trial in found.trials]
    runs = f"of {len(verdicts)} runs of honest targets beside a busy process"
    found.figures += [
        Figure(f"false alarms, {runs}", verdicts.count("fail"), "", at_most=0),
        Figure(f"inconclusive, {runs}", verdicts.count("inconclusive"), ""),
    ]
    found.notes += [f"{t.name}: {t.reason}." for t in found.trials if t.verdict != "pass"]
    return found
