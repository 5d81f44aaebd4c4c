"""The checks on a table whose columns were guessed.

Two columns are taken as the ends only if everything else in the table has an innocent explanation.
Each `account_for_…` function looks at one aspect, and asks if it finds none.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Final

from dyncolor_fuzz.streams.errors import Unrecognized, quote
from dyncolor_fuzz.streams.tables.deletions import refuse_minus_signs, refuse_operations
from dyncolor_fuzz.streams.tables.rows import SPACE, Row
from dyncolor_fuzz.streams.tables.table import Roles, Table
from dyncolor_fuzz.streams.tables.values import column, is_number, is_typed, kind, mostly
from dyncolor_fuzz.streams.tables.words import NULLS, find_ends, squash
from dyncolor_fuzz.streams.vertices import Names, natural, whole

_NOTATIONS: Final = {
    r"[(\[{<][^])}>]*|\{.*|\w+\([^)]*": "brackets, or labels cut where they hold the delimiter",
    r".*[^:]:|[0-9]+(?:[,; ]+[0-9]+){2,}": "an adjacency list, which is not supported",
    r"[0-9]+[.;,)\]]+": "numbers with punctuation",
}
_EXPIRY: Final = re.compile(
    r"(?:time|date|t|valid)?(?:end|stop|until)(?:s|ed)?(?:at|time|date)?|validto|expir\w+"
)
_NO_ENTRY: Final = re.compile(r"-?0(?:[.,]0*)?(?:e\+0+)?|false|inf|nan?|[-.]?", re.IGNORECASE)
_MISSING: Final = frozenset({"NA", "N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"})
_STRAYS: Final = NULLS | {"total", "totals", "sum", "count", "end", "eof", "rows", "edges", "inf"}


def account_for_shape(table: Table) -> None:
    """Ask if the rows look like a matrix or an adjacency list, unless a header names the ends."""
    rows, names = table.sample, table.names
    if not rows or any(ends.worded or (ends.plain and ends.stem) for ends in find_ends(names)):
        return
    cells = [row.fields[: table.width] for row in rows[:300]]
    lefts = (1,) if names[:1] == [""] or not column(rows, 0) else (0, 1)
    bodies = (
        [row[left:] for row in cells[top:]] for top in range(1 + (not names)) for left in lefts
    )
    if (len(names) > 2 + (names[1:2] == ["0"]) and column(rows, 0) == names[1:]) or any(
        map(_is_matrix, bodies)
    ):
        what = "an adjacency matrix"
    elif _is_adjacency_list(rows):
        what = "an adjacency list"
    elif _are_sets_of_ids(rows):
        what = "a set of ids in each row, such as the exams of one student"
    elif _is_multiline_list(rows):
        what = "an adjacency list with a line for each neighbor"
    elif len(rows) > 1 and table.width > 2 * len(rows) and _are_alike(rows[:2]):
        what = "an edge list that is transposed, with a row of sources and one of targets"
    else:
        return
    raise Unrecognized(
        f"this looks like {what}, which is not supported. Save it with an edge to a line or as "
        "Matrix Market.",
        {"Or say --columns u,v if each row is an edge.": {"columns": "u,v"}},
        rows[0].line,
    )


def _is_matrix(body: list[list[str]]) -> bool:
    """Whether these cells look like a matrix's entries: they form a square, or are mostly 0."""
    if all(row[-1:] == [""] for row in body) and all(len(row) > len(body) for row in body):
        body = [row[:-1] for row in body]
    n, width = len(body), max(map(len, body), default=0)
    values = Counter(field for row in body for field in row)
    entries = {field for field in values if not _NO_ENTRY.fullmatch(field)}
    if min([n, *map(len, body)]) < max(3, min(n, width)) or not all(
        is_number(field) or field.lower() == "true" for field in entries
    ):
        return False
    zeros = values.total() - sum(values[field] for field in entries)
    zero_ends = width > n or 3 * sum(row[0] not in entries for row in body) > n
    if len(entries) == 1 or (width > 4 and zero_ends and 2 * zeros > n * width):
        return True
    return n == width and (
        n > 5
        or entries.isdisjoint(body[i][i] for i in range(n))
        or all(body[i][j] == body[j][i] for i in range(n) for j in range(i))
    )


def _is_adjacency_list(rows: Sequence[Row]) -> bool:
    """Whether each vertex has one row, and their lists vary in length or mirror each other."""
    words = (re.findall(r"[^\s,;|:]+", " ".join(row.fields)) for row in rows)
    lists = {found[0]: found[1:] for found in words if found}
    if not 3 < len(lists) == len(rows) or max(map(len, lists.values())) < 2:
        return False
    ragged = len({len(vs) for vs in lists.values()}) > 2
    return mostly(v in lists and (ragged or u in lists[v]) for u in lists for v in lists[u])


