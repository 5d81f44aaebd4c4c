"""Scripts that cross the limits of a narrow integer: in a vertex's id, a degree or a count."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, combinations, product

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.model.milestones import EDGES_DEGREE, EDGES_VERTICES, LONG_RUN
from dyncolor_fuzz.search.suites.crowding import color_classes
from dyncolor_fuzz.search.suites.needs import deletions, edge_colors, vertex_colors
from dyncolor_fuzz.search.suites.plan import BoundaryRun
from dyncolor_fuzz.search.suites.sizes import by_degree, by_vertices, exactly, per_vertex
from dyncolor_spec.coloring import as_integer
from dyncolor_spec.graph import edge

_ROUND_NUMBERS = sorted({*(2**k for k in range(3, 31)), *(10**k for k in range(1, 10))})
_ROUNDS = 10
_STOCK = 24
"""The vertices that `ramp` needs besides its star."""
_NEAR = 6
_MOST_DISTINCT, _TWINS = 72, 6
"""The clique of `ebb`, and how many of it stay apart from the hubs to give them conflicts."""
_RECOLORINGS = 2**16 + 300


@BoundaryRun(
    sizes=by_vertices(3),
    updates=lambda n, degree: 700 + n / 12,
    standard=(2**7, 2**9, 2**11, 2**14, 2**17),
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


_RAMP = BoundaryRun(
    sizes=by_degree(1, _STOCK), needs=[vertex_colors], updates=per_vertex(10), standard=[260]
)


@_RAMP
@replace(_RAMP, name="swapped-ramp", flip=1)
def ramp(b: Builder) -> None:
    """Recolor a hub at every degree on its way up, for a count that is wrong only as it wraps."""
    _ramp(b, flips=[b.flip], everywhere=True)


def _ramp(b: Builder, *, flips: Sequence[int], everywhere: bool) -> None:
    """Unless `everywhere`, the hub is recolored only near the round degrees and the top."""
    stock = range(max(b.n - _STOCK, 1), b.n)
    top = min(b.max_degree, stock.start)
    near = {x + step for x in (*_ROUND_NUMBERS, top) for step in range(-_NEAR, _NEAR)}
    b.pool = stock
    for leaf in range(1, top):
        b.flip = flips[0]
        b.insert(0, leaf)
        if not b.capabilities.edges and (everywhere or (leaf in near and 8 * leaf > top)):
            for b.flip in (*flips, *flips):
                _provoke(b, stock)


def _provoke(b: Builder, stock: Sequence[int]) -> None:
    if moves.collide(b, 0, keep=False) is not None:
        return
    moves.clique(b, b.any_vertex(), 4)  # bring new colors into the stock
    for v in stock:
        moves.isolate(b, v, b.max_degree)


@BoundaryRun(
    sizes=by_degree(1, _STOCK + 1),
    standard=(260, 4110),
    milestones=["degree"],
    declared=lambda scope: scope.max_degree,
    boundaries=range(301, 200_001),
)
def tall_hub(b: Builder) -> None:
    """A large star trades neighbors and loses them, for code that scans or stores only so many."""
    _ramp(b, flips=(b.pick(2), 0, 1), everywhere=False)
    b.flip = 2
    moves.star(b, 0, 1)
    b.colors()
    moves.reinsert(b, 0, 20)
    b.colors()
    b.detach(0, b.shuffled(b.neighbors(0))[8:])
    for _ in range(0 if b.capabilities.edges else 4):
        _provoke(b, b.pool)


_EBB = BoundaryRun(
    sizes=by_degree(1, 8),
    needs=[vertex_colors],
    updates=lambda n, degree: 3000 + 4 * n,
    standard=(140, 1030),
)


@_EBB
@replace(_EBB, name="swapped-ebb", flip=1)
def ebb(b: Builder) -> None:
    """Two adjacent hubs fill up and drain, and are recolored all the way down.

    Code that keeps heavy vertices in another form may err between two of them, or on the way back.
    The neighbors that stay longest all differ in color, so that to forget any one of them shows.
    """
    hubs, stock = (0, 1), range(2, min(2 + _MOST_DISTINCT, 2 + b.max_degree // 2, b.n))
    b.pool = stock
    for v in stock:
        b.star(v, range(v + 1, stock.stop))
    colors = b.colors()
    kept = sorted(stock, key=lambda v: as_integer(colors[v]) or 0)[:-_TWINS]
    others = range(stock.stop, min(stock.stop + b.max_degree - len(kept) - 2, b.n))

    def provoke_both() -> None:
        for hub in hubs * 2:
            moves.collide(b, hub, keep=False)

    b.insert(*hubs)
    for v, hub in product((*kept, *others), hubs):
        b.insert(hub, v)
    for _ in range(_TWINS):
        provoke_both()
    for v, hub in product(others, hubs):
        b.delete(v, hub)
    for v in reversed(kept):
        provoke_both()
        b.detach(v, hubs)


_MARATHON = BoundaryRun(
    sizes=exactly(5, 2),
    updates=lambda n, degree: LONG_RUN,
    standard=[0],
    milestones=["run-length", "recolorings"],
)


@replace(_MARATHON, needs=[deletions, vertex_colors])
@replace(_MARATHON, name="edge-marathon", sizes=exactly(6, 3), needs=[deletions, edge_colors])
def marathon(b: Builder) -> None:
    """A long run on a few vertices, for a counter that wraps and for upkeep that is seldom due."""
    if not b.capabilities.edges:
        _force_conflicts(b)
    b.flip, left = 2, None
    while b.left != left and b.run.position < LONG_RUN:
        left = b.left
        moves.flicker(b, 0, 8)
        moves.toggle(b, 0, 8)


def _force_conflicts(b: Builder) -> None:
    """Force conflict after conflict on a few vertices, until a count of 16 bits has wrapped.

    Looking at the colors costs a program a round trip. So once the graph and its colors have come
    round to where they were, that loop is played blind, for as long as it keeps recoloring.
    """
    reached, blind = b.run.reached, True
    steps: list[tuple[int, int]] = []
    seen: dict[object, int] = {}
    while reached["recoloring"] < _RECOLORINGS:
        colors = b.colors()
        state = (*colors, *(frozenset(b.graph.adj[v]) for v in b.pool)) if blind else None
        if blind and (start := seen.setdefault(state, len(steps))) < len(steps):
            loop = steps[start:] * (2000 // (len(steps) - start) + 1)
            before = reached["recoloring"]
            for u, v in loop:
                _join(b, u, v)
            b.flush()
            blind = reached["recoloring"] - before > 0.9 * len(loop)
            steps.clear()
            seen.clear()
            if reached["recoloring"] == before:
                return
            continue
        alike = [(u, v) for u, v in combinations(b.pool, 2) if colors[u] == colors[v]]
        pair = alike[b.pick(len(alike))][:: 1 - 2 * b.pick(2)] if alike else ()
        if not pair or not _join(b, pair[0], pair[-1]):
            return
        if blind:
            steps.append((pair[0], pair[-1]))


def _join(b: Builder, u: int, v: int) -> bool:
    """Makes room in a fixed way, so that the same steps give the same graph."""
    for end in (u, v):
        if not b.has_room(end):
            b.delete(end, min(b.graph.adj[end]))
    if b.insert(u, v):
        return True
    for w in b.neighbors(u):  # the edge would have closed a cycle that the contract rules out
        b.delete(u, w)
    return b.insert(u, v)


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
    standard=(2050, 16_400, 131_200),
    milestones=["vertices"],
)
def matching(b: Builder) -> None:
    """The same conflict again and again on fresh vertices, for stamps that outlive their counter.

    Code may mark the taken colors with the value of a counter. Once that wraps, a color looks taken
    if it was never marked, or was last marked exactly one period ago. So the first few updates mark
    the second color, and all later ones need that color without marking it.
    """
    vertices = b.pool if b.capabilities.edges else [*chain(*color_classes(b).values())]
    pairs = list(zip(vertices[::2], vertices[1::2], strict=False))
    if len(pairs) > 1 and b.capabilities.deletes:
        for u, v in pairs[:2]:
            b.insert(u, v)
            b.delete(u, v)
        pairs[:2] = zip(*pairs[:2], strict=True)  # the ends that moved meet, and so do the others
    for u, v in pairs:
        b.insert(u, v)
