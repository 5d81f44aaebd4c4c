"""A table as its first rows show it, and which of its columns holds what."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Final, NamedTuple

from dyncolor_fuzz.streams.errors import StreamError, count, quote
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables import layout
from dyncolor_fuzz.streams.tables.rows import MOST_COLUMNS, SPACE, Row, Rows, split
from dyncolor_fuzz.streams.tables.values import may_number_rows
from dyncolor_fuzz.streams.tables.words import Ops, find_ends
from dyncolor_fuzz.streams.vertices import natural

_ROLES: Final = {
    **dict.fromkeys(("u", "i", "source", "src", "from"), "u"),
    **dict.fromkeys(("v", "j", "target", "dst", "to"), "v"),
    **dict.fromkeys(("t", "time", "timestamp", "date"), "t"),
    **dict.fromkeys(("op", "operation"), "op"),
    **dict.fromkeys(("w", "weight", "sign", "_", "-", "x", "skip", ""), "_"),
}
_USAGE: Final = (
    "--columns gives each column's role in order, such as t,u,v or u,v,op,t (w or _ ignores one), "
    "or picks columns by name or number, such as u=caller,v=callee,t=4"
)


class Roles(NamedTuple):
    u: int
    v: int
    op: int | None = None
    time: tuple[int, ...] = ()
    """One column, or a date's and a time of day's."""

    @property
    def ends(self) -> str:
        """The two ends, as a value of `--columns`."""
        return f"u={self.u + 1},v={self.v + 1}"


def columns_flag(roles: Mapping[int, str]) -> str:
    """The flag that gives these columns their roles, such as `--columns u,v,_,t`."""
    return "--columns " + ",".join(roles.get(index, "_") for index in range(max(roles) + 1))


class _Pick(NamedTuple):
    role: str
    column: str
    """A name, or a number from 1 on."""
    word: str = ""
    """The word that gave the role by position. A header may use it for another column."""


def _parse_columns(columns: str | Sequence[str] | None) -> list[_Pick]:
    """
    >>> [pick[:2] for pick in _parse_columns("t,u,v")]
    [('t', '1'), ('u', '2'), ('v', '3')]
    >>> [pick[:2] for pick in _parse_columns("Caller,Callee")]
    [('u', 'Caller'), ('v', 'Callee')]
    """
    if columns is None:
        return []
    items = [item.strip() for item in (columns.split(",") if isinstance(columns, str) else columns)]
    if all("=" in item for item in items):
        pairs = [item.partition("=") for item in items]
        picks = [
            _Pick(_ROLES.get(key.strip().lower(), "?"), name.strip()) for key, _, name in pairs
        ]
    elif {"u", "v"} <= {_ROLES.get(item.lower()) for item in items}:
        picks = [
            _Pick(_ROLES.get(item.lower(), "?"), str(place), item)
            for place, item in enumerate(items, 1)
        ]
    else:
        picks = [_Pick(role, item) for role, item in zip("uvt?", items, strict=False)]
    roles = [pick.role for pick in picks]
    counts = [roles.count(role) for role in ("u", "v", "?")]
    if counts != [1, 1, 0] or roles.count("op") > 1 or roles.count("t") > 2:
        raise StreamError(f"{_USAGE}, not {quote(','.join(items))}")
    return picks


def _resolve(picks: Sequence[_Pick], names: Sequence[str]) -> Roles:
    """The roles that `picks` stand for, under a header with these `names`."""
    folded = [name.casefold() for name in names]
    used = [pick for pick in picks if pick.role != "_"]
    by_word = all(pick.word and pick.word.casefold() in folded for pick in used)
    places: dict[str, list[int]] = {"op": [], "t": []}
    for pick in used:
        name = pick.word if by_word else pick.column
        if number := natural(name):
            place = number - 1
        elif name.casefold() in folded:
            place = folded.index(name.casefold())
        else:
            has = f"the header has {quote(', '.join(names))}" if names else "there is no header"
            raise StreamError(f"no column is named {quote(name)}: {has}. {_USAGE}.")
        places.setdefault(pick.role, []).append(place)
    taken = [place for found in places.values() for place in found]
    if len(set(taken)) < len(taken):
        raise StreamError("--columns gives one column two roles")
    return Roles(places["u"][0], places["v"][0], next(iter(places["op"]), None), tuple(places["t"]))


class Table:
    """A table as its first rows show it. With `titles`, lines above it are skipped on a guess."""

    def __init__(self, source: Source, *, titles: bool = True) -> None:
        self.source, self.options, self.note = source, source.options, source.note
        self.dialect, self.first = layout.find_dialect(source)
        rows = list(islice(self.rows(), len(source.head)))
        picks = _parse_columns(self.options.columns)
        wanted = [pick.column for pick in picks if natural(pick.column) is None]
        size, header = layout.find_preamble(rows, self.options.header, wanted, titles)
        if header and not layout.is_numbering(header):  # `0,1` may come again, as an edge
            self.dialect = replace(self.dialect, header=tuple(header.fields))
        self.sample = [row for row in rows[size:] if tuple(row.fields) != self.dialect.header]
        """The first records."""
        self.width = layout.usual_width(self.sample)
        mark = self.dialect.delimiter
        self.note(f"delimiter: {layout.DELIMITER_NAMES.get(mark, quote(mark))}")
        if self.dialect.ending:
            self.note(f"the {quote(self.dialect.ending)} that ends each line is dropped")
        if skipped := [row for row in rows[:size] if row is not header]:
            line, text = skipped[0].line, quote(" ".join(filter(None, skipped[0].fields)))
            self.note(f"skipped {count(len(skipped), 'title line')}, from line {line}: {text}")
        if size:
            last = rows[size - 1]
            below = last.line + 1 + sum(field.count("\n") for field in last.fields)
            self.first = rows[size].line if size < len(rows) else below
        self.names: list[str] = []
        """The columns' names, if the file has any."""
        if header:
            self.note(f"header: line {header.line}")
            self.names = ["", *header.fields] if _is_shifted(self, header) else header.fields
        elif self.sample and self.options.header is not False:
            self.names = _names_in_comments(self)
        self.given = _resolve(picks, self.names) if picks else None
        """The roles that `--columns` gives."""

    def rows(self) -> Rows:
        """All the records. They start at the line `first`."""
        return Rows(self.source, self.dialect, self.first)

    def name(self, column: int) -> str:
        return self.names[column] if column < len(self.names) else ""

    def describe(self, column: int) -> str:
        name = self.name(column)
        return f"column {column + 1} ({quote(name)})" if name else f"column {column + 1}"

    def others(self, roles: Roles) -> list[int]:
        """The columns besides the ends."""
        return [index for index in range(min(self.width, MOST_COLUMNS)) if index not in roles[:2]]

    def operations(self, expected: str | None = None) -> Ops:
        return Ops(expected or "an operation such as + or -", self.options.deleting_values)


