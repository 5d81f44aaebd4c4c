"""What a run of the benchmark is asked for, and what its sections share."""

import contextlib
import platform
import re
import tempfile
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from dyncolor.catalog import MUTANTS, REFERENCES, Entry
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox.parallel import cores
from dyncolor_fuzz.sandbox.supervisor import Limits
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.streams import Stream


@dataclass(frozen=True)
class Scale:
    """How much each section does."""

    name: str
    seconds: float | None
    """The budget of one search. It ends with this or with `updates`, whichever comes first."""
    updates: int | None
    repeats: int
    mutants: Sequence[str]
    mutant_seeds: int
    discovery_updates: int
    guarded: Sequence[str]
    guarded_seeds: int
    guarded_budgets: int
    """A search for a fault of `guarded.py` or `guarded.c` gets this many times the budget."""
    degrees: Sequence[int]
    densest: int
    """The highest Δ of a dense graph, whose size is Δ²."""
    widest_siege: int
    """The highest Δ of the spread siege, which takes Δ^1.5 updates to set up."""
    measured: int
    """The fewest updates over which a mean is taken."""
    cost_budgets: int
    """A run of `cost` gets this many times the budget, but no more than its own default."""
    false_claims: int
    true_claims: int
    maximized_degrees: Sequence[int]
    stream_length: int
    file_lengths: Sequence[int]

    @property
    def budget(self) -> str:
        limits = [f"{self.seconds:g} s"] if self.seconds else []
        return " or ".join(limits + ([f"{self.updates:,} updates"] if self.updates else []))


QUICK = Scale(
    name="quick",
    seconds=2,
    updates=None,
    repeats=2,
    mutants=tuple(MUTANTS)[::7],
    mutant_seeds=1,
    discovery_updates=60_000,
    guarded=("Combination",),
    guarded_seeds=1,
    guarded_budgets=20,
    degrees=(16, 64, 256, 1024, 4096),
    densest=256,
    widest_siege=1024,
    measured=2000,
    cost_budgets=10,
    false_claims=2,
    true_claims=1,
    maximized_degrees=(8, 32, 128),
    stream_length=40_000,
    file_lengths=(10**5, 10**6),
)
FULL = Scale(
    name="full",
    seconds=10,
    updates=None,
    repeats=3,
    mutants=tuple(MUTANTS),
    mutant_seeds=5,
    discovery_updates=600_000,
    guarded=("Combination", "Shortcut", "Rhythm"),
    guarded_seeds=2,
    guarded_budgets=6,
    degrees=tuple(1 << k for k in range(4, 14)),
    densest=512,
    widest_siege=8192,
    measured=20_000,
    cost_budgets=3,
    false_claims=17,
    true_claims=20,
    maximized_degrees=(8, 16, 32, 64, 128),
    stream_length=94_000,
    file_lengths=(10**5, 10**6, 10**7),
)


@dataclass(frozen=True)
class Bench:
    scale: Scale
    scratch: Path
    """A folder that goes when the run ends."""
    seed: int = 0
    target: Target | None = None
    """The user's implementation."""
    max_degree: int | None = None
    """The most that it supports."""
    stream: Stream | None = None
    stream_name: str = ""
    faults: str | None = None
    """A file of faulty classes, to take the place of the mutants in the section `discovery`."""
    width: int = field(default_factory=cores)
    """How many searches may run at once, where each has a core to itself."""
    halt: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[[str], None] = lambda text: None

    @property
    def target_label(self) -> str:
        """Its name in tables and plots, where a reference with other options needs its own."""
        assert self.target is not None
        return self.target.name + (" (as given)" if self.target.name in REFERENCES else "")

    def progress(self, text: str) -> None:
        self.heed_halt()
        self.on_progress(text)

    def heed_halt(self) -> None:
        """A trial that was cut short must not become a figure."""
        if self.halt.is_set():
            raise KeyboardInterrupt

    def settings(self, *, seed: int = 0, max_degree: int | None = None, times: int = 1) -> Settings:
        """For one search of `times` the budget, in a folder of its own, with no shrinking."""
        seconds, updates = self.scale.seconds, self.scale.updates
        return Settings(
            Scope(max_degree=max_degree),
            Limits(),
            seconds=seconds and seconds * times,
            updates=updates and updates * times,
            seed=self.seed + seed,
            out=Path(tempfile.mkdtemp(dir=self.scratch)),
            shrink_seconds=0,
            halt=self.halt,
        )


def catalog_target(name: str, entry: Entry) -> Target:
    """A reference or mutant with the options under which it is verified."""
    return Target(name, entry.factory, variants=entry.variants)


def describe_machine() -> str:
    processor = platform.machine()
    with contextlib.suppress(OSError):  # only Linux has this file
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            processor = found[1]
    python = f"{platform.python_implementation()} {platform.python_version()}"
    return f"{cores()} × {processor}, {platform.system()}, {python}"
