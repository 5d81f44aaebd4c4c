"""Text that is safe to show, and progress that suits a terminal or a log."""

import os
import shutil
import sys
import threading
import time
from typing import TextIO

_LOG_INTERVAL = 10.0


def printable(text: str) -> str:
    r"""`text` with control characters spelled out, so that it cannot drive a terminal.

    >>> print(printable("a\x1b[2J"))
    a\x1b[2J
    """
    return "".join(c if c.isprintable() or c in "\n\t" else ascii(c)[1:-1] for c in text)


def write(stream: TextIO, text: str) -> None:
    """A reader that has left, as `head` does, must not cost the reports or the exit status."""
    try:
        print(text, end="", file=stream, flush=True)
    except BrokenPipeError:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


class Console:
    """Reports go to stdout. Progress goes to stderr: one line redrawn, or a rare plain line."""

    def __init__(self, *, stdout_taken: bool = False) -> None:
        self._out: TextIO = sys.stderr if stdout_taken else sys.stdout
        self._live = sys.stderr.isatty()
        self._drawn = False
        self._last = time.monotonic()
        self._lock = threading.Lock()

    def progress(self, text: str) -> None:
        now = time.monotonic()
        if now - self._last < (0.1 if self._live else _LOG_INTERVAL):
            return
        with self._lock:
            self._last = now
            line = printable(text).replace("\n", " ")
            if self._live:
                self._drawn = True
                line = f"\r\x1b[K{line[: shutil.get_terminal_size().columns - 1]}"
            write(sys.stderr, line if self._live else f"{line}\n")

    def say(self, text: str) -> None:
        with self._lock:
            if self._drawn:
                write(sys.stderr, "\r\x1b[K")
                self._drawn = False
            write(self._out, f"{printable(text)}\n")
