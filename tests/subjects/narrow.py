"""Colorers: static, insert-only, or for one class of graphs. Those below the line are wrong."""

from correct import Plain

try:
    import networkx as nx
except ImportError:  # speaker.py runs without site-packages
    nx = None


class TwoColors:
    """Turns the smaller side of a new edge over. It never ends on an odd cycle."""

    def __init__(self, n):
        self.adj = [set() for _ in range(n)]
        self.side = [0] * n

    def component(self, v):
        found, todo = {v}, [v]
        while todo:
            fresh = self.adj[todo.pop()] - found
            found |= fresh
            todo += fresh
        return found

    def smaller(self, u, v):
        if not (self.adj[u] and self.adj[v]):
            return [v if self.adj[u] else u]
        return min(self.component(u), self.component(v), key=len)

    def insert(self, u, v):
        if self.side[u] == self.side[v]:
            for w in self.smaller(u, v):
                self.side[w] ^= 1
        self.adj[u].add(v)
        self.adj[v].add(u)

    def delete(self, u, v):
        self.adj[u].remove(v)
        self.adj[v].remove(u)

    def color(self, v):
        return self.side[v]


class ForestsOnly(TwoColors):
    def insert(self, u, v):
        assert not {u, v} <= {*self.smaller(u, v)}, "a cycle"
        super().insert(u, v)


class Growing(Plain):
    delete = None


class GrowingForest(ForestsOnly):
    delete = None


def line_graph(graph):
    return nx.greedy_color(nx.line_graph(graph))


def equitable(graph, max_degree):
    return nx.equitable_color(graph, max_degree + 1)


def misra_gries(graph):
    import rustworkx

    theirs = rustworkx.networkx_converter(graph)
    colors = rustworkx.graph_misra_gries_edge_color(theirs)
    return {theirs.get_edge_endpoints_by_index(i): color for i, color in colors.items()}


def consumes_its_graph(graph):
    colors = nx.greedy_color(graph)
    graph.clear()
    return [colors[v] + 1 for v in sorted(colors)]


def spills(graph, k=3):
    return {v: color for v, color in nx.greedy_color(graph).items() if color < k}


# ---------------------------------------------------------------------------------------------


class TurnsTwoLevels(TwoColors):
    def smaller(self, u, v):
        return {v, *self.adj[v]} if self.adj[u] else {u}


class Recursive(TwoColors):
    def smaller(self, u, v):
        def visit(w):
            found.add(w)
            for x in self.adj[w]:
                if x not in found:
                    visit(x)

        found = set()
        visit(v)
        return found


class GrowsCarelessly(Growing):
    def taken(self, v):
        return {self.chi[w] for w in [*self.adj[v]][-5:]}


class Misnamed(Plain):
    def __getattribute__(self, name):
        if name == "delete":
            raise AttributeError(name)
        return super().__getattribute__(name)

    remove_edge = Plain.delete


def skips_isolated(graph):
    return nx.greedy_color(nx.Graph(graph.edges))


def one_color_too_many(graph):
    return {v: 2 * color if color == 3 else color for v, color in nx.greedy_color(graph).items()}


def blind_to_triangles(graph):
    return {
        e: color % 2 if len(graph.edges) == 3 else color for e, color in line_graph(graph).items()
    }


def needs_an_edge(graph):
    max(graph.edges)
    return line_graph(graph)


def remembers(graph, colors={}):  # noqa: B006
    for v in graph:
        colors.setdefault(v, min(set(range(len(graph))) - {colors.get(w) for w in graph[v]}))
    return {v: colors[v] for v in graph}


def spills_early(graph):
    return {v: color for v, color in spills(graph).items() if len(graph[v]) < 5}
