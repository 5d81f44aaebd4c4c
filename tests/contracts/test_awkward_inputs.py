"""The smallest graphs, vertices with any ids, and colors that go by the order of a set."""

import pytest

import dyncolor_fuzz
from command import needs_atheris, program, run_json, subject
from dyncolor_fuzz import UsageError
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.snippet import python_snippet
from dyncolor_spec.contract import Contract

PROPER, NEEDS = subject("solvers:Proper"), subject("awkward:needs")


@pytest.fixture
def verify(tmp_path):
    defaults = {"updates": 150, "out": tmp_path}
    return lambda *target, **flags: dyncolor_fuzz.verify(*target, **defaults | flags)


@pytest.mark.parametrize(("least", "engine"), [(1, "swarm"), (2, "exhaustive")])
def test_a_function_gets_the_smallest_graphs_unless_told(least, engine, verify):
    flags = {"static": True, "engine": engine, "option": {"least": least}, "shrink_time": 0}
    result = verify(NEEDS, **flags)
    assert result.failures[0].trace.n == least - 1
    assert f"--min-n {least}" in str(result)
    assert verify(NEEDS, min_n=least, **flags)


def test_a_full_pass_asks_for_no_degree_that_max_n_rules_out(verify):
    result = verify(NEEDS, static=True, option={"least": 0}, max_n=9, full=True, strict=True)
    assert (result.verdict, result.depth) == ("pass", "full")


def test_a_class_gets_one_vertex_and_none_only_if_told(verify):
    needs_one, needs_two = subject("awkward:needs_one"), subject("awkward:NeedsTwo")
    result = verify(needs_two)
    assert result.failures[0].trace.n == 1 and "--min-n 2" in str(result)
    assert dyncolor_fuzz.replay(result.failures[0].path, needs_two).verdict == "fail"
    assert verify(needs_one)
    assert verify(needs_one, min_n=0).failures[0].trace.n == 0


@needs_atheris
@pytest.mark.parametrize("command", ["verify", "fuzz"])
def test_the_smallest_graph_is_tried_after_atheris_has_ended_its_process(command, tmp_path):
    flags = ["--engine", "atheris", "--updates", 1000, "--seed", 1, "--shrink-time", 0]
    status, result = run_json(command, subject("awkward:NeedsTwo"), *flags, cwd=tmp_path)
    assert status == 1 and "--min-n 2" in str(result["notes"])


def test_no_counterexample_is_shrunk_below_min_n(verify):
    result = verify(NEEDS, static=True, min_n=7, option={"least": 7, "highest_degree": 1})
    assert (result.failures[0].trace.n, len(result.failures[0].trace.updates)) == (7, 2)


@pytest.mark.parametrize("palette", ["delta+1+0/log2(n)", "(delta+1)*log2(n)"])
def test_a_palette_that_is_senseless_for_one_vertex_is_no_failure(palette, verify):
    result = verify(PROPER, palette=palette)
    assert not result.failures and "one vertex was not tried" in str(result)


@pytest.mark.parametrize("name", ["by_place", "edges_by_place"])
def test_any_ids_finds_an_id_that_is_taken_for_a_place(name, verify):
    function, flags = subject(f"awkward:{name}"), {"static": True, "palette": "n"}
    assert verify(function, **flags)
    result = verify(function, any_ids=True, **flags)
    (failure,) = result.failures
    assert failure.check == "proper" and failure.trace.n <= 4
    code = python_snippet(result, failure)
    assert f"ids = {failure.trace.vertex_ids()}" in code
    with pytest.raises(AssertionError):
        exec(code, {})
    assert dyncolor_fuzz.replay(failure.path, function, static=True).verdict == "fail"


def test_under_any_ids_a_list_is_in_the_order_of_the_graph(verify):
    assert verify(subject("awkward:listed"), static=True, any_ids=True)


def test_the_ids_are_distinct_and_never_the_usual_ones():
    contract = Contract(any_ids=True)
    drawn = [Trace(n, 1, seed, (), contract).vertex_ids() for n in (1, 2, 9) for seed in range(20)]
    assert all(len(set(ids)) == len(ids) and ids != [*range(len(ids))] for ids in drawn)
    assert {sorted(ids) == [*range(9)] for ids in drawn[40:]} == {True, False}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"any_ids": True}, "is for a Python function"),
        ({"any_ids": True, "static": True, "cmd": program("correct:Plain")}, "for a Python func"),
        ({"min_n": 9, "max_n": 5}, "--min-n 9 is above --max-n 5"),
        ({"min_n": -1}, "a whole number from 0 up"),
    ],
)
def test_what_cannot_apply_is_refused(flags, words):
    with pytest.raises(UsageError, match=words):
        dyncolor_fuzz.verify(None if "cmd" in flags else PROPER, **flags)


def test_a_file_below_min_n_is_refused(tmp_path):
    (path := tmp_path / "edge.txt").write_text("0 1\n")
    with pytest.raises(UsageError, match="n = 2, below --min-n 3"):
        dyncolor_fuzz.replay(path, PROPER, min_n=3)


@pytest.mark.fresh_processes
@pytest.mark.parametrize(
    ("name", "words"),
    [("ByHashOrder", "differ between two processes"), ("ClashesByHash", "another hash seed")],
)
def test_the_order_of_a_set_gets_a_note(name, words, verify):
    assert words in str(verify(subject(f"solvers:{name}"), palette="none", shrink_time=0))


@pytest.mark.fresh_processes
def test_code_that_repeats_itself_gets_none(verify):
    assert not verify(PROPER).notes
