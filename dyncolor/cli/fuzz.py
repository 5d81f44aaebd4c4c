"""Run a campaign: a long search that is kept in a folder, and goes on from there.

example:
  dyncolor fuzz mine.py:Mine --time 3600 --workers 4
"""

import argparse

from dyncolor.cli import common
from dyncolor_fuzz.commands import run_fuzz
from dyncolor_fuzz.options.declared import FuzzOptions
from dyncolor_fuzz.reports.result import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", metavar="TARGET", nargs="?", help=common.TARGET_HELP)
    common.add_flags(parser, FuzzOptions, "fuzz")


def run(args: argparse.Namespace) -> int:
    with common.started("fuzz", args, [args.target]) as (request, console):
        result = run_fuzz(request, console.say)
    console.say(result.text(verbose=bool(args.verbose)))
    return common.finish(Report([result]), request.options)
