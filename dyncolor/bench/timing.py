"""Timing a known sequence in the sandbox, with the checks or without."""

import gc
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from dyncolor.bench.conditions import Bench
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.journal import (
    LAUNCHING,
    PHASE,
    POSITION,
    STOP,
    UPDATING,
    Stop,
)
from dyncolor_fuzz.runner.run import BATCH
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.playback import sampling_for
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_spec.graph import INSERT, Update

LIMITS = Limits(timeout=20, memory=4096)
"""Generous, since without the checks the sandbox sees progress only once in a batch."""
PATIENCE = 20.0
"""Seconds for a sequence of up to 100,000 updates, and for each 100,000 of a longer one."""


class TooSlow(Exception):
    pass


class Broke(Exception):
    pass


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


def load(session: Session) -> None:
    """Build the target once, which raises `UsageError` if it cannot be driven."""
    session.start(Trace(2, 1, options=session.target.variants[0]))


def unchecked(session: Session, trace: Trace) -> float:
    """The seconds for the constructor and the updates."""
    updates = list(trace.updates)
    session.journal.begin(trace, session.stats)
    with _without_older_garbage(), session.journal.guarded(LAUNCHING):
        began = time.perf_counter()
        capabilities = session.driver.start(trace, None)
        session.journal.cells[PHASE] = UPDATING
        if not capabilities.deletes:
            session.driver.require_operations(capabilities, updates)
        _apply(session, updates)
        return time.perf_counter() - began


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
    return value_of(
        bench, outcome, f"{len(trace.updates):,} updates took more than {allowed:.0f} s"
    )


def value_of(bench: Bench, outcome: Outcome, slowness: str) -> Any:
    bench.heed_halt()
    if failure := outcome.failure:
        what = "it hung" if failure.check == "timeout" else failure.message.partition(". If ")[0]
        raise Broke(f"{what} ({failure.check})")
    if outcome.stopped:
        raise TooSlow(slowness)
    return outcome.value