def _is_shifted(table: Table, header: Row) -> bool:
    """Whether the column that the header has no name for is the first, and not the last."""
    sample = table.sample
    if not sample or table.width != len(header.fields) + 1:
        return False
    lines = dict(table.source.head)
    above, below = (lines.get(row.line, "") for row in (header, sample[0]))
    if above.startswith(" ") and not below.startswith(" "):
        return True  # pandas leaves the index's name empty
    if not may_number_rows(sample, 0, 1, 2):
        return False
    if re.match(r'"[0-9]+"', below):
        return True  # R quotes its row names
    if table.options.columns is None:
        raise sample[0].error(
            "the rows have one field more than the header, which could be a row number in front. "
            "Say --columns u=2,v=3 if so, or --columns u=1,v=2 if the ends come first."
        )
    return False


def _names_in_comments(table: Table) -> list[str]:
    """The names in a comment such as `# FromNodeId ToNodeId`."""
    above = [line for line in table.source.head if line[0] < table.sample[0].line]
    comments = [line for line in above if line[1].lstrip().startswith(table.dialect.comments)]
    for line, text in reversed(comments[-10:]):
        text = re.sub(r"^[\s#%/]+(?:(?:columns|fields|format) ?:)?", "", text, flags=re.IGNORECASE)
        for mark in (table.dialect.delimiter, ",", SPACE):
            names = split(text.strip(), mark) or []
            if len(names) == table.width and any(ends.plain for ends in find_ends(names)):
                table.note(f"header: the comment on line {line}")
                return names
    return []
