"""`dyncolor fuzz`."""

import argparse

from dyncolor.cli import common
from dyncolor_fuzz.commands import run_fuzz
from dyncolor_fuzz.model.results import Report
from dyncolor_fuzz.options.declared import FuzzOptions
from dyncolor_fuzz.reports.text import describe


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", metavar="TARGET", nargs="?", help=common.TARGET_HELP)
    common.add_flags(parser, FuzzOptions, "fuzz")


def run(args: argparse.Namespace) -> int:
    with common.started("fuzz", args, [args.target]) as (request, console):
        result = run_fuzz(request, console.say)
    console.say(describe(result, verbose=bool(args.verbose)))
    return common.finish(Report([result]), request.options)
