"""A claim, and the result of deciding it."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

from dyncolor_spec.proofs.steps import Step

Status = Literal["proved", "checked", "refuted", "unknown"]


@dataclass(frozen=True)
class Claim:
    """A statement, with the steps that decide it. They are built only when it is decided."""

    name: str
    statement: str
    place: str
    scope: str
    steps: Callable[[], Sequence[Step]]
    expected: Status = "proved"
    finite: bool = False
    """The scope is a finite part of what the statement is about, so success is only "checked"."""
    correction: str | None = None
    """For a claim that is expected to be refuted: the name of the one that holds in its place."""


@dataclass(frozen=True)
class ClaimResult:
    name: str
    statement: str
    place: str
    scope: str
    status: Status
    expected: Status
    witness: str | None = None
    assumptions: tuple[str, ...] = ()
    seconds: float = 0.0
    correction: str | None = None
    steps: tuple[str, ...] = ()
    """The steps that held, in the order in which they were decided."""
    reason: str | None = None
    """Why the status is "unknown"."""

    @property
    def verdict(self) -> str:
        if self.status == "unknown":
            return "inconclusive"
        return "pass" if self.status == self.expected else "fail"

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {
            "verdict": self.verdict,
            "assumptions": list(self.assumptions),
            "steps": list(self.steps),
            "seconds": round(self.seconds, 3),
        }


class Section(list[Claim]):
    """The claims of one part of the paper, in the order in which they are written."""

    def claim(
        self,
        name: str,
        place: str,
        scope: str,
        *,
        finite: bool = False,
        corrected_by: str | None = None,
        statement: str = "",
    ) -> Callable[[Callable[[], Sequence[Step]]], Callable[[], Sequence[Step]]]:
        """Decorates a function that builds the steps. `corrected_by` marks a false statement.

        The first paragraph of the function's docstring is the statement, unless one is given.
        """
        expected: Status = "refuted" if corrected_by else "checked" if finite else "proved"

        def register(steps: Callable[[], Sequence[Step]]) -> Callable[[], Sequence[Step]]:
            said = statement or " ".join((steps.__doc__ or name).partition("\n\n")[0].split())
            self.append(Claim(name, said, place, scope, steps, expected, finite, corrected_by))
            return steps

        return register
