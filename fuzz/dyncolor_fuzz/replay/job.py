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
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace, legal, parse_trace
from dyncolor_fuzz.replay.colors import write_colors
from dyncolor_fuzz.replay.comparing import Row, require_loadable, stops_for, time_in_turns
from dyncolor_fuzz.replay.debugging import debug, require_debuggable
from dyncolor_fuzz.replay.inputs import decode
from dyncolor_fuzz.replay.labels import with_labels
from dyncolor_fuzz.replay.result import ReplayResult, Source
from dyncolor_fuzz.reports.files import Place
from dyncolor_fuzz.reports.wording import plural
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.sandbox.playback import Played, asking_allowed, locate, play, sampling_for
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.streams import Stream
from dyncolor_fuzz.triage.confirm import hit_a_limit
from dyncolor_fuzz.triage.culprits import Culprits
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import LABEL, Update, label_in

Coloring = Mapping[Any, str]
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
    colors: Place | None = None
    labels: Place | None = None
    shrink: bool = False
    debug: bool = False
    seed: int | None = None
    """It overrules a trace's."""
    compare: bool = False
    """Whether each target gets a row in the table that compares them."""
    repeat: int = 1


_VERDICT_ONLY = Options()


def replay_file(
    source: Stream | str | bytes,
    name: str,
    targets: Sequence[Target],
    settings: Settings,
    options: Options,
) -> Iterator[ReplayResult]:
    """`source` is a graph, the text of a trace, or a fuzzer's input."""
    if options.colors and len(targets) > 1:
        raise UsageError("--colors writes the coloring of one target. Replay them one at a time.")
    if options.debug:
        require_debuggable(targets, name)
    names: Sequence[object]
    if isinstance(source, bytes):
        trace, failed = decode(source, targets[0], settings)
        names, replay = range(trace.n), partial(replay_trace, path=None)
        options = replace(options, shrink=True)
    elif isinstance(source, str):
        trace = _trace_from_text(source, name, settings, options)
        names, replay = (
            range(trace.n),
            partial(replay_trace, path=None if name == "-" else Path(name)),
        )
    else:
        trace = _trace_from_stream(source, settings, options)
        names, replay = source.labels, partial(_replay_stream, stream=source)
    _require_supported(trace, settings.scope)
    runs = [
        (
            target,
            replace(trace, options={**target.variants[0], **trace.options, **target.given_options}),
        )
        for target in targets
    ]
    if len(runs) > 1:
        require_loadable(runs, settings)
    results, coloring = [], None
    for target, own in runs:  # one at a time, or each would disturb the others' times
        result, coloring = replay(own, target=target, settings=settings, options=options)
        results.append(result)
        if result.interrupted:
            break
    if isinstance(source, bytes) and not results[0].failures:
        code = ReplayReason.FAILED_ONCE if failed else ReplayRemark.INPUT_FLAGS
        results[0].stats.note(code())
    time_in_turns([(r, r.row) for r in results if r.row], options.repeat, settings)
    if options.colors and coloring is None:
        results[0].stats.note(ReplayRemark.NO_COLORS(path=options.colors))
    yield from results  # first, so that a full disk does not cost the verdict
    if options.colors and coloring is not None:
        write_colors(options.colors, coloring, names)


def _trace_from_text(text: str, name: str, settings: Settings, options: Options) -> Trace:
    trace = parse_trace(text, name)
    if options.labels:
        raise UsageError("--labels is for a graph file. A trace sets one by a line 'label V WORD'.")
    return replace(
        trace,
        seed=trace.seed if options.seed is None else options.seed,
        contract=settings.scope.contract.over(trace.contract),
        unlucky=None if settings.scope.fair_draws else trace.unlucky,
    )


def _trace_from_stream(stream: Stream, settings: Settings, options: Options) -> Trace:
    contract = settings.scope.contract
    updates = with_labels(stream, options.labels, contract) if options.labels else stream.updates
    return Trace(stream.n, max(stream.peak_degree, 1), options.seed or 0, updates, contract)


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


def _replay_stream(
    trace: Trace, stream: Stream, target: Target, settings: Settings, options: Options
) -> tuple[ReplayResult, Coloring | None]:
    """A failure is always shrunk and saved."""
    settings, options = replace(settings, seed=trace.seed), replace(options, shrink=True)
    result, coloring = _replay(trace, target, settings, options, stream.labels)
    result.source = Source(
        stream.n, stream.edges, stream.peak_degree, stream.format, stream.notes, stream.skipped
    )
    return result, coloring


def replay_trace(
    trace: Trace,
    path: Path | None,
    target: Target,
    settings: Settings,
    options: Options = _VERDICT_ONLY,
) -> tuple[ReplayResult, Coloring | None]:
    """What `settings` says of the contract overrules the trace."""
    trace = replace(
        trace,
        contract=settings.scope.contract.over(trace.contract),
        sampled=trace.sampled and options.check != "every",
        options={**target.variants[0], **trace.options},
    )
    if not trace.contract.problem and any(label_in(op) for op, _, _ in trace.updates):
        raise UsageError("the trace changes labels, which belong to a problem: add --problem")
    result, coloring = _replay(trace, target, settings, options, None)
    for failure in () if options.shrink else result.failures:
        failure.path = path
    plain = replace(trace, contract=Contract())  # which asks nothing of the user's problem
    graph = plain.final_graph()
    result.source = Source(len(graph.vertices()), graph.m, legal(plain)[1])
    return result, coloring


