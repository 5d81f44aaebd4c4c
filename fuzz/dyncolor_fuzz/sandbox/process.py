"""A worker's process as the operating system has it: its start, size, output and end."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable
from itertools import groupby
from pathlib import Path
from subprocess import DEVNULL, PIPE, STDOUT
from typing import IO

import psutil

import dyncolor_spec
from dyncolor_fuzz.runner.journal import SIZE, Journal
from dyncolor_fuzz.targets.blame import HARNESS_FOLDER
from dyncolor_spec.errors import UsageError

_INSIDE = "DYNCOLOR_WORKER"
_ENVIRONMENT = {_INSIDE: "1", "PYTHONIOENCODING": "utf-8:replace"}
# What `shadowing` itself needs is imported before the user's folders are on the path.
_BOOT = """import importlib.machinery, sys, typing; sys.path[:] = sys.argv[3:]
from dyncolor_fuzz.shadowing import protect; protect(always=True)
from dyncolor_fuzz.sandbox.worker import main; main(int(sys.argv[1]), int(sys.argv[2]))"""
_HEAD_BYTES = 1 << 12
_TAIL_BYTES = 1 << 18
"""Room for a whole stack overflow, so that the line above it is still there."""
_OURS = tuple(f'  File "{each}' for each in (HARNESS_FOLDER, *dyncolor_spec.__path__, "<string>"))
_LINE_WIDTH = 300
_FRAMES = (8, 8)
_LINES = (10, 25)


class Log:
    """The start and the end of what a worker prints: Python gives a cause last, and Java first."""

    def __init__(self) -> None:
        self._head, self._tail, self._whole = bytearray(), bytearray(), True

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


def upon_our_end(script: str, *arguments: str) -> subprocess.Popen[bytes]:
    """A shell that runs `script` when its `with` block ends, or when we do, even by SIGKILL.

    It waits for our end of a pipe to close, and leads a process group of its own.
    """
    words = ["/bin/sh", "-c", f"trap '' HUP INT TERM; read line; {script}", *arguments]
    return subprocess.Popen(words, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, process_group=0)


def _shared_file() -> IO[bytes]:
    """The journal's file, in memory if possible. A mapped file on a full disk kills the worker."""
    if hasattr(os, "memfd_create"):
        return open(os.memfd_create("dyncolor-journal"), "r+b")
    return tempfile.TemporaryFile()


class WorkerProcess:
    """With its socket (`link`), its `journal`, and the pipe of what it prints (`output`)."""

    def __init__(self, stack: contextlib.ExitStack, hash_seed: int) -> None:
        """To close `stack` ends the worker, and all that it started."""
        if _INSIDE in os.environ:  # each worker would import the file that starts the next
            raise UsageError("the target's own file starts dyncolor when it is imported")
        reaper = stack.enter_context(upon_our_end("kill -s KILL -- -$$"))  # its whole group
        self.link, theirs = socket.socketpair()
        stack.enter_context(self.link)
        with theirs, _shared_file() as shared:
            shared.truncate(SIZE)
            self.journal = stack.enter_context(contextlib.closing(Journal(shared.fileno())))
            fds = (theirs.fileno(), shared.fileno())
            arguments = [*map(str, fds), *map(os.path.abspath, sys.path)]
            self.popen = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, *arguments],
                stdin=DEVNULL,
                stdout=PIPE,
                stderr=STDOUT,
                pass_fds=fds,
                process_group=reaper.pid,
                env={**os.environ, **_ENVIRONMENT, "PYTHONHASHSEED": str(hash_seed)},
            )
        stack.enter_context(self.popen)
        stack.callback(self._kill, reaper.pid)
        assert self.popen.stdout
        self.output = self.popen.stdout.fileno()
        os.set_blocking(self.output, False)
        self._itself = psutil.Process(self.popen.pid)
        self._descendants: list[psutil.Process] = []

    def _kill(self, group: int) -> None:
        self.find_descendants()  # some may have left the group
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(group, signal.SIGKILL)
        for member in (self._itself, *self._descendants):
            with contextlib.suppress(psutil.Error):
                member.kill()

    def drain(self, *readers: Callable[[bytes], None]) -> bool:
        """Pass on what the worker has printed. Returns whether more can come."""
        with contextlib.suppress(BlockingIOError):
            for _ in range(16):  # not for ever: it may be printing in an endless loop
                if not (data := os.read(self.output, 1 << 16)):
                    return False
                for reader in readers:
                    reader(data)
        return True

    def find_descendants(self) -> None:
        """This reads the whole table of processes, so it is too slow for every poll."""
        with contextlib.suppress(psutil.Error):
            self._descendants = self._itself.children(recursive=True) or self._descendants

    def memory(self) -> int:
        """The resident bytes of the worker, and of its descendants as they were last found."""
        total = 0
        for member in (self._itself, *self._descendants):
            with contextlib.suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def descendants_all_wait(self) -> bool:
        """Whether each is blocked on a pipe or a child, so that waiting is no use. Linux only."""
        with contextlib.suppress(OSError, psutil.Error):
            return bool(self._descendants) and all(
                each.num_threads() == 1
                and Path(f"/proc/{each.pid}/wchan").read_text().endswith(("pipe_read", "do_wait"))
                for each in self._descendants
            )
        return False
