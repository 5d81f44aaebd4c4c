"""One round of a campaign: all that it needs goes in, and all that it learned comes out.

A round uses no file of the campaign, so it runs alike in a thread or on another machine.
"""

import os
import re
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from dyncolor_fuzz.campaign.notes import CampaignRemark
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import SearchProgress
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox import company
from dyncolor_fuzz.sandbox.process import upon_our_end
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
    corpus: Sequence[bytes]
    keep_going: bool
    maximize: str | None
    progress: SearchProgress
    """Where the search begins: after the swarm's fixed cases that earlier rounds have played."""
    tries_smallest: bool
    """Whether it ends with the smallest graphs. After Atheris, that takes another process."""
    only_corpus: bool = False
    """Whether it only runs the corpus, in its order, to learn which inputs add nothing."""


class Worst(NamedTuple):
    """The update that cost the most, under --maximize."""

    gauge: str
    value: int
    trace: Trace
    """It reaches the value at its last update."""


def is_worse(value: int, length: int, known: Worst | None) -> bool:
    """Whether a trace of this length has a higher value, or the same one sooner."""
    return not known or (value, -length) > (known.value, -len(known.trace.updates))


@contextmanager
def scratch_folder() -> Iterator[str]:
    """A temporary folder that goes even if this process is killed."""
    path = os.path.join(tempfile.gettempdir(), f"dyncolor-{os.urandom(8).hex()}")
    # A worker that is dying with us may add one more file.
    with upon_our_end('rm -rf -- "$0" || { sleep 1; rm -rf -- "$0"; }', path):
        os.mkdir(path, 0o700)  # only now that the process which will remove it is running
        yield path


@dataclass
class Harvest(company.Search):
    """A round, and what it has learned so far. Its failures are as they were seen."""

    round: Round
    corpus: Sequence[bytes] = ()
    """The inputs that added coverage, whether they came from the corpus or are new."""
    redundant: Sequence[bytes] = ()
    """The inputs of the corpus that are known to have been run, and to have added nothing."""
    judged_all: bool = False
    """Whether every other input of the corpus is known to add something."""
    fatal: Sequence[bytes] = ()
    """The input of the corpus, if any, whose failure ended the round."""
    coverage: int = 0
    worst: Worst | None = None
    absent: str | None = None
    """Why the engine could not run on that machine."""
    _kept: int | None = None
    """How many inputs libFuzzer says that it has kept."""
    _printed: bytes = b""

    def repetition(self, updates: int) -> "Harvest":
        return Harvest(replace(self.round, seconds=None, updates=updates))

    def run(self, halt: threading.Event) -> None:
        round = self.round
        self.absent = missing(round.engine)
        if self.absent:
            return

        def on_poll(updates: int) -> None:
            self.updates = updates
            if company.someone_waits() and round.seconds:
                watch.deadline = 0

        deadline = time.monotonic() + (round.seconds or float("inf"))
        watch = Watch(deadline, halt, on_poll, self._on_event, self._on_output)
        with scratch_folder() as scratch:
            with Sandbox(round.target, round.limits) as sandbox:
                outcome = sandbox.call(
                    _job, round, scratch, watch=watch, most_updates=round.updates, searching=True
                )
                self.stats, failure = outcome.stats, outcome.failure
                place = self.stats.search.bookmark
                self.fatal = round.corpus[place - 1 : place] if failure else ()
                if round.tries_smallest and not (failure or round.only_corpus):
                    failure = try_smallest(sandbox, round.scope, watch, self.stats)
            self._gather({path.name: path.read_bytes() for path in Path(scratch).iterdir()})
        if failure:
            self.failures.setdefault(failure.cause, failure)

    def _on_event(self, event: Worst | Failure) -> None:
        if isinstance(event, Worst):
            self.worst = event
        else:
            self.failures[event.cause] = event

    def _on_output(self, printed: bytes) -> None:
        if self.round.engine == "atheris":  # libFuzzer writes a line in pieces
            self._printed = self._printed[-_LONGEST_STATUS:] + printed
            for coverage, inputs in _STATUS.findall(self._printed):
                self.coverage = max(self.coverage, int(coverage))
                self._kept = int(inputs) - 1  # it begins with an input that has no file

    def _gather(self, files: dict[str, bytes]) -> None:
        """libFuzzer ignores a write that fails. So a missing file shows that an input added nothing
        only if all the files are whole, and are as many as libFuzzer says that it has kept.
        """
        self.corpus = [data for name, data in files.items() if name == file_name(data)]
        if len(self.corpus) < (self._kept or 0):
            self.stats.note(CampaignRemark.UNSAVED_INPUTS())
        if self.round.only_corpus and len(self.corpus) == self._kept:
            finished = self.round.corpus[: max(self.stats.search.bookmark - 1, 0)]
            self.redundant = [data for data in finished if file_name(data) not in files]
            self.judged_all = len(finished) == len(self.round.corpus)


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
        if value and is_worse(value, position, worst):
            trace = session.trace()
            trace = replace(trace, updates=list(trace.updates)[:position], seeds=None)
            session.emit(worst := Worst(gauge, value, trace))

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
    session.stats.search = round.progress
    if round.engine != "atheris":
        search(session, round.engine, scope, round.seed)
        return
    from dyncolor_fuzz.search.atheris.guided import Fuzzer

    fuzzer = Fuzzer(session, scope, round.seed, round.corpus, round.maximize, round.only_corpus)
    fuzzer.fuzz(scratch)