def _replay(
    trace: Trace, target: Target, settings: Settings, options: Options, names: Sequence[str] | None
) -> tuple[ReplayResult, Coloring | None]:
    """`names` are what a graph file calls the vertices."""
    began, total = time.monotonic(), len(trace.updates)
    sampling = {"auto": sampling_for(trace), "every": None, "sampled": Sampling()}[options.check]
    if target.static and options.check == "every":
        sampling = Sampling(stride=1)
    free_to_choose = options.check == "auto" and not (
        target.static or trace.sampled or trace.batched
    )
    if sampling and free_to_choose:
        sampling = Sampling(thrifty=True)
    watch = Watch(halt=settings.halt)
    watch.on_poll = lambda done: settings.progress(f"{target.name}: {done:,} of {total:,} updates")
    result = ReplayResult(target, seed=trace.seed, flags=settings.limits.flags())
    with Sandbox(target, settings.limits) as sandbox:
        _require_contract(sandbox, trace, names or range(trace.n), Watch(halt=settings.halt))
        stops = stops_for(total) if options.compare else ()
        attempt = partial(play, sandbox, trace, colors=bool(options.colors), stops=stops)
        may_give_up = free_to_choose and names and trace.contract.max_recourse is None
        outcome = attempt(
            sampling, _impatient(watch, trace) if may_give_up and not sampling else watch
        )
        if outcome.stopped and not settings.halt.is_set():
            sampling = Sampling(stride=1, thrifty=True)
            outcome = attempt(sampling, watch)
        slow = outcome.stats.slow_reads
        if outcome.failure and hit_a_limit(outcome.failure):
            second = attempt(sampling, watch)
            if not second.failure:
                second.stats.note(ReplayRemark.LIMIT_ONCE())
            outcome = second
        elif outcome.failure and outcome.failure.moment is Moment.EXIT:
            outcome.failure = Culprits(sandbox, outcome.failure, watch).first_update(
                outcome.failure
            )
            outcome.position = len(outcome.failure.trace.updates)
        elif outcome.failure and outcome.stats.mode and outcome.stats.mode.is_sampled:
            outcome = locate(sandbox, outcome, watch, slow=slow)
        if outcome.failure:
            result.failures.append(
                _finding(outcome, sandbox, settings, names, options.shrink, slow)
            )
    result.stats = stats = outcome.stats
    stats.required.clear()  # a replay answers for this one sequence, whatever it reaches
    if stats.mode and stats.mode.is_sampled and stats.target.capabilities:
        if not stats.target.capabilities.points:
            for name in ("conflict", "full-neighborhood", "recoloring"):  # counted on old colors
                del stats.reached[name]
        if not stats.target.capabilities.shows_changes:
            stats.peaks.pop("recourse", None)  # a sweep sees the changes of many updates at once
    played: Played | None = None if outcome.failure else outcome.value
    if played and stats.mode and stats.mode.is_sampled:
        _say_how_often(result, played, total)
    if options.compare:
        result.row = Row(trace, played.history if played else None)
    result.interrupted = settings.halt.is_set()
    result.seconds = time.monotonic() - began
    if options.debug and not result.interrupted:
        debug(result, trace)
    return result, played.coloring if played else None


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


def _say_how_often(result: ReplayResult, played: Played, total: int) -> None:
    stats = result.stats
    result.sweeps = played.sweeps
    if played.sweeps_left_out or played.spot_checks_left_out:
        read = total - played.spot_checks_left_out
        code = ReplayRemark.SLOW_SPOT_CHECKS if read < total else ReplayRemark.SLOW_READS
        stats.note(code(sweeps=plural(played.sweeps, "time"), read=read, total=total))


def _require_contract(
    sandbox: Sandbox, trace: Trace, names: Sequence[object], watch: Watch
) -> None:
    """The updates were read before the flags were known, which may rule some of them out."""
    contract = trace.contract
    restricted = contract.problem or contract.graph_class() != "any"
    if restricted and (found := asking_allowed(sandbox, _first_illegal, trace, watch)):
        position, update, objection = found
        rules = Contract(
            graphs=contract.graphs, max_degeneracy=contract.max_degeneracy, problem=contract.problem
        )
        raise UsageError(
            f"update {position:,} ({_by_names(update, names)}) is outside "
            f"{' '.join(rules.flags()).replace('=', ' ')}: {objection}. Replay others, or "
            "change the flag."
        )


def _first_illegal(trace: Trace) -> tuple[int, Update, str] | None:
    graph = trace.empty_graph()
    for position, update in enumerate(trace.updates, 1):
        if objection := graph.objection(update):
            return position, update, objection
        graph.apply(update)
    return None


def _by_names(update: Update, names: Sequence[object]) -> str:
    """An update, with its vertices as the file calls them."""
    op, u, v = update
    if word := label_in(op):
        return f"{LABEL}{names[u]} {word}"
    return f"{op} {names[u]}" if u == v else f"{op} {names[u]} {names[v]}"


def _finding(
    outcome: Outcome,
    sandbox: Sandbox,
    settings: Settings,
    names: Sequence[str] | None,
    shrink: bool,
    slow: bool,
) -> Failure:
    failure, triage = outcome.failure, settings.triage(sandbox)
    assert failure is not None
    failure.diagnosis.found_after = outcome.position
    if not shrink:
        triage.take_snapshots(failure)
        return failure
    if names is not None:
        where = "before the first update"
        if updates := list(failure.trace.updates):
            where = f"update {outcome.position:,} ({_by_names(updates[-1], names)})"
        failure.diagnosis.as_found = (
            f"{where}: {failure.describe(names[v] for v in failure.vertices)}"
        )
    if hit_a_limit(failure) or slow:  # it has had its second run
        triage.save(failure)
        return triage.shrink(failure)
    return triage.shrink(triage.confirm(failure, Counter(), outcome.stats) or failure)
