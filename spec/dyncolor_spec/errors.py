"""The ways in which a check or a proof does not end in a pass."""

import re
from collections.abc import Iterable

OUT_OF_MEMORY = (
    "dyncolor itself ran out of memory, so there is no verdict. Give it more (see `ulimit -v`), or "
    "a smaller graph."
)


class UsageError(ValueError):
    """Bad input from the user. The message names the cause and the fix."""


def closest(word: object, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known word that `word` may be a slip for. `cutoff` is the least likeness, from 0 to 1."""
    import difflib  # only on the way to an error, so that each worker starts sooner

    return next(iter(difflib.get_close_matches(str(word), list(known), 1, cutoff)), None)


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """A sentence for an error message, with a space after it; or nothing.

    >>> did_you_mean("gredy", ["greedy", "levels"]), did_you_mean("x", ["greedy"])
    ('Did you mean greedy? ', '')
    """
    meant = closest(word, known)
    return f"Did you mean {meant}? " if meant else ""


class Violation(Exception):
    """The implementation broke the rule named `check`.

    `vertices` are the ones involved, the offending edge's ends first. `message` refers to them as
    `{0}`, `{1}`, … so that a report can show a file's own labels; all else in it is plain text.

    >>> print(Violation("proper", "{0} and {1} clash", [4, 7]))
    4 and 7 clash
    """

    def __init__(self, check: str, message: str, vertices: Iterable[int] = ()) -> None:
        self.check = check
        self.template = message
        self.vertices = tuple(vertices)
        super().__init__(check, message, self.vertices)

    def describe(self, labels: Iterable[object]) -> str:
        """The message, with `labels` standing for `vertices`."""
        names = {f"{{{i}}}": str(label) for i, label in enumerate(labels)}
        return re.sub(r"\{\d+\}", lambda found: names.get(found[0], found[0]), self.template)

    def __str__(self) -> str:
        return self.describe(self.vertices)


class Undecided(Exception):
    """A limit on work or precision was reached first. The message says which."""
