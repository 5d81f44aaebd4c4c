"""What measurements are made under, and what each yields."""

from array import array
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.targets.meters import Clock, best_pace
from dyncolor_spec.graph import Update

DELTA, N, LENGTH = "delta", "n", "length"
AXES = {DELTA: "Δ", N: "n", LENGTH: "length"}
"""What can grow, and how the reports write it."""
Shape = tuple[int, int, int]
"""n, Δ and the least length of the window, which is the part of a run that is measured."""


def place(axis: str, size: int) -> str:
    return f"{size:,} updates" if axis == LENGTH else f"{AXES[axis]} = {size:,}"


@dataclass(frozen=True)
class CostProfile(TargetProfile):
    """What else `cost` needs to know of a target, to fit the workloads and read the clock."""

    colors_per_degree: float = 1.0
    """The size of its palette, over Δ."""
    first_color: int | None = None
    """0 or 1, if its colors have shown where the palette starts."""
    repeats: bool = True
    """Whether one seed gave the same colors twice."""
    ignores_seed: bool = True
    """Whether two seeds gave the same colors."""
    dwarfed: bool = False
    """Whether an update may take little time beside the pipe or a few cache misses."""
    hides_repairs: bool = False
    """Whether it is lazy, and shows only all colors at once."""
    managed: bool = False
    """Whether it seems to have a runtime that compiles it and collects its garbage."""
    slow_memory: bool = False
    """Whether reading its memory takes long, as a JVM's does."""
    is_java: bool = False
    off_heap: bool = False
    """Whether it is Python, under an allocator whose memory the meter cannot count."""


@dataclass(frozen=True)
class Conditions:
    """What all measurements of one target share."""

    scope: Scope
    profile: CostProfile = field(default_factory=CostProfile)
    adaptive: bool = False
    claimed: Collection[str] = ()
    """The options that make a claim, such as `update_time`."""
    worst_case: bool = False
    degeneracy: bool = False
    """Whether a claim names it."""
    any_integers: bool = False
    seed: int = 0
    clock: Clock | None = None
    pace: float = field(default_factory=best_pace)

    @property
    def closely(self) -> bool:
        """Whether to sweep often enough for a verdict on the recourse."""
        return "recourse" in self.claimed

    @property
    def charges_reads(self) -> bool:
        """Whether the time of an insertion includes a read of its ends."""
        return "query_time" not in self.claimed

    @property
    def sweeps_large(self) -> bool:
        """If one read may take long, all colors of a large graph are read only for the recourse."""
        return self.charges_reads or self.closely


@dataclass(frozen=True)
class Figure:
    """What one metric read in one measurement."""

    value: float
    resolution: float
    """Less than this cannot be told from none."""
    per_insertion: float | None = None
    """The mean over the insertions alone, where their share may shift with the size."""
    repair: float = 0.0
    listing: float = 0.0
    """Of a target that shows only all colors at once: the part of `value` that was found in that
    read, and what the read costs besides. So much could hide at a size that showed no repair."""


@dataclass(frozen=True, kw_only=True)
class Sample:
    """One workload at one size, measured once."""

    n: int
    delta: int
    m: int
    """The most edges at any time."""
    updates: int
    """How many were measured."""
    figures: dict[str, Figure] = field(default_factory=dict)
    """By the name of the metric."""
    share: float = 1.0
    """Below 1 if fewer updates were measured than built the graph. Those may have paid ahead."""
    insertions: float = 0.5
    """Their share of the measured updates."""
    colors: int = 0
    """How many are in use at the end."""
    degeneracy: int = 1
    """The highest at any time. It is measured only if a claim names it."""
    cut_short: bool = False
    """Whether the time ran out before the window's end."""
    adaptive: bool = False
    """Whether the updates were chosen from the colors of this very run."""


class PackedUpdates:
    """Updates in twelve bytes each, to pass between processes."""

    def __init__(self, updates: Iterable[Update]) -> None:
        codes: dict[str, int] = {}
        triples = ((codes.setdefault(op, len(codes)), u, v) for op, u, v in updates)
        self._numbers = array("i", (number for triple in triples for number in triple))
        self._ops = [*codes]

    def __len__(self) -> int:
        return len(self._numbers) // 3

    def __iter__(self) -> Iterator[Update]:
        numbers = iter(self._numbers)
        return ((self._ops[op], u, v) for op, u, v in zip(numbers, numbers, numbers, strict=True))


class TimedTrace(NamedTuple):
    trace: Trace
    begin: int
    """How many of its updates come before the window."""
