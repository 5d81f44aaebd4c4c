"""What a run of the benchmark is asked for, and what its sections share."""

import contextlib
import os
import platform
import re
import shlex
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dyncolor import starters
from dyncolor.catalog import MUTANTS, REFERENCES, Entry
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox.parallel import cores
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.streams import Stream

_BESIDE = Path(__file__).with_name("examples")
_EXAMPLES = _BESIDE if _BESIDE.is_dir() else Path(__file__).parents[2] / "fuzz/examples"
"""A wheel has a copy of that folder beside this file."""
LIMITS = Limits(timeout=20, memory=4096)
"""Generous, since a slow target is to be measured and not refused."""


class TooSlow(Exception):
    """A job ran out of its time."""


class Broke(Exception):
    """The target failed a check, crashed or hung."""


@dataclass(frozen=True)
class Scale:
    """How much each section does. The defaults are those of a quick run."""

    name: str = "quick"
    seconds: float | None = 2
    """The budget of one search. It ends with this or with `updates`, whichever comes first."""
    updates: int | None = None
    repeats: int = 2
    mutants: Sequence[str] = tuple(MUTANTS)[::7]
    mutant_seeds: int = 1
    discovery_updates: int = 60_000
    guarded: Sequence[str] = ("Combination",)
    guarded_seeds: int = 1
    guarded_budgets: int = 20
    """A search for a fault of `guarded.py` or `guarded.c` gets this many times the budget."""
    degrees: Sequence[int] = (16, 64, 256, 1024, 4096)
    densest: int = 256
    """The highest Δ of a dense graph, whose size is Δ²."""
    widest_siege: int = 1024
    """The highest Δ of the spread siege, which takes Δ^1.5 updates to set up."""
    measured: int = 2000
    """The fewest updates over which a mean is taken."""
    cost_budgets: int = 10
    """A run of `cost` gets this many times the budget, but no more than its own default."""
    false_claims: int = 2
    true_claims: int = 1
    maximized_degrees: Sequence[int] = (8, 32, 128)
    stream_length: int = 40_000
    file_lengths: Sequence[int] = (10**5, 10**6)

    @property
    def budget(self) -> str:
        limits = [f"{self.seconds:g} s"] if self.seconds else []
        return " or ".join(limits + ([f"{self.updates:,} updates"] if self.updates else []))


QUICK = Scale()
FULL = Scale(
    name="full",
    seconds=10,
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
    false_claims=18,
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

    def call(self, sandbox: Sandbox, seconds: float, *job: Any, patient: bool = False) -> Any:
        """The value of a job with its arguments. Raises `Broke`, or after `seconds` `TooSlow`."""
        watch = Watch(time.monotonic() + seconds, self.halt)
        outcome = sandbox.call(*job, watch=watch, patient=patient)
        self.heed_halt()
        if failure := outcome.failure:
            how = "it hung" if failure.check == "timeout" else failure.message
            raise Broke(f"{how} ({failure.check})")
        if outcome.stopped:
            raise TooSlow(f"a run took more than {seconds:.0f} s")
        return outcome.value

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


class CannotCompile(Exception):
    pass


def python_example(file: str, name: str) -> Target:
    return Target(name, f"{_EXAMPLES / file}:{name}")


def c_example(scratch: Path, file: str | Path = "first_fit.c", *flags: str) -> Target:
    """Compile an example, or the file at an absolute path."""
    source = _EXAMPLES / file
    compiler = shlex.split(os.environ.get("CC", "")) or ["cc"]
    if not shutil.which(compiler[0]):
        raise CannotCompile(f"there is no C compiler {compiler[0]!r}. Install one, or set CC.")
    program = str(scratch / source.stem)
    command = [*compiler, "-O2", f"-I{starters.FOLDER}", *flags, "-o", program, str(source)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        raise CannotCompile(f"{compiler[0]} failed on {source.name}. {done.stderr[-300:]}".strip())
    return Target(source.name, argv=(program,))
