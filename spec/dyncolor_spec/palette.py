"""Which colors are allowed, as the degrees change."""

from collections import Counter

from dyncolor_spec.expression import parse
from dyncolor_spec.graph import Graph


class Palette:
    """A palette of k is 0..k-1 or 1..k. The first 0 or k that is seen settles which."""

    def __init__(
        self, text: str, graph: Graph, origin: int | None, *, inferred: bool, tight: bool = False
    ) -> None:
        """If `tight`, `delta` is the least bound that the current graph meets, not the run's."""
        self.text = text
        self.origin = origin
        self._inferred = inferred
        self._expression = parse(text)
        self._delta, self._n, self._tight = graph.max_degree, graph.n, tight
        names = self._expression.names if self._expression else set()
        self.bounded = self._expression is not None
        self._follows_deg = "deg" in names
        self._follows_max = "delta_now" in names or (tight and "delta" in names)
        self.moving = self._follows_deg or self._follows_max
        self.delta_now = 0
        """Kept up only for a moving palette."""
        self._degrees = Counter({0: graph.n})
        self._highest = 0
        self.settled = range(0)
        """Integers that fit anywhere for the rest of the run: `admits` need not be asked."""

    def size(self, deg: int) -> int:
        assert self._expression is not None
        now = self.delta_now if self._follows_max else 0
        delta = max(now, 1) if self._tight else self._delta
        return self._expression.value(delta, now, deg if self._follows_deg else 0, self._n)

    def size_when_full(self, degree: int) -> int:
        """Its size in a graph all of whose degrees are at the bound `degree`."""
        assert self._expression is not None
        return self._expression.value(degree, degree, degree, self._n)

    def can_run_out(self, degree: int) -> bool:
        """Whether the edges around a new edge can hold every color, under this degree bound."""
        return self.bounded and degree <= self.size_when_full(degree) <= 2 * degree - 2

    def allowed(self, deg: int) -> range:
        """The integers that fit, under either origin while that is open."""
        size = self.size(deg)
        return (
            range(size + (size > 0))
            if self.origin is None
            else range(self.origin, self.origin + size)
        )

    def admits(self, color: int, deg: int) -> bool:
        """Whether an integer fits. Settles the origin if the color shows it."""
        size = self.size(deg)
        if self.origin is None and color in (0, size):
            self.origin = 1 if color else 0
        if not self.moving:
            self.settled = range(1, size) if self.origin is None else self.allowed(deg)
        self._highest = max(self._highest, color)
        return 0 <= color - (self.origin or 0) < size

    def describe(self, deg: int) -> str:
        size = self.size(deg)
        text = self.text if self.text == str(size) else f"{self.text} = {size}"
        text += f" at degree {deg}" if self._follows_deg else ""
        if self.origin is None:
            return f"{text}, so 0..{size - 1} or 1..{size}"
        text += f", so {self.origin}..{self.origin + size - 1}"
        if self._inferred:
            text += f" (earlier colors showed that they start at {self.origin})"
        return text

    def move(self, old: int, new: int) -> bool:
        """Note that one vertex's degree changed. Returns whether its own palette may be smaller."""
        degrees = self._degrees
        degrees[old] -= 1
        degrees[new] += 1
        self.delta_now = max(self.delta_now, new)
        while not degrees[self.delta_now]:
            self.delta_now -= 1
        return self._follows_deg and self.size(new) < self.size(old)

    def squeezes_all(self, earlier_delta_now: int) -> bool:
        """Whether a change of the maximum degree may have put any color anywhere outside."""
        if not self._follows_max or earlier_delta_now == self.delta_now:
            return False
        return self._follows_deg or self._highest >= self.size(0)
