"""Search for updates on which an implementation goes wrong, and make them few.

example:
  dyncolor verify mine.py:Mine

A Python class needs insert(u, v), delete(u, v) and color(v); or, if it colors
edges, edge_color(u, v). Its constructor may take n, max_degree and seed. The
vertices are 0..n-1. `dyncolor init python` writes a class to start from.
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from dyncolor.catalog import REFERENCES
from dyncolor.cli import common
from dyncolor_fuzz.commands import run_verify
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.options.declared import VerifyOptions
from dyncolor_fuzz.reports.proofs import describe, proofs_line
from dyncolor_fuzz.reports.result import Report, Result
from dyncolor_fuzz.reports.terminal import Console
from dyncolor_fuzz.sandbox.parallel import cores, side_by_side
from dyncolor_fuzz.settings import MOST_DEFAULT_SECONDS, MOST_DEFAULT_WORKERS, Settings
from dyncolor_fuzz.verify.overview import last_line, overview

_SECONDS_PER_REFERENCE = 12.0
"""Of these the swarm has 8, and Hypothesis and Atheris 2 each."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        metavar="TARGET",
        nargs="*",
        help=f"{common.TARGET_HELP}. With none, dyncolor checks its own proofs and algorithms",
    )
    common.add_flags(parser, VerifyOptions, "verify")


def _prove(settings: Settings, console: Console) -> list[Any]:
    from dyncolor.proofs import CLAIMS
    from dyncolor_spec.proofs import prove

    claims = []
    for claim in prove(claims=CLAIMS):
        if settings.halt.is_set():
            raise KeyboardInterrupt
        claims.append(claim)
        if claim.verdict != "pass":
            console.say(describe(claim))
    return claims


def run(args: argparse.Namespace) -> int:
    everything = not args.targets and not args.cmd
    names, verbose = [*REFERENCES] if everything else args.targets, bool(args.verbose)

    def verify(target: Target) -> Result:
        """Among several targets, a pass has only its row in the table."""
        result = run_verify(request, target, settings, thorough=everything)
        if verbose or not several or result.verdict != "pass":
            console.say(result.text(verbose=verbose))
        return result

    with common.started("verify", args, names) as (request, console):
        settings, several = request.settings, len(request.targets) > 1
        if several:  # one worker each, so that a result does not depend on the cores
            settings = replace(settings, workers=1)
        elif not args.workers and not args.updates:  # a count of updates must repeat on any machine
            settings = replace(settings, workers=min(cores(), MOST_DEFAULT_WORKERS))
        if everything and not args.time and not args.updates:
            settings = replace(
                settings, seconds=_SECONDS_PER_REFERENCE, overtime=MOST_DEFAULT_SECONDS
            )
        tasks: list[Callable[[], Any]] = [partial(verify, target) for target in request.targets]
        if everything:
            tasks.insert(0, partial(_prove, settings, console))
        done = side_by_side(tasks, args.workers or cores(), settings.halt)
    report = Report(done[1:], done[0]) if everything else Report(done)
    if several:
        if not verbose:
            console.say(overview(done[1:] if everything else done))
        if report.claims:
            console.say(proofs_line(report.claims))
        console.say(last_line(report))
    return common.finish(report, request.options)
