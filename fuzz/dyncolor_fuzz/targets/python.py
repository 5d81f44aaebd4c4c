"""Driving a Python class."""

import inspect
import os
import pickle
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.targets.blame import TargetError, end_if_forked
from dyncolor_fuzz.targets.driver import PROBES, Driver, Unusable, idle_probes, lopsided
from dyncolor_fuzz.targets.loading import load
from dyncolor_fuzz.targets.unlucky import seed_run
from dyncolor_spec.coloring import as_integer
from dyncolor_spec.errors import Violation, closest
from dyncolor_spec.graph import ADD_VERTEX, label_in
from dyncolor_spec.problems.definition import own_copy

_GIVEN = ("n", "max_degree", "seed")
_SIGNATURES = {
    "insert": "u, v",
    "delete": "u, v",
    "color": "v",
    "coloring": "",
    "edge_color": "u, v",
    "add_vertex": "v",
    "remove_vertex": "v",
    "set_label": "v, label",
    **{f"probe_{name}": "" for name in PROBES},
}
STATIC_HINT = " If it is a function that colors a whole networkx graph, add --static."
_DELETING = re.compile(r"(?i)(del|delete|remove|rm|erase|drop|cut|unlink|disconnect)_?(edge|link)?")
_TRIAL_SHAPES = ((2, 1), (4, 3), (16, 8), (200, 128))


