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
from dyncolor_fuzz.cost.measuring import Measured, measure
from dyncolor_fuzz.cost.metrics import MEMORY, METRICS, TIME, Metric
from dyncolor_fuzz.cost.metrics.memory import MemoryFigure, MemoryPlan
from dyncolor_fuzz.cost.notes import Remedy
from dyncolor_fuzz.cost.playing import Conditions, Measurement
from dyncolor_fuzz.cost.samples import DELTA, LENGTH, Figure, Sample, TimedTrace, place
from dyncolor_fuzz.cost.workloads.workload import CASCADES, HUBS, SPREAD, Workload
from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.model.notes import Note
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.runner.bare import play_bare
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.settings import Settings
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
"""For one workload, and for one of its sizes."""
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
    metric: Metric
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
    confirmations: int = 0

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
        least = 2 if self.curve.workload.series.dense else 1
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
        profile = conditions.profile
        self.curves = [Curve(w, conditions.worst_case, not profile.ignores_seed) for w in workloads]
        self._all = [
            _Progress(c, c.workload.shapes(profile, conditions.scope)) for c in self.curves
        ]
        for curve in self.curves:
            curve.peers = self.curves
        self.refuted: dict[str, Evidence] = {}
        """By the option that made the claim."""
        self.memory = MemoryPlan(profile, workloads, wanted=MEMORY in claims or not claims)
        self.stats = Stats()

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
        sizes = workload.shapes(self.conditions.profile, self.conditions.scope)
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
        timed = not self.conditions.worst_case
        return timed and workload.series == HUBS and self.conditions.profile.dwarfed

    def seeds(self, curve: Curve) -> int:
        """Under how many a workload that needs several has been measured at the size of a pass."""
        if not curve.workload.is_lottery or [*self.conditions.claimed] == [MEMORY.option]:
            return SEEDS
        return sum(
            len(v) for size, v in curve.samples.items() if size >= curve.workload.series.least
        )

    def _tasks(self, progress: _Progress, left: float) -> Iterator[_Task]:
        curve, size, seconds = progress.curve, progress.next_size, progress.next_seconds()

        def again(rank: float, size: int, metric: Metric | None = None) -> _Task:
            do = partial(self._measure, progress, size, metric, _IN_DOUBT if metric else 1)
            return _Task(rank, progress.took.get(size, 0), do)

        gaps = {m: gap for m, bound in self._open.items() if (gap := curve.gap(m, bound))}
        for metric, gap in gaps.items():
            top = gap.large.size
            waits = gap.may_refute and self._may_level_off(progress, gap, left)
            if gap.may_refute and not waits and progress.confirmations < _CONFIRMATIONS:
                confirm = partial(self._confirm, progress, metric, gap)
                yield _Task(0, progress.took.get(top, 0), confirm)
                return
            unsettled = [p.size for p in (gap.small, gap.before, gap.large) if not p.settled]
            if gap.unsure or (gap.steady and unsettled):
                wanted = min(unsettled or [top], key=progress.tries.__getitem__)
                if progress.tries[wanted] < _MOST_TRIES:
                    yield again(_URGENT / 4, wanted, metric)
            elif not gap.passes and not waits:
                # Where the gap is no noise, the next size says more than this one again.
                noisy = (not metric.is_count or curve.randomized) and gap.last_step <= NOISE
                stuck = not size or seconds > left
                if progress.tries[top] < 1 + noisy + 2 * stuck:
                    yield again(_URGENT / 4, top, metric)
        if size and (rank := self._rank_of_next(progress, gaps, left)):
            yield _Task(rank, seconds, partial(self._measure, progress, size))
        enough = [k for k in sorted(curve.samples) if k >= curve.workload.series.least]
        if enough and self.seeds(curve) < SEEDS and progress.tries[enough[0]] < _MOST_TRIES:
            yield again(_NEEDED, enough[0])
        # A small size that was measured before a compiler had warmed up would hide some growth.
        small = sorted(curve.samples)[1:-2][:1] if self.conditions.profile.managed else []
        if small and progress.tries[small[0]] == 1:
            yield again(_USUAL, small[0])

    def _may_level_off(self, progress: _Progress, gap: Gap, left: float) -> bool:
        """A scan may be kept for small sizes, and a buffer may fill: so try a larger size first."""
        series, top = progress.curve.workload.series, gap.large.size
        if not progress.next_size or top < max(progress.curve.samples):
            return False
        share = 3 if top < series.least or series.dense else 6
        affordable = progress.next_seconds() < left / (2 if gap.steady else share)
        if gap.steady:  # so narrow a gap is never believed below the usual size
            return top < series.usual or (affordable and top < 4 * series.usual and series == HUBS)
        return affordable and top < series.usual

    def _rank_of_next(
        self, progress: _Progress, gaps: Mapping[Metric, Gap], left: float
    ) -> float | None:
        """None if the workload's next size is not worth its time."""
        curve, seconds = progress.curve, progress.next_seconds()
        series = curve.workload.series
        if widest := max(
            (g.width for g in gaps.values() if not g.passes and not g.unsure), default=0
        ):
            return _URGENT / widest**2 if seconds < left / 2 else _USUAL
        if max(progress.took, default=0) < self.needed(curve):
            # That it has found classes, or a cascade, is a sign.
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
        if (progress.next_size or 0) <= series.usual * (4 if self._dwarfed(curve.workload) else 1):
            return 2 * _USUAL
        spare = left - (1 - _SPARE) * self._budget if self._budget < float("inf") else left
        return _FURTHER if seconds < spare else None

    def _confirm(self, progress: _Progress, metric: Metric, gap: Gap) -> None:
        """Measure the gap's sizes again, one right after the other and under new seeds."""
        curve, bound = progress.curve, self._open[metric]
        second, traces = Curve(curve.workload, curve.worst_case), {}
        sizes = [point.size for point in gap.evidence]
        if curve.workload.searches and (first := min(curve.samples)) not in sizes:
            second.samples[first] = curve.samples[first][:]  # it sets the allowance for luck
        longer = _CONFIRMING if gap.refutes else _IN_DOUBT  # then its window was cut too short
        for size in sizes:
            if measured := self._measure(progress, size, metric, longer):
                second.samples[size].append(measured.sample)
                traces[size] = measured.trace
        progress.confirmations += 1
        again, pooled = second.gap(metric, bound), curve.gap(metric, bound)
        if not (again and pooled and pooled.refutes and len(traces) == len(sizes)):
            return
        if again.refutes if pooled.steady else again.least >= CONFIRMED:
            if pooled.small.size not in traces:  # with the new samples, another size fits best
                measured = self._measure(progress, pooled.small.size, metric, longer)
                traces |= {pooled.small.size: measured.trace} if measured else {}
            ends = {p.size: t for p in (pooled.small, pooled.large) if (t := traces.get(p.size))}
            self.refuted[metric.option] = Evidence(curve, metric, pooled, again.width, ends)
            self._open = {m: b for m, b in self._open.items() if m.option != metric.option}

    def _measure(
        self, progress: _Progress, size: int, again: Metric | None = None, longer: int = 1
    ) -> Measured | None:
        curve, workload, began = progress.curve, progress.curve.workload, time.monotonic()
        left, first = self._deadline - began, not progress.tries[size]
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
            progress.shapes[size],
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
            sample = self._read_afresh(what, measured.sample, measured.trace)
            measured = measured._replace(sample=sample)
        searched = measured.search_seconds if measured else 0  # the next size will not repeat that
        progress.took.setdefault(size, max(time.monotonic() - began - searched, 1e-3))
        progress.tries[size] += 1
        if outcome.failure:
            self._end(progress, size, outcome.failure)
        elif outcome.stopped:
            curve.ended = True
        elif measured:
            curve.samples[size].append(measured.sample)
            if workload.is_users and measured.sample.cut_short:
                curve.ended = True
                curve.cramped = Remedy.OUT_OF_TIME(workload=workload.name, place=where)
            self._look_ahead(progress)
        elif size >= workload.series.least and workload.may_be_pointless and first:
            curve.ended = curve.pointless = True
        return measured

    def _read_afresh(self, what: str, sample: Sample, timed: TimedTrace) -> Sample:
        """In this worker, the target would reuse what earlier runs have freed."""
        ends, was_off_heap = [len(timed.trace.updates)], self.memory.off_heap
        with Sandbox(self._sandbox.target, self._settings.limits) as fresh:
            usage = self._call(fresh, what, play_bare, timed.trace, ends, ends).value
        grown = usage and usage.growth
        figure = self.memory.fresh_figure(grown) if grown else None
        if grown and grown.resident > self._room / 8:  # its allocator may keep that much
            self._sandbox.close()
        if self.memory.off_heap and not was_off_heap:  # so every reading of the heap is void
            for progress in self._all:
                for samples in progress.curve.samples.values():
                    samples[:] = [_with_memory(each, None) for each in samples]
                if progress.curve.workload in self.memory.chosen:
                    progress.took.clear()
        return _with_memory(sample, figure) if self.memory.off_heap else sample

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

    def _end(self, progress: _Progress, size: int, failure: Failure) -> None:
        """Running out of room or of time is no fault in the coloring."""
        curve, said = progress.curve, f"{failure.message} {failure.log}"
        died, where = failure.check in ("crash", "exception"), place(curve.workload.axis, size)
        if died and (failure.kind == "memory" or _OUT_OF_MEMORY.search(said)):
            self._close_off(progress, size, Remedy.OUT_OF_MEMORY(place=where))
            curve.suspects = [MEMORY] if size <= curve.workload.series.usual else []
        elif (died or failure.check == "timeout") and not len(failure.trace.updates):
            self._close_off(progress, size, Remedy.NOT_BUILT(place=where))
        elif failure.check == "timeout" or failure.moment is Moment.IDLE:
            # A time that was near the limit at the size before is no surprise.
            clocks = [metric for metric in METRICS if metric.is_clock]
            longest = max((p.value for m in clocks for p in curve.points(m)), default=0)
            curve.ended, curve.cramped = True, Remedy.TIMEOUT(place=where)
            curve.suspects = clocks if 64 * longest < self._settings.limits.timeout else []
        else:
            raise Broken(failure)

    def _look_ahead(self, progress: _Progress) -> None:
        """Stop before the size at which the memory would run out."""
        curve, size = progress.curve, progress.next_size or 0
        samples = [some[-1] for k, some in sorted(curve.samples.items()) if k < size]
        match [sample.figures.get(MEMORY.name) for sample in samples]:
            case [*_, MemoryFigure() as before, MemoryFigure(resident=last)]:
                if last * min(last / max(before.resident, before.resolution), 16) > self._room:
                    why = Remedy.NO_ROOM(place=place(curve.workload.axis, size))
                    self._close_off(progress, size, why)

    def _close_off(self, progress: _Progress, size: int, why: Note) -> None:
        """No workload tries a graph that is about as large. One of half its size may still fit."""
        axis, (n, delta, _) = progress.curve.workload.axis, progress.shapes[size]
        profile, scope = self.conditions.profile, self.conditions.scope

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


def _with_memory(sample: Sample, figure: Figure | None) -> Sample:
    others = {name: each for name, each in sample.figures.items() if name != MEMORY.name}
    return replace(sample, figures=others | ({MEMORY.name: figure} if figure else {}))
