"""Running a known trace in the sandbox: to replay it, to confirm it, or to take snapshots."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from operator import index
from typing import Any, NamedTuple, TypeVar

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.failure import Place
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.history import Historian, History
from dyncolor_fuzz.runner.journal import READING
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.runner.sampling import Sampled, Sampling
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Limits, Lost, Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_spec.coloring import show
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.problems.definition import Definition, NamedProblem

T = TypeVar("T")
_AFFORDABLE_READS = 30_000_000
_AFFORDABLE_STATES = 2_000_000
_FINER, _COARSER = 32, 8
_SLOW_SECONDS = 30.0


def reads(trace: Trace) -> int:
    """At most how many colors a run reads if it reads all after every update."""
    length = len(trace.updates)
    each = 10 + trace.max_degree if trace.contract.problem else 1  # `valid` reads them again
    return each * length * max(trace.n, min(length, trace.n * trace.max_degree))


def sampling_for(trace: Trace, affordable: int = _AFFORDABLE_READS) -> Sampling | None:
    return Sampling() if reads(trace) > affordable else None


class Played(NamedTuple):
    """What a run that passed has shown."""

    coloring: dict[Any, str] | None
    history: History | None
    sweeps: int
    """How often all colors were read."""
    sweeps_left_out: int
    spot_checks_left_out: int


def _play(
    session: Session, trace: Trace, sampling: Sampling | None, colors: bool, stops: Sequence[int]
) -> Played:
    session.follow_to_the_end()
    history = None
    if not stops or trace.seeds or trace.draws:
        run = session.play(trace, sampling)
    if stops:
        run = session.start(trace, sampling)
        run.follow(historian := Historian(run, stops))
        run.thorough = True
        run.play(trace.updates)
        history = historian.finish(run)
    check, reading = run.check, run.reading
    coloring = {k: _label(check.colors[k]) for k in check.keys()} if colors else None  # noqa: SIM118
    sweeps = reading.sweeps if isinstance(reading, Sampled) else run.position
    return Played(coloring, history, sweeps, reading.sweeps_left_out, reading.spot_checks_left_out)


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
    stops: Sequence[int] = (),
) -> Outcome:
    """The value is a `Played`. With `colors` it has the final coloring, with `stops` a history."""
    job = partial(sandbox.call, _play, trace, sampling, colors, stops, watch=watch, limits=limits)
    outcome = job(patient=True)
    if outcome.failure and outcome.failure.circumstances.late:
        again = job(patient=True)  # this worker now sends one request at a time
        outcome = again if again.failure else outcome
    return cut(outcome, trace)


def cut(outcome: Outcome, trace: Trace) -> Outcome:
    """The journal does not copy a known trace: give the failure the part that was run."""
    if outcome.failure:
        updates = list(islice(trace.updates, outcome.position))
        outcome.failure.trace = replace(outcome.failure.trace, updates=updates)
    return outcome


def _apply(session: Session, function: Callable[[Trace], T], trace: Trace) -> T:
    session.journal.begin(trace, session.stats)
    return function(trace)


def asking_allowed(
    sandbox: Sandbox, function: Callable[[Trace], T], trace: Trace, watch: Watch
) -> T | None:
    """`function(trace)`, in the worker if it may call the problem's `allowed`. None if halted."""
    problem = trace.contract.problem
    if not (problem and problem.definition().restricts_edges):
        return function(trace)
    value: T | None = sandbox.call(_apply, function, trace, watch=watch).value
    return value


def _load(trace: Trace) -> None:
    assert trace.contract.problem
    Definition.ask(trace.contract.problem.definition)


def try_loading(problem: NamedProblem, source: Target) -> None:
    """Load a problem in a worker, and raise `Lost` if that hangs, crashes or takes all memory."""
    try:
        with Sandbox(source, Limits(timeout=_SLOW_SECONDS)) as sandbox:
            sandbox.call(_apply, _load, Trace(0, 0, contract=Contract(problem=problem)))
    except Lost:
        raise
    except UsageError:
        pass  # if it is about the problem, it comes again when that is loaded in this process


def first_call(session: Session, trace: Trace, capabilities: Capabilities | None) -> None:
    """A job for a fresh worker: give a static function the final graph, with no earlier call."""
    session.driver.capabilities = capabilities  # to find them out would take trial calls
    session.play(replace(trace, batched=True))


def locate(sandbox: Sandbox, outcome: Outcome, watch: Watch, *, slow: bool = False) -> Outcome:
    """Find the first bad update of a sampled run, by sweeping ever more closely before it.

    If reading is `slow`, each run has fewer sweeps, and none is begun after half a minute.
    """
    deadline = time.monotonic() + _SLOW_SECONDS if slow else float("inf")
    while outcome.failure and (gap := outcome.position - outcome.clean) > 1:
        if time.monotonic() > deadline:
            break
        trace = outcome.failure.trace
        sweeps = max(_FINER, _AFFORDABLE_READS // (trace.n + len(trace.updates)))
        stride = -(-gap // (_COARSER if slow else sweeps))
        sandbox.close()
        closer = play(sandbox, trace, Sampling(outcome.clean, stride, thrifty=slow), watch)
        if not closer.failure or closer.position - closer.clean >= gap:
            break
        outcome = closer
    return outcome


def snapshots(session: Session, trace: Trace) -> tuple[list[Any], list[Any]]:
    """A job that gives the `frames` and `places` of a `Diagnosis`, up to the first violation."""
    frames: list[dict[Any, str]] = []
    places: list[dict[int, Place | None]] = []
    known: dict[int, Place] = {}
    affordable = reads(trace) <= _AFFORDABLE_STATES and not trace.batched

    def shoot(*, may_ask: bool = True) -> None:
        nonlocal known
        if (run := session.run) and len(frames) == run.position:
            if may_ask and affordable and len(places) == len(frames) and (now := _places(run)):
                places.append({v: now.get(v) for v in now | known if now.get(v) != known.get(v)})
                known = now
            changes = {key: _label(color) for key, color in run.changes.items()}
            frames.append(changes if run.position else _first_frame(run))

    try:
        run = session.start(trace, sampling_for(trace))
        for update in trace.updates:
            shoot()
            run.changes = {}
            run.feed([update])
    except Violation as violation:
        shoot(may_ask=violation.check not in ("exception", "crash", "protocol"))
    shoot()
    return frames, places


def _first_frame(run: Run) -> dict[Any, str]:
    """Only vertices have colors yet, and none has if the first reading raised."""
    return {v: _label(color) for v, color in enumerate(run.check.values) if color is not None}


def _places(run: Run) -> dict[int, Place]:
    """Each vertex's level or tuple, as the target itself has it."""
    if not run.inner or "state" not in run.capabilities.probes:
        return {}
    from dyncolor_spec.inner import answers

    try:
        with run.journal.guarded(READING):
            state = run.driver.probe("state")()
        key = "levels" if answers.table(state, "levels", run.graph) else "tuples"
        return {
            v: index(place) if key == "levels" else tuple(map(index, place))
            for v, place in answers.table(state, key, run.graph).items()
        }
    except (Violation, TypeError):
        return {}
