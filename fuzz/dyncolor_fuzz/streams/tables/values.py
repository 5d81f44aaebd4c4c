"""What kind of thing a field or a column holds."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Final

from dyncolor_fuzz.streams.tables.rows import Row
from dyncolor_fuzz.streams.tables.times import UNIX_TIME, is_date
from dyncolor_fuzz.streams.vertices import natural, whole

_NUMBER: Final = re.compile(r"[-+−]?(?:[0-9][0-9,.]*+|[.,][0-9]++)(?:[eE][-+]?[0-9]++)?")


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def is_typed(field: str) -> bool:
    """Whether this is a number or a date."""
    return is_number(field) or is_date(field)


def column(rows: Iterable[Row], index: int) -> list[str]:
    """The column's fields that are not empty."""
    return [field for row in rows if (field := row.cell(index))]


def mostly(flags: Iterable[bool]) -> bool:
    """True of nearly all. The odd malformed line must not change what a column is taken for."""
    found = list(flags)
    return any(found) and found.count(False) <= max(len(found) // 10, len(found) > 2)


def kind(fields: Sequence[str]) -> str:
    """What a column holds. The two ends of edges seldom differ in this.

    >>> kind(["7", "-2"]), kind(["7.0"]), kind(["7", "0.5"]), kind(["1700000000"]), kind(["ann"])
    ('integers', 'floats', 'fractions', 'stamps', 'words')
    """
    if not mostly(map(is_number, fields)):
        return "words"
    numbers = [whole(field.lstrip("+-−")) for field in fields if is_number(field)]
    if None in numbers:
        return "fractions"
    if min(number or 0 for number in numbers) >= UNIX_TIME:
        return "stamps"
    return "floats" if mostly("." in field for field in fields) else "integers"


def overlap(rows: Sequence[Row], first: int, second: int) -> float:
    """The share of two columns' values that both have. The two ends of edges have many."""
    a, b = set(column(rows, first)), set(column(rows, second))
    return len(a & b) / max(1, len(a | b))


def loops(rows: Sequence[Row], first: int, second: int) -> bool:
    """Whether two columns agree in some row. The two ends of edges seldom do."""
    return any(row.cell(first) == row.cell(second) for row in rows)


def may_number_rows(rows: Sequence[Row], a: int, b: int, c: int) -> bool:
    """Whether column `a` could be a row index before the ends, perhaps filtered or shuffled.

    An index has each number once, or starts again where tables were joined. So does the first end
    of a path or a tree, but then `b` is more like it than like `c`.
    """
    first, second, third = (column(rows, index) for index in (a, b, c))
    numbers = [natural(field) for field in first]
    if len(first) < 2 or None in numbers:
        return False
    usual, alike = overlap(rows, a, b), overlap(rows, b, c)
    if len(set(first)) < len(first):
        steps = [y - x for x, y in pairwise(number or 0 for number in numbers)]
        joined = len(steps) > 19 and min(steps) < 0 and mostly(step > 0 for step in steps)
        return joined and alike > max(0.2, usual / 2) and loops(rows, a, b) >= loops(rows, b, c)
    counts = numbers in ([*range(len(first))], [*range(1, len(first) + 1)])
    if kind(second) != kind(first):
        return counts or kind(second) == kind(third)
    is_path = first[1:] == second[:-1] and second[1:] != third[:-1]
    if is_path or kind(third) != kind(second) or set(third) == {"1"}:
        return False
    if loops(rows, a, b):
        return True
    if counts:
        return bool(alike) or len(first) > 9 or (not usual and len(first) > 2)
    return alike > usual or (len(first) > 9 and alike > usual / 2)
