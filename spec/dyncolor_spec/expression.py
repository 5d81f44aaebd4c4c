"""Arithmetic that a user writes, as for a palette. It is parsed, and never handed to `eval`."""

import ast
import math
import operator
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from dyncolor_spec.errors import UsageError

_LONGEST = 300
_MOST_BITS = 4096
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.Pow: "**"}


@dataclass(frozen=True, eq=False)
class Formula:
    """A tree with only a few kinds of node. It leaves open how its value is computed."""

    op: str
    """number, a variable's name, + - * / % or **, or ceil, floor, log2, ln, exp, min or max."""
    parts: tuple["Formula", ...] = ()
    number: Fraction = Fraction(0)


def read_formula(
    text: str, what: str, named: Callable[[str], Formula | None], calls: Collection[str], hint: str
) -> Formula:
    """`named` gives what a name stands for, and `calls` are the functions that may be used.

    `what` and `hint` are for an error message: what the text is for, and what it may hold.
    """
    if len(text) > _LONGEST:
        raise UsageError(f"{what} is too long: keep to {_LONGEST} characters")
    source = text.strip().replace("Δ", "delta")

    def convert(node: ast.expr) -> Formula:
        match node:
            case ast.Constant(value=int() as number) if type(number) is int:
                return constant(number)
            case ast.Constant(value=float()):
                exact = Decimal(ast.get_source_segment(source, node) or "")
                if abs(exact.adjusted()) > _LONGEST:
                    raise ValueError(f"the number {exact} is out of range")
                return constant(Fraction(exact))
            case ast.Name(id=name) if meant := named(name):
                return meant
            case ast.UnaryOp(ast.UAdd(), operand):
                return convert(operand)
            case ast.UnaryOp(ast.USub(), operand):
                return _combined("-", constant(0), convert(operand))
            case ast.BinOp(left, ast.FloorDiv(), right):
                return Formula("floor", (_combined("/", convert(left), convert(right)),))
            case ast.BinOp(left, op, right) if type(op) in _SIGNS:
                return _combined(_SIGNS[type(op)], convert(left), convert(right))
            case ast.Call(ast.Name(id=name), arguments, []) if name in calls:
                return _call(name, [*map(convert, arguments)])
            case ast.Call(ast.Name(id="log")):
                raise ValueError("log needs a base, so write log2(x) or log2(x)/log2(b)")
        raise ValueError(f"{ast.unparse(node)} is not known")

    try:
        return convert(ast.parse(source, mode="eval").body)
    except ValueError as error:
        cause = str(error)
    except (SyntaxError, ArithmeticError, MemoryError, RecursionError):
        cause = "it is not a formula"
    raise UsageError(
        f"cannot read {what} {text!r}: {cause}. {hint}, + - * / // % ** and the functions "
        f"{', '.join(calls)}."
    )


def constant(number: int | Fraction) -> Formula:
    return Formula("number", number=Fraction(number))


def _combined(op: str, left: Formula, right: Formula) -> Formula:
    """Constants are folded where that makes an exponent such as 1/3 or -2 a plain number."""
    if left.op == right.op == "number" and (op == "-" or (op == "/" and right.number)):
        a, b = left.number, right.number
        return constant(a - b if op == "-" else a / b)
    return Formula(op, (left, right))


def _call(name: str, arguments: list[Formula]) -> Formula:
    if name in ("min", "max"):
        if len(arguments) < 2:
            raise ValueError(f"{name} takes two arguments or more")
        return reduce(lambda a, b: Formula(name, (a, b)), arguments)
    if len(arguments) != 1:
        raise ValueError(f"{name} takes one argument")
    (x,) = arguments
    if name == "sqrt":
        return Formula("**", (x, constant(Fraction(1, 2))))
    if name == "abs":
        return Formula("max", (x, Formula("-", (constant(0), x))))
    return Formula("log2" if name == "lg" else name, (x,))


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


def _power(base: Any, exponent: Any) -> Any:
    if abs(exponent) * max(base.numerator.bit_length(), base.denominator.bit_length()) > _MOST_BITS:
        raise OverflowError("a power is too large")
    return base**exponent


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
    "**": _power,
    "ceil": math.ceil,
    "floor": math.floor,
    "log2": lambda x: math.log2(max(x, 1)),  # degrees can be 0
    "min": min,
    "max": max,
}
_FUNCTIONS = ("ceil", "floor", "sqrt", "log2", "min", "max")


def _evaluate(formula: Formula, values: Mapping[str, int]) -> Fraction:
    if not formula.parts:
        return formula.number if formula.op == "number" else Fraction(values[formula.op])
    return Fraction(_OPERATIONS[formula.op](*(_evaluate(part, values) for part in formula.parts)))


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
        hint = (
            f"Write {self.example} with the names {', '.join(self.known)}, numbers named by "
            "--option NAME=VALUE"
        )
        self._formula = read_formula(text, f"the {what}", self._named, _FUNCTIONS, hint)
        self.value = lru_cache(maxsize=8192)(self._value)

    def _named(self, name: str) -> Formula | None:
        if name in self.known:
            self.names.add(name)
            return Formula(name)
        self.options.add(name)
        number = 1 if self._given is None else self._given.get(name)
        return None if number is None else constant(Fraction(str(number)))

    def _value(self, sizes: Sizes) -> int:
        return math.floor(self.exact(sizes._asdict()))

    def exact(self, values: Mapping[str, int]) -> Fraction:
        try:
            return _evaluate(self._formula, values)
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
