"""What an algorithm's own spec sees of a run, and what it has to provide."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from dyncolor_spec.draws import Draw
from dyncolor_spec.effect import Effect
from dyncolor_spec.graph import Graph


@dataclass(frozen=True, slots=True)
class Context:
    """Live views of one run. `graph` and `colors` are always those after the latest update."""

    graph: Graph
    colors: Any
    """A list by vertex (None where absent), or a dict by `Edge`."""
    reached: dict[str, int]
    """How often each situation came up."""
    peaks: dict[str, int]
    """The highest value of each gauge (a level, a chain's length), which guides the fuzzer."""


class InnerSpec:
    """The invariants of one algorithm, beyond a proper coloring. One instance follows one run.

    Whatever the target reports is untrusted: an answer of the wrong shape is a `Violation` of
    the check `protocol`, never another exception.
    """

    checks: ClassVar[Mapping[str, str]] = {}
    """Each check's name, and its rule in one line."""
    needs: ClassVar[Mapping[str, str]] = {"events": "events", "work": "work"}
    """For each check, the probes or the keys of the state that it cannot work without."""

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        """`parameters` is the answer of `probe_spec`. Raises `UsageError` if it makes no sense."""
        self.graph = context.graph
        self.colors = context.colors
        self.reached = context.reached
        self.peaks = context.peaks
        self.draws: list[Draw] | None = None
        """If it is a list, each random draw that the events report is added to it."""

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

    def check_state(self, state: Any) -> None:
        """Hold the answer of `probe_state` against the graph, in O((n+m)·polylog Δ).

        Runs before the first update, after the last, and between as often as the size allows;
        always after that update's `check_update`.
        """
