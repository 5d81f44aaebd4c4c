"""The swarm: the default engine, which plays the table of plans.

It splits its effort in fixed shares between the fixed runs, an inner spec's scenarios, the
statistical checks of a randomized target, and random runs. The effort of the random runs is split
between the variants, and then between plans of different sizes, so that neither the many small runs
nor the few dense ones crowd out the rest.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from dyncolor_fuzz.generators.builder import picker, spread
from dyncolor_fuzz.model.milestones import CONSTANTS
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.runner.journal import READING, Stop
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import chance
from dyncolor_fuzz.search.agenda import Agenda
from dyncolor_fuzz.search.approach import Approach
from dyncolor_fuzz.search.forecast import Forecast
from dyncolor_fuzz.search.schedule import fixed_runs, usable
from dyncolor_fuzz.search.suites.plan import Case, Given
from dyncolor_fuzz.search.suites.table import PLANS, in_turn, tour
from dyncolor_fuzz.targets import unlucky
from dyncolor_fuzz.targets.constants import constants_of
from dyncolor_fuzz.targets.python import factory_of

Options = Mapping[str, Any]
FINISHED = "finished"
"""The event by which a search for a full pass says that its budget may now end it."""

_SHARES = {"random": 0.3, "aimed": 0.2, "chance": 0.06, "fixed": 0.6}
"""Those that have nothing to play leave their part to the others."""
_OWING = {"aimed": 1.0}
"""While a required situation is still to come."""
_FIRST_ROUND = {"aimed": 0.7}
"""Until the first variant has had as many scenarios as there are."""
_GOING_ON = {"fixed": 1.5}
"""While a search for a full pass has milestones to go."""
_LEAST_EFFORT = 100_000
_EFFORT_PER_LONG_UPDATE = 1000
"""A long random run gets one update for this much effort so far, or it would starve the others."""
_PATIENCE = (4.0, 20.0, 120.0)
"""Seconds for one large run: under a budget of time, under one of updates, and for a full pass."""
_STEERED = 4
"""One in this many random runs has unlucky draws."""
_LONGEST_STREAK = 20_000
_MOST_RETRY_WORK = 400_000
"""Each failed try may cost n·Δ. Long streaks on a large graph could time out right code."""
_MOST_SCENARIOS_OWED = 400
"""The search for a full pass gives up on a required situation after this many scenarios."""


@dataclass(frozen=True)
class Orders:
    """What one worker's swarm is to do."""

    part: int = 0
    parts: int = 1
    """The workers share the fixed runs."""
    full: bool = False
    """Whether to go on past the budget, until the runs for all milestones have been played."""


