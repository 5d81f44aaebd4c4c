"""A user's own workload: a function `(n, max_degree, seed)` that yields updates.

If it also has a parameter `color` or `edge_color`, that is a function which reads the target.
"""

import inspect
import operator
import random
import signal
import traceback
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from functools import partial
from types import FrameType
from typing import Any

from dyncolor_fuzz.cost.notes import CostRemark
from dyncolor_fuzz.cost.samples import DELTA, N
from dyncolor_fuzz.cost.workloads.recording import Pointless, WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import Series, Workload
from dyncolor_fuzz.generators.builder import RunOver
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.targets.blame import TargetError
from dyncolor_fuzz.targets.python import factory_of
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.graph import DELETE, INSERT, Update, edge

START = "start"
"""What a generator may yield where timing is to start."""
_SERIES = {
    N: Series((64, 256, 1024, 4096, 16384, 65536, 262144), 1024, 16384, far=True),
    DELTA: Series((8, 32, 128, 512, 2048, 8192, 32768), 128, 8192, far=True),
}
_MOST_UPDATES = 1_000_000
_UPDATES_PER_ITEM, _FREE_UPDATES = 32, 10_000
"""A generator may be endless, so it is stopped after 32·(n+m) + 10,000 updates."""
_TICK, _SECONDS_PER_VERTEX = 0.1, 2e-3
"""It may compute all its updates before it yields one, so it gets longer on a large graph."""


def users_workloads(
    function: str | Callable[..., Any], *, adaptive: bool, timeout: float
) -> list[Workload]:
    """It is grown in n and in Δ, since only playing it shows which of the two it follows."""
    source = Target.python(function)
    return [
        Workload(
            name=source.name,
            script=partial(_play, source=source, axis=axis, adaptive=adaptive, timeout=timeout),
            vertices=lambda delta, profile: 3 * delta + 40,
            axis=axis,
            own_series=series,
            shows_memory=True,
            may_be_pointless=True,
            recounts=True,
            is_users=True,
        )
        for axis, series in _SERIES.items()
    ]


class _Call:
    """One call of the user's function. Whatever goes wrong in it is bad usage, a hang too."""

    def __init__(self, source: Target, b: WorkloadBuilder, adaptive: bool, timeout: float) -> None:
        self._function, self._b, self._seed = factory_of(source), b, b.pick(SEEDS)
        self.name = f"the workload {source.name}({b.n}, {b.max_degree}, {self._seed})"
        self._readers = self._readers_wanted(adaptive)
        self._limit, self._waited = timeout + _SECONDS_PER_VERTEX * b.n, 0.0
        self._inside = False
        """Whether the user's function is what runs now."""

    def _readers_wanted(self, adaptive: bool) -> dict[str, Callable[..., Any]]:
        named: dict[str, inspect.Parameter] = {}
        with suppress(TypeError, ValueError):
            named = dict(inspect.signature(self._function).parameters)
        offered = "edge_color" if self._b.capabilities.edges else "color"
        for name in named.keys() & {"color", "edge_color"}:
            optional = named[name].default is not inspect.Parameter.empty
            if not optional and not (adaptive and name == offered):
                fix = f"Name it {offered} here" if adaptive else "Add --adversary adaptive"
                raise UsageError(f"{self.name} reads colors by its parameter {name}. {fix}.")
        return {offered: self._color} if adaptive and offered in named else {}

    def _color(self, *ends: int) -> Any:
        b, edges = self._b, self._b.capabilities.edges
        known = len(ends) == 1 + edges and all(v in range(b.n) for v in ends)
        if not known or (edges and ends[1] not in b.graph.adj[ends[0]]):
            what = "an edge that is in the graph now" if edges else f"a vertex below {b.n}"
            asked = ", ".join(map(repr, ends))
            raise UsageError(f"{self.name} asked for the color of ({asked:.60}). Give {what}.")
        self._inside = False
        b.flush()
        b.recording.catch_up()
        self._inside = True
        return b.color(edge(*map(int, ends)) if edges else int(ends[0]))

    def _tick(self, number: int, frame: FrameType | None) -> None:
        self._waited += _TICK if self._inside else 0
        if self._inside and self._waited > self._limit:
            self._inside = False
            raise UsageError(
                f"{self.name} yielded nothing for {self._limit:.0f} s. Look for an endless loop "
                "in it, or raise --timeout."
            )

    def items(self) -> Generator[Any, None, None]:
        former = signal.signal(signal.SIGALRM, self._tick)
        signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
        random.seed(self._seed)
        try:
            self._inside = True
            for item in self._function(self._b.n, self._b.max_degree, self._seed, **self._readers):
                self._inside = False
                yield item
                self._inside, self._waited = True, 0
        except (UsageError, Violation, TargetError, RunOver):
            raise  # it came from reading a color
        except (Exception, SystemExit) as error:
            *_, last = frames = traceback.extract_tb(error.__traceback__)
            fix = f" ({last.filename}, line {last.lineno})"
            if len(frames) == 1:
                fix = ". It must be a function (n, max_degree, seed) that yields updates"
            raise UsageError(f"{self.name} raised {type(error).__name__}: {error}{fix}") from None
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, former)


def _play(b: WorkloadBuilder, *, source: Target, axis: str, adaptive: bool, timeout: float) -> None:
    call = _Call(source, b, adaptive, timeout)
    made = start = most_edges = peak = 0
    with closing(call.items()) as items:
        for item in items:
            if isinstance(item, str) and item == START:
                if b.begun:
                    raise UsageError(f"{call.name} yields {START!r} twice. Keep one.")
                b.begin()
                start = made
                continue
            if made - start >= _UPDATES_PER_ITEM * (b.n + most_edges) + _FREE_UPDATES:
                b.recording.session.stats.note(CostRemark.ENDLESS(workload=source.name))
                break
            if made - start >= _FREE_UPDATES and b.recording.is_late:
                break
            if (made := made + 1) > _MOST_UPDATES:
                raise Pointless
            op, u, v = _legal(b, item, f"update {made:,} of {call.name}")
            b.apply([(op, u, v)])
            most_edges = max(most_edges, b.graph.m)
            peak = max(peak, len(b.graph.adj[u]), len(b.graph.adj[v]))
    if axis == DELTA and 8 * peak < b.max_degree:
        raise Pointless
    if not b.begun:  # with no START, all updates are timed
        b.recording.trace.begin = 0


def _legal(b: WorkloadBuilder, item: Any, which: str) -> Update:
    try:
        op, u, v = item
        update = (INSERT, DELETE)[(INSERT, DELETE).index(op)], operator.index(u), operator.index(v)
    except (TypeError, ValueError):
        raise UsageError(
            f"{which} is {item!r:.60}. Yield ('+', u, v) or ('-', u, v) with integers u and v, or "
            f"{START!r} where timing is to start."
        ) from None
    insert_only = op == DELETE and not b.capabilities.deletes
    if objection := "the target is insert-only" if insert_only else b.graph.objection(update):
        raise UsageError(f"{which}, {update}, is illegal: {objection}")
    return update
