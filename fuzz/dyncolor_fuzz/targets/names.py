"""The target that a word such as `greedy` or `mine.py:Mine` names, in the shell and in Python."""

import ast
import json
import os
import re
from dataclasses import replace
from importlib import import_module
from typing import Any

from dyncolor_fuzz.model.target import Target
from dyncolor_spec.errors import UsageError, did_you_mean

TARGET_HELP = (
    "path/file.py:Class, package.module:Class, or a name from `dyncolor list` such as greedy; "
    "options may follow, as in 'mine.py:Mine(k=2)'"
)
_CATALOG = "dyncolor.catalog"
"""Plain data, loaded by name as the references themselves are."""
_WITH_OPTIONS = re.compile(r"(.*?:[\w.-]+|[\w-]+(?=[^:]*$|.*\)$))\s*(\(.*)", re.S)
"""A name, and what follows from its `(` on. That of `old (2)/mine.py:Mine` is part of the path."""


def resolve(name: str, at_defaults: bool = False) -> Target:
    """Options may follow the name, as in `levels(beta=4)`.

    A reference without them comes with each set of options that is worth a search, or with none
    if `at_defaults`.
    """
    if found := _WITH_OPTIONS.fullmatch(name):
        options = _literal_keywords(found[2], name)
        target = resolve(found[1], at_defaults=True).with_options(options)
        return replace(target, name=name, options_in_name=tuple(options))
    if ":" in name and not name.startswith("mutant:"):
        return Target.python(name)
    catalog = import_module(_CATALOG)
    if at_defaults and name in catalog.REFERENCES:
        return Target(name, catalog.REFERENCES[name].factory)
    known = catalog.REFERENCES | {f"mutant:{key}": entry for key, entry in catalog.MUTANTS.items()}
    if name in known:
        return Target(name, known[name].factory, variants=known[name].variants)
    hint = did_you_mean(name, known)
    if name.endswith(".py"):
        hint = f"Name the class too, as in {name}:Mine. "
    elif os.path.isfile(name):
        hint = "That is a file: for replay it comes first, and a program needs --cmd. "
    raise UsageError(
        f"unknown target {name!r}. {hint}A target is {TARGET_HELP}. A program needs --cmd."
    )


def _literal_keywords(arguments: str, name: str) -> dict[str, Any]:
    """Nothing is run: the text is only parsed.

    >>> _literal_keywords("(k=-2, order='last')", "Mine")
    {'k': -2, 'order': 'last'}
    """
    try:
        match ast.parse(f"f{arguments}", mode="eval").body:
            case ast.Call(ast.Name(), [], keywords):
                options = {k.arg: ast.literal_eval(k.value) for k in keywords if k.arg}
                json.dumps(options)  # a trace must be able to hold them
                if len(options) == len(keywords):
                    return options
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        pass
    raise UsageError(
        f"cannot read the options of {name!r}. Give each once, as NAME=VALUE where the value is a "
        "number, a quoted string, True, False, None, or a list of those, as in "
        "\"mine.py:Mine(k=2, order='last', lazy=True)\"."
    )
