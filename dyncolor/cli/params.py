"""Show the parameters λ and L of the paper's §4, or check your formulas for them.

example:
  dyncolor params 1e6 --epsilon 1
"""

import argparse
import re
from contextlib import suppress
from decimal import Decimal
from math import inf
from pathlib import Path
from typing import Any

from dyncolor.algorithms.parameters import (
    choose_parameters,
    fastest_parameters,
    holds,
    level_bounds,
)
from dyncolor.cli.common import write_json
from dyncolor_fuzz.model.files import require_writable
from dyncolor_fuzz.reports.document import Table
from dyncolor_fuzz.reports.result import EXIT_STATUS
from dyncolor_fuzz.reports.terminal import printable
from dyncolor_fuzz.reports.text import render
from dyncolor_spec.errors import UsageError
from dyncolor_spec.proofs import check_parameters
from dyncolor_spec.proofs.parameters import LEAST_DELTA, eta_at, shape_at

_MOST_BITS = 512
_MOST_DEPTH = 512
_EPSILONS = (0.1, 0.25, 0.5, 1, 2, 4, 8)
_EXAMPLE = "as in: dyncolor params 2..1e9 --lam 'ceil(sqrt(delta))+2' --depth 2"
_UNDEFINED = "they need lg lg Δ > 0, which takes Δ ≥ 3"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "delta",
        metavar="DELTA",
        help="the maximum degree: 1000, 1e6 or 2^64. With --lam, also a range: 2..1e9",
    )
    parser.add_argument(
        "--lam",
        metavar="EXPR",
        help="your own λ, such as 'ceil(sqrt(delta))+2': decide (Δ/λ^L)·f(L) < 1 at every Δ",
    )
    rule = parser.add_mutually_exclusive_group()
    rule.add_argument(
        "--depth",
        metavar="L",
        help="choose the least λ for tuples of this length. With --lam: your own L, a number or "
        "a formula",
    )
    rule.add_argument(
        "--epsilon", type=float, metavar="E", help="choose the fastest pair within (1+E)Δ colors"
    )
    parser.add_argument("--json", metavar="PATH", help="write the result as JSON; - is stdout")


def run(args: argparse.Namespace) -> int:
    if args.lam is not None:
        return _run_range(args)
    if ".." in args.delta:
        raise UsageError(f"a range needs your own formulas, {_EXAMPLE}")
    delta = _parse_delta(args.delta)
    if args.epsilon is None:
        chosen = choose_parameters(delta, None if args.depth is None else _parse_depth(args.depth))
    elif 0 < args.epsilon < inf:
        chosen = fastest_parameters(delta, args.epsilon)
    else:
        raise UsageError(f"--epsilon must be a positive number, not {args.epsilon:g}")
    defined = delta >= LEAST_DELTA
    report = {
        "schema": 1,
        "delta": delta,
        "paper": {"eta": eta_at(delta), **_side(delta, *shape_at(delta))} if defined else None,
        "reason": None if defined else _UNDEFINED,
        "chosen": _side(delta, *chosen),
        "trade": _trade(delta),
    }
    if args.json != "-":
        print(_table(report), _trade_table(report), sep="\n\n")
    if args.json:
        write_json(report, args.json)
    return 0


def _run_range(args: argparse.Namespace) -> int:
    if args.depth is None:
        raise UsageError(f"--lam needs --depth, {_EXAMPLE}")
    low, dots, high = args.delta.partition("..")
    first, last = _parse_delta(low), _parse_delta(high if dots else low)
    if first > last:
        raise UsageError(f"the range {args.delta} is empty. Write the lower end first.")
    if args.json and args.json != "-":
        require_writable(Path(args.json))
    result = check_parameters(first, last, lam=args.lam, depth=args.depth)
    if args.json != "-":
        print(printable(str(result)))
    if args.json:
        write_json(result.to_json(), args.json)
    return EXIT_STATUS[result.verdict]


def _parse_depth(text: str) -> int:
    with suppress(ValueError):
        if 1 <= int(text) <= _MOST_DEPTH:
            return int(text)
    raise UsageError(
        f"--depth must be from 1 to {_MOST_DEPTH}, not {text}. It can be a formula only with --lam."
    )


def _parse_delta(text: str) -> int:
    plain = re.sub(r"(?<=\d)[_,](?=\d{3}(?!\d))", "", text)
    found = re.fullmatch(r"(\d{1,200})(?:(e|\^|\*\*)(\d{1,3}))?", plain)
    if found:
        delta, exponent = int(found[1]), int(found[3] or 1)
        delta = delta * 10**exponent if found[2] == "e" else delta**exponent
        if delta <= 2**_MOST_BITS:
            return int(delta)
    raise UsageError(
        f"DELTA must be a whole number from 0 to 2^{_MOST_BITS}, such as 1000, 1e6 or 2^64, "
        f"not {text!r}"
    )


def _side(delta: int, lam: int, depth: int) -> dict[str, Any]:
    return {
        "lambda": lam,
        "depth": depth,
        "palette": lam**depth,
        "holds": holds(delta, lam, depth),
        "bounds": level_bounds(delta, lam, depth),
    }


def _trade(delta: int) -> list[dict[str, Any]]:
    """The pairs that some values of `epsilon` give, each with the first value that gives it."""
    pairs = {fastest_parameters(delta, epsilon): epsilon for epsilon in reversed(_EPSILONS)}
    return [
        {"epsilon": epsilon, **_side(delta, *pair), "time": pair.time}
        for pair, epsilon in reversed(pairs.items())
    ]


def _column(delta: int, side: dict[str, Any] | None) -> dict[str, str]:
    if side is None:
        return {}
    cells = {"η": f"{side['eta']:.6g}"} if "eta" in side else {}
    cells |= {"L": f"{side['depth']}", "λ": f"{side['lambda']:,}"}
    cells["palette λ^L"] = f"{side['palette']:,}"
    if delta:
        cells["palette / Δ"] = f"{Decimal(side['palette']) / delta:,.2f}"
    cells["(Δ/λ^L)·f(L) < 1"] = "holds" if side["holds"] else "fails"
    return cells | {f"D*_{i} at most": f"{bound:,}" for i, bound in enumerate(side["bounds"])}


def _table(report: dict[str, Any]) -> str:
    delta = report["delta"]
    paper, chosen = _column(delta, report["paper"]), _column(delta, report["chosen"])
    rows = [(name, paper.get(name, "-"), chosen.get(name, "-")) for name in paper | chosen]
    lines = [render([Table([f"Δ = {delta:,}", "paper", "chosen"], rows, "<>>")])]
    if report["reason"]:
        lines.append(f"The paper has no parameters here: {report['reason']}.")
    elif not report["paper"]["holds"]:
        lines.append("With the paper's parameters, the invariant allows two neighbors one color.")
    return "\n".join(lines)


def _trade_table(report: dict[str, Any]) -> str:
    delta, names = report["delta"], ("L", "λ", "palette / Δ")
    rows = [
        [
            f"{side['epsilon']:g}",
            *(_column(delta, side).get(name, "-") for name in names),
            f"{side['time']:,}",
        ]
        for side in report["trade"]
    ]
    lines = [render([Table(["epsilon", *names, "time λ²L²"], rows, "<>>>>")])]
    if report["chosen"]["lambda"] ** 2 > delta > 0:
        lines.append("The chosen pair has λ² > Δ, so an update can take time linear in Δ.")
    if delta * _EPSILONS[0] < 2:
        lines.append("No pair has fewer than Δ+2 colors, so every epsilon allows that many.")
    return "\n".join(lines)
