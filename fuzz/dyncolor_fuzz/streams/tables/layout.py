"""How a table is laid out: its delimiter, its comment marks, its titles and its header."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Final

from dyncolor_fuzz.streams.errors import quote
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.rows import (
    MOST_COLUMNS,
    SPACE,
    Dialect,
    Row,
    split,
    without_ending,
)
from dyncolor_fuzz.streams.tables.values import column, is_typed, may_number_rows, mostly, overlap
from dyncolor_fuzz.streams.tables.words import NULLS, OP_WORDS, Ends, find_ends, is_column_word

DELIMITER_NAMES: Final = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", SPACE: "spaces"}
"""In order of preference: a label seldom holds a tab, and often a space."""

_SAMPLE_LINES: Final = 200
_HASHTAG_SECOND: Final = re.compile(r'(?:#?[^\s#%,;][^,;\t]*+[,;\t] ?|#?[^\s#%]++ ++)"?#\w')
_NUMBERS_THEN_REMARK: Final = re.compile(r"[0-9]++[\s,;]++[0-9]++\b")
_MOST_TITLES: Final = 30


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


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of fields, or the smaller in a tie. Rows of one field do not count."""
    widths = Counter(len(row.fields) for row in rows if row.width > 1)
    return min(widths, key=lambda width: (-widths[width], width), default=2)


def find_preamble(
    rows: Sequence[Row], header: bool | None, names: Sequence[str], titles: bool
) -> tuple[int, Row | None]:
    """Count the rows above the first record, and find the header among them.

    `header` is what --header or --no-header says, and `names` are the columns that --columns asks
    for by name. Unless `titles` is set, any row that is not clearly a header counts as a record,
    however malformed.
    """
    top = list(enumerate(rows[:_MOST_TITLES]))
    if header is False:
        return _plain_titles(rows) if titles else 0, None
    if names:
        wanted = {name.casefold() for name in names}
        for index, row in top:
            if wanted <= {field.casefold() for field in row.fields}:
                return index + 1, row
    for index, row in top:
        if _is_named_header(row, rows[:index], rows[index + 1 :], sure=bool(header)):
            return index + 1 + _starts_with_units(rows[index + 1 :]), row
    if not titles and not header:
        return 0, None
    if rows and _is_frame_header(rows[0], rows[1:]):
        return 1, rows[0]
    size, found = _above_typed_rows(rows) or (_plain_titles(rows), None)
    if found is None and size < len(rows):
        row, below = rows[size], rows[size + 1 :]
        if header or _is_frame_header(row, below) or _is_wordy(row, below):
            return size + 1, row
        _refuse_if_set_apart(row, below)
    return size, found


def _starts_with_units(rows: Sequence[Row]) -> bool:
    """Whether the first of these rows continues the header, as a ruler (`---`) or units do."""
    if rows and not "".join(rows[0].fields).strip("-=_+ "):
        return True
    if len(rows) < 3 or any(map(is_typed, rows[0].fields)) or rows[0].cell(0) in OP_WORDS:
        return False
    first, below = rows[0], rows[1:200]
    typed = [
        name.lower() not in NULLS
        for index, name in enumerate(first.fields[:MOST_COLUMNS])
        if (fields := column(below, index)) and all(map(is_typed, fields))
    ]
    named = sum(map(bool, first.fields[:2])) == 2 and not all(map(is_typed, below[0].fields[:2]))
    return any(typed) and not named and not _recurs(first.fields, first, below)


def _recurs(labels: Sequence[str], row: Row, others: Sequence[Row]) -> bool:
    wanted = set(labels) - {""}
    return any(
        other.fields != row.fields and not wanted.isdisjoint(other.fields) for other in others
    )


def _is_named_header(row: Row, above: Sequence[Row], below: Sequence[Row], sure: bool) -> bool:
    ends = next((ends for ends in find_ends(row.fields) if ends.plain), None)
    if ends is None or (below and row.width > max(len(other.fields) for other in below) + 3):
        return False
    records = [other for other in below if other.fields != row.fields]
    labels = {other.cell(end) for other in records for end in ends[:2]} - {""}
    for other in above:  # no record stands above the header
        pair = other.cell(ends.u), other.cell(ends.v)
        like_ends = all(pair) and (not ends.worded or all(map(is_typed, pair)))
        if not labels.isdisjoint(pair) or (like_ends and len(other.fields) == len(row.fields)):
            return False
    is_update = "+" in row.fields or "-" in row.fields or is_typed(row.fields[0])
    if is_update and not (sure or ends.worded):
        return False
    heads_numbers = any(
        name.lower() not in NULLS and mostly(map(is_typed, column(records[:200], index)))
        for index, name in enumerate(row.fields)
        if not is_typed(name)
    )
    if sure or heads_numbers:
        return not _is_sentence(row, records)
    if not records:
        return ends.worded or len(ends.stem) > 1 or any(map(is_column_word, row.fields))
    return not _is_sentence(row, records) and _stands_out(row, ends, labels, bool(above))


def _is_sentence(row: Row, records: Sequence[Row]) -> bool:
    """Whether this is a title such as `Calls from Oslo to Bergen`, wider than any record."""
    if not records or row.width <= max(len(other.fields) for other in records):
        return False
    ends = find_ends(row.fields)[0]
    return {ends.u, ends.v} != {0, 1} or records[0].width < 2


