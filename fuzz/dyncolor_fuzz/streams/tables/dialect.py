"""Which delimiter and which comment marks a table uses."""

import re
from collections.abc import Sequence
from typing import Final

from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.names import find_ends
from dyncolor_fuzz.streams.tables.rows import SPACE, Dialect, Row, split, without_ending
from dyncolor_fuzz.streams.tables.values import OP_WORDS, is_typed, mostly, overlap

DELIMITER_NAMES: Final = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", SPACE: "spaces"}
"""In order of preference: a label seldom holds a tab, and often a space."""

_SAMPLE_LINES: Final = 200
_HASHTAG_SECOND: Final = re.compile(r'(?:#?[^\s#%,;][^,;\t]*+[,;\t] ?|#?[^\s#%]++ ++)"?#\w')
_NUMBERS_THEN_REMARK: Final = re.compile(r"[0-9]++[\s,;]++[0-9]++\b")


def find_dialect(source: Source) -> tuple[Dialect, int]:
    """Return the table's dialect, and the number of the first line to read with it."""
    comments = _comments(source)
    lines = [line for line in source.head if not line[1].lstrip().startswith(comments)]
    given = source.options.separator
    if lines and (declared := re.fullmatch(r'"?sep=([^"])"?\W*', lines[0][1], re.IGNORECASE)):
        return Dialect(given or declared[1], comments), lines[0][0] + 1
    allowed = {"csv": ";,\t|", "tsv": "\t"}.get(source.options.format_name or "", DELIMITER_NAMES)
    sample = [text[:4096] for _, text in lines[:_SAMPLE_LINES]]
    for ending in ";,":
        if mostly(text.rstrip(" ").endswith(ending) for text in sample[len(sample) > 1 :]):
            bare = [without_ending(text, ending) for text in sample]
            if (mark := given or _delimiter(bare, list(allowed))) != ending:
                return Dialect(mark, comments, ending), 1
    return Dialect(given or _delimiter(sample, list(allowed)), comments), 1


def _comments(source: Source) -> tuple[str, ...]:
    if (given := source.options.comments) is not None:
        return () if given.lower() == "none" else tuple(given)
    for _, text in source.head:
        if "#" in text and _HASHTAG_SECOND.match(text) and not _NUMBERS_THEN_REMARK.match(text):
            source.note("labels start with #, so a comment needs a space after its #")
            return ("# ", "##", "%", "//")
    return Dialect().comments


def _delimiter(lines: Sequence[str], allowed: Sequence[str]) -> str:
    tables = {
        mark: [Row(0, split(text, mark) or text.split(mark)) for text in lines] for mark in allowed
    }
    # The later lines are the ones least likely to be titles.
    late = len(lines) // 2 if len(lines) > 2 else 0
    fitting = [
        mark
        for mark, rows in tables.items()
        if any(len(row.fields) > 1 for row in rows[late:])
        and 2 * sum(len(row.fields) > 1 for row in rows[late:]) >= len(rows[late:])
    ]
    if "\t" in fitting and SPACE in fitting and _is_alignment(tables["\t"], tables[SPACE]):
        fitting.remove("\t")
    if not fitting:
        return SPACE if SPACE in allowed else allowed[len(allowed) > 1]
    return max(fitting, key=lambda mark: _merit(tables[mark], late, mark, fitting))


def _is_alignment(by_tabs: Sequence[Row], by_spaces: Sequence[Row]) -> bool:
    """Whether tabs only line the columns up, or are mixed with spaces."""
    spaced = {len(row.fields) for row in by_spaces}
    return len(spaced) == 1 and len({len(row.fields) for row in by_tabs}) > 1


def _merit(rows: Sequence[Row], late: int, mark: str, marks: Sequence[str]) -> tuple[bool, ...]:
    """Score `mark` as the delimiter. Scores compare as tuples, with the strongest sign first."""
    body = [Row(0, [field for field in row.fields if field]) for row in rows[late:]]
    widths = {len(row.fields) for row in rows[late:]}
    named = any(
        ends.plain and not re.search(r"[,;|]", row.cell(ends.u) + row.cell(ends.v))
        for row in rows[:30]
        if len(row.fields) in widths
        for ends in find_ends(row.fields)
    )
    return (
        named and mark != SPACE,
        2 * sum(map(_starts_with_numbers, body)) > len(body),
        named and "\t" not in marks,
        mark != SPACE,
        mark == "\t",
        len(widths) == 1,
        overlap(body, 0, 1) > 0,
    )


def _starts_with_numbers(row: Row) -> bool:
    start = int(row.cell(0) in OP_WORDS)
    pair = row.cell(start), row.cell(start + 1)
    return all(is_typed(field) and "," not in field for field in pair)
