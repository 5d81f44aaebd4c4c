"""Every mutant dies, of the check that its entry names."""

import pytest

from algorithms.driving import mostly_found
from dyncolor.catalog import MUTANTS, REFERENCES


@pytest.mark.slow
@pytest.mark.parametrize("name", MUTANTS)
def test_the_expected_check_catches_it(name):
    assert mostly_found(MUTANTS[name], 15_000, MUTANTS[name].check)


def test_every_reference_has_a_mutant():
    def parent(mutant):
        return max((name for name in REFERENCES if mutant.startswith(name)), key=len)

    assert set(map(parent, MUTANTS)) == set(REFERENCES)
    assert len(MUTANTS) >= 25
