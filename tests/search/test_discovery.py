"""Hard kinds of fault are found under most seeds, and the seed of a failure repeats it."""

import random

import pytest

import dyncolor
import dyncolor_fuzz
from algorithms.driving import mostly_found
from command import subject
from dyncolor_fuzz import Target
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.options import contract_of


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "contract", "updates", "check"),
    [
        ("escaping:LighterEndCountsInBytes", {}, 60_000, "proper"),
        ("escaping:RandomCountsInBytes", {}, 120_000, "proper"),
        ("solvers:FullHubMeetsFixed", {"problem": "physics-batches"}, 20_000, "valid"),
    ],
)
def test_a_fault_at_one_degree_of_a_hub(name, contract, updates, check):
    assert mostly_found(Target.python(subject(name)), updates, check, Scope(contract_of(contract)))


@pytest.mark.slow
def test_rejection_sampling_gives_up_under_fair_draws_before_a_pass_is_full():
    target = Target.python(subject("escaping:GivesUpLate"))
    assert mostly_found(target, 250_000, "proper", Scope(fair_draws=True))


def draws_from_the_first_two(n, max_degree, seed):
    """Its first colors are honest, so few insertions are conflicts under another seed."""
    rng, most = random.Random(seed), [max_degree + 1]
    colorer = dyncolor.Levels(
        n=n, max_degree=max_degree, probe_choose=lambda k: rng.randrange(min(k, *most))
    )
    most[0] = 2
    return colorer


@pytest.mark.slow
def test_a_statistical_check_goes_on_while_its_evidence_grows():
    assert mostly_found(Target.python(draws_from_the_first_two), 20_000, "draws")


def test_a_failure_names_the_seed_and_the_workers_that_repeat_it(tmp_path):
    target, flags = subject("planted:ByteVertex"), {"out": tmp_path, "shrink_time": 0}
    first = dyncolor_fuzz.verify(target, seed=3, workers=2, updates=40_000, **flags)
    assert "seed 3, 2 workers" in str(first)
    recorded = {key: first.to_json()[key] for key in ("seed", "workers")}
    again = dyncolor_fuzz.verify(target, updates=40_000, **recorded, **flags)
    assert again.failures[0].trace == first.failures[0].trace
