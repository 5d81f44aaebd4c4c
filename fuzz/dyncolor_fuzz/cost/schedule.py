"""Choosing what `cost` measures next, so that the budget goes where a verdict needs it.

Each workload is measured at one size after another. Whatever can be done next is a *task*: measure
the next size, measure a doubtful one again, or confirm a gap. The tasks that a verdict needs come
before all others. Among those of one kind the shortest comes first, with its seconds weighted by
its rank.
"""

import re
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from math import log
from typing import Any, NamedTuple

import psutil

from dyncolor_fuzz.cost.curves import Curve
from dyncolor_fuzz.cost.measuring import Conditions, Measured, Measurement, measure
from dyncolor_fuzz.cost.samples import (
    AXES,
    COUNTS,
    DELTA,
    LENGTH,
    MEMORY,
    TIME,
    Quantity,
    Sample,
    TimedTrace,
)
from dyncolor_fuzz.cost.workloads.workload import CASCADES, DENSE, HUBS, SPREAD, Workload
from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.runner.bare import play_bare
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.targets.meters import RESIDENT_RESOLUTION, MemoryUse, is_off_heap
from dyncolor_spec.growth import NARROW, WIDE, Bound, Gap

_PATIENCE = 1 / 200
"""The share of the budget that the target may spend in one window."""
_CONFIRMING, _IN_DOUBT = 2, 10
"""A repeated measurement may take this many times the usual time for a window."""
_SPARE = 0.6
"""Once this share of the budget is gone, only what a verdict needs is begun."""
_URGENT, _NEEDED, _USUAL, _FURTHER = 0.4, 0.3, 1, 16
"""The ranks. A task below `_USUAL` is one that a verdict needs."""
_RISING, _STEEP = 1.15, 1.5
"""If a gap's last step is above these, the next size is worth trying, or is needed."""
_CONFIRMED = 0.75 * WIDE
_CONFIRMATIONS = 4
_OUT_OF_MEMORY = re.compile(
    "more memory than|out ?of ?memory|bad_alloc|cannot allocate memory|memory allocation of", re.I
)


class Broken(Exception):
    """The target failed a check. The argument is the `Failure`."""


class _Task(NamedTuple):
    rank: float
    seconds: float
    do: Callable[[], object]


@dataclass
class Evidence:
    """What refuted a claim."""

    curve: Curve
    quantity: Quantity
    gap: Gap
    again: float
    """The gap in the second measurement alone."""
    traces: Mapping[int, TimedTrace]
    """What the second measurement played at the gap's two ends, by size."""


@dataclass
class _Progress:
    """How far one workload has come."""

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
        least = 2 if self.curve.workload.series == DENSE else 1
        return float(last * min(min(size / large, 4) ** max(power, least), 10))


