"""A proper coloring within its palette, checked as it changes.

An update costs its own size plus the degrees of what it recolored. The caller says `advance`, reads
colors from the implementation, and passes those that differ to `judge`.
"""

import operator
import reprlib
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum, auto
from itertools import compress, count
from typing import Any, Generic, TypeVar

from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, Edge, Graph, Update, edge
from dyncolor_spec.palette import Palette

Key = TypeVar("Key", bound=int | Edge)

_BLANKS = (-1, 2**32 - 1, 2**64 - 1)
"""What code without a None writes for a missing color: −1, also in an unsigned word."""
_SMALL = 2**24
_SITUATIONS = {REMOVE_VERTEX: "vertex-removal", ADD_VERTEX: "vertex-return"}


class Sight(Enum):
    """How much a run sees of the moment at which a color changed."""

    EVERY_CHANGE = auto()
    ENDS = auto()
    """The update's own ends, or its edge, are read just before it and just after."""
    NOTHING = auto()
    FROM_SCRATCH = auto()
    """Each read gives a new coloring, which has no past."""


class ColorViolation(Violation):
    """A violation that the colors of `keys` show by themselves."""

    def __init__(
        self,
        check: str,
        message: str,
        keys: Sequence[Any],
        allowed: range | None = None,
        nearby: Sequence[Any] = (),
    ) -> None:
        """The message names the vertices of `keys`, and then those of `nearby`."""
        ends = [v for key in (*keys, *nearby) for v in ends_of(key)]
        super().__init__(check, message, ends)
        self.keys = tuple(keys)
        self.allowed = allowed


def ends_of(key: Any) -> tuple[int, ...]:
    """The vertex itself, or the two of an edge."""
    return key if isinstance(key, tuple) else (key,)


def show(color: object) -> str:
    try:
        return str(operator.index(color))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return reprlib.repr(color)


def as_integer(color: Any) -> int | None:
    """The integer that a color stands for: NumPy's count, and so does 3.0."""
    try:
        return operator.index(color)
    except TypeError:
        return int(color) if hasattr(color, "is_integer") and color.is_integer() else None


