"""The subcommands that run a target. The docstring of each opens its `--help`."""

import argparse
import inspect
import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from dyncolor.catalog import REFERENCES
from dyncolor.cli import common
from dyncolor_fuzz.commands import DEFAULT_TARGET, run_cost, run_fuzz, run_replay, run_verify
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.options import Request
from dyncolor_fuzz.options.declared import KEYWORDS_OF
from dyncolor_fuzz.replay.comparison import Comparison, comparison_table
from dyncolor_fuzz.reports.proofs import describe, proofs_line
from dyncolor_fuzz.reports.result import Report, Result
from dyncolor_fuzz.reports.terminal import Console
from dyncolor_fuzz.sandbox.parallel import cores, halt_on_signal, side_by_side
from dyncolor_fuzz.settings import MOST_DEFAULT_SECONDS, MOST_DEFAULT_WORKERS, Settings
from dyncolor_fuzz.targets.names import TARGET_HELP
from dyncolor_fuzz.verify.overview import last_line, overview

_SECONDS_PER_REFERENCE = 12.0
"""Of these the swarm has 8, and Hypothesis and Atheris 2 each."""
_ON_TARGETS = {
    "verify": ". With none, dyncolor checks its own proofs and algorithms",
    "replay": f" (for a graph file, default: {DEFAULT_TARGET}). Several are compared in a table",
}


def add_arguments(parser: argparse.ArgumentParser, command: str) -> None:
    run = {"verify": verify, "cost": cost, "replay": replay, "fuzz": fuzz}[command]
    parser.description = f"{inspect.getdoc(run)}\n"
    parser.set_defaults(run=run)
    if run is replay:
        parser.add_argument("file", metavar="FILE", help="a trace or a graph file; - reads stdin")
    words = TARGET_HELP + _ON_TARGETS.get(command, "")
    parser.add_argument("targets", metavar="TARGET", nargs="?" if run is fuzz else "*", help=words)
    common.add_flags(parser, KEYWORDS_OF[command], command)


@contextmanager
def _started(
    command: str, args: argparse.Namespace, targets: Sequence[str | None]
) -> Iterator[tuple[Request, Console]]:
    """The request as a Python call would make it, but with a new seed, progress and Ctrl-C."""
    keywords = KEYWORDS_OF[command]
    console, given = common.console_for(args, keywords), common.given(args, keywords)
    request = Request.of(command, targets, given, getattr(args, "file", None))
    seed = request.options.get("seed", secrets.randbelow(10**6))
    with halt_on_signal() as halt:
        settings = replace(request.settings, seed=seed, halt=halt, progress=console.progress)
        yield replace(request, settings=settings), console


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


def verify(args: argparse.Namespace) -> int:
    """Search for updates on which an implementation goes wrong, and make them few.

    example:
      dyncolor verify mine.py:Mine

    A Python class needs insert(u, v), delete(u, v) and color(v); or, if it colors
    edges, edge_color(u, v). Its constructor may take n, max_degree and seed. The
    vertices are 0..n-1. `dyncolor init python` writes a class to start from.
    """
    everything = not args.targets and not args.cmd
    names, verbose = [*REFERENCES] if everything else args.targets, bool(args.verbose)

    def check(target: Target) -> Result:
        """Among several targets, a pass has only its row in the table."""
        result = run_verify(request, target, settings, thorough=everything)
        if verbose or not several or result.verdict != "pass":
            console.say(result.text(verbose=verbose))
        return result

    with _started("verify", args, names) as (request, console):
        settings, several = request.settings, len(request.targets) > 1
        if several:  # one worker each, so that a result does not depend on the cores
            settings = replace(settings, workers=1)
        elif not args.workers and not args.updates:  # a count of updates must repeat on any machine
            settings = replace(settings, workers=min(cores(), MOST_DEFAULT_WORKERS))
        if everything and not args.time and not args.updates:
            settings = replace(
                settings, seconds=_SECONDS_PER_REFERENCE, overtime=MOST_DEFAULT_SECONDS
            )
        tasks: list[Callable[[], Any]] = [partial(check, target) for target in request.targets]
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


def cost(args: argparse.Namespace) -> int:
    """Measure how an implementation's costs grow with the graph, and judge a claim.

    example:
      dyncolor cost mine.py:Mine --update-time 'log2(delta)' --space 'n+m'
    """
    results = []
    with _started("cost", args, args.targets) as (request, console):
        # One at a time, or each would disturb the others' caches.
        for target in request.targets or [request.target]:
            results.append(run_cost(request, target))
            console.say(results[-1].text(verbose=bool(args.verbose)))
    return common.finish(Report(results), request.options)


def replay(args: argparse.Namespace) -> int:
    """Check an implementation on a graph file, or on a trace: a saved counterexample.

    example:
      dyncolor replay graph.txt mine.py:Mine
      dyncolor replay graph.txt greedy 'levels(beta=3)' --repeat 5 --csv table.csv
    """
    results, verbose = [], bool(args.verbose)
    with _started("replay", args, args.targets) as (request, console):
        several = len(request.targets) > 1
        for result in run_replay(request, args.file, several=several):
            results.append(result)
            if verbose or not (several and result):
                console.say(result.text(verbose=verbose))
    if results[0].row:
        console.say(comparison_table(results, with_input=several and not verbose))
    return common.finish(Comparison(results), request.options)


def fuzz(args: argparse.Namespace) -> int:
    """Run a campaign: a long search that is kept in a folder, and goes on from there.

    example:
      dyncolor fuzz mine.py:Mine --time 3600 --workers 4
    """
    with _started("fuzz", args, [args.targets]) as (request, console):
        result = run_fuzz(request, console.say)
    console.say(result.text(verbose=bool(args.verbose)))
    return common.finish(Report([result]), request.options)