def _are_sets_of_ids(rows: Sequence[Row]) -> bool:
    """Whether the rows vary in length, and what follows the first two numbers is more ids.

    Edges of which only some have a weight vary too, but in just two lengths, and do not ascend.
    """
    table = [[natural(field) for field in row.fields[: row.width]] for row in rows]
    sets = [[number for number in row if number is not None] for row in table]
    long, lengths = [ids for ids in sets if len(ids) > 2], set(map(len, sets))
    if sets != table or len(lengths) < 2 or len(long) < 3:
        return False
    highest_end = max(number for ids in sets for number in ids[:2])
    if max(map(max, long)) > 100 * highest_end or not mostly(len({*s}) == len(s) for s in long):
        return False  # those are times, or weights
    ascending = all(ids == sorted(ids) for ids in sets) and len({ids[2] for ids in long}) > 2
    return len(lengths) > 2 or ascending or min(lengths) > 2


def _is_multiline_list(rows: Sequence[Row]) -> bool:
    """Whether the rows are `VERTEX DEGREE`, each followed by that many neighbors."""
    heads: set[str] = set()
    neighbors: list[Row] = []
    at = 0
    while at < len(rows):
        degree = natural(rows[at].cell(1))
        if degree is None or rows[at].cell(0) in heads or rows[at].width > 2:
            return False
        heads.add(rows[at].cell(0))
        neighbors += rows[at + 1 : at + 1 + degree]
        at += 1 + degree
    listed = at == len(rows) and len(heads) > 2 and heads.issuperset(column(neighbors, 0))
    attributes = all(row.cell(1).startswith("{") for row in neighbors)
    return bool(neighbors) and (listed or attributes or len(neighbors) >= len(heads) > 100)


def _are_alike(rows: Sequence[Row]) -> bool:
    """Whether all fields could be labels of one sort, but for a name in front of each row."""
    fields = [field for row in rows for field in row.fields[1:]]
    return all(whole(field) is not None for field in fields) or not any(map(is_typed, fields))


def account_for_columns(table: Table, roles: Roles) -> None:
    """The ends must be plain labels, and no other column may be operations or more vertices."""
    rows = table.sample
    for what, label in _odd_labels(table, roles):
        remedy = f"Or say --columns {roles.ends} if these are the labels."
        raise Unrecognized(
            f"expected one edge as two plain labels, found what looks like {what}: "
            f"{quote(label)}. Save the file as an edge list, with tabs or quoted labels.",
            {remedy: {"columns": roles.ends}},
            rows[0].line,
        )
    if roles.op is None:
        for index in table.others(roles):
            _refuse_stacked_matrix(table, roles, index)
            refuse_operations(table, roles, index)
            if _EXPIRY.fullmatch(squash(table.name(index))):
                table.note(f"{table.describe(index)} is not read: no edge ends at that time")
    elif rows and rows[0].cell(roles.op).lower() in ("0", "false"):
        refuse_operations(table, roles, roles.op)


def _refuse_stacked_matrix(table: Table, roles: Roles, index: int) -> None:
    """Ask if every pair of vertices has a row, since a value must then say which are edges."""
    rows = [row for row in table.sample if row.cell(roles.u) != row.cell(roles.v)]
    zeros = [row for row in rows if _NO_ENTRY.fullmatch(row.cell(index))]
    entries = (field for field in column(rows, index) if not _NO_ENTRY.fullmatch(field))
    if 10 * len(zeros) < len(rows) or not mostly(
        is_number(x) or x.lower() == "true" for x in entries
    ):
        return
    pairs = {(row.cell(roles.u), row.cell(roles.v)) for row in table.sample}
    # The sample may start with an unknown header, and end in the middle of the matrix's row.
    us, vs = (set(column(table.sample[1:], end)) for end in roles[:2])
    full = min(len(us), len(vs)) > 2 and len(pairs) >= max(9, (len(us) - 1) * len(vs))
    triangle = 2 * len(set(map(frozenset, pairs))) >= len(us | vs) * (len(us | vs) - 1) > 12
    if len(pairs) == len(table.sample) and (full or triangle):
        raise zeros[0].error(
            f"every pair has a row, so {quote(zeros[0].cell(index))} in {table.describe(index)} "
            f"could mean no edge. Say --columns {roles.ends} if each row is an edge, or save the "
            f"file without those rows."
        )