class ColoringCheck(ABC, Generic[Key]):
    noun: str
    default_palette: str
    demands_proper = True
    """False where the user's own problem decides which colors may meet."""
    colors: Any
    """The latest color of each key."""
    values: list[Any]
    """The same colors, in the order in which a full reading gives them."""
    palette: Palette

    def __init__(self, graph: Graph, reached: dict[str, int], peaks: dict[str, int]) -> None:
        self.graph = graph
        self.reached = reached
        """How often each situation came up. A missing key must read as 0."""
        self.peaks = peaks
        self.dropped: Sequence[int] = ()
        """The former neighbors of the vertex that was last removed."""
        self.top_degree = 0
        self.any_integers = False
        """Whether −1 is known to be a real color here, and not the mark for a missing one."""
        self.strange_integers = False
        """Whether this run has shown that, by another negative color or a huge one."""
        self._named = False
        self._small: set[int] = set()
        self._blank: set[Key] = set()

    @abstractmethod
    def keys(self) -> Sequence[Key]:
        """Everything that must have a color."""

    @abstractmethod
    def has(self, key: Key) -> bool: ...

    @abstractmethod
    def advance(self, update: Update) -> Sequence[Key]:
        """Apply `update` to the graph. Returns the keys to judge even if they keep their color."""

    @abstractmethod
    def differences(self, reading: Sequence[Any]) -> dict[Key, Any]:
        """The colors in a full reading that are not the latest known."""

    @abstractmethod
    def _keys_at(self, v: int) -> Iterable[Key]: ...

    @abstractmethod
    def _degree(self, key: Key) -> int: ...

    @abstractmethod
    def _store(self, key: Key, color: Any) -> None: ...

    @abstractmethod
    def _rival(self, key: Key, color: Any) -> Key | None:
        """An adjacent key that is known to have this color."""

    @abstractmethod
    def _clash(self, key: Key, rival: Key, color: Any) -> Violation: ...

    def names(self) -> list[str]:
        """What a pass lists as checked."""
        checks = {"proper": self.demands_proper, "palette": self.palette.bounded}
        return [name for name, made in checks.items() if made]

    def adapt_to(self, sight: Sight) -> None:
        """Take note of how much the run sees. Only the rule for uncolored items depends on that."""

    def is_uncolored(self, color: Any) -> bool:
        """Only a partial coloring has a value that stands for no color."""
        return False

    def distinct(self, colors: Iterable[Any]) -> set[Any]:
        used = set(colors)
        used.discard(None)
        return used

    def begin(self, reading: Sequence[Any]) -> None:
        """Take in and check the colors of the empty graph."""
        self.judge(self.differences(reading), self.keys())

    def forget(self, keys: Iterable[Key]) -> None:
        """Treat these colors as unknown. They clash with nothing until they are read again."""
        for key in filter(self.has, keys):
            self._store(key, None)

    def judge(
        self,
        changes: Mapping[Key, Any],
        suspects: Iterable[Key],
        reread: Callable[[Key], Any] | None = None,
    ) -> dict[Key, Any]:
        """Take in new colors and check them. Returns the earlier color of each key that had one.

        After a partial reading other colors may be out of date: `reread` asks again before a clash
        with one of them is believed.
        """
        colors, palette, todo = self.colors, self.palette, [*changes]
        recolored, proper = {}, self.demands_proper
        for key in todo:
            if colors[key] is not None:
                recolored[key] = colors[key]
            self._store(key, changes[key])
        for key in suspects:
            if key not in changes:
                todo.append(key)
        for key in todo:
            color = colors[key]
            number = color if type(color) is int else self._classify(key, color)
            while proper and (rival := self._rival(key, color)) is not None:
                fresh = reread(rival) if reread else color
                if fresh == color:
                    raise self._clash(key, rival, color)
                recolored.setdefault(rival, color)
                self._store(rival, fresh)
                if not self.is_uncolored(fresh):
                    todo.append(rival)
            if number is None or number in palette.settled:
                continue
            if palette.bounded:
                self._check_palette(key, number)
            elif not self.strange_integers:
                self._sort_out(key, number)
        if self._blank:
            self._check_blanks()
        if self._named and reread is None:
            self.check_count()
        return recolored

    def _classify(self, key: Key, color: Any) -> int | None:
        try:
            hash(color)
        except TypeError:
            message = f"{self.noun} has the color {show(color)}. Use integers, strings or tuples"
            raise ColorViolation("protocol", message, [key]) from None
        if color is None or color != color:  # NaN equals nothing, so it would never clash
            raise ColorViolation("proper", f"{self.noun} has no color", [key])
        number = as_integer(color)
        self._named |= number is None
        return number

    def _sort_out(self, key: Key, color: int) -> None:
        if color in _BLANKS:
            self._blank.add(key)
        elif not 0 <= color < _SMALL:
            self.strange_integers = True
        elif len(self._small) < 2:
            self._small.add(color)

    def _check_blanks(self) -> None:
        """With no palette to rule it out, −1 would pass for a color.

        One small color beside it is too few to tell: they may run 0, −1, −2.
        """
        if self.any_integers or self.strange_integers or self._named:
            self._blank.clear()
        elif len(self._small) == 2:
            suspects, self._blank = sorted(filter(self.has, self._blank)), set()
            for key in suspects:
                if (color := as_integer(self.colors[key])) in _BLANKS:
                    message = f"{self.noun} has no color: among small colors from 0 up, {color} "
                    raise ColorViolation(
                        "proper",
                        message + "marks a gap. If it is meant as a color, add 1 to all",
                        [key],
                        range(_SMALL),
                    )

    def _check_palette(self, key: Key, color: int) -> None:
        deg = self._degree(key) if self.palette.moving else 0
        if not self.palette.admits(color, deg):
            message = (
                f"{self.noun} has color {color}, but the palette is {self.palette.describe(deg)}"
            )
            raise ColorViolation("palette", message, [key], self.palette.allowed(deg))

    def check_count(self) -> None:
        """Colors that are not integers have no range: the palette bounds how many are in use."""
        if not (self._named and self.palette.bounded):
            return
        used, size = self.distinct(self.values), self.palette.largest_size()
        if len(used) > max(size, 0):
            some = ", ".join(sorted(map(show, used))[:8]) + (", …" if len(used) > 8 else "")
            message = f"{len(used)} colors are in use ({some}), but the palette is "
            raise Violation("palette", f"{message}{self.palette.text} = {size}")

    def _squeezed(self, update: Update) -> list[Key]:
        """The keys whose palette may have shrunk under them in the update just applied."""
        tighter = self.palette.follow(update, self.dropped, named=self._named)
        return [*self.keys()] if tighter is None else [k for v in tighter for k in self._keys_at(v)]

    def _note_vertex_operation(self, op: str) -> None:
        self.reached[_SITUATIONS.get(op, "label-change")] += 1

    def _note_colors_seen(self, seen: int, most: int) -> None:
        if seen > self.peaks.get("colors-seen", 0):
            self.peaks["colors-seen"] = seen
        if seen == most:
            self.reached["full-neighborhood"] += 1


