"""Recording a workload in the worker, and playing it again under the clock."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any
from weakref import WeakKeyDictionary

from dyncolor_fuzz.cost.samples import CostProfile
from dyncolor_fuzz.cost.timed import SweepRule, TimedRun, Timing
from dyncolor_fuzz.cost.workloads.builder import WorkloadBuilder, WorkloadScript
from dyncolor_fuzz.cost.workloads.recording import RecordedTrace, Recording
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS, Trace
from dyncolor_fuzz.runner import bare
from dyncolor_fuzz.runner.bare import BURST, Overhead
from dyncolor_fuzz.runner.journal import READING
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.targets.meters import Clock, MemoryUse, Meter, best_pace

_OWN_SECONDS = 1.5e-5
"""About what the harness spends on an update. To cut a faster target short would save little."""
_CLOSELY, _LOOSELY = 1.4, 3
"""How fast the sweeps thin out: if the recourse is claimed, and if it is not."""
FOUND: WeakKeyDictionary[Session, dict[Any, Any]] = WeakKeyDictionary()
"""What the workloads that search have found, for later measurements of the same target."""


@dataclass(frozen=True)
class Conditions:
    """What all measurements of one target share."""

    scope: Scope
    profile: CostProfile = field(default_factory=CostProfile)
    adaptive: bool = False
    claimed: Collection[str] = ()
    """The options that make a claim, such as `update_time`."""
    worst_case: bool = False
    degeneracy: bool = False
    """Whether a claim names it."""
    any_integers: bool = False
    seed: int = 0
    clock: Clock | None = None
    pace: float = field(default_factory=best_pace)

    @property
    def closely(self) -> bool:
        """Whether to sweep often enough for a verdict on the recourse."""
        return "recourse" in self.claimed

    @property
    def charges_reads(self) -> bool:
        """Whether the time of an insertion includes a read of its ends."""
        return "query_time" not in self.claimed

    @property
    def sweeps_large(self) -> bool:
        """If one read may take long, all colors of a large graph are read only for the recourse."""
        return self.charges_reads or self.closely


@dataclass(frozen=True)
class Measurement:
    """The order to measure one workload at one size, once."""

    script: WorkloadScript
    shape: tuple[int, int, int]
    """n, Δ and the window's least length."""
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

    def header(self, n: int, delta: int, seed: int) -> Trace:
        options = self.session.target.variants[0]
        return self.conditions.scope.header(n, delta, seed % SEEDS, options)

    def start(self, header: Trace, rule: SweepRule | None = None) -> TimedRun:
        session, conditions = self.session, self.conditions
        self.meter = bare.start(session, header, conditions.pace, conditions.clock)
        run = TimedRun(
            session.driver,
            header,
            session.journal,
            self.meter,
            rule or SweepRule(),
            any_integers=conditions.any_integers,
            worst_case=conditions.worst_case,
            degeneracy=conditions.degeneracy,
            reads=conditions.charges_reads,
            sweeps_large=conditions.sweeps_large,
        )
        run.open()
        return run

    def _rule(self, order: Measurement) -> SweepRule:
        if self.conditions.profile.capabilities.static:
            return SweepRule()
        if self.conditions.closely:
            return SweepRule(_CLOSELY, 2 * order.patience)
        return SweepRule(_LOOSELY, order.patience)

    def record(self, order: Measurement) -> Recording:
        conditions, (n, delta, window) = self.conditions, order.shape
        header = self.header(n, delta, order.seed)
        recording = Recording(
            conditions.profile,
            header,
            partial(self.start, header, self._rule(order) if conditions.adaptive else None),
            self._read,
            partial(bare.rehearse, self.session),
            patience=2 * order.patience,
            adaptive=conditions.adaptive,
            search_seed=conditions.seed,
            found=FOUND.setdefault(self.session, {}),
        )
        b = WorkloadBuilder(recording, picker(order.seed), conditions.profile, window)
        order.script(b)
        b.flush()
        return recording

    def _read(self, key: Any) -> Any:
        color = self.session.driver.color
        with self.session.journal.guarded(READING):
            return color(*key) if isinstance(key, tuple) else color(key)

    def replay(
        self, recorded: RecordedTrace, order: Measurement, seed: int, sweeps: Collection[int] = ()
    ) -> TimedRun:
        """`sweeps` are numbers of updates after which all colors are read, besides the usual."""
        assert recorded.begin is not None
        run = self.start(self.header(*order.shape[:2], seed), self._rule(order))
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


@dataclass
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
    shared: dict[Any, Any] = field(default_factory=dict)
    """Where a metric keeps a measurement that another needs too."""

    def restart(self) -> TimedRun:
        """A new instance of the target, like the one that was timed."""
        return self.player.start(self.player.header(*self.order.shape[:2], self.seed))
