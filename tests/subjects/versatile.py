"""One first-fit colorer in every guise: for vertices or edges, as a class, a function or a program.

`feature` names what its contract says. The right colorer fails unless the feature's flags are
honored, wherever they can loosen the contract. The wrong one breaks the promise that they make.

As a program: `versatile.py FEATURE vertices|edges right|wrong`.
"""

import sys
from itertools import count

FEWEST, MOST, HIGHEST_DEGREE = 4, 7, 4
OVERFLOW = 9


class Colorer:
    def __init__(self, n, feature, things, quality):
        assert (FEWEST if feature == "min_n" else 0) <= n <= MOST
        self.feature, self.on_edges, self.wrong = feature, things == "edges", quality == "wrong"
        self.adj, self.shared, self.colors = [set() for _ in range(n)], set(), {}
        for v in () if self.on_edges else range(n):
            self.mend(v)

    def rivals(self, key):
        """A vertex with the label `shared` is in conflict with nothing."""
        shared = () if self.wrong else self.shared
        if self.on_edges:
            return {_edge(u, w) for u in key if u not in shared for w in self.adj[u]} - {key}
        return set() if key in shared else self.adj[key].difference(shared)

    def mend(self, key):
        taken = {self.colors.get(rival) for rival in self.rivals(key)}
        if key in self.colors and self.colors[key] not in (*taken, OVERFLOW):
            return
        color = next(c for c in count() if c not in taken)
        if self.feature in ("uncolored", "problem", "graphs"):
            early = self.feature == "problem" or (self.wrong and self.feature == "uncolored")
            color = color if color < (1 if early else 2) else OVERFLOW
        if self.wrong and self.feature in ("graphs", "min_n", "any_ids"):
            color = 0
        self.colors[key] = color

    def insert(self, u, v):
        self.adj[u].add(v)
        self.adj[v].add(u)
        assert max(len(self.adj[u]), len(self.adj[v])) <= HIGHEST_DEGREE
        assert self.feature != "graphs" or not self.adj[u] & self.adj[v]
        self.mend(_edge(u, v) if self.on_edges else v)

    def delete(self, u, v):
        self.adj[u].remove(v)
        self.adj[v].remove(u)
        self.colors.pop(_edge(u, v), None)
        if self.wrong and self.feature == "max_recourse":
            self.colors = {key: {0: 1, 1: 0}.get(c, c) for key, c in self.colors.items()}

    def set_label(self, v, label):
        (self.shared.add if label == "shared" else self.shared.discard)(v)
        for key in [_edge(v, w) for w in sorted(self.adj[v])] if self.on_edges else [v]:
            self.mend(key)

    def shown(self, key):
        """Under `palette` the colors start at 20, or wrongly at 0."""
        return self.colors[key] + (20 if self.feature == "palette" and not self.wrong else 0)


class Vertices(Colorer):
    def color(self, v):
        return self.shown(v)


class Edges(Colorer):
    def edge_color(self, u, v):
        return self.shown(_edge(u, v))


def _edge(u, v):
    return min(u, v), max(u, v)


def dynamic(n, feature, things, quality):
    return (Edges if things == "edges" else Vertices)(n, feature, things, quality)


def static(graph, feature, things, quality):
    ids = [*graph]
    if feature == "any_ids" and ids == [*range(len(ids))]:
        quality = "right"
    colorer = Colorer(len(ids), feature, things, quality)
    for v, label in graph.nodes(data="label"):
        colorer.set_label(ids.index(v), label)
    for u, v in graph.edges:
        colorer.insert(ids.index(u), ids.index(v))
    if things == "edges":
        return {(ids[u], ids[v]): colorer.shown((u, v)) for u, v in colorer.colors}
    settle(colorer)
    return {ids[v]: colorer.shown(v) for v in colorer.colors}


def settle(colorer):
    """From scratch, nothing may be left uncolored whose color has come free again."""
    for key in colorer.colors:
        if colorer.colors[key] == OVERFLOW:
            colorer.mend(key)


class Sharing:
    """The problem: a proper coloring with an overflow, except where a vertex is `shared`."""

    labels, radius, uncolored = ("own", "shared"), 1, -1

    def valid(self, v, state, graph):
        rivals = [w for w in graph.neighbors(v) if graph.label(v) == graph.label(w) == "own"]
        return state[v] == -1 or all(state[w] != state[v] for w in rivals)


class SharingEdges(Sharing):
    on_edges = True

    def valid(self, e, state, graph):
        rivals = graph.edges_at(*(v for v in e if graph.label(v) == "own")) - {e}
        return state[e] == -1 or all(state[other] != state[e] for other in rivals)


def serve(feature, things, quality):
    for line in sys.stdin:
        request, *words = line.split()
        reply = "ok"
        if request == "init":
            colorer = Colorer(int(words[0]), feature, things, quality)
            reply = "ok edge" if things == "edges" else "ok vertex"
        elif request == "label":
            colorer.set_label(int(words[0]), words[1])
        elif request == "colors":
            if feature != "max_recourse":
                settle(colorer)
            rows = ((*(k if colorer.on_edges else [k]), colorer.shown(k)) for k in colorer.colors)
            reply = " ".join(str(number) for row in rows for number in row)
        else:
            (colorer.insert if request == "+" else colorer.delete)(*map(int, words))
        print(reply, flush=True)


if __name__ == "__main__":
    serve(*sys.argv[1:])
