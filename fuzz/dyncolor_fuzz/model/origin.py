"""Finding Python source for a target that has no importable name, such as a factory's class."""

import ast
import builtins
import inspect
import linecache
import sys
from collections.abc import Iterator, Mapping
from types import FrameType
from typing import Any, NamedTuple

from dyncolor_fuzz.shadowing import is_installed


class Origin(NamedTuple):
    place: str
    """A file's path, or a module's name."""
    expression: str
    """It gives the target, once `names` are imported from `place`."""
    names: tuple[str, ...]


def place_of(namespace: Mapping[str, Any]) -> str:
    file: str = namespace["__file__"]
    return file if file.endswith(".py") and not is_installed(file) else namespace["__name__"]


def origin_of(target: object, *, first_argument: bool = True) -> Origin | None:
    """A global that holds it, or else the caller's first argument as written, if it is that."""
    caller = inspect.currentframe()
    while caller and caller.f_globals.get("__name__", "").startswith("dyncolor_fuzz."):
        caller = caller.f_back
    home = sys.modules.get(getattr(target, "__module__", ""))
    for namespace in (vars(home) if home else {}, caller.f_globals if caller else {}):
        for name, value in namespace.items():
            if value is target and name.isidentifier() and namespace.get("__file__"):
                return Origin(place_of(namespace), name, (name,))
    if first_argument and caller and caller.f_globals.get("__file__"):
        return next(_as_written(caller), None)
    return None


def _as_written(caller: FrameType) -> Iterator[Origin]:
    """The first argument of the call that is running, if it uses no local variable."""
    where, shared = inspect.getframeinfo(caller, 0).positions, caller.f_globals
    try:
        tree = ast.parse("".join(linecache.getlines(caller.f_code.co_filename)))
    except (SyntaxError, ValueError):
        return
    for call in ast.walk(tree):
        if isinstance(call, ast.Call) and call.args and where:
            if (call.lineno, call.end_lineno, call.col_offset, call.end_col_offset) != where:
                continue
            nodes = [*ast.walk(call.args[0])]
            used = {node.id for node in nodes if isinstance(node, ast.Name)}
            used -= {node.arg for node in nodes if isinstance(node, ast.arg)}
            local = () if caller.f_locals is shared else caller.f_locals
            if used.isdisjoint(local) and used <= {*shared, *dir(builtins)}:
                names = tuple(sorted(used & shared.keys()))
                yield Origin(place_of(shared), ast.unparse(call.args[0]), names)
