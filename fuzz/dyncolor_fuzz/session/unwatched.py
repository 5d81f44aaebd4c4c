"""A run that asks for nothing until its last update.

An implementation that repairs lazily, when it is asked for a color, never has two updates pending
in a run that reads after each.
"""

from collections.abc import Collection, Sequence
from typing import Any

from dyncolor_fuzz.records.trace import Trace
from dyncolor_fuzz.session.journal import HARNESS, PHASE
from dyncolor_fuzz.session.runner import Rig, Run
from dyncolor_spec.graph import Update


class UnwatchedRun(Run):
    mode = "last: all colors after the last update only, as the trace says"

    def __init__(self, rig: Rig, trace: Trace) -> None:
        super().__init__(rig, trace)
        self.inner = None  # it has named the palette, but cannot follow steps that it does not see
        self.reached = self.reached.copy()  # the check would count conflicts on no colors
        self._last = len(trace.updates)

    def open(self) -> None:
        """Not even the first colors are read."""

    def gauges(self) -> dict[str, int]:
        return {}

    def _announce(self, updates: Sequence[Update]) -> None:
        self._driver.announce(updates, ())

    def _observe(self, update: Update, suspects: Collection[Any]) -> None:
        reading = self._read_all() if self.position == self._last else None
        self._cells[PHASE] = HARNESS
        if reading is not None:
            self.changes = self.check.differences(reading)
            self.check.judge(self.changes, self.check.keys())
