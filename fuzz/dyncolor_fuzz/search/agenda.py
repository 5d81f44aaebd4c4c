"""One worker's fixed runs that are still to be played."""

from collections.abc import Callable, Sequence

from dyncolor_fuzz.model.milestones import CONSTANTS, Shortfall, in_scope, status
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.search.forecast import Forecast
from dyncolor_fuzz.search.schedule import deal
from dyncolor_fuzz.search.suites.plan import Case

_ROUNDS_OF_REST = 50
"""A campaign that has played all fixed runs starts on them again after this many rounds."""


class Agenda:
    def __init__(
        self, cases: Sequence[Case], worker: int, workers: int, stats: Stats, forecast: Forecast
    ) -> None:
        """Takes this worker's part of `cases`, from where `stats.search.bookmark` says."""
        self._stats, self._forecast = stats, forecast
        dealt = deal(cases, workers)
        own = [place for place in range(len(cases)) if dealt[place] == worker]
        self._due = {
            i: cases[i] for i in own[stats.search.bookmark % (len(own) + _ROUNDS_OF_REST) :]
        }
        stats.search.constant_runs = {
            i: False for i, c in enumerate(cases) if CONSTANTS in c.milestones
        }

    def play_next(self, play: Callable[[Case], object]) -> bool:
        """Play the first that the target can afford by now. Returns whether there was one."""
        stats = self._stats
        stats.withdraw(Shortfall.LEFT_OUT)
        for wanted in self._due:
            if (place := self._towards(wanted)) is None:
                self._note_left_out(self._due[wanted])
                continue
            with self._forecast.measuring(self._due[place]):
                play(self._due[place])
            if place in stats.search.constant_runs:
                stats.search.constant_runs[place] = True
            stats.search.bookmark += place == next(iter(self._due))
            del self._due[place]
            return True
        return False

    def _towards(self, place: int) -> int | None:
        """That run if it is affordable. Else a smaller one that may show it to be, if any."""
        goal = self._due[place]
        if not self._forecast.objection(goal):
            return place
        return next((i for i, c in self._due.items() if self._forecast.improves(c, goal)), None)

    def has_a_milestone_in_reach(self, scope: Scope) -> bool:
        """Whether a run can still be played for one that no other run has reached."""
        stats = self._stats
        unmet = {m.name for m in in_scope(scope, stats) if status(m, stats) != "passed"}
        wanted = (i for i, case in self._due.items() if unmet.intersection(case.milestones))
        return any(self._towards(place) is not None for place in wanted)

    def _note_left_out(self, case: Case) -> None:
        if case.milestones and not self._stats.has(Shortfall.LEFT_OUT):
            cost = self._forecast.objection(case)
            self._stats.note(Shortfall.LEFT_OUT(n=case.n, max_degree=case.max_degree, cost=cost))
