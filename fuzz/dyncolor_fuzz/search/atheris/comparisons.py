"""The operands of a Python target's comparisons, as `dyncolor.h` gives those of a program.

Atheris rewrites each comparison into a call of its private `_trace_cmp`, and reports them all to
libFuzzer from one address, so that libFuzzer cannot tell two of them apart. Here that function is
wrapped. The original still does the comparing, so nothing depends on Python's bytecode.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import atheris

from dyncolor_fuzz.runner.journal import POSITION
from dyncolor_fuzz.targets.driver import Coverage

_HOOK = "_trace_cmp"
_EXACT_GAPS = 15
"""Up to about here every gap is a mark of its own, and above only each doubling."""
_LONGEST_TUPLE = 4

Branch = tuple[int, int, bool]
"""A comparison in the code, the place in a tuple that decided it (or 0), and how it came out."""


class Miss(NamedTuple):
    """The closest that a run came to taking the other branch."""

    gap: int
    operands: tuple[int, int]
    """A constant comes second."""
    position: int
    """The update at which it happened."""


class Comparisons:
    def __init__(self, cells: Sequence[int]) -> None:
        """`cells` are the journal's."""
        self._cells = cells
        self.misses: dict[Branch, Miss] = {}
        """For each branch that the last recording took."""
        self._latest: dict[Branch, tuple[int, int]] = {}

    @contextmanager
    def recording(self) -> Iterator[None]:
        """The original is looked up each time, since `atheris.Fuzz` installs another."""
        compare, misses, latest = getattr(atheris, _HOOK), self.misses, self._latest

        def record(left: Any, right: Any, op: int, site: int, left_is_constant: bool) -> Any:
            outcome, place = compare(left, right, op, site, left_is_constant), 0
            if type(left) is tuple and type(right) is tuple:
                place, left, right = _first_difference(left, right)
            if type(left) is int and type(right) is int:
                branch, gap = (site, place, outcome is True), abs(left - right)
                latest[branch] = operands = (right, left) if left_is_constant else (left, right)
                if branch not in misses or gap < misses[branch].gap:
                    misses[branch] = Miss(gap, operands, self._cells[POSITION])
            return outcome

        misses.clear()
        latest.clear()
        setattr(atheris, _HOOK, record)
        try:
            yield
        finally:
            setattr(atheris, _HOOK, compare)

    def coverage(self) -> Coverage:
        """Of the last recording. Its operands are the last of each branch."""
        marks = [
            b"%d %d %d %d" % (*branch, min(gap, _EXACT_GAPS + gap.bit_length()))
            for branch, (gap, _, _) in self.misses.items()
        ]
        return Coverage(marks, [(a, b) for a, b in self._latest.values() if a != b])


def _first_difference(left: tuple[Any, ...], right: tuple[Any, ...]) -> tuple[int, Any, Any]:
    """Where two tuples of integers part, or else end. Other members are not compared again."""
    place, a, b = 0, None, None
    for place, (a, b) in enumerate(zip(left[:_LONGEST_TUPLE], right, strict=False)):
        if type(a) is not int or type(b) is not int or a != b:
            return place, a, b
    return place, a, b


def can_record() -> bool:
    """Whether this release of Atheris has the private function, and calls it as expected."""
    comparisons = Comparisons([0] * (POSITION + 1))
    try:
        is_seven = atheris.instrument_func(lambda number: number == 7)
        with comparisons.recording():
            answer = is_seven(3)
    except (AttributeError, TypeError):
        return False
    return answer is False and comparisons.coverage().operands == [(3, 7)]
