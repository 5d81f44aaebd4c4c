"""The swarm: every run draws its own size, degree bound and mix of moves.

Leaving most moves out of a run lets the others go far (Groce et al., "Swarm Testing", ISSTA 2012).
Sizes come in tiers, each with a fixed share of the effort, so that neither the many small runs nor
the few dense ones crowd out the rest.
"""

import math
from collections import Counter, deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

from dyncolor_fuzz.adversaries import moves
from dyncolor_fuzz.adversaries.builder import Builder, Pick, picker
from dyncolor_fuzz.adversaries.openings import opening, openings, tour
from dyncolor_fuzz.adversaries.plan import Plan
from dyncolor_fuzz.engines import expected_work
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.trace import SEEDS
from dyncolor_fuzz.session.runner import Run
from dyncolor_fuzz.session.session import Session


@dataclass(frozen=True)
class Tier:
    share: float
    after: float
    """The effort that must be spent before its first run."""
    degrees: tuple[int, int]
    lengths: tuple[int, int]
    vertices: tuple[int, int] | None = None
    """None draws them around the degree bound."""


TIERS = (
    Tier(0.12, 0, (1, 4), (4, 400)),
    Tier(0.26, 2e4, (3, 16), (30, 4000)),
    Tier(0.20, 3e5, (12, 70), (200, 20_000)),
    Tier(0.18, 3e6, (60, 140), (1000, 60_000)),
    Tier(0.05, 5e7, (250, 300), (1000, 80_000)),
    Tier(0.06, 1e6, (1, 40), (50, 3000), (70, 1100)),
    Tier(0.13, 1e6, (1, 8), (3000, 150_000)),
)
_SCENARIO_SHARE = 0.45
_COST_SHARE = 0.1
_LEAST_EFFORT = 100_000
_IDLE_MOVES = 30
_WARM_UP = 4e4
_UNWATCHED_VERTICES = 70


def _spread(pick: Pick, low: int, high: int) -> int:
    """A number in low..high, as likely in any one octave as in any other."""
    octave = low << pick(max(1, math.ceil(high / low).bit_length() - 1))
    return octave + pick((high if 4 * octave > high else 2 * octave) - octave + 1)


def draw(tier: Tier, pick: Pick, scope: Scope, effort: float) -> Plan:
    low, high = tier.degrees
    degree = low + pick(high - low + 1)
    if not pick(4):  # a power of two, or next to one
        degree = max(1, (1 << degree.bit_length() - 1) + pick(3) - 1)
    degree = scope.degree(degree)
    shapes = (degree + 1, degree + 2, 2 + pick(degree + 1), degree + 2 + pick(degree + 2))
    n = (*shapes, 2 * degree + pick(3), 3 * degree + 2 + pick(degree + 8))[pick(6)]
    if tier.vertices:
        n = _spread(pick, *tier.vertices)
    return Plan(min(n, 1100), degree, mix, _spread(pick, *tier.lengths), effort)


def mix(b: Builder) -> None:
    """Play a random few of the moves, with random weights, until the run is over."""
    pick, degree = b.pick, b.max_degree
    offered = [m for m in moves.MOVES if b.run.traits.removes or m not in moves.VERTEX_MOVES]
    chosen = b.shuffled(offered)[: 2 + pick(len(offered) if pick(3) == 0 else 5)]
    if moves.remove_vertices in chosen and pick(4):
        chosen.append(moves.return_vertices)
    weighted = [move for move in chosen for _ in range(1 << pick(3))]
    b.flip = min(pick(4), 2)
    if pick(2):
        b.pool = b.shuffled(b.pool)
        if b.n > 4 * degree + 8 and pick(3):  # a few of many vertices, so that they meet
            b.pool = b.pool[: degree + 2 + pick(2 * degree + 4)]
    hubs = [b.any_vertex() for _ in range(1 + pick(3))]
    focus, fullness, idle = pick(4), pick(4), 0
    while idle < _IDLE_MOVES:
        center = hubs[pick(len(hubs))] if pick(3) < focus else b.any_vertex()
        size = degree if pick(3) < fullness else 1 + pick(degree)
        left = b.left
        (moves.toggle if idle > 5 else weighted[pick(len(weighted))])(b, center, size)
        idle = idle + 1 if b.left == left else 0


