"""What a caller can say about a file, and the limits on what is read."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Final

from dyncolor_fuzz.streams.errors import StreamError, quote

TABLES: Final = ("seq", "updates", "edges", "csv", "tsv", "konect")
FORMATS: Final = (*TABLES, "dimacs", "metis", "mtx", "graphml", "gml", "trace")
_ALIASES: Final = {
    "snap": "edges",
    "edgelist": "edges",
    "col": "dimacs",
    "matrixmarket": "mtx",
    "stream": "updates",
}
_DELIMITERS: Final = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
_SECONDS: Final = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}

MAX_VERTICES: Final = 25_000_000
MAX_LINE_LENGTH: Final = 16 << 20
MAX_BYTES: Final = 4 << 30
INDEX_RANGE: Final = 1 << 31
"""Vertices are stored in 32 bits."""


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keyword arguments of `read_stream`. Each has the flag of the same name."""

    format: str | None = None
    columns: str | Sequence[str] | None = None
    delimiter: str | None = None
    header: bool | None = None
    skip_lines: int = 0
    comments: str | None = None
    bipartite: bool = False
    deletes: str | Sequence[str] | None = None
    directed: bool | None = None
    encoding: str | None = None
    member: str | None = None
    date_format: str | None = None
    window: int | float | Decimal | str | None = None
    window_edges: int | None = None
    by_time: bool | None = None
    max_vertices: int = MAX_VERTICES
    max_line_length: int = MAX_LINE_LENGTH
    max_bytes: int | None = None

    def validate(self) -> None:
        if self.format_name not in (None, *FORMATS):
            raise StreamError(f"--format is one of {', '.join(FORMATS)}, not {self.format!r}")
        if (mark := self.separator) is not None and (len(mark) != 1 or mark in '"\r\n\0'):
            raise StreamError("--delimiter is comma, semicolon, tab, space or one character")
        for name in ("window_edges", "max_vertices", "max_line_length", "max_bytes"):
            if (value := getattr(self, name)) is not None and value < 1:
                raise StreamError(f"--{name.replace('_', '-')} must be at least 1")
        if self.skip_lines < 0:
            raise StreamError("--skip-lines cannot be negative")
        if self.span == 0:
            raise StreamError("--window must be more than 0")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)  # a lookup alone would accept hex and zlib
                codecs.getincrementaldecoder(self.encoding)
            except (LookupError, ValueError):
                raise StreamError(
                    f"--encoding {quote(self.encoding)} is unknown: try utf-8, utf-16 or cp1252"
                ) from None

    def refuse_table_options(self, format: str) -> None:
        """Refuse the options for tables, rather than ignore what the user has asked for."""
        names = ["columns", "delimiter", "header", "comments", "deletes"]
        given = [name for name in names if getattr(self, name) is not None]
        given += ["bipartite"] if self.bipartite and format != "mtx" else []
        if given:
            raise StreamError(
                f"--{given[0]} is for tables, and this file is read as {format}. If it is a table, "
                f"say --format edges."
            )

    @property
    def format_name(self) -> str | None:
        if self.format in (None, "auto"):
            return None
        name = re.sub(r"[-_. ]", "", str(self.format).lower())
        return _ALIASES.get(name, name)

    @property
    def separator(self) -> str | None:
        """The delimiter as a character. A space stands for any run of spaces and tabs."""
        return self.delimiter and _DELIMITERS.get(self.delimiter.lower(), self.delimiter)

    @property
    def span(self) -> int | Decimal | None:
        """The window as an exact number.

        >>> Options(window="1.5h").span, Options(window=0.1).span
        (5400, Decimal('0.1'))
        """
        if self.window is None:
            return None
        number = r"(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:e[-+]?[0-9]{1,2})?"
        found = re.fullmatch(rf"({number}) ?(|min|[smhdw])", str(self.window).lower())
        if not found:
            raise StreamError(
                f"--window is a positive number, or one with a unit such as 90s, 15m, 6h, 7d or "
                f"2w, not {quote(str(self.window))}"
            )
        span = Decimal(found[1]) * _SECONDS[found[2]]
        return int(span) if span == int(span) else span

    @property
    def window_unit(self) -> str:
        return str(self.window or "").lower().lstrip("0123456789.e+- ")

    @property
    def deleting_values(self) -> list[str] | None:
        if self.deletes is None:
            return None
        values = self.deletes.split(",") if isinstance(self.deletes, str) else self.deletes
        return [str(value).strip().lower() for value in values]

    @property
    def needs_times(self) -> bool:
        return self.window is not None or bool(self.by_time)

    @property
    def wants_times(self) -> bool:
        """Whether a file that has times is put in their order."""
        return self.needs_times or self.window_edges is not None
