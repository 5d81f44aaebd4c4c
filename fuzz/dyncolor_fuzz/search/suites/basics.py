"""The everyday scripts: the first runs of a search, a full palette, a hub, and the random mix."""

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.search.suites import crowding, vizing

_IDLE_MOVES = 30
_STOCK_CLIQUE = 6


def tour(b: Builder) -> None:
    """Every basic situation within a few dozen updates, for the slowest of targets."""
    b.flip = 2
    for center in (0, b.n - 1):
        moves.conflict(b, center, 2)
        moves.star(b, center, b.max_degree)
        moves.isolate(b, center, 1)
        moves.replace_vertex(b, center, 1)
        moves.clique(b, center, b.max_degree)
        moves.rainbow(b, center, b.max_degree)
        moves.tear_down(b, center, 1)
    b.remove_vertex(0)


def hub(b: Builder) -> None:
    """A full star, with conflicts at its center in both orientations."""
    for flip, center in ((1, 0), (0, b.n - 1), (1, b.n // 2)):
        b.flip = flip
        moves.star(b, center, b.max_degree - 1)
        for way in (1 - flip, flip, 2):
            b.flip = way
            moves.chase(b, center, 3)
        moves.star(b, center, 1)
        moves.reinsert(b, center, min(b.max_degree, 40))
        moves.replace_vertex(b, center, b.max_degree)
        moves.isolate(b, center, b.max_degree)


def first_hub(b: Builder) -> None:
    """The least that fills a vertex and makes it choose, whichever end the target recolors."""
    b.flip = 2
    moves.star(b, 0, b.max_degree - 1)
    for b.flip in (0, 1):
        moves.chase(b, 0, 2)
    moves.star(b, 0, 1)
    moves.reinsert(b, 0, 2)


def clique(b: Builder) -> None:
    b.flip = 2
    b.clique(range(min(b.max_degree + 1, b.n)))
    b.colors()
    moves.reinsert(b, 0, 2)


def full_palette(b: Builder) -> None:
    """A clique that takes every color, and then conflicts that each leave one color free."""
    b.flip, b.pool = 2, b.shuffled(range(b.n)) if b.pick(2) else range(b.n)
    everyone, (extra, *members) = b.pool, b.pool[: b.max_degree + 2]
    b.clique(members, shuffled=not b.pick(3))
    for u, v in zip(members[::2], members[1::2], strict=False):
        if b.delete(u, v):
            b.star(extra, (u, v))
    b.pool = [extra, *members]
    crowding.trade(b, 24)
    b.pool = everyone
    _stir(b, 4)


def edge_palette(b: Builder) -> None:
    """Two full stars with no color in common are joined."""
    b.flip = 2
    _stir(b, 1)


def edge_clique(b: Builder) -> None:
    """Every vertex sees nearly every edge color. Then the colors that deletions free are reused."""
    b.flip = 2
    b.clique(range(b.n), shuffled=b.max_degree % 2 == 1)  # so each boundary meets both orders
    b.colors()
    for _ in range(2):
        centers = {b.any_vertex() for _ in range(3)}
        lost = [(v, w) for v in sorted(centers) for w in b.neighbors(v) if b.delete(v, w)]
        for v, w in b.shuffled(lost):
            b.insert(v, w)
        b.colors()


def _stir(b: Builder, times: int) -> None:
    for _ in range(times):
        center = b.any_vertex()
        moves.rainbow(b, center, b.max_degree)
        moves.reinsert(b, center, 8)
        moves.chase(b, center, 4)
        moves.replace_vertex(b, center, b.max_degree)


def chain(b: Builder) -> None:
    """A path through all vertices, closed to a cycle, and cut in a few places."""
    for v in range(1, b.n):
        b.insert(v - 1, v)
    b.flip = 2
    for v in (0, b.n // 2, b.n - 1, 1):
        b.insert(0, b.n - 1)
        moves.reinsert(b, v, 2)
        b.delete(0, b.n - 1)
        moves.replace_vertex(b, v, 2)


def grind(b: Builder) -> None:
    """Toggle edges among a few vertices, until the run is over."""
    b.flip, left = 2, None
    while b.left != left:
        left = b.left
        moves.flicker(b, 0, 8)
        moves.toggle(b, 0, 8)


def mix(b: Builder) -> None:
    """Play a random few of the moves, with random weights, until the run is over.

    Leaving most moves out lets the others go far (Groce et al., "Swarm Testing", ISSTA 2012).
    """
    pick, degree = b.pick, b.max_degree
    offered = [m for m in moves.MOVES if b.capabilities.removes or m not in moves.VERTEX_MOVES]
    chosen = b.shuffled(offered)[: 2 + pick(len(offered) if pick(3) == 0 else 5)]
    if moves.remove_vertices in chosen and pick(4):
        chosen.append(moves.return_vertices)
    if b.run.check.palette.can_run_out(degree) and b.capabilities.edges and pick(4):
        chosen += [moves.regular, vizing.squeeze]
    weighted = [move for move in chosen for _ in range(1 << pick(3))]
    b.flip = min(pick(4), 2)
    if pick(2):
        b.pool = b.shuffled(b.pool)
        if b.n > 4 * degree + 8 and pick(3):  # a few of many vertices, so that they meet
            b.pool = b.pool[: degree + 2 + pick(2 * degree + 4)]
    hubs = [b.any_vertex() for _ in range(1 + pick(3))]
    focus, fullness, idle = pick(4), pick(4), 0
    while idle < _IDLE_MOVES:
        center = hubs[pick(len(hubs))] if pick(3) < focus else b.any_vertex()
        size = degree if pick(3) < fullness else 1 + pick(degree)
        left = b.left
        (moves.toggle if idle > 5 else weighted[pick(len(weighted))])(b, center, size)
        idle = idle + 1 if b.left == left else 0


def hound(b: Builder) -> None:
    """Keep some colors in stock, fill a hub, and then give it one conflict after another."""
    b.flip, stock = 2, min(2 * _STOCK_CLIQUE, b.n - 1)
    for start in (0, stock // 2):
        b.pool = range(start, start + max(stock // 2, 1))
        moves.clique(b, start, _STOCK_CLIQUE)
    moves.tear_down(b, 0, 1)
    hub, b.pool = b.any_vertex(), range(stock, b.n)
    moves.star(b, hub, b.max_degree - 1)
    b.pool = range(b.n)
    for _ in range(b.left):
        if (w := moves.collide(b, hub)) is None:
            moves.conflict(b, b.any_vertex(), 1)
        else:
            b.delete(hub, w)


def conflict_churn(b: Builder) -> None:
    """Force conflicts anywhere, and thin the graph to make room for more."""
    b.flip, left = 2, None
    while b.left != left:
        left = b.left
        moves.conflict(b, b.any_vertex(), 8)
        moves.thin(b, 0, 3)
