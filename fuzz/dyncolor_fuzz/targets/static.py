"""Driving a function that colors a whole graph at once.

Updates only change a list of edges. A reading builds a new networkx graph from it and calls the
function, which may therefore use its argument up.
"""

import inspect
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import networkx

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.targets.driver import Driver, Unusable, lopsided
from dyncolor_fuzz.targets.python import arguments_for, entry, factory_of, keywords_of
from dyncolor_fuzz.targets.unlucky import seed_run
from dyncolor_spec.coloring import show
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import LABEL, Edge, edge
from dyncolor_spec.problems.definition import own_copy

_TRIAL_GRAPHS = ((2, ()), (2, ((0, 1),)), (4, ((0, 1), (1, 2), (2, 3))))
_WANTED = "a mapping of its vertices, or of its edges (u, v), to colors"


class StaticDriver(Driver):
    vertex_ops_fix = "a class around it"

    def __init__(self, target: Target) -> None:
        self.name = target.name
        self._function = factory_of(target)
        self.keywords = keywords_of(self._function, target)
        if hasattr(self._function, "insert") or self.keywords[:1] in (("n",), ("max_degree",)):
            raise Unusable(f"{self.name} takes no graph, so it is not static. Leave out --static.")
        self._edges: dict[Edge, None] = {}
        """In the order of their insertion, which is that of a networkx graph's neighbors."""
        self.insert = lambda u, v: self._edges.setdefault(edge(u, v))
        self.delete = lambda u, v: self._edges.pop(edge(u, v))

    def start(self, trace: Trace, choose: Callable[[int], int] | None) -> Capabilities:
        self._trace, self._edges, self._ids = trace, {}, trace.vertex_ids()
        self._places = {name: v for v, name in enumerate(self._ids)}
        self.color = self._one_color
        self._by_word = trace.contract.labels(at_least=1)
        self._labels: dict[int, Any] = {}
        if not self.capabilities:
            self.capabilities = Capabilities(edges=self._colors_edges(), static=True)
        return self.capabilities

    def _call(self, ids: Sequence[int], edges: Iterable[Edge]) -> Any:
        """The function is given each vertex v as `ids[v]`."""
        graph, trace, n = networkx.empty_graph(ids), self._trace, len(ids)
        graph.add_edges_from((ids[u], ids[v]) for u, v in edges)
        if self._by_word:
            first = next(iter(self._by_word.values()))
            for v, name in enumerate(ids):
                graph.nodes[name]["label"] = own_copy(self._labels.get(v, first))
        given = arguments_for(self.keywords, trace, {"n": n, "seed": trace.seed})
        if "max_degree" in self.keywords:
            given["max_degree"] = max([1, *(degree for _, degree in graph.degree)])
        if self.capabilities is None:
            try:
                with suppress(ValueError):  # a native function may not tell its parameters
                    inspect.signature(self._function).bind(graph, **given)
            except TypeError as error:
                raise Unusable(
                    f"cannot call {self.name}: {error}. It is given a graph, and by keyword those "
                    "of n, max_degree and seed that it names. Pass --option NAME=VALUE, or call it "
                    "from a function of your own."
                ) from None
        seed_run(trace.seed)
        with self.around_call():
            return self._function(graph, **given)

    def _colors_edges(self) -> bool:
        """Whether it colors edges, which only its answers tell.

        A function that fails on all of the trial graphs is unusable. One that fails on some of them
        has a fault, which the search will report.
        """
        troubles = []
        for n, edges in _TRIAL_GRAPHS:
            try:
                answer = self._call(range(max(n, self._trace.contract.min_n or 0)), edges)
                keys = _keys(answer)
                hash(tuple(answer[key] for key in keys))
            except Unusable:
                raise
            except (Exception, SystemExit) as error:
                told = isinstance(error, Violation)
                troubles.append(str(error) if told else f"{type(error).__name__}: {error}")
                continue
            if edges and keys == [0]:
                raise Unusable(
                    f"{self.name} gave one color for two vertices and an edge, under the key 0. If "
                    "that is the edge's number, use its ends (u, v) as the key."
                )
            if keys:
                return isinstance(keys[0], tuple | frozenset)
        if len(troubles) == len(_TRIAL_GRAPHS):
            raise Unusable(
                f"{self.name} colors no graph at all ({troubles[-1]:.300}). It is given a "
                f"networkx.Graph, and must return {_WANTED}. If it takes or gives something else, "
                "convert that in a function of your own."
            )
        return False

    def change_vertex(self, op: str, v: int) -> None:
        self._labels[v] = self._by_word[op.removeprefix(LABEL)]

    def _one_color(self, *ends: int) -> Any:
        if len(ends) == 1:
            return self.vertex_colors(self._trace.n, set())[ends[0]]
        lows, highs = [u for u, _ in self._edges], [v for _, v in self._edges]
        return dict(zip(self._edges, self.edge_colors(lows, highs), strict=True))[edge(*ends)]

    def vertex_colors(self, n: int, absent: set[int]) -> list[Any]:
        answer = self._call(self._ids, self._edges)
        by_id = hasattr(answer, "keys")  # a sequence is in the order of the graph's vertices
        for key in _keys(answer):
            if key not in (self._places if by_id else range(n)):
                raise _stray(key, "a vertex" if by_id else "the place of a vertex")
        return [entry(answer, key) for key in (self._ids if by_id else range(n))]

    def edge_colors(self, lows: list[int], highs: list[int]) -> list[Any]:
        answer = self._call(self._ids, self._edges)
        table: dict[Edge, Any] = {}
        for key in _keys(answer):
            try:
                u, v = (self._places[end] for end in key)
                known = edge(u, v) in self._edges
            except (TypeError, ValueError, KeyError):
                known = False
            if not known:
                raise _stray(key, "an edge")
            color = answer[key]
            first = table.setdefault(edge(u, v), color)
            if first is not color and first != color:
                raise lopsided(v, u, first, color)
        return list(map(table.get, zip(lows, highs, strict=True)))


def _keys(answer: Any) -> list[Any]:
    if hasattr(answer, "keys"):
        return list(answer.keys())
    if isinstance(answer, Sequence) or getattr(answer, "shape", None):
        return list(range(len(answer)))
    raise Violation("protocol", f"the function returned {show(answer)}, not {_WANTED}")


def _stray(key: Any, what: str) -> Violation:
    message = f"the function gave a color to {show(key)}, which is not {what} of the graph"
    return Violation("protocol", message)
