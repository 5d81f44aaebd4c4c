"""Noticing that a column of unknown meaning may say "insert" and "delete".

No list of words would cover every file, so a column is judged by how it behaves. A value that
deletes occurs on edges that are present, and the other values on edges that are not. A weight or
another attribute shows no such pattern.
"""

import re
from collections.abc import Iterator
from typing import Final

from dyncolor_fuzz.streams.errors import StreamError, quote
from dyncolor_fuzz.streams.stream import DELETED
from dyncolor_fuzz.streams.tables.table import Roles, Table, columns_flag
from dyncolor_fuzz.streams.tables.values import column, is_typed, kind, mostly
from dyncolor_fuzz.streams.tables.words import OP_INITIALS, OP_WORDS, OPS, squash, time_rank

PLUS: Final = frozenset({"1", "+1", "1.0", "+", "up", "on", "link", ""})
MINUS: Final = frozenset({"-1", "−1", "-1.0", "-", "down", "off", "unlink"})
_VAGUE_NAMES: Final = ("", "type", "kind", "event", "status", "state", "delta", "flag", "mode")
_ENDINGS: Final = re.compile(
    r"(?:clos|end|stop|drop|leave|left|expir|destroy|cut|break|dis[cs]|un(?:f|link|sub|mat))\w*"
)
_STATES: Final = re.compile(r"(?:is)?(?:active|present|alive|exists?|connected)")
_ATTRIBUTE: Final = re.compile(
    r"w|key|.*(?:weight|sign|rating|score|vote|sentiment|count|cost|length|amount|capacity)s?|"
    r"distance|duration|relation(?:ship)?|layer|channel|colou?r|notes?|comments?"
)
_OPERATION: Final = re.compile(
    r"(?:is|was|edge)?(?:insert(?:ed|ion)?|add(?:ed|ition)?|del(?:eted?|etion)?|remov(?:ed?|al))"
)
_ZEROS: Final = frozenset({"0", "0.0", "0.00", "0.000", "0.0000", "0.00000", "0.000000"})
_CHANCE: Final = 1e-3
_MOST_CODES: Final = 4
_MOST_WORDS: Final = 10
_ENOUGH: Final = 1000
"""A value's behavior is judged from at most this many rows."""


def few_values(table: Table, index: int) -> dict[str, int]:
    """The values of a column that has only a few in the whole file, each with its first line."""
    lines: dict[str, int] = {}
    for batch in table.rows().batches():
        fields = batch.column(index)
        for field in dict.fromkeys(fields):
            lines.setdefault(field.strip().lower(), batch.lines[fields.index(field)])
            if len(lines) > _MOST_CODES and (len(lines) > _MOST_WORDS or is_typed(field)):
                return {}
    return lines


def _records(table: Table, roles: Roles, index: int) -> Iterator[tuple[int, str, str, str]]:
    for batch in table.rows().batches():
        us, vs, values = (map(str.strip, batch.column(i)) for i in (roles.u, roles.v, index))
        yield from zip(batch.lines, us, vs, map(str.lower, values), strict=True)


def _as_deletion(table: Table, roles: Roles, index: int, value: str) -> tuple[float, int]:
    """Try `value` as the one that deletes.

    Returns how much more often a row's edge is present with this value than with the others, and in
    how many of its rows the edge is present.
    """
    arcs: set[str] = set()
    inserts = repeats = deletes = hits = 0
    for _, u, v, field in _records(table, roles, index):
        arc, reverse = f"{u}\0{v}", f"{v}\0{u}"
        if field != value:
            inserts, repeats = inserts + 1, repeats + (arc in arcs)
            arcs.add(arc)
            continue
        deletes, hits = deletes + 1, hits + (arc in arcs or reverse in arcs)
        arcs.discard(arc if arc in arcs else reverse)
        if deletes >= _ENOUGH and (hits or value not in MINUS):
            break
    return hits / deletes - repeats / max(1, inserts), hits


def refuse_operations(table: Table, roles: Roles, index: int) -> None:
    """Ask if this column seems to delete edges, and `roles` would not read it that way."""
    name = table.name(index)
    known = _ATTRIBUTE.fullmatch(squash(name)) or time_rank(name) is not None
    if known or len(lines := few_values(table, index)) < 2:
        return
    codes = any(is_typed(value) and value not in OPS for value in lines)
    if codes and lines.keys() != {"1", "2"}:
        return
    trials = {value: _as_deletion(table, roles, index, value) for value in lines}
    value = max(trials, key=trials.__getitem__)
    lead, hits = trials[value]
    # With a third value, or with numbers that could be weights, one row is too little evidence.
    behaves = lead > 0.5 and hits >= len(lines) - 1 + (codes and not name)
    if index == roles.op:
        suspects = [value] if behaves and OPS.get(value) != DELETED else []
    elif behaves or _OPERATION.fullmatch(squash(name)) or set(lines) in OP_INITIALS:
        suspects = [value if hits else next(reversed(lines))]
        suspects += [other for other in lines if other != value and trials[other][0] > 0.5]
    else:
        # Where the words themselves suggest it, one deletion that would take effect is enough.
        signs = squash(name) in _VAGUE_NAMES and lines.keys() <= PLUS | MINUS
        coded = signs or _STATES.fullmatch(squash(name)) or {"i", "d"} <= lines.keys()
        suspects = [
            value
            for value, (_, hits) in trials.items()
            if len(lines) <= _MOST_CODES or (hits and value in OP_WORDS)
            if (value.isalpha() and OP_WORDS.get(value) == DELETED)
            or (hits and (_ENDINGS.fullmatch(value) or (coded and OPS.get(value) == DELETED)))
        ]
        if signs and not suspects and lines.keys() & MINUS:
            table.note(f"{table.describe(index)} is taken for a sign: no -1 follows a +1")
    if suspects:
        raise question(table, roles, index, lines, [*dict.fromkeys(suspects)])


