"""Prove the paper's bounds, or claims of your own, with the solver z3.

example:
  dyncolor prove 'chain-*' --steps
"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from dyncolor.cli.common import add_flags, console_for, finish, given
from dyncolor.proofs import CLAIMS
from dyncolor_fuzz.model.files import write_whole
from dyncolor_fuzz.options.declared import ReportOptions
from dyncolor_fuzz.reports.files import require_outputs
from dyncolor_fuzz.reports.proofs import describe, summarize
from dyncolor_fuzz.reports.result import Report
from dyncolor_fuzz.targets.loading import load
from dyncolor_spec.errors import UsageError
from dyncolor_spec.fixability import DEFAULT_NODES, PROBLEMS, Problem, as_problem
from dyncolor_spec.fixability.exhaustive import require_sizes
from dyncolor_spec.proofs import Claim, ClaimResult, export_smt2, prove
from dyncolor_spec.proofs.prover import by_name, select
from dyncolor_spec.proofs.user_claims import refusing_python_logic


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "claims",
        nargs="*",
        metavar="CLAIM",
        help="a name from `dyncolor list`, a pattern such as 'chain-*', or file.py:NAME for "
        "claims of your own (default: the whole catalog)",
    )
    parser.add_argument("--steps", action="store_true", help="list the steps of each proof")
    parser.add_argument(
        "--smt2", type=Path, metavar="DIR", help="write each query there, for another solver"
    )
    group = parser.add_argument_group(
        "locally-fixable problems, in which an update can be mended at its two ends"
    )
    group.add_argument(
        "--problem",
        action="append",
        default=[],
        help=f"check file.py:Name, package.module:Name, or one of: {', '.join(PROBLEMS)}",
    )
    group.add_argument(
        "--nodes",
        type=int,
        metavar="N",
        help=f"on all graphs of up to N vertices (default: {DEFAULT_NODES})",
    )
    group.add_argument(
        "--max-degree", type=int, metavar="D", help="with Δ = D (default: each Δ below the size)"
    )
    group.add_argument("--seed", type=int, default=0, help="for the derived solver's updates")
    add_flags(parser, ReportOptions)


def run(args: argparse.Namespace) -> int:
    names = args.claims or ([] if args.problem else None)
    if not args.problem and (args.nodes, args.max_degree) != (None, None):
        raise UsageError("--nodes and --max-degree apply to a problem. Name one with --problem.")
    if args.smt2 and names == []:
        raise UsageError("a --problem is checked without z3. Name some claims, or drop --smt2.")
    nodes = DEFAULT_NODES if args.nodes is None else args.nodes
    require_sizes(nodes, args.max_degree)

    console, reports = console_for(args, ReportOptions), given(args, ReportOptions)
    sources = [name.rpartition(":")[0] for name in (*args.claims, *args.problem) if ":" in name]
    require_outputs({name: reports[name] for name in reports if name != "verbose"}, sources)
    results: list[ClaimResult] = []
    with redirect_stdout(sys.stderr):  # what a user's code prints is not part of the report
        claims = _claims(names)
        pending = [prove(claims=claims)] if claims else []
        pending += [_prove_problem(_problem(spec), spec, nodes, args) for spec in args.problem]
        if args.smt2:
            files = export_smt2(claims=claims)
            for name, script in files.items():
                write_whole(args.smt2 / name, script, durable=False)
            console.say(f"wrote {len(files)} queries to {args.smt2}\n")
        for result in chain.from_iterable(pending):
            results.append(result)
            console.say(describe(result, steps=args.steps) + "\n")
    console.say(summarize(results))
    return finish(Report(claims=results), reports)


def _claims(names: list[str] | None) -> list[Claim]:
    if names is None:
        return select(None, CLAIMS)
    chosen: list[Claim] = []
    for name in dict.fromkeys(names):
        if ":" in name:
            with refusing_python_logic():
                chosen += by_name(load(name), name).values()
        else:
            chosen += select(name, CLAIMS)
    return list(by_name(chosen).values()) if chosen else []


def _problem(spec: str) -> Problem:
    if spec in PROBLEMS:
        return PROBLEMS[spec]
    if ":" not in spec:
        raise UsageError(
            f"no problem is named {spec!r}. Write file.py:Name, or one of: {', '.join(PROBLEMS)}."
        )
    return as_problem(load(spec))


def _prove_problem(
    problem: Problem, name: str, nodes: int, args: argparse.Namespace
) -> Iterator[ClaimResult]:
    # Imported here because Hypothesis is slow to load, and the catalog does not need it.
    from hypothesis.configuration import set_hypothesis_home_dir

    from dyncolor_fuzz.fixable_machine import prove_problem

    with TemporaryDirectory() as scratch:
        set_hypothesis_home_dir(scratch)  # or it leaves a folder in the working directory
        try:
            yield from prove_problem(problem, name, nodes, args.max_degree, args.seed)
        finally:
            set_hypothesis_home_dir(None)
