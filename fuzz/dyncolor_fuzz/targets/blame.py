"""Turning an exception from the implementation into a finding."""

import os
import traceback

from dyncolor_spec.errors import Violation

HARNESS_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep
_MOST_FRAMES = 8


class TargetError(Violation):
    """The implementation raised `error`."""

    def __init__(self, error: BaseException, *, reading: bool) -> None:
        self.reading = reading
        frames = [
            frame
            for frame in traceback.extract_tb(error.__traceback__)
            if not frame.filename.startswith(HARNESS_FOLDER)
        ]
        self.kind = type(error).__name__
        headline = traceback.format_exception_only(error)[0].strip()[:500]
        self.log = "".join(traceback.format_list(frames[-_MOST_FRAMES:])) + headline
        self.site = ""
        if frames and not isinstance(error, RecursionError):
            last = frames[-1]
            self.site = f"{os.path.basename(last.filename)}:{last.lineno}"
        where = f"{frames[0].name}()" if frames else "the implementation"
        if isinstance(error, SystemExit):
            super().__init__("crash", f"{where} called sys.exit({error.code!r})")
        elif isinstance(error, MemoryError):
            super().__init__("crash", f"{where} asked for more memory than there is")
        else:
            super().__init__("exception", f"{where} raised {headline}")
        error.__traceback__ = None  # its frames may hold all the memory there is
