"""What a replay found, with its JSON and its report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dyncolor_fuzz.model.stats import ReadMode
from dyncolor_fuzz.model.trace import Trace, legal
from dyncolor_fuzz.replay.comparing import Row
from dyncolor_fuzz.reports.counterexample import counterexample
from dyncolor_fuzz.reports.document import Block, Document, Fact, Sentence
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.summary import document_of, held
from dyncolor_fuzz.reports.wording import listed, plural, with_period
from dyncolor_fuzz.streams import Stream
from dyncolor_spec.contract import Contract

_SKIPPED = {
    "self_loops": ("self-loop", ""),
    "duplicates": ("duplicate insertion", ""),
    "absent": ("deletion of an absent edge", "deletions of absent edges"),
}


@dataclass(frozen=True)
class Source:
    """The file that was replayed, and how it was read."""

    vertices: int = 0
    edges: int = 0
    """After the last update."""
    peak_degree: int = 0
    format: str = "trace"
    reading: Sequence[str] = ()
    """What the reader assumed, such as a header."""
    skipped: Mapping[str, int] = field(default_factory=lambda: dict.fromkeys(_SKIPPED, 0))

    @classmethod
    def of(cls, file: Stream | Trace) -> "Source":
        if isinstance(file, Stream):
            return cls(file.n, file.edges, file.peak_degree, file.format, file.notes, file.skipped)
        plain = replace(file, contract=Contract())  # which asks nothing of the user's problem
        graph = plain.final_graph()
        return cls(len(graph.vertices()), graph.m, legal(plain)[1])

    def to_json(self) -> dict[str, Any]:
        graph = {"vertices": self.vertices, "edges": self.edges, "peak_degree": self.peak_degree}
        return {
            "graph": graph,
            "skipped": dict(self.skipped),
            "format": self.format,
            "reading": list(self.reading),
        }

    def sentences(self) -> list[Sentence]:
        skipped = [plural(n, *_SKIPPED[kind]) for kind, n in self.skipped.items() if n]
        size = (
            f"{plural(self.vertices, 'vertex', 'vertices')}, {plural(self.edges, 'edge')} at the "
            f"end, peak degree {self.peak_degree:,}"
        )
        return [
            Sentence("Read as", with_period("; ".join([self.format, *self.reading]))),
            Sentence("Graph", f"{size}; skipped {listed(skipped)}." if skipped else f"{size}."),
        ]


@dataclass(repr=False)
class ReplayResult(Result):
    source: Source = field(default_factory=Source)
    sweeps: int | None = None
    """How often all colors were read, if they were only sampled after each update."""
    row: Row | None = None
    """Its figures, if targets are compared."""
    coloring: Mapping[Any, str] | None = None
    """The final one, if it was asked for and the replay passed."""

    def to_json(self) -> dict[str, Any]:
        mode = ReadMode.SAMPLED if self.stats.mode is ReadMode.ON_DEMAND else self.stats.mode
        return {
            **super().to_json(),
            "mode": mode.name.lower() if mode else "",
            **({} if self.sweeps is None else {"sweeps": self.sweeps}),
            **({"comparison": self.row.to_json()} if self.row else {}),
            **self.source.to_json(),
        }

    def document(self) -> Document:
        body: list[Block] = [*self.source.sentences()]
        mode = [Fact("mode", self._reading().split(), " ")] if self.stats.mode else []
        if self.failures:
            found = (counterexample(self, failure) for failure in self.failures)
            return document_of(self, [*body, *mode, *found])
        if self:
            body.append(Sentence("Held", with_period(held([self]))))
            if self.stats.mode is not ReadMode.EVERY:
                body.append(Sentence("Not checked", self._unread()))
        time = self.row.time() if self.row else ""
        return document_of(self, body, [*mode, Fact("time", [time] if time else [])])

    def _unread(self) -> str:
        if self.stats.mode is ReadMode.LAST:
            return "the colors between the reads that the trace lists."
        how = f"all were read {plural(self.sweeps, 'time')}" if self.sweeps else "they were sampled"
        return f"every color after every update ({how}): add --check every."

    def _reading(self) -> str:
        """Which colors it read, and when."""
        mode, capabilities, sweeps = self.stats.mode, self.capabilities, self.sweeps
        if mode is ReadMode.EVERY:
            what = "the function colored the graph" if capabilities.static else "all colors"
            return f"every: {what} after every update"
        if mode is ReadMode.STATIC:
            return "static: the function colored the graph at intervals and at the end"
        if mode is ReadMode.LAST:
            return "last: colors only where the trace says, and all after the last update"
        times = "once," if sweeps == 1 else f"{sweeps:,} times, at intervals and" if sweeps else ""
        text = f"sampled: all colors {times or 'at intervals and'} at the end"
        if mode is ReadMode.ON_DEMAND:
            return f"{text}, as the trace says"
        if capabilities.points:
            which = "some updates their" if self.stats.slow_reads else "each update its"
            text += f", and after {which} ends"
        if capabilities.shows_changes:
            text += " and what the target says it changed"
        return text
