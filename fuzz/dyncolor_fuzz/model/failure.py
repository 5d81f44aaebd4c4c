"""A violation, with the trace that shows it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path
from typing import Any, Self

from dyncolor_fuzz.model.notes import Note, Remark
from dyncolor_fuzz.model.trace import Trace, removes_a_labeled_vertex
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import ADD_VERTEX

_LARGE_N, _LARGE_DEGREE = 64, 32
"""From these sizes on, a counterexample may lie beyond what the target was written for."""
_LAST_UPDATES = {
    "+": "after an insertion",
    "-": "after a deletion",
    "v+": "after adding a vertex",
    "v-": "after removing a vertex",
}
_RELABELED = "after a change of label"
_BY_DESIGN = (
    "If the target supports less by design, give its limit with {flag}; if not, that would only "
    "hide the fault."
)

Place = int | tuple[int, ...]
"""A vertex's level, or its tuple."""


class SizeRemark(Remark):
    NEEDS_LARGE = (
        "as far as it was shrunk, this failure needs a large graph, with {name} = {size:,}. "
        + _BY_DESIGN
    )
    LEFT_LARGE = (
        "this trace has {name} = {size:,}, but shrinking did not finish, so less may be enough. "
        + _BY_DESIGN
    )


class Moment(Enum):
    """What the target was doing when it failed."""

    UPDATE = auto()
    """Making an update, or being built."""
    READ = auto()
    """Giving its colors."""
    IDLE = auto()
    """Nothing: its process died or stalled between two calls."""
    EXIT = auto()
    """Ending. That is when a sanitizer reports leaks."""


@dataclass(frozen=True)
class Circumstances:
    """What triage may need to make a failure happen again, besides its trace."""

    first_color: int | None = None
    """If earlier runs had shown it."""
    killed: str = ""
    """How the process ended, if that may have been done to it from outside."""
    late: bool = False
    """Whether the program answered more requests after its sanitizer's report."""
    earlier: Sequence[Trace] = ()
    """With a sanitizer's report as it was seen: the runs that the program had finished."""
    repeated_at: Sequence[str] = ()
    """Under unlucky draws, the places in the target's code that got the same number again."""
    steered_seeds: Collection[Any] | None = None
    """Under unlucky draws, the seeds whose generators were steered, unless all were."""


@dataclass
class Diagnosis:
    """What triage has found out about a failure."""

    found_after: int = 0
    """The trace's length before shrinking."""
    as_found: str = ""
    """Where a graph file first failed, in its own labels."""
    unsaved: str = ""
    """The error that kept the trace from being saved."""
    unfinished: Note | None = None
    """Why shrinking stopped early, if it did."""
    needs_reads: bool = False
    """Whether it fails only if the colors are also read before the end."""
    frames: Sequence[Mapping[Any, str]] = ()
    """The colors that are new at the start and after each update, as far as they were seen."""
    places: Sequence[Mapping[int, Place | None]] = ()
    """The same for levels or tuples, if the target shows them. None is a vertex that has gone."""


@dataclass
class Failure:
    check: str
    template: str
    """The message, with `{0}`, `{1}`, … for `vertices`."""
    trace: Trace
    """It fails at its last update."""
    vertices: tuple[int, ...] = ()
    keys: tuple[Any, ...] = ()
    """The vertices or edges whose colors show the fault."""
    allowed: range | None = None
    """The values that the first of those colors, or the recourse, should have had."""
    kind: str = ""
    """What tells faults of one check apart: an exception's type, a signal, `memory`."""
    site: str = ""
    """The file and line in the target's code."""
    log: str = ""
    """A traceback, a sanitizer's report, or the head and tail of what the target printed."""
    moment: Moment = Moment.UPDATE
    repeats: bool = True
    path: Path | None = None
    """Where the trace is saved."""
    circumstances: Circumstances = field(default_factory=Circumstances)
    diagnosis: Diagnosis = field(default_factory=Diagnosis)

    def copy(self) -> Self:
        return replace(self, diagnosis=replace(self.diagnosis))

    def describe(self, labels: Iterable[object]) -> str:
        return Violation(self.check, self.template).describe(labels)

    @property
    def message(self) -> str:
        text = self.describe(self.vertices)
        if self.trace.unlucky and self.repeats:
            places = self.circumstances.repeated_at
            where = f" at {', '.join(places)}" if places else ""
            text += (
                f" (this needs unlucky draws: the same random number{where}, up to "
                f"{self.trace.unlucky:,} times in a row. --fair-draws leaves such runs out)"
            )
        if self.trace.contract.problem and self._follows_a_relabeled_return():
            text += " (a vertex that is added again has the first label, whatever it had before)"
        if not self.repeats:
            text += " (the target is nondeterministic: it does not repeat this under the same seed)"
        return text

    def _follows_a_relabeled_return(self) -> bool:
        returns = any(op == ADD_VERTEX for op, _, _ in self.trace.updates)
        return returns and removes_a_labeled_vertex(self.trace)

    @property
    def cause(self) -> str:
        """Failures with one cause are taken for one fault."""
        if self.kind:
            return f"{self.check}: {self.kind}" + (f" at {self.site}" if self.site else "")
        if self.trace.batched or self.trace.sampled:
            return f"{self.check}: between two readings"
        ops = [op for op, _, _ in self.trace.updates]
        return f"{self.check}: {_LAST_UPDATES.get(ops[-1], _RELABELED) if ops else 'at the start'}"

    def size_notes(self) -> list[Note]:
        """A target may be right within limits that nobody has declared."""
        sizes = (
            ("n", self.trace.n, _LARGE_N, "--max-n"),
            ("max_degree", self.trace.max_degree, _LARGE_DEGREE, "--max-degree"),
        )
        shrunk = self.repeats and not self.diagnosis.unfinished
        code = SizeRemark.NEEDS_LARGE if shrunk else SizeRemark.LEFT_LARGE
        return [code(name=name, size=k, flag=flag) for name, k, large, flag in sizes if k >= large]

    def to_json(self) -> dict[str, Any]:
        as_found = self.diagnosis.as_found
        return {
            "check": self.check,
            "message": self.message,
            "updates": len(self.trace.updates),
            "trace": str(self.path) if self.path else None,
            "found_after": self.diagnosis.found_after,
            "repeats": self.repeats,
            "log": self.log,
            **({"kind": self.kind, "site": self.site} if self.check == "sanitizer" else {}),
            **({"unlucky_draws": self.trace.unlucky} if self.trace.unlucky else {}),
            **({"as_found": as_found} if as_found else {}),
        }
