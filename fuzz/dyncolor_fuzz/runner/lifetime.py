"""The runs that one launch of a program has served, and its end.

A leak shows only when the program ends. Launching it anew for each run would cost more than most
runs do, so it is ended now and then, and a report comes with all the runs that may have caused it.
"""

from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.journal import ENDING, HARNESS, PHASE, Journal, parse
from dyncolor_fuzz.targets.driver import Driver
from dyncolor_fuzz.targets.line import LineDriver

# How long a launch lives, in bytes of the journal, at about 15 for each update. The first is short,
# since a leak is easier to locate among few runs.
_FIRST_LIFE = 1 << 15
_LONGEST_LIFE = 1 << 22
_GROWTH = 8
_SLOW_LAUNCH = 1.0
"""A program that needs more seconds than this is not launched again early."""


class Lifetime:
    def __init__(self, driver: Driver, journal: Journal) -> None:
        self._program = driver if isinstance(driver, LineDriver) else None
        self._journal = journal
        self.followed = False
        """Whether this job ends the program, to see its leaks. If not, the next job reuses it."""
        self._runs: list[bytes] = []
        self._size, self._allowed = 0, _FIRST_LIFE
        if self._program:
            self._program.on_ending = self._lift_limits

    def _lift_limits(self) -> None:
        self._journal.cells[PHASE] = ENDING

    def before_run(self, stats: Stats) -> None:
        """Remember the run that is over, and end a program with a sanitizer if that is due."""
        if not (program := self._program):
            return
        if self.followed and program.warm():
            self._remember()
            allowed = _LONGEST_LIFE if program.launch_seconds > _SLOW_LAUNCH else self._allowed
            if self._size >= allowed and program.sanitized and not program.lingers:
                self._allowed = min(_GROWTH * self._allowed, _LONGEST_LIFE)
                self._finish(program, stats)
        if not program.warm():
            self._runs, self._size = [], 0

    def end(self, stats: Stats) -> None:
        """Raises what the program's sanitizer reports when it ends."""
        if self._program and self.followed:
            self._remember()
            self._finish(self._program, stats)

    def _remember(self) -> None:
        if self._size < _LONGEST_LIFE and (run := self._journal.copy()):
            self._runs.append(run)
            self._size += len(run)

    def _finish(self, program: LineDriver, stats: Stats) -> None:
        try:
            if note := program.finish():
                stats.note(note)
        finally:
            self._journal.cells[PHASE] = HARNESS

    def runs(self) -> list[Trace]:
        """The runs of this launch, with every update that was sent, even if it was not checked."""
        return [parse(run)[0] for run in self._runs]