def _stands_out(row: Row, ends: Ends, labels: set[str], titled: bool) -> bool:
    """Whether this row is a header, when its names for the ends could be labels as well.

    The labels below it are text, so their type does not tell. Asks if both readings are likely.
    """
    u, v = row.cell(ends.u), row.cell(ends.v)
    recurs = u in labels or v in labels
    wordy = any(map(is_column_word, row.fields[2:])) and not any(map(is_typed, row.fields))
    if wordy or (titled and not recurs):
        return True
    if ends.worded != recurs:  # the two signs agree
        return ends.worded
    if not ends.worded:
        if ends.stem:
            start = u[: len(ends.stem)].casefold()
            return not any(label.casefold().startswith(start) for label in labels)
        if not any(len(label) == 1 for label in labels):
            return True
        if u.lower() not in ("u", "i"):
            return False
    doubt = f"{quote(u)} and {quote(v)} could name the columns or be an edge"
    raise row.error(f"{doubt}. Say --header or --no-header.")


def _above_typed_rows(rows: Sequence[Row]) -> tuple[int, Row | None] | None:
    """In a table with columns of numbers or dates, take the rows above those for a preamble."""
    late = rows[len(rows) // 2 :][:200]
    width = usual_width(late)
    typed = [
        index
        for index in range(min(width, MOST_COLUMNS))
        if 2 * sum(is_typed(row.cell(index)) for row in late) >= len(late) > 0
    ]

    def is_record(row: Row) -> bool:
        start = row.cell(0).removesuffix(":") if row.width > 1 else row.cell(0)
        if is_typed(start) and not any(map(str.isalpha, "".join(row.fields))):
            # A row of numbers is a record even if it is malformed, so that the error is reported.
            return True
        fits = len(row.fields) == width or is_typed(row.cell(0)) == is_typed(row.cell(1)) is True
        if row.cell(0) in OP_WORDS or (fits and any(is_typed(row.cell(i)) for i in typed)):
            return True
        blank = all(row.cell(index).lower() in NULLS for index in typed)
        if sum(map(bool, row.fields)) < 2:
            return False
        words = [field for field in row.fields[:2] if not is_typed(field)]
        return (blank and 0 not in typed) or (fits and _recurs(words, row, rows[-len(late) :]))

    size = next((i for i, row in enumerate(rows[: _MOST_TITLES + 1]) if is_record(row)), 0)
    body = rows[size : size + 200]
    if not size or not any(mostly(map(is_typed, column(body, index))) for index in typed):
        return None
    last = rows[size - 1]
    indexed = len(last.fields) + 1 == width and may_number_rows(body, 0, 1, 2)
    headed = last.width > 1 and (len(last.fields) == width or indexed)
    headed = headed or (2 < last.width < width and all(map(is_column_word, last.fields[:2])))
    return size, last if headed else None


def _plain_titles(rows: Sequence[Row]) -> int:
    """Count the title rows: those shaped unlike a record that are a phrase, or are set apart."""
    width = usual_width(rows[len(rows) // 2 :])
    size = 0
    for index, (row, following) in enumerate(pairwise(rows[: _MOST_TITLES + 1])):
        lone = sum(map(bool, row.fields)) == 1
        if not (lone or len(row.fields) != width) or not re.search(r"[^\W\d]", row.cell(0)):
            break
        apart = following.line > row.line + 1
        if _recurs(row.fields[:2], row, rows[index + 1 :]):
            break
        if apart or (lone and (" " in row.cell(0) or _is_wordy(following, rows[index + 2 :]))):
            size = index + 1
    return size


def is_numbering(row: Row) -> bool:
    """Whether this is `0,1` or `,0,1`, as pandas names columns that have no names."""
    names = row.fields[row.cell(0) == "" :]
    return len(names) > 1 and names == [*map(str, range(len(names)))]


def _is_frame_header(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row such as `0,1` must be pandas' column numbers, as it is unlike the records."""
    if not is_numbering(row) or not below:
        return False
    if row.cell(0) == "":
        return below[0].cell(0) != ""
    if all(len(other.fields) == len(row.fields) + 1 for other in below):
        return may_number_rows(below, 0, 1, 2)
    return not any(is_typed(field) for other in below for field in other.fields[:2])


def _is_wordy(row: Row, below: Sequence[Row]) -> bool:
    names = [field for field in row.fields if field]
    if len(names) < 2 or any(map(is_typed, names)) or _recurs(names, row, below):
        return False
    if any(ends.worded and ends.stem for ends in find_ends(row.fields)):
        return True
    return sum(map(is_column_word, names)) >= max(2, len(names) // 2)


def _refuse_if_set_apart(row: Row, below: Sequence[Row]) -> None:
    if len(below) < 3 or below[0].line == row.line + 1 or any(map(is_typed, row.fields)):
        return
    close = all(b.line == a.line + 1 for a, b in pairwise(below))
    if close and not _recurs(row.fields, row, below):
        raise row.error(
            f"{quote(' '.join(row.fields))} stands apart, and could be a title or an edge. Say "
            f"--skip-lines {row.line} for a title, or --no-header for an edge."
        )
