"""From a file's labels to the vertices 0..n-1."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Final, overload

from dyncolor_fuzz.streams.errors import BadValue, StreamError, quote
from dyncolor_fuzz.streams.options import INDEX_RANGE

_WHOLE: Final = re.compile(r"[0-9]{1,30}(?:\.0+|(?:\.[0-9]{1,30})?[eE]\+[0-9]{1,2})")
_ROUNDED: Final = re.compile(r"[0-9](?:[.,][0-9]{1,5})?E\+(?:1[1-9]|[2-9][0-9])")
_PADDING: Final = " \t\v\f\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000"
_LOOKALIKES: Final = {
    **dict.fromkeys(map(ord, "\xa0\u2007\u202f\u3000"), " "),
    **{code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)},  # the full-width forms
}

Sides = tuple[Mapping[str, int], Mapping[str, int]]
"""The vertices by their labels, for an edge's first end and for its second."""


def natural(text: str) -> int | None:
    """The number that `text` spells in plain digits, if it does."""
    return int(text) if text.isdigit() and text.isascii() and len(text) <= 100 else None


def whole(text: str) -> int | None:
    """Like `natural`, but also as NumPy, pandas and R write a whole number.

    >>> whole("7"), whole("7.0"), whole("1e+05"), whole("7.5"), whole("1e5")
    (7, 7, 100000, None, None)
    """
    if (number := natural(text)) is not None:
        return number
    if _WHOLE.fullmatch(text) and (value := Decimal(text)) == int(value):
        return int(value)
    return None


class Labels(Sequence[str]):
    """Each vertex's label. Those that a header declares come first, and take no memory."""

    def __init__(self, limit: int) -> None:
        self.limit = min(limit, INDEX_RANGE - 1)
        self._ranges: list[tuple[str, range]] = []
        self._declared = 0
        self._named: list[str] = []

    def declare(self, prefix: str, ids: range, line: int) -> int:
        """Add a vertex for each of the `ids` that the header on `line` has. Returns the first."""
        start = len(self)
        if (total := start + ids.stop - ids.start) > self.limit:
            raise StreamError(self.excess(f"the header's {total:,} vertices are"), line=line)
        self._ranges.append((prefix, ids))
        self._declared += len(ids)
        return start

    def add(self, label: str) -> int:
        vertex = self._declared + len(self._named)
        if vertex >= self.limit:
            raise BadValue(self.excess("the vertices are"))
        self._named.append(label)
        return vertex

    def excess(self, subject: str) -> str:
        return f"{subject} over the limit of {self.limit:,} vertices. --max-vertices raises it."

    def __len__(self) -> int:
        return self._declared + len(self._named)

    def __iter__(self) -> Iterator[str]:
        for prefix, ids in self._ranges:
            yield from (f"{prefix}{number}" for number in ids)
        yield from self._named

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[vertex] for vertex in range(len(self))[index]]
        index = range(len(self))[index]
        for prefix, ids in self._ranges:
            if index < len(ids):
                return f"{prefix}{ids[index]}"
            index -= len(ids)
        return self._named[index]


class Names(dict[str, int]):
    """Maps each label to its vertex, which is made when the label is first seen.

    Padding, the Unicode form, and `7.0` for `7` make no difference. Case and leading zeros do.
    """

    def __init__(self, labels: Labels, prefix: str = "") -> None:
        self._labels = labels
        self._prefix = prefix

    def __missing__(self, field: str) -> int:
        label = key = field
        if not (field.isdigit() and field.isascii()):
            label = field.strip(_PADDING)
            if not label:
                raise BadValue("expected a vertex, found an empty field")
            if "\n" in label:
                raise BadValue(f"the label {quote(label)} runs over a line end: close its quote")
            if _ROUNDED.fullmatch(label):
                raise BadValue(
                    f"{quote(label)} is a long id that a spreadsheet has rounded, so vertices may "
                    f"have merged. Export the column as text."
                )
            key = label
            if not label.isascii():
                key = unicodedata.normalize("NFC", label.translate(_LOOKALIKES))
            if not key.isdigit() and (number := whole(key)) is not None:
                key = str(number)
        vertex = self.get(key)
        if vertex is None:
            vertex = self[key] = self._labels.add(self._prefix + label)
        self[field] = vertex
        return vertex


def two_sides(labels: Labels, bipartite: bool) -> tuple[Names, Names]:
    if bipartite:
        return Names(labels, "left:"), Names(labels, "right:")
    names = Names(labels)
    return names, names


class Ids(dict[str, int]):
    """Maps each id to its vertex, in a format whose header has `declared` a range of ids.

    An id outside that range adds one vertex. The ids between it and the range add none.
    """

    def __init__(
        self, labels: Labels, declared: range, line: int, prefix: str = "", zero_error: str = ""
    ) -> None:
        self._declared = declared
        self._undeclared: dict[int, int] = {}
        self._labels = labels
        self._prefix = prefix
        self._zero_error = zero_error
        self._offset = labels.declare(prefix, declared, line) - declared.start

    def __missing__(self, field: str) -> int:
        number = whole(field.strip(_PADDING))
        if number is None:
            raise BadValue(f"expected a vertex number, found {quote(field)}")
        if number == 0 and self._zero_error:
            raise BadValue(self._zero_error)
        if number in self._declared:
            vertex = number + self._offset
        elif number in self._undeclared:
            vertex = self._undeclared[number]
        elif self._declared and number > self._labels.limit:
            raise BadValue(self._labels.excess(f"vertex number {number:,} is"))
        else:
            vertex = self._undeclared[number] = self._labels.add(f"{self._prefix}{number}")
        self[field] = vertex
        return vertex

    def refitted(self) -> range:
        """The ids that the header should have declared, judging by those that the file has named.

        That is as many from 1 in place of 0 or the reverse, or none if the file names enough.
        """
        ids = self._declared
        if not self._undeclared or not ids:
            return ids
        other = range(1 - ids.start, 1 - ids.start + len(ids))
        given_up = self._offset + (ids[-1] if ids.start else 0)
        if all(number in other for number in self._undeclared) and given_up not in self.values():
            return other
        return range(0) if len(set(self.values())) >= len(ids) else ids
