"""The formats that are lines of numbers under a header: DIMACS, METIS and Matrix Market."""

import re
from collections.abc import Iterator
from itertools import islice
from operator import contains
from typing import Final, NamedTuple

from dyncolor_fuzz.streams.builder import BATCH, Builder
from dyncolor_fuzz.streams.errors import StreamError, convert, count, quote
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.rows import Batch, Dialect, Row, grid
from dyncolor_fuzz.streams.vertices import Ids, natural

# A trip through a spreadsheet leaves these between the fields.
_AS_SPACES: Final = re.compile(r'[,;"]')
_END: Final = Row(0, [])
"""Stands for a row that is missing, as the file has ended."""


def _words(text: str) -> list[str]:
    return _AS_SPACES.sub(" ", text).split()


def _batches(source: Source, first: int, comments: tuple[str, ...]) -> Iterator[Batch]:
    """The rows from line `first` on, without comments and blank lines."""
    dialect = Dialect(comments=comments)
    for start, text in source.blocks(first):
        block = _AS_SPACES.sub(" ", text) if any(mark in text for mark in ',;"') else text
        if plain := grid(start, block, dialect):
            yield plain
            continue
        rows = (Row(line, text.split()) for line, text in enumerate(block.split("\n"), start))
        yield Batch([row for row in rows if row.fields and not row.fields[0].startswith(comments)])


def _rows(source: Source, first: int, comments: tuple[str, ...]) -> Iterator[Row]:
    return (row for batch in _batches(source, first, comments) for row in batch.rows())


def _counts(row: Row, least: int, most: int, expected: str) -> list[int]:
    """The row's fields as numbers, of which there must be from `least` to `most`."""
    numbers = [number for field in row.fields if (number := natural(field)) is not None]
    if len(numbers) != len(row.fields) or not least <= len(numbers) <= most:
        raise _unexpected(row, expected)
    return numbers


def _unexpected(row: Row, expected: str) -> StreamError:
    found = "the end of the file" if row is _END else quote(" ".join(row.fields))
    return row.error(f"expected {expected}, found {found}")


_DIMACS_COMMENTS: Final = ("c", "C", "#", "%")
_EDGES: Final = frozenset("eaEA")
"""`a` is an arc, in the shortest-path and flow files."""
_ATTRIBUTES: Final = frozenset("ndvxNDVX")
"""Vertex weights, and the parameters of a geometric graph."""
_PROBLEM: Final = "`p edge VERTICES EDGES`"


def is_dimacs(source: Source) -> bool:
    lines = [" ".join(_words(text[:200])).lower() for _, text in source.head]
    lines = [text for text in lines if text and not text.startswith(_DIMACS_COMMENTS)]
    if any(re.fullmatch(r"p (edges?|col) [0-9]+ [0-9]+", text) for text in lines[:30]):
        return True
    if lines and re.fullmatch(r"p [a-z]+ [0-9]+ [0-9]+", lines[0]):
        return True
    return bool(lines) and all(re.fullmatch(r"e [0-9]+ [0-9]+", text) for text in lines)


def read_dimacs(source: Source, builder: Builder) -> None:
    """`c` comments, `p edge n m`, then `e u v` with ids from 1."""
    problem = _problem_line(source)
    size, claimed, line = 0, None, 0
    if problem:
        numbers = [natural(field) for field in problem.fields[-2:]]
        if problem.cell(1).lower() in ("cnf", "wcnf", "sat"):
            raise problem.error("expected a graph, found a SAT formula")
        if len(problem.fields) not in (3, 4) or numbers[0] is None or numbers[1] is None:
            raise _unexpected(problem, _PROBLEM)
        size, claimed, line = numbers[0], numbers[1], problem.line
    else:
        source.note(f"there is no {_PROBLEM} line, so only vertices with an edge are known")
    zero = "DIMACS vertices start at 1, found 0"
    ids = Ids(builder.labels, range(1, size + 1), line, zero_error=zero)
    attributes = 0
    for batch in _batches(source, line + 1, _DIMACS_COMMENTS):
        if min(batch.widths, default=0) < 3 or not set(batch.column(0)) <= _EDGES:
            rows = [row for row in batch.rows() if row.fields[0] not in _ATTRIBUTES]
            attributes += len(batch.lines) - len(rows)
            batch = Batch([_dimacs_edge(row) for row in rows])
        builder.add(*batch.ends((ids, ids), 1, 2))
    if attributes:
        source.note(f"skipped {count(attributes, 'line')} of vertex weights or parameters")
    if claimed is not None:
        source.compare("vertices", size, len(builder.labels))
        source.compare("edges", claimed, builder.records, len(builder.edges))


