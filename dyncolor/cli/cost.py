"""`dyncolor cost`."""

import argparse
from dataclasses import replace

from dyncolor.catalog import REFERENCES
from dyncolor.cli import common
from dyncolor_fuzz.cost.job import cost_of
from dyncolor_fuzz.cost.options import COST_SECONDS, Question
from dyncolor_fuzz.cost.samples import ADVERSARIES
from dyncolor_fuzz.model.results import Report
from dyncolor_fuzz.reports.text import describe
from dyncolor_fuzz.sandbox.parallel import halt_on_signal
from dyncolor_fuzz.search.suites.table import NAMES
from dyncolor_spec.errors import UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("targets", metavar="TARGET", nargs="*", help=common.TARGET_HELP)
    claims = "amortized, up to a constant, and over delta, n and m"
    add = parser.add_argument_group("the claims", claims).add_argument
    add("--update-time", metavar="EXPR", help="the CPU time of an update, such as 'log2(delta)'")
    add("--space", metavar="EXPR", help="the memory, such as 'n+m'")
    add("--recourse", metavar="EXPR", help="the colors that an update changes, such as 1")
    add(
        "--worst-case",
        action="store_true",
        help="hold each single update to the time and recourse, by probe_work and not the clock",
    )
    add(
        "--adversary",
        choices=ADVERSARIES,
        default=ADVERSARIES[0],
        help="whether the updates may depend on the target's random choices (default: %(default)s)",
    )
    add = parser.add_argument_group("the measurements").add_argument
    add(
        "--time",
        metavar="SECONDS",
        type=common.seconds,
        help=f"at most, for each target (default: {COST_SECONDS:g})",
    )
    add(
        "--max-n",
        metavar="N",
        type=common.at_least(2),
        help="the most vertices that the target supports",
    )
    add(
        "--workload",
        metavar="NAME[,NAME]",
        type=lambda text: text.split(","),
        action="extend",
        help="play only these: your own as FILE.py:function, where function(n, max_degree, seed) "
        f"yields ('+', u, v) and ('-', u, v); or {', '.join(NAMES)}",
    )
    add(
        "--export",
        metavar="SIZE",
        help="judge nothing, but save the workload as a trace at this size, such as n=4096",
    )
    parser.set_defaults(updates=None, workers=None)
    common.add_target_flags(parser)
    common.add_report_flags(parser)


def run(args: argparse.Namespace) -> int:
    question = Question(
        args.update_time,
        args.space,
        args.recourse,
        args.adversary,
        args.workload or (),
        args.worst_case,
        args.export,
        dict(args.option),
    )
    targets = common.targets_from(args.targets, args)
    if not targets:
        raise UsageError(f"name a target: {common.TARGET_HELP}, or --cmd 'program args'")
    console, results = common.console_for(args), []
    with halt_on_signal() as halt:
        settings = common.settings_from(args, console, halt)
        for target in targets:  # one at a time, or each would disturb the others' caches
            if target.name in REFERENCES and not args.option:  # as a user would build it
                target = replace(target, variants=({},))
            results.append(cost_of(target, settings, question))
            console.say(describe(results[-1], verbose=args.verbose))
    return common.finish(Report(results), args)
