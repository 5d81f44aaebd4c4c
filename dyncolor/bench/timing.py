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


def run_job(bench: Bench, sandbox: Sandbox, job: Callable[..., Any], trace: Trace) -> Any:
    """The value of `job(session, trace)`, in a time that suits the trace's length."""
    seconds, what = PATIENCE * max(1, len(trace.updates) / 1e5), f"{len(trace.updates):,} updates"
    return call(bench, sandbox, seconds, what, job, trace)


def call(bench: Bench, sandbox: Sandbox, seconds: float, what: str, *job: Any) -> Any:
    """The value of a job with its arguments. Raises `Broke`, or after `seconds` `TooSlow`."""
    watch = Watch(time.monotonic() + seconds, bench.halt)
    outcome = sandbox.call(*job, watch=watch, patient=job[0] is checked)
    bench.heed_halt()
    if failure := outcome.failure:
        how = "it hung" if failure.check == "timeout" else failure.message
        raise Broke(f"{how} ({failure.check})")
    if outcome.stopped:
        raise TooSlow(f"{what} took more than {seconds:.0f} s")
    return outcome.value
