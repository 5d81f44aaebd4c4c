"""What a verification found, as the reports and the JSON show it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dyncolor_fuzz.model.milestones import Milestone, status
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_spec.errors import Violation

if TYPE_CHECKING:
    from dyncolor_spec.proofs import ClaimResult

SCHEMA = 1
EXIT_STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}
_LARGE_N, _LARGE_DEGREE = 64, 32
_MOMENTS = {
    "+": "after an insertion",
    "-": "after a deletion",
    "v+": "after adding a vertex",
    "v-": "after removing a vertex",
}
_RELABELED = "after a change of label"

Place = int | tuple[int, ...]
"""A vertex's level, or its tuple."""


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
    kind: str = ""
    """What tells faults of one check apart: an exception's type, a signal, `memory`."""
    site: str = ""
    log: str = ""
    """A traceback, a sanitizer's report, or the head and tail of what the target printed."""
    origin: int | None = None
    """The first color, if earlier runs had shown it."""
    reading: bool = False
    """Whether the target failed when asked for colors, and not in the update itself."""
    idle: bool = False
    """Whether the process died while the target was not being called."""
    killed: str = ""
    """How the process ended, if that may have been done to it from outside."""
    at_exit: bool = False
    """Whether a sanitizer reported it only when the program ended."""
    late: bool = False
    """Whether the program answered more requests after its sanitizer's report."""
    earlier: Sequence[Trace] = ()
    """With a sanitizer's report as it was seen: the runs that the program had finished."""
    needs_reads: bool = False
    """Whether it fails only if the colors are also read before the end."""
    repeated_at: Sequence[str] = ()
    """Under unlucky draws, the places in the target's code that got the same number again."""
    repeats: bool = True
    path: Path | None = None
    found_after: int = 0
    """The trace's length before shrinking."""
    as_found: str = ""
    """Where a graph file first failed, in its own labels."""
    unsaved: str = ""
    """Why there is no file."""
    shrinking: str = ""
    """Why shrinking stopped early, if it did."""
    frames: Sequence[Mapping[Any, str]] = ()
    """The colors that are new at the start and after each update, as far as they were seen."""
    places: Sequence[Mapping[int, Place | None]] = ()
    """The same for levels or tuples, if the target shows them. None is a vertex that has gone."""

    def describe(self, labels: Iterable[object]) -> str:
        return Violation(self.check, self.template).describe(labels)

    @property
    def message(self) -> str:
        text = self.describe(self.vertices)
        if self.trace.unlucky and self.repeats:
            where = f" at {', '.join(self.repeated_at)}" * bool(self.repeated_at)
            text += (
                f" (this needs unlucky draws: the same random number{where}, up to "
                f"{self.trace.unlucky:,} times in a row. --fair-draws leaves such runs out)"
            )
        if not self.repeats:
            text += " (the target is nondeterministic: it does not repeat this under the same seed)"
        return text

    @property
    def cause(self) -> str:
        """Failures with one cause are taken for one fault."""
        if self.kind:
            return f"{self.check}: {self.kind}" + (f" at {self.site}" if self.site else "")
        if self.trace.batched or self.trace.sampled:
            return f"{self.check}: between two readings"
        ops = [op for op, _, _ in self.trace.updates]
        return f"{self.check}: {_MOMENTS.get(ops[-1], _RELABELED) if ops else 'at the start'}"

    def size_notes(self) -> list[str]:
        """A target may be right within limits that nobody has declared."""
        sizes = (
            ("n", self.trace.n, _LARGE_N, "--max-n"),
            ("max_degree", self.trace.max_degree, _LARGE_DEGREE, "--max-degree"),
        )
        found = "as far as it was shrunk, this failure needs a large graph, with {}"
        if self.shrinking or not self.repeats:
            found = "this trace has {}, but shrinking did not finish, so less may be enough"
        return [
            f"{found.format(f'{name} = {size:,}')}. "
            f"If the target supports less by design, give its limit with {flag}; if not, that "
            "would only hide the fault."
            for name, size, large, flag in sizes
            if size >= large
        ]

    def to_json(self) -> dict[str, Any]:
        return {
            "check": self.check,
            "message": self.message,
            "updates": len(self.trace.updates),
            "trace": str(self.path) if self.path else None,
            "found_after": self.found_after,
            "repeats": self.repeats,
            "log": self.log,
            **({"kind": self.kind, "site": self.site} if self.check == "sanitizer" else {}),
            **({"unlucky_draws": self.trace.unlucky} if self.trace.unlucky else {}),
            **({"as_found": self.as_found} if self.as_found else {}),
        }


