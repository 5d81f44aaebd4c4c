"""How many colors one update may change."""

from collections.abc import Sequence

from dyncolor_spec.coloring import ColorViolation
from dyncolor_spec.effect import Effect
from dyncolor_spec.errors import UsageError
from dyncolor_spec.expression import parse
from dyncolor_spec.graph import DELETE, Graph, Update

_WHAT = "recourse bound"


def read_bound(bound: int | str) -> int | str:
    """A number if that is all that it is, and else an expression that can be read."""
    try:
        number = int(str(bound))
    except ValueError:
        if parse(str(bound), _WHAT) is None:
            raise UsageError("for no recourse bound, leave out --max-recourse") from None
        return str(bound)
    if number < 0:
        raise UsageError(f"the recourse bound is 0 or more, not {number}")
    return number


class RecourseBound:
    """An edge that the update takes away still counts in `deg` and `delta_now`."""

    def __init__(self, bound: int | str, graph: Graph) -> None:
        expression = parse(str(bound), _WHAT)
        assert expression is not None
        self._expression, self._graph = expression, graph

    def check(self, effect: Effect) -> None:
        recolored, most = effect.recolored, self.most(effect.update, effect.dropped)
        if len(recolored) <= most:
            return
        keys = sorted(recolored)[: most + 6]
        names = [
            f"({{{2 * i}}}, {{{2 * i + 1}}})" if isinstance(key, tuple) else f"{{{i}}}"
            for i, key in enumerate(keys)
        ]
        message = (
            f"one update changed the color of {', '.join(names)}"
            f"{', …' * (len(recolored) > len(keys))}: that is {len(recolored)}, "
            f"and at most {self.describe(most)} may change"
        )
        raise ColorViolation("recourse", message, keys, range(most + 1))

    def most(self, update: Update, dropped: Sequence[int]) -> int:
        """For the update just applied. `dropped` are the former neighbors of a removed vertex."""
        op, u, v = update
        graph, names = self._graph, self._expression.names
        deg = now = 0
        if "deg" in names or "delta_now" in names:
            deg = max(len(graph.adj[u]), len(graph.adj[v]), len(dropped)) + (op == DELETE)
        if "delta_now" in names:
            now = max(deg, *map(len, graph.adj), *(len(graph.adj[w]) + 1 for w in dropped))
        return max(self._expression.value(graph.max_degree, now, deg, graph.n), 0)

    def describe(self, most: int) -> str:
        text = self._expression.text
        return text if text == str(most) else f"{text} = {most}"
