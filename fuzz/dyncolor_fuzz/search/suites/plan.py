"""Plans, and the cases that they become at a given size.

A *plan* is a script, with a rule for its sizes and a list of what it needs from the target. Its
type says who plays it. A *case* is a plan at one size, ready to be played as one run. A plan is
declared by decorating its script:

    @BoundaryRun(sizes=by_vertices(2), boundaries=range(16, 20_001))
    def chain(b: Builder) -> None: ...
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, NamedTuple, TypeVar

from dyncolor_fuzz.generators.batching import BatchingBuilder
from dyncolor_fuzz.generators.builder import LONGEST_RUN, Builder, Pick, Script, picker, spread
from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.runner.session import Session

_MOST_READS, _MOST_READS_IF_NEEDED = 80, 300
"""A `FITTED` run reads all colors after every update if there are at most this many."""

Need = Callable[[TargetProfile], object]
"""Something that the target and its contract must allow, such as deletions."""
AnyScript = TypeVar("AnyScript", bound=Script)

PLANS: dict[str, "Plan"] = {}
"""Every plan that has been declared, by name."""


class Reads(Enum):
    """When the runs of a plan read the colors."""

    EVERY = auto()
    """All of them, after every update."""
    FITTED = auto()
    """As `EVERY` if the graph is small. Otherwise an update's ends, and now and then all."""
    BATCHED = auto()
    """After batches of updates, and sometimes only a few of them."""


@dataclass(frozen=True)
class Given:
    """What the size of a case may depend on."""

    profile: TargetProfile = field(default_factory=TargetProfile)
    scope: Scope = field(default_factory=Scope)
    pick: Pick = lambda k: 0
    constants: Sequence[int] = ()
    """Those in the target's own code."""
    steerable: bool = False
    """Whether its random draws may be made unlucky."""

    @classmethod
    def of(
        cls, session: Session, parameters: Mapping[str, Any], scope: Scope, pick: Pick
    ) -> "Given":
        """For a target that has had a first run. `parameters` is its answer to `probe_spec`."""
        facts = session.stats.target
        profile = TargetProfile(
            facts.capabilities or Capabilities(),
            scope.contract.graph_class(),
            parameters.get("name", ""),
            parameters=parameters,
            tight_degree=facts.tight_degree,
            has_own_problem=scope.contract.problem is not None,
            has_labels=bool(scope.contract.labels()),
            judged_by_sparsity=scope.contract.speaks_of_sparsity(),
        )
        return cls(profile, scope, pick, steerable=not (scope.fair_draws or session.target.argv))


class Size(NamedTuple):
    n: int
    max_degree: int
    length: int = LONGEST_RUN


Sizes = Callable[[int, Given], Size]
"""From the one number that a plan is asked for, which is usually Δ, to the size of the run."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A plan of just this type is played only where the code asks for it by name."""

    sizes: Sizes
    name: str = ""
    """By default that of the script, with hyphens."""
    script: Script = lambda b: None
    needs: Sequence[Need] = ()
    reads: Reads = Reads.EVERY
    updates: Callable[[int, int], float] = lambda n, degree: 3 * n
    """About how many updates a case has, given n and Δ, unless `sizes` sets its length."""

    def __call__(self, script: AnyScript) -> AnyScript:
        """Declare this plan for `script`. Several plans may decorate one script."""
        name = self.name or script.__name__.replace("_", "-")
        assert name not in PLANS, f"two plans are named {name}"
        PLANS[name] = replace(self, name=name, script=script)
        return script

    def suits(self, profile: TargetProfile) -> bool:
        return all(need(profile) for need in self.needs)

    def at(self, size: int, given: Given) -> "Case":
        return Case(self, *self.sizes(size, given))


