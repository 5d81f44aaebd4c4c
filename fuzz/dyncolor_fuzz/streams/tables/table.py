"""A table as its first rows show it."""

import re
from dataclasses import dataclass, replace
from itertools import islice

from dyncolor_fuzz.streams.errors import StreamError, count, quote
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.dialect import DELIMITER_NAMES, find_dialect
from dyncolor_fuzz.streams.tables.names import find_ends
from dyncolor_fuzz.streams.tables.preamble import find_preamble, is_numbering, usual_width
from dyncolor_fuzz.streams.tables.roles import parse_columns, requested_names
from dyncolor_fuzz.streams.tables.rows import SPACE, Dialect, Row, Rows, split
from dyncolor_fuzz.streams.tables.values import Ops, may_number_rows


@dataclass(frozen=True)
class Table:
    source: Source
    dialect: Dialect
    first: int
    """The line at which the records start."""
    names: list[str]
    """The columns' names, if the file has any."""
    sample: list[Row]
    """The first records."""
    width: int
    """How many fields a record usually has."""

    def rows(self) -> Rows:
        return Rows(self.source, self.dialect, self.first)

    def name(self, column: int) -> str:
        return self.names[column] if column < len(self.names) else ""

    def describe(self, column: int) -> str:
        name = self.name(column)
        return f"column {column + 1} ({quote(name)})" if name else f"column {column + 1}"

    def operations(self, expected: str = "an operation such as + or -") -> Ops:
        return Ops(expected, self.source.options.deleting_values)


def open_table(source: Source, *, titles: bool = True) -> Table:
    """`titles` says whether lines above the records may be skipped on a guess."""
    dialect, first = find_dialect(source)
    rows = list(islice(Rows(source, dialect, first), len(source.head)))
    wanted = requested_names(parse_columns(source.options.columns))
    size, header = find_preamble(rows, source.options.header, wanted, titles)
    if header and not is_numbering(header):  # `0,1` may come again, as an edge
        dialect = replace(dialect, header=tuple(header.fields))
    sample = [row for row in rows[size:] if tuple(row.fields) != dialect.header]
    mark = dialect.delimiter
    source.note(f"delimiter: {DELIMITER_NAMES.get(mark, quote(mark))}")
    if dialect.ending:
        source.note(f"the {quote(dialect.ending)} that ends each line is dropped")
    if skipped := [row for row in rows[:size] if row is not header]:
        text = quote(" ".join(filter(None, skipped[0].fields)))
        source.note(
            f"skipped {count(len(skipped), 'title line')}, from line {skipped[0].line}: {text}"
        )
    if size:
        last = rows[size - 1]
        first = last.line + 1 + sum(field.count("\n") for field in last.fields)
        first = rows[size].line if size < len(rows) else first
    width = usual_width(sample)
    names: list[str] = []
    if header:
        source.note(f"header: line {header.line}")
        names = [""] * _is_shifted(source, header, sample) + header.fields
    elif sample and source.options.header is not False:
        names = _names_in_comments(source, dialect, sample[0].line, width)
    return Table(source, dialect, first, names, sample, width)


def _is_shifted(source: Source, header: Row, sample: list[Row]) -> bool:
    """Whether the column that the header has no name for is the first, and not the last."""
    if not sample or usual_width(sample) != len(header.fields) + 1:
        return False
    lines = dict(source.head)
    above, below = (lines.get(row.line, "") for row in (header, sample[0]))
    if above.startswith(" ") and not below.startswith(" "):
        return True  # pandas leaves the index's name empty
    if not may_number_rows(sample, 0, 1, 2):
        return False
    if re.match(r'"[0-9]+"', below):
        return True  # R quotes its row names
    if source.options.columns is None:
        raise StreamError(
            "the rows have one field more than the header, which could be a row number in front. "
            "Say --columns u=2,v=3 if so, or --columns u=1,v=2 if the ends come first.",
            line=sample[0].line,
        )
    return False


def _names_in_comments(source: Source, dialect: Dialect, before: int, width: int) -> list[str]:
    """The names in a comment such as `# FromNodeId ToNodeId`."""
    comments = [
        line
        for line in source.head
        if line[0] < before and line[1].lstrip().startswith(dialect.comments)
    ]
    for line, text in reversed(comments[-10:]):
        text = re.sub(r"^[\s#%/]+(?:(?:columns|fields|format) ?:)?", "", text, flags=re.IGNORECASE)
        for mark in (dialect.delimiter, ",", SPACE):
            names = split(text.strip(), mark) or []
            if len(names) == width and any(ends.plain for ends in find_ends(names)):
                source.note(f"header: the comment on line {line}")
                return names
    return []
