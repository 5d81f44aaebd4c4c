"""Scripts that cross the limits of a narrow integer: in a vertex's id, a degree or a count."""

from collections.abc import Sequence
from itertools import chain, combinations

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.model.milestones import EDGES_DEGREE, EDGES_VERTICES, LONG_RUN
from dyncolor_fuzz.search.suites.basics import color_classes, paired
from dyncolor_fuzz.search.suites.plan import BoundaryRun, deletions, edge_colors, vertex_colors
from dyncolor_fuzz.search.suites.sizes import by_degree, by_vertices, exactly, per_vertex
from dyncolor_spec.coloring import as_integer
from dyncolor_spec.graph import edge

_ROUND_NUMBERS = sorted({*(2**k for k in range(3, 31)), *(10**k for k in range(1, 10))})
_ROUNDS = 10
_STOCK = 24
"""The vertices that `tall_hub` needs besides its star."""
_NEAR = 6
_MOST_DISTINCT, _TWINS = 72, 6
"""The clique of `ebb`, and how many of it stay apart from the hubs to give them conflicts."""
_BYTE = 2**8
_RECOLORINGS = 2**16 + 300


@BoundaryRun(
    sizes=by_vertices(3),
    updates=lambda n, degree: 700 + n / 12,
    standard=(2**7, 2**11, 2**13, 2**15, 2**17),
    milestones=["vertices"],
    declared=lambda scope: scope.max_vertices,
    boundaries=range(2000, 2**21 + 1),
)
def far_ids(b: Builder) -> None:
    """Churn among a few ids that differ by a round number, and among the highest.

    Those are the ids that meet when one is truncated or shifted, or when two are packed in a word.
    Smaller graphs have tried the smaller differences.
    """
    b.flip = 2
    strides = [stride for stride in _ROUND_NUMBERS if b.n // 8 <= stride < b.n]
    pools = [_pool(b.n, stride, 4 * i) for i, stride in enumerate(strides)] or [[*range(b.n)]]
    for turn in range(_ROUNDS):
        for pool in pools:
            _churn(b, pool)
        # Where single colors can be read, the churn has read those of its pools.
        if not b.capabilities.points or turn == _ROUNDS // 2:
            b.colors()


def _pool(n: int, stride: int, base: int) -> list[int]:
    ids = {base + offset + times * stride for offset in range(3) for times in range(2)}
    ids |= {base + 2 * stride, n - 1 - base, n - 2 - base, n - 1 - base - stride}
    return sorted(v for v in ids if 0 <= v < n)


def _churn(b: Builder, pool: Sequence[int]) -> None:
    """Where single colors can be read, every other insertion is a conflict."""
    b.pool, capabilities = pool, b.capabilities
    pairs = list(combinations(pool, 2))
    cheap = capabilities.points and capabilities.in_process
    keys = [edge(*pair) for pair in pairs] if capabilities.edges else pool
    for _ in range(16):
        choices = pairs
        if cheap and not capabilities.edges and b.pick(2):
            colors = b.last_read()
            choices = [(u, v) for u, v in pairs if colors[u] == colors[v]] or pairs
        u, v = choices[b.pick(len(choices))]
        if not b.delete(u, v):
            moves.make_room(b, u)
            moves.make_room(b, v)
            b.insert(u, v)
        if capabilities.points:  # a program is asked only for what was just inserted
            b.flush()
            b.run.look_at(keys if cheap else ())
    if not b.pick(3):
        moves.replace_vertex(b, b.any_vertex(), b.max_degree)


@BoundaryRun(
    sizes=by_degree(1, _STOCK + 1),
    standard=(260, 4110),
    milestones=["degree"],
    declared=lambda scope: scope.max_degree,
    boundaries=range(301, 200_001),
)
def tall_hub(b: Builder) -> None:
    """A large star trades neighbors and loses them, for code that scans or stores only so many."""
    b.pool = stock = range(max(b.n - _STOCK, 1), b.n)
    top, flip = min(b.max_degree, stock.start), b.pick(2)
    near = {x + step for x in (*_ROUND_NUMBERS, top) for step in range(-_NEAR, _NEAR)}
    for leaf in range(1, top):
        b.flip = flip
        b.insert(0, leaf)
        for b.flip in (0, 0, 1, 1) if leaf in near and 8 * leaf > top else ():
            _provoke(b)
    b.flip = 2
    moves.star(b, 0, 1)
    b.colors()
    moves.reinsert(b, 0, 20)
    b.colors()
    b.detach(0, b.shuffled(b.neighbors(0))[8:])
    for _ in range(4):
        _provoke(b)


def _provoke(b: Builder) -> None:
    """Give vertex 0 a conflict, or else bring new colors into the pool for the next time."""
    if not b.capabilities.edges and moves.collide(b, 0, keep=False) is None:
        moves.clique(b, b.any_vertex(), 4)
        for v in b.pool:
            moves.isolate(b, v, b.max_degree)


@BoundaryRun(
    sizes=lambda degree, given: by_degree(1, 8)(degree + degree // 4, given),
    needs=[vertex_colors],
    updates=per_vertex(12),
    standard=(260, 1030),
    boundaries=range(16, 5001),
    exact_sizes=False,
)
def ebb(b: Builder) -> None:
    """Three hubs gain the same neighbors and lose them, and are recolored at every degree.

    It is for a count that is wrong only as it wraps, and for code that keeps heavy vertices in
    another form. The hubs meet each other, so one of them moves even if the lighter end gives way.
    The neighbors that stay longest all differ in color, so that to forget any one of them shows.
    """
    hubs, stock = range(min(3, b.n)), range(3, min(3 + _MOST_DISTINCT, 3 + b.max_degree // 8, b.n))
    b.pool = stock or hubs
    b.clique(stock)
    kept = sorted(stock, key=lambda v: as_integer(b.color(v)) or 0)[:-_TWINS]
    others = range(stock.stop, b.n)[: b.max_degree - 1 - len(kept)]
    for leaf in kept:
        b.star(leaf, hubs)
    for change, leaves in (b.star, others), (b.detach, [*kept, *others][::-1]):
        for leaf in leaves:
            b.flip = 0
            change(leaf, hubs)
            b.flip = 2
            for hub in hubs:
                alike = (v for v in hubs if b.color(v) == b.color(hub))
                if b.conflict(hub, alike, keep=False) is None and leaf in stock:
                    moves.collide(b, hub, keep=False)


@BoundaryRun(
    sizes=exactly(1000, _BYTE + 1),
    needs=[vertex_colors],
    updates=per_vertex(1),
    standard=[0],
    unlucky=800,
)
def wrapped_count(b: Builder) -> None:
    """Two hubs of one color meet, each with 256 neighbors of another, for counts kept in a byte.

    `ebb` does that to first fit. A random target seldom draws the very color whose count has
    wrapped, but in a streak of equal draws it gives that color to the leaves and then to a hub.
    """
    alike = max(color_classes(b).values(), key=len)
    hubs, drawn = alike[:2], list[int]()
    for u, v in paired(alike[2:]):
        old = b.color(u)
        b.conflict(u, [v], keep=False)
        moved = v if b.color(u) == old else u
        drawn = [*drawn, moved] if drawn and b.color(moved) == b.color(drawn[0]) else [moved]
        if len(drawn) == _BYTE:
            for hub in hubs:
                b.star(hub, drawn)
            b.conflict(hubs[0], hubs[1:], keep=False)
            return


@BoundaryRun(
    sizes=exactly(12, 3),
    needs=[deletions],
    updates=lambda n, degree: LONG_RUN,
    standard=[0],
    milestones=["run-length", "recolorings"],
)
def marathon(b: Builder) -> None:
    """A long run on a few vertices, for a counter that wraps and for upkeep that is seldom due.

    Each look at the colors costs a program a round trip, so it serves for several conflicts.
    """
    b.flip, left = 2, None
    conflicts = 0 if b.capabilities.edges or b.profile.has_own_problem else _RECOLORINGS
    while b.left != left and b.run.position < 3 * LONG_RUN:
        left = b.left
        for alike in color_classes(b).values() if b.run.reached["recoloring"] < conflicts else ():
            for u, v in paired(b.shuffled(alike)):
                moves.make_room(b, u)
                moves.make_room(b, v)
                b.insert(u, v)
        if b.left == left and b.run.position < LONG_RUN:
            moves.flicker(b, 0, 8)
            moves.toggle(b, 0, 8)


@BoundaryRun(
    sizes=by_vertices(EDGES_DEGREE),
    needs=[edge_colors],
    updates=per_vertex(2),
    standard=(2**11, 10_000, EDGES_VERTICES),
    milestones=["edges"],
)
def many_edges(b: Builder) -> None:
    """Enough random edges that their ids pass 16 bits, and two may share a hash of 32."""
    b.flip = 2
    moves.scatter(b, 0, 2 * b.n)


@BoundaryRun(
    sizes=by_vertices(1),
    updates=per_vertex(0.5),
    standard=(2050, 20_000, 131_200),
    milestones=["vertices"],
)
def matching(b: Builder) -> None:
    """The same conflict again and again on fresh vertices, for stamps that outlive their counter.

    Code may mark the taken colors with the value of a counter. Once that wraps, a color looks taken
    if it was never marked, or was last marked exactly one period ago. So the first few updates mark
    the second color, and all later ones need that color without marking it.
    """
    vertices = b.pool if b.capabilities.edges else [*chain(*color_classes(b).values())]
    pairs = paired(vertices)
    if len(pairs) > 1 and b.capabilities.deletes:
        for u, v in pairs[:2]:
            b.insert(u, v)
            b.delete(u, v)
        pairs[:2] = zip(*pairs[:2], strict=True)  # the ends that moved meet, and so do the others
    for u, v in pairs:
        b.insert(u, v)
