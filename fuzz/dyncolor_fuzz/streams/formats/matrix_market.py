"""Matrix Market: a square matrix is a graph's adjacency matrix, any other a bipartite graph's."""

import re
from collections.abc import Iterator
from typing import Final

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.errors import StreamError
from dyncolor_fuzz.streams.formats.numbers import batches, counts, unexpected, words
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.rows import Row
from dyncolor_fuzz.streams.vertices import Ids

_COMMENTS: Final = ("%", "#")
_BANNER: Final = re.compile(r'[\s"]*+%{1,2} ?MatrixMarket\b', re.IGNORECASE)
_SIZE: Final = re.compile(r"\s*+[%#]++((?:\s*+[0-9]{1,30}+){2,3})\s*+")
_WORDS: Final = (
    ("matrix",),
    ("coordinate", "array"),
    ("pattern", "real", "double", "integer", "unsigned-integer", "complex"),
    ("general", "symmetric", "skew-symmetric", "hermitian", "asymmetric", "unsymmetric"),
)
_ZERO: Final = "Matrix Market indices start at 1, found 0"


def banner(source: Source) -> Row | None:
    for line, text in source.head[:30]:
        if found := _BANNER.match(text):
            return Row(line, words(text[found.end() :].lower()))
        if text.lstrip()[0].isdigit():
            break
    return None


def read_matrix_market(source: Source, builder: Builder) -> str:
    kind = banner(source)
    if kind is None:
        source.note("there is no %%MatrixMarket line, so the matrix is taken as coordinate")
        kind = Row(0, ["matrix", "coordinate"])
    elif len(kind.fields) < 2 or any(a not in b for a, b in zip(kind.fields, _WORDS, strict=False)):
        raise unexpected(kind, "a type such as `matrix coordinate real general`")
    else:
        source.note(f"matrix: {' '.join(kind.fields[1:4])}")
    dense = kind.cell(1) == "array"
    expected = "the size line `ROWS COLUMNS`" if dense else "the size line `ROWS COLUMNS ENTRIES`"
    size = _size_line(source, kind.line, dense)
    if size is None:
        raise StreamError(f"expected {expected}, found the end of the file")
    height, width, *entries = counts(size, 3 - dense, 3 - dense, expected)
    mirrored = kind.cell(3) in ("symmetric", "skew-symmetric", "hermitian")
    if mirrored and (source.options.bipartite or (dense and height != width)):
        raise StreamError("a symmetric matrix is square, and not bipartite", line=size.line)

    def ids(number: int, prefix: str = "") -> Ids:
        declared = range(1, number + 1)
        return Ids(builder.labels, declared, line=size.line, prefix=prefix, zero_error=_ZERO)

    if source.options.bipartite or (height != width and not mirrored):
        source.note("bipartite: the vertices are named row:I and column:J")
        sides, declared = (ids(height, "row:"), ids(width, "column:")), height + width
    else:
        declared = max(height, width)
        both = ids(declared)
        sides = both, both
    if dense:
        _read_array(source, builder, sides, size.line, _places(height, width, kind.cell(3)))
    else:
        _read_coordinates(source, builder, sides, size.line)
        source.compare("entries", entries[0], builder.records)
    source.compare("vertices", declared, len(builder.labels))
    return "mtx"


def _size_line(source: Source, after: int, dense: bool) -> Row | None:
    """The first row, or the comment above it if that is the one which counts the entries."""
    rows = _rows(source, after + 1)
    first = next(rows, None)
    for line, text in reversed(source.head):
        if after < line < (first.line if first else line + 1) and (found := _SIZE.fullmatch(text)):
            size = Row(line, found[1].split())
            if len(size.fields) != 3 - dense:
                continue
            fits = first and len(first.fields) == 3 - dense and all(map(str.isdigit, first.fields))
            if not fits or (not dense and int(size.fields[2]) == 1 + sum(1 for _ in rows)):
                source.note(f"the size is taken from the comment on line {line}")
                return size
            break
    return first


def _rows(source: Source, first: int) -> Iterator[Row]:
    for batch in batches(source, first, _COMMENTS):
        yield from batch.rows()


def _read_coordinates(source: Source, builder: Builder, sides: tuple[Ids, Ids], after: int) -> None:
    for batch in batches(source, after + 1, _COMMENTS):
        if min(batch.widths, default=2) < 2:
            row = next(row for row in batch.rows() if len(row.fields) < 2)
            raise unexpected(row, "an entry `ROW COLUMN [VALUE]`")
        builder.add_fields(sides, batch.lines, batch.column(0), batch.column(1))
        if not {"0", "0.0"}.isdisjoint(batch.column(2)):
            source.note("an entry that is listed is an edge, even if its value is 0")


def _places(height: int, width: int, symmetry: str) -> Iterator[tuple[int, int]]:
    """Where a dense matrix's values go: by columns, and of a mirrored one the lower triangle."""
    below = {"symmetric": 0, "hermitian": 0, "skew-symmetric": 1}.get(symmetry)
    for j in range(1, width + 1 if height else 0):
        for i in range(1 if below is None else j + below, height + 1):
            yield i, j


def _read_array(
    source: Source,
    builder: Builder,
    sides: tuple[Ids, Ids],
    after: int,
    places: Iterator[tuple[int, int]],
) -> None:
    # Here the size is no hint: it alone says which entry a value belongs to.
    most = 2 if "complex" in (banner(source) or Row(0, [])).fields else 1
    for batch in batches(source, after + 1, _COMMENTS):
        us, vs = [], []
        for row in batch.rows():
            place = next(places, None)
            if place is None:
                raise unexpected(row, "no more values than the size line says")
            try:
                values = [float(field.lower().replace("d", "e")) for field in row.fields]
            except ValueError:
                values = []
            if len(values) != most:
                raise unexpected(row, "one value of the matrix")
            if any(values):
                us.append(sides[0][str(place[0])])
                vs.append(sides[1][str(place[1])])
        builder.add(us, vs)
    if missing := next(places, None):
        raise StreamError(f"the file ends before row {missing[0]} of column {missing[1]}")
