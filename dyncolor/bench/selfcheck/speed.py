"""How fast dyncolor checks updates, answers a command, and reads a file."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from random import Random
from typing import Any

import psutil

from dyncolor import starters
from dyncolor.bench.conditions import Bench, CannotCompile, c_example, python_example
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.bench.selfcheck.baselines import timed_search
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_spec.errors import UsageError

_DEGREE = 16
_FIRST_FIT = python_example("first_fit.py", "FirstFit")
_PYTHON, _PLAIN, _C = "verify, Python", "plain machine, Python", "verify, C over the line protocol"
_HEADER = "verify, C through dyncolor.h"
_STARTED = {"help": ("-m", "dyncolor", "--help"), "empty": ("-c", "pass")}
_READ = """import sys, time
from dyncolor_fuzz.streams import read_stream
began = time.perf_counter()
with read_stream(sys.argv[1]) as stream:
    print(len(stream.updates), time.perf_counter() - began)"""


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
            updates = outcome.stats.updates
            found.trials.append({"side": side, "updates": updates, "seconds": seconds})
            rates[side] = max(rates[side], updates / seconds)
    if not all(rates.values()):
        found.skipped.append("the ratios, as one side checked no update. Raise --time.")
        return {}
    within = f" at Δ ≤ {degree}" if degree else ""
    title = f"First fit{within}, best of {bench.scale.repeats} × {bench.scale.budget}"
    rows = [(side, number(rate)) for side, rate in rates.items()]
    found.tables.append(Table(title, ("checked by", "updates/s"), rows))
    return rates


def measure(bench: Bench) -> Findings:
    found = Findings()
    sides = {_PYTHON: ("swarm", _FIRST_FIT), _PLAIN: ("plain machine", _FIRST_FIT)}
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
    found, starter = Findings(), c_example(bench.scratch, starters.FOLDER / "coloring.c")
    sides = {_PYTHON: ("swarm", _FIRST_FIT), _HEADER: ("swarm", starter)}
    if rates := _race(bench, sides, found, None):
        what = "updates checked in a default run, C through the header / Python in process"
        found.figures.append(Figure(what, rates[_HEADER] / rates[_PYTHON]))
    return found


def measure_startup(bench: Bench) -> Findings:
    trials: list[Any] = []
    for _ in range(4 * bench.scale.repeats):
        for side, arguments in _STARTED.items():
            bench.progress("startup")
            began = time.perf_counter()
            subprocess.run(  # in a group of its own, so that Ctrl-C reaches only us
                [sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True, process_group=0
            )
            trials.append({"side": side, "seconds": time.perf_counter() - began})
    ours, empty = (min(t["seconds"] for t in trials if t["side"] == side) for side in _STARTED)
    figure = Figure("time, dyncolor --help / an empty interpreter", ours / empty, at_most=10)
    note = f"They take {number(1000 * ours)} ms and {number(1000 * empty)} ms at best."
    return Findings([figure], notes=[note], trials=trials)


@dataclass(frozen=True)
class FileRead:
    updates: int
    seconds: float
    megabytes: float


def _write(path: Path, length: int, edges: int, seed: int) -> None:
    """The same random edges come and go, so that a longer file holds no larger graph."""
    side = edges // 4 + 4  # the graph is bipartite, so that distinct numbers give distinct edges
    pairs = [f"{k // side} {side + k % side}\n" for k in Random(seed).sample(range(side**2), edges)]
    with path.open("w") as file:
        file.write(f"# {2 * side} {length}\n")
        file.writelines(islice(cycle([f"{op} {pair}" for op in "10" for pair in pairs]), length))


def _read(bench: Bench, path: Path) -> FileRead:
    """In a fresh process, whose size is polled: its own `ru_maxrss` would start at ours."""
    command, peak = [sys.executable, "-c", _READ, str(path)], 0
    with subprocess.Popen(command, stdout=subprocess.PIPE, process_group=0) as child:
        process = psutil.Process(child.pid)
        while child.poll() is None:
            time.sleep(0.01)
            with contextlib.suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
        printed = child.communicate()[0]
    bench.heed_halt()
    if child.returncode:
        raise UsageError("the reader could not finish. Free some room for temporary files.")
    updates, seconds = printed.split()
    return FileRead(int(updates), float(seconds), peak / 2**20)


def measure_reader(bench: Bench) -> Findings:
    """Whether a file takes time in proportion to its length, and memory only for its graph."""
    lengths, best = bench.scale.file_lengths, []
    for length in lengths:
        bench.progress(f"reader: {length:,} updates")
        path = bench.scratch / "updates.seq"
        _write(path, length, lengths[0] // 2, bench.seed)
        repeats = 1 if length == lengths[-1] else bench.scale.repeats
        best.append(min((_read(bench, path) for _ in range(repeats)), key=lambda t: t.seconds))
        path.unlink()
    short, long = best[0], best[-1]
    sizes = f"{long.updates:,} updates / {short.updates:,}"
    slowdown = long.seconds / long.updates / (short.seconds / short.updates)
    figures = [
        Figure(f"time per update, {sizes}", slowdown, at_most=1.5),
        Figure(f"peak memory, {sizes}", long.megabytes / short.megabytes, at_most=1.5),
    ]
    rows = [
        [number(x) for x in (t.updates, t.seconds, 1e6 * t.seconds / t.updates, t.megabytes)]
        for t in best
    ]
    title = f"A .seq file whose graph has at most {lengths[0] // 2:,} edges"
    table = Table(title, ("updates", "seconds", "µs per update", "peak MB"), rows, detail=True)
    return Findings(figures, [table], trials=best)
