"""Running a saved trace or a real graph file under check."""

import time
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from dyncolor_fuzz.findings.culprits import Culprits
from dyncolor_fuzz.findings.triage import hit_a_limit
from dyncolor_fuzz.jobs.settings import Settings
from dyncolor_fuzz.records.results import Failure, Result
from dyncolor_fuzz.records.target import Target
from dyncolor_fuzz.records.trace import Trace, legal
from dyncolor_fuzz.reports.text import PrintableResult
from dyncolor_fuzz.sandbox.playback import locate, play, sampling_for
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.session.sampling import Sampling
from dyncolor_fuzz.streams import Stream
from dyncolor_spec.errors import UsageError

MODES = ("auto", "every", "sampled")
Coloring = Mapping[Any, str]


def replay_stream(
    stream: Stream, target: Target, settings: Settings, mode: str = "auto", *, colors: bool = False
) -> tuple[Result, Coloring | None]:
    """A failure is shrunk and saved. With `colors`, a pass comes with the final coloring."""
    most = settings.scope.max_degree
    if most and stream.peak_degree > most:
        raise UsageError(
            f"the file reaches degree {stream.peak_degree}, above --max-degree {most}. "
            "Raise that, or thin the graph with --window-edges."
        )
    degree, contract = max(stream.peak_degree, 1), settings.scope.contract
    trace = Trace(stream.n, degree, settings.seed, stream.updates, contract, target.variants[0])
    result, coloring = _replay(trace, target, settings, mode, colors, stream.labels, shrink=True)
    result.details |= {
        "graph": {"vertices": stream.n, "edges": stream.edges, "peak_degree": stream.peak_degree},
        "skipped": dict(stream.skipped),
        "format": stream.format,
        "reading": list(stream.notes),
    }
    return result, coloring


def replay_trace(
    trace: Trace,
    path: Path | None,
    target: Target,
    settings: Settings,
    mode: str = "auto",
    *,
    colors: bool = False,
    shrink: bool = False,
) -> tuple[Result, Coloring | None]:
    """What `settings` says of the contract overrules the trace.

    A failure is left as it is, or with `shrink` made smaller and saved as a new trace.
    """
    trace = replace(
        trace,
        contract=settings.scope.contract.over(trace.contract),
        sampled=trace.sampled and mode != "every",
        options={**target.variants[0], **trace.options},
    )
    result, coloring = _replay(trace, target, settings, mode, colors, None, shrink=shrink)
    for failure in () if shrink else result.failures:
        failure.path = path
    graph = trace.final_graph()
    result.details |= {
        "graph": {
            "vertices": len(graph.vertices()),
            "edges": graph.m,
            "peak_degree": legal(trace)[1],
        },
        "skipped": {"self_loops": 0, "duplicates": 0, "absent": 0},
        "format": "trace",
        "reading": [],
    }
    return result, coloring


def _replay(
    trace: Trace,
    target: Target,
    settings: Settings,
    mode: str,
    colors: bool,
    labels: Sequence[str] | None,
    *,
    shrink: bool,
) -> tuple[Result, Coloring | None]:
    if mode not in MODES:
        raise UsageError(f"the check mode is one of {', '.join(MODES)}, not {mode!r}")
    began, total = time.monotonic(), len(trace.updates)
    sampling = {"auto": sampling_for(trace), "every": None, "sampled": Sampling()}[mode]
    if target.static and mode == "every":
        sampling = Sampling(stride=1)
    _require_class(trace, labels or range(trace.n))
    watch = Watch(halt=settings.halt)
    watch.on_poll = lambda done: settings.progress(f"{target.name}: {done:,} of {total:,} updates")
    result = PrintableResult(target, seed=trace.seed, flags=settings.limits.flags())
    with Sandbox(target, settings.limits) as sandbox:
        outcome = play(sandbox, trace, sampling, watch, colors=colors)
        if outcome.failure and hit_a_limit(outcome.failure):
            second = play(sandbox, trace, sampling, watch, colors=colors)
            if not second.failure:
                second.tally.note("a first run met the time or memory limit; the second did not")
            outcome = second
        elif outcome.failure and outcome.failure.at_exit:
            outcome.failure = Culprits(sandbox, outcome.failure, watch).first_update(
                outcome.failure
            )
            outcome.position = len(outcome.failure.trace.updates)
        elif outcome.failure and outcome.tally.mode.startswith("sampled"):
            outcome = locate(sandbox, outcome, watch)
        if outcome.failure:
            result.failures.append(_finding(outcome, sandbox, settings, labels, shrink))
    result.tally = tally = outcome.tally
    tally.required.clear()  # a replay answers for this one sequence, whatever it reaches
    if tally.mode.startswith("sampled") and tally.traits:
        if not tally.traits.points:
            for name in ("conflict", "full-neighborhood", "recoloring"):  # counted on old colors
                del tally.reached[name]
        if not tally.traits.shows_changes:
            tally.peaks.pop("recourse", None)  # a sweep sees the changes of many updates at once
    result.details["mode"] = tally.mode.partition(":")[0]
    result.interrupted = settings.halt.is_set()
    result.seconds = time.monotonic() - began
    return result, outcome.value


def _require_class(trace: Trace, labels: Sequence[object]) -> None:
    if trace.contract.graphs in (None, "any"):
        return
    graph = trace.empty_graph()
    for position, (op, u, v) in enumerate(trace.updates, 1):
        if objection := graph.objection((op, u, v)):
            raise UsageError(
                f"update {position:,} ({op} {labels[u]} {labels[v]}) is outside --graphs "
                f"{trace.contract.graphs}: {objection}. Replay others, or leave out the flag."
            )
        graph.apply((op, u, v))


def _finding(
    outcome: Outcome,
    sandbox: Sandbox,
    settings: Settings,
    labels: Sequence[str] | None,
    shrink: bool,
) -> Failure:
    failure, triage = outcome.failure, settings.triage(sandbox)
    assert failure is not None
    failure.found_after = outcome.position
    if not shrink:
        triage.film(failure)
        return failure
    if labels is not None:
        where = "before the first update"
        if updates := list(failure.trace.updates):
            op, u, v = updates[-1]
            where = f"update {outcome.position:,} ({op} {labels[u]} {labels[v]})"
        failure.as_found = f"{where}: {failure.describe(labels[v] for v in failure.vertices)}"
    if hit_a_limit(failure):  # it has had its second run
        triage.save(failure)
        return triage.shrink(failure)
    return triage.shrink(triage.confirm(failure, Counter(), outcome.tally) or failure)
