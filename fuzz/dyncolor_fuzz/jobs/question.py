"""What `cost` is asked."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

from dyncolor_fuzz.adversaries.table import NAMES
from dyncolor_fuzz.records.costs import (
    ADVERSARIES,
    MEMORY,
    RECOURSE,
    TIME,
    WORK,
    Quantity,
)
from dyncolor_spec.errors import UsageError
from dyncolor_spec.growth import Bound

COST_SECONDS = 60.0


@dataclass(frozen=True)
class Question:
    """What is claimed, and against whom."""

    update_time: str | float | None = None
    space: str | float | None = None
    recourse: str | float | None = None
    adversary: str = ADVERSARIES[0]
    workloads: Sequence[str] = ()
    """The only ones to play, if any are named."""

    def __post_init__(self) -> None:
        self.bounds()
        if self.adversary not in ADVERSARIES:
            raise UsageError(f"the adversary is oblivious or adaptive, not {self.adversary!r}")
        for name in self.workloads:
            if name not in NAMES:
                close = difflib.get_close_matches(name, NAMES, 1)
                hint = f"Did you mean {close[0]}? " if close else ""
                raise UsageError(f"unknown workload {name!r}. {hint}There are: {', '.join(NAMES)}.")

    def bounds(self) -> dict[Quantity, Bound]:
        texts = {TIME: self.update_time, WORK: self.update_time}
        texts |= {MEMORY: self.space, RECOURSE: self.recourse}
        return {
            quantity: Bound(str(text), f"{quantity.flag} claim")
            for quantity, text in texts.items()
            if text is not None
        }
