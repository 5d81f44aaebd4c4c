"""Each feature of the contract means the same under each command, kind of target and engine.

Most faults of this sort need only two things to meet. So the cases are a seeded covering set: every
two values of two factors are in one of them. Each case runs a right target and a wrong one, and
must give both verdicts, or else the one refusal that `refusal` expects.
"""

import random
import shlex
import sys
from importlib.util import find_spec
from itertools import combinations, product
from typing import NamedTuple
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import run_state_machine_as_test

import dyncolor_fuzz
from command import SUBJECTS, subject
from dyncolor_fuzz import UsageError
from dyncolor_fuzz.commands import run_fuzz
from dyncolor_fuzz.cost import job as cost_job
from dyncolor_fuzz.options import Request
from dyncolor_spec.contract import TERMS

_MAY_GIVE_UP = {"palette": 5, "uncolored": 9, "uncolored_anytime": True}
FEATURES = {
    "palette": ({"palette": 40, "first_color": 1}, "palette"),
    "max_recourse": ({"max_recourse": 1}, "recourse"),
    "graphs": ({"graphs": "bipartite", "max_degeneracy": 2, **_MAY_GIVE_UP}, "proper"),
    "uncolored": ({"palette": 2, "uncolored": 9}, "uncolored"),
    "problem": ({"palette": 1, "uncolored": 9, "problem": "Sharing"}, "uncolored"),
    "min_n": ({"min_n": 4}, "proper"),
    "any_ids": ({"any_ids": True}, "proper"),
}
"""For each, its flags and the check that the wrong target fails."""
ENGINES = {
    "verify": ["swarm", "hypothesis", "exhaustive", "atheris"],
    "fuzz": ["swarm", "hypothesis", "atheris"],
    "replay": ["every", "sampled"],
    "state_machine": [""],
    "cost": [""],
}
"""A replay has no engine, so its ways of reading take that place."""
KINDS = ["class", "function", "program", "static program"]
UPDATES = "+ 0 1, + 0 2, + 0 3, + 3 4, + 4 5, + 1 4, - 0 3, + 2 4"
SHARED_STAR = "label 0 shared, label 1 shared, label 2 shared, + 1 3, + 2 3, + 0 1, + 0 2, + 0 4"


class Case(NamedTuple):
    command: str
    engine: str
    kind: str
    things: str
    feature: str

    @property
    def static(self):
        return self.kind in ("function", "static program")

    def refusal(self):
        if self.feature == "any_ids" and self.kind != "function":
            return "--any-ids is for a Python function"
        if self.feature == "max_recourse" and self.static:
            return "has no recourse"
        return None

    def pairs(self):
        """A refusal comes before any run, so it covers only the pair that is refused."""
        if self.refusal():
            return {(self.kind, self.feature)}
        return {pair for pair in combinations(self, 2) if "" not in pair}


def covering_set():
    cases = [
        Case(command, engine, *rest)
        for command, engines in ENGINES.items()
        for engine in engines
        for rest in product(KINDS, ["vertices", "edges"], FEATURES)
    ]
    random.Random(1).shuffle(cases)
    pairs = {case: case.pairs() for case in cases}
    left = set().union(*pairs.values())
    while left:
        yield (best := max(cases, key=lambda case: len(pairs[case] & left)))
        left -= pairs[best]


def target_and_flags(case, quality):
    flags = {**FEATURES[case.feature][0], "static": case.static, "max_n": 7, "max_degree": 4}
    if "problem" in flags:
        flags["problem"] = subject(f"versatile:Sharing{'Edges' if case.things == 'edges' else ''}")
    option = {"feature": case.feature, "things": case.things, "quality": quality}
    if "program" in case.kind:
        words = [sys.executable, "-S", str(SUBJECTS / "versatile.py"), *option.values()]
        return None, flags | {"cmd": shlex.join(words)}
    name = "static" if case.static else "dynamic"
    return subject(f"versatile:{name}"), flags | {"option": option}


def run_machine(target, flags, wrong):
    how = settings(
        max_examples=300 if wrong else 5,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    try:
        run_state_machine_as_test(dyncolor_fuzz.state_machine(target, **flags), settings=how)
    except UsageError:
        raise
    except Exception as error:
        return [error.check]
    return []


def failed_checks(case, quality, folder):
    (target, flags), wrong = target_and_flags(case, quality), quality == "wrong"
    if case.command == "state_machine":
        return run_machine(target, flags, wrong)
    flags |= {"seed": 1, "shrink_time": 0, "out": folder / quality}
    search = {"engine": case.engine, "updates": 30_000 if wrong else 200}
    if case.command == "verify":
        result = dyncolor_fuzz.verify(target, **flags, **search)
    elif case.command == "fuzz":
        result = run_fuzz(Request.of("fuzz", [target], flags | search), lambda news: None)
    elif case.command == "cost":
        claim = {"call_time": "n**3"} if case.static else {"recourse": "n*n"}
        with patch.object(cost_job, "_FIRST_CHECK_UPDATES", search["updates"]):
            result = dyncolor_fuzz.cost(target, **flags, **claim, time=3600)
    else:
        updates = SHARED_STAR if case.feature == "problem" else UPDATES
        lines = ["dyncolor-trace 3", "n 6", "max_degree 4", *updates.split(", ")]
        (path := folder / "updates.trace").write_text("\n".join(lines))
        result = dyncolor_fuzz.replay(path, target, check=case.engine, **flags)
    assert result.failures or result.stats.updates
    return [failure.check for failure in result.failures]


@pytest.mark.slow
@pytest.mark.parametrize("case", sorted(covering_set()), ids=lambda c: "-".join(filter(None, c)))
def test_the_verdict_is_right_or_the_refusal_clear(case, tmp_path):
    if case.engine == "atheris" and not find_spec("atheris"):
        pytest.skip("Atheris is not installed")
    if words := case.refusal():
        with pytest.raises(UsageError, match=words):
            failed_checks(case, "right", tmp_path)
    else:
        assert failed_checks(case, "right", tmp_path) == []
        assert failed_checks(case, "wrong", tmp_path) == [FEATURES[case.feature][1]]


def test_timing_a_replay_builds_nothing_below_min_n(tmp_path):
    target, flags = target_and_flags(Case("replay", "", "class", "vertices", "min_n"), "right")
    (path := tmp_path / "edge.trace").write_text("dyncolor-trace 1\nn 6\nmax_degree 4\n+ 0 1")
    result = dyncolor_fuzz.replay(path, target, repeat=1, out=tmp_path, **flags)
    assert result and result.row.usage


def test_every_term_of_the_contract_is_in_a_feature():
    used = {flag for flags, _ in FEATURES.values() for flag in flags}
    assert used == TERMS.keys()
