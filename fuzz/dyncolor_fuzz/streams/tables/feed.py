"""Reading a table's records, once the roles of its columns are known."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Final

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.errors import BadValue, StreamError, Unrecognized, convert, count, quote
from dyncolor_fuzz.streams.stream import DELETED, Time
from dyncolor_fuzz.streams.tables.guess import guess_time
from dyncolor_fuzz.streams.tables.rows import SPACE, Batch, Row, Rows
from dyncolor_fuzz.streams.tables.table import Roles, Table
from dyncolor_fuzz.streams.tables.times import choose_parser
from dyncolor_fuzz.streams.tables.values import column, is_number, mostly
from dyncolor_fuzz.streams.vertices import Sides

_OPERATIONS: Final = {"seq": "1 (insert) or 0 (delete)", "konect": "+1 (insert) or -1 (delete)"}
"""The formats that define their operations, and also that the file's order is the true one."""


def feed(table: Table, roles: Roles, builder: Builder, sides: Sides, directed: bool = False) -> int:
    """Give `builder` every record, and return the largest number of fields in one.

    `directed` says whether the file itself declares its edges directed.
    """
    source, time = table.source, roles.time
    if not table.options.wants_times:
        roles = roles._replace(time=())
    elif table.options.needs_times and not roles.time and table.sample:
        raise StreamError(
            "found no column of times. Name it with --columns, as in u,v,t, or keep the latest K "
            "edges by their place in the file with --window-edges K."
        )
    _note_columns(table, roles)
    parse_time = None
    if roles.time:
        parse_time, unit = _time_parser(table, roles)
        source.note(f"times: {unit}")
    operations = table.operations(_OPERATIONS.get(builder.format))
    if roles.op is None and table.options.deletes is not None:
        raise StreamError("--deletes needs a column of operations: name it, as in --columns u,v,op")
    directed = directed if table.options.directed is None else table.options.directed
    builder.directed = directed and roles.op is not None
    if builder.directed:
        source.note("directed: an edge stays until both of its directions are deleted")
    shape = _Shape(table, roles, builder.format == "konect" or table.options.columns is not None)
    dialect = table.dialect
    if not shape.numbered and dialect.delimiter != SPACE and table.options.comments is None:
        dialect = replace(dialect, guarded_width=table.width)
    first = table.sample[0].line if table.sample and not table.names else table.first
    rows = Rows(source, dialect, first)
    widest = 0
    for batch in rows.batches():
        shape.check(batch)
        widest = max([widest, *batch.widths])
        words = [] if roles.op is None else batch.column(roles.op)
        kinds = convert(operations.__getitem__, words, batch.lines)
        times = convert(parse_time, _time_fields(batch, roles), batch.lines) if parse_time else []
        builder.add(*batch.ends(sides, roles.u, roles.v), kinds, times)
    if table.options.deletes is not None:
        inserts = sorted({word.strip() for word, op in operations.items() if op != DELETED})
        listed = ", ".join(map(quote, inserts[:10])) or "none"
        source.note(f"values that insert: {listed}{' and more' if len(inserts) > 10 else ''}")
    above = [text.lstrip() for line, text in source.head if line < first]
    rows.skipped["comment line"] += sum(text.startswith(dialect.comments) for text in above)
    if skipped := [count(number, what) for what, number in rows.skipped.items() if number]:
        table.note(f"skipped {', '.join(skipped)}")
    if rows.multiline:
        table.note(f"a quoted field runs over a line end in {count(rows.multiline, 'row')}")
    unsorted = roles.op is not None and not roles.time and table.options.by_time is None
    if unsorted and (time := time or guess_time(table, roles, unasked=True)):
        _doubt_order(table, roles._replace(time=time), builder)
    if widest > (usual := max(table.width, len(table.names), 1 + (roles.op or 0))):
        source.note(f"ignored: what some rows have after column {usual}")
    return widest


