"""The swarm: the default engine, which plays every suite of cases.

After a few small runs that any target can afford, it takes turns between its queues until the
budget or a violation ends it. `scheduler.py` decides the order.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import cycle, islice, product
from statistics import geometric_mean
from typing import Any

from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.milestones import CONSTANTS
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.runner.journal import Stop
from dyncolor_fuzz.runner.run import UPDATE_EFFORT, Run
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import cases, chance, scheduler
from dyncolor_fuzz.search.cases import RANDOM_RUNS, SCENARIOS, Queue
from dyncolor_fuzz.search.forecast import Forecast, StaticLimit
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Case, Given, Reads
from dyncolor_fuzz.targets import unlucky

Variant = Mapping[str, Any]
"""One of the sets of options with which the target is built."""

_PATIENCE = (4.0, 20.0, 120.0)
"""Seconds for one large run: under a budget of time, under one of updates, and for a full pass."""
_MOST_TRIES = 400
"""A full pass gives up on a required situation, or on a statistical check, after so many turns."""


class Event(Enum):
    FULL_PASS_DONE = auto()
    """The cases that a full pass waits for have been played, so the budget may end the search."""


@dataclass(frozen=True)
class SwarmOptions:
    worker: int = 0
    workers: int = 1
    """They take the cases of each fixed queue in turn."""
    full: bool = False
    """Whether to go on past the budget, until the runs for all milestones have been played."""


class _Swarm:
    def __init__(self, session: Session, scope: Scope, seed: int, options: SwarmOptions) -> None:
        self.session, self.scope, self.options, self.pick = session, scope, options, picker(seed)
        self.variants, self.budget = session.target.variants, session.journal.most_updates
        patience = _PATIENCE[2 if options.full else self.budget is not None]
        self.forecast, self.static_limit = Forecast(session.stats, patience), StaticLimit()
        self.effort = 0
        """That of all runs so far."""

    def play(self, case: Case, variant: Variant | None = None, seed: int | None = None) -> int:
        """Returns the effort. The run is `session.run`, unless it failed to start."""
        session, variant = self.session, self.variants[0] if variant is None else variant
        if session.target.static:
            case = self.static_limit.fit(case, session, self.scope, variant)
        with session.tolerant():
            case.play(session, self.scope, variant, self.pick(SEEDS) if seed is None else seed)
        run, stats = session.run, session.stats
        stats.reached["unwatched-run"] += (
            case.plan.reads is Reads.BATCHED and not session.target.static
        )
        if case.unlucky and unlucky.repeated:
            stats.reached["unlucky-run"] += 1
        if not (run and run.too_slow):
            stats.search.attempted.update(set(case.milestones) - {CONSTANTS})
        effort = run.effort if run else 100 * UPDATE_EFFORT
        self.effort += effort
        return effort

    def smoke_test(self, variant: Variant) -> Given:
        self.play(cases.smoke_test(self.scope), variant)
        run = self.session.run
        return Given.of(self.session, run.parameters if run else {}, self.scope, self.pick)

    def check_that_it_repeats(self) -> None:
        """A class plays one run twice. A static function colors one graph a few times."""
        session, seed, seen = self.session, self.pick(SEEDS), []
        for _ in range(1 if session.target.static else 2):
            name = "dense-random" if session.target.static else "wide-smoke-test"
            self.play(PLANS[name].at(5, Given()), seed=seed)
            with session.tolerant():
                seen += _outcomes(session.run) if session.run else []
        session.stats.target.repeats = all(outcome == seen[0] for outcome in seen)

    def random_runs(self, given: Given) -> Iterator[int]:
        """The plans share the effort equally, and the first variant has as much as the others.

        Each plan starts in debt by one typical run, so that the short ones go first.
        """
        weights = [1] + [len(self.variants) - 1] * (len(self.variants) - 1)
        spent = {
            (i, name): weight * geometric_mean(plan.lengths) * UPDATE_EFFORT
            for (i, weight), (name, plan) in product(enumerate(weights), RANDOM_RUNS.items())
        }
        while True:
            effort = int(max(scheduler.LONGEST_RANDOM * self.effort, 100 * UPDATE_EFFORT))
            i, name = min(spent, key=spent.__getitem__)
            case = cases.random_case(given, effort // UPDATE_EFFORT, RANDOM_RUNS[name])
            if not self.forecast.objection(case):
                with self.forecast.measuring(case):
                    effort = self.play(replace(case, effort=2 * effort), self.variants[i])
            spent[i, name] += weights[i] * effort
            yield effort

    def scenarios(self, givens: list[Given]) -> Iterator[int]:
        """A round of each variant's, in turn."""
        rounds = [
            (cases.scenarios(given), sum(plan.suits(given.profile) for plan in SCENARIOS), variant)
            for given, variant in zip(givens, self.variants, strict=True)
        ]
        while True:
            for drawn, length, variant in rounds:
                yield from (self.play(case, variant) for case in islice(drawn, length))
            yield 0

    def experiments(self, kinds: list[chance.Experiment]) -> Iterator[int]:
        for turn, variant in enumerate(cycle(self.variants)) if kinds else ():
            for kind in kinds:
                yield kind.conduct(self.session, self.scope, variant, self.pick, turn)

    def run(self) -> None:
        session, stats = self.session, self.session.stats
        if full := self.options.full:
            session.journal.most_updates = None

        # Even the slowest target gets through these, which reach the basic milestones.
        session.learning = True
        given = self.smoke_test(self.variants[0])
        kinds = chance.experiments_for(session.run)
        stats.applicable = {kind.check for kind in kinds}
        self.play(PLANS["first-hub"].at(65, given))
        self.play(replace(PLANS["first-clique"].at(17, given), milestones=["first-colors"]))
        session.learning = False
        givens = [given, *map(self.smoke_test, self.variants[1:])]
        for variant in self.variants[1:]:  # each gets few random runs, so it needs a second degree
            self.play(PLANS["wide-smoke-test"].at(0, given), variant)
        self.check_that_it_repeats()
        given = cases.with_constants(session, given)
        part = slice(self.options.worker, None, self.options.workers)
        fixed = scheduler.FixedQueues(given, part, stats, self.forecast)
        for streak in (3, 2000) if given.steerable else ():  # ties, and a long run of bad luck
            self.play(replace(PLANS["conflict-churn"].at(2, given), length=60, unlucky=streak))

        drawn = {
            Queue.RANDOM: self.random_runs(given),
            Queue.SCENARIOS: self.scenarios(givens),
            Queue.STATISTICAL: self.experiments(kinds),
        }
        turns = scheduler.Turns(
            lambda queue: (
                next(drawn[queue], 0) if queue in drawn else fixed.play_next(queue, self.play)
            )
        )
        for _ in kinds:  # at its usual share, the second would never come for a slow target
            turns.give(Queue.STATISTICAL)
        while True:
            gaps = {
                Queue.SCENARIOS: given.profile.spec and stats.missed(),
                Queue.STATISTICAL: stats.not_made(),
            }
            urgent = [queue for queue in gaps if gaps[queue] and turns.taken[queue] < _MOST_TRIES]
            urgent += filter(fixed.awaits, (Queue.MILESTONES, Queue.CONSTANTS) if full else ())
            if full and not urgent:
                full = False
                self.end_full_pass()
            warm = session.journal.updates > scheduler.WARM_UP
            turns.give(urgent=[*urgent, Queue.MILESTONES] if warm else urgent)

    def end_full_pass(self) -> None:
        session = self.session
        session.settle()
        session.emit(Event.FULL_PASS_DONE)
        if self.budget is not None and session.journal.updates >= self.budget:
            raise Stop
        session.journal.most_updates = self.budget


def _outcomes(run: Run) -> list[object]:
    """The colors, with objects that only have an identity replaced by where they first occur."""
    plain = (int, float, str, bytes)
    reads = [run.read_again() for _ in range(4)] if run.capabilities.static else [run.check.values]
    return [
        (run.position, [c if isinstance(c, plain) else read.index(c) for c in read])
        for read in reads
    ]


def search(session: Session, scope: Scope, seed: int, options: SwarmOptions | None = None) -> None:
    """Runs until the budget or a violation ends it."""
    _Swarm(session, scope, seed, options or SwarmOptions()).run()
