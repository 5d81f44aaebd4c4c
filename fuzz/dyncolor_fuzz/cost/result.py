"""What `cost` found, with its JSON and its report."""

from dataclasses import dataclass, field
from typing import Any

from dyncolor_fuzz.cost.page import cost_charts
from dyncolor_fuzz.cost.report import cost_facts
from dyncolor_fuzz.cost.samples import Refutation
from dyncolor_fuzz.cost.summary import cost_summary
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.reports.counterexample import counterexample
from dyncolor_fuzz.reports.document import Block, Counterexample, Document, Fact, Listing, Sentence
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.summary import document_of


@dataclass(repr=False)
class CostResult(Result):
    details: dict[str, Any] = field(default_factory=dict)

    def outcomes(self) -> dict[str, str]:
        claims = self.details.get("cost", {}).get("claims", ())
        return super().outcomes() | {c["check"]: "pass" for c in claims if c["verdict"] == "pass"}

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | self.details

    def document(self) -> Document:
        cost = self.details.get("cost", {"claims": [], "trends": [], "curves": []})
        facts: list[Block] = [*cost_facts(cost), *cost_charts(cost)]
        if self:
            return document_of(self, [Sentence(*line) for line in cost_summary(cost)], facts)
        return document_of(self, [*map(self._explain, self.failures), *facts])

    def _explain(self, failure: Failure) -> Counterexample:
        if not isinstance(failure, Refutation):
            return counterexample(self, failure)
        saved = [Fact("saved", [path]) for path in failure.evidence.get("traces", ())]
        again = Listing("again", "Refute it again", failure.command, inline=True)
        return Counterexample(failure.check, failure.message, saved, [again])
