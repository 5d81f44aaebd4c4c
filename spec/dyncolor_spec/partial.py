"""Colorings with an overflow: one value means "left uncolored", and clashes with nothing.

Leaving everything so would be proper. Hence the rule: something may *become* uncolored only when
no color of the palette is free for it. It may stay uncolored once a color is free again. A color is
free if no neighbor holds it or, under a problem, if the problem would accept it.
"""

import ast
import json
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from dyncolor_spec.coloring import (
    ColoringCheck,
    ColorViolation,
    EdgeColoring,
    Key,
    Sight,
    VertexColoring,
    as_integer,
    ends_of,
)
from dyncolor_spec.graph import DELETE, INSERT, REMOVE_VERTEX, Edge, Graph, Update, edge

NO_COLOR_WORDS = ("none", "null", "nil", "<nil>", "nothing", "undefined", "nan", "-nan", "na")
"""How the usual languages print a value that is not there."""
SITUATIONS = ("uncolored", "colored-neighbors", "label-change")
"""Something became uncolored; some colors could have clashed; a label changed."""


class Marks(dict[Any, bool]):
    """Whether each color is the value that `text` spells, as a literal or as it prints.

    >>> [Marks("-1")[color] for color in (-1, -1.0, "-1", 1, None)]
    [True, True, True, False, False]
    >>> Marks("null")[None], Marks("inf")[float("inf")]
    (True, True)
    """

    def __init__(self, text: str, others: Iterable[Any] = ()) -> None:
        self._text = text
        self.values_meant: list[Any] = [None] if text.lower() in NO_COLOR_WORDS else []
        for read in (ast.literal_eval, json.loads):
            with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
                self.values_meant.append(read(text))
        self.values_meant += others

    def __missing__(self, color: Any) -> bool:
        if len(self) > 1 << 16:
            self.clear()
        marks = self[color] = color in self.values_meant or str(color) == self._text
        return marks


FreeColor = tuple[Any, str, Collection[Any]]
"""An uncolored key that could have a color, the reason, and the keys whose colors that rests on."""


