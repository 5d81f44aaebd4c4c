"""The time of an update: by the clock, and by the target's own count of its steps."""

from dyncolor_fuzz.cost.metrics.metric import Clock, CountedWork
from dyncolor_fuzz.cost.playing import Trial
from dyncolor_fuzz.cost.samples import Figure
from dyncolor_fuzz.runner.bare import BURST, apply_burst
from dyncolor_fuzz.runner.journal import UPDATING
from dyncolor_fuzz.runner.run import as_total
from dyncolor_spec.graph import INSERT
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
    """Play it again. To ask for the count after each update would disturb the clock."""
    run, begin, updates = trial.restart(), trial.recorded.begin or 0, trial.recorded.updates
    run.feed(updates[:begin])
    reads, journal = trial.player.conditions.charges_reads, run.journal
    work = insertions = 0
    for start in range(begin, len(updates), BURST):
        burst, totals = journal.admit(updates[start : start + BURST]), [run.work_so_far()]
        with journal.guarded(UPDATING):
            apply_burst(run.driver, journal.cells, burst, totals, read=reads)
        for i in (i for i, update in enumerate(burst) if update[0] == INSERT):
            work, insertions = work + as_total(totals[i + 1]) - as_total(totals[i]), insertions + 1
    return work / max(insertions, 1)


TIME, WORK = UpdateTime(), UpdateWork()
