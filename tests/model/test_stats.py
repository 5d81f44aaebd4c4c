"""Statistics add up field by field, and no field can be left out in silence."""

from collections import Counter
from dataclasses import dataclass, fields

import pytest

from dyncolor_fuzz.model.milestones import Shortfall
from dyncolor_fuzz.model.stats import Mergeable, SearchProgress, Stats, TargetFacts
from dyncolor_fuzz.runner.checks import Disabled


@pytest.mark.parametrize("record", [Stats, TargetFacts, SearchProgress])
def test_every_field_says_how_it_adds_up(record):
    assert all("merge" in each.metadata for each in fields(record))


def test_a_field_without_a_rule_is_an_error():
    @dataclass
    class Forgetful(Mergeable):
        count: int = 0

    with pytest.raises(TypeError, match=r"Forgetful\.count"):
        Forgetful().add(Forgetful())


def test_two_workers_add_up_and_the_second_is_left_as_it_was():
    def second():
        facts = TargetFacts(first_color=1, repeats=False, refused={"max_degree": 9})
        notes = [Shortfall.TOO_SLOW(), Disabled.ASSERTS()]
        return Stats(
            4, 1, Counter(conflict=2), {"degree": 3}, {"deletion"}, notes=notes, target=facts
        )

    other = second()
    first = Stats(3, 1, Counter(conflict=1), {"degree": 5}, notes=[Shortfall.TOO_SLOW()])
    first.target.first_color = 0
    first.add(other).add(Stats(required={"conflict"}, reached=Counter(conflict=1)))
    assert (first.updates, first.reached["conflict"], first.peaks["degree"]) == (7, 4, 5)
    assert first.target == TargetFacts(first_color=0, repeats=False, refused={"max_degree": 9})
    assert (first.remarks, first.reasons) == ([Shortfall.TOO_SLOW()], [Disabled.ASSERTS()])
    assert first.missed() == ["deletion"] and other == second()
