"""From a failure to its cause: a new search for a shorter trace, and the debugger."""

import pytest

import dyncolor_fuzz
from command import program, run, subject
from dyncolor_fuzz import Target
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.triage.shrink import Shrinker
from dyncolor_fuzz.triage.trials import Manner, OutOfTime, Trials

TWO_EDGES = "dyncolor-trace 1\nn 4\nmax_degree 2\n+ 0 1\n- 0 1\n+ 2 3\n"


@pytest.mark.parametrize("most", [None, 150])
def test_another_plan_on_a_larger_graph_fails_sooner(most):
    """Here a path recolors only every other vertex."""
    path = Trace(122, 2, updates=[("+", v, v + 1) for v in range(121)])
    with Sandbox(Target.python(subject("thresholds:TiresOfConflicts")), Limits()) as sandbox:
        trials = Trials(sandbox, Watch(), Limits(), lambda found: True, False, Manner())
        known = trials.fails(path, [0])
        found = trials.search_shorter(Scope(max_vertices=most), known, 1)
    assert len(found.trace.updates) <= 90 and found.trace.n <= (most or 10**6)


def test_the_shrinker_searches_when_dropping_stalls():
    def star(size):
        return Failure("proper", "", Trace(999, size, 0, [("+", 0, v + 1) for v in range(size)]))

    shrinker = Shrinker(star(160), lambda *_: None, lambda _: None, None, lambda *_: star(3))
    shrinker.run()
    assert len(shrinker.best.trace.updates) == 3


def test_an_unshrunk_failure_is_not_said_to_need_its_size(tmp_path):
    flags = {"updates": 60_000, "shrink_time": 0, "out": tmp_path}
    said = " ".join(dyncolor_fuzz.verify(subject("planted:ByteVertex"), **flags).notes)
    assert "less may be enough" in said and "needs a large graph" not in said


def test_debug_stops_in_the_target_before_the_update_that_fails(tmp_path):
    (tmp_path / "t.trace").write_text(TWO_EDGES.replace("n 4", "n 777") + "+ 775 776\n")
    words = ("replay", "t.trace", subject("thresholds:LastIdIsNone"), "--debug")
    done = run(*words, cwd=tmp_path, input="p (u, v, self.chi[3])\nc\n")
    assert done.returncode == 1 and "Update 4 (+ 775 776) is about to fail" in done.stderr
    assert "insert()" in done.stdout and "(775, 776, 1)" in done.stdout


def test_debug_stops_again_where_the_target_raises(tmp_path):
    code = "class Mine:\n def insert(s, u, v): w = u + 41; {}[w]\n def color(s, v): return v"
    (tmp_path / "mine.py").write_text(code)
    (tmp_path / "t.trace").write_text("dyncolor-trace 1\nn 2\nmax_degree 1\npalette none\n+ 1 0\n")
    done = run("replay", "t.trace", "mine.py:Mine", "--debug", cwd=tmp_path, input="c\np w\nq\n")
    assert done.returncode == 1 and "(Pdb) 42" in done.stdout


def test_a_breakpoint_is_skipped_unless_debugging(tmp_path):
    (tmp_path / "t.trace").write_text(TWO_EDGES)
    words = ("replay", "t.trace", subject("thresholds:Pauses"))
    done = run(*words, cwd=tmp_path)
    assert done.returncode == 0 and "--debug" in done.stdout
    done = run(*words, "--debug", cwd=tmp_path, input="p 1000 + v\nc\n")
    assert done.returncode == 0 and "1001" in done.stdout


def test_a_program_cannot_be_debugged_with_pdb(tmp_path):
    (tmp_path / "t.trace").write_text(TWO_EDGES)
    done = run("replay", "t.trace", "--cmd", program("correct:Plain"), "--debug", cwd=tmp_path)
    assert done.returncode == 2 and "gdb" in done.stderr


def test_a_long_trace_loses_its_busy_vertices_and_its_passing_edges_in_a_few_tries():
    """Only a star of 300 edges is needed, and it is spread over the whole trace."""
    clique = [("+", u, v) for u in range(400, 460) for v in range(400, u)]
    updates = []
    for leaf in range(1, 301):
        updates += [("+", 0, leaf), *clique[6 * leaf - 6 : 6 * leaf]]
        updates += [("+", leaf, 301), ("-", leaf, 301)] * 2
    tries = []

    def oracle(trace, seeds):
        tries.append(len(trace.updates))
        if len(tries) > 60:
            raise OutOfTime
        needed = {("+", 0, leaf) for leaf in range(1, 301)} | {("+", 300, 301)}
        return Failure("proper", "", trace) if needed <= set(trace.updates) else None

    shrinker = Shrinker(Failure("proper", "", Trace(460, 301, 0, updates)), oracle, lambda _: None)
    with pytest.raises(OutOfTime):
        shrinker.run()
    assert len(updates) > 3000 and len(shrinker.best.trace.updates) <= 2 * 301


def test_the_plan_that_found_a_fault_is_tried_at_smaller_sizes():
    known = Failure("proper", "", Trace(100, 96, 0, [("+", 0, 1)] * 4000, plan="full-palette"))
    with Sandbox(Target.python(subject("planted:WordOfColors")), Limits()) as sandbox:
        trials = Trials(sandbox, Watch(), Limits(), lambda found: True, False, Manner())
        found = (trials.search_shorter(Scope(), known, seed) for seed in range(1, 9))
        assert any(it and it.trace.plan == "full-palette" and it.trace.n < 100 for it in found)
