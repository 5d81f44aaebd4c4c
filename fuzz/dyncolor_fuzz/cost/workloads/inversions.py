"""A workload that makes an edge colorer with few colors invert a long path, again and again.

A *round* hangs some edges on the ends of two two-colored paths, and takes them away again. Which
rounds invert a path, and in which two colors, depends on how the target picks among free colors. So
ways to lay the paths, and rounds to play on them, are first tried on short paths. Those that keep
inverting are then played on long ones.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from dyncolor_fuzz.cost.samples import CostProfile, N
from dyncolor_fuzz.cost.workloads.recording import Pointless, WorkloadBuilder
from dyncolor_fuzz.cost.workloads.workload import CASCADES, Workload
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.search.suites.plan import deletions, edge_colors
from dyncolor_fuzz.search.suites.vizing import TwoPaths, reserve_for
from dyncolor_spec.graph import DELETE, Update

_SHORT = 10
"""The edges of a short path."""
_TRIES, _RECIPES = 120, 3
_Laying = Callable[[WorkloadBuilder, TwoPaths], bool]


class _Recipe(NamedTuple):
    pace: float
    """The updates of the loop for each inversion."""
    lay: _Laying
    lead_in: list[Update]
    """What is played once, after the paths are laid."""
    loop: list[Update]


def degree_for(profile: CostProfile) -> int:
    """The lower the degree, the fewer updates it takes to leave no color free."""
    return max(profile.tight_degree or 0, 3)


def vertices_for(degree: int, profile: CostProfile) -> int:
    return reserve_for(degree) + 2 * _SHORT + 2


@Workload(
    "inversions",
    [deletions, edge_colors],
    vertices_for,
    axis=N,
    own_series=CASCADES,
    degree=degree_for,
    may_be_pointless=True,
    recounts=True,
)
def inversions(b: WorkloadBuilder) -> None:
    """For an edge colorer whose cost depends on the length of a two-colored path."""
    if b.max_degree < 3 or b.n < vertices_for(b.max_degree, b.profile):
        raise Pointless
    palette, spare = _palette(b), reserve_for(b.max_degree)
    short = TwoPaths(b, palette, _SHORT, spare)
    long = TwoPaths(b, palette, ((b.n - spare) // 2 - 1) // 2 * 2, spare)
    if not b.profile.ignores_seed:  # no round would do the same twice
        for _ in b.rounds() if b.aims and _walk(b, long) else ():
            _aimed_round(b, long)
        return
    b.pick = picker(b.recording.search_seed)
    if not (recipe := b.recording.once(inversions, _ShortPaths(b, short).find)):
        raise Pointless
    _, lay, lead_in, loop = recipe
    places = dict(zip(short.reserve, long.reserve, strict=True))
    for small, large in zip(short.tails, long.tails, strict=True):
        places |= {small[i]: large[i] for i in range(-_SHORT // 2, _SHORT // 2 + 1)}
    lay(b, long)
    b.apply([(op, places[u], places[v]) for op, u, v in lead_in])
    loop = [(op, places[u], places[v]) for op, u, v in loop]
    for _ in b.rounds():
        b.apply(loop)


def _aimed_round(b: WorkloadBuilder, paths: TwoPaths) -> None:
    """Join the two paths where no color is free."""
    b.flip = b.pick(2)
    if ends := paths.prepare():
        b.insert(*ends[:: 1 - 2 * b.pick(2)])
    b.flip = 0
    paths.clear()


def _random_round(b: WorkloadBuilder, paths: TwoPaths) -> None:
    """For code that inverts a path even when it need not."""
    vertices = [paths.tails[0][-b.pick(2)], *paths.reserve[: 3 + b.pick(3)]]
    for _ in range(4 + b.pick(16)):
        u, v = vertices[b.pick(len(vertices))], vertices[b.pick(len(vertices))]
        (b.delete if v in b.graph.adj[u] else b.insert)(u, v)
    paths.clear()


class _ShortPaths:
    """The search on short paths."""

    def __init__(self, b: WorkloadBuilder, paths: TwoPaths) -> None:
        self._b, self._paths, self._recorded = b, paths, b.recording.trace.updates
        self._edges = [(v - 1, v) for tail in paths.tails for v in tail[1:]]
        self._removal = [(DELETE, u, v) for u, v in self._edges]
        self._recolors = b.profile.tight_degree is not None
        """Whether the target is known to recolor. If not, only the first laying is tried."""

    def find(self) -> _Recipe | None:
        """The best of the first few that are found."""
        recipes: list[_Recipe] = []
        failures: Counter[Any] = Counter()  # by the colors, which several layings may share
        for lay in _LAYINGS:
            while len(recipes) < _RECIPES:
                laid = lay(self._b, self._paths) and self._colors()
                recipe = self._loop(lay, laid) if laid and failures[laid] < 2 else None
                self._b.apply(self._removal)
                if not recipe:
                    failures[laid] += 1
                    break
                recipes.append(recipe)
            if any(failures) and not self._recolors:
                break
        return min(recipes, key=attrgetter("pace"), default=None)

    def _colors(self) -> tuple[Any, ...]:
        colors = self._b.colors_of(self._edges)
        return tuple(colors[key] for key in self._edges)

    def _loop(self, lay: _Laying, laid: tuple[Any, ...]) -> _Recipe | None:
        """Collect rounds that invert a path, until the colors are as they have been before."""
        b, paths = self._b, self._paths
        updates: list[Update] = []
        reached, now, tries = {laid: 0}, laid, _TRIES
        while tries := tries - 1:
            start = len(self._recorded)
            (_random_round if tries % 6 else _aimed_round)(b, paths)
            if (colors := self._colors()) == now:
                continue
            self._recolors = True
            if any(_is_inverse(now[i : i + _SHORT], colors[i : i + _SHORT]) for i in (0, _SHORT)):
                updates += self._recorded[start:]
                if colors in reached:
                    lead_in, loop = updates[: reached[colors]], updates[reached[colors] :]
                    rounds = len(reached) - [*reached].index(colors)
                    return _Recipe(len(loop) / rounds, lay, lead_in, loop)
                reached[colors], now, tries = len(updates), colors, _TRIES * (len(reached) < 24) + 1
                continue
            b.apply(self._removal)  # the round has spoiled an end, so start again
            lay(b, paths)
            b.apply(updates)
            if self._colors() != now:
                break
        return None


def _is_inverse(old: Sequence[Any], new: Sequence[Any]) -> bool:
    """Whether a path's two colors have been swapped, apart from those at its ends."""
    return new[1:-1] != old[1:-1] and len({*old[1:-1], *new[1:-1]}) == 2