def _problem_line(source: Source) -> Row | None:
    titles: list[Row] = []
    for row in _rows(source, 1, _DIMACS_COMMENTS):
        if row.fields[0].lower() == "p":
            if titles:
                source.note(f"skipped {count(len(titles), 'title line')} above the `p` line")
            return row
        if row.fields[0] in _EDGES and not titles:
            return None
        titles.append(row)
        if row.fields[0] in _EDGES or row.fields[0].isdigit() or len(titles) > 31:
            break
    raise _unexpected(titles[0] if titles else _END, _PROBLEM)


def _dimacs_edge(row: Row) -> Row:
    if row.fields[0] in _EDGES and len(row.fields) >= 3:
        return row
    if len(row.fields) == 2 and row.fields[0].isdigit():
        return Row(row.line, ["e", *row.fields])  # the PACE challenges leave the letter out
    raise _unexpected(row, "an edge `e U V`")


_METIS_SUFFIXES: Final = (".graph", ".metis", ".mgraph", ".chaco")


class _MetisHeader(NamedTuple):
    line: int
    vertices: int
    edges: int
    leading: int
    """How many numbers come before a vertex's neighbors: its size and its weights."""
    step: int
    """2 if a weight follows each neighbor."""

    def neighbors(self, row: Row) -> list[str]:
        rest = len(row.fields) - self.leading
        if row.fields and (rest < 0 or rest % self.step):
            each = "neighbors, each with a weight" if self.step == 2 else "neighbors"
            first = f"{count(self.leading, 'number')} for the vertex, then " if self.leading else ""
            raise _unexpected(row, f"{first}{each}, as the header's format code says")
        return row.fields[self.leading :: self.step]


def _metis_rows(source: Source) -> Iterator[Row]:
    """Blank lines are kept: each is a vertex without neighbors."""
    for line, text in source.lines():
        if not text.lstrip().startswith(("%", "#")):
            yield Row(line, _words(text))


def _metis_header(rows: Iterator[Row]) -> _MetisHeader:
    row = next((row for row in rows if row.fields), _END)
    expected = "the METIS header `VERTICES EDGES [FMT [NCON]]`"
    vertices, edges, code, constraints = [*_counts(row, 2, 4, expected), 0, 0][:4]
    if code not in (0, 1, 10, 11, 100, 101, 110, 111):
        raise _unexpected(row, "a format code of up to three digits, each 0 or 1, as third number")
    sizes, weights, edge_weights = map(int, f"{code:03}")
    leading = sizes + weights * max(1, constraints)
    return _MetisHeader(row.line, vertices, edges, leading, 1 + edge_weights)


