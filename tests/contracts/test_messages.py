"""A result names the likely cause where the failure alone would mislead."""

import pytest

import dyncolor_fuzz
from command import subject


@pytest.mark.parametrize(
    ("name", "option", "said"),
    [
        ("OwnBound", {}, "nothing was given for delta"),
        ("OpenEnded", {}, "nothing was given for **kwargs"),
        ("OwnBound", {"delta": 11}, None),
    ],
)
def test_a_bound_that_was_not_passed_is_named(name, option, said, tmp_path):
    flags = {"option": option, "updates": 500, "shrink_time": 0, "out": tmp_path}
    result = dyncolor_fuzz.verify(subject(f"misread:{name}"), **flags)
    told = [note for note in result.to_json()["notes"] if "was not passed" in note]
    assert result.verdict == "fail" and len(told) == bool(said)
    assert not said or (said in str(result) and told[0].startswith("max_degree = "))


def test_a_leak_is_called_one(tmp_path):
    flags = {"memory": 60, "max_n": 6, "updates": 2000, "engine": "exhaustive", "out": tmp_path}
    result = dyncolor_fuzz.verify(subject("misread:Leaks"), **flags)
    assert result.verdict == "inconclusive"
    assert "seems to leak" in str(result) and "native" not in str(result)
