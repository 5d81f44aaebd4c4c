"""Holding a coloring to a problem: `valid` must be true of every vertex, or of every edge.

The plain graph cannot say which colors may meet under a problem: contacts may share a fixed body,
and a Jacobian's columns clash without being adjacent. So `valid` is asked whether a color was free,
and whether a clash was possible at all.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import count, islice
from types import MappingProxyType
from typing import Any

from dyncolor_spec.coloring import ColorViolation, Sight, ends_of, show
from dyncolor_spec.errors import UsageError
from dyncolor_spec.fixability.network import Node
from dyncolor_spec.graph import DELETE, INSERT, REMOVE_VERTEX, Edge, Update, edge
from dyncolor_spec.partial import FreeColor, PartialColoring
from dyncolor_spec.problems.definition import Definition
from dyncolor_spec.problems.view import View

_MOST_NEARBY = 8
"""How many other nodes a failure's message shows."""
_MOST_COLORS = 4096
"""Of a larger palette, only so many colors are tried."""
_FEW = 8
"""How many neighbors and colors the search for a possible clash looks at."""


class Validity:
    """It may be asked after any number of updates, whenever all colors are up to date."""

    def __init__(
        self, definition: Definition, coloring: PartialColoring[Any], *, partial: bool = False
    ) -> None:
        """`partial` says whether --uncolored is given."""
        self._definition, self._coloring = definition, coloring
        self.view = View(coloring.graph, definition)
        self.view.partial = partial
        self._translates = partial and definition.knows_uncolored
        if self._translates:
            coloring.shown = self._in_the_problems_terms
        self._state: dict[Node, Any] = {}
        self._changed: list[Node] = []

    def _in_the_problems_terms(self, color: Any) -> Any:
        marked = color is not None and self._coloring.is_uncolored(color)
        return self._definition.uncolored if marked else color

    def _sizes(self) -> tuple[int, int | None]:
        """Δ and the palette's size. Under --static, Δ is the graph's own, as for the function."""
        coloring, palette, degree = self._coloring, self._coloring.palette, self.view.max_degree
        if coloring.sight is Sight.FROM_SCRATCH:
            degree = max([1, *map(len, coloring.graph.adj)])
        return degree, palette.largest_size() if palette.bounded else None

    def what_if(self) -> "WhatIf":
        """For this moment, which need not be that of a check."""
        view = View(self._coloring.graph, self._definition)
        view.max_degree, view.palette_size = self._sizes()
        view.partial = self.view.partial
        return WhatIf(self._definition, self._coloring, view)

    def due(self, updates: Iterable[Update], *, everywhere: bool) -> list[Node]:
        """Take in the updates and the colors since the last call. Returns the nodes to check."""
        coloring, earlier, radius = self._coloring, self._state, self._definition.radius
        state = dict(coloring.colors if self.view.on_edges else enumerate(coloring.colors))
        for v in () if self.view.on_edges else coloring.graph.absent:
            del state[v]
        if self._translates:
            state = {node: coloring.shown(color) for node, color in state.items()}
        if (sizes := self._sizes()) != (self.view.max_degree, self.view.palette_size):
            self.view.max_degree, self.view.palette_size = sizes
            earlier, everywhere = {}, True  # any node's answer may rest on these
        self._state = state
        self._changed = sorted(node for node, _ in state.items() - earlier.items())
        edges, vertices = set[Edge](), set[int]()
        for op, u, v in updates:
            everywhere |= op == REMOVE_VERTEX  # its former neighbors are no longer known
            if op in (INSERT, DELETE):
                edges.add(edge(u, v))
            else:
                vertices.add(u)
        ends = {v for pair in edges for v in pair}
        self.view.forget(range(coloring.graph.n) if everywhere else ends)
        if everywhere or radius is None:
            return [*state]
        if not self.view.on_edges:
            return sorted(state.keys() & self._ball({*self._changed, *ends, *vertices}, radius))
        ends.update(v for pair in self._changed for v in pair)
        near = self._ball(vertices, radius) | (self._ball(ends, radius - 1) if radius else set())
        return sorted(self.view.edges_at(*near) | {*self._changed} | (edges & state.keys()))

    def _ball(self, centers: set[int], radius: int) -> set[int]:
        adj, ball, rim = self._coloring.graph.adj, set(centers), centers
        for _ in range(radius):
            if not (rim := set().union(*(adj[v] for v in rim)) - ball):
                break
            ball |= rim
        return ball

    def check_states(self) -> None:
        """If the problem lists its `states`, each new color must be among them."""
        for node in self._changed if self._definition.has_states else ():
            if not self._definition.is_a_state(node, self._state[node], self.view):
                message = f"{self._words([node])[0]}, which is not among the problem's states"
                raise ColorViolation("valid", message, [node])

    def check(self, nodes: Iterable[Node]) -> None:
        state, valid, view = MappingProxyType(self._state), self._definition.valid, self.view
        for node in nodes:
            try:
                if not valid(node, state, view):
                    raise self._violation(node)
            except UsageError as error:
                scene = self._words([node, *view.neighbors(node)[:_MOST_NEARBY]], numbered=True)
                raise UsageError(f"{error} Here {'; '.join(scene)}.") from None

    def _violation(self, node: Node) -> ColorViolation:
        """The colors that `valid` read last are most likely those that decided it."""
        state = State(self._coloring, {})
        self._definition.valid(node, state, self.view)
        others = [other for other in state.read or self.view.neighbors(node) if other != node]
        others = others or [*self.view.neighbors(node)]
        nearby = sorted(others[-_MOST_NEARBY:])
        own, *around = self._words([node, *nearby])
        more = f"; and {len(others) - len(nearby):,} more" if len(others) > len(nearby) else ""
        scene = f"Around it, {'; '.join(around)}{more}" if around else "It has no neighbors"
        message = f"{own}, which {self._definition.title}.valid rejects. {scene}"
        size = self.view.palette_size
        return ColorViolation("valid", message, [node], range(size) if size else None, nearby)

    def _words(self, nodes: Iterable[Node], *, numbered: bool = False) -> list[str]:
        """Each node with its labels and its color. Vertices are `{0}`, `{1}`, … or `numbered`."""
        places, said = count(), []
        for node in nodes:
            names = [str(v) if numbered else f"{{{next(places)}}}" for v in ends_of(node)]
            name = f"edge ({', '.join(names)})" if self.view.on_edges else f"vertex {names[0]}"
            labels = ", ".join(filter(None, map(self.view.word, ends_of(node))))
            facts = f" [{labels}]" if labels else ""
            facts += f" has color {show(self._coloring.colors[node])}"
            said.append(name + re.sub(r"\{(\d+)\}", r"{\1,}", facts))  # a set is no placeholder
        return said


