"""Whether a target had the machine to itself.

Right code may use a fixed file name, port or lock, and then goes wrong beside a copy of itself or
beside another target. So each search runs `shared`, and what goes wrong in company counts only if
it also goes wrong `alone`. This is a readers-writer lock over all the threads of this process.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from dyncolor_fuzz.model.notes import Remark

FEW_MORE = 1000
"""A search that is repeated alone gets this many updates beyond its failure."""


class Company(Remark):
    DISTURBED = (
        "the target went wrong only while a copy of it, or another target, ran in another process. "
        "So the search used one worker. Look for a file, port or lock that they share. --workers 1 "
        "skips this attempt."
    )


_changed = threading.Condition()
_present: list[threading.Event] = []
_queue: list[int] = []
"""The threads that want to be alone. It is the turn of the first."""


@contextmanager
def shared() -> Iterator[threading.Event]:
    """The event is set once another thread has run a target at the same time."""
    crowded = threading.Event()
    with _changed:
        _changed.wait_for(lambda: not _queue or _queue[0] == threading.get_ident())
        _present.append(crowded)
        for each in _present if len(_present) > 1 else ():
            each.set()
    try:
        yield crowded
    finally:
        with _changed:
            _present.remove(crowded)
            _changed.notify_all()


@contextmanager
def alone() -> Iterator[None]:
    """Wait for the others to finish, and let no more begin. Not for use within `shared`."""
    me = threading.get_ident()
    try:
        with _changed:
            _queue.append(me)
            _changed.wait_for(lambda: _queue[0] == me and not _present)
        yield
    finally:
        with _changed:
            _queue.remove(me)
            _changed.notify_all()


def someone_waits() -> bool:
    """A search that can go on later may then end early."""
    return bool(_queue)
