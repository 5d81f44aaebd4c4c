"""The flags that several subcommands share, and how each of them ends."""

import argparse
import math
import secrets
import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from dyncolor_fuzz.model.results import EXIT_STATUS, Report
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import option_value
from dyncolor_fuzz.options import contract_of
from dyncolor_fuzz.reports.files import ReportFiles
from dyncolor_fuzz.reports.files import write_json as write_json
from dyncolor_fuzz.reports.terminal import Console
from dyncolor_fuzz.sandbox.supervisor import Limits
from dyncolor_fuzz.settings import DEFAULT_OUT, Settings
from dyncolor_fuzz.targets.names import TARGET_HELP as TARGET_HELP
from dyncolor_fuzz.targets.names import resolve as resolve
from dyncolor_fuzz.triage.confirm import SHRINK_SECONDS
from dyncolor_spec.contract import TERMS, Contract, flag
from dyncolor_spec.errors import UsageError

INTERRUPTED = 130


def at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        try:
            if int(text) >= least:
                return int(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"expected a whole number from {least} up, not {text!r}")

    return whole_number


def seconds(text: str, least: float = 1e-3) -> float:
    try:
        if least <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected seconds, {least:g} or more, not {text!r}")


def names_among(known: list[str]) -> Callable[[str], list[str]]:
    def names(text: str) -> list[str]:
        for name in text.split(","):
            if name not in known:
                raise argparse.ArgumentTypeError(f"expected {', '.join(known)}; not {name!r}")
        return text.split(",")

    return names


def _option(text: str) -> tuple[str, object]:
    name, equals, value = text.partition("=")
    if not equals or not name.isidentifier():
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name, option_value(value)


def add_naming_flags(add: Callable[..., object]) -> None:
    """What it takes to run a target, apart from its contract."""
    add(
        "--cmd",
        metavar="'PROGRAM ARGS'",
        action="append",
        default=[],
        help="a program that speaks the line protocol",
    )
    add(
        "-O",
        "--option",
        metavar="NAME=VALUE",
        type=_option,
        action="append",
        default=[],
        help="a keyword for the constructor, such as beta=3",
    )
    add(
        "--max-degree",
        metavar="D",
        type=at_least(1),
        help="the highest degree that the target supports",
    )


def add_target_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the target and its contract").add_argument
    add_naming_flags(add)
    for name, term in TERMS.items():
        kind = {"metavar": term.metavar} if term.metavar else {"action": "store_true"}
        add(flag(name), default=None, help=term.help, **kind)  # type: ignore[arg-type]
    add(
        "--static",
        action="store_true",
        help="the target colors from scratch: a function on networkx graphs, or a program",
    )
    add(
        "--timeout",
        metavar="SECONDS",
        type=seconds,
        default=Limits.timeout,
        help="the time allowed for one update (default: %(default)g)",
    )
    add(
        "--memory",
        metavar="MB",
        type=at_least(1),
        default=Limits.memory,
        help="the memory that the target may take, once loaded (default: %(default)d)",
    )
    add(
        "--seed",
        metavar="N",
        type=at_least(0),
        help="default: a new one, which is printed; for a replay, the trace's or 0",
    )
    add(
        "--fair-draws",
        action="store_true",
        help="never make a Python target's random numbers repeat, as some runs do to force ties",
    )
    add(
        "--shrink-time",
        metavar="SECONDS",
        type=lambda text: seconds(text, 0),
        default=SHRINK_SECONDS,
        help="the cap on shrinking a failure; 0 turns it off (default: %(default)g)",
    )
    add(
        "--out", metavar="DIR", type=Path, help=f"where findings are saved (default: {DEFAULT_OUT})"
    )


def add_budget_flags(parser: argparse.ArgumentParser, default: str) -> None:
    add = parser.add_argument_group("the search").add_argument
    add(
        "--time",
        metavar="SECONDS",
        type=seconds,
        help=f"how long to search on each target (default: {default})",
    )
    add(
        "--updates",
        metavar="N",
        type=at_least(1),
        help="stop after N updates; with --seed, the search then repeats exactly",
    )
    add("--max-n", metavar="N", type=at_least(2), help="the most vertices that the target supports")
    add("--workers", metavar="N", type=at_least(1), help="how many processes search at once")


def add_report_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reports").add_argument
    add("-v", "--verbose", action="store_true", help="print all the counters of a result")
    add("--json", metavar="PATH", help="write the result as JSON; with -, to stdout, alone")
    add("--junit", metavar="PATH", type=Path, help="write JUnit XML, one case for each check")
    add("--html", metavar="PATH", type=Path, help="write one self-contained page")


def targets_from(names: list[str], args: argparse.Namespace) -> list[Target]:
    targets = [*map(resolve, names), *map(Target.command, args.cmd)]
    static = getattr(args, "static", False)
    named = Contract(**_terms(args)).options()
    return [target.with_options(dict(args.option), named).as_static(static) for target in targets]


def one_target(name: str | None, args: argparse.Namespace) -> Target | None:
    targets = targets_from([name] if name else [], args)
    if len(targets) > 1:
        raise UsageError("this command takes one target: give a name or one --cmd")
    return targets[0] if targets else None


def _terms(args: argparse.Namespace) -> dict[str, Any]:
    """The fields of the contract that the command line gives."""
    return {name: value for name in TERMS if (value := getattr(args, name, None)) is not None}


def settings_from(args: argparse.Namespace, console: Console, halt: threading.Event) -> Settings:
    contract = contract_of(_terms(args))
    settings = Settings(
        Scope(contract, args.max_degree, getattr(args, "max_n", None), None, args.fair_draws),
        Limits(args.timeout, args.memory),
        seed=secrets.randbelow(10**6) if args.seed is None else args.seed,
        out=args.out or DEFAULT_OUT,
        shrink_seconds=args.shrink_time,
        halt=halt,
        progress=console.progress,
    )
    if "time" not in args:
        return settings
    return replace(settings, seconds=args.time, updates=args.updates, workers=args.workers or 1)


def console_for(args: argparse.Namespace) -> Console:
    """Every command starts with this, so a report that cannot be written is refused here."""
    ReportFiles(args.json, args.junit, args.html).require_writable()
    return Console(stdout_taken=args.json == "-")


def finish(report: Report, args: argparse.Namespace) -> int:
    """Write the reports that were asked for. Returns the exit status."""
    ReportFiles(args.json, args.junit, args.html).write(report)
    if report.verdict != "fail" and any(result.interrupted for result in report.results):
        return INTERRUPTED
    return EXIT_STATUS[report.verdict]
