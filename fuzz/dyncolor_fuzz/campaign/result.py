"""What a campaign found, with its JSON and its report."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from dyncolor_fuzz.campaign.findings import Finding
from dyncolor_fuzz.campaign.folder import Point, Status, worst_path
from dyncolor_fuzz.campaign.rounds import Worst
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


@dataclass(repr=False)
class CampaignResult(VerifyResult):
    """`stats` and `seconds` are those of this sitting, and the fields below are of all."""

    folder: Path = Path()
    history: Sequence[Point] = ()
    corpus: int = 0
    coverage: int = 0
    findings: Sequence[Finding] = ()
    worst: Worst | None = None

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
        if not self.worst:
            return super().to_json() | {"campaign": campaign}
        gauge, value, trace = self.worst
        worst = {"gauge": gauge, "value": value, "max_degree": trace.max_degree}
        worst |= {"updates": len(trace.updates), "trace": str(worst_path(self.folder, gauge))}
        return super().to_json() | {"campaign": campaign, "worst": worst}

    def remedy(self) -> str:
        return "give it more --time"

    def document(self) -> Document:
        so_far = (
            f"{self.total('updates'):,} updates in {self.total('seconds'):,.0f} s so far, kept in "
            f"{self.folder}; the same command resumes it."
        )
        body: list[Block] = [Sentence("Campaign", so_far, [str(self.folder)])]
        if worst := self.worst:
            path = str(worst_path(self.folder, worst.gauge))
            said = (
                f"{worst.value:,} in one update, at max_degree {worst.trace.max_degree:,} and "
                f"after {plural(len(worst.trace.updates), 'update')}: see {path}."
            )
            body.append(Sentence(f"Worst {worst.gauge}", said, [path]))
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
