"""Lanes: kinds of input that each get a share of the effort, and breed among themselves.

In one pool, the large inputs would take nearly all the time. They would also meet the first steps
of a rare condition by chance, so that the short input which could go on from there is never new.
"""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field

from dyncolor_fuzz.generators.builder import Pick
from dyncolor_fuzz.search.atheris.comparisons import Branch, Miss

_FAIR_EFFORT = 30_000
"""An input whose mutants cost more than this is chosen less often, in proportion."""
_NEWEST = 8
_MOST_DRAWS = 100


@dataclass
class Lane:
    share: float
    spent: float = 0
    stored: deque[tuple[int, int, bytes]] = field(default_factory=deque)
    """The inputs of the corpus that have yet to be run, in order: size of opening, place, bytes."""
    parents: list[bytes] = field(default_factory=list)
    """The inputs that reached something new, the oldest first."""
    efforts: dict[bytes, int] = field(default_factory=dict)
    """For each parent, a running mean of what its mutants have cost."""
    near_miss: tuple[bytes, list[tuple[int, int]]] | None = None
    """The latest input, and the numbers that the target then compared and found unequal."""
    sizes: set[int] = field(default_factory=set)
    """In the lane of an opening, the sizes that have been tried."""

    def keep(self, data: bytes) -> None:
        if data not in self.efforts:
            self.parents.append(data)
            self.efforts[data] = 0

    def charge(self, parent: bytes | None, effort: int) -> None:
        self.spent += effort
        if parent is not None and parent in self.efforts:
            self.efforts[parent] = ((self.efforts[parent] or effort) + effort) // 2

    def choose(self, pick: Pick) -> bytes:
        """A parent: half the time one of the newest, as those have had the fewest mutants."""
        for _ in range(_MOST_DRAWS):
            among = len(self.parents) if pick(2) else 1 + pick(min(_NEWEST, len(self.parents)))
            parent = self.parents[-1 - pick(among)]
            if pick(self.efforts[parent]) < _FAIR_EFFORT:
                break
        return parent


@dataclass
class Goal:
    """A comparison that has always come out one way, and the input that came closest."""

    miss: Miss
    data: bytes
    tries: int = 0
    """The mutants that have been aimed at it since the gap last shrank."""


class Frontier:
    """Where the fuzzer is stuck. Each step toward a new branch starts from the best so far."""

    def __init__(self) -> None:
        self._goals: dict[Branch, Goal] = {}
        self._taken: set[Branch] = set()
        self.furthest = b""
        """The latest input to take a new branch. A fault there may need more updates to show."""

    def learn(self, data: bytes, misses: Mapping[Branch, Miss]) -> None:
        if not self._taken.issuperset(misses):
            self._taken.update(misses)
            self.furthest = data
        for branch, miss in misses.items():
            site, place, outcome = branch
            other, goal = (site, place, not outcome), self._goals.get(branch)
            if other in self._taken or (site, place + 1, outcome) in self._taken:
                self._goals.pop(branch, None)
                self._goals.pop(other, None)
            elif not goal or miss.gap < goal.miss.gap:
                self._goals[branch] = Goal(miss, data)
            # An input that is as close, and hardly longer, takes over: the old may be a dead end.
            elif miss.gap == goal.miss.gap and miss.position <= goal.miss.position + 1:
                goal.miss, goal.data = miss, data

    def next_goal(self) -> Goal | None:
        """The one that has had the fewest tries, since some can never be met."""
        goal = min(self._goals.values(), key=lambda goal: goal.tries, default=None)
        if goal:
            goal.tries += 1
        return goal
