"""Objects that take the place of a reference's data structures while its code runs on symbols.

A stand-in answers only what it models. Any other question makes the claim unknown, because a
made-up answer could hide a branch that real data would take.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NoReturn

from z3 import Int

from dyncolor_spec.proofs.symbolic import Inputs
from dyncolor_spec.proofs.tracing import NotModelled

WORK = Int("work")
"""An algorithm's count of its steps so far. No result may depend on it."""


def not_modelled(what: str) -> NoReturn:
    raise NotModelled(f"the function uses {what}, which the proof does not model")


@cache
def _strict(cls: type) -> Any:
    def missing(self: object, name: str) -> NoReturn:
        not_modelled(f"{cls.__name__}.{name}")

    return type(cls.__name__, (cls,), {"__getattr__": missing})


def only(cls: type, **attributes: object) -> Any:
    """An instance of `cls` that has its methods and these attributes, and no others."""
    instance = object.__new__(_strict(cls))
    for name, value in attributes.items():
        setattr(instance, name, value)
    return instance


def instance(inputs: Inputs, real: Any, *names: str, **attributes: object) -> Any:
    """The object `real` with these attributes set. On symbols, only they and `names` are there."""
    if not inputs.real:
        return only(type(real), **{name: getattr(real, name) for name in names}, **attributes)
    for name, value in attributes.items():
        setattr(real, name, value)
    return real


class Opaque:
    """A value that can be passed around, but not looked into."""

    def __init__(self, what: str) -> None:
        self._what = what

    def __getattr__(self, name: str) -> NoReturn:
        not_modelled(f"`{name}` of {self._what}")

    def _refuse(self, *arguments: object) -> NoReturn:
        not_modelled(f"the contents of {self._what}")

    __bool__ = __len__ = __iter__ = __contains__ = __getitem__ = __eq__ = _refuse
    __hash__ = object.__hash__


class Counts(Opaque):
    """A `Counter`, or a dict that stores no zeros. Which keys it has is not modelled."""

    def __init__(self, what: str, count: Callable[[Any], Any], *, is_counter: bool = True) -> None:
        super().__init__(what)
        self._count, self._is_counter = count, is_counter

    def __getitem__(self, key: object) -> Any:  # type: ignore[override]
        count = self._count(key)
        if not self._is_counter and not count:
            raise KeyError(key)
        return count

    def get(self, key: object, default: object = None) -> Any:
        count = self._count(key)
        return count if (type(default) is int and default == 0) or count else default
