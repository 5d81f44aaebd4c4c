"""A target's row in the table that compares several on one stream."""

from dataclasses import asdict
from typing import Any

from dyncolor_fuzz.model.notes import Reason, Remark
from dyncolor_fuzz.model.results import Result
from dyncolor_fuzz.model.trace import Trace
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


def enter_row(result: Result, trace: Trace, history: History | None, settings: Settings) -> None:
    """`history` is that of the checked run. A target that did not pass gets no figures."""
    row: dict[str, Any] = {"options": dict(trace.options)}
    result.details["comparison"] = row
    if not history:
        return
    stops = stops_for(len(trace.updates))
    colors, recourse = map(list, zip(*history.along, strict=True))
    along: dict[str, Any] = {"updates": stops, "colors": colors, "recourse": recourse}
    row |= asdict(history) | {"along": along}
    if usage := _usage(result, trace, stops, settings):
        along["seconds"] = [round(seconds, 6) for seconds in usage.seconds]
        row |= {
            "seconds": along["seconds"][-1],
            "constructor_seconds": round(usage.constructor_seconds, 6),
            "overhead_seconds": round(usage.overhead, 6),
            "memory": usage.memory,
        }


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
