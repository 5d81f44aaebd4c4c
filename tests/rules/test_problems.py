"""The user's own problem: `--problem`, with its labels and its allowed edges."""

import json
import random
import shlex
from collections import Counter
from contextlib import nullcontext, suppress

import networkx as nx
import pytest

import dyncolor_fuzz
from command import SUBJECTS, needs_atheris, run, subject
from dyncolor_fuzz import Target, UsageError
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import Trace, format_trace, legal, parse_trace
from dyncolor_fuzz.options import contract_of
from dyncolor_fuzz.reports.snippet import python_snippet, replay_command
from dyncolor_fuzz.runner.journal import Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import search
from dyncolor_fuzz.search.atheris.codec import encode, play_bytes
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Given
from dyncolor_fuzz.targets.loading import load
from dyncolor_fuzz.targets.problems import find_problem
from dyncolor_spec.errors import Violation
from dyncolor_spec.fixability import Network
from dyncolor_spec.graph import Graph
from dyncolor_spec.palette import Palette
from dyncolor_spec.partial import PartialEdgeColoring, PartialVertexColoring
from dyncolor_spec.problems.definition import Definition
from dyncolor_spec.problems.shipped import SHIPPED
from dyncolor_spec.problems.validity import Validity

AVOIDING, TWO_SIDES = subject("solvers:Avoiding"), subject("solvers:TwoSides")
PAIRS = [
    ("distance-2-coloring", "TwoHops", "MendsOneEnd", {}),
    ("star-coloring", "TwoHops", "Proper", {}),
    ("mis", "Independent", "NotMaximal", {}),
    ("maximal-edge-coloring", "Maximal", "NeverRefills", {"palette": "3"}),
    ("physics-batches", "Engine", "KeepsBatches", {"palette": "8"}),
    (AVOIDING, "Avoids", "ForgetsBan", {}),
]
each_pair = pytest.mark.parametrize(
    ("problem", "right", "wrong", "terms"), PAIRS, ids=[pair[2] for pair in PAIRS]
)


def searched(name, problem, engine="swarm", updates=2500, *, static=False, **terms):
    """The check that failed, or None, and the stats."""
    session = Session(Target.python(subject(f"solvers:{name}")).as_static(static))
    session.reset(updates)
    with pytest.raises((Stop, Violation)) as ending:
        search(session, engine, Scope(contract_of({"problem": problem, **terms}), 20, 60), 1)
    session.settle()
    return getattr(ending.value, "check", None), session.stats


def play(name, problem, updates, n=4, **terms):
    trace = Trace(n, 3, 0, updates, contract_of({"problem": problem, **terms}))
    return Session(Target.python(subject(f"solvers:{name}"))).play(trace)


def test_each_shipped_problem_has_its_pair():
    assert SHIPPED.keys() <= {problem for problem, *_ in PAIRS}


@pytest.mark.slow
@each_pair
@pytest.mark.slow
def test_a_right_target_passes(problem, right, wrong, terms):
    check, stats = searched(right, problem, **terms)
    assert check is None and not stats.missed()
    assert "valid" in stats.checks and "proper" not in stats.checks
    assert ("palette" in stats.checks) == bool(terms)


@each_pair
def test_a_wrong_one_gets_a_small_counterexample_that_replays(
    problem, right, wrong, terms, tmp_path
):
    target = subject(f"solvers:{wrong}")
    result = dyncolor_fuzz.verify(target, problem=problem, updates=3000, out=tmp_path, **terms)
    (failure,) = result.failures
    assert failure.check == "valid" and len(failure.trace.updates) <= 6
    with pytest.raises(AssertionError):
        exec(python_snippet(result, failure), {})
    assert replay_command(result, failure).endswith(shlex.join(["--problem", problem]))
    assert dyncolor_fuzz.replay(failure.path, target, problem=problem).failures
    assert dyncolor_fuzz.replay(failure.path, subject(f"solvers:{right}"), problem=problem)


@pytest.mark.parametrize("engine", ["hypothesis", "exhaustive"])
@pytest.mark.slow
def test_the_other_engines_change_labels(engine):
    assert searched("ForgetsBan", AVOIDING, engine, 20_000)[0] == "valid"


