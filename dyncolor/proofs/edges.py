"""§5 and §6.3: the search for an edge's color, on counters that are sums of symbols."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from z3 import And, BoolVal, Int, Sum

from dyncolor.algorithms import edge_tree
from dyncolor.proofs.stand_ins import WORK, Counts, instance
from dyncolor_spec.proofs.claim import Section, Steps
from dyncolor_spec.proofs.formulas import midpoint
from dyncolor_spec.proofs.steps import Fact, Search, Term
from dyncolor_spec.proofs.symbolic import Inputs, Paths

section = Section()
finite_claim = partial(section.claim, finite=True)

COLORS = 31
"""The colors that the first five trees cover: 1 + 2 + 4 + 8 + 16."""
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


def _tree(counters: dict[int, Term], inputs: Inputs) -> Any:
    """A vertex's tree: a dict of those counters that are not zero."""
    if inputs.real:
        return {key: inputs(term) for key, term in counters.items() if inputs(term)}

    def count(key: int) -> Any:
        return inputs(counters[key]) if key in counters else 0

    return Counts("a vertex's tree", count, is_counter=False)


def _wrong_path() -> str | None:
    nodes = _nodes(2 * COLORS + 1)  # the search may end in the next tree
    for color in range(2 * COLORS + 1):
        covering = [key for key, node in nodes.items() if color in node]
        try:
            path = list(edge_tree._path(color))
        except Exception as error:
            return f"_path({color}) raises {error!r}"
        if path != covering:
            return f"the color {color} is counted at {path}, not at {covering}"
    return None


@finite_claim(
    "code-search", "§5, Figure 5; §6.3", f"all sets of colors below {COLORS} at either end"
)
def _search() -> Steps:
    """EdgeTree._search gives a color that is free at both ends, and is at most the number of their
    other edges. The counters that it reads for a color are those that _path names.
    """
    used = {end: [Int(f"A_{end}_{c}") for c in range(COLORS)] for end in "uv"}
    bits = [*used["u"], *used["v"]]
    domain = [And(bit >= 0, bit <= 1) for bit in bits]
    counters: dict[str, dict[int, Term]] = {
        end: {k: Sum([0, *at[n.start : n.stop]]) for k, n in _nodes(COLORS).items()}
        for end, at in used.items()
    }

    def prepare(inputs: Inputs) -> Callable[[], int]:
        trees = {end: _tree(tree, inputs) for end, tree in counters.items()}
        real = edge_tree.EdgeTree()
        algorithm = instance(inputs, real, "_events", _tree=trees, _work=inputs(WORK))
        return lambda: int(algorithm._search("u", "v"))

    def free_and_low(color: int) -> Term:
        free = [at[color] == 0 for at in used.values() if color in range(COLORS)]
        return And(color >= 0, color <= Sum(bits), *free)

    yield Search("the keys of the nodes", _wrong_path)
    yield Paths(prepare, domain).lemma("each way through the trees", free_and_low, also=[COUNTERS])
