"""Findings as text for a terminal, and as Markdown blocks within a page."""

import re
from collections.abc import Mapping
from dataclasses import replace

from dyncolor.bench.findings import Findings, Table, number
from dyncolor_fuzz.reports import document
from dyncolor_fuzz.reports.document import Sentence
from dyncolor_fuzz.reports.text import render

_VERDICTS = {True: "met", False: "NOT MET", None: ""}


def _tables(findings: Findings) -> list[Table]:
    rows = [
        (figure.what, number(figure.value) + figure.unit, figure.target, _VERDICTS[figure.met])
        for figure in findings.figures
    ]
    width = 4 if any(figure.target for figure in findings.figures) else 2
    columns = ("figure", "measured", "target", "verdict")[:width]
    tables = [Table("", columns, [row[:width] for row in rows]), *findings.tables]
    return [table for table in tables if table.rows]


def _remarks(findings: Findings) -> list[str]:
    return [
        *(f"Skipped: {why}" for why in findings.skipped),
        *(f"FAILED: {how}" for how in findings.failures),
    ]


def _title(table: Table) -> list[str]:
    return [f"{table.title}:"] if table.title else []


def text(name: str, findings: Findings) -> str:
    parts: list[list[document.Block]] = [
        [
            *(Sentence("", title) for title in _title(table)),
            document.Table(table.columns, table.rows),
        ]
        for table in _tables(findings)
    ]
    parts += [[Sentence("", remark)] for remark in (*findings.notes, *_remarks(findings))]
    return f"{name}\n" + "\n\n".join(render(part, indent="  ") for part in parts) + "\n"


def markdown(findings: Findings) -> str:
    """The main tables, or the figures if there are none. Only the terminal shows our targets."""
    tables = [table for table in findings.tables if not table.detail]
    parts = []
    for table in tables or _tables(replace(findings.without_goals(), tables=[])):
        rows = [table.columns, ["---"] * len(table.columns), *table.rows]
        cells = ([cell.replace("|", r"\|") for cell in row] for row in rows)
        parts += _title(table)
        parts.append("\n".join(f"| {' | '.join(row)} |" for row in cells))
    return "\n\n".join([*parts, *_remarks(findings)])


def refreshed(page: str, blocks: Mapping[str, str]) -> str:
    r"""`page` with each block in the place of its earlier self, or else at the end.

    >>> page = refreshed("# Mine\n", {"speed": "old"}) + "My words.\n"
    >>> [line for line in refreshed(page, {"speed": "new"}).splitlines() if line]
    ['# Mine', '## speed', '<!-- bench speed -->', 'new', '<!-- end speed -->', 'My words.']
    """
    for name, block in blocks.items():
        start, end = f"<!-- bench {name} -->", f"<!-- end {name} -->"
        marked = f"{start}\n\n{block}\n\n{end}"
        if found := re.search(f"{start}.*?{end}", page, re.DOTALL):
            page = page[: found.start()] + marked + page[found.end() :]
        else:
            page += ("\n" if page else "") + f"## {name}\n\n{marked}\n"
    return page
