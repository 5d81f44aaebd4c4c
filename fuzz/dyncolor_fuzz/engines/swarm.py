"""The swarm: the default engine, which plays the table of plans.

It splits its effort in fixed shares between the fixed runs, an inner spec's scenarios, the
statistical checks of a randomized target, and random runs. The effort of the random runs is split
between the variants, and then between plans of different sizes, so that neither the many small runs
nor the few dense ones crowd out the rest.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from dyncolor_fuzz.adversaries.builder import picker
from dyncolor_fuzz.adversaries.plan import Case, Given
from dyncolor_fuzz.adversaries.table import PLANS, in_turn, tour
from dyncolor_fuzz.engines import chance
from dyncolor_fuzz.engines.approach import Approach
from dyncolor_fuzz.engines.forecast import Forecast
from dyncolor_fuzz.engines.schedule import fixed_runs
from dyncolor_fuzz.records.milestones import LEFT_OUT
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.trace import SEEDS
from dyncolor_fuzz.session.runner import Run
from dyncolor_fuzz.session.session import Session

Options = Mapping[str, Any]

_SHARES = {"random": 0.25, "aimed": 0.2, "chance": 0.06, "fixed": 0.6}
"""Those that have nothing to play leave their part to the others."""
_OWING = {"aimed": 1.0}
"""While a required situation is still to come."""
_FIRST_ROUND = {"aimed": 0.4}
"""Until the first variant has had as many scenarios as there are."""
_LEAST_EFFORT = 100_000
_PATIENCE = (4.0, 20.0)
"""Seconds for one large run, under a budget of time and of updates."""


class _Swarm:
    def __init__(self, session: Session, scope: Scope, seed: int) -> None:
        self.session, self.scope, self.pick = session, scope, picker(seed)
        self.variants = session.target.variants
        self.spent: Counter[str] = Counter()
        self.by_plan: list[Counter[str]] = [Counter() for _ in self.variants]
        self.forecast = Forecast(session.tally, _PATIENCE[session.journal.most_updates is not None])
        self.approach = Approach(session, scope)
        self.due: list[Case] = []
        self.experiments = self.first_round = 0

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
        session.tally.reached["unwatched-run"] += case.plan.reading == "batched"
        if case.milestone and not (run and run.too_slow):
            session.tally.attempted.add(case.milestone)
        return run

    def check_that_it_repeats(self) -> None:
        case, seed = PLANS["wide-tour"].draw(Given()), self.pick(SEEDS)
        runs = (self.play("fixed", case, self.variants[0], seed) for _ in range(2))
        first, second = (run and _fingerprint(run) for run in runs)
        self.session.tally.repeats = first == second

    def given(self, run: Run | None = None) -> Given:
        return Given.of(self.session, run.parameters if run else {}, self.scope, self.pick)

    def aimed(self, tours: list[Run | None]) -> Iterator[tuple[Case, Options]]:
        """Each variant's scenarios, the first variant's first. None comes twice in a round."""
        aims = [
            (plan, given, options)
            for given, options in zip(map(self.given, tours), self.variants, strict=True)
            for plan in PLANS.values()
            if given.subject.spec in plan.aims_at
        ]
        self.first_round = sum(options is self.variants[0] for *_, options in aims)
        for i, case in in_turn([aim[:2] for aim in aims]):
            self.first_round = max(0, self.first_round - 1)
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

    def play_a_fixed_run(self) -> bool:
        """The first that is due and that the target can afford by now."""
        tally = self.session.tally
        tally.notes[:] = [note for note in tally.notes if not note.startswith(LEFT_OUT)]
        for case in self.due:
            if cost := self.forecast.objection(case):
                if not any(note.startswith(LEFT_OUT) for note in tally.notes):
                    tally.note(
                        f"{LEFT_OUT}: by how the target's cost grows, one with n = {case.n:,} and "
                        f"max_degree = {case.max_degree:,} would take {cost}"
                    )
                continue
            with self.forecast.measuring(case):
                self.play("fixed", case, self.variants[0])
            tally.bookmark += case is self.due[0]
            self.due.remove(case)
            return True
        return False

    def play_a_random_run(self) -> bool:
        """The first variant has as much effort as all the others together."""
        total, others = self.spent.total(), max(len(self.variants) - 1, 1)
        weights = [others, *[1] * others]
        i = min(range(len(self.variants)), key=lambda i: self.by_plan[i].total() / weights[i])
        spent, before = self.by_plan[i], self.spent["random"]
        ready = (plan for plan in PLANS.values() if plan.share and total >= plan.after)
        plan = min(ready, key=lambda plan: spent[plan.name] / plan.share)
        effort = max(_LEAST_EFFORT / 4, min(spent.total() * plan.share, 5e7))
        self.play("random", replace(plan.draw(self.given()), effort=effort), self.variants[i])
        spent[plan.name] += self.spent["random"] - before
        return True

    def begin(self) -> list[Run | None]:
        """Even the slowest target gets this far. Returns each variant's tour."""
        first, *others = self.variants
        self.session.learning = True
        tours = [self.play("fixed", tour(self.scope), first)]
        for name, degree in ("first-hub", 65), ("first-clique", 17):  # within 400 updates
            self.play("fixed", PLANS[name].at(degree, self.given()), first)
        self.session.learning = False
        return tours + [self.play("fixed", tour(self.scope), options) for options in others]

    def run(self) -> None:
        session = self.session
        tours = self.begin()
        self.check_that_it_repeats()
        self.due = fixed_runs(self.given())[session.tally.bookmark :]
        aimed, kinds = self.aimed(tours), chance.experiments_for(tours[0])

        def play_a_scenario() -> bool:
            if found := next(aimed, None):
                self.play("aimed", *found)
            return bool(found)

        players: dict[str, Callable[[], bool]] = {
            "random": self.play_a_random_run,
            "aimed": play_a_scenario,
            "chance": lambda: self.play_an_experiment(kinds),
            "fixed": self.play_a_fixed_run,
        }
        while True:
            shares = _SHARES | _FIRST_ROUND if self.first_round else _SHARES
            shares = shares | _OWING if session.tally.missed() else shares
            neediest_first = sorted(shares, key=lambda name: self.spent[name] / shares[name])
            any(players[name]() for name in neediest_first)


def _fingerprint(run: Run) -> list[Any]:
    """The colors, with objects that only have an identity replaced by where they first occur."""
    values = run.check.values
    plain = (int, float, str, bytes)
    return [run.position, *(c if isinstance(c, plain) else values.index(c) for c in values)]


def search(session: Session, scope: Scope, seed: int) -> None:
    """Runs until the budget or a violation ends it."""
    _Swarm(session, scope, seed).run()
