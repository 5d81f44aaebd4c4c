"""The harness as tests in a user's own pytest suite."""

import inspect
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import pytest

from dyncolor_fuzz.api import TargetLike, settings_of
from dyncolor_fuzz.jobs.settings import Settings
from dyncolor_fuzz.jobs.verification import verify_target
from dyncolor_fuzz.records.results import Result
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.target import Target, as_target
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_fuzz.session.session import ALWAYS_CHECKED, Session
from dyncolor_spec.errors import UsageError

PROFILES = {"quick": 60_000, "deep": 2_000_000}
"""The updates that each checks."""
_WHOLE = "verdict"


def _start(session: Session, scope: Scope) -> None:
    session.start(scope.header(2, 1, 0, session.target.variants[0]))


def _check_names(target: Target, settings: Settings) -> list[str]:
    """Which checks apply depends on what the target exposes, so it is loaded at collection."""
    try:
        with Sandbox(target, settings.limits) as sandbox:
            names = sandbox.call(_start, settings.scope).tally.checks
    except UsageError:
        # The tests report it, where an error here would stop the whole suite. A worker also comes
        # this way, when it imports a test file that defines the target.
        names = set()
    return sorted(names or ALWAYS_CHECKED)


def checks(
    target: TargetLike,
    *,
    profile: str | None = None,
    engines: Sequence[str] = ("hypothesis", "swarm"),
    **flags: Any,
) -> Callable[[str], None]:
    """A test with one id for each check: write `test_mine = checks(Mine)` in a test file.

    One search in each pytest process serves all the ids. The last id, `verdict`, passes only if the
    whole search does, so that no mix of skipped checks can look green. `profile` defaults to the
    environment's DYNCOLOR_PROFILE, and else to `quick`.
    """
    caller = inspect.stack(0)[1]
    if caller.function.startswith("test"):  # where it would return a test that nothing runs
        raise UsageError(
            "checks() makes a test: write `test_mine = checks(Mine)` outside any function. "
            "Inside a test, write `assert dyncolor_fuzz.verify(Mine)`."
        )
    profile = profile or os.environ.get("DYNCOLOR_PROFILE") or "quick"
    if profile not in PROFILES:
        raise UsageError(f"there is no profile {profile!r}: choose from {', '.join(PROFILES)}")
    subject, settings = as_target(target), settings_of(**flags)
    if settings.seconds is None and settings.updates is None:
        settings = replace(settings, updates=PROFILES[profile])
    names = _check_names(subject, settings)

    @cache
    def search() -> Result | str:
        try:
            return verify_target(subject, settings, engines)
        except UsageError as error:
            return str(error)

    @pytest.mark.parametrize("check", [*names, _WHOLE])
    def test(check: str) -> None:
        result = search()
        if isinstance(result, str):
            pytest.fail(result, pytrace=False)
        broken = [failure.check for failure in result.failures]
        if check in broken or (check == _WHOLE and result.verdict != "pass"):
            pytest.fail(str(result), pytrace=False)
        if result.verdict != "pass":
            pytest.skip(
                f"the search ended at a failure of {broken[0]}" if broken else "inconclusive"
            )

    return staticmethod(test) if "__qualname__" in caller.frame.f_locals else test  # in a class
