"""§3: the level that a dirty vertex moves to, against Figure 1.

A neighborhood list stands for any number of neighbors. Python's `len` cannot answer with a symbol,
so the functions see a `len` and a `Counter` that can.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from types import SimpleNamespace
from typing import Any

from z3 import And, BoolVal, Implies, Int, Not, Sum

from dyncolor.algorithms.levels import Levels, Place
from dyncolor_spec.proofs.claim import Section
from dyncolor_spec.proofs.steps import Fact, Lemma, Step, Term
from dyncolor_spec.proofs.symbolic import Outcome, Run, execute, with_globals

section = Section()

BETAS = (2, 3, 4, 21)
LEVELS = range(4, 13)
SCOPE = f"β = {', '.join(map(str, BETAS))}; levels {LEVELS[0]} to {LEVELS[-1]}; all counts"

level = Int("level")
AT = {j: Int(f"neighbors_at_{j}") for j in LEVELS}
ANY_VERTEX = [level >= LEVELS[0], level <= LEVELS[-1], *(count >= 0 for count in AT.values())]
LISTS = Fact(
    "the neighborhood lists are right (the check levels/lists), and len and Counter count them",
    BoolVal(True),
)


def through(j: int) -> Term:
    """|N_x(4, j)|."""
    return Sum([0, *(AT[i] for i in LEVELS if i <= j)])


class _Crowd(int):
    """A level, which stands for all of x's neighbors there."""

    size: Any


class _List:
    def __init__(self, crowds: list[_Crowd]) -> None:
        self.size = sum(crowd.size for crowd in crowds)
        self._crowds = crowds

    def __iter__(self) -> Iterator[_Crowd]:
        return iter(self._crowds)


def _len(members: Any) -> Any:
    return members.size if isinstance(members, _List) else len(members)


def _counter(crowds: Iterable[_Crowd]) -> Counter[int]:
    return Counter({int(crowd): crowd.size for crowd in crowds})


def _chosen(method: str, beta: int, domain: list[Term]) -> Outcome:
    """What a method of `Levels` answers for a vertex at `level` with the neighbors `AT`."""
    function = with_globals(getattr(Levels, method), len=_len, Counter=_counter)

    def call(symbol: Run) -> list[Any]:
        crowds = [_Crowd(j) for j in LEVELS]
        for crowd in crowds:
            crowd.size = symbol(AT[crowd])
        algorithm: Any = Levels(max_degree=1, beta=beta)
        algorithm._place = {crowd: SimpleNamespace(level=crowd) for crowd in crowds}
        x: Any = Place(0)
        x.level = int(symbol(level))
        x.below = _List([crowd for crowd in crowds if crowd < x.level])
        x.side = _List([crowd for crowd in crowds if crowd == x.level])
        x.above = {crowd: _List([crowd]) for crowd in crowds if crowd > x.level}
        return [function(algorithm, x)]

    return execute(call, domain)


@section.claim(
    "code-level-up",
    "For a vertex that breaks Invariant 3.3, Levels._level_up gives the least level k above its "
    "own with |N_x(4, k)| ≤ β^k.",
    "§3.2, Figure 1, step 3",
    f"{SCOPE} with a degree of at most β^{LEVELS[-1]}",
    finite=True,
)
def _up() -> list[Step]:
    def lemma(beta: int) -> Lemma:
        fits = {j: through(j) <= beta**j for j in LEVELS}
        broken = [Implies(level == j, Not(fits[j])) for j in LEVELS]
        domain = [*ANY_VERTEX, *broken, fits[LEVELS[-1]]]

        def least(k: Term) -> Term:
            passed = (Implies(And(level < j, j <= k), fits[j] == (k == j)) for j in LEVELS)
            return And(k > level, k <= LEVELS[-1], *passed)

        outcome = _chosen("_level_up", beta, domain)
        false = outcome(lambda k: k == level + 1)
        return Lemma(f"at β = {beta}", [*domain, LISTS], outcome(least), false)

    return [lemma(beta) for beta in BETAS]


@section.claim(
    "code-level-down",
    "For a vertex above level 4, Levels._level_down gives the greatest level k > 4 below its own "
    "with |N_x(4, k−1)| ≥ β^(k−1), and 4 if there is none.",
    "§3.2, Figure 1, steps 7 to 10",
    SCOPE,
    finite=True,
)
def _down() -> list[Step]:
    def lemma(beta: int) -> Lemma:
        fills = {j: through(j - 1) >= beta ** (j - 1) for j in LEVELS[1:]}
        domain = [*ANY_VERTEX, level > 4]

        def greatest(k: Term) -> Term:
            passed = (Implies(And(k <= j, j < level), fills[j] == (k == j)) for j in fills)
            return And(k < level, k >= 4, *passed)

        outcome = _chosen("_level_down", beta, domain)
        false = outcome(lambda k: k == 4)
        return Lemma(f"at β = {beta}", [*domain, LISTS], outcome(greatest), false)

    return [lemma(beta) for beta in BETAS]
