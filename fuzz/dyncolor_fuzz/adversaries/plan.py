"""One generated run before it is played."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from dyncolor_fuzz.adversaries.batching import BatchingBuilder
from dyncolor_fuzz.adversaries.builder import LONGEST_RUN, Builder, Pick, picker
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.trace import SEEDS
from dyncolor_fuzz.session.runner import Run
from dyncolor_fuzz.session.session import Session


@dataclass(frozen=True)
class Plan:
    n: int
    max_degree: int
    script: Callable[[Builder], object]
    length: int = LONGEST_RUN
    effort: float = float("inf")
    reading: str = "every"
    """When the colors are read: after `every` update, `sampled`, or `batched`."""
    ladder: str = ""
    """Plans of one ladder differ only in size, so that each foretells what the next will cost."""
    milestone: str = ""
    """One that a target or its contract may rule out, as it does if this plan ends short of it."""

    def fits(self, scope: Scope) -> bool:
        return (scope.vertices(self.n), scope.degree(self.max_degree)) == (self.n, self.max_degree)

    def play(self, session: Session, scope: Scope, options: Mapping[str, Any], seed: int) -> Run:
        """`seed` fixes both the target's seed and the adversary's choices."""
        pick = picker(seed)
        header = scope.header(self.n, self.max_degree, pick(SEEDS), options)
        batched = self.reading == "batched"
        run = session.start(replace(header, batched=batched, sampled=self.reading == "sampled"))
        builder = BatchingBuilder if batched else Builder
        builder(run, pick, self.length, self.effort).play(self.script)
        return run


Scenario = Callable[[Pick, Mapping[str, Any]], Plan | None]
"""Draws a plan that aims at one algorithm's rare situations, given the answer of `probe_spec`.

That answer comes from an earlier small run with the same options. None means that the scenario does
not apply to these parameters. A plan outside the user's scope is skipped.
"""
