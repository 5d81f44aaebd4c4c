"""`dyncolor replay`."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from dyncolor.cli import common
from dyncolor.cli.stream_flags import add_stream_flags, stream_options
from dyncolor_fuzz.jobs.replaying import MODES, replay_stream, replay_trace
from dyncolor_fuzz.records.results import Report
from dyncolor_fuzz.records.trace import parse_trace
from dyncolor_fuzz.reports.colors import write_colors
from dyncolor_fuzz.reports.files import ReportFiles
from dyncolor_fuzz.reports.text import describe
from dyncolor_fuzz.sandbox.parallel import halt_on_signal
from dyncolor_fuzz.streams import read_input
from dyncolor_spec.errors import UsageError

_DEFAULT_TARGET = "greedy"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a trace or a graph file; - reads stdin")
    add(
        "target",
        metavar="TARGET",
        nargs="?",
        help=f"{common.TARGET_HELP} (for a graph file, default: {_DEFAULT_TARGET})",
    )
    add(
        "--check",
        choices=MODES,
        default="auto",
        help="read all colors after every update, or a sample (default: by the size)",
    )
    add(
        "--colors",
        metavar="PATH",
        type=Path,
        help="write the final coloring, a vertex or edge to a line; as CSV if PATH ends in .csv",
    )
    add(
        "--shrink",
        action="store_true",
        help="make a failing trace smaller, and save that under --out (a graph file's always is)",
    )
    common.add_target_flags(parser)
    add_stream_flags(parser)
    common.add_report_flags(parser)


def run(args: argparse.Namespace) -> int:
    target, console = common.one_target(args.target, args), common.console_for(args)
    ReportFiles(args.json, args.junit, args.html).spare(args.file, colors=args.colors)
    source, wanted = read_input(args.file, **stream_options(args)), args.colors is not None
    labels: Sequence[object]
    with halt_on_signal() as halt:
        settings = common.settings_from(args, console, halt)
        if isinstance(source, str):
            trace = parse_trace(source, args.file)
            if not target:  # a pass on some default would say nothing of the user's code
                raise UsageError(
                    f"a trace does not name its target. Add it: {common.TARGET_HELP}, or --cmd."
                )
            seed = trace.seed if args.seed is None else args.seed
            trace = replace(trace, seed=seed, options={**trace.options, **dict(args.option)})
            path = None if args.file == "-" else Path(args.file)
            result, coloring = replay_trace(
                trace, path, target, settings, args.check, colors=wanted, shrink=args.shrink
            )
            labels = range(trace.n)
        else:
            target = target or common.targets_from([_DEFAULT_TARGET], args)[0]
            settings = replace(settings, seed=args.seed or 0)
            with source:
                result, coloring = replay_stream(
                    source, target, settings, args.check, colors=wanted
                )
            labels = source.labels
    if wanted and coloring is None:
        result.tally.note(f"{args.colors} was not written, as the replay did not pass")
    console.say(describe(result, verbose=args.verbose))
    if coloring is not None:
        write_colors(args.colors, coloring, labels)
    return common.finish(Report([result]), args)
