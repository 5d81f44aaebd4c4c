"""The job of `cost`: measure how time, memory and recourse grow, and judge the claims."""

import time
from collections import Counter
from dataclasses import replace
from typing import Any

from dyncolor_fuzz.adversaries.table import WORKLOADS
from dyncolor_fuzz.adversaries.workloads import Workload
from dyncolor_fuzz.engines.measuring import Conditions, meet
from dyncolor_fuzz.jobs.climbing import Broken, Climb
from dyncolor_fuzz.jobs.question import COST_SECONDS, Question
from dyncolor_fuzz.jobs.settings import Settings
from dyncolor_fuzz.jobs.verdicts import Verdicts
from dyncolor_fuzz.jobs.verification import verify_target
from dyncolor_fuzz.records.costs import (
    Subject,
)
from dyncolor_fuzz.records.results import Failure, Result
from dyncolor_fuzz.records.target import Target
from dyncolor_fuzz.reports.text import PrintableResult
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.targets.meters import Clock
from dyncolor_spec.errors import UsageError
from dyncolor_spec.partial import SITUATIONS

_FIRST_CHECK_UPDATES = 10_000
_MARGIN = 0.05
"""The share of the budget that is kept for starting, stopping and the reports."""


def cost_of(
    target: Target, settings: Settings, question: Question, clock: Clock | None = None
) -> Result:
    """`clock`, which must pickle, stands in for the target's CPU time."""
    began, budget = time.monotonic(), settings.seconds or COST_SECONDS
    if settings.updates or settings.workers > 1 or settings.scope.length:
        raise UsageError("cost takes its budget from time alone: drop updates, workers and length")
    if target.static:
        raise UsageError(
            "a static function colors from scratch, so it has no update time, space or recourse "
            "to judge. Check it with verify --static."
        )
    target = replace(target, variants=target.variants[:1])
    # Small graphs first: most wrong colorings show there, and shrink at once.
    first = verify_target(
        target, replace(settings, seconds=budget / 20, updates=_FIRST_CHECK_UPDATES, strict=False)
    )
    reached = Counter({name: first.tally.reached[name] for name in SITUATIONS})
    tally = replace(first.tally, reached=+reached, peaks={}, required=set(), doubts=[])
    refused: dict[str, Any] = tally.refused
    settings = replace(settings, scope=replace(settings.scope, **refused))
    result = PrintableResult(target, tally, first.failures, seed=settings.seed, flags=first.flags)
    if not result.failures and not settings.halt.is_set():
        conditions = Conditions(
            settings.scope,
            adaptive=question.adversary == "adaptive",
            closely=question.recourse is not None,
            any_integers=first.tally.any_integers,
            clock=clock,
        )
        with Sandbox(target, settings.limits) as sandbox:
            try:
                conditions = replace(conditions, subject=_meet(sandbox, settings, conditions))
                left = max(budget * (1 - _MARGIN) - (time.monotonic() - began), 1e-3)
                workloads = _chosen(question, conditions.subject)
                timed = replace(settings, seconds=left)
                climb = Climb(sandbox, timed, conditions, workloads, question.bounds())
                climb.run()
                Verdicts(result, settings, question, climb, conditions.subject).enter()
            except Broken as broken:
                _enter_failure(result, broken.args[0], sandbox, settings)
    result.interrupted = settings.halt.is_set()
    result.seconds = time.monotonic() - began
    return result


def _meet(sandbox: Sandbox, settings: Settings, conditions: Conditions) -> Subject:
    outcome = sandbox.call(meet, conditions, watch=Watch(halt=settings.halt))
    if outcome.failure:
        raise Broken(outcome.failure)
    subject: Subject = outcome.value or Subject()
    return subject


def _chosen(question: Question, subject: Subject) -> list[Workload]:
    suited = [workload for workload in WORKLOADS if workload.suits(subject)]
    names = dict.fromkeys(workload.name for workload in suited)
    for name in question.workloads:
        if name not in names:
            raise UsageError(
                f"the workload {name} does not suit this target. These do: {', '.join(names)}."
            )
    return [w for w in suited if not question.workloads or w.name in question.workloads]


def _enter_failure(result: Result, seen: Failure, sandbox: Sandbox, settings: Settings) -> None:
    triage = settings.triage(sandbox)
    if failure := triage.confirm(seen, Counter(), result.tally):
        result.failures.append(triage.shrink(failure))
    else:
        result.doubts.append("the measurements broke off, so there is no verdict on the costs")
