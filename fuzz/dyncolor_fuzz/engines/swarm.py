"""The swarm: every run draws its own size, degree bound and mix of moves.

Leaving most moves out of a run lets the others go far (Groce et al., "Swarm Testing", ISSTA 2012).
The effort is split in fixed shares between the openings, an inner spec's scenarios, the trials of
a randomized target and the random runs. That of the random runs is split between the variants, and
then between tiers of size, so that neither the many small runs nor the few dense ones crowd out the
rest.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

from dyncolor_fuzz.adversaries import families, moves, vizing
from dyncolor_fuzz.adversaries.builder import Builder, Pick, picker, spread
from dyncolor_fuzz.adversaries.openings import Openings, basics, opening, tour
from dyncolor_fuzz.adversaries.plan import Plan, Scenario
from dyncolor_fuzz.engines import chance
from dyncolor_fuzz.engines.approach import Approach
from dyncolor_fuzz.engines.ladders import Ladders
from dyncolor_fuzz.records.milestones import LEFT_OUT
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.trace import SEEDS
from dyncolor_fuzz.session.runner import Run
from dyncolor_fuzz.session.session import Session

Options = Mapping[str, Any]
Aim = tuple[Scenario, Mapping[str, Any], Options]
"""A scenario, with a variant's answer to `probe_spec` and that variant."""


@dataclass(frozen=True)
class Tier:
    share: float
    after: float
    """The effort that must be spent before its first run."""
    degrees: tuple[int, int]
    lengths: tuple[int, int]
    vertices: tuple[int, int] | None = None
    """None draws them around the degree bound."""
    reading: str = "every"


TIERS = (
    Tier(0.12, 0, (1, 4), (4, 400)),
    Tier(0.26, 2e4, (3, 16), (30, 4000)),
    Tier(0.20, 3e5, (12, 70), (200, 20_000)),
    Tier(0.18, 3e6, (60, 140), (1000, 60_000)),
    Tier(0.05, 5e7, (250, 300), (1000, 80_000)),
    Tier(0.06, 1e6, (1, 40), (50, 3000), (70, 1100)),
    Tier(0.13, 1e6, (1, 8), (3000, 150_000)),
    Tier(0.08, 0, (1, 6), (4, 300), reading="batched"),
    Tier(0.08, 3e5, (3, 40), (100, 20_000), reading="batched"),
)
_SHARES = {"random": 0.25, "aimed": 0.2, "trial": 0.06, "opening": 0.6}
"""Those that have nothing to play leave their part to the others."""
_OWING = {"aimed": 1.0}
"""While a required situation is still to come."""
_FIRST_ROUND = {"aimed": 0.4}
"""Until the first variant has had as many scenarios as there are."""
_LEAST_EFFORT = 100_000
_IDLE_MOVES = 30
_PATIENCE = (4.0, 20.0)
"""Seconds for one large run, under a budget of time and of updates."""


def draw(tier: Tier, pick: Pick, scope: Scope, effort: float) -> Plan:
    low, high = tier.degrees
    degree = low + pick(high - low + 1)
    if not pick(4):  # a power of two, or next to one
        degree = max(1, (1 << degree.bit_length() - 1) + pick(3) - 1)
    degree = scope.degree(degree)
    shapes = (degree + 1, degree + 2, 2 + pick(degree + 1), degree + 2 + pick(degree + 2))
    n = (*shapes, 2 * degree + pick(3), 3 * degree + 2 + pick(degree + 8))[pick(6)]
    if tier.vertices:
        n = spread(pick, *tier.vertices)
    return Plan(min(n, 1100), degree, mix, spread(pick, *tier.lengths), effort, tier.reading)


def mix(b: Builder) -> None:
    """Play a random few of the moves, with random weights, until the run is over."""
    pick, degree = b.pick, b.max_degree
    offered = [m for m in moves.MOVES if b.run.traits.removes or m not in moves.VERTEX_MOVES]
    chosen = b.shuffled(offered)[: 2 + pick(len(offered) if pick(3) == 0 else 5)]
    if moves.remove_vertices in chosen and pick(4):
        chosen.append(moves.return_vertices)
    if b.run.check.palette.can_run_out(degree) and b.run.traits.edges and pick(4):
        chosen += [moves.regular, vizing.squeeze]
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


def _rounds(aims: Sequence[Aim], scope: Scope, pick: Pick) -> Iterator[tuple[Plan, Options]]:
    """Round and round, while any of them fits."""
    misses = 0
    for scenario, parameters, options in cycle(aims):
        plan = scenario(pick, parameters)
        if plan and plan.fits(scope):
            misses = 0
            yield plan, options
        elif (misses := misses + 1) > 20 * len(aims):
            return


def aimed_plans(parameters: Mapping[str, Any], scope: Scope, pick: Pick) -> Iterator[Plan]:
    """The scenarios of an inner spec, in the order by which a corpus names them."""
    from dyncolor_fuzz.adversaries.scenarios import SCENARIOS

    aims: list[Aim] = [(each, parameters, {}) for each in SCENARIOS.get(parameters["name"], ())]
    return (plan for plan, _ in _rounds(aims, scope, pick))


