"""From lines to fields."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import cycle
from typing import Final, NamedTuple

from dyncolor_fuzz.streams.errors import StreamError, convert, quote
from dyncolor_fuzz.streams.source import Line, Source
from dyncolor_fuzz.streams.vertices import Sides

SPACE: Final = " "
MOST_COLUMNS: Final = 50
"""No guess looks at more."""
_MOST_LINES_IN_A_ROW: Final = 200
_QUOTED: Final = r'"((?:[^"]++|"")*+)"'
_DATE_AND_CLOCK: Final = (
    r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4} [0-9]{1,2}:[0-9:.]++[^ \t]*+"
    r"(?: (?:[AaPp][Mm]|UTC|GMT|[-+][0-9]{2}:?[0-9]{2})(?![^ \t]))?"
)
_WORD: Final = re.compile(rf"{_QUOTED}(?![^ \t])|({_DATE_AND_CLOCK}|[^ \t]+)")
_ERROR_CELL: Final = re.compile(r"#(?:N/A\b|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL)!)")
_STILL_QUOTED: Final = re.compile(r'(?:[^"]++|"")*+')


class Row(NamedTuple):
    line: int
    fields: list[str]

    def cell(self, column: int) -> str:
        return self.fields[column] if column < len(self.fields) else ""

    @property
    def width(self) -> int:
        """How many fields there are, not counting empty ones at the end."""
        width = len(self.fields)
        while width and not self.fields[width - 1].strip():
            width -= 1
        return width

    def error(self, reason: str) -> StreamError:
        return StreamError(reason, line=self.line or None)


@dataclass(frozen=True)
class Dialect:
    delimiter: str = SPACE
    """`SPACE` stands for any run of spaces and tabs."""
    comments: tuple[str, ...] = ("#", "%", "//")
    """What a comment line starts with."""
    ending: str = ""
    """What ends each line, as `;` ends a statement, and belongs to no field."""
    header: tuple[str, ...] = ()
    """A row to skip wherever it comes again, as it does in files that were joined."""
    guarded_width: int = 0
    """A comment line with this many fields could be a record, so the reader asks about it."""


def split(text: str, delimiter: str) -> list[str] | None:
    """The fields of a row, or None if it ends inside quotes.

    >>> split('"Owl, Barn" , Hare,', ","), split('a "b c" # why', SPACE), split('a,"b', ",")
    (['Owl, Barn', 'Hare', ''], ['a', 'b c'], None)
    """
    if delimiter == SPACE:
        return _words(text)
    if '"' not in text:
        return [field.strip() for field in text.split(delimiter)]
    fields, at = [], 0
    pattern = _field_pattern(delimiter)
    while at <= len(text):
        found = pattern.match(text, at)
        if not found:
            return None
        fields.append((found[2] if found[1] is None else found[1].replace('""', '"')).strip())
        at = found.end() + 1
    return fields


def without_ending(text: str, ending: str) -> str:
    return text.rstrip(" ").rstrip(ending)


@cache
def _field_pattern(delimiter: str) -> re.Pattern[str]:
    # The csv module would drop the quotes of `"Al" Smith`, and has a process-wide size limit.
    other = f"[^{re.escape(delimiter)}]"
    unclosed = r' *+"(?:[^"]++|"")*+\Z'
    return re.compile(rf" *+{_QUOTED} *+(?!{other})|(?!{unclosed})({other}*+)")


def _words(text: str) -> list[str]:
    if '"' in text or ":" in text or not text.isascii():
        words = [plain or quoted.replace('""', '"') for quoted, plain in _WORD.findall(text)]
        if len(words) == 1 and '"' not in text:
            words = text.split()  # no-break spaces separate only where nothing else does
    else:
        words = text.split()
    return words[: words.index("#")] if "#" in words[1:] and words[0] != "#" else words


class Batch:
    """Some rows, to be taken a column at a time."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.lines: Sequence[int] = [row.line for row in rows]
        self.widths = {len(row.fields) for row in rows}
        self._rows = rows

    def column(self, index: int) -> list[str]:
        return [row.cell(index) for row in self._rows]

    def rows(self) -> Sequence[Row]:
        return self._rows

    def ends(self, sides: Sides, u: int, v: int) -> tuple[list[int], list[int]]:
        """The vertices that the columns `u` and `v` name."""
        fields = [""] * (2 * len(self.lines))  # interleaved, to number the vertices as they come
        fields[::2], fields[1::2] = self.column(u), self.column(v)
        if sides[0] is sides[1]:
            ends = convert(sides[0].__getitem__, fields, self.lines)
        else:
            turns = cycle(sides)
            ends = convert(lambda field: next(turns)[field], fields, self.lines)
        return ends[::2], ends[1::2]


