"""How an example of the state machine starts.

Fifty steps cannot build a hub of degree 300 or a path of 1,000 edges, and Hypothesis cannot hold a
choice for each of that many updates. So half of the examples start with one of the swarm's scripts.
Hypothesis draws which one, its size, its seed and how much of it is played.
"""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from dyncolor_fuzz.generators.builder import LONGEST_RUN, Builder, Pick, Script, picker
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import cases
from dyncolor_fuzz.search.forecast import Forecast
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Case, Given, Plan, Size

NO_SCRIPT = Plan(sizes=lambda size, given: Size(size, size))
_DEGREES = (1, 2, 3, 4, 5, 6, 8, 11, 17, 33)
_SEEDS = 1000
"""With many more, Hypothesis would spend most of its shrinking on a random target's seed."""
SURE_VERTICES, _STATIC_VERTICES = 2400, 200
"""A correct class may need n² memory, so it gets over 2,400 vertices only after a trial with fewer.
A correct static function may be far slower still, so it never gets over 200."""


class Start(NamedTuple):
    n: int
    max_degree: int
    seed: int = 0
    variant: int = 0
    """Which of the target's sets of options it is built with."""
    script: str | None = None
    stop_after: int | None = None
    """If given, the script ends after this many updates."""
    unlucky: int | None = None
    """If given, the target's random draws repeat in streaks of up to this length."""


class Starts:
    """Draws the starts for one target."""

    def __init__(self, session: Session, given: Given) -> None:
        self.session, self.scope, self._given = session, given.scope, given
        self.longest = 8000
        """About the most updates of a script. This admits 128 colors, and ids past 65,536."""
        fixed = [each.case for each in cases.fixed_cases(given) if each]
        self.fixed = sorted([cases.smoke_test(self.scope), *fixed], key=lambda case: case.updates)
        self._scenarios: list[list[Case]] = []
        for option in session.target.variants:
            parameters = session.parameters(option, self.scope) if given.profile.spec else {}
            drawn = cases.scenarios(Given.of(session, parameters, self.scope, picker(0)))
            self._scenarios.append([*islice(drawn, 64)])
        self._forecast, self._at_limit = Forecast(session.stats, patience=2.0), False
        self._most_vertices = SURE_VERTICES // 4

    def draw(self, pick: Pick) -> Start:
        given, variant = replace(self._given, pick=pick), pick(len(self._scenarios))
        script = stop_after = None
        if pick(2):
            case = self._scripted(given, self._scenarios[variant])
            # Hypothesis shrinks a script by lowering this limit. Most draws leave it whole.
            cut = min(int(1.2 ** (power := pick(256))) + power, case.length)
            script, stop_after = case.plan.name, cut if cut < LONGEST_RUN else None
        else:
            degrees = sorted({*map(self.scope.degree, _DEGREES)})
            degree = degrees[pick(len(degrees))]
            case = Case(NO_SCRIPT, degree + pick(2 * degree + 4), degree)
        case = case.within(self.scope)
        unlucky = cases.unlucky_streak(case, given) if pick(2) else None
        return Start(case.n, case.max_degree, pick(_SEEDS), variant, script, stop_after, unlucky)

    def _scripted(self, given: Given, scenarios: list[Case]) -> Case:
        """A boundary run, a random run or a scenario. Each shrinks toward its cheapest size."""
        pick, kind = given.pick, given.pick(4)
        if kind == 3 and scenarios:
            return scenarios[pick(len(scenarios))]
        if kind == 2:
            return cases.random_case(given, self.longest)
        affordable = [case for case in self.fixed if case.updates <= self.longest] or self.fixed[:1]
        names = [*dict.fromkeys(case.plan.name for case in affordable)]
        name = names[pick(len(names))]
        sizes = [case for case in affordable if case.plan.name == name]
        # The largest is drawn half of the time, as most limits show at every size above them.
        return sizes[min(pick(2 * len(sizes)), len(sizes) - 1)]

    def begin(self, start: Start) -> tuple[Builder, Script]:
        """Begin a run, with no more vertices than the target can afford."""
        option = self.session.target.variants[start.variant]
        n = min(start.n, _STATIC_VERTICES) if self.session.target.static else start.n
        while n > max(self._most_vertices, SURE_VERTICES):
            trial = PLANS["far-ids"].at(4 * self._most_vertices, Given()).within(self.scope)
            self._at_limit |= bool(self._forecast.objection(trial))  # for good: runs must repeat
            if self._at_limit:
                n = self._most_vertices
            else:
                with self._forecast.measuring(trial):
                    trial.play(self.session, self.scope, option, 0)
                self._most_vertices *= 4
        plan = PLANS[start.script] if start.script else NO_SCRIPT
        length = start.stop_after or LONGEST_RUN
        case = Case(plan, n, start.max_degree, length, unlucky=start.unlucky)
        b = case.start(self.session, self.scope, option, start.seed)
        b.outlives_script = True
        return b, plan.script
