"""Documents and blocks as text, wrapped to the terminal."""

import re
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from dyncolor_fuzz.reports import document as doc
from dyncolor_fuzz.reports.terminal import indent_rest

WIDTH = 100
"""For text that does not go to a terminal."""
_LEAST_WIDTH = 40
_LABEL = 9
"""The columns that the label of a fact takes."""
_UNBROKEN = (r"`[^`\n]*`", r"--[a-z][a-z-]* (?:'[^'\n]*'|\S+)", " = ")
"""Code in backticks, a flag with the word after it, and an equation."""


def text(document: doc.Document, *, verbose: bool = True, width: int | None = None) -> str:
    first = f"{document.verdict.upper()} {document.name}: {', '.join(document.effort)}"
    if document.shallow:
        first += " (shallow)"
    # After a counterexample, the counters would bury the command that replays it.
    details = document.details if verbose and not document.counterexamples else ()
    rest = render([*document.body, *details], indent="  ", width=width)
    return indent_rest(f"{first}\n{rest}".rstrip("\n"))


def render(blocks: Iterable[doc.Block], *, indent: str = "", width: int | None = None) -> str:
    """
    >>> table = doc.Table(["name", "n"], [["a", "1"], ["b", "20"]], "<>")
    >>> print(render([table, doc.Fact("seen", "xy")]))
    name   n
    a      1
    b     20
    seen     x, y
    """
    width = width or terminal_width()
    lines = (line for block in blocks for line in _lines(block, width - len(indent)))
    return textwrap.indent("\n".join(lines), indent)


def terminal_width() -> int:
    return max(shutil.get_terminal_size((WIDTH, 0)).columns, _LEAST_WIDTH)


def _lines(block: doc.Block, width: int) -> Iterator[str]:
    match block:
        case doc.Sentence(label, said, code):
            yield wrapped(f"{label}: {said}" if label else said, width, "  " if label else "", code)
        case doc.Fact(items=items) if items:
            yield from _fact(block, width)
        case doc.Listing(label, _, code, inline=True):
            yield from _fact(doc.Fact(label, [code]), width)
        case doc.Listing(label, _, code):
            yield f"{label}\n{textwrap.indent(code, '  ')}"
        case doc.Table(rows=rows) if rows:
            yield from _aligned(block)
        case doc.Counters():
            yield render(_counted(block), width=width)
        case doc.Counterexample(check, message, blocks, listings, failure, steps):
            # A target's own error is kept as it was raised, so that it can be searched for.
            first = f"{check}: {message}"
            yield first.replace("\n", "\n  ") if failure else wrapped(first, width, " " * _LABEL)
            for part in filter(None, (*blocks, steps, *listings)):
                yield from _lines(part, width)


def wrapped(prose: str, width: int = WIDTH, hang: str = "", code: Sequence[str] = ()) -> str:
    """Later lines begin with `hang`. Prose of several lines holds a log, and is not wrapped.

    >>> print(wrapped("add --time 60 to `dyncolor verify` in my files", 12, "  ", ["my files"]))
    add
      --time 60
      to
      `dyncolor verify`
      in
      my files
    """
    if "\n" in prose:
        return prose.replace("\n", f"\n{hang}")
    unbroken = "|".join([*map(re.escape, filter(None, code)), *_UNBROKEN])
    first, *words = re.findall(f"(?:{unbroken}|[^ ])+", prose) or [""]
    return "\n".join(_filled(first, words, " ", width, hang))


def _filled(first: str, items: Iterable[str], separator: str, width: int, hang: str) -> list[str]:
    lines, end = [first], separator.rstrip()
    for item in items:
        if separator == "\n" or len(lines[-1] + separator + item + end) > width:
            lines[-1] += end
            lines.append(hang + item)
        else:
            lines[-1] += separator + item
    return lines


def _fact(fact: doc.Fact, width: int) -> list[str]:
    first = f"{fact.label:<{_LABEL - 1}} {fact.items[0]}"
    return _filled(first, fact.items[1:], fact.separator, width, " " * _LABEL)


def _aligned(table: doc.Table) -> Iterator[str]:
    stacks = (reversed(heading.split("\n")) for heading in table.headings)
    rows = [*reversed([*zip_longest(*stacks, fillvalue="")]), *table.rows]
    cells = [[*map(str, row)] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        columns = zip(row, table.align.ljust(len(row), "<"), widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in columns).rstrip()


def _counted(counters: doc.Counters) -> list[doc.Fact]:
    checks = [f"palette {counters.palette}" if c == "palette" else c for c in counters.outcomes]
    return [
        doc.Fact("checked", checks),
        doc.Fact("reached", [f"{name} {n:,}" for name, n in counters.situations.items()]),
        doc.Fact("highest", [f"{name} {n:,}" for name, n in counters.peaks.items()]),
    ]
