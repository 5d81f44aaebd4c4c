"""The cases that suit one target, for the swarm and for any other engine.

Code changes its behavior at *boundaries*: the powers of two, the round numbers, and its own
constants. So the boundary runs are played one below, at and one above each.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import cycle, product
from typing import NamedTuple

from dyncolor_fuzz.generators.builder import LONGEST_RUN, Pick, spread
from dyncolor_fuzz.model.milestones import CONSTANTS
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.runner.journal import READING
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import BoundaryRun, Case, Given, RandomRun, Scenario
from dyncolor_fuzz.targets.constants import constants_of
from dyncolor_fuzz.targets.python import factory_of

BOUNDARY_RUNS = [plan for plan in PLANS.values() if isinstance(plan, BoundaryRun)]
RANDOM_RUNS = {name: plan for name, plan in PLANS.items() if isinstance(plan, RandomRun)}
SCENARIOS = [plan for plan in PLANS.values() if isinstance(plan, Scenario)]

_WORD_SIZES = (32, 64, 128, 256, 2**15, 2**16)
"""Bytes and machine words end here, even in code that names no constant."""
_ROUND_NUMBERS = (
    *(2**k for k in range(2, 22)),
    *(digit * 10**k for k in range(1, 7) for digit in (1, 2, 5)),
)
_MOST_CONSTANTS, _CONSTANT_RANGE = 24, range(9, 2**21 + 1)
"""Every smaller size comes up in random runs, and no run can be as large as a greater one."""
_LONGEST_AT_A_CONSTANT = 50_000
"""The milestone `constants` takes the runs at the target's constants with up to so many updates."""
_UNLUCKY_ONE_IN = 4
_LONGEST_STREAK = 20_000
_MOST_RETRY_WORK = 400_000
"""Each failed try may cost n·Δ. Long streaks on a large graph could time out right code."""


class Queue(Enum):
    """The kinds of work between which a swarm shares its effort."""

    MILESTONES = auto()
    """The standard sizes of the plans that a full pass waits for."""
    CONSTANTS = auto()
    """The sizes around the numbers in the target's own code."""
    STANDARD = auto()
    """The standard sizes of the other plans, and the sizes around a byte or a word."""
    BOUNDARIES = auto()
    """The sizes around the other round numbers."""
    RANDOM = auto()
    SCENARIOS = auto()
    STATISTICAL = auto()


class FixedCase(NamedTuple):
    queue: Queue
    case: Case
    exact: bool = False
    """Whether it is at or below its boundary, where it can show only a fault of that very size."""


def smoke_test(scope: Scope) -> Case:
    """The first run of every search, on a graph so small that any target supports it."""
    return PLANS["smoke-test"].at(0, Given(scope=scope))


def survey(session: Session, scope: Scope, pick: Pick) -> Given:
    """Play the smoke test, and return all that the sizes of this target's cases depend on."""
    parameters = {}
    with session.tolerant():
        run = smoke_test(scope).play(session, scope, session.target.variants[0], 0)
        parameters = dict(run.parameters)
    return with_constants(session, Given.of(session, parameters, scope, pick))


def with_constants(session: Session, given: Given) -> Given:
    """Find those in a Python target's code and options, or those that a program compares with."""
    target = session.target
    options = [value for variant in target.variants for value in variant.values()]
    if target.argv:
        found = [value for value in options if type(value) is int] + _compared(session, given)
    else:
        found = constants_of(factory_of(target), options)
    usable = [c for c in dict.fromkeys(found) if c in _CONSTANT_RANGE][:_MOST_CONSTANTS]
    session.stats.target.constants = tuple(sorted(usable))
    return replace(given, constants=usable)


def _compared(session: Session, given: Given) -> list[int]:
    found = []
    for name, degree in ("wide-smoke-test", 0), ("hub", 24), ("first-clique", 11):
        case = PLANS[name].at(degree, given)
        with session.tolerant():
            # One seed for all workers, which must agree on the fixed cases.
            case.play(session, given.scope, session.target.variants[0], seed=0)
            with session.journal.guarded(READING):
                if not (coverage := session.driver.coverage()):
                    break
            # A constant is the second operand. A number up to n may as well be a vertex.
            found += [second for _, second in coverage.operands if second > case.n]
    return found


