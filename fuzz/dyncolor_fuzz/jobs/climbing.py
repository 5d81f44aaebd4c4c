"""Choosing what to measure next, so that the budget goes where a verdict needs it.

Each workload climbs its ladder of sizes. The steps that a verdict needs come before all others.
Within each kind the cheapest comes first, with its seconds weighted by a rank.
"""

import re
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import log
from typing import NamedTuple

import psutil

from dyncolor_fuzz.adversaries.workloads import DENSE, HUBS, SPREAD, Workload
from dyncolor_fuzz.engines.measuring import Conditions, Trial, measure
from dyncolor_fuzz.findings.curves import Curve, point
from dyncolor_fuzz.jobs.settings import Settings
from dyncolor_fuzz.records.costs import AXES, DELTA, LENGTH, MEMORY, TIME, WORK, Quantity, Sample
from dyncolor_fuzz.records.results import Failure
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_spec.growth import NARROW, WIDE, Bound, Gap

_PATIENCE = 1 / 200
"""The share of the budget that the target may spend in one window."""
_CONFIRMING, _IN_DOUBT = 2, 10
"""A second measurement gets so many times that."""
_SPARE = 0.6
"""Once this share of the budget is gone, nothing is begun that no verdict needs."""
_URGENT, _NEEDED, _USUAL, _FURTHER = 0.4, 0.3, 1, 16
"""The ranks. A step below `_USUAL` is one that a verdict needs."""
_RISING, _STEEP = 1.15, 1.5
"""A gap's last step that makes the next size worth trying, and one that makes it needed."""
_CONFIRMED = 0.75 * WIDE
_CONFIRMATIONS = 4
_OUT_OF_MEMORY = re.compile(
    "more memory than|out ?of ?memory|bad_alloc|cannot allocate memory|memory allocation of", re.I
)


class Broken(Exception):
    """The target failed a check. The argument is the `Failure`."""


class Step(NamedTuple):
    rank: float
    seconds: float
    take: Callable[[], object]


@dataclass
class Evidence:
    curve: Curve
    quantity: Quantity
    gap: Gap
    again: float
    """The gap in the second measurement alone."""


@dataclass
class _Climber:
    curve: Curve
    shapes: dict[int, tuple[int, int, int]]
    """The sizes that the target supports."""
    took: dict[int, float] = field(default_factory=dict)
    """The seconds of each size that was tried."""
    tries: Counter[int] = field(default_factory=Counter)
    confirmed: set[tuple[int, str, int]] = field(default_factory=set)
    """Each attempt to confirm a gap: its size, its quantity, and the tries by its end."""

    @property
    def next_size(self) -> int | None:
        return None if self.curve.ended else min(self.shapes.keys() - self.took, default=None)

    def next_seconds(self) -> float:
        """A guess: at least linear in the size, or as steep as the last step was."""
        size, tried = self.next_size, sorted(self.took.items())[-2:]
        if not size or not tried:
            return 0
        (small, before), (large, last) = tried[0], tried[-1]
        power = log(last / before) / log(large / small) if large > small else 1
        least = 2 if self.curve.workload.ladder == DENSE else 1
        return float(last * min(min(size / large, 4) ** max(power, least), 10))


