"""Coded notes: what a result has to say besides its verdict and its failures.

A note is a code and a few values. Code decides by the code alone, and only a report makes the
sentence. Each feature declares its codes beside the code that uses them, with their wording:

>>> class Late(Reason):
...     ROUNDS = "{count:,} rounds did not come back"
>>> note = Late.ROUNDS(count=1200)
>>> note.code is Late.ROUNDS, str(note)
(True, '1,200 rounds did not come back')
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum


class NoteCode(Enum):
    """Each member's value is its sentence, as a format string over the note's values."""

    def __call__(self, **values: object) -> "Note":
        return Note(self, values)


class Remark(NoteCode):
    """The base of the codes that leave the verdict as it is."""


class Reason(NoteCode):
    """The base of the codes that make a result with no failure inconclusive."""


@dataclass(frozen=True)
class Note:
    code: NoteCode
    values: Mapping[str, object]

    def __str__(self) -> str:
        return str(self.code.value).format(**self.values).strip()