def test_the_fuzzer_encodes_labels():
    contract = contract_of({"problem": AVOIDING})
    trace = Trace(3, 2, 0, [("label 0,1", 2, 2), ("+", 0, 2), ("label -", 2, 2)], contract)
    session = Session(Target.python(subject("solvers:Avoids")))
    play_bytes(session, Scope(contract), encode(trace))
    assert session.trace() == trace


@needs_atheris
def test_a_campaign_keeps_a_finding_under_its_problem(tmp_path):
    words = ["fuzz", subject("solvers:KeepsBatches"), "--problem", "physics-batches", "--seed", 1]
    for status in ("new", "still failing"):
        done = run(*words, "--updates", 3000, "--out", "c", "--json", "-", cwd=tmp_path)
        findings = json.loads(done.stdout)["results"][0]["campaign"]["findings"]
        assert done.returncode == 1 and findings[0]["status"] == status


def test_a_trace_names_no_code_and_asks_for_its_problem(tmp_path):
    trace = Trace(3, 2, 0, [("label 0", 1, 1)], contract_of({"problem": AVOIDING}))
    (path := tmp_path / "a.trace").write_text(text := format_trace(trace))
    assert text.startswith("dyncolor-trace 3") and text.endswith("problem Avoiding\nlabel 1 0\n")
    assert "solvers" not in text and [*parse_trace(text, "a").updates] == trace.updates
    target = subject("solvers:Avoids")
    with pytest.raises(UsageError, match=r"Add --problem FILE\.py:Avoiding"):
        dyncolor_fuzz.replay(path, target)
    with pytest.raises(UsageError, match=r"update 1 .* has no label 0: its labels are left, right"):
        dyncolor_fuzz.replay(path, target, problem=TWO_SIDES)
    path.write_text(text.replace("problem Avoiding\n", ""))
    with pytest.raises(UsageError, match="add --problem"):
        dyncolor_fuzz.replay(path, target)


def test_a_failure_names_its_surroundings_and_is_drawn_with_its_labels(tmp_path):
    page, target = tmp_path / "a.html", subject("solvers:KeepsBatches")
    result = dyncolor_fuzz.verify(
        target, problem="physics-batches", updates=3000, out=tmp_path, html=page
    )
    message, text = result.failures[0].message, page.read_text()
    assert message.count("[moving, moving] has color 0") == 2 and "Around it, edge" in message
    assert "fixed</text>" in text and "moving</text>" in text and "label vertex" in text


def test_an_explicit_palette_still_holds():
    assert searched("TwoHops", "distance-2-coloring", palette="delta+1")[0] == "palette"


def test_a_color_outside_the_problems_states_fails():
    with pytest.raises(Violation, match="color 2, which is not among the problem's states"):
        two = problem_with(states=lambda self, v, n, max_degree: iter((0, 1)))
        play("Proper", two, [("+", 0, 1), ("+", 0, 2), ("+", 1, 2)])


def test_the_snippet_asserts_the_states_and_asks_for_a_problem_that_has_no_name(tmp_path):
    two = problem_with(states=lambda self, v, n, max_degree: iter((0, 1)))
    triangle = Trace(3, 2, 0, [("+", 0, 1), ("+", 0, 2), ("+", 1, 2)])
    (tmp_path / "t.trace").write_text(format_trace(triangle))
    result = dyncolor_fuzz.replay(tmp_path / "t.trace", subject("solvers:Proper"), problem=two)
    code = python_snippet(result, result.failures[0])
    assert "problem = ...  # make it here" in code
    with pytest.raises(AssertionError):
        exec(code.replace("problem = ...", ""), {"problem": two()})


def test_leaving_everything_in_the_overflow_is_no_pass():
    check, stats = searched("AllOverflow", "physics-batches", updates=600)
    assert check is None and "colored-neighbors" in stats.missed()


def test_edges_are_made_even_if_the_first_label_allows_none():
    check, stats = searched("BySide", TWO_SIDES)
    assert check is None and not stats.missed() and stats.peaks["degree"] == 20


def test_a_static_function_reads_the_labels(tmp_path):
    check, stats = searched("avoiding", AVOIDING, updates=500, static=True)
    assert check is None and stats.reached["label-change"]
    result = dyncolor_fuzz.verify(
        nx.greedy_color, static=True, problem=AVOIDING, updates=500, shrink_time=0, out=tmp_path
    )
    with pytest.raises(AssertionError):
        exec(python_snippet(result, result.failures[0]), {})


