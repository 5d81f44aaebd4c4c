"""Coverage-guided search with Atheris.

`atheris.Fuzz` never returns and runs no clean-up, so the job ends through `session.conclude`. The
sandbox, not libFuzzer, deals with hangs, signals and memory.
"""

import os
from collections import deque
from collections.abc import Sequence
from contextlib import suppress

import atheris

from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.runner.journal import READING, STOP, Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import chance
from dyncolor_fuzz.search.atheris import mutation
from dyncolor_fuzz.search.atheris.codec import LONGEST, Program, play_bytes
from dyncolor_fuzz.search.atheris.instrument import Feedback, instrument_target
from dyncolor_fuzz.search.suites.table import tour
from dyncolor_spec.errors import Violation

_SIGNALS = ("segv", "bus", "abrt", "ill", "fpe", "int", "term", "xfsz", "usr1", "usr2")
_FLAGS = (
    *(f"-handle_{name}=0" for name in _SIGNALS),
    f"-max_len={LONGEST}",
    f"-exact_artifact_path={os.devnull}",
    "-timeout=1000000",
    "-report_slow_units=1000000",
    "-rss_limit_mb=0",
    "-malloc_limit_mb=0",
    "-reload=0",
    "-print_funcs=0",
    "-use_value_profile=1",
    "-mutate_depth=1",
    "-shrink=1",
)
_FAIR_EFFORT = 30_000
_MOST_PARENTS = 20_000


class Fuzzer:
    """The two callbacks that libFuzzer needs.

    A `fine` one keeps to short inputs of single updates. Among whole moves, a long input meets the
    first steps of a condition by chance, and the short one that could climb it is never news.
    """

    def __init__(
        self,
        session: Session,
        scope: Scope,
        seed: int,
        corpus: Sequence[bytes] = (),
        *,
        maximize: str | None = None,
        fine: bool = False,
        only_corpus: bool = False,
    ) -> None:
        self._session, self._scope, self._pick = session, scope, picker(seed)
        self._maximize, self._only_corpus = maximize, only_corpus
        self._mutator = mutation.Mutator(self._pick, fine=fine)
        if session.journal.shared:
            session.follow_to_the_end()
        # This finishes the target's lazy imports. Under plain libFuzzer only an input may fail.
        with session.tolerant() if session.journal.shared else suppress(Violation):
            tour(scope).play(session, scope, session.target.variants[0], 0)
        self._corpus = list(corpus) or mutation.seeds(scope)
        self._best = (0, self._corpus[0])
        self._parent = self._corpus[0]
        self._recent = deque([self._parent], 16)
        self._effort: dict[bytes, int] = {}
        """For each input of the corpus, the effort that its mutations have taken."""
        self._news: deque[bytes] = deque(maxlen=8)
        """The latest inputs with which a program reached new code."""
        self._near_miss: tuple[bytes, list[tuple[int, int]]] | None = None
        """The latest input, and the numbers that the program then compared and found unequal."""
        self._fine, self._sees_code = fine, instrument_target(session.target) > 0
        self._feedback = Feedback(maximize)

    def mutate(self, data: bytes, max_size: int, seed: int) -> bytes:
        """Hands out the corpus first, in its order: libFuzzer keeps only what adds coverage."""
        stats, pick = self._session.stats, self._pick
        stats.search.bookmark += 1
        if stats.search.bookmark <= len(self._corpus):
            self._parent = self._corpus[stats.search.bookmark - 1]
            return self._parent[:max_size]
        if self._only_corpus:
            raise Stop
        # Try to satisfy one of those comparisons. That may reach new code even if the input itself
        # did not.
        if self._near_miss and pick(2):
            missed, operands = self._near_miss
            program = self._mutator.solve(Program.parse(missed), operands)
            return bytes(self._mutator.trim(program))[:max_size]
        self._parent = data = self._choose(data)
        program = Program.parse(data)
        # Extend an input that reached new code, to learn what the program compares next.
        if self._news and not pick(4):
            program = self._mutator.extend(program)
        elif pick(5):
            other = Program.parse(self._recent[pick(len(self._recent))])
            program = self._mutator.mutate(program, other)
        else:  # libFuzzer's own, which know the operands of the target's comparisons
            # The header stays: a random one would be a huge, slow graph.
            program.records = Program.parse(atheris.Mutate(data, max_size)).records
        return bytes(self._mutator.trim(program))[:max_size]

    def _choose(self, offered: bytes) -> bytes:
        """Choose an input to mutate, so that each gets the same effort.

        Equal turns would not do, since a dense graph costs as much as a thousand small ones.
        """
        if self._maximize and not self._pick(20):
            return self._best[1]
        if self._news and self._pick(2):
            newest = self._news[self._pick(1 + self._pick(len(self._news)))]
            if self._pick(self._effort.get(newest, 0)) < _FAIR_EFFORT:
                return newest
        if offered not in self._effort:
            self._recent.appendleft(offered)
            return offered
        if self._pick(2):  # the newest inputs are at the edge of what is known
            offered = self._recent[self._pick(1 + self._pick(len(self._recent)))]
        while self._pick(self._effort.get(offered, 0)) >= _FAIR_EFFORT and self._pick(100):
            offered = self._recent[self._pick(len(self._recent))]
        return offered

    def test_one_input(self, data: bytes) -> None:
        session, self._near_miss = self._session, None
        with session.tolerant():
            play_bytes(session, self._scope, data)
            self._relay_coverage(data)
        if run := session.run:
            if not (self._fine and self._sees_code):
                self._feedback.report(run)
            if len(self._effort) > _MOST_PARENTS:
                self._effort.clear()
            self._effort[self._parent] = (
                self._effort.get(self._parent, run.effort) + run.effort
            ) // 2
            if self._maximize and (value := run.peaks.get(self._maximize, 0)) > self._best[0]:
                self._best = (value, data)

    def _relay_coverage(self, data: bytes) -> None:
        with self._session.journal.guarded(READING):
            coverage = self._session.driver.coverage()
        if coverage:
            self._sees_code = True
            self._session.stats.reached["run-with-coverage"] += 1
            if self._feedback.relay(coverage.marks):
                self._news.appendleft(data)
            self._near_miss = (data, coverage.operands) if coverage.operands else None


def fuzz(session: Session, fuzzer: Fuzzer, seed: int, arguments: Sequence[str] = ()) -> None:
    def test_one_input(data: bytes) -> None:
        try:
            if session.journal.cells[STOP]:
                raise Stop
            fuzzer.test_one_input(data)
        except BaseException as ending:
            session.conclude(ending)

    def mutate(data: bytes, max_size: int, seed: int) -> bytes:
        try:
            return fuzzer.mutate(data, max_size, seed)
        except BaseException as ending:  # Atheris 3.0 hangs if a mutator raises
            session.conclude(ending)
            raise

    flags = ["dyncolor", *_FLAGS, f"-seed={1 + seed % (SEEDS - 1)}", *arguments]
    atheris.Setup(flags, test_one_input, custom_mutator=mutate)
    atheris.Fuzz()


def search(session: Session, scope: Scope, seed: int) -> None:
    chance.one_of_each(session, scope, seed)
    fuzz(session, Fuzzer(session, scope, seed), seed)
