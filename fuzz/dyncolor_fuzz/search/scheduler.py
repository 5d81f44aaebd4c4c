"""The order in which a swarm plays its cases, and all the priors that go into it.

A few queues share the effort, and the one that has had least for its share goes next. A queue of
fixed cases plays its cheapest first. `dyncolor bench --only discovery` measures a change to this.
"""

from collections import Counter
from collections.abc import Callable, Collection

from dyncolor_fuzz.model.milestones import CONSTANTS, Shortfall
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.search.cases import FixedCase, Queue, fixed_cases
from dyncolor_fuzz.search.forecast import Forecast
from dyncolor_fuzz.search.suites.plan import Case, Given

SHARES = {
    Queue.MILESTONES: 4,
    Queue.CONSTANTS: 3,
    Queue.STANDARD: 3,
    Queue.BOUNDARIES: 0.5,
    Queue.RANDOM: 2,
    Queue.SCENARIOS: 5,
    Queue.STATISTICAL: 1,
}
"""A queue with nothing to play leaves its share to the others."""
URGENT = 3
"""A queue that the verdict still waits for has this many times its share."""
WARM_UP = 60_000
"""The milestones are urgent after this many updates. They take 300,000 more, so a slow target would
not get through them, and small cases find more at first."""
EXACT = 3
"""Most limits show at every size above them. So a case at or below one waits as if it cost this
many times as much."""
FAVOR = {
    **dict.fromkeys(("full-palette", "pigeonhole", "edge-palette", "edge-clique"), 8),
    **dict.fromkeys(("long-paths", "long-fan", "rival-trees", "lone-stars", "attachment"), 8),
    **dict.fromkeys(("ebb", "dense-refill", "chain", "random-paths"), 4),
    **dict.fromkeys(("far-ids", "tall-hub", "wrapped-count"), 2.5),
    "labelled-hub": 40,  # under a problem every update is dear, so a search is short
}
"""These plans are long, but no shorter one finds their faults, so their cost is divided by this."""
LONGEST_FAVORED = 25_000
"""A case with more updates than this gets no favor."""
LONGEST_RANDOM = 0.1
"""A random run has at most this part of the search so far, or a long one would hold up all else."""

_IDLE_EFFORT = 100_000
"""A turn that played nothing is charged this much, so that the other queues go on."""
_AGAIN_ONE_IN = 16
"""A resumed search repeats one in this many of the fixed cases that were already played."""


class Turns:
    def __init__(self, play: Callable[[Queue], int]) -> None:
        """`play` plays one case of a queue, and returns the effort or 0."""
        self._play, self._had = play, dict.fromkeys(SHARES, 0.0)
        """The effort of each queue, over the share that it had at the time."""
        self.taken: Counter[Queue] = Counter()

    def give(self, queue: Queue | None = None, urgent: Collection[Queue] = ()) -> None:
        """One turn, by default to the queue that has had least."""
        queue = queue or min(SHARES, key=self._had.__getitem__)
        share = SHARES[queue] * (URGENT if queue in urgent else 1)
        self._had[queue] += (self._play(queue) or _IDLE_EFFORT) / share
        self.taken[queue] += 1


class FixedQueues:
    """One worker's fixed cases that are still to be played, each known by its place among all."""

    def __init__(self, given: Given, part: slice, stats: Stats, forecast: Forecast) -> None:
        """It takes `part` of each queue, less the cases in `stats.search.bookmark`."""
        self._stats, self._forecast, progress = stats, forecast, stats.search
        cases = [(place, fixed) for place, fixed in enumerate(fixed_cases(given)) if fixed]
        cases.sort(key=lambda pair: _cost(pair[1]))
        self._cases = {place: fixed.case for place, fixed in cases}
        self._due: dict[Queue, list[int]] = {}
        for queue in Queue:
            places = [place for place, fixed in cases if fixed.queue is queue]
            self._due[queue] = [
                place
                for place in places[part]
                if not (progress.bookmark >> place & 1 and given.pick(_AGAIN_ONE_IN))
            ]
        at_constants = (place for place, fixed in cases if CONSTANTS in fixed.case.milestones)
        progress.at_constants = sum(1 << place for place in at_constants)

    def play_next(self, queue: Queue, play: Callable[[Case], int]) -> int:
        """Play the first case that the target can afford by now. Returns its effort, or 0."""
        progress = self._stats.search
        if queue is Queue.MILESTONES:
            self._stats.withdraw(Shortfall.LEFT_OUT)
        for wanted in self._due[queue]:
            if (place := self._step_towards(wanted)) is None:
                if queue is Queue.MILESTONES or self._cases[wanted].milestones:
                    self._note_left_out(self._cases[wanted])
                continue
            case = self._cases.pop(place)
            self._due = {each: [p for p in due if p != place] for each, due in self._due.items()}
            progress.bookmark |= 1 << place
            with self._forecast.measuring(case):
                effort = play(case)
            progress.finished |= 1 << place
            return effort
        return 0

    def awaits(self, queue: Queue) -> bool:
        """Whether it can still play a case that a milestone asks for."""
        wanted = (place for place in self._due[queue] if self._cases[place].milestones)
        return any(self._step_towards(place) is not None for place in wanted)

    def _step_towards(self, place: int) -> int | None:
        """That case if it is affordable, or else a smaller one that may show it to be."""
        goal, forecast = self._cases[place], self._forecast
        if not forecast.objection(goal):
            return place
        return next((p for p, case in self._cases.items() if forecast.improves(case, goal)), None)

    def _note_left_out(self, case: Case) -> None:
        if not self._stats.has(Shortfall.LEFT_OUT):
            cost = self._forecast.objection(case)
            self._stats.note(Shortfall.LEFT_OUT(n=case.n, max_degree=case.max_degree, cost=cost))


def _cost(fixed: FixedCase) -> float:
    case = fixed.case
    favor = FAVOR.get(case.plan.name, 1) if case.updates <= LONGEST_FAVORED else 1
    return case.updates * (EXACT if fixed.exact else 1) / favor
