"""The one error that reading a file can end in."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from dyncolor_spec.errors import UsageError


class StreamError(UsageError):
    """A file or an option that cannot be read. `file` and `line` say where, when that is known.

    >>> print(StreamError("expected two vertices", "calls.csv", 7))
    calls.csv, line 7: expected two vertices
    """

    def __init__(self, reason: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(reason, file, line)
        self.reason = reason
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = [self.file, self.line and f"line {self.line}"]
        where = ", ".join(str(part) for part in place if part)
        return f"{where}: {self.reason}" if where else self.reason


class Remedy(NamedTuple):
    advice: str
    """A sentence that names the flag."""
    options: Mapping[str, Any]


class Unrecognized(StreamError):
    """A file that may be in a foreign format, or may only need a flag.

    The reader tries each remedy, and suggests the first with which the file reads. If there is
    none, it says `otherwise`.
    """

    def __init__(
        self,
        reason: str,
        remedies: Sequence[Remedy],
        line: int | None = None,
        otherwise: str = "If the file is undamaged, its format is not supported: save it as an "
        "edge list, GraphML or GML.",
    ) -> None:
        super().__init__(reason, line=line)
        self.remedies, self.otherwise = remedies, otherwise


class BadValue(Exception):
    """A field that makes no sense. The reader that knows its line turns it into a StreamError."""


def quote(text: str) -> str:
    """A piece of a file, short and harmless enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def count(number: int, one: str, many: str = "") -> str:
    """
    >>> count(1, "line"), count(1200, "vertex", "vertices")
    ('1 line', '1,200 vertices')
    """
    return f"{number:,} {one if number == 1 else many or one + 's'}"
