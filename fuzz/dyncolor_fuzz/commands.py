"""Starting each job from a request. The command line and the Python functions both come here."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from dyncolor_fuzz.cost.job import cost_of
from dyncolor_fuzz.cost.metrics import METRICS
from dyncolor_fuzz.cost.options import JobOptions
from dyncolor_fuzz.cost.result import CostResult
from dyncolor_fuzz.model.files import slug
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace, parse_trace
from dyncolor_fuzz.options import Request
from dyncolor_fuzz.options.declared import ReadingOptions
from dyncolor_fuzz.options.request import targets_of
from dyncolor_fuzz.replay.comparison import comparison_csv
from dyncolor_fuzz.replay.inputs import read_fuzz_input
from dyncolor_fuzz.replay.job import Options, replay_file
from dyncolor_fuzz.replay.result import ReplayResult
from dyncolor_fuzz.reports.files import StrPath, write_json, write_output
from dyncolor_fuzz.reports.result import Report, Result
from dyncolor_fuzz.settings import DEFAULT_OUT, Settings
from dyncolor_fuzz.streams import Stream, read_input
from dyncolor_fuzz.targets.names import TARGET_HELP
from dyncolor_fuzz.verify.job import verify_target
from dyncolor_fuzz.verify.result import VerifyResult
from dyncolor_spec.contract import flag
from dyncolor_spec.errors import UsageError

DEFAULT_ENGINES = ("swarm",)
"""In ten seconds the swarm finds the most of the faults that people make, and only it aims at the
sizes of a full pass. Atheris makes far fewer updates in that time, as it traces the code, and is
ahead only on rare conditions. The figures are in docs/measurements.md."""
DEFAULT_TARGET = "greedy"
"""What the command replays a graph file on, if it names no target."""
_FOR_ANY_FILE = {"format", "encoding", "member", "skip_lines", "max_bytes", "max_line_length"}
"""The options for reading that apply to a trace too."""


def run_verify(
    request: Request,
    target: Target,
    settings: Settings,
    engines: Sequence[str] = DEFAULT_ENGINES,
    *,
    thorough: bool = False,
) -> VerifyResult:
    """If the request names no engine, `engines` run, and for a thorough search the others too."""
    if named := request.options.get("engine") or request.options.get("engines"):
        return verify_target(target, settings, [*dict.fromkeys(named)])
    guests = ("hypothesis", "atheris") if thorough or settings.full else ()
    return verify_target(target, settings, engines, guests)


def run_cost(request: Request, target: Target) -> CostResult:
    given, own = request.options, target.given_options
    claims = {metric.option: given[metric.option] for metric in METRICS if metric.option in given}
    workloads = given.get("workload", ())
    options = request.build(JobOptions, claims=claims, workloads=workloads, target_options=own)
    return cost_of(target, request.settings, options)


def run_replay(request: Request, path: StrPath, *, several: bool) -> Iterator[ReplayResult]:
    """`several` asks for the table that compares targets, even if there is only one."""
    given, settings, name = request.options, request.settings, os.fspath(path)
    options = request.build(Options, compare=several or "csv" in given or "repeat" in given)
    targets = request.targets or targets_of([DEFAULT_TARGET], given, settings.scope.contract)
    source = _read(name, given)
    if not isinstance(source, Stream):
        kind = "a trace" if isinstance(source, Trace) else "a fuzzer's input"
        if not request.targets:  # a pass on a default would say nothing
            raise UsageError(f"{kind} does not name its target. Add it: {TARGET_HELP}, or --cmd.")
        if unused := sorted(reading_options(given).keys() - _FOR_ANY_FILE):
            raise UsageError(f"{flag(unused[0])} is for a graph file, and {name} is {kind}")
    with source if isinstance(source, Stream) else nullcontext():
        yield from replay_file(source, name, targets, settings, options)


def _read(path: str, options: Mapping[str, Any]) -> Stream | Trace | bytes:
    """A graph file, a trace, or a fuzzer's input."""
    data = read_fuzz_input(Path(path), options.get("format"))
    source = read_input(path, **reading_options(options)) if data is None else data
    return parse_trace(source, path) if isinstance(source, str) else source


def run_fuzz(request: Request, say: Callable[[str], None]) -> Result:
    # Imported late, so that the other jobs start sooner.
    from dyncolor_fuzz.campaign.coordinator import Campaign, Goals

    target, settings, options = request.target, request.settings, request.options
    if "seed_from" not in options and (unused := [*reading_options(options)]):
        raise UsageError(f"{flag(unused[0])} is for a graph file: name one with --seed-from")
    inputs = [*_seed_inputs(request)]
    goals = request.build(Goals, engines=options.get("engine", ()), inputs=inputs)
    if "out" not in options:
        settings = replace(settings, out=DEFAULT_OUT / f"campaign-{slug(target.name)}")
    return Campaign(target, settings, goals, say).run()


def _seed_inputs(request: Request) -> Iterator[bytes]:
    from dyncolor_fuzz.search.atheris.codec import encode, encode_stream

    for path in request.options.get("seed_from", ()):
        if isinstance(source := _read(path, request.options), bytes):
            yield source
        elif isinstance(source, Trace):
            yield encode(source, request.target.variants)
        else:
            with source:
                yield from encode_stream(source.updates)


def reading_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords for `read_input`, among these."""
    return {name: options[name] for name in ReadingOptions.__annotations__ if name in options}


def write_reports(report: Report, options: Mapping[str, Any]) -> None:
    """Write each file that the options ask for, even if another cannot be written."""
    with ExitStack() as steps:  # runs them all, last to first, and then raises
        if "html" in options:
            from dyncolor_fuzz.reports.html import page

            steps.callback(lambda: write_output(options["html"], page(report)))
        if "junit" in options:
            from dyncolor_fuzz.reports.junit import junit

            steps.callback(lambda: write_output(options["junit"], junit(report)))
        if "csv" in options:
            steps.callback(lambda: write_output(options["csv"], comparison_csv(report)))
        if "json" in options:
            write_json(report.to_json(), options["json"])
