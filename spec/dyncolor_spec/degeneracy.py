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
    """Of the vertices that have ever had an edge. It need not be told of deletions."""

    def __init__(self, graph: Graph) -> None:
        self._adj = graph.adj
        self._place: dict[int, _Place] = {}
        self._later: dict[int, set[int]] = {}
        """Each vertex's later neighbors, and perhaps some that are no longer neighbors."""
        self._front = 0.0

    def absorb(self, u: int, v: int, k: int) -> bool:
        """The edge (u, v) is new. Mend the order for `k`, or return False if no order can do."""
        for w in (u, v):
            if w not in self._place:
                self._front -= 1
                self._place[w], self._later[w] = (self._front, w), set()
        if self._place[v] < self._place[u]:
            u, v = v, u
        self._later[v].discard(u)
        self._later[u] = later = self._later[u] & self._adj[u] | {v}
        return len(later) <= k or self._move_back(u, k)

    def _move_back(self, first: int, k: int) -> bool:
        """`first` has too many later neighbors, so it cannot be peeled in its place: it is *stuck*.

        Walking on through the order, each vertex is either peeled in its place, which may free
        stuck neighbors, or gets stuck too. What is still stuck at the end is a core of degree k+1.
        """
        adj, place = self._adj, self._place
        stuck: dict[int, int] = {}  # for each, how many of its neighbors are not yet peeled
        waiting: dict[int, list[int]] = {first: []}  # for each, its earlier neighbors that stuck
        places: dict[int, _Place] = {}
        laters: dict[int, set[int]] = {}
        ahead, cramped = [place[first]], False
        while ahead and (stuck or ahead[0][1] == first):
            position, v = at = heappop(ahead)
            held, later = [x for x in waiting[v] if x in stuck], self._later[v] & adj[v]
            if len(held) + len(later) > k:
                stuck[v] = len(held) + len(later)
                for w in later:
                    if w not in waiting:
                        heappush(ahead, place[w])
                    waiting.setdefault(w, []).append(v)
                continue
            laters[v], freed = later | {*held}, []
            for x in held:  # each has lost a neighbor, and the list grows as they are freed
                if x in stuck:
                    stuck[x] -= 1
                    if stuck[x] <= k:
                        del stuck[x]
                        freed.append(x)
                        held += (still := stuck.keys() & adj[x])
                        laters[x] = still | {w for w in self._later[x] & adj[x] if place[w] > at}
            gap = (min(ahead[0][0] - position, 1) if ahead else 1) / (len(freed) + 1)
            cramped |= bool(freed) and gap < _LEAST_GAP
            places |= {x: (position + gap * i, x) for i, x in enumerate(freed, 1)}
        if stuck:
            return False
        place |= places
        self._later |= laters
        if cramped:
            self.rebuild()
        return True

    def rebuild(self) -> tuple[int, set[int]]:
        """Peel from scratch. Returns the degeneracy, and a core of that degree."""
        adj = self._adj
        degree = {v: len(adj[v]) for v in self._place if adj[v]}
        left = set(degree)
        self._place, self._later, self._front = {}, {}, 0.0
        k, core = 0, set[int]()
        while left:
            k, core = min(map(degree.__getitem__, left)), set(left)
            ready = [v for v in left if degree[v] == k]
            for v in ready:
                left.remove(v)
                self._place[v], self._later[v] = (len(self._place), v), adj[v] & left
                for w in self._later[v]:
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
