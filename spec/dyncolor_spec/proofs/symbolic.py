"""Running a Python function on integers that z3 leaves open.

The function's own bytecode runs, once for each path. A comparison of symbols is a fork. A symbol
that is used as an index, a key, or a factor of another symbol is pinned to each value in turn, so
all that z3 sees is linear. The paths are joined into one formula, which is a lemma's goal.

A branch that seems impossible is false in that formula. So the lemma's own query checks again that
no input takes it.
"""

import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from types import FrameType, FunctionType
from typing import Any, Self

import z3

from dyncolor_spec.proofs import smt
from dyncolor_spec.proofs.steps import Term
from dyncolor_spec.undecided import Undecided

MOST_FORKS, MOST_LINES = 200, 50_000
"""On one path. A function that needs more is taken not to return."""
MOST_PATHS = 20_000


class Crash(Exception):
    """The function raises, or does not return, on the input that the message gives."""


def _arithmetic(op: Callable[[Any, Any], Any], *, reflected: bool = False) -> Any:
    def method(self: "Symbol", other: object) -> "Symbol":
        if not isinstance(other, int | Symbol):
            return NotImplemented  # type: ignore[no-any-return]
        operands = self.term, term_of(other)
        return Symbol(op(*operands[:: -1 if reflected else 1]), self.run)

    return method


def _comparison(op: Callable[[Any, Any], Any]) -> Any:
    return lambda self, other: self.run.fork(op, self.term, term_of(other))


class Symbol:
    """An integer. Whatever has no method here raises `TypeError`, and is never approximated."""

    def __init__(self, term: Term, run: "Run") -> None:
        self.term, self.run = term, run

    __add__ = __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, reflected=True)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, int | Symbol):
            return other * int(self)  # a list
        return Symbol(self.term * int(other), self.run)

    __rmul__ = __mul__

    def __floordiv__(self, other: int | Self) -> "int | Symbol":
        """z3 rounds as Python does only if the divisor is positive."""
        divisor = operator.index(other)
        return Symbol(self.term / divisor, self.run) if divisor > 0 else int(self) // divisor

    def __pow__(self, other: int | Self) -> Any:
        return int(self) ** operator.index(other)

    def __index__(self) -> int:
        return self.run.pin(self.term)

    def __hash__(self) -> int:
        return hash(int(self))

    def __bool__(self) -> bool:
        return self.run.fork(operator.ne, self.term, 0)


def term_of(value: object) -> Term:
    if isinstance(value, Symbol):
        return value.term
    if isinstance(value, int):
        return int(value)
    raise TypeError(f"{value!r} is not an integer")


@dataclass
class _Node:
    """A place in the tree of paths: a fork, the end of a path, or still unknown."""

    path: Term
    """What the inputs that come here have in common."""
    example: Term
    """One of them, as z3's model."""
    condition: Term = None
    sides: dict[bool, "_Node"] = field(default_factory=dict)
    """Only those that some input takes."""
    guess: int | None = None
    result: Sequence[Term] | None = None

    def ends_in(self, goal: Callable[..., Term]) -> Term:
        if self.result is not None:
            return goal(*self.result)
        sides = {turn: node.ends_in(goal) for turn, node in self.sides.items()}
        return z3.If(self.condition, sides.get(True, False), sides.get(False, False))


Outcome = Callable[[Callable[..., Term]], Term]
"""Takes a condition on a function's results, and gives the condition on its input."""


