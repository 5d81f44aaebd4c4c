"""A metric: one kind of cost, with how it is measured, judged and shown."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from dyncolor_fuzz.cost.playing import Trial
from dyncolor_fuzz.cost.samples import Conditions, Figure, N, Sample
from dyncolor_fuzz.cost.workloads.workload import DENSE, Workload
from dyncolor_fuzz.reports.wording import SECONDS, measured
from dyncolor_spec import growth
from dyncolor_spec.growth import Point, Rule


class Metric(ABC):
    name: str
    """Its key in the JSON."""
    option: str
    """The keyword that makes a claim about it."""
    noun: str
    """Its name in a sentence."""
    title: str
    """The heading of its charts."""
    phrase: str
    """Leads up to a figure, as in `an update takes`."""
    unit = ""
    """Follows the first figure of a sentence."""
    units: Sequence[tuple[float, str]] = ((1, ""),)
    is_clock = is_count = False
    of_whole_graph = False
    """Whether it is a cost of the graph, and not a mean over updates. It is shown over n+m."""
    unreadable = "it could not be measured"

    def applies(self, conditions: Conditions) -> bool:
        """Whether it is measured for this target and these claims."""
        return not conditions.profile.capabilities.static

    def needs(self, workload: Workload) -> bool:
        """Whether a pass needs this workload. On small graphs, only a search adds to most costs."""
        return workload.searches or not workload.series.is_small

    @abstractmethod
    def measure(self, trial: Trial) -> Figure | None:
        """This runs in the worker. None if the trial does not show it."""

    @abstractmethod
    def rule(self, workload: Workload, *, worst_case: bool) -> Rule: ...

    def adjust(self, point: Point, sample: Sample, workload: Workload) -> Point:
        """Give the point of this sample whatever it is allowed beyond its claim."""
        return point

    def check(self, *, worst_case: bool) -> str:
        """The name of its claim's check."""
        return self.option.replace("_", "-")

    def show(self, value: float) -> str:
        return measured(value, self.units)


class Clock(Metric):
    """A CPU time. It is too noisy to judge a single update by."""

    is_clock, units = True, SECONDS
    resolution = 2e-8

    def applies(self, conditions: Conditions) -> bool:
        return super().applies(conditions) and not conditions.worst_case

    def rule(self, workload: Workload, *, worst_case: bool) -> Rule:
        return Rule()

    def adjust(self, point: Point, sample: Sample, workload: Workload) -> Point:
        scattered = workload.axis == N or workload.series == DENSE or self.of_whole_graph
        leeway = growth.UNCACHED if scattered and sample.m > growth.CACHED_EDGES else 1
        return replace(point, floor=growth.SHORTEST_TIME, leeway=leeway)


class Count(Metric):
    """A number of steps or changes, which no cache and no other process can disturb."""

    is_count = True

    def rule(self, workload: Workload, *, worst_case: bool) -> Rule:
        steady = growth.STEADY_PEAK if worst_case and workload.axis == N else growth.STEADY
        return Rule(counted=True, steady=steady if workload.series.far else None)


class CountedWork(Count):
    """The steps that the target counts for itself, by `probe_work`."""

    unit = " units of work"

    def applies(self, conditions: Conditions) -> bool:
        return super().applies(conditions) and "work" in conditions.profile.capabilities.probes

    def rule(self, workload: Workload, *, worst_case: bool) -> Rule:
        """On graphs that are small enough to count all changes, work may not have levelled off."""
        rule = super().rule(workload, worst_case=worst_case)
        return rule._replace(steady=None) if workload.series.is_small else rule
