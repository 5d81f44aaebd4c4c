"""What a workload holds while it is recorded.

A workload keeps its own updates legal. One that never looks at the colors is recorded without the
target.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle, islice
from typing import Any

from dyncolor_fuzz.adversaries.builder import Pick
from dyncolor_fuzz.records.costs import Subject
from dyncolor_fuzz.session.timed import TimedRun
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, Update

SHORTEST_WINDOW = 2048
LONGEST_TAPE = 3_000_000
"""So many updates fit the journal."""
_LONGEST_PERIOD = 24
_REPETITIONS = 96
"""Once so many updates have gone round in a circle, the rest of the window follows them."""
_READS = 3_000_000
_FEWEST_LOOKS, _MOST_LOOKS = 96, 256
"""At a target that can show only all colors at once."""


class Pointless(Exception):
    """The target's colors give the workload nothing to aim at, or aiming would take too long."""


@dataclass
class Tape:
    """A workload as it was recorded."""

    updates: list[Update] = field(default_factory=list)
    begin: int | None = None
    """How many updates come before the window."""
    looks: list[int] = field(default_factory=list)
    """After how many updates all colors were read. Lazy code may need that to play alike."""
    looped: bool = False


class Stage:
    def __init__(
        self,
        subject: Subject,
        shape: tuple[int, int, int],
        pick: Pick,
        start: Callable[[], TimedRun],
        *,
        patience: float = float("inf"),
        adaptive: bool = False,
    ) -> None:
        """`shape` is n, Δ and the window's least length. It is recorded for `patience` seconds."""
        self.subject, self.pick = subject, pick
        self.n, self.delta, self.window = shape
        self.aims = adaptive or subject.ignores_seed
        """Whether the colors that are seen now will be those of the run that is timed."""
        self.tape = Tape()
        self.run: TimedRun | None = None
        self._start, self._patience = start, patience
        self._updates = self.tape.updates
        self._m = self._played = 0
        self._opened = False
        self._deadline = float("inf")
        self._looks_left = min(max(_READS // self.n, _FEWEST_LOOKS), _MOST_LOOKS)
        self._period_due = _REPETITIONS

    def insert(self, u: int, v: int) -> None:
        self._updates.append((INSERT, u, v))
        self._m += 1

    def delete(self, u: int, v: int) -> None:
        self._updates.append((DELETE, u, v))
        self._m -= 1

    def renew(self, leaf: int) -> None:
        """Remove a vertex that has one edge, and add it again."""
        self._updates += (REMOVE_VERTEX, leaf, leaf), (ADD_VERTEX, leaf, leaf)
        self._m -= 1

    def join(self, others: Iterable[int], center: int) -> None:
        for v in others:
            self.insert(v, center)

    def part(self, others: Iterable[int], center: int) -> None:
        for v in others:
            self.delete(v, center)

    def visit(self, others: Sequence[int], center: int) -> None:
        self.join(others, center)
        self.part(others, center)

    def shuffled(self, items: Iterable[int]) -> list[int]:
        return sorted(items, key=lambda _: self.pick(1 << 30))

    def begin(self) -> None:
        """The graph is built, and what follows is measured: at least as long as it is large."""
        self.tape.begin = len(self._updates)
        self.window = max(self.window, self._m)

    def rounds(self) -> Iterator[None]:
        """Begin, and yield until the window is full or looking has become too dear."""
        self.begin()
        begin, played = len(self._updates), self._played
        while (done := len(self._updates) - begin) < self.window:
            if done >= self._period_due:
                self._period_due *= 2
                if self._loop(self.window - done):
                    return
            late = done >= 2 * _REPETITIONS and time.monotonic() > self._deadline
            if self._played > played and (late or not self.can_look):
                return
            played = self._played
            yield

    def _loop(self, missing: int) -> bool:
        """Updates that were legal twice in a row leave the graph as it was, and so stay legal."""
        last = self._updates[-_REPETITIONS:]
        for period in range(2, _LONGEST_PERIOD + 1):
            if last[period:] == last[:-period]:
                self._updates += islice(cycle(last[-period:]), -(-missing // period) * period)
                self.tape.looped = True
                return True
        return False

    @property
    def can_look(self) -> bool:
        return self._looks_left > 0

    def colors(self) -> Any:
        """A list by vertex, or a dict by edge. Live: do not change it."""
        run = self.catch_up()
        if run.traits.edges or not run.traits.points:
            self._looks_left -= 1
            self.tape.looks.append(self._played)
            run.sweep()
        return run.check.colors if run.traits.edges else run.seen

    def parameters(self) -> Mapping[str, Any]:
        """What the target's inner spec is given at this Δ."""
        return self.catch_up().parameters

    def catch_up(self) -> TimedRun:
        """Play what the target has not yet seen."""
        if len(self._updates) > LONGEST_TAPE:
            raise Pointless
        run = self.run = self.run or self._start()
        begin = self.tape.begin
        if begin is not None and not self._opened:
            run.feed(self._updates[self._played : begin])
            run.begin()
            self._played, self._opened = begin, True
            self._deadline = time.monotonic() + self._patience
        run.feed(self._updates[self._played :])
        self._played = len(self._updates)
        return run