def _weave(b: WorkloadBuilder, paths: TwoPaths, *, blocked: int | None, direction: int) -> bool:
    """Lay every other edge first, and then those between. False unless the colors alternate.

    While such an edge is inserted, one of its ends may have a further edge, which blocks a color.
    """
    helper = paths.reserve[0]
    for tail in paths.tails:
        for v in tail[1::2]:
            b.insert(v - 1, v)
        first = b.color((tail[0], tail[1]))
        for v in tail[2::2]:
            pad = () if blocked is None else (helper, v - blocked)
            if pad:
                b.insert(*pad)
            b.insert(*(v - 1, v)[::direction])
            if pad:
                b.delete(*pad)
            if v - tail[0] <= _SHORT and b.color((tail[0], tail[1])) != first:
                return False  # laying a long path like this would invert it at every step
    edges = [(v, v + 1) for tail in paths.tails for v in tail[1 : _SHORT - 1]]
    colors = b.colors_of(edges)
    return len({colors[key] for key in edges}) == 2


def _walk(b: WorkloadBuilder, paths: TwoPaths) -> bool:
    """Lay each path from one end to the other."""
    laid, b.flip = paths.lay(), 0
    return laid


_LAYINGS: list[_Laying] = [
    _walk,
    *(partial(_weave, blocked=end, direction=way) for end in (None, 0, 1) for way in (1, -1)),
]


def _palette(b: WorkloadBuilder) -> list[int]:
    """The contract's colors if they can run out. If not, the target may still keep to Δ+1."""
    b.star(0, leaves := range(1, b.max_degree + 1))
    seen = {b.color((0, leaf)) for leaf in leaves}
    b.detach(0, leaves)
    if not all(type(color) is int for color in seen):
        raise Pointless
    palette, size = b.run.palette, b.max_degree + 1
    if palette.can_run_out(b.max_degree):
        size = palette.size_when_full(b.max_degree)
    first = min(min(seen), 1) if b.profile.first_color is None else b.profile.first_color
    return list(range(first, first + size))
