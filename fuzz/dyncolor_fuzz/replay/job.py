"""Running a saved trace or a real graph file under check."""

import threading
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace, format_update, legal, parse_trace
from dyncolor_fuzz.replay.colors import write_colors
from dyncolor_fuzz.replay.comparing import row_of, stops_for
from dyncolor_fuzz.replay.debugging import debug, require_debuggable
from dyncolor_fuzz.replay.result import ReplayResult, Source
from dyncolor_fuzz.reports.wording import plural
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.sandbox.playback import Played, locate, play, sampling_for
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.streams import Stream
from dyncolor_fuzz.triage.confirm import hit_a_limit
from dyncolor_fuzz.triage.culprits import Culprits
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import label_in

MODES = ("auto", "every", "sampled")
Coloring = Mapping[Any, str]
_PATIENCE = 3.0
"""The seconds after which a replay may be called slow."""
_SLOW_COLOR = 2e-6
"""Seconds for each vertex and edge, above which a graph file's colors are only sampled."""


class ReplayRemark(Remark):
    NO_COLORS = "{path} was not written, as the replay did not pass"
    LIMIT_ONCE = "a first run met the time or memory limit; the second did not"
    SLOW_READS = (
        "reading colors is slow, so all were read only {sweeps}. --check sampled reads more, "
        "however long that takes"
    )
    SLOW_SPOT_CHECKS = (
        "reading colors is slow, so all were read only {sweeps}, and the ends of {read:,} of "
        "{total:,} updates. --check sampled reads more, however long that takes"
    )


@dataclass(frozen=True)
class Wish:
    """What a replay is asked for, besides a verdict."""

    mode: str = "auto"
    colors: bool = False
    """The final coloring of a pass."""
    shrink: bool = False
    """To make a failing trace smaller, and save it as a new one."""
    compare: bool = False
    """A row for the table that compares targets."""
    debug: bool = False
    """To play it once more in this process, and stop in pdb before the update that fails."""

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            raise UsageError(f"the check mode is one of {', '.join(MODES)}, not {self.mode!r}")


_VERDICT = Wish()


def replay_file(
    source: Stream | str,
    name: str,
    targets: Sequence[Target],
    settings: Settings,
    wish: Wish,
    *,
    seed: int | None,
    options: Mapping[str, Any],
    colors: Path | None,
) -> Iterator[ReplayResult]:
    """`source` is a graph, or the text of a trace. `seed` and `options` overrule a trace's."""
    if colors and len(targets) > 1:
        raise UsageError("--colors writes the coloring of one target. Replay them one at a time.")
    if wish.debug:
        require_debuggable(targets, name)
    wish = replace(wish, colors=colors is not None)
    labels: Sequence[object]
    with ExitStack() as stack:
        if isinstance(source, str):
            trace = parse_trace(source, name)
            seed = trace.seed if seed is None else seed
            trace = replace(trace, seed=seed, options={**trace.options, **options})
            if settings.scope.fair_draws:
                trace = replace(trace, unlucky=None)
            path, labels = None if name == "-" else Path(name), range(trace.n)
            replay = partial(replay_trace, trace, path, settings=settings, wish=wish)
        else:
            labels, settings = stack.enter_context(source).labels, replace(settings, seed=seed or 0)
            replay = partial(replay_stream, source, settings=settings, wish=wish)
        for target in targets:  # one at a time, or each would disturb the others' times
            result, coloring = replay(target)
            if colors and coloring is None:
                result.stats.note(ReplayRemark.NO_COLORS(path=colors))
            yield result
            if colors and coloring is not None:
                write_colors(colors, coloring, labels)
            if result.interrupted:
                return


def replay_stream(
    stream: Stream, target: Target, settings: Settings, wish: Wish
) -> tuple[ReplayResult, Coloring | None]:
    """A failure is always shrunk and saved."""
    most = settings.scope.max_degree
    if most and stream.peak_degree > most:
        raise UsageError(
            f"the file reaches degree {stream.peak_degree}, above --max-degree {most}. "
            "Raise that, or thin the graph with --window-edges."
        )
    degree, contract = max(stream.peak_degree, 1), settings.scope.contract
    trace = Trace(stream.n, degree, settings.seed, stream.updates, contract, target.variants[0])
    result, coloring = _replay(trace, target, settings, replace(wish, shrink=True), stream.labels)
    result.source = Source(
        stream.n, stream.edges, stream.peak_degree, stream.format, stream.notes, stream.skipped
    )
    return result, coloring


