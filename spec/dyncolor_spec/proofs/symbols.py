"""An integer that remembers how it was computed from a function's inputs.

A `Symbol` has its value on the input at hand, and a z3 term that gives its value on any input.
Arithmetic computes both. A comparison is a branch, which the path records. Any operation that has
no term here *pins* the symbol: the path branches on "it has this very value", and Python then works
on the plain `int`. So nothing is ever approximated.
"""

import math
import operator
import re
from collections.abc import Callable
from numbers import Number
from typing import TYPE_CHECKING, Any

from dyncolor_spec.proofs.steps import Term

if TYPE_CHECKING:
    from dyncolor_spec.proofs.symbolic import SymbolicRun

Operator = Callable[[Any, Any], Any]

_HIGHEST_POWER = 16


class Symbol:
    __slots__ = ("_path", "_term", "_value")

    def __init__(self, value: int, term: Term, path: "SymbolicRun") -> None:
        self._value, self._term, self._path = value, term, path

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """Makes `isinstance(symbol, int)` true."""
        return int

    def __index__(self) -> int:
        return self._path.pin(self._term, self._value)

    def __getattr__(self, name: str) -> Any:
        getattr(0, name)  # an attribute that no integer has is no reason to pin
        return getattr(int(self), name)

    def __hash__(self) -> int:
        return hash(int(self))

    def __repr__(self) -> str:
        return repr(int(self))

    def __format__(self, spec: str) -> str:
        return format(int(self), spec)

    def __bool__(self) -> bool:
        return _compare(operator.ne, self, 0)

    def __neg__(self) -> Any:
        return _apply(operator.sub, 0, self)

    def __invert__(self) -> Any:
        return _apply(operator.sub, -1, self)

    def __abs__(self) -> Any:
        return self if _compare(operator.ge, self, 0) else -self

    def __round__(self, digits: int | None = None) -> Any:
        return self if digits is None else round(int(self), digits)

    def __pos__(self) -> "Symbol":
        return self

    __floor__ = __ceil__ = __trunc__ = __pos__

    def bit_length(self) -> int:
        size, length = abs(self), 0
        while size >= 1 << length:
            length += 1
        return length


def value_of(number: Any) -> Any:
    return number._value if type(number) is Symbol else number


def term_of(number: Any) -> Term:
    return number._term if type(number) is Symbol else int(number)


def simplest(number: Any) -> Any:
    """A plain `int` in the place of a symbol that is pinned already."""
    pinned = type(number) is Symbol and number._path.is_pinned(number._term)
    return number._value if pinned else number


def _plain(number: Any) -> Any:
    return int(number) if type(number) is Symbol else number


def _plain_if_small(number: Any) -> Any:
    return int(number) if type(number) is Symbol and number._path.is_small(number._term) else number


def _apply(op: Operator, a: Any, b: Any, on_terms: Operator | None = None) -> Any:
    a, b = simplest(a), simplest(b)
    value = op(value_of(a), value_of(b))
    path = a._path if type(a) is Symbol else b._path if type(b) is Symbol else None
    if path is None:
        return value
    return Symbol(value, path.build(on_terms or op, term_of(a), term_of(b)), path)


def _compare(op: Operator, a: Any, b: Any) -> bool:
    answer = _apply(op, a, b)
    if type(answer) is Symbol:
        return answer._path.branch(answer._term, bool(answer._value))
    return bool(answer)


def _multiply(a: Any, b: Any) -> Any:
    """z3 decides every question in linear arithmetic, so a small factor is pinned."""
    if type(a) is Symbol:
        b = _plain_if_small(b)
    return _apply(operator.mul, _plain_if_small(a) if type(b) is Symbol else a, b)


def _floor_divide(a: Any, b: Any) -> Any:
    b = _plain_if_small(b)
    if b == 0:
        raise ZeroDivisionError("integer division or modulo by zero")
    if b < 0:  # z3 rounds as Python does only if the divisor is positive
        a, b = -a, -b
    return _apply(operator.floordiv, a, b, operator.truediv)


def _remainder(a: Any, b: Any) -> Any:
    return a - _floor_divide(a, b) * b


def _power(base: Any, exponent: Any) -> Any:
    exponent, base = _plain(exponent), _plain_if_small(base)
    if type(base) is Symbol and 0 <= exponent <= _HIGHEST_POWER:
        return math.prod([base] * exponent)
    return _plain(base) ** exponent


def _bitwise_and(a: Any, b: Any) -> Any:
    b = _plain_if_small(b)
    number: Any = b if type(b) is Symbol else a
    mask = _plain(a) if type(b) is Symbol else b
    if mask < 0:
        return number - _bitwise_and(number, ~mask)
    runs = re.finditer("1+", f"{mask:b}"[::-1])
    return sum(number % (1 << run.end()) - number % (1 << run.start()) for run in runs)


def _define_arithmetic(name: str, on_integers: Operator | None) -> None:
    plain = divmod if name == "divmod" else getattr(operator, f"__{name}__")

    def compute(a: Any, b: Any, modulus: Any = None) -> Any:
        if modulus is not None:
            return pow(_plain(a), _plain(b), _plain(modulus))
        if on_integers and isinstance(a, int) and isinstance(b, int):
            return on_integers(a, b)
        return plain(_plain(a), _plain(b))

    setattr(Symbol, f"__{name}__", compute)
    setattr(Symbol, f"__r{name}__", lambda self, other: compute(other, self))


def _define_comparison(op: Operator) -> None:
    def compare(self: Symbol, other: Any) -> Any:
        if isinstance(other, int):
            return _compare(op, self, other)
        if isinstance(other, float) and not math.isfinite(other):
            return op(0, other)
        if hasattr(other, "as_integer_ratio") and math.isfinite(other):
            numerator, denominator = other.as_integer_ratio()
            return op(self * denominator, numerator)
        return op(int(self), other) if isinstance(other, Number) else NotImplemented

    setattr(Symbol, f"__{op.__name__}__", compare)


_ARITHMETIC: dict[str, Operator | None] = {
    "add": lambda a, b: _apply(operator.add, a, b),
    "sub": lambda a, b: _apply(operator.sub, a, b),
    "mul": _multiply,
    "truediv": None,
    "floordiv": _floor_divide,
    "mod": _remainder,
    "divmod": lambda a, b: (a // b, a % b),
    "pow": _power,
    "lshift": lambda a, b: a * (1 << _plain(b)),
    "rshift": lambda a, b: a // (1 << _plain(b)),
    "and": _bitwise_and,
    "or": lambda a, b: a + b - (a & b),
    "xor": lambda a, b: a + b - 2 * (a & b),
}
for _name, _on_integers in _ARITHMETIC.items():
    _define_arithmetic(_name, _on_integers)
for _op in (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne):
    _define_comparison(_op)
