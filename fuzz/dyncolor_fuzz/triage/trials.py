"""Running the shrinker's candidate traces on the real target, within a time cap."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.playback import cut, sampling_for
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.search import search
from dyncolor_fuzz.search.shorter import search_shorter
from dyncolor_spec.errors import UsageError

_AFFORDABLE_READS = 2_000_000
_SEARCH_UPDATES = 12_000


class OutOfTime(Exception):
    pass


@dataclass(frozen=True)
class Manner:
    """How a program is run while a sanitizer's report is being shrunk."""

    afresh: bool = False
    """Launch it anew for each run, since damage to memory often outlives a run."""
    to_the_end: bool = False
    hasty: bool = False


def _try_seeds(session: Session, trace: Trace, seeds: Sequence[int], manner: Manner) -> None:
    session.driver.hasty = manner.hasty
    if manner.to_the_end:
        session.follow_to_the_end()
    for seed in seeds:
        if manner.afresh:
            session.driver.close()
        session.settle()
        session.stats.target.first_color = None  # a trace must fail by itself
        session.play(replace(trace, seed=seed), sampling_for(trace, _AFFORDABLE_READS))
        session.lifetime.end(session.stats)


def _search(session: Session, scope: Scope, seed: int, manner: Manner) -> None:
    try:
        search(session, "swarm", scope, seed)
    finally:
        session.lifetime.followed &= manner.to_the_end  # else the next trial can use the program


@dataclass
class Trials:
    sandbox: Sandbox
    watch: Watch
    limits: Limits
    wanted: Callable[[Failure], bool]
    isolated: bool
    """Whether each trial gets a fresh process."""
    manner: Manner

    def _call(
        self, function: Callable[..., Any], *arguments: Any, most: int | None = None
    ) -> Outcome:
        if self.watch.halt.is_set() or time.monotonic() > self.watch.deadline:
            raise OutOfTime
        if self.isolated:
            self.sandbox.close()
        watch = replace(self.watch)  # a copy, so that restarts do not push the deadline back
        try:
            return self.sandbox.call(
                function,
                *arguments,
                watch=watch,
                limits=self.limits,
                most_updates=most,
                patient=True,
            )
        except UsageError:  # such as a constructor or a palette that refuses this size
            return Outcome()

    def fails(self, trace: Trace, seeds: Sequence[int]) -> Failure | None:
        found = cut(self._call(_try_seeds, trace, seeds, self.manner), trace).failure
        return found if found and self.wanted(found) else None

    def search(self, like: Trace, max_degree: int) -> Failure | None:
        scope = Scope(like.contract, max_degree, max(like.n, 2), fair_draws=not like.unlucky)
        found = self._call(_search, scope, like.seed, self.manner, most=_SEARCH_UPDATES).failure
        return found and self.fails(found.trace, [found.trace.seed])

    def search_shorter(self, scope: Scope, known: Failure, seed: int) -> Failure | None:
        """A failure like `known`, with at most three quarters of its updates."""
        like, length = replace(known.trace, updates=(), reads=()), 3 * len(known.trace.updates) // 4
        scope = replace(scope, contract=like.contract)
        budget = min(max(8 * length, _SEARCH_UPDATES), 4 * _SEARCH_UPDATES)
        found = self._call(search_shorter, scope, like, length, seed, most=budget).failure
        # A larger graph may meet a limit of the target, which would be another fault.
        if not found or not found.trace.updates or found.site != known.site:
            return None
        return self.fails(found.trace, [found.trace.seed])
