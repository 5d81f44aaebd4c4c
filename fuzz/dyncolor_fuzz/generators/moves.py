"""Moves: a few updates with one aim, from which scripts are made.

Each takes a vertex to work around and a size. The swarm's random runs and the Hypothesis machine
draw from `MOVES`. A stored corpus depends on the updates that each of the codec's `CODED_MOVES`
makes, and on the numbers that it draws, so those moves must not change.
"""

from collections import deque
from collections.abc import Callable
from itertools import islice

from dyncolor_fuzz.generators.builder import Builder
from dyncolor_spec.graph import edge

Move = Callable[[Builder, int, int], None]


def _drop_one(b: Builder, v: int) -> None:
    if around := b.neighbors(v):
        b.delete(v, around[b.pick(len(around))])


def make_room(b: Builder, v: int) -> None:
    if not b.has_room(v):
        _drop_one(b, v)


def _group(b: Builder, center: int, size: int) -> list[int]:
    return [center, *b.others(center)[: size - 1]]


def scatter(b: Builder, center: int, size: int) -> None:
    """Insert random edges."""
    for _ in range(size):
        b.insert(b.any_vertex(), b.any_vertex())


def thin(b: Builder, center: int, size: int) -> None:
    """Delete random edges."""
    for _ in range(size):
        _drop_one(b, b.any_vertex())


def toggle(b: Builder, center: int, size: int) -> None:
    """Flip random pairs between edge and no edge."""
    for _ in range(4 * size):
        u, v = b.any_vertex(), b.any_vertex()
        if not b.delete(u, v):
            b.insert(u, v)


def star(b: Builder, center: int, size: int) -> None:
    """Give the center up to `size` new neighbors."""
    for w in b.others(center):
        size -= b.insert(center, w)
        if not size or not b.has_room(center):
            break


def clique(b: Builder, center: int, size: int) -> None:
    """Join `size`+1 vertices, one vertex after another or in a random order."""
    b.clique(_group(b, center, size + 1), shuffled=not b.pick(3))


