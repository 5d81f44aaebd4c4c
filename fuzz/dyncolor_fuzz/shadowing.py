"""Keeping a user's `statistics.py` or `hypothesis.py` from standing in for a module that we need.

The user's folders are at the front of `sys.path`, and a process has only one module of each name.
So a reserved name always goes to the real module. Where the user's own code imports that name, it
gets the user's file, as under plain Python, but the file is loaded as `dyncolor_user.NAME`.
"""

import builtins
import os
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from importlib.machinery import BuiltinImporter, FrozenImporter, ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

_OURS = frozenset({"dyncolor", "dyncolor_fuzz", "dyncolor_spec"})
_LIBRARIES = """
atheris attr attrs cloudpickle hypothesis networkx psutil sortedcontainers typing_extensions z3
"""
RESERVED = frozenset({*sys.stdlib_module_names, *_OURS, *_LIBRARIES.split()})
USER_PACKAGE = "dyncolor_user"
_STDLIB = os.path.dirname(os.__file__)
_plain_import = builtins.__import__


def is_installed(path: str) -> bool:
    return "site-packages" in path or "dist-packages" in path


def _candidates(name: str) -> list[tuple[str, ModuleSpec]]:
    """Each folder of `sys.path` that has a module of this name, in order."""
    found = ((str(folder), PathFinder.find_spec(name, [folder])) for folder in sys.path)
    return [(folder, spec) for folder, spec in found if spec and spec.origin]


def _real(name: str) -> ModuleSpec | None:
    """The standard library's, else an installed package. Ours may come from a clone."""

    def rank(candidate: tuple[str, ModuleSpec]) -> tuple[bool, ...]:
        folder, spec = candidate
        standard = folder.startswith(_STDLIB) and not is_installed(folder)
        package = spec.submodule_search_locations is not None
        return standard, package, is_installed(folder) and name not in _OURS

    candidates = _candidates(name)
    return max(candidates, key=rank)[1] if candidates else None


def _folder_in_the_way(name: str) -> str | None:
    """The folder whose file plain Python would import in place of the real module `name`."""
    if name not in RESERVED or BuiltinImporter.find_spec(name) or FrozenImporter.find_spec(name):
        return None
    candidates, real = _candidates(name), _real(name)
    if not real or candidates[0][1].origin == real.origin or is_installed(candidates[0][0]):
        return None
    return candidates[0][0] or os.getcwd()


@cache
def _users_name(name: str, *path: str) -> str:
    """`path` is `sys.path`, so that an answer is kept only as long as that stays the same."""
    if name in _OURS or not (folder := _folder_in_the_way(name)):
        return name
    package = sys.modules.setdefault(USER_PACKAGE, ModuleType(USER_PACKAGE))
    package.__path__ = [*getattr(package, "__path__", ()), folder]
    return f"{USER_PACKAGE}.{name}"


def users_name(dotted: str) -> str:
    """The name under which the user's code gets this module."""
    top, dot, rest = dotted.partition(".")
    return _users_name(top, *sys.path) + dot + rest


class _RealModules:
    @staticmethod
    def find_spec(name: str, path: object, target: object = None) -> ModuleSpec | None:
        return _real(name) if name in RESERVED else None


def _is_users(namespace: dict[str, Any]) -> bool:
    """Code without a file is a library's own making, unless it is that of a prompt or notebook."""
    top, file = str(namespace.get("__name__")).partition(".")[0], namespace.get("__file__")
    return top == "__main__" or bool(top not in RESERVED and file and not is_installed(str(file)))


def _import(
    name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> ModuleType:
    top = name.partition(".")[0]
    if not level and top in RESERVED and globals and _is_users(globals) and users_name(top) != top:
        module = _plain_import(users_name(name), globals, locals, fromlist)
        return module if fromlist else import_module(users_name(top))
    return _plain_import(name, globals, locals, fromlist, level)


def _shadowed(folders: Sequence[str]) -> list[str]:
    names: set[str] = set()
    for folder in map(str, folders):
        ordinary = folder.startswith(_STDLIB) or is_installed(folder)
        if not ordinary and os.path.isdir(folder or ".") and os.access(folder or ".", os.R_OK):
            names |= {entry.partition(".")[0] for entry in os.listdir(folder or ".")}
    return [name for name in names & RESERVED if _folder_in_the_way(name)]


def protect(*, always: bool = False) -> None:
    """Unless `always`, imports are left alone where no file on `sys.path` is in the way."""
    shadowed = _shadowed(sys.path)
    for name in shadowed:  # the user may have imported theirs already
        real, file = _real(name), getattr(sys.modules.get(name), "__file__", None)
        if real and file and file != real.origin:
            for key in [key for key in sys.modules if key.partition(".")[0] == name]:
                sys.modules[users_name(key)] = sys.modules.pop(key)
    if (always or shadowed) and _RealModules not in sys.meta_path:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _RealModules)
        builtins.__import__ = _import
