"""Running a known trace in the sandbox: to replay it, to confirm it, or to film it."""

from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from dyncolor_fuzz.records.trace import Trace
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.session.runner import Run
from dyncolor_fuzz.session.sampling import Sampling
from dyncolor_fuzz.session.session import Session
from dyncolor_spec.coloring import show
from dyncolor_spec.errors import Violation

_AFFORDABLE_READS = 30_000_000
_FINER = 32


def reads(trace: Trace) -> int:
    """At most how many colors a run reads if it reads all after every update."""
    length = len(trace.updates)
    return length * max(trace.n, min(length, trace.n * trace.max_degree))


def sampling_for(trace: Trace, affordable: int = _AFFORDABLE_READS) -> Sampling | None:
    return Sampling() if reads(trace) > affordable else None


def _play(session: Session, trace: Trace, sampling: Sampling | None, colors: bool) -> Any:
    session.follow_to_the_end()
    run = session.play(trace, sampling)
    return _shown(run) if colors else None


def _shown(run: Run) -> dict[Any, str]:
    colors = run.check.colors
    return {key: _label(colors[key]) for key in run.check.keys()}  # noqa: SIM118 (not a dict)


def _label(color: Any) -> str:
    return color if isinstance(color, str) else show(color)


def play(
    sandbox: Sandbox,
    trace: Trace,
    sampling: Sampling | None,
    watch: Watch,
    limits: Limits | None = None,
    *,
    colors: bool = False,
) -> Outcome:
    """With `colors`, the outcome's value is the final coloring."""
    job = partial(sandbox.call, _play, trace, sampling, colors, watch=watch, limits=limits)
    outcome = job(patient=True)
    if outcome.failure and outcome.failure.late:  # this worker now sends one request at a time
        again = job(patient=True)
        outcome = again if again.failure else outcome
    return cut(outcome, trace)


def cut(outcome: Outcome, trace: Trace) -> Outcome:
    """The journal does not copy a known trace: give the failure the part that was run."""
    if outcome.failure:
        updates = list(islice(trace.updates, outcome.position))
        outcome.failure.trace = replace(outcome.failure.trace, updates=updates)
    return outcome


def locate(sandbox: Sandbox, outcome: Outcome, watch: Watch) -> Outcome:
    """Find the first bad update of a sampled run, by sweeping ever more closely before it."""
    while outcome.failure and (gap := outcome.position - outcome.clean) > 1:
        trace = outcome.failure.trace
        sweeps = max(_FINER, _AFFORDABLE_READS // (trace.n + len(trace.updates)))
        stride = -(-gap // sweeps)
        sandbox.close()
        closer = play(sandbox, trace, Sampling(outcome.clean, stride), watch)
        if not closer.failure or closer.position - closer.clean >= gap:
            break
        outcome = closer
    return outcome


def _film(session: Session, trace: Trace) -> list[dict[Any, str]]:
    frames: list[dict[Any, str]] = []

    def shoot() -> None:
        if session.run and len(frames) == session.run.position:
            frames.append({key: _label(color) for key, color in session.run.changes.items()})

    try:
        run = session.start(trace, sampling_for(trace))
        for update in trace.updates:
            shoot()
            run.changes = {}
            run.feed([update])
    except Violation:
        pass
    shoot()
    return frames


def film(sandbox: Sandbox, trace: Trace, watch: Watch) -> list[dict[Any, str]]:
    """The colors that are new at the start and after each update, up to the first violation."""
    return sandbox.call(_film, trace, watch=watch, patient=True).value or []
