"""How a check is run, and how its caller follows it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.triage.confirm import SHRINK_SECONDS, Triage

DEFAULT_SECONDS = 10.0
MOST_DEFAULT_SECONDS = 60.0
"""With no budget given, a search goes on so long for the basic milestones."""
CAMPAIGN_SECONDS = 60.0
MOST_DEFAULT_WORKERS = 4
DEFAULT_OUT = Path("dyncolor-out")


@dataclass(frozen=True)
class Settings:
    scope: Scope = field(default_factory=Scope)
    limits: Limits = field(default_factory=Limits)
    seconds: float | None = None
    updates: int | None = None
    """The budget ends with whichever of `seconds` and `updates` runs out first."""
    seed: int = 0
    workers: int = 1
    out: Path = DEFAULT_OUT
    shrink_seconds: float = SHRINK_SECONDS
    strict: bool = False
    """Whether a shallow pass is inconclusive."""
    overtime: float = 0.0
    """Seconds beyond `seconds` that the basic milestones may take."""
    halt: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[str], None] = lambda text: None
    full: bool = False
    """Whether the search goes on past its budget, until every milestone has had its run."""

    def triage(self, sandbox: Sandbox) -> Triage:
        def progress(text: str) -> None:
            self.progress(f"{sandbox.target.name}: {text}")

        watch = Watch(halt=self.halt)
        return Triage(sandbox, self.out, watch, self.shrink_seconds, progress, scope=self.scope)
