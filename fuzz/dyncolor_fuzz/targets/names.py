"""The target that a word such as `greedy` or `mine.py:Mine` names, in the shell and in Python."""

import difflib
import os
from importlib import import_module

from dyncolor_fuzz.model.target import Target
from dyncolor_spec.errors import UsageError

TARGET_HELP = "a reference, mutant:NAME, path/file.py:Class or package.module:Class"
_CATALOG = "dyncolor.catalog"
"""Plain data, loaded by name as the references themselves are."""


def resolve(name: str) -> Target:
    if ":" in name and not name.startswith("mutant:"):
        return Target.python(name)
    catalog = import_module(_CATALOG)
    known = catalog.REFERENCES | {f"mutant:{key}": entry for key, entry in catalog.MUTANTS.items()}
    if name in known:
        return Target(name, known[name].factory, variants=known[name].variants)
    close = difflib.get_close_matches(name, known, 1)
    hint = f"Did you mean {close[0]}? " if close else ""
    if name.endswith(".py"):
        hint = f"Name the class too, as in {name}:Mine. "
    elif os.path.isfile(name):
        hint = "That is a file: for replay it comes first, and a program needs --cmd. "
    raise UsageError(
        f"unknown target {name!r}. {hint}A target is {TARGET_HELP}, or --cmd 'program args'. "
        "`dyncolor list` shows the names."
    )