class PartialColoring(ColoringCheck[Key]):
    def __init__(self, graph: Graph, reached: dict[str, int], peaks: dict[str, int]) -> None:
        super().__init__(graph, reached, peaks)
        self.marks = Marks("None")
        self.waived = False
        self.sight = Sight.EVERY_CHANGE
        self.any_integers = True
        self.shown: Callable[[Any], Any] = lambda color: color
        """A color as a problem is to see it: the problem may have its own value for the mark."""
        self.free_colors: Callable[..., Iterable[FreeColor]] = self._free_among_neighbors
        """Given newly uncolored keys and the colors just given up. A problem replaces it."""
        self._left: set[Key] = set()
        """What was uncolored when it was last read."""
        self._own: Collection[Key] = ()
        """The latest update's ends, or its edge."""
        self._former_degree: Counter[int] = Counter()
        """The highest degree from which each vertex has come down."""
        self.tested = False
        """Whether the run has had colors that could have clashed."""

    @abstractmethod
    def _keys_of(self, u: int, v: int) -> Sequence[Key]: ...

    @abstractmethod
    def _adjacent(self, key: Key) -> Iterable[Key]: ...

    def names(self) -> list[str]:
        return [*super().names(), "uncolored"] if self.demands_excuses() else super().names()

    def demands_excuses(self) -> bool:
        """A problem can only be asked about a moment that the run has seen."""
        return not self.waived and (self.demands_proper or self.sight is not Sight.NOTHING)

    def note_tested(self) -> None:
        self.tested = True
        self.reached["colored-neighbors"] += 1

    def adapt_to(self, sight: Sight) -> None:
        if self.sight is not Sight.FROM_SCRATCH:
            self.sight = sight

    def _held_around(self, key: Key) -> set[Any]:
        return self.distinct([self.colors[other] for other in self._adjacent(key)])

    def _highest_degree(self, v: int) -> int:
        return max(len(self.graph.adj[v]), self._former_degree[v])

    def _most_adjacent(self, key: Key) -> int:
        """An upper bound on the neighbors that it has had at any time."""
        most = sum(map(self._highest_degree, ends_of(key)))
        return most - 2 if isinstance(key, tuple) else most  # an edge is not its own neighbor

    def is_uncolored(self, color: Any) -> bool:
        try:
            return self.marks[color]
        except TypeError:  # it cannot be hashed, and `judge` will say so
            return False

    def distinct(self, colors: Iterable[Any]) -> set[Any]:
        return {color for color in super().distinct(colors) if not self.marks[color]}

    def begin(self, reading: Sequence[Any]) -> None:
        ColoringCheck.begin(self, reading)

    def advance(self, update: Update) -> Sequence[Key]:
        op, u, v = update
        if op in (DELETE, REMOVE_VERTEX):
            for w in (u, v) if op == DELETE else (u, *self.graph.adj[u]):
                self._former_degree[w] = self._highest_degree(w)
            going = self._keys_of(u, v) if op == DELETE else [*self._keys_at(u)]
        suspects = super().advance(update)  # type: ignore[safe-super]
        if op in (DELETE, REMOVE_VERTEX):
            self._left.difference_update([key for key in going if not self.has(key)])
        self._own = self._keys_of(u, v) if op == INSERT else ()
        return suspects if self.tested else [*dict.fromkeys([*suspects, *self._own])]

    def judge(
        self,
        changes: Mapping[Key, Any],
        suspects: Iterable[Key],
        reread: Callable[[Key], Any] | None = None,
    ) -> dict[Key, Any]:
        """To lose a color, or to get one again, counts as a recoloring."""
        colors, left = self.colors, self._left
        read = {key: colors[key] for key in suspects} | dict(changes)
        blank = {key: color for key, color in read.items() if self.is_uncolored(color)}
        fresh = [key for key in blank if key not in left]
        earlier = {key: colors[key] for key in fresh if key in changes and colors[key] is not None}
        earlier |= {key: colors[key] for key in read if key in left and key not in blank}
        for key, color in blank.items():
            self._store(key, color)
        colored = [key for key in read if key not in blank]
        left.difference_update(colored)
        left.update(fresh)

        def read_again(key: Key) -> Any:
            assert reread
            if self.is_uncolored(color := reread(key)):
                left.add(key)
            return color

        proper = {key: changes[key] for key in colored if key in changes}
        earlier |= super().judge(proper, colored, reread and read_again)
        if fresh:
            self.reached["uncolored"] += len(fresh)
        doubtful = sorted(left) if self.sight is Sight.FROM_SCRATCH else fresh
        if doubtful and self.demands_excuses():
            self._demand_excuses(doubtful, earlier, reread)
        if not self.tested and any(map(self._puts_to_the_test, colored)):
            self.note_tested()
        return earlier

    def _puts_to_the_test(self, key: Key) -> bool:
        """Whether it has a colored neighbor, so that a clash was possible.

        With a palette of one color, any neighbor counts. A problem's own check judges this instead.
        """
        if self.demands_excuses():  # then whatever could have a color has one
            return True
        if not self.demands_proper:
            return False
        around = [self.colors[other] for other in self._adjacent(key)]
        return bool(around) and (bool(self.distinct(around)) or self._free(key, ()) == 1)

    def _demand_excuses(
        self, keys: Sequence[Key], earlier: Mapping[Key, Any], reread: Callable[[Key], Any] | None
    ) -> None:
        """A neighbor may have moved only afterwards, so a color that it gave up counts as taken."""
        past = {} if self.sight is Sight.FROM_SCRATCH else earlier
        given_up = {k: c for k, c in past.items() if k not in self._left and not self.marks[c]}
        own = self._own if self.sight is Sight.ENDS else ()
        sees_all = self.sight in (Sight.EVERY_CHANGE, Sight.FROM_SCRATCH)
        seen = [key for key in keys if sees_all or key in own]
        unseen = [key for key in keys if not sees_all and key not in own]

        def moved(key: Key) -> bool:
            return key in earlier or bool(reread and reread(key) != self.colors[key])

        for key, why, witnesses in self.free_colors(seen, given_up):
            if sees_all or not any(moved(other) for other in witnesses if other not in own):
                raise self._needless(key, why)
            unseen.append(key)
        for key in unseen if self.demands_proper and not self.palette.moving else ():
            if (most := self._most_adjacent(key)) < self._free(key, ()):
                raise self._needless(key, f"it never had more neighbors than {most}")

    def _free_among_neighbors(
        self, keys: Sequence[Key], given_up: Mapping[Key, Any]
    ) -> Iterator[FreeColor]:
        for key in keys:
            if self._free(key, held := self._held_around(key)) > 0:
                around = [*self._adjacent(key)]
                held |= self.distinct(map(given_up.get, around))
                if self._free(key, held) > 0:
                    yield key, f"its neighbors hold {len(held) or 'none'}", around

    def choices(self, key: Key) -> Iterator[Sequence[Any]]:
        """Each color of the palette, as the values that it may be.

        That is one value, except that a palette of k whose start is still open has either 0 or k.
        """
        if self._named:
            used = sorted(self.distinct(self.values), key=repr)
            spare = len(used) < self.palette.largest_size()
            yield from ([color] for color in ([*used, "an unused color"] if spare else used))
            return
        allowed = self.palette.allowed(self._degree(key))
        if self.palette.origin is None and allowed:
            if ends := [c for c in (allowed[0], allowed[-1]) if not self.marks[c]]:
                yield ends
            allowed = allowed[1:-1]
        yield from ([color] for color in allowed if not self.marks[color])

    def _free(self, key: Key, taken: Collection[Any]) -> float:
        """A lower bound on the colors that are free for `key`, wherever the palette starts."""
        palette, deg = self.palette, self._degree(key)
        if not palette.bounded:
            return float("inf")
        size = palette.largest_size() if self._named else palette.size(deg)
        if self._named:
            return size - len(taken)
        numbers = {as_integer(color) for color in (*taken, *self.marks.values_meant)} - {None}
        # Until the colors show where they start, a mark of 0 or of k is taken to lie outside.
        inside = range(1, size) if palette.origin is None else palette.allowed(deg)
        return size - sum(number in inside for number in numbers)

    def _needless(self, key: Key, why: str) -> ColorViolation:
        palette = self.palette
        size = palette.describe(self._degree(key)) if palette.bounded else "unbounded"
        message = (
            f"{self.noun} was left uncolored, though a color was free: the palette is {size}, and "
            f"{why}. If your code may give up early, add --uncolored-anytime"
        )
        return ColorViolation("uncolored", message, [key])

    @abstractmethod
    def census(self) -> tuple[int, int]:
        """How many are uncolored, and of how many."""


