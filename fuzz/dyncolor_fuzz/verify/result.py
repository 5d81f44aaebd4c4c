"""What a search found, with its JSON and its report."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dyncolor_fuzz.model.milestones import Shortfall, in_words, script_failed
from dyncolor_fuzz.reports.counterexample import counterexample
from dyncolor_fuzz.reports.document import Block, Document, Fact, Sentence
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.summary import SIZES, document_of, held, reach
from dyncolor_fuzz.reports.wording import listed, plural, with_period
from dyncolor_fuzz.search import ENGINES

_SHALLOW = '"Shallow" means that the search stopped short of a size that dyncolor aims for'
_UPDATES = {
    "deletion": "deletions",
    "vertex-removal": "vertex removals",
    "label-change": "changes of label",
}


@dataclass(repr=False)
class VerifyResult(Result):
    engines: Sequence[str] = ("swarm",)
    """Those that were asked for."""
    played: Counter[str] = field(default_factory=Counter)
    """The updates that each engine had checked."""
    workers: int | None = None
    """How many shared the search. Each has its own runs, so a seed repeats only under as many."""
    advice: str = ""
    """How to go further, from a caller that has no flags, such as pytest."""

    def to_json(self) -> dict[str, Any]:
        not_checked = [] if self.failures else self.stats.not_made()
        return {
            **super().to_json(),
            **({"not_checked": not_checked} if not_checked else {}),
            **({"workers": self.workers} if self.workers else {}),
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
        document = self._document()
        workers = [f"{self.workers} workers"] if (self.workers or 1) > 1 else []
        return replace(document, effort=[*document.effort, *workers])

    def _document(self, body: Sequence[Block] = (), details: Sequence[Block] = ()) -> Document:
        """With the blocks that a subclass adds."""
        if self.failures:
            found = (counterexample(self, failure) for failure in self.failures)
            return document_of(self, [*body, *found], details)
        highest = {m.gauge: m.need for m in self.milestones_that_are("missed")}
        peaks = Counter(self.stats.peaks)
        missed = [f"{in_words(k, need)} (reached {peaks[k]:,})" for k, need in highest.items()]
        beyond = ", ".join(in_words(m.gauge, m.need) for m in self.milestones_that_are("ruled out"))
        details = [
            *details,
            *engines({self.target.name: self.played}),
            Fact("missed", missed),
            Fact("ruled out", [f"{beyond}: the target never recolors"] if beyond else []),
        ]
        shallow = f"missed {', '.join(missed)}. To go further, {self.remedy()}." if missed else ""
        return document_of(self, [*self._summary(), *body], details, shallow=shallow)

    def _summary(self) -> Iterator[Sentence]:
        """What held, and what was not tried."""
        if self:
            yield Sentence("Held", with_period(held([self])))
        if sizes := reach(self):
            updates = ["insertions", *(v for k, v in _UPDATES.items() if self.stats.reached[k])]
            what = "whole graphs" if self.target.static else listed(updates)
            yield Sentence("Tried", f"{what}, with up to {sizes} (not all at once).")
        if missed := self.milestones_that_are("missed"):
            example = next((m for m in missed if m.gauge in SIZES), missed[0])
            step = self.remedy()
            why = f"{_SHALLOW}, such as {in_words(example.gauge, example.need)}"
        elif self:
            step = f"add --time {max(60, 60 * math.ceil(self.seconds / 20))}"
            why = "The search reached every size that dyncolor aims for on such a target"
        else:
            return
        yield Sentence("Not tried", f"{'; '.join(self._not_tried())}.")
        yield Sentence("To go further", f"{self.advice or step}. {why}.")

    def _not_tried(self) -> Iterator[str]:
        peaks = Counter(self.stats.peaks)
        others = (m for m in self.milestones or () if m.gauge not in SIZES)
        short = sorted((m for m in others if peaks[m.gauge] < m.need), key=lambda m: m.need)
        unmet = {m.gauge: m.need for m in short}  # the highest for each gauge
        yield "anything larger"
        yield from (f"more than {in_words(gauge, peaks[gauge])}" for gauge in unmet if peaks[gauge])
        yield from (in_words(gauge, need) for gauge, need in unmet.items() if not peaks[gauge])
        if not (self.capabilities.deletes or self.capabilities.static):
            yield "deletions"
        if not self.stats.checks & {"palette", "valid"}:
            yield "any limit on the number of colors"


def engines(played: Mapping[str, Counter[str]]) -> Iterator[Sentence]:
    """Which engines played, and how much. `played` has the updates of each, for each target."""
    for name, updates in sum(played.values(), Counter()).items():
        absent = [target for target in played if not played[target][name]]
        where = f", but none on {listed(absent)}" if absent else ""
        said = f"{plural(updates, 'update')} ({ENGINES[name].summary}){where}."
        yield Sentence(f"Engine {name}", said, absent)
