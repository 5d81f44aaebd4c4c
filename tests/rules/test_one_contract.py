"""Where a problem meets an overflow, a static function or the removal of vertices."""

import hashlib
import random
from dataclasses import replace

import pytest

import dyncolor_fuzz
from command import subject
from dyncolor_fuzz import Target
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import Trace, format_trace, legal
from dyncolor_fuzz.options import contract_of
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.atheris.codec import encode, play_bytes
from dyncolor_spec.errors import Violation
from rules.test_problems import play, searched

PHYSICS, JACOBIAN = "physics-batches", subject("solvers:Jacobian")
CHANNELS = {"palette": "4", "uncolored": 4}


@pytest.mark.parametrize(
    ("name", "problem", "terms", "check"),
    [
        ("fills_delta_colors", "maximal-edge-coloring", {"static": True}, None),
        ("leaves_a_delta_color", "maximal-edge-coloring", {"static": True}, "valid"),
        ("OverflowIsEight", PHYSICS, {"palette": "8", "uncolored": 8}, None),
        ("OverflowIsEight", PHYSICS, {"palette": "9"}, "valid"),
        ("Engine", PHYSICS, {"palette": "8", "uncolored": 8}, "palette"),
        ("Engine", PHYSICS, {"palette": "8", "uncolored": -1}, None),
        ("FixedBlocks", PHYSICS, {"palette": "8", "uncolored": -1}, "uncolored"),
        ("FixedBlocks", PHYSICS, {"palette": "8", "uncolored_anytime": True}, None),
        ("OverflowsAtFixed", PHYSICS, {"palette": "8"}, "uncolored"),
        ("NeverFrees", PHYSICS, {"palette": "8"}, "uncolored"),
        ("FourChannels", "distance-2-coloring", CHANNELS, None),
        ("ThreeOfFourChannels", "distance-2-coloring", CHANNELS, "uncolored"),
        ("compresses", JACOBIAN, {"static": True}, None),
        ("compresses", JACOBIAN, {"static": True, "palette": "n", "uncolored": None}, None),
        ("Leaves", PHYSICS, {}, None),
        ("FixedLeavesContacts", PHYSICS, {}, "exception"),
    ],
)
def test_the_verdict_goes_by_the_problem(name, problem, terms, check):
    found, stats = searched(name, problem, updates=3000 if check else 700, **terms)
    assert found == check
    assert check or not stats.missed()


def test_colors_that_could_never_clash_are_no_pass():
    star = [("label fixed", 0, 0), ("+", 0, 1), ("+", 0, 2), ("+", 2, 3)]
    assert not play("OnlyAtFixed", PHYSICS, [*star, ("+", 0, 3)]).check.tested
    assert play("Engine", PHYSICS, star).check.tested


def scene(name, **how):
    draw = random.Random(2)
    pairs = [(draw.choice("+++-"), draw.randrange(30), draw.randrange(30)) for _ in range(500)]
    updates = [*(("label fixed", v, v) for v in range(5)), *pairs]
    contract = contract_of({"problem": PHYSICS, "palette": "8"})
    session = Session(Target.python(subject(f"solvers:{name}")))
    session.play(legal(Trace(300, 29, 0, updates, contract, **how))[0], Sampling())
    session.settle()
    return session.stats


def test_a_sampled_replay_asks_the_problem_about_each_new_edge():
    assert scene("Engine").reached["uncolored"] > 20
    with pytest.raises(Violation, match="the problem would accept"):
        scene("FixedBlocks")


def test_a_run_that_cannot_see_the_moment_says_so():
    stats = scene("FixedBlocks", sampled=True)
    assert "uncolored" not in stats.checks and "was not checked" in str(stats.notes[0])


def test_a_vertex_returns_with_the_first_label(tmp_path):
    flags = {"problem": PHYSICS, "updates": 5000, "out": tmp_path, "shrink_time": 0}
    (failure,) = dyncolor_fuzz.verify(subject("solvers:ReturnsFixed"), **flags).failures
    assert "has the first label" in failure.message
    assert failure.path.read_text().startswith("dyncolor-trace 4")


def decoded(data):
    session = Session(Target.python(subject("solvers:Leaves")))
    play_bytes(session, Scope(contract_of({"problem": PHYSICS})), data)
    return session.trace()


def test_the_fuzzer_removes_a_vertex_of_any_label():
    updates = [("label fixed", 1, 1), ("+", 0, 1), ("v-", 1, 1)]
    trace = Trace(3, 2, 0, updates, contract_of({"problem": PHYSICS}))
    assert decoded(encode(trace)) == trace
    assert decoded(encode(trace)[:-4]) == replace(trace, updates=updates[:2])


def test_inputs_with_labels_decode_as_they_did_in_release_b9bba3a():
    inputs = (bytes([0, 3, 0, 6, 0, 0]) + random.Random(k).randbytes(204) for k in range(12))
    text = "".join(format_trace(decoded(data)) for data in inputs)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "19419bf30f6a32bc"