class VertexColoring(ColoringCheck[int]):
    """Adjacent vertices have different colors."""

    noun = "vertex {0}"
    default_palette = "delta+1"

    def __init__(self, graph: Graph, reached: dict[str, int], peaks: dict[str, int]) -> None:
        super().__init__(graph, reached, peaks)
        self.colors = self.values = [None] * graph.n

    def keys(self) -> Sequence[int]:
        return self.graph.vertices()

    def has(self, key: int) -> bool:
        return 0 <= key < self.graph.n and key not in self.graph.absent

    def begin(self, reading: Sequence[Any]) -> None:
        """There is no edge yet, so it is enough to check one vertex of each color."""
        try:
            first = dict(zip(reversed(reading), range(len(reading) - 1, -1, -1), strict=True))
        except TypeError:  # a color that cannot be hashed, which `judge` will name
            super().begin(reading)
            return
        self.values[:] = reading
        self.judge({}, sorted(first.values()))

    def forget(self, keys: Iterable[int]) -> None:
        for v in keys:  # it runs for every vertex of a batch, so it makes no calls
            self.values[v] = None

    def differences(self, reading: Sequence[Any]) -> dict[int, Any]:
        known, changes = self.values, {}
        for v, color in enumerate(reading):  # on a small graph, twice as fast as itertools
            if color != known[v]:
                changes[v] = color
        return changes

    def advance(self, update: Update) -> Sequence[int]:
        op, u, v = update
        graph, colors = self.graph, self.values
        suspects: Sequence[int] = ()
        self.dropped = ()
        # `Graph.apply` is inlined for edges, since the call would cost 5% of a search.
        if op == INSERT:
            here, there = graph.adj[u], graph.adj[v]
            here.add(v)
            there.add(u)
            graph.m += 1
            if colors[u] == colors[v]:
                self.reached["conflict"] += 1
                suspects = (u,)
            around = here if len(here) > len(there) else there
            degree = len(around)
            if degree > self.top_degree:
                self.top_degree = degree
            if degree == graph.max_degree:
                self.reached["max-degree"] += 1
                self._note_colors_seen(len(self.distinct(map(colors.__getitem__, around))), degree)
        elif op == DELETE:
            graph.adj[u].remove(v)
            graph.adj[v].remove(u)
            graph.m -= 1
            self.reached["deletion"] += 1
        else:
            self.dropped = graph.apply(update)
            self._note_vertex_operation(op)
            if op in (ADD_VERTEX, REMOVE_VERTEX):
                colors[u] = None
            suspects = (u,) if op == ADD_VERTEX else ()
        return [*suspects, *self._squeezed(update)] if self.palette.moving else suspects

    def _keys_at(self, v: int) -> Iterable[int]:
        return (v,) if self.has(v) else ()

    def _degree(self, key: int) -> int:
        return len(self.graph.adj[key])

    def _store(self, key: int, color: Any) -> None:
        self.values[key] = color

    def _rival(self, key: int, color: Any) -> int | None:
        colors, least = self.values, None
        for w in self.graph.adj[key]:
            if colors[w] == color and (least is None or w < least):
                least = w
        return least

    def _clash(self, key: int, rival: int, color: Any) -> Violation:
        message = f"vertices {{0}} and {{1}} are adjacent, and both have color {show(color)}"
        return ColorViolation("proper", message, sorted((key, rival)))


