"""A script for the user's own problem, in which a vertex may depend on its neighbors' neighbors."""

from dyncolor_fuzz.generators.builder import Builder

_SHAKES, _LABELS = 12, 3


def spider(b: Builder) -> None:
    """A hub whose neighbors each have a leaf, apart from the first and the last.

    A repair at the hub must then look through all of them to find the one that differs.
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
