"""The expressions of a contract: arithmetic that is parsed, and never handed to `eval`."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from dyncolor_spec.errors import UsageError


class Sizes(NamedTuple):
    """What the names in a palette or a recourse bound stand for."""

    delta: int
    """The run's bound on the degrees."""
    delta_now: int = 0
    """The highest degree in the graph now."""
    deg: int = 0
    """The degree of the vertex in question."""
    n: int = 0
    m: int = 0
    degeneracy: int = 0
    """The highest in the run so far."""
    degeneracy_now: int = 0


Options = tuple[tuple[str, float], ...] | None
"""The target's numeric options, which are names too. None while they are not yet known."""
NO_OPTIONS: Options = ()
_LONGEST = 200
_MOST_BITS = 4096


def _power(base: Any, exponent: Any) -> Any:
    if abs(exponent) * max(base.numerator.bit_length(), base.denominator.bit_length()) > _MOST_BITS:
        raise OverflowError("a power is too large")
    return base**exponent


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: _power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ceil": math.ceil,
    "floor": math.floor,
    "sqrt": math.sqrt,
    "log2": lambda x: math.log2(max(x, 1)),  # degrees can be 0
    "min": min,
    "max": max,
}

_Term = Callable[[Mapping[str, int]], Fraction]


class Expression:
    """A parsed expression. Decimals and quotients are exact, and the result is rounded down.

    >>> Expression("1.1*delta").value(Sizes(delta=30))
    33
    """

    known: tuple[str, ...] = Sizes._fields
    example = "'none', or arithmetic such as 2*delta-1"

    def __init__(self, text: str, what: str = "palette", options: Options = NO_OPTIONS) -> None:
        """`what` is the thing that it bounds, for the messages."""
        self.text, self._what = text, what
        self.names: set[str] = set()
        self.options: set[str] = set()
        """The names in it that are not among `known`."""
        self._given = None if options is None else dict(options)
        if len(text) > _LONGEST:
            raise UsageError(f"the {what} expression is too long: keep to {_LONGEST} characters")
        try:
            self._term = self._compile(
                ast.parse(text.strip().replace("Δ", "delta"), mode="eval").body
            )
        except (SyntaxError, ValueError, MemoryError, RecursionError, NameError) as error:
            why = f": {error} names no number" if isinstance(error, NameError) else ""
            raise UsageError(
                f"cannot read the {what} {text!r}{why}. Write {self.example} "
                f"with + - * / // % **, the names {', '.join(self.known)}, "
                f"the functions {', '.join(_FUNCTIONS)}, and numbers named by --option NAME=VALUE."
            ) from None
        self.value = lru_cache(maxsize=8192)(self._value)

    def _compile(self, node: ast.expr) -> _Term:
        match node:
            case ast.Constant(value=int() | float() as number):
                constant = Fraction(str(number))
                return lambda values: constant
            case ast.Name(id=name) if name in self.known:
                self.names.add(name)
                return lambda values: Fraction(values[name])
            case ast.Name(id=name) if self._given is None or name in self._given:
                self.options.add(name)
                constant = Fraction(str(self._given[name])) if self._given else Fraction(1)
                return lambda values: constant
            case ast.Name(id=name):
                raise NameError(name)
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                function, operands = _OPERATORS[type(op)], [left, right]
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                function, operands = _OPERATORS[type(sign)], [operand]
            case ast.Call(ast.Name(id=name), operands, []) if name in _FUNCTIONS:
                function = _FUNCTIONS[name]
                if len(operands) < 2 if name in ("min", "max") else len(operands) != 1:
                    raise ValueError
            case _:
                raise ValueError
        terms = [self._compile(operand) for operand in operands]
        return lambda values: Fraction(function(*(term(values) for term in terms)))

    def _value(self, sizes: Sizes) -> int:
        return math.floor(self.exact(sizes._asdict()))

    def exact(self, values: Mapping[str, int]) -> Fraction:
        try:
            return self._term(values)
        except (ArithmeticError, ValueError, TypeError):
            where = "".join(f" at {name}={values[name]}" for name in sorted(self.names))
            raise UsageError(
                f"the {self._what} {self.text!r} has no value{where}: it divides by zero, takes "
                "the root of a negative number or grows too large. Guard it with min or max."
            ) from None


@lru_cache(maxsize=256)
def parse(text: str, what: str = "palette", options: Options = None) -> Expression | None:
    """The expression, or None for `none`. It has a value only if `options` are given."""
    return None if text.strip().lower() == "none" else Expression(text, what, options)


def numeric(options: Mapping[str, Any]) -> Options:
    """Those of a target's options that an expression can name."""
    numbers = ((k, v) for k, v in options.items() if type(v) in (int, float))
    return tuple((name, value) for name, value in numbers if value - value == 0)  # it is finite
