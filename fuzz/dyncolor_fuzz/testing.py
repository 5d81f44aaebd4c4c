"""The harness as tests in a user's own pytest suite."""

import fcntl
import hashlib
import inspect
import json
import os
import secrets
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, Unpack

import pytest

from dyncolor_fuzz.commands import run_verify, write_reports
from dyncolor_fuzz.model.files import write_whole
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.options import Request, TargetLike
from dyncolor_fuzz.options.declared import ChecksOptions
from dyncolor_fuzz.options.declaring import documented
from dyncolor_fuzz.pytest_plugin import PROFILES, SEARCH
from dyncolor_fuzz.reports.result import Report
from dyncolor_fuzz.runner.session import ALWAYS_CHECKED, Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_fuzz.settings import Settings
from dyncolor_spec.errors import UsageError

_WHOLE = "verdict"
_ENGINES = ("hypothesis", "swarm")


class _Ending(NamedTuple):
    """All that the tests need of a search."""

    passed: bool
    broken: Sequence[str]
    report: str


def _start(session: Session, scope: Scope) -> None:
    session.start(scope.header(2, 1, 0, session.target.variants[0]))


def _check_names(target: Target, settings: Settings) -> list[str]:
    """Which checks apply depends on what the target exposes, so it is loaded at collection."""
    try:
        with Sandbox(target, settings.limits) as sandbox:
            names = sandbox.call(_start, settings.scope).stats.checks
    except UsageError:
        # Leave the error to the tests: raising it at collection would stop the whole suite. A
        # worker also gets here, when it imports a test file that defines the target.
        names = set()
    return sorted(names or ("proper", *ALWAYS_CHECKED))


def _search(asked: Request, profile: str, config: pytest.Config) -> _Ending:
    settings = asked.settings
    if settings.seconds is None and settings.updates is None:
        profile = config.getoption("dyncolor_profile", None) or profile
        settings = replace(settings, updates=PROFILES[profile])
    if (seed := config.getoption("dyncolor_seed", None)) is not None:
        settings = replace(settings, seed=secrets.randbelow(10**6) if seed == "random" else seed)
    try:
        result = run_verify(asked, asked.target, settings, _ENGINES)
        write_reports(Report([result]), asked.options)
    except UsageError as error:
        return _Ending(False, [], str(error))
    verbose = asked.options.get("verbose", config.getoption("verbose") > 0)
    result.advice = (
        "pass full=True to checks()" if result.depth == "shallow" else "raise its updates="
    )
    report = result.text(verbose=verbose or not result)
    return _Ending(bool(result), [failure.check for failure in result.failures], report)


def _once(name: str, search: Callable[[], _Ending], request: pytest.FixtureRequest) -> _Ending:
    """Under xdist the first worker searches, and the others wait for it and read its ending."""
    worker = getattr(request.config, "workerinput", None)
    if worker is None:
        return search()
    key = hashlib.sha256(ascii([worker["testrunuid"], name]).encode()).hexdigest()[:32]
    path = request.getfixturevalue("tmp_path_factory").getbasetemp().parent / f"dyncolor-{key}"
    with path.with_suffix(".lock").open("w") as lock:
        # The lock is released if its holder dies.
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            write_whole(path, json.dumps(search()), durable=False)
    return _Ending(*json.loads(path.read_bytes()))


def _conclude(check: str, ending: _Ending, name: str, session: pytest.Session) -> None:
    """Pass, skip or fail one test.

    The report is shown under the check that broke or, if that test is not selected, under
    `verdict`.
    """
    if ending.passed:
        return
    if check in ending.broken:
        pytest.fail(ending.report, pytrace=False)
    if check != _WHOLE:
        why = f"{ending.broken[0]} failed first" if ending.broken else f"see {_WHOLE}"
        pytest.skip(f"undecided: {why}")
    for broken in ending.broken:
        if any(item.nodeid == f"{name}[{broken}]" for item in session.items):
            pytest.fail(f"the check {broken} failed: see {name}[{broken}]", pytrace=False)
    pytest.fail(ending.report, pytrace=False)


@documented(ChecksOptions)
def checks(
    target: TargetLike | None = None, **options: Unpack[ChecksOptions]
) -> Callable[..., None]:
    """A pytest test with one id for each check. Write in a test file, outside any function:

        test_mine = checks(Mine, max_recourse=1)

    One search serves all the ids. The last id, `verdict`, passes only if the whole search does, so
    that no mix of skipped checks can look green.
    """
    caller = inspect.stack(0)[1]
    if caller.function.startswith("test"):  # where it would return a test that nothing runs
        raise UsageError(
            "checks() makes a test: write `test_mine = checks(Mine)` outside any function. "
            "Inside a test, write `assert dyncolor_fuzz.verify(Mine)`."
        )
    asked = Request.of("checks", [target], options)
    budget = asked.options.get("profile") or os.environ.get("DYNCOLOR_PROFILE") or "quick"
    if budget not in PROFILES:
        raise UsageError(f"there is no profile {budget!r}: choose from {', '.join(PROFILES)}")
    key = pytest.StashKey[_Ending]()

    @pytest.mark.parametrize("check", [*_check_names(asked.target, asked.settings), _WHOLE])
    def test(check: str, request: pytest.FixtureRequest) -> None:
        node, config = request.node, request.config
        name = f"{node.parent.nodeid}::{node.originalname}"
        if key not in config.stash:
            config.stash[key] = _once(name, lambda: _search(asked, budget, config), request)
        ending = config.stash[key]
        node.stash[SEARCH] = (name, ending.report if ending.passed else "")
        _conclude(check, ending, name, request.session)

    return staticmethod(test) if "__qualname__" in caller.frame.f_locals else test  # in a class
