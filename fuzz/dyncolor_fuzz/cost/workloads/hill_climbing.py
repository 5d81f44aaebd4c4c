"""A workload that knows no algorithm: a search for a short cycle of updates that stays expensive.

A *candidate* is a prefix, which builds a graph, and a cycle of two edges that come and go. Its
score is the mean recourse and counted work of the cycle's updates, once they have been repeated.
The search changes the best candidate a little, near the cycle's ends and the vertices that it
recolors, and keeps the change if the score has not fallen.

It starts on 16 vertices, where trying a candidate is cheap. It goes on to four times as many as
long as the score grows with them. The best candidate's cycle then fills the window.
"""

import time
from dataclasses import dataclass, replace
from operator import attrgetter

from dyncolor_fuzz.cost.samples import N
from dyncolor_fuzz.cost.workloads.builder import Pointless, WorkloadBuilder
from dyncolor_fuzz.cost.workloads.recording import Recording
from dyncolor_fuzz.cost.workloads.workload import (
    SEARCHED,
    Workload,
    deletions,
)
from dyncolor_fuzz.generators.builder import picker
from dyncolor_spec.graph import DELETE, INSERT, Edge, Graph, Update

_FIRST_SIZE = 16
_TRIES = 200
_STALE = 40
"""Once every vertex is in use, a size is given up after this many tries with no gain."""
_GROWN = 1.5
_PATIENCE = 2
"""At each size, the search may take this many times as long as recording another workload."""


@dataclass(frozen=True)
class _Candidate:
    prefix: tuple[Edge, ...]
    """Each edge is inserted if it is absent, and deleted if it is present."""
    cycle: tuple[Edge, Edge]

    def scaled(self, factor: int) -> "_Candidate":
        """With the vertices in the same order, and new ones between them."""
        first, second, *prefix = ((factor * u, factor * v) for u, v in (*self.cycle, *self.prefix))
        return _Candidate(tuple(prefix), (first, second))


@dataclass(frozen=True)
class _Scored:
    score: float
    candidate: _Candidate
    recolored: list[int]
    """The vertices that the cycle recolors, or the ends of the edges."""
    graph: Graph


def _toggle(graph: Graph, edges: tuple[Edge, ...]) -> list[Update]:
    """Apply those that are legal."""
    updates: list[Update] = []
    for u, v in edges:
        update = (DELETE if v in graph.adj[u] else INSERT, u, v)
        if graph.objection(update) is None:
            graph.apply(update)
            updates.append(update)
    return updates


def _rounds(candidate: _Candidate) -> tuple[Edge, ...]:
    first, second = candidate.cycle
    return first, first, second, second


