"""Finding the problem that `--problem` names, in the command's process and in each worker."""

import secrets
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from dyncolor_fuzz.model.target import Target, origin_of
from dyncolor_fuzz.targets.python import factory_of
from dyncolor_spec.errors import UsageError, did_you_mean
from dyncolor_spec.fixability import PROBLEMS
from dyncolor_spec.problems.definition import Definition, NamedProblem
from dyncolor_spec.problems.shipped import SHIPPED

_BY_NAME: dict[str, Any] = {**PROBLEMS, **SHIPPED}


def find_problem(
    given: Any, try_first: Callable[[NamedProblem, Target], None] | None = None
) -> NamedProblem:
    """From a shipped problem's name, `file.py:Name`, `module:Name`, a class or an object.

    `try_first` is called before a file or module of the user's is imported into this process.
    """
    if isinstance(given, str) and ":" not in given and given not in _BY_NAME:
        raise UsageError(
            f"no problem is named {given!r}. {did_you_mean(given, _BY_NAME)}"
            f"Write file.py:Name, or one of: {', '.join(SHIPPED)}."
        )
    plain = hasattr(given, "valid") and type(given).__init__ is object.__init__
    if plain and getattr(given, "__dict__", None) == {}:
        given = type(given)  # which has a name by which a replay can load it
    source = Target.python(given)  # a problem travels to a worker just as a target does
    if source.origin:
        source = replace(source, origin=origin_of(given, first_argument=False))
    name = source.arguments()[-1]
    load = partial(_load, name, source.factory, source.pickled, secrets.token_hex(8))
    if try_first and isinstance(given, str) and ":" in given:
        try_first(NamedProblem(name, load), source)
    with redirect_stdout(sys.stderr):  # what its file prints is no part of a report
        load()
    return NamedProblem(name, load, importable=source.import_path is not None)


@lru_cache(maxsize=64)
def _load(name: str, factory: str | None, pickled: bytes | None, token: str) -> Definition:
    """`token` tells two requests apart, between which the class may have changed."""
    candidate = _BY_NAME.get(name) or factory_of(Target(name, factory, pickled=pickled))
    return Definition(candidate)
