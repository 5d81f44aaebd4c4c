"""§6.2, in the form that terminates: one depth, and limits from a cap near each degree.

A vertex's anchor a starts at 0 and becomes its degree whenever the two differ by more than the
slack ⌊a/λ(a)⌋. Its limits are those of §4 for Δ = a + slack, with the least λ that is valid there.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, ClassVar

from dyncolor_spec.effect import Effect
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import REMOVE_VERTEX
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import Context
from dyncolor_spec.inner.ledger import ends
from dyncolor_spec.inner.prefixes import Tuple
from dyncolor_spec.inner.tuples import RepairSpec, limits


@lru_cache(maxsize=1 << 14)
def least_lam(delta: int, depth: int) -> int:
    lam = max(2, int(delta ** (1 / depth)))  # a valid λ is over the L-th root by more than 1
    while limits(delta, lam, depth).exact[-1] >= 1:
        lam += 1
    return lam


class TuplesLocalSpec(RepairSpec):
    """Also replays `["rebuild", v, tuple]`, for a tuple that a lower λ has left out of range."""

    checks: ClassVar[Mapping[str, str]] = {
        **RepairSpec.checks,
        "local-palette": "a vertex's color is among the first λ^L, for any λ that its tuple fits",
    }
    event_lengths: ClassVar[Mapping[str, int]] = {**RepairSpec.event_lengths, "rebuild": 3}

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        super().__init__(parameters, context)
        self.first_color = answers.parameter(parameters, "first_color", 0, 1, default=0)
        self._anchor = [0] * self.graph.n
        self._highest_lam = least_lam(0, self.depth)
        self.limits = [limits(0, self._highest_lam, self.depth)] * self.graph.n

    def palette(self) -> str:
        return f"(deg**(1/{self.depth})+4)**{self.depth}"

    def required(self) -> Sequence[str]:
        repairs = [f"repair-from-{k}" for k in range(1, self.depth + 1)]
        cascade = ["cascade"] if self.common_start and self.depth > 1 else []
        return *repairs, *cascade, "rebuild"

    def amortized_work(self) -> float:
        """For each deletion at its vertex, a rebuild raises Φ by at most 8 and costs one price."""
        return (self.depth * self.insertions + 10 * self.deletions) * self.price(self._highest_lam)

    def follow(self, effect: Effect) -> None:
        op, u, _ = effect.update
        for v in (*ends(effect), u) if op == REMOVE_VERTEX else ends(effect):
            self._follow_degree(v)
        self._touched.update((u, *effect.recolored))
        super().follow(effect)

    def _slack(self, anchor: int) -> int:
        return anchor // least_lam(anchor, self.depth)

    def _follow_degree(self, v: int) -> None:
        degree = len(self.graph.adj[v])
        if abs(degree - self._anchor[v]) > self._slack(self._anchor[v]):
            self._anchor[v], cap = degree, degree + self._slack(degree)
            self.limits[v] = limits(cap, least_lam(cap, self.depth), self.depth)
            self._highest_lam = max(self._highest_lam, self.lam(v))

    def _check_vertex(self, v: int) -> None:
        """Check the color against the least λ that the tuple fits: v keeps both if its λ falls."""
        super()._check_vertex(v)
        lam = max(2, 1 + max(self.tuples[v]))
        size = lam**self.depth
        if self.colors[v] not in range(self.first_color, self.first_color + size):
            message = f"{{0}} has color {self.colors[v]}, but a tuple over 0..{lam - 1} must have"
            raise Violation("local-palette", f"{message} one of the first {size}", [v])

    def replay_event(self, effect: Effect, event: Sequence[Any], x: int, new: Tuple) -> int:
        if event[0] != "rebuild":
            return super().replay_event(effect, event, x, new)
        if max(self.tuples[x]) < self.lam(x):
            raise Violation("repair-index", "{0} was rebuilt, but its tuple was in range", [x])
        self.retuple(x, new)
        self.check_choice(x, 1)
        self.reached["rebuild"] += 1
        return self.repair_work(self.lam(x), len(self.graph.adj[x]))

    def infer(self, effect: Effect, x: int, old: Tuple) -> None:
        if max(old) >= self.lam(x):
            self.reached["rebuild"] += 1
        else:
            super().infer(effect, x, old)
