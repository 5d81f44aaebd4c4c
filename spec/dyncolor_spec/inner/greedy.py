"""§1: the naive algorithm."""

from collections.abc import Mapping
from typing import ClassVar

from dyncolor_spec.effect import Effect
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import INSERT
from dyncolor_spec.inner.ledger import LedgerSpec, conflicted, ends


def _recolor_work(degree: int) -> int:
    return 2 * degree


class GreedySpec(LedgerSpec):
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
        self.limit_update(effect, 1, _recolor_work(degree) if op == INSERT else 0)

    def work_per_update(self) -> float:
        return 1 + _recolor_work(self.graph.max_degree)