class State(Mapping[Node, Any]):
    """The latest colors as `valid` sees them, with some replaced. It records which are read."""

    def __init__(self, coloring: PartialColoring[Any], replaced: Mapping[Node, Any]) -> None:
        self._coloring, self._replaced = coloring, replaced
        self.read: dict[Node, None] = {}

    def __getitem__(self, node: Node) -> Any:
        if not self._coloring.has(node):
            raise KeyError(node)
        self.read[node] = None
        return self._coloring.shown(self._replaced.get(node, self._coloring.colors[node]))

    def __iter__(self) -> Iterator[Node]:
        return iter(self._coloring.keys())

    def __len__(self) -> int:
        return len(self._coloring.keys())


class WhatIf:
    """Asks about colorings that differ from the target's at one node.

    Good for one moment of a run, since `view` remembers neighbors.
    """

    def __init__(self, definition: Definition, coloring: PartialColoring[Any], view: View) -> None:
        self._definition, self._coloring, self.view = definition, coloring, view

    def free_color(self, node: Node, earlier: Mapping[Node, Any]) -> FreeColor | None:
        """A color that `valid` would accept on an uncolored node, there and all around it.

        It must fit the `earlier` colors too, as those may have changed only after the node's.
        """
        pasts = ({}, earlier) if earlier else ({},)
        for colors in islice(self._coloring.choices(node), _MOST_COLORS):
            states = [State(self._coloring, {**past, node: c}) for c in colors for past in pasts]
            if all(self._accepts(node, state, self._within_radius(node)) for state in states):
                read = {other for state in states for other in state.read}
                # Labels may exempt a node, such as a Jacobian's row: then its color is never read.
                if self._definition.labels and node not in read:
                    return None
                # Unless --uncolored asks for this check, a rejection is left for `valid` to report.
                if self.view.partial or self._accepts(node, State(self._coloring, {}), [node]):
                    return node, f"the problem would accept {show(colors[0])} there", sorted(read)
        return None

    def could_go_wrong(self, node: Node) -> bool:
        """Whether `valid` would reject a colored node with a nearby color, or with none."""
        coloring, view = self._coloring, self.view
        around = view.neighbors(node)[:_FEW]
        near = [*around, *(far for other in around for far in view.neighbors(other)[:_FEW])]
        colors = dict.fromkeys(coloring.colors[other] for other in near)
        own = coloring.colors[node]
        if coloring.is_uncolored(own):  # with a single color, no other clash is possible
            single = view.palette_size == 1
            colors = {c: None for c in colors if single and not coloring.is_uncolored(c)}
        states = (State(coloring, {node: c}) for c in islice(colors, _FEW) if c != own)
        return not all(self._accepts(node, state, (node, *around)) for state in states)

    def _accepts(self, node: Node, state: State, judges: Iterable[Node]) -> bool:
        problem, view = self._definition, self.view
        try:
            if problem.has_states and not problem.is_a_state(node, state[node], view):
                return False
            state.read.clear()
            return all(problem.valid(judge, state, view) for judge in judges)
        except UsageError:  # the target never made this coloring, so `valid` need not expect it
            return False

    def _within_radius(self, node: Node) -> Iterator[Node]:
        """The nodes whose `valid` may read this one. The nearest, who mostly decide, come first."""
        radius, seen, rim = self._definition.radius, {node}, [node]
        yield node
        for _ in range(1 if radius is None else radius):
            rim = sorted({far for near in rim for far in self.view.neighbors(near)} - seen)
            seen.update(rim)
            yield from rim
            if not rim:
                break
        if radius is None:
            yield from (other for other in self.view.nodes() if other not in seen)
