"""The integer constants in a Python target's own code, at which its behavior may change.

Hypothesis takes constants from the code under test in the same way. Here they are found by walking
from the class through everything that its code names, so a file's other classes do not count.
"""

import inspect
import os
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from types import CodeType, FunctionType, GetSetDescriptorType, MethodType, ModuleType
from typing import Any

import dyncolor_spec
from dyncolor_fuzz.shadowing import is_installed
from dyncolor_fuzz.targets.blame import HARNESS_FOLDER

_MOST_OBJECTS = 20_000
_MOST_ITEMS = 16
"""A longer list is data, such as a table of primes, and only its start is looked at."""


class OwnCode:
    """Tells a target's files from the standard library's, the harness's and other packages'."""

    def __init__(self, module: str) -> None:
        """The package of `module` is the target's own, even if it is installed."""
        paths = sysconfig.get_paths()
        folders = (paths["stdlib"], paths["platstdlib"], *dyncolor_spec.__path__)
        self._foreign = ("<frozen", HARNESS_FOLDER, *(folder + os.sep for folder in folders))
        package = sys.modules.get(module.partition(".")[0])
        self._own = (
            *(folder + os.sep for folder in getattr(package, "__path__", ())),
            getattr(package, "__file__", None) or "\0",
        )

    @classmethod
    def of(cls, factory: Any) -> "OwnCode":
        inner = factory.func if isinstance(factory, partial) else factory
        return cls(getattr(inner, "__module__", None) or "")

    def __contains__(self, file: str) -> bool:
        foreign = is_installed(file) or file.startswith(self._foreign)
        return file.startswith(self._own) or not foreign


def constants_of(factory: Any, options: Iterable[Any] = ()) -> list[int]:
    """The positive ones, each once: the options' first, and then those nearest to the class."""
    own = OwnCode.of(factory)
    found: dict[int, None] = {}
    queue, seen = [*options, factory], set()
    for item in islice(queue, _MOST_OBJECTS):  # the queue grows on the way
        if type(item) is int or (type(item) is float and item.is_integer()):
            found[abs(int(item))] = None
        elif id(item) not in seen:
            seen.add(id(item))
            with suppress(Exception):  # constants are only hints, so an odd object is passed over
                queue += _parts(item, own)
    return [number for number in found if number]


def _parts(item: Any, own: OwnCode) -> Iterable[Any]:
    """It goes by types and `__dict__`, so that none of the target's code runs."""
    kind = type(item)
    if kind in (tuple, list):
        return item[:_MOST_ITEMS]  # type: ignore[no-any-return]
    if kind in (set, frozenset):
        return sorted(member for member in item if type(member) is int)[:_MOST_ITEMS]
    if kind is dict:
        return islice(item.values(), _MOST_ITEMS)
    if kind is partial:
        return item.func, item.args, item.keywords
    if kind in (staticmethod, classmethod, MethodType):
        return [item.__func__]
    if kind is property:
        return [item.fget]
    if kind is FunctionType:
        return _parts_of_function(item, own)
    home = item if issubclass(kind, type) else kind
    of_class = partial(type.__getattribute__, home)  # not by a metaclass's own
    if _file_of(sys.modules.get(of_class("__module__"))) not in own:
        return []
    if home is not item:  # an instance, such as a module's settings
        slot = inspect.getattr_static(item, "__dict__", None)
        return [kind, *(slot.__get__(item).values() if type(slot) is GetSetDescriptorType else ())]
    members = (value for name, value in of_class("__dict__").items() if name != "__firstlineno__")
    return [*members, *of_class("__bases__")]


def _file_of(module: ModuleType | None) -> str:
    return (vars(module).get("__file__") if module else None) or "<frozen>"


def _parts_of_function(function: FunctionType, own: OwnCode) -> Iterator[Any]:
    yield vars(function).get("__wrapped__")
    if function.__code__.co_filename not in own:
        return
    yield from (*(function.__defaults__ or ()), function.__kwdefaults__)
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # the variable has no value yet
            yield cell.cell_contents
    codes = [function.__code__]
    names: list[str] = []
    for code in codes:
        names += code.co_names
        codes += [const for const in code.co_consts if isinstance(const, CodeType)]
        yield from code.co_consts
    for value in map(function.__globals__.get, names):
        if type(value) is ModuleType and _file_of(value) in own:
            yield from map(vars(value).get, names)
        else:
            yield value
