"""Running a saved trace or a real graph file under check."""

import threading
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.model.notes import Reason, Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace, first_illegal, format_update
from dyncolor_fuzz.replay.comparing import Row, require_loadable, stops_for, time_in_turns
from dyncolor_fuzz.replay.debugging import debug, require_debuggable
from dyncolor_fuzz.replay.inputs import decode
from dyncolor_fuzz.replay.labels import with_labels
from dyncolor_fuzz.replay.result import ReplayResult, Source
from dyncolor_fuzz.reports.files import StrPath, as_text, delimited, write_output
from dyncolor_fuzz.reports.wording import plural
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.sandbox.playback import Played, asking_allowed, locate, play, sampling_for
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.streams import Stream
from dyncolor_fuzz.triage.confirm import Triage, hit_a_limit
from dyncolor_fuzz.triage.culprits import Culprits
from dyncolor_spec.coloring import ends_of
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import label_in

_PATIENCE = 3.0
"""The seconds after which a replay may be called slow."""
_SLOW_COLOR = 2e-6
"""Seconds for each vertex and edge, above which a graph file's colors are only sampled."""


class ReplayRemark(Remark):
    NO_COLORS = "{path} was not written, as the replay did not pass"
    LIMIT_ONCE = "a first run met the time or memory limit; the second did not"
    INPUT_FLAGS = (
        "a fuzzer's input makes the same updates only with the target and the flags that the "
        "fuzzer had"
    )
    SLOW_READS = (
        "reading colors is slow, so all were read only {sweeps}. --check sampled reads more, "
        "however long that takes"
    )
    SLOW_SPOT_CHECKS = (
        "reading colors is slow, so all were read only {sweeps}, and the ends of {read:,} of "
        "{total:,} updates. --check sampled reads more, however long that takes"
    )


class ReplayReason(Reason):
    FAILED_ONCE = (
        "the target failed on this input, but not when its updates were played again. Draw all "
        "randomness from `seed`, and keep no state between runs."
    )


@dataclass(frozen=True)
class Options:
    """What a replay is asked for, besides a verdict. See `options.declared.ReplayOptions`."""

    check: str = "auto"
    colors: StrPath | None = None
    labels: StrPath | None = None
    shrink: bool = False
    debug: bool = False
    seed: int | None = None
    """It overrules a trace's."""
    compare: bool = False
    """Whether each target gets a row in the table that compares them."""
    repeat: int = 1


def replay_file(
    source: Stream | Trace | bytes,
    name: str,
    targets: Sequence[Target],
    settings: Settings,
    options: Options,
) -> Iterator[ReplayResult]:
    """`source` is a graph, a trace, or a fuzzer's input. `name` is its path."""
    if options.colors and len(targets) > 1:
        raise UsageError("--colors writes the coloring of one target. Replay them one at a time.")
    if options.debug:
        require_debuggable(targets, name)
    names, path = None, None if name == "-" else Path(name)
    if isinstance(source, bytes):
        trace, failed = decode(source, targets[0], settings)
    elif isinstance(source, Trace):
        trace = _overruled(source, settings.scope, options)
    else:
        contract, labels, names = settings.scope.contract, options.labels, source.labels
        updates = with_labels(source, labels, contract) if labels else source.updates
        trace = Trace(source.n, max(source.peak_degree, 1), options.seed or 0, updates, contract)
    if not isinstance(source, Trace):  # a failure then needs a trace file of its own
        options = replace(options, shrink=True)
    _require_supported(trace, settings.scope)
    traces = [
        replace(trace, options={**target.variants[0], **trace.options, **target.given_options})
        for target in targets
    ]
    if len(targets) > 1:
        require_loadable(targets, traces, settings)
    results = []
    for target, own in zip(targets, traces, strict=True):  # in turn, so as not to disturb the times
        results.append(result := replay_trace(own, path, target, settings, options, names))
        result.source = Source.of(source if isinstance(source, Stream) else trace)
        if result.interrupted:
            break
    if isinstance(source, bytes) and not results[0].failures:
        code = ReplayReason.FAILED_ONCE if failed else ReplayRemark.INPUT_FLAGS
        results[0].stats.note(code())
    time_in_turns([(r, r.row) for r in results if r.row], options.repeat, settings)
    coloring = results[0].coloring
    if options.colors and coloring is None:
        results[0].stats.note(ReplayRemark.NO_COLORS(path=options.colors))
    yield from results  # first, so that a full disk does not cost the verdict
    if options.colors and coloring is not None:
        _write_colors(options.colors, coloring, names or range(trace.n))


