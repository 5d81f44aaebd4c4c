"""What `cost` measures, and what it is asked to judge."""

from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.targets.meters import MemoryUse
from dyncolor_spec.graph import Update

DELTA, N, LENGTH = "delta", "n", "length"
AXES = {DELTA: "Δ", N: "n", LENGTH: "length"}
"""What can grow, and how the reports write it."""
ADVERSARIES = ("oblivious", "adaptive")


class Quantity(NamedTuple):
    name: str
    flag: str
    """The one that makes a claim about it."""
    check: str


TIME = Quantity("time", "--update-time", "update-time")
WORK = Quantity("work", "--update-time", "update-time")
"""What a target counts for itself. It can refute a claim. It earns a pass only for a worst case."""
MEMORY = Quantity("memory", "--space", "space")
RECOURSE = Quantity("recourse", "--recourse", "amortized-recourse")
QUANTITIES = (TIME, WORK, MEMORY, RECOURSE)
COUNTS = (WORK, RECOURSE)
"""Those that no cache and no other process can disturb."""


@dataclass(frozen=True)
class CostProfile(TargetProfile):
    """What else `cost` needs to know of a target, to fit the workloads and read the clock."""

    colors_per_degree: float = 1.0
    """The size of its palette, over Δ."""
    first_color: int | None = None
    """0 or 1, if its colors have shown where the palette starts."""
    ignores_seed: bool = True
    """Whether two seeds gave the same colors."""
    dwarfed: bool = False
    """Whether an update may take little time beside the pipe or a few cache misses."""
    hides_repairs: bool = False
    """Whether it is lazy, and shows only all colors at once."""
    managed: bool = False
    """Whether it seems to have a runtime that compiles it and collects its garbage."""
    slow_to_weigh: bool = False
    off_heap: bool = False
    """Whether it is Python, under an allocator whose memory the meter cannot count."""
    hoards: bool = False
    """Whether its size includes what earlier runs have freed, so that weighing needs a restart."""


@dataclass(frozen=True)
class Sample:
    """One workload at one size, measured once. Costs are means over the measured updates."""

    n: int
    delta: int
    m: int
    """The most edges at any time."""
    updates: int
    share: float
    """Below 1 if fewer updates were measured than built the graph. Those may have paid ahead."""
    seconds: float
    overhead: float
    """What it takes to pass an update to the target, which is not in `seconds`."""
    recourse: float
    work: float | None
    colors: int
    """How many are in use at the end."""
    repair: float = 0.0
    """The part of `seconds` that was found in reads of all colors."""
    listing: float = 0.0
    """What such reads take besides, and so the most that they can hide."""
    weight: MemoryUse | None = None
    worst_case: bool = False
    """Whether `work` and `recourse` are the highest of any update, and `seconds` means nothing."""
    cut_short: bool = False
    """Whether the time ran out before the window's end."""
    degeneracy: int = 1
    """The highest at any time. It is measured only if a claim names it."""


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


@dataclass
class Refutation(Failure):
    """A claim that failed. Its evidence is a measurement, so its trace is empty."""

    command: str = ""
    evidence: Mapping[str, Any] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"command": self.command, **self.evidence}