class Climb:
    def __init__(
        self,
        sandbox: Sandbox,
        settings: Settings,
        conditions: Conditions,
        workloads: Sequence[Workload],
        claims: Mapping[Quantity, Bound],
    ) -> None:
        self._sandbox, self._settings, self._conditions = sandbox, settings, conditions
        self._open = dict(claims)
        self._claimed, self._time = bool(claims), claims.get(TIME)
        self._budget = settings.seconds or float("inf")
        self._deadline = time.monotonic() + self._budget
        self._room = min(settings.limits.memory << 20, psutil.virtual_memory().available // 2)
        self._climbers = [
            _Climber(Curve(workload), workload.shapes(conditions.subject, conditions.scope))
            for workload in workloads
        ]
        self.curves = [climber.curve for climber in self._climbers]
        self.refuted: dict[str, Evidence] = {}
        """By check."""
        self.trials = self.updates = 0

    def run(self) -> None:
        """Until each claim is refuted, or no step is left that is worth its time."""
        while (self._open or not self._claimed) and not self._settings.halt.is_set():
            left = self._deadline - time.monotonic()
            steps = [step for climber in self._climbers for step in self._steps(climber, left)]
            affordable = [step for step in steps if step.seconds < left]
            if not affordable:
                return
            min(affordable, key=lambda step: (step.rank >= _USUAL, step.rank * step.seconds)).take()

    def needed(self, curve: Curve) -> int:
        """The size that a pass of the time needs: more where a fast scan could hide."""
        workload, ladder = curve.workload, curve.workload.ladder
        if not self._rules_out_scans(workload):
            return ladder.least
        if self._dwarfed(workload):
            return ladder.usual // 2 if curve.cramped else ladder.usual
        sizes = workload.shapes(self._conditions.subject, self._conditions.scope)
        return workload.wanted if workload.wanted in sizes and not curve.cramped else ladder.least

    def _rules_out_scans(self, workload: Workload) -> bool:
        """Whether the claim about time grows more slowly than the workload's graph."""
        if not self._time:
            return False
        small, large = (
            self._time.at(delta=k if workload.axis == DELTA else 8, n=k, m=k) for k in (2048, 8192)
        )
        return large < 3.5 * small

    def _dwarfed(self, workload: Workload) -> bool:
        return workload.ladder == HUBS and self._conditions.subject.dwarfed

    def _steps(self, climber: _Climber, left: float) -> Iterator[Step]:
        curve, size, seconds = climber.curve, climber.next_size, climber.next_seconds()
        ladder, reached = curve.workload.ladder, max(climber.took, default=0)
        spare = left - (1 - _SPARE) * self._budget if self._budget < float("inf") else left
        gaps = {q: gap for q, bound in self._open.items() if (gap := curve.gap(q, bound))}
        for quantity, gap in gaps.items():
            top = gap.large.size
            # A scan may be kept for small sizes, and a buffer may fill: first see if it levels off.
            share = 3 if top < ladder.least or ladder == DENSE else 6
            early = top < ladder.usual and size and seconds < left / share
            untried = (top, quantity.name, climber.tries[top]) not in climber.confirmed
            if gap.may_refute and not early and untried and len(climber.confirmed) < _CONFIRMATIONS:
                yield Step(0, climber.took[top], partial(self._confirm, climber, quantity, gap))
                return
            in_doubt = gap.doubtful and not (gap.may_refute and early)
            stuck = not size or seconds > left
            # Where the gap is no noise, the next size says more than this one again.
            no_noise = quantity == WORK or gap.last_step > NARROW
            if in_doubt and climber.tries[top] < 2 - no_noise + stuck:
                again = partial(self._measure, climber, top, quantity, _IN_DOUBT)
                yield Step(_URGENT / 4, climber.took[top], again)
        if size:
            climb = partial(self._measure, climber, size)
            if widest := max((gap.most for gap in gaps.values() if gap.doubtful), default=0):
                yield Step(_URGENT / widest**2 if seconds < left / 2 else _USUAL, seconds, climb)
            elif reached < self.needed(curve):
                promising = ladder == SPREAD  # that it has found classes at all is a sign
                yield Step(_NEEDED / (8 if promising else 1), seconds, climb)
            elif (steepest := max((gap.last_step for gap in gaps.values()), default=0)) > _RISING:
                yield Step(_USUAL if steepest < _STEEP else 2 * _NEEDED, seconds, climb)
            elif size <= ladder.usual * (4 if self._dwarfed(curve.workload) else 1):
                yield Step(2 * _USUAL, seconds, climb)
            elif seconds < spare:
                yield Step(_FURTHER, seconds, climb)
        # A small size that was measured before a compiler had warmed up would hide some growth.
        small = sorted(curve.samples)[1:-2][:1] if self._conditions.subject.managed else []
        if small and climber.tries[small[0]] == 1:
            yield Step(_USUAL, climber.took[small[0]], partial(self._measure, climber, small[0]))

    def _confirm(self, climber: _Climber, quantity: Quantity, gap: Gap) -> None:
        """Measure both ends again, one right after the other and under new seeds."""
        curve, bound, ends = climber.curve, self._open[quantity], []
        longer = _CONFIRMING if gap.refutes else _IN_DOUBT  # then its window was cut too short
        for size in (gap.small.size, gap.large.size):
            if sample := self._measure(climber, size, quantity, longer):
                ends.append(point(size, [sample], quantity, bound))
        climber.confirmed.add((gap.large.size, quantity.name, climber.tries[gap.large.size]))
        again = curve.gap_of([end for end in ends if end], quantity) if ends[1:] else None
        pooled = curve.gap(quantity, bound)
        if again and pooled and pooled.refutes and again.least >= _CONFIRMED:
            self.refuted[quantity.check] = Evidence(curve, quantity, pooled, again.least)
            self._open = {q: b for q, b in self._open.items() if q.check != quantity.check}

    def _weighs(self, workload: Workload, again: Quantity | None, first: bool) -> bool:
        subject = self._conditions.subject
        wanted = MEMORY in self._open or not self._claimed
        if subject.traits.in_process or again == MEMORY:
            return True
        chosen = first and (workload.weighed or workload.axis == LENGTH)
        return chosen and (wanted or not subject.slow_to_weigh)

    def _measure(
        self, climber: _Climber, size: int, again: Quantity | None = None, longer: int = 1
    ) -> Sample | None:
        curve, workload, began = climber.curve, climber.curve.workload, time.monotonic()
        left, first = self._deadline - began, not climber.tries[size]
        patience = min(self._budget * _PATIENCE * longer, left / 2)
        self.trials += 1
        trial = Trial(
            workload.script,
            climber.shapes[size],
            self._settings.seed * 1009 + self.trials,
            float("inf") if workload.axis == LENGTH else patience,
            self._weighs(workload, again, first),
        )
        where = f"{AXES[workload.axis]} = {size:,}"
        outcome = self._call(trial, f"{workload.name} at {where}", min(left, self._budget / 3))
        self.updates += outcome.tally.updates
        climber.took.setdefault(size, time.monotonic() - began)
        sample: Sample | None = outcome.value
        if outcome.failure:
            self._end(climber, size, outcome.failure, f"at {where}")
        elif outcome.stopped:
            curve.ended = True
        elif sample:
            curve.samples[size].append(sample)
            self._look_ahead(climber)
        elif size >= workload.ladder.least and workload.is_siege and first:
            curve.ended = curve.pointless = True
        climber.tries[size] += 1
        return sample

    def _call(self, trial: Trial, what: str, seconds: float) -> Outcome:
        settings, end = self._settings, time.monotonic() + seconds
        watch = Watch(end, threading.Event())

        def on_poll(updates: int) -> None:
            spent = self._budget - (self._deadline - time.monotonic())
            settings.progress(f"{self._sandbox.target.name}: {what}, after {spent:.0f} s")
            if settings.halt.is_set() or time.monotonic() > end + 0.5:  # a constructor cannot stop
                watch.halt.set()

        watch.on_poll = on_poll
        return self._sandbox.call(measure, self._conditions, trial, watch=watch)

    def _end(self, climber: _Climber, size: int, failure: Failure, where: str) -> None:
        """Running out of room or of time is no fault in the coloring."""
        curve, said = climber.curve, f"{failure.message} {failure.log}"
        died = failure.check in ("crash", "exception")
        if died and (failure.kind == "memory" or _OUT_OF_MEMORY.search(said)):
            self._close_off(climber, size, f"it ran out of memory {where}")
            curve.suspect = MEMORY if size <= curve.workload.ladder.usual else None
        elif (died or failure.check == "timeout") and not len(failure.trace.updates):
            self._close_off(climber, size, f"it could not be built {where}")
        elif failure.check == "timeout" or failure.idle:
            curve.cramped = f"an update passed --timeout {where}"
            curve.ended, curve.suspect = True, TIME
        else:
            raise Broken(failure)

    def _look_ahead(self, climber: _Climber) -> None:
        """Stop before the size at which the memory would run out."""
        curve, size = climber.curve, climber.next_size
        weights = [samples[0].weight for _, samples in sorted(curve.samples.items())]
        if size and len(weights) > 1 and weights[-1] and weights[-2]:
            last, before = weights[-1].resident, max(weights[-2].resident, weights[-2].resolution)
            if last * min(last / before, 16) > self._room:
                where = f"{AXES[curve.workload.axis]} = {size:,}"
                self._close_off(climber, size, f"it would run out of memory at {where}")

    def _close_off(self, climber: _Climber, size: int, why: str) -> None:
        """No workload tries a graph that is about as large. One of half its size may still fit."""
        axis, (n, delta, _) = climber.curve.workload.axis, climber.shapes[size]
        subject, scope = self._conditions.subject, self._conditions.scope

        def fits(shape: tuple[int, int, int]) -> bool:
            return 2 * shape[0] * shape[1] <= n * delta

        if axis == LENGTH or not climber.curve.samples:
            climber.curve.ended, climber.curve.cramped = True, why
            return
        for other in self._climbers:
            curve = other.curve
            large = [key for key, shape in other.shapes.items() if not fits(shape)]
            if curve.workload.axis != axis or not large:
                continue
            curve.cramped, half = why, min(large) // 2
            for key in set(large) - other.took.keys():
                del other.shapes[key]
            shape = curve.workload.shape(half, subject, scope)
            if shape and fits(shape) and half >= 2 * max(curve.samples, default=half):
                other.shapes[half] = shape
