"""Reading a function that colors from scratch: the updates are only a way to many graphs."""

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.milestones import STATIC_VERTICES
from dyncolor_fuzz.model.stats import ReadMode
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.sampling import OnDemand, Sampling
from dyncolor_fuzz.targets.line import LineDriver
from dyncolor_spec.graph import Update

_SMALL_GRAPH = 40
"""Up to so many vertices and edges, every graph along the way is colored."""
_CALL_EFFORT = 500
_ITEM_EFFORT = 30
_SLOW_SECONDS = 0.25
"""After a call this slow, the graph grows no further. An endless loop gives no such warning, and
still times out."""


class FromScratch(OnDemand):
    """Successive large graphs are much alike, so one is colored when a quarter of it may be new."""

    def __init__(self, trace: Trace, capabilities: Capabilities, sampling: Sampling) -> None:
        super().__init__(trace, capabilities, sampling)
        self._colored: dict[str, int] = {}
        self.mode = ReadMode.EVERY if sampling.stride == 1 else ReadMode.STATIC

    def open(self) -> None:
        self.run.effort += 2 * self.sweep_effort()
        with self._calling():
            super().open()

    def colors(self) -> Any:
        """Those of the latest call. Aiming at them is of no use, as the next call starts anew."""
        return self.run.check.colors

    def gauges(self) -> dict[str, int]:
        """Of the graphs that were colored, not of those that were passed over."""
        return self._colored

    def _schedule(self) -> None:
        super()._schedule()
        if self.run.graph.n + self.run.graph.m <= _SMALL_GRAPH:
            self._next_sweep = self.run.position + 1
        elif self.run.graph.n <= STATIC_VERTICES:  # the edges alone may be what takes the time
            soon = self.run.position + _SMALL_GRAPH + self.run.graph.m // 4
            self._next_sweep = min(self._next_sweep, soon)

    def checks_closely(self) -> bool:
        """Each call gives a new coloring, so none may go unchecked."""
        return True

    def sweep_effort(self) -> int:
        return _CALL_EFFORT + _ITEM_EFFORT * (self.run.graph.n + self.run.graph.m)

    def _sweep(self, update: Update, suspects: Collection[Any]) -> None:
        with self._calling():
            super()._sweep(update, suspects)

    @contextmanager
    def _calling(self) -> Iterator[None]:
        self.run.reached["colored-graph"] += 1
        clock = time.monotonic if isinstance(self.run.driver, LineDriver) else time.process_time
        began = clock()
        yield
        self.run.too_slow |= clock() - began > _SLOW_SECONDS
        graph, check = self.run.graph, self.run.check
        hub = max(graph.adj, key=len, default=())
        sizes = {"degree": len(hub), "edges": graph.m, "vertices": graph.n}
        if not self.run.capabilities.edges:
            sizes["colors-seen"] = len(check.distinct(check.colors[v] for v in hub))
        for gauge, value in sizes.items():
            self._colored[gauge] = max(value, self._colored.get(gauge, 0))
