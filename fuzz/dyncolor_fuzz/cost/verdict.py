"""From what `cost` has measured to a verdict on each claim."""

import json
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from dyncolor_fuzz.cost.curves import Curve, reach, trends
from dyncolor_fuzz.cost.exporting import save
from dyncolor_fuzz.cost.notes import CostReason, CostRemark
from dyncolor_fuzz.cost.options import COST_SECONDS, Question
from dyncolor_fuzz.cost.report import NO_RECOLORING, describe_gap, describe_reach
from dyncolor_fuzz.cost.result import CostResult
from dyncolor_fuzz.cost.samples import (
    ADVERSARIES,
    AXES,
    DELTA,
    MEMORY,
    RECOURSE,
    TIME,
    WORK,
    CostProfile,
    N,
    Quantity,
    Refutation,
)
from dyncolor_fuzz.cost.schedule import Evidence, Scheduler
from dyncolor_fuzz.cost.workloads.workload import Workload
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.wording import listed
from dyncolor_fuzz.settings import Settings
from dyncolor_spec.errors import UsageError
from dyncolor_spec.growth import Bound

_AT_TOP = "That is the largest size at which it can be played"
_UNWEIGHED = (
    "its memory cannot be read. A JVM needs jcmd beside java, and a program must be built "
    "without a sanitizer"
)


