"""Dicts that shrink.

CPython keeps a dict's table when its keys go, and a walk over the dict visits the empty entries.
A vertex that once had many neighbors would thus stay slow to scan, and keep its memory.
"""

from sys import getsizeof
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

_MOST_BYTES = 640
"""For each key. A table that has just grown has under a third of that."""


def drop(table: dict[Key, Value], key: Key) -> Value:
    """`table.pop(key)`, after which the table's size is still O(len(table)). The order is kept.

    A table is built anew only once most of its keys have gone, so those deletions pay for it.

    >>> table = dict.fromkeys(range(10_000))
    >>> for key in range(9_997):
    ...     drop(table, key)
    >>> list(table), getsizeof(table) < 5_000
    ([9997, 9998, 9999], True)
    """
    value = table.pop(key)
    # Asking for the size is slow. A table that empties passes every eighth length on its way.
    if len(table) & 7 == 7 and getsizeof(table, 0) > _MOST_BYTES * len(table):
        items = list(table.items())
        table.clear()
        table.update(items)
    return value
