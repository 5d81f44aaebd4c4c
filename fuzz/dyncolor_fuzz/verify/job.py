"""The main job: search for a violation within a budget, and give a verdict."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import ceil
from typing import Any

from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.model.milestones import (
    Shortfall,
    basics_unmet,
    in_scope,
    in_words,
    narrowed,
    script_failed,
)
from dyncolor_fuzz.model.notes import Reason, Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox import company
from dyncolor_fuzz.sandbox.parallel import side_by_side
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.search import ENGINES, missing, search, swarm
from dyncolor_fuzz.search.smallest import Smallest, try_smallest
from dyncolor_fuzz.settings import DEFAULT_SECONDS, MOST_DEFAULT_SECONDS, Settings
from dyncolor_fuzz.triage.confirm import Triage
from dyncolor_fuzz.verify import repeating
from dyncolor_fuzz.verify.result import VerifyResult
from dyncolor_spec.errors import UsageError

_PARTS_PER_GUEST_TURN = 4
_FIRST_RUNS = 50
"""By then every variant has named the situations that it requires."""
_NO_END = 1e7
"""Seconds of overtime for a full pass. It is finite, so that it can be taken back."""


class VerifyRemark(Remark):
    NO_GUEST = "{why}"
    NOT_CHECKED = "not checked, as the budget ended before their turn: {names}"
    NONDETERMINISTIC = (
        "the target is nondeterministic: it does not repeat itself under one seed, so a failure "
        "may not replay. Draw all randomness from `seed`."
    )


class VerifyReason(Reason):
    NO_ENGINE = "{why}"
    NO_UPDATES = "no update was checked: give it more time"
    SHALLOW = "under --strict, a shallow search is no pass"


def _swarm(
    session: Session, scope: Scope, seed: int, earlier: Stats, options: swarm.SwarmOptions
) -> None:
    """Go on where `earlier` left off, and report whether the basic milestones are still unmet."""
    unmet = True

    def on_run(run: Run) -> None:
        nonlocal unmet
        if unmet or session.stats.runs < _FIRST_RUNS:
            both = Stats().add(earlier).add(session.stats)
            if unmet != (unmet := basics_unmet(scope, both)):
                session.emit(unmet)

    session.stats.search.bookmark = earlier.search.finished
    session.stats.search.costs = earlier.search.costs
    session.on_run = on_run
    session.follow_to_the_end()
    swarm.search(session, scope, seed, options)


@dataclass
class _Shard(company.Search):
    """One worker's part of one engine's search. It ends at its first confirmed failure."""

    engine: str
    settings: Settings
    triage: Triage
    options: swarm.SwarmOptions
    found: threading.Event
    """Set by the first shard that goes wrong."""
    on_poll: Callable[[], None]

    def run(self, halt: threading.Event) -> None:
        with self.triage.sandbox:
            try:
                if failure := self._search():
                    self.failures[failure.cause] = failure
                    self.found.set()
            except UsageError:
                self.found.set()
                raise

    def repetition(self, updates: int) -> "_Shard":
        settings = replace(self.settings, seconds=None, updates=updates)
        options = replace(self.options, full=False)
        return _Shard(self.engine, settings, self.triage, options, self.found, self.on_poll)

    def _search(self) -> Failure | None:
        settings, triage, stats = self.settings, self.triage, self.stats
        watch = Watch(time.monotonic() + (settings.seconds or float("inf")), settings.halt)
        overtime, extra = settings.overtime if self.engine == "swarm" else 0.0, 0.0
        unfinished = self.options.full

        def on_poll(updates: int) -> None:
            self.updates = stats.updates + updates
            self.on_poll()
            if self.found.is_set() and settings.seconds:  # a count must not depend on a race
                watch.deadline = 0

        def on_event(event: object) -> None:
            """The event is `FULL_PASS_DONE`, or says whether the basic milestones are unmet."""
            nonlocal extra, unfinished
            unfinished &= event != swarm.Event.FULL_PASS_DONE
            wanted = _NO_END if unfinished else overtime if event is True else 0.0
            watch.deadline += wanted - extra
            extra = wanted

        watch.on_poll, watch.on_event = on_poll, on_event
        stalls: Counter[str] = Counter()
        seed = settings.seed
        while True:
            left = None if settings.updates is None else settings.updates - stats.updates
            scope, options = narrowed(settings.scope, stats), replace(self.options, full=unfinished)
            on_event(True)
            job: tuple[Any, ...] = (search, self.engine, scope, seed)
            job = (_swarm, scope, seed, stats, options) if self.engine == "swarm" else job
            outcome = triage.sandbox.call(*job, watch=watch, most_updates=left, searching=True)
            stats.add(outcome.stats)
            if not outcome.failure:
                return self._finish(triage, scope, watch, stats)
            failure = triage.confirm(outcome.failure, stalls, stats)
            if failure or watch.over() or outcome.failure.moment is Moment.IDLE:
                return failure
            seed += 1 << 40

    def _finish(self, triage: Triage, scope: Scope, watch: Watch, stats: Stats) -> Failure | None:
        """The trials that are no part of any engine. They come last, to hide no other fault."""
        if seen := try_smallest(triage.sandbox, scope, watch, stats):
            if failure := triage.confirm(seen, Counter(), stats):
                return failure
            stats.withdraw(Smallest.FAILS)
        if self.options.worker == 0 and not watch.halt.is_set():
            stats.notes += repeating.notes_on_a_pass(triage.sandbox, scope, watch, stats.target)
        return None


def _share(settings: Settings, worker: int, workers: int) -> Settings:
    """The workers divide a budget of updates, and each has all of the time."""
    updates = settings.updates and (settings.updates + workers - 1 - worker) // workers
    return replace(settings, updates=updates, seed=settings.seed + (worker << 32))


def _turn(settings: Settings, start: Fraction, end: Fraction) -> Settings:
    """This stretch of the budget, which runs from 0 to 1."""
    updates, seconds = settings.updates, settings.seconds
    return replace(
        settings,
        updates=updates and ceil(updates * end) - ceil(updates * start),
        seconds=seconds and float(seconds * (end - start)),
    )


def _search_with(result: VerifyResult, engine: str, settings: Settings) -> None:
    began, found = time.monotonic(), threading.Event()

    def on_poll() -> None:
        done, seconds = sum(shard.updates for shard in shards), time.monotonic() - began
        settings.progress(f"{result.target.name}: {done:,} updates checked in {seconds:.0f} s")

    width = settings.workers if ENGINES[engine].parallel else 1
    result.workers = settings.workers
    shards: list[_Shard] = []
    for i in range(width):
        triage = settings.triage(Sandbox(result.target, settings.limits))
        options = swarm.SwarmOptions(i, width, settings.full and engine == "swarm")
        shards.append(_Shard(engine, _share(settings, i, width), triage, options, found, on_poll))
    workers = company.Company(result.target, settings.limits, settings.halt)
    done = side_by_side([partial(workers.run, shard) for shard in shards], width, settings.halt)
    failures = [(failure, shard.triage) for shard in done for failure in shard.failures.values()]
    kept = min(failures, key=lambda pair: len(pair[0].trace.updates), default=None)
    for shard in (*shards, *done):
        for failure in shard.failures.values():
            if not kept or failure.path != kept[0].path:
                shard.triage.forget(failure)
    if workers.disturbed and not kept:
        with company.alone():
            _search_with(result, engine, replace(settings, workers=1))
        if not result.failures:
            result.stats.note(company.CompanyRemark.DISTURBED())
        return
    for shard in done:
        result.stats.add(shard.stats)
    if kept:
        result.stats.withdraw(company.CompanyRemark.DISTURBED)
        failure, triage = kept
        with company.shared():
            with triage.sandbox as sandbox:
                result.failures.append(failure := triage.shrink(failure))
            result.stats.notes += repeating.notes_on_a_failure(sandbox, failure, triage.watch)


def _note_gaps(result: VerifyResult) -> None:
    """Say what a pass might otherwise be taken to cover."""
    stats = result.stats
    for milestone in result.milestones or ():
        if script_failed(milestone, stats):
            goal = in_words(milestone.gauge, milestone.need)
            stats.note(Shortfall.SCRIPT_FAILED(goal=goal))
    if names := stats.not_made():
        stats.note(VerifyRemark.NOT_CHECKED(names=", ".join(names)))


def verify_target(
    target: Target,
    settings: Settings,
    engines: Sequence[str] = ("swarm",),
    guests: Sequence[str] = (),
) -> VerifyResult:
    """The engines take turns, with equal parts of the budget, until one finds a failure.

    Then the `guests` have a shorter turn. Nobody has asked for them, so one may be absent.
    """
    began = time.monotonic()
    if settings.scope.length and "exhaustive" not in engines:
        raise UsageError("--length is the scope of the exhaustive engine: add --engine exhaustive")
    if settings.full and "swarm" not in engines:
        raise UsageError("--full needs --engine swarm, the one search that builds large graphs")
    ends_by_itself = settings.scope.length and len(engines) == 1
    if settings.seconds is None and settings.updates is None and not ends_by_itself:
        overtime = MOST_DEFAULT_SECONDS - DEFAULT_SECONDS
        settings = replace(settings, seconds=DEFAULT_SECONDS, overtime=overtime)
    parts = dict.fromkeys(engines, _PARTS_PER_GUEST_TURN)
    parts |= {name: 1 for name in guests if name not in parts}
    result = VerifyResult(target, seed=settings.seed, flags=settings.limits.flags())
    for name in [*parts]:
        if why := missing(name):
            code = VerifyReason.NO_ENGINE if name in engines else VerifyRemark.NO_GUEST
            result.stats.note(code(why=why))
            del parts[name]
    result.engines, end = [*dict.fromkeys([*engines, *parts])], Fraction()
    for name, part in parts.items():
        start, end = end, end + Fraction(part, sum(parts.values()))
        turn = _turn(settings, start, end)
        if turn.updates != 0 and not result.failures and not settings.halt.is_set():
            before, required = result.stats.updates, set(result.stats.required)
            _search_with(result, name, turn)
            result.played[name] += result.stats.updates - before
            if name not in engines:  # a guest's turn is too short to reach what its sizes allow
                result.stats.required = required
    if not result.stats.target.repeats:
        result.stats.note(VerifyRemark.NONDETERMINISTIC())
    if parts and not result.stats.updates and not result.failures:
        result.stats.note(VerifyReason.NO_UPDATES())
    result.milestones = in_scope(settings.scope, result.stats)
    if not result.failures:
        _note_gaps(result)
    if settings.strict and result.verdict == "pass" and result.depth == "shallow":
        result.stats.note(VerifyReason.SHALLOW())
    result.interrupted = settings.halt.is_set()
    result.seconds = time.monotonic() - began
    return result
