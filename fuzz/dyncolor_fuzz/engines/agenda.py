"""One worker's fixed runs that are still to be played."""

from collections.abc import Callable, Sequence

from dyncolor_fuzz.adversaries.plan import Case
from dyncolor_fuzz.engines.forecast import UNKNOWN, Forecast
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
        for skipped, (place, case) in enumerate(self._due.items()):
            if cost := self._forecast.objection(case):
                self._note_left_out(case, cost)
                continue
            with self._forecast.measuring(case):
                play(case)
            if place in tally.constant_runs:
                tally.constant_runs[place] = True
            tally.bookmark += not skipped
            del self._due[place]
            return True
        return False

    def has_a_milestone_in_reach(self, scope: Scope) -> bool:
        """Whether a run can still be played for one that no other run has reached."""
        tally = self._tally
        unmet = {m.name for m in in_scope(scope, tally) if status(m, tally) != "passed"}
        wanted = (case for case in self._due.values() if unmet.intersection(case.milestones))
        return any(map(self._is_in_reach, wanted))

    def _is_in_reach(self, case: Case) -> bool:
        return self._forecast.is_in_reach(case, self._due.values())

    def _note_left_out(self, case: Case, cost: str) -> None:
        noted = any(note.startswith(LEFT_OUT) for note in self._tally.notes)
        if case.milestones and not noted and not (cost == UNKNOWN and self._is_in_reach(case)):
            self._tally.note(
                f"{LEFT_OUT}: by how the target's cost grows, one with n = {case.n:,} and "
                f"max_degree = {case.max_degree:,} would take {cost}"
            )
