"""The tables whose header counts the vertices: `.seq` files, and KONECT's `out.*` files."""

import re
from itertools import islice
from typing import Final

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.errors import StreamError
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.deletions import MINUS, PLUS, few_values, question
from dyncolor_fuzz.streams.tables.feed import feed
from dyncolor_fuzz.streams.tables.guess import guess_time
from dyncolor_fuzz.streams.tables.rows import Dialect, Rows
from dyncolor_fuzz.streams.tables.table import Roles, Table
from dyncolor_fuzz.streams.tables.values import overlap
from dyncolor_fuzz.streams.vertices import Ids, two_sides

_HEADER: Final = re.compile(r"\s*+#\s*+([0-9]{1,100})(?:[\s,;]++([0-9]{1,100}))?[\s,;]*+")
_RECORD: Final = re.compile(r"\s*+[01](?:[\s,;]++[0-9]++){2}(?:[\s,;].*)?")
_KIND: Final = re.compile(r"%\s*+(sym|asym|bip)(?:[\s,;]++([\w-]++))?[\s,;]*+", re.IGNORECASE)
_COUNTS: Final = re.compile(r"%\s*+" + r"([0-9]{1,100}+)[\s,;]*+" * 3)
_SIGNED: Final = ("signed", "multisigned", "weighted", "multiweighted")
"""The kinds in which a negative number is a weight."""


def _read_counted(
    table: Table, roles: Roles, builder: Builder, ids: dict[str, range], line: int, directed: bool
) -> None:
    """Read the records. `ids` has each side's prefix and ids, as the header on `line` has them.

    If the file turns out to number its vertices otherwise, it is read once more, so that no
    isolated vertex is invented.
    """

    def attempt(ranges: dict[str, range]) -> dict[str, range]:
        sides = [Ids(builder.labels, own, line, prefix) for prefix, own in ranges.items()]
        feed(table, roles, builder, (sides[0], sides[-1]), directed)
        return dict(zip(ranges, map(Ids.refitted, sides), strict=True))

    if (better := attempt(ids)) != ids:
        builder.restart()
        attempt(better)
    if claimed := sum(map(len, ids.values())):
        table.source.compare("vertices", claimed, len(builder.labels))


def _seq_header(source: Source) -> tuple[int, re.Match[str]] | None:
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
    if (header := _seq_header(source)) and header[1][2]:
        numbers = [text for text in records if re.match(r"\s*[0-9]", text)]
        return fitting == len(numbers) or len(records) > 3
    if fitting < len(records):
        return False
    mark = next((mark for mark in ",;" if mark in records[0]), " ")
    for batch in Rows(source, Dialect(mark)).batches():
        if not {field.strip() for field in set(batch.column(0))} <= {"0", "1"}:
            return False
    rows = list(islice(Rows(source, Dialect(mark)), len(records)))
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
    raise rows[0].error(
        "every row starts with 1 or 0, which could mean insert or delete, or be a vertex. Say "
        "--format seq or --format edges."
    )


def read_seq(source: Source, builder: Builder) -> None:
    """DynGraphLab's: `# n m`, then `1 u v` to insert and `0 u v` to delete, with ids from 0."""
    line, counts = _seq_header(source) or (0, None)
    table = Table(source, titles=source.has_text_above(line))
    roles = table.given or Roles(1, 2, 0, guess_time(table, Roles(u=1, v=2, op=0)))
    if source.options.bipartite:
        raise StreamError("--bipartite does not apply to .seq files: their ids are all one kind")
    declared = {"": range(int(counts[1]) if counts else 0)}
    _read_counted(table, roles, builder, declared, line, directed=False)
    if counts and counts[2]:
        source.compare("updates", int(counts[2]), builder.records)


def konect_kind(source: Source) -> tuple[str, str] | None:
    """The header's two words, such as `bip` and `unweighted`."""
    for _, text in source.top:
        if found := _KIND.fullmatch(text):
            return found[1].lower(), (found[2] or "").lower()
    return None


def read_konect(source: Source, builder: Builder) -> None:
    """`% FORMAT WEIGHTS`, perhaps `% m n1 n2`, then `u v [weight [time]]`."""
    structure, weights = konect_kind(source) or ("", "")
    bipartite = structure == "bip" or source.options.bipartite
    first_comment = next((line for line, text in source.top if text[0] == "%"), 0)
    table = Table(source, titles=source.has_text_above(first_comment))
    if not (roles := table.given):
        timed = any(row.width > 3 for row in table.sample)
        roles = Roles(0, 1, 2 if weights == "dynamic" else None, (3,) if timed else ())
        lines = {} if weights in ("dynamic", *_SIGNED) else few_values(table, 2)
        if lines.keys() <= PLUS | MINUS and (minus := lines.keys() & MINUS):
            raise question(table, roles, 2, lines, [min(minus)])
    kind = f"{structure} {weights}".strip() or "none, so --bipartite is needed for two sides"
    sign = "; a negative weight deletes nothing" if weights in _SIGNED and roles.op is None else ""
    source.note(f"KONECT header: {kind}{sign}")
    if bipartite:
        source.note("bipartite: u is named left:ID, and v right:ID")
    for line, text in source.top:
        if counts := _COUNTS.fullmatch(text):
            records, left, right = map(int, counts.groups())
            sizes = {"left:": left, "right:": right} if bipartite else {"": max(left, right)}
            declared = {prefix: range(1, size + 1) for prefix, size in sizes.items()}
            _read_counted(table, roles, builder, declared, line, directed=structure == "asym")
            source.compare("records", records, builder.records)
            return
    feed(table, roles, builder, two_sides(builder.labels, bipartite), directed=structure == "asym")
