"""One round of a campaign: all that it needs goes in, and all that it learned comes out.

A round uses no file of the campaign, so it runs alike in a thread or on another machine.
"""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dyncolor_fuzz.campaign.scratch import scratch_folder
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import failure_in
from dyncolor_fuzz.search import missing, search
from dyncolor_fuzz.search.atheris import file_name
from dyncolor_fuzz.search.smallest import try_smallest
from dyncolor_fuzz.targets.driver import Unusable
from dyncolor_spec.errors import Violation

_STATUS = re.compile(rb"#\d+\t\w+ +cov: \d+ ft: (\d+) corp: (\d+)/")
"""A line in which libFuzzer gives its coverage, and how many inputs it has kept."""
_LONGEST_STATUS = 100


@dataclass(frozen=True)
class Round:
    target: Target
    scope: Scope
    limits: Limits
    engine: str
    seed: int
    seconds: float | None
    updates: int | None
    corpus: Sequence[bytes] = ()
    keep_going: bool = False
    maximize: str | None = None
    only_corpus: bool = False
    """Whether it only runs the corpus, in its order, to learn which inputs add nothing."""
    fixed_runs: int = 0
    """How many of the swarm's fixed runs earlier rounds have played."""
    costs: dict[str, Any] = field(default_factory=dict)
    """The time and memory that those took, as in `Stats`."""


@dataclass(frozen=True)
class Worst:
    value: int
    trace: Trace
    """It reaches the value at its last update."""

    def beats(self, other: "Worst | None") -> bool:
        return not other or (self.value, len(other.trace.updates)) > (
            other.value,
            len(self.trace.updates),
        )


@dataclass
class Harvest:
    stats: Stats = field(default_factory=Stats)
    failures: dict[str, Failure] = field(default_factory=dict)
    """The shortest of each cause, as it was seen."""
    corpus: list[bytes] = field(default_factory=list)
    """The inputs that added coverage, whether they came from the corpus or are new."""
    unsaved: bool = False
    """Whether there were more of those, which libFuzzer could not write to its temporary folder."""
    redundant: list[bytes] = field(default_factory=list)
    """The inputs of the corpus that are known to have been run, and to have added nothing."""
    judged_all: bool = False
    """Whether every other input of the corpus is known to add something."""
    coverage: int = 0
    worst: Worst | None = None
    cut_short: bool = False
    """Whether a failure ended the round."""
    absent: str | None = None
    """Why the engine could not run on that machine."""

    def take(self, event: Any) -> None:
        if isinstance(event, Worst):
            self.worst = event
        else:
            self.failures[event.cause] = event


def _watch_gauge(session: Session, gauge: str) -> None:
    worst: Worst | None = None

    def on_run(run: Run) -> None:
        nonlocal worst
        if gauge == "work" and "work" not in run.capabilities.probes:
            raise Unusable(
                f"--maximize work needs a count of work, and {session.target.name} has none. Add "
                "probe_work(self), or 'work' in the line protocol; or use --maximize recourse."
            )
        value, position = run.peaks.get(gauge, 0), run.peak_at.get(gauge, 0)
        if value and (not worst or (value, len(worst.trace.updates)) > (worst.value, position)):
            trace = session.trace()
            worst = Worst(value, replace(trace, updates=list(trace.updates)[:position], seeds=None))
            session.emit(worst)

    session.on_run = on_run


def _keep_going(session: Session) -> None:
    shortest: dict[str, int] = {}

    def on_violation(violation: Violation) -> None:
        failure = failure_in(session, violation)
        cause, length = failure.cause, len(failure.trace.updates)
        if length < shortest.get(cause, length + 1):
            shortest[cause] = length
            session.emit(failure)

    session.on_violation = on_violation


def _job(session: Session, round: Round, scratch: str) -> None:
    if round.keep_going:
        _keep_going(session)
    if round.maximize:
        _watch_gauge(session, round.maximize)
    # A worst case that needs unlucky draws would say nothing about the target.
    scope = replace(round.scope, fair_draws=round.scope.fair_draws or bool(round.maximize))
    session.stats.search.costs = round.costs
    if round.engine != "atheris":
        session.stats.search.bookmark = round.fixed_runs
        search(session, round.engine, scope, round.seed)
        return
    from dyncolor_fuzz.search.atheris.guided import Fuzzer, fuzz

    fuzzer = Fuzzer(
        session,
        scope,
        round.seed,
        round.corpus,
        maximize=round.maximize,
        only_corpus=round.only_corpus,
    )
    fuzz(session, fuzzer, round.seed, [scratch])


def play_round(round: Round, watch: Watch | None = None, harvest: Harvest | None = None) -> Harvest:
    """A caller in this process may pass `harvest`, to see it grow."""
    harvest = harvest or Harvest()
    harvest.absent = missing(round.engine)
    if harvest.absent:
        return harvest

    recent, kept = b"", None

    def on_output(printed: bytes) -> None:
        nonlocal recent, kept
        if round.engine == "atheris":
            recent = recent[-_LONGEST_STATUS:] + printed  # libFuzzer writes a line in pieces
            for coverage, inputs in _STATUS.findall(recent):
                harvest.coverage = max(harvest.coverage, int(coverage))
                kept = int(inputs) - 1  # it begins with an input of its own, which has no file

    watch = watch or Watch()
    watch.deadline = time.monotonic() + (round.seconds or float("inf"))
    watch.on_event, watch.on_output = harvest.take, on_output
    with scratch_folder() as scratch:
        with Sandbox(round.target, round.limits) as sandbox:
            outcome = sandbox.call(
                _job, round, scratch, watch=watch, most_updates=round.updates, searching=True
            )
            if round.engine != "atheris" and not outcome.failure:  # Atheris has ended the worker
                outcome.failure = try_smallest(sandbox, round.scope, watch, outcome.stats)
        files = {path.name: path.read_bytes() for path in Path(scratch).iterdir()}
    # libFuzzer ignores a write that fails. So a missing file shows that an input added nothing only
    # if all the files are whole, and are as many as libFuzzer says that it has kept.
    harvest.corpus = [data for name, data in files.items() if name == file_name(data)]
    harvest.unsaved = len(harvest.corpus) < (kept or 0)
    if round.only_corpus and len(harvest.corpus) == kept:
        finished = round.corpus[: max(outcome.stats.search.bookmark - 1, 0)]
        harvest.redundant = [data for data in finished if file_name(data) not in files]
        harvest.judged_all = len(finished) == len(round.corpus)
    harvest.stats, harvest.cut_short = outcome.stats, outcome.failure is not None
    if outcome.failure:
        harvest.failures.setdefault(outcome.failure.cause, outcome.failure)
    return harvest
