"""What the algorithms raise. A call that raises one of these has changed nothing."""

from fractions import Fraction
from math import inf


class ColoringError(ValueError):
    """The base of every error below."""


class ParameterError(ColoringError):
    """A constructor's argument is missing or out of range."""


class IllegalUpdateError(ColoringError):
    """The update does not fit the graph as it is."""


class SelfLoopError(IllegalUpdateError):
    """Both ends of the edge are one vertex."""


class DuplicateError(IllegalUpdateError):
    """The edge or vertex is there already."""


class DegreeError(IllegalUpdateError):
    """The edge would take a degree past `max_degree`."""


class AbsentError(IllegalUpdateError, LookupError):
    """The edge or vertex is not in the graph."""


def require_integer(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise ParameterError(f"{name} must be an integer of at least {least}, not {value!r}")
    return value


def require_positive(name: str, value: object) -> Fraction:
    """The number as it is written, so that 0.1 means one tenth."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < inf:
        raise ParameterError(f"{name} must be a positive number, not {value!r}")
    return Fraction(str(value))
