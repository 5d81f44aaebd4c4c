"""The worker's side of `cost`: record a workload, play it again under the clock, and weigh."""

import gc
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from statistics import median
from typing import Any

from dyncolor_fuzz.adversaries.builder import Builder, Pointless, RunOver, Script, picker
from dyncolor_fuzz.adversaries.churns import deep_tree
from dyncolor_fuzz.adversaries.recording import LONGEST_TAPE, Recording, Tape
from dyncolor_fuzz.records.costs import Sample, Subject, Weight
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.trace import SEEDS
from dyncolor_fuzz.session.journal import BEAT, LAUNCHING, READING
from dyncolor_fuzz.session.session import Session
from dyncolor_fuzz.session.timed import BURST, TimedRun
from dyncolor_fuzz.targets.line import color_request
from dyncolor_fuzz.targets.meters import Clock, Meter, best_pace, forgo_huge_pages
from dyncolor_spec.graph import INSERT

_SLOW_LAUNCH = 0.1
_FEWEST_UPDATES = 100
"""A shorter window would show little but cold caches."""
_OWN_SECONDS = 1.5e-5
"""About what the harness spends on an update. To cut a faster target short would save little."""
_FAST = 4e-7
_WARM_UP, _GLIMPSE = 40_000, 1024
_MOST_COLORS_PER_DEGREE = 8
_CLOSELY, _LOOSELY = 1.4, 3
_OTHER_SEED = 1_000_003


@dataclass(frozen=True)
class Conditions:
    """What all trials on one target share."""

    scope: Scope
    subject: Subject = field(default_factory=Subject)
    adaptive: bool = False
    closely: bool = False
    """Whether to sweep often enough for a verdict on the recourse."""
    any_integers: bool = False
    clock: Clock | None = None
    pace: float = field(default_factory=best_pace)


@dataclass(frozen=True)
class Trial:
    script: Script
    shape: tuple[int, int, int]
    seed: int
    patience: float = float("inf")
    """The target's seconds after which the window is cut short."""
    weigh: bool = False


class _Player:
    """Starts one run after another, and reads the meter of the latest."""

    meter: Meter

    def __init__(self, session: Session, conditions: Conditions) -> None:
        self._session, self._conditions = session, conditions

    def start(self, n: int, delta: int, seed: int, *, timed: bool = True) -> TimedRun:
        session, conditions = self._session, self._conditions
        trace = conditions.scope.header(n, delta, seed % SEEDS, session.target.variants[0])
        session.journal.begin(trace, session.tally)
        with session.journal.guarded(LAUNCHING):
            traits = session.driver.start(trace, None)
        self.meter = Meter(
            in_process=traits.in_process, usual_pace=conditions.pace, clock=conditions.clock
        )
        widening = (_CLOSELY if conditions.closely else _LOOSELY) if timed else 0
        driver, journal, any_integers = session.driver, session.journal, conditions.any_integers
        run = TimedRun(driver, trace, journal, self.meter, widening, any_integers=any_integers)
        run.open()
        return run

    def record(self, trial: Trial) -> Recording:
        conditions, (n, delta, window) = self._conditions, trial.shape
        recording = Recording(
            conditions.subject,
            conditions.scope.header(n, delta, 0, {}),
            partial(self.start, n, delta, trial.seed, timed=conditions.adaptive),
            self._read,
            patience=2 * trial.patience,
            adaptive=conditions.adaptive,
        )
        b = Builder(recording, picker(trial.seed), subject=conditions.subject)
        b.window = window
        trial.script(b)
        b.flush()
        return recording

    def _read(self, key: Any) -> Any:
        color = self._session.driver.color
        with self._session.journal.guarded(READING):
            return color(*key) if isinstance(key, tuple) else color(key)

    def replay(self, tape: Tape, trial: Trial, seed: int) -> TimedRun:
        assert tape.begin is not None
        run, updates = self.start(*trial.shape[:2], seed), tape.updates
        looks = set() if run.traits.points else set(tape.looks)
        step, patience = BURST, max(trial.patience, _OWN_SECONDS * (len(updates) - tape.begin))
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

    def overhead(self) -> tuple[float, float]:
        """The seconds of a request and of a burst, from asking a tiny graph for one color."""
        run, driver = self.start(2, 1, 0), self._session.driver
        if not (run.traits.points or run.traits.in_process):
            return 0.0, 0.0
        run.feed([(INSERT, 0, 1)])
        key = (0, 1) if run.traits.edges else (0,)
        request = color_request(key)
        in_process = run.traits.in_process
        read: Callable[..., object] = (lambda *key: None) if in_process else driver.color

        def burst(requests: int) -> float:
            self._session.journal.cells[BEAT] += 1
            began = self.meter.seconds()
            driver.rush([request] * requests)
            for _ in range(requests):
                read(*key)
            return (self.meter.seconds() - began) / self.meter.slowness()

        with self._session.journal.guarded(READING):
            each = min(burst(BURST) for _ in range(3)) / BURST
            few = median(burst(2) for _ in range(7))
        return each, max(few - 2 * each, 0)

    def try_out(self, trial: Trial) -> Subject:
        """Add to the subject what only playing shows."""
        subject, tape = self._conditions.subject, self.record(trial).tape
        overhead = self.overhead()
        first, second = (self.replay(tape, trial, seed) for seed in (1, 2))
        sample, cut = second.sample(overhead), second.position < len(tape.updates)
        unknown = not subject.traits.in_process and not overhead[0]
        return replace(
            subject,
            ignores_seed=cut or first.seen == second.seen,
            dwarfed=unknown or sample.seconds < max(2 * sample.overhead, _FAST),
            hides_repairs=not subject.traits.points and self._is_lazy(tape, trial),
        )

    def _is_lazy(self, tape: Tape, trial: Trial) -> bool:
        """Whether its colors depend on when they are read."""
        updates = tape.updates[:_GLIMPSE]

        def colors(looks: range) -> list[Any]:
            return self.replay(Tape(updates, len(updates), [*looks]), trial, 1).check.values

        unwatched = colors(range(0))
        return unwatched != colors(range(len(updates))) and unwatched == colors(range(0))

    def weigh(self) -> Weight | None:
        """A sanitizer holds on to what is freed, which would pass for a leak."""
        return None if self._session.driver.sanitized else self.meter.weigh()


