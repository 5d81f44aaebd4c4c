"""What a first run has shown of a target, to which scripts and their sizes are fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dyncolor_fuzz.model.capabilities import Capabilities


@dataclass(frozen=True)
class TargetProfile:
    capabilities: Capabilities = field(default_factory=Capabilities)
    graphs: str = "any"
    """`any`, `forest`, `bipartite`, or `sparse` where the degeneracy is bounded."""
    spec: str = ""
    """The name of the inner spec that it follows, if any."""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """Its answer to `probe_spec`."""
    tight_degree: int | None = None
    """The least degree bound at which a new edge may find no color free at both ends."""
    has_own_problem: bool = False
    has_labels: bool = False
    judged_by_sparsity: bool = False
    """Whether its contract speaks of the degeneracy, or of the number of edges."""
