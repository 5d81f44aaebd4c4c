"""A private copy of a reference, with or without a mutation. `sys.modules` is left alone."""

import builtins
import pickle
from dataclasses import dataclass
from functools import cache
from types import CodeType, ModuleType
from typing import Any

from dyncolor import algorithms
from dyncolor.bench.selfcheck.mutation.operators import FOLDER, Mutation, source
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.model.target import Target

_PREFIX = f"{algorithms.__name__}."


@cache
def _code(module: str, mutation: Mutation | None) -> CodeType:
    return compile(mutation.tree() if mutation else source(module), FOLDER / f"{module}.py", "exec")


def load(reference: str, mutation: Mutation | None = None) -> Any:
    """The reference's class. Its modules, and so their caches, are its own."""
    modules: dict[str, ModuleType] = {}

    def import_(name: str, *rest: Any) -> ModuleType:
        if not name.startswith(_PREFIX):
            return __import__(name, *rest)
        if name not in modules:
            modules[name], stem = ModuleType(name), name.removeprefix(_PREFIX)
            scope = vars(modules[name])
            scope["__builtins__"] = vars(builtins) | {"__import__": import_}
            exec(_code(stem, mutation if mutation and mutation.module == stem else None), scope)
        return modules[name]

    module, _, name = REFERENCES[reference].factory.partition(":")
    return getattr(import_(module), name)


@dataclass(frozen=True)
class _Recipe:
    """Unpickles as the class, so that a mutant runs only in a worker."""

    reference: str
    mutation: Mutation

    def __reduce__(self) -> tuple[Any, ...]:
        return load, (self.reference, self.mutation)


def as_target(reference: str, mutation: Mutation) -> Target:
    pickled = pickle.dumps(_Recipe(reference, mutation))
    return Target(reference, pickled=pickled, variants=REFERENCES[reference].variants)
