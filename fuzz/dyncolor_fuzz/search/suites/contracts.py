"""Scripts for what a contract may add: a palette stated by the degeneracy, or a problem's rules.

First fit can be driven to log n colors on a forest by insertions alone, and with deletions to Δ+1
colors on a single star. A problem may look past a vertex's neighbors, and at labels.
"""

from itertools import product
from typing import Any

from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.search.suites.plan import BoundaryRun, Reads, any_graph, deletions, vertex_colors
from dyncolor_fuzz.search.suites.sizes import by_degree, dense, per_vertex, rigid

_SHAKES, _LABELS, _LABEL_PAIRS = 12, 3, 4


def _sparsity(profile: TargetProfile) -> bool:
    return profile.judged_by_sparsity


_TREES = rigid(lambda k: (2**k, k))


@BoundaryRun(
    sizes=_TREES,
    needs=[lambda profile: not (deletions(profile) and any_graph(profile))],
    reads=Reads.EVERY,
    updates=per_vertex(1),
    standard=(7, 11),
)
@BoundaryRun(name="static-tournament", sizes=_TREES, standard=(6, 10), static=True)
def tournament(b: Builder) -> None:
    """Join trees of equal size at their roots, for code that recolors much when components meet."""
    half = 1
    while half < b.n:
        for loser in range(half - 1, b.n - half, 2 * half):
            b.flip = 2 * loser // b.n  # one half of the vertices gets each order of the ends
            b.insert(loser, loser + half)
        half *= 2


@BoundaryRun(
    sizes=rigid(lambda k: (2**k, 2 * k)),
    needs=[_sparsity, vertex_colors],
    updates=per_vertex(0.5),
    standard=(5, 8, 11, 14),
)
def rival_trees(b: Builder) -> None:
    """Join two trees whose roots have the same color. First fit needs log n colors for it."""
    b.trust_class()
    b.flip = b.pick(3)
    roots: dict[Any, int] = {}
    for v in range(b.n):
        root = v
        while (rival := roots.pop(color := b.color(root), None)) is not None:
            if not b.insert(root, rival):
                break
            root = rival if b.color(root) == color else root  # the one that gave way
        roots[b.color(root)] = root


@BoundaryRun(
    sizes=by_degree(2, 2),
    needs=[_sparsity, vertex_colors, deletions],
    updates=dense,
    standard=(8, 40, 130),
)
def lone_stars(b: Builder) -> None:
    """Each vertex in turn meets one of each color that it takes, and then loses those edges.

    There is never more than one star, so it is for code that does not give its colors back.
    """
    b.flip = b.pick(3)
    holders: dict[Any, int] = {}
    for v in range(b.n):
        while (rival := holders.get(color := b.color(v))) is not None and b.insert(v, rival):
            if b.color(rival) != color:
                del holders[color]
                holders.setdefault(b.color(rival), rival)
        b.detach(v, b.neighbors(v))
        holders.setdefault(b.color(v), v)


@BoundaryRun(sizes=rigid(lambda n: (n, n // 2)), needs=[_sparsity], standard=(20, 60, 200, 2000))
def attachment(b: Builder) -> None:
    """Hubs grow while the degeneracy stays at most 3, for code whose colors follow the degree."""
    k, ends = 1 + b.pick(3), [0]
    b.flip = b.pick(3)
    for _ in range(1 + 2 * b.capabilities.deletes):
        for v in range(1, b.n):
            b.detach(v, [w for w in b.neighbors(v) if w < v])
            for _ in range(k):
                some = [w for w in (ends[b.pick(len(ends))] for _ in range(4)) if w < v] or [0]
                alike = (
                    [] if b.capabilities.edges else [w for w in some if b.color(w) == b.color(v)]
                )
                if b.insert(v, w := (alike or some)[0]):
                    ends.append(w)
            ends.append(v)


@BoundaryRun(
    sizes=by_degree(2, 1),
    needs=[lambda profile: profile.has_own_problem],
    updates=per_vertex(1),
    standard=(5, 20, 70, 140, 270),
    boundaries=range(8, 301),
    exact_sizes=False,
)
def spider(b: Builder) -> None:
    """A hub whose neighbors each have a leaf, apart from the first and the last.

    It is for a repair at the hub that does not look through all of them for the one that differs.
    """
    b.flip, legs = b.pick(3), range(1, min(b.max_degree, (b.n - 1) // 2) + 1)
    for leg in legs[1:-1]:
        b.insert(leg, leg + len(legs))
    for word in b.shuffled(b.words)[:_LABELS]:  # the hub gets its edges under each label in turn
        b.detach(0, legs)
        b.set_label(0, word)
        b.star(0, legs)
    b.star(0, legs)
    for turn in range(_SHAKES if legs else 0):
        leg = legs[(0, -1)[turn % 2] if turn < 4 else b.pick(len(legs))]
        other = 0 if turn < 4 or b.pick(2) else leg + len(legs)
        for _ in range(2):
            if not b.delete(other, leg):
                b.insert(other, leg)
            b.check_now()


@BoundaryRun(
    sizes=by_degree(1, 1),
    needs=[lambda profile: profile.has_labels],
    updates=per_vertex(25),
    standard=(18, 70, 270),
    boundaries=range(8, 301),
    exact_sizes=False,
)
def labelled_hub(b: Builder) -> None:
    """At every degree on its way up, a hub meets a vertex of each label, from both sides.

    It is for code that treats one label wrongly just as the hub has run out of colors, or of room.
    """
    hub, leaves = 0, range(1, b.n)
    words = [b.words[0], *b.shuffled(b.words[1:])[: _LABELS - 1]]
    first, *others = product(words, repeat=2)
    for own, kept in [first, *b.shuffled(others)][:_LABEL_PAIRS]:
        b.detach(hub, leaves)
        b.set_label(hub, own)
        for leaf in leaves:
            for word in sorted(words, key=kept.__eq__):  # the leaf stays with the last
                if b.set_label(leaf, word):
                    b.check_now()
                for b.flip in (0, 1):
                    b.delete(hub, leaf)
                    b.set_label(leaf, word)
                    b.insert(hub, leaf)
                    b.check_now()
            if leaf not in b.graph.adj[hub]:  # the problem allows no edge between these two labels
                break
