"""Following the colors in use and the recourse along a checked run, to compare targets by."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from dyncolor_fuzz.runner.run import Check, Run
from dyncolor_spec.coloring import Sight
from dyncolor_spec.graph import Effect, edge


@dataclass
class History:
    """The colors and the recourse of one checked run."""

    exact: bool
    """Whether every change was seen. If not, the recourse is a lower bound."""
    colors: int = 0
    """The most that were in use at one time."""
    final_colors: int = 0
    recourse: int = 0
    peak_recourse: int = 0
    """Of a single update."""
    along: list[tuple[int, int]] = field(default_factory=list)
    """The colors in use and the recourse so far, at evenly spaced points."""


class Historian(Check):
    """It checks nothing. Where a run reads only some colors, it knows only of those."""

    def __init__(self, run: Run, stops: Sequence[int]) -> None:
        """`run` is open. The history gets an entry after each of these numbers of updates."""
        self._stops, self._known = stops, dict[Any, Any]()
        self._holders: Counter[Any] = Counter()
        self._swept_at = self._latest = 0
        self._history = History(exact=run.reading.sight is Sight.EVERY_CHANGE)
        self._copy_all(run)

    def after_update(self, run: Run, effect: Effect) -> None:
        self._enter_latest()
        self._reach(run.position - 1)
        _, u, v = effect.update
        if not run.capabilities.edges:
            own: list[Any] = [u]
        else:
            own = [edge(u, w) for w in effect.dropped] if u == v else [edge(u, v)]
        for key in (*own, *run.changes, *effect.recolored):
            self._copy(run, key)
        self._latest = len(effect.recolored)
        self._history.recourse = run.recolored

    def after_sweep(self, run: Run) -> None:
        if not self._history.exact:  # it may show the changes of all updates since the last
            self._latest = -(-self._latest // max(run.position - self._swept_at, 1))
            self._copy_all(run)
        self._swept_at = run.position

    def finish(self, run: Run) -> History:
        self._copy_all(run)
        self._enter_latest()
        self._history.recourse = run.recolored
        self._reach(run.position)
        return self._history

    def _copy(self, run: Run, key: Any) -> None:
        check, holders = run.check, self._holders
        if (old := self._known.pop(key, None)) is not None:
            holders[old] -= 1
            if not holders[old]:
                del holders[old]
        color = check.colors[key] if check.has(key) else None
        if color is not None and not check.is_uncolored(color):
            self._known[key] = color
            holders[color] += 1

    def _copy_all(self, run: Run) -> None:
        check, used = run.check, run.check.distinct(run.check.values)
        pairs = check.colors.items() if run.capabilities.edges else enumerate(check.values)
        self._known = {key: color for key, color in pairs if color in used}
        self._holders = Counter(self._known.values())

    def _enter_latest(self) -> None:
        """Only now is it known whether the latest update was followed by a sweep."""
        history = self._history
        history.peak_recourse = max(history.peak_recourse, self._latest)
        history.final_colors = len(self._holders)
        history.colors = max(history.colors, history.final_colors)

    def _reach(self, position: int) -> None:
        history = self._history
        while len(history.along) < len(self._stops) and self._stops[len(history.along)] <= position:
            history.along.append((history.final_colors, history.recourse))
