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
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from math import log
from typing import Any, NamedTuple

import psutil

from dyncolor_fuzz.cost.curves import Curve
from dyncolor_fuzz.cost.measuring import Measured, measure
from dyncolor_fuzz.cost.metrics import MEMORY, METRICS, TIME, Metric
from dyncolor_fuzz.cost.metrics.memory import MemoryFigure, MemoryPlan
from dyncolor_fuzz.cost.notes import Remedy
from dyncolor_fuzz.cost.playing import Measurement
from dyncolor_fuzz.cost.samples import DELTA, LENGTH, Conditions, Sample, Shape, TimedTrace, place
from dyncolor_fuzz.cost.workloads.workload import CASCADES, HUBS, SPREAD, Workload
from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.model.notes import Note
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.runner.bare import play_bare
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.targets.meters import is_off_heap
from dyncolor_spec.growth import CONFIRMED, NOISE, SEEDS, Bound, Gap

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
_CONFIRMATIONS, _MOST_TRIES = 6, 8
"""For one metric on one workload, and for one of its sizes."""
_OUT_OF_MEMORY = re.compile(
    "more memory than|out ?of ?memory|bad_alloc|cannot allocate memory|memory allocation of", re.I
)


class Broken(Exception):
    """The target failed a check. The argument is the `Failure`."""


def call(sandbox: Sandbox, settings: Settings, *job: Any) -> Outcome:
    """Do a job that has no deadline, and in which any failure is the target's fault."""
    outcome = sandbox.call(*job, watch=Watch(halt=settings.halt))
    if outcome.failure:
        raise Broken(outcome.failure)
    return outcome


class _Task(NamedTuple):
    rank: float
    seconds: float
    do: Callable[[], object]


@dataclass
class Evidence:
    """What refuted a claim."""

    curve: Curve
    metric: Metric
    gap: Gap
    again: float
    """The gap in the second measurement alone."""
    traces: Mapping[int, TimedTrace]
    """What the second measurement played at the gap's two ends, by size."""


@dataclass(kw_only=True)
class Progress(Curve):
    """How far one workload has come."""

    shapes: dict[int, Shape]
    """The sizes that the target supports."""
    took: dict[int, float] = field(default_factory=dict)
    """The seconds of each size that was tried."""
    tries: Counter[int] = field(default_factory=Counter)
    confirmations: Counter[Metric] = field(default_factory=Counter)
    ended: bool = False
    cramped: Note | None = None
    """Why the larger sizes were left out."""
    suspects: Sequence[str] = ()
    """The options of the costs that may have ended it by outgrowing their claims."""

    @property
    def next_size(self) -> int | None:
        return None if self.ended else min(self.shapes.keys() - self.took, default=None)

    @property
    def seeds(self) -> int:
        """How many were tried at the sizes of a pass. `SEEDS` if the seed hardly matters."""
        series = self.workload.series
        runs = sum(len(some) for size, some in self.samples.items() if size >= series.least)
        chancy = series.is_lottery or (self.workload.is_users and self.randomized)
        return runs if chancy else SEEDS

    def next_seconds(self) -> float:
        """A guess: at least linear in the size, or as steep as the last step was."""
        size, tried = self.next_size, sorted(self.took.items())[-2:]
        if not size or not tried:
            return 0
        (small, before), (large, last) = tried[0], tried[-1]
        power = log(last / before) / log(large / small) if large > small else 1
        least = 2 if self.workload.series.dense else 1
        return float(last * min(min(size / large, 4) ** max(power, least), 10))