def bipartite(b: Builder, center: int, size: int) -> None:
    """Join two sides completely, or but for a matching: first fit's worst case."""
    group, crown = _group(b, center, 2 * size), b.pick(2)
    for i, u in enumerate(group):
        for j in range(1 - i % 2, i, 2):
            if not (crown and i // 2 == j // 2):
                b.insert(u, group[j])


def regular(b: Builder, center: int, size: int) -> None:
    """Raise the degrees of a ring of vertices together, right up to the bound."""
    ring = _group(b, center, 2 * size + 1)
    for distance in range(1, min(len(ring) // 2, b.max_degree) + 1):
        for i, u in enumerate(ring):
            b.insert(u, ring[i - distance])


def path(b: Builder, center: int, size: int) -> None:
    """Lay a path, and sometimes close it to a cycle."""
    walk = _group(b, center, 2 * size + 1)
    for i in range(b.pick(2), len(walk)):
        b.insert(walk[i], walk[i - 1])


def isolate(b: Builder, center: int, size: int) -> None:
    """Delete the center's edges."""
    b.detach(center, b.shuffled(b.neighbors(center))[: 2 * size])


def tear_down(b: Builder, center: int, size: int) -> None:
    """Delete every edge, and so leave the colors of a dense graph on an empty one."""
    edges = sorted(b.graph.edges())
    for u, v in edges if b.pick(2) else b.shuffled(edges):
        b.delete(u, v)


def churn(b: Builder, center: int, size: int) -> None:
    """Swap the center's neighbors for others, one at a time."""
    for _ in range(2 * size):
        make_room(b, center)
        if not b.insert(center, b.any_vertex()):
            _drop_one(b, center)


def reinsert(b: Builder, center: int, size: int) -> None:
    """Delete some of the center's edges and put them back, at once or after all are gone."""
    around = b.shuffled(b.neighbors(center))[:size]
    for batch in [around] if b.pick(2) else [[w] for w in around]:
        b.detach(center, batch)
        b.star(center, batch)


def flicker(b: Builder, center: int, size: int) -> None:
    """Insert and delete one edge, over and over."""
    w = b.any_vertex()
    for _ in range(4 * size):
        if not b.delete(center, w):
            b.insert(center, w)


def window(b: Builder, center: int, size: int) -> None:
    """Insert random edges, and delete each when it is the oldest of too many."""
    alive: deque[tuple[int, int]] = deque()
    for _ in range(8 * size):
        u, v = b.any_vertex(), b.any_vertex()
        if b.insert(u, v):
            alive.append((u, v))
        if len(alive) > 2 * size:
            b.delete(*alive.popleft())


def collide(b: Builder, v: int, *, keep: bool = True) -> int | None:
    """Force a conflict between `v` and a random twin, making room for the edge if need be."""
    if not (twins := b.twins(v, b.pool)):
        return None
    w = twins[b.pick(len(twins))]
    make_room(b, v)
    make_room(b, w)
    return b.conflict(v, [w], keep=keep)


def _join_busy(b: Builder, v: int) -> None:
    """The nearest thing to a conflict for an edge coloring: join two ends that have many edges."""
    candidates = [w for w in b.others(v)[:16] if w not in b.graph.adj[v]]
    if candidates:
        w = max(candidates, key=lambda w: len(b.graph.adj[w]))
        make_room(b, v)
        make_room(b, w)
        b.insert(v, w)


def conflict(b: Builder, center: int, size: int) -> None:
    """Join vertices of one color, anywhere."""
    for _ in range(size):
        (_join_busy if b.capabilities.edges else collide)(b, center)
        center = b.any_vertex()


def chase(b: Builder, center: int, size: int) -> None:
    """Force conflict after conflict on the center, and keep or drop the edges."""
    keep = b.pick(2)
    for _ in range(size):
        if b.capabilities.edges:
            _join_busy(b, center)
        elif (w := collide(b, center)) is None:
            break
        elif not keep:
            b.delete(center, w)


def rainbow(b: Builder, center: int, size: int) -> None:
    """Show the center as many distinct colors as can be, and then make it choose."""
    if b.capabilities.edges:
        _edge_rainbow(b, center, size)
        return
    colors = b.colors()
    seen = {colors[center], None}
    for w in b.neighbors(center):
        if colors[w] in seen:
            b.delete(center, w)
        seen.add(colors[w])
    for w in b.others(center):
        if len(b.graph.adj[center]) >= b.max_degree - 1:
            break
        if colors[w] not in seen:
            seen.add(colors[w])
            make_room(b, w)
            b.insert(center, w)
    collide(b, center)


def _edge_rainbow(b: Builder, u: int, size: int) -> None:
    """Give two vertices disjoint sets of colors, then join them.

    To keep an edge from the low colors, its far end is padded with edges for a moment.
    """
    v, *rest = b.others(u)
    degree = min(size, b.max_degree - 1)
    for w in (u, v):
        isolate(b, w, b.max_degree)
    b.star(u, rest[:degree])
    taken = {b.colors()[edge(u, w)] for w in b.neighbors(u)}
    rest.reverse()
    for w in islice(rest, 3 * degree):
        if len(b.graph.adj[v]) >= degree:
            break
        if b.insert(v, w) and b.colors()[edge(v, w)] in taken:
            b.delete(v, w)
            spare = (x for x in rest[degree:] + rest[:degree] if x != w)
            padding = [x for x in islice(spare, degree) if b.insert(w, x)]
            make_room(b, w)
            if b.insert(v, w) and b.colors()[edge(v, w)] in taken:
                b.delete(v, w)
            b.detach(w, padding)
    b.insert(u, v)


def remove_vertices(b: Builder, center: int, size: int) -> None:
    """Remove the center and some others, keeping at least half."""
    for _ in range(1 + size // 4):
        if 2 * len(b.graph.absent) < len(b.pool):
            b.remove_vertex(center)
        center = b.any_vertex()


def return_vertices(b: Builder, center: int, size: int) -> None:
    """Bring absent vertices back."""
    for v in b.shuffled(sorted(b.graph.absent))[:size]:
        b.add_vertex(v)


def replace_vertex(b: Builder, center: int, size: int) -> None:
    """Remove the center, bring it back, and give it its old neighbors or new ones."""
    around = b.neighbors(center)
    if b.capabilities.adds:
        b.remove_vertex(center)
        b.add_vertex(center)
        b.star(center, (around if b.pick(2) else b.others(center))[:size])


MOVES: tuple[Move, ...] = (
    scatter,
    thin,
    toggle,
    star,
    clique,
    bipartite,
    regular,
    path,
    isolate,
    tear_down,
    churn,
    reinsert,
    flicker,
    window,
    conflict,
    chase,
    rainbow,
    remove_vertices,
    return_vertices,
    replace_vertex,
)
VERTEX_MOVES = (remove_vertices, return_vertices, replace_vertex)
