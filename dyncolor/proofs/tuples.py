"""§4 and §6.2: the bounds, the choice of a coordinate or a block, and the numbering of tuples."""

from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from z3 import And, If, Implies, Int, Ints, Not, Sum, substitute

from dyncolor.algorithms import parameters
from dyncolor.algorithms.tuples import Node, Shape, TupleColoring, Tuples
from dyncolor.algorithms.tuples_blocks import TuplesBlocks
from dyncolor.algorithms.tuples_local import TuplesLocal
from dyncolor.proofs.stand_ins import WORK, Counts, Opaque, instance
from dyncolor_spec.inner.blocks import row
from dyncolor_spec.proofs.claim import Section, Steps
from dyncolor_spec.proofs.formulas import level_bound
from dyncolor_spec.proofs.steps import Lemma, Term
from dyncolor_spec.proofs.symbolic import Inputs, Paths

section = Section()
finite_claim = partial(section.claim, finite=True)

LAMS, DEPTHS = range(2, 35), range(1, 6)
MOST_VALUES = 4
NUMBERED_LAM, NUMBERED_DEPTH = 7, 3
TUPLES = f"all tuples with λ up to {NUMBERED_LAM} and L up to {NUMBERED_DEPTH}"
WIDTH, BLOCKS = 32, 24

delta, lam, depth = Ints("Δ λ L")


def within(value: Term, values: range) -> Term:
    return And(value >= values[0], value <= values[-1])


def at_most_bound(count: Term, lam: int, i: int) -> Term:
    """count ≤ (Δ/λ^i)·f(i), with the denominator cleared."""
    factor = level_bound(Fraction(1), Fraction(lam), i)
    return count * factor.denominator <= delta * factor.numerator


def _each_pair(function: Callable[..., list[Any]], lams: range, depths: range) -> Paths:
    """The paths of `function(Δ, λ, L)`. Each gives λ and L, and then the function's results."""

    def prepare(inputs: Inputs) -> Callable[[], list[Any]]:
        pair, degree = (int(inputs(lam)), int(inputs(depth))), inputs(delta)
        return lambda: [*pair, *function(degree, *pair)]

    return Paths(prepare, [delta >= 0, within(lam, lams), within(depth, depths)])


@finite_claim(
    "code-integer-test", "§4.1, Claim 4.1", f"all Δ ≥ 0; λ up to {LAMS[-1]}; L up to {DEPTHS[-1]}"
)
def _integer_test() -> Steps:
    """parameters.holds(Δ, λ, L) is true exactly if λ ≥ 2, L ≥ 1 and (Δ/λ^L)·f(L) < 1."""

    def right(p: int, i: int, answer: int) -> Term:
        return at_most_bound(1, p, i) != bool(answer) if p >= 2 and i >= 1 else not answer

    lams, depths = range(LAMS.stop), range(DEPTHS.stop)
    paths = _each_pair(lambda *given: [bool(parameters.holds(*given))], lams, depths)
    yield paths.lemma("each pair", right)


@finite_claim(
    "code-level-bounds",
    "§4.1, Invariant 4.4",
    f"all Δ ≥ 0; λ from {LAMS[0]} to {LAMS[-1]}; L up to {DEPTHS[-1]}",
)
def _level_bounds() -> Steps:
    """parameters.level_bounds(Δ, λ, L) lists ⌊(Δ/λ^i)·f(i)⌋ for i from 0 to L."""

    def floors(p: int, length: int, *bounds: Term) -> Term:
        each = (at_most_bound(b, p, i) != at_most_bound(b + 1, p, i) for i, b in enumerate(bounds))
        return And(len(bounds) == length + 1, *each)

    paths = _each_pair(parameters.level_bounds, LAMS, DEPTHS)
    yield paths.lemma("each pair", floors)


@finite_claim(
    "code-least-used",
    "§4.2, Figure 4, step 4",
    f"all λ ≥ 2; all lists of up to {MOST_VALUES} natural numbers",
)
def _least_used() -> Steps:
    """Tuples._least_used gives a value below λ, and no other value below λ is in the list less
    often. The list may hold values of λ or more, as in §6.2.
    """

    def lemma(length: int) -> Lemma:
        values, other = [Int(f"value_{i}") for i in range(length)], Int("other")
        domain = [lam >= 2, *(value >= 0 for value in values)]
        real = Tuples(max_degree=1)

        def prepare(inputs: Inputs) -> Callable[[], int]:
            algorithm = instance(inputs, real, _work=inputs(WORK))
            return partial(algorithm._least_used, [*map(inputs, values)], inputs(lam))

        def uses(candidate: Term) -> Term:
            return Sum([0, *(If(value == candidate, 1, 0) for value in values)])

        return Paths(prepare, domain).lemma(
            f"a list of {length}",
            lambda alpha: And(alpha >= 0, alpha < lam, uses(alpha) <= uses(other)),
            also=[other >= 0, other < lam],
        )

    return [lemma(length) for length in range(MOST_VALUES + 1)]


