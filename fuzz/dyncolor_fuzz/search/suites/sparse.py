"""Sparse graphs on which a careless colorer uses many colors.

They test a palette that is stated by the degeneracy. First fit, for one, can be driven to log n
colors on a forest by insertions alone, and with deletions to Δ+1 colors on a single star.
"""

from typing import Any

from dyncolor_fuzz.generators.builder import Builder


def rival_trees(b: Builder) -> None:
    """Join two trees whose roots have the same color. The one that gives way is the new root."""
    b.trust_class()
    b.flip = b.pick(3)
    roots: dict[Any, int] = {}
    for v in range(b.n):
        root = v
        while (rival := roots.pop(color := b.color(root), None)) is not None:
            if not b.insert(root, rival):
                break
            root = rival if b.color(root) == color else root
        roots[b.color(root)] = root


def lone_stars(b: Builder) -> None:
    """Each vertex in turn meets one of each color that it takes, and then loses those edges.

    So there is never more than one star, but every vertex may be left with a new color.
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


def attachment(b: Builder) -> None:
    """Each vertex joins k earlier ones, so the degeneracy is k. Hubs are preferred, and grow."""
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
