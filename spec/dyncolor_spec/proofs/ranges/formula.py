"""A formula for λ or L, as a tree with only a few kinds of node. It is never handed to `eval`."""

import ast
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import reduce

from dyncolor_spec.errors import UsageError

_LONGEST = 300
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.Pow: "**"}
_FUNCTIONS = ("ceil", "floor", "sqrt", "log2", "lg", "ln", "exp", "abs", "min", "max")


@dataclass(frozen=True, eq=False)
class Formula:
    op: str
    """number, delta, one of + - * / % **, or one of ceil, floor, log2, ln, exp, min and max."""
    parts: tuple["Formula", ...] = ()
    number: Fraction = Fraction(0)


DELTA = Formula("delta")


def constant(number: int | Fraction) -> Formula:
    return Formula("number", number=Fraction(number))


def parse(text: str, flag: str, depth: Formula | None = None) -> Formula:
    """The formula given as `flag`. If `depth` is known, the formula may use it by that name."""
    if len(text) > _LONGEST:
        raise UsageError(f"{flag} is too long: keep to {_LONGEST} characters")
    names = {"delta": DELTA, "Δ": DELTA} | ({"depth": depth, "L": depth} if depth else {})
    source = text.strip().replace("^", "**")

    def convert(node: ast.expr) -> Formula:
        match node:
            case ast.Constant(value=number) if type(number) in (int, float):
                exact = Decimal(ast.get_source_segment(source, node) or "")
                if abs(exact.adjusted()) > _LONGEST:
                    raise ValueError(f"the number {exact} is out of range")
                return constant(Fraction(exact))
            case ast.Name(id=name) if name in names:
                return names[name]
            case ast.UnaryOp(ast.UAdd(), operand):
                return convert(operand)
            case ast.UnaryOp(ast.USub(), operand):
                return _combined("-", constant(0), convert(operand))
            case ast.BinOp(left, ast.FloorDiv(), right):
                return Formula("floor", (_combined("/", convert(left), convert(right)),))
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return _combined(_OPERATORS[type(op)], convert(left), convert(right))
            case ast.Call(ast.Name(id=name), arguments, []) if name in _FUNCTIONS:
                return _call(name, [*map(convert, arguments)])
            case ast.Call(ast.Name(id="log")):
                raise ValueError("log needs a base, so write log2(x), ln(x) or log2(x)/log2(b)")
        raise ValueError(f"{ast.unparse(node)} is not known")

    try:
        return convert(ast.parse(source, mode="eval").body)
    except ValueError as error:
        cause = str(error)
    except (SyntaxError, ArithmeticError, MemoryError, RecursionError):
        cause = "it is not a formula"
    raise UsageError(
        f"cannot read {flag} {text!r}: {cause}. Use numbers, delta{', depth' if depth else ''}, "
        f"+ - * / // % ** and the functions {', '.join(_FUNCTIONS)}."
    )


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
