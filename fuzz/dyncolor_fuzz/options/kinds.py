"""The kinds of value that an option can take, from the shell's text or from Python."""

import math
import os
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

from dyncolor_fuzz.model.trace import option_value


@dataclass(frozen=True)
class Kind:
    metavar: str | None
    """How `--help` shows the value. None for a switch, whose flag takes no value."""
    expected: str = ""
    """The values in words, for an error."""
    accepts: Callable[[Any], bool] = lambda value: True
    parse: Callable[[str], Any] = str
    """From the text of a flag to a value as Python would give it. May raise `ValueError`."""
    normalize: Callable[[Any], Any] = lambda value: value
    """From an accepted value to the one form that the jobs see."""
    repeatable: bool = False
    """Whether the flag may be given again. The lists or dicts of its uses are then joined."""
    negatable: bool = False
    """Whether a switch also has a `--no-` flag."""
    choices: Collection[str] = ()
    """The names among which to look for what a misspelt one meant."""


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike) and value != "" and "\0" not in os.fsdecode(value)


SWITCH = Kind(None, "True or False", lambda value: value in (True, False), normalize=bool)
YES_OR_NO = replace(SWITCH, negatable=True)
INPUT = Kind("FILE", "a path", _is_path)
FOLDER = replace(INPUT, metavar="DIR")
OUTPUT = replace(INPUT, metavar="PATH")
"""A file to write, or `-` for stdout. It is checked before any work is done."""
NAME_OR_FUNCTION = Kind("NAME", "a name or a function", lambda f: isinstance(f, str) or callable(f))


def text(metavar: str, *others: type, expected: str = "a string") -> Kind:
    """A string, or a value of one of the `others` types. The job that uses it judges the rest."""
    return Kind(metavar, expected, lambda value: isinstance(value, (str, *others)))


def whole(least: int, metavar: str = "N") -> Kind:
    def accepts(value: Any) -> bool:
        return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least

    return Kind(metavar, f"a whole number from {least} up", accepts, int, int)


def seconds(least: float = 1e-3, *, is_limit: bool = False) -> Kind:
    """A limit may be infinite, which a budget may not."""

    def accepts(value: Any) -> bool:
        number = isinstance(value, Real) and not isinstance(value, bool)
        return number and least <= float(value) and (is_limit or math.isfinite(value))

    return Kind("SECONDS", f"seconds, {least:g} or more", accepts, float, float)


def _size(text: str) -> int:
    """
    >>> _size("512"), _size("2G"), _size("64MiB")
    (512, 2147483648, 67108864)
    """
    found = re.fullmatch(r"([0-9]{1,20}) ?([kmgt]?)(?:i?b)?", text.lower())
    if not found:
        raise ValueError(text)
    return int(found[1]) << 10 * " kmgt".index(found[2] or " ")


SIZE = replace(
    whole(1, "SIZE"), expected="a size such as 500000, or in the shell 64M or 8G", parse=_size
)


def one_of(choices: Collection[str]) -> Kind:
    def accepts(value: Any) -> bool:
        return isinstance(value, str) and value in choices

    metavar = f"{{{','.join(choices)}}}"
    return Kind(metavar, f"one of {', '.join(choices)}", accepts, choices=choices)


def several(kind: Kind, *, commas: bool = False) -> Kind:
    """One value of this kind, or a list of them. With `commas`, `a,b` is such a list."""

    def items(value: Any) -> list[Any]:
        if isinstance(value, str) and commas:
            return [name.strip() for name in value.split(",")]
        return list(value) if isinstance(value, list | tuple) else [value]

    def accepts(value: Any) -> bool:
        return all(map(kind.accepts, items(value)))

    listed = replace(kind, accepts=accepts, parse=items, normalize=items, repeatable=True)
    return replace(listed, metavar="NAME[,NAME]") if commas else listed


def _assignment(text: str) -> dict[str, Any]:
    name, equals, value = text.partition("=")
    if not equals or not name.isidentifier():
        raise ValueError(text)
    return {name: option_value(value)}


KEYWORDS = Kind(
    "NAME=VALUE",
    "a dict such as {'beta': 3}, or in the shell NAME=VALUE",
    lambda value: isinstance(value, Mapping) and all(isinstance(key, str) for key in value),
    parse=_assignment,
    normalize=dict,
    repeatable=True,
)
