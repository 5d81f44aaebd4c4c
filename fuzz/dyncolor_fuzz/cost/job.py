"""The job of `cost`: measure how time, memory and recourse grow, and judge the claims."""

import time
from collections import Counter
from dataclasses import replace
from typing import Any

from dyncolor_fuzz.cost.exporting import export
from dyncolor_fuzz.cost.measuring import meet
from dyncolor_fuzz.cost.metrics import METRICS, TIME, Metric
from dyncolor_fuzz.cost.notes import CostReason
from dyncolor_fuzz.cost.options import COST_SECONDS, JobOptions, is_users
from dyncolor_fuzz.cost.result import CostResult
from dyncolor_fuzz.cost.samples import Conditions, CostProfile
from dyncolor_fuzz.cost.schedule import Broken, Scheduler, call
from dyncolor_fuzz.cost.verdict import Verdicts
from dyncolor_fuzz.cost.workloads.catalog import STATIC_WORKLOADS, WORKLOADS
from dyncolor_fuzz.cost.workloads.users import users_workloads
from dyncolor_fuzz.cost.workloads.workload import Workload
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.targets.meters import Clock
from dyncolor_fuzz.verify.job import verify_target
from dyncolor_spec.contract import flag
from dyncolor_spec.errors import UsageError
from dyncolor_spec.growth import Bound
from dyncolor_spec.partial import SITUATIONS

_FIRST_CHECK_UPDATES = 10_000
_MARGIN = 0.05
"""The share of the budget that is kept for starting, stopping and the reports."""


def cost_of(
    target: Target, settings: Settings, options: JobOptions, clock: Clock | None = None
) -> CostResult:
    """`clock`, which must pickle, stands in for the target's CPU time."""
    began, budget = time.monotonic(), settings.seconds or COST_SECONDS
    target = replace(target, variants=target.variants[:1])
    result = _check_first(target, replace(settings, seconds=budget / 3))
    result.worst_case, facts = options.worst_case, result.stats.target
    refused: dict[str, Any] = facts.refused
    settings = replace(settings, scope=replace(settings.scope, **refused))
    conditions = Conditions(
        settings.scope,
        CostProfile(tight_degree=facts.tight_degree, first_color=facts.first_color),
        adaptive=options.adaptive,
        claimed=[*options.claims],
        worst_case=options.worst_case,
        degeneracy=any("degeneracy" in bound.names for bound in options.bounds().values()),
        any_integers=facts.any_integers,
        seed=settings.seed,
        clock=clock,
    )
    if not result.failures and not settings.halt.is_set():
        with Sandbox(target, settings.limits) as sandbox:
            try:
                profile = call(sandbox, settings, meet, conditions).value or CostProfile()
                conditions = replace(conditions, profile=profile)
                left = max(budget * (1 - _MARGIN) - (time.monotonic() - began), 1e-3)
                workloads = _chosen(options, profile, settings)
                if size := options.export_size():
                    paths = export(result, sandbox, settings, conditions, workloads, size)
                    result.exported, result.curves = [*paths], []
                elif not settings.halt.is_set():
                    result.bounds = bounds = _bounds(options, conditions)
                    timed = replace(settings, seconds=left)
                    scheduler = Scheduler(sandbox, timed, conditions, workloads, bounds)
                    scheduler.run()
                    Verdicts(result, settings, options, scheduler).enter()
            except Broken as broken:
                triage = settings.triage(sandbox)
                if failure := triage.confirm(broken.args[0], Counter(), result.stats):
                    result.failures.append(triage.shrink(failure))
                else:
                    result.stats.note(CostReason.BROKE_OFF())
    result.interrupted = settings.halt.is_set()
    result.seconds = time.monotonic() - began
    return result


def _check_first(target: Target, settings: Settings) -> CostResult:
    """A short `verify`: most wrong colorings show on small graphs, and shrink at once there."""
    briefly = replace(settings, updates=_FIRST_CHECK_UPDATES, strict=False, full=False)
    first = verify_target(target, briefly)
    reached = Counter({name: first.stats.reached[name] for name in SITUATIONS})
    stats = replace(first.stats, reached=+reached, peaks={}, required=set())
    if stats.updates < _FIRST_CHECK_UPDATES and not (first.failures or settings.halt.is_set()):
        stats.note(CostReason.FEW_UPDATES(wanted=_FIRST_CHECK_UPDATES, done=stats.updates))
        stats.checks = stats.checks if stats.updates else set()
    return CostResult(target, stats, first.failures, seed=settings.seed, flags=first.flags)


def _bounds(options: JobOptions, conditions: Conditions) -> dict[Metric, Bound]:
    """Each claim, for each metric that can judge it. One that none can is bad usage."""
    claims, capabilities = options.bounds(), conditions.profile.capabilities
    bounds = {m: claims[m.option] for m in METRICS if m.option in claims and m.applies(conditions)}
    for option in claims.keys() - {metric.option for metric in bounds}:
        if capabilities.static:
            why = "a function that colors from scratch has no updates. Claim --call-time"
        elif all(metric.of_whole_graph for metric in METRICS if metric.option == option):
            why = "that is for a function that colors from scratch, under --static"
        elif not conditions.charges_reads and not capabilities.points:
            fix = "Add color(v)" if capabilities.in_process else "Offer 'color'"
            why = f"the target shows only all colors at once. {fix}"
        else:
            fix = "Add probe_work(self)" if capabilities.in_process else "Offer 'work'"
            why = (
                "--worst-case does not use the clock, which is too noisy for a single update, so "
                f"it needs the target's own count. {fix}, which gives the steps so far"
            )
        raise UsageError(f"{flag(option)} cannot be judged: {why}.")
    return bounds


def _chosen(options: JobOptions, profile: CostProfile, settings: Settings) -> list[Workload]:
    static = profile.capabilities.static
    suited = [w for w in (STATIC_WORKLOADS if static else WORKLOADS) if w.suits(profile)]
    if not options.workloads:
        metrics = [metric for metric in METRICS if metric.option in options.claims] or [TIME]
        return [workload for workload in suited if any(m.needs(workload) for m in metrics)]
    names, chosen = dict.fromkeys(workload.name for workload in suited), []
    for wanted in dict.fromkeys(options.workloads):
        if is_users(wanted):
            timeout = settings.limits.timeout
            in_n, in_degree = users_workloads(wanted, adaptive=options.adaptive, timeout=timeout)
            least = in_degree.series.least
            chosen += [in_n, in_degree] if settings.scope.degree(least) == least else [in_n]
        elif wanted in names:
            chosen += [workload for workload in suited if workload.name == wanted]
        else:
            raise UsageError(
                f"the workload {wanted} does not suit this target. These do: {', '.join(names)}."
            )
    return chosen
