"""Text that is safe to show, and progress that suits a terminal or a log."""

import os
import re
import shutil
import sys
import threading
import time
from typing import TextIO

from dyncolor_spec.errors import UsageError

_LOG_INTERVAL = 300.0
"""Seconds of silence after which a log gets a line. Some CI services end a job after 600."""
# GitHub Actions obeys `::name::` even after an indent. It, Azure and TeamCity obey `##name[`.
_COMMAND_LINE = re.compile(r"^([ \t]*)(?=::)", re.M)
_COMMAND_ANYWHERE = re.compile(r"##(?=(?:vso|teamcity)?\[)")
_stdout_errors: list[OSError] = []


def printable(text: str) -> str:
    r"""`text` made harmless: it can neither drive a terminal nor give a CI service a command.

    >>> print(printable("a\x1b[2J\n  ::error::b ##[error]c"))
    a\x1b[2J
      > ::error::b ## [error]c
    """
    text = "".join(c if c.isprintable() or c in "\n\t" else ascii(c)[1:-1] for c in text)
    return _COMMAND_ANYWHERE.sub("## ", _COMMAND_LINE.sub(r"\1> ", text))


def indent_rest(text: str) -> str:
    """Indent each later line that starts in column 0, where it would pass for a line of ours."""
    return re.sub(r"\n(?=[^ \n])", "\n    ", text)


def write(stream: TextIO, text: str) -> None:
    """Print, or drop the text: a full disk or a closed pipe must not cost the report files."""
    try:
        print(text, end="", file=stream, flush=True)
    except OSError as error:
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):  # as `head` causes
            _stdout_errors.append(error)
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def require_stdout_written() -> None:
    """Raise the error that `write` has put off."""
    if _stdout_errors:
        raise UsageError(
            f"cannot write to stdout: {_stdout_errors.pop().strerror}. Free some space, or send "
            "the output elsewhere."
        )


class Console:
    """Reports go to stdout. Progress goes to stderr: one line that is redrawn and then erased.

    A log cannot erase, so it gets a line only as a sign of life in a long run.
    """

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
            self._last = time.monotonic()
            if self._drawn:
                write(sys.stderr, "\r\x1b[K")
                self._drawn = False
            write(self._out, f"{printable(text)}\n")
