"""What a section measured, and that as text for a terminal or as Markdown within a page."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from dyncolor_fuzz.reports import document
from dyncolor_fuzz.reports.document import Sentence
from dyncolor_fuzz.reports.text import render

_VERDICTS = {True: "met", False: "NOT MET", None: ""}


def number(value: float | None) -> str:
    """Three digits, and no exponent.

    >>> [number(x) for x in (0.01234, 2.0, 45.67, 123456.7, None)]
    ['0.0123', '2', '45.7', '123,457', '–']
    """
    if value is None:
        return "–"
    return f"{value:,.0f}" if value >= 100 else f"{round(value, 4):.3g}"


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str = "×"
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool | None:
        """None if there is no target."""
        if self.at_least is not None:
            return self.value >= self.at_least
        return None if self.at_most is None else self.value <= self.at_most

    @property
    def target(self) -> str:
        if self.at_least is not None:
            return f"≥ {number(self.at_least)}{self.unit}"
        return "" if self.at_most is None else f"≤ {number(self.at_most)}{self.unit}"


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    detail: bool = False
    """Whether it is left out of a page, whose reader would decide nothing by it."""


@dataclass
class Findings:
    figures: list[Figure] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    """What was not measured, and why."""
    failures: list[str] = field(default_factory=list)
    """How an implementation broke while it was measured."""
    trials: list[Any] = field(default_factory=list)
    """The raw measurements, as dataclasses or dicts."""

    def without_goals(self) -> "Findings":
        """The figures that this project aims at say nothing about a user's implementation."""
        figures = [replace(figure, at_least=None, at_most=None) for figure in self.figures]
        return replace(self, figures=figures)

    def to_json(self) -> dict[str, Any]:
        figures = [asdict(figure) | {"met": figure.met} for figure in self.figures]
        return asdict(self) | {"figures": figures}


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


def as_text(name: str, findings: Findings) -> str:
    parts = []
    for table in _tables(findings):
        title = [Sentence("", f"{table.title}:")] if table.title else []
        parts.append(render([*title, document.Table(table.columns, table.rows)], indent="  "))
    for remark in (*findings.notes, *_remarks(findings)):
        parts.append(render([Sentence("", remark)], indent="  "))
    return f"{name}\n" + "\n\n".join(parts) + "\n"


def as_markdown(findings: Findings) -> str:
    """The main tables, or the figures if there are none. Only the terminal shows our targets."""
    tables = [table for table in findings.tables if not table.detail]
    parts = []
    for table in tables or _tables(replace(findings.without_goals(), tables=[])):
        rows = [table.columns, ["---"] * len(table.columns), *table.rows]
        cells = ([cell.replace("|", r"\|") for cell in row] for row in rows)
        parts += [f"{table.title}:"] if table.title else []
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
