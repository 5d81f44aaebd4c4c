"""Coverage-guided search with Atheris.

`atheris.Fuzz` never returns and runs no clean-up, so the job ends through `session.conclude`. The
sandbox, not libFuzzer, deals with hangs, signals and memory.
"""

import os
from bisect import insort
from collections.abc import Callable, Hashable, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

import atheris

from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.runner.journal import READING, STOP, Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import cases, chance
from dyncolor_fuzz.search.atheris import codec, mutation
from dyncolor_fuzz.search.atheris.codec import OPENINGS, Opening, Program
from dyncolor_fuzz.search.atheris.comparisons import Comparisons, can_record
from dyncolor_fuzz.search.atheris.instrument import Feedback, instrument_target, situations
from dyncolor_fuzz.search.atheris.lanes import Frontier, Lane
from dyncolor_fuzz.search.atheris.mutation import Mutator
from dyncolor_fuzz.search.forecast import Forecast
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Given, RandomRun
from dyncolor_fuzz.targets.driver import Coverage
from dyncolor_spec.errors import Violation

_SIGNALS = ("segv", "bus", "abrt", "ill", "fpe", "int", "term", "xfsz", "usr1", "usr2")
_FLAGS = (
    *(f"-handle_{name}=0" for name in _SIGNALS),
    f"-max_len={codec.LONGEST}",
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
"""Two lanes: short inputs of single updates, and inputs with whole moves. Each opening has one."""
_FINE_SHARE, _MOVES_SHARE, _OPENINGS_SHARE = 0.3, 0.1, 0.6
_INPUT_EFFORT = 10_000
"""What an input costs besides its run: mutating it, and reporting what it reached."""
_TRACING_EFFORT = 200
"""What the instrumented code adds to an update."""
_PATIENCE = 20.0
"""The seconds that one large run may be expected to take."""
_BACK_OFF = 0.05
"""A lane whose input would be too costly waits until the effort has grown by this part."""
_MOST_HASHES = 500_000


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
        maximize: str | None = None,
        only_corpus: bool = False,
    ) -> None:
        self._session, self._scope, self._pick = session, scope, picker(seed)
        self._seed, self._maximize, self._only_corpus = seed, maximize, only_corpus
        if session.journal.shared:
            session.follow_to_the_end()
        # A first run does the target's lazy imports. Plain libFuzzer reports only inputs' failures.
        self._given = Given(scope=scope, pick=self._pick)
        with nullcontext() if session.journal.shared else suppress(Violation):
            self._given = cases.survey(session, scope, self._pick)
        self._forecast = Forecast(session.stats, _PATIENCE)
        self._corpus = list(corpus) or mutation.seeds(scope)
        self._lanes = {_MOVES: Lane(_MOVES_SHARE)}
        if not maximize:  # an opening's reads may be too few to show the cost of each update
            plans = [name for name in OPENINGS if PLANS[name].suits(self._given.profile)]
            self._lanes[_FINE] = Lane(_FINE_SHARE)
            for name in () if session.target.static else plans:
                self._lanes[name] = Lane(_OPENINGS_SHARE / len(plans))
        self._mutator = Mutator(self._pick, self._given.constants, fine=False)
        self._fine_mutator = Mutator(self._pick, self._given.constants, fine=True)
        for place, data in enumerate(self._corpus, 1):
            program = Program.parse(data)
            size = program.opening.size if program.opening else 0
            insort(self._lanes[self._lane_of(program)].stored, (size, place, data))
        self._current_lane: Lane | None = None
        self._parent: bytes | None = None
        self._best = (0, self._corpus[0])
        self._hashes_tried: set[int] = set()
        self._comparisons, self._frontier = None, Frontier()
        if instrument_target(session.target):
            if can_record():
                self._comparisons = Comparisons(session.journal.cells)
            else:
                session.stats.note(FuzzerRemark.NO_OPERANDS())
        self._feedback = Feedback()

    def _lane_of(self, program: Program) -> str:
        if program.opening and program.opening.plan in self._lanes:
            return program.opening.plan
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
        if len(self._hashes_tried) > _MOST_HASHES:
            self._hashes_tried.clear()
        while True:
            name, lane = min(self._lanes.items(), key=lambda pair: pair[1].spent / pair[1].share)
            if _FINE in self._lanes and self._lanes[_FINE].stored:  # cheap, and may be a user's own
                name, lane = _FINE, self._lanes[_FINE]
            self._current_lane, self._parent, progress.bookmark = lane, None, 0
            if lane.stored:
                _, progress.bookmark, data = lane.stored.popleft()
            elif program := self._reopen(name) if name in OPENINGS else self._breed(name, max_size):
                data = bytes(program)
            if hash(data) not in self._hashes_tried:
                self._hashes_tried.add(hash(data))
                return data[:max_size]
            lane.spent += _INPUT_EFFORT

    def _reopen(self, plan: str) -> Program | None:
        """A kept input of this plan with other records at its end, another seed or another size.

        None if the target cannot afford it.
        """
        lane, pick = self._lanes[plan], self._pick
        program = Program(1, 2, 0, 0, 0, [], opening=Opening(plan, OPENINGS[plan][0]))
        if lane.parents:
            self._parent = lane.choose(pick)
            program = Program.parse(self._parent)
            if not pick(4):
                return self._mutator.extend(program)
        assert program.opening
        size = mutation.next_size(plan, lane.sizes, self._given.constants, pick) if pick(4) else 0
        program.opening = opening = Opening(plan, size or program.opening.size)
        program.seed, program.variant = pick(SEEDS), pick(2) and pick(8)
        case = codec.opening_case(self._session, self._scope, program)
        if not case or self._forecast.objection(case):
            lane.spent *= 1 + _BACK_OFF
            return None
        if isinstance(case.plan, RandomRun):
            program.opening = opening._replace(streak=cases.unlucky_streak(case, self._given) or 0)
        program.n, program.degree = case.n, case.max_degree  # for the mutations of its records
        return program

    def _breed(self, name: str, max_size: int) -> Program:
        lane, pick = self._lanes[name], self._pick
        mutator = self._fine_mutator if name == _FINE else self._mutator
        if not lane.parents:
            return mutator.fresh()
        if name == _FINE and self._frontier.furthest and not pick(5):
            go_on = mutator.extend if pick(3) else mutator.plant
            return mutator.trim(go_on(Program.parse(self._frontier.furthest)))
        if name == _FINE and pick(3) and (goal := self._frontier.next_goal()):
            program, way = Program.parse(goal.data), pick(8)
            del program.records[goal.miss.position :]
            if way < 3:
                program = mutator.solve(program, [goal.miss.operands])
            elif way < 6:
                program = mutator.nudge(program, goal.miss.gap)
            elif way < 7:
                program = mutator.plant(program)
            else:
                program = mutator.mutate(program, Program.parse(lane.choose(pick)))
            return mutator.trim(program)
        # The latest input may reach new code once two numbers that it compared are made equal.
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
        session, program = self._session, Program.parse(data)
        name, coverage = self._lane_of(program), None
        lane = self._lanes[name]
        with session.tolerant():
            case = codec.opening_case(session, self._scope, program)
            with self._forecast.measuring(case) if case else nullcontext():
                coverage = self._play(data, name)
        lane.near_miss = (data, coverage.operands) if coverage and coverage.operands else None
        facts: list[Hashable] = [(name == _FINE, m) for m in coverage.marks] if coverage else []
        if program.opening:
            lane.sizes.add(program.opening.size)
            facts.append((name, program.opening.size.bit_length()))
        if run := session.run:
            # If the target's code gives coverage, a short input is judged by that alone.
            if not (coverage and name == _FINE):
                facts += situations(run, self._maximize)
            if self._maximize and (value := run.peaks.get(self._maximize, 0)) > self._best[0]:
                self._best = (value, data)
        if self._feedback.report(facts):
            lane.keep(data)
        if self._current_lane:
            effort = run.effort + _TRACING_EFFORT * run.position if run else 0
            self._current_lane.charge(self._parent, _INPUT_EFFORT + effort)

    def _play(self, data: bytes, lane: str) -> Coverage | None:
        """Returns what the target's code has shown, besides the branches that Atheris counts."""
        session = self._session
        if self._comparisons and lane == _FINE:  # recording would slow a long input down
            with self._comparisons.recording():
                codec.play_bytes(session, self._scope, data)
            # Without the records that made no update, a mutation is likelier to hit one that did.
            played = codec.encode(session.trace(), session.target.variants)
            self._frontier.learn(played, self._comparisons.misses)
            return self._comparisons.coverage()
        codec.play_bytes(session, self._scope, data)
        with session.journal.guarded(READING):
            coverage = session.driver.coverage()
        if coverage:
            session.stats.reached["run-with-coverage"] += 1
        return coverage

    def fuzz(self, *folders: str) -> None:
        """Run libFuzzer until the job ends. It saves the inputs that it keeps in the folder."""
        session = self._session

        def concluding(callback: Callable[..., Any], *arguments: Any) -> Any:
            """Nothing may be raised into Atheris: release 3.0 hangs if a mutator does that."""
            try:
                if session.journal.cells[STOP]:
                    raise Stop
                return callback(*arguments)
            except BaseException as ending:
                session.conclude(ending)

        flags = ["dyncolor", *_FLAGS, f"-seed={1 + self._seed % (SEEDS - 1)}", *folders]
        test, mutate = partial(concluding, self.test_one_input), partial(concluding, self.mutate)
        atheris.Setup(flags, test, custom_mutator=mutate)
        atheris.Fuzz()


def search(session: Session, scope: Scope, seed: int) -> None:
    chance.one_of_each(session, scope, seed)
    Fuzzer(session, scope, seed).fuzz()
