"""Coverage-guided search with Atheris.

`atheris.Fuzz` never returns and runs no clean-up, so the job ends through `session.conclude`. The
sandbox, not libFuzzer, deals with hangs, signals and memory.
"""

import os
from collections.abc import Hashable, Sequence
from contextlib import suppress

import atheris

from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.runner.journal import READING, STOP, Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import chance
from dyncolor_fuzz.search.atheris import mutation
from dyncolor_fuzz.search.atheris.codec import LONGEST, Program, encode, play_bytes
from dyncolor_fuzz.search.atheris.comparisons import Comparisons, can_record
from dyncolor_fuzz.search.atheris.instrument import Feedback, instrument_target, situations
from dyncolor_fuzz.search.atheris.lanes import Frontier, Lane
from dyncolor_fuzz.search.atheris.mutation import Mutator
from dyncolor_fuzz.search.cases import smoke_test
from dyncolor_fuzz.targets.driver import Coverage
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
_FINE, _MOVES = "fine", "moves"
"""The lanes: short inputs of single updates, and inputs with whole moves."""
_SHARES = {_FINE: 0.5, _MOVES: 0.5}
_INPUT_EFFORT = 10_000
"""What an input costs besides its run: mutating it, and reporting what it reached."""
_TRACING_EFFORT = 200
"""What the instrumented code adds to an update."""
_MOST_SEEN = 500_000


class FuzzerRemark(Remark):
    NO_OPERANDS = (
        "this release of Atheris does not show what the target compares, so conditions on exact "
        "numbers were met only by chance. Releases 3.0 and 3.1 do."
    )


class Fuzzer:
    """The two callbacks that libFuzzer needs."""

    def __init__(
        self,
        session: Session,
        scope: Scope,
        seed: int,
        corpus: Sequence[bytes] = (),
        *,
        maximize: str | None = None,
        only_corpus: bool = False,
    ) -> None:
        self._session, self._scope, self._pick = session, scope, picker(seed)
        self._maximize, self._only_corpus = maximize, only_corpus
        if session.journal.shared:
            session.follow_to_the_end()
        # This finishes the target's lazy imports. Under plain libFuzzer only an input may fail.
        with session.tolerant() if session.journal.shared else suppress(Violation):
            smoke_test(scope).play(session, scope, session.target.variants[0], 0)
        self._corpus = list(corpus) or mutation.seeds(scope)
        self._lanes = {
            name: Lane(share) for name, share in _SHARES.items() if not maximize or name == _MOVES
        }
        self._mutators = {name: Mutator(self._pick, fine=name == _FINE) for name in self._lanes}
        for place, data in enumerate(self._corpus, 1):
            self._lanes[self._lane_of(Program.parse(data))].stored.append((place, data))
        self._drawn: Lane | None = None
        """The lane whose turn it is."""
        self._parent: bytes | None = None
        self._best = (0, self._corpus[0])
        self._seen: set[int] = set()
        """The hashes of the inputs that have been handed out."""
        self._comparisons, self._frontier = None, Frontier()
        if instrument_target(session.target):
            if can_record():
                self._comparisons = Comparisons()
            else:
                session.stats.note(FuzzerRemark.NO_OPERANDS())
        self._feedback = Feedback()

    def _lane_of(self, program: Program) -> str:
        return _FINE if _FINE in self._lanes and mutation.is_fine(program) else _MOVES

    def mutate(self, data: bytes, max_size: int, seed: int) -> bytes:
        """The next input. `data` is one that libFuzzer has kept, for the branches that it reached.

        While an input of the corpus runs, the bookmark is its place there, counted from 1.
        """
        progress = self._session.stats.search
        if self._only_corpus:
            progress.bookmark += 1
            if progress.bookmark > len(self._corpus):
                raise Stop
            return self._corpus[progress.bookmark - 1][:max_size]
        self._lanes[self._lane_of(Program.parse(data))].keep(data)
        name, lane = min(self._lanes.items(), key=lambda pair: pair[1].spent / pair[1].share)
        self._drawn, self._parent = lane, None
        if len(self._seen) > _MOST_SEEN:
            self._seen.clear()
        while True:
            progress.bookmark, data = (
                lane.stored.popleft() if lane.stored else (0, bytes(self._breed(name, max_size)))
            )
            if hash(data) not in self._seen:
                self._seen.add(hash(data))
                return data[:max_size]

    def _breed(self, name: str, max_size: int) -> Program:
        lane, mutator, pick = self._lanes[name], self._mutators[name], self._pick
        if not lane.parents:
            return mutator.fresh()
        if name == _FINE and pick(3) and (goal := self._frontier.next_goal()):
            program = Program.parse(goal.data)
            if not pick(4):
                program = mutator.solve(program, [goal.operands])
            elif pick(2):
                program = mutator.nudge(program)
            else:
                program = mutator.mutate(program, Program.parse(lane.choose(pick)))
            return mutator.trim(program)
        # Meeting one of those comparisons may reach new code, even if the input itself did not.
        if lane.near_miss and pick(2):
            missed, operands = lane.near_miss
            return mutator.trim(mutator.solve(Program.parse(missed), operands))
        self._parent = self._best[1] if self._maximize and not pick(20) else lane.choose(pick)
        program = Program.parse(self._parent)
        if lane.near_miss and not pick(4):  # to learn what the target compares next
            program = mutator.extend(program)
        elif pick(5):
            program = mutator.mutate(program, Program.parse(lane.choose(pick)))
        else:  # libFuzzer's own. The header stays: a random one would be a huge, slow graph.
            program.records = Program.parse(atheris.Mutate(self._parent, max_size)).records
        return mutator.trim(program)

    def test_one_input(self, data: bytes) -> None:
        session, name = self._session, self._lane_of(Program.parse(data))
        lane, coverage = self._lanes[name], None
        with session.tolerant():
            coverage = self._play(data, name)
        lane.near_miss = (data, coverage.operands) if coverage and coverage.operands else None
        facts: list[Hashable] = [(name, mark) for mark in coverage.marks] if coverage else []
        if run := session.run:
            # Where the code shows, a short input is judged by that alone.
            if not (coverage and name == _FINE):
                facts += situations(run, self._maximize)
            if self._maximize and (value := run.peaks.get(self._maximize, 0)) > self._best[0]:
                self._best = (value, data)
        if self._feedback.report(facts):
            lane.keep(data)
        if self._drawn:
            effort = run.effort + _TRACING_EFFORT * run.position if run else 0
            self._drawn.charge(self._parent, _INPUT_EFFORT + effort)

    def _play(self, data: bytes, lane: str) -> Coverage | None:
        """Returns what the target's code has shown, besides the branches that Atheris counts."""
        session = self._session
        if self._comparisons and lane == _FINE:  # recording would slow a long input down
            with self._comparisons.recording():
                play_bytes(session, self._scope, data)
            # Without the records that made no update, a mutation is likelier to hit one that did.
            played = encode(session.trace(), session.target.variants)
            self._frontier.learn(played, self._comparisons.sites)
            return self._comparisons.coverage()
        play_bytes(session, self._scope, data)
        with session.journal.guarded(READING):
            coverage = session.driver.coverage()
        if coverage:
            session.stats.reached["run-with-coverage"] += 1
        return coverage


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
