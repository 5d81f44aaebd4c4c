"""§2.1, warm-up II."""

from collections.abc import Collection, Mapping, Sequence
from typing import ClassVar

from dyncolor_spec.effect import Effect
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.chains import ChainSpec


class BlankUniqueSpec(ChainSpec):
    """The paper has no bound on a chain's length, so there is no expected work to compare with."""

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

    def follow(self, effect: Effect) -> None:
        if effect.events is None:
            self.watch(effect)
        else:
            work = self.replay(effect, answers.events(effect.events, {"recolor": 4}))
            self.limit_update(effect, 1, work)
