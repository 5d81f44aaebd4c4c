"""Check an implementation on a graph file, or on a trace: a saved counterexample.

example:
  dyncolor replay graph.txt mine.py:Mine
  dyncolor replay graph.txt greedy 'levels(beta=3)' --repeat 5 --csv table.csv
"""

import argparse

from dyncolor.cli import common
from dyncolor_fuzz.commands import DEFAULT_TARGET, run_replay
from dyncolor_fuzz.options.declared import ReplayOptions
from dyncolor_fuzz.replay.comparison import Comparison, comparison_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a trace or a graph file; - reads stdin")
    parser.add_argument(
        "targets",
        metavar="TARGET",
        nargs="*",
        help=f"{common.TARGET_HELP} (for a graph file, default: {DEFAULT_TARGET}). Several are "
        "compared in a table",
    )
    common.add_flags(parser, ReplayOptions, "replay")


def run(args: argparse.Namespace) -> int:
    results, verbose = [], bool(args.verbose)
    with common.started("replay", args, args.targets) as (request, console):
        several = len(request.targets) > 1
        for result in run_replay(request, args.file, several=several):
            results.append(result)
            if verbose or not (several and result):
                console.say(result.text(verbose=verbose))
    if results[0].row:
        console.say(comparison_table(results, with_input=several and not verbose))
    return common.finish(Comparison(results), request.options)
