"""What libFuzzer gets to see: the target's own branches, and the situations that a run reached."""

import dis
import gc
import os
from collections.abc import Callable, Sequence
from functools import cache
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

    def wanted(file: str) -> bool:
        return file in own and not file.startswith(("<", ours))

    gc.collect()
    functions = [
        f for f in gc.get_objects() if type(f) is FunctionType and wanted(f.__code__.co_filename)
    ]
    functions = [f for f in functions if not _is_plain_reader(f)]
    functions.sort(key=lambda f: (f.__code__.co_filename, f.__code__.co_firstlineno))
    for function in functions:
        atheris.instrument_func(function)
    return len(functions)


def _is_plain_reader(function: FunctionType) -> bool:
    """Whether it is a `color` without branches, which would be slow to trace and show nothing."""
    if function.__name__ not in ("color", "edge_color"):
        return False
    return not any(step.is_jump_target for step in dis.get_instructions(function))


def _step(value: int, fine: int) -> int:
    """`value` rounded down to its highest `fine` bits, so that only a real rise counts as new."""
    shift = max(0, value.bit_length() - fine)
    return value >> shift << shift


class Feedback:
    """Reports each fact to libFuzzer as coverage, by calling an empty function of its own."""

    def __init__(self, maximize: str | None) -> None:
        self._maximize = maximize
        self._spare: list[Callable[[], None]] = []
        self._mark = cache(self._new_mark)

    def _new_mark(self, *fact: object) -> Callable[[], None]:
        if not self._spare:  # in blocks, as libFuzzer takes only so many additions while it runs
            self._spare = [atheris.instrument_func(lambda: None) for _ in range(_MARKS_AT_ONCE)]
        return self._spare.pop()

    def relay(self, marks: Sequence[bytes]) -> bool:
        """Pass on a program's own coverage. Returns whether any of it is new."""
        known = self._mark.cache_info().currsize
        for mark in map(self._mark, marks):
            mark()
        return self._mark.cache_info().currsize > known

    def report(self, run: Run) -> None:
        size = run.graph.max_degree.bit_length()
        for name, times in run.reached.items():
            self._mark(name, times.bit_length())()
            self._mark(name, "at", size)()
        for gauge, value in run.gauges().items():
            fine = 1 if gauge in ("vertices", "run-length") else 8 if gauge == self._maximize else 4
            self._mark(gauge, _step(value, fine))()
        self._mark("colors", _step(len(set(run.check.values)), 4))()
