"""The memory that the target holds at the end of a timed run."""

from collections.abc import Sequence
from dataclasses import dataclass

from dyncolor_fuzz.cost.metrics.metric import Metric
from dyncolor_fuzz.cost.playing import Trial
from dyncolor_fuzz.cost.samples import LENGTH, CostProfile, Figure
from dyncolor_fuzz.cost.workloads.workload import Workload
from dyncolor_fuzz.reports.wording import BYTES
from dyncolor_fuzz.targets.meters import RESIDENT_RESOLUTION, MemoryUse
from dyncolor_spec.growth import MEMORY_NOISE, Rule


@dataclass(frozen=True, kw_only=True)
class MemoryFigure(Figure):
    resident: int
    """The part that has been touched. Only that can fill the machine."""

    @classmethod
    def of_process(cls, grown: MemoryUse) -> Figure:
        return cls(max(grown[:2]), RESIDENT_RESOLUTION, resident=grown.resident)


class Memory(Metric):
    name = noun = "memory"
    option = "space"
    title = "Memory"
    phrase = "it holds"
    units, of_whole_graph = BYTES, True
    unreadable = (
        "its memory cannot be read. A JVM needs jcmd beside java, and a program must be built "
        "without a sanitizer"
    )

    def measure(self, trial: Trial) -> Figure | None:
        if not trial.growth:
            return None
        allocated, resident, resolution = trial.growth
        if trial.player.conditions.profile.capabilities.in_process:
            resident = allocated  # this process's size includes the harness's own data
        return MemoryFigure(max(allocated, resident), resolution, resident=resident)

    def needs(self, workload: Workload) -> bool:
        return not (workload.series.is_small or workload.series.is_lottery)

    def rule(self, workload: Workload, *, worst_case: bool) -> Rule:
        return Rule(noise=MEMORY_NOISE)


MEMORY = Memory()


class MemoryPlan:
    """Decides in which measurements the memory is read, and how.

    A Python target's heap is cheap to read, but misses memory that does not come from malloc. So
    it is compared now and then with the growth of a fresh process, which takes its place if the two
    disagree. That, like reading a program's memory, is slow, and is done on only a few workloads.
    """

    def __init__(self, profile: CostProfile, workloads: Sequence[Workload], wanted: bool) -> None:
        self._profile, self._wanted = profile, wanted
        self.off_heap = profile.off_heap
        """Whether a Python target's memory is read as the growth of a fresh process."""
        marked = any(workload.shows_memory for workload in workloads)
        self.chosen = [w for w in workloads if w.shows_memory or w.axis == LENGTH or not marked]
        self._compared = {workload.axis: workload for workload in reversed(self.chosen)}

    def reads(self, workload: Workload, *, unread: bool) -> bool:
        """`unread` says that this size has no reading yet."""
        if self._profile.capabilities.in_process and not self.off_heap:
            return True
        slow = self._profile.slow_memory or self.off_heap
        return unread and workload in self.chosen and (self._wanted or not slow)

    def reads_afresh(self, workload: Workload, size: int, *, untried: bool) -> bool:
        """Whether a reading is to be made in a fresh process as well."""
        compared = self._compared.get(workload.axis) == workload and size >= workload.series.least
        in_python = self._profile.capabilities.in_process
        return self.off_heap or (in_python and self._wanted and compared and untried)
