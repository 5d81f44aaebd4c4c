"""The time of one call of a function that colors a whole graph from scratch."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from dyncolor_fuzz.cost.metrics.metric import Clock
from dyncolor_fuzz.cost.playing import Trial
from dyncolor_fuzz.cost.samples import Conditions, Figure
from dyncolor_fuzz.runner.journal import BEAT, READING
from dyncolor_fuzz.targets.meters import Meter

_CALLS = 3
"""The fastest of this many counts, as the first finds the caches cold. Slow calls are fewer."""


class CallTime(Clock):
    name = option = "call_time"
    noun = "time of a call"
    title = "CPU time for a call"
    phrase = "a call takes"
    of_whole_graph = True

    def applies(self, conditions: Conditions) -> bool:
        return conditions.profile.capabilities.static

    def measure(self, trial: Trial) -> Figure:
        """A program's time includes reading the graph. A Python function is handed a built one."""
        session, conditions = trial.player.session, trial.player.conditions
        run, in_process = trial.restart(), not session.target.argv
        run.feed(trial.recorded.updates)
        meter = Meter(in_process=in_process, usual_pace=conditions.pace, clock=conditions.clock)
        times: list[float] = []

        @contextmanager
        def timed() -> Iterator[None]:
            began = meter.seconds()
            yield
            times.append((meter.seconds() - began) / meter.slowness())

        deadline, run.driver.around_call = time.monotonic() + trial.order.patience, timed
        try:
            while not times or (len(times) < _CALLS and time.monotonic() < deadline):
                run.journal.cells[BEAT] += 1
                with run.journal.guarded(READING), nullcontext() if in_process else timed():
                    run.read_all()
        finally:
            run.driver.around_call = nullcontext
        return Figure(min(times), self.resolution)


CALL_TIME = CallTime()
