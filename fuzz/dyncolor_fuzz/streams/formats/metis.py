"""METIS graphs: `n m [fmt [ncon]]`, then one line of neighbors for each vertex, ids from 1."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from dyncolor_fuzz.streams.builder import Builder, convert
from dyncolor_fuzz.streams.errors import StreamError, count
from dyncolor_fuzz.streams.formats.numbers import counts, unexpected, words
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.rows import Row
from dyncolor_fuzz.streams.vertices import Ids

SUFFIXES: Final = (".graph", ".metis", ".mgraph", ".chaco")
_HEADER: Final = "the METIS header `VERTICES EDGES [FMT [NCON]]`"
_BATCH: Final = 8192


class _Header(NamedTuple):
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
            raise unexpected(row, f"{first}{each}, as the header's format code says")
        return row.fields[self.leading :: self.step]


def _rows(source: Source) -> Iterator[Row]:
    """Blank lines are kept: each is a vertex without neighbors."""
    for line, text in source.lines():
        if not text.lstrip().startswith(("%", "#")):
            yield Row(line, words(text))


def _header(rows: Iterator[Row]) -> _Header:
    row = next((row for row in rows if row.fields), None)
    if row is None:
        raise StreamError(f"expected {_HEADER}, found the end of the file")
    vertices, edges, code, constraints = [*counts(row, 2, 4, _HEADER), 0, 0][:4]
    if code not in (0, 1, 10, 11, 100, 101, 110, 111):
        raise unexpected(row, "a format code of up to three digits, each 0 or 1, as third number")
    sizes, weights, edge_weights = map(int, f"{code:03}")
    return _Header(
        row.line, vertices, edges, sizes + weights * max(1, constraints), 1 + edge_weights
    )


def is_metis(source: Source) -> bool:
    """Whether the rows are the symmetric lists that a METIS header announces.

    METIS is the one format without a marker, and any list of numbers can start like it.
    """
    named = source.name.endswith(SUFFIXES)
    rows = _rows(source)
    try:
        header = _header(rows)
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
    except (StreamError, ValueError):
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
    widths = {len(words(text)) for text in rows}
    return len(widths) > 1 or not widths <= {2, 3, 4}


def _starts_symmetric(source: Source, header: _Header) -> bool:
    rows = _rows(source)
    _header(rows)
    lists = [
        set(map(int, header.neighbors(row))) for _, row in zip(range(1000), rows, strict=False)
    ]
    return all(
        u in lists[v - 1] for u, around in enumerate(lists, 1) for v in around if v <= len(lists)
    )


def read_metis(source: Source, builder: Builder) -> str:
    rows = _rows(source)
    header = _header(rows)
    zero = "METIS vertices start at 1, found 0. If this is an edge list, say --format edges."
    ids = Ids(builder.labels, range(1, header.vertices + 1), line=header.line, zero_error=zero)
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
        if len(us) >= _BATCH:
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
    return "metis"
