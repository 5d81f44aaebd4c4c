"""The workloads on which the references are compared."""

from dataclasses import replace
from functools import partial
from itertools import islice

from dyncolor_fuzz.cost.samples import DELTA
from dyncolor_fuzz.cost.workloads.catalog import WORKLOADS
from dyncolor_fuzz.cost.workloads.sieges import two_class_siege
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.trace import Trace
from dyncolor_spec.graph import DELETE, INSERT, Graph, Update

RANDOM, DENSE, TRAP = "random", "dense", "trap"
_OF_COST = {workload.name: workload for workload in WORKLOADS if workload.axis == DELTA}
_HARD = ("tide", "stars", "chase", "swapped-chase", "comb", "siege", "spread-siege", "aimed-siege")

COMPARED_ON = (
    replace(_OF_COST["random-churn"], name=RANDOM),
    _OF_COST[DENSE],
    replace(
        _OF_COST["siege"],
        name=TRAP,
        script=partial(two_class_siege, crowd=1),
        needs=_OF_COST["tide"].needs,
    ),
    *(_OF_COST[name] for name in _HARD),
)
"""Those of `dyncolor cost` that tell algorithms apart, and the one that is aimed at first fit."""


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
