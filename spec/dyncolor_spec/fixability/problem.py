"""What a user writes to define a problem, the one place that calls it, and evidence against it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from types import MappingProxyType
from typing import Any, Literal, Protocol, Self, TypeAlias

from dyncolor_spec.errors import Undecided, UsageError
from dyncolor_spec.fixability.network import Network, Node
from dyncolor_spec.graph import Edge

State: TypeAlias = Any

MOST_STATES = 100_000


class Problem(Protocol):
    """No base class is needed. With an attribute `on_edges = True`, the nodes are the edges."""

    def states(self, v: Node, n: int, max_degree: int) -> Iterable[State]:
        """S_v. It cannot depend on the edges, since these change while v keeps its state."""

    def valid(self, v: Node, state: Mapping[Node, State], graph: Network) -> bool:
        """f_v. It is shown every node's state, so that locality is checked rather than assumed."""


def as_problem(candidate: Any, *, needs_states: bool = True) -> Problem:
    """`candidate` itself, or an instance of it if it is a class or another factory."""
    name = getattr(candidate, "__name__", type(candidate).__name__)
    if isinstance(candidate, type) or (callable(candidate) and not hasattr(candidate, "valid")):
        try:
            candidate = candidate()
        except (Exception, SystemExit) as error:
            raise _raised(f"{name}()", error, "It must be callable with no arguments") from error
    for method in ["states(v, n, max_degree)"] * needs_states + ["valid(v, state, graph)"]:
        if not callable(getattr(candidate, method.partition("(")[0], None)):
            raise UsageError(f"{name} is not a problem: give it a method {method}")
    problem: Problem = candidate
    return problem


class Rules:
    """A problem at one n and Δ. A fault in the user's code comes out as a `UsageError`."""

    def __init__(self, problem: Problem, n: int, max_degree: int) -> None:
        self._problem = as_problem(problem)
        self._states: dict[Node, list[State]] = {}
        self.n = n
        self.max_degree = max_degree
        self.on_edges = bool(getattr(self._problem, "on_edges", False))

    def states(self, v: Node) -> list[State]:
        if v not in self._states:
            call = f"states({v}, {self.n}, {self.max_degree})"
            try:
                offered = self._problem.states(v, self.n, self.max_degree)
                states = list(islice(offered, MOST_STATES + 1))
            except (Exception, SystemExit) as error:
                raise _raised(call, error, "It must return the node's states") from error
            if not states:
                raise UsageError(f"{call} is empty. Every node needs at least one state.")
            if len(states) > MOST_STATES:
                raise Undecided(f"{call} has over {MOST_STATES:,} states, too many to try")
            self._states[v] = states
        return self._states[v]

    def valid(self, v: Node, state: dict[Node, State], graph: Network) -> bool:
        try:
            answer = self._problem.valid(v, MappingProxyType(state), graph)
            if answer in (True, False):
                return bool(answer)
        except (Exception, SystemExit) as error:
            call = f"valid({v}, {state}, the graph {graph.edges()})"
            raise _raised(call, error, "It must answer for every assignment") from error
        raise UsageError(f"valid({v}, {state}, …) returned {answer!r}. Return True or False.")


def _raised(call: str, error: BaseException, fix: str) -> UsageError:
    return UsageError(f"{call} raised {type(error).__name__}: {error}. {fix}.")


@dataclass(frozen=True)
class Scene:
    """A graph with a state at each node."""

    n: int
    max_degree: int
    edges: list[Edge]
    state: dict[Node, State]

    @classmethod
    def of(cls, graph: Network, state: dict[Node, State]) -> Self:
        return cls(graph.n, graph.max_degree, graph.edges(), dict(state))

    def __str__(self) -> str:
        edges = "edges " + " ".join(f"{u}-{v}" for u, v in self.edges) if self.edges else "no edges"
        return f"n = {self.n}, Δ = {self.max_degree}, {edges}, states {self.state}"


@dataclass(frozen=True)
class Witness:
    """`node` is invalid in `scene`.

    For fixability, no change of its own state mends that without harm to a neighbor. For locality,
    it is valid in `other`, where its neighbors and the states of it and them are the same.
    """

    broken: Literal["locality", "fixability"]
    node: Node
    scene: Scene
    other: Scene | None = None

    def __str__(self) -> str:
        start = f"{self.broken} fails: with {self.scene}, node {self.node} is invalid"
        if self.broken == "fixability":
            return f"{start}, and no state makes it valid while its valid neighbors stay valid"
        if self.other is None:
            return f"{start} after a change that was neither at it nor at a neighbor"
        return f"{start}; with {self.other}, it is valid, though all looks the same from it"


class NotFixable(Exception):
    """A derived solver is stuck, so the problem is not locally fixable."""

    def __init__(self, witness: Witness) -> None:
        super().__init__(witness)
        self.witness = witness
