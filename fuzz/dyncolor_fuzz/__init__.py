"""How to break a dynamic coloring.

The names below, and the package `streams`, are the public interface. They load on first use, so
that a worker process starts quickly.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dyncolor_fuzz.api import cost, replay, state_machine, verify
    from dyncolor_fuzz.machine import ColoringMachine
    from dyncolor_fuzz.model.target import Target
    from dyncolor_fuzz.streams import read_stream
    from dyncolor_fuzz.testing import checks
    from dyncolor_spec.errors import UsageError

__all__ = [
    "ColoringMachine",
    "Target",
    "UsageError",
    "checks",
    "cost",
    "read_stream",
    "replay",
    "state_machine",
    "verify",
]

_HOMES = {
    "ColoringMachine": "dyncolor_fuzz.machine",
    "Target": "dyncolor_fuzz.model.target",
    "UsageError": "dyncolor_spec.errors",
    "checks": "dyncolor_fuzz.testing",
    "read_stream": "dyncolor_fuzz.streams",
}
_MOVED = {
    "engines": {},
    "engines.guided": {"Fuzzer": "search.atheris.guided"},
    "plan": {"Scope": "model.scope"},
    "session": {"Session": "runner.session", "scripted": "runner.session"},
    "trace": {"format_trace": "model.trace"},
}
"""The modules that users were told to paste or copy, and where their names live now."""


class _Package(ModuleType):
    """`verify`, `replay` and `cost` each name a function and the subpackage that implements it.

    Importing a subpackage would bind it to that name here, and so hide the function.
    """

    def __setattr__(self, name: str, value: object) -> None:
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


def _forward(path: str, name: str) -> Any:
    """The `__getattr__` of a released module."""
    if name not in _MOVED[path]:
        raise AttributeError(f"module '{__name__}.{path}' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MOVED[path][name]}"), name)


def _keep_moved_modules() -> None:
    """Put a module at each path of `_MOVED`. It loads a name when that is asked for."""
    for path in _MOVED:
        name = f"{__name__}.{path}"
        module = sys.modules[name] = ModuleType(name)
        vars(module)["__getattr__"] = partial(_forward, path)
        parent, _, child = name.rpartition(".")
        setattr(sys.modules[parent], child, module)


sys.modules[__name__].__class__ = _Package
_keep_moved_modules()


def __dir__() -> list[str]:
    return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})


if not TYPE_CHECKING:  # so that a type checker still rejects a misspelt name

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from dyncolor_fuzz.shadowing import protect

        protect()  # not on import, which pytest does in every project beside dyncolor
        return getattr(import_module(_HOMES.get(name, "dyncolor_fuzz.api")), name)
