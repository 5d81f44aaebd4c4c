"""`dyncolor replay`."""

import argparse
import csv
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from dyncolor.cli import common
from dyncolor.cli.stream_flags import add_stream_flags, stream_options
from dyncolor_fuzz.jobs.replaying import MODES, Coloring, replay_stream, replay_trace
from dyncolor_fuzz.records.files import write_whole
from dyncolor_fuzz.records.results import Report
from dyncolor_fuzz.records.trace import parse_trace
from dyncolor_fuzz.reports.text import describe
from dyncolor_fuzz.sandbox.parallel import halt_on_signal
from dyncolor_fuzz.streams import read_input
from dyncolor_spec.errors import UsageError

_DEFAULT_TARGET = "greedy"
_SPREADSHEETS = (".csv", ".tsv")
_NEGATIVE = re.compile(r"-(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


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
    common.add_target_flags(parser)
    add_stream_flags(parser)
    common.add_report_flags(parser)


def _as_text(value: object) -> str:
    """A cell that a spreadsheet would run as a formula gets the mark that keeps it text.

    >>> print(*map(_as_text, ["=1+1", "@all", "-1-2", "-2.5", "a=b"]))
    '=1+1 '@all '-1-2 -2.5 a=b
    """
    text = str(value)
    formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NEGATIVE.fullmatch(text)
    return f"'{text}" if formula else text


def _write_colors(path: Path, coloring: Coloring, labels: Sequence[object]) -> None:
    text, suffix = io.StringIO(), path.suffix.lower()
    writer = csv.writer(text, delimiter="," if suffix == ".csv" else "\t", lineterminator="\n")
    for key, color in sorted(coloring.items()):
        row = [*(labels[v] for v in (key if isinstance(key, tuple) else [key])), color]
        writer.writerow(map(_as_text, row) if suffix in _SPREADSHEETS else row)
    write_whole(path, text.getvalue())


def _refuse_to_overwrite(args: argparse.Namespace) -> None:
    for flag in ("colors", "json", "junit", "html"):
        path = getattr(args, flag)
        if path and path != "-" and Path(path).resolve() == Path(args.file).resolve():
            raise UsageError(
                f"--{flag} would overwrite the input, {args.file}. Choose another path."
            )


def run(args: argparse.Namespace) -> int:
    target, console = common.one_target(args.target, args), common.console_for(args)
    _refuse_to_overwrite(args)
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
                trace, path, target, settings, args.check, colors=wanted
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
    console.say(describe(result))
    if coloring is not None:
        _write_colors(args.colors, coloring, labels)
    return common.finish(Report([result]), args)