def fixed_cases(given: Given) -> list[FixedCase | None]:
    """The cases of all boundary runs that suit the target, cut down to its scope.

    One that repeats an earlier one is None, so that no place in the list depends on the scope.
    """
    seen, cases = set(), []
    for plan in (plan for plan in BOUNDARY_RUNS if plan.suits(given.profile)):
        for fixed in (*_at_standard_sizes(plan, given), *_at_boundaries(plan, given)):
            case = fixed.case.within(given.scope)
            key = plan.name, case.n, case.max_degree, case.length
            cases.append(None if key in seen else fixed._replace(case=case))
            seen.add(key)
    return cases


def _at_standard_sizes(plan: BoundaryRun, given: Given) -> Iterator[FixedCase]:
    """The largest comes first: if the scope makes two alike, the one with the milestones stays."""
    declared = min(
        plan.declared(given.scope) or 0,
        _CONSTANT_RANGE[-1] if plan.static else plan.boundaries.stop,
    )
    beyond = [max([declared >> shift, *plan.standard]) for shift in range(12, -1, -2)]
    sizes = [*plan.standard, *beyond] if plan.standard else []
    for size in reversed(sizes):
        case = replace(
            plan.at(size, given), milestones=plan.milestones if size == sizes[-1] else ()
        )
        yield FixedCase(Queue.MILESTONES if plan.milestones else Queue.STANDARD, case)


def _at_boundaries(plan: BoundaryRun, given: Given) -> Iterator[FixedCase]:
    constants = [*given.constants]
    if plan.name == "edge-palette":  # an edge sees 2Δ−2 colors, so a count comes at half the degree
        constants += [(c + 1) // 2 for c in given.constants]
    groups: list[tuple[Queue, Sequence[int]]] = [(Queue.CONSTANTS, constants)]
    if plan.exact_sizes:
        groups += [(Queue.STANDARD, _WORD_SIZES), (Queue.BOUNDARIES, _ROUND_NUMBERS)]
    for (queue, numbers), step in product(groups, (1, 0, -1) if plan.exact_sizes else [1]):
        for c in (c for c in numbers if c in plan.boundaries):
            case = plan.at(c + step, given)
            if queue is Queue.CONSTANTS and case.updates <= _LONGEST_AT_A_CONSTANT:
                case = replace(case, milestones=[CONSTANTS])
            yield FixedCase(queue, case, exact=step <= 0)
    # A limit may have some slack. Above a small constant, the word sizes allow for that.
    for c in (c for c in constants if c in plan.boundaries and c > 100):
        yield FixedCase(Queue.CONSTANTS, plan.at(c + c // 4, given))


def random_case(given: Given, longest: int = LONGEST_RUN, plan: RandomRun | None = None) -> Case:
    """A run of at most `longest` updates, of `plan` or of any that can be so short."""
    if plan is None:
        plans = [*RANDOM_RUNS.values()]
        plans = [each for each in plans if each.lengths[0] <= longest] or plans
        plan = plans[given.pick(len(plans))]
    case = plan.draw(given, longest).within(given.scope)
    return replace(case, unlucky=unlucky_streak(case, given))


def unlucky_streak(case: Case, given: Given) -> int | None:
    """Draw how often the target's random numbers may repeat in this run. Mostly that is None.

    Short streaks give ties. A long one outlasts a retry loop, whose limit may be a constant.
    """
    pick = given.pick
    if pick(_UNLUCKY_ONE_IN) or not given.steerable:
        return None
    limits = [2 * c for c in given.constants if c < _LONGEST_STREAK] or [300]
    streak = (2 + pick(3), spread(pick, 8, 4000), limits[pick(len(limits))] + 200)[pick(3)]
    return min(streak, max(_MOST_RETRY_WORK // (case.n * case.max_degree), 4))


def scenarios(given: Given, plans: Sequence[Scenario] = SCENARIOS) -> Iterator[Case]:
    """Those for the target's inner spec, round and round. It ends only if none fits the scope."""
    plans, misses = [plan for plan in plans if given.profile.spec in plan.specs], 0
    for plan in cycle(plans):
        case = plan.draw(given)  # even if it does not suit: a corpus depends on every draw
        if plan.suits(given.profile) and case == case.within(given.scope):
            misses = 0
            yield case
        elif (misses := misses + 1) > 20 * len(plans):
            return
