"""Deliberately broken states and events, for the faults that no mutant shows first."""

import pytest

from dyncolor.catalog import MUTANTS
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.inner import SPECS
from inner.stage import Stage

CASES = []
LEVELS = {"name": "levels", "beta": 2}


def caught_by(check):
    def register(case):
        CASES.append(pytest.param(case, check, id=case.__name__))
        return case

    return register


def hub_at_level_5(colors):
    """Vertex 0 above the leaves 1..17."""
    stage = Stage(LEVELS, colors, 40)
    stage.join(0, range(1, 17))
    stage.step(("+", 0, 17), [["move", 0, 5]])
    return stage


def tuples_stage(tuples, max_degree=16):
    """λ = 7 and L = 2 give the bounds 16, 3 and 0."""
    colors = [7 * first + second for first, second in tuples]
    stage = Stage({"name": "tuples", "lam": 7, "depth": 2}, colors, max_degree)
    stage.spec.check_state({"tuples": tuples})
    return stage


@caught_by("move-target")
def a_move_past_a_level_that_fits():
    stage = Stage(LEVELS, list(range(40)), 40)
    for hub in range(17, 32):
        stage.join(hub, range(16))
        stage.step(("+", hub, 16), [["move", hub, 5]])
    stage.join(39, range(1, 32))
    stage.step(("+", 39, 0), [["move", 39, 6]])  # 32 neighbors fit level 5 as well


@caught_by("tokens")
def a_fall_that_fills_the_edges_with_tokens():
    stage = Stage({"name": "levels", "beta": 4}, list(range(257)), 256)
    stage.join(0, range(1, 257))
    stage.spec.partition.level[0] = 10  # its 256 neighbors fall short of 4^5
    stage.spec.partition.recount(range(257))
    stage.spec.partition.below[0] = 4**9  # as if it held no tokens of its own
    stage.spec.partition.replay_move(0, 5)


@caught_by("descent")
def a_color_taken_from_the_same_level():
    stage = Stage(LEVELS, [0, 1, 0], 2)
    stage.join(0, [1])
    stage.step(("+", 0, 2), [["recolor", 0, 1, 1], ["recolor", 1, 2, 2]], {0: 1, 1: 2})


@caught_by("descent")
def two_recolorings_at_one_level_seen_without_events():
    stage = Stage(LEVELS, [0, 1, 0], 2)
    for update, paint in ((("+", 0, 1), {}), (("+", 0, 2), {0: 1, 1: 2})):
        stage.step(update, None, paint)
        stage.spec.check_state({"levels": [4, 4, 4]})


@caught_by("blank-or-unique")
def a_color_that_two_lower_neighbors_share():
    stage = hub_at_level_5([0, *[1] * 17, 0])
    stage.step(("+", 0, 18), [["recolor", 0, 1, 32]], {0: 1})


@caught_by("blank-or-unique")
def a_neighbors_color_in_the_first_warm_up():
    stage = Stage({"name": "random-palette"}, [0, 1, 0], 2)
    stage.join(0, [1])
    stage.step(("+", 0, 2), [["recolor", 0, 1, 2], ["recolor", 1, 2, 3]], {0: 1, 1: 2})


@caught_by("enough-choices")
def fewer_choices_than_half_the_lower_neighbors():
    stage = hub_at_level_5([0, *[1] * 17, 0])
    stage.step(("+", 0, 18), [["recolor", 0, 2, 9]], {0: 2})


@caught_by("chain")
def a_chain_that_jumps():
    stage = Stage({"name": "blank-unique"}, [0, 1, 0], 2)
    stage.join(0, [1])
    stage.step(("+", 0, 2), [["recolor", 0, 1, 3], ["recolor", 2, 2, 3]], {0: 1, 2: 2})


@caught_by("chain")
def a_recoloring_with_no_cause_seen_without_events():
    Stage({"name": "blank-unique"}, [0, 1], 2).step(("+", 0, 1), None, {0: 2})


@caught_by("last-recolored")
def the_older_end_moves_seen_without_events():
    stage = Stage({"name": "random-palette"}, [0, 0, 1], 2)
    stage.step(("+", 0, 1), None, {0: 1})
    stage.step(("+", 0, 2), None, {2: 3})


@caught_by("needless-move")
def a_move_during_the_recoloring():
    stage = Stage(LEVELS, [0, 0], 2)
    stage.step(("+", 0, 1), [["recolor", 0, 1, 2], ["move", 0, 5]], {0: 1})


@caught_by("events")
def a_level_that_no_event_explains():
    hub_at_level_5(list(range(18))).spec.check_state({"levels": [6, *[4] * 17]})


@caught_by("events")
def a_color_that_no_event_explains():
    Stage(LEVELS, [0, 0], 2).step(("+", 0, 1), [], {0: 1})


@caught_by("events")
def a_tuple_that_no_event_explains():
    stage = tuples_stage([(0, 0), (1, 0)])
    stage.join(0, [1])
    stage.spec.check_state({"tuples": [(0, 0), (2, 0)]})


@caught_by("lists")
def a_neighbor_missing_from_below():
    below = [list(range(1, 17)), *[[]] * 17]
    hub_at_level_5(list(range(18))).spec.check_state({"levels": [5, *[4] * 17], "below": below})


@caught_by("mu")
def a_free_color_that_is_not():
    Stage(LEVELS, [0, 1], 2).spec.check_state({"levels": [4, 4], "gaps": [[16], []]})


