"""§4 and §6.2: the invariant on prefixes, and the potential that bounds its repairs."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import floor
from typing import Any, ClassVar

from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.graph import REMOVE_VERTEX, Effect
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import Context, ends
from dyncolor_spec.inner.prefixes import Limits, PrefixSpec, Tuple


@lru_cache(maxsize=1 << 14)
def limits(delta: int, lam: int, depth: int) -> Limits:
    f = Fraction(lam + 1, lam - 1)
    exact = tuple(Fraction(delta, lam**i) * f**i for i in range(depth + 1))
    return Limits(lam, exact, tuple(map(floor, exact)))


class RepairSpec(PrefixSpec):
    """The While loop of §4.2, under limits that may differ from vertex to vertex."""

    checks: ClassVar[Mapping[str, str]] = {
        **PrefixSpec.checks,
        "least-used": "each new coordinate is one that the fewest neighbors with that prefix have",
        "work": "a repair is linear in the neighbors that it scans, and all take O(λ²L²) amortized",
    }

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        super().__init__(parameters, context, answers.parameter(parameters, "depth", 1, 64))

    def exact_bound(self, v: int, i: int) -> Fraction:
        return self.limits[v].exact[i]

    def price(self, lam: int) -> int:
        """The most work for each 2 that Φ drops by: a repair scans at most λ(λ−1)·Γ neighbors."""
        return self.repair_work(lam, lam * (lam - 1))

    def check_drop(self, x: int, k: int, before: Sequence[int], after: Sequence[int]) -> None:
        """The paper's Γ counts only the neighbors' side. x's own counters mirror it."""
        lam = self.lam(x)
        gamma = self.exact_bound(x, k - 1) / (lam * (lam - 1))
        self.require_drop(x, k, 2 * (sum(before) - sum(after)), 2 * gamma)

    def check_choice(self, x: int, k: int) -> None:
        lam = self.lam(x)
        for j in range(k, len(self.tuples[x]) + 1):
            usage, alpha = self.usage(x, j), self.tuples[x][j - 1]
            least = min(usage[value] for value in range(min(lam, len(usage) + 1)))
            if usage[alpha] > least:
                raise Violation(
                    "least-used",
                    f"{{0}} chose {alpha} as coordinate {j}, which {usage[alpha]} neighbors with "
                    f"its prefix have, although only {least} have another value",
                    [x],
                )


class TuplesSpec(RepairSpec):
    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        super().__init__(parameters, context)
        delta, lam = self.graph.max_degree, answers.parameter(parameters, "lam", 2, 2**32)
        self.common = limits(delta, lam, self.depth)
        if self.common.exact[-1] >= 1:
            raise UsageError(
                f"lam={lam} and depth={self.depth} allow a conflict at Δ = {delta}: "
                f"see `dyncolor params {delta}` for pairs that do not"
            )
        self.limits = [self.common] * self.graph.n

    def palette(self) -> str:
        return f"{self.common.lam}**{self.depth}"

    def required(self) -> Sequence[str]:
        """A repair can start at an index only if its bound is below that of the index before."""
        lam, _, bounds = self.common
        indices = [k for k in range(1, self.depth + 1) if bounds[k] < bounds[k - 1]]
        situations = [f"repair-from-{k}" for k in indices]
        if self.common_start and bounds[1] > 0 and bounds[1] + lam <= bounds[0]:
            situations.append("cascade")
        return situations

    def amortized_work(self) -> float:
        """An insertion raises Φ by at most 2L."""
        return self.insertions * self.depth * self.price(self.common.lam)


@lru_cache(maxsize=1 << 14)
def least_lam(delta: int, depth: int) -> int:
    lam = max(2, int(delta ** (1 / depth)))  # a valid λ is over the L-th root by more than 1
    while limits(delta, lam, depth).exact[-1] >= 1:
        lam += 1
    return lam


class TuplesLocalSpec(RepairSpec):
    """§6.2, in the form that terminates: one depth, and limits from a cap near each degree.

    A vertex's anchor a starts at 0 and becomes its degree whenever the two differ by more than the
    slack ⌊a/λ(a)⌋. Its limits are those of §4 for Δ = a + slack, with the least λ valid there.
    Also replays `["rebuild", v, tuple]`, for a tuple that a lower λ has left out of range.
    """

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
