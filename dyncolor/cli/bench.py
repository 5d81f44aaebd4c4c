"""Measure dyncolor itself and its own algorithms, or yours beside them.

example:
  dyncolor bench mine.py:Mine --only stream --stream graph.txt
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from dyncolor.bench import stream, theory
from dyncolor.bench.conditions import FULL, LIMITS, QUICK, Bench, CannotCompile, describe_machine
from dyncolor.bench.findings import Findings, as_markdown, as_text, refreshed
from dyncolor.bench.plots import plots
from dyncolor.bench.selfcheck import campaigns, costs, discovery, speed
from dyncolor.bench.selfcheck.mutation import section as mutation
from dyncolor.cli import common
from dyncolor_fuzz.model.files import write_whole
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.options.declared import Count, NamingOptions, Output, ReadingOptions
from dyncolor_fuzz.options.declaring import Default
from dyncolor_fuzz.options.kinds import FOLDER, INPUT, one_of, seconds, several, whole
from dyncolor_fuzz.options.request import targets_of
from dyncolor_fuzz.replay.comparing import require_loadable
from dyncolor_fuzz.reports.files import require_outputs
from dyncolor_fuzz.reports.result import SCHEMA
from dyncolor_fuzz.reports.terminal import Console
from dyncolor_fuzz.sandbox.parallel import halt_on_signal
from dyncolor_fuzz.settings import DEFAULT_OUT
from dyncolor_fuzz.streams import read_stream
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError

SECTIONS: dict[str, Callable[[Bench], Findings]] = {
    "speed": speed.measure,
    "header": speed.measure_header,
    "startup": speed.measure_startup,
    "mutants": discovery.measure_mutants,
    "discovery": discovery.measure_discovery,
    "mutation": mutation.measure,
    "stream": stream.measure,
    "theory": theory.measure,
    "planted": costs.measure_planted,
    "alarms": costs.measure_alarms,
    "workers": campaigns.measure_workers,
    "guarded": campaigns.measure_guarded,
    "native": campaigns.measure_native,
    "maximize": campaigns.measure_maximize,
    "reader": speed.measure_reader,
}
"""In the order in which they run."""
ON_REQUEST = ("mutation",)
"""The sections that take minutes even in a quick run, which therefore leaves them out."""
WITH_TARGET = ("stream", "theory")
"""The sections in which a user's implementation takes part."""
IN_HELP = {
    "sections": ", ".join(SECTIONS),
    "on_request": " and ".join(ON_REQUEST),
    "with_target": " and ".join(WITH_TARGET),
    "seconds": f"{QUICK.seconds:g}; with --full, {FULL.seconds:g}",
}


