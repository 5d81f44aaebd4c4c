"""How the runner talks to an implementation, whatever it is written in."""

import signal
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.trace import Trace
from dyncolor_spec.coloring import ColorViolation, show
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.graph import ADD_VERTEX, DELETE, REMOVE_VERTEX, Update

PROBES = ("spec", "state", "events", "changed", "work", "check")


class Unusable(UsageError):
    """The target cannot be driven at all, so there is no verdict to give."""


class Coverage(NamedTuple):
    """What a program saw of its own code in one run."""

    marks: list[bytes]
    """A word for each fact, such as a block that ran so many times."""
    operands: list[tuple[int, int]]
    """Numbers that it compared and found unequal."""


class Driver(ABC):
    """The callables are set by `start`: in Python they are the implementation's own methods."""

    name: str
    vertex_ops_fix: str
    """What to add to a target, so that it takes vertex operations."""
    keywords: tuple[str, ...] = ()
    """The parameters that a Python constructor names."""
    capabilities: Capabilities | None = None
    """Set by `start`."""
    insert: Callable[[int, int], object]
    delete: Callable[[int, int], object] = NotImplemented
    """Never called on a target that is insert-only."""
    color: Callable[..., Any]
    """Of a vertex, or of an edge given by its ends."""
    clock: Callable[[], float] = float
    """Set it to have `start` time a Python constructor alone, in `constructor_seconds`."""
    constructor_seconds: float | None = None
    sanitized = False
    """Whether it is a program with a sanitizer built in."""
    hasty = False
    """Set to have a sanitizer leave out source lines, which take it ten times as long as a run."""
    around_call: Callable[[], AbstractContextManager[object]] = nullcontext
    """Entered around each call of a static Python function, so that `cost` can time that alone."""

    @abstractmethod
    def start(self, trace: Trace, choose: Callable[[int], int] | None) -> Capabilities:
        """Begin a run on `trace.n` isolated vertices."""

    def probe(self, name: str) -> Callable[[], Any]:
        """It must be one of `capabilities.probes`."""
        raise NotImplementedError

    @abstractmethod
    def change_vertex(self, op: str, v: int) -> None:
        """Add it, remove it or change its label."""

    def check_invariant(self) -> None:
        """Have the target check itself. Raises a violation of `invariant` if it finds a fault."""
        raise NotImplementedError

    @abstractmethod
    def vertex_colors(self, n: int, absent: set[int]) -> list[Any]:
        """Every vertex's color, with None for the absent ones."""

    @abstractmethod
    def edge_colors(self, lows: list[int], highs: list[int]) -> list[Any]:
        """The colors of all edges, which are given by their ends."""

    def table(self, n: int, absent: set[int]) -> list[Any] | None:
        """Every vertex's color by `coloring()`, where a target has that beside `color`."""
        return None

    def announce(self, updates: Sequence[Update], each: Sequence[str]) -> None:  # noqa: B027
        """A promise that exactly these updates come next, each followed by these requests."""

    def announce_reads(self, keys: Sequence[Sequence[int]]) -> None:  # noqa: B027
        """A promise that `color` is asked next with each of these, a few hundred at most."""

    def rush(self, requests: Sequence[str]) -> None:  # noqa: B027
        """Like `announce`, but the program works through them undisturbed, as timing needs."""

    def is_ahead(self) -> bool:
        """Whether requests have been promised, so that no other can be made now."""
        return False

    def require_operations(self, capabilities: Capabilities, updates: Sequence[Update]) -> None:
        """Raise `Unusable` if the target cannot take one of these updates."""
        ops = {update[0] for update in updates}
        if DELETE in ops and not capabilities.deletes:
            raise Unusable(
                f"the updates have a deletion, but {self.name} is insert-only. Replay a sequence "
                "without deletions, and without a window."
            )
        offered = {REMOVE_VERTEX: capabilities.removes, ADD_VERTEX: capabilities.adds}
        if not all(offered.get(op, True) for op in ops):
            raise Unusable(
                f"the trace has vertex operations, which {self.name} lacks. "
                f"Add {self.vertex_ops_fix}."
            )

    def coverage(self) -> Coverage | None:
        """Of the run so far, if it is a program that offers it."""
        return None

    def close(self) -> None:  # noqa: B027
        """End whatever was launched."""


def idle_probes(offered: Collection[str]) -> tuple[str, ...]:
    """The offered probes that no check uses. `state` and `events` are used only with `spec`."""
    used = set(PROBES) if "spec" in offered else set(PROBES) - {"state", "events"}
    return tuple(sorted(set(offered) - used))


def lopsided(u: int, v: int, forward: Any, backward: Any) -> Violation:
    message = f"edge ({{0}}, {{1}}) has color {show(forward)}, but asked as ({{1}}, {{0}}) it has "
    return ColorViolation("proper", message + show(backward), [(u, v), (v, u)])


def describe_exit(status: int) -> str:
    """How a process ended, from `Popen.returncode`."""
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"
