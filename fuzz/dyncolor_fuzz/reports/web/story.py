"""What there is to show of a failure: a part of its graph, and the steps that change that part."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, TypeVar

from dyncolor_fuzz.model.failure import Failure, Place
from dyncolor_spec.coloring import ends_of
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, Update, edge, label_in

MOST_VERTICES = 64
_MOST_EDGES = 300
_NEAR_VERTICES, _NEAR_EDGES = 32, 100
"""How much is drawn of a graph that is too large to draw whole."""
MOST_STEPS = 1000
_MOST_CHANGES = 5000
_MOST_BYSTANDERS = 12
"""Up to this n, the vertices that no update names are drawn too."""

Key = int | tuple[int, int]
"""A vertex or an edge."""
K = TypeVar("K")
V = TypeVar("V")


@dataclass(frozen=True)
class Slide:
    position: int
    """How many updates have been applied."""
    update: Update | None
    """None in the first step."""
    colors: Mapping[Key, str | None]
    """All that is there. None is no known color."""
    labels: Mapping[int, str]
    """Under a problem with labels, each vertex's word."""
    places: Mapping[int, Place]
    """Each vertex's last known level or tuple."""
    new: Sequence[Key] = ()
    """What appears or changes its color."""
    gone: Sequence[Key] = ()

    def neighbors(self, v: int) -> set[int]:
        return {w for key in self.colors if v in ends_of(key) for w in ends_of(key)} - {v}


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
        around, last = _final_neighbors(failure.trace.updates)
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


def spells(states: Sequence[Mapping[K, V]]) -> Iterator[tuple[K, V, range]]:
    """Each stretch of steps in which a key is there with one value.

    >>> [*spells([{"a": 1}, {"a": 1}, {}, {"a": 2}])]
    [('a', 1, range(0, 2)), ('a', 2, range(3, 4))]
    """
    since: dict[tuple[K, V], int] = {}
    for i, state in enumerate([*states, {}]):
        for key, value in [pair for pair in since if pair not in state.items()]:
            yield key, value, range(since.pop((key, value)), i)
        since |= {pair: i for pair in state.items() if pair not in since}


def _final_neighbors(updates: Iterable[Update]) -> tuple[dict[int, set[int]], Update | None]:
    """Those of each vertex that is named, with any that the last update took away; and that one."""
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
    if last and last[0] != INSERT:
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
    frames, length, drawn = failure.diagnosis.frames, len(failure.trace.updates), sorted(chosen)
    colors: dict[Key, str | None] = {v: frames[0].get(v) if frames else None for v in drawn}
    first = next(iter(failure.trace.contract.labels(at_least=1)), None)
    labels, moves = dict.fromkeys(drawn, first) if first else {}, iter(failure.diagnosis.places)
    places = dict(next(moves, {}))

    def slide(position: int, update: Update | None, *changes: Sequence[Key]) -> Slide:
        known = {v: place for v in drawn if (place := places.get(v)) is not None}
        return Slide(position, update, dict(colors), dict(labels), known, *changes)

    yield slide(0, None)
    for position, update in enumerate(failure.trace.updates, 1):
        op, u, v = update
        new: dict[Key, str | None] = {}
        gone: list[Key] = []
        places |= next(moves, {})
        word = u in chosen and (first if op == ADD_VERTEX else label_in(op))
        labels |= {u: word} if word else {}
        if u in chosen and v in chosen and not label_in(op):
            key = u if u == v else edge(u, v)
            if op in (INSERT, ADD_VERTEX):
                new[key] = colors[key] = None
            else:
                incident = (edge(u, w) for w in drawn) if op == REMOVE_VERTEX else ()
                gone = [lost for lost in chain([key], incident) if lost in colors]
                for lost in gone:
                    del colors[lost]
        if position < len(frames):
            new |= {key: c for key, c in frames[position].items() if colors.get(key, c) != c}
        elif position == len(frames) < length:  # the snapshots end early: old colors would mislead
            new |= {key: None for key, color in colors.items() if color is not None}
        if new or gone or word or position == length:
            colors |= new
            yield slide(position, update, [*new], gone)


def _latest(steps: Iterator[Slide]) -> list[Slide]:
    """As many of the last steps as a page can hold, after the graph as it was before them."""
    kept, changes = deque[Slide](), 0
    for step in steps:
        kept.append(step)
        changes += len(step.new)
        while len(kept) > 1 + MOST_STEPS or (changes > _MOST_CHANGES and len(kept) > 2):
            kept.popleft()
            changes -= len(kept[0].new)
    return [replace(kept.popleft(), update=None, new=(), gone=()), *kept]
