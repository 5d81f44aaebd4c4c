"""Plans, and the cases that they become at a given size.

A *plan* is a named script, with a rule for its sizes and a list of what it needs from the target.
A *case* is a plan at one size, ready to be played as one run.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from dyncolor_fuzz.generators.batching import BatchingBuilder
from dyncolor_fuzz.generators.builder import LONGEST_RUN, Builder, Pick, Script, picker
from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.runner.session import Session

_MOST_READS, _MOST_READS_IF_NEEDED = 80, 300
"""A `fitted` run reads all colors after every update if there are at most this many."""

Need = Callable[[TargetProfile], object]
"""Something that the target and its contract must allow, such as deletions."""


@dataclass(frozen=True)
class Given:
    """What the size of a case may depend on."""

    profile: TargetProfile = field(default_factory=TargetProfile)
    scope: Scope = field(default_factory=Scope)
    pick: Pick = lambda k: 0
    constants: Sequence[int] = ()
    """Those in the target's own code."""

    @classmethod
    def of(
        cls, session: Session, parameters: Mapping[str, Any], scope: Scope, pick: Pick
    ) -> "Given":
        """For a target that has had a first run. `parameters` is its answer to `probe_spec`."""
        stats = session.stats
        profile = TargetProfile(
            stats.target.capabilities or TargetProfile().capabilities,
            scope.contract.graph_class(),
            parameters.get("name", ""),
            parameters=parameters,
            tight_degree=stats.target.tight_degree,
            has_own_problem=scope.contract.problem is not None,
            judged_by_sparsity=scope.contract.speaks_of_sparsity(),
        )
        return cls(profile, scope, pick)


class Size(NamedTuple):
    n: int
    max_degree: int
    length: int = LONGEST_RUN


Sizes = Callable[[int, Given], Size]
"""From the one number that a plan is asked for, which is usually Δ, to the size of the run."""


@dataclass(frozen=True)
class Plan:
    name: str
    script: Script
    sizes: Sizes
    needs: Sequence[Need] = ()
    reading: str = "every"
    """When the colors are read: after `every` update, `sampled`, or `batched`.

    With `fitted`, it is after every update if the graph is small, and else sampled.
    """
    forecast: str = ""
    """Cases with the same word here cost alike, so the smaller tell what the larger would take."""
    milestone: tuple[str, int] = ("", 0)
    """The milestone that it is to reach, and the least size that does."""
    updates: Callable[[int, int], float] = lambda n, degree: 3 * n
    """About how many updates a case has, given n and Δ."""
    fixed: Sequence[int] = ()
    """Sizes at which every swarm plays it."""
    boundaries: tuple[int, int, int] | None = None
    """It is also played around each boundary from the first of these numbers on: up to the second
    for powers of two and round numbers, and up to the third for the target's own constants."""
    weight: float = 1
    """Below 1, its fixed runs come sooner than their cost alone would put them."""
    drawn: Sequence[int] = (0,)
    """The sizes to draw from, when none is asked for."""
    share: float = 0
    """Its part of the effort of the swarm's random runs."""
    after: float = 0
    """The effort that a search spends before the first of those."""
    aims_at: Sequence[str] = ()
    """The inner specs for which it is a scenario."""

    def suits(self, profile: TargetProfile) -> bool:
        aimed = not self.aims_at or profile.spec in self.aims_at
        return aimed and all(need(profile) for need in self.needs)

    def at(self, size: int, given: Given) -> "Case":
        name, least = self.milestone
        return Case(
            self, *self.sizes(size, given), milestones=(name,) if name and size >= least else ()
        )

    def draw(self, given: Given) -> "Case":
        return self.at(self.drawn[given.pick(len(self.drawn)) if self.drawn[1:] else 0], given)


@dataclass(frozen=True)
class Case:
    plan: Plan
    n: int
    max_degree: int
    length: int = LONGEST_RUN
    effort: float = float("inf")
    milestones: tuple[str, ...] = ()
    unlucky: int | None = None
    """If given, the target's random draws repeat in streaks of up to this length."""

    @property
    def updates(self) -> float:
        """A rough guess."""
        return (
            self.length if self.length < LONGEST_RUN else self.plan.updates(self.n, self.max_degree)
        )

    def _reading(self, stats: Stats) -> str:
        if self.plan.reading != "fitted":
            return self.plan.reading
        capabilities, edges = (
            stats.target.capabilities or Capabilities(),
            min(self.n * self.max_degree / 2, self.updates / 6),
        )
        # Sampling would leave out some checks, or would not ask a program for an update's ends.
        loses_much = stats.target.needs_every_change or not (
            capabilities.points and capabilities.in_process
        )
        most = _MOST_READS_IF_NEEDED if loses_much else _MOST_READS
        return "every" if (2 * edges if capabilities.edges else self.n) <= most else "sampled"

    def within(self, scope: Scope) -> "Case":
        """Cut down to what the target supports."""
        return replace(self, n=scope.vertices(self.n), max_degree=scope.degree(self.max_degree))

    def play(self, session: Session, scope: Scope, options: Mapping[str, Any], seed: int) -> Run:
        """`seed` fixes both the target's seed and the script's choices."""
        pick, reading = picker(seed), self._reading(session.stats)
        header = scope.header(self.n, self.max_degree, pick(SEEDS), options)
        batched = reading == "batched"
        sampled = reading == "sampled"
        run = session.start(replace(header, batched=batched, sampled=sampled, unlucky=self.unlucky))
        builder = BatchingBuilder if batched else Builder
        profile = Given.of(session, run.parameters, scope, pick).profile
        builder(run, pick, self.length, self.effort, profile).play(self.plan.script)
        return run
