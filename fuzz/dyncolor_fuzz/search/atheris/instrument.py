"""What libFuzzer gets to see: the target's own branches, and the situations that a run reached."""

import dis
import gc
import os
from collections.abc import Callable, Hashable, Iterable, Iterator
from types import FunctionType

import atheris

from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.targets.constants import OwnCode

_MARKS_AT_ONCE = 256


def instrument_target(target: Target) -> int:
    """Instrument the loaded Python functions that are the user's own. Returns how many.

    Those are all but the standard library's, the harness's and other installed packages'.
    """
    if target.argv:
        return 0
    package = (target.factory or "").partition(":")[0]
    own, ours = OwnCode(package), os.path.dirname(str(atheris.__file__))

    def wanted(function: FunctionType) -> bool:
        file = function.__code__.co_filename
        return file in own and not file.startswith(("<", ours)) and not _is_plain_reader(function)

    gc.collect()
    functions = [f for f in gc.get_objects() if type(f) is FunctionType and wanted(f)]
    functions.sort(key=lambda f: (f.__code__.co_filename, f.__code__.co_firstlineno))
    for function in functions:
        atheris.instrument_func(function)
    return len(functions)


def _is_plain_reader(function: FunctionType) -> bool:
    """Whether it is a `color` without branches, which would be slow to trace and show nothing."""
    if function.__name__ not in ("color", "edge_color"):
        return False
    return not any(step.is_jump_target for step in dis.get_instructions(function))


def _rounded(value: int, bits: int) -> int:
    """`value` rounded down to its highest `bits`, so that only a real rise counts as new."""
    shift = max(0, value.bit_length() - bits)
    return value >> shift << shift


class Feedback:
    """Reports each fact to libFuzzer as coverage, by calling an empty function of its own."""

    def __init__(self) -> None:
        self._marks: dict[Hashable, Callable[[], None]] = {}
        self._spare: list[Callable[[], None]] = []
        self._stock_up()

    def _stock_up(self) -> None:
        """libFuzzer watches a new function only from the next input on, so some are kept in stock.

        They are made in blocks, as it takes only so many additions while it runs.
        """
        if len(self._spare) < _MARKS_AT_ONCE:
            self._spare[:0] = [atheris.instrument_func(lambda: None) for _ in range(_MARKS_AT_ONCE)]

    def report(self, facts: Iterable[Hashable]) -> bool:
        """Returns whether any of them is new."""
        known = len(self._marks)
        for fact in facts:
            if fact not in self._marks:
                self._marks[fact] = self._spare.pop()
                self._stock_up()
            self._marks[fact]()
        return len(self._marks) > known


def situations(run: Run, maximize: str | None) -> Iterator[Hashable]:
    """What a run has reached, as far as that shows without a look into the target's code."""
    size = run.graph.max_degree.bit_length()
    for name, times in run.reached.items():
        yield name, times.bit_length()
        yield name, "at", size
    for gauge, value in run.gauges().items():
        bits = 1 if gauge in ("vertices", "run-length") else 8 if gauge == maximize else 4
        yield gauge, _rounded(value, bits)
    yield "colors", _rounded(len(set(run.check.values)), 4)