@pytest.mark.parametrize("static", [False, True])
def test_a_c_program_takes_labels(static, build, tmp_path):
    program = build("cc", SUBJECTS / "bodies.c")
    flags = {"problem": "physics-batches", "max_n": 40, "updates": 1500, "out": tmp_path}
    result = dyncolor_fuzz.verify(cmd=program, static=static, **flags)
    assert result and result.stats.reached["label-change"]
    assert bool(result.stats.reached["colored-graph"]) == static
    stale = dyncolor_fuzz.verify(cmd=f"{program} keeps", static=static, **flags)
    if static:  # each graph is sent afresh, with its labels first
        assert stale
    else:
        assert [(f.check, len(f.trace.updates)) for f in stale.failures] == [("valid", 4)]
    with pytest.raises(UsageError, match="give it set_label"):
        dyncolor_fuzz.verify(cmd=f"{program} deaf", static=static, **flags)


def problem_with(**members):
    return type("Mine", (), {"valid": lambda self, v, state, graph: True, **members})


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (problem_with(valid=lambda self, v, state, graph: state[v] / 0), "ZeroDivision.*Here vert"),
        (problem_with(valid=lambda self, v, state, graph: None), "returned None"),
        (problem_with(valid=lambda self, v, state, graph: graph.label(v)), "there are no labels"),
        (problem_with(valid=None), "give it a method valid"),
        (problem_with(allowed=lambda self, u, v, graph: [][u]), r"allowed\(\d, \d, graph\) raised"),
        (problem_with(on_edges=True), "colors vertices, but Mine is a problem on edges"),
        (problem_with(labels=("a", "b")), "set_label"),
        (problem_with(labels="ab"), "must be a tuple"),
        (problem_with(labels=(1, "1")), "a short word of its own"),
        (problem_with(radius=1.5), "whole number"),
        ("star-colouring", "Did you mean star-coloring"),
    ],
)
def test_a_fault_in_the_problem_is_bad_usage(problem, words):
    with pytest.raises(UsageError, match=words):
        searched("Proper", problem, updates=50)


def test_no_update_leaves_an_edge_that_is_not_allowed():
    def allowed(self, u, v, graph):
        """A special vertex tolerates no edge within two steps but its own, and needs a friend."""
        near = {x for w in (u, v) for x in graph.neighbors(w)} - {u, v}
        own = any(graph.label(w) for w in (u, v))
        return not any(map(graph.label, near)) or (own and len(near) > 1)

    contract = contract_of({"problem": problem_with(labels=(0, 1), allowed=allowed)})
    problem, draw = contract.problem.definition().problem, random.Random(1)
    graph, outcomes = contract.empty_graph(7, 4), Counter()
    for _ in range(3000):
        u, v = draw.sample(range(7), 2)
        op = draw.choice(["+", "+", "-", "label 0", "label 1"])
        update = (op, u, v if len(op) == 1 else u)
        if Graph.objection(graph, update) or op == f"label {graph.labels.get(u, 0)}":
            continue
        edges = {*graph.edges()} ^ ({(min(u, v), max(u, v))} if len(op) == 1 else set())
        labels = [int(graph.labels.get(w, 0)) ^ (w == u and len(op) > 1) for w in range(7)]
        after = Network(7, 4, edges, labels=labels)
        fine = all(problem.allowed(*pair, after) for pair in edges)
        assert (graph.objection(update) is None) == fine
        outcomes[op[0], fine] += 1
        if fine:
            graph.apply(update)
    assert len(outcomes) >= 5


def test_the_shrinker_drops_what_a_lost_label_made_illegal():
    steps = [("+", 0, 1), ("label right", 1, 1), ("+", 0, 1), ("label left", 1, 1), ("v-", 1, 1)]
    trace, _ = legal(Trace(2, 1, 0, steps, contract_of({"problem": TWO_SIDES})))
    assert trace.updates == [*steps[1:3], steps[4]]


