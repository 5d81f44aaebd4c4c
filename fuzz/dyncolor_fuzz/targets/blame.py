"""Deciding whether an exception or a death is the implementation's fault."""

import contextlib
import os
import signal
import sys
import traceback

from dyncolor_spec.errors import Violation

HARNESS_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep
_MOST_FRAMES = 8
# What the kernel, a job scheduler or a person ends a process with. A fault gives other signals.
_FROM_OUTSIDE = (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGXCPU)
_forked = False


def is_kill(status: int) -> bool:
    """Whether a process may have been ended from outside. A shell or a JVM reports 128 + signal."""
    return -status in _FROM_OUTSIDE or status - 128 in _FROM_OUTSIDE


class Died(Violation):
    """A program ended while a reply was due."""

    def __init__(self, how: str) -> None:
        self.how = how
        super().__init__("crash", f"the program {how} while a reply was due")


class Killed(Died):
    """It ended in a way for which `is_kill` holds. That is its fault only if it repeats."""


def mark_as_forked() -> None:
    """Say that this process is a copy of the worker, made by the target's `os.fork()`."""
    global _forked
    _forked = True


def end_if_forked(error: BaseException) -> None:
    """End such a copy, whose exception has reached the harness, as Python itself would."""
    if not _forked:
        return
    status = 1
    with contextlib.suppress(Exception):
        if not isinstance(error, SystemExit):
            traceback.print_exception(error)
        elif isinstance(error.code, int | None):
            status = (error.code or 0) & 0xFF
        else:
            print(error.code, file=sys.stderr)
        sys.stdout.flush()
    os._exit(status)


def frames_of(error: BaseException) -> list[traceback.FrameSummary]:
    """Its traceback, without the harness's own frames."""
    frames = traceback.extract_tb(error.__traceback__)
    return [frame for frame in frames if not frame.filename.startswith(HARNESS_FOLDER)]


class TargetError(Violation):
    """The implementation raised `error`."""

    def __init__(self, error: BaseException, *, reading: bool, check: str = "exception") -> None:
        self.reading = reading
        frames = frames_of(error)
        self.kind = type(error).__name__
        headline = traceback.format_exception_only(error)[0].strip()[:500]
        self.log = "".join(traceback.format_list(frames[-_MOST_FRAMES:])) + headline
        self.site = ""
        if frames and not isinstance(error, RecursionError):
            self.site = f"{os.path.basename(frames[-1].filename)}:{frames[-1].lineno}"
        where = f"{frames[0].name}()" if frames else "the implementation"
        if isinstance(error, SystemExit):
            super().__init__("crash", f"{where} called sys.exit({error.code!r})")
        elif isinstance(error, MemoryError):
            error.__traceback__ = None  # its frames may hold all the memory there is
            super().__init__("crash", f"{where} asked for more memory than there is")
        else:
            site = f" ({self.site})" if self.site and check != "exception" else ""
            super().__init__(check, f"{where} raised {headline}{site}")
