"""How many updates dyncolor checks in a second, and how soon the command answers."""

import subprocess
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass

from dyncolor import starters
from dyncolor.bench.conditions import Bench
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.bench.samples import CannotCompile, c_example, c_program, python_example
from dyncolor.bench.selfcheck.baselines import timed_search
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox.supervisor import Sandbox

_DEGREE = 16
_PYTHON, _PLAIN, _C = "verify, Python", "plain machine, Python", "verify, C over the line protocol"
_HEADER = "verify, C through dyncolor.h"
_STARTED = {"help": ("-m", "dyncolor", "--help"), "empty": ("-c", "pass")}


@dataclass(frozen=True)
class SearchSpeed:
    side: str
    updates: int
    seconds: float


def _race(
    bench: Bench, sides: Mapping[str, tuple[str, Target]], found: Findings, degree: int | None
) -> dict[str, float]:
    """The best rate of each side, which also goes into a table. Empty if one has no rate."""
    rates = dict.fromkeys(sides, 0.0)
    for _ in range(bench.scale.repeats):
        for side, (method, target) in sides.items():
            bench.progress(f"speed: {side}")
            settings = bench.settings(max_degree=degree)
            with Sandbox(target, settings.limits) as sandbox:
                outcome, seconds = timed_search(bench, sandbox, method, settings)
            if outcome.failure:
                found.failures.append(f"{side}: {outcome.failure.message}")
            found.trials.append(SearchSpeed(side, outcome.stats.updates, seconds))
            rates[side] = max(rates[side], outcome.stats.updates / seconds)
    if not all(rates.values()):
        found.skipped.append("the ratios, as one side checked no update. Raise --time.")
        return {}
    within = f" at Δ ≤ {degree}" if degree else ""
    title = f"First fit{within}, best of {bench.scale.repeats} × {bench.scale.budget}"
    rows = [(side, number(rate)) for side, rate in rates.items()]
    found.tables.append(Table(title, ("checked by", "updates/s"), rows))
    return rates


def measure(bench: Bench) -> Findings:
    found, first_fit = Findings(), python_example("first_fit.py", "FirstFit")
    sides = {_PYTHON: ("swarm", first_fit), _PLAIN: ("plain machine", first_fit)}
    try:
        sides[_C] = "swarm", c_example(bench.scratch)
    except CannotCompile as why:
        found.skipped.append(f"the line protocol, as {why}")
    if rates := _race(bench, sides, found, _DEGREE):
        what = "updates checked per second, verify / plain Hypothesis machine"
        found.figures.append(Figure(what, rates[_PYTHON] / rates[_PLAIN], at_least=10))
    if _C in rates:
        what = "updates checked per second, C over the line protocol / Python in process"
        found.figures.append(Figure(what, rates[_C] / rates[_PYTHON], at_least=1 / 3))
    return found


def measure_header(bench: Bench) -> Findings:
    """A default run, whose large graphs make the cost of reading all colors count."""
    try:
        starter = c_program(bench.scratch, starters.FOLDER / "coloring.c")
    except CannotCompile as why:
        return Findings(skipped=[f"the header, as {why}"])
    found, first_fit = Findings(), python_example("first_fit.py", "FirstFit")
    sides = {_PYTHON: ("swarm", first_fit), _HEADER: ("swarm", starter)}
    if rates := _race(bench, sides, found, None):
        what = "updates checked in a default run, C through the header / Python in process"
        found.figures.append(Figure(what, rates[_HEADER] / rates[_PYTHON]))
    return found


@dataclass(frozen=True)
class Startup:
    side: str
    seconds: float


def measure_startup(bench: Bench) -> Findings:
    trials = []
    for _ in range(4 * bench.scale.repeats):
        for side, arguments in _STARTED.items():
            bench.progress("startup")
            began = time.perf_counter()
            subprocess.run(  # in a group of its own, so that Ctrl-C reaches only us
                [sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True, process_group=0
            )
            trials.append(Startup(side, time.perf_counter() - began))
    ours, empty = (min(t.seconds for t in trials if t.side == side) for side in _STARTED)
    figure = Figure("time, dyncolor --help / an empty interpreter", ours / empty, at_most=10)
    note = f"They take {number(1000 * ours)} ms and {number(1000 * empty)} ms at best."
    return Findings([figure], notes=[note], trials=trials)