class PartialVertexColoring(PartialColoring[int], VertexColoring):
    def advance(self, update: Update) -> Sequence[int]:
        op, u, v = update
        if op == INSERT and u in self._left and self.colors[u] == self.colors[v]:
            self.reached["conflict"] -= 1  # it is about to be counted, and is none
        return super().advance(update)

    def census(self) -> tuple[int, int]:
        """Isolated vertices are left out, since they would lower the share for nothing."""
        adj = self.graph.adj
        return sum(bool(adj[v]) for v in self._left), sum(map(bool, adj))

    def _keys_of(self, u: int, v: int) -> Sequence[int]:
        return u, v

    def _adjacent(self, key: int) -> Iterable[int]:
        return self.graph.adj[key]


class PartialEdgeColoring(PartialColoring[Edge], EdgeColoring):
    def census(self) -> tuple[int, int]:
        return len(self._left), self.graph.m

    def _keys_of(self, u: int, v: int) -> Sequence[Edge]:
        return (edge(u, v),)

    def _adjacent(self, key: Edge) -> Iterable[Edge]:
        return (edge(end, w) for end in key for w in self.graph.adj[end] if w not in key)

    def _held_around(self, key: Edge) -> set[Any]:
        """The colors around the edge. It takes time by the palette, not by the ends' degrees."""
        return {*self._holder[key[0]], *self._holder[key[1]]}
