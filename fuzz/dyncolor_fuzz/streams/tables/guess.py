"""Guessing which column holds what, when --columns does not say. In real doubt, it asks."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Final

from dyncolor_fuzz.streams.errors import BadValue, StreamError, quote
from dyncolor_fuzz.streams.tables import words
from dyncolor_fuzz.streams.tables.deletions import few_values, refuse_operations
from dyncolor_fuzz.streams.tables.rows import MOST_COLUMNS
from dyncolor_fuzz.streams.tables.table import Roles, Table, columns_flag
from dyncolor_fuzz.streams.tables.times import UNIX_TIME, is_clock, is_date, parse_number
from dyncolor_fuzz.streams.tables.values import (
    column,
    is_number,
    is_typed,
    kind,
    loops,
    may_number_rows,
    mostly,
    overlap,
)

_CONNECTORS: Final = frozenset({"-", "--", "->", "-->", "<->", "=>", "–", "—", "→"})


def guess_roles(table: Table) -> Roles:
    op = 0 if table.options.format_name == "updates" and not table.names else None
    if op is None and (deletes := table.options.deleting_values):
        op = next((i for i in _columns(table) if few_values(table, i).keys() & deletes), None)
    if op is None:
        op = _named_op(table) if table.names else _unnamed_op(table)
    u, v = _named_ends(table, op) if table.names else _unnamed_ends(table, op)
    roles = Roles(u, v, op)
    return roles._replace(time=guess_time(table, roles))


def _columns(table: Table, *taken: int | None) -> list[int]:
    """The columns that hold something, and have no role yet."""
    width = min(max(table.width, len(table.names)), MOST_COLUMNS)
    return [
        index
        for index in range(width)
        if index not in taken and (not table.sample or any(row.cell(index) for row in table.sample))
    ]


def _values(table: Table, index: int) -> list[str]:
    return [field.lower() for field in column(table.sample, index)]


def _holds_dates(table: Table, index: int) -> bool:
    return mostly(map(is_date, column(table.sample[:100], index)))


def _named_op(table: Table) -> int | None:
    ends = {end for found in words.find_ends(table.names)[:1] for end in found[:2]}
    for index in _columns(table, *ends):
        name = words.squash(table.name(index))
        values = _values(table, index)
        marks = [value in words.OP_WORDS for value in values]
        if name in words.SURE_OPS:
            if name == "op" or any(marks) or mostly(value in words.OPS for value in values):
                return index
        elif mostly(marks) and (index == 0 or any(map(str.isalpha, values))):
            return index
    return None


def _unnamed_op(table: Table) -> int | None:
    columns = _columns(table)
    for place, index in enumerate(columns):
        values = _values(table, index)
        marks = [value in words.OP_WORDS for value in values]
        if place == 0 and marks and values[0] in ("+", "-") and 2 * sum(marks) >= len(marks):
            return index
        if len(columns) < 3 or (place == 1 and set(values) <= _CONNECTORS):
            break
        # After the ends, + and - may be signs and not operations. The whole file decides that
        # later.
        if mostly(marks) and (place < 2 or any(value.isalpha() for value in values)):
            return index
        if place == 0 and values and set(values) <= {"1", "+1", "-1"} and set(values) != {"1"}:
            return index
        numbered = all(mostly(map(is_number, _values(table, other))) for other in columns[1:3])
        if place == 0 and numbered and set(values) in words.OP_INITIALS:
            return index
    return None


def _named_ends(table: Table, op: int | None) -> tuple[int, int]:
    pairs = [
        ends
        for ends in words.find_ends(table.names)
        if op not in ends[:2] and not _holds_dates(table, ends.u)
    ]
    if pairs and (pairs[0].plain or (len(pairs) == 1 and pairs[0].worded)):
        _refuse_third_end(table, pairs)
        return pairs[0].u, pairs[0].v
    columns = [index for index in _columns(table, op) if not _holds_dates(table, index)]
    likely = [i for i in columns if not words.rules_out_ends(table.name(i))]
    if len(likely) < 2:
        vague = [i for i in columns if words.squash(table.name(i)) in ("id", "key", "value")]
        likely = [i for i in columns if i >= len(table.names) or i in likely + vague]
    if len(likely) == 2:
        return likely[0], likely[1]
    if len(likely) > 2:
        shared = {pair: overlap(table.sample, *pair) for pair in combinations(likely[:12], 2)}
        first = likely[0], likely[1]
        rivals = [ends[:2] for ends in pairs if ends[:2] != first]
        best = shared[first] == max(shared.values()) and (shared[first] or not rivals)
        if best and not may_number_rows(table.sample, *likely[:3]):
            return first
    raise StreamError(
        f"cannot tell which of the columns {quote(', '.join(table.names))} hold an edge's ends. "
        f"Say it with --columns u=NAME,v=NAME."
    )


def _refuse_third_end(table: Table, pairs: Sequence[words.Ends]) -> None:
    """Ask if three columns are named like ends, as in `source,from,to`."""
    u, v = pairs[0][:2]
    usual = overlap(table.sample, u, v)
    for i, j in (ends[:2] for ends in pairs if ends[2:] == pairs[0][2:]):
        alike = overlap(table.sample, i, j)
        if (i == u) != (j == v) and (alike > 2 * usual if v == u + 1 else 2 * alike >= usual):
            raise StreamError(
                f"more than two columns are named like ends. Say --columns u={i + 1},v={j + 1} if "
                f"they are {quote(table.name(i))} and {quote(table.name(j))}, or name two others."
            )


def _unnamed_ends(table: Table, op: int | None) -> tuple[int, int]:
    columns = _columns(table, op)
    if len(columns) > 2:
        if set(_values(table, columns[1])) <= _CONNECTORS:
            return columns[0], columns[2]
        columns = [index for index in columns if not _holds_dates(table, index)]
    if op is not None and sum(index > op for index in columns) >= 2:
        columns = [index for index in columns if index > op]
    if len(columns) < 2:
        start = 0 if op is None else op + 1
        return start, start + 1
    attributes = any(row.cell(2).startswith("{") for row in table.sample[:1])  # as networkx has
    if len(columns) > 2 and not attributes and table.options.format_name != "edges":
        for index, u, v in zip(columns[: 2 * (op is None)], columns[1:], columns[2:], strict=False):
            us, vs = _values(table, u), _values(table, v)
            if kind(us) == kind(vs) and len({*us, *vs} if {*us} & {*vs} else {*vs}) > 2:
                refuse_operations(table, Roles(u, v), index)
        _refuse_other_ends(table, columns, op)
    return columns[0], columns[1]


def _refuse_other_ends(table: Table, columns: Sequence[int], op: int | None) -> None:
    """Ask if two other columns are more like the ends of edges than the first two are."""
    rows, (a, b, c) = table.sample, columns[:3]
    fields = {index: column(rows, index) for index in columns[:8]}
    kinds = {index: kind(found) for index, found in fields.items()}
    usual, alike = overlap(rows, a, b), overlap(rows, b, c)
    counts_up = _ascends(fields[a]) and len(set(fields[a])) > 1
    leads = counts_up and loops(rows, a, b) >= loops(rows, b, c)
    ordered = leads and not _ascends(fields[c])
    strangers = 2 * len(set(fields[a]) - set(fields[b])) > len(set(fields[a]))
    repeats = len(rows) - len({(row.cell(a), row.cell(b)) for row in rows})
    groups = repeats > max(5, len(rows) / 10) and not loops(rows, b, c)
    timed = kinds[a] == "fractions" or (kinds[a] == "stamps" and bool(alike or counts_up))
    rivals = [
        (i, j)
        for i, j in combinations(fields, 2)
        if not usual and kinds[i] == kinds[j] and len({*fields[i], *fields[j]}) > 2
        if overlap(rows, i, j) >= 0.2 and (i != a or kinds[b] == "words" or kinds[b] != kinds[a])
    ]
    if (
        may_number_rows(rows, a, b, c)
        or (timed and kinds[a] != kinds[b] == kinds[c])
        or (alike >= 0.2 and alike > 3 * usual and (groups or (leads and strangers)))
        or (ordered and len(rows) >= 20 and alike > max(0.6, 1.1 * usual))
    ):
        rivals.insert(0, (b, c))
    if not rivals:
        return
    u, v = rivals[0]
    typed = is_typed(fields[a][0])
    ops = {} if op is None else {op: "op"}
    later = columns_flag({a: "t" if typed else "_", u: "u", v: "v", **ops})
    first = columns_flag({a: "u", b: "v", **ops})
    after = ", after a time, a layer or a row number" if u != a and typed else ""
    raise rows[0].error(
        f"the ends of an edge could be in columns {u + 1} and {v + 1}{after}. Say {later} if so, "
        f"or {first} if they come first."
    )


def _numbers(fields: Sequence[str]) -> list[float]:
    try:
        return [float(parse_number(field)) for field in fields]
    except BadValue:
        return []


def _ascends(fields: Sequence[str]) -> bool:
    numbers = _numbers(fields)
    return bool(numbers) and all(a <= b for a, b in pairwise(numbers))


def guess_time(table: Table, roles: Roles, *, unasked: bool = False) -> tuple[int, ...]:
    """Guess which columns hold the time. If `unasked`, no flag needs one, so it must be obvious."""
    if not table.options.wants_times and not unasked:
        return ()
    columns = _columns(table, *roles[:3])
    dates = [index for index in columns if _holds_dates(table, index)]
    clocks = [index for index in dates if is_clock(column(table.sample, index)[0])]
    if len(dates) == 2 and len(clocks) == 1:
        return (next(index for index in dates if index not in clocks), clocks[0])
    if table.names:
        ranks = {i: words.time_rank(table.names[i]) for i in columns if i < len(table.names)}
        best = min((rank for rank in ranks.values() if rank is not None), default=-1)
        found = [index for index, rank in ranks.items() if rank == best] or dates
    else:
        found = dates or _unnamed_times(table, columns, unasked)
    if len(found) > 1 and not unasked:
        raise StreamError(
            f"the time could be in {' or '.join(map(table.describe, found[:4]))}. Say which, as in "
            f"--columns {roles.ends},t={found[0] + 1}"
            f"{'' if roles.op is None else f',op={roles.op + 1}'}"
        )
    return tuple(found[:1])


def _unnamed_times(table: Table, columns: Sequence[int], evident: bool) -> list[int]:
    fields = {index: column(table.sample, index) for index in columns}
    fields = {index: found for index, found in fields.items() if mostly(map(is_typed, found))}
    stamps = [i for i, found in fields.items() if min(_numbers(found), default=0) >= UNIX_TIME]
    if stamps or evident:
        return stamps
    if not table.options.needs_times:
        # Weights are often fractions, and where they are whole numbers they repeat.
        digits = {index: found for index, found in fields.items() if all(map(str.isdigit, found))}
        fields = {i: found for i, found in digits.items() if 2 * len(set(found)) > len(found)}
    varied = [index for index, found in fields.items() if not set(found) <= {"1", "+1", "-1"}]
    ascending = [i for i in varied if _ascends(fields[i]) and len(set(fields[i])) > 1]
    return ascending or varied or list(fields)
