"""How many colors one update may change."""

from dyncolor_spec.coloring import ColorViolation
from dyncolor_spec.errors import UsageError
from dyncolor_spec.expression import Options, Sizes, parse
from dyncolor_spec.graph import DELETE, Effect, Graph
from dyncolor_spec.palette import Measures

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
    """What an update takes away still counts: each name has the larger of its two values."""

    def __init__(self, bound: int | str, graph: Graph, options: Options) -> None:
        expression = parse(str(bound), _WHAT, options)
        assert expression is not None
        self._expression, self._graph = expression, graph
        self._measures = Measures(graph, expression.names)

    def check(self, effect: Effect) -> None:
        """Call it after every update."""
        recolored, before = effect.recolored, self._measures.sizes
        if self._measures.moving:
            self._measures.follow(effect.update, effect.dropped)
        if not recolored:
            return
        op, u, v = effect.update
        adj = self._graph.adj
        deg = max(len(adj[u]), len(adj[v]), len(effect.dropped)) + (op == DELETE)
        sizes = Sizes(*map(max, before, self._measures.sizes))._replace(deg=deg)
        most = max(self._expression.value(sizes), 0)
        if len(recolored) <= most:
            return
        keys = sorted(recolored)[: most + 6]
        names = [
            f"({{{2 * i}}}, {{{2 * i + 1}}})" if isinstance(key, tuple) else f"{{{i}}}"
            for i, key in enumerate(keys)
        ]
        names += ["…"] if len(recolored) > len(keys) else []
        text = self._expression.text
        message = (
            f"one update changed the color of {', '.join(names)}: that is {len(recolored)}, "
            f"and at most {text if text == str(most) else f'{text} = {most}'} may change"
        )
        raise ColorViolation("recourse", message, keys, range(most + 1))
