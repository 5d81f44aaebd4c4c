"""The one error that reading a file can end in."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Final, TypeVar

from dyncolor_spec.errors import UsageError

T = TypeVar("T")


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


class Unrecognized(StreamError):
    """A file that may be in a foreign format, or may only need a flag.

    `remedies` maps a sentence that names a flag to the options that it stands for. The reader
    suggests the first with which the file reads. If there is none, it says `otherwise`.
    """

    UNSUPPORTED: Final = (
        "If the file is undamaged, its format is not supported: save it as an edge list, GraphML "
        "or GML."
    )

    def __init__(
        self, reason: str, remedies: Mapping[str, Any], line: int | None = None, otherwise: str = ""
    ) -> None:
        super().__init__(reason, line=line)
        self.remedies, self.otherwise = remedies, otherwise


class BadValue(StreamError):
    """A field that makes no sense. A reader that knows the field's line adds it."""


def convert(parse: Callable[[str], T], fields: Sequence[str], lines: Sequence[int]) -> list[T]:
    """Parse a column, or several interleaved, at full speed. Only a failure looks for its line."""
    values: list[T] = []
    try:
        values.extend(map(parse, fields))
    except BadValue as error:
        line = lines[len(values) * len(lines) // len(fields)]
        raise StreamError(str(error), line=line) from None
    return values


def quote(text: str) -> str:
    """A piece of a file, short and harmless enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def count(number: int, one: str, many: str = "") -> str:
    """
    >>> count(1, "line"), count(1200, "vertex", "vertices")
    ('1 line', '1,200 vertices')
    """
    return f"{number:,} {one if number == 1 else many or one + 's'}"
