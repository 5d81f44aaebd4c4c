"""Measure how an implementation's costs grow with the graph, and judge a claim.

example:
  dyncolor cost mine.py:Mine --update-time 'log2(delta)' --space 'n+m'
"""

import argparse

from dyncolor.cli import common
from dyncolor_fuzz.commands import run_cost
from dyncolor_fuzz.options.declared import CostOptions
from dyncolor_fuzz.reports.result import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("targets", metavar="TARGET", nargs="*", help=common.TARGET_HELP)
    common.add_flags(parser, CostOptions, "cost")


def run(args: argparse.Namespace) -> int:
    results = []
    with common.started("cost", args, args.targets) as (request, console):
        # One at a time, or each would disturb the others' caches.
        for target in request.targets or [request.target]:
            results.append(run_cost(request, target))
            console.say(results[-1].text(verbose=bool(args.verbose)))
    return common.finish(Report(results), request.options)