def replay_trace(
    trace: Trace, path: Path | None, target: Target, settings: Settings, wish: Wish = _VERDICT
) -> tuple[ReplayResult, Coloring | None]:
    """What `settings` says of the contract overrules the trace."""
    trace = replace(
        trace,
        contract=settings.scope.contract.over(trace.contract),
        sampled=trace.sampled and wish.mode != "every",
        options={**target.variants[0], **trace.options},
    )
    if not trace.contract.problem and any(label_in(op) for op, _, _ in trace.updates):
        raise UsageError("the trace changes labels, which belong to a problem: add --problem")
    result, coloring = _replay(trace, target, settings, wish, None)
    for failure in () if wish.shrink else result.failures:
        failure.path = path
    graph = trace.final_graph()
    result.source = Source(len(graph.vertices()), graph.m, legal(trace)[1])
    return result, coloring


def _replay(
    trace: Trace, target: Target, settings: Settings, wish: Wish, labels: Sequence[str] | None
) -> tuple[ReplayResult, Coloring | None]:
    began, total = time.monotonic(), len(trace.updates)
    sampling = {"auto": sampling_for(trace), "every": None, "sampled": Sampling()}[wish.mode]
    if target.static and wish.mode == "every":
        sampling = Sampling(stride=1)
    free_to_choose = wish.mode == "auto" and not (target.static or trace.sampled or trace.batched)
    if sampling and free_to_choose:
        sampling = Sampling(thrifty=True)
    _require_contract(trace, labels or range(trace.n))
    watch = Watch(halt=settings.halt)
    watch.on_poll = lambda done: settings.progress(f"{target.name}: {done:,} of {total:,} updates")
    result = ReplayResult(target, seed=trace.seed, flags=settings.limits.flags())
    with Sandbox(target, settings.limits) as sandbox:
        stops = stops_for(total) if wish.compare else ()
        attempt = partial(play, sandbox, trace, colors=wish.colors, stops=stops)
        may_give_up = free_to_choose and labels and trace.contract.max_recourse is None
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
            result.failures.append(_finding(outcome, sandbox, settings, labels, wish.shrink, slow))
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
    if wish.compare:
        result.row = row_of(result, trace, played and played.history, settings)
    result.interrupted = settings.halt.is_set()
    result.seconds = time.monotonic() - began
    if wish.debug and not result.interrupted:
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


def _require_contract(trace: Trace, names: Sequence[object]) -> None:
    """The updates were read before the flags were known, which may rule some of them out."""
    contract = trace.contract
    if contract.problem:
        contract.problem.definition()  # it asks for --problem, if only the trace has named one
    elif contract.graph_class() == "any":
        return
    graph = trace.empty_graph()
    for position, (op, u, v) in enumerate(trace.updates, 1):
        if objection := graph.objection((op, u, v)):
            update = format_update((op, u, v)) if u == v else f"{op} {names[u]} {names[v]}"
            rules = Contract(
                graphs=contract.graphs,
                max_degeneracy=contract.max_degeneracy,
                problem=contract.problem,
            )
            raise UsageError(
                f"update {position:,} ({update}) is outside "
                f"{' '.join(rules.flags()).replace('=', ' ')}: {objection}. Replay others, or "
                "change the flag."
            )
        graph.apply((op, u, v))


def _finding(
    outcome: Outcome,
    sandbox: Sandbox,
    settings: Settings,
    labels: Sequence[str] | None,
    shrink: bool,
    slow: bool,
) -> Failure:
    failure, triage = outcome.failure, settings.triage(sandbox)
    assert failure is not None
    failure.diagnosis.found_after = outcome.position
    if not shrink:
        triage.take_snapshots(failure)
        return failure
    if labels is not None:
        where = "before the first update"
        if updates := list(failure.trace.updates):
            op, u, v = updates[-1]
            where = f"update {outcome.position:,} ({op} {labels[u]} {labels[v]})"
        failure.diagnosis.as_found = (
            f"{where}: {failure.describe(labels[v] for v in failure.vertices)}"
        )
    if hit_a_limit(failure) or slow:  # it has had its second run
        triage.save(failure)
        return triage.shrink(failure)
    return triage.shrink(triage.confirm(failure, Counter(), outcome.stats) or failure)
