"""`dyncolor replay`."""

import argparse
from pathlib import Path

from dyncolor.cli import common
from dyncolor.cli.stream_flags import add_stream_flags, stream_options
from dyncolor_fuzz.model.results import Report
from dyncolor_fuzz.model.trace import parse_trace
from dyncolor_fuzz.replay.comparison import comparison_table, write_comparison
from dyncolor_fuzz.replay.job import MODES, Wish, replay_file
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
        "targets",
        metavar="TARGET",
        nargs="*",
        help=f"{common.TARGET_HELP} (for a graph file, default: {_DEFAULT_TARGET}). Several are "
        "compared in a table",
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
        "--csv",
        metavar="PATH",
        type=Path,
        help="write a row for each target: its colors, recourse, time and memory",
    )
    add(
        "--shrink",
        action="store_true",
        help="make a failing trace smaller, and save that under --out (a graph file's always is)",
    )
    add(
        "--debug",
        action="store_true",
        help="run a Python target in the foreground, and stop in pdb before the update that fails",
    )
    common.add_target_flags(parser)
    add_stream_flags(parser)
    common.add_report_flags(parser)


def run(args: argparse.Namespace) -> int:
    targets, console = common.targets_from(args.targets, args), common.console_for(args)
    ReportFiles(args.json, args.junit, args.html).spare(args.file, colors=args.colors, csv=args.csv)
    source, several = read_input(args.file, **stream_options(args)), len(targets) > 1
    if isinstance(source, str) and not targets:  # a pass on a default would say nothing
        parse_trace(source, args.file)
        raise UsageError(
            f"a trace does not name its target. Add it: {common.TARGET_HELP}, or --cmd."
        )
    compare, results = several or bool(args.csv), []
    wish = Wish(args.check, shrink=args.shrink, compare=compare, debug=args.debug)
    with halt_on_signal() as halt:
        for result in replay_file(
            source,
            args.file,
            targets or common.targets_from([_DEFAULT_TARGET], args),
            common.settings_from(args, console, halt),
            wish,
            seed=args.seed,
            options=dict(args.option),
            colors=args.colors,
        ):
            results.append(result)
            if args.verbose or not (several and result):
                console.say(describe(result, verbose=args.verbose))
    if wish.compare:
        console.say(comparison_table(results, with_input=several and not args.verbose))
    try:
        if args.csv:
            write_comparison(args.csv, results)
    finally:
        status = common.finish(Report(results), args)
    return status