class _Swarm:
    def __init__(self, session: Session, scope: Scope, seed: int, orders: Orders) -> None:
        self.session, self.scope, self.orders, self.pick = session, scope, orders, picker(seed)
        self.seed, self.variants = seed, session.target.variants
        self.spent: Counter[str] = Counter()
        self.by_plan: list[Counter[str]] = [Counter() for _ in self.variants]
        self.budget = session.journal.most_updates
        patience = _PATIENCE[2 if orders.full else self.budget is not None]
        self.forecast = Forecast(session.stats, patience)
        self.approach = Approach(session, scope)
        self.may_steer = not (scope.fair_draws or session.target.argv)
        self.constants: list[int] = []
        self.experiments = self.first_round = self.scenarios = 0

    def play(
        self, account: str, case: Case, options: Mapping[str, Any], seed: int | None = None
    ) -> Run | None:
        """The run, unless it failed to start in a search that goes on past failures."""
        session = self.session
        if session.target.static:
            case = self.approach.fit(case, options)
        with session.tolerant():
            case.play(session, self.scope, options, self.pick(SEEDS) if seed is None else seed)
        run = session.run
        self.spent[account] += run.effort if run else _LEAST_EFFORT // 10
        session.stats.reached["unwatched-run"] += case.plan.reading == "batched"
        if case.unlucky and unlucky.repeated:
            session.stats.reached["unlucky-run"] += 1
        if not (run and run.too_slow):
            session.stats.search.attempted.update(set(case.milestones) - {CONSTANTS})
        return run

    def check_that_it_repeats(self) -> None:
        """A class plays one run twice. A static function colors one graph a few times."""
        options, seed = self.variants[0], self.pick(SEEDS)
        if self.session.target.static:
            run = self.play("fixed", PLANS["dense-random"].at(5, Given()), options, seed)
            with self.session.tolerant():
                seen = [_fingerprint(run.read_again()) for _ in range(4)] if run else []
                self.session.stats.target.repeats = all(colors == seen[0] for colors in seen)
            return
        case = PLANS["wide-tour"].draw(Given())
        runs = (self.play("fixed", case, options, seed) for _ in range(2))
        first, second = (run and (run.position, _fingerprint(run.check.values)) for run in runs)
        self.session.stats.target.repeats = first == second

    def given(self, run: Run | None = None) -> Given:
        given = Given.of(self.session, run.parameters if run else {}, self.scope, self.pick)
        return replace(given, constants=self.constants)

    def find_constants(self) -> list[int]:
        """Those in a Python target's code and options, or those that a program compares with."""
        session, target = self.session, self.session.target
        options = [value for variant in self.variants for value in variant.values()]
        if not target.argv:
            return constants_of(factory_of(target), options)
        found = [value for value in options if type(value) is int]
        for name, degree in ("wide-tour", 0), ("hub", 24), ("first-clique", 11):
            case = PLANS[name].at(degree, self.given())
            # One seed for all workers, which must agree on the fixed runs.
            run = self.play("fixed", case, self.variants[0], seed=0)
            with session.tolerant(), session.journal.guarded(READING):
                if not (run and (coverage := session.driver.coverage())):
                    break
                # A constant comes second. A number up to n may as well be a vertex or a degree.
                found += [second for _, second in coverage.operands if second > case.n]
        return found

    def aimed(self, tours: list[Run | None]) -> Iterator[tuple[Case, Options]]:
        """Each variant's scenarios, the first variant's first. None comes twice in a round."""
        aims = [
            (plan, given, options)
            for given, options in zip(map(self.given, tours), self.variants, strict=True)
            for plan in PLANS.values()
            if given.profile.spec in plan.aims_at
        ]
        self.first_round = sum(options is self.variants[0] for *_, options in aims)
        for i, case in in_turn([aim[:2] for aim in aims]):
            self.first_round = max(0, self.first_round - 1)
            self.scenarios += 1
            yield case, aims[i][2]

    def play_an_experiment(self, kinds: list[chance.Experiment]) -> bool:
        """Fix the sequence that an adversary found against one seed, and run it under others."""
        if not kinds:
            return False
        turn, kind = divmod(self.experiments, len(kinds))
        self.experiments += 1
        options = self.variants[turn % len(self.variants)]
        run = self.play("chance", kinds[kind].pilot(self.pick, turn), options)
        if run and run.position:
            self.spent["chance"] += run.effort * chance.SEEDS
            with self.session.tolerant():
                kinds[kind].judge(self.session, self.pick(SEEDS))
        return True

    def play_a_random_run(self) -> bool:
        """The first variant has as much effort as all the others together."""
        total, others = self.spent.total(), max(len(self.variants) - 1, 1)
        weights = [others, *[1] * others]
        i = min(range(len(self.variants)), key=lambda i: self.by_plan[i].total() / weights[i])
        spent, before = self.by_plan[i], self.spent["random"]
        ready = (plan for plan in PLANS.values() if plan.share and total >= plan.after)
        plan = min(ready, key=lambda plan: spent[plan.name] / plan.share)
        effort = max(_LEAST_EFFORT / 4, min(spent.total() * plan.share, 5e7))
        case = plan.draw(self.given())
        if plan.forecast:  # its script divides up the run's length, so that is set beforehand
            effort = float("inf")
            case = replace(case, length=min(case.length, 1000 + total // _EFFORT_PER_LONG_UPDATE))
        case = replace(case, effort=effort, unlucky=self.draw_streak(case)).within(self.scope)
        if self.forecast.objection(case):
            spent[plan.name] += _LEAST_EFFORT
            return True
        with self.forecast.measuring(case):
            self.play("random", case, self.variants[i])
        spent[plan.name] += self.spent["random"] - before
        return True

    def try_bad_luck(self) -> None:
        """Two small runs, so that even a slow target gets ties and a long streak."""
        for streak in (3, 2000) if self.may_steer else ():
            case = PLANS["conflict-churn"].at(2, self.given())
            self.play(
                "fixed", replace(case, length=60, unlucky=streak), self.variants[0], self.seed
            )

    def draw_streak(self, case: Case) -> int | None:
        """The longest streak of a run with unlucky draws, or None for fair ones.

        Short streaks give ties. A long one outlasts a retry loop, whose limit may be a constant.
        """
        pick = self.pick
        if pick(_STEERED) or not self.may_steer:
            return None
        limits = [2 * c for c in self.constants if c < _LONGEST_STREAK] or [300]
        streak = (2 + pick(3), spread(pick, 8, 4000), limits[pick(len(limits))] + 200)[pick(3)]
        return min(streak, max(_MOST_RETRY_WORK // (case.n * case.max_degree), 4))

    def owes_a_full_pass(self, agenda: Agenda) -> bool:
        stats = self.session.stats
        if agenda.has_a_milestone_in_reach(self.scope):
            return True
        situations = stats.missed() and 0 < self.scenarios < _MOST_SCENARIOS_OWED
        return bool(situations or (stats.not_made() and self.experiments < _MOST_SCENARIOS_OWED))

    def begin(self) -> list[Run | None]:
        """Even the slowest target gets this far. Returns each variant's tour."""
        first, *others = self.variants
        self.session.learning = True
        tours = [self.play("fixed", tour(self.scope), first)]
        self.session.stats.applicable = {kind.check for kind in chance.experiments_for(tours[0])}
        for name, degree in ("first-hub", 65), ("first-clique", 17):  # within 400 updates
            self.play("fixed", PLANS[name].at(degree, self.given()), first)
        self.session.learning = False
        return tours + [self.play("fixed", tour(self.scope), options) for options in others]

    def run(self) -> None:
        session, stats = self.session, self.session.stats
        if going_on := self.orders.full:
            session.journal.most_updates = None
        tours = self.begin()
        kinds = chance.experiments_for(tours[0])
        self.check_that_it_repeats()
        self.constants = usable(self.find_constants())
        stats.target.constants = tuple(sorted(self.constants))
        cases = fixed_runs(self.given(), self.constants)
        agenda = Agenda(cases, self.orders.part, self.orders.parts, stats, self.forecast)
        self.try_bad_luck()
        aimed = self.aimed(tours)
        for _ in kinds:  # at its usual share, the second would never come for a slow target
            self.play_an_experiment(kinds)

        def play_a_scenario() -> bool:
            if found := next(aimed, None):
                self.play("aimed", *found)
            return bool(found)

        players: dict[str, Callable[[], bool]] = {
            "random": self.play_a_random_run,
            "aimed": play_a_scenario,
            "chance": lambda: self.play_an_experiment(kinds),
            "fixed": lambda: agenda.play_next(lambda c: self.play("fixed", c, self.variants[0])),
        }
        while True:
            shares = _SHARES | _FIRST_ROUND if self.first_round else _SHARES
            shares = shares | _OWING if stats.missed() else shares
            shares = shares | _GOING_ON if going_on else shares
            neediest_first = sorted(shares, key=lambda name: self.spent[name] / shares[name])
            any(players[name]() for name in neediest_first)
            if going_on and not (going_on := self.owes_a_full_pass(agenda)):
                session.settle()
                session.emit(FINISHED)
                if self.budget is not None and session.journal.updates >= self.budget:
                    raise Stop
                session.journal.most_updates = self.budget


def _fingerprint(values: list[Any]) -> list[Any]:
    """The colors, with objects that only have an identity replaced by where they first occur."""
    plain = (int, float, str, bytes)
    return [c if isinstance(c, plain) else values.index(c) for c in values]


def search(session: Session, scope: Scope, seed: int, orders: Orders | None = None) -> None:
    """Runs until the budget or a violation ends it."""
    _Swarm(session, scope, seed, orders or Orders()).run()
