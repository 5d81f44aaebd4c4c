"""`dyncolor verify`."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from dyncolor.catalog import REFERENCES
from dyncolor.cli import common
from dyncolor_fuzz.model.results import Report, Result
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.reports.terminal import Console
from dyncolor_fuzz.reports.text import describe
from dyncolor_fuzz.sandbox.parallel import cores, halt_on_signal, side_by_side
from dyncolor_fuzz.search import ENGINES
from dyncolor_fuzz.settings import DEFAULT_SECONDS, MOST_DEFAULT_SECONDS, Settings
from dyncolor_fuzz.verify.job import verify_target
from dyncolor_fuzz.verify.overview import last_line, overview, proofs_line

_SECONDS_PER_REFERENCE = 8.0
_MOST_WORKERS = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        metavar="TARGET",
        nargs="*",
        help=f"{common.TARGET_HELP}. None: the proofs and every reference",
    )
    parser.add_argument(
        "--engine",
        metavar="NAME[,NAME]",
        type=common.names_among([*ENGINES]),
        action="extend",
        help=f"{', '.join(ENGINES)} (default: swarm); several share the budget",
    )
    parser.add_argument(
        "--length",
        metavar="K",
        type=common.at_least(1),
        help="the exhaustive engine tries every sequence of K updates on --max-n vertices "
        "(default: as long as the budget allows)",
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="exit with 3 (inconclusive) if a pass did not reach every standard size",
    )
    parser.add_argument(
        "--full",
        action="store_true",
        help="go on past the budget, until every standard size is reached or proves too slow",
    )
    common.add_target_flags(parser)
    common.add_budget_flags(
        parser, f"{DEFAULT_SECONDS:g}; up to {MOST_DEFAULT_SECONDS:g} for a slow one"
    )
    common.add_report_flags(parser)


def _verify(
    target: Target, settings: Settings, engines: list[str], tell: Callable[[Result], None]
) -> Result:
    result = verify_target(target, settings, engines)
    tell(result)
    return result


def _prove(settings: Settings, console: Console) -> list[Any]:
    from dyncolor.proofs import CLAIMS
    from dyncolor_fuzz.reports.proofs import describe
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
    targets = common.targets_from([*REFERENCES] if everything else args.targets, args)
    engines = list(dict.fromkeys(args.engine or ["swarm"]))
    console = common.console_for(args)

    def tell(result: Result) -> None:
        """Among several targets, a pass has only its row in the table."""
        if args.verbose or len(targets) == 1 or result.verdict != "pass":
            console.say(describe(result, verbose=args.verbose))

    with halt_on_signal() as halt:
        settings = common.settings_from(args, console, halt)
        scope = replace(settings.scope, length=args.length)
        settings = replace(settings, scope=scope, strict=args.strict, full=args.full)
        if not args.workers and not args.updates:  # a count of updates must repeat on any machine
            settings = replace(settings, workers=min(cores(), _MOST_WORKERS))
        width = args.workers or cores()
        if len(targets) > 1:  # one worker each, so that a result does not depend on the cores
            settings = replace(settings, workers=1)
        if everything and not args.time and not args.updates:
            settings = replace(
                settings, seconds=_SECONDS_PER_REFERENCE, overtime=MOST_DEFAULT_SECONDS
            )
        tasks: list[Callable[[], Any]] = [
            partial(_verify, target, settings, engines, tell) for target in targets
        ]
        if everything:
            tasks.insert(0, partial(_prove, settings, console))
        done = side_by_side(tasks, width, halt)
    report = Report(done[everything:], done[0] if everything else ())
    if len(targets) > 1:
        if not args.verbose:
            console.say(overview(report.results))
        if report.claims:
            console.say(proofs_line(report.claims))
        console.say(last_line(report))
    return common.finish(report, args)
