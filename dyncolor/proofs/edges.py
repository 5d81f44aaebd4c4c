"""§5 and §6.3: the search for an edge's color, on counters that are sums of symbols."""

from collections.abc import Iterator
from typing import Any

from z3 import And, BoolVal, If, Int, Sum

from dyncolor.algorithms import edge_tree
from dyncolor_spec.proofs.claim import Section
from dyncolor_spec.proofs.formulas import midpoint
from dyncolor_spec.proofs.steps import Fact, Lemma, Search, Step, Term
from dyncolor_spec.proofs.symbolic import Run, execute

section = Section()

COLORS = 31
"""Those of the first five trees."""
COUNTERS = Fact(
    "each counter is the sum over its range (the check edge-tree/counters)", BoolVal(True)
)


def _halves(left: int, right: int) -> Iterator[range]:
    yield range(left, right)
    if right - left > 1:
        yield from _halves(left, midpoint(left, right))
        yield from _halves(midpoint(left, right), right)


def _nodes(colors: int) -> dict[int, range]:
    """The row of trees over 1, 2, 4, … colors, by the key ℓ + r."""
    roots = ((2**height - 1, 2 ** (height + 1) - 1) for height in range(colors.bit_length()))
    return {node.start + node.stop: node for root in roots for node in _halves(*root)}


class _Tree:
    """A dict that holds just those of the counters that are not zero."""

    def __init__(self, counters: dict[int, Term], symbol: Run) -> None:
        self._counters, self._symbol = counters, symbol

    def get(self, key: int, default: int) -> Any:
        count = self._counters.get(key)
        return default if count is None else self._symbol(If(count == 0, default, count))


def _wrong_path(spare: int) -> str | None:
    nodes = _nodes(2 * COLORS + 1)  # the search may end in the next tree
    for color in range(2 * COLORS + 1):
        covering = [key for key, node in nodes.items() if color in node]
        if list(edge_tree._path(color)) != covering[spare:]:
            return f"the color {color} is counted at {edge_tree._path(color)}, not at {covering}"
    return None


@section.claim(
    "code-search",
    "EdgeTree._search gives a color that is free at both ends, and is at most the number of their "
    "other edges. The counters that it reads for a color are those that _path names.",
    "§5, Figure 5; §6.3",
    f"all sets of colors below {COLORS} at either end",
    finite=True,
)
def _search() -> list[Step]:
    used = {end: [Int(f"A_{end}_{c}") for c in range(COLORS)] for end in "uv"}
    bits = [*used["u"], *used["v"]]
    domain = [And(bit >= 0, bit <= 1) for bit in bits]
    counters: dict[str, dict[int, Term]] = {
        end: {k: Sum([0, *at[n.start : n.stop]]) for k, n in _nodes(COLORS).items()}
        for end, at in used.items()
    }

    def call(symbol: Run) -> list[Any]:
        algorithm: Any = edge_tree.EdgeTree()
        algorithm._tree = {end: _Tree(tree, symbol) for end, tree in counters.items()}
        return [int(algorithm._search("u", "v"))]

    def free_and_low(color: int) -> Term:
        free = [at[color] == 0 for at in used.values() if color in range(COLORS)]
        return And(color >= 0, color <= Sum(bits), *free)

    outcome = execute(call, domain)
    return [
        Search("the keys of the nodes", lambda: _wrong_path(0), false=lambda: _wrong_path(1)),
        Lemma(
            "each way through the trees",
            [*domain, COUNTERS],
            outcome(free_and_low),
            false=outcome(lambda color: color < Sum(bits)),
        ),
    ]