@caught_by("local-palette")
def a_small_tuple_with_a_color_that_only_its_present_lambda_allows():
    stage = Stage({"name": "tuples-local", "depth": 2}, [0, 0], 4)
    stage.spec.check_state({"tuples": [(0, 0), (0, 0)]})
    stage.step(("+", 0, 1), [["repair", 1, 1, [1, 0]]], {1: 4})  # λ is 3, but (1, 0) fits 2


@caught_by("numbering")
def one_color_for_two_tuples():
    stage = Stage({"name": "two-level"}, [0, 0], 4)
    stage.spec.check_state({"tuples": [(0, 0), (1, 0)]})


@caught_by("numbering")
def two_colors_for_one_tuple():
    stage = Stage({"name": "two-level"}, [0, 1], 4)
    stage.spec.check_state({"tuples": [(0, 0), (0, 0)]})


@caught_by("potential")
def a_repair_into_a_class_that_is_as_full():
    stage = tuples_stage([(0, 0), *((0, i) for i in range(1, 5)), *((1, i) for i in range(1, 5))])
    stage.join(0, [5, 6, 7, 8, 1, 2, 3])
    stage.step(("+", 0, 4), [["repair", 0, 1, [1, 0]]], {0: 7})


@caught_by("repair-index")
def a_repair_that_changes_its_prefix():
    tuples_stage([(0, 0), (0, 0)]).step(("+", 0, 1), [["repair", 0, 2, [1, 0]]], {0: 7})


@caught_by("repair-index")
def a_rebuild_of_a_tuple_in_range():
    stage = Stage({"name": "tuples-local", "depth": 2}, [0, 0], 2)
    stage.spec.check_state({"tuples": [(0, 0), (0, 0)]})
    stage.step(("+", 0, 1), [["rebuild", 0, [1, 0]]], {0: 1})


@caught_by("work")
def more_than_the_amortized_bound_seen_without_events():
    tuples_stage([(0, 0), (1, 0)]).step(("+", 0, 1), None, work=10_000)


@caught_by("search")
def a_search_that_stops_early():
    stage = Stage({"name": "edge-tree"}, {}, 2, n=2)
    stage.step(("+", 0, 1), [["search", 0, 1, [[0, 3], [0, 2]]]], {(0, 1): 0})


@caught_by("search")
def a_search_that_jumps_to_its_color():
    stage = Stage({"name": "edge-tree"}, {}, 4, n=2)
    stage.step(("+", 0, 1), [["search", 0, 1, [[0, 7], [0, 1]]]], {(0, 1): 0})


@caught_by("few-recolored")
def a_deletion_that_recolors_an_edge_that_could_stay():
    stage = Stage({"name": "edge-local"}, {}, 2, n=5)
    for u, v, color in ((0, 1, 0), (2, 3, 0), (3, 4, 1)):
        stage.step(("+", u, v), None, {(u, v): color})
    stage.step(("-", 0, 1), None, {(3, 4): 2})


@caught_by("protocol")
def an_event_about_the_vertex_that_went():
    stage = Stage({"name": "blank-unique"}, [0, 1], 2)
    stage.step(("v-", 0, 0), [["recolor", 0, 1, 3]])


@caught_by("counters")
def a_color_with_no_leaf():
    stage = Stage({"name": "edge-tree"}, {}, 2, n=2)
    stage.step(("+", 0, 1), None, {(0, 1): 0})
    stage.spec.check_state({"counters": [[[0, 1, 1]], [[0, 3, 1]]]})


@caught_by("few-recolored")
def a_deletion_that_recolors_five_edges():
    stage = Stage({"name": "edge-local"}, {}, 6, n=7)
    for leaf in range(1, 7):
        stage.step(("+", 0, leaf), None, {(0, leaf): leaf - 1})
    stage.step(("-", 0, 1), None, {(0, leaf): leaf - 2 for leaf in range(2, 7)})


@caught_by("work")
def work_that_follows_an_earlier_maximum_degree():
    stage = Stage({"name": "edge-local"}, {}, 64, n=65)
    for leaf in range(1, 65):
        stage.step(("+", 0, leaf), None, {(0, leaf): leaf - 1})
    stage.step(("v-", 0, 0), None)
    stage.step(("+", 1, 2), None, {(1, 2): 0}, work=7)


@pytest.mark.parametrize(("case", "check"), CASES)
def test_the_expected_check_catches_it(case, check):
    with pytest.raises(Violation) as caught:
        case()
    assert caught.value.check == check


def test_every_check_catches_a_mutant_or_a_broken_state():
    proven = {entry.check for entry in MUTANTS.values()} | {case.values[1] for case in CASES}
    assert {check for spec in SPECS.values() for check in spec.checks} <= proven


@pytest.mark.parametrize(
    "parameters",
    [
        {"name": "levels"},
        {"name": "levels", "beta": "2"},
        {"name": "random-palette", "epsilon": -1},
        {"name": "tuples", "lam": 4, "depth": 2},
        {"name": "tuples-local", "depth": 0},
        {"name": "tuples-blocks"},
        {"name": "two-level", "width": 4},
        {"name": "greedy", "work_factor": 0},
    ],
    ids=str,
)
def test_parameters_that_make_no_sense_are_refused(parameters):
    with pytest.raises(UsageError):
        Stage(parameters, [0, 0], 16)
