"""What a search must reach for its pass to be full, and not shallow."""

from dataclasses import dataclass, replace
from typing import Any

from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.tally import Tally
from dyncolor_fuzz.records.traits import Traits

LEFT_OUT = "larger runs were left out"
"""How the note starts on what the target cannot afford."""
TOO_SLOW = "some graphs were not grown to their planned size, as the function had become slow"
STATIC_DEGREE, STATIC_VERTICES = 260, 1101
"""As far as a static function is taken, unless the user declares more."""
EDGES_DEGREE, EDGES_VERTICES = 8, 40_000
"""The size of the random graph that passes the milestone `edges`."""
_ANY = 10**9


@dataclass(frozen=True)
class Milestone:
    name: str
    gauge: str
    need: int
    """The least value of the gauge that passes it."""
    within: int
    """About how many updates the swarm takes to get there."""
    basic: bool = False
    """Whether a search with no budget goes on for it."""


STANDARD = (
    Milestone("first-degree", "degree", 65, 400, basic=True),
    Milestone("first-colors", "colors-seen", 17, 400, basic=True),
    Milestone("batch", "batch", 1001, 100_000),
    Milestone("vertices", "vertices", 65_537, 100_000),
    Milestone("degree", "degree", 4097, 150_000),
    Milestone("two-colored-path", "two-colored-path", 1001, 200_000),
    Milestone("colors", "colors-seen", 257, 400_000),
    Milestone("run-length", "run-length", 65_537, 600_000),
    Milestone("recolorings", "recolorings", 65_537, 600_000),
    Milestone("edges", "edges", 65_537, 600_000),
)


GAUGES = {
    "vertices": "{} vertices",
    "degree": "degree {}",
    "run-length": "{} updates in one run",
    "colors-seen": "{} colors around a vertex",
    "batch": "{} updates between two reads",
    "recolorings": "{} recolorings in one run",
    "edges": "{} edges",
    "two-colored-path": "{} edges in a two-colored path",
}
"""Each gauge in plain words, with `{}` for its value."""


def in_words(gauge: str, value: int) -> str:
    return GAUGES.get(gauge, f"{gauge} {{}}").format(f"{value:,}")


def narrowed(scope: Scope, tally: Tally) -> Scope:
    """Without the sizes that the target has refused."""
    most: dict[str, Any] = tally.refused
    return replace(scope, **most)


def in_scope(scope: Scope, tally: Tally) -> list[Milestone]:
    """Each is lowered to the most that the scope allows, or left out if it makes no sense there."""
    traits, degree, vertices = tally.traits or Traits(), scope.degree(_ANY), scope.vertices(_ANY)
    if traits.static:
        degree, vertices = scope.max_degree or STATIC_DEGREE, scope.max_vertices or STATIC_VERTICES
    cliques = not traits.static if traits.edges else scope.contract.graphs in (None, "any")
    total = scope.contract.uncolored is None
    lasting = traits.deletes and not traits.static
    paths = tally.tight_degree is not None and tally.tight_degree <= degree and vertices > 4000
    roomy = degree >= EDGES_DEGREE and vertices >= EDGES_VERTICES and not traits.static
    most = {
        "edges": _ANY if traits.edges and roomy and scope.contract.graphs in (None, "any") else 0,
        "degree": degree,
        "colors-seen": (degree - traits.edges) * cliques * total,
        "vertices": vertices,
        "batch": _ANY if lasting else 0,
        "two-colored-path": _ANY if paths and lasting else 0,
        "run-length": _ANY if lasting else 0,
        "recolorings": _ANY if lasting and not traits.edges else 0,
    }
    lowered = (replace(m, need=min(m.need, most[m.gauge])) for m in STANDARD)
    return [m for m in lowered if m.need]


def status(milestone: Milestone, tally: Tally) -> str:
    """`passed`, `missed`, or `ruled out` if the plan for it was played and the target left no way.

    A target that never recolors, say, cannot be made to.
    """
    if tally.peaks.get(milestone.gauge, 0) >= milestone.need:
        return "passed"
    return "ruled out" if milestone.name in tally.attempted and not tally.refused else "missed"


def owes_basics(scope: Scope, tally: Tally) -> bool:
    """Whether a basic milestone or a required situation is still to come."""
    basic = (m for m in in_scope(scope, tally) if m.basic and m.name not in tally.attempted)
    return bool(tally.missed()) or any(status(m, tally) == "missed" for m in basic)
