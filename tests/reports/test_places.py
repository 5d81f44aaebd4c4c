"""A failure of levels or tuples is drawn by them."""

import re
from xml.etree.ElementTree import fromstring

import dyncolor_fuzz
from dyncolor.cli.common import resolve
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.trace import Trace, format_trace
from dyncolor_fuzz.reports.web.counterexample import player


def cells(markup, step, tone=""):
    """The texts of the cells that a step shows, column by column."""
    rows = fromstring(re.search("<table>.*</table>", markup)[0])
    return [
        span.text
        for column in zip(*rows, strict=True)
        for cell in column
        for span in cell
        if int(span.get("data-from")) <= step <= int(span.get("data-to"))
        and tone in span.get("class")
    ]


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
    assert "vertex 0 → level 5" in text and 'class="wide drawing places"' in text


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
    places = "".join(player(failure))
    assert cells(places, 4, " blamed") == ["0", "7", "8"]
    assert cells(places, 4, " counted") == ["1", "7", "2"]  # 3 is a neighbor no more
    assert cells(places, 1)[-3:] == ["3", "5", "5"] and cells(places, 2)[-3:] == ["3", "7", "8"]
    assert places.count("vertex 3 → (7, 8)") == places.count("→ (") == 1
