"""How an option is declared.

A set of options is a `TypedDict`, whose docstring is their heading in `--help`. A key's annotation
gives its type, and with `Annotated` also its `Kind` and `Default`. The string below it is its help.
So one entry serves the type checker, an editor's tooltip, the flag and the manual.
"""

import ast
import inspect
import sys
import textwrap
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any, Literal, NamedTuple, TypeVar, get_args, get_origin

from dyncolor_fuzz.options.kinds import SWITCH, Kind, one_of
from dyncolor_spec.contract import TERMS

F = TypeVar("F", bound=Callable[..., Any])
_SHORT_FLAGS = {"option": "-O", "verbose": "-v"}
_PYTHON_ONLY = ("engines", "profile", "reading")


class Default:
    def __init__(self, value: object = None, words: str = "", **words_by_command: str) -> None:
        """The job gets `value` if the option is left out. Where that is None, words describe it."""
        self.value, self._words, self._words_by_command = value, words, words_by_command

    def describe(self, command: str) -> str:
        shown = f"{self.value:g}" if isinstance(self.value, float) else str(self.value or "")
        return self._words_by_command.get(command, self._words or shown)


class Option(NamedTuple):
    heading: str
    help: str
    type: Any
    kind: Kind
    default: Default
    short: str | None
    has_flag: bool

    def explain(self, command: str) -> str:
        default = self.default.describe(command)
        return f"{self.help} (default: {default})" if default else self.help


@cache
def options_in(keywords: type) -> dict[str, Option]:
    """The options of one `TypedDict`: its own, and then those that it inherits."""
    module = sys.modules[keywords.__module__]
    source, options = _classes(module)[keywords.__name__], {}
    heading = (ast.get_docstring(source) or "").partition("\n")[0]
    for entry, below in pairwise([*source.body, None]):
        if isinstance(entry, ast.AnnAssign):
            name = ast.unparse(entry.target)
            words = ast.literal_eval(below.value) if isinstance(below, ast.Expr) else ""
            words = " ".join(words.split()).format_map(module.IN_HELP)
            options[name] = _option(name, _phrase(heading), words, keywords.__annotations__[name])
    for base in map(ast.unparse, source.bases):
        if base != "TypedDict":
            options |= options_in(getattr(module, base))
    return options


@cache
def _classes(module: Any) -> dict[str, ast.ClassDef]:
    """Python drops the string below an attribute, so the help is read from the source."""
    tree = ast.parse(inspect.getsource(module))
    return {node.name: node for node in tree.body if isinstance(node, ast.ClassDef)}


def _phrase(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:].removesuffix(".")


def _option(name: str, heading: str, words: str, hint: Any) -> Option:
    extras = {type(extra): extra for extra in getattr(hint, "__metadata__", ())}
    hint, kind = get_args(hint)[0] if extras else hint, SWITCH
    if term := TERMS.get(name):  # the spec declares these, and judges their values itself
        words, kind = term.help, Kind(term.metavar) if term.metavar else SWITCH
    elif get_origin(first := get_args(hint)[0]) is Literal:
        kind = one_of(get_args(first))
    kind, default = extras.get(Kind, kind), extras.get(Default, Default())
    short, has_flag = _SHORT_FLAGS.get(name), name not in _PYTHON_ONLY
    return Option(heading, _phrase(words), hint, kind, default, short, has_flag)


def by_section(keywords: type) -> dict[str, dict[str, Option]]:
    groups: dict[str, dict[str, Option]] = {}
    for name, option in options_in(keywords).items():
        groups.setdefault(option.heading, {})[name] = option
    return groups


def documented(keywords: type) -> Callable[[F], F]:
    """Spell out a function's `**options` in its signature and docstring, for `help` to show."""

    def document(function: F) -> F:
        signature, lines = inspect.signature(function), [inspect.getdoc(function) or ""]
        *parameters, rest = signature.parameters.values()
        keyword = rest.replace(kind=rest.KEYWORD_ONLY)
        for heading, options in by_section(keywords).items():
            lines += ["", f"Keywords for {heading}:"]
            for name, option in options.items():
                default = option.default.value
                parameters += [keyword.replace(name=name, default=default, annotation=option.type)]
                line = f"{name}: {option.explain(function.__name__)}"
                lines += textwrap.wrap(line, 88, initial_indent="  ", subsequent_indent="      ")
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        function.__doc__ = "\n".join(lines)
        return function

    return document