@dataclass
class Verdicts:
    result: CostResult
    settings: Settings
    question: Question
    scheduler: Scheduler
    profile: CostProfile

    def enter(self) -> None:
        result, scheduler, bounds = self.result, self.scheduler, self.question.bounds()
        curves = [curve for curve in scheduler.curves if curve.samples]
        result.stats.updates += scheduler.updates
        result.stats.runs += scheduler.measurements
        worst_case = self.question.worst_case
        claims = [self._claim(q, bounds) for q in bounds if q != WORK or worst_case]
        result.stats.checks |= {claim["check"] for claim in claims}
        result.details["cost"] = {
            "adversary": self.question.adversary,
            "worst_case": worst_case,
            "claims": claims,
            "reach": reach(curves, RECOURSE if worst_case else TIME),
            "recolored": self._recolored(),
            "trends": trends(curves, [(k, e.curve.workload) for k, e in scheduler.refuted.items()]),
            "curves": [curve.to_json(bounds) for curve in curves],
        }
        if not bounds and not result.details["cost"]["trends"]:
            result.stats.note(
                CostReason.TEXT(
                    text=f"too few sizes were measured to say anything. {self._remedy()}"
                )
            )
        for note in self._notes(bounds):
            result.stats.note(CostRemark.TEXT(text=note))

    def _claim(self, quantity: Quantity, bounds: Mapping[Quantity, Bound]) -> dict[str, Any]:
        check, text = quantity.check, bounds[quantity].text
        if evidence := self.scheduler.refuted.get(check):
            refutation = self._refutation(evidence, text)
            self.result.failures.append(refutation)
            verdict, reason = "fail", refutation.message
        elif doubt := next(self._doubts(quantity, bounds), None):
            verdict, reason = "inconclusive", f"{text} is undecided: {doubt}"
            self.result.stats.note(CostReason.TEXT(text=f"{check}: {reason}"))
        else:
            held = describe_reach(reach(self.scheduler.curves, quantity))
            each = " for each single update" * (self.question.worst_case and quantity != MEMORY)
            verdict, adversary = "pass", self.question.adversary
            reason = f"{text} holds{each} against an {adversary} adversary up to {held}"
            if quantity == RECOURSE and self._recolored() is False:
                reason += f", but {NO_RECOLORING}"
        return {"check": check, "claim": text, "verdict": verdict, "reason": reason}

    def _recolored(self) -> bool | None:
        """Whether any workload that grows n made the target recolor. None if none was played."""
        curves = [curve for curve in self.scheduler.curves if curve.workload.axis == N]
        samples = [sample for c in curves for some in c.samples.values() for sample in some]
        return any(sample.recourse for sample in samples) if samples else None

    def _doubts(self, quantity: Quantity, bounds: Mapping[Quantity, Bound]) -> Iterator[str]:
        if self.settings.halt.is_set():
            yield "it was interrupted"
        curves = self.scheduler.curves
        gaps = [
            (gap, curve, q)
            for q in bounds
            for curve in curves
            if q.check == quantity.check and (gap := curve.gap(q, bounds[q])) and gap.doubtful
        ]
        for gap, curve, q in sorted(gaps, key=lambda found: -found[0].most):
            sizes = curve.workload.shapes(self.profile, self.settings.scope)
            at_top = gap.large.size >= max(sizes) and not gap.may_refute
            why = curve.cramped or (_AT_TOP if at_top else "More --time may decide it")
            yield (
                f"{describe_gap(curve.workload, q, gap, worst_case=self.question.worst_case)}, "
                "which is too much for a pass and "
                f"{'was not confirmed' if gap.may_refute else 'too little for a failure'}. "
                f"{why[0].upper()}{why[1:]}"
            )
        for curve in curves:
            if curve.suspect == quantity:
                yield f"on {curve.workload.name}, {curve.cramped}"
        if not any(curve.gap(quantity) for curve in curves):
            unread = any(c.samples for c in curves) and not any(c.points(quantity) for c in curves)
            yield _UNWEIGHED if unread else f"too few sizes were measured. {self._remedy()}"
        for curve in curves:
            if short := self._falls_short(curve, quantity):
                yield short
        if quantity in (TIME, WORK) and self.profile.hides_repairs:
            yield f"it repairs when it is read, and {self._unseen_repairs()}"
        if self.result.stats.missed():
            yield "no two neighbors ever both had a color"

    def _remedy(self) -> str:
        scope, curves = self.settings.scope, self.scheduler.curves
        if curves and all(curve.pointless for curve in curves):
            return "A workload needs 60 updates or more at each size, and something to aim at"
        capped = bool(scope.max_degree or scope.max_vertices)
        return "Raise --time" + ", --max-degree or --max-n" * capped

    def _falls_short(self, curve: Curve, quantity: Quantity) -> str:
        workload = curve.workload
        needed = self.scheduler.needed(curve) if quantity == TIME else workload.series.least
        top = max(curve.samples, default=0)
        if top >= needed or curve.pointless or (workload.series.is_small and quantity == MEMORY):
            return ""
        why = curve.cramped or self._remedy()
        return (
            f"{workload.name} reached {AXES[workload.axis]} = {top:,}, and a pass needs "
            f"{needed:,}. {why[0].upper()}{why[1:]}"
        )

    def _refutation(self, evidence: Evidence, text: str) -> Refutation:
        workload, quantity, gap = evidence.curve.workload, evidence.quantity, evidence.gap
        sample = evidence.curve.samples[gap.large.size][-1]
        worst_case, traces = self.question.worst_case, []
        for size, timed in evidence.traces.items():
            try:
                traces.append(
                    str(save(timed, self.result.target, workload, size, self.settings.out))
                )
            except UsageError as error:
                self.result.stats.note(CostRemark.TEXT(text=str(error)))
        return Refutation(
            quantity.check,
            f"{text} is refuted by an {self.question.adversary} adversary: "
            f"{describe_gap(workload, quantity, gap, worst_case=worst_case)}. A second "
            f"measurement gave {evidence.again:.1f} times",
            Trace(sample.n, sample.delta),
            command=self._command(quantity, text, workload),
            evidence={
                "claim": text,
                "quantity": quantity.name,
                "workload": workload.name,
                "axis": workload.axis,
                "sizes": [gap.small.size, gap.large.size],
                "figures": [gap.small.high, gap.large.low],
                "gap": round(gap.least, 2),
                "traces": traces,
            },
        )

    def _command(self, quantity: Quantity, text: str, workload: Workload) -> str:
        result, settings = self.result, self.settings
        scope = settings.scope
        flags = {
            **{key.replace("_", "-"): value for key, value in vars(scope.contract).items()},
            "max-degree": scope.max_degree,
            "max-n": scope.max_vertices,
            "adversary": None if self.question.adversary == ADVERSARIES[0] else "adaptive",
            "worst-case": self.question.worst_case or None,
            "time": settings.seconds if (settings.seconds or 0) > COST_SECONDS else None,
            "seed": settings.seed,
        }
        words = ["dyncolor", "cost", *result.target.arguments(), quantity.flag, text]
        loadable = ":" in workload.name or not workload.is_users
        words += ["--workload", "FILE.py:" * (not loadable) + workload.name, *result.flags]
        for key, value in result.target.variants[0].items():
            words += ["--option", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
        given = ((key, value) for key, value in flags.items() if value is not None)
        words += [f"--{key}" if value is True else f"--{key}={value}" for key, value in given]
        return shlex.join(words)

    def _unseen_repairs(self) -> str:
        fix = "Add color(v)" if self.profile.capabilities.in_process else "Offer 'color'"
        return (
            "it shows only all colors at once, so a lazy repair that takes less time than listing "
            f"them is not seen. {fix}"
        )

    def _notes(self, bounds: Mapping[Quantity, Bound]) -> Iterator[str]:
        profile = self.profile
        curves, timed = self.scheduler.curves, TIME in bounds or not bounds
        if self.question.workloads:
            names = [*dict.fromkeys(curve.workload.name for curve in curves)]
            yield f"only {listed(names)} {'were' if names[1:] else 'was'} played"
        for curve in curves:
            if (
                curve.workload.is_users
                and curve.workload.axis == DELTA
                and curve.pointless
                and not curve.gap(RECOURSE)
            ):
                yield f"{curve.workload.name} was not grown in Δ, as its degrees do not follow it"
        if self.question.worst_case:
            yield "the clock was not used: a single update is judged by counts alone"
        elif not self.result.failures and timed and "work" not in profile.capabilities.probes:
            yield "the clock cannot tell a time of 1 from one of log Δ, but probe_work would"
        if not self.result.failures and self._recolored() is False and [*bounds] != [MEMORY]:
            yield NO_RECOLORING
        if self.scheduler.off_heap and (MEMORY in bounds or not bounds):
            yield "its memory does not all come from glibc's malloc, so its resident size was read"
        yield from self.scheduler.notes
        if self.settings.scope.contract.max_recourse is not None:
            yield "--max-recourse was checked only on the small graphs that came first"
        if not profile.capabilities.points and not (TIME in bounds and profile.hides_repairs):
            yield self._unseen_repairs()
        stops = {c.workload.axis: c.cramped for c in self.scheduler.curves if c.cramped}
        yield from (f"the growth ended, as {why}" for why in stops.values())