class _Shape:
    """Refuses rows with too few or too many fields, where the columns may have shifted."""

    def __init__(self, table: Table, roles: Roles, any_width: bool) -> None:
        self._table = table
        self._roles = roles
        # Under --deletes a row may lack its operation, and then inserts.
        op = roles.op if table.options.deletes is None else None
        self._needed = 1 + max(roles.u, roles.v, op or 0, *roles.time)
        self._any_width = any_width
        ends = column(table.sample, roles.u) + column(table.sample, roles.v)
        self.numbered = mostly(map(is_number, ends))
        by_header = table.names and not (self.numbered and table.width > len(table.names))
        self._width = max(len(table.names) if by_header else table.width, self._needed)
        odd = [row for row in table.sample if row.width > 1 and len(row.fields) != self._width]
        sources = column(table.sample, roles.u)
        self._ends_in_ids = all(map(str.isdigit, column(table.sample, self._width - 1)))
        # Rows of uneven width are normal in some files. An adjacency list has them too, but it
        # gives each vertex only one row.
        self._ragged_by_habit = (
            10 * len(odd) >= len(table.sample) and bool(odd) and len(set(sources)) < len(sources)
        )

    def check(self, batch: Batch) -> None:
        if batch.widths == {self._width}:
            return
        if self._any_width and min(batch.widths, default=0) >= self._needed:
            return
        for row in batch.rows():
            if len(row.fields) < self._needed:
                raise self._too_few(row)
            if not self._any_width and not self._is_harmless(row):
                raise row.error(
                    f"expected {self._width} fields like the other rows, found {len(row.fields)}: "
                    f"{quote(self._text(row))}. Quote a label that holds the delimiter, "
                    f"skip a title with --skip-lines, or say where the ends are with --columns "
                    f"(such as u,v) to ignore all else."
                )

    def _is_harmless(self, row: Row) -> bool:
        table, width = self._table, self._width
        spare = row.fields[width : row.width]
        if len(row.fields) >= width and (not spare or spare[0].startswith(("#", "{"))):
            return True
        if row.cell(self._needed).startswith("{"):
            return True  # networkx's attributes
        if table.names and table.dialect.delimiter != SPACE and not spare:
            return True
        ends = self._roles.u, self._roles.v
        come_first = max(ends) <= 1 + (self._roles.op == 0)
        if not come_first or not all(is_number(row.cell(end)) for end in ends):
            return False
        if table.names or self._ragged_by_habit:
            return True
        # A missing or extra field is harmless only if it could not be a vertex.
        return not all(map(str.isdigit, spare)) if spare else not self._ends_in_ids

    def _text(self, row: Row) -> str:
        return self._table.dialect.delimiter.join(row.fields)

    def _too_few(self, row: Row) -> StreamError:
        roles = self._roles
        parts = ["two vertices"] if roles.op is None else ["an operation", "two vertices"]
        parts += ["a time"] if roles.time else []
        room = f" in {self._needed} fields" if self._needed > len(parts) + 1 else ""
        reason = f"expected {' and '.join(parts)}{room}, found {quote(self._text(row))}."
        if row.line != self._table.sample[0].line:
            return row.error(reason)
        full = (other.line for other in self._table.sample if len(other.fields) >= self._needed)
        last = next(full, row.line + 1) - 1
        skip = f"If the records start further down, say --skip-lines {last}."
        remedies: dict[str, object] = {skip: {"skip_lines": last}}
        for mark in [*dict.fromkeys(re.findall(r"[^\w'\"]", self._text(row)))][:3]:
            split = f"If {mark!r} separates the fields, say --delimiter={mark!r}."
            remedies[split] = {"delimiter": mark}
        if roles[:3] != (0, 1, None):
            plain = "If the first two columns are the ends, say --columns u,v."
            remedies[plain] = {"columns": "u,v"}
        return Unrecognized(reason, remedies, row.line, Unrecognized.UNSUPPORTED)


def _time_fields(batch: Batch, roles: Roles) -> list[str]:
    if len(roles.time) == 1:
        return batch.column(roles.time[0])
    days, clocks = map(batch.column, roles.time)
    return [f"{day.strip()} {clock.strip()}" for day, clock in zip(days, clocks, strict=True)]


def _time_parser(table: Table, roles: Roles) -> tuple[Callable[[str], Time], str]:
    everything = (time for batch in table.rows().batches() for time in _time_fields(batch, roles))
    sample = _time_fields(Batch(table.sample[:200]), roles)
    try:
        return choose_parser(sample, everything, table.name(roles.time[0]), table.options)
    except BadValue as error:
        raise table.sample[0].error(error.reason) from None


def _note_columns(table: Table, roles: Roles) -> None:
    used = [("u", roles.u), ("v", roles.v), ("op", roles.op), *(("t", i) for i in roles.time)]
    text = ", ".join(f"{role} is {table.describe(i)}" for role, i in used if i is not None)
    width = max(table.width if table.sample else 0, len(table.names))
    if spare := [index for index in range(width) if index not in (*roles[:3], *roles.time)]:
        listed = ", ".join(map(table.describe, spare[:5]))
        text += f"; ignored: {listed}{f' and {len(spare) - 5} more' if len(spare) > 5 else ''}"
    table.note(f"columns: {text}")


def _doubt_order(table: Table, roles: Roles, builder: Builder) -> None:
    """Ask if sorting by time would give another final graph than the file's order does."""
    ops, name = table.operations(), table.describe(roles.time[0])

    def records() -> Iterator[tuple[Time, str, str, str]]:
        for batch in table.rows().batches():
            us, vs, words = (map(str.strip, batch.column(index or 0)) for index in roles[:3])
            yield from zip(map(parse, _time_fields(batch, roles)), us, vs, words, strict=True)

    # For each edge: its latest time, the operation at that time, and its last operation.
    edges: dict[tuple[str, str], tuple[Time, int, int]] = {}
    try:
        parse = _time_parser(table, roles)[0]
        if all(a[0] <= b[0] for a, b in pairwise(records())):
            return
        for time, u, v, word in () if builder.format in _OPERATIONS else records():
            key = (u, v) if builder.directed or u < v else (v, u)
            old = edges.get(key)
            edges[key] = (*(old[:2] if old and old[0] > time else (time, ops[word])), ops[word])
        doubt = f"{name} holds times that are out of order"
    except StreamError:
        doubt = f"{name} could not be read as times"
    if any(by_time != by_place for _, by_time, by_place in edges.values()):
        raise StreamError(
            f"{doubt}, and the order changes the graph. Say --by-time to sort (with t in any "
            f"--columns), or --no-by-time for the file's order."
        )
    table.note(f"{doubt}: the file's order is kept, unless you say --by-time")