class Scheduler:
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
        self._all = [
            _Progress(Curve(workload), workload.shapes(conditions.profile, conditions.scope))
            for workload in workloads
        ]
        self.curves = [progress.curve for progress in self._all]
        for curve in self.curves:
            curve.peers = self.curves
        self.refuted: dict[str, Evidence] = {}
        """By check."""
        self.off_heap = conditions.profile.off_heap
        """Whether a Python target's memory is read as the growth of a fresh process."""
        self.measurements = self.updates = 0
        self.notes: list[str] = []

    def run(self) -> None:
        """Until each claim is refuted, or no task is left that is worth its time."""
        while (self._open or not self._claimed) and not self._settings.halt.is_set():
            left = self._deadline - time.monotonic()
            tasks = [task for progress in self._all for task in self._tasks(progress, left)]
            affordable = [task for task in tasks if task.seconds < left]
            if not affordable:
                return
            min(affordable, key=lambda task: (task.rank >= _USUAL, task.rank * task.seconds)).do()

    def needed(self, curve: Curve) -> int:
        """The size that a pass of the time needs: more where a fast scan could hide."""
        workload, series = curve.workload, curve.workload.series
        if not self._rules_out_scans(workload):
            return series.least
        if self._dwarfed(workload):
            return series.usual // 2 if curve.cramped else series.usual
        sizes = workload.shapes(self._conditions.profile, self._conditions.scope)
        return workload.wanted if workload.wanted in sizes and not curve.cramped else series.least

    def _rules_out_scans(self, workload: Workload) -> bool:
        """Whether the claim about time grows more slowly than the workload's graph."""
        if not self._time:
            return False
        small, large = (
            self._time.at(delta=k if workload.axis == DELTA else 8, n=k, m=k) for k in (2048, 8192)
        )
        return large < 3.5 * small

    def _dwarfed(self, workload: Workload) -> bool:
        timed = not self._conditions.worst_case
        return timed and workload.series == HUBS and self._conditions.profile.dwarfed

    def _tasks(self, progress: _Progress, left: float) -> Iterator[_Task]:
        curve, size, seconds = progress.curve, progress.next_size, progress.next_seconds()
        gaps = {q: gap for q, bound in self._open.items() if (gap := curve.gap(q, bound))}
        for quantity, gap in gaps.items():
            top = gap.large.size
            waits = self._may_level_off(progress, gap, left)
            untried = (top, quantity.name, progress.tries[top]) not in progress.confirmed
            if (
                gap.may_refute
                and not waits
                and untried
                and len(progress.confirmed) < _CONFIRMATIONS
            ):
                confirm = partial(self._confirm, progress, quantity, gap)
                yield _Task(0, progress.took.get(top, 0), confirm)
                return
            in_doubt = gap.doubtful and not (gap.may_refute and waits)
            stuck = not size or seconds > left
            # Where the gap is no noise, the next size says more than this one again.
            no_noise = quantity in COUNTS or gap.last_step > NARROW
            if in_doubt and progress.tries[top] < 2 - no_noise + stuck:
                again = partial(self._measure, progress, top, quantity, _IN_DOUBT)
                yield _Task(_URGENT / 4, progress.took.get(top, 0), again)
        if size and (rank := self._rank_of_next(progress, [*gaps.values()], left)):
            yield _Task(rank, seconds, partial(self._measure, progress, size))
        # A small size that was measured before a compiler had warmed up would hide some growth.
        small = sorted(curve.samples)[1:-2][:1] if self._conditions.profile.managed else []
        if small and progress.tries[small[0]] == 1:
            again = partial(self._measure, progress, small[0])
            yield _Task(_USUAL, progress.took.get(small[0], 0), again)

    def _may_level_off(self, progress: _Progress, gap: Gap, left: float) -> bool:
        """A scan may be kept for small sizes, and a buffer may fill: so try a larger size first."""
        series, top = progress.curve.workload.series, gap.large.size
        if not progress.next_size or top < max(progress.curve.samples):
            return False
        share = 3 if top < series.least or series == DENSE else 6
        affordable = progress.next_seconds() < left / (2 if gap.steady else share)
        if gap.steady:  # so narrow a gap is never believed below the usual size
            return top < series.usual or (affordable and top < 4 * series.usual and series == HUBS)
        return affordable and top < series.usual

    def _rank_of_next(self, progress: _Progress, gaps: Sequence[Gap], left: float) -> float | None:
        """None if the workload's next size is not worth its time."""
        curve, seconds = progress.curve, progress.next_seconds()
        series = curve.workload.series
        if widest := max((gap.most for gap in gaps if gap.doubtful), default=0):
            return _URGENT / widest**2 if seconds < left / 2 else _USUAL
        if max(progress.took, default=0) < self.needed(curve):
            # That it has found classes, or a cascade, is a sign.
            cascade = series == CASCADES and curve.workload.may_be_pointless
            promising = series == SPREAD or cascade
            return _NEEDED / (8 if promising else 1)
        steepest = max((gap.last_step for gap in gaps), default=0)
        if steepest >= _STEEP or any(curve.may_turn_steady(*pair) for pair in self._open.items()):
            return 2 * _NEEDED
        if steepest > _RISING:
            return _USUAL
        if (progress.next_size or 0) <= series.usual * (4 if self._dwarfed(curve.workload) else 1):
            return 2 * _USUAL
        spare = left - (1 - _SPARE) * self._budget if self._budget < float("inf") else left
        return _FURTHER if seconds < spare else None

    def _confirm(self, progress: _Progress, quantity: Quantity, gap: Gap) -> None:
        """Measure the gap's sizes again, one right after the other and under new seeds."""
        curve, bound = progress.curve, self._open[quantity]
        second, traces = Curve(curve.workload), {}
        if curve.workload.searches and (first := min(curve.samples)) not in gap.sizes:
            second.samples[first] = curve.samples[first][:]  # it sets the allowance for luck
        longer = _CONFIRMING if gap.refutes else _IN_DOUBT  # then its window was cut too short
        for size in gap.sizes:
            if measured := self._measure(progress, size, quantity, longer):
                second.samples[size].append(measured.sample)
                traces[size] = measured.trace
        progress.confirmed.add((gap.large.size, quantity.name, progress.tries[gap.large.size]))
        again, pooled = second.gap(quantity, bound), curve.gap(quantity, bound)
        if not (again and pooled and pooled.refutes and len(traces) == len(gap.sizes)):
            return
        if again.refutes if pooled.steady else again.least >= _CONFIRMED:
            if pooled.small.size not in traces:  # with the new samples, another size fits best
                small = pooled.small.size
                measured = self._measure(progress, small, quantity, longer)
                traces |= {small: measured.trace} if measured else {}
            ends = {p.size: t for p in (pooled.small, pooled.large) if (t := traces.get(p.size))}
            self.refuted[quantity.check] = Evidence(curve, quantity, pooled, again.least, ends)
            self._open = {q: b for q, b in self._open.items() if q.check != quantity.check}

    def _weighs(self, progress: _Progress, size: int, again: Quantity | None) -> bool:
        """Where reading the memory is slow, it is read once for each size of a few workloads."""
        profile, workload = self._conditions.profile, progress.curve.workload
        if (profile.capabilities.in_process and not self.off_heap) or again == MEMORY:
            return True
        first = not any(sample.weight for sample in progress.curve.samples.get(size, ()))
        slow = profile.slow_to_weigh or self.off_heap
        return first and self._shows_memory(workload) and (self._wants_memory or not slow)

    def _tests_the_meter(self, progress: _Progress, size: int) -> bool:
        """On one workload of each axis, a Python heap is held against the resident size."""
        workload = progress.curve.workload
        rivals = (c.workload for c in self.curves if c.workload.axis == workload.axis)
        chosen = next(filter(self._shows_memory, rivals), None) == workload
        wanted = self._conditions.profile.capabilities.in_process and self._wants_memory
        return wanted and chosen and size >= workload.series.least and not progress.tries[size]

    @property
    def _wants_memory(self) -> bool:
        return MEMORY in self._open or not self._claimed

    def _shows_memory(self, workload: Workload) -> bool:
        alone = not any(curve.workload.weighed for curve in self.curves)
        return workload.weighed or workload.axis == LENGTH or alone

    def _measure(
        self, progress: _Progress, size: int, again: Quantity | None = None, longer: int = 1
    ) -> Measured | None:
        curve, workload, began = progress.curve, progress.curve.workload, time.monotonic()
        left, first = self._deadline - began, not progress.tries[size]
        longer = max(longer, _IN_DOUBT) if workload.is_users else longer  # its build-up is timed
        patience = min(self._budget * _PATIENCE * longer, left / 2)
        weigh = self._weighs(progress, size, again)
        afresh = weigh and (self.off_heap or self._tests_the_meter(progress, size))
        self.measurements += 1
        measurement = Measurement(
            workload.script,
            progress.shapes[size],
            self._settings.seed * 1009 + self.measurements,
            float("inf") if workload.axis == LENGTH else patience,
            weigh=weigh,
            keep=again is not None or afresh,
            exact=workload.series.is_small,
            recounts=workload.recounts,
        )
        where = f"{AXES[workload.axis]} = {size:,}"
        what = f"{workload.name} at {where}"
        outcome = self._call(self._sandbox, what, measure, self._conditions, measurement)
        self.updates += outcome.stats.updates
        self.notes += map(str, outcome.stats.remarks)
        measured: Measured | None = outcome.value
        if measured and measured.trace and afresh:
            sample = self._weigh_afresh(what, measured.sample, measured.trace)
            measured = measured._replace(sample=sample)
        searched = measured.search_seconds if measured else 0  # the next size will not repeat that
        progress.took.setdefault(size, max(time.monotonic() - began - searched, 1e-3))
        progress.tries[size] += 1
        if outcome.failure:
            self._end(progress, size, outcome.failure, f"at {where}")
        elif outcome.stopped:
            curve.ended = True
        elif measured:
            curve.samples[size].append(measured.sample)
            if workload.is_users and measured.sample.cut_short:
                curve.ended = True
                curve.cramped = f"the time for {what} ran out. More --time would play all of it"
            self._look_ahead(progress)
        elif size >= workload.series.least and workload.may_be_pointless and first:
            curve.ended = curve.pointless = True
        return measured

    def _switch_to_resident_size(self) -> None:
        """The target holds memory that the heap's counter misses, so every reading is void."""
        self.off_heap = True
        for progress in self._all:
            for samples in progress.curve.samples.values():
                samples[:] = [replace(sample, weight=None) for sample in samples]
            if self._shows_memory(progress.curve.workload):
                progress.took.clear()

    def _weigh_afresh(self, what: str, sample: Sample, timed: TimedTrace) -> Sample:
        """In this worker, the target would reuse what earlier runs have freed."""
        trace, weight = timed.trace, None
        ends = [len(trace.updates)]
        with Sandbox(self._sandbox.target, self._settings.limits) as fresh:
            usage = self._call(fresh, what, play_bare, trace, ends, ends).value
        if grown := usage and usage.growth:
            weight = MemoryUse(max(grown[:2]), grown.resident, RESIDENT_RESOLUTION)
            if not self.off_heap and is_off_heap(grown.resident, grown.allocated):
                self._switch_to_resident_size()
            if grown.resident > self._room / 8:  # its allocator may keep that much in the worker
                self._sandbox.close()
        return replace(sample, weight=weight) if self.off_heap else sample

    def _call(self, sandbox: Sandbox, what: str, job: Callable[..., Any], *args: Any) -> Outcome:
        settings, end = self._settings, min(self._deadline, time.monotonic() + self._budget / 3)
        watch = Watch(end, threading.Event())

        def on_poll(updates: int) -> None:
            spent = self._budget - (self._deadline - time.monotonic())
            settings.progress(f"{sandbox.target.name}: {what}, after {spent:.0f} s")
            if settings.halt.is_set() or time.monotonic() > end + 0.5:  # a constructor cannot stop
                watch.halt.set()

        watch.on_poll = on_poll
        return sandbox.call(job, *args, watch=watch)

    def _end(self, progress: _Progress, size: int, failure: Failure, where: str) -> None:
        """Running out of room or of time is no fault in the coloring."""
        curve, said = progress.curve, f"{failure.message} {failure.log}"
        died = failure.check in ("crash", "exception")
        if died and (failure.kind == "memory" or _OUT_OF_MEMORY.search(said)):
            self._close_off(progress, size, f"it ran out of memory {where}")
            curve.suspect = MEMORY if size <= curve.workload.series.usual else None
        elif (died or failure.check == "timeout") and not len(failure.trace.updates):
            self._close_off(progress, size, f"it could not be built {where}")
        elif failure.check == "timeout" or failure.moment is Moment.IDLE:
            curve.cramped = f"an update passed --timeout {where}"
            curve.ended, curve.suspect = True, TIME
        else:
            raise Broken(failure)

    def _look_ahead(self, progress: _Progress) -> None:
        """Stop before the size at which the memory would run out."""
        curve, size = progress.curve, progress.next_size
        weights = [some[-1].weight for k, some in sorted(curve.samples.items()) if k < (size or 0)]
        if size and len(weights) > 1 and weights[-1] and weights[-2]:
            last, before = weights[-1].resident, max(weights[-2].resident, weights[-2].resolution)
            if last * min(last / before, 16) > self._room:
                where = f"{AXES[curve.workload.axis]} = {size:,}"
                self._close_off(progress, size, f"it would run out of memory at {where}")

    def _close_off(self, progress: _Progress, size: int, why: str) -> None:
        """No workload tries a graph that is about as large. One of half its size may still fit."""
        axis, (n, delta, _) = progress.curve.workload.axis, progress.shapes[size]
        profile, scope = self._conditions.profile, self._conditions.scope

        def fits(shape: tuple[int, int, int]) -> bool:
            return 2 * shape[0] * shape[1] <= n * delta

        if axis == LENGTH or not progress.curve.samples:
            progress.curve.ended, progress.curve.cramped = True, why
            return
        for other in self._all:
            curve = other.curve
            large = [key for key, shape in other.shapes.items() if not fits(shape)]
            if curve.workload.axis != axis or not large:
                continue
            curve.cramped, half = why, min(large) // 2
            for key in set(large) - other.tries.keys():
                del other.shapes[key]
            shape = curve.workload.shape(half, profile, scope)
            if shape and fits(shape) and half >= 2 * max(curve.samples, default=half):
                other.shapes[half] = shape
