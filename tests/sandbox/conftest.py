import contextlib
import time

import psutil
import pytest

from dyncolor_fuzz.sandbox import supervisor

TICK = 0.25


class Clock:
    """Advances by a tick at each reading while a target stalls (tests/subjects/stall.py).

    So a stall has an exact length, and nothing else can time out, however busy the machine is.
    """

    def __init__(self, file):
        self.file, self.now, self.stalled = file, time.monotonic(), 0

    def monotonic(self):
        with contextlib.suppress(FileNotFoundError):
            pid, seconds = self.file.read_text().split()
            if self.stalled < float(seconds) and is_running(int(pid)):
                self.now += TICK
                self.stalled += TICK
            else:
                self.file.unlink()
                self.stalled = 0
        return self.now


def is_running(pid):
    with contextlib.suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture
def clock(tmp_path_factory, monkeypatch):
    """The clock by which this process's supervisors judge their workers."""
    file = tmp_path_factory.mktemp("clock") / "stall"
    monkeypatch.setenv("DYNCOLOR_TEST_STALL", str(file))
    monkeypatch.setattr(supervisor, "time", clock := Clock(file))
    return clock
