"""Lanes: kinds of input that each get a share of the effort, and breed among themselves.

In one pool, the large inputs would take nearly all the time. They would also meet the first steps
of a rare condition by chance, so that the short input which could go on from there is never new.
"""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field

from dyncolor_fuzz.generators.builder import Pick
from dyncolor_fuzz.search.atheris.codec import RECORD

_FAIR_EFFORT = 30_000
"""An input whose mutants cost more than this is chosen less often, in proportion."""
_NEWEST = 8
_MOST_DRAWS = 100


@dataclass
class Lane:
    share: float
    spent: float = 0
    stored: deque[tuple[int, bytes]] = field(default_factory=deque)
    """The inputs of the corpus that have yet to be run, each with its place there."""
    parents: list[bytes] = field(default_factory=list)
    """The inputs that reached something new, the oldest first."""
    efforts: dict[bytes, int] = field(default_factory=dict)
    """For each parent, a running mean of what its mutants have cost."""
    near_miss: tuple[bytes, list[tuple[int, int]]] | None = None
    """The latest input, and the numbers that the target then compared and found unequal."""

    def keep(self, data: bytes) -> None:
        if data not in self.efforts:
            self.parents.append(data)
            self.efforts[data] = 0

    def charge(self, parent: bytes | None, effort: int) -> None:
        self.spent += effort
        if parent is not None and parent in self.efforts:
            self.efforts[parent] = ((self.efforts[parent] or effort) + effort) // 2

    def choose(self, pick: Pick) -> bytes:
        """A parent. Half the time it is one of the newest, which are at the edge of the known."""
        for _ in range(_MOST_DRAWS):
            among = len(self.parents) if pick(2) else 1 + pick(min(_NEWEST, len(self.parents)))
            parent = self.parents[-1 - pick(among)]
            if pick(self.efforts[parent]) < _FAIR_EFFORT:
                break
        return parent


@dataclass
class Goal:
    """A comparison whose operands have never been equal, and the input that came closest."""

    gap: int
    data: bytes
    operands: tuple[int, int]
    tries: int = 0
    """The mutants that have been aimed at it since the gap last shrank."""


class Frontier:
    """Where the fuzzer is stuck. Each step toward a comparison starts from the best so far."""

    def __init__(self) -> None:
        self._goals: dict[int, Goal] = {}
        self._met: set[int] = set()

    def learn(self, data: bytes, sites: Mapping[int, tuple[int, int, int]]) -> None:
        for site, (gap, left, right) in sites.items():
            goal = self._goals.get(site)
            if not gap:
                self._met.add(site)
                self._goals.pop(site, None)
            elif site not in self._met and (not goal or gap < goal.gap):
                self._goals[site] = Goal(gap, data, (left, right))
            # An input that is as close takes its place, so that a dead end is left in time.
            elif goal and gap == goal.gap and len(data) <= len(goal.data) + RECORD.size:
                goal.data, goal.operands = data, (left, right)

    def next_goal(self) -> Goal | None:
        """The one that has had the fewest tries, since some can never be met."""
        goal = min(self._goals.values(), key=lambda goal: goal.tries, default=None)
        if goal:
            goal.tries += 1
        return goal
