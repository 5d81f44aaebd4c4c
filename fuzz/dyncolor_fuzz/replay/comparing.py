"""A target's row in the table that compares several on one stream."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from statistics import median, median_low
from typing import Any

from dyncolor_fuzz.model.notes import Reason, Remark
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.wording import SECONDS, measured
from dyncolor_fuzz.runner.bare import Usage, play_bare
from dyncolor_fuzz.runner.history import History
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.settings import Settings
from dyncolor_spec.graph import Update

_STOPS = 128
_MEMORY_READINGS = 16


class Untimed(Remark):
    STATIC = "a static function has no time or memory for updates to compare"


class TimedRun(Reason):
    FAILED = "it passed, but failed when it was timed with no color read: {message}"


def stops_for(length: int) -> list[int]:
    """The numbers of updates after which the plots get a point.

    >>> stops_for(3), stops_for(0)
    ([1, 2, 3], [0])
    """
    return sorted({-(-length * i // _STOPS) for i in range(1, _STOPS + 1)})


@dataclass
class Row:
    """A target that did not pass has no figures."""

    trace: Trace
    """With this target's options."""
    history: History | None
    """From the checked run."""
    timings: list[Usage] = field(default_factory=list)
    """One for each timed run."""

    @property
    def stops(self) -> list[int]:
        return stops_for(len(self.trace.updates))

    @property
    def usage(self) -> Usage | None:
        """The median of each figure over the timed runs."""
        if not (runs := self.timings):
            return None
        memory = [run.memory for run in runs if run.memory is not None]
        return Usage(
            constructor_seconds=median(run.constructor_seconds for run in runs),
            seconds=[*map(median, zip(*(run.seconds for run in runs), strict=True))],
            overhead=median(run.overhead for run in runs),
            memory=median_low(memory) if memory else None,
        )

    def totals(self) -> list[float]:
        """The seconds of each timed run, in the order in which they ran."""
        return [round(run.seconds[-1], 6) for run in self.timings]

    def time(self) -> str:
        """The median and the range, in words. Empty if it was not timed."""
        if not (usage := self.usage):
            return ""
        resolution = usage.overhead / 2
        middle, least, most = (
            f"< {measured(resolution, SECONDS)}" if time < resolution else measured(time, SECONDS)
            for time in (usage.seconds[-1], min(self.totals()), max(self.totals()))
        )
        return f"{middle} ({least} to {most})" if len(self.timings) > 1 else middle

    def along(self) -> dict[str, list[float]]:
        """Each quantity's value at each of the stops."""
        pairs = self.history.along if self.history else []
        values: dict[str, list[float]] = {"colors": [colors for colors, _ in pairs]}
        values["recourse"] = [recourse for _, recourse in pairs]
        if usage := self.usage:
            values["seconds"] = [round(seconds, 6) for seconds in usage.seconds]
        return values

    def to_json(self) -> dict[str, Any]:
        row: dict[str, Any] = {"options": dict(self.trace.options)}
        if self.history:
            row |= asdict(self.history) | {"along": {"updates": self.stops, **self.along()}}
        if usage := self.usage:
            row |= {
                "seconds": round(usage.seconds[-1], 6),
                "constructor_seconds": round(usage.constructor_seconds, 7),
                "overhead_seconds": round(usage.overhead, 6),
                "memory": usage.memory,
                "repeat": len(self.timings),
                "seconds_min": min(self.totals()),
                "seconds_max": max(self.totals()),
                "seconds_each": self.totals(),
            }
        return row


def require_loadable(targets: Sequence[Target], traces: list[Trace], settings: Settings) -> None:
    """Start each target, so that a slip in the last one's name shows before the first has run.

    A target that starts and then goes wrong is left for its own replay to report.
    """
    samples = [*{update[0]: update for update in traces[0].updates}.values()]
    for target, trace in zip(targets, traces, strict=True):
        with Sandbox(target, settings.limits) as sandbox:
            header, watch = replace(trace, updates=()), Watch(halt=settings.halt)
            sandbox.call(_start, header, samples, watch=watch)


def _start(session: Session, header: Trace, samples: Sequence[Update]) -> None:
    """`samples` has one update of each kind that the target will get."""
    session.driver.require_operations(session.start(header).capabilities, samples)


def time_in_turns(rows: Sequence[tuple[Result, Row]], repeat: int, settings: Settings) -> None:
    """Time each target that passed, and then each again, so that a busy spell hits all alike."""
    for turn in range(1, repeat + 1):
        for result, row in rows:
            if result and row.history:
                _time(result, row, f" ({turn} of {repeat})" if repeat > 1 else "", settings)


def _time(result: Result, row: Row, turn: str, settings: Settings) -> None:
    """One more run, in a fresh process and with no check."""
    target, stops = result.target, row.stops
    if target.static:
        result.stats.note(Untimed.STATIC())
        return
    watch = Watch(halt=settings.halt)
    watch.on_poll = lambda done: settings.progress(f"{target.name}: timing update {done:,}{turn}")
    memory_at = stops[:: -max(len(stops) // _MEMORY_READINGS, 1)]
    with Sandbox(target, settings.limits) as sandbox:
        outcome = sandbox.call(play_bare, row.trace, stops, memory_at, watch=watch)
    if outcome.failure:
        result.stats.note(TimedRun.FAILED(message=outcome.failure.message))
    elif outcome.value:
        row.timings.append(outcome.value)
    result.interrupted = settings.halt.is_set()
