"""DynGraphLab's sequences: `# n m`, then `1 u v` to insert and `0 u v` to delete, ids from 0."""

import re
from typing import Final

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.errors import StreamError
from dyncolor_fuzz.streams.formats.counted import read_counted
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.feed import feed, given_roles
from dyncolor_fuzz.streams.tables.guess import guess_time
from dyncolor_fuzz.streams.tables.roles import Roles
from dyncolor_fuzz.streams.tables.rows import Dialect, Rows
from dyncolor_fuzz.streams.tables.table import open_table
from dyncolor_fuzz.streams.tables.values import overlap

_HEADER: Final = re.compile(r"\s*+#\s*+([0-9]{1,100})(?:[\s,;]++([0-9]{1,100}))?[\s,;]*+")
_RECORD: Final = re.compile(r"\s*+[01](?:[\s,;]++[0-9]++){2}(?:[\s,;].*)?")


def _header(source: Source) -> tuple[int, re.Match[str]] | None:
    for line, text in source.head:
        if found := _HEADER.fullmatch(text):
            return line, found
        if _RECORD.fullmatch(text):
            break
    return None


def is_seq(source: Source) -> bool:
    """Whether the content alone shows a sequence, and not edges from the vertices 0 and 1."""
    records = [text for _, text in source.head if not text.lstrip().startswith(("#", "%"))]
    fitting = sum(bool(_RECORD.fullmatch(text)) for text in records)
    if not fitting or fitting < len(records) - max(1, len(records) // 100):
        return False
    if (header := _header(source)) and header[1][2]:
        numbers = [text for text in records if re.match(r"\s*[0-9]", text)]
        return fitting == len(numbers) or len(records) > 3
    if fitting < len(records):
        return False
    mark = next((mark for mark in ",;" if mark in records[0]), " ")
    for batch in Rows(source, Dialect(mark)).batches():
        if not {field.strip() for field in set(batch.column(0))} <= {"0", "1"}:
            return False
    rows = [row for row, _ in zip(Rows(source, Dialect(mark)), records, strict=False)]
    if 2 < len(rows) <= rows[0].width + 1 and {"0", "1", ""}.issuperset(
        field for row in rows[1:] for field in row.fields
    ):
        return False  # a matrix
    present: set[frozenset[str]] = set()
    deleted = absent = 0
    for row in rows:
        pair = frozenset(row.fields[1:3])
        if row.cell(0) == "1":
            present.add(pair)
        else:
            deleted, absent = deleted + (pair in present), absent + (pair not in present)
            present.discard(pair)
    if deleted > absent:
        return True
    if not present or all(len(row.cell(2)) > 8 > len(row.cell(1)) for row in rows):
        return False  # nothing is inserted, or the third column holds timestamps
    if len(rows) < 20 and (not overlap(rows, 1, 2) or rows[0].cell(0) == "0"):
        return False
    raise StreamError(
        "every row starts with 1 or 0, which could mean insert or delete, or be a vertex. Say "
        "--format seq or --format edges.",
        line=rows[0].line,
    )


def read_seq(source: Source, builder: Builder) -> str:
    line, counts = _header(source) or (0, None)
    table = open_table(source, titles=source.has_text_above(line))
    roles = given_roles(table)
    if roles is None:
        roles = Roles(u=1, v=2, op=0)
        roles = roles._replace(time=guess_time(table, roles))
    if source.options.bipartite:
        raise StreamError("--bipartite does not apply to .seq files: their ids are all one kind")
    read_counted(
        source,
        builder,
        {"": range(int(counts[1]) if counts else 0)},
        line,
        lambda sides: feed(
            table, roles, sides, builder, ops="1 (insert) or 0 (delete)", ordered=True
        ),
    )
    if counts and counts[2]:
        source.compare("updates", int(counts[2]), builder.records)
    return "seq"
