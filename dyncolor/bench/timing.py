"""Timing a known sequence in the sandbox, with the checks or without."""

import gc
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from dyncolor.bench.conditions import Bench
from dyncolor_fuzz.records.trace import Trace
from dyncolor_fuzz.sandbox.playback import sampling_for
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.session.journal import (
    BEAT,
    ITEMS,
    LAUNCHING,
    PHASE,
    POSITION,
    STOP,
    UPDATING,
    Stop,
)
from dyncolor_fuzz.session.runner import BATCH
from dyncolor_fuzz.session.session import Session
from dyncolor_spec.graph import INSERT, Update

LIMITS = Limits(timeout=20, memory=4096)
"""Unchecked, the sandbox sees a sign of life only once in a batch."""
PATIENCE = 20.0
"""Seconds for a sequence of up to 100,000 updates, and for each 100,000 of a longer one."""


class TooSlow(Exception):
    pass


class Broke(Exception):
    pass


@dataclass(frozen=True)
class Cost:
    build_seconds: float
    seconds: float
    work: int | None
    colors: int | None
    """How many distinct ones are in use at the end."""


@contextmanager
def _without_older_garbage() -> Iterator[None]:
    """The collector runs as usual, but does not walk the harness's objects or the sequence."""
    gc.collect()
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


def _apply(session: Session, updates: Sequence[Update]) -> None:
    driver, cells = session.driver, session.journal.cells
    insert, delete = driver.insert, driver.delete
    for start in range(0, len(updates), BATCH):
        if cells[STOP]:
            raise Stop
        batch = updates[start : start + BATCH]
        cells[POSITION] += len(batch)
        driver.announce(batch, ())
        for op, u, v in batch:
            if op == INSERT:
                insert(u, v)
            else:
                delete(u, v)


def _count_colors(session: Session, trace: Trace, edges: bool) -> int:
    cells = session.journal.cells
    cells[BEAT] += 1
    if not edges:
        return len(set(session.driver.vertex_colors(trace.n, set())))
    pairs = list(trace.final_graph().edges())
    return len(set(session.driver.edge_colors([u for u, _ in pairs], [v for _, v in pairs])))


def load(session: Session) -> None:
    """Build the target once, which raises `UsageError` if it cannot be driven."""
    session.start(Trace(2, 1, options=session.target.variants[0]))


def unchecked(session: Session, trace: Trace, lead_in: int = 0, colors: bool = False) -> Cost:
    """The cost of the updates after the first `lead_in`."""
    updates = list(trace.updates)
    first, measured = updates[:lead_in], updates[lead_in:]
    session.journal.begin(trace, session.tally)
    cells = session.journal.cells
    cells[ITEMS] += len(updates) * colors
    with _without_older_garbage(), session.journal.guarded(LAUNCHING):
        began = time.perf_counter()
        traits = session.driver.start(trace, None)
        build_seconds = time.perf_counter() - began
        cells[PHASE] = UPDATING
        work = session.driver.probe("work") if "work" in traits.probes else None
        _apply(session, first)
        earlier = work() if work else 0
        began = time.perf_counter()
        _apply(session, measured)
        seconds = time.perf_counter() - began
        spent = int(work() - earlier) if work else None
        used = _count_colors(session, trace, traits.edges) if colors else None
    return Cost(build_seconds, seconds, spent, used)


def checked(session: Session, trace: Trace) -> float:
    """The seconds that `dyncolor replay` spends between reading the file and its report."""
    with _without_older_garbage():
        began = time.perf_counter()
        session.play(trace, sampling_for(trace))
        return time.perf_counter() - began


def run_job(
    bench: Bench, sandbox: Sandbox, job: Callable[..., Any], trace: Trace, *arguments: Any
) -> Any:
    """The value of `job(session, trace, *arguments)`. Raises `TooSlow` or `Broke`."""
    allowed = PATIENCE * max(1, len(trace.updates) / 100_000)
    watch = Watch(time.monotonic() + allowed, bench.halt)
    outcome = sandbox.call(job, trace, *arguments, watch=watch, patient=job is checked)
    bench.heed_halt()
    if failure := outcome.failure:
        what = "it hung" if failure.check == "timeout" else failure.message.partition(". If ")[0]
        raise Broke(f"{what} ({failure.check})")
    if outcome.stopped:
        raise TooSlow(f"{len(trace.updates):,} updates took more than {allowed:.0f} s")
    return outcome.value
