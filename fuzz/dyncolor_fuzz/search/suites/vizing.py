"""Scripts for an edge coloring with fewer than 2Δ−1 colors.

There an insertion may find no color free at both ends. The target must then rotate a fan, or invert
a two-colored path, as in the proof of Vizing's theorem. Random graphs keep both short, so these
scripts build them color by color. They only try: a target may recolor what was built.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import cycle, islice, pairwise, product
from typing import Any

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.search.suites.plan import BoundaryRun, Given, Size, deletions
from dyncolor_spec.graph import edge

_TRIES = 8
_PATHS_JOINED = 24
_PUSHES, _INVERSIONS = 600, 6
_SURE = 30
"""Once this many edges of a path have come out right in a row, the rest is laid without looking."""


def _tight_palette(profile: TargetProfile) -> bool:
    return profile.tight_degree is not None


def _held(b: Builder, v: int) -> dict[Any, int]:
    """The neighbor at the end of each of its colors."""
    return {b.color(edge(v, w)): w for w in b.neighbors(v)}


def _palette(b: Builder) -> list[int]:
    palette = b.run.check.palette
    first = palette.origin or 0
    return list(range(first, first + palette.size_when_full(b.max_degree)))


def squeeze(b: Builder, center: int, size: int) -> None:
    """Fill two vertices, and join them after each has lost an edge whose color the other has."""
    for _ in range(1 + size // 2):
        u, *others = [center, *b.others(center)[:8]]
        moves.star(b, u, b.max_degree)
        here = _held(b, u).keys()
        strangers = [w for w in others if w not in b.graph.adj[u]] or others
        v = max(strangers, key=lambda w: len(_held(b, w).keys() - here), default=u)
        moves.star(b, v, b.max_degree)
        for one, other in ((u, v), (v, u)):
            theirs = _held(b, other)
            doubled = [w for color, w in _held(b, one).items() if color in theirs]
            if doubled and not b.has_room(one):
                b.delete(one, doubled[b.pick(len(doubled))])
        b.insert(u, v)
        center = b.any_vertex()


class _Sculptor:
    """Gives a vertex edges of chosen colors, out of the isolated vertices in `reserve`."""

    def __init__(self, b: Builder, reserve: Sequence[int]) -> None:
        self.b, self._reserve, self._round = b, reserve, cycle(reserve)

    def fresh(self, count: int = 1) -> Iterator[int]:
        idle = (v for v in islice(self._round, len(self._reserve)) if not self.b.graph.adj[v])
        return islice(idle, count)

    def paint(self, x: int, color: Any) -> int | None:
        """A new neighbor of `x`, by an edge of this color."""
        return self.join(x, self.fresh(_TRIES), color)

    def join(self, x: int, candidates: Iterable[int], color: Any) -> int | None:
        """The first of `candidates` to take an edge of this color from `x`.

        If the target picks another, the next is first given edges that hold all the others.
        """
        b = self.b
        for attempt, y in enumerate(candidates):
            pads = [w for w in self.fresh(b.max_degree if attempt else 0) if b.insert(y, w)]
            if pads:
                blocked, held = _held(b, y), _held(b, x)
                useless = (blocked[c] for c in (color, *held) if blocked.get(c) in pads)
                b.delete(y, next(useless, pads[0]))
            joined = b.insert(x, y)
            b.detach(y, pads)
            if joined and b.color(edge(x, y)) == color:
                return y
            if not b.delete(x, y):
                break
        return None

    def dress(self, x: int, colors: Sequence[Any], keep: Collection[int] = ()) -> None:
        """Give `x` these colors and no others, but for those of its edges to `keep`."""
        b = self.b
        b.star(x, self.fresh(b.max_degree - len(b.graph.adj[x])))
        for color, y in _held(b, x).items():
            if color not in colors and y not in keep:
                b.delete(x, y)
        held = _held(b, x)
        for color in sorted(c for c in colors if c not in held):
            if b.has_room(x):
                self.paint(x, color)


def _raise_peak(b: Builder, gauge: str, value: int) -> None:
    b.run.peaks[gauge] = max(value, b.run.peaks.get(gauge, 0))


def _fan_size(wanted: int, given: Given) -> Size:
    """The number is Δ. Each neighbor of the hub gets a full star of its own."""
    degree = max(given.profile.tight_degree or 0, wanted)
    return Size((degree + 4) * degree + 20, degree)


@BoundaryRun(sizes=_fan_size, needs=[_tight_palette], standard=(20, 70))
def tied_fan(b: Builder) -> None:
    """A long fan with paths between its spokes, for code that ends a fan early in silence."""
    long_fan(b, tied=True)


@BoundaryRun(
    sizes=_fan_size, needs=[_tight_palette], standard=(10, 20, 36, 70), boundaries=range(9, 101)
)
def long_fan(b: Builder, *, tied: bool = False) -> None:
    """Each neighbor of a hub lacks only the color of the hub's edge to the next one.

    It is for code that has room for only a short fan.
    """
    sculptor, palette, hub = _Sculptor(b, range(b.max_degree + 1, b.n)), _palette(b), 0
    lacks, (*spokes, last) = palette[-1], range(1, min(b.max_degree + 1, b.n))

    def prepare(spoke: int, spare: int) -> None:
        """It is to lack `lacks`, and `spare` of the colors that are free at the hub."""
        held = _held(b, hub)
        free = b.shuffled([color for color in palette if color not in held and color != lacks])
        wanted = [*free[spare:], *(color for color in held if color != lacks)]
        sculptor.dress(spoke, wanted[: b.max_degree - 1])

    for spoke in spokes:
        prepare(spoke, 1)
        if b.insert(hub, spoke):
            lacks = b.color(edge(hub, spoke))
    if tied:
        _tie(sculptor, hub, spokes)
    for flip in (0, 1):
        prepare(last, 0)
        b.colors()
        if b.insert(*(hub, last)[:: 1 - 2 * flip]):
            b.colors()
            b.delete(hub, last)


def _tie(sculptor: _Sculptor, hub: int, spokes: Sequence[int]) -> None:
    """Lead the two-colored path that leaves by each spoke back to the one before it in the fan.

    Code that ends a fan too early then inverts a path which takes away the color it meant to use.
    """
    b = sculptor.b
    held = _held(b, hub)
    free = next((color for color in _palette(b) if color not in held), None)
    leaves = {v: _held(b, v).get(free) for v in spokes if v in b.graph.adj[hub]}
    for (spoke, x), (_, y) in pairwise(leaves.items()):
        if x is not None and y is not None:
            sculptor.join(x, [y] * _TRIES, b.color(edge(hub, spoke)))


def reserve_for(degree: int) -> int:
    """How many vertices it takes to join two paths where no color is free."""
    return (2 * degree + 8) * degree


class TwoPaths:
    """Two long paths in the same two colors, and isolated vertices with which to join them."""

    def __init__(self, b: Builder, palette: Sequence[Any], length: int, spare: int) -> None:
        self._b, self._palette = b, palette
        self.tails = [range(length + 1), range(length + 1, 2 * length + 2)]
        self.reserve = range(self.tails[1].stop, b.n)[:spare]
        self._sculptor = _Sculptor(b, self.reserve)
        self.colors: tuple[Any, Any] = (None, None)
        """Those of the paths' edges at the two vertices that `prepare` has returned."""

    def lay(self) -> bool:
        # Most code looks at the lowest free colors first. Failing those, take what it gives.
        for wanted, flip in product((self._palette[:2], ()), (0, 1)):
            colors, self._b.flip = [*wanted], flip
            if self.tails[0][2:] and all(_lay(self._b, tail, colors) for tail in self.tails):
                return True
            moves.tear_down(self._b, 0, 1)
        return False

    def prepare(self) -> tuple[int, int] | None:
        """Grow a vertex on each path, so that each holds the colors that the other lacks."""
        b, sculptor = self._b, self._sculptor
        ends = [tail[-b.pick(2)] for tail in self.tails]
        palette = b.shuffled(self._palette)
        ((a, inner),) = _held(b, ends[0]).items()
        c = next(color for color in _held(b, inner) if color != a)
        u = sculptor.paint(ends[0], c)
        near = ends[1] if c in _held(b, ends[1]) else sculptor.paint(ends[1], c)
        v = None if near is None else sculptor.paint(near, a)
        if u is None or v is None or near is None:
            return None
        rest, room = [color for color in palette if color not in (a, c)], b.max_degree - 2
        for x, own, stem in ((u, [c, *rest[:room]], ends[0]), (v, [a, *rest[::-1][:room]], near)):
            sculptor.dress(x, own, [stem])
            for w in b.neighbors(x):  # or a fan of one edge would do
                lacking = [color for color in palette if color not in own]
                sculptor.dress(w, lacking, b.neighbors(w))
            # A fan may start with the oldest edge, or with the newest.
            if b.pick(2) and b.delete(x, stem):
                b.insert(x, stem)
        self.colors = c, a
        return u, v

    def clear(self) -> None:
        """Leave only the two paths."""
        for v in self.reserve:
            moves.isolate(self._b, v, self._b.max_degree)