class _Swarm:
    def __init__(self, session: Session, scope: Scope, seed: int) -> None:
        self.session, self.scope, self.pick = session, scope, picker(seed)
        self.variants = session.target.variants
        self.spent: Counter[str] = Counter()
        self.by_tier: list[Counter[Tier]] = [Counter() for _ in self.variants]
        self.ladders = Ladders(session.tally, _PATIENCE[session.journal.most_updates is not None])
        self.approach = Approach(session, scope)
        self.due: list[Plan] = []
        self.trials = self.first_round = 0

    def play(
        self, account: str, plan: Plan, options: Mapping[str, Any], seed: int | None = None
    ) -> Run | None:
        """The run, unless it failed to start in a search that goes on past failures."""
        session = self.session
        if session.target.static:
            plan = self.approach.fit(plan, options)
        with session.tolerant():
            plan.play(session, self.scope, options, self.pick(SEEDS) if seed is None else seed)
        run = session.run
        self.spent[account] += run.effort if run else _LEAST_EFFORT // 10
        session.tally.reached["unwatched-run"] += plan.reading == "batched"
        if plan.milestone and not (run and run.too_slow):
            session.tally.attempted.add(plan.milestone)
        return run

    def check_that_it_repeats(self) -> None:
        plan, seed = Plan(8, 5, tour), self.pick(SEEDS)
        runs = (self.play("opening", plan, self.variants[0], seed) for _ in range(2))
        first, second = (run and _fingerprint(run) for run in runs)
        self.session.tally.repeats = first == second

    def aimed(self, tours: list[Run | None]) -> Iterator[tuple[Plan, Mapping[str, Any]]]:
        """Each variant's scenarios, the first variant's first. None comes twice in a round."""
        if not any(run and run.inner for run in tours):
            return  # before the import, which loads the inner specs
        from dyncolor_fuzz.adversaries.scenarios import FURTHER, SCENARIOS

        aims = [
            (scenario, run.parameters, options)
            for run, options in zip(tours, self.variants, strict=True)
            if run and run.inner
            for table in (SCENARIOS, FURTHER)
            for scenario in table.get(run.parameters["name"], ())
        ]
        self.first_round = sum(options is self.variants[0] for *_, options in aims)
        for found in _rounds(aims, self.scope, self.pick):
            self.first_round = max(0, self.first_round - 1)
            yield found

    def play_a_trial(self, kinds: list[chance.Trial]) -> bool:
        """Fix the sequence that an adversary found against one seed, and run it under others."""
        if not kinds:
            return False
        turn, kind = divmod(self.trials, len(kinds))
        self.trials += 1
        options = self.variants[turn % len(self.variants)]
        run = self.play("trial", kinds[kind].pilot(self.pick, turn), options)
        if run and run.position:
            self.spent["trial"] += run.effort * chance.SEEDS
            with self.session.tolerant():
                kinds[kind].judge(self.session, self.pick(SEEDS))
        return True

    def play_an_opening(self) -> bool:
        """The first that is due and that the target can afford by now."""
        tally = self.session.tally
        tally.notes[:] = [note for note in tally.notes if not note.startswith(LEFT_OUT)]
        for plan in self.due:
            n, degree = self.scope.vertices(plan.n), self.scope.degree(plan.max_degree)
            shaped = replace(plan, n=n, max_degree=degree)
            if cost := self.ladders.objection(shaped):
                if not any(note.startswith(LEFT_OUT) for note in tally.notes):
                    tally.note(
                        f"{LEFT_OUT}: by how the target's cost grows, one with n = {n:,} and "
                        f"max_degree = {degree:,} would take {cost}"
                    )
                continue
            with self.ladders.measuring(shaped):
                self.play("opening", plan, self.variants[0])
            tally.bookmark += plan is self.due[0]
            self.due.remove(plan)
            return True
        return False

    def play_a_tier(self) -> bool:
        """The first variant has as much effort as all the others together."""
        total, others = self.spent.total(), max(len(self.variants) - 1, 1)
        weights = [others, *[1] * others]
        i = min(range(len(self.variants)), key=lambda i: self.by_tier[i].total() / weights[i])
        spent, before = self.by_tier[i], self.spent["random"]
        ready = (tier for tier in TIERS if total >= tier.after)
        tier = min(ready, key=lambda tier: spent[tier] / tier.share)
        effort = max(_LEAST_EFFORT / 4, min(spent.total() * tier.share, 5e7))
        self.play("random", draw(tier, self.pick, self.scope, effort), self.variants[i])
        spent[tier] += self.spent["random"] - before
        return True

    def begin(self) -> list[Run | None]:
        """Even the slowest target gets this far. Returns each variant's tour."""
        first, *others = self.variants
        self.session.learning = True
        tours = [self.play("opening", opening(self.scope), first)]
        for plan in basics(self.scope):
            self.play("opening", plan, first)
        self.session.learning = False
        return tours + [self.play("opening", opening(self.scope), options) for options in others]

    def run(self) -> None:
        session = self.session
        tours = self.begin()
        self.check_that_it_repeats()
        edges = bool(session.tally.traits and session.tally.traits.edges)
        openings = [*Openings(self.scope, edges, session.tally.tight_degree)]
        self.due = families.adapted(openings, self.scope, session.tally)[session.tally.bookmark :]
        aimed, kinds = self.aimed(tours), chance.trials_for(tours[0])

        def play_a_scenario() -> bool:
            if found := next(aimed, None):
                self.play("aimed", *found)
            return bool(found)

        players: dict[str, Callable[[], bool]] = {
            "random": self.play_a_tier,
            "aimed": play_a_scenario,
            "trial": lambda: self.play_a_trial(kinds),
            "opening": self.play_an_opening,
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
