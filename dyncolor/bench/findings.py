"""What a section measured, apart from how it is shown."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any


def number(value: float | None) -> str:
    """Three digits, and no exponent.

    >>> [number(x) for x in (0.01234, 2.0, 45.67, 123456.7, None)]
    ['0.0123', '2', '45.7', '123,457', '–']
    """
    if value is None:
        return "–"
    return f"{value:,.0f}" if value >= 100 else f"{round(value, 4):.3g}"


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str = "×"
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool | None:
        """None if there is no target."""
        if self.at_least is not None:
            return self.value >= self.at_least
        return None if self.at_most is None else self.value <= self.at_most

    @property
    def target(self) -> str:
        if self.at_least is not None:
            return f"≥ {number(self.at_least)}{self.unit}"
        return "" if self.at_most is None else f"≤ {number(self.at_most)}{self.unit}"


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    detail: bool = False
    """Whether it is left out of a page, whose reader would decide nothing by it."""


@dataclass
class Findings:
    figures: list[Figure] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    """What was not measured, and why."""
    failures: list[str] = field(default_factory=list)
    """How an implementation broke while it was measured."""
    trials: list[Any] = field(default_factory=list)
    """The raw measurements, as dataclasses."""

    def without_goals(self) -> "Findings":
        """The figures that this project aims at say nothing about a user's implementation."""
        figures = [replace(figure, at_least=None, at_most=None) for figure in self.figures]
        return replace(self, figures=figures)

    def to_json(self) -> dict[str, Any]:
        figures = [asdict(figure) | {"met": figure.met} for figure in self.figures]
        return asdict(self) | {"figures": figures}