def account_for_repeats(table: Table, roles: Roles) -> None:
    """If edges repeat, ask whether a weight of zero deletes them."""
    others = table.others(roles)
    weights = [i for i in others if kind(column(table.sample, i)) not in ("words", "stamps")]
    no_zeros, batches = set(weights), table.rows().batches()  # one reading for all the columns
    while no_zeros and (batch := next(batches, None)):
        no_zeros = {i for i in no_zeros if _ZEROS.isdisjoint(map(str.strip, batch.column(i)))}
    for index in sorted(set(weights) - no_zeros):
        _refuse_zeros(table, roles, index)


def _refuse_zeros(table: Table, roles: Roles, index: int) -> None:
    """Ask if weights of zero occur only on edges that are present, and chance does not explain it.

    Files do delete edges by a weight of zero, so the column's name does not matter here.
    """
    arcs: set[tuple[str, str]] = set()
    zeros: list[tuple[int, str]] = []
    inserts = repeats = forward = 0
    for line, u, v, field in _records(table, roles, index):
        present = (u, v) in arcs or (v, u) in arcs
        if field not in _ZEROS:
            inserts, repeats = inserts + 1, repeats + present
            arcs.add((u, v))
        elif not present:
            return
        else:
            zeros.append((line, field))
            forward += (u, v) in arcs  # a flow network has zeros too, but only on the way back
            arcs -= {(u, v), (v, u)}
    if forward and ((repeats + 1) / (inserts + 1)) ** len(zeros) < _CHANCE:
        lines = {field: line for line, field in reversed(zeros)}
        raise question(table, roles, index, lines, sorted(lines), few=False)


def question(
    table: Table, roles: Roles, index: int, lines: dict[str, int], odd: list[str], few: bool = True
) -> StreamError:
    """The error that asks whether the `odd` values in the column `index` delete an edge.

    `lines` maps values to the first line that has each. If `few`, it has all the column's values.
    """
    value, *more = odd
    places = {roles.u: "u", roles.v: "v"} | dict.fromkeys(roles.time, "t")
    if not table.names and table.width == 4 and index == 2:
        places[3] = "t"
    as_op, as_weight = (columns_flag(places | {index: role}) for role in ("op", "w"))
    row = next(row for row in table.rows() if row.line == lines[value])
    known = few and all(
        other in OPS and (OPS[other] == DELETED) == (other == value) for other in lines
    )
    words = ",".join(map(quote, (row.cell(index), *more)))
    deletes = as_op if known else f"{as_op} --deletes={words}"
    rest = " and every other value inserts" if len(lines) > 2 or not few else ""
    other = "a sign" if value in MINUS else "an attribute"
    otherwise = f"{as_weight} if it is {other}"
    if index < roles.u:
        otherwise = f"--columns u={index + 1},v={index + 2} if it is a vertex"
    return row.error(
        f"the {quote(row.cell(index))} in {table.describe(index)} could delete the edge, and the "
        f"file does not say. Say {deletes} if it deletes{rest}, or {otherwise}."
    )


def refuse_minus_signs(table: Table, roles: Roles) -> None:
    """Ask if each `-u -v` or `-u v` comes after `u v`. Negative ids seldom do."""
    seen: set[frozenset[str]] = set()
    undoes: dict[int, bool] = {}
    for line, u, v, _ in _records(table, roles, roles.u):
        if u.startswith("-"):
            undoes[line] = frozenset((u[1:], v.removeprefix("-"))) in seen
        seen.add(frozenset((u, v)))
    if mostly(undoes.values()):
        raise StreamError(
            f"the minus could delete the edge. Say --columns {roles.ends} if it "
            f"is part of the label, or save the rows as `+ u v` and `- u v`.",
            line=min(undoes),
        )


def note_one_way_deletion(table: Table, roles: Roles) -> None:
    """Edges are undirected by default, so a deletion of u→v also takes v→u, which may surprise."""
    assert roles.op is not None
    ops = table.operations()
    arcs: set[tuple[str, str]] = set()
    orphans: dict[tuple[str, str], int] = {}
    for line, u, v, field in _records(table, roles, roles.op):
        orphans.pop((u, v), None)
        if ops[field] != DELETED:
            arcs.add((u, v))
            continue
        if u != v and (u, v) in arcs and (v, u) in arcs:
            orphans[v, u] = line
        arcs -= {(u, v), (v, u)}
    if orphans:
        doubt = f"line {min(orphans.values())} deletes an edge that was inserted in both directions"
        table.note(f"{doubt} (if the other one stays, say --directed)")