def aimed_plans(parameters: Mapping[str, Any], scope: Scope, pick: Pick) -> Iterator[Plan]:
    """The scenarios of an inner spec, round and round, while any of them fits."""
    from dyncolor_fuzz.adversaries.scenarios import SCENARIOS

    scenarios, misses = SCENARIOS.get(parameters["name"], ()), 0
    for scenario in cycle(scenarios):
        plan = scenario(pick, parameters)
        if plan and plan.fits(scope):
            misses = 0
            yield plan
        elif (misses := misses + 1) > 20 * len(scenarios):
            return


class _Swarm:
    def __init__(self, session: Session, scope: Scope, seed: int) -> None:
        self.session, self.scope, self.pick = session, scope, picker(seed)
        self.variants = session.target.variants
        self.spent: Counter[Tier | str] = Counter()

    def play(
        self, account: Tier | str, plan: Plan, options: Mapping[str, Any], seed: int | None = None
    ) -> Run | None:
        """The run, unless it failed to start in a search that goes on past failures."""
        with self.session.tolerant():
            plan.play(self.session, self.scope, options, self.pick(SEEDS) if seed is None else seed)
        run = self.session.run
        self.spent[account] += run.effort if run else _LEAST_EFFORT // 10
        return run

    def variant(self) -> Mapping[str, Any]:
        """The first is drawn as often as all the others together."""
        others = len(self.variants) - 1
        return self.variants[1 + self.pick(others) if others and self.pick(2) else 0]

    def check_that_it_repeats(self) -> None:
        plan, seed = Plan(8, 5, tour), self.pick(SEEDS)
        runs = (self.play("repeat", plan, self.variants[0], seed) for _ in range(2))
        first, second = (run and _fingerprint(run) for run in runs)
        self.session.tally.repeats = first == second

    def aimed(self, tours: list[Run | None]) -> Iterator[tuple[Plan, Mapping[str, Any]]]:
        """Each variant's scenarios, with the variants in turn."""
        sources = deque(
            (aimed_plans(run.parameters, self.scope, self.pick), options)
            for run, options in zip(tours, self.variants, strict=True)
            if run and run.inner
        )
        while sources:
            plans, options = sources.popleft()
            if plan := next(plans, None):
                sources.append((plans, options))
                yield plan, options

    def judge_cost(self) -> None:
        """Fix the sequence that an adversary found against one seed, and run it under others."""
        run = self.play("cost", expected_work.pilot(self.pick), self.variant())
        if run and run.position:
            self.spent["cost"] += run.effort * expected_work.SEEDS
            with self.session.tolerant():
                expected_work.judge(self.session, self.pick(SEEDS))

    def look_away(self, run: Run | None) -> None:
        """Play the start of a run once more, and read the colors only at its end."""
        if run and run.position > 1 and run.graph.n <= _UNWATCHED_VERTICES:
            trace = self.session.trace()
            start = list(trace.updates)[: 2 + self.pick(1 << self.pick(8))]
            with self.session.tolerant():
                self.session.play(replace(trace, updates=start, batched=True))
                self.session.tally.reached["unwatched-run"] += 1

    def run(self) -> None:
        tours = [self.play("opening", opening(self.scope), options) for options in self.variants]
        due = deque(openings(self.scope, bool(tours[0] and tours[0].traits.edges)))
        aimed, costed = self.aimed(tours), bool(tours[0] and expected_work.applies(tours[0]))
        spent = self.spent
        while True:
            total = spent.total()
            if total < _WARM_UP:
                self.play_a_tier(total)
            elif not spent["repeat"]:
                self.check_that_it_repeats()
            elif spent["aimed"] < _SCENARIO_SHARE * total and (found := next(aimed, None)):
                self.play("aimed", *found)
            elif costed and spent["cost"] < _COST_SHARE * total:
                self.judge_cost()
            elif due and total - spent["aimed"] - spent["cost"] >= due[0][0]:
                self.play("opening", due.popleft()[1], self.variants[0])
            else:
                self.play_a_tier(total)

    def play_a_tier(self, total: int) -> None:
        ready = (tier for tier in TIERS if total >= tier.after)
        tier = min(ready, key=lambda tier: self.spent[tier] / tier.share)
        effort = max(_LEAST_EFFORT, min(total * tier.share / 2, 5e7))
        run = self.play(tier, draw(tier, self.pick, self.scope, effort), self.variant())
        self.look_away(run)


def _fingerprint(run: Run) -> list[Any]:
    """The colors, with objects that only have an identity replaced by where they first occur."""
    values = run.check.values
    plain = (int, float, str, bytes)
    return [run.position, *(c if isinstance(c, plain) else values.index(c) for c in values)]


def search(session: Session, scope: Scope, seed: int) -> None:
    """Runs until the budget or a violation ends it."""
    _Swarm(session, scope, seed).run()