def _odd_labels(table: Table, roles: Roles) -> Iterator[tuple[str, str]]:
    """What the ends look like other than plain labels, the likeliest first, with an example."""
    rows = table.sample
    us, vs, third = (column(rows, index) for index in (roles.u, roles.v, roles.v + 1))
    for labels, (pattern, what) in product((us, vs), _NOTATIONS.items()):
        if 2 * sum(bool(re.fullmatch(pattern, label.strip())) for label in labels) >= len(rows) > 0:
            yield what, labels[0]
    if {label[0] for label in us} == {"+", "-"} and all(label[0].isalnum() for label in vs):
        yield "operations, which need a space between them and the vertex", us[0]
    sources, pairs = set(us), set(zip(us, vs, strict=False))
    for mark in ";,| ":
        lists = [v for v in vs if len(sources & {*map(str.strip, v.split(mark))}) > 1]
        if 5 * len(lists) >= len(rows) > 0:
            yield "an adjacency list, which is not supported", lists[0]
    if roles.op is not None or any(ends.plain for ends in find_ends(table.names)):
        return
    if kind(vs) == "fractions" and (kind(us) != "fractions" or kind(third) == "fractions"):
        yield "a weight in place of a vertex", vs[0]
    if mostly(u[0] in "([{" for u in us) and mostly(map(is_number, vs)):
        yield "a pair in brackets and its weight", us[0]
    if all(v[-1] == "." for v in vs) and {v[:-1] for v in vs} & sources:
        yield "labels with a full stop after them", vs[0]
    if kind(us + vs) != "words" or 2 * len(third) <= len(us) or any(map(is_typed, third)):
        return
    if 2 * len(set(third) & {*us, *vs}) >= len(set(third)) and len(sources) == len(us):
        yield "an adjacency list, which is not supported", third[0]
    always_together = 2 * len(pairs) <= len(us) and len(pairs) == len(sources)
    if always_together and table.dialect.delimiter == SPACE and len(set(third)) > 3:
        yield "labels cut where they hold the delimiter", us[0]


def account_for_first_row(table: Table, records: int, vertices: Names) -> None:
    """A first row of numbers may count the vertices and edges, or number the columns."""
    first, rest = table.sample[0], table.sample[1:]
    if table.options.header is not None:
        return
    text = quote(" ".join(first.fields))
    if first.fields == [*map(str, range(first.width))] and _is_unlike_an_edge(table, rest):
        doubt = f"{text} could number the columns, as pandas does, or be an edge"
        raise first.error(f"{doubt}. Say --header or --no-header.")
    n, m = natural(first.cell(0)), natural(first.cell(1))
    # Above rows that all have a weight, a pair is no edge, even if it miscounts them.
    narrow = first.width == 2 and bool(rest) and all(row.width > 2 for row in rest)
    if not n or m is None or not (narrow or m == records - 1):
        return
    others = set(vertices) - {first.cell(1)}
    if any((number := whole(label.strip())) is None or number > n for label in others):
        return
    doubt = f"{text} could be an edge, or count the vertices and edges"
    # With so few rows, the count could fit by chance.
    if m < 4 and not narrow:
        table.note(f"line {first.line} is read as an edge: {doubt} (--skip-lines skips it)")
        return
    advice = f"Say --skip-lines {first.line} for counts, or --no-header for an edge."
    raise first.error(f"{doubt}. {advice}")


def _is_unlike_an_edge(table: Table, rest: Sequence[Row]) -> bool:
    """Whether a first row of `0 1` is more likely pandas' column numbers than an edge.

    If it is an edge, the rows below use similar ids.
    """
    degrees = Counter(field for row in rest for field in row.fields[:2])
    # A short file with spaces was typed by hand, and not written by pandas.
    typed = table.dialect.delimiter == SPACE and len(rest) < 10
    if not rest or degrees.keys().isdisjoint({"0", "1", "2"}):
        return len(rest) > 2 * typed
    framed = "0" not in degrees and not typed
    if table.sample[0].width > 2:
        again = any(row.fields[:2] == ["0", "1"] for row in rest)
        return framed or again or not any(w.isdigit() and len(w) < 4 for w in column(rest, 2))
    leaves = sum(degree == 1 for degree in degrees.values())
    return framed and 10 * leaves < len(degrees) <= len(rest)


def account_for_labels(table: Table, roles: Roles, vertices: Names) -> None:
    """A word among numbers, or `NA` among names, is more often a footer or a missing value."""
    if roles.op is None and any(label.lstrip().startswith("-") for label in vertices):
        refuse_minus_signs(table, roles)
    words = [label for label in vertices if not label.isdigit() and not is_number(label.strip())]
    numbers = len(vertices) - len(words)
    few = len(words) <= min(4, numbers)
    odd = {
        word.strip()
        for word in words
        if (numbers and re.fullmatch(r"[0-9]+;", word))
        or (word.strip() in _MISSING and _is_unlike(word.strip(), words))
        or (few and (numbers >= 50 or word.strip(" :").lower() in _STRAYS))
    }
    for row in table.rows() if odd else ():
        for label in odd.intersection((row.cell(roles.u), row.cell(roles.v))):
            raise row.error(
                f"expected a vertex{' number' if numbers else ''} like the others, found "
                f"{quote(label)}. If that is a vertex, say --columns {roles.ends}"
            )
    if numbers and 0 < len(words) <= 4:
        table.note(f"labels are numbers and words, such as {quote(words[0])}")


def _is_unlike(word: str, words: Sequence[str]) -> bool:
    """Whether no other label has this one's shape, as country codes have that of `NA`."""
    shape = re.sub("[A-Z]", "[A-Z]", re.sub("[a-z]", "[a-z]", re.escape(word)))
    return not any(re.fullmatch(shape, other) for other in words if other.strip() != word)