def is_metis(source: Source) -> bool:
    """Whether the rows are the symmetric lists that a METIS header announces.

    METIS is the one format without a marker, and any list of numbers can start like it.
    """
    named = source.name.endswith(_METIS_SUFFIXES)
    rows = _metis_rows(source)
    try:
        header = _metis_header(rows)
    except StreamError:
        return False
    vertex = entries = balance = 0
    widths = set()
    try:
        for vertex, row in enumerate(rows, 1):
            if not row.fields:
                continue
            widths.add(len(row.fields))
            around = [int(field) for field in header.neighbors(row)]
            if max([vertex, *around]) > 2 * header.vertices + 2 or min(around, default=1) < 1:
                return named and _is_ragged(source)
            entries += len(around)
            # Each edge is listed at both ends, so these terms cancel.
            balance += sum(hash((vertex, v)) - hash((v, vertex)) for v in around)
            if vertex == 1000 and _is_ragged(source):
                return named or _starts_symmetric(source, header)
    except ValueError:  # also a StreamError
        return named and _is_ragged(source)
    if balance:
        return named and _is_ragged(source)
    if named:
        return True
    if not entries:
        return header.edges == 0 and vertex == header.vertices > 2
    if widths != {2} or header.leading or header.step == 2:
        return len(widths) > 1 or entries == 2 * header.edges
    if entries == 2 * header.edges and "." in source.name:
        raise StreamError(
            "this could be a METIS graph or an edge list. Say --format metis or --format edges."
        )
    return entries == 2 * header.edges


def _is_ragged(source: Source) -> bool:
    """Whether the first rows differ in width, as an edge list's do not."""
    rows = [text for _, text in source.head if not text.lstrip().startswith(("%", "#"))]
    widths = {len(_words(text)) for text in rows}
    return len(widths) > 1 or not widths <= {2, 3, 4}


def _starts_symmetric(source: Source, header: _MetisHeader) -> bool:
    rows = _metis_rows(source)
    _metis_header(rows)
    lists = {u: {*map(int, header.neighbors(row))} for u, row in enumerate(islice(rows, 1000), 1)}
    return all(u in lists[v] for u, around in lists.items() for v in around if v in lists)


def read_metis(source: Source, builder: Builder) -> None:
    """`n m [fmt [ncon]]`, then one line of neighbors for each vertex, with ids from 1."""
    rows = _metis_rows(source)
    header = _metis_header(rows)
    zero = "METIS vertices start at 1, found 0. If this is an edge list, say --format edges."
    ids = Ids(builder.labels, range(1, header.vertices + 1), header.line, zero_error=zero)
    unanswered: dict[tuple[int, int], int] = {}  # the line of each entry that awaits its mirror
    us: list[int] = []
    vs: list[int] = []
    listed = 0
    for listed, row in enumerate(rows, 1):
        if not row.fields:
            continue
        u, *around = convert(ids.__getitem__, [str(listed), *header.neighbors(row)], [row.line])
        mirrors = {v for v in around if unanswered.pop((v, u), None)}
        fresh = [v for v in around if v not in mirrors]
        unanswered.update(((u, v), row.line) for v in fresh if v != u)
        us += [u] * len(fresh)
        vs += fresh
        if len(us) >= BATCH:
            builder.add(us, vs)
            us, vs = [], []
    builder.add(us, vs)
    if unanswered:
        (u, v), line = next(iter(unanswered.items()))
        fault = f"vertex {builder.labels[u]} lists {builder.labels[v]}, which does not list it back"
        if source.options.format_name is None:
            raise StreamError(
                f"{fault}, as METIS requires. Check the header's format code and the blank lines, "
                f"or say --format metis to take each entry as an edge, or --format edges.",
                line=line,
            )
        source.note(f"{count(len(unanswered), 'edge')} listed at one end only: {fault}")
    if header.leading or header.step == 2:
        source.note("ignored the sizes and weights that the header's format code announces")
    source.compare("vertices", header.vertices, len(builder.labels))
    if listed < header.vertices:
        source.note(
            f"the header says {header.vertices:,} vertices, and only {listed:,} have a line"
        )
    source.compare("edges", header.edges, builder.records)


_MATRIX_COMMENTS: Final = ("%", "#")
_BANNER: Final = re.compile(r'[\s"]*+%{1,2} ?MatrixMarket\b', re.IGNORECASE)
_SIZE: Final = re.compile(r"\s*+[%#]++((?:\s*+[0-9]{1,30}+){2,3})\s*+")
_BANNER_WORDS: Final = (
    ("matrix",),
    ("coordinate", "array"),
    ("pattern", "real", "double", "integer", "unsigned-integer", "complex"),
    ("general", "symmetric", "skew-symmetric", "hermitian", "asymmetric", "unsymmetric"),
)


