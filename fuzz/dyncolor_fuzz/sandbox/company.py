"""Whether a target had the machine to itself.

Right code may use a fixed file name, port or lock, and then goes wrong beside a copy of itself or
beside another target. So each search runs `shared`, and what goes wrong in company counts only if
it also goes wrong `alone`. Those two are a readers-writer lock over the threads of this process.
"""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Self, TypeVar

from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox.playback import play, sampling_for
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_spec.errors import UsageError

_FEW_MORE = 1000
"""A search that is repeated alone gets this many updates beyond its failure."""


class CompanyRemark(Remark):
    DISTURBED = (
        "the target went wrong only while a copy of it, or another target, ran in another process. "
        "So the search used one worker. Look for a file, port or lock that they share. --workers 1 "
        "skips this attempt."
    )


@dataclass(kw_only=True)
class Search(ABC):
    """One worker's search, with what it has come to so far."""

    stats: Stats = field(default_factory=Stats)
    failures: dict[str, Failure] = field(default_factory=dict)
    """The shortest of each cause."""
    updates: int = 0
    """Counted while it runs, whereas `stats` come at its end."""

    @abstractmethod
    def run(self, halt: threading.Event) -> None: ...

    @abstractmethod
    def repetition(self, updates: int) -> Self:
        """The same search from its start, with this budget and no other."""


S = TypeVar("S", bound=Search)


class Company:
    """Runs the searches of one target, each in its caller's thread."""

    def __init__(self, target: Target, limits: Limits, halt: threading.Event) -> None:
        self._target, self._limits, self._halt = target, limits, halt
        self._own_causes: set[str] = set()
        """Those of the failures that are known to need no company."""
        self.disturbed = False
        """Whether something went wrong only in company, so that one worker must do from now on."""

    def run(self, search: S) -> S:
        """Returns the search that counts: this one, or its repetition."""
        with shared() as crowded:
            try:
                search.run(self._halt)
                if not crowded.is_set() or search.failures.keys() <= self._own_causes:
                    return search
            except UsageError:
                if not crowded.is_set():
                    raise
        with alone():
            search = self._judge_alone(search)
            self._own_causes.update(search.failures)
        return search

    def _judge_alone(self, seen: S) -> S:
        if seen.failures and all(map(self._recurs, seen.failures.values())):
            return seen
        # The fault may need what earlier runs left behind, so the whole search is repeated.
        again = seen.repetition(max(seen.updates, seen.stats.updates) + _FEW_MORE)
        again.run(self._halt)
        if again.failures:
            return again
        # A target that does not repeat itself under one seed is not cleared by a second try.
        if self._halt.is_set() or (seen.failures and not again.stats.target.repeats):
            return seen
        self.disturbed = True
        again.stats.note(CompanyRemark.DISTURBED())
        return again

    def _recurs(self, failure: Failure) -> bool:
        if failure.cause in self._own_causes:
            return True
        with Sandbox(self._target, self._limits) as sandbox:
            trace, watch = failure.trace, Watch(halt=self._halt)
            return play(sandbox, trace, sampling_for(trace), watch).failure is not None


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
