"""Jobs for a worker, which goes wrong outside of any run."""

import os
import threading

from command import until
from dyncolor_fuzz.model.trace import Trace


def hoard_then_start(session, signal):
    session.kept = b"x" * (40 << 20)
    session.emit("taken")
    until(signal.exists)
    session.start(Trace(7, 2))
    threading.Event().wait()


def die(session):
    os._exit(3)
