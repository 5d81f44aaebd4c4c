"""Draws that are not random fail, and honest ones do not."""

import random
from itertools import count

import pytest

import dyncolor
import dyncolor_fuzz
from dyncolor_fuzz import Target
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.cases import smoke_test
from dyncolor_fuzz.search.chance import experiments_for
from dyncolor_spec.draws import Draw, check_draws
from dyncolor_spec.errors import Violation


def dice(kind, seed):
    rng, turn = random.Random(7 if kind == "one seed" else seed), count(seed)
    return {
        "fair": rng.randrange,
        "one seed": rng.randrange,
        "never the last": lambda k: rng.randrange(max(k - 1, 1)),
        "the lower of two": lambda k: min(rng.randrange(k), rng.randrange(k)),
        "in turn": lambda k: next(turn) % k,
        "lowest": lambda k: 0,
    }[kind]


def loaded(n, max_degree, seed, kind, algorithm):
    options = {"beta": 2} if algorithm == "Levels" else {}
    colorer = getattr(dyncolor, algorithm)(
        n=n, max_degree=max_degree, probe_choose=dice(kind, seed), **options
    )
    colorer.probe_work = None  # or expected-work would fail first
    return colorer


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "algorithm"),
    [
        ("one seed", "Levels"),
        ("lowest", "Levels"),
        ("never the last", "BlankUnique"),
        ("the lower of two", "RandomPalette"),
        ("in turn", "RandomPalette"),
    ],
)
def test_loaded_dice_fail_the_first_trials(kind, algorithm):
    options, scope = {"kind": kind, "algorithm": algorithm}, Scope()
    session = Session(Target.python(loaded, **options))
    (trial,) = experiments_for(smoke_test(scope).play(session, scope, options, 0))
    with pytest.raises(Violation, match="not drawn uniformly"):
        for turn in range(4):
            trial.conduct(session, scope, options, picker(turn), turn)


def test_verify_finds_an_ignored_seed_and_it_replays(tmp_path):
    target = Target.python(loaded, kind="one seed", algorithm="Levels")
    (failure,) = dyncolor_fuzz.verify(target, updates=20_000, out=tmp_path, shrink_time=0).failures
    assert failure.check == "draws" and failure.trace.draws
    assert dyncolor_fuzz.replay(failure.path, target).failures[0].check == "draws"


def test_fair_dice_pass_and_the_check_is_listed():
    target = Target.python(loaded, kind="fair", algorithm="RandomPalette")
    result = dyncolor_fuzz.verify(target, updates=8000)
    assert result.verdict == "pass" and "draws" in result.stats.checks
    assert result.stats.reached["judged-draw"] > 100


@pytest.mark.parametrize(("choices", "usable"), [(2, 2), (3, 3), (11, 11), (5, 40), (300, 300)])
def test_a_fair_draw_from_any_part_of_the_open_colors_is_no_alarm(choices, usable):
    rng = random.Random(1)
    ranks = [[rng.randrange(choices) for _ in range(300)] for _ in range(12)]
    check_draws([[Draw(r, choices, r, usable) for r in run] for run in ranks])
    with pytest.raises(Violation):
        check_draws([[Draw(r, 2 * choices, r, 2 * usable) for r in run] for run in ranks])
