"""Stating a claim of one's own: about z3 formulas, or about a small Python function.

The report shows the goal and the hypotheses as z3 received them, so it says what was really proved.
"""

import dis
import inspect
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import z3

from dyncolor_spec.errors import UsageError
from dyncolor_spec.proofs.claim import Claim
from dyncolor_spec.proofs.steps import Lemma, Step, Term
from dyncolor_spec.proofs.symbolic import Inputs, Paths

_USE_Z3 = "Write z3's And, Or, Not and If in the place of and, or, not, in, if and a < b < c"


def formula_claim(name: str, *, given: Iterable[Term] = (), goal: Term) -> Claim:
    """The claim that `goal` is true for all values of its variables that satisfy `given`.

    >>> from dyncolor_spec.proofs import prove
    >>> x = z3.Int("x")
    >>> [result.status for result in prove(claims=formula_claim("odd", goal=2 * x != 1))]
    ['proved']
    """
    hypotheses = _hypotheses(given)
    lemma = Lemma(name, hypotheses, _formula(goal, "the goal"), opaque_functions=False)
    return Claim(name, _text(goal), _caller(), _scope(hypotheses), lambda: [lemma])


def function_claim(
    name: str,
    function: Callable[..., Any],
    arguments: Sequence[Any],
    *,
    given: Iterable[Term] = (),
    goal: Callable[..., Term],
) -> Claim:
    """The claim that `goal(function(*arguments))` is true whenever `given` is.

    An argument is a `z3.Int`, a plain integer, or a list or tuple of those. The function returns
    an integer or a bool. If it returns a tuple or a list of them, `goal` gets one argument each.

    >>> from dyncolor_spec.proofs import prove
    >>> x = z3.Int("x")
    >>> claim = function_claim("positive", abs, [x], goal=lambda size: size > 0)
    >>> [result.witness for result in prove(claims=claim)]
    ['"positive" fails at x = 0: the call gives 0']
    """
    if not callable(function):
        raise TypeError(f"expected the function itself, not {_text(function)}")
    if z3.is_expr(goal) or not callable(goal):
        raise TypeError("the goal must be a function of the result, as in goal=lambda r: r >= 0")
    if not isinstance(arguments, list | tuple):
        raise TypeError("the arguments must be a list, as in [x] or [x, y]")
    hypotheses = _hypotheses(given)
    shown = ", ".join(map(_text, _filled(arguments, lambda variable: variable)))
    call = f"{getattr(function, '__name__', 'function').replace('<lambda>', 'function')}({shown})"
    try:
        with suppress(ValueError):  # some built-in functions have no signature
            inspect.signature(function).bind(*arguments)
    except TypeError as error:
        raise TypeError(f"the function cannot be called as {call}: {error}") from None

    def prepare(inputs: Inputs) -> Callable[[], Any]:
        return partial(function, *_filled(arguments, inputs))

    def on_results(*results: Any) -> Term:
        try:
            with refusing_python_logic():
                return _formula(goal(*map(_as_term, results)), "its value")
        except Exception as error:
            raise UsageError(
                f"the goal of the claim {name!r} does not apply to the result "
                f"{', '.join(map(_text, results))}: {type(error).__name__}: {error}"
            ) from None

    def steps() -> list[Step]:
        return [replace(Paths(prepare, hypotheses).lemma(name, on_results), opaque_functions=False)]

    return Claim(name, _statement(call, goal), _caller(), _scope(hypotheses), steps)


@contextmanager
def refusing_python_logic() -> Iterator[None]:
    """Make Python's `and`, `or`, `not` and `if` raise when they are given a z3 formula.

    z3 lets `x == 0 or x == 1` pass, and its value is `x == 1`: another claim would be proved.
    """

    def truth(formula: Term) -> bool:
        frame = sys._getframe(1)
        instruction = dis.opname[frame.f_code.co_code[frame.f_lasti]]
        inside_z3 = str(frame.f_globals.get("__name__")).startswith("z3.")
        if re.search("JUMP|NOT|TO_BOOL|COMPARE", instruction) and not inside_z3:
            raise TypeError(f"Python cannot tell whether {_text(formula)} is true. {_USE_Z3}")
        return bool(z3.AstRef.__bool__(formula))

    earlier, z3.BoolRef.__bool__ = z3.BoolRef.__bool__, truth
    try:
        yield
    finally:
        z3.BoolRef.__bool__ = earlier


def _formula(value: Any, what: str) -> Term:
    if not z3.is_bool(value):
        raise TypeError(f"{what} is {_text(value)}, but must be a z3 formula. {_USE_Z3}")
    return value


def _hypotheses(given: Any) -> list[Term]:
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [_formula(hypothesis, "a hypothesis") for hypothesis in listed]


def _filled(argument: Any, value: Callable[[Term], Any]) -> Any:
    """A fresh copy of the argument, with a value in the place of each z3 variable."""
    if isinstance(argument, list | tuple):
        items = [_filled(item, value) for item in argument]
        return items if isinstance(argument, list) else tuple(items)
    if z3.is_int(argument) and z3.is_const(argument):
        return value(argument)
    if not isinstance(argument, int):
        raise TypeError(
            f"the argument {_text(argument)} must be a z3.Int, an integer, or a list of those"
        )
    return argument


def _as_term(result: Any) -> Term:
    if z3.is_expr(result):
        return result
    return z3.BoolVal(result) if isinstance(result, bool) else z3.IntVal(result)


def _statement(call: str, goal: Callable[..., Term]) -> str:
    """The goal is shown with a variable for each result, if it can take one."""
    for variable in (z3.Int, z3.Bool):
        with suppress(Exception):
            parameters = inspect.signature(goal).parameters.values()
            names = [p.name for p in parameters if p.default is p.empty]
            if all(p.kind is not p.VAR_POSITIONAL for p in parameters):
                return f"{_text(goal(*map(variable, names)))}, where {', '.join(names)} = {call}"
    return f"The result of {call} satisfies the goal."


def _scope(hypotheses: Sequence[Term]) -> str:
    return "; ".join(map(_text, hypotheses)) or "all values"


def _text(value: object) -> str:
    return " ".join(repr(value).split())


def _caller() -> str:
    """The place in the user's file at which a claim is stated."""
    frame = sys._getframe(2)
    return f"{Path(frame.f_code.co_filename).name}, line {frame.f_lineno}"
