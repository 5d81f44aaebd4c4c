"""A failure of levels or tuples is drawn by them."""

import re

import dyncolor_fuzz
from dyncolor.cli.common import resolve
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.trace import Trace, format_trace
from dyncolor_fuzz.reports.web.places import Places
from dyncolor_fuzz.reports.web.story import Story


def cells(places, step, tone=""):
    """The texts of the cells that a step shows."""
    markup = "".join(str(shape.markup) for shape in places.shapes if step in shape.steps)
    return re.findall(rf'class="cell{tone}".*?<text[^>]*>(\d+)<', markup)


def test_the_target_s_own_levels_are_recorded_and_drawn(tmp_path):
    star = [(op, 0, v) for op in "+-" for v in range(1, 18)]
    (tmp_path / "t.trace").write_text(format_trace(Trace(18, 17, 1, star, options={"beta": 2})))
    target, page = resolve("mutant:levels-never-down"), tmp_path / "r.html"
    (failure,) = dyncolor_fuzz.replay(tmp_path / "t.trace", target, html=page).failures
    assert (failure.check, failure.diagnosis.places[0]) == (
        "invariant-1",
        dict.fromkeys(range(18), 4),
    )
    assert {i: change for i, change in enumerate(failure.diagnosis.places) if i and change} == {
        17: {0: 5}
    }
    text = page.read_text(encoding="utf-8")
    assert "vertex 0 → level 5" in text and 'class="drawing places"' in text


def test_the_last_step_marks_the_prefixes_that_neighbors_share():
    trace = Trace(4, 3, 0, [("+", 0, 1), ("+", 0, 2), ("+", 0, 3), ("-", 0, 3)])
    failure = Failure("prefix-bound", "too many share the prefix of {0}", trace, (0,))
    failure.diagnosis.places = [
        {0: (7, 8), 1: (7, 9), 2: (6, 8), 3: (5, 5)},
        {},
        {3: (7, 8)},
        {},
        {},
    ]
    places = Places(failure, Story.of(failure))
    assert cells(places, 4, " blamed") == ["0", "7", "8"]
    assert cells(places, 4, " counted") == ["1", "7", "2"]  # 3 is a neighbor no more
    assert cells(places, 1)[-3:] == ["3", "5", "5"] and cells(places, 2)[-3:] == ["3", "7", "8"]
    assert places.moves(2) == ["vertex 3 → (7, 8)"]