def _prepare() -> None:
    """The collector would walk the harness's data on the target's clock, so a run calls it."""
    gc.collect()
    if gc.isenabled():
        forgo_huge_pages()
        gc.disable()
        gc.freeze()  # what was imported need not be walked for each weighing


def meet(session: Session, conditions: Conditions) -> Subject:
    """Find out what the workloads need to know of the target, and warm it up."""
    player, scope = _Player(session, conditions), conditions.scope
    _prepare()
    began = time.monotonic()
    traits = player.start(2, 1, 0).traits
    slow = not traits.in_process and time.monotonic() - began > _SLOW_LAUNCH
    n, delta = scope.vertices(256), scope.degree(32)
    run, meter = player.start(n, delta, 0), player.meter
    size = run.palette.size(delta) / delta if run.palette.bounded else 2
    subject = Subject(
        traits,
        graphs=scope.contract.graphs or "any",
        spec=run.parameters.get("name", ""),
        colors_per_degree=min(max(size, 1), _MOST_COLORS_PER_DEGREE),
        managed=meter.managed,
        slow_to_weigh=slow or meter.is_java,
        hoards=not (traits.in_process or meter.is_java),
    )
    if delta < 2:
        return subject
    trial = Trial(deep_tree, (n, delta, _WARM_UP if meter.managed else _GLIMPSE), 0, patience=1)
    return _Player(session, replace(conditions, subject=subject)).try_out(trial)


def measure(session: Session, conditions: Conditions, trial: Trial) -> Sample | None:
    """None if the workload has nothing to aim at.

    Against an oblivious adversary the tape is played under another seed. Against an adaptive one it
    is played under the same, and if the target then does otherwise, the recording itself counts.
    """
    player, live = _Player(session, conditions), None
    _prepare()
    try:
        recording = player.record(trial)
    except (Pointless, RunOver):
        return None
    tape = recording.tape
    if not (tape.begin or 0) + _FEWEST_UPDATES <= len(tape.updates) <= LONGEST_TAPE:
        return None
    if conditions.adaptive and recording.run and not tape.looped:
        recording.catch_up().end()
        live = recording.run
    del recording
    if trial.weigh and conditions.subject.hoards:
        session.driver.close()
    overhead = player.overhead()
    recorded = live.sample(overhead) if live else None
    del live
    before = player.weigh() if trial.weigh else None
    run = player.replay(tape, trial, trial.seed + (0 if conditions.adaptive else _OTHER_SEED))
    sample = run.sample(overhead)
    del run  # what is left is the target's
    if recorded and recorded.recourse > 2 * sample.recourse:
        sample = recorded
    if before and (after := player.weigh()):
        grown = (after.allocated - before.allocated, after.resident - before.resident)
        sample = replace(sample, weight=Weight(max(grown), grown[1], after.resolution))
    return sample
