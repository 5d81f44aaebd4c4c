"""The import paths that users were told to paste or copy, and whose names have since moved."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

MOVED = {
    "engines": {},
    "engines.guided": {"Fuzzer": "search.atheris.guided"},
    "plan": {"Scope": "model.scope"},
    "session": {"Session": "runner.session", "scripted": "runner.session"},
    "trace": {"format_trace": "model.trace"},
}
"""For each released module of this package, where its names live now."""


def _forward(path: str, name: str) -> Any:
    """The `__getattr__` of a released module."""
    if name not in MOVED[path]:
        raise AttributeError(f"module '{__package__}.{path}' has no attribute {name!r}")
    return getattr(import_module(f"{__package__}.{MOVED[path][name]}"), name)


def keep_alive() -> None:
    """Put a module at each path of `MOVED`. It loads a name when that is asked for."""
    for path in MOVED:
        name = f"{__package__}.{path}"
        module = sys.modules[name] = ModuleType(name)
        vars(module)["__getattr__"] = partial(_forward, path)
        parent, _, child = name.rpartition(".")
        setattr(sys.modules[parent], child, module)
