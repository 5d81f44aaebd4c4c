"""The HTML report, in headless Chromium."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from dyncolor.cli import main
from dyncolor_fuzz.model.failure import Diagnosis, Failure
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.reports.html import page
from dyncolor_fuzz.reports.result import Report
from reports.samples import (
    SPELLED,
    campaign,
    churn,
    claim,
    clash,
    crash,
    hostile,
    hostile_replay,
    result,
)

playwright = pytest.importorskip("playwright.sync_api")

EXAMPLES = Path(__file__).parents[2] / "fuzz" / "examples" / "first_fit.py"
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SEEN = "svg.drawing > g:not([display])"
pytestmark = pytest.mark.slow  # a browser


@pytest.fixture(scope="module")
def browser_tab():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("there is no chromium on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=FLAGS)
        yield browser.new_page()
        browser.close()


@pytest.fixture
def show(browser_tab, tmp_path):
    """Opens a report, which must then make no request and log no error."""
    path, trouble = tmp_path / "report.html", []

    def note(event):
        if getattr(event, "url", None) != path.as_uri():
            trouble.append(event)

    def show(*results, claims=(), width=1200):
        if not path.exists():
            path.write_text(page(Report(results, claims)), encoding="utf-8")
        browser_tab.set_viewport_size({"width": width, "height": 800})
        browser_tab.goto(path.as_uri())
        return browser_tab

    for event in ("request", "console", "pageerror"):
        browser_tab.on(event, note)
    yield show
    for event in ("request", "console", "pageerror"):
        browser_tab.remove_listener(event, note)
    assert not trouble


def texts(scope, selector):
    return scope.locator(selector).all_text_contents()


def drawn(scope):
    return sorted(texts(scope, f"{SEEN} > :is(.vertex, .edge) > title"))


def positions(tab):
    return texts(tab, "[aria-current] .position")


def test_a_counterexample_opens_at_its_fault(show):
    tab = show(result(clash()))
    colors = ["vertex 0: color 1", "vertex 1: color 1", "vertex 2: color 0"]
    assert drawn(tab) == ["edge (0, 1)", "edge (0, 2)", *colors]
    assert sorted(texts(tab, f"{SEEN} .label text")) == ["0", "1", "1"]
    offender = tab.locator(f"{SEEN} .edge", has_text="edge (0, 1)")
    assert tab.locator(f"{SEEN} path.fault").get_attribute("d") == offender.get_attribute("d")
    assert "dyncolor replay out/clash.trace mine.py:Mine" in texts(tab, "pre")


def test_the_buttons_step_through_every_kind_of_update(show):
    tab = show(result(crash()))
    tab.click("[data-go=first]")
    assert tab.locator(f"{SEEN} .fault").count() == 0
    seen = []
    for _ in range(6):
        tab.click("[data-go=next]")
        seen.append(drawn(tab))
    three = ["vertex 0", "vertex 1", "vertex 2"]
    assert seen == [
        ["edge (0, 1): color 0", *three],
        ["edge (0, 1): color 0", "edge (1, 2): color 1", *three],
        ["edge (1, 2): color 1", *three],
        three[:2],
        three,
        ["edge (0, 2)", *three],
    ]
    tab.click("[data-go=back]")
    assert tab.inner_text("output") == "update 5 of 6"
    tab.click("[data-go=last]")
    assert tab.locator(f"{SEEN} .fault").count() == 1


def test_what_a_step_removes_is_still_outlined_in_that_step(show):
    tab = show(result(crash()))
    tab.get_by_text("remove vertex 2").click()
    assert texts(tab, f"{SEEN} .gone") == ["", "2"]  # its edge, and itself


def test_the_keys_the_slider_and_the_list_choose_a_step(show):
    tab = show(result(crash()))
    for key, position in [("ArrowRight", "6"), ("ArrowLeft", "5"), ("ArrowLeft", "4")]:
        tab.keyboard.press(key)
        assert positions(tab) == [position]
    tab.get_by_text("delete (1, 0)").click()
    assert positions(tab) == ["3"]
    tab.locator("input").fill("1")
    for key, position in [("ArrowRight", "2"), ("Home", "0"), ("ArrowLeft", "0"), ("End", "6")]:
        tab.keyboard.press(key)
        assert positions(tab) == [position]


def test_play_runs_from_the_start_and_stops_at_the_fault(show):
    tab = show(result(clash()))
    tab.evaluate("() => { window.setInterval = (tick) => { window.tick = tick; return 1; }; }")
    tab.click("[data-go=play]")
    for position, caption in [("0", "Pause"), ("1", "Pause"), ("2", "Play")]:
        assert (positions(tab), tab.inner_text("[data-go=play]")) == ([position], caption)
        tab.evaluate("() => tick()")


def test_the_arrows_move_only_the_counterexample_in_view(show):
    tab = show(result(clash()), result(), result(crash()))
    tab.locator("[data-go=back]").first.click()
    tab.locator(".player").last.scroll_into_view_if_needed()
    tab.keyboard.press("ArrowLeft")
    assert positions(tab) == ["1", "5"]


def test_copy_takes_the_command_or_selects_it(show):
    tab = show(result(clash()))
    command = "dyncolor replay out/clash.trace mine.py:Mine"
    tab.evaluate("() => { navigator.clipboard.writeText = (text) => { window.copied = text; }; }")
    tab.locator(".copy").first.click()
    assert tab.evaluate("() => window.copied") == command
    tab.evaluate("() => { navigator.clipboard.writeText = undefined; }")
    tab.locator(".copy").first.click()
    assert tab.evaluate("() => String(getSelection())") == command


def test_verdicts_situations_and_claims(show):
    claims = [claim("true"), claim("hard", "unknown", reason="out of work")]
    tab = show(result(), result(reached=["deletion"]), result(interrupted=True), claims=claims)
    assert texts(tab, "h1 .badge") == ["inconclusive"]
    assert texts(tab, "nav .badge") == ["pass", *["inconclusive"] * 3]
    assert texts(tab, "#target-2 .situations tr") == ["deletion *12", "conflict *missed0"]
    assert texts(tab, "#target-3 .notice") == ["interrupted before the end."]
    assert tab.locator(".checks .pass").count() == tab.locator("#target-1 .checks li").count()
    assert texts(tab, ".claim .name") == ["hard", "true"]
    assert tab.get_by_text("out of work").is_visible()


@pytest.mark.parametrize("points", [0, 1, 20_000])
def test_a_campaign_of_any_length(show, points):
    tab = show(result(clash(), crash(), **campaign(points)))
    assert f"{900 * points:,} updates in" in tab.inner_text("main")
    assert (f"{900 * points:,} updates checked" in texts(tab, "figcaption")) == bool(points)
    assert tab.locator(".plot .mark").count() == 3 * bool(points)
    assert texts(tab, "td .badge") == ["new", "still failing", "fixed"]
    assert "4,321 in one update, at max_degree 9" in tab.inner_text("main")
    assert len(tab.content()) < 60_000


def test_a_large_trace_makes_a_small_page_that_says_what_it_leaves_out(show):
    n = 50_000
    updates = [("+", v, (v + gap) % n) for gap in (1, 2, 7, 300) for v in range(n)]
    failure = Failure("proper", "a clash", Trace(n, 8, 0, updates), (70, 71), (70, 71))
    tab = show(result(failure))
    assert len(tab.content()) < 200_000
    assert tab.inner_text("output") == "update 200,000 of 200,000"
    assert tab.locator(f"{SEEN} path.fault").count() == 1
    caveats = tab.inner_text(".caveats")
    assert "nearest to the fault, of 50,000" in caveats and "No colors were recorded" in caveats


def test_a_long_trace_keeps_its_last_steps(show):
    tab = show(result(churn(9, 5000)))
    tab.keyboard.press("ArrowLeft")
    assert positions(tab) == ["4,999"]
    tab.click("[data-go=first]")
    assert tab.inner_text("[aria-current]").split("\n") == ["4,000", "the graph so far"]


@pytest.mark.parametrize("n", [0, 1, 3, 10**7])
def test_a_failure_before_any_update(show, n):
    tab = show(result(replace(crash(), trace=Trace(n, 2), diagnosis=Diagnosis())))
    assert tab.inner_text("output") == "update 0 of 0"
    assert len(drawn(tab)) == min(n, 12)


def test_any_text_stays_text(show):
    found, refuted = hostile()
    tab = show(found, hostile_replay(), claims=[refuted])
    assert (tab.locator("img").count(), tab.locator("script").count()) == (0, 1)
    assert f"{SPELLED}:Mine" in texts(tab, "h2 .name")
    for selector in ("pre", "dd", ".legend code", "td", ".claim .name"):
        assert SPELLED in texts(tab, selector), selector
    assert SPELLED in tab.inner_text(".notice") and SPELLED in tab.inner_text("#target-2 dd")
    assert f"vertex 0: color {SPELLED}" in drawn(tab)
    tab.keyboard.press("End")
    assert tab.title().startswith("FAIL")


def test_a_phone_needs_no_sideways_scrolling(show):
    found, refuted = hostile()
    tab = show(found, result(interrupted=True), claims=[refuted], width=360)
    assert tab.evaluate("() => document.documentElement.scrollWidth") == 360


def test_the_command_writes_both_reports(show, tmp_path):
    trace, xml = tmp_path / "found.trace", tmp_path / "report.xml"
    trace.write_text("dyncolor-trace 1\nn 3\nmax_degree 2\n+ 0 1\n+ 2 0\n")
    reports = ["--html", str(tmp_path / "report.html"), "--junit", str(xml)]
    assert main(["replay", str(trace), f"{EXAMPLES}:Hasty", *reports]) == 1
    assert '<failure type="proper"' in xml.read_text()
    tab = show()
    assert drawn(tab)[2:] == ["vertex 0: color 1", "vertex 1: color 1", "vertex 2: color 0"]
    assert texts(tab, ".checks .fail") == ["✕ proper"]
