"""A user's own workload: a function `(n, max_degree, seed)` that yields updates."""

import operator
import random
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from dyncolor_fuzz.cost.samples import DELTA, CostProfile, N
from dyncolor_fuzz.cost.workloads.builder import Pointless, WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import USERS_DEGREES, USERS_VERTICES, Workload
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.targets.python import factory_of
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import DELETE, INSERT, Update

START = "start"
"""What a generator may yield where timing is to start."""
_MOST_UPDATES = 1_000_000
_UPDATES_PER_ITEM, _FREE_UPDATES = 32, 10_000
"""A generator may be endless, so it is stopped after 32·(n+m) + 10,000 updates."""


def users_workloads(function: str | Callable[..., Any]) -> list[Workload]:
    """It is grown in n and in Δ, since only playing it shows which of the two it follows."""
    source = Target.python(function)
    return [
        Workload(
            name=source.name,
            script=partial(_play, source=source, axis=axis),
            vertices=_vertices,
            axis=axis,
            own_series=series,
            weighed=True,
            may_be_pointless=True,
            recounts=True,
            is_users=True,
        )
        for axis, series in ((N, USERS_VERTICES), (DELTA, USERS_DEGREES))
    ]


def _vertices(degree: int, profile: CostProfile) -> int:
    return 3 * degree + 40


def _play(b: WorkloadBuilder, *, source: Target, axis: str) -> None:
    seed = b.pick(SEEDS)
    call = f"{source.name}({b.n}, {b.max_degree}, {seed})"
    updates, start, endless = _collect(_yielded(source, call, b, seed), call, b.n)
    peak = 0
    for position, update in enumerate(updates):
        if position == start:
            b.begin()
        op, u, v = update
        objection = b.graph.objection(update)
        if op == DELETE and not b.capabilities.deletes:
            objection = "the target is insert-only"
        if objection:
            raise UsageError(
                f"update {position + 1:,} of the workload {call}, {update}, is illegal: {objection}"
            )
        (b.insert if op == INSERT else b.delete)(u, v)
        peak = max(peak, len(b.graph.adj[u]), len(b.graph.adj[v]))
    if not b.begun or (axis == DELTA and 8 * peak < b.max_degree):
        raise Pointless
    if endless:
        b.recording.tape.note = (
            f"{source.name} was stopped after {_UPDATES_PER_ITEM}·(n+m) + {_FREE_UPDATES:,} updates"
        )


def _yielded(source: Target, call: str, b: WorkloadBuilder, seed: int) -> Iterator[Any]:
    function = factory_of(source)
    random.seed(seed)
    try:
        yield from function(b.n, b.max_degree, seed)
    except (Exception, SystemExit) as error:
        *_, last = frames = traceback.extract_tb(error.__traceback__)
        fix = f" ({last.filename}, line {last.lineno})"
        if len(frames) == 1:
            fix = ". It must be a function (n, max_degree, seed) that yields updates"
        raise UsageError(
            f"the workload {call} raised {type(error).__name__}: {error}{fix}"
        ) from None


def _collect(items: Iterator[Any], call: str, n: int) -> tuple[list[Update], int, bool]:
    """The updates, how many come before timing starts, and whether there would be more."""
    updates: list[Update] = []
    start, edges, most_edges = None, 0, 0
    for item in items:
        if isinstance(item, str) and item == START:
            if start is not None:
                raise UsageError(f"the workload {call} yields {START!r} twice. Keep one.")
            start = len(updates)
            continue
        if len(updates) - (start or 0) >= _UPDATES_PER_ITEM * (n + most_edges) + _FREE_UPDATES:
            return updates, start or 0, True
        if len(updates) >= _MOST_UPDATES:
            raise Pointless
        updates.append(_as_update(item, len(updates) + 1, call))
        edges += 1 if updates[-1][0] == INSERT else -1
        most_edges = max(most_edges, edges)
    return updates, start or 0, False


def _as_update(item: Any, number: int, call: str) -> Update:
    try:
        op, u, v = item
        return (INSERT, DELETE)[(INSERT, DELETE).index(op)], operator.index(u), operator.index(v)
    except (TypeError, ValueError):
        raise UsageError(
            f"update {number:,} of the workload {call} is {item!r:.60}. Yield ('+', u, v) or "
            f"('-', u, v) with integers u and v, or {START!r} where timing is to start."
        ) from None
