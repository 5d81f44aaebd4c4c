"""The ways of choosing update sequences.

Each is a module with `search(session, scope, seed)`. It runs in the worker and feeds the one
runner, until a `Violation` or `Stop` passes through it.
"""

import platform
import sys
import sysconfig
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec

from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.runner.session import Session


@dataclass(frozen=True)
class Engine:
    module: str
    summary: str
    parallel: bool = True
    """Whether several workers, with different seeds, cover more than one."""


ENGINES = {
    "swarm": Engine(
        f"{__name__}.swarm", "seeded adversaries, each run with its own size and moves"
    ),
    "hypothesis": Engine(
        f"{__name__}.state_machine", "a Hypothesis state machine with structural rules"
    ),
    "exhaustive": Engine(f"{__name__}.exhaustive", "every sequence within a small scope", False),
    "atheris": Engine(f"{__name__}.atheris.guided", "coverage-guided fuzzing"),
}


def search(session: Session, name: str, scope: Scope, seed: int) -> None:
    session.follow_to_the_end()
    import_module(ENGINES[name].module).search(session, scope, seed)


def missing(name: str) -> str | None:
    """Why an engine cannot run here."""
    if name == "atheris" and not find_spec("atheris"):
        return f"the atheris engine cannot run: Atheris is not installed ({_atheris_hint()})"
    return None


def _atheris_hint() -> str:
    """The same conditions as in `pyproject.toml` and `hatch_build.py`."""
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        return "it needs Linux x86_64"
    if sys.implementation.name != "cpython" or sys.version_info[:2] > (3, 14):
        return "it needs CPython 3.11 to 3.14"
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "it has no wheel for a free-threaded Python"
    if platform.libc_ver()[0] != "glibc":
        return "it has no wheel for a Linux without glibc, such as Alpine"
    return "add it with `pip install atheris`"
