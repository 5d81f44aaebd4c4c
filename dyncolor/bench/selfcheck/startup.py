"""How soon the command answers."""

import subprocess
import sys
import time
from dataclasses import dataclass

from dyncolor.bench.conditions import Bench
from dyncolor.bench.findings import Figure, Findings, number

_SIDES = {"help": ("-m", "dyncolor", "--help"), "empty": ("-c", "pass")}


@dataclass(frozen=True)
class Startup:
    side: str
    seconds: float


def measure(bench: Bench) -> Findings:
    trials = []
    for _ in range(4 * bench.scale.repeats):
        for side, arguments in _SIDES.items():
            bench.progress("startup")
            began = time.perf_counter()
            subprocess.run(  # in a group of its own, so that Ctrl-C reaches only us
                [sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True, process_group=0
            )
            trials.append(Startup(side, time.perf_counter() - began))
    ours, empty = (min(t.seconds for t in trials if t.side == side) for side in _SIDES)
    figure = Figure("time, dyncolor --help / an empty interpreter", ours / empty, at_most=10)
    note = f"They take {number(1000 * ours)} ms and {number(1000 * empty)} ms at best."
    return Findings([figure], notes=[note], trials=trials)
