"""The options and the summary that `checks` adds to pytest.

pytest loads this in every run of every project beside dyncolor, so it imports nothing of ours.
"""

import argparse
from collections.abc import Generator
from typing import Any

import pytest

PROFILES = {"quick": 60_000, "deep": 2_000_000}
"""The updates that each checks."""
SEARCH = pytest.StashKey[tuple[str, str]]()
"""On a test of `checks`: the name of its search, and the search's report if it passed."""


def _seed(text: str) -> int | str:
    if text != "random" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number or 'random', not {text!r}")
    return text if text == "random" else int(text)


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("dyncolor").addoption
    budgets = ", ".join(f"{name} {updates:,}" for name, updates in PROFILES.items())
    add("--dyncolor-profile", choices=[*PROFILES], help=f"updates for each checks(): {budgets}")
    add("--dyncolor-seed", metavar="N", type=_seed, help="the seed of each checks(), or 'random'")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, Any]:
    report = yield
    if report.when == "call" and SEARCH in item.stash:
        report.dyncolor = item.stash[SEARCH]  # xdist sends a report's attributes to its controller
        # In CI, the short summary would print all of a failure a second time.
        if crash := getattr(report.longrepr, "reprcrash", None):
            crash.message = " ".join(map(str.strip, crash.message.splitlines()[:2]))
    return report


def pytest_terminal_summary(terminalreporter: Any) -> None:
    reports = terminalreporter.stats.get("passed", ())
    passes = dict(report.dyncolor for report in reports if hasattr(report, "dyncolor"))
    if passes:
        terminalreporter.section("dyncolor")
    for name, text in sorted(passes.items()):
        terminalreporter.line(name, bold=True)
        terminalreporter.line(text)
