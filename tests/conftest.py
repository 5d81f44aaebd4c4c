"""Most tests get dyncolor's processes from a fork server, which saves their imports."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import forking
from dyncolor_fuzz.sandbox import process

# These are about how a process starts, what it imports, or its time and memory.
FRESH = ("bench/", "cost/", "sandbox/", "test_released.py")
NOT_FRESH = ("sandbox/test_unruly.py", "sandbox/test_rules.py", "sandbox/test_company.py")


@pytest.fixture(scope="session")
def fork_server():
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, "-P", forking.__file__, address := f"{folder}/socket"]
        # An interpreter reads these when it starts, and a supervisor sets them for each worker.
        env = os.environ | {k: v for k, v in process._ENVIRONMENT.items() if "PYTHON" in k}
        env["PYTHONHASHSEED"] = "0"
        with subprocess.Popen(
            words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env
        ) as server:
            assert server.stdout.readline() == b"ready\n"
            yield address


@pytest.fixture(autouse=True)
def wide_terminal(monkeypatch):
    """So that a test can look for a phrase without knowing where a report breaks its lines."""
    monkeypatch.setenv("COLUMNS", "1000")


@pytest.fixture(autouse=True)
def forked_processes(request):
    place = request.path.relative_to(Path(__file__).parent).as_posix()
    fresh = place.startswith(FRESH) and place not in NOT_FRESH
    with pytest.MonkeyPatch.context() as patch:
        if not (
            fresh
            or request.node.get_closest_marker("fresh_processes")
            or request.config.getoption("--quick")
        ):
            patch.setattr(forking, "address", request.getfixturevalue("fork_server"))
            patch.setattr(process, "subprocess", forking.SUBPROCESS)
        yield
