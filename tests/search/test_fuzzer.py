"""The fuzzer: what it learns of comparisons, and the inputs that open with a plan."""

import hashlib
import json
from pathlib import Path

import pytest

from command import needs_atheris, subject
from dyncolor.cli.common import resolve
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import format_trace
from dyncolor_fuzz.runner.journal import POSITION
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.atheris import codec
from dyncolor_fuzz.search.atheris.codec import OPENINGS, Opening, Program, play_bytes
from dyncolor_fuzz.search.atheris.mutation import Mutator
from dyncolor_spec.contract import Contract

RECORDED = Path(__file__).with_name("decoded_openings.json")
"""What each opening played when it was first released. Add to it, but never change an entry."""


@needs_atheris
def test_atheris_still_has_the_private_function_and_each_comparison_keeps_its_meaning():
    import atheris

    from dyncolor_fuzz.search.atheris.comparisons import Comparisons, can_record

    def compare(x, y):
        numbers = [x < 5, 5 <= x, x == y, x != 5, y >= x, 2 < x < y]  # noqa: SIM300
        return [*numbers, (x // 99, x) > (0, 9), "a" < "b" * x]  # noqa: SIM300

    pairs = [(x, y) for x in (0, 4, 5, 12) for y in (4, 5.0)]
    expected = [compare(*pair) for pair in pairs]
    atheris.instrument_func(compare)
    comparisons, original = Comparisons({POSITION: 7}), atheris._trace_cmp
    with comparisons.recording():
        assert [compare(*pair) for pair in pairs] == expected
    assert can_record() and atheris._trace_cmp is original
    assert {(1, (4, 5), 7), (3, (12, 9), 7)} <= set(comparisons.misses.values())


@needs_atheris
def test_without_that_function_the_fuzzer_goes_on_and_says_so(monkeypatch):
    from dyncolor_fuzz.search.atheris import comparisons, guided

    monkeypatch.setattr(comparisons, "_HOOK", "_renamed")
    monkeypatch.setattr(guided, "instrument_target", lambda target: 1)  # or it would be our tests
    session = Session(Target.python(subject("correct:Plain")))
    guided.Fuzzer(session, Scope(), 0).test_one_input(bytes(Program(2, 4, 0, 0, 0, [(0, 0, 1)])))
    assert session.stats.has(guided.FuzzerRemark.NO_OPERANDS) and session.run.position == 1


@needs_atheris
@pytest.mark.parametrize("name", ["Ranges", "Remainders", "Tuples", "Members"])
def test_a_guard_is_climbed(name, tmp_path):
    import dyncolor_fuzz

    flags = {"engine": "atheris", "updates": 600_000, "max_degree": 3, "shrink_time": 0}
    (failure,) = dyncolor_fuzz.verify(subject(f"guards:{name}"), out=tmp_path, **flags).failures
    assert failure.check == "exception"


def test_a_nudge_can_lengthen_or_shorten_a_burst_by_the_whole_gap():
    mutator, burst = Mutator(picker(0), fine=True), [(16, 0, v) for v in range(1, 9)]
    nudged = [mutator.nudge(Program(9, 9, 0, 0, 0, [*burst]), 7).records for _ in range(200)]
    assert {1, 7, 9, 15} <= {len(each) for each in nudged if {op for op, _, _ in each} == {16}}


@needs_atheris
def test_the_frontier_keeps_the_closest_miss_and_the_latest_new_branch():
    from dyncolor_fuzz.search.atheris.comparisons import Miss
    from dyncolor_fuzz.search.atheris.lanes import Frontier

    frontier = Frontier()
    for data, gap in [(b"far", 5), (b"near", 1), (b"between", 3)]:
        frontier.learn(data, {(1, 0, False): Miss(gap, (9 - gap, 9), 2)})
    assert (frontier.next_goal().data, frontier.furthest) == (b"near", b"far")
    frontier.learn(b"met", {(1, 0, True): Miss(0, (9, 9), 2)})
    assert (frontier.next_goal(), frontier.furthest) == (None, b"met")


def opened(target, opening, records=(), scope=None):
    session = Session(resolve(target))
    program = Program(1, 2, 0, 0, 5, [*records], opening=opening)
    assert Program.parse(bytes(program)) == program
    play_bytes(session, scope or Scope(), bytes(program))
    return session.trace()


def digest(plan):
    names = {"edge-palette": "edge-tree", "edge-clique": "edge-tree"}
    tight = plan in ("long-fan", "long-paths")
    target = subject("vizing:Vizing") if tight else names.get(plan, subject("correct:WithVertices"))
    scope = Scope(Contract(palette="delta+1")) if tight else None
    trace = opened(target, Opening(plan, 0), [(0, 0, 1), (35, 2, 9)], scope)
    assert len(trace.updates) > 10
    steps = [trace.n, trace.max_degree, trace.seed, list(trace.updates)]
    return hashlib.sha256(json.dumps(steps).encode()).hexdigest()[:12]


@pytest.mark.parametrize("plan", OPENINGS)
def test_an_opening_plays_what_it_did_when_it_was_stored(plan):
    assert digest(plan) == json.loads(RECORDED.read_text())[plan]


def test_no_input_of_the_old_kind_has_the_mark():
    assert int.from_bytes(codec.MAGIC[:2]) >= codec.MOST_DEGREE


def test_openings_reach_large_sizes_and_records_follow_them():
    plain = subject("correct:Plain")
    assert opened(plain, Opening("tall-hub", 300)).max_degree == 300
    assert (
        max(v for _, *ends in opened(plain, Opening("far-ids", 70_000)).updates for v in ends)
        > 2**16
    )
    chain = opened(plain, Opening("chain", 1100))
    longer = opened(plain, Opening("chain", 1100), [(16, 7, 8)])
    assert longer.updates == [*chain.updates, ("-", 7, 8)]


def test_an_opening_keeps_to_the_scope_and_an_unknown_one_is_passed_over():
    plain, streak = subject("correct:Plain"), Opening("small-mix", 30, 9)
    assert opened(plain, streak).unlucky == 9
    assert opened(plain, streak, scope=Scope(fair_draws=True)).unlucky is None
    small = opened(
        plain, Opening("tall-hub", 2**32 - 1), scope=Scope(max_degree=3, max_vertices=40)
    )
    assert (small.n, small.max_degree) == (28, 3)
    assert format_trace(opened(plain, Opening("of-next-year", 9))) == format_trace(
        opened(plain, None)
    )
