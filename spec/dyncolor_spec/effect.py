"""What one update did, for the checks that follow a run update by update."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dyncolor_spec.graph import Update


@dataclass(slots=True)
class Effect:
    """One update, after the target applied it and the coloring passed its checks."""

    update: Update
    dropped: Sequence[int]
    """The former neighbors of a removed vertex."""
    recolored: Mapping[Any, Any]
    """The earlier color of each vertex or edge that is still there and now has another."""
    events: Sequence[Any] | None
    """The answer of `probe_events`, if the target has it."""
    work: int | None
    """The work that this update cost, if the target has `probe_work`."""
    claimed: Collection[Any] | None = None
    """What the target says that it recolored, if it has `probe_changed`."""
