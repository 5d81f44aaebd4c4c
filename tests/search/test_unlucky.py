"""Unlucky draws reach ties and fallbacks, and leave right code alone."""

import random
import subprocess
import sys
from itertools import groupby

import numpy
import pytest

import dyncolor_fuzz
from command import subject
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.snippet import python_snippet
from dyncolor_fuzz.runner.session import RunRemark, Session
from dyncolor_fuzz.targets.blame import TargetError
from dyncolor_fuzz.targets.loading import load
from dyncolor_fuzz.targets.unlucky import steer
from dyncolor_spec.contract import Contract
from dyncolor_spec.graph import INSERT


@pytest.fixture
def steered():
    before = random.random, random.seed, dict(vars(random.Random))
    steer(3000)
    yield
    steer(None)
    assert (random.random, random.seed, dict(vars(random.Random))) == before


def test_streaks_are_bounded_and_wide_draws_stay_distinct(steered):
    rng = random.Random(1)
    words = [rng.getrandbits(32) for _ in range(20_000)]
    assert max(len([*streak]) for _, streak in groupby(words)) == 3000
    for draw in (random.random, lambda: rng.getrandbits(53), lambda: rng.getrandbits(128)):
        assert len({draw() for _ in range(20_000)}) == 20_000


def test_a_seed_or_a_saved_state_still_fixes_the_draws(steered):
    def draws():
        return [random.randrange(1000) for _ in range(50)]

    random.seed(5)
    first, state, second = draws(), random.getstate(), draws()
    random.setstate(state)
    assert draws() == second
    random.seed(5)
    assert draws() == first


@pytest.mark.parametrize("name", ["ShortKeys", "ScaledKeys", "GivesUp"])
def test_a_failure_says_that_it_needs_bad_luck_and_replays(name, tmp_path):
    target = subject(f"thresholds:{name}")
    result = dyncolor_fuzz.verify(target, updates=20_000, out=tmp_path, shrink_time=1)
    (failure,) = result.failures
    assert "needs unlucky draws" in failure.message and " at thresholds.py:" in failure.message
    assert f"unlucky {failure.trace.unlucky}" in failure.path.read_text()
    assert dyncolor_fuzz.replay(failure.path, target).verdict == "fail"
    assert dyncolor_fuzz.replay(failure.path, target, fair_draws=True).verdict == "pass"
    code = python_snippet(result, failure)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "AssertionError" in done.stderr


def test_fair_draws_turns_it_off():
    assert dyncolor_fuzz.verify(subject("thresholds:ShortKeys"), updates=8000, fair_draws=True)


@pytest.mark.parametrize("name", ["DoubleKeys", "LongKeys", "Persists"])
def test_right_code_passes(name):
    result = dyncolor_fuzz.verify(subject(f"thresholds:{name}"), updates=8000)
    assert result and result.stats.reached["unlucky-run"]


def test_code_that_only_hashes_by_seeding_gets_no_streak():
    result = dyncolor_fuzz.verify(subject("thresholds:HashesBySeeding"), updates=8000)
    assert result and not result.stats.reached["unlucky-run"]


@pytest.mark.parametrize("seed", [0, 123_456])
@pytest.mark.parametrize("way", [*load(subject("hashing:WAYS"))])
def test_a_generator_that_the_target_seeds_gives_its_usual_numbers(way, seed):
    session = Session(Target.python(subject("hashing:Hashes")))
    updates = [(INSERT, 0, 1), (INSERT, 1, 2)]
    session.play(Trace(3, 2, seed, updates, options={"way": way}, unlucky=50))
    session.settle()
    assert not session.stats.notes


@pytest.mark.parametrize("seed", [0, 123_456])
@pytest.mark.parametrize("source", [*load(subject("hashing:SOURCES"))])
def test_a_generator_that_comes_from_the_runs_seed_is_steered(source, seed):
    session = Session(Target.python(subject("hashing:Draws")))
    session.start(Trace(3, 2, seed + 3 * (source == "child"), options={"of": source}, unlucky=50))
    draws = session.driver.instance.draws
    session.settle()
    assert max(len([*streak]) for _, streak in groupby(draws)) == 50


def test_a_count_of_bits_may_be_any_integer(steered):
    assert 0 <= random.getrandbits(numpy.int64(70)) < 2**70


def test_a_recursive_retry_gets_a_note():
    session, limit = Session(Target.python(subject("hashing:Recurses"))), sys.getrecursionlimit()
    pairs = [(INSERT, v, v + 1) for v in range(39)]
    session.play(Trace(40, 2, 77, pairs, Contract(palette="2*delta+1"), unlucky=5000))
    session.settle()
    (note,) = session.stats.remarks
    assert note.code is RunRemark.DEEP_RETRY and "hashing.py:" in str(note)
    assert sys.getrecursionlimit() == limit


def test_endless_recursion_still_fails():
    session = Session(Target.python(subject("hashing:RecursesForEver")))
    with pytest.raises(TargetError, match="RecursionError"):
        try:
            session.play(Trace(2, 1, 77, [(INSERT, 0, 1)], unlucky=5000))
        finally:
            session.settle()
