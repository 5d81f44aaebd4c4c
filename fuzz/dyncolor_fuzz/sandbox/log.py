"""What is kept of all that a worker prints."""

from itertools import groupby

import dyncolor_spec
from dyncolor_fuzz.targets.blame import HARNESS_FOLDER

_HEAD_BYTES = 1 << 12
_TAIL_BYTES = 1 << 18
"""Room for a whole stack overflow, so that the line above it is still there."""
_OURS = tuple(f'  File "{each}' for each in (HARNESS_FOLDER, *dyncolor_spec.__path__, "<string>"))
_LINE_WIDTH = 300
_FRAMES = (8, 8)
_LINES = (10, 25)


class Log:
    """Keeps the start and the end, as Python prints an error's cause last, and Java first."""

    def __init__(self) -> None:
        self._head = bytearray()
        self._tail = bytearray()
        self._whole = True

    def add(self, data: bytes) -> None:
        room = _HEAD_BYTES - len(self._head)
        self._head += data[:room]
        self._tail += data[room:]
        if len(self._tail) > _TAIL_BYTES:
            del self._tail[:-_TAIL_BYTES]
            self._whole = False

    def __str__(self) -> str:
        text = (self._head + (b"" if self._whole else b"\n") + self._tail).decode(errors="replace")
        own = (line for line in text.strip("\n").splitlines() if not line.startswith(_OURS))
        lines: list[str] = []
        for indented, group in groupby(own, lambda line: line.startswith((" ", "\t"))):
            block = list(group)
            lines += _ends(block, *_FRAMES, "    …") if indented else block
        half = _LINE_WIDTH // 2
        return "\n".join(
            line if len(line) <= _LINE_WIDTH else f"{line[:half]} … {line[-half:]}"
            for line in _ends(lines, *_LINES, "…")
        ).strip("\n")


def _ends(lines: list[str], first: int, last: int, gap: str) -> list[str]:
    return [*lines[:first], gap, *lines[-last:]] if len(lines) > first + last + 1 else lines
