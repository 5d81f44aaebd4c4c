"""What a search must reach for its pass to be full, and not shallow."""

from dataclasses import dataclass, replace
from typing import Any

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats

STATIC_DEGREE, STATIC_VERTICES = 260, 1101
"""As far as a static function is taken, unless the user declares more."""
EDGES_DEGREE, EDGES_VERTICES = 8, 40_000
"""The size of the random graph that passes the milestone `edges`."""
LONG_RUN = 2**17 + 1
"""The length that passes the milestone `run-length`: a counter of 16 bits has wrapped twice."""
CONSTANTS = "constants"
"""The milestone of having played the sizes around the constants in the target's own code."""
_ANY = 10**9


class Shortfall(Remark):
    """Why a search did not reach a milestone, where more time would not help."""

    LEFT_OUT = (
        "larger runs were left out: by how the target's cost grows, one with n = {n:,} and "
        "max_degree = {max_degree:,} would take {cost}"
    )
    TOO_SLOW = "some graphs were not grown to their planned size, as the function had become slow"
    SCRIPT_FAILED = (
        "dyncolor's script failed to reach {goal} on this target, so that was not tested"
    )


@dataclass(frozen=True)
class Milestone:
    name: str
    gauge: str
    need: int
    """The least value of the gauge that passes it."""
    basic: bool = False
    """Whether a search with no budget goes on for it."""


STANDARD = (
    Milestone("first-degree", "degree", 65, basic=True),
    Milestone("first-colors", "colors-seen", 17, basic=True),
    Milestone("batch", "batch", 1001),
    Milestone("vertices", "vertices", 65_537),
    Milestone("degree", "degree", 4097),
    Milestone("two-colored-path", "two-colored-path", 1001),
    Milestone("colors", "colors-seen", 257),
    Milestone("run-length", "run-length", LONG_RUN),
    Milestone("recolorings", "recolorings", 65_537),
    Milestone("edges", "edges", 65_537),
    Milestone(CONSTANTS, "constant-runs", _ANY),
)


GAUGES = {
    "vertices": "{} vertices",
    "degree": "degree {}",
    "run-length": "{} updates in one run",
    "colors-seen": "{} colors around a vertex",
    "batch": "{} updates between two reads",
    "recolorings": "{} recolorings in one run",
    "edges": "{} edges",
    "constant-runs": "{} runs at sizes taken from numbers in the target's code",
    "two-colored-path": "{} edges in a two-colored path",
}
"""Each gauge in plain words, with `{}` for its value."""


def in_words(gauge: str, value: int | str) -> str:
    return GAUGES.get(gauge, f"{gauge} {{}}").format(
        value if isinstance(value, str) else f"{value:,}"
    )


def narrowed(scope: Scope, stats: Stats) -> Scope:
    """Without the sizes that the target has refused."""
    most: dict[str, Any] = stats.target.refused
    return replace(scope, **most)


def in_scope(scope: Scope, stats: Stats) -> list[Milestone]:
    """Each is lowered to the most that the scope allows, or left out if it makes no sense there."""
    capabilities, degree, vertices = (
        stats.target.capabilities or Capabilities(),
        scope.degree(_ANY),
        scope.vertices(_ANY),
    )
    if capabilities.static:
        degree = scope.degree(scope.max_degree or STATIC_DEGREE)
        vertices = scope.vertices(scope.max_vertices or STATIC_VERTICES)
    any_graph, proper = scope.contract.graph_class() == "any", not scope.contract.problem
    cliques = not capabilities.static if capabilities.edges else any_graph
    total = proper and scope.contract.uncolored is None
    lasting = capabilities.deletes and not capabilities.static
    paths = (
        stats.target.tight_degree is not None
        and stats.target.tight_degree <= degree
        and vertices > 4000
    )
    roomy = degree >= EDGES_DEGREE and vertices >= EDGES_VERTICES and not capabilities.static
    most = {
        "edges": _ANY if capabilities.edges and roomy and any_graph else 0,
        "degree": degree,
        "constant-runs": stats.search.at_constants.bit_count(),
        "colors-seen": degree - capabilities.edges if cliques and total else 0,
        "vertices": vertices,
        "batch": _ANY if lasting else 0,
        "two-colored-path": _ANY if paths and lasting else 0,
        "run-length": _ANY if lasting else 0,
        "recolorings": _ANY if lasting and proper and not capabilities.edges else 0,
    }
    lowered = (replace(m, need=min(m.need, most[m.gauge])) for m in STANDARD)
    return [m for m in lowered if m.need]


def status(milestone: Milestone, stats: Stats) -> str:
    """`passed`, `missed`, or `ruled out` if it takes a recoloring and the target never recolors."""
    if stats.peaks.get(milestone.gauge, 0) >= milestone.need:
        return "passed"
    played = milestone.name in stats.search.attempted and not stats.target.refused
    return "ruled out" if played and not stats.peaks.get("recolorings") else "missed"


def script_failed(milestone: Milestone, stats: Stats) -> bool:
    """Whether its run was played to the end without reaching it, so more time will not help."""
    played = milestone.name in stats.search.attempted and not stats.target.refused
    return played and status(milestone, stats) == "missed"


def basics_unmet(scope: Scope, stats: Stats) -> bool:
    """Whether a basic milestone, a required situation or a check's first turn is still to come."""
    basic = (m for m in in_scope(scope, stats) if m.basic and m.name not in stats.search.attempted)
    return bool(stats.missed() or stats.not_made()) or any(
        status(m, stats) == "missed" for m in basic
    )
