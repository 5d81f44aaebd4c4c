"""Giving a target updates with no check in between, so that only its own costs are measured."""

import gc
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from statistics import median
from typing import Any, NamedTuple

from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import Trace, format_update
from dyncolor_fuzz.runner.journal import (
    BEAT,
    ITEMS,
    POSITION,
    READING,
    STOP,
    UPDATING,
    Stop,
)
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.targets.driver import Driver
from dyncolor_fuzz.targets.line import color_request
from dyncolor_fuzz.targets.meters import (
    Clock,
    MemoryUse,
    Meter,
    heap_is_counted,
    is_off_heap,
    prepare_to_measure,
)
from dyncolor_spec.graph import DELETE, INSERT, Update

BURST = 512
"""The most updates that are sent at once. With their reads, they fit a pipe's buffer."""


def apply_burst(
    driver: Driver,
    cells: memoryview,
    updates: Sequence[Update],
    totals: list[Any] | None = None,
    *,
    read: bool = False,
) -> list[Any]:
    """With `read`, returns the colors of each insertion's ends or edge, if it shows single colors.

    Reading them makes lazy code pay for its repairs. `totals` gets `probe_work` after each update.
    """
    assert driver.capabilities is not None
    edges, points = driver.capabilities.edges, read and driver.capabilities.points
    insert, delete, color, reads = driver.insert, driver.delete, driver.color, []
    work = None if totals is None else driver.probe("work")
    if not (driver.capabilities.in_process or driver.capabilities.static):
        requests = []
        for update in updates:
            requests.append(format_update(update))
            op, u, v = update
            if op == INSERT and points:
                requests += [f"color {u} {v}"] if edges else [f"color {u}", f"color {v}"]
            requests += ["work"] if work else []
        driver.rush(requests)
    for op, u, v in updates:
        if cells[STOP]:
            raise Stop
        cells[POSITION] += 1
        if op == INSERT:
            insert(u, v)
            if points and edges:
                reads.append(color(u, v))
            elif points:
                reads += color(u), color(v)
        elif op == DELETE:
            delete(u, v)
        else:
            driver.change_vertex(op, u)
        if work and totals is not None:
            totals.append(work())
    return reads


class Overhead(NamedTuple):
    """The seconds that the meter shows for passing requests to a target, which are not its own."""

    request: float = 0.0
    burst: float = 0.0

    def of(self, requests: int, bursts: int) -> float:
        return self.request * requests + self.burst * bursts


def start(session: Session, trace: Trace, usual_pace: float, clock: Clock | None) -> Meter:
    """Construct the target, and return a meter for it."""
    return Meter(in_process=session.build(trace).in_process, usual_pace=usual_pace, clock=clock)


def overhead(session: Session, meter: Meter) -> Overhead:
    """Ask for one color many times. The target has just been started on two vertices."""
    driver, journal = session.driver, session.journal
    assert driver.capabilities is not None
    if not (driver.capabilities.points or driver.capabilities.in_process):
        return Overhead()
    with journal.guarded(UPDATING):
        apply_burst(driver, journal.cells, journal.admit([(INSERT, 0, 1)]))
    key = (0, 1) if driver.capabilities.edges else (0,)
    request = color_request(key)
    read: Callable[..., object] = (
        (lambda *key: None) if driver.capabilities.in_process else driver.color
    )

    def burst(requests: int) -> float:
        journal.cells[BEAT] += 1
        began = meter.seconds()
        driver.rush([request] * requests)
        for _ in range(requests):
            read(*key)
        return (meter.seconds() - began) / meter.slowness()

    with journal.guarded(READING):
        each = min(burst(BURST) for _ in range(3)) / BURST
        few = median(burst(2) for _ in range(7))
    return Overhead(each, max(few - 2 * each, 0))


@dataclass
class Usage:
    """What a target used on one sequence."""

    constructor_seconds: float
    seconds: list[float] = field(default_factory=list)
    """Its CPU time up to each of the stops, less `overhead`."""
    overhead: float = 0.0
    growth: MemoryUse | None = None
    """By how much it had grown, at most. None if that cannot be read."""
    memory: int | None = None
    """Peak growth in bytes: the heap for a Python target, and the resident size for a program."""


def play_bare(
    session: Session,
    trace: Trace,
    stops: Sequence[int],
    memory_at: Collection[int],
    clock: Clock | None = None,
) -> Usage:
    """A job for a fresh worker, whose resident size then grows only with the target.

    `stops` are ascending numbers of updates. The memory is read at those that are in `memory_at`.
    """
    driver, journal = session.driver, session.journal
    prepare_to_measure()
    meter = start(session, Scope(trace.contract).header(2, 1, trace.seed, trace.options), 0, clock)
    idle = overhead(session, meter)
    before = None if driver.sanitized else meter.memory()
    driver.clock, began = meter.seconds, meter.seconds()
    in_process = session.build(replace(trace, unlucky=None)).in_process
    whole_start = max(meter.seconds() - began - idle.of(1, 1), 0)
    usage = Usage(whole_start if driver.constructor_seconds is None else driver.constructor_seconds)
    meter = Meter(in_process=in_process, usual_pace=0, clock=clock)  # it may have new processes
    updates, done, seconds = iter(trace.updates), 0, 0.0
    for stop in stops:
        while burst := list(islice(updates, min(BURST, stop - done))):
            journal.cells[ITEMS] = trace.n + done
            with journal.guarded(UPDATING):
                began = meter.seconds()
                apply_burst(driver, journal.cells, burst)
                seconds += meter.seconds() - began
            usage.overhead += idle.of(len(burst), 1)
            done += len(burst)
            gc.collect(0)
        usage.seconds.append(max([seconds - usage.overhead, *usage.seconds[-1:], 0]))
        if before and stop in memory_at and (now := meter.memory()):
            grown = now.since(before)
            usage.growth = MemoryUse(*map(max, grown, usage.growth or grown))
    if growth := usage.growth:
        on_heap = in_process and heap_is_counted()
        on_heap = on_heap and not is_off_heap(growth.resident, growth.allocated)
        usage.memory = max(growth.allocated if on_heap else growth.resident, 0)
    return usage