def _numbering(real: TupleColoring, length: int, *, follows_lam: bool) -> Steps:
    """The range of the numbers, and that different tuples get different ones.

    If the numbering `follows_lam`, only tuples with the same λ are compared.
    """
    ours, theirs = ([Int(f"{name}_{i}") for i in range(length)] for name in ("ours", "theirs"))
    lams = range(2, NUMBERED_LAM + 1)
    domain = [within(lam, lams), *(And(value >= 0, value < lam) for value in ours)]

    def prepare(inputs: Inputs) -> Callable[[], int]:
        bounds: Any = [0] * (length + 1) if inputs.real else Opaque("a vertex's bounds")
        node = instance(
            inputs,
            Node(Shape(2, [0] * (length + 1)), {}),
            shape=Shape(inputs(lam), bounds),
            coordinates=[*map(inputs, ours)],
        )
        settings = () if follows_lam else ("depth",)
        return partial(instance(inputs, real, *settings, _work=inputs(WORK))._number, node)

    def in_range(number: Term) -> Term:
        return And(number >= 0, *(Implies(lam == p, number < p**length) for p in lams))

    paths, color = Paths(prepare, domain), Int("color")
    has_color = And(*domain, paths.all_satisfy(lambda number: number == color))
    renaming = [*zip(ours, theirs, strict=True), *([] if follows_lam else [(lam, Int("their_λ"))])]

    def confirm_both(values: Mapping[str, str]) -> str:
        other = {str(first): values[str(second)] for first, second in renaming}
        paths.confirm({**values, **other})
        return f"{paths.confirm(values)} for both"

    twins = [has_color, substitute(has_color, *renaming)]
    same = And([a == b for a, b in zip(ours, theirs, strict=True)])
    yield paths.lemma(f"the range at L = {length}", in_range)
    yield Lemma(f"one-to-one at L = {length}", twins, same, confirm=confirm_both)


@finite_claim("code-numbering", "§4.1, Lemma 4.5", TUPLES)
def _numbered() -> Steps:
    """Tuples._number maps the tuples over 0..λ−1 one-to-one to the colors 0..λ^L − 1."""
    lengths = range(1, NUMBERED_DEPTH + 1)
    return [s for n in lengths for s in _numbering(Tuples(max_degree=1), n, follows_lam=True)]


@finite_claim("code-local-numbering", "§6.2, as in tuples-local", TUPLES)
def _locally_numbered() -> Steps:
    """TuplesLocal._number gives different tuples different colors, whatever the λ of each, and a
    tuple over 0..λ−1 a color below λ^L.
    """
    lengths = range(1, NUMBERED_DEPTH + 1)
    return [s for n in lengths for s in _numbering(TuplesLocal(depth=n), n, follows_lam=False)]


@finite_claim(
    "code-block-choice",
    "§6.2, as in tuples-blocks",
    f"width = {WIDTH}; all numbers of neighbors in each of the first {BLOCKS} blocks",
)
def _block_choice() -> Steps:
    """TuplesBlocks._first_with_room gives the first block b, from the block f on, that holds at
    most θ_b of the neighbors, and S_b − S_f is at most their number.
    """
    blocks, first = row(WIDTH, 20)[: BLOCKS + 1], Int("first")
    held = [Int(f"held_{b}") for b in range(BLOCKS)]
    domain = [within(first, range(BLOCKS)), *(count >= 0 for count in held)]
    real = TuplesBlocks(width=WIDTH)

    def prepare(inputs: Inputs) -> Callable[[], list[int]]:
        counts, start = dict(enumerate(map(inputs, held))), int(inputs(first))
        counter = +Counter(counts) if inputs.real else Counts("held", lambda b: counts.get(b, 0))
        algorithm = instance(inputs, real, "width", "_row", _work=inputs(WORK))
        return lambda: [start, int(algorithm._first_with_room(counter, start))]

    def first_with_room(start: int, chosen: int) -> Term:
        if not start <= chosen <= BLOCKS:
            return False
        room = [count <= block.theta for count, block in zip([*held, 0], blocks, strict=True)]
        spare = Sum(held) - (blocks[chosen].before - blocks[start].before)
        return And(room[chosen], *map(Not, room[start:chosen]), spare >= 0)

    yield Paths(prepare, domain).lemma("each start", first_with_room)
