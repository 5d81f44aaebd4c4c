"""Updates, the spec's own copy of the graph, and what one update did."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, Final

INSERT: Final = "+"
DELETE: Final = "-"
ADD_VERTEX: Final = "v+"
REMOVE_VERTEX: Final = "v-"
OPS: Final = (INSERT, DELETE, ADD_VERTEX, REMOVE_VERTEX)

LABEL: Final = "label "
"""With a label's word after it, as in `label fixed`, it is the op that sets a vertex's label."""

Update = tuple[str, int, int]
"""`(op, u, v)`. An operation on one vertex names it twice."""

Edge = tuple[int, int]
"""The smaller end comes first."""

_MOST_LISTED: Final = 1024
"""Up to this many vertices, a plain list holds the neighbors: it is quicker to index."""


def edge(u: int, v: int) -> Edge:
    return (u, v) if u < v else (v, u)


def label_in(op: str) -> str | None:
    """The label that an op sets, if it sets one."""
    return op[len(LABEL) :] if op.startswith(LABEL) else None


class _Sparse(defaultdict[int, set[int]]):
    """A list of n sets, each made at its first use, so that an idle vertex takes no memory."""

    def __init__(self, n: int) -> None:
        super().__init__(set)
        self._n = n

    def __len__(self) -> int:
        return self._n

    def __iter__(self) -> Iterator[Any]:
        return map(self.get, range(self._n), repeat(frozenset()))


class Graph:
    """A simple graph on the vertices 0..n-1, all of which are present at the start."""

    __slots__ = ("absent", "adj", "labels", "m", "max_degree", "n")

    def __init__(self, n: int, max_degree: int) -> None:
        self.n = n
        self.max_degree = max_degree
        adj: Any = [set() for _ in range(n)] if n <= _MOST_LISTED else _Sparse(n)
        self.adj: Sequence[set[int]] = adj
        self.absent: set[int] = set()
        self.labels: dict[int, str] = {}
        """The word of each vertex whose label was changed. One that is removed loses its entry."""
        self.m = 0

    def vertices(self) -> Sequence[int]:
        absent = self.absent
        return [v for v in range(self.n) if v not in absent] if absent else range(self.n)

    def edges(self) -> Iterator[Edge]:
        return ((u, v) for u, around in enumerate(self.adj) for v in around if u < v)

    def objection(self, update: Update) -> str | None:
        """Why `update` is illegal now, or None if it is legal."""
        op, u, v = update
        if not (0 <= u < self.n and 0 <= v < self.n):
            return f"vertices run from 0 to {self.n - 1}"
        if op == ADD_VERTEX:
            return None if u in self.absent else "the vertex is already present"
        if u in self.absent or v in self.absent:
            return "a vertex that it names is absent"
        if op == REMOVE_VERTEX or op.startswith(LABEL):
            return None
        if op == DELETE:
            return None if v in self.adj[u] else "the edge is absent"
        if u == v:
            return "it is a loop"
        if v in self.adj[u]:
            return "the edge is already present"
        if len(self.adj[u]) >= self.max_degree or len(self.adj[v]) >= self.max_degree:
            return f"a degree would pass {self.max_degree}"
        return None

    def apply(self, update: Update) -> Sequence[int]:
        """Apply a legal update. Returns a removed vertex's former neighbors."""
        op, u, v = update
        adj = self.adj
        if op == INSERT:
            adj[u].add(v)
            adj[v].add(u)
            self.m += 1
        elif op == DELETE:
            adj[u].remove(v)
            adj[v].remove(u)
            self.m -= 1
        elif op == ADD_VERTEX:
            self.absent.remove(u)
        elif word := label_in(op):
            self.labels[u] = word
        else:
            dropped = sorted(adj[u])
            for w in dropped:
                adj[w].remove(u)
            adj[u].clear()
            self.m -= len(dropped)
            self.absent.add(u)
            self.labels.pop(u, None)
            return dropped
        return ()


@dataclass(slots=True)
class Effect:
    """One update, after the target applied it and the coloring passed its checks."""

    update: Update
    dropped: Sequence[int]
    """The former neighbors of a removed vertex."""
    recolored: Mapping[Any, Any]
    """The earlier color of each vertex or edge that is still there and now has another."""
    events: Sequence[Any] | None
    """The answer of `probe_events`, if the target has it."""
    work: int | None
    """The work that this update cost, if the target has `probe_work`."""
    claimed: Collection[Any] | None = None
    """What the target says that it recolored, if it has `probe_changed`."""
