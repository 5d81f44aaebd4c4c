"""The functions that `import dyncolor_fuzz` offers."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dyncolor_fuzz.findings.triage import SHRINK_SECONDS
from dyncolor_fuzz.jobs.replaying import replay_stream, replay_trace
from dyncolor_fuzz.jobs.settings import DEFAULT_OUT, Settings
from dyncolor_fuzz.jobs.verification import verify_target
from dyncolor_fuzz.records.results import Result
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.target import Target, as_target
from dyncolor_fuzz.records.trace import parse_trace
from dyncolor_fuzz.sandbox.supervisor import Limits
from dyncolor_fuzz.session.session import Session
from dyncolor_fuzz.streams import read_input
from dyncolor_spec.contract import Contract

if TYPE_CHECKING:
    from hypothesis.stateful import RuleBasedStateMachine

TargetLike = Target | str | Callable[..., Any]


def settings_of(
    *,
    time: float | None = None,
    updates: int | None = None,
    seed: int = 0,
    palette: str | None = None,
    first_color: int | None = None,
    max_recourse: int | None = None,
    max_degree: int | None = None,
    max_n: int | None = None,
    length: int | None = None,
    timeout: float = Limits.timeout,
    memory: int = Limits.memory,
    shrink_time: float = SHRINK_SECONDS,
    workers: int = 1,
    out: str | os.PathLike[str] = DEFAULT_OUT,
) -> Settings:
    """The keywords of this module's functions. Each is the flag of the same name."""
    scope = Scope(Contract(palette, first_color, max_recourse), max_degree, max_n, length)
    limits = Limits(timeout, memory)
    return Settings(scope, limits, time, updates, seed, workers, Path(out), shrink_time)


def verify(target: TargetLike, *, engines: Sequence[str] = ("swarm",), **flags: Any) -> Result:
    """What `dyncolor verify` does. `str(result)` is its report, `result.to_json()` its JSON."""
    return verify_target(as_target(target), settings_of(**flags), engines)


def replay(
    path: str | os.PathLike[str],
    target: TargetLike,
    *,
    check: str = "auto",
    reading: dict[str, Any] | None = None,
    **flags: Any,
) -> Result:
    """What `dyncolor replay` does. `reading` holds the options of `read_stream`."""
    settings, source = settings_of(**flags), read_input(path, **(reading or {}))
    if isinstance(source, str):
        trace = parse_trace(source, os.fspath(path))
        return replay_trace(trace, Path(path), as_target(target), settings, check)[0]
    with source:
        return replay_stream(source, as_target(target), settings, check)[0]


def state_machine(target: TargetLike, **flags: Any) -> "type[RuleBasedStateMachine]":
    """A machine to run or extend with Hypothesis itself. A Python target runs in this process."""
    from dyncolor_fuzz.engines.machine import machine_for

    return machine_for(Session(as_target(target)), settings_of(**flags).scope)
