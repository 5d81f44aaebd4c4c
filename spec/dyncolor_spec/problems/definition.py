"""Reading a problem's class, and the one place from which its methods are called."""

import copy
import operator
import os
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, ClassVar

from dyncolor_spec.errors import UsageError, closest
from dyncolor_spec.fixability.network import Network, Node
from dyncolor_spec.fixability.problem import MOST_STATES, as_problem

_MEMBERS = ("allowed", "labels", "on_edges", "radius", "states", "uncolored")
_MOST_LABELS = 4096
_LONGEST_WORD = 200


def word_for(label: Any) -> str:
    """A label as one word, for traces and the line protocol.

    >>> [word_for(label) for label in ("fixed", 3, None, (0, 2), frozenset("ba"), "at rest", ())]
    ['fixed', '3', 'None', '0,2', 'a,b', 'at_rest', '-']
    """
    if isinstance(label, tuple | list | range | set | frozenset):
        words = [*map(word_for, label)]
        label = ",".join(sorted(words) if isinstance(label, set | frozenset) else words)
    return "_".join(str(label).split()) or "-"


def own_copy(label: Any) -> Any:
    """For the target, which could otherwise change the problem's own list or set."""
    return copy.deepcopy(label) if isinstance(label, tuple | list | set | dict) else label


class Definition:
    """A fault in the user's class comes out as a `UsageError`, and is never the target's."""

    ask: ClassVar[Callable[..., Any]] = operator.call
    """Calls a rule. A process that must tell when a rule is running puts its own function here."""

    def __init__(self, candidate: Any) -> None:
        self.problem: Any = as_problem(candidate, needs_states=False)
        self.title = title = type(self.problem).__name__
        self.was_called = self.problem is not candidate
        """Whether it was given as a class or a function, and not as the object itself."""
        self.on_edges = bool(getattr(self.problem, "on_edges", False))
        self.restricts_edges = hasattr(self.problem, "allowed")
        self.has_states = hasattr(self.problem, "states")
        self.knows_uncolored = hasattr(self.problem, "uncolored")
        self.uncolored = getattr(self.problem, "uncolored", None)
        self.radius = getattr(self.problem, "radius", None)
        if self.radius is not None and not (type(self.radius) is int and self.radius >= 0):
            raise UsageError(
                f"{title}.radius is {self.radius!r:.40}. Make it a whole number: how many steps "
                "from a node `valid` looks."
            )
        self.labels = self._read_labels(getattr(self.problem, "labels", None))
        """Each label under its word. Every vertex starts with the first."""
        self.edges_allowed = self.edges_rejected = 0
        """How often `allowed` has given each answer."""

    def misspellings(self) -> dict[str, str]:
        """The class's names that look like a member which it lacks, each with that member."""
        lacking = [name for name in _MEMBERS if not hasattr(self.problem, name)]
        near = {name: closest(name, lacking, 0.8) for name in dir(self.problem)}
        return {name: close for name, close in near.items() if close and name[0] != "_"}

    def _read_labels(self, given: Any) -> dict[str, Any]:
        if given is None:
            return {}
        ordered = isinstance(given, Iterable) and not isinstance(given, str | set | frozenset)
        labels = [*islice(given, _MOST_LABELS + 1)] if ordered else []
        if not 0 < len(labels) <= _MOST_LABELS:
            raise UsageError(
                f"{self.title}.labels must be a tuple or a list of 1 to {_MOST_LABELS:,} labels, "
                'such as ("moving", "fixed"). Every vertex starts with the first.'
            )
        by_word = {word_for(label): label for label in labels}
        plain = all(len(word) <= _LONGEST_WORD and word.isprintable() for word in by_word)
        if len(by_word) < len(labels) or not plain or any("_at_0x" in word for word in by_word):
            raise UsageError(
                f"each of {self.title}.labels must print as a short word of its own, since traces "
                "name it so. Use strings, numbers, or tuples of those."
            )
        return by_word

    def valid(self, node: Node, state: Mapping[Node, Any], graph: Network) -> bool:
        return self._decide("valid({}, state, graph)", self.problem.valid, node, state, graph)

    def allowed(self, u: int, v: int, graph: Network) -> bool:
        answer = self._decide("allowed({}, {}, graph)", self.problem.allowed, u, v, graph)
        self.edges_allowed += answer
        self.edges_rejected += not answer
        return answer

    def is_a_state(self, node: Node, color: Any, graph: Network) -> bool:
        """Among very many states, a color is given the benefit of the doubt."""

        def offers(*arguments: Any) -> bool:
            states = self.problem.states(*arguments)
            if isinstance(states, range | set | frozenset):
                return color in states
            some = [*islice(states, MOST_STATES)]
            return color in some or len(some) == MOST_STATES

        return self._decide("states({}, {}, {})", offers, node, graph.n, graph.max_degree)

    def _decide(self, call: str, method: Callable[..., Any], *arguments: Any) -> bool:
        try:
            answer = Definition.ask(method, *arguments)
            if answer in (True, False):
                return bool(answer)
        except BaseException as error:  # such as SystemExit, or what pytest.fail raises
            raise UsageError(
                f"{self.title}.{call.format(*arguments)} raised {type(error).__name__}: "
                f"{error}{_site(error)}. That is a fault in the problem, not in the target: it "
                "must answer True or False for any graph and any colors."
            ) from None
        raise UsageError(
            f"{self.title}.{call.format(*arguments)} returned {answer!r:.80}. Return True or False."
        )


def _site(error: BaseException) -> str:
    ours = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frames = [f for f in traceback.extract_tb(error.__traceback__) if ours not in f.filename]
    return f" ({os.path.basename(frames[-1].filename)}:{frames[-1].lineno})" if frames else ""


@dataclass(frozen=True)
class NamedProblem:
    """A problem in a contract, which travels between processes and is loaded in each."""

    name: str
    """As the command line gives it."""
    load: Callable[[], Definition] | None = field(default=None, compare=False)
    """None where only a trace has named it: a trace never says what code to run."""
    importable: bool = field(default=True, compare=False)
    """False for an object that a caller has made, whose `name` is only a placeholder."""

    def __str__(self) -> str:
        return self.name

    @property
    def title(self) -> str:
        """Without its file or module."""
        return self.name.rpartition(":")[2]

    def definition(self) -> Definition:
        if self.load is None:
            file = "FILE.py:" if self.title.isidentifier() and not self.title.islower() else ""
            raise UsageError(
                f"this trace is judged by the problem {self.title}, and a trace does not say what "
                f"code to run. Add --problem {file}{self.title}."
            )
        return self.load()
