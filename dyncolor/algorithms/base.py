"""What every reference shares: the graph, the checks on an update, and the probes."""

import sys
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeVar

from dyncolor.algorithms.errors import (
    AbsentError,
    DegreeError,
    DuplicateError,
    ParameterError,
    SelfLoopError,
    require_integer,
)

Vertex = Hashable
Edges = Iterable[Any]
"""Pairs of vertices, or a graph with `nodes` and `edges` such as networkx's."""

VertexList = dict[Vertex, Any]
"""The paper's doubly linked list. Unlike a set's, its order does not depend on hash values.

Members leave by `drop`, which keeps a walk linear in those that are left.
"""

Key = TypeVar("Key")
Value = TypeVar("Value")

_MOST_BYTES = 640
"""For each key. A table that has just grown has under a third of that."""


def drop(table: dict[Key, Value], key: Key) -> Value:
    """`table.pop(key)`, after which the table's size is still O(len(table)). The order is kept.

    CPython keeps a dict's table when its keys go, and a walk over the dict visits the empty
    entries. A vertex that once had many neighbors would thus stay slow to scan, and keep its
    memory. A table is built anew only once most of its keys have gone, so those deletions pay.

    >>> table = dict.fromkeys(range(10_000))
    >>> for key in range(9_997):
    ...     drop(table, key)
    >>> list(table), sys.getsizeof(table) < 5_000
    ([9997, 9998, 9999], True)
    """
    value = table.pop(key)
    # Asking for the size is slow. A table that empties passes every eighth length on its way.
    if len(table) & 7 == 7 and sys.getsizeof(table, 0) > _MOST_BYTES * len(table):
        items = list(table.items())
        table.clear()
        table.update(items)
    return value


class Start:
    """The graph that a constructor was given."""

    def __init__(self, edges: Edges, n: int) -> None:
        self.vertices = [*range(require_integer("n", n, 0)), *getattr(edges, "nodes", ())]
        self.edges = [(u, v) for u, v, *_ in getattr(edges, "edges", edges)]

    def delta(self, max_degree: int | None) -> int:
        """Δ for an algorithm that must know it: `max_degree`, or else this graph's own."""
        if max_degree is not None:
            return require_integer("max_degree", max_degree, 1)
        if not self.edges:
            raise ParameterError("this algorithm needs Δ: pass max_degree, or edges that reach it")
        return max(Counter(end for edge in self.edges for end in edge).values())


class DynamicColoring(ABC):
    """A simple graph under updates. A subclass keeps it colored through the hooks below.

    A unit of work is one edge or vertex that comes or goes, or one step of a loop.
    """

    def __init__(self, start: Start, max_degree: int | None) -> None:
        self.max_degree = max_degree
        self._limit = (
            sys.maxsize if max_degree is None else require_integer("max_degree", max_degree, 1)
        )
        self._adj: dict[Vertex, VertexList] = {}
        self._work = 0
        self._earlier: dict[Any, int | None] = {}  # what this update colored: its color before
        self._events: list[tuple[Any, ...]] | None = None
        for v in start.vertices:
            self._admit(v)
        for u, v in start.edges:
            self.insert(u, v)

    def insert(self, u: Vertex, v: Vertex) -> None:
        """Add the edge, and any end of it that is new."""
        try:
            at_u, at_v = self._adj[u], self._adj[v]
        except KeyError:
            self._check_insertion(u, v)
            at_u, at_v = self._admit(u), self._admit(v)
        if v in at_u or at_u is at_v or len(at_u) >= self._limit or len(at_v) >= self._limit:
            self._check_insertion(u, v)
        at_u[v] = at_v[u] = None
        self._earlier.clear()
        self._work += 1
        self._inserted(u, v)

    def delete(self, u: Vertex, v: Vertex) -> None:
        """Remove the edge. Its ends stay."""
        try:
            drop(self._adj[u], v)
        except KeyError:
            raise AbsentError(f"there is no edge between {u!r} and {v!r}") from None
        self._earlier.clear()
        self._work += 1
        self._deleted(u, v, drop(self._adj[v], u))
        self._recover((u, v))

    def add_vertex(self, v: Vertex) -> None:
        """Add a vertex with no edges."""
        if v in self._adj:
            raise DuplicateError(f"the vertex {v!r} is there already")
        self._earlier.clear()
        self._admit(v)

    def remove_vertex(self, v: Vertex) -> None:
        """Remove the vertex and its edges, at the cost of deleting them."""
        if v not in self._adj:
            raise AbsentError(f"there is no vertex {v!r}")
        neighbors = list(self._adj[v])
        self._earlier.clear()
        self._work += 1 + len(neighbors)
        for u in neighbors:
            drop(self._adj[u], v)
            self._deleted(u, v, drop(self._adj[v], u))
        drop(self._adj, v)
        self._forget(v)
        self._recover(neighbors)

    def probe_work(self) -> int:
        """The units of work spent so far."""
        return self._work

    def probe_events(self) -> list[tuple[Any, ...]]:
        """The steps taken since the previous call. Recording starts with the first call."""
        events, self._events = self._events, []
        return events or []

    def _check_insertion(self, u: Vertex, v: Vertex) -> None:
        if len({u, v}) == 1:
            raise SelfLoopError(f"an edge cannot join {u!r} to itself")
        if v in self._adj.get(u, ()):
            raise DuplicateError(f"the edge between {u!r} and {v!r} is there already")
        for end in (u, v):
            if len(self._adj.get(end, ())) >= self._limit:
                raise DegreeError(f"{end!r} has {self._limit} edges already: raise max_degree")

    def _admit(self, v: Vertex) -> VertexList:
        if v not in self._adj:
            self._adj[v] = {}
            self._work += 1
            self._create(v)
        return self._adj[v]

    @abstractmethod
    def _create(self, v: Vertex) -> None:
        """Set up a new vertex."""

    @abstractmethod
    def _forget(self, v: Vertex) -> None:
        """Drop a vertex whose edges are gone."""

    @abstractmethod
    def _inserted(self, u: Vertex, v: Vertex) -> None:
        """Enter a new edge in the data structures, and restore the invariants."""

    def _deleted(self, u: Vertex, v: Vertex, value: Any) -> None:  # noqa: B027
        """Take a lost edge, whose entry in `_adj` was `value`, out of the data structures."""

    def _recover(self, ends: Sequence[Vertex]) -> None:  # noqa: B027
        """Restore the invariants, now that each of `ends` has lost one edge."""


class VertexColoring(DynamicColoring):
    """A coloring χ of the vertices."""

    def __init__(self, start: Start, max_degree: int | None) -> None:
        self._chi: dict[Vertex, int] = {}
        super().__init__(start, max_degree)

    def color(self, v: Vertex) -> int:
        try:
            return self._chi[v]
        except KeyError:
            raise AbsentError(f"there is no vertex {v!r}") from None

    def coloring(self) -> dict[Vertex, int]:
        """A copy of every vertex's color."""
        return dict(self._chi)

    def probe_changed(self) -> list[Vertex]:
        """The vertices to which the last update gave another color."""
        return [v for v, color in self._earlier.items() if self._chi[v] != color]

    def _paint(self, v: Vertex, color: int) -> None:
        self._earlier.setdefault(v, self._chi[v])
        self._chi[v] = color

    def _forget(self, v: Vertex) -> None:
        drop(self._chi, v)
