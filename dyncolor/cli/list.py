"""List the names that the other commands take.

example:
  dyncolor list references problems

A reference is one of our own algorithms. A mutant is one with a planted bug.
"""

import argparse
from collections.abc import Iterator

from dyncolor.catalog import MUTANTS, REFERENCES
from dyncolor.cli import common
from dyncolor_fuzz.reports.document import Table
from dyncolor_fuzz.reports.result import SCHEMA
from dyncolor_fuzz.reports.text import render
from dyncolor_fuzz.search import ENGINES
from dyncolor_spec.contract import CHECKS
from dyncolor_spec.errors import UsageError
from dyncolor_spec.problems.shipped import SHIPPED

_KINDS = ("references", "mutants", "checks", "problems", "claims", "engines")


def _rows(kind: str) -> Iterator[dict[str, str]]:
    if kind == "references":
        for name, entry in REFERENCES.items():
            yield {"name": name, "section": entry.section, "summary": entry.summary}
    elif kind == "mutants":
        for name, entry in MUTANTS.items():
            yield {"name": f"mutant:{name}", "check": entry.check, "summary": entry.summary}
    elif kind == "checks":
        from dyncolor_spec.inner import SPECS

        for spec, checks in {"any": CHECKS, **{key: SPECS[key].checks for key in SPECS}}.items():
            for name, rule in checks.items():
                yield {"name": name, "spec": spec, "summary": rule}
    elif kind == "problems":
        for name, problem in SHIPPED.items():
            yield {"name": name, "summary": problem.__doc__ or ""}
    elif kind == "claims":
        from dyncolor.proofs import CLAIMS

        for name, claim in CLAIMS.items():
            yield {"name": name, "place": claim.place, "summary": claim.statement}
    else:
        for name, engine in ENGINES.items():
            yield {"name": name, "summary": engine.summary}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "kinds", metavar="KIND", nargs="*", help=f"{', '.join(_KINDS)} (default: all)"
    )
    parser.add_argument("--json", metavar="PATH", help="write it as JSON; with -, to stdout, alone")


def run(args: argparse.Namespace) -> int:
    if unknown := [kind for kind in args.kinds if kind not in _KINDS]:
        raise UsageError(f"there is no list of {unknown[0]!r}: choose from {', '.join(_KINDS)}")
    tables = {kind: [*_rows(kind)] for kind in args.kinds or _KINDS}
    if args.json:
        common.write_json({"schema": SCHEMA, **tables}, args.json)
    if args.json != "-":
        for kind, rows in tables.items():
            table = Table([], [[*row.values()] for row in rows])
            print(f"{kind}:", render([table], indent="  "), sep="\n")
    return 0