def banner(source: Source) -> Row | None:
    for line, text in source.top:
        if found := _BANNER.match(text):
            return Row(line, _words(text[found.end() :].lower()))
    return None


def read_matrix_market(source: Source, builder: Builder) -> None:
    """A square matrix is a graph's adjacency matrix, any other a bipartite graph's."""
    kind = banner(source)
    if kind is None:
        source.note("there is no %%MatrixMarket line, so the matrix is taken as coordinate")
        kind = Row(0, ["matrix", "coordinate"])
    elif len(kind.fields) < 2 or not all(map(contains, _BANNER_WORDS, kind.fields)):
        raise _unexpected(kind, "a type such as `matrix coordinate real general`")
    else:
        source.note(f"matrix: {' '.join(kind.fields[1:4])}")
    dense = kind.cell(1) == "array"
    expected = "the size line `ROWS COLUMNS`" if dense else "the size line `ROWS COLUMNS ENTRIES`"
    size = _size_line(source, kind.line, dense)
    height, width, *entries = _counts(size, 3 - dense, 3 - dense, expected)
    mirrored = kind.cell(3) in ("symmetric", "skew-symmetric", "hermitian")
    if mirrored and (source.options.bipartite or (dense and height != width)):
        raise size.error("a symmetric matrix is square, and not bipartite")

    def ids(number: int, prefix: str = "") -> Ids:
        zero = "Matrix Market indices start at 1, found 0"
        return Ids(builder.labels, range(1, number + 1), size.line, prefix, zero)

    if source.options.bipartite or (height != width and not mirrored):
        source.note("bipartite: the vertices are named row:I and column:J")
        sides, declared = (ids(height, "row:"), ids(width, "column:")), height + width
    else:
        declared = max(height, width)
        both = ids(declared)
        sides = both, both
    body = _batches(source, size.line + 1, _MATRIX_COMMENTS)
    if dense:
        for found in _nonzeros(body, kind, height, width):
            builder.add([sides[0][str(i)] for i, _ in found], [sides[1][str(j)] for _, j in found])
    else:
        for batch in body:
            if min(batch.widths, default=2) < 2:
                row = next(row for row in batch.rows() if len(row.fields) < 2)
                raise _unexpected(row, "an entry `ROW COLUMN [VALUE]`")
            builder.add(*batch.ends(sides, 0, 1))
            if not {"0", "0.0"}.isdisjoint(batch.column(2)):
                source.note("an entry that is listed is an edge, even if its value is 0")
        source.compare("entries", entries[0], builder.records)
    source.compare("vertices", declared, len(builder.labels))


def _size_line(source: Source, after: int, dense: bool) -> Row:
    """The first row, or the comment above it if that is the one which counts the entries."""
    rows = _rows(source, after + 1, _MATRIX_COMMENTS)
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
    return first or _END


def _nonzeros(
    body: Iterator[Batch], kind: Row, height: int, width: int
) -> Iterator[list[tuple[int, int]]]:
    """For each batch of a dense matrix's values, the row and the column of those that are not 0.

    The values go by columns, and a mirrored matrix has only its lower triangle. So here the size
    is no hint: it alone says which entry a value belongs to.
    """
    below = {"symmetric": 0, "hermitian": 0, "skew-symmetric": 1}.get(kind.cell(3))
    columns = range(1, width + 1 if height else 0)
    places = ((i, j) for j in columns for i in range(1 if below is None else j + below, height + 1))
    for batch in body:
        found = []
        for row in batch.rows():
            if not (place := next(places, None)):
                raise _unexpected(row, "no more values than the size line says")
            try:
                values = [float(field.lower().replace("d", "e")) for field in row.fields]
            except ValueError:
                values = []
            if len(values) != (2 if "complex" in kind.fields else 1):
                raise _unexpected(row, "one value of the matrix")
            if any(values):
                found.append(place)
        yield found
    if missing := next(places, None):
        raise StreamError(f"the file ends before row {missing[0]} of column {missing[1]}")
