"""From bytes to lines: encodings, line ends and the limit on a line's length."""

import codecs
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile
from typing import IO, Final

from dyncolor_fuzz.streams.errors import StreamError, Unrecognized, count
from dyncolor_fuzz.streams.options import Options

BLOCK_BYTES = 1 << 16
HEAD_LINES = 2000
"""How many lines of data the guesses about a file are made from."""
_HEAD_CHARACTERS: Final = 1 << 20

_MARKED_ENCODINGS: Final = ("utf-32-le", "utf-32-be", "utf-8", "utf-16-le", "utf-16-be")
"""UTF-32 comes first, as its byte-order mark can begin with that of UTF-16."""
_WIDE_ENCODINGS: Final = {"utf-32-le": 4, "utf-32-be": 4, "utf-16-le": 2, "utf-16-be": 2}
"""Each with the bytes of one character."""
_BINARY: Final = {
    b"\x28\xb5\x2f\xfd": "zstd data: unpack it first",
    b"7z\xbc\xaf": "a 7z archive: unpack it first",
    b"Rar!\x1a": "a rar archive: unpack it first",
    b"\x1f\x9d": "compress (.Z) data: unpack it first",
    b"\xd0\xcf\x11\xe0": "a spreadsheet or an office document: save it as CSV",
    b"PAR1\x15": "a Parquet table: save it as CSV",
    b"%PDF-": "a PDF document",
}
# Bytes that are not UTF-8 are taken as Windows-1252. Whichever code page they were in, different
# labels stay different, so the graph is right even where the spelling is not.
_STRAY_BYTES: Final = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_STRAY: Final = re.compile("[\udc80-\udcff]")
_CONTROL: Final = re.compile("[\0-\x08\x0e-\x1f]")
_CONTROL_BYTES: Final = bytes([*range(9), *range(14, 32)])
_RARE_LINE_END: Final = re.compile("[\x85\u2028\u2029]")

Line = tuple[int, str]
"""A line's number, and its text without the line end."""


