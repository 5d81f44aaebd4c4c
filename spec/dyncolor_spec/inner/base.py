"""What an algorithm's own spec sees of a run, what it has to provide, and the count of its work."""

from collections.abc import Collection, Mapping, Sequence
from copy import copy
from typing import Any, ClassVar

from dyncolor_spec.coloring import ColoringCheck
from dyncolor_spec.draws import Draw
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import DELETE, INSERT, REMOVE_VERTEX, Effect
from dyncolor_spec.inner import answers

EVENTS_RULE = "the events account for every change that the colors and the state show"

Context = ColoringCheck[Any]
"""The run's graph and colors, always as they are after the latest update, and its statistics."""


class InnerSpec:
    """The invariants of one algorithm, beyond a proper coloring. One instance follows one run.

    Whatever the target reports is untrusted: an answer of the wrong shape is a `Violation` of
    the check `protocol`, never another exception.

    A unit of work is one edge or vertex that comes or goes, or one step of a loop. An
    implementation whose steps are finer gives `work_factor`, which multiplies every bound.
    Removing a vertex counts as deleting each of its edges.
    """

    checks: ClassVar[Mapping[str, str]] = {}
    """Each check's name, and its rule in one line."""
    needs: ClassVar[Mapping[str, str]] = {"events": "events", "work": "work"}
    """For each check, the probes or the keys of the state that it cannot work without."""

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        """`parameters` is the answer of `probe_spec`. Raises `UsageError` if it makes no sense."""
        self.graph = context.graph
        self.colors = context.colors
        """A list by vertex (None where absent), or a dict by `Edge`."""
        self.reached = context.reached
        self.peaks = context.peaks
        self.draws: list[Draw] | None = None
        """If it is a list, each random draw that the events report is added to it."""
        self.work_factor = answers.parameter(parameters, "work_factor", 1, 10**6, default=1)
        self.insertions = self.deletions = self.vertex_updates = self.peak_degree = 0
        self.total_work = 0
        self.has_events = False

    def unchecked(self, shown: Collection[str]) -> dict[str, str]:
        """The checks that cannot work with only these probes, and what each of them needs."""

        def met(need: str) -> bool:
            return all(any(x in shown for x in part.split(" or ")) for part in need.split(" and "))

        return {k: need for k, need in self.needs.items() if k in self.checks and not met(need)}

    def palette(self) -> str | None:
        """The palette expression that the algorithm promises, if it is not the default one."""
        return None

    def required(self) -> Sequence[str]:
        """The situations without which a pass would be vacuous. Asked at the end of a run."""
        return ()

    def expected_work(self) -> float | None:
        """A bound on the total work so far, as a mean over seeds, for updates fixed in advance."""
        return None

    def check_update(self, effect: Effect) -> None:
        """Runs after every update, even on huge graphs, so it must cost about as little."""
        op, u, v = effect.update
        if op == INSERT:
            self.insertions += 1
            adj = self.graph.adj
            if len(adj[u]) > self.peak_degree or len(adj[v]) > self.peak_degree:
                self.peak_degree += 1
        elif op == DELETE:
            self.deletions += 1
        else:
            self.vertex_updates += 1
            self.deletions += len(effect.dropped)
        self.has_events = effect.events is not None
        self.total_work += effect.work or 0
        self.follow(effect)

    def follow(self, effect: Effect) -> None:
        """The algorithm's own part of `check_update`."""

    def check_state(self, state: Any) -> None:
        """Hold the answer of `probe_state` against the graph, in O((n+m)·polylog Δ).

        Runs before the first update, after the last, and between as often as the size allows;
        always after that update's `check_update`.
        """

    def fixed_work(self, per_edge: float) -> float:
        """One unit for each vertex that came or went, and `per_edge` for each such edge."""
        return self.graph.n + self.vertex_updates + per_edge * (self.insertions + self.deletions)

    def work_per_update(self) -> float | None:
        """The bound on an edge update's work, if as many edges go as have come so far."""
        ledger = copy(self)
        ledger.deletions = ledger.insertions
        total = ledger.total_bound()
        return None if total is None else (total - self.fixed_work(0)) / (2 * self.insertions)

    def total_bound(self) -> float | None:
        """The bound on all work so far: on its mean over seeds, if the algorithm is randomized."""
        return self.expected_work()

    def limit_update(self, effect: Effect, per_edge: int, extra: int = 0) -> None:
        """Require that one update take at most `per_edge` for each edge that it changes, plus
        `extra`.
        """
        if effect.work is None or effect.work <= 1:
            return
        edges = 1 if effect.update[0] in (INSERT, DELETE) else len(effect.dropped)
        bound = self.work_factor * (max(1, per_edge * edges + extra) + bool(effect.dropped))
        if effect.work > bound:
            raise Violation("work", f"the update took {effect.work} units of work, over {bound}")

    def limit_total(self, bound: float) -> None:
        if self.total_work > self.work_factor * bound:
            raise Violation(
                "work",
                f"the updates so far took {self.total_work} units of work, over the amortized "
                f"bound of {int(self.work_factor * bound)}",
            )

    def gauge(self, name: str, value: int) -> None:
        """Keep the highest level, say, or the longest chain. These guide the fuzzer."""
        if value > self.peaks.get(name, 0):
            self.peaks[name] = value


def ends(effect: Effect) -> Sequence[int]:
    """The vertices that gained or lost an edge, and are still there."""
    op, u, v = effect.update
    return (u, v) if op in (INSERT, DELETE) else effect.dropped


def edge_changes(effect: Effect) -> Sequence[tuple[int, int, int]]:
    """`(u, v, 1)` for the edge that came, and `(u, v, -1)` for each that went."""
    op, u, v = effect.update
    if op == REMOVE_VERTEX:
        return [(u, w, -1) for w in effect.dropped]
    return ((u, v, 1),) if op == INSERT else ((u, v, -1),) if op == DELETE else ()


def conflicted(effect: Effect, colors: Sequence[Any]) -> bool:
    """Whether the update joined two vertices of one color."""
    op, u, v = effect.update
    earlier = effect.recolored
    return op == INSERT and bool(earlier.get(u, colors[u]) == earlier.get(v, colors[v]))
