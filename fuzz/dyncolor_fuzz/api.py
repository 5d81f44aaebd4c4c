"""The functions that `import dyncolor_fuzz` offers. Each flag of a command is a keyword here."""

import os
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dyncolor_fuzz.jobs.costing import cost_of
from dyncolor_fuzz.jobs.keywords import Request, TargetLike, engines_of
from dyncolor_fuzz.jobs.question import Question
from dyncolor_fuzz.jobs.replaying import replay_stream, replay_trace
from dyncolor_fuzz.jobs.verification import verify_target
from dyncolor_fuzz.records.results import Result
from dyncolor_fuzz.records.trace import parse_trace
from dyncolor_fuzz.reports.colors import write_colors
from dyncolor_fuzz.session.session import Session
from dyncolor_fuzz.streams import read_input
from dyncolor_fuzz.streams.options import Options

if TYPE_CHECKING:
    from hypothesis.stateful import RuleBasedStateMachine


def verify(
    target: TargetLike | None = None,
    *,
    engine: str | Sequence[str] | None = None,
    engines: Sequence[str] = ("swarm",),
    **flags: Any,
) -> Result:
    """What `dyncolor verify` does. `str(result)` is its report, `result.to_json()` its JSON."""
    request = Request.of(target, flags, ["engine"])
    chosen = engines_of(engine or engines)
    return request.report(verify_target(request.target, request.settings, chosen))


def replay(
    path: str | os.PathLike[str],
    target: TargetLike | None = None,
    *,
    check: str = "auto",
    colors: str | os.PathLike[str] | None = None,
    shrink: bool = False,
    reading: dict[str, Any] | None = None,
    **flags: Any,
) -> Result:
    """What `dyncolor replay` does. The options of `read_stream` may also come in `reading`."""
    of_reading = [field.name for field in fields(Options)]
    request = Request.of(target, flags, ["check", "colors", "shrink", *of_reading])
    request.files.spare(path, colors=colors)
    reading = {**(reading or {}), **{key: flags[key] for key in of_reading if key in flags}}
    source, subject, settings = read_input(path, **reading), request.target, request.settings
    wanted = colors is not None
    labels: Sequence[object]
    if isinstance(source, str):
        trace = parse_trace(source, os.fspath(path))
        seed = trace.seed if flags.get("seed") is None else settings.seed
        trace = replace(trace, seed=seed, options={**trace.options, **(flags.get("option") or {})})
        result, coloring = replay_trace(
            trace, Path(path), subject, settings, check, colors=wanted, shrink=shrink
        )
        labels = range(trace.n)
    else:
        with source:
            result, coloring = replay_stream(source, subject, settings, check, colors=wanted)
        labels = source.labels
    if colors is not None and coloring is not None:
        write_colors(Path(colors), coloring, labels)
    return request.report(result)


def cost(
    target: TargetLike | None = None,
    *,
    update_time: str | float | None = None,
    space: str | float | None = None,
    recourse: str | float | None = None,
    adversary: str = "oblivious",
    workload: str | Sequence[str] = (),
    **flags: Any,
) -> Result:
    """What `dyncolor cost` does. `result.to_json()["cost"]` holds the measurements."""
    request = Request.of(
        target, flags, ["update_time", "space", "recourse", "adversary", "workload"]
    )
    names = workload.split(",") if isinstance(workload, str) else workload or ()
    question = Question(update_time, space, recourse, adversary, names)
    return request.report(cost_of(request.target, request.settings, question))


def state_machine(target: TargetLike | None = None, **flags: Any) -> "type[RuleBasedStateMachine]":
    """A machine to run or extend with Hypothesis itself. A Python target runs in this process."""
    from dyncolor_fuzz.engines.machine import machine_for

    request = Request.of(target, flags)
    return machine_for(Session(request.target), request.settings.scope)
