"""`pytest --quick`, and what is left out of doctest collection.

A quick run skips a test at the moment when it starts a process, which is what makes most slow tests
slow. It also leaves out the tests that are marked `slow`, and those that took over a second of CPU
time when they last ran in this checkout.
"""

import gc
import subprocess
import time
from importlib.util import find_spec

import pytest

collect_ignore = ["tests/subjects"]  # they misbehave by design, some even when pytest inspects them
if not find_spec("atheris"):
    collect_ignore += [
        "dyncolor/cli/libfuzzer.py",
        "fuzz/dyncolor_fuzz/search/atheris/guided.py",
        "fuzz/dyncolor_fuzz/search/atheris/instrument.py",
    ]

SLOW_SECONDS = 1.0
CACHE_KEY = "dyncolor/slow-tests"
cpu_seconds = {}
refused = []


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: computes for long, so --quick leaves it out")
    config.addinivalue_line("markers", "fresh_processes: must not use the fork server")


def slow_last_time(config):
    return set(config.cache.get(CACHE_KEY, [])) if hasattr(config, "cache") else set()


def pytest_collection_modifyitems(config, items):
    gc.freeze()  # or every full collection would walk all the libraries that the tests import
    if config.getoption("--quick"):
        slow = slow_last_time(config)
        left_out = {i for i in items if i.nodeid in slow or i.get_closest_marker("slow")}
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]


def refuse_process(*arguments, **keywords):
    refused.append(True)
    pytest.skip("it starts a process")


@pytest.fixture(scope="session", autouse=True)
def no_processes_in_a_quick_run(pytestconfig):
    with pytest.MonkeyPatch.context() as patch:
        if pytestconfig.getoption("--quick"):
            patch.setattr(subprocess.Popen, "__init__", refuse_process)
        yield


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    began = time.process_time()
    refused.clear()
    try:
        return (yield)
    finally:
        item.cpu_seconds = time.process_time() - began
        if refused:  # the code under test may have caught the skip, or met it in another thread
            pytest.skip("it starts a process")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if call.when == "call":
        report.cpu_seconds = item.cpu_seconds  # xdist brings this to the main process
    return report


def pytest_runtest_logreport(report):
    if hasattr(report, "cpu_seconds"):
        # A test that fails stays in the quick run until it is mended.
        cpu_seconds[report.nodeid] = 0 if report.failed else report.cpu_seconds


def pytest_sessionfinish(session):
    config = session.config
    if hasattr(config, "cache") and not hasattr(config, "workerinput"):
        slow = slow_last_time(config) - set(cpu_seconds)
        slow |= {test for test, seconds in cpu_seconds.items() if seconds > SLOW_SECONDS}
        config.cache.set(CACHE_KEY, sorted(slow))
