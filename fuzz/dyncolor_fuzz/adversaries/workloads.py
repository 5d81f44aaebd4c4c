"""The update sequences on which costs are measured. Each is fixed before any algorithm sees it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import cycle, islice

from dyncolor_fuzz.adversaries.builder import Pick, picker
from dyncolor_fuzz.records.trace import Trace
from dyncolor_spec.graph import DELETE, INSERT, Graph, Update

RANDOM, DENSE, TRAP = "random", "dense", "trap"
_HUBS = 8


@dataclass(frozen=True)
class Workload:
    name: str
    trace: Trace
    lead_in: int
    """So many updates build the graph. The rest keep its size, and are the ones measured."""


def _churn(name: str, graph: Graph, hubs: int, edges: int, length: int, pick: Pick) -> Workload:
    """Fill up with random edges that have an end below `hubs`, then replace them at random."""
    updates: list[Update] = []
    present: list[tuple[int, int]] = []
    while len(updates) < edges + length:
        if len(present) == edges:
            i = pick(edges)
            present[i], present[-1] = present[-1], present[i]
            update = (DELETE, *present.pop())
        else:
            u, v = pick(hubs), pick(graph.n)
            update = (INSERT, u, v) if pick(2) else (INSERT, v, u)
            if graph.objection(update):
                continue
            present.append(update[1:])
        graph.apply(update)
        updates.append(update)
    return Workload(name, Trace(graph.n, graph.max_degree, updates=updates), edges)


def hubs(delta: int, length: int, pick: Pick) -> Workload:
    """A few vertices have degrees near Δ, as in real networks, so its size is only linear in Δ."""
    return _churn(RANDOM, Graph(4 * delta, delta), _HUBS, _HUBS * delta * 7 // 8, length, pick)


def dense(delta: int, length: int, pick: Pick) -> Workload:
    """Every vertex has a degree near Δ."""
    n = 3 * delta // 2
    return _churn(DENSE, Graph(n, delta), n, n * delta * 7 // 16, length, pick)


def _edges(op: str, others: Iterable[int], center: int) -> list[Update]:
    return [(op, v, center) for v in others]


def _visit(others: Sequence[int], center: int) -> list[Update]:
    return _edges(INSERT, others, center) + _edges(DELETE, others, center)


def _repeating(
    name: str, n: int, delta: int, lead_in: list[Update], period: list[Update], length: int
) -> Workload:
    whole_periods = -(-length // len(period)) * len(period)
    updates = [*lead_in, *islice(cycle(period), whole_periods)]
    return Workload(name, Trace(n, delta, updates=updates), len(lead_in))


def siege(name: str, delta: int, crowd: int, length: int) -> Workload:
    """Drive a full hub to and fro between two classes, and make it scan its neighbors each time.

    It is aimed at a deterministic algorithm in which all vertices start in one class, and `crowd`
    neighbors of its own class send a vertex to the least used one. For first fit, a class is a
    color and the crowd is 1.
    """
    ones, twos = range(1, crowd + 1), range(crowd + 1, 2 * crowd + 1)
    leaves = range(2 * crowd + 1, 2 * crowd + 1 + delta)
    lead_in: list[Update] = []
    for v in ones:
        lead_in += _visit(leaves[:crowd], v)
    for v in twos:
        lead_in += _visit([ones[0], *leaves[:crowd]], v)
    lead_in += _edges(INSERT, leaves[crowd:], 0)
    return _repeating(name, leaves.stop, delta, lead_in, _visit(ones, 0) + _visit(twos, 0), length)


def tide(delta: int, length: int) -> Workload:
    """A star grows to degree Δ and loses its oldest edges first, through every level and color."""
    period = _visit(range(1, delta + 1), 0)
    return _repeating("tide", delta + 1, delta, period, period, length)


def mirrored(workload: Workload) -> Workload:
    """For an algorithm that recolors an edge's first end, where the references take the second."""
    trace = replace(workload.trace, updates=[(op, v, u) for op, u, v in workload.trace.updates])
    return Workload(f"mirrored {workload.name}", trace, workload.lead_in)


def network(length: int, seed: int) -> Trace:
    """A sparse graph with skewed degrees that grows, and then loses its latest tenth of edges."""
    pick, n, deletions = picker(seed), max(length // 3, 30), length // 11
    graph = Graph(n, n)
    updates: list[Update] = []
    ends: list[int] = []

    def end() -> int:
        return ends[pick(len(ends))] if ends and pick(5) < 3 else pick(n)

    while len(updates) < length - deletions:
        update = (INSERT, end(), end())
        if not graph.objection(update):
            graph.apply(update)
            updates.append(update)
            ends += update[1:]
    updates += [(DELETE, u, v) for _, u, v in islice(reversed(updates), deletions)]
    return Trace(n, max(map(len, graph.adj)), seed, updates)
