"""One launch of a program: its pipes, its log and its end."""

import contextlib
import fcntl
import io
import os
import select
import subprocess
import sys
import termios
import time
from collections.abc import Callable, Sequence
from typing import Any

from dyncolor_fuzz.targets import sanitizers
from dyncolor_fuzz.targets.driver import Unusable

_CHUNK = 1 << 16
_LOG_BEFORE = 1 << 14
"""How much log is kept, so that a report's first line is still there when its summary comes."""
_LONGEST_SLEEP = 0.05
_LONGEST_LINE = 1000
_LONGEST_REPORT = 1 << 18
_REPORT_SECONDS = 20.0
"""Finding the source lines in a large program takes a while."""


class _Replies(io.RawIOBase):
    """A raw stream that a `BufferedReader` can cut into lines."""

    def __init__(self, read_into: Callable[[Any], int]) -> None:
        self.readinto = read_into  # type: ignore[method-assign]

    def readable(self) -> bool:
        return True


class Program:
    """A running program. Its stderr is read here too, so a report is seen before the next reply."""

    def __init__(self, argv: Sequence[str], on_report: Callable[[], None], *, hasty: bool) -> None:
        pipe = subprocess.PIPE
        environment = sanitizers.environment(os.environ, hasty=hasty)
        try:
            process = subprocess.Popen(
                argv, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe, env=environment
            )
        except OSError as error:
            hint = "Check its path, and that it is built and executable"
            if os.path.isfile(argv[0]) and os.sep not in argv[0]:
                hint = f"Write ./{argv[0]}"
            raise Unusable(f"cannot start {argv[0]}: {error.strerror}. {hint}.") from None
        assert process.stdin and process.stdout and process.stderr
        self._process, self._on_report = process, on_report
        self.pid, self.input = process.pid, process.stdin
        self._output, self._errors = process.stdout.fileno(), process.stderr.fileno()
        os.set_blocking(self._errors, False)
        self._pipes = select.poll()
        for fd in (self._output, self._errors):  # they are looked at in this order
            self._pipes.register(fd, select.POLLIN)
        self.readline = io.BufferedReader(_Replies(self._read_into), _CHUNK).readline
        self.log = ""
        """The end of its stderr, or once there is a sanitizer's report, what lies around that."""
        self.reported = False

    def send(self, text: str) -> None:
        data = text.encode()
        # If it has died, the missing reply will be reported, with its exit status.
        with contextlib.suppress(BrokenPipeError):
            while data:
                data = data[self.input.write(data) :]

    def await_output(self, least: int) -> None:
        """Sleep until it has written `least` bytes.

        A blocking read would make the program wake us after each reply, which takes it longer than
        the reply itself.
        """
        began, waiting = time.monotonic(), -1
        while time.monotonic() - began < _LONGEST_SLEEP:
            time.sleep(1e-4)
            self.read_log()
            answer = fcntl.ioctl(self._output, termios.FIONREAD, bytes(4))
            earlier, waiting = waiting, int.from_bytes(answer, sys.byteorder)
            if least <= waiting == earlier:
                return

    def _has_output(self, milliseconds: int | None) -> bool:
        """Wait for either pipe, and take in the log first."""
        ready = dict(self._pipes.poll(milliseconds))
        if self._errors in ready:
            self.read_log()
        return self._output in ready

    def _read_into(self, buffer: Any) -> int:
        while not self._has_output(None):
            pass
        return os.readv(self._output, [buffer])

    def read_log(self) -> None:
        """Take in what is waiting on its stderr, and pass it on to ours."""
        try:
            data = os.read(self._errors, _CHUNK)
        except BlockingIOError:
            return
        if not data:
            self._forget(self._errors)
            return
        text = data.decode(errors="replace")
        if self.reported:
            self.log = (self.log + text)[:_LONGEST_REPORT]
        else:
            back = _LOG_BEFORE if "SUMMARY: " in text else _LONGEST_LINE
            lines, newline, _ = (self.log[-back:] + text).rpartition("\n")
            self.log = self.log[-_LOG_BEFORE:] + text
            if sanitizers.has_report(lines + newline):
                self.reported = True
                self._on_report()
        with contextlib.suppress(OSError):
            while data:
                data = data[os.write(2, data) :]

    def _forget(self, fd: int) -> None:
        with contextlib.suppress(KeyError):
            self._pipes.unregister(fd)

    def wait(self, seconds: float) -> int | None:
        """Its exit status, or None if it is still running after so long."""
        began = time.monotonic()
        while self._process.poll() is None:
            reporting = self.reported and not sanitizers.is_whole(self.log)
            if time.monotonic() - began > seconds + (_REPORT_SECONDS if reporting else 0):
                break
            # No reply is wanted any more, but a full pipe would keep it from ending.
            if self._has_output(1) and not os.read(self._output, _CHUNK):
                self._forget(self._output)
        self.read_log()
        return self._process.returncode

    def close(self) -> None:
        with contextlib.suppress(OSError), self._process:
            self._process.kill()
