"""The jobs that the sections give a sandbox, and how they can end."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dyncolor.bench.conditions import Bench
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.bare import play_bare
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.playback import sampling_for
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_spec.graph import INSERT

LIMITS = Limits(timeout=20, memory=4096)
"""Generous, since a slow target is to be measured and not refused."""
PATIENCE = 20.0
"""Seconds for a sequence of up to 100,000 updates, and for each 100,000 of a longer one."""


class TooSlow(Exception):
    pass


class Broke(Exception):
    pass


def load(session: Session) -> None:
    """Build the target once, which raises `UsageError` if it cannot be driven."""
    session.start(Trace(2, 1, options=session.target.variants[0]))


def unchecked(session: Session, trace: Trace) -> float:
    """The target's CPU seconds for its constructor and the updates, with the calls to it."""
    capabilities = session.start(replace(trace, n=2, max_degree=1, updates=())).capabilities
    session.driver.require_operations(capabilities, list(trace.updates))
    usage = play_bare(session, trace, [len(trace.updates)], ())
    return usage.constructor_seconds + usage.seconds[-1] + usage.overhead


def checked(session: Session, trace: Trace) -> float:
    """The seconds that `dyncolor replay` spends between reading the file and its report."""
    began = time.perf_counter()
    session.play(trace, sampling_for(trace))
    return time.perf_counter() - began


def _bound(session: Session, star: Trace) -> float | None:
    spec = session.play(star, Sampling()).inner
    assert spec is not None
    return spec.work_per_update()


def work_bound(bench: Bench, sandbox: Sandbox, delta: int) -> float | None:
    """The work per update that a reference's spec allows at Δ. None if the paper has no bound."""
    star = Trace(delta + 1, delta, bench.seed, [(INSERT, v, 0) for v in range(1, delta + 1)])
    bound: float | None = run_job(bench, sandbox, _bound, star)
    return bound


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
        what = "it hung" if failure.check == "timeout" else failure.message
        raise Broke(f"{what} ({failure.check})")
    if outcome.stopped:
        raise TooSlow(slowness)
    return outcome.value
