"""The main job: search for a violation within a budget, and give a verdict."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from dyncolor_fuzz.engines import ENGINES, missing, search
from dyncolor_fuzz.findings.triage import Triage
from dyncolor_fuzz.jobs import twins
from dyncolor_fuzz.jobs.settings import DEFAULT_SECONDS, MOST_DEFAULT_SECONDS, Settings
from dyncolor_fuzz.records.milestones import in_scope, narrowed, owes_basics
from dyncolor_fuzz.records.results import Failure, Result
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.tally import Tally
from dyncolor_fuzz.records.target import Target
from dyncolor_fuzz.reports.text import PrintableResult
from dyncolor_fuzz.sandbox.parallel import side_by_side
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.session.runner import Run
from dyncolor_fuzz.session.session import Session
from dyncolor_spec.errors import UsageError

_FIRST_RUNS = 50
"""By then every variant has named the situations that it requires."""


def _search(session: Session, engine: str, scope: Scope, seed: int, earlier: Tally) -> None:
    """Go on where `earlier` left off, and say whenever the basics come to be owed, or paid."""
    owing = True

    def on_run(run: Run) -> None:
        nonlocal owing
        if owing or session.tally.runs < _FIRST_RUNS:
            both = Tally()
            both.add(earlier)
            both.add(session.tally)
            if owing != (owing := owes_basics(scope, both)):
                session.emit(owing)

    if engine == "swarm":
        session.tally.bookmark, session.tally.costs = earlier.bookmark, earlier.costs
        session.on_run = on_run
    search(session, engine, scope, seed)


@dataclass
class _Shard:
    """One worker's part of one engine's search."""

    target: Target
    engine: str
    settings: Settings
    found: threading.Event
    """Set by the first shard that has a failure."""
    on_poll: Callable[[], None]
    updates: int = 0

    def __call__(self) -> tuple[Tally, Failure | None, Triage]:
        settings, tally = self.settings, Tally()
        watch = Watch(time.monotonic() + (settings.seconds or float("inf")), settings.halt)

        overtime, extra = settings.overtime * (self.engine == "swarm"), 0.0

        def on_poll(updates: int) -> None:
            self.updates = tally.updates + updates
            self.on_poll()
            if self.found.is_set() and settings.seconds:  # a count must not depend on a race
                watch.deadline = 0

        def on_event(owing: bool) -> None:
            nonlocal extra
            watch.deadline += overtime * owing - extra
            extra = overtime * owing

        watch.on_poll, watch.on_event = on_poll, on_event
        stalls: Counter[str] = Counter()
        seed = settings.seed
        with Sandbox(self.target, settings.limits) as sandbox:
            triage = settings.triage(sandbox)
            while True:
                left = None if settings.updates is None else settings.updates - tally.updates
                scope = narrowed(settings.scope, tally)
                on_event(True)
                outcome = sandbox.call(
                    _search,
                    self.engine,
                    scope,
                    seed,
                    tally,
                    watch=watch,
                    most_updates=left,
                    searching=True,
                )
                tally.add(outcome.tally)
                tally.bookmark = outcome.tally.bookmark
                if not outcome.failure:
                    _look_for_twins(sandbox, scope, watch, tally)
                    return tally, None, triage
                failure = triage.confirm(outcome.failure, stalls, tally)
                if failure:
                    self.found.set()
                if failure or watch.over() or outcome.failure.idle:
                    return tally, failure, triage
                seed += 1 << 40


def _look_for_twins(sandbox: Sandbox, scope: Scope, watch: Watch, tally: Tally) -> None:
    traits = tally.traits
    applies = traits and traits.in_process and not traits.static and not watch.halt.is_set()
    if applies and twins.disturb_each_other(sandbox, scope, watch):
        tally.note(twins.NOTE)


def _share(settings: Settings, part: int, parts: int, *, in_turn: bool) -> Settings:
    updates, seconds = settings.updates, settings.seconds
    return replace(
        settings,
        updates=None if updates is None else (updates + parts - 1 - part) // parts,
        seconds=seconds / parts if seconds and in_turn else seconds,
        seed=settings.seed + (0 if in_turn else part << 32),
    )


def _search_with(result: Result, engine: str, settings: Settings) -> None:
    began, found = time.monotonic(), threading.Event()

    def on_poll() -> None:
        done, seconds = sum(shard.updates for shard in shards), time.monotonic() - began
        settings.progress(f"{result.target.name}: {done:,} updates checked in {seconds:.0f} s")

    width = settings.workers if ENGINES[engine].parallel else 1
    shards = [
        _Shard(result.target, engine, _share(settings, i, width, in_turn=False), found, on_poll)
        for i in range(width)
    ]
    ends = side_by_side(shards, width, settings.halt)
    for tally, _, _ in ends:
        result.tally.add(tally)
    failed = [(failure, triage) for _, failure, triage in ends if failure]
    if failed:
        failure, triage = min(failed, key=lambda pair: len(pair[0].trace.updates))
        for other, its_triage in failed:
            if other.path != failure.path:
                its_triage.forget(other)
        with triage.sandbox:
            result.failures.append(triage.shrink(failure))


def verify_target(
    target: Target, settings: Settings, engines: Sequence[str] = ("swarm",)
) -> Result:
    """The engines take turns, with equal parts of the budget, until one finds a failure."""
    began = time.monotonic()
    if not engines or set(engines) - set(ENGINES):
        raise UsageError(f"the engines are a list from {', '.join(ENGINES)}, not {engines!r}")
    if settings.scope.length and "exhaustive" not in engines:
        raise UsageError("--length is the scope of the exhaustive engine: add --engine exhaustive")
    ends_by_itself = settings.scope.length and len(engines) == 1
    if settings.seconds is None and settings.updates is None and not ends_by_itself:
        overtime = MOST_DEFAULT_SECONDS - DEFAULT_SECONDS
        settings = replace(settings, seconds=DEFAULT_SECONDS, overtime=overtime)
    result = PrintableResult(target, seed=settings.seed, flags=settings.limits.flags())
    result.doubts.extend(filter(None, map(missing, engines)))
    usable = [name for name in engines if not missing(name)]
    for turn, name in enumerate(usable):
        if not result.failures and not settings.halt.is_set():
            _search_with(result, name, _share(settings, turn, len(usable), in_turn=True))
    if not result.tally.repeats:
        result.tally.note(
            "the target is nondeterministic: it does not repeat itself under one seed, so a "
            "failure may not replay. Draw all randomness from `seed`."
        )
    if usable and not result.tally.updates and not result.failures:
        result.doubts.append("no update was checked: give it more time")
    result.milestones = in_scope(settings.scope, result.tally)
    if settings.strict and result.verdict == "pass" and result.depth == "shallow":
        result.doubts.append("under --strict, a shallow search is no pass")
    result.interrupted = settings.halt.is_set()
    result.details["engines"] = list(engines)
    result.seconds = time.monotonic() - began
    return result
