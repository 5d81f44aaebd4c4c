"""The import paths that users were told to paste or copy, and whose names have since moved."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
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


def _forward(module: str, name: str) -> Any:
    """The `__getattr__` of a released module."""
    home = MOVED[module.partition(".")[2]].get(name)
    if home is None:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(import_module(f"{__package__}.{home}"), name)


class _Importer:
    """Makes a module for each path of `MOVED`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        known = package == __package__ and rest in MOVED
        return ModuleSpec(name, self, is_package=True) if known else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = lambda name: _forward(module.__name__, name)


def keep_alive() -> None:
    sys.meta_path.append(_Importer())
