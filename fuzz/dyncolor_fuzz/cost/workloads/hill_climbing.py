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
from functools import partial
from itertools import compress, count
from operator import attrgetter, ne
from typing import Any, NamedTuple

from dyncolor_fuzz.cost.samples import N
from dyncolor_fuzz.cost.workloads.recording import Pointless, Recording, WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import SEARCHED, Workload
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.runner.bare import BURST, apply_burst
from dyncolor_fuzz.runner.journal import POSITION, READING, UPDATING
from dyncolor_fuzz.runner.run import as_total
from dyncolor_fuzz.search.suites.plan import deletions
from dyncolor_spec.graph import DELETE, INSERT, Edge, Graph, Update

_FIRST_SIZE = 16
_TRIES = 200
_STALE = 40
"""Once every vertex is in use, a size is given up after this many tries with no gain."""
_GROWN = 1.5
"""The search goes on at the next size if the score has risen by this factor since the last."""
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

    @property
    def round(self) -> tuple[Edge, ...]:
        first, second = self.cycle
        return first, first, second, second


class _Scored(NamedTuple):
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


class _Climb:
    """The search on graphs of one size."""

    def __init__(self, recording: Recording, n: int) -> None:
        self._pick, self._session = picker(recording.search_seed + n), recording.session
        self._header = replace(recording.graph, n=n)

    def score(self, candidate: _Candidate) -> _Scored:
        """Play it on a new instance of the target, unchecked, since many must be tried."""
        driver, journal = self._session.driver, self._session.journal
        graph, capabilities = self._header.empty_graph(), self._session.build(self._header)
        work = driver.probe("work") if "work" in capabilities.probes else lambda: 0

        def play(updates: list[Update]) -> int:
            with journal.guarded(UPDATING):
                before = as_total(work())
                for i in range(0, len(updates), BURST):
                    burst = journal.admit(updates[i : i + BURST])
                    apply_burst(driver, journal.cells, burst, read=True)
                return as_total(work(), least=before) - before

        def colors() -> Any:
            with journal.guarded(READING):
                if not capabilities.edges:
                    return driver.vertex_colors(graph.n, set())
                edges = [*graph.edges()]
                found = driver.edge_colors([u for u, _ in edges], [v for _, v in edges])
            return dict(zip(edges, found, strict=True))

        play(prefix := _toggle(graph, candidate.prefix))
        play(cycle := _toggle(graph, 2 * candidate.round))
        cost, recolored, old = 0, set[int](), colors()
        for update in cycle:
            graph.apply(update)
            cost += play([update])
            new = colors()
            if capabilities.edges:
                changed = [key for key, color in old.items() if new.get(key, color) != color]
            else:
                changed = [(v,) for v in compress(count(), map(ne, old, new))]
            recolored.update(*changed)
            cost, old = cost + len(changed), new
        journal.cells[POSITION] = 0  # they are not among the updates that were checked
        legal = replace(candidate, prefix=tuple((u, v) for _, u, v in prefix))
        # A cycle with no legal update must not win a tie, as it would leave nothing to measure.
        return _Scored(cost / len(cycle) if cycle else -1, legal, sorted(recolored), graph)

    def improve(self, best: _Scored, tries: int, seconds: float) -> _Scored:
        stale, deadline = 0, time.monotonic() + seconds
        for _ in range(tries):
            ends = [v for edge in best.candidate.cycle for v in edge]
            idle = [v for v, around in enumerate(best.graph.adj) if not around and v not in ends]
            if time.monotonic() > deadline or (not idle and stale > _STALE):
                break
            kind = self._pick(20)
            grows = kind < 9 and bool(idle and best.recolored)
            change = self._grown if grows else self._pruned if kind > 16 else self._mutated
            scored = self.score(change(best, ends, idle))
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
        new = min(1 + self._pick(1 + self._pick(len(hosts))), len(idle))
        edges = [(self._any(hosts), idle.pop(self._pick(len(idle)))) for _ in range(new)]
        added = ((u, v) if self._pick(2) else (v, u) for u, v in edges)
        return replace(best.candidate, prefix=(*best.candidate.prefix, *added))

    def _pruned(self, best: _Scored, ends: list[int], idle: list[int]) -> _Candidate:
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
    return recording.once((_search, n), partial(_search, recording, n))


def _search(recording: Recording, n: int) -> tuple[_Candidate, float, bool]:
    """The best candidate on n vertices, its score, and whether more vertices may raise that."""
    climb, seconds = _Climb(recording, n), _PATIENCE * recording.patience
    first_size = max(_FIRST_SIZE, recording.contract.min_n or 0)
    if n <= first_size:
        starts = [*map(climb.score, _starts(n))]
        climbed = [climb.improve(start, _TRIES, seconds / len(starts)) for start in starts]
        earlier, best = starts[0].score, max(climbed, key=attrgetter("score"))
    else:
        smaller = max(n // 4, first_size)
        candidate, earlier, rising = _best_at(recording, smaller)
        # A target may go by the order of the ids, or by their values.
        lifted = map(climb.score, (candidate.scaled(n // smaller), candidate))
        best = max(lifted, key=attrgetter("score"))
        if rising and best.recolored:
            best = climb.improve(best, _TRIES, seconds)
    return best.candidate, best.score, best.score > _GROWN * earlier


@Workload(
    "hill-climb",
    [deletions],
    axis=N,
    own_series=SEARCHED,
    degree=lambda _: 4,
    may_be_pointless=True,
)
def hill_climb(b: WorkloadBuilder) -> None:
    """For a cascade that none of the other workloads foresees."""
    if b.n < _FIRST_SIZE // 2:
        raise Pointless
    best, _, _ = _best_at(b.recording, b.n)
    b.apply(_toggle(graph := b.recording.graph.empty_graph(), best.prefix))
    cycle = _toggle(graph, best.round)
    for _ in b.rounds():
        b.apply(cycle)
