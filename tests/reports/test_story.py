from dataclasses import replace
from itertools import combinations

import pytest

from dyncolor_fuzz.model.failure import Diagnosis, Failure
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.web.layout import layout
from dyncolor_fuzz.reports.web.story import MOST_STEPS, MOST_VERTICES, Story
from dyncolor_spec.graph import Graph
from reports.samples import churn, clash, crash


def states(story):
    return [(step.position, step.colors) for step in story.steps]


@pytest.mark.parametrize(("n", "length"), [(5, 60), (40, 300), (10, 3000), (200, 3000)])
def test_every_step_shows_the_true_graph_and_colors_among_the_drawn_vertices(n, length):
    failure = churn(n, length)
    story = Story.of(failure)
    told, drawn = dict(states(story)), set(story.vertices)
    graph, colors = Graph(n, 8), {}
    for position, update in enumerate([None, *failure.trace.updates]):
        if update:
            graph.apply(update)
        colors |= failure.diagnosis.frames[position]
        if position in told:
            edges = dict.fromkeys(edge for edge in graph.edges() if drawn.issuperset(edge))
            assert told[position] == {v: colors[v] for v in drawn - graph.absent} | edges
    assert max(told) == length
    assert story.whole == (n <= MOST_VERTICES)
    assert len(told) == min(length, MOST_STEPS) + 1 or not story.whole


def test_a_clash_marks_the_edge_between_its_vertices_and_not_the_last_one():
    assert Story.of(clash()).faults == [(0, 1), 0, 1]


def test_two_recolored_neighbors_do_not_put_their_edge_at_fault():
    assert Story.of(replace(clash(), check="recourse")).faults == [0, 1]


def test_an_edge_that_is_named_from_both_ends_is_marked_once():
    assert Story.of(replace(clash(), keys=((1, 0), (0, 1)))).faults == [(0, 1)]


def test_a_crash_marks_its_update():
    assert Story.of(crash()).faults == [(0, 2)]


def test_colors_end_where_the_recording_does():
    told = dict(
        states(Story.of(replace(clash(), diagnosis=Diagnosis(frames=clash().diagnosis.frames[:1]))))
    )
    assert set(told[0].values()) == {"0"}
    assert set(told[1].values()) == set(told[2].values()) == {None}


def test_a_removed_vertex_is_drawn_with_its_former_neighbors():
    updates = [*(("+", v, v + 1) for v in range(500)), ("v-", 250, 250)]
    story = Story.of(Failure("crash", "it died", Trace(501, 2, 0, updates)))
    assert story.steps[-1].gone == [250, (249, 250), (250, 251)]


def test_updates_that_recolor_everything_leave_fewer_steps():
    failure = churn(60, 900)
    failure.diagnosis.frames = [dict.fromkeys(range(60), str(i)) for i in range(901)]
    steps = Story.of(failure).steps
    assert 50 < len(steps) < 200 and steps[-1].position == 900


GRAPHS = {
    "no edge": [],
    "matching": [(v, v + 1) for v in range(0, 12, 2)],
    "forest": [(v - v % 5 + v % 5 // 2, v) for v in range(58) if v % 5],
    "path": [(v, v + 1) for v in range(11)],
    "cycle": [(v, (v + 1) % 9) for v in range(9)],
    "tree": [(v // 2, v) for v in range(1, 16)],
    "star": [(0, v) for v in range(1, 26)],
    "clique": list(combinations(range(7), 2)),
}


@pytest.mark.parametrize("edges", GRAPHS.values(), ids=GRAPHS)
def test_no_vertex_lies_on_another_or_on_an_edge(edges):
    at = layout(range(max((v for _, v in edges), default=3) + 1), edges)
    assert min(abs(a - b) for a, b in combinations(at.values(), 2)) > 50
    for u, v in edges:
        along = [at[u] + (at[v] - at[u]) * i / 50 for i in range(51)]
        assert all(abs(at[w] - point) > 17 for w in at.keys() - {u, v} for point in along)
