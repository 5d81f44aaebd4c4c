"""What there is to show of a failure: a part of its graph, and the steps that change that part."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from dyncolor_fuzz.model.failure import Failure
from dyncolor_spec.coloring import ends_of
from dyncolor_spec.graph import (
    ADD_VERTEX,
    DELETE,
    INSERT,
    REMOVE_VERTEX,
    Edge,
    Update,
    edge,
    label_in,
)

MOST_VERTICES = 64
_MOST_EDGES = 300
_NEAR_VERTICES, _NEAR_EDGES = 32, 100
"""How much is drawn of a graph that is too large to draw whole."""
MOST_STEPS = 1000
_MOST_CHANGES = 5000
_MOST_BYSTANDERS = 12
"""Up to this n, the vertices that no update names are drawn too."""

Key = int | Edge


@dataclass(frozen=True)
class Slide:
    position: int
    """How many updates have been applied."""
    update: Update | None
    """None in the first step, which lists all that is there."""
    colors: Mapping[Key, str | None]
    """What appears or changes its color. None is no known color."""
    gone: Sequence[Key] = ()
    labels: Mapping[int, str] = field(default_factory=dict)
    """The vertices that get a label of the user's problem, each with its word."""


@dataclass(frozen=True)
class Story:
    vertices: Sequence[int]
    steps: Sequence[Slide]
    faults: Sequence[Key]
    """What to mark in the last step."""
    whole: bool
    """Whether every vertex that an update names is among `vertices`."""

    @classmethod
    def of(cls, failure: Failure) -> "Story":
        around, last = final_neighbors(failure.trace.updates)
        faults = _faults(failure, around, last)
        n = failure.trace.n
        centers = [v for key in faults for v in ends_of(key)]
        centers += last[1:] if last else ()
        chosen = _nearest(centers, around)
        if len(around) <= MOST_VERTICES and sum(map(len, around.values())) <= 2 * _MOST_EDGES:
            chosen |= around.keys()
        if n <= _MOST_BYSTANDERS or not chosen:
            chosen.update(range(min(n, _MOST_BYSTANDERS)))
        steps = _latest(_steps(failure, chosen))
        shown = {key for step in steps for key in step.colors}
        faults = [key for key in faults if key in shown]
        return cls(sorted(chosen), steps, faults, around.keys() <= chosen)


def final_neighbors(
    updates: Iterable[Update], *, with_lost: bool = True
) -> tuple[dict[int, set[int]], Update | None]:
    """Those of each vertex that is named, `with_lost` edges that the last update took away."""
    around: dict[int, set[int]] = defaultdict(set)  # not a `Graph`: n may be in the millions
    last, lost = None, set[int]()
    for last in updates:
        op, u, v = last
        if op == INSERT:
            around[u].add(v)
            around[v].add(u)
        elif label_in(op):
            lost = set()
            around.setdefault(u, set())
        else:
            lost = {v} if op == DELETE else set(around[u])
            around[u] -= lost
            for w in lost:
                around[w].remove(u)
    if with_lost and last and last[0] != INSERT:
        around[last[1]] |= lost
    return dict(around), last


def _faults(failure: Failure, around: Mapping[int, set[int]], last: Update | None) -> list[Key]:
    keys: Sequence[Any] = failure.keys or failure.vertices
    if not keys:
        if last is None or failure.trace.seeds:  # a mean over seeds is no one update's fault
            return []
        _, u, v = last  # all that is known of an exception or a crash
        return [u if u == v else edge(u, v)]
    if isinstance(keys[0], tuple):
        return list(dict.fromkeys(edge(*key) for key in keys))
    pair = failure.check == "proper" or not failure.keys
    if pair and len(keys) > 1 and keys[1] in around.get(keys[0], ()):
        return [edge(keys[0], keys[1]), *keys]
    return list(keys)


def _nearest(centers: Sequence[int], around: Mapping[int, set[int]]) -> set[int]:
    """A breadth-first ball around `centers`, as large as can still be read."""
    chosen: set[int] = set()
    queue, edges = deque(centers), 0
    while queue and len(chosen) < _NEAR_VERTICES and edges < _NEAR_EDGES:
        if (v := queue.popleft()) not in chosen:
            neighbors = around.get(v, set())
            chosen.add(v)
            edges += len(neighbors & chosen)
            queue += sorted(neighbors - chosen)[:_NEAR_VERTICES]
    return chosen


def _steps(failure: Failure, chosen: set[int]) -> Iterator[Slide]:
    """The start, each update that shows among `chosen`, and the last update in any case."""
    frames, length = failure.diagnosis.frames, len(failure.trace.updates)
    state: dict[Key, str | None] = {v: frames[0].get(v) if frames else None for v in sorted(chosen)}
    first = next(iter(failure.trace.contract.labels(at_least=1)), None)
    yield Slide(0, None, dict(state), (), dict.fromkeys(sorted(chosen), first) if first else {})
    for position, update in enumerate(failure.trace.updates, 1):
        op, u, v = update
        colors: dict[Key, str | None] = {}
        gone: list[Key] = []
        labels = {u: word} if (word := label_in(op)) and u in chosen else {}
        if op == ADD_VERTEX and first and u in chosen:
            labels = {u: first}
        if u in chosen and v in chosen and not word:
            key = u if op in (ADD_VERTEX, REMOVE_VERTEX) else edge(u, v)
            if op in (INSERT, ADD_VERTEX):
                colors[key] = state[key] = None
            else:
                incident = (edge(u, w) for w in sorted(chosen)) if op == REMOVE_VERTEX else ()
                gone = [lost for lost in chain([key], incident) if lost in state]
                for lost in gone:
                    del state[lost]
        if position < len(frames):
            frame = frames[position].items()
            colors |= {key: color for key, color in frame if state.get(key, color) != color}
        elif position == len(frames) < length:  # the snapshots end early: old colors would mislead
            colors |= {key: None for key, color in state.items() if color is not None}
        if colors or gone or labels or position == length:
            state |= colors
            yield Slide(position, update, colors, gone, labels)


def _latest(steps: Iterator[Slide]) -> list[Slide]:
    """As many of the last steps as a page can hold. The earlier ones are folded into the first."""
    start = next(steps)
    state, labels, position = dict(start.colors), dict(start.labels), 0
    kept: deque[Slide] = deque()
    changes = 0
    for step in steps:
        kept.append(step)
        changes += len(step.colors)
        while len(kept) > MOST_STEPS or (changes > _MOST_CHANGES and len(kept) > 1):
            old = kept.popleft()
            changes -= len(old.colors)
            position = old.position
            state |= old.colors
            labels |= old.labels
            for key in old.gone:
                del state[key]
    return [Slide(position, None, state, (), labels), *kept]
