"""Playing a large case only if the target can afford it.

A correct target may need n² memory, or n steps for each update. So a large case follows smaller
ones of its plan, and what those took tells what it would take. This is the one place where a search
looks at the clock, and it matters only to a target that is near these limits.
"""

import contextlib
import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import psutil

from dyncolor_fuzz.generators.builder import LONGEST_RUN
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.suites.plan import BoundaryRun, Case, Reads

_UNKNOWN = "an unknown time"
_ALWAYS_AFFORDABLE = 2500
"""Graphs of up to this many vertices may be played with no estimate of their cost."""
_LONGEST_STEP = 16
"""A forecast reaches to this many times the most vertices so far."""
_LEAST_MEASURED = 100
"""A case with fewer updates would show only noise."""
_BY_VERTICES = "n"
"""The kind under which every case's memory is noted by its n."""
_MEGABYTES = 1024
_WAITING = 3
"""A second of waiting counts as a third of one of work: it may be a busy machine's doing."""
_UNTOUCHED = 8
"""Memory that is reserved but never touched counts as an eighth of its size."""


class Cost(NamedTuple):
    size: int
    seconds: float
    megabytes: float


def _usage(*, programs: bool) -> tuple[float, ...]:
    """The clock, CPU time, memory in use and memory reserved, of this process and its programs."""
    me = psutil.Process()
    cpu, used, reserved = time.process_time(), 0, 0
    for process in (me, *(me.children(recursive=True) if programs else ())):
        with contextlib.suppress(psutil.Error):
            cpu += 0 if process is me else sum(process.cpu_times()[:2])
            memory = process.memory_info()
            used, reserved = used + memory.rss, reserved + memory.vms
    return time.monotonic(), cpu, used / 2**20, reserved / 2**20


def foretell(costs: list[Cost], size: int) -> Cost:
    """Each cost grows as it did up to the largest case so far, but from linearly to as the square.

    >>> foretell([Cost(10, 1.0, 5.0), Cost(40, 4.0, 80.0)], 160)
    Cost(size=160, seconds=16.0, megabytes=1280.0)
    """
    last = max(costs)
    before = max((cost for cost in costs if 1.5 * cost.size <= last.size), default=last)

    def grown(old: float, new: float) -> float:
        power = math.log(new / old, last.size / before.size) if last.size > before.size else 2
        return float(new * (size / last.size) ** min(max(power, 1), 2))

    return Cost(size, grown(before.seconds, last.seconds), grown(before.megabytes, last.megabytes))


def _may_be_large(case: Case) -> bool:
    """A random run that reads every color is kept small, and is ended by its effort."""
    return isinstance(case.plan, BoundaryRun) or case.plan.reads is Reads.FITTED


def _size(case: Case) -> int:
    """A run whose length was chosen apart from its n may cost as much as their product."""
    times = 1 + case.n // _ALWAYS_AFFORDABLE if case.length < LONGEST_RUN else 1
    return int(max(case.n, case.updates)) * times


class Forecast:
    def __init__(self, stats: Stats, patience: float) -> None:
        """A case may take `patience` seconds, or as long as the search has run."""
        self._patience, self._began = patience, time.monotonic()
        self._costs, self._stats = stats.search.costs, stats

    def objection(self, case: Case) -> str | None:
        """Why the case has to wait."""
        costs, any_kind = (self._known(kind) for kind in (case.plan.name, _BY_VERTICES))
        if not (costs and _may_be_large(case)):
            return _UNKNOWN if case.n > _ALWAYS_AFFORDABLE else None
        cost = foretell(costs, _size(case))
        megabytes = foretell(any_kind, case.n).megabytes if case.n > _ALWAYS_AFFORDABLE else 0
        if case.length == LONGEST_RUN:  # else its size says little of its memory
            megabytes = max(megabytes, cost.megabytes)
        if megabytes > _MEGABYTES:
            return f"about {megabytes:,.0f} MB"
        if case.n > max(_ALWAYS_AFFORDABLE, _LONGEST_STEP * max(any_kind).size):
            return _UNKNOWN
        if cost.seconds > max(self._patience, time.monotonic() - self._began):
            return f"about {cost.seconds:,.0f} s"
        return None

    def improves(self, step: Case, goal: Case) -> bool:
        """Whether `step` can be played now, and would give `goal` a better forecast."""
        if (kind := goal.plan.name) != step.plan.name:
            return False
        known = max((cost.size for cost in self._known(kind)), default=0)
        return 1.5 * known < _size(step) < _size(goal) and not self.objection(step)

    @contextlib.contextmanager
    def measuring(self, case: Case) -> Iterator[None]:
        measured = _may_be_large(case) and case.updates >= _LEAST_MEASURED
        capabilities = self._stats.target.capabilities
        programs = not (capabilities and capabilities.in_process)
        before = _usage(programs=programs) if measured else ()
        yield
        if measured:
            after = _usage(programs=programs)
            wall, cpu, used, reserved = (b - a for a, b in zip(before, after, strict=True))
            seconds = max(cpu, wall / _WAITING, 1e-3)
            megabytes = max(used, reserved / _UNTOUCHED, 1)
            self._note(case.plan.name, Cost(_size(case), seconds, megabytes))
            self._note(_BY_VERTICES, Cost(case.n, seconds, megabytes))

    def _known(self, kind: str) -> list[Cost]:
        return [Cost(*cost) for cost in self._costs.get(kind, ())]

    def _note(self, kind: str, cost: Cost) -> None:
        """Only the largest of the top three octaves are kept, as every run copies the stats."""
        known = sorted([*self._costs.get(kind, ()), (cost.size, cost.seconds, cost.megabytes)])
        self._costs[kind] = [*{each[0].bit_length(): each for each in known}.values()][-3:]


class StaticLimit:
    """The most vertices that a static function has coped with, found in small steps.

    A run adds its edges a few at a time, and stops once a call is slow. But it starts with all its
    vertices, and a correct function may be quadratic in those alone.
    """

    def __init__(self) -> None:
        self._most, self._final = 32, False

    def fit(self, case: Case, session: Session, scope: Scope, options: Mapping[str, Any]) -> Case:
        n = scope.vertices(case.n)
        while self._most < n and not self._final:
            size, self._final = min(n, self._most * 4 // 3), True
            with session.tolerant():
                if not session.start(scope.header(size, 1, 0, options)).too_slow:
                    self._most, self._final = size, False
        return replace(case, n=min(n, self._most))
