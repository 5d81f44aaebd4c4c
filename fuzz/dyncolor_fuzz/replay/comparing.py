"""A target's row in the table that compares several on one stream."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from dyncolor_fuzz.model.notes import Reason, Remark
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.runner.bare import Usage, play_bare
from dyncolor_fuzz.runner.history import History
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.settings import Settings

_STOPS = 128
_WEIGHINGS = 16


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


@dataclass(frozen=True)
class Row:
    """A target that did not pass has only its options."""

    options: Mapping[str, Any]
    stops: Sequence[int]
    history: History | None = None
    """From the checked run."""
    usage: Usage | None = None

    def along(self) -> dict[str, list[float]]:
        """Each quantity's value at each of the stops."""
        pairs = self.history.along if self.history else []
        values: dict[str, list[float]] = {
            "colors": [colors for colors, _ in pairs],
            "recourse": [recourse for _, recourse in pairs],
        }
        if self.usage:
            values["seconds"] = [round(seconds, 6) for seconds in self.usage.seconds]
        return values

    def to_json(self) -> dict[str, Any]:
        row: dict[str, Any] = {"options": dict(self.options)}
        if self.history:
            row |= asdict(self.history) | {"along": {"updates": self.stops, **self.along()}}
        if self.usage:
            row |= {
                "seconds": round(self.usage.seconds[-1], 6),
                "constructor_seconds": round(self.usage.constructor_seconds, 6),
                "overhead_seconds": round(self.usage.overhead, 6),
                "memory": self.usage.memory,
            }
        return row


def row_of(result: Result, trace: Trace, history: History | None, settings: Settings) -> Row:
    stops = stops_for(len(trace.updates))
    usage = _usage(result, trace, stops, settings) if history else None
    return Row(trace.options, stops, history, usage)


def _usage(result: Result, trace: Trace, stops: list[int], settings: Settings) -> Usage | None:
    """From a second run, in a fresh process and with no check."""
    target = result.target
    if target.static:
        result.stats.note(Untimed.STATIC())
        return None
    watch = Watch(halt=settings.halt)
    watch.on_poll = lambda done: settings.progress(f"{target.name}: timing update {done:,}")
    weigh_at = stops[:: -max(len(stops) // _WEIGHINGS, 1)]
    with Sandbox(target, settings.limits) as sandbox:
        outcome = sandbox.call(play_bare, trace, stops, weigh_at, watch=watch)
    if outcome.failure:
        result.stats.note(TimedRun.FAILED(message=outcome.failure.message))
    usage: Usage | None = outcome.value
    return usage
