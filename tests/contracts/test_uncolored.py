"""k colors and an overflow."""

import random

import pytest

import dyncolor_fuzz
from command import program, run, subject
from dyncolor_fuzz import Target, UsageError
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import Trace, legal
from dyncolor_fuzz.runner.journal import Stop
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import search
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import Violation

STAR = [("+", 0, 1), ("+", 0, 2), ("+", 0, 3)]


def session_of(name, k, overflow=-1):
    return Session(Target.python(subject(f"partial:{name}"), k=k, overflow=overflow))


def broken_check(name, k, overflow=-1, mark=None):
    session = session_of(name, k, overflow)
    session.reset(4000)
    with pytest.raises((Stop, Violation)) as ending:
        search(session, "swarm", Scope(Contract(str(k), uncolored=mark or str(overflow)), 12), 1)
    session.settle()
    assert ending.type is not Stop or session.stats.reached["uncolored"] > 20
    return getattr(ending.value, "check", None)


@pytest.mark.slow
@pytest.mark.parametrize("k", [2, 5])
@pytest.mark.parametrize(
    ("name", "check"),
    [
        *((name, None) for name in ("Batches", "Slots", "Retries", "BothMove", "Evicts", "Lazy")),
        *((name, "uncolored") for name in ("LastBatchUnused", "NeverFrees", "AllOverflow")),
        *((name, "uncolored") for name in ("CountsNeighbors", "DropsBoth", "DropsOnContact")),
        ("OverflowFreesLast", "proper"),
        ("RetriesBlindly", "proper"),
    ],
)
def test_only_a_full_neighborhood_excuses(name, check, k):
    assert broken_check(name, k) == check


@pytest.mark.slow
@pytest.mark.parametrize("overflow", [None, 0, 3, "spill", float("inf"), (0, 0)])
def test_any_value_can_be_the_mark(overflow):
    assert broken_check("Retries", 3, overflow) is None
    assert broken_check("CountsNeighbors", 3, overflow) == "uncolored"


def test_colors_with_names_are_counted_without_the_mark():
    assert broken_check("Named", 3, mark="spill") is None


def test_another_mark_is_no_excuse():
    assert broken_check("Slots", 3, None, mark="-1") == "proper"
    assert broken_check("Slots", 3, -1, mark="None") == "palette"


def churn(name, **how):
    draw = random.Random(5)
    updates = [(draw.choice("++-"), draw.randrange(40), draw.randrange(40)) for _ in range(3000)]
    contract, options = Contract("3", uncolored="-1"), {"k": 3}
    trace = legal(Trace(200, 9, 0, updates, contract, options, **how))[0]
    try:
        session_of(name, 3).play(trace, Sampling())
    except Violation as violation:
        return violation.check
    return None


@pytest.mark.parametrize("how", [{}, {"sampled": True}, {"batched": True}], ids=str)
@pytest.mark.parametrize("name", ["Batches", "Retries", "BothMove", "Evicts", "Lazy"])
def test_a_run_that_looks_away_blames_no_right_colorer(name, how):
    assert churn(name, **how) is None


@pytest.mark.parametrize("name", ["LastBatchUnused", "NeverFrees", "CountsNeighbors", "DropsBoth"])
def test_a_sampled_replay_holds_each_update_to_the_rule(name):
    assert churn(name) == "uncolored"


def test_too_few_neighbors_are_no_excuse_even_unwatched():
    trace = Trace(4, 3, 0, STAR, Contract("4", uncolored="-1"), batched=True)
    with pytest.raises(Violation, match="never had more neighbors than 2"):
        session_of("AllOverflow", 4).play(trace)


@pytest.mark.parametrize("overflow", [-1, None])
def test_getting_a_color_again_is_recourse(overflow):
    contract = Contract("1", max_recourse="2-deg", uncolored=str(overflow))
    updates = [("+", 0, 1), ("+", 1, 2), ("-", 0, 1), ("-", 1, 2)]
    session, options = session_of("Retries", 1, overflow), {"k": 1, "overflow": overflow}
    run = session.play(Trace(3, 2, 0, updates, contract, options))
    assert run.reached["recoloring"] == 2


@pytest.mark.parametrize("name", ["AllOverflow", "OnlyLoneEdges", "DropsOnContact"])
def test_even_the_waiver_does_not_pass_leaving_all_uncolored(name, tmp_path):
    (path := tmp_path / "graph.txt").write_text("a b\nb c\nc a\n")
    flags = {"palette": 4, "uncolored": -1, "uncolored_anytime": True}
    result = dyncolor_fuzz.replay(path, subject(f"partial:{name}"), **flags)
    assert result.verdict == "inconclusive" and "no two neighbors" in str(result)


def test_the_result_gives_the_share(tmp_path):
    (path := tmp_path / "star.txt").write_text("".join(f"hub {i}\n" for i in "abcdefgh"))
    flags = {"palette": 4, "uncolored": -1, "uncolored_anytime": True}
    result = dyncolor_fuzz.replay(path, subject("partial:LastBatchUnused"), **flags)
    assert result and "62.5% uncolored" in str(result).splitlines()[0]
    assert result.to_json()["uncolored"] == {"count": 5, "of": 8, "share": 0.625}
    assert "uncolored" not in result.to_json()["checks"]


def test_a_failure_shrinks_and_its_trace_has_the_contract(tmp_path):
    target = subject("partial:LastBatchUnused")
    flags = ("--palette", 4, "--uncolored", -1, "--seed", 1, "--updates", 2000)
    assert run("verify", target, *flags, cwd=tmp_path).returncode == 1
    (path,) = tmp_path.rglob("*.trace")
    assert path.read_text().startswith("dyncolor-trace 2")
    (failure,) = dyncolor_fuzz.replay(path, target).failures
    assert failure.check == "uncolored" and len(failure.trace.updates) <= 5
    assert dyncolor_fuzz.replay(path, subject("partial:Batches"))
    assert dyncolor_fuzz.replay(path, target, uncolored_anytime=True)


def test_a_program_may_leave_things_uncolored():
    flags = {"palette": 3, "uncolored": -1, "updates": 500}
    result = dyncolor_fuzz.verify(cmd=program("partial:for_the_speaker"), **flags)
    assert result and result.stats.reached["uncolored"]


def test_the_waiver_needs_a_value():
    with pytest.raises(UsageError, match="needs the value"):
        dyncolor_fuzz.verify(subject("partial:Slots"), uncolored_anytime=True)
