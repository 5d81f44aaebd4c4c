"""The bounds within which runs are drawn."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dyncolor_fuzz.model.trace import Trace
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError


@dataclass(frozen=True)
class Scope:
    """What is asked of the target, and the most that it supports."""

    contract: Contract = field(default_factory=Contract)
    max_degree: int | None = None
    max_vertices: int | None = None
    length: int | None = None
    """The length up to which the exhaustive engine must try every sequence."""
    fair_draws: bool = False
    """Whether the target's random numbers must never be steered."""

    def __post_init__(self) -> None:
        if self.max_degree is not None and self.max_degree < 1:
            raise UsageError(f"the maximum degree is 1 or more, not {self.max_degree}")
        if self.max_vertices is not None and self.max_vertices < 2:
            raise UsageError(f"the number of vertices is 2 or more, not {self.max_vertices}")
        if self.max_vertices and self.max_vertices < self.vertices(0):
            raise UsageError(f"--min-n {self.contract.min_n} is above --max-n {self.max_vertices}")

    def degree(self, wanted: int) -> int:
        most = min(wanted, self.max_degree or wanted)
        return min(most, self.max_vertices - 1) if self.max_vertices else most

    def vertices(self, wanted: int) -> int:
        """The nearest number that is supported, and that leaves room for an edge."""
        return max(2, self.contract.min_n or 0, min(wanted, self.max_vertices or wanted))

    def header(self, n: int, max_degree: int, seed: int, options: Mapping[str, Any]) -> Trace:
        """The start of a run of this shape, or of the nearest one that is supported."""
        return Trace(self.vertices(n), self.degree(max_degree), seed, (), self.contract, options)