@pytest.mark.parametrize("on_edges", [False, True])
@pytest.mark.parametrize("radius", [0, 1, 2])
def test_a_radius_rechecks_all_whose_view_changed_and_little_else(radius, on_edges):
    draw, graph = random.Random(radius), Graph(60, 3)
    coloring = (PartialEdgeColoring if on_edges else PartialVertexColoring)(graph, Counter(), {})
    coloring.palette, coloring.demands_proper = Palette("none", graph, 0, inferred=False), False
    coloring.waived = True
    mine = problem_with(radius=radius, on_edges=on_edges, labels=(0, 1))
    validity, views, rechecked = Validity(Definition(mine), coloring), {}, []
    coloring.judge(dict.fromkeys(coloring.keys(), 0), ())

    def view(node, steps):
        labels = [graph.labels.get(v, "0") for v in (node if on_edges else [node])]
        around = validity.view.neighbors(node) if steps else ()
        return node, labels, coloring.colors[node], [view(other, steps - 1) for other in around]

    for step in range(400):
        u, v = draw.sample(range(60), 2)
        ops = [("+", u, v), *(("-", u, w) for w in [*graph.adj[u]][:1]), ("label 1", u, u)]
        if graph.objection(update := draw.choice(ops)):
            continue
        changes = dict.fromkeys(coloring.advance(update), 0)
        with suppress(IndexError):
            changes[draw.choice(coloring.keys())] = step
        coloring.judge(changes, ())
        due = validity.due([update], everywhere=not views)
        old, views = views, {node: view(node, radius) for node in coloring.keys()}  # noqa: SIM118
        assert {node for node in views if views[node] != old.get(node)} <= set(due)
        rechecked.append(len(due))
    assert sum(rechecked) / len(rechecked) < 15


def test_a_radius_that_is_too_small_is_found_out_at_the_end():
    def valid(self, v, state, graph):
        return v != 99 or not state[1]

    with pytest.raises(Violation, match="vertex 99 has color 0"):
        play("Proper", problem_with(valid=valid, radius=1), [("+", 0, 1)], n=100)


def test_an_object_is_named_by_its_class_unless_it_has_state():
    plain, tuned = load(AVOIDING)(), load(AVOIDING)()
    tuned.radius = 2
    assert find_problem(plain).name == AVOIDING
    assert find_problem(tuned).name == "FILE.py:Avoiding"
    assert find_problem(tuned).definition().radius == 2


def test_the_target_cannot_change_the_problems_labels(tmp_path):
    class Consumes(load(subject("solvers:Proper"))):
        def set_label(self, v, label):
            label.clear()

    class Forbidden(load(AVOIDING)):
        labels = ([], [0])

    def clears(graph):
        colors = load(subject("solvers:avoiding"))(graph)
        for v in graph:
            graph.nodes[v]["label"].append(colors[v])
        return colors

    flags = {"problem": Forbidden, "updates": 300, "out": tmp_path, "shrink_time": 0}
    assert dyncolor_fuzz.verify(Consumes, **flags).failures
    assert dyncolor_fuzz.verify(clears, static=True, **flags)


def test_what_may_be_a_slip_gets_a_note():
    (note,) = map(str, searched("Proper", problem_with(allow=None), updates=9)[1].notes)
    assert note == "Mine.allow is not used. Did you mean allowed?"
    assert "set_label was never called" in str(searched("Avoids", None, updates=9)[1].notes[0])


def played(target, problem, plan, size):
    session = Session(Target.python(subject("solvers:Proper")))
    session.driver._factory, scope = target, Scope(contract_of({"problem": problem}))
    PLANS[plan].at(size, Given(scope=scope)).play(session, scope, {}, 1)


def test_a_full_vertex_is_given_each_label():
    class FailsWhenFull(load(subject("solvers:Avoids"))):
        def set_label(self, v, label):
            assert len(self.adj[v]) < 70 or label != (0, 1)
            super().set_label(v, label)

    with pytest.raises(Violation, match="set_label"):
        played(FailsWhenFull, AVOIDING, "spider", 70)


@pytest.mark.parametrize("scanned", [32, 99])
def test_a_repair_that_scans_only_some_neighbors_is_found(scanned):
    class Matching(load(subject("solvers:Base"))):
        def inserted(self, u, v):
            if not (self.colors[u] or self.colors[v]):
                self.colors[u], self.colors[v] = v + 1, u + 1

        def deleted(self, u, v):
            if self.colors[u] == v + 1:
                self.colors[u] = self.colors[v] = 0
                for end in (u, v):
                    for w in sorted(self.adj[end])[:scanned]:
                        self.inserted(end, w)

    def maximal(self, v, state, graph):
        return bool(state[v]) or all(state[w] for w in graph.neighbors(v))

    with pytest.raises(Violation) if scanned < 70 else nullcontext():
        played(Matching, problem_with(valid=maximal), "spider", 70)