class EdgeColoring(ColoringCheck[Edge]):
    """Edges that share an end have different colors."""

    noun = "edge ({0}, {1})"
    default_palette = "2*delta-1"

    def __init__(self, graph: Graph, reached: dict[str, int], peaks: dict[str, int]) -> None:
        super().__init__(graph, reached, peaks)
        self.colors = {}
        self.values = []
        self.lows: list[int] = []
        self.highs: list[int] = []
        """The edges' ends, in the order of `values`."""
        self._position: dict[Edge, int] = {}
        self._holder: defaultdict[int, dict[Any, Edge]] = defaultdict(dict)

    def keys(self) -> Sequence[Edge]:
        return list(self.colors)

    def has(self, key: Edge) -> bool:
        return key in self.colors

    def advance(self, update: Update) -> Sequence[Edge]:
        op, u, v = update
        self.dropped = self.graph.apply(update)
        suspects: Sequence[Edge] = ()
        if op == INSERT:
            suspects = (self._add(u, v),)
        elif op == DELETE:
            self.reached["deletion"] += 1
            self._remove(edge(u, v))
        else:
            self._note_vertex_operation(op)
            for w in self.dropped:
                self._remove(edge(u, w))
        return [*suspects, *self._squeezed(update)] if self.palette.moving else suspects

    def _add(self, u: int, v: int) -> Edge:
        key = edge(u, v)
        self._position[key] = len(self.values)
        self.colors[key] = None
        self.values.append(None)
        self.lows.append(key[0])
        self.highs.append(key[1])
        graph, here, there = self.graph, self._holder[u].keys(), self._holder[v].keys()
        if not (here <= there or there <= here):  # neither end's own colors say what is free
            self.reached["conflict"] += 1
        degree = max(len(graph.adj[u]), len(graph.adj[v]))
        self.top_degree = max(self.top_degree, degree)
        if degree == graph.max_degree:
            self.reached["max-degree"] += 1
            seen = len(here | there)
            self._note_colors_seen(seen, 2 * degree - 2)
            if self.palette.can_run_out(degree) and seen >= self.palette.size_when_full(degree):
                self.reached["no-common-color"] += 1
        return key

    def _remove(self, key: Edge) -> None:
        self._store(key, None)
        del self.colors[key]
        position = self._position.pop(key)
        low, high, color = self.lows.pop(), self.highs.pop(), self.values.pop()
        if position < len(self.values):
            self.lows[position], self.highs[position], self.values[position] = low, high, color
            self._position[low, high] = position

    def differences(self, reading: Sequence[Any]) -> dict[Edge, Any]:
        changed = compress(count(), map(operator.ne, reading, self.values))
        return {(self.lows[i], self.highs[i]): reading[i] for i in changed}

    def _keys_at(self, v: int) -> Iterable[Edge]:
        return [edge(v, w) for w in sorted(self.graph.adj[v])]

    def _degree(self, key: Edge) -> int:
        return max(len(self.graph.adj[key[0]]), len(self.graph.adj[key[1]]))

    def _store(self, key: Edge, color: Any) -> None:
        old = self.colors[key]
        if old is not None:
            for end in key:
                if self._holder[end].get(old) == key:
                    del self._holder[end][old]
        self.colors[key] = self.values[self._position[key]] = color

    def _rival(self, key: Edge, color: Any) -> Edge | None:
        for end in key:
            holder = self._holder[end].setdefault(color, key)
            if holder != key:
                return holder
        return None

    def _clash(self, key: Edge, rival: Edge, color: Any) -> Violation:
        message = "edges ({0}, {1}) and ({2}, {3}) share an end, and both have color "
        return ColorViolation("proper", message + show(color), [key, rival])
