"""Naming the implementation under test. Nothing here runs it."""

import ast
import builtins
import inspect
import linecache
import shlex
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib.machinery import PathFinder
from types import FrameType
from typing import Any, NamedTuple

from dyncolor_fuzz.shadowing import is_installed
from dyncolor_spec.errors import UsageError


class Origin(NamedTuple):
    """Python source for a target that has no importable name, such as a factory's class."""

    place: str
    """A file's path, or a module's name."""
    expression: str
    """It gives the target, once `names` are imported from `place`."""
    names: tuple[str, ...]


@dataclass(frozen=True)
class Target:
    """An implementation. Make one with `Target.python` or `Target.command`."""

    name: str
    factory: str | None = None
    argv: tuple[str, ...] | None = None
    pickled: bytes | None = None
    variants: tuple[Mapping[str, Any], ...] = ({},)
    """Sets of further constructor keywords. Each generated run takes one."""
    static: bool = False
    """Whether it colors each graph from scratch, as a function on networkx graphs does."""
    origin: Origin | None = None
    """For one that is `pickled`: how a report can tell the user to make it again."""
    contract_options: frozenset[str] = frozenset()
    """The options that an expression of the contract names. The target need not take those."""
    given_options: Mapping[str, Any] = field(default_factory=dict)
    """Those that the user gave, after its name or by `--option`. They overrule a trace's."""
    options_in_name: Collection[str] = ()

    @classmethod
    def python(cls, factory: "str | Callable[..., Any]", **options: Any) -> "Target":
        """A class or other callable, or its name as `package.module:Name` or `file.py:Name`."""
        if isinstance(factory, str):
            return cls(factory, factory, variants=(options,))
        if name := _importable_name(factory):
            return cls(name, name, variants=(options,))
        import cloudpickle

        home = sys.modules.get(getattr(factory, "__module__", ""))
        by_value = home is not None and not _on_path(home)
        if by_value:
            cloudpickle.register_pickle_by_value(home)
        try:
            pickled = cloudpickle.dumps(factory)
        except Exception as error:
            raise UsageError(
                f"cannot send {factory!r} to another process ({error}). "
                "Define it at the top level of a module."
            ) from None
        finally:
            if by_value:
                cloudpickle.unregister_pickle_by_value(home)
        name = getattr(factory, "__name__", type(factory).__name__)
        return cls(name, pickled=pickled, variants=(options,), origin=origin_of(factory))

    @classmethod
    def command(cls, command: str) -> "Target":
        """A program that speaks the line protocol. Words split as in a shell, but none is run."""
        try:
            argv = tuple(shlex.split(command))
        except ValueError as error:
            raise UsageError(f"cannot split the command {command!r}: {error}") from None
        if not argv:
            raise UsageError("the command is empty: give a program, as in --cmd './mine'")
        if "\0" in command:
            raise UsageError(f"a command cannot contain a NUL, as {command!r} does")
        return cls(command, argv=argv)

    def with_options(self, options: Mapping[str, Any], named: Collection[str] = ()) -> "Target":
        """The same implementation with one fixed set of options, if any are given.

        Those that it was given before win. `named` are those that the contract's expressions use.
        """
        if self.argv and options.keys() - named:
            raise UsageError("--option is for Python targets. Put a program's options in --cmd.")
        given = {**options, **self.given_options}
        variants = (given,) if given else self.variants
        return replace(
            self, variants=variants, given_options=given, contract_options=frozenset(named)
        )

    def as_static(self, static: bool) -> "Target":
        return replace(self, static=True) if static else self

    @property
    def import_path(self) -> str | None:
        """The name by which a Python target can be loaded, if it has one."""
        if self.origin and self.origin.expression.isidentifier():
            return f"{self.origin.place}:{self.origin.expression}"
        return self.factory

    def arguments(self) -> list[str]:
        """How the command line names it."""
        name = self.name if self.factory else self.import_path or f"FILE.py:{self.name}"
        words = ["--cmd", self.name] if self.argv else [name]
        return ["--static", *words] if self.static else words


def as_target(target: "Target | str | Callable[..., Any]") -> Target:
    return target if isinstance(target, Target) else Target.python(target)


def _on_path(module: Any) -> bool:
    """Whether a fresh interpreter with our `sys.path` would find the module by its name."""
    top = module.__name__.partition(".")[0]
    return top != "__main__" and PathFinder.find_spec(top) is not None


def _importable_name(factory: Any) -> str | None:
    module = sys.modules.get(getattr(factory, "__module__", ""))
    name = getattr(factory, "__qualname__", "")
    if not module or not getattr(module, "__file__", None) or module.__name__ == "__main__":
        return None
    if getattr(module, name, None) is not factory:
        return None
    return f"{_place_of(vars(module))}:{name}"


def _place_of(namespace: Mapping[str, Any]) -> str:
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
                return Origin(_place_of(namespace), name, (name,))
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
                yield Origin(_place_of(shared), ast.unparse(call.args[0]), names)
