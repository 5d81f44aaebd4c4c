"""§4: the invariant on prefixes, and the potential that bounds its repairs."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import floor
from typing import Any, ClassVar, NamedTuple

from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import Context
from dyncolor_spec.inner.prefixes import PrefixSpec


class Limits(NamedTuple):
    lam: int
    exact: tuple[Fraction, ...]
    """(Δ/λ^i)·f(i) for i in 0..L."""
    bounds: tuple[int, ...]
    """Their floors."""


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
        self.limits: list[Limits] = []

    def lam(self, v: int) -> int:
        return self.limits[v].lam

    def bounds(self, v: int) -> Sequence[int]:
        return self.limits[v].bounds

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