class PythonDriver(Driver):
    vertex_ops_fix = "add_vertex and remove_vertex"

    def __init__(self, target: Target) -> None:
        self.name = target.name
        self._factory = factory_of(target)
        self.keywords = keywords_of(self._factory, target)
        self.instance: Any = None

    def _build(self, trace: Trace, choose: Callable[[int], int] | None) -> Any:
        given: dict[str, Any] = {"n": trace.n, "max_degree": trace.max_degree, "seed": trace.seed}
        if choose:
            given["probe_choose"] = choose
        arguments = arguments_for(self.keywords, trace, given)
        if self.capabilities is None:
            try:
                _signature(self._factory).bind(**arguments)
            except TypeError as error:
                raise Unusable(
                    f"cannot build {self.name}: {error}. It is given n, max_degree and seed by "
                    "keyword. Rename the parameter, give it a default, or pass --option NAME=VALUE."
                    + ("" if hasattr(self._factory, "insert") else STATIC_HINT)
                ) from None
        seed_run(trace.seed)
        began = self.clock()
        instance = self._factory(**arguments)
        self.constructor_seconds = self.clock() - began
        return instance

    def _builds_at_all(self, trace: Trace) -> bool:
        for n, max_degree in _TRIAL_SHAPES:
            with suppress(Exception):
                self._build(replace(trace, n=n, max_degree=max_degree), None)
                return True
        return False

    def start(self, trace: Trace, choose: Callable[[int], int] | None) -> Capabilities:
        self.instance = None
        try:
            instance = self.instance = self._build(trace, choose)
        except Unusable:
            raise
        except Exception as error:
            if self.capabilities is None and not self._builds_at_all(trace):
                raise Unusable(
                    f"cannot build {self.name} at any size: {type(error).__name__}: {error}. "
                    "Mend its constructor or its options."
                ) from None
            raise
        capabilities = self.capabilities = self.capabilities or self._inspect(instance)
        self.insert = instance.insert
        if capabilities.deletes:
            self.delete = instance.delete
        self._labels = trace.contract.labels()
        if self._labels and not (capabilities.takes_labels and _takes(instance, "set_label")):
            raise Unusable(
                f"the problem {trace.contract.problem} has labels, but {self.name} cannot be told "
                "of them. Add a method set_label(self, v, label)."
            )
        self._has_table = capabilities.two_readers
        self._whole = capabilities.reader == "coloring"
        reader = getattr(instance, capabilities.reader)
        self.color = (lambda v: entry(self._table(), v)) if self._whole else reader
        return capabilities

    def change_vertex(self, op: str, v: int) -> None:
        if word := label_in(op):
            self.instance.set_label(v, own_copy(self._labels[word]))
        else:
            (self.instance.add_vertex if op == ADD_VERTEX else self.instance.remove_vertex)(v)

    def _inspect(self, instance: Any) -> Capabilities:
        has = {name for name in _SIGNATURES if callable(getattr(instance, name, None))}
        reader = next((name for name in ("edge_color", "color", "coloring") if name in has), "")
        if reader == "color" and "coloring" in has and not _takes(instance, "color"):
            reader = "coloring"
        missing = [] if "insert" in has else ["insert(self, u, v)"]
        if not reader:
            missing.append("one of color(self, v), coloring(self) and edge_color(self, u, v)")
        if missing:
            hint = "" if "insert" in has or inspect.isclass(self._factory) else STATIC_HINT
            raise Unusable(f"{self.name} lacks a method. Add {' and '.join(missing)}.{hint}")
        if "delete" not in has and (alias := _deletes_otherwise(instance)):
            raise Unusable(
                f"{self.name} has {alias}, but no method delete(self, u, v), so no deletion would "
                "be tested. Add that method; or, if it is meant to be insert-only, `delete = None`."
            )
        if "probe_check" not in has and inspect.getattr_static(instance, "probe_check", None):
            raise Unusable(f"{self.name}.probe_check must be a method, not a property or a value.")
        if "remove_vertex" not in has:
            has.discard("add_vertex")  # no vertex is ever absent, so it is the class's own helper
        for name in sorted(has - ({"edge_color", "color", "coloring", "set_label"} - {reader})):
            if not _takes(instance, name):
                hint = " (an edge's color is edge_color(self, u, v))" if name == "color" else ""
                raise Unusable(
                    f"{self.name}.{name} must be callable as {name}({_SIGNATURES[name]}){hint}. "
                    "Change its parameters, or give the others defaults."
                )
        two = reader == "color" and "coloring" in has and _takes(instance, "coloring")
        unused = has - {reader} - ({"coloring"} if two else set())
        return Capabilities(
            two_readers=two,
            deletes="delete" in has,
            in_process=True,
            edges=reader == "edge_color",
            removes="remove_vertex" in has,
            adds="add_vertex" in has,
            probes=frozenset(name for name in PROBES if f"probe_{name}" in has),
            # A `coloring` that hands out its own table costs nothing; one that copies it costs n.
            points=reader != "coloring" or instance.coloring() is instance.coloring(),
            idle_probes=idle_probes(_probes_of(instance)),
            takes_labels="set_label" in has,
            reader=reader,
            ignored=next((name for name in ("coloring", "color") if name in unused), ""),
        )

    def probe(self, name: str) -> Callable[[], Any]:
        return getattr(self.instance, f"probe_{name}")  # type: ignore[no-any-return]

    def check_invariant(self) -> None:
        method = self.instance.probe_check
        try:
            answer = method()
        except Exception as error:
            end_if_forked(error)
            raise TargetError(error, reading=True, check="invariant") from error
        if answer is None or answer is True:
            return
        if as_integer(answer) not in (0, 1) and type(answer).__name__ not in ("bool", "bool_"):
            raise Unusable(
                f"{self.name}.probe_check() returned {answer!r:.80}. It must raise or return False "
                "if the invariant is broken, and otherwise return None or True."
            )
        if not answer:
            code = getattr(inspect.unwrap(method), "__code__", None)
            site = f" ({os.path.basename(code.co_filename)}:{code.co_firstlineno})" if code else ""
            raise Violation("invariant", f"probe_check() returned False{site}")

    def _table(self) -> Any:
        table = self.instance.coloring()
        if not _is_table(table):
            message = f"coloring() returned a {type(table).__name__}, not a mapping or a sequence"
            raise Violation("protocol", message)
        return table

    def vertex_colors(self, n: int, absent: set[int]) -> list[Any]:
        if self._whole:
            return _listed(self._table(), n, absent)
        if absent:
            return _each(self.color, n, absent)
        color, reading = self.color, []
        for v in range(n):  # on Python 3.11, faster than a comprehension or `map`
            reading.append(color(v))
        return reading

    def table(self, n: int, absent: set[int]) -> list[Any] | None:
        table = self.instance.coloring() if self._has_table else None
        self._has_table = _is_table(table)  # else it may be a method that colors from scratch
        return _listed(table, n, absent) if self._has_table else None

    def disturb(self, trace: Trace) -> None:
        """Build a second instance beside the one that is being driven, and insert these edges."""
        twin = self._build(trace, None)
        for _, u, v in trace.updates:
            twin.insert(u, v)

    def edge_colors(self, lows: list[int], highs: list[int]) -> list[Any]:
        forward, backward = list(map(self.color, lows, highs)), list(map(self.color, highs, lows))
        if forward != backward:
            answers = zip(lows, highs, forward, backward, strict=True)
            raise next(lopsided(u, v, a, b) for u, v, a, b in answers if a != b)
        return forward


