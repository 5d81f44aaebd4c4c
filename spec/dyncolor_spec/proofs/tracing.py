"""Watching a Python call: which way it went through its bytecode, and how many steps it took."""

import gc
import sys
from collections.abc import Callable
from types import CodeType, FrameType
from typing import Any

MOST_STEPS = 3_000_000
"""Bytecode instructions in one call."""

_UNWATCHED = ("z3", "dyncolor_spec")


class GiveUp(BaseException):
    """The call cannot be followed further. An `except Exception` in it must not catch this."""


class NotModelled(GiveUp):
    """The call uses some data that the claim does not describe."""


class Trace:
    """The record of one call."""

    def __init__(self) -> None:
        self.steps = 0
        self._jumps: dict[CodeType, set[tuple[int, int]]] = {}
        """For each function, the pairs of instructions that ran one right after the other."""

    def call(self, function: Callable[[], Any]) -> Any:
        earlier, collecting = sys.gettrace(), gc.isenabled()
        gc.disable()  # a collection would run finalizers that have nothing to do with the call
        sys._getframe().f_trace_opcodes = True  # Python 3.12 reports no instructions without this
        sys.settrace(self._enter)
        try:
            return function()
        finally:
            sys.settrace(earlier)
            if collecting:
                gc.enable()

    def departure_from(self, other: "Trace") -> str | None:
        """A place at which this call went a way that the other never did, or None."""
        for code, jumps in self._jumps.items():
            if extra := jumps - other._jumps.get(code, set()):
                offset = max(min(extra)[0], 0)
                line = next(line for start, end, line in code.co_lines() if start <= offset < end)
                return f"{code.co_name}, line {line or code.co_firstlineno}"
        return None

    def _enter(self, frame: FrameType, event: str, argument: object) -> Any:
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if package in _UNWATCHED:
            return None
        # The standard library often picks its way by the type of a number, to the same effect.
        standard = package in sys.stdlib_module_names
        jumps = set() if standard else self._jumps.setdefault(frame.f_code, set())
        last = frame.f_lasti

        def step(frame: FrameType, event: str, argument: object) -> Any:
            nonlocal last
            if frame.f_lasti != last:
                jumps.add((last, frame.f_lasti))
                last = frame.f_lasti
            self.steps += 1
            if self.steps > MOST_STEPS:
                raise GiveUp(f"the function has not returned after {MOST_STEPS:,} steps")
            return step

        frame.f_trace = step  # Python 3.13 wants this set before instructions are asked for
        frame.f_trace_opcodes = True
        return step
