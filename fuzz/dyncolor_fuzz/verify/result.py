"""What a search found, with its JSON and its report."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from dyncolor_fuzz.model.milestones import Shortfall, script_failed
from dyncolor_fuzz.reports.counterexample import counterexample
from dyncolor_fuzz.reports.document import Block, Document
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.summary import document_of
from dyncolor_fuzz.verify import report


@dataclass(repr=False)
class VerifyResult(Result):
    engines: Sequence[str] = ("swarm",)
    """Those that were asked for."""
    played: Counter[str] = field(default_factory=Counter)
    """The updates that each engine had checked."""
    advice: str = ""
    """How to go further, from a caller that has no flags, such as pytest."""

    def to_json(self) -> dict[str, Any]:
        not_checked = [] if self.failures else self.stats.not_made()
        return {
            **super().to_json(),
            **({"not_checked": not_checked} if not_checked else {}),
            "engines": list(self.engines),
            "played": dict(self.played),
        }

    def remedy(self) -> str:
        """What would make a shallow pass full."""
        stats = self.stats
        if "swarm" not in self.engines:
            return "add --engine swarm, the one search that builds large graphs"
        if stats.target.refused or stats.has(Shortfall.LEFT_OUT, Shortfall.TOO_SLOW):
            return "declare the sizes that the target is meant for, with --max-n or --max-degree"
        if all(script_failed(m, stats) for m in self.milestones_that_are("missed")):
            return "replay a sequence of your own that reaches what the script could not"
        return "add --full"

    def document(self) -> Document:
        return self._document()

    def _document(self, body: Sequence[Block] = (), details: Sequence[Block] = ()) -> Document:
        """With the blocks that a subclass adds."""
        if self.failures:
            found = (counterexample(self, failure) for failure in self.failures)
            return document_of(self, [*body, *found], details)
        missed, remedy = ", ".join(report.missed_in_figures(self)), self.remedy()
        engines = report.engines({self.target.name: self.played})
        return document_of(
            self,
            [*report.summary(self, remedy, self.advice), *body],
            [*details, *engines, *report.details(self)],
            shallow=f"missed {missed}. To go further, {remedy}." if missed else "",
        )
