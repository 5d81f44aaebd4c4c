"""A claim, and the result of deciding it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple

from dyncolor_spec.proofs.steps import Finder, Search, Step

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


Steps = Iterable[Step]


class Refutation(NamedTuple):
    search: Search
    corrected_by: str


def refuted_by(label: str, *, corrected_by: str) -> Callable[[Finder], Refutation]:
    """Goes under `Section.claim`, on a finite search for a counterexample to a false statement."""
    return lambda run: Refutation(Search(label, run), corrected_by)


class Section(list[Claim]):
    """The claims of one part of the paper, in the order in which they are written."""

    def add(self, name: str, place: str, scope: str, said: str, *steps: Step, **kind: Any) -> None:
        """A claim whose statement is `said`, and whose steps are built already."""
        self.claim(name, place, scope, statement=said, **kind)(lambda: steps)

    def claim(
        self,
        name: str,
        place: str,
        scope: str,
        *,
        finite: bool = False,
        corrected_by: str | None = None,
        statement: str = "",
    ) -> Callable[[Callable[[], Steps] | Refutation], None]:
        """Decorates a function that yields the steps. `corrected_by` marks a false statement.

        The first paragraph of the function's docstring is the statement, unless one is given.
        """
        expected: Status = "refuted" if corrected_by else "checked" if finite else "proved"

        def register(body: Callable[[], Steps] | Refutation) -> None:
            text = (body.search.run if isinstance(body, Refutation) else body).__doc__ or name
            said = statement or " ".join(text.partition("\n\n")[0].split())
            if isinstance(body, Refutation):
                search, instead = body
                self.add(name, place, scope, said, search, finite=True, corrected_by=instead)
            else:
                kind = expected, finite, corrected_by
                self.append(Claim(name, said, place, scope, lambda: [*body()], *kind))

        return register
