"""The job of `cost`: measure how time, memory and recourse grow, and judge the claims."""

import time
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from dyncolor_fuzz.cost.exporting import export
from dyncolor_fuzz.cost.measuring import Conditions, meet
from dyncolor_fuzz.cost.notes import CostReason
from dyncolor_fuzz.cost.options import COST_SECONDS, Question, is_users
from dyncolor_fuzz.cost.result import CostResult
from dyncolor_fuzz.cost.samples import MEMORY, RECOURSE, CostProfile, Quantity
from dyncolor_fuzz.cost.schedule import Broken, Scheduler
from dyncolor_fuzz.cost.verdict import Verdicts
from dyncolor_fuzz.cost.workloads.catalog import WORKLOADS
from dyncolor_fuzz.cost.workloads.users import users_workloads
from dyncolor_fuzz.cost.workloads.workload import Workload
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.targets.meters import Clock
from dyncolor_fuzz.targets.python import STATIC_HINT
from dyncolor_fuzz.verify.job import verify_target
from dyncolor_spec.errors import UsageError
from dyncolor_spec.partial import SITUATIONS

_FIRST_CHECK_UPDATES = 10_000
_MARGIN = 0.05
"""The share of the budget that is kept for starting, stopping and the reports."""
_NOT_STATIC = (
    "A function that colors a whole graph from scratch has no update time, space or recourse to "
    "judge. Check its colors with `dyncolor verify --static`."
)
_NOTHING: dict[str, Any] = {"claims": [], "trends": [], "curves": []}


def cost_of(
    target: Target, settings: Settings, question: Question, clock: Clock | None = None
) -> Result:
    """`clock`, which must pickle, stands in for the target's CPU time."""
    began, budget = time.monotonic(), settings.seconds or COST_SECONDS
    if settings.updates or settings.workers > 1 or settings.scope.length:
        raise UsageError("cost takes its budget from time alone: drop updates, workers and length")
    if target.static:
        raise UsageError(f"--static is not for cost. {_NOT_STATIC}")
    target = replace(target, variants=target.variants[:1])
    # Small graphs first: most wrong colorings show there, and shrink at once.
    briefly = replace(
        settings, seconds=budget / 20, updates=_FIRST_CHECK_UPDATES, strict=False, full=False
    )
    try:
        first = verify_target(target, briefly)
    except UsageError as error:
        raise UsageError(str(error).replace(STATIC_HINT, f" {_NOT_STATIC}")) from None
    reached = Counter({name: first.stats.reached[name] for name in SITUATIONS})
    stats = replace(
        first.stats, reached=+reached, peaks={}, required=set(), notes=first.stats.remarks
    )
    refused: dict[str, Any] = stats.target.refused
    settings = replace(settings, scope=replace(settings.scope, **refused))
    result = CostResult(target, stats, first.failures, seed=settings.seed, flags=first.flags)
    if not result.failures and not settings.halt.is_set():
        conditions = Conditions(
            settings.scope,
            CostProfile(
                tight_degree=first.stats.target.tight_degree,
                first_color=first.stats.target.first_color,
            ),
            adaptive=question.adversary == "adaptive",
            closely=question.recourse is not None,
            worst_case=question.worst_case,
            degeneracy=any("degeneracy" in bound.names for bound in question.bounds().values()),
            any_integers=first.stats.target.any_integers,
            seed=settings.seed,
            clock=clock,
        )
        with Sandbox(target, settings.limits) as sandbox:
            try:
                conditions = replace(conditions, profile=_meet(sandbox, settings, conditions))
                left = max(budget * (1 - _MARGIN) - (time.monotonic() - began), 1e-3)
                workloads = _chosen(question, conditions.profile, settings)
                if size := question.export_size():
                    paths = export(result, sandbox, settings, conditions, workloads, size)
                    result.details["cost"] = _NOTHING | {"exported": [*map(str, paths)]}
                else:
                    _require_counts(question, conditions.profile, settings)
                    timed, bounds = replace(settings, seconds=left), question.bounds()
                    scheduler = Scheduler(sandbox, timed, conditions, workloads, bounds)
                    scheduler.run()
                    Verdicts(result, settings, question, scheduler, conditions.profile).enter()
            except Broken as broken:
                _enter_failure(result, broken.args[0], sandbox, settings)
    result.interrupted = settings.halt.is_set()
    result.seconds = time.monotonic() - began
    return result


def _meet(sandbox: Sandbox, settings: Settings, conditions: Conditions) -> CostProfile:
    outcome = sandbox.call(meet, conditions, watch=Watch(halt=settings.halt))
    if outcome.failure:
        raise Broken(outcome.failure)
    profile: CostProfile = outcome.value or CostProfile()
    return profile


def _require_counts(question: Question, profile: CostProfile, settings: Settings) -> None:
    counted = "work" in profile.capabilities.probes or settings.halt.is_set()
    if question.worst_case and question.update_time is not None and not counted:
        fix = "Add probe_work(self)" if profile.capabilities.in_process else "Offer 'work'"
        raise UsageError(
            "--worst-case does not use the clock, which is too noisy for a single update, so "
            f"--update-time needs the target's own count. {fix}, which gives the steps so far."
        )


def _chosen(question: Question, profile: CostProfile, settings: Settings) -> list[Workload]:
    suited = [workload for workload in WORKLOADS if workload.suits(profile)]
    if not question.workloads:
        claimed = question.bounds().keys()
        return [workload for workload in suited if _bears_on(workload, claimed)]
    names, chosen = dict.fromkeys(workload.name for workload in suited), []
    for wanted in dict.fromkeys(question.workloads):
        if is_users(wanted):
            in_n, in_degree = users_workloads(wanted)
            least = in_degree.series.least
            chosen += [in_n, *[in_degree] * (settings.scope.degree(least) == least)]
        elif wanted in names:
            chosen += [workload for workload in suited if workload.name == wanted]
        else:
            raise UsageError(
                f"the workload {wanted} does not suit this target. These do: {', '.join(names)}."
            )
    return chosen


def _bears_on(workload: Workload, claimed: Collection[Quantity]) -> bool:
    """Small graphs say little about memory, and apart from a search, nothing new about time."""
    if workload.searches:
        return [*claimed] != [MEMORY]
    return not workload.series.is_small or RECOURSE in claimed


def _enter_failure(result: Result, seen: Failure, sandbox: Sandbox, settings: Settings) -> None:
    triage = settings.triage(sandbox)
    if failure := triage.confirm(seen, Counter(), result.stats):
        result.failures.append(triage.shrink(failure))
    else:
        result.stats.note(
            CostReason.TEXT(text="the measurements broke off, so there is no verdict on the costs")
        )
