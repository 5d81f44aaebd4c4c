"""The time of an update: by the clock, and by the target's own count of its steps."""

from dyncolor_fuzz.cost.metrics.metric import Clock, CountedWork
from dyncolor_fuzz.cost.playing import Trial
from dyncolor_fuzz.cost.samples import Figure
from dyncolor_spec.growth import LEAST_WORK


class UpdateTime(Clock):
    name = noun = "time"
    option = "update_time"
    title = "CPU time for an update"
    phrase = "an update takes"

    def measure(self, trial: Trial) -> Figure:
        timing = trial.timing
        resolution = max(timing.overhead / 2, self.resolution)
        return Figure(timing.seconds, resolution, listing=timing.listing, repair=timing.repair)


class UpdateWork(CountedWork):
    name, noun = "work", "counted work"
    option = "update_time"
    title = "Work for an update, as the target counts it"
    phrase = "an update counts"

    def measure(self, trial: Trial) -> Figure:
        by_kind = trial.order.by_kind and not trial.player.conditions.worst_case
        return Figure(trial.timing.work, LEAST_WORK, _per_insertion(trial) if by_kind else None)


def _per_insertion(trial: Trial) -> float:
    """The mean work of the insertions alone. It takes another play, which is not timed."""
    run, updates = trial.restart(), trial.recorded.updates
    run.feed(updates[: trial.recorded.begin])
    run.counts_each, sample = True, trial.timing.sample
    run.feed(updates[run.position :])
    return run.insertion_work / max(sample.insertions * sample.updates, 1)


TIME, WORK = UpdateTime(), UpdateWork()
