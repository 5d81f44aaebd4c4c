"""Recording a workload in the worker, and playing it again under the clock."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from dyncolor_fuzz.cost.samples import Conditions, Shape
from dyncolor_fuzz.cost.timed import TimedRun, Timing
from dyncolor_fuzz.cost.workloads.recording import (
    RecordedTrace,
    Recording,
    WorkloadBuilder,
    WorkloadScript,
)
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.trace import SEEDS, Trace
from dyncolor_fuzz.runner import bare
from dyncolor_fuzz.runner.bare import BURST, Overhead
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.targets.meters import MemoryUse, Meter

_OWN_SECONDS = 1.5e-5
"""About what the harness spends on an update. To cut a faster target short would save little."""


@dataclass(frozen=True)
class Measurement:
    """The order to measure one workload at one size, once."""

    script: WorkloadScript
    shape: Shape
    seed: int
    patience: float = float("inf")
    """The target's seconds after which the window is cut short."""
    reads_memory: bool = False
    keep: bool = False
    """Whether to return the updates too."""
    exact: bool = False
    """Whether the graph is small enough to read all colors after every update."""
    recounts: bool = False
    """Whether to count the recourse in a second run, even if no sweep has shown a cascade."""
    by_kind: bool = False
    """Whether to count insertions apart, since their share may shift with the size."""


class Player:
    """Starts one run after another, and reads the meter of the latest."""

    meter: Meter

    def __init__(self, session: Session, conditions: Conditions) -> None:
        self.session, self.conditions = session, conditions

    def start(self, n: int, delta: int, seed: int, patience: float | None = None) -> TimedRun:
        """Construct the target. `patience` limits the sweeps, as `TimedRun` says."""
        if patience and self.conditions.closely:
            patience *= 2
        run = TimedRun(self.session, self.header(n, delta, seed), self.conditions, patience)
        self.meter = run.meter
        return run

    def header(self, n: int, delta: int, seed: int) -> Trace:
        return self.conditions.scope.header(n, delta, seed % SEEDS, self.session.target.variants[0])

    def record(self, order: Measurement, *, time_all: bool = False) -> Recording:
        given, (n, delta, window), seed = self.conditions, order.shape, order.seed
        start = partial(self.start, n, delta, seed, order.patience if given.adaptive else None)
        header = self.header(n, delta, seed)
        recording = Recording(self.session, given, header, start, 2 * order.patience)
        b = WorkloadBuilder(recording, picker(seed), given, window)
        if time_all:
            b.begin()
        order.script(b)
        b.flush()
        if recording.trace.begin == 0 and recording.run and not b.begun:
            # Only its end has shown that the script marks no start. The run whose colors it has
            # followed must be timed too, since the target may not do the same twice.
            return self.record(order, time_all=True)
        return recording

    def replay(
        self, recorded: RecordedTrace, order: Measurement, seed: int, sweeps: Collection[int] = ()
    ) -> TimedRun:
        """`sweeps` are numbers of updates after which all colors are read, besides the usual."""
        assert recorded.begin is not None
        run = self.start(*order.shape[:2], seed, order.patience)
        updates = recorded.updates
        looks = {*sweeps, *(() if run.capabilities.points else recorded.looks)}
        # A static function is called on the whole graph, so its updates are never cut short.
        patience = float("inf") if run.capabilities.static else order.patience
        step, patience = BURST, max(patience, _OWN_SECONDS * (len(updates) - recorded.begin))
        for start, end in pairwise(sorted({0, recorded.begin, *looks, len(updates)})):
            if start in looks:
                run.sweep()
            if start == recorded.begin:
                run.begin()
                step = BURST // 8
            while run.position < end and run.spent() < patience:
                run.feed(updates[run.position : min(run.position + step, end)])
                step = min(2 * step, BURST)
            if run.position < end:
                break
        run.end()
        return run

    def overhead(self) -> Overhead:
        conditions, header = self.conditions, self.header(2, 1, 0)
        self.meter = bare.start(self.session, header, conditions.pace, conditions.clock)
        return bare.overhead(self.session, self.meter)

    def memory(self) -> MemoryUse | None:
        """A sanitizer holds on to what is freed, which would pass for a leak."""
        return None if self.session.driver.sanitized else self.meter.memory()


@dataclass(eq=False)
class Trial:
    """A workload that has been recorded and timed. Each metric reads it, or plays it again."""

    player: Player
    order: Measurement
    recorded: RecordedTrace
    """As far as it was played."""
    seed: int
    overhead: Overhead
    timing: Timing
    repeats: bool
    """False if the updates were chosen from the colors, so that another play may go otherwise."""
    growth: MemoryUse | None
    """By how much the timed play made the target grow, if the order was to read that."""

    def restart(self) -> TimedRun:
        """A new instance of the target, like the one that was timed."""
        return self.player.start(*self.order.shape[:2], self.seed)