def _probes_of(instance: Any) -> list[str]:
    """`probe_choose` is left out: it is the harness's own function, which a target may keep."""
    names = (name for name in dir(instance) if name.startswith("probe_") and name != "probe_choose")
    return [name[len("probe_") :] for name in names if callable(getattr(instance, name, None))]


def _deletes_otherwise(instance: Any) -> str | None:
    """The name of a method that looks like a misnamed `delete`, if there is one."""
    if hasattr(instance, "delete"):
        return None if instance.delete is None else "an attribute delete"
    names = [name for name in dir(instance) if not name.startswith("_")]
    alike = filter(None, [*filter(_DELETING.fullmatch, names), closest("delete", names, 0.8)])
    return next((name for name in alike if callable(getattr(instance, name, None))), None)


def _is_table(table: Any) -> bool:
    return hasattr(table, "__getitem__") and hasattr(table, "__len__")


def _each(color: Callable[[int], Any], n: int, absent: set[int]) -> list[Any]:
    return [None if v in absent else color(v) for v in range(n)]


def _listed(table: Any, n: int, absent: set[int]) -> list[Any]:
    if type(table) is list and len(table) == n and not absent:
        return table[:]
    if type(table) is dict:
        return _each(table.get, n, absent) if absent else list(map(table.get, range(n)))
    return _each(lambda v: entry(table, v), n, absent)


def entry(table: Any, v: int) -> Any:
    try:
        return table[v]
    except LookupError:
        return None


def _takes(instance: Any, method: str) -> bool:
    try:
        signature = inspect.signature(getattr(instance, method))
    except (TypeError, ValueError):
        return True  # native methods may not say
    try:
        signature.bind(*_SIGNATURES[method].split())
    except TypeError:
        return False
    return True


def _signature(factory: Any) -> inspect.Signature:
    """A singleton's `__new__` or metaclass takes anything: then `__init__` says what it needs."""
    signature = inspect.signature(factory)
    kinds = {p.kind for p in signature.parameters.values()}
    passes_on = kinds == {inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD}
    init = getattr(factory, "__init__", None)
    if passes_on and inspect.isclass(factory) and inspect.isfunction(init):
        return inspect.signature(partial(init, None))
    return signature


def keywords_of(factory: Any, target: Target) -> tuple[str, ...]:
    """The keywords that it names, and then `**kwargs` if it takes any others."""
    try:
        parameters = _signature(factory).parameters.values()
    except (TypeError, ValueError):
        if target.static and callable(factory):  # native functions may not say
            return ("**kwargs",)
        raise Unusable(
            f"{target.name} is not a class or function whose parameters can be read. Name the "
            "class, or add a function such as `def build(n, max_degree): return Mine(n)`."
            + (STATIC_HINT if callable(factory) else "")
        ) from None
    named = tuple(p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY))
    open_ended = any(p.kind == p.VAR_KEYWORD for p in parameters)
    for options in target.variants:
        for key in sorted(options.keys() - target.contract_options):
            if key in _GIVEN or (key not in named and not open_ended):
                own = ", ".join(k for k in named if k not in (*_GIVEN, "probe_choose"))
                raise Unusable(f"{target.name} has no option {key!r}. It takes: {own or 'none'}.")
    return (*named, "**kwargs") if open_ended else named


def arguments_for(keywords: Collection[str], trace: Trace, given: dict[str, Any]) -> dict[str, Any]:
    """The trace's options that a target takes, and those of `given` that it asks for by name."""
    options = {k: v for k, v in trace.options.items() if k in keywords or "**kwargs" in keywords}
    return options | {k: v for k, v in given.items() if k in keywords}


def factory_of(target: Target) -> Any:
    if target.factory:
        return load(target.factory)
    assert target.pickled is not None
    try:
        return pickle.loads(target.pickled)
    except Exception as error:
        raise Unusable(
            f"cannot load {target.name} in a fresh process ({error}). "
            "Define it at the top level of a module."
        ) from None
