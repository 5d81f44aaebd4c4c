"""What a campaign found, with its JSON and its report."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from dyncolor_fuzz.campaign.findings import Finding
from dyncolor_fuzz.campaign.folder import Point, Status
from dyncolor_fuzz.reports.document import (
    Axis,
    Block,
    Cell,
    Chart,
    Charts,
    Document,
    Fact,
    Line,
    Sentence,
    Table,
)
from dyncolor_fuzz.reports.wording import plural
from dyncolor_fuzz.verify.result import VerifyResult

_CHARTED = {
    "coverage": "features covered",
    "corpus": "inputs in the corpus",
    "updates": "updates checked",
}
_TONES = {Status.FIXED: "pass", Status.OTHER_TARGET: "inconclusive"}
_TIME_UNITS = (("hours", 3600), ("minutes", 60))


@dataclass(frozen=True)
class Costliest:
    """The update that cost the most, under --maximize."""

    gauge: str
    value: int
    max_degree: int
    updates: int
    trace: str
    """The path of a trace that ends with it."""


@dataclass(repr=False)
class CampaignResult(VerifyResult):
    """`stats` and `seconds` are those of this sitting, and the fields below are of all."""

    folder: Path = Path()
    history: Sequence[Point] = ()
    corpus: int = 0
    coverage: int = 0
    findings: Sequence[Finding] = ()
    worst: Costliest | None = None

    def total(self, key: str) -> Any:
        """The latest value in the history."""
        return self.history[-1][key] if self.history else 0

    def to_json(self) -> dict[str, Any]:
        campaign = {
            "folder": str(self.folder),
            "seconds": self.total("seconds"),
            "updates": self.total("updates"),
            "corpus": self.corpus,
            "coverage": self.coverage,
            "history": list(self.history),
            "findings": [finding.to_json() for finding in self.findings],
        }
        worst = {"worst": asdict(self.worst)} if self.worst else {}
        return super().to_json() | {"campaign": campaign} | worst

    def remedy(self) -> str:
        return "give it more --time"

    def document(self) -> Document:
        so_far = (
            f"{self.total('updates'):,} updates in {self.total('seconds'):,.0f} s so far, kept in "
            f"{self.folder}; the same command resumes it."
        )
        body: list[Block] = [Sentence("Campaign", so_far, [str(self.folder)])]
        if worst := self.worst:
            said = (
                f"{worst.value:,} in one update, at max_degree {worst.max_degree:,} and after "
                f"{plural(worst.updates, 'update')}: see {worst.trace}."
            )
            body.append(Sentence(f"Worst {worst.gauge}", said, [worst.trace]))
        rows: list[list[str | Cell]] = [
            [Cell(f.status, _TONES.get(f.status, "fail")), f.cause, Cell(str(f.path or ""))]
            for f in self.findings
        ]
        body.append(Table(["finding", "cause", "trace"], rows))
        corpus = Fact("corpus", [plural(self.corpus, "input"), f"coverage {self.coverage:,}"])
        return self._document(body, [corpus, self._charts()])

    def _charts(self) -> Charts:
        end = self.total("seconds")
        name, unit = next((pair for pair in _TIME_UNITS if end >= 2 * pair[1]), ("seconds", 1))
        points = [{"seconds": 0, "findings": 0, **dict.fromkeys(_CHARTED, 0)}, *self.history]
        found = [b["seconds"] / unit for a, b in pairwise(points) if b["findings"] > a["findings"]]
        charts = [
            Chart(
                f"{self.total(key):,} {words}",
                Axis(name, least_step=0.1),
                Axis(),
                [Line(words, [(point["seconds"] / unit, point[key]) for point in points])],
                found,
            )
            for key, words in _CHARTED.items()
            if self.total(key)
        ]
        return Charts("Progress", charts, "A dashed line marks a new finding." if found else "")