def _write_colors(path: StrPath, coloring: Mapping[Any, str], names: Sequence[object]) -> None:
    suffix = Path(path).suffix.lower()
    cell = as_text if suffix in (".csv", ".tsv") else str  # a spreadsheet would open those
    rows = ([*(names[v] for v in ends_of(key)), coloring[key]] for key in sorted(coloring))
    text = delimited((map(cell, row) for row in rows), "," if suffix == ".csv" else "\t")
    write_output(path, text)


def _overruled(trace: Trace, scope: Scope, options: Options) -> Trace:
    if options.labels:
        raise UsageError("--labels is for a graph file. A trace sets one by a line 'label V WORD'.")
    return replace(
        trace,
        seed=trace.seed if options.seed is None else options.seed,
        contract=scope.contract.over(trace.contract),
        unlucky=None if scope.fair_draws else trace.unlucky,
    )


def _require_supported(trace: Trace, scope: Scope) -> None:
    if scope.max_degree and trace.max_degree > scope.max_degree:
        raise UsageError(
            f"the file reaches degree {trace.max_degree}, above --max-degree {scope.max_degree}. "
            "Raise that, or thin a graph file with --window-edges."
        )
    if scope.max_vertices and trace.n > scope.max_vertices:
        raise UsageError(
            f"the file has {trace.n:,} vertices, above --max-n {scope.max_vertices}. Raise that, "
            "or replay a smaller graph."
        )


def replay_trace(
    trace: Trace,
    path: Path | None,
    target: Target,
    settings: Settings,
    options: Options,
    names: Sequence[str] | None = None,
) -> ReplayResult:
    """What `settings` says of the contract overrules the trace, which is stored at `path`.

    `names` are what a graph file calls the vertices.
    """
    trace = replace(
        trace,
        contract=settings.scope.contract.over(trace.contract),
        sampled=trace.sampled and options.check != "every",
        options={**target.variants[0], **trace.options},
    )
    if not (names or trace.contract.problem) and any(label_in(op) for op, _, _ in trace.updates):
        raise UsageError("the trace changes labels, which belong to a problem: add --problem")
    began, total = time.monotonic(), len(trace.updates)
    watch = Watch(halt=settings.halt)
    watch.on_poll = lambda done: settings.progress(f"{target.name}: {done:,} of {total:,} updates")
    result = ReplayResult(target, seed=trace.seed, flags=settings.limits.flags())
    with Sandbox(target, settings.limits) as sandbox:
        _require_contract(sandbox, trace, names or range(trace.n), Watch(halt=settings.halt))
        outcome, slow = _run(sandbox, trace, options, watch, graph_file=bool(names))
        if failure := outcome.failure:
            triage, failure.diagnosis.found_after = settings.triage(sandbox), outcome.position
            if options.shrink:
                failure = _shrunk(failure, outcome.stats, triage, names, slow)
            else:
                triage.take_snapshots(failure)
                failure.path = path
            result.failures.append(failure)
    result.stats = outcome.stats
    result.stats.required.clear()  # a replay answers for this one sequence, whatever it reaches
    played: Played | None = None if outcome.failure else outcome.value
    if result.stats.mode and result.stats.mode.is_sampled:
        _allow_for_sampling(result, played, total)
    result.coloring = played.coloring if played else None
    if options.compare:
        result.row = Row(trace, played.history if played else None)
    result.interrupted = settings.halt.is_set()
    result.seconds = time.monotonic() - began
    if options.debug and not result.interrupted:
        debug(result, trace)
    return result