class _Grid(Batch):
    """Rows of one width, as one flat list with a marker after each row."""

    def __init__(self, lines: range, cells: list[str], width: int) -> None:
        self.lines = lines
        self.widths = {width}
        self._cells = cells
        self._width = width

    def column(self, index: int) -> list[str]:
        step = self._width + 1
        return self._cells[index::step] if index < self._width else [""] * len(self.lines)

    def rows(self) -> Sequence[Row]:
        columns = (map(str.strip, self.column(index)) for index in range(self._width))
        return [Row(line, fields) for line, *fields in zip(self.lines, *columns, strict=True)]


def grid(first: int, block: str, dialect: Dialect) -> Batch | None:
    """Split a block in one go, if it is nothing but plain rows of one width."""
    mark = dialect.delimiter
    awkward = ['"', *(prefix[0] for prefix in dialect.comments), *filter(None, dialect.header[:2])]
    if mark == SPACE:
        if not block.isascii() or any(text in block for text in (*awkward, ":")):
            return None
        cells = block.replace("\n", " \0 ").split()
    else:
        ends = re.escape(mark) + "\n"
        if '"' in block and re.fullmatch(f'(?:(?:"[^"{ends}]*+"|[^"{ends}]*+)[{ends}])*+', block):
            block = block.replace('"', "")  # these quotes protect nothing
        starts = (mark, " ", "\n", "\xa0")  # any of these may begin a row that is empty
        awkward += [f"\n{start}" for start in starts]
        if block.startswith(starts) or any(text in block for text in awkward):
            return None
        cells = block.replace("\n", f"{mark}\0{mark}").split(mark)[:-1]
    rows = block.count("\n")
    width = cells.index("\0")
    if width < 2 or len(cells) != rows * (width + 1):
        return None
    if cells[width :: width + 1].count("\0") != rows:
        return None
    return _Grid(range(first, first + rows), cells, width)


class Rows:
    """The rows from line `first` on. Comments and empty rows are left out, and counted."""

    def __init__(self, source: Source, dialect: Dialect, first: int = 1) -> None:
        self._source = source
        self._dialect = dialect
        self._first = first
        self._open: list[str] = []
        self._opened_at = 0
        self.skipped = {"comment line": 0, "empty row": 0, "repeated header": 0}
        self.multiline = 0

    def __iter__(self) -> Iterator[Row]:
        for first, block in self._blocks():
            yield from self._split(first, block)
        self._require_closed()

    def batches(self) -> Iterator[Batch]:
        for first, block in self._blocks():
            plain = None if self._open else grid(first, block, self._dialect)
            yield plain or Batch(list(self._split(first, block)))
        self._require_closed()

    def _blocks(self) -> Iterator[Line]:
        ending = self._dialect.ending
        for first, block in self._source.blocks(self._first):
            if ending:
                block = "\n".join(without_ending(text, ending) for text in block.split("\n"))
            yield first, block

    def _split(self, first: int, block: str) -> Iterator[Row]:
        mark, comments = self._dialect.delimiter, self._dialect.comments
        header = list(self._dialect.header)
        for line, text in enumerate(block[:-1].split("\n"), first):
            if self._open:
                fields, line = self._continue(text), self._opened_at
            elif text.lstrip().startswith(comments):
                self._skip_comment(line, text.lstrip())
                continue
            elif (fields := split(text, mark)) is None:
                self._open, self._opened_at = [text], line
            elif mark == "\t" and len(fields) == 1 and text.replace(" ", "").isdigit():
                fields = text.split()  # a row of numbers that was typed in later
            if fields is None:
                continue
            if not any(fields):
                self.skipped["empty row"] += 1
            elif fields == header:
                self.skipped["repeated header"] += 1
            else:
                yield Row(line, fields)

    def _continue(self, text: str) -> list[str] | None:
        self._open.append(text)
        too_long = sum(map(len, self._open)) > self._source.options.max_line_length
        if too_long or len(self._open) > _MOST_LINES_IN_A_ROW:
            self._require_closed()
        if _STILL_QUOTED.fullmatch(text):
            return None
        fields = split("\n".join(self._open), self._dialect.delimiter)
        if fields is not None:
            self._open = []
            self.multiline += 1
        return fields

    def _require_closed(self) -> None:
        if self._open:
            reason = 'expected a closing quote (") for the field that starts here'
            raise StreamError(reason, line=self._opened_at)

    def _skip_comment(self, line: int, text: str) -> None:
        self.skipped["comment line"] += 1
        if found := _ERROR_CELL.match(text):
            raise StreamError(f"expected a value, found the error cell {found[0]}", line=line)
        width, mark = self._dialect.guarded_width, self._dialect.delimiter
        if width and text[1:2].isalnum() and len(split(text, mark) or ()) == width:
            raise StreamError(
                f"{quote(text)} could be a comment or a record. Say --comments '{text[0]}' for a "
                f"comment, or --comments none for a record.",
                line=line,
            )
