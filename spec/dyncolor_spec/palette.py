"""Which colors are allowed as the graph changes, and the measures of the graph that decide it."""

from collections import Counter
from collections.abc import Collection, Sequence

from dyncolor_spec.degeneracy import Degeneracy
from dyncolor_spec.expression import NO_OPTIONS, Options, Sizes, parse
from dyncolor_spec.graph import DELETE, INSERT, REMOVE_VERTEX, Graph, Update

_MOVING = {"delta_now", "m", "degeneracy", "degeneracy_now"}


def former_degrees(graph: Graph, update: Update, dropped: Sequence[int]) -> dict[int, int]:
    """Of the vertices whose degree the update, which has just been applied, has changed."""
    op, u, v = update
    adj = graph.adj
    if op == REMOVE_VERTEX:
        return {u: len(dropped)} | {w: len(adj[w]) + 1 for w in dropped}
    step = {INSERT: -1, DELETE: 1}.get(op)
    return {u: len(adj[u]) + step, v: len(adj[v]) + step} if step else {}


class Measures:
    """Only the measures in `names` are updated. The others keep their values on an empty graph."""

    def __init__(self, graph: Graph, names: Collection[str], *, static: bool = False) -> None:
        """If `static`, `delta` and `degeneracy` describe the current graph, not the whole run."""
        names = {*names, *(f"{name}_now" for name in names if static)} & _MOVING
        self.moving = bool(names)
        self.sizes = Sizes(1 if static else graph.max_degree, n=graph.n)
        self._graph, self._names, self._static = graph, names, static
        self._degrees = Counter({0: graph.n})
        """How many vertices have each degree."""
        self._degeneracy = None
        if names & {"degeneracy", "degeneracy_now"}:
            self._degeneracy = Degeneracy(graph, may_fall="degeneracy_now" in names)

    def follow(self, update: Update, dropped: Sequence[int]) -> None:
        """The graph has just had `update`. `dropped` are a removed vertex's former neighbors."""
        delta, top, _, n, m, highest, now = self.sizes
        if "delta_now" in self._names:
            degrees = self._degrees
            for v, old in former_degrees(self._graph, update, dropped).items():
                new = len(self._graph.adj[v])
                degrees[old] -= 1
                degrees[new] += 1
                top = max(top, new)
            while not degrees[top]:
                top -= 1
        if "m" in self._names:
            m = self._graph.m
        if self._degeneracy:
            self._degeneracy.follow(update, dropped)
            highest, now = self._degeneracy.highest, self._degeneracy.now
        if self._static:
            delta, highest = max(top, 1), now
        if (delta, top, 0, n, m, highest, now) != self.sizes:
            self.sizes = Sizes(delta, top, 0, n, m, highest, now)


class Palette:
    """A palette of k is 0..k-1 or 1..k. The first 0 or k that is seen settles which."""

    def __init__(
        self,
        text: str,
        graph: Graph,
        origin: int | None,
        *,
        inferred: bool,
        static: bool = False,
        options: Options = NO_OPTIONS,
    ) -> None:
        self.text = text
        self.origin = origin
        self._inferred, self._graph = inferred, graph
        self._expression = parse(text, options=options)
        names = self._expression.names if self._expression else set()
        self.bounded = self._expression is not None
        self._follows_deg = "deg" in names
        self._measures = Measures(graph, names, static=static)
        self._sizes: dict[int, int] = {}
        """By degree, for as long as the measures stay as they are."""
        self.moving = self._follows_deg or self._measures.moving
        """Whether its size can change within a run."""
        self._highest = 0
        self.settled = range(0)
        """Integers that fit anywhere for the rest of the run: `admits` need not be asked."""

    def size(self, deg: int) -> int:
        """For a vertex of this degree, or an edge whose larger end has it."""
        if deg not in self._sizes:
            assert self._expression is not None
            sizes = self._measures.sizes
            self._sizes[deg] = self._expression.value(
                sizes._replace(deg=deg) if self._follows_deg else sizes
            )
        return self._sizes[deg]

    def largest_size(self) -> int:
        """That at the highest degree. It bounds the number of colors that are not integers."""
        return self.size(max(map(len, self._graph.adj), default=0) if self._follows_deg else 0)

    def size_when_full(self, degree: int) -> int:
        """Its size in a graph all of whose degrees are at the bound `degree`."""
        assert self._expression is not None
        n = self._graph.n
        sizes = Sizes(degree, degree, degree, n, n * degree // 2, degree, degree)
        return self._expression.value(sizes)

    def can_run_out(self, degree: int) -> bool:
        """Whether the edges around a new edge can hold every color, under this degree bound."""
        return self.bounded and degree <= self.size_when_full(degree) <= 2 * degree - 2

    def allowed(self, deg: int) -> range:
        """The integers that fit, under either origin while that is open."""
        size = self.size(deg)
        return (
            range(size + (size > 0))
            if self.origin is None
            else range(self.origin, self.origin + size)
        )

    def admits(self, color: int, deg: int) -> bool:
        """Whether an integer fits. Settles the origin if the color shows it."""
        size = self.size(deg)
        if self.origin is None and color in (0, size):
            self.origin = 1 if color else 0
        if not self.moving:
            self.settled = range(1, size) if self.origin is None else self.allowed(deg)
        self._highest = max(self._highest, color)
        return 0 <= color - (self.origin or 0) < size

    def describe(self, deg: int) -> str:
        size = self.size(deg)
        text = self.text if self.text == str(size) else f"{self.text} = {size}"
        text += f" at degree {deg}" if self._follows_deg else ""
        if self.origin is None:
            return f"{text}, so 0..{size - 1} or 1..{size}"
        text += f", so {self.origin}..{self.origin + size - 1}"
        if self._inferred:
            text += f" (earlier colors showed that they start at {self.origin})"
        return text

    def follow(
        self, update: Update, dropped: Sequence[int], *, named: bool = False
    ) -> list[int] | None:
        """Take in an update that the graph has just had. `named` colors are not integers.

        Returns the vertices at which a color may no longer fit, or None if that is anywhere.
        """
        measures = self._measures
        if measures.moving:
            earlier, size = measures.sizes, 0 if self._follows_deg else self.size(0)
            measures.follow(update, dropped)
            if measures.sizes != earlier:
                self._sizes.clear()
                if self._follows_deg:
                    return None
                if self.size(0) < size and (named or self._highest >= self.size(0)):
                    return None
        if not self._follows_deg:
            return []
        adj, former = self._graph.adj, former_degrees(self._graph, update, dropped)
        tighter = [v for v, old in former.items() if self.size(len(adj[v])) < self.size(old)]
        return None if tighter and named else tighter