def _run(
    sandbox: Sandbox, trace: Trace, options: Options, watch: Watch, *, graph_file: bool
) -> tuple[Outcome, bool]:
    """The outcome, with a failure traced to its update, and whether colors are slow to read."""
    static = sandbox.target.static
    every = Sampling(stride=1) if static else None
    sampling = {"auto": sampling_for(trace), "every": every, "sampled": Sampling()}[options.check]
    free_to_choose = options.check == "auto" and not (static or trace.sampled or trace.batched)
    if sampling and free_to_choose:
        sampling = Sampling(thrifty=True)
    stops = stops_for(len(trace.updates)) if options.compare else ()
    attempt = partial(play, sandbox, trace, colors=bool(options.colors), stops=stops)
    may_give_up = free_to_choose and graph_file and trace.contract.max_recourse is None
    outcome = attempt(sampling, _impatient(watch, trace) if may_give_up and not sampling else watch)
    if outcome.stopped and not watch.halt.is_set():
        sampling = Sampling(stride=1, thrifty=True)
        outcome = attempt(sampling, watch)
    failure, slow = outcome.failure, outcome.stats.slow_reads
    if failure and hit_a_limit(failure):
        outcome = attempt(sampling, watch)
        if not outcome.failure:
            outcome.stats.note(ReplayRemark.LIMIT_ONCE())
    elif failure and failure.moment is Moment.EXIT:
        outcome.failure = Culprits(sandbox, failure, watch).first_update(failure)
        outcome.position = len(outcome.failure.trace.updates)
    elif failure and outcome.stats.mode and outcome.stats.mode.is_sampled:
        outcome = locate(sandbox, outcome, watch, slow=slow)
    return outcome, slow


def _impatient(watch: Watch, trace: Trace) -> Watch:
    """Like `watch`, but it also ends a job in which reading every color turns out to be slow."""
    halt, began = threading.Event(), 0.0

    def on_poll(done: int) -> None:
        nonlocal began
        watch.on_poll(done)
        began = began or (time.monotonic() if done else 0)
        spent = time.monotonic() - began if began else 0
        slow = spent > max(_PATIENCE, _SLOW_COLOR * done * (trace.n + done))
        if watch.halt.is_set() or (slow and done < len(trace.updates) / 2):
            halt.set()

    return Watch(halt=halt, on_poll=on_poll)


def _allow_for_sampling(result: ReplayResult, played: Played | None, total: int) -> None:
    """Drop the counters that sampling falsifies, and say how often the colors were read."""
    stats = result.stats
    if not result.capabilities.points:
        for name in ("conflict", "full-neighborhood", "recoloring"):  # counted on old colors
            del stats.reached[name]
    if not result.capabilities.shows_changes:
        stats.peaks.pop("recourse", None)  # a sweep sees the changes of many updates at once
    result.sweeps = played.sweeps if played else None
    if played and (played.sweeps_left_out or played.spot_checks_left_out):
        read = total - played.spot_checks_left_out
        code = ReplayRemark.SLOW_SPOT_CHECKS if read < total else ReplayRemark.SLOW_READS
        stats.note(code(sweeps=plural(played.sweeps, "time"), read=read, total=total))


def _require_contract(
    sandbox: Sandbox, trace: Trace, names: Sequence[object], watch: Watch
) -> None:
    """The updates were read before the flags were known, which may rule some of them out."""
    contract, trace = trace.contract, replace(trace, reads=())
    restricted = contract.problem or contract.graph_class() != "any"
    if restricted and (found := asking_allowed(sandbox, first_illegal, trace, watch)):
        index, (op, u, v), objection = found
        rules = Contract(
            graphs=contract.graphs, max_degeneracy=contract.max_degeneracy, problem=contract.problem
        )
        raise UsageError(
            f"update {index + 1:,} ({format_update((op, names[u], names[v]))}) is outside "
            f"{' '.join(rules.flags()).replace('=', ' ')}: {objection}. Replay others, or "
            "change the flag."
        )


def _shrunk(
    failure: Failure, stats: Stats, triage: Triage, names: Sequence[str] | None, slow: bool
) -> Failure:
    if names is not None:
        where, position = "before the first update", failure.diagnosis.found_after
        if updates := [*failure.trace.updates]:
            op, u, v = updates[-1]
            where = f"update {position:,} ({format_update((op, names[u], names[v]))})"
        message = failure.describe(names[v] for v in failure.vertices)
        failure.diagnosis.as_found = f"{where}: {message}"
    if hit_a_limit(failure) or slow:  # it has had its second run
        triage.save(failure)
        return triage.shrink(failure)
    return triage.shrink(triage.confirm(failure, Counter(), stats) or failure)
