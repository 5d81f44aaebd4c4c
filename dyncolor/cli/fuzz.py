"""`dyncolor fuzz`."""

import argparse
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from dyncolor.cli import common
from dyncolor.cli.stream_flags import add_stream_flags, stream_options
from dyncolor_fuzz.campaign.coordinator import DEFAULT_SECONDS, Campaign, Goals
from dyncolor_fuzz.campaign.pools import ClusterPool, LocalPool, Pool
from dyncolor_fuzz.model.files import slug
from dyncolor_fuzz.model.results import Report
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import parse_trace
from dyncolor_fuzz.reports.text import describe
from dyncolor_fuzz.sandbox.parallel import halt_on_signal
from dyncolor_fuzz.search.atheris.codec import encode, encode_stream
from dyncolor_fuzz.settings import DEFAULT_OUT
from dyncolor_fuzz.streams import read_input
from dyncolor_spec.errors import UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", metavar="TARGET", nargs="?", help=common.TARGET_HELP)
    add = parser.add_argument_group("the campaign, which is kept in the folder --out").add_argument
    add(
        "--engine",
        metavar="NAME[,NAME]",
        type=common.names_among(["atheris", "swarm", "hypothesis"]),
        action="extend",
        help="atheris, swarm, hypothesis (default: the first two, or without Atheris the last two)",
    )
    add("--keep-going", action="store_true", help="go on past a finding, and group them by cause")
    add(
        "--maximize",
        choices=("work", "recourse"),
        help="look for the costliest update, and save its trace",
    )
    add(
        "--seed-from",
        metavar="FILE",
        action="append",
        default=[],
        help="add a trace or a graph file to the corpus",
    )
    add("--minimize", action="store_true", help="only drop the inputs that add no coverage")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, whose network you trust")
    common.add_target_flags(parser)
    common.add_budget_flags(parser, f"{DEFAULT_SECONDS:g}")
    common.add_report_flags(parser)
    add_stream_flags(parser)


def _inputs(args: argparse.Namespace, target: Target) -> Iterator[bytes]:
    for path in args.seed_from:
        source = read_input(path, **stream_options(args))
        if isinstance(source, str):
            yield encode(parse_trace(source, path), target.variants)
        else:
            with source:
                yield from encode_stream(source.updates)


def run(args: argparse.Namespace) -> int:
    target, console = common.one_target(args.target, args), common.console_for(args)
    if not target:
        raise UsageError(f"name the target: {common.TARGET_HELP}, or --cmd 'program args'")
    goals = Goals(
        args.engine or (), args.keep_going, args.maximize, args.minimize, [*_inputs(args, target)]
    )
    with halt_on_signal() as halt:
        settings = common.settings_from(args, console, halt)
        settings = replace(settings, out=args.out or DEFAULT_OUT / f"campaign-{slug(target.name)}")
        pool: Pool = (
            ClusterPool(args.scheduler, target, args.workers)
            if args.scheduler
            else LocalPool(settings.workers)
        )
        with closing(pool):
            result = Campaign(target, settings, goals, pool, console.say).run()
    console.say(describe(result, verbose=args.verbose))
    return common.finish(Report([result]), args)
