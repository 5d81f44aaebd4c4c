"""HTML and SVG built so that a string is text unless it says otherwise."""

from collections.abc import Iterable
from html import escape
from importlib.resources import files
from typing import TypeAlias

from dyncolor_fuzz.reports.terminal import printable

_VOID = ("input", "link", "meta")

Content: TypeAlias = "str | Iterable[Content] | None"


class Markup(str):
    """What is already escaped. Any operation on it gives a plain string, which is text again."""


def tag(selector: str, /, *content: Content, **attributes: object) -> Markup:
    """An element, named with its classes as in CSS. An attribute that is None is left out.

    >>> print(tag("p.note", "a < b", tag("i", "!"), data_step=3, title=None))
    <p class="note" data-step="3">a &lt; b<i>!</i></p>
    """
    name, *classes = selector.split(".")
    pairs = {"class": " ".join(classes) or None, **attributes}
    opening = name + "".join(
        f' {key.replace("_", "-")}="{_text(str(value))}"'
        for key, value in pairs.items()
        if value is not None
    )
    return Markup(f"<{opening}>" if name in _VOID else f"<{opening}>{_join(content)}</{name}>")


def during(steps: range, last: int, selector: str, content: Content) -> Markup:
    """An element that the page's script shows only in these steps. The page opens at `last`."""
    display = None if last in steps else "none"
    return tag(selector, content, data_from=steps[0], data_to=steps[-1], display=display)


def static(name: str) -> Markup:
    """One of our own style sheets or scripts."""
    return Markup((files(__package__) / "static" / name).read_text(encoding="utf-8"))


def _join(content: Content) -> str:
    if isinstance(content, str):
        return content if isinstance(content, Markup) else _text(content)
    return "".join(map(_join, content or ()))


def _text(text: str) -> str:
    return escape(text if text.isprintable() else printable(text))
