"""Edge lists in any delimiter, SNAP's among them, and `+ u v` streams."""

import re
from typing import Final

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.errors import quote
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables import ambiguities
from dyncolor_fuzz.streams.tables.deletions import one_way_deletion, refuse_operations
from dyncolor_fuzz.streams.tables.feed import feed, given_roles
from dyncolor_fuzz.streams.tables.guess import guess_roles
from dyncolor_fuzz.streams.tables.names import find_ends
from dyncolor_fuzz.streams.tables.preamble import is_numbering
from dyncolor_fuzz.streams.tables.roles import Roles
from dyncolor_fuzz.streams.tables.rows import SPACE
from dyncolor_fuzz.streams.tables.table import Table, open_table
from dyncolor_fuzz.streams.tables.values import is_number
from dyncolor_fuzz.streams.vertices import Labels, Names

_DIRECTION: Final = re.compile(r"\s*+[#%]++\s*+(un)?directed\b", re.IGNORECASE)


def two_sides(labels: Labels, bipartite: bool) -> tuple[Names, Names]:
    if bipartite:
        return Names(labels, "left:"), Names(labels, "right:")
    names = Names(labels)
    return names, names


def read_edge_list(source: Source, builder: Builder) -> str:
    options = source.options
    table = open_table(source)
    if not table.sample and not table.names:
        source.note("the file has no records")
    given = given_roles(table)
    if given is None:
        ambiguities.account_for_shape(table)
    op_first = options.format_name == "updates" and not table.names
    roles = given or guess_roles(table, 0 if op_first else None)
    if given is None:
        ambiguities.account_for_columns(table, roles)
    left, right = two_sides(builder.labels, options.bipartite)
    said = next(filter(None, (_DIRECTION.match(text) for _, text in source.head[:20])), None)
    widest = feed(table, roles, (left, right), builder, directed=bool(said and not said[1]))
    if roles.op is not None and options.directed is None and not said and builder.may_repeat:
        _doubt_direction(table, roles)
    if given is None and table.sample:
        if roles.op is None and widest > table.width:
            refuse_operations(table, roles, table.width)
        if roles.op is None and builder.may_repeat:
            ambiguities.account_for_repeats(table, roles)
        ambiguities.account_for_labels(table, roles, left)
        if not table.names and roles.op is None:
            ambiguities.account_for_first_row(table, builder.records, left)
            _note_first_edge(table, roles)
        if table.names and not find_ends(table.names) and not options.bipartite:
            source.note("equal labels in the two columns are one vertex (if not, say --bipartite)")
    _note_near_twins(source, left)
    _compare_snap_counts(source, builder)
    return _format_name(table, roles)


def _doubt_direction(table: Table, roles: Roles) -> None:
    """Edges are undirected unless the file or a flag says otherwise."""
    if line := one_way_deletion(table, roles):
        doubt = "deletes an edge that was inserted in both directions"
        table.source.note(f"line {line} {doubt} (if the other one stays, say --directed)")


def _note_first_edge(table: Table, roles: Roles) -> None:
    """A header with unusual names cannot be told from an edge."""
    row = table.sample[0]
    u, v = row.cell(roles.u), row.cell(roles.v)
    numbered = is_numbering(row) and table.dialect.delimiter != SPACE
    if table.source.options.header is None and (numbered or not any(map(is_number, row.fields))):
        table.source.note(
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
            source.compare("edges", int(found[2]), builder.records, builder.edges)


def _format_name(table: Table, roles: Roles) -> str:
    mark = table.dialect.delimiter
    if table.source.options.format_name:
        return table.source.options.format_name
    if mark == SPACE or (
        mark == "\t" and not table.dialect.header and not table.source.name.endswith(".tsv")
    ):
        return "edges" if roles.op is None else "updates"
    return "tsv" if mark == "\t" else "csv"
