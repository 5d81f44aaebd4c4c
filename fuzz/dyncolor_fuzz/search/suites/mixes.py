"""Random mixes of the moves, and the sequences for the statistical checks of `search/chance.py`."""

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder, spread
from dyncolor_fuzz.search.suites import vizing
from dyncolor_fuzz.search.suites.plan import (
    Given,
    Plan,
    RandomRun,
    Reads,
    Size,
    Sizes,
    vertex_colors,
)
from dyncolor_fuzz.search.suites.sizes import rigid

_IDLE_MOVES = 30
"""A mix ends after this many moves in a row have made no update."""
_STOCK_CLIQUE = 6


def _degrees(low: int, high: int, vertices: tuple[int, int] | None = None) -> Sizes:
    """Δ is drawn from about this range. Unless `vertices` gives its own, n is drawn around Δ."""

    def sizes(length: int, given: Given) -> Size:
        pick = given.pick
        degree = low + pick(high - low + 1)
        if not pick(4):  # a power of two, or next to one
            degree = max(1, (1 << degree.bit_length() - 1) + pick(3) - 1)
        degree = given.scope.degree(degree)
        near = (degree + 1, degree + 2, 2 + pick(degree + 1), degree + 2 + pick(degree + 2))
        n = (*near, 2 * degree + pick(3), 3 * degree + 2 + pick(degree + 8))[pick(6)]
        return Size(spread(pick, *vertices) if vertices else n, degree, length)

    return sizes


@RandomRun(name="batches", sizes=_degrees(3, 40), lengths=(200, 20_000), reads=Reads.BATCHED)
@RandomRun(name="tiny-batches", sizes=_degrees(1, 6), lengths=(4, 300), reads=Reads.BATCHED)
@RandomRun(name="sparse-mix", sizes=_degrees(1, 40, vertices=(70, 1100)), lengths=(300, 3000))
@RandomRun(name="dense-mix", sizes=_degrees(60, 140), lengths=(2000, 60_000), reads=Reads.FITTED)
@RandomRun(name="medium-mix", sizes=_degrees(12, 70), lengths=(200, 20_000))
@RandomRun(name="small-mix", sizes=_degrees(3, 16), lengths=(30, 4000))
@RandomRun(name="tiny-mix", sizes=_degrees(1, 4), lengths=(4, 400))
def mix(b: Builder) -> None:
    """Play a random few of the moves, with random weights, until the run is over.

    It is for the faults that no script foresees. Leaving most moves out lets the others go far
    (Groce et al., "Swarm Testing", ISSTA 2012).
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


@Plan(sizes=rigid(lambda d: (3 * d, d, 200 + 3 * d)), needs=[vertex_colors])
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


@Plan(sizes=rigid(lambda d: (3 * d + 8, d, 3000)))
def conflict_churn(b: Builder) -> None:
    """Force conflicts anywhere, and thin the graph to make room for more."""
    b.flip, left = 2, None
    while b.left != left:
        left = b.left
        moves.conflict(b, b.any_vertex(), 8)
        moves.thin(b, 0, 3)
