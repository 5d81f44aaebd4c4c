"""The degeneracy of a changing graph: the least k such that every subgraph has a vertex of degree
at most k. It lies between the arboricity α and 2α−1, and is 1 for a forest.

Two certificates are kept. A *peeling order*, in which each vertex has at most k later neighbors,
shows that it is at most k. A *core*, in which each vertex has at least k neighbors, shows that it
is no less. Most updates leave both intact, and the others are repaired nearby.
"""

from collections.abc import Iterable
from heapq import heappop, heappush

from dyncolor_spec.graph import INSERT, Graph, Update

_Place = tuple[float, int]
"""A position in the order. The vertex itself breaks ties."""
_LEAST_GAP = 1e-7


class PeelingOrder:
    """Of the vertices that have ever had an edge."""

    def __init__(self, graph: Graph) -> None:
        self._adj = graph.adj
        self._place: dict[int, _Place] = {}
        self._front = 0.0

    def absorb(self, u: int, v: int, k: int) -> bool:
        """The edge (u, v) is new. Mend the order for `k`, or return False if no order can do.

        The earlier end may now have too many later neighbors, and is *stuck*. Walking on through
        the order, each vertex is either peeled in its place, which may free stuck neighbors, or
        gets stuck too. What is still stuck at the end is a core of degree k+1.
        """
        adj, place = self._adj, self._place
        for w in (u, v):
            if w not in place:
                self._front -= 1
                place[w] = (self._front, w)
        first = min(place[u], place[v])
        if len(adj[first[1]]) <= k:
            return True
        stuck: dict[int, int] = {}  # for each, how many of its neighbors are not yet peeled
        moves: dict[int, _Place] = {}
        ahead, queued, cramped = [first], set[int](), False
        while ahead and (stuck or ahead[0] == first):
            at = heappop(ahead)
            held = [x for x in adj[at[1]] if x in stuck]
            if not held and at != first:
                continue
            later = [x for x in adj[at[1]] if place[x] > at]
            if len(held) + len(later) > k:
                stuck[at[1]] = len(held) + len(later)
                for x in set(later) - queued:
                    heappush(ahead, place[x])
                queued.update(later)
            elif freed := self._free(held, stuck, k):
                gap = (min(ahead[0][0] - at[0], 1) if ahead else 1) / (len(freed) + 1)
                cramped |= gap < _LEAST_GAP
                moves |= {x: (at[0] + gap * i, x) for i, x in enumerate(freed, 1)}
        if stuck:
            return False
        place |= moves
        if cramped:
            self.rebuild()
        return True

    def _free(self, losers: list[int], stuck: dict[int, int], k: int) -> list[int]:
        """Each of `losers` has lost a neighbor. Returns those that can now be peeled, in order."""
        freed = []
        for x in losers:
            if x in stuck:
                stuck[x] -= 1
                if stuck[x] <= k:
                    del stuck[x]
                    freed.append(x)
                    losers += [y for y in self._adj[x] if y in stuck]
        return freed

    def rebuild(self) -> tuple[int, set[int]]:
        """Peel from scratch. Returns the degeneracy, and a core of that degree."""
        adj = self._adj
        degree = {v: len(adj[v]) for v in self._place if adj[v]}
        self._place.clear()
        self._front, k, core = 0.0, 0, set()
        while degree:
            k, core = min(degree.values()), set(degree)
            ready = [v for v in degree if degree[v] == k]
            for v in ready:
                del degree[v]
                self._place[v] = (len(self._place), v)
                for w in adj[v]:
                    if w in degree:
                        degree[w] -= 1
                        if degree[w] == k:
                            ready.append(w)
        return k, core


class Degeneracy:
    """Tell it of each update, once the graph has it.

    >>> graph = Graph(3, 2)
    >>> degeneracy = Degeneracy(graph, may_fall=True)
    >>> for update in ("+", 0, 1), ("+", 1, 2), ("+", 0, 2), ("-", 0, 1):
    ...     degeneracy.follow(update, graph.apply(update))
    >>> degeneracy.now, degeneracy.highest
    (1, 2)
    """

    def __init__(self, graph: Graph, *, may_fall: bool) -> None:
        """Without `may_fall`, only `highest` is kept up, which is cheaper."""
        self.now = self.highest = 0
        self._adj, self._order, self._may_fall = graph.adj, PeelingOrder(graph), may_fall
        self._core: set[int] = set()

    def follow(self, update: Update, dropped: Iterable[int]) -> None:
        """`dropped` are the former neighbors of a removed vertex."""
        op, u, v = update
        if op == INSERT:
            intact = self._order.absorb(u, v, self.now)
        else:
            intact = not (self._may_fall and self.now) or self._shrink_core([u, v, *dropped])
        if not intact:
            self.now, self._core = self._order.rebuild()
            self.highest = max(self.highest, self.now)

    def _shrink_core(self, suspects: list[int]) -> bool:
        """Returns whether any of the core is left."""
        core = self._core
        for v in suspects:
            if v in core and len(around := self._adj[v] & core) < self.now:
                core.remove(v)
                suspects += around
        return bool(core)