def _paths_size(length: int, given: Given) -> Size:
    """The number is the length of each path. Δ is the least at which colors can run out."""
    degree = given.profile.tight_degree or 3
    return Size(reserve_for(degree) + 3 * length, degree)


@BoundaryRun(
    sizes=_paths_size,
    needs=[_tight_palette, deletions],
    updates=lambda n, degree: 1000 + n,
    standard=(70, 280, 1100, 4200),
    milestones=["two-colored-path"],
    boundaries=range(100, 20_001),
)
def long_paths(b: Builder) -> None:
    """Join the ends of two long paths in the same two colors, with no color free at both.

    It is for an inversion that recurses, or that stops after so many edges.
    """
    palette = _palette(b)
    paths = TwoPaths(b, palette, max(b.n - reserve_for(b.max_degree), b.n // 2) // 3, b.n)
    for _ in range(_PATHS_JOINED if paths.lay() else 0):
        if ends := paths.prepare():
            (u, v), (c, a), colors = ends, paths.colors, b.colors()
            flip, b.flip = b.flip, 2
            forced = not set(palette) - _held(b, u).keys() - _held(b, v).keys()
            lengths = [_path_length(b, colors, u, c, a), _path_length(b, colors, v, a, c)]
            if b.insert(u, v) and forced:
                b.colors()
                _raise_peak(b, "two-colored-path", min(lengths))
            b.flip = flip
        paths.clear()
    if b.run.peaks.get("two-colored-path", 0) < len(paths.tails[0]) - 2:
        moves.tear_down(b, 0, 1)
        if paths.lay():
            _push(b, range(paths.tails[0].stop), paths.reserve[: b.max_degree + 1])


def _push(b: Builder, path: range, others: range) -> None:
    """Toggle edges at one end of a long path, until the target has inverted it a few times.

    This is for a target that moves the colors which `TwoPaths.prepare` tries to set up. It may
    well invert a path although it could have done without.
    """
    b.flip, inversions = 2, 0
    two = {b.color((0, 1)), b.color((1, 2))}
    for _ in range(_PUSHES if others else 0):
        if len(path) < 4 or inversions == _INVERSIONS:
            return
        end, other, far = path[0], others[b.pick(len(others))], (path[-2], path[-1])
        before = b.color(far)
        if not b.delete(end, other) and b.insert(end, other) and b.color(far) != before:
            b.colors()
            _raise_peak(b, "two-colored-path", len(path) - 1)
            inversions += 1
        while len(path) > 3 and {b.color((v, v + 1)) for v in path[:2]} != two:
            moves.isolate(b, path[0], b.max_degree)  # a fan has changed the path's first edge
            path = path[1:]


def _lay(b: Builder, tail: range, colors: list[Any]) -> bool:
    """A path whose colors alternate between the two of `colors`, which the first edges settle."""
    streak = 0
    for i, v in enumerate(tail[1:]):
        for _ in range(4 * _TRIES):
            if not b.insert(v - 1, v):
                return False
            if streak >= _SURE:
                break
            color = b.color((v - 1, v))
            if len(colors) < 2:
                colors.append(color)
            streak = streak + 1 if color == colors[i % 2] else 0
            if streak:
                break
            if i > 4 * _SURE and not b.capabilities.points:  # each look would be a whole reading
                return False
            b.delete(v - 1, v)
            b.flip = 1 - b.flip
        else:
            return False
    return True


def _path_length(b: Builder, colors: Any, v: int, first: Any, second: Any) -> int:
    for length, color in enumerate(islice(cycle((first, second)), b.n)):
        onward = [w for w in b.graph.adj[v] if colors[edge(v, w)] == color]
        if not onward:
            return length
        v = onward[0]
    return 0
