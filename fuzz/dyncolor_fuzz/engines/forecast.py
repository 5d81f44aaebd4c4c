"""Playing a large case only if the target can afford it.

A correct target may need n² memory, or n steps for each update. So a large case follows smaller
ones of its kind, and what those took tells what it would take. This is the one place where a search
looks at the clock, and it matters only to a target that is near these limits.
"""

import contextlib
import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import psutil

from dyncolor_fuzz.adversaries.plan import Case
from dyncolor_fuzz.records.tally import Tally

_ALWAYS_AFFORDABLE = 2500
"""A case with this many vertices is played without a forecast."""
_MEGABYTES = 1024
_WAITING = 3
"""A second of waiting counts as a third of one of work: it may be a busy machine's doing."""
_UNTOUCHED = 8
"""Likewise for memory that is only reserved."""


class Cost(NamedTuple):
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


def foretell(costs: list[Cost], size: int) -> Cost:
    """Each cost grows as it did between the last two costs, but from linearly to as the square.

    >>> foretell([Cost(10, 1.0, 5.0), Cost(40, 4.0, 80.0)], 160)
    Cost(size=160, seconds=16.0, megabytes=1280.0)
    """
    last, before = costs[-1], costs[max(len(costs) - 2, 0)]

    def grown(old: float, new: float) -> float:
        power = math.log(new / old, last.size / before.size) if last.size > before.size else 2
        return float(new * (size / last.size) ** min(max(power, 1), 2))

    return Cost(size, grown(before.seconds, last.seconds), grown(before.megabytes, last.megabytes))


class Forecast:
    def __init__(self, tally: Tally, patience: float) -> None:
        """A case may take `patience` seconds, or as long as the search has run."""
        self._patience, self._began = patience, time.monotonic()
        self._costs = tally.costs

    def objection(self, case: Case) -> str | None:
        """Why the case has to wait."""
        costs = [Cost(*cost) for cost in self._costs.get(case.plan.forecast, ())]
        if not costs:
            return "an unknown time" if case.plan.forecast and case.n > _ALWAYS_AFFORDABLE else None
        cost = foretell(costs, case.n)
        if cost.megabytes > _MEGABYTES:
            return f"about {cost.megabytes:,.0f} MB"
        if cost.seconds > max(self._patience, time.monotonic() - self._began):
            return f"about {cost.seconds:,.0f} s"
        return None

    @contextlib.contextmanager
    def measuring(self, case: Case) -> Iterator[None]:
        before = _usage() if case.plan.forecast else ()
        yield
        if case.plan.forecast:
            wall, cpu, used, reserved = (b - a for a, b in zip(before, _usage(), strict=True))
            seconds, megabytes = max(cpu, wall / _WAITING), max(used, reserved / _UNTOUCHED)
            cost = case.n, max(seconds, 1e-3), max(megabytes, 1)
            self._costs.setdefault(case.plan.forecast, []).append(cost)
