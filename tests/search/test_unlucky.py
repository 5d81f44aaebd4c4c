"""Unlucky draws reach ties and fallbacks, and leave right code alone."""

import random
import subprocess
import sys
from itertools import groupby

import pytest

import dyncolor_fuzz
from command import subject
from dyncolor_fuzz.reports.snippet import python_snippet
from dyncolor_fuzz.targets.unlucky import steer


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


@pytest.mark.parametrize("name", ["DoubleKeys", "LongKeys", "HashesBySeeding", "Persists"])
def test_right_code_passes(name):
    result = dyncolor_fuzz.verify(subject(f"thresholds:{name}"), updates=8000)
    assert result and result.stats.reached["unlucky-run"]
