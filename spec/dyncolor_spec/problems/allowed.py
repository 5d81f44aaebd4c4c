"""Keeping the graph within what a problem allows."""

from collections import defaultdict

from dyncolor_spec.graph import INSERT, Edge, Graph, Update, edge, label_in
from dyncolor_spec.problems.definition import Definition
from dyncolor_spec.problems.view import EVERYWHERE, View
from dyncolor_spec.restrictions import Restriction, tentatively


class Allowed(Restriction):
    """A label must be one of the problem's, and `allowed` must hold for every edge that is there.

    An edge is asked about again only when something changes that `allowed` looked at for it.
    """

    def __init__(self, graph: Graph, definition: Definition) -> None:
        self._graph, self._definition, self._view = graph, definition, View(graph, definition)
        self._watchers: defaultdict[int, set[Edge]] = defaultdict(set)
        """For each vertex, the edges whose answer rests on it, other than by an end's label."""

    def objection(self, update: Update) -> str | None:
        op, u, v = update
        word, words = label_in(op), self._definition.labels
        if word and word not in words:
            known = f"its labels are {', '.join(words):.200}" if words else "it has no labels"
            return f"{self._definition.title} has no label {word:.40}: {known}"
        if word == self._view.word(u):
            return "the vertex has that label already"
        if not self._definition.restricts_edges:
            return None
        with tentatively(self._graph, update) as dropped:
            self._view.forget(touched := [u, v, *dropped])
            edges = {edge(u, v)} if op == INSERT else self._view.edges_at(u) if word else set()
            for w in (*touched, EVERYWHERE) if self._watchers else ():
                edges |= self._watchers.get(w, set())
            barred = next((e for e in sorted(edges) if not self._may_stay(*e)), None)
        self._view.forget(touched)
        return barred and f"{self._definition.title}.allowed would not allow the edge {barred}"

    def _may_stay(self, u: int, v: int) -> bool:
        if v not in self._graph.adj[u]:
            return True
        view = self._view
        view.seen.clear()
        view.seen_labels.clear()
        answer = self._definition.allowed(u, v, view)
        for w in view.seen | (view.seen_labels - {u, v}):
            self._watchers[w].add((u, v))
        return answer
