"""Playing a large plan only if the target can afford it.

A correct target may need n² memory, or n steps for each update. So a large plan is the top of a
ladder of smaller ones, and what those took says what it would take. This is the one place where a
search looks at the clock, and it matters only to a target that is near these limits.
"""

import contextlib
import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import psutil

from dyncolor_fuzz.adversaries.plan import Plan
from dyncolor_fuzz.records.tally import Tally

_LOWEST_RUNG = 2500
_MEGABYTES = 1024
_WAITING = 3
"""A second of waiting counts as a third of one of work: it may be a busy machine's doing."""
_UNTOUCHED = 8
"""Likewise for memory that is only reserved."""


class Rung(NamedTuple):
    size: int
    seconds: float
    megabytes: float


def _usage() -> tuple[float, ...]:
    """The clock, CPU time, memory in use and memory reserved, of this process and its programs."""
    me = psutil.Process()
    cpu, used, reserved = time.process_time(), 0, 0
    for process in (me, *me.children(recursive=True)):
        with contextlib.suppress(psutil.Error):
            cpu += 0 if process is me else sum(process.cpu_times()[:2])
            memory = process.memory_info()
            used, reserved = used + memory.rss, reserved + memory.vms
    return time.monotonic(), cpu, used / 2**20, reserved / 2**20


def foretell(rungs: list[Rung], size: int) -> Rung:
    """Each cost grows as it did between the last two rungs, but from linearly to as the square.

    >>> foretell([Rung(10, 1.0, 5.0), Rung(40, 4.0, 80.0)], 160)
    Rung(size=160, seconds=16.0, megabytes=1280.0)
    """
    last, before = rungs[-1], rungs[max(len(rungs) - 2, 0)]

    def grown(old: float, new: float) -> float:
        power = math.log(new / old, last.size / before.size) if last.size > before.size else 2
        return float(new * (size / last.size) ** min(max(power, 1), 2))

    return Rung(size, grown(before.seconds, last.seconds), grown(before.megabytes, last.megabytes))


class Ladders:
    def __init__(self, tally: Tally, patience: float) -> None:
        """A plan may take `patience` seconds, or as long as the search has run."""
        self._patience, self._began = patience, time.monotonic()
        self._rungs = tally.rungs

    def objection(self, plan: Plan) -> str | None:
        """Why the plan has to wait."""
        rungs = [Rung(*rung) for rung in self._rungs.get(plan.ladder, ())]
        if not rungs:
            return "an unknown time" if plan.ladder and plan.n > _LOWEST_RUNG else None
        cost = foretell(rungs, plan.n)
        if cost.megabytes > _MEGABYTES:
            return f"about {cost.megabytes:,.0f} MB"
        if cost.seconds > max(self._patience, time.monotonic() - self._began):
            return f"about {cost.seconds:,.0f} s"
        return None

    @contextlib.contextmanager
    def measuring(self, plan: Plan) -> Iterator[None]:
        before = _usage() if plan.ladder else ()
        yield
        if plan.ladder:
            wall, cpu, used, reserved = (b - a for a, b in zip(before, _usage(), strict=True))
            seconds, megabytes = max(cpu, wall / _WAITING), max(used, reserved / _UNTOUCHED)
            rung = plan.n, max(seconds, 1e-3), max(megabytes, 1)
            self._rungs.setdefault(plan.ladder, []).append(rung)
