"""A run on a function that colors from scratch: the updates are only a way to many graphs."""

from collections.abc import Collection
from typing import Any

from dyncolor_fuzz.records.trace import Trace
from dyncolor_fuzz.session.runner import Rig
from dyncolor_fuzz.session.sampling import LargeRun, Sampling
from dyncolor_spec.graph import Update

_SMALL_GRAPH = 40
"""Up to so many vertices and edges, every graph along the way is colored."""
_CALL_EFFORT = 500
_ITEM_EFFORT = 30


class StaticRun(LargeRun):
    """Neighboring large graphs are much alike, so it colors one when a quarter may have changed."""

    def __init__(self, rig: Rig, trace: Trace, sampling: Sampling) -> None:
        super().__init__(rig, trace, sampling)
        self.mode = "static: the function colored the graph at intervals and at the end"
        if sampling.stride == 1:
            self.mode = "every: the function colored the graph after every update"

    def open(self) -> None:
        self.reached["colored-graph"] += 1
        self.effort += 2 * self._reading_effort()
        super().open()

    def colors(self) -> Any:
        """Those of the latest call. Aiming at them is of no use, as the next call starts anew."""
        return self.check.colors

    def _schedule(self) -> None:
        super()._schedule()
        if self.graph.n + self.graph.m <= _SMALL_GRAPH:
            self._next_sweep = self.position + 1

    def _reading_effort(self) -> int:
        return _CALL_EFFORT + _ITEM_EFFORT * (self.graph.n + self.graph.m)

    def _sweep(self, update: Update, suspects: Collection[Any]) -> None:
        self.reached["colored-graph"] += 1
        super()._sweep(update, suspects)
