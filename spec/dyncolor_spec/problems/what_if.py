"""Asking a problem about colorings that differ from the target's at one node.

The plain graph cannot say which colors may meet under a problem: contacts may share a fixed body,
and a Jacobian's columns clash without being adjacent. So `valid` is asked whether a color was free,
and whether a clash was possible at all.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from dyncolor_spec.coloring import show
from dyncolor_spec.errors import UsageError
from dyncolor_spec.fixability.network import Node
from dyncolor_spec.partial import FreeColor, PartialColoring
from dyncolor_spec.problems.definition import Definition
from dyncolor_spec.problems.view import View

_MOST_COLORS = 4096
"""Of a larger palette, only so many colors are tried."""
_FEW = 8
"""How many neighbors and colors the search for a possible clash looks at."""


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
    """Good for one moment of a run, since `view` remembers neighbors."""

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