class Scheduler:
    def __init__(
        self,
        sandbox: Sandbox,
        settings: Settings,
        conditions: Conditions,
        workloads: Sequence[Workload],
        claims: Mapping[Metric, Bound],
    ) -> None:
        self._sandbox, self._settings, self.conditions = sandbox, settings, conditions
        self._open = dict(claims)
        self._claimed, self._time = bool(claims), claims.get(TIME)
        self._budget = settings.seconds or float("inf")
        self._deadline = time.monotonic() + self._budget
        self._room = min(settings.limits.memory << 20, psutil.virtual_memory().available // 2)
        profile, scope, worst_case = conditions.profile, conditions.scope, conditions.worst_case
        self.curves = [
            Progress(w, worst_case, not profile.ignores_seed, shapes=w.shapes(profile, scope))
            for w in workloads
        ]
        for curve in self.curves:
            curve.peers = self.curves
        self.refuted: dict[str, Evidence] = {}
        """By the option that made the claim."""
        self.memory = MemoryPlan(profile, workloads, wanted=MEMORY in claims or not claims)
        self.stats, self.out_of_time = Stats(), False

    def run(self) -> None:
        """Until each claim is refuted, or no task is left that is worth its time."""
        while (self._open or not self._claimed) and not self._settings.halt.is_set():
            left = self._deadline - time.monotonic()
            tasks = [task for curve in self.curves for task in self._tasks(curve, left)]
            affordable = [task for task in tasks if task.seconds < left]
            if not affordable:
                self.out_of_time = bool(tasks)
                return
            min(affordable, key=lambda task: (task.rank >= _USUAL, task.rank * task.seconds)).do()

    def needed(self, curve: Progress) -> int:
        """The size that a pass of the time needs: more where a fast scan could hide."""
        workload, series = curve.workload, curve.workload.series
        small, large = (
            self._time.at(delta=k if workload.axis == DELTA else 8, n=k, m=k) if self._time else k
            for k in (2048, 8192)
        )
        if large >= 3.5 * small:  # the claim allows a scan
            return series.least
        if self._dwarfed(workload):
            return series.usual // 2 if curve.cramped else series.usual
        wanted = workload.wanted in curve.shapes and not curve.cramped
        return workload.wanted if wanted else series.least

    def _dwarfed(self, workload: Workload) -> bool:
        """Whether the target is so fast that a scan of a hub shows only at a very large Δ."""
        timed = not self.conditions.worst_case
        return timed and workload.series == HUBS and self.conditions.profile.dwarfed

    def _tasks(self, curve: Progress, left: float) -> Iterator[_Task]:
        size, seconds = curve.next_size, curve.next_seconds()

        def again(rank: float, size: int, metric: Metric | None = None) -> _Task:
            do = partial(self._measure, curve, size, metric, _IN_DOUBT if metric else 1)
            return _Task(rank, curve.took.get(size, 0), do)

        gaps = {m: gap for m, bound in self._open.items() if (gap := curve.gap(m, bound))}
        for metric, gap in sorted(gaps.items(), key=lambda found: not found[1].refutes):
            top = gap.large.size
            waits = gap.may_refute and self._may_level_off(curve, gap, left)
            if gap.may_refute and not waits and curve.confirmations[metric] < _CONFIRMATIONS:
                confirm = partial(self._confirm, curve, metric, gap)
                yield _Task(0, curve.took.get(top, 0), confirm)
                return
            unsettled = [p.size for p in (gap.small, gap.before, gap.large) if not p.settled]
            if gap.unsure or (gap.steady and unsettled):
                wanted = min(unsettled or [top], key=curve.tries.__getitem__)
                if curve.tries[wanted] < _MOST_TRIES:
                    yield again(_URGENT / 4, wanted, metric)
            elif not gap.passes and not waits:
                # Where the gap is no noise, the next size says more than this one again.
                noisy = (not metric.is_count or curve.randomized) and gap.last_step <= NOISE
                stuck = not size or seconds > left
                if curve.tries[top] < 1 + noisy + 2 * stuck:
                    yield again(_URGENT / 4, top, metric)
        if size and (rank := self._next_rank(curve, gaps, left)):
            yield _Task(rank, seconds, partial(self._measure, curve, size))
        enough = [k for k in sorted(curve.samples) if k >= curve.workload.series.least]
        if enough and curve.seeds < SEEDS and curve.tries[enough[0]] < _MOST_TRIES:
            yield again(_NEEDED, enough[0])
        # A small size that was measured before a compiler had warmed up would hide some growth.
        small = sorted(curve.samples)[1:-2][:1] if self.conditions.profile.managed else []
        if small and curve.tries[small[0]] == 1:
            yield again(_USUAL, small[0])

    def _may_level_off(self, curve: Progress, gap: Gap, left: float) -> bool:
        """A scan may be kept for small sizes, and a buffer may fill: so try a larger size first."""
        series, top = curve.workload.series, gap.large.size
        if not curve.next_size or top < max(curve.samples):
            return False
        share = 3 if top < series.least or series.dense else 6
        affordable = curve.next_seconds() < left / (2 if gap.steady else share)
        if gap.steady:  # so narrow a gap is never believed below the usual size
            return top < series.usual or (affordable and top < 4 * series.usual and series == HUBS)
        return affordable and top < series.usual

    def _next_rank(self, curve: Progress, gaps: Mapping[Metric, Gap], left: float) -> float | None:
        """None if the workload's next size is not worth its time."""
        series, seconds = curve.workload.series, curve.next_seconds()
        if widths := [gap.width for gap in gaps.values() if not gap.passes and not gap.unsure]:
            return _URGENT / max(widths) ** 2 if seconds < left / 2 else _USUAL
        if max(curve.took, default=0) < self.needed(curve):
            # These go on only if they have found color classes or a cascade, so they may refute.
            cascade = series == CASCADES and curve.workload.may_be_pointless
            promising = series == SPREAD or cascade
            return _NEEDED / (8 if promising else 1)
        steepest = max((gap.last_step for gap in gaps.values()), default=0)
        # A count that has risen between its only two sizes may prove steady at a third.
        young = (g for g in gaps.values() if g.rule.steady and len(g.earlier) == 1)
        if steepest >= _STEEP or any(gap.width > 1.05 for gap in young):
            return 2 * _NEEDED
        if steepest > _RISING:
            return _USUAL
        if (curve.next_size or 0) <= series.usual * (4 if self._dwarfed(curve.workload) else 1):
            return 2 * _USUAL
        spare = left - (1 - _SPARE) * self._budget if self._budget < float("inf") else left
        return _FURTHER if seconds < spare else None

    def _confirm(self, curve: Progress, metric: Metric, gap: Gap) -> None:
        """Measure the gap's sizes again, one right after the other and under new seeds."""
        bound, second, traces = self._open[metric], Curve(curve.workload, curve.worst_case), {}
        sizes = [point.size for point in gap.evidence]
        if curve.workload.searches and (first := min(curve.samples)) not in sizes:
            second.samples[first] = curve.samples[first][:]  # it sets the allowance for luck
        longer = _CONFIRMING if gap.refutes else _IN_DOUBT  # then its window was cut too short
        for size in sizes:
            if measured := self._measure(curve, size, metric, longer):
                second.samples[size].append(measured.sample)
                traces[size] = measured.trace
        curve.confirmations[metric] += 1
        again, pooled = second.gap(metric, bound), curve.gap(metric, bound)
        if not (again and pooled and pooled.refutes and len(traces) == len(sizes)):
            return
        if again.refutes if pooled.steady else again.least >= CONFIRMED:
            if pooled.small.size not in traces:  # with the new samples, another size fits best
                measured = self._measure(curve, pooled.small.size, metric, longer)
                traces |= {pooled.small.size: measured.trace} if measured else {}
            ends = {p.size: t for p in (pooled.small, pooled.large) if (t := traces.get(p.size))}
            self.refuted[metric.option] = Evidence(curve, metric, pooled, again.width, ends)
            self._open = {m: b for m, b in self._open.items() if m.option != metric.option}

    def _measure(
        self, curve: Progress, size: int, again: Metric | None = None, longer: int = 1
    ) -> Measured | None:
        workload, began = curve.workload, time.monotonic()
        left, first = self._deadline - began, not curve.tries[size]
        longer = max(longer, _IN_DOUBT) if workload.is_users else longer  # its build-up is timed
        patience = min(self._budget * _PATIENCE * longer, left / 2)
        unread = not any(MEMORY.name in sample.figures for sample in curve.samples.get(size, ()))
        reads_memory = MEMORY.applies(self.conditions) and (
            again is MEMORY or self.memory.reads(workload, unread=unread)
        )
        afresh = reads_memory and self.memory.reads_afresh(workload, size, untried=first)
        self.stats.runs += 1
        measurement = Measurement(
            workload.script,
            curve.shapes[size],
            self._settings.seed * 1009 + self.stats.runs,
            float("inf") if workload.axis == LENGTH else patience,
            reads_memory=reads_memory,
            keep=again is not None or afresh,
            exact=workload.series.is_small,
            recounts=workload.recounts,
            by_kind=workload.is_users,
        )
        where = place(workload.axis, size)
        what = f"{workload.name} at {where}"
        outcome = self._call(self._sandbox, what, measure, self.conditions, measurement)
        self.stats.add(Stats(updates=outcome.stats.updates, notes=outcome.stats.remarks))
        measured: Measured | None = outcome.value
        if measured and measured.trace and afresh:
            self._read_afresh(what, measured.sample, measured.trace)
        searched = measured.search_seconds if measured else 0  # it will not be repeated
        curve.took.setdefault(size, max(time.monotonic() - began - searched, 1e-3))
        curve.tries[size] += 1
        if outcome.failure:
            self._end(curve, size, outcome.failure)
        elif outcome.stopped:
            curve.ended = True
        elif measured:
            curve.samples[size].append(measured.sample)
            if workload.is_users and measured.sample.cut_short:
                curve.ended = True
                curve.cramped = Remedy.OUT_OF_TIME(workload=workload.name, place=where)
            self._look_ahead(curve)
        elif size >= workload.series.least and workload.may_be_pointless and first:
            curve.ended = curve.pointless = True
        return measured

    def _read_afresh(self, what: str, sample: Sample, timed: TimedTrace) -> None:
        """Read the memory in a new worker. The old one would reuse what earlier runs freed."""
        ends, memory = [len(timed.trace.updates)], self.memory
        with Sandbox(self._sandbox.target, self._settings.limits) as fresh:
            usage = self._call(fresh, what, play_bare, timed.trace, ends, ends).value
        grown = usage and usage.growth
        if grown and grown.resident > self._room / 8:  # its allocator may keep that much
            self._sandbox.close()
        if grown and not memory.off_heap and is_off_heap(grown.resident, grown.allocated):
            memory.off_heap = True  # so every reading of the heap is void
            for curve in self.curves:
                for earlier in chain(*curve.samples.values()):
                    earlier.figures.pop(MEMORY.name, None)
                if curve.workload in memory.chosen:
                    curve.took.clear()
        if memory.off_heap:
            sample.figures.pop(MEMORY.name, None)
            sample.figures.update({MEMORY.name: MemoryFigure.of_process(grown)} if grown else {})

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

    def _end(self, curve: Progress, size: int, failure: Failure) -> None:
        """Running out of room or of time is no fault in the coloring."""
        said = f"{failure.message} {failure.log}"
        died, where = failure.check in ("crash", "exception"), place(curve.workload.axis, size)
        if died and (failure.kind == "memory" or _OUT_OF_MEMORY.search(said)):
            self._close_off(curve, size, Remedy.OUT_OF_MEMORY(place=where))
            curve.suspects = [MEMORY.option] if size <= curve.workload.series.usual else []
        elif (died or failure.check == "timeout") and not len(failure.trace.updates):
            self._close_off(curve, size, Remedy.NOT_BUILT(place=where))
        elif failure.check == "timeout" or failure.moment is Moment.IDLE:
            # A time that was near the limit at the size before is no surprise.
            clocks = [metric for metric in METRICS if metric.is_clock]
            longest = max((p.value for m in clocks for p in curve.points(m)), default=0)
            curve.ended, curve.cramped = True, Remedy.TIMEOUT(place=where)
            if 64 * longest < self._settings.limits.timeout:
                curve.suspects = [metric.option for metric in clocks]
        else:
            raise Broken(failure)

    def _look_ahead(self, curve: Progress) -> None:
        """Stop before the size at which the memory would run out."""
        size = curve.next_size or 0
        samples = [some[-1] for k, some in sorted(curve.samples.items()) if k < size]
        match [sample.figures.get(MEMORY.name) for sample in samples]:
            case [*_, MemoryFigure() as before, MemoryFigure(resident=last)]:
                if last * min(last / max(before.resident, before.resolution), 16) > self._room:
                    why = Remedy.NO_ROOM(place=place(curve.workload.axis, size))
                    self._close_off(curve, size, why)

    def _close_off(self, curve: Progress, size: int, why: Note) -> None:
        """No workload tries a graph that is about as large. One of half its size may still fit."""
        axis, profile, scope = curve.workload.axis, self.conditions.profile, self._settings.scope
        if axis == LENGTH or not curve.samples:
            curve.ended, curve.cramped = True, why
            return
        n, delta, _ = curve.workload.shape(size // 2, profile, scope) or (0, 0, 0)
        for other in (each for each in self.curves if each.workload.axis == axis):
            fitting = other.workload.shapes(profile, scope, room=n * delta)
            if max(fitting, default=0) < max(other.shapes, default=0):
                other.cramped, top = why, max(other.samples, default=0)
                tried = {size: other.shapes[size] for size in other.tries}
                other.shapes = {k: shape for k, shape in fitting.items() if k >= 2 * top} | tried
