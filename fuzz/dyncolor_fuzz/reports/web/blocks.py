"""Documents and blocks as HTML."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from math import log1p

from dyncolor_fuzz.model.milestones import GAUGES
from dyncolor_fuzz.model.trace import format_trace
from dyncolor_fuzz.reports import document as doc
from dyncolor_fuzz.reports.web.chart import charts
from dyncolor_fuzz.reports.web.counterexample import player
from dyncolor_fuzz.reports.web.markup import Content, Markup, tag
from dyncolor_spec.contract import CHECKS

_SIGNS = {"pass": "✓", "fail": "✕", "undecided": "?"}
_LONGEST_TRACE = 20_000
"""The file of a longer one would make the page too heavy."""


def section(document: doc.Document, anchor: str) -> Markup:
    return tag(
        "section.card",
        tag("h2", badge(document.verdict), " ", tag("span.name", document.name)),
        tag("p.quiet", " · ".join([*document.effort, *(["shallow"] if document.shallow else [])])),
        render([*document.body, *document.details]),
        id=anchor,
    )


def badge(tone: str, text: str = "") -> Markup:
    return tag(f"span.badge.{tone}", text or tone)


def render(blocks: Iterable[doc.Block]) -> Iterator[Content]:
    """Labelled blocks that follow each other share one list, so that their labels line up."""
    for labelled, group in groupby(blocks, _is_labelled):
        parts = [*map(_block, group)]
        yield tag("dl.facts", parts) if labelled else parts


def _is_labelled(block: doc.Block) -> bool:
    if isinstance(block, doc.Sentence):
        return bool(block.label) and not block.tone
    return isinstance(block, doc.Fact)


def _block(block: doc.Block) -> Content:
    match block:
        case doc.Sentence(label) if _is_labelled(block):
            return tag("dt", label), tag("dd", _prose(block))
        case doc.Sentence(tone=tone):
            return tag(f"p.notice.{tone}" if tone else "p.quiet", _prose(block))
        case doc.Fact(label, items, separator) if items:
            return tag("dt", label), tag("dd", separator.join(items))
        case doc.Listing(_, title, text, folded):
            copy = tag("button.copy", "Copy", type="button", aria_label=f"Copy: {title}")
            body = tag("div", copy, tag("pre", tag("code", text)))
            return tag("details.listing", tag("summary", title), body, open=None if folded else "")
        case doc.Table(rows=rows) if rows:
            return _table(block)
        case doc.Counters():
            return tag("div.columns", tag("div", _checks(block), _peaks(block)), _situations(block))
        case doc.Charts():
            return charts(block)
        case doc.Counterexample():
            return _counterexample(block)
    return None


def _prose(sentence: doc.Sentence) -> Content:
    code = "|".join([*map(re.escape, filter(None, sentence.code)), "`[^`\n]*`"])
    parts = re.split(f"({code})", sentence.text)  # every second part is code
    return [tag("code", part) if i % 2 else part for i, part in enumerate(parts)]


def _table(table: doc.Table) -> Markup:
    def row(name: str, cells: Iterable[str | doc.Cell]) -> Markup:
        kinds = {i: f"{name}.number" for i, side in enumerate(table.align) if side == ">"}
        return tag("tr", (tag(kinds.get(i, name), _cell(cell)) for i, cell in enumerate(cells)))

    body = tag("tbody", (row("td", cells) for cells in table.rows))
    return tag("div.wide", tag("table", tag("thead", row("th", table.headings)), body))


def _cell(cell: str | doc.Cell) -> str:
    if isinstance(cell, str):
        return cell
    if cell.link:
        return tag("a.name", cell.text, href=cell.link)
    return badge(cell.tone, cell.text) if cell.tone else tag("code", cell.text)


def _counterexample(block: doc.Counterexample) -> Markup:
    failure, listings = block.failure, [*block.listings]
    if failure and len(failure.trace.updates) <= _LONGEST_TRACE:
        listings.append(doc.Listing("", "The trace file", format_trace(failure.trace), folded=True))
    listings.sort(key=lambda listing: listing.folded)
    return tag(
        "article.counterexample",
        tag("h3", tag("code", block.check), " ", block.message),
        render(block.blocks),
        player(failure) if failure else None,
        render(listings),
    )


def _checks(counters: doc.Counters) -> Content:
    def chip(name: str, outcome: str) -> Markup:
        words = f"palette {counters.palette}" if name == "palette" else name
        title = f"{outcome}: {CHECKS[name]}" if name in CHECKS else outcome
        return tag(f"li.{outcome}", f"{_SIGNS[outcome]} {words}", title=title)

    outcomes = {*counters.outcomes.values()}
    why = "a run ends at its first failure" if "fail" in outcomes else "the result is inconclusive"
    remark = tag("p.quiet", f"? is undecided: {why}.") if "undecided" in outcomes else None
    chips = [chip(name, outcome) for name, outcome in counters.outcomes.items()]
    return (tag("h3", "Checks"), tag("ul.checks", chips), remark) if chips else None


def _peaks(counters: doc.Counters) -> Content:
    figures = [
        tag("div", tag("dt", GAUGES.get(gauge, gauge).format("").strip()), tag("dd", f"{n:,}"))
        for gauge, n in counters.peaks.items()
    ]
    return (tag("h3", "Highest seen"), tag("dl.figures", figures)) if figures else None


def _situations(counters: doc.Counters) -> Content:
    counts = {name: n for name, n in counters.situations.items() if n or name in counters.required}
    if not counts:
        return None
    longest, failed = log1p(max(counts.values())), "fail" in counters.outcomes.values()

    def row(name: str) -> Markup:
        if counts[name]:
            bar = tag("div.bar", style=f"width:{log1p(counts[name]) / longest:.0%}")
        else:
            bar = badge("undecided" if failed else "inconclusive", "missed")
        label = tag("th", f"{name} *" if name in counters.required else name, scope="row")
        return tag("tr", label, tag("td", bar), tag("td.number", f"{counts[name]:,}"))

    rows = tag("table.situations", map(row, sorted(counts, key=lambda n: (-counts[n], n))))
    needed = "* A pass needs it. " if counters.required else ""
    remark = tag("p.quiet", f"{needed}The bars are logarithmic.")
    return tag("div", tag("h3", "Situations reached"), rows, remark)
