"""`check_parameters`, and its result as text and as JSON."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from dyncolor_spec.errors import Undecided, UsageError
from dyncolor_spec.proofs.ranges.decide import Formulas, Point, first_failure, worst_ratio
from dyncolor_spec.proofs.ranges.formula import parse

_BOUND = "(Δ/λ^L)·f(L) < 1"


@dataclass(frozen=True)
class RangeResult:
    low: int
    high: int
    lam: str
    depth: str
    failure: Point | None
    """The least Δ at which the bound is false."""
    reason: str | None
    """Why the bound was not decided."""
    worst: Point | None
    """The least Δ with the greatest ratio of colors to Δ."""
    worst_reason: str | None
    """Why that was not found."""

    @property
    def verdict(self) -> str:
        return "fail" if self.failure else "inconclusive" if self.reason else "pass"

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def to_json(self) -> dict[str, Any]:
        worst = _fields(self.worst)
        if worst and self.worst:
            ratio = self.worst.ratio
            worst |= {
                "palette": self.worst.palette,
                "ratio": float(ratio) if ratio < 2**1000 else None,
            }
        return {
            "schema": 1,
            "verdict": self.verdict,
            "low": self.low,
            "high": self.high,
            "formulas": {"lambda": self.lam, "depth": self.depth},
            "failure": _fields(self.failure),
            "reason": self.reason,
            "worst": worst,
            "worst_reason": self.worst_reason,
        }

    def __str__(self) -> str:
        span = f"every Δ from {self.low:,} to {self.high:,}"
        span = span if self.low < self.high else f"Δ = {self.low:,}"
        if self.failure:
            lines = [f"FAIL {_BOUND} is first false at Δ = {self.failure.delta:,}"]
        elif self.reason:
            lines = [f"INCONCLUSIVE {_BOUND} was not decided for {span}"]
        else:
            lines = [f"PASS {_BOUND} holds for {span}"]
        lines.append(f"  formulas     λ = {self.lam} and L = {self.depth}")
        if self.failure:
            lines.append(f"  there        {_pair(self.failure)}: {_shortfall(self.failure)}")
        if self.reason:
            lines.append(f"  reason       {self.reason}")
        if worst := self.worst:
            ratio = Decimal(worst.palette) / worst.delta
            lines.append(
                f"  worst ratio  {ratio:.6g}·Δ colors, at Δ = {worst.delta:,}, where "
                f"{_pair(worst)} give {_number(worst.palette)}"
            )
        else:
            lines.append(f"  worst ratio  not found: {self.worst_reason}")
        return "\n".join(lines)


def check_parameters(low: int, high: int, *, lam: str | int, depth: str | int) -> RangeResult:
    """Decide (Δ/λ^L)·f(L) < 1 at every Δ from `low` to `high`, for formulas in `delta`.

    >>> check_parameters(2, 10**9, lam="delta+2", depth=1).verdict
    'pass'
    >>> check_parameters(2, 10**9, lam=34, depth=2).failure
    Point(delta=1028, lam=34, depth=2)
    """
    if not (isinstance(low, int) and isinstance(high, int) and 0 <= low <= high):
        raise UsageError(f"expected integers with 0 ≤ low ≤ high, not {low!r} and {high!r}")
    lam, depth = (" ".join(str(text).split()) for text in (lam, depth))
    depth_formula = parse(depth, "--depth")
    formulas = parse(lam, "--lam", depth_formula), depth_formula
    failure = reason = worst = None
    try:
        failure = first_failure(Formulas(*formulas), low, high)
    except Undecided as error:
        reason = str(error)
    try:
        worst = worst_ratio(Formulas(*formulas), low, high)
        worst_reason = None if worst else "no Δ from 1 up has a palette"
    except (Undecided, UsageError) as error:
        # Past a failure, a formula may have no value. The failure is still the answer.
        if isinstance(error, UsageError) and not failure:
            raise
        worst_reason = str(error)
    return RangeResult(low, high, lam, depth, failure, reason, worst, worst_reason)


def _fields(point: Point | None) -> dict[str, Any] | None:
    return point and {"delta": point.delta, "lambda": point.lam, "depth": point.depth}


def _number(number: int) -> str:
    return f"{number:,}" if abs(number) < 10**30 else f"about {Decimal(number):.3e}"


def _pair(point: Point) -> str:
    return f"λ = {_number(point.lam)} and L = {_number(point.depth)}"


def _shortfall(point: Point) -> str:
    delta, lam, depth = point
    if lam < 2 or depth < 1:
        return "the algorithm needs λ ≥ 2 and L ≥ 1"
    if lam == 2:
        return "with λ = 2 it is false for every L"
    value = Decimal(delta * (lam + 1) ** depth) / (lam * (lam - 1)) ** depth
    return f"the left side is {value:.6g}, so two neighbors may get the same color"
