"""§3.1: the counters μ⁺_v and the lists C⁺_v and C_v, in memory that follows v's degree."""

from collections import OrderedDict
from collections.abc import Iterator

from dyncolor.algorithms.base import drop


class ColorCounts:
    """`mu` is μ⁺_v, and its keys are C⁺_v.

    Departure: a list of all of C_v would take Δ words for each vertex. With k = |C⁺_v|, `gaps`
    lists only the part of C_v from `head` up to k. No more colors of C⁺_v lie past k than free
    ones before it, so a walk beyond the gaps never skips more colors than it has found. The
    first `head` colors are simply tried, which spares most vertices the list altogether.

    >>> counts = ColorCounts(head=1)
    >>> for color in (0, 3, 3, 4):
    ...     counts.add(color)
    >>> list(counts.gaps), list(counts.free(6))
    ([1, 2], [1, 2, 5])
    """

    __slots__ = ("gaps", "head", "mu")

    def __init__(self, head: int) -> None:
        self.head = head
        self.mu: dict[int, int] = {}
        # A draw reads only the first gaps. A plain dict would first skip all that have left.
        self.gaps: OrderedDict[int, None] = OrderedDict()

    def add(self, color: int) -> None:
        mu = self.mu
        if color in mu:
            mu[color] += 1
            return
        mu[color] = 1
        if len(mu) > self.head:
            if color in self.gaps:
                drop(self.gaps, color)
            if len(mu) - 1 not in mu:
                self.gaps[len(mu) - 1] = None

    def remove(self, color: int) -> None:
        mu = self.mu
        if mu[color] > 1:
            mu[color] -= 1
            return
        drop(mu, color)
        if len(mu) >= self.head:
            if len(mu) in self.gaps:
                drop(self.gaps, len(mu))
            if self.head <= color < len(mu):
                self.gaps[color] = None

    def free(self, size: int) -> Iterator[int]:
        """C_v within a palette of `size` ≥ k. Its first j colors take 2j + min(k, head) steps."""
        mu = self.mu
        yield from (color for color in range(min(self.head, size)) if color not in mu)
        yield from self.gaps
        yield from (color for color in range(max(self.head, len(mu)), size) if color not in mu)
