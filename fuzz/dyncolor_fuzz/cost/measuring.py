"""The worker's side of `cost`: record a workload, play it again under the clock, and weigh."""

import time
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from dyncolor_fuzz.cost.estimates import Stretch
from dyncolor_fuzz.cost.notes import CostRemark
from dyncolor_fuzz.cost.recount import Recount, recount
from dyncolor_fuzz.cost.samples import CostProfile, PackedUpdates, Sample, TimedTrace
from dyncolor_fuzz.cost.timed import SweepRule, TimedRun
from dyncolor_fuzz.cost.workloads.builder import Pointless, WorkloadBuilder, WorkloadScript
from dyncolor_fuzz.cost.workloads.churns import deep_tree
from dyncolor_fuzz.cost.workloads.recording import LONGEST_TAPE, Recording, Tape
from dyncolor_fuzz.generators.builder import RunOver, picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS, Trace
from dyncolor_fuzz.runner import bare
from dyncolor_fuzz.runner.bare import BURST, Overhead
from dyncolor_fuzz.runner.journal import READING
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.targets.meters import (
    Clock,
    MemoryUse,
    Meter,
    best_pace,
    heap_is_counted,
    prepare_to_measure,
)

_SLOW_LAUNCH = 0.1
_FEWEST_UPDATES = 60
"""A shorter window would show little but cold caches."""
_OWN_SECONDS = 1.5e-5
"""About what the harness spends on an update. To cut a faster target short would save little."""
_FAST = 4e-7
_WARM_UP, _GLIMPSE = 40_000, 1024
_MOST_COLORS_PER_DEGREE = 8
_CLOSELY, _LOOSELY = 1.4, 3
_READS, _EXACT_READS = 500_000, 10_000_000
"""How many colors a recount may read: usually, and on a small graph."""
_PARTS, _CLOSER_LOOKS = 24, 5
"""To find the costliest update, a stretch is cut into at least 24 parts, at most 5 times over."""
_OTHER_SEED = 1_000_003
_FOUND: WeakKeyDictionary[Session, dict[Any, Any]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Conditions:
    """What all measurements of one target share."""

    scope: Scope
    profile: CostProfile = field(default_factory=CostProfile)
    adaptive: bool = False
    closely: bool = False
    """Whether to sweep often enough for a verdict on the recourse."""
    worst_case: bool = False
    degeneracy: bool = False
    """Whether a claim names it."""
    any_integers: bool = False
    seed: int = 0
    clock: Clock | None = None
    pace: float = field(default_factory=best_pace)


@dataclass(frozen=True)
class Measurement:
    """The order to measure one workload at one size, once."""

    script: WorkloadScript
    shape: tuple[int, int, int]
    """n, Δ and the window's least length."""
    seed: int
    patience: float = float("inf")
    """The target's seconds after which the window is cut short."""
    weigh: bool = False
    keep: bool = False
    """Whether to return the updates too."""
    exact: bool = False
    """Whether the graph is small enough to read all colors after every update."""
    recounts: bool = False
    """Whether to count the recourse in a second run, even if no sweep has shown a cascade."""


class Measured(NamedTuple):
    sample: Sample
    trace: TimedTrace | None
    search_seconds: float
    """The time for recording it, if that included a search whose result is kept."""


class _Player:
    """Starts one run after another, and reads the meter of the latest."""

    meter: Meter

    def __init__(self, session: Session, conditions: Conditions) -> None:
        self._session, self._conditions = session, conditions

    def header(self, n: int, delta: int, seed: int) -> Trace:
        options = self._session.target.variants[0]
        return self._conditions.scope.header(n, delta, seed % SEEDS, options)

    def start(self, header: Trace, rule: SweepRule | None = None) -> TimedRun:
        session, conditions = self._session, self._conditions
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
        )
        run.open()
        return run

    def _rule(self, order: Measurement) -> SweepRule:
        if self._conditions.closely:
            return SweepRule(_CLOSELY, 2 * order.patience)
        return SweepRule(_LOOSELY, order.patience)

    def record(self, order: Measurement) -> Recording:
        conditions, (n, delta, window) = self._conditions, order.shape
        header = self.header(n, delta, order.seed)
        recording = Recording(
            conditions.profile,
            header,
            partial(self.start, header, self._rule(order) if conditions.adaptive else None),
            self._read,
            partial(bare.rehearse, self._session),
            patience=2 * order.patience,
            adaptive=conditions.adaptive,
            search_seed=conditions.seed,
            found=_FOUND.setdefault(self._session, {}),
        )
        b = WorkloadBuilder(recording, picker(order.seed), conditions.profile, window)
        order.script(b)
        b.flush()
        return recording

    def _read(self, key: Any) -> Any:
        color = self._session.driver.color
        with self._session.journal.guarded(READING):
            return color(*key) if isinstance(key, tuple) else color(key)

    def replay(
        self, tape: Tape, order: Measurement, seed: int, sweeps: Collection[int] = ()
    ) -> TimedRun:
        """`sweeps` are numbers of updates after which all colors are read, besides the usual."""
        assert tape.begin is not None
        run, updates = (
            self.start(self.header(*order.shape[:2], seed), self._rule(order)),
            tape.updates,
        )
        looks = {*sweeps, *(() if run.capabilities.points else tape.looks)}
        step, patience = BURST, max(order.patience, _OWN_SECONDS * (len(updates) - tape.begin))
        for start, end in pairwise(sorted({0, tape.begin, *looks, len(updates)})):
            if start in looks:
                run.sweep()
            if start == tape.begin:
                run.begin()
                step = BURST // 8
            while run.position < end and run.spent() < patience:
                run.feed(updates[run.position : min(run.position + step, end)])
                step = min(2 * step, BURST)
            if run.position < end:
                break
        run.end()
        return run

    def recount(self, tape: Tape, order: Measurement, seed: int) -> Recount:
        reads, patience = (_EXACT_READS, 10) if order.exact else (_READS, 2)
        run = self.start(self.header(*order.shape[:2], seed))
        return recount(run, tape.updates, tape.begin or 0, reads, patience * order.patience)

    def peak_recourse(
        self, tape: Tape, order: Measurement, seed: int, seen: list[Stretch], suspect: int
    ) -> int:
        """Play the tape again, and sweep ever more closely where the most colors changed unseen.

        `seen` is what the sweeps of its first play have shown. `suspect` is an update to look at.
        """
        start, end = 0, len(tape.updates)
        parts = max(_PARTS, _READS // (order.shape[0] + end))

        def again(sweeps: Collection[int]) -> list[Stretch]:
            part = Tape(tape.updates[:end], end, [look for look in tape.looks if look < end])
            return self.replay(part, order, seed, sweeps).stretches

        peak = (
            max(stretch.least_peak for stretch in again([suspect - 1, suspect])) if suspect else 0
        )
        for closer in count():
            peak = max(peak, *(stretch.least_peak for stretch in seen))
            unclear = [s for s in seen if s.start >= start and s.length > 1 and s.elsewhere > peak]
            if not unclear or closer == _CLOSER_LOOKS:
                break
            if closer:  # the first time, the whole run is cut into equal parts
                start, end, *_ = max(unclear, key=lambda stretch: stretch.elsewhere)
            seen = again(range(start, end, -(-(end - start) // parts)))
        return peak

    def overhead(self) -> Overhead:
        conditions = self._conditions
        self.meter = bare.start(
            self._session, self.header(2, 1, 0), conditions.pace, conditions.clock
        )
        return bare.overhead(self._session, self.meter)

    def try_out(self, order: Measurement) -> CostProfile:
        """Add to the profile what only playing shows."""
        profile, tape = self._conditions.profile, self.record(order).tape
        if tape.begin in (None, len(tape.updates)):  # the contract allows no update to time
            return profile
        overhead = self.overhead()
        first, second = (self.replay(tape, order, seed) for seed in (1, 2))
        sample, cut = second.sample(overhead), second.position < len(tape.updates)
        unknown = not profile.capabilities.in_process and not overhead.request
        return replace(
            profile,
            ignores_seed=cut or first.check.values == second.check.values,
            dwarfed=unknown or sample.seconds < max(2 * sample.overhead, _FAST),
            hides_repairs=not profile.capabilities.points and self._is_lazy(tape, order),
        )

    def _is_lazy(self, tape: Tape, order: Measurement) -> bool:
        """Whether its colors depend on when they are read."""
        updates = tape.updates[:_GLIMPSE]

        def colors(looks: range) -> list[Any]:
            return self.replay(Tape(updates, len(updates), [*looks]), order, 1).check.values

        unwatched = colors(range(0))
        return unwatched != colors(range(len(updates))) and unwatched == colors(range(0))

    def weigh(self) -> MemoryUse | None:
        """A sanitizer holds on to what is freed, which would pass for a leak."""
        return None if self._session.driver.sanitized else self.meter.memory()


def meet(session: Session, conditions: Conditions) -> CostProfile:
    """Find out what the workloads need to know of the target, and warm it up."""
    player, scope = _Player(session, conditions), conditions.scope
    prepare_to_measure()
    began = time.monotonic()
    capabilities = player.start(player.header(2, 1, 0)).capabilities
    slow = not capabilities.in_process and time.monotonic() - began > _SLOW_LAUNCH
    n, delta = scope.vertices(256), scope.degree(32)
    run, meter = player.start(player.header(n, delta, 0)), player.meter
    size = run.palette.size(delta) / delta if run.palette.bounded else 2
    profile = replace(
        conditions.profile,
        capabilities=capabilities,
        graphs=scope.contract.graph_class(),
        spec=run.parameters.get("name", ""),
        colors_per_degree=min(max(size, 1), _MOST_COLORS_PER_DEGREE),
        managed=meter.managed,
        slow_to_weigh=slow or meter.is_java,
        off_heap=capabilities.in_process and not heap_is_counted(),
        hoards=not (capabilities.in_process or meter.is_java),
    )
    if delta < 2:
        return profile
    window = _WARM_UP if meter.managed else _GLIMPSE
    player = _Player(session, replace(conditions, profile=profile, closely=False, worst_case=False))
    return player.try_out(Measurement(deep_tree, (n, delta, window), 0, patience=1))


def measure(session: Session, conditions: Conditions, order: Measurement) -> Measured | None:
    """None if the workload has nothing to aim at.

    Against an oblivious adversary the tape is played under another seed. Against an adaptive one it
    is played under the same, and if the target then does otherwise, the recording itself counts.
    """
    player, live = _Player(session, conditions), None
    prepare_to_measure()
    began, known = time.monotonic(), len(_FOUND.get(session, ()))
    try:
        recording = player.record(order)
    except (Pointless, RunOver):
        return None
    searched = (time.monotonic() - began) * (len(recording.found) > known)
    tape, begin = recording.tape, recording.tape.begin
    if begin is None:  # the script gave up while it was building its graph
        return None
    if not begin + _FEWEST_UPDATES <= len(tape.updates) <= LONGEST_TAPE:
        return None
    if tape.note:
        session.stats.note(CostRemark.TEXT(text=tape.note))
    if conditions.adaptive and recording.run and not tape.looped:
        recording.catch_up().end()
        live = recording.run
    del recording
    if order.weigh and conditions.profile.hoards:
        session.driver.close()
    overhead = player.overhead()
    recorded = live.sample(overhead) if live else None
    del live
    before = player.weigh() if order.weigh else None
    seed = order.seed + (0 if conditions.adaptive else _OTHER_SEED)
    run = player.replay(tape, order, seed)
    sample, played, stretches = run.sample(overhead), run.position, run.stretches
    del run  # what is left is the target's
    if recorded and recorded.recourse > 2 * sample.recourse:
        sample = recorded
    sample = replace(sample, cut_short=played < len(tape.updates))
    if before and (after := player.weigh()):
        allocated, resident, resolution = after.since(before)
        if (
            conditions.profile.capabilities.in_process
        ):  # this process's size includes the harness's data
            resident = allocated
        sample = replace(sample, weight=MemoryUse(max(allocated, resident), resident, resolution))
    tape = replace(tape, updates=tape.updates[:played])
    if conditions.closely and (order.recounts or any(each.elsewhere for each in stretches)):
        mean, exact, costliest = player.recount(tape, order, seed)
        if conditions.worst_case:
            mean = player.peak_recourse(tape, order, seed, stretches, costliest)
        trusted = exact and not (recorded or conditions.worst_case)
        sample = replace(sample, recourse=mean if trusted else max(mean, sample.recourse))
    if not order.keep:
        return Measured(sample, None, searched)
    header = player.header(*order.shape[:2], seed)
    trace = replace(header, updates=PackedUpdates(tape.updates))
    return Measured(sample, TimedTrace(trace, begin), searched)
