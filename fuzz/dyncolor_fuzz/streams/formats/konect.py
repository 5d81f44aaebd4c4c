"""KONECT's `out.*` files: `% FORMAT WEIGHTS`, perhaps `% m n1 n2`, then `u v [weight [time]]`."""

import re
from typing import Final

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.formats.counted import read_counted
from dyncolor_fuzz.streams.formats.edge_list import two_sides
from dyncolor_fuzz.streams.source import Line, Source
from dyncolor_fuzz.streams.tables.deletions import MINUS, PLUS, few_values, question
from dyncolor_fuzz.streams.tables.feed import Sides, feed, given_roles
from dyncolor_fuzz.streams.tables.roles import Roles
from dyncolor_fuzz.streams.tables.table import open_table

_KIND: Final = re.compile(r"%\s*+(sym|asym|bip)(?:[\s,;]++([\w-]++))?[\s,;]*+", re.IGNORECASE)
_COUNTS: Final = re.compile(r"%\s*+" + r"([0-9]{1,100}+)[\s,;]*+" * 3)
_SIGNED: Final = ("signed", "multisigned", "weighted", "multiweighted")
"""The kinds in which a negative number is a weight."""


def _comments(source: Source) -> list[Line]:
    lines = [(line, text.strip()) for line, text in source.head[:30]]
    end = next((i for i, (_, text) in enumerate(lines) if text[0].isdigit()), len(lines))
    return lines[:end]


def _first_comment(source: Source) -> int:
    return next((line for line, text in _comments(source) if text[0] == "%"), 0)


def konect_kind(source: Source) -> tuple[str, str] | None:
    """The header's two words, such as `bip` and `unweighted`."""
    for _, text in _comments(source):
        if found := _KIND.fullmatch(text):
            return found[1].lower(), (found[2] or "").lower()
    return None


def read_konect(source: Source, builder: Builder) -> str:
    structure, weights = konect_kind(source) or ("", "")
    bipartite = structure == "bip" or source.options.bipartite
    table = open_table(source, titles=source.has_text_above(_first_comment(source)))
    roles = given_roles(table)
    if roles is None:
        timed = any(row.width > 3 for row in table.sample)
        roles = Roles(0, 1, 2 if weights == "dynamic" else None, (3,) if timed else ())
        lines = {} if weights in ("dynamic", *_SIGNED) else few_values(table, 2)
        if lines.keys() <= PLUS | MINUS and (minus := lines.keys() & MINUS):
            raise question(table, roles, 2, lines, min(minus))
    kind = f"{structure} {weights}".strip() or "none, so --bipartite is needed for two sides"
    sign = "; a negative weight deletes nothing" if weights in _SIGNED and roles.op is None else ""
    source.note(f"KONECT header: {kind}{sign}")
    if bipartite:
        source.note("bipartite: u is named left:ID, and v right:ID")

    def read(sides: Sides) -> None:
        ops = "+1 (insert) or -1 (delete)"
        asym = structure == "asym"
        feed(table, roles, sides, builder, ops=ops, any_width=True, directed=asym, ordered=True)

    for line, text in _comments(source):
        if counts := _COUNTS.fullmatch(text):
            records, left, right = map(int, counts.groups())
            sizes = {"left:": left, "right:": right} if bipartite else {"": max(left, right)}
            declared = {prefix: range(1, size + 1) for prefix, size in sizes.items()}
            read_counted(source, builder, declared, line, read)
            source.compare("records", records, builder.records)
            break
    else:
        read(two_sides(builder.labels, bipartite))
    return "konect"
