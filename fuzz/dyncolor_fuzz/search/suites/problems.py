"""Scripts for the user's own problem, which may look past a vertex's neighbors, and at labels."""

from itertools import product

from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.search.suites.plan import BoundaryRun
from dyncolor_fuzz.search.suites.sizes import by_degree, per_vertex

_SHAKES, _LABELS, _LABEL_PAIRS = 12, 3, 4


@BoundaryRun(
    sizes=by_degree(2, 1),
    needs=[lambda profile: profile.has_own_problem],
    updates=per_vertex(1),
    standard=(5, 20, 70, 140, 270),
    boundaries=range(8, 301),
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
