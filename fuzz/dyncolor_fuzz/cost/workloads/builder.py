"""The builder that a workload's script gets. It records updates, and marks those to measure."""

from collections.abc import Callable, Iterator

from dyncolor_fuzz.cost.samples import CostProfile
from dyncolor_fuzz.cost.timed import TimedRun
from dyncolor_fuzz.cost.workloads.recording import LONGEST_RECORDING, Recording
from dyncolor_fuzz.generators.builder import Builder, Pick

SHORTEST_WINDOW = 2048


class Pointless(Exception):
    """The target's colors give the script nothing to aim at, or aiming would take too long."""


class WorkloadBuilder(Builder):
    profile: CostProfile

    def __init__(self, recording: Recording, pick: Pick, profile: CostProfile, window: int) -> None:
        super().__init__(recording, pick, profile=profile)
        self.recording, self.begun = recording, False
        self.left = self._length = LONGEST_RECORDING
        self.window = window
        """How many updates `rounds` goes on for."""

    @property
    def run(self) -> TimedRun:
        return self.recording.catch_up()

    def begin(self) -> None:
        """The graph is built. What follows is measured, for at least as long as building took."""
        self.flush()
        self.begun, self.window = True, max(self.window, self.graph.m)
        self.recording.begin()

    def rounds(self) -> Iterator[None]:
        """Begin, and yield until the window is full, or a round has made no update."""
        self.begin()
        start, before = self.left, -1
        while before < (done := start - self.left) < self.window:
            self.flush()
            if self.recording.ends_early(done, self.window):
                return
            before = done
            yield

    @property
    def aims(self) -> bool:
        """Whether the colors that are seen now will be those of the run that counts."""
        return self.recording.aims

    @property
    def can_look(self) -> bool:
        """Whether another read of all colors is affordable."""
        return self.recording.looks_left > 0


WorkloadScript = Callable[[WorkloadBuilder], object]
