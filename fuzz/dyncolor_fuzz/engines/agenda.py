"""One worker's fixed runs that are still to be played."""

from collections.abc import Callable, Sequence

from dyncolor_fuzz.adversaries.plan import Case
from dyncolor_fuzz.engines.forecast import Forecast
from dyncolor_fuzz.engines.schedule import deal
from dyncolor_fuzz.records.milestones import CONSTANTS, LEFT_OUT, in_scope, status
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.tally import Tally

_ROUNDS_OF_REST = 50
"""A campaign that has played all fixed runs starts on them again after this many rounds."""


class Agenda:
    def __init__(
        self, cases: Sequence[Case], worker: int, workers: int, tally: Tally, forecast: Forecast
    ) -> None:
        """Takes this worker's part of `cases`, from where `tally.bookmark` says."""
        self._tally, self._forecast = tally, forecast
        dealt = deal(cases, workers)
        own = [place for place in range(len(cases)) if dealt[place] == worker]
        self._due = {i: cases[i] for i in own[tally.bookmark % (len(own) + _ROUNDS_OF_REST) :]}
        tally.constant_runs = {i: False for i, c in enumerate(cases) if CONSTANTS in c.milestones}

    def play_next(self, play: Callable[[Case], object]) -> bool:
        """Play the first that the target can afford by now. Returns whether there was one."""
        tally = self._tally
        tally.notes[:] = [note for note in tally.notes if not note.startswith(LEFT_OUT)]
        for wanted in self._due:
            if (place := self._towards(wanted)) is None:
                self._note_left_out(self._due[wanted])
                continue
            with self._forecast.measuring(self._due[place]):
                play(self._due[place])
            if place in tally.constant_runs:
                tally.constant_runs[place] = True
            tally.bookmark += place == next(iter(self._due))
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
        tally = self._tally
        unmet = {m.name for m in in_scope(scope, tally) if status(m, tally) != "passed"}
        wanted = (i for i, case in self._due.items() if unmet.intersection(case.milestones))
        return any(self._towards(place) is not None for place in wanted)

    def _note_left_out(self, case: Case) -> None:
        if case.milestones and not any(note.startswith(LEFT_OUT) for note in self._tally.notes):
            self._tally.note(
                f"{LEFT_OUT}: by how the target's cost grows, one with n = {case.n:,} and "
                f"max_degree = {case.max_degree:,} would take {self._forecast.objection(case)}"
            )
