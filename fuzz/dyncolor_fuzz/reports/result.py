"""What a command found. Each command's package has a subclass of `Result` with the rest."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.milestones import Milestone, status
from dyncolor_fuzz.model.notes import Note, Remark
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.reports.document import Block, Document
from dyncolor_fuzz.reports.terminal import printable
from dyncolor_fuzz.reports.text import text
from dyncolor_spec.contract import Contract

if TYPE_CHECKING:
    from dyncolor_spec.proofs import ClaimResult

SCHEMA = 1
EXIT_STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}


class ConstructorRemark(Remark):
    NOT_PASSED = (
        "{sizes} was not passed, as the constructor has no parameter of that name, and nothing was "
        "given for {others}. If one of those stands for it, name it {names}."
    )


@dataclass(repr=False)
class Result(ABC):
    """The outcome for one target. It is true for a pass, and it prints as its report.

    A subclass is a `dataclass(repr=False)` too. It adds its fields to `to_json` and `document`.
    """

    target: Target
    stats: Stats = field(default_factory=Stats)
    failures: list[Failure] = field(default_factory=list)
    seconds: float = 0.0
    seed: int | None = None
    interrupted: bool = False
    flags: Sequence[str] = ()
    """What a replay needs on its command line, besides the trace and the target."""
    milestones: Sequence[Milestone] | None = None
    """Those in the scope of its search. None where nothing was searched for, as in a replay."""
    verbose: bool = True
    """Whether `print` shows all the counters."""

    @abstractmethod
    def document(self) -> Document:
        """All that the reports say of it. `summary.document_of` adds what every result has."""

    def text(self, *, verbose: bool) -> str:
        return printable(text(self.document(), verbose=verbose))

    def __repr__(self) -> str:
        """So that a failed `assert verify(...)` shows the counterexample."""
        return self.text(verbose=self.verbose)

    def __bool__(self) -> bool:
        """So that `assert verify(...)` means what it seems to."""
        return self.verdict == "pass"

    @property
    def capabilities(self) -> Capabilities:
        """A plain target's, if it never started."""
        return self.stats.target.capabilities or Capabilities(static=self.target.static)

    @property
    def contract(self) -> Contract:
        return self.stats.target.contract or Contract()

    @property
    def reasons(self) -> list[str]:
        """Why there can be no pass, in words."""
        return [*map(str, self.stats.reasons)]

    @property
    def notes(self) -> list[str]:
        """The remarks on the runs, and what the first failure's size and arguments suggest."""
        first = self.failures[:1] if self.milestones is not None else []
        untold = filter(None, map(self._untold, self.failures[:1]))
        sizes = (note for failure in first for note in failure.size_notes())
        return [*map(str, (*self.stats.remarks, *untold, *sizes))]

    def _untold(self, failure: Failure) -> Note | None:
        """A constructor that calls a size by another name has kept its default for it."""
        named, trace = self.stats.target.keywords, failure.trace
        sizes = {"max_degree": trace.max_degree} | ({"n": trace.n} if failure.kind else {})
        unsaid = [name for name in sizes if name not in named]
        others = [k for k in named if k not in ("n", "max_degree", "seed", "probe_choose")]
        others = [k for k in others if k not in trace.options]
        if self.target.static or failure.check == "uncolored" or not unsaid or not others:
            return None
        return ConstructorRemark.NOT_PASSED(
            sizes=" and ".join(f"{name} = {sizes[name]}" for name in unsaid),
            others=", ".join(others),
            names=" or ".join(unsaid),
        )

    def reservations(self) -> list[str]:
        """Why it would be no pass even without its failures."""
        said = ["interrupted before the end"] if self.interrupted else []
        said += self.reasons
        if not self.failures and (missed := self.stats.missed()):
            said.append(f"never reached: {', '.join(missed)}")
        return said

    def outcomes(self) -> dict[str, str]:
        """`pass`, `fail` or `undecided` for each check.

        A run ends at its first failure, so a check passes only if the whole result does.
        """
        failed = {failure.check for failure in self.failures}
        otherwise = "pass" if self.verdict == "pass" else "undecided"
        names = sorted(self.stats.checks | failed)
        return {name: "fail" if name in failed else otherwise for name in names}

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
        return "inconclusive" if self.reasons or self.interrupted or self.stats.missed() else "pass"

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
            "repeats": stats.target.repeats and all(failure.repeats for failure in self.failures),
            "notes": [*self.reasons, *self.notes],
            "failures": [failure.to_json() for failure in self.failures],
            **({} if share is None else {"uncolored": census}),
            **{key: value for key, value in self._optional_json().items() if value},
        }

    def _optional_json(self) -> dict[str, Any]:
        """The keys that a result has only if their value is neither false nor empty."""
        contract, exhaustive = self.contract, self.stats.search.exhaustive
        return {
            "static": self.capabilities.static,
            "insert_only": not self.capabilities.deletes,
            "graphs": contract.graphs != "any" and contract.graphs,
            "max_degeneracy": contract.max_degeneracy,
            "problem": contract.problem and contract.problem.title,
            "constants": list(self.stats.target.constants),
            "exhaustive": exhaustive
            and vars(exhaustive) | {"lengths": {str(n): k for n, k in exhaustive.lengths.items()}},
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

    def opening(self) -> Sequence[Block]:
        """What the page shows first, in the place of its table of verdicts."""
        return ()

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "verdict": self.verdict,
            "results": [result.to_json() for result in self.results],
            **({"claims": [claim.to_json() for claim in self.claims]} if self.claims else {}),
        }
