"""From what `cost` has measured to a verdict on each claim."""

import json
import shlex
from collections.abc import Iterator
from dataclasses import dataclass

from dyncolor_fuzz.cost.curves import Curve, reach
from dyncolor_fuzz.cost.exporting import save
from dyncolor_fuzz.cost.metrics import MEMORY, RECOURSE, TIME, Metric
from dyncolor_fuzz.cost.notes import CostReason, CostRemark, Obstacle, Remedy
from dyncolor_fuzz.cost.options import COST_SECONDS, JobOptions
from dyncolor_fuzz.cost.result import CostResult, Judgement, Refutation, describe_reach
from dyncolor_fuzz.cost.samples import DELTA, N, place
from dyncolor_fuzz.cost.schedule import Evidence, Progress, Scheduler
from dyncolor_fuzz.cost.timed import SWEPT_ITEMS
from dyncolor_fuzz.cost.trends import trends
from dyncolor_fuzz.cost.workloads.workload import Workload
from dyncolor_fuzz.model.notes import Note
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.wording import listed
from dyncolor_fuzz.settings import Settings
from dyncolor_spec.contract import flag
from dyncolor_spec.errors import UsageError
from dyncolor_spec.growth import SEEDS, Gap


@dataclass
class Verdicts:
    result: CostResult
    settings: Settings
    options: JobOptions
    scheduler: Scheduler

    def enter(self) -> None:
        result, scheduler = self.result, self.scheduler
        result.stats.updates += scheduler.stats.updates
        result.stats.runs += scheduler.stats.runs
        result.curves = curves = [curve for curve in scheduler.curves if curve.samples]
        refuting = [(option, found.curve.workload) for option, found in scheduler.refuted.items()]
        result.trends = trends(curves, refuting)
        result.adversary = _adversary(*curves)
        changes = [p.low for c in curves if c.workload.axis == N for p in c.points(RECOURSE)]
        result.recolored = any(changes) if changes else None
        leading = {metric.option: metric for metric in reversed([*result.bounds])}
        result.claims = [self._judge(metric) for metric in reversed(leading.values())]
        if not result.bounds and not result.trends:
            result.stats.note(CostReason.NOTHING_MEASURED(remedy=self._remedy()))
        for note in self._remarks():
            result.stats.note(note)

    def _judge(self, metric: Metric) -> Judgement:
        """`metric` is the first of those that judge its claim."""
        result, curves = self.result, self.scheduler.curves
        check, text = metric.check(worst_case=result.worst_case), result.bounds[metric].text
        if any(curve.gap(metric) for curve in curves):
            result.stats.checks.add(check)
        if evidence := self.scheduler.refuted.get(metric.option):
            result.failures.append(refutation := self._refutation(evidence, check, text))
            return Judgement(check, text, "fail", refutation.message)
        if why := next(self._obstacles(metric), None):
            result.stats.note(CostReason.UNDECIDED(check=check, claim=text, why=why))
            return Judgement(check, text, "inconclusive", f"{text} is undecided: {why}")
        reason = f"{text} holds"
        if result.worst_case and not metric.of_whole_graph:
            reason += " for each single update"
        if not result.target.static:
            reason += f" against an {result.adversary} adversary"
        reason += f" up to {describe_reach(reach(curves, metric))}"
        if metric is RECOURSE and result.recolored is False:
            reason += f", but {CostRemark.NO_RECOLORING()}"
        return Judgement(check, text, "pass", reason)

    def _obstacles(self, metric: Metric) -> Iterator[Note]:
        if self.settings.halt.is_set():
            yield Obstacle.INTERRUPTED()
        curves = self.scheduler.curves
        gaps = [
            (gap, curve, other)
            for other, bound in self.result.bounds.items()
            for curve in curves
            if other.option == metric.option and (gap := curve.gap(other, bound)) and not gap.passes
        ]
        for gap, curve, other in sorted(gaps, key=lambda found: -found[0].width):
            more = curve.next_size or self.scheduler.out_of_time
            remedy = curve.cramped or (Remedy.MORE_TIME if more else Remedy.AT_TOP)()
            if curve.workload.is_users and curve.samples[gap.large.size][-1].share < 1:
                remedy = curve.cramped or Remedy.LONGER_WINDOW()
            code = Obstacle.UNSURE if gap.unsure else Obstacle.NARROW
            code = Obstacle.UNCONFIRMED if gap.may_refute else code
            said = _describe(curve, other, gap)
            yield code(gap=said, workload=curve.workload.name, remedy=remedy)
        for curve in curves:
            if metric.option in curve.suspects:
                yield Obstacle.SUSPECT(workload=curve.workload.name, why=curve.cramped)
        if any(c.samples for c in curves) and not any(c.points(metric) for c in curves):
            yield Obstacle.UNREADABLE(why=metric.unreadable)
        if not any(curve.gap(metric) for curve in curves):
            yield Obstacle.FEW_SIZES(remedy=self._remedy())
        needed = [curve for curve in curves if metric.needs(curve.workload)] or curves
        # One that has found nothing to aim at is excused, but a pass cannot rest on such alone.
        aiming = [curve for curve in needed if not curve.pointless]
        for curve in aiming or sorted(needed, key=lambda c: max(c.samples, default=0))[-1:]:
            yield from self._shortfalls(curve, metric)
        if metric.option == TIME.option and self.scheduler.conditions.profile.hides_repairs:
            yield Obstacle.LAZY(why=self._whole_reads())
        if self.result.stats.missed():
            yield Obstacle.VACUOUS()

    def _shortfalls(self, curve: Progress, metric: Metric) -> Iterator[Note]:
        workload, top = curve.workload, max(curve.samples, default=0)
        if metric is MEMORY and workload in self.scheduler.memory.chosen:  # a reading can fail
            top = max((point.size for point in curve.points(MEMORY)), default=0)
        needed = self.scheduler.needed(curve) if metric is TIME else workload.series.least
        remedy = curve.cramped or self._remedy()
        if top < needed:
            where = place(workload.axis, top)
            yield Obstacle.SHORT(workload=workload.name, place=where, needed=needed, remedy=remedy)
        elif curve.seeds < SEEDS:
            yield Obstacle.FEW_SEEDS(workload=workload.name, needed=SEEDS, remedy=remedy)

    def _remedy(self) -> Note:
        scope, curves = self.settings.scope, self.scheduler.curves
        if curves and all(curve.pointless for curve in curves):
            return Remedy.MORE_UPDATES()
        return Remedy.MORE_ROOM() if scope.max_degree or scope.max_vertices else Remedy.MORE_TIME()

    def _refutation(self, evidence: Evidence, check: str, text: str) -> Refutation:
        curve, metric, gap = evidence.curve, evidence.metric, evidence.gap
        result, workload, saved = self.result, curve.workload, []
        for size, timed in evidence.traces.items():
            try:
                saved.append(str(save(timed, result.target, workload, size, self.settings.out)))
            except UsageError as error:
                result.stats.note(CostRemark.UNSAVED(error=str(error)))
        by = "" if result.target.static else f" by an {_adversary(curve)} adversary"
        sample = curve.samples[gap.large.size][-1]
        return Refutation(
            check,
            f"{text} is refuted{by}: {_describe(curve, metric, gap)}. A second measurement gave "
            f"{evidence.again:.1f} times",
            Trace(sample.n, sample.delta),
            command=self._command(metric, workload),
            saved=saved,
            evidence={
                "claim": text,
                "quantity": metric.name,
                "workload": workload.name,
                "axis": workload.axis,
                "sizes": [gap.small.size, gap.large.size],
                "figures": [gap.small.value, gap.large.low],
                "gap": round(gap.least, 2),
            },
        )

    def _command(self, metric: Metric, workload: Workload) -> str:
        result, settings = self.result, self.settings
        scope = settings.scope
        flags = {
            **scope.contract.given(),
            "max_degree": scope.max_degree,
            "max_n": scope.max_vertices,
            "adversary": "adaptive" if self.options.adaptive else None,
            "worst_case": self.options.worst_case or None,
            "time": settings.seconds if (settings.seconds or 0) > COST_SECONDS else None,
            "seed": settings.seed,
        }
        words = ["dyncolor", "cost", *result.target.arguments()]
        for option in dict.fromkeys([metric.option, *self.options.claims.keys() & {"query_time"}]):
            words += [flag(option), str(self.options.claims[option])]
        unnamed = workload.is_users and ":" not in workload.name  # it was given as a function
        name = f"FILE.py:{workload.name}" if unnamed else workload.name
        words += ["--workload", name, *result.flags]
        for key, value in result.target.variants[0].items():
            words += ["--option", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
        given = ((key, value) for key, value in flags.items() if value is not None)
        words += [flag(key) if value is True else f"{flag(key)}={value}" for key, value in given]
        return shlex.join(words)

    def _whole_reads(self) -> Note:
        in_python = self.scheduler.conditions.profile.capabilities.in_process
        return CostRemark.WHOLE_READS(fix="Add color(v)" if in_python else "Offer 'color'")

    def _remarks(self) -> Iterator[Note]:
        result, scheduler, claims = self.result, self.scheduler, self.options.claims
        profile, curves = scheduler.conditions.profile, scheduler.curves
        capabilities = profile.capabilities
        for curve in curves:
            in_degree = curve.workload.is_users and curve.workload.axis == DELTA
            if in_degree and curve.pointless and len(curve.samples) < 2:
                yield CostRemark.NOT_IN_DEGREE(workload=curve.workload.name)
        stops = {c.workload.axis: c.cramped for c in curves if c.cramped}
        yield from (CostRemark.ENDED(why=why) for why in stops.values())
        yield from scheduler.stats.remarks
        if capabilities.static:
            return
        passing, timed = not result.failures, TIME.option in claims or not claims
        if self.options.adaptive and result.curves and result.adversary == "oblivious":
            yield CostRemark.NOT_ADAPTIVE()
        if result.worst_case:
            yield CostRemark.NO_CLOCK()
        elif passing and timed and "work" not in capabilities.probes:
            yield CostRemark.NO_COUNT()
        if passing and result.recolored is False and [*claims] != [MEMORY.option]:
            yield CostRemark.NO_RECOLORING()
        if passing and not scheduler.conditions.sweeps_large:
            yield CostRemark.FEW_SWEEPS(items=SWEPT_ITEMS)
        if scheduler.memory.off_heap and (MEMORY.option in claims or not claims):
            yield CostRemark.OFF_HEAP()
        if self.settings.scope.contract.max_recourse is not None:
            yield CostRemark.MAX_RECOURSE()
        if not capabilities.points and not (TIME.option in claims and profile.hides_repairs):
            yield self._whole_reads()


def _adversary(*curves: Curve) -> str:
    """What it was in fact: a workload that reads no color is oblivious, whatever was allowed."""
    samples = (sample for curve in curves for some in curve.samples.values() for sample in some)
    return "adaptive" if any(sample.adaptive for sample in samples) else "oblivious"


def _describe(curve: Curve, metric: Metric, gap: Gap) -> str:
    first, *rest = points = gap.evidence
    figures = [f"{'at most ' if first.unresolved else ''}{metric.show(first.value)}{metric.unit}"]
    figures += [metric.show(point.value) for point in rest]
    places = [place(curve.workload.axis, point.size) for point in points]
    peak = curve.worst_case and metric.is_count
    said = (
        f"on the workload {curve.workload.name}, {metric.phrase}{' up to' if peak else ''} "
        f"{listed([f'{figure} at {where}' for figure, where in zip(figures, places, strict=True)])}"
        f": {gap.width:.1f} times the growth that the claim allows"
    )
    if gap.steady:
        return f"{said}, with no sign of levelling off"
    if gap.refutes and gap.least < 0.9 * gap.width:
        return f"{said} (at least {gap.least:.1f}, allowing for chance and a run cut short)"
    return said