class Source:
    """A text that can be read from its start any number of times, and the notes made on it."""

    def __init__(self, file: IO[bytes], name: str, options: Options, notes: list[str]) -> None:
        self.name = name.lower()
        self.options = options
        self.notes = notes
        self._file = file
        file.seek(0)
        start = file.read(4096)
        for magic, kind in _BINARY.items():
            if start.startswith(magic):
                raise StreamError(f"expected a graph as text, found {kind}")
        self._encoding = self._find_encoding(start)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def compare(self, what: str, claimed: int, *found: int) -> None:
        """Add a note if the header's count matches none of the ways of counting."""
        if claimed not in found:
            self.note(f"the header says {claimed:,} {what}, and the file has {found[0]:,}")

    def _find_encoding(self, start: bytes) -> str | None:
        """None stands for UTF-8 that may turn out to be a code page."""
        for name in _MARKED_ENCODINGS:
            if start.startswith("\ufeff".encode(name)):
                self.note(f"encoding: {name}, by its byte-order mark")
                return self.options.encoding if name == "utf-8" else name
        encoding = self.options.encoding or _wide_encoding(start) or _xml_encoding(start)
        if encoding:
            self.note(f"encoding: {encoding}")
        return encoding

    def _decoded(self) -> Iterator[str]:
        errors = "strict" if self._encoding else "surrogateescape"
        decoder = codecs.getincrementaldecoder(self._encoding or "utf-8")(errors)
        self._file.seek(0)
        offset = 3 if self._file.read(3) == codecs.BOM_UTF8 else 0
        line = 1
        while True:
            self._file.seek(offset)
            data = self._file.read(BLOCK_BYTES)
            offset += len(data)
            try:
                text = decoder.decode(data, not data)
            except UnicodeError as error:
                if isinstance(error, UnicodeDecodeError):
                    line += error.object[: error.start].count(b"\n")
                reason = f"this is not {self._encoding} text. Name its encoding with --encoding."
                raise StreamError(reason, line=line) from None
            line += text.count("\n")
            if not text.isascii():
                text = text.replace("\ufeff", "")  # files that were joined have several marks
                if _STRAY.search(text):
                    text = text.translate(_STRAY_BYTES)
                    self.note(
                        "encoding: not UTF-8, so read as Windows-1252 "
                        "(if labels look wrong, name the code page with --encoding)"
                    )
            yield text
            if not data:
                return

    def chunks(self) -> Iterator[str]:
        r"""The text in pieces of any size, with `\n` for every line end."""
        held = ""
        line = 1
        plain_ends = False
        for piece in self._decoded():
            # What ends a piece may be half of a line end, or the Ctrl-Z that ends a DOS file.
            text = held + piece
            cut = max(len(text.rstrip("\r\x1a")), len(text) - 4)
            text, held = text[:cut], text[cut:]
            if "\r" in text:
                text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            plain_ends = plain_ends or "\n" in text
            if not plain_ends:
                text = _RARE_LINE_END.sub("\n", text)
            _refuse_binary(text, line)
            line += text.count("\n")
            yield text
        yield "\n" * held.count("\r")

    def blocks(self, first: int = 1) -> Iterator[Line]:
        """Runs of whole lines from line `first` on, each with the number of its first line."""
        first = max(first, self.options.skip_lines + 1)
        limit = self.options.max_line_length
        line = 1
        for block in self._whole_lines(limit):
            lines = block.count("\n")
            for number, text in enumerate(block.split("\n") if len(block) > limit else (), line):
                if len(text) > limit:
                    reason = f"this line is over the limit of {count(limit, 'character')}"
                    raise StreamError(f"{reason}. --max-line-length raises it.", line=number)
            if line >= first:
                yield line, block
            elif line + lines > first:
                yield first, block.split("\n", first - line)[-1]
            line += lines

    def _whole_lines(self, limit: int) -> Iterator[str]:
        parts: list[str] = []
        length = 0
        for chunk in self.chunks():
            if cut := chunk.rfind("\n") + 1:
                yield "".join([*parts, chunk[:cut]])
                parts, length = [], 0
            parts.append(chunk[cut:])
            length += len(chunk) - cut
            if length > limit:
                break  # the caller refuses this much of the line, so the rest is never held
        if length:
            yield "".join([*parts, "\n"])

    def lines(self, first: int = 1) -> Iterator[Line]:
        for number, block in self.blocks(first):
            yield from enumerate(block[:-1].split("\n"), number)

    def has_text_above(self, line: int) -> bool:
        """Whether anything but comments stands above a format's header at `line`."""
        return any(text.lstrip()[0] not in "#%" for number, text in self.head if number < line)

    @property
    def top(self) -> list[Line]:
        """Where a format's mark may stand: above the first line that starts with a digit."""
        lines = ((line, text.strip()) for line, text in self.head[:30])
        return list(takewhile(lambda line: not line[1][:1].isdigit(), lines))

    @cached_property
    def head(self) -> list[Line]:
        """The first lines that are not blank. A long run of comments is cut to its two ends."""
        head: list[Line] = []
        data = size = run = 0
        for number, text in self.lines():
            start = text.lstrip()[:2]
            if not start:
                continue
            if start[0] in "#%" or start.rstrip() == "c":
                run += 1
                if run > HEAD_LINES:
                    head.pop()
                head.append((number, text[:4096]))
                continue
            head.append((number, text))
            data, size = data + 1, size + len(text)
            if data >= HEAD_LINES or size >= _HEAD_CHARACTERS:
                break
        return head


def _refuse_binary(text: str, line: int) -> None:
    data = text.encode(errors="surrogatepass")  # far quicker than searching the text
    if len(data.translate(None, _CONTROL_BYTES)) < len(data) and (found := _CONTROL.search(text)):
        raise Unrecognized(
            f"expected text, found the control character {found[0]!r}.",
            {f"Say --encoding {name}.": {"encoding": name} for name in _WIDE_ENCODINGS},
            line + text.count("\n", 0, found.start()),
            Unrecognized.UNSUPPORTED,
        )


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 and UTF-32 without a mark, known by where their zero bytes fall."""
    if 0 not in start:
        return None
    scores = {}
    for name, width in _WIDE_ENCODINGS.items():
        try:
            text = codecs.getincrementaldecoder(name)().decode(start)
        except UnicodeError:
            continue
        plain = sum(map(str.isascii, text))
        if not _CONTROL.search(text) and plain > 1 and plain * width * 10 >= len(start):
            scores[name] = plain
    return max(scores, key=scores.__getitem__, default=None)


def _xml_encoding(start: bytes) -> str | None:
    found = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""", start)
    if not found or found[1].lower().startswith((b"utf", b"us-ascii", b"ascii")):
        return None  # editors change the encoding and leave such a declaration standing
    name = found[1].decode()
    try:
        Options(encoding=name).validate()
    except StreamError:
        return None
    return name
