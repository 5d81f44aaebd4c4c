"""The functions that `import dyncolor_fuzz` offers. Each flag of a command is a keyword here."""

import os
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from dyncolor_fuzz.cost.job import cost_of
from dyncolor_fuzz.cost.options import Question, WorkloadLike
from dyncolor_fuzz.model.results import Result
from dyncolor_fuzz.options import Request, TargetLike, engines_of
from dyncolor_fuzz.replay.comparison import Comparison, write_comparison
from dyncolor_fuzz.replay.job import Wish, replay_file
from dyncolor_fuzz.reports.files import Place
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.streams import read_input
from dyncolor_fuzz.streams.options import Options
from dyncolor_fuzz.verify.job import verify_target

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


@overload
def replay(
    path: Place, target: list[TargetLike] | tuple[TargetLike, ...], **flags: Any
) -> Comparison: ...
@overload
def replay(path: Place, target: TargetLike | None = None, **flags: Any) -> Result: ...
def replay(
    path: Place,
    target: TargetLike | list[TargetLike] | tuple[TargetLike, ...] | None = None,
    *,
    check: str = "auto",
    colors: Place | None = None,
    shrink: bool = False,
    reading: dict[str, Any] | None = None,
    csv: Place | None = None,
    debug: bool = False,
    **flags: Any,
) -> Result | Comparison:
    """What `dyncolor replay` does. The options of `read_stream` may also come in `reading`.

    A list of targets is compared. Give a program among them as `Target.command("./mine")`.
    """
    of_reading = [field.name for field in fields(Options)]
    several = isinstance(target, list | tuple)
    named = [*target] if isinstance(target, list | tuple) else [target]
    own = ["check", "colors", "shrink", "csv", "debug", *of_reading]
    requests = [Request.of(each, flags, own) for each in named or [None]]
    first, compare = requests[0], several or csv is not None
    wish = Wish(check, shrink=shrink, compare=compare, debug=debug)
    first.files.spare(path, colors=colors, csv=csv)
    reading = {**(reading or {}), **{key: flags[key] for key in of_reading if key in flags}}
    results = list(
        replay_file(
            read_input(path, **reading),
            os.fspath(path),
            [request.target for request in requests],
            first.settings,
            wish,
            seed=flags.get("seed"),
            options=flags.get("option") or {},
            colors=None if colors is None else Path(colors),
        )
    )
    if csv is not None:
        write_comparison(Path(csv), results)
    if not several:
        return first.report(results[0])
    first.files.write(comparison := Comparison(results))
    return comparison


def cost(
    target: TargetLike | None = None,
    *,
    update_time: str | float | None = None,
    space: str | float | None = None,
    recourse: str | float | None = None,
    adversary: str = "oblivious",
    workload: WorkloadLike | Sequence[WorkloadLike] = (),
    worst_case: bool = False,
    export: str | int | None = None,
    **flags: Any,
) -> Result:
    """What `dyncolor cost` does. `result.to_json()["cost"]` holds the measurements.

    A workload is one of ours by name, or your generator: itself, or as `"file.py:function"`.
    """
    own = ["update_time", "space", "recourse", "adversary", "workload", "worst_case", "export"]
    request = Request.of(target, flags, own)
    names = workload.split(",") if isinstance(workload, str) else workload or ()
    workloads = [names] if callable(names) else names
    claims, options = (update_time, space, recourse), flags.get("option") or {}
    question = Question(*claims, adversary, workloads, worst_case, export, options)
    return request.report(cost_of(request.target, request.settings, question))


def state_machine(target: TargetLike | None = None, **flags: Any) -> "type[RuleBasedStateMachine]":
    """A machine to run or extend with Hypothesis itself. A Python target runs in this process."""
    from dyncolor_fuzz.search.state_machine import machine_for

    request = Request.of(target, flags)
    return machine_for(Session(request.target), request.settings.scope)
