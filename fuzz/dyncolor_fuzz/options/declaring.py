"""How an option is declared, and how values are checked against the declarations.

A set of options is a `TypedDict`, and each key is annotated with an `Option`. So one line gives a
type checker the keyword's type, the command its flag and help, and both their limits.
"""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, get_args

from dyncolor_fuzz.options.kinds import SWITCH, Kind
from dyncolor_spec.contract import TERMS

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])


@dataclass
class Option:
    help: str
    kind: Kind = SWITCH
    default: Any = None
    """The value that the job gets if the option is left out."""
    otherwise: str | Mapping[str, str] = ""
    """What holds then, in words, where that is no single value. It may differ by command."""
    short: str = ""
    """A flag of one letter, such as `-v`."""
    has_flag: bool = True
    section: str = ""
    """The heading in `--help`. The decorator `section` sets it."""

    def explain(self, command: str) -> str:
        words = self.otherwise
        default = words if isinstance(words, str) else words.get(command, "")
        if not default and self.default is not None:
            default = (
                f"{self.default:,.10g}" if isinstance(self.default, int | float) else self.default
            )
        return f"{self.help} (default: {default})" if default else self.help


@cache
def _term_option(name: str) -> Option:
    """The spec declares the terms of the contract, and judges their values itself."""
    term = TERMS[name]
    return Option(term.help, Kind(term.metavar) if term.metavar else SWITCH)


def options_in(keywords: type) -> dict[str, Option]:
    """The options of one `TypedDict`, those that it inherits included."""
    return {
        name: _term_option(name) if name in TERMS else hint.__metadata__[0]
        for name, hint in keywords.__annotations__.items()
    }


def section(heading: str) -> Callable[[type[T]], type[T]]:
    """List the options that this class adds under a heading."""

    def mark(keywords: type[T]) -> type[T]:
        for option in options_in(keywords).values():
            option.section = option.section or heading
        return keywords

    return mark


def by_section(keywords: type) -> dict[str, dict[str, Option]]:
    """The options under their headings. A command's own, which it declares last, come first."""
    options = options_in(keywords)
    sections: dict[str, dict[str, Option]] = {[*options.values()][-1].section: {}}
    for name, option in options.items():
        sections.setdefault(option.section, {})[name] = option
    return sections


def documented(keywords: type) -> Callable[[F], F]:
    """Spell out a function's `**options` in its signature and docstring, for `help` to show."""

    def document(function: F) -> F:
        signature, lines = inspect.signature(function), [inspect.getdoc(function) or ""]
        *parameters, _ = signature.parameters.values()
        for heading, options in by_section(keywords).items():
            lines += ["", f"Keywords for {heading}:"]
            for name, option in options.items():
                hint = keywords.__annotations__[name]
                parameters.append(
                    inspect.Parameter(
                        name,
                        inspect.Parameter.KEYWORD_ONLY,
                        default=option.default,
                        annotation=hint if name in TERMS else get_args(hint)[0],
                    )
                )
                line = f"{name}: {option.explain(function.__name__)}"
                lines += textwrap.wrap(line, 88, initial_indent="  ", subsequent_indent="      ")
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        function.__doc__ = "\n".join(lines)
        return function

    return document