@dataclass(frozen=True, kw_only=True)
class BoundaryRun(Plan):
    """A plan that every swarm plays at fixed sizes, where code tends to change its behavior."""

    reads: Reads = Reads.FITTED
    standard: Sequence[int] = ()
    """Sizes for every target, in rising order. The smaller tell what the larger would cost."""
    milestones: Sequence[str] = ()
    """Those that its largest standard size is to reach. A full pass waits for such a plan."""
    declared: Callable[[Scope], int | None] = lambda scope: None
    """The size that the user has asked for. If it is larger, the standard sizes go on up to it."""
    boundaries: range = range(0)
    """It is also played around each of the target's constants in this range."""
    exact_sizes: bool = True
    """Whether it is for faults of one exact size. If so it is played around the round numbers too.
    If not, any larger size will do, so it is played only above each constant."""
    static: bool = False
    """Whether it is for static functions, which play no other boundary runs."""
    unlucky: int | None = None
    """The longest streak in the target's random draws, if those can be steered."""

    def at(self, size: int, given: Given) -> "Case":
        return replace(super().at(size, given), unlucky=self.unlucky if given.steerable else None)

    def suits(self, profile: TargetProfile) -> bool:
        return self.static == profile.capabilities.static and super().suits(profile)


@dataclass(frozen=True, kw_only=True)
class RandomRun(Plan):
    """A plan that is played again and again. Its `sizes` is given a length, and draws the rest."""

    lengths: tuple[int, int]
    """The shortest run and the longest."""

    def draw(self, given: Given, longest: int = LONGEST_RUN) -> "Case":
        return self.at(min(spread(given.pick, *self.lengths), longest), given)


@dataclass(frozen=True, kw_only=True)
class Scenario(Plan):
    """A plan that aims at a rare situation of one of the paper's algorithms."""

    specs: Sequence[str]
    """The names of the inner specs that require the situation."""
    drawn: Sequence[int] = (0,)
    """The sizes to draw from."""

    def suits(self, profile: TargetProfile) -> bool:
        return profile.spec in self.specs and super().suits(profile)

    def draw(self, given: Given) -> "Case":
        return self.at(self.drawn[given.pick(len(self.drawn)) if self.drawn[1:] else 0], given)


@dataclass(frozen=True)
class Case:
    plan: Plan
    n: int
    max_degree: int
    length: int = LONGEST_RUN
    effort: float = float("inf")
    """The run is ended once it has cost this much."""
    milestones: Sequence[str] = ()
    """Those that it is to reach."""
    unlucky: int | None = None
    """If given, the target's random draws repeat in streaks of up to this length."""

    @property
    def updates(self) -> float:
        """A rough guess."""
        return (
            self.length if self.length < LONGEST_RUN else self.plan.updates(self.n, self.max_degree)
        )

    def _is_sampled(self, stats: Stats) -> bool:
        capabilities = stats.target.capabilities or Capabilities()
        if self.plan.reads is not Reads.FITTED:
            return False
        edges = min(self.n * self.max_degree / 2, self.updates / 6)
        # Sampling would leave out some checks, or would not ask a program for an update's ends.
        loses_much = stats.target.needs_every_change or not (
            capabilities.points and capabilities.in_process
        )
        most = _MOST_READS_IF_NEEDED if loses_much else _MOST_READS
        return (2 * edges if capabilities.edges else self.n) > most

    def within(self, scope: Scope) -> "Case":
        """Cut down to what the target supports."""
        return replace(self, n=scope.vertices(self.n), max_degree=scope.degree(self.max_degree))

    def play(self, session: Session, scope: Scope, options: Mapping[str, Any], seed: int) -> Run:
        """`seed` fixes both the target's seed and the script's choices."""
        b = self.start(session, scope, options, seed)
        b.play(self.plan.script)
        return b.run

    def start(
        self, session: Session, scope: Scope, options: Mapping[str, Any], seed: int
    ) -> Builder:
        """Begin its run, but do not play the script."""
        pick, dynamic = picker(seed), not session.target.static
        header = scope.header(self.n, self.max_degree, pick(SEEDS), options)
        header = replace(header, plan=self.plan.name)
        batched = dynamic and self.plan.reads is Reads.BATCHED
        sampled = dynamic and self._is_sampled(session.stats)
        run = session.start(replace(header, batched=batched, sampled=sampled, unlucky=self.unlucky))
        profile = Given.of(session, run.parameters, scope, pick).profile
        builder = BatchingBuilder if batched else Builder
        return builder(run, pick, self.length, self.effort, profile)


# What a plan may need


def deletions(profile: TargetProfile) -> bool:
    return profile.capabilities.deletes


def vertex_colors(profile: TargetProfile) -> bool:
    return not profile.capabilities.edges


def edge_colors(profile: TargetProfile) -> bool:
    return profile.capabilities.edges


def any_graph(profile: TargetProfile) -> bool:
    return profile.graphs == "any"
