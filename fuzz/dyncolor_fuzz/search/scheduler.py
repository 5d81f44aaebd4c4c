"""The order in which a swarm plays its cases, and all the priors that go into it.

A few queues share the effort, and the one that has had least for its share goes next. A queue of
fixed cases plays its cheapest first. `dyncolor bench --only discovery` measures a change to this.
"""

from collections import Counter
from collections.abc import Callable, Collection
from typing import NamedTuple

from dyncolor_fuzz.model.milestones import CONSTANTS, Shortfall
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.search.cases import FixedCase, Queue, fixed_cases
from dyncolor_fuzz.search.forecast import Forecast
from dyncolor_fuzz.search.suites.plan import Case, Given

SHARES = {
    Queue.MILESTONES: 4,
    Queue.CONSTANTS: 2,
    Queue.STANDARD: 2,
    Queue.BOUNDARIES: 0.5,
    Queue.RANDOM: 3,
    Queue.SCENARIOS: 3,
    Queue.STATISTICAL: 1,
}
"""The milestones take 300,000 updates, and a default search should get through them. A queue with
nothing to play leaves its share to the others."""
URGENT = 4
"""A queue that the verdict still waits for has this many times its share."""
EXACT = 4
"""Most limits show at every size above them, so a case at or below one counts as this many times
its cost."""
LONGEST_RANDOM = 0.1
"""A random run has at most this part of the search so far, or a long one would hold up all else."""

_IDLE_EFFORT = 100_000
"""A turn that played nothing is charged this much, so that the other queues go on."""
_AGAIN_ONE_IN = 16
"""A search that goes on from another plays so few of the other's fixed cases again."""


class Turns:
    def __init__(self) -> None:
        self._had: Counter[Queue] = Counter()
        """The effort of each queue, over the share that it had at the time."""

    def take(self, play: Callable[[Queue], int], urgent: Collection[Queue]) -> None:
        """Give the next turn. `play` plays one case of a queue, and returns the effort or 0."""
        queue = min(SHARES, key=self._had.__getitem__)
        share = SHARES[queue] * (URGENT if queue in urgent else 1)
        self._had[queue] += round((play(queue) or _IDLE_EFFORT) / share)


class Part(NamedTuple):
    """Which of several workers this is. They take the cases of each fixed queue in turn."""

    number: int = 0
    of: int = 1


class FixedQueues:
    """One worker's fixed cases that are still to be played, each known by its place among all."""

    def __init__(self, given: Given, part: Part, stats: Stats, forecast: Forecast) -> None:
        """It leaves out the cases whose bit is set in `stats.search.bookmark`."""
        self._stats, self._forecast, progress = stats, forecast, stats.search
        cases = [(place, fixed) for place, fixed in enumerate(fixed_cases(given)) if fixed]
        cases.sort(key=lambda pair: _cost(pair[1]))
        self._cases = {place: fixed.case for place, fixed in cases}
        self._due: dict[Queue, list[int]] = {}
        for queue in Queue:
            places = [place for place, fixed in cases if fixed.queue is queue]
            self._due[queue] = [
                place
                for place in places[part.number :: part.of]
                if not (progress.bookmark >> place & 1 and given.pick(_AGAIN_ONE_IN))
            ]
        self._begun: set[int] = set()
        at_constants = (place for place, fixed in cases if CONSTANTS in fixed.case.milestones)
        progress.at_constants = sum(1 << place for place in at_constants)

    def play_next(self, queue: Queue, play: Callable[[Case], int]) -> int:
        """Play the first case that the target can afford by now. Returns its effort, or 0."""
        stats, progress = self._stats, self._stats.search
        steps = (self._step_towards(wanted) for wanted in self._due[queue])
        place, effort = next((step for step in steps if step is not None), None), 0
        if place is not None:
            self._begun.add(place)
            self._due = {q: [p for p in due if p != place] for q, due in self._due.items()}
            progress.bookmark |= 1 << place
            with self._forecast.measuring(self._cases[place]):
                effort = play(self._cases[place])
            progress.finished |= 1 << place
        if queue in (Queue.MILESTONES, Queue.CONSTANTS):
            stats.withdraw(Shortfall.LEFT_OUT)
            self._note_left_out()
        return effort

    def awaited(self) -> list[Queue]:
        """The queues that can still play a case for a milestone."""
        return [
            queue
            for queue in (Queue.MILESTONES, Queue.CONSTANTS)
            if any(
                self._cases[p].milestones and self._step_towards(p) is not None
                for p in self._due[queue]
            )
        ]

    def _step_towards(self, place: int) -> int | None:
        """That case if it is affordable, or else a smaller one that may show it to be."""
        goal, forecast = self._cases[place], self._forecast
        if not forecast.objection(goal):
            return place
        others = (pair for pair in self._cases.items() if pair[0] not in self._begun)
        return next((other for other, case in others if forecast.improves(case, goal)), None)

    def _note_left_out(self) -> None:
        """Name the first milestone's case that has been passed over, if there is one."""
        for queue in (Queue.MILESTONES, Queue.CONSTANTS):
            for place in self._due[queue]:
                if self._step_towards(place) is not None:
                    break
                if (case := self._cases[place]).milestones:
                    cost = self._forecast.objection(case)
                    note = Shortfall.LEFT_OUT(n=case.n, max_degree=case.max_degree, cost=cost)
                    return self._stats.note(note)
        return None


def _cost(fixed: FixedCase) -> float:
    return fixed.case.updates * (EXACT if fixed.exact else 1)