class BenchOptions(NamingOptions, ReadingOptions, total=False):
    """The benchmark."""

    only: Annotated[list[str] | None, several(one_of(SECTIONS), commas=True)]
    """Run only these sections: {sections}. By default all run, but {on_request} only with --full;
    with a target, {with_target}."""
    full: bool | None
    """The long versions: about 45 minutes in place of 5."""
    time: Annotated[float | None, seconds()]
    """For one search (default: {seconds})."""
    updates: Count
    """For one search, in place of time."""
    seed: Annotated[int | None, whole(0), Default(0, "0")]
    """The seed of all random choices."""
    stream: Annotated[str | None, INPUT]
    """A graph file for the section stream (default: a generated one)."""
    faults: Annotated[str | None, INPUT]
    """For the section discovery: a Python file of faulty classes, with a dict FAULTY from each
    one's name to the flags of its contract (default: the mutants)."""
    json: Output
    """Write the result as JSON; with -, to stdout."""
    markdown: Annotated[str | None, INPUT]
    """Write the tables into this page, and keep the rest of its text."""
    out: Annotated[str | None, FOLDER, Default(DEFAULT_OUT / "bench")]
    """Where the plots go."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    words = f"an implementation to put beside our own: {common.TARGET_HELP}"
    parser.add_argument("target", metavar="TARGET", nargs="?", help=words)
    common.add_flags(parser, BenchOptions)


def _prepare(args: argparse.Namespace, names: list[str], stack: ExitStack) -> Bench:
    """Whatever is wrong with the input shows here, before any time is spent."""
    targets = targets_of([args.target], common.given(args, NamingOptions), Contract())
    if len(targets) > 1:
        raise UsageError("this command takes one target: give a name or one --cmd")
    target = targets[0] if targets else None
    if not target and (args.option or args.max_degree):
        raise UsageError("--option and --max-degree describe a target. Name one, or drop them.")
    if target and not set(names) & set(WITH_TARGET):
        raise UsageError(f"a target takes part only in {IN_HELP['with_target']}: add one to --only")
    for option, section in ("stream", "stream"), ("faults", "discovery"):
        if getattr(args, option) and section not in names:
            raise UsageError(f"--{option} is for the section {section}. Add that to --only.")
    if not args.stream and common.given(args, ReadingOptions):
        raise UsageError("the flags for reading a graph file need one. Name it with --stream.")
    graph = None
    if args.stream:
        graph = stack.enter_context(read_stream(args.stream, **common.given(args, ReadingOptions)))
        if not len(graph.updates):
            raise UsageError(f"{args.stream} has no edge to insert. Give another --stream.")
    halt = stack.enter_context(halt_on_signal())
    scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="dyncolor-")))
    scale = FULL if args.full else QUICK
    if args.time or args.updates:
        scale = replace(scale, seconds=args.time, updates=args.updates)
    bench = Bench(scale, scratch, args.seed, target, args.max_degree, graph, faults=args.faults)
    bench = replace(bench, stream_name=Path(args.stream or "").name, halt=halt)
    if target:
        header = Trace(2, 1, options=target.variants[0])
        require_loadable([target], [header], replace(bench.settings(), limits=LIMITS))
    return bench


def run(args: argparse.Namespace) -> int:
    outputs = {"json": args.json, "markdown": args.markdown}
    inputs = filter(None, (args.stream, args.faults))
    require_outputs({name: path for name, path in outputs.items() if path}, inputs)
    console, began = Console(stdout_taken=args.json == "-"), time.monotonic()
    usual = [name for name in SECTIONS if args.full or name not in ON_REQUEST]
    asked = args.only or (WITH_TARGET if args.target or args.cmd else usual)
    names = [name for name in SECTIONS if name in asked]
    sections: dict[str, Findings] = {}
    spent: dict[str, float] = {}
    with ExitStack() as stack:
        bench = replace(_prepare(args, names, stack), on_progress=console.progress)
        conditions = f"A {bench.scale.name} run with seed {bench.seed} on {describe_machine()}."
        console.say(f"{conditions}\n")
        for name in names:
            started = time.monotonic()
            try:
                found = SECTIONS[name](bench)
            except CannotCompile as why:
                found = Findings(skipped=[f"this section, as {why}"])
            sections[name] = found.without_goals() if bench.target else found
            bench.heed_halt()
            spent[name] = round(time.monotonic() - started, 1)
            console.say(as_text(name, sections[name]))
    verdicts = [f.met for found in sections.values() for f in found.figures if f.met is not None]
    summary = f"{sum(verdicts)} of {len(verdicts)} targets met," if verdicts else "Measured"
    console.say(f"{summary} in {time.monotonic() - began:.0f} s.")
    if args.markdown:
        path, ours = Path(args.markdown), f"A {bench.scale.name} run on {describe_machine()}."
        page = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
        blocks = {name: as_markdown(found) for name, found in sections.items()}
        write_whole(path, refreshed(page, blocks | {"conditions": ours}))
    drawn = {Path(args.out, name): content for name, content in plots(sections)}
    for path, picture in drawn.items():
        write_whole(path, picture)
    if paths := [*map(str, drawn)]:
        console.say(f"Plots: {', '.join(paths)}")
    if args.json:
        content = {
            "schema": SCHEMA,
            "scale": bench.scale.name,
            "seed": bench.seed,
            "machine": describe_machine(),
            "sections": {k: v.to_json() | {"seconds": spent[k]} for k, v in sections.items()},
            "plots": paths,
        }
        common.write_json(content, args.json)
    return int(any(found.failures for found in sections.values()))
