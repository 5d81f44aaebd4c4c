"""§1 and §2: the naive algorithm, and the three warm-ups."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from math import ceil, isqrt
from typing import Any, ClassVar

from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.graph import INSERT, Effect
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import Context, InnerSpec, conflicted, ends
from dyncolor_spec.inner.chains import ChainSpec
from dyncolor_spec.inner.prefixes import Limits, PrefixSpec


class GreedySpec(InnerSpec):
    """§1: the naive algorithm."""

    checks: ClassVar[Mapping[str, str]] = {
        "one-end": "only a conflict changes a color, and only that of one of its ends",
        "work": "an insertion takes at most 2·deg+1 units, for the larger degree of its ends",
    }

    def follow(self, effect: Effect) -> None:
        moved = list(effect.recolored)
        if moved and not (conflicted(effect, self.colors) and moved in ([v] for v in ends(effect))):
            raise Violation("one-end", "{0} changed its color, but did not have to", moved[-1:])
        op, u, v = effect.update
        degree = max(len(self.graph.adj[u]), len(self.graph.adj[v]))
        self.limit_update(effect, 1, 2 * degree if op == INSERT else 0)

    def work_per_update(self) -> float:
        return 1 + 2 * self.graph.max_degree


class RandomPaletteSpec(ChainSpec):
    """§2.1, warm-up I."""

    checks: ClassVar[Mapping[str, str]] = {
        **ChainSpec.checks,
        "work": "a recoloring of v takes at most 3·deg(v) units",
    }
    needs: ClassVar[Mapping[str, str]] = {
        **{k: need for k, need in ChainSpec.needs.items() if k != "last-recolored"},
        "work": "work",
    }

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        super().__init__(parameters, context)
        epsilon = parameters.get("epsilon", 1)
        if type(epsilon) not in (int, float) or not 0 < epsilon <= 10**6:
            raise UsageError(f"probe_spec must give 'epsilon' in (0, 10^6], not {epsilon!r}")
        self._spare = ceil(Fraction(str(epsilon)) * self.graph.max_degree)

    def palette(self) -> str:
        return f"delta+{self._spare}"

    def expected_work(self) -> float:
        """A color is drawn from K ≥ ⌈εΔ⌉, and each later insertion at its vertex threatens one.

        So a draw that ends in a conflict with probability p outlasts pK/2 insertions on average.
        An insertion has two ends, which makes at most 4/K conflicts for each insertion.
        """
        conflicts = self.insertions * min(1, 4 / self._spare)
        return self.work_factor * (self.fixed_work(1) + conflicts * 3 * self.peak_degree)

    def palette_size(self, v: int) -> int:
        return self.graph.max_degree + self._spare

    def robbable(self, v: int) -> Collection[int]:
        return ()

    def fewest_choices(self, v: int) -> float:
        return self._spare

    def recolor_work(self, v: int, choices: int) -> int:
        return 3 * len(self.graph.adj[v])

    def watch(self, effect: Effect) -> None:
        """Here every draw changes a color, so the colors alone show who moved."""
        self.tick(effect)
        self._then = dict(effect.recolored)
        if len(effect.recolored) > 1:
            raise Violation("chain", "both {0} and {1} changed color", sorted(effect.recolored)[:2])
        for v in effect.recolored:
            self._check_start(effect, v)
            self._tau[v] = self._now
        self.limit_update(effect, 1, sum(self.recolor_work(v, 0) for v in effect.recolored))


class BlankUniqueSpec(ChainSpec):
    """§2.1, warm-up II. The paper has no bound on a chain's length, and so none on the work."""

    checks: ClassVar[Mapping[str, str]] = {
        **ChainSpec.checks,
        "work": "each recoloring of a vertex v in the chain takes at most 4·deg(v) units",
    }

    def required(self) -> Sequence[str]:
        return "unique-color", "chain-of-three"

    def robbable(self, v: int) -> Collection[int]:
        return self.graph.adj[v]

    def fewest_choices(self, v: int) -> float:
        return 1 + self.graph.max_degree / 2

    def recolor_work(self, v: int, choices: int) -> int:
        return 4 * len(self.graph.adj[v])


class TwoLevelSpec(PrefixSpec):
    """§2.2. A tuple is a color's type, and its place within the type.

    There are `width` types of `width` colors, and Φ counts same-type neighbors only.
    """

    checks: ClassVar[Mapping[str, str]] = {
        **PrefixSpec.checks,
        "work": "a repair is linear in the neighbors that it scans, and all take O(√Δ) amortized",
    }

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        super().__init__(parameters, context, depth=2)
        delta = self.graph.max_degree
        self.width = answers.parameter(parameters, "width", 2, 2**32, default=isqrt(4 * delta))
        self.limits = [Limits(self.width, (), (delta, self.width - 1, 0))] * self.graph.n
        self._gain = self.width - delta // self.width  # about 1.5·√Δ same-type edges
        if self._gain < 1:
            raise UsageError(f"a width of {self.width} is too small: its square must exceed Δ")

    def palette(self) -> str:
        return f"{self.width}**2"

    def required(self) -> Sequence[str]:
        return "repair-from-1", "repair-from-2", *(["cascade"] if self.common_start else [])

    def check_drop(self, x: int, k: int, before: Sequence[int], after: Sequence[int]) -> None:
        if k == 1:
            gain = self._gain - self.may_repair_early(k, before)
            self.require_drop(x, k, 2 * (before[1] - after[1]), 2 * gain)

    def may_repair_early(self, k: int, counts: Sequence[int]) -> bool:
        """Case 3 as printed changes the type one neighbor before Property 2.2 would break."""
        return k == 1 and counts[1] == self.width - 1

    def amortized_work(self) -> float:
        """An insertion adds one same-type edge at most, and causes one case 2 at most."""
        recolor = self.repair_work(self.width, self.graph.max_degree)
        case_2 = self.repair_work(self.width, self.width - 1)
        return self.insertions * (recolor / self._gain + case_2)