class _Climb:
    """The search on graphs of one size."""

    def __init__(self, recording: Recording, n: int) -> None:
        self._pick, self._recording = picker(recording.search_seed + n), recording
        self._header = replace(recording.header, n=n)

    def score(self, candidate: _Candidate) -> _Scored:
        graph = self._header.empty_graph()
        prefix = _toggle(graph, candidate.prefix)
        cycle = _toggle(graph, _rounds(candidate))
        score, recolored = self._recording.rehearse(self._header, prefix + 2 * cycle, 2 * cycle)
        legal = replace(candidate, prefix=tuple((u, v) for _, u, v in prefix))
        return _Scored(score, legal, recolored, graph)

    def improve(self, best: _Scored, tries: int, seconds: float) -> _Scored:
        stale, deadline = 0, time.monotonic() + seconds
        for _ in range(tries):
            ends = [v for edge in best.candidate.cycle for v in edge]
            idle = [v for v, around in enumerate(best.graph.adj) if not around and v not in ends]
            if time.monotonic() > deadline or (not idle and stale > _STALE):
                break
            kind = self._pick(20)
            grows = kind < 9 and bool(idle and best.recolored)
            if grows:
                candidate = self._grown(best, ends, idle)
            else:
                candidate = (
                    self._pruned(best, ends) if kind > 16 else self._mutated(best, ends, idle)
                )
            scored = self.score(candidate)
            stale = 0 if scored.score > best.score else stale + 1
            if scored.score > best.score or (scored.score == best.score and not grows):
                best = scored
        return best

    def _any(self, vertices: list[int]) -> int:
        return vertices[self._pick(len(vertices))]

    def _grown(self, best: _Scored, ends: list[int], idle: list[int]) -> _Candidate:
        """Hang new vertices on recolored ones, in the hope that the cascade reaches them too."""
        adj, most = best.graph.adj, best.graph.max_degree
        hosts = [v for v in best.recolored if len(adj[v]) < most - (v in ends)] or best.recolored
        count = min(1 + self._pick(1 + self._pick(len(hosts))), len(idle))
        edges = [(self._any(hosts), idle.pop(self._pick(len(idle)))) for _ in range(count)]
        added = ((u, v) if self._pick(2) else (v, u) for u, v in edges)
        return replace(best.candidate, prefix=(*best.candidate.prefix, *added))

    def _pruned(self, best: _Scored, ends: list[int]) -> _Candidate:
        """Drop some of the edges that the cascade does not run along, to free their vertices."""
        used, share = {*best.recolored, *ends}, self._pick(100)
        kept = (e for e in best.candidate.prefix if used.issuperset(e) or self._pick(100) < share)
        return replace(best.candidate, prefix=tuple(kept))

    def _mutated(self, best: _Scored, ends: list[int], idle: list[int]) -> _Candidate:
        pick, prefix, cycle = self._pick, [*best.candidate.prefix], [*best.candidate.cycle]

        def near() -> int:
            pool = (ends, ends, best.recolored, idle, [])[pick(5)]
            v = self._any(pool) if pool else pick(best.graph.n)
            while best.graph.adj[v] and not pick(3):
                v = self._any(sorted(best.graph.adj[v]))
            return v

        while True:
            kind, i = pick(10), pick(2)
            if kind < 6:
                prefix.insert(pick(len(prefix) + 1) if kind == 0 else len(prefix), (near(), near()))
            elif kind == 6 and prefix:
                del prefix[pick(len(prefix))]
            else:
                u, v = cycle[i]
                cycle[i] = ((u, near()), (near(), v), (v, u), (near(), near()))[pick(4)]
            if pick(2):
                return _Candidate(tuple(prefix), (cycle[0], cycle[1]))


def _starts(n: int) -> list[_Candidate]:
    """The empty graph, a path that gets an edge at either end, and two paths that are joined."""
    path, mid = tuple((v - 1, v) for v in range(2, n - 3)), n // 2
    return [
        _Candidate((), ((0, 1), (1, 2))),
        _Candidate(path, ((0, 1), (n - 4, n - 1))),
        _Candidate(tuple(e for e in path if e[1] != mid), ((mid - 1, mid), (mid - 2, mid))),
    ]


def _best_at(recording: Recording, n: int) -> tuple[_Candidate, float, bool]:
    """The best candidate on n vertices, its score, and whether more vertices may raise that."""
    key = (n, recording.header.max_degree, recording.search_seed)
    if key in recording.found:
        return recording.found[key]  # type: ignore[no-any-return]
    climb, seconds = _Climb(recording, n), _PATIENCE * recording.patience
    if n <= _FIRST_SIZE:
        starts = [*map(climb.score, _starts(n))]
        climbed = [climb.improve(start, _TRIES, seconds / len(starts)) for start in starts]
        earlier, best = starts[0].score, max(climbed, key=attrgetter("score"))
    else:
        smaller = max(n // 4, _FIRST_SIZE)
        candidate, earlier, rising = _best_at(recording, smaller)
        # A target may go by the order of the ids, or by their values.
        lifted = map(climb.score, (candidate.scaled(n // smaller), candidate))
        best = max(lifted, key=attrgetter("score"))
        if rising and best.recolored:
            best = climb.improve(best, _TRIES, seconds)
    found = recording.found[key] = best.candidate, best.score, best.score > _GROWN * earlier
    return found


def hill_climb(b: WorkloadBuilder) -> None:
    if b.n < _FIRST_SIZE // 2:
        raise Pointless
    best, _, _ = _best_at(b.recording, b.n)

    def play(edges: tuple[Edge, ...]) -> None:
        for u, v in edges:
            (b.delete if v in b.graph.adj[u] else b.insert)(u, v)

    play(best.prefix)
    for _ in b.rounds():
        play(_rounds(best))


HILL_CLIMB = Workload(
    name="hill-climb",
    script=hill_climb,
    needs=[deletions],
    axis=N,
    own_series=SEARCHED,
    degree=lambda profile: 4,
    may_be_pointless=True,
)
"""For a cascade that none of the other workloads foresees."""