@dataclass
class Result:
    """The outcome for one target."""

    target: Target
    stats: Stats = field(default_factory=Stats)
    failures: list[Failure] = field(default_factory=list)
    seconds: float = 0.0
    seed: int | None = None
    details: dict[str, Any] = field(default_factory=dict)
    """What one command adds to the JSON: a replay's graph, a campaign's progress."""
    interrupted: bool = False
    flags: Sequence[str] = ()
    """What a replay needs on its command line, besides the trace and the target."""
    milestones: Sequence[Milestone] | None = None
    """Those in the scope of its search. None where nothing was searched for, as in a replay."""

    def __bool__(self) -> bool:
        """So that `assert verify(...)` means what it seems to."""
        return self.verdict == "pass"

    @property
    def doubts(self) -> list[str]:
        return self.stats.doubts

    @property
    def notes(self) -> list[str]:
        """The stats's, and what a failure's size and the constructor's parameters suggest."""
        first = self.failures[:1] if self.milestones is not None else []
        untold = filter(None, map(self._untold, self.failures[:1]))
        return [*self.stats.notes, *untold, *(note for f in first for note in f.size_notes())]

    def _untold(self, failure: Failure) -> str | None:
        named, trace = self.stats.keywords, failure.trace
        sizes = {"max_degree": trace.max_degree} | ({"n": trace.n} if failure.kind else {})
        unsaid = [name for name in sizes if name not in named]
        others = [k for k in named if k not in ("n", "max_degree", "seed", "probe_choose")]
        others = [k for k in others if k not in trace.options]
        if self.target.static or failure.check == "uncolored" or not unsaid or not others:
            return None
        return (
            f"{' and '.join(f'{name} = {sizes[name]}' for name in unsaid)} was not passed, as the "
            f"constructor has no parameter of that name, and nothing was given for "
            f"{', '.join(others)}. If one of those stands for it, name it {' or '.join(unsaid)}."
        )

    def milestones_that_are(self, wanted: str) -> list[Milestone]:
        return [m for m in self.milestones or () if status(m, self.stats) == wanted]

    @property
    def depth(self) -> str | None:
        """`full` or `shallow`, for a search."""
        if self.milestones is None:
            return None
        return "shallow" if self.milestones_that_are("missed") else "full"

    @property
    def verdict(self) -> str:
        """`pass`, `fail` or `inconclusive`."""
        if self.failures:
            return "fail"
        return "inconclusive" if self.doubts or self.interrupted or self.stats.missed() else "pass"

    def to_json(self) -> dict[str, Any]:
        stats, share = self.stats, self.stats.uncolored_share()
        census = {"count": stats.census["uncolored"], "of": stats.census["of"], "share": share}
        return {
            "target": self.target.name,
            "verdict": self.verdict,
            "updates": stats.updates,
            "seconds": round(self.seconds, 3),
            "seed": self.seed,
            "runs": stats.runs,
            "checks": sorted(stats.checks),
            "reached": {
                name: stats.reached[name] for name in sorted({*stats.reached, *stats.required})
            },
            "missed": [] if self.failures else stats.missed(),
            "depth": self.depth,
            "milestones": {
                m.name: {
                    "gauge": m.gauge,
                    "need": m.need,
                    "reached": stats.peaks.get(m.gauge, 0),
                    "status": status(m, stats),
                }
                for m in self.milestones or ()
            },
            "peaks": dict(sorted(stats.peaks.items())),
            "interrupted": self.interrupted,
            "repeats": stats.repeats and all(failure.repeats for failure in self.failures),
            "notes": [*stats.doubts, *self.notes],
            "failures": [failure.to_json() for failure in self.failures],
            **({} if share is None else {"uncolored": census}),
            **stats.details,
            **self.details,
        }


@dataclass
class Report:
    """All that one command found."""

    results: Sequence[Result] = ()
    claims: "Sequence[ClaimResult]" = ()

    @property
    def verdict(self) -> str:
        verdicts = {result.verdict for result in self.results} | {c.verdict for c in self.claims}
        return next((v for v in ("fail", "inconclusive") if v in verdicts), "pass")

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "verdict": self.verdict,
            "results": [result.to_json() for result in self.results],
            **({"claims": [claim.to_json() for claim in self.claims]} if self.claims else {}),
        }
