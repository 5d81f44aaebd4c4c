"""What a number of runs exercised."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from dyncolor_fuzz.model.capabilities import Capabilities


@dataclass
class Stats:
    updates: int = 0
    runs: int = 0
    reached: Counter[str] = field(default_factory=Counter)
    peaks: dict[str, int] = field(default_factory=dict)
    required: set[str] = field(default_factory=set)
    """The situations without which a pass is vacuous."""
    checks: set[str] = field(default_factory=set)
    palette: str = ""
    mode: str = ""
    """Which colors were read, and when."""
    origin: int | None = None
    """The first color, once the colors have shown it."""
    any_integers: bool = False
    """Whether colors were seen among which −1 is nothing special."""
    census: Counter[str] = field(default_factory=Counter)
    """Under --uncolored: how many were `uncolored` at the end of a run, `of` how many."""
    tight_degree: int | None = None
    """The least degree bound at which a new edge may find no color of the palette free."""
    attempted: set[str] = field(default_factory=set)
    """The milestones whose own plans were played to the end."""
    constant_runs: dict[int, bool] = field(default_factory=dict)
    """By its place among the fixed runs: whether each at a target's constant has been played."""
    applicable: set[str] = field(default_factory=set)
    """The checks that apply but need runs of their own. Those that had one are in `checks` too."""
    needs_every_change: bool = False
    """Whether some check is left out of a run whose colors are only sampled."""
    refused: dict[str, int] = field(default_factory=dict)
    """The fields of the scope that the target's refusals have lowered."""
    capabilities: Capabilities | None = None
    keywords: tuple[str, ...] = ()
    """The parameters that the target's constructor names."""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    """Why there can be no pass, besides a situation that was missed."""
    details: dict[str, Any] = field(default_factory=dict)
    """What an engine adds to the JSON."""
    slow_reads: bool = False
    """Whether a replay left out reads of colors, because they took too long."""
    bookmark: int = 0
    """How far into its inputs an engine had come."""
    costs: dict[str, list[tuple[int, float, float]]] = field(default_factory=dict)
    """For each kind of large case: the n, seconds and megabytes of those that were played."""
    repeats: bool = True
    """False once two runs under one seed have differed."""

    def raise_peak(self, gauge: str, value: int) -> None:
        if value > self.peaks.get(gauge, 0):
            self.peaks[gauge] = value

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def add(self, other: "Stats") -> None:
        self.updates += other.updates
        self.runs += other.runs
        self.reached.update(other.reached)
        self.census.update(other.census)
        for gauge, value in other.peaks.items():
            self.raise_peak(gauge, value)
        self.required |= other.required
        self.checks |= other.checks
        self.palette = self.palette or other.palette
        self.mode = self.mode or other.mode
        self.origin = other.origin if self.origin is None else self.origin
        self.any_integers |= other.any_integers
        self.tight_degree = self.tight_degree or other.tight_degree
        self.attempted |= other.attempted
        for place, played in other.constant_runs.items():
            self.constant_runs[place] = played or self.constant_runs.get(place, False)
        self.raise_peak("constant-runs", sum(self.constant_runs.values()))
        self.applicable |= other.applicable
        self.needs_every_change |= other.needs_every_change
        self.costs |= other.costs
        self.refused |= other.refused
        self.capabilities = self.capabilities or other.capabilities
        self.keywords = self.keywords or other.keywords
        self.repeats &= other.repeats
        self.doubts += [text for text in other.doubts if text not in self.doubts]
        self.details |= other.details
        for text in other.notes:
            self.note(text)

    def missed(self) -> list[str]:
        required = self.required | ({"colored-neighbors"} if self.reached["uncolored"] else set())
        return sorted(name for name in required if not self.reached[name])

    def not_made(self) -> list[str]:
        """The checks that apply, and never had their turn."""
        return sorted(self.applicable - self.checks)

    def uncolored_share(self) -> float | None:
        """None unless the contract has a value for it."""
        return self.census["uncolored"] / max(self.census["of"], 1) if self.census else None
