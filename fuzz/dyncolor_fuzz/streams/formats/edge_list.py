"""Edge lists in any delimiter, SNAP's among them, and `+ u v` streams."""

import re
from typing import Final

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.errors import quote
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables import ambiguities, deletions
from dyncolor_fuzz.streams.tables.feed import feed
from dyncolor_fuzz.streams.tables.guess import guess_roles
from dyncolor_fuzz.streams.tables.layout import is_numbering
from dyncolor_fuzz.streams.tables.rows import SPACE
from dyncolor_fuzz.streams.tables.table import Roles, Table
from dyncolor_fuzz.streams.tables.values import is_number
from dyncolor_fuzz.streams.tables.words import find_ends
from dyncolor_fuzz.streams.vertices import Names, two_sides

_DIRECTION: Final = re.compile(r"\s*+[#%]++\s*+(un)?directed\b", re.IGNORECASE)


def read_edge_list(source: Source, builder: Builder) -> None:
    table, options = Table(source), source.options
    if not table.sample and not table.names:
        source.note("the file has no records")
    if not (roles := table.given):
        ambiguities.account_for_shape(table)
        roles = guess_roles(table)
        ambiguities.account_for_columns(table, roles)
    left, right = two_sides(builder.labels, options.bipartite)
    said = next(filter(None, (_DIRECTION.match(text) for _, text in source.head[:20])), None)
    widest = feed(table, roles, builder, (left, right), directed=bool(said and not said[1]))
    if roles.op is not None and options.directed is None and not said and builder.may_repeat:
        deletions.note_one_way_deletion(table, roles)
    if not table.given and table.sample:
        if roles.op is None and widest > table.width:
            deletions.refuse_operations(table, roles, table.width)
        if roles.op is None and builder.may_repeat:
            deletions.account_for_repeats(table, roles)
        ambiguities.account_for_labels(table, roles, left)
        if not table.names and roles.op is None:
            ambiguities.account_for_first_row(table, builder.records, left)
            _note_first_edge(table, roles)
        if table.names and not find_ends(table.names) and not options.bipartite:
            source.note("equal labels in the two columns are one vertex (if not, say --bipartite)")
    _note_near_twins(source, left)
    _compare_snap_counts(source, builder)
    builder.format = options.format_name or _format_name(table, roles)


def _note_first_edge(table: Table, roles: Roles) -> None:
    """A header with unusual names cannot be told from an edge."""
    row = table.sample[0]
    u, v = row.cell(roles.u), row.cell(roles.v)
    numbered = is_numbering(row) and table.dialect.delimiter != SPACE
    if table.options.header is None and (numbered or not any(map(is_number, row.fields))):
        table.note(
            f"no header: line {row.line} is the edge {quote(u)} - {quote(v)} (if not, say --header)"
        )


def _note_near_twins(source: Source, vertices: Names) -> None:
    """Labels that differ only in case, leading zeros or a final stop may be typing slips."""
    seen: dict[str, str] = {}
    for label, vertex in vertices.items():
        plain = label.strip().casefold().rstrip(".").lstrip("0") or "0"
        if plain == label:
            continue
        twin = plain if plain in vertices else seen.setdefault(plain, label)
        if vertices[twin] != vertex:
            source.note(f"{quote(label)} and {quote(twin)} are taken as different vertices")
            return


def _compare_snap_counts(source: Source, builder: Builder) -> None:
    """SNAP's ids have gaps, so its count of nodes declares none."""
    for _, text in source.head[:20]:
        if found := re.match(r"#\s*Nodes:\s*([0-9]{1,30})\s+Edges:\s*([0-9]{1,30})\b", text):
            source.compare("vertices", int(found[1]), len(builder.labels))
            source.compare("edges", int(found[2]), builder.records, len(builder.edges))


def _format_name(table: Table, roles: Roles) -> str:
    mark = table.dialect.delimiter
    tsv = table.dialect.header or table.source.name.endswith(".tsv")
    if mark == SPACE or (mark == "\t" and not tsv):
        return "edges" if roles.op is None else "updates"
    return "tsv" if mark == "\t" else "csv"
