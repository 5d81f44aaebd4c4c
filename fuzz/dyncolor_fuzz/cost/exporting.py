"""Saving what `cost` plays as traces, for a profiler or for a benchmark in another language."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from dyncolor_fuzz.cost.measuring import measure
from dyncolor_fuzz.cost.playing import Measurement
from dyncolor_fuzz.cost.samples import Conditions, TimedTrace, place
from dyncolor_fuzz.cost.schedule import call
from dyncolor_fuzz.cost.workloads.workload import Workload
from dyncolor_fuzz.model.files import slug, write_whole
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import format_trace
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_fuzz.settings import Settings
from dyncolor_spec.errors import UsageError

MARK = "# timing starts here"
"""A comment, so that every release and every other reader of traces can pass over it."""
_PATIENCE = 5.0
"""The target's seconds in the window. A slow one gets a shorter window."""


def save(timed: TimedTrace, target: Target, workload: Workload, size: int, out: Path) -> Path:
    trace = timed.trace
    comment = (
        f"The workload {workload.name} at {place(workload.axis, size)}, for {target.name}.\n"
        f"The first {timed.begin:,} updates build the graph. The rest were timed."
    )
    lines = format_trace(trace, comment).splitlines()
    lines.insert(len(lines) - len(trace.updates) + timed.begin, MARK)
    words = slug(target.name), slug(workload.name), workload.axis, size, "seed", trace.seed
    path = out / f"{'-'.join(map(str, words))}.trace"
    write_whole(path, "\n".join(lines) + "\n")
    return path


def export(
    result: Result,
    sandbox: Sandbox,
    settings: Settings,
    conditions: Conditions,
    workloads: Sequence[Workload],
    wanted: tuple[str | None, int],
) -> Iterator[Path]:
    """Play each workload once at the `wanted` axis and size. With no axis, along its first."""
    axis, size = wanted
    for name in dict.fromkeys(workload.name for workload in workloads):
        own = [workload for workload in workloads if workload.name == name]
        workload = next((each for each in own if axis in (None, each.axis)), None)
        if not workload:
            axes = " or ".join(f"{each.axis}={size}" for each in own)
            raise UsageError(f"the workload {name} does not grow in {axis}. Give --export {axes}.")
        where = f"{name} at {place(workload.axis, size)}"
        if not (shape := workload.shape(size, conditions.profile, conditions.scope)):
            raise UsageError(
                f"{where} is too small, or beyond --max-degree or --max-n. Give another size."
            )
        measurement = Measurement(workload.script, shape, settings.seed, _PATIENCE, keep=True)
        outcome = call(sandbox, settings, measure, conditions, measurement)
        result.stats.updates += outcome.stats.updates
        if outcome.stopped:
            return
        if not outcome.value:
            raise UsageError(
                f"{where} has nothing to save: it is too short or too long, or the target's colors "
                "give it nothing to aim at. Give another size or workload."
            )
        yield save(outcome.value.trace, sandbox.target, workload, size, settings.out)
