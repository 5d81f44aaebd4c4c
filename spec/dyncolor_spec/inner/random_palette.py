"""§2.1, warm-up I."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from math import ceil
from typing import Any, ClassVar

from dyncolor_spec.effect import Effect
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import Context
from dyncolor_spec.inner.chains import ChainSpec


class RandomPaletteSpec(ChainSpec):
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

    def follow(self, effect: Effect) -> None:
        if effect.events is not None:
            work = self.replay(effect, answers.events(effect.events, {"recolor": 4}))
        else:
            work = self._follow_colors(effect)
        self.limit_update(effect, 1, work)

    def _follow_colors(self, effect: Effect) -> int:
        """Here every draw changes a color, so the colors alone show who moved."""
        self.tick(effect)
        self._then = dict(effect.recolored)
        if len(effect.recolored) > 1:
            raise Violation("chain", "both {0} and {1} changed color", sorted(effect.recolored)[:2])
        for v in effect.recolored:
            self._check_start(effect, v)
            self._tau[v] = self._now
        return sum(self.recolor_work(v, 0) for v in effect.recolored)
