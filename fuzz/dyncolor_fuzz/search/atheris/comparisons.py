"""The operands of a Python target's comparisons, as `dyncolor.h` gives those of a program.

Atheris rewrites each comparison into a call of its private `_trace_cmp`, and reports them all to
libFuzzer from one address, so that libFuzzer cannot tell two of them apart. Here that function is
wrapped. The original still does the comparing, so nothing depends on Python's bytecode.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import atheris

from dyncolor_fuzz.targets.driver import Coverage

_HOOK = "_trace_cmp"
_EXACT_GAPS = 15
"""Up to here every gap is a mark of its own, and above only each doubling, as in `dyncolor.h`."""
_MOST_OPERANDS = 64
_LARGEST_OPERAND = 2**31
"""No vertex, size or seed is larger."""


Site = tuple[int, int, int]
"""Of one comparison in the code: the least gap between its operands in a run, and two operands.

They are the closest two or, once two have been equal, the last that were not. A constant comes
second.
"""


class Comparisons:
    def __init__(self) -> None:
        self.sites: dict[int, Site] = {}
        """Those that the last recording reached."""

    @contextmanager
    def recording(self) -> Iterator[None]:
        """The original is looked up each time, since `atheris.Fuzz` installs another."""
        compare, sites = getattr(atheris, _HOOK), self.sites

        def record(left: Any, right: Any, op: int, site: int, left_is_constant: bool) -> Any:
            if type(left) is int and type(right) is int:
                gap, known = abs(left - right), sites.get(site)
                if not known or gap <= known[0] or not known[0]:
                    pair = (right, left) if left_is_constant else (left, right)
                    if known and not gap:
                        pair = known[1:]
                    sites[site] = (min(gap, known[0]) if known else gap, *pair)
            return compare(left, right, op, site, left_is_constant)

        sites.clear()
        setattr(atheris, _HOOK, record)
        try:
            yield
        finally:
            setattr(atheris, _HOOK, compare)

    def coverage(self) -> Coverage:
        """Of the last recording. The comparisons that never held, and the latest, come first."""
        marks = [
            b"%d:%d" % (site, gap if gap <= _EXACT_GAPS else _EXACT_GAPS + gap.bit_length())
            for site, (gap, _, _) in self.sites.items()
        ]
        latest_first = reversed(self.sites.values())
        operands = [
            (a, b)
            for _, a, b in sorted(latest_first, key=lambda site: site[0] == 0)
            if a != b and 0 <= a < _LARGEST_OPERAND and 0 <= b < _LARGEST_OPERAND
        ]
        return Coverage(marks, operands[:_MOST_OPERANDS])


def can_record() -> bool:
    """Whether this release of Atheris has the private function, and calls it as expected."""
    comparisons = Comparisons()
    try:
        is_seven = atheris.instrument_func(lambda number: number == 7)
        with comparisons.recording():
            answer = is_seven(3)
    except (AttributeError, TypeError):
        return False
    return answer is False and comparisons.coverage().operands == [(3, 7)]
