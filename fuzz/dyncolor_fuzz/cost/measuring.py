"""The two jobs that `cost` gives a worker: get to know the target, and make one measurement."""

import time
from dataclasses import replace
from typing import Any, NamedTuple

from dyncolor_fuzz.cost.metrics import METRICS
from dyncolor_fuzz.cost.playing import Measurement, Player, Trial
from dyncolor_fuzz.cost.samples import Conditions, CostProfile, PackedUpdates, Sample, TimedTrace
from dyncolor_fuzz.cost.workloads.churns import deep_tree
from dyncolor_fuzz.cost.workloads.recording import LONGEST_RECORDING, Pointless, RecordedTrace
from dyncolor_fuzz.generators.builder import RunOver
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.targets.meters import heap_is_counted, prepare_to_measure

_SLOW_LAUNCH = 0.1
"""Reading a program's memory restarts it, which counts as slow beyond this many seconds."""
_FEWEST_UPDATES = 60
"""A shorter window would show little but cold caches."""
_FAST = 4e-7
"""An update of fewer seconds is hard to tell from a few cache misses."""
_WARM_UP, _GLIMPSE = 40_000, 1024
"""The updates of the first play: for a runtime that compiles as it goes, and for any other."""
_MOST_COLORS_PER_DEGREE = 8
_OTHER_SEED = 1_000_003


class Measured(NamedTuple):
    sample: Sample
    trace: TimedTrace | None
    search_seconds: float
    """What a search took whose result is kept."""


def meet(session: Session, conditions: Conditions) -> CostProfile:
    """Find out what the workloads need to know of the target, and warm it up."""
    player, scope = Player(session, conditions), conditions.scope
    prepare_to_measure()
    began = time.monotonic()
    capabilities = player.start(2, 1, 0).capabilities
    slow = not capabilities.in_process and time.monotonic() - began > _SLOW_LAUNCH
    n, delta = scope.vertices(256), scope.degree(32)
    run, meter = player.start(n, delta, 0), player.meter
    size = run.palette.size(delta) / delta if run.palette.bounded else 2
    profile = replace(
        conditions.profile,
        capabilities=replace(capabilities, deletes=False) if capabilities.static else capabilities,
        graphs=scope.contract.graph_class(),
        spec=run.parameters.get("name", ""),
        colors_per_degree=min(max(size, 1), _MOST_COLORS_PER_DEGREE),
        managed=meter.managed,
        slow_memory=slow or meter.is_java,
        is_java=meter.is_java,
        off_heap=capabilities.in_process and not heap_is_counted(),
    )
    if delta < 2 or capabilities.static:
        return profile
    window = _WARM_UP if meter.managed else _GLIMPSE
    claimed = set(conditions.claimed) - {"recourse"}
    player = Player(
        session, replace(conditions, profile=profile, claimed=claimed, worst_case=False)
    )
    return try_out(player, Measurement(deep_tree, (n, delta, window), 0, patience=1))


def try_out(player: Player, order: Measurement) -> CostProfile:
    """Add to the profile what only playing shows."""
    profile, recorded = player.conditions.profile, player.record(order).trace
    if recorded.begin in (None, len(recorded.updates)):  # the contract allows no update to time
        return profile
    overhead = player.overhead()
    player.replay(recorded, order, 1)  # to warm it up
    timing = player.replay(recorded, order, 2).timing(overhead)
    unknown = not profile.capabilities.in_process and not overhead.request
    updates = recorded.updates[:_GLIMPSE]

    def colors(seed: int = 1, looks: range = range(0)) -> list[Any]:
        glimpse = RecordedTrace(updates, len(updates), [*looks])
        return player.replay(glimpse, order, seed).check.values

    usual = colors()
    repeats = usual == colors()
    # A target is lazy if its colors depend on when they are read, and on nothing else.
    lazy = repeats and not profile.capabilities.points and colors(1, range(len(updates))) != usual
    return replace(
        profile,
        repeats=repeats,
        ignores_seed=usual == colors(2),
        dwarfed=unknown or timing.seconds < max(2 * timing.overhead, _FAST),
        hides_repairs=lazy,
    )


def measure(session: Session, conditions: Conditions, order: Measurement) -> Measured | None:
    """None if the workload has nothing to aim at.

    Against an oblivious adversary the recorded trace is played under another seed. Against an
    adaptive one it is played under the same, but the run in which it was recorded counts if the
    target has randomness of its own, or recolors far less the second time.
    """
    player, profile, live = Player(session, conditions), conditions.profile, None
    prepare_to_measure()
    try:
        recording = player.record(order)
    except (Pointless, RunOver):
        return None
    recorded, begin, searched = recording.trace, recording.trace.begin, recording.search_seconds
    if begin is None or not begin + _FEWEST_UPDATES <= len(recorded.updates) <= LONGEST_RECORDING:
        return None
    adaptive = conditions.adaptive and recording.run is not None
    replay_suffices = recorded.looped and profile.repeats
    if adaptive and not replay_suffices and recording.catch_up().has_begun:
        live = recording.catch_up()
        live.end()
    del recording  # here and below, `del` frees what would count as the target's memory
    if order.reads_memory and not (profile.capabilities.in_process or profile.is_java):
        session.driver.close()  # a program's size would include what its earlier runs have freed
    overhead = player.overhead()
    live_timing = live.timing(overhead) if live else None
    del live
    before = player.memory() if order.reads_memory else None
    seed = order.seed + (0 if conditions.adaptive else _OTHER_SEED)
    run = player.replay(recorded, order, seed)
    timing, played = run.timing(overhead), run.position
    del run
    growth = after.since(before) if before and (after := player.memory()) else None
    if live_timing and (
        not profile.repeats or (live_timing.recourse or 0) > 2 * (timing.recourse or 0)
    ):
        timing = live_timing._replace(stretches=timing.stretches)
    cut_short = played < len(recorded.updates)
    del recorded.updates[played:]
    trial = Trial(player, order, recorded, seed, overhead, timing, not live_timing, growth)
    figures = {m.name: f for m in METRICS if m.applies(conditions) and (f := m.measure(trial))}
    sample = replace(timing.sample, figures=figures, cut_short=cut_short, adaptive=adaptive)
    if not order.keep:
        return Measured(sample, None, searched)
    trace = replace(player.header(*order.shape[:2], seed), updates=PackedUpdates(recorded.updates))
    return Measured(sample, TimedTrace(trace, begin), searched)
