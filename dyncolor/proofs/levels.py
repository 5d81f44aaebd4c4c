"""§3: the level that a dirty vertex moves to, against Figure 1.

A vertex can have 21^12 neighbors here, so a neighborhood list is modelled by how many it holds at
each level. Python's `len` and `Counter` cannot answer with a symbol, so the functions are given
versions that can. A real run gets real lists wherever they are small enough to build.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from types import FunctionType
from typing import Any

from z3 import And, BoolVal, Implies, Int, Not, Sum

from dyncolor.algorithms.levels import Levels, Place
from dyncolor.proofs.stand_ins import WORK, Counts, Opaque, not_modelled, only
from dyncolor_spec.proofs.claim import Section, Steps
from dyncolor_spec.proofs.steps import Fact, Term
from dyncolor_spec.proofs.symbolic import Inputs, Paths

section = Section()
finite_claim = partial(section.claim, finite=True)

BETAS = (2, 3, 4, 21)
LEVELS = range(4, 13)
SCOPE = f"β = {', '.join(map(str, BETAS))}; levels {LEVELS[0]} to {LEVELS[-1]}; all counts"
MOST_REAL_NEIGHBORS = 5_000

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


class _Neighbors(Opaque):
    """A neighborhood list with `sizes[j]` neighbors at level j.

    It yields one vertex for all those at a level, which only `_Model.counter` can make sense of.
    """

    def __init__(self, model: "_Model", sizes: dict[int, Any]) -> None:
        super().__init__("a neighborhood list")
        self._model, self._sizes = model, sizes
        self.size = sum(sizes.values())

    def __bool__(self) -> bool:  # type: ignore[override]
        return bool(self.size)

    def __iter__(self) -> Iterator[Opaque]:  # type: ignore[override]
        for j, size in self._sizes.items():
            if self._model.weight is not _COUNTING:
                not_modelled("a loop over neighbors, other than Counter(… for y in one list)")
            self._model.weight = size
            yield self._model.vertices[j]


class _Above(Opaque):
    """`Place.above`. An empty list may be stored or not, so its keys are not modelled."""

    def __init__(self, lists: dict[int, _Neighbors]) -> None:
        super().__init__("Place.above")
        self._lists = lists

    def __getitem__(self, j: int) -> Any:  # type: ignore[override]
        return self._lists.get(j, {})

    def get(self, j: int, default: Any = None) -> Any:
        if default not in ((), [], {}):
            not_modelled("the keys of Place.above")
        return self._lists.get(j, default)


_COUNTING = object()


class _Model:
    """An algorithm and its vertex x at level `own`, which has `sizes[j]` neighbors at level j."""

    def __init__(self, real: Levels, own: int, sizes: dict[int, Any], work: Any) -> None:
        self.vertices = {j: Opaque("a neighbor") for j in sizes}
        self.weight: Any = None
        """`_COUNTING` while `counter` waits for a vertex, and then how many that one stands for."""
        places = {vertex: only(Place, level=j) for j, vertex in self.vertices.items()}
        table = Counts("Levels._place", places.__getitem__)
        self.algorithm = only(Levels, beta=real.beta, _power=real._power, _place=table, _work=work)
        below = _Neighbors(self, {j: size for j, size in sizes.items() if j < own})
        side = _Neighbors(self, {own: sizes[own]})
        above = _Above({j: _Neighbors(self, {j: size}) for j, size in sizes.items() if j > own})
        room = real.beta**own - below.size - side.size
        self.x = only(Place, level=own, below=below, side=side, above=above, room=room)

    def counter(self, items: Iterable[Any]) -> Counts:
        totals: dict[Any, Any] = {}
        self.weight = _COUNTING
        for item in items:
            if self.weight is _COUNTING or not isinstance(item, int):
                not_modelled("a Counter of something other than the neighbors' levels")
            totals[item], self.weight = totals.get(item, 0) + self.weight, _COUNTING
        self.weight = None
        return Counts("a Counter", lambda key: totals.get(key, 0))

    def call(self, method: Any) -> Callable[[], int]:
        def length(members: Any) -> Any:
            return members.size if isinstance(members, _Neighbors) else len(members)

        names = {**method.__globals__, "len": length, "Counter": self.counter}
        same = FunctionType(method.__code__, names, None, method.__defaults__, method.__closure__)
        return partial(same, self.algorithm, self.x)


def _real_place(algorithm: Levels, own: int, sizes: dict[int, int]) -> Place:
    """The same vertex with real lists, whose members are entered in the algorithm."""
    x = Place(algorithm.beta**4)
    x.level, x.room = own, algorithm.beta**own - sum(sizes[j] for j in sizes if j <= own)
    for j, size in sizes.items():
        place = Place(algorithm.beta**4)
        place.level = j
        members = range(len(algorithm._place), len(algorithm._place) + size)
        algorithm._place |= dict.fromkeys(members, place)
        if members:
            (x.below if j < own else x.side if j == own else x.above[j]).update(
                dict.fromkeys(members)
            )
    return x


def _paths(name: str, beta: int, domain: list[Term]) -> Paths:
    """Those of a method of `Levels`, for a vertex at `level` with the neighbors `AT`."""

    def prepare(inputs: Inputs) -> Callable[[], int]:
        method, algorithm = getattr(Levels, name), Levels(max_degree=beta ** LEVELS[-1], beta=beta)
        own, sizes = int(inputs(level)), {j: inputs(AT[j]) for j in LEVELS}
        if inputs.real and sum(sizes.values()) <= MOST_REAL_NEIGHBORS:
            algorithm._work = inputs(WORK)
            return partial(method, algorithm, _real_place(algorithm, own, sizes))
        return _Model(algorithm, own, sizes, inputs(WORK)).call(method)

    return Paths(prepare, domain)


@finite_claim(
    "code-level-up", "§3.2, Figure 1, step 3", f"{SCOPE} with a degree of at most β^{LEVELS[-1]}"
)
def _up() -> Steps:
    """For a vertex that breaks Invariant 3.3, Levels._level_up gives the least level k above its
    own with |N_x(4, k)| ≤ β^k.
    """

    def least(fits: dict[int, Term], k: Term) -> Term:
        passed = (Implies(And(level < j, j <= k), fits[j] == (k == j)) for j in LEVELS)
        return And(k > level, k <= LEVELS[-1], *passed)

    for beta in BETAS:
        fits = {j: through(j) <= beta**j for j in LEVELS}
        broken = [Implies(level == j, Not(fits[j])) for j in LEVELS]
        paths = _paths("_level_up", beta, [*ANY_VERTEX, *broken, fits[LEVELS[-1]]])
        yield paths.lemma(f"at β = {beta}", partial(least, fits), also=[LISTS])


@finite_claim("code-level-down", "§3.2, Figure 1, steps 7 to 10", SCOPE)
def _down() -> Steps:
    """For a vertex above level 4, Levels._level_down gives the greatest level k > 4 below its own
    with |N_x(4, k−1)| ≥ β^(k−1), and 4 if there is none.
    """

    def greatest(fills: dict[int, Term], k: Term) -> Term:
        passed = (Implies(And(k <= j, j < level), fills[j] == (k == j)) for j in fills)
        return And(k < level, k >= 4, *passed)

    for beta in BETAS:
        fills = {j: through(j - 1) >= beta ** (j - 1) for j in LEVELS[1:]}
        paths = _paths("_level_down", beta, [*ANY_VERTEX, level > 4])
        yield paths.lemma(f"at β = {beta}", partial(greatest, fills), also=[LISTS])
