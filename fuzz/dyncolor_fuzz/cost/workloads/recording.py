"""Where a builder's updates go for `cost`: into a trace that is played under the clock later.

The target is started only when a script looks at it. A script that never does is recorded alone.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import cycle, islice
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from dyncolor_fuzz.cost.samples import Conditions, CostProfile
from dyncolor_fuzz.cost.timed import TimedRun
from dyncolor_fuzz.generators.builder import Builder, Pick
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.journal import READING
from dyncolor_fuzz.runner.session import Session
from dyncolor_spec.graph import INSERT, Update

SHORTEST_WINDOW = 2048
LONGEST_RECORDING = 3_000_000
"""This many updates fit in the journal."""
_LONGEST_PERIOD = 24
_REPETITIONS = 96
"""Once this many updates have repeated with a short period, the rest of the window repeats them."""
_READS, _FEWEST_LOOKS, _MOST_LOOKS = 3_000_000, 96, 256
"""A script may read all colors until it has read `_READS` of them, but 96 to 256 times."""
_FOUND: WeakKeyDictionary[Session, dict[object, object]] = WeakKeyDictionary()
_Found = TypeVar("_Found")
Start = Callable[[], TimedRun]


class Pointless(Exception):
    """The target's colors give the script nothing to aim at, or aiming would take too long."""


@dataclass
class RecordedTrace:
    """A workload as it was recorded."""

    updates: list[Update] = field(default_factory=list)
    begin: int | None = None
    """How many updates come before the window."""
    looks: list[int] = field(default_factory=list)
    """After how many updates all colors were read. Lazy code may need that to play alike."""
    looped: bool = False
    """Whether its end repeats a short period, which the target has not yet played."""


class Recording:
    """Stands in for a run behind a `WorkloadBuilder`."""

    effort = 0
    too_slow = False

    def __init__(
        self, session: Session, given: Conditions, header: Trace, start: Start, patience: float
    ) -> None:
        """A script that keeps looking at the colors is stopped after `patience` seconds."""
        self.capabilities, self.contract = given.profile.capabilities, header.contract
        self.session, self.graph, self._start, self.patience = session, header, start, patience
        self.search_seed, self.search_seconds = given.seed, 0.0
        self.trace = RecordedTrace()
        self.run: TimedRun | None = None
        self.looks_left = min(max(_READS // header.n, _FEWEST_LOOKS), _MOST_LOOKS)
        self._played = self._played_by_last_round = 0
        self._deadline = float("inf")
        self._period_due = _REPETITIONS

    def once(self, name: object, search: Callable[[], _Found]) -> _Found:
        """Search only once in a worker. Better luck at a larger size would look like growth."""
        known, key = _FOUND.setdefault(self.session, {}), (name, self.graph.max_degree)
        if key not in known:
            began = time.monotonic()
            known[key] = search()
            self.search_seconds = time.monotonic() - began
        return cast(_Found, known[key])

    def feed(self, updates: Sequence[Update]) -> None:
        self.trace.updates += updates

    def begin(self) -> None:
        self.trace.begin, self._played_by_last_round = len(self.trace.updates), self._played

    @property
    def is_late(self) -> bool:
        return time.monotonic() > self._deadline

    def ends_early(self, done: int, window: int) -> bool:
        """Before each round: whether the script has come to repeat itself, or looks too much."""
        if done >= self._period_due:
            self._period_due *= 2
            if self._loop(window - done):
                return True
        looked = self._played > self._played_by_last_round
        self._played_by_last_round = self._played
        late = looked and done >= 2 * _REPETITIONS and self.is_late
        return late or (looked and self.looks_left <= 0)

    def _loop(self, missing: int) -> bool:
        """Updates that were legal twice in a row leave the graph as it was, and so stay legal."""
        last = self.trace.updates[-_REPETITIONS:]
        for period in range(2, _LONGEST_PERIOD + 1):
            if last[period:] == last[:-period]:
                self.trace.updates += islice(cycle(last[-period:]), -(-missing // period) * period)
                self.trace.looped = True
                return True
        return False

    def colors(self) -> Any:
        run = self.catch_up()
        if run.capabilities.edges or not run.capabilities.points:
            self.looks_left -= 1
            self.trace.looks.append(self._played)
            run.sweep()
        else:
            run.read_ends()
        return run.check.colors if run.capabilities.edges else run.seen

    def color(self, key: Any) -> Any:
        if not self.capabilities.points:
            return self.colors()[key]
        run = self.catch_up()
        with run.journal.guarded(READING):
            return run.driver.color(*key) if isinstance(key, tuple) else run.driver.color(key)

    def catch_up(self) -> TimedRun:
        """Play what the target has not yet seen."""
        run = self.run = self.run or self._start()
        begin, updates = self.trace.begin, self.trace.updates
        if begin is not None and not run.has_begun and self._played <= begin:
            run.feed(updates[self._played : begin])
            run.begin()
            self._played = begin
            self._deadline = time.monotonic() + self.patience
        run.feed(updates[self._played :])
        self._played = len(updates)
        return run


class WorkloadBuilder(Builder):
    """What a workload's script gets. It records updates, and marks those to measure."""

    profile: CostProfile

    def __init__(self, recording: Recording, pick: Pick, given: Conditions, window: int) -> None:
        super().__init__(recording, pick, profile=given.profile)
        self.recording, self.begun = recording, False
        self.left = self._length = LONGEST_RECORDING
        self.window = window
        """How many updates `rounds` goes on for."""
        self.aims = given.adaptive or given.profile.ignores_seed
        """Whether the colors that are seen now will be those of the run that is timed."""

    @property
    def run(self) -> TimedRun:
        return self.recording.catch_up()

    def begin(self) -> None:
        """The graph is built. What follows is measured, for at least as long as building took."""
        self.flush()
        self.begun, self.window = True, max(self.window, self.graph.m)
        self.recording.begin()

    def rounds(self) -> Iterator[None]:
        """Begin, and yield until the window is full, or a round has made no update."""
        self.begin()
        start, before = self.left, -1
        while before < (done := start - self.left) < self.window:
            self.flush()
            if self.recording.ends_early(done, self.window):
                return
            before = done
            yield

    def apply(self, updates: Iterable[Update]) -> None:
        for op, u, v in updates:
            (self.insert if op == INSERT else self.delete)(u, v)

    def colors_of(self, keys: Iterable[Any]) -> Any:
        """Read afresh, as a cascade may have changed them since they were last seen."""
        return {key: self.color(key) for key in keys} if self.capabilities.points else self.colors()

    @property
    def can_look(self) -> bool:
        """Whether another read of all colors is affordable."""
        return self.recording.looks_left > 0


WorkloadScript = Callable[[WorkloadBuilder], object]