class Run:
    """One path. It takes the `planned` turns, and past them notes the ones that it leaves out."""

    def __init__(self, solver: Term, root: _Node, planned: Sequence[bool]) -> None:
        self._solver, self._planned = solver, planned
        self._pinned: dict[int, tuple[Term, int]] = {}
        self._turns: list[bool] = []
        self.node = root
        self.left_out: list[list[bool]] = []

    def __call__(self, term: Term) -> Any:
        """The term as an integer for the function."""
        return Symbol(term, self)

    def fork(self, relation: Callable[[Any, Any], Any], left: Term, right: Term) -> bool:
        node, turns = self.node, self._turns
        if len(turns) < len(self._planned):
            turn = self._planned[len(turns)]
        else:
            if len(turns) >= MOST_FORKS:
                raise RecursionError(f"it has not returned after {MOST_FORKS} branches")
            with _tracing(None):  # z3's Python layer is twice as slow when it is traced
                turn = self._split(relation(left, right))
        turns.append(turn)
        self.node = node.sides[turn]
        return turn

    def _split(self, condition: Term) -> bool:
        """Find the sides of a new fork. Returns the one that the example at hand takes."""
        node = self.node
        node.condition = condition
        turn = bool(z3.is_true(node.example.eval(condition, model_completion=True)))
        paths = z3.And(node.path, z3.Not(condition)), z3.And(node.path, condition)
        node.sides[turn] = _Node(paths[turn], node.example)
        if (example := _example(self._solver, paths[not turn])) is not None:
            node.sides[not turn] = _Node(paths[not turn], example)
            self.left_out.append([*self._turns, not turn])
        return turn

    def pin(self, term: Term) -> int:
        key = term.get_id()
        while key not in self._pinned:
            node = self.node
            if node.guess is None:
                node.guess = node.example.eval(term, model_completion=True).as_long()
            if self.fork(operator.eq, term, node.guess):
                self._pinned[key] = term, node.guess  # an id lasts only as long as its term
        return self._pinned[key][1]


def _example(solver: Term, path: Term) -> Term:
    solver.push()
    solver.add(path)
    answer = solver.check()
    if answer == z3.unknown:
        raise Undecided(f"z3 gave up on a branch: {solver.reason_unknown()}")
    model = solver.model() if answer == z3.sat else None
    solver.pop()
    return model


def _line_limit() -> Any:
    """A tracer that ends a loop that never asks about a symbol. z3's own lines are not counted."""
    left = MOST_LINES

    def count(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal left
        if event == "call" and frame.f_globals.get("__name__", "").startswith(("z3", __name__)):
            return None
        if (left := left - 1) < 0:
            raise RecursionError(f"it has not returned after {MOST_LINES:,} lines")
        return count

    return count


@contextmanager
def _tracing(tracer: Any) -> Iterator[None]:
    earlier = sys.gettrace()
    sys.settrace(tracer)
    try:
        yield
    finally:
        sys.settrace(earlier)


def execute(call: Callable[[Run], Sequence[Any]], domain: Sequence[Term]) -> Outcome:
    """Follow `call`, which returns a list of integers, on every input in `domain`.

    >>> x = z3.Int("x")
    >>> outcome = execute(lambda symbol: [max(symbol(x), 3)], [x >= 0])
    >>> outcome(lambda result: x + result > 5)
    If(x < 3, x + 3 > 5, x + x > 5)
    """
    solver = z3.SimpleSolver()
    solver.set(rlimit=smt.RLIMIT, ctrl_c=False)
    solver.add(*domain)
    root, pending = _Node(z3.BoolVal(True), _example(solver, True)), [list[bool]()]
    if root.example is None:
        raise Undecided("the function's domain is empty")
    for _ in range(MOST_PATHS):
        run = Run(solver, root, pending.pop())
        try:
            with _tracing(_line_limit()):
                values = call(run)
            run.node.result = [term_of(value) for value in values]
        except Undecided:
            raise
        except Exception as error:
            model = run.node.example
            inputs = ", ".join(sorted(f"{name} = {model[name]}" for name in model.decls()))
            raise Crash(f"{type(error).__name__}: {error}, at {inputs}") from error
        pending += run.left_out
        if not pending:
            return lambda goal: root.ends_in(cache(goal))
    raise Undecided(f"the function has over {MOST_PATHS:,} paths")


def with_globals(function: Any, **names: object) -> Any:
    """The same bytecode, to which these names mean something else."""
    return FunctionType(
        function.__code__,
        {**function.__globals__, **names},
        function.__name__,
        function.__defaults__,
        function.__closure__,
    )
