"""Driving a program that colors from scratch.

As for a static function, updates only change a list of edges. Each read begins a new run of the
line protocol, inserts those edges, and asks for the colors once.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.targets.line import LineDriver
from dyncolor_spec.graph import INSERT, LABEL, Edge, Update, edge

_SENT_AT_ONCE = 512
"""This many requests fit any pipe's buffer."""


def static_trace(trace: Trace, edges: Sequence[Edge], labels: dict[int, str]) -> Trace:
    """The run that gives a program this graph. Its degree bound is the least that holds."""
    degrees = [0] * trace.n
    for v in chain.from_iterable(edges):
        degrees[v] += 1
    updates: list[Update] = [(LABEL + word, v, v) for v, word in sorted(labels.items())]
    updates += [(INSERT, u, v) for u, v in edges]
    return replace(trace, max_degree=max([1, *degrees]), updates=updates, reads=())


class StaticProgramDriver(LineDriver):
    vertex_ops_fix = "them to the program, and leave out --static"

    def start(self, trace: Trace, choose: Callable[[int], int] | None) -> Capabilities:
        self._trace = trace
        self._edges: dict[Edge, None] = {}
        self._labels: dict[int, str] = {}
        self.insert = lambda u, v: self._edges.setdefault(edge(u, v))
        self.delete = lambda u, v: self._edges.pop(edge(u, v))
        return self._begin(trace)

    def change_vertex(self, op: str, v: int) -> None:
        self._labels[v] = op.removeprefix(LABEL)

    def _begin(self, trace: Trace) -> Capabilities:
        offered = super().start(trace, None)
        probes = offered.probes & {"check"}
        self.capabilities = Capabilities(offered.edges, probes=probes, static=True)
        return self.capabilities

    def announce(self, updates: Sequence[Update], each: Sequence[str]) -> None:
        """The program hears of no single update."""

    def _send_graph(self) -> None:
        trace = static_trace(self._trace, [*self._edges], self._labels)
        self._begin(trace)
        updates = [*trace.updates]
        for start in range(0, len(updates), _SENT_AT_ONCE):
            super().announce(some := updates[start : start + _SENT_AT_ONCE], ())
            for update in some:
                self._update(*update)

    def vertex_colors(self, n: int, absent: set[int]) -> list[Any]:
        self._send_graph()
        return super().vertex_colors(n, absent)

    def edge_colors(self, lows: list[int], highs: list[int]) -> list[Any]:
        self._send_graph()
        return super().edge_colors(lows, highs)
