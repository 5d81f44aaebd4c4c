"""What a number of runs exercised, and what they showed of the target.

These records add up across runs, workers and rounds. Each field declares how it does so.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from operator import add, and_, ior
from typing import Any, Self, TypeVar

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.notes import Note, NoteCode, Reason
from dyncolor_spec.contract import Contract

T = TypeVar("T")


def merged(rule: Callable[[Any, Any], Any], default: Any = None) -> Any:
    """A field that `Mergeable.add` sets to `rule(own, other)`. A callable default is a factory."""
    if callable(default):
        return field(default_factory=default, metadata={"merge": rule})
    return field(default=default, metadata={"merge": rule})


@dataclass
class Mergeable:
    def add(self, other: Self) -> Self:
        """Add `other` to this record. A field that was not declared with `merged` is an error."""
        for each in fields(self):
            if "merge" not in each.metadata:
                raise TypeError(f"declare {type(self).__name__}.{each.name} with merged()")
            own, theirs = getattr(self, each.name), getattr(other, each.name)
            setattr(self, each.name, each.metadata["merge"](own, theirs))
        return self


def first_known(own: T | None, other: T | None) -> T | None:
    return other if own is None else own


def first_filled(own: T, other: T) -> T:
    return own or other


def summed(own: Counter[T], other: Counter[T]) -> Counter[T]:
    """Unlike `+`, it keeps the keys whose count is 0."""
    own.update(other)
    return own


def highest(own: dict[T, Any], other: dict[T, Any]) -> dict[T, Any]:
    return own | {key: max(value, own.get(key, value)) for key, value in other.items()}


def distinct(own: list[T], other: list[T]) -> list[T]:
    return own + [item for item in other if item not in own]


class ReadMode(Enum):
    """When a run reads the colors."""

    EVERY = auto()
    """All of them, after every update."""
    SAMPLED = auto()
    """All at intervals, and after each update those that it is likeliest to have changed."""
    ON_DEMAND = auto()
    """Sampled, as a black box: a search does so on large graphs, and its traces say so."""
    STATIC = auto()
    """A function colors the whole graph at intervals."""
    LAST = auto()
    """Only where the trace says, and after the last update."""
    TIMED = auto()
    """Between the timed parts of a run of `cost`."""

    @property
    def is_sampled(self) -> bool:
        return self in (ReadMode.SAMPLED, ReadMode.ON_DEMAND)


@dataclass
class TargetFacts(Mergeable):
    """What the runs have shown of the target."""

    capabilities: Capabilities | None = merged(first_known)
    contract: Contract | None = merged(first_known)
    """The one that it was held to."""
    keywords: tuple[str, ...] = merged(first_filled, ())
    """The parameters that its constructor names."""
    constants: tuple[int, ...] = merged(first_filled, ())
    """The numbers in its code at which a search expects its behavior to change."""
    palette: str | None = merged(first_known)
    """The formula for its size."""
    palette_spec: str | None = merged(first_known)
    """The inner spec that sets the palette, if one does."""
    first_color: int | None = merged(first_known)
    """0 or 1, once the colors have shown it."""
    any_integers: bool = merged(ior, False)
    """Whether colors were seen among which −1 is nothing special."""
    tight_degree: int | None = merged(first_known)
    """The least degree bound at which a new edge may find no color of the palette free."""
    needs_every_change: bool = merged(ior, False)
    """Whether some check is left out of a run whose colors are only sampled."""
    refused: dict[str, int] = merged(ior, dict)
    """The fields of the scope that were lowered because it cannot be built any larger."""
    repeats: bool = merged(and_, True)
    """False once two runs under one seed have differed."""


@dataclass(frozen=True)
class ExhaustiveScope:
    """How far the exhaustive engine has tried every sequence."""

    lengths: Mapping[int, int]
    """For each number of vertices, the length."""
    every_choice: bool
    """Whether the target's random choices were enumerated too."""
    runs_cut: int
    """The runs in which only the first of those choices were."""


@dataclass
class SearchProgress(Mergeable):
    """What a search needs to go on in another process, and to say how far it came."""

    attempted: set[str] = merged(ior, set)
    """The milestones whose own cases were played to the end."""
    finished: int = merged(ior, 0)
    """A bit for each of the swarm's fixed cases that has been played to its end."""
    at_constants: int = merged(lambda own, other: other or own, 0)
    """A bit for each of those cases that the milestone `constants` asks for."""
    bookmark: int = merged(lambda own, other: other, 0)
    """How far into its inputs an engine had come. The swarm has a bit for each case begun."""
    costs: dict[str, list[tuple[int, float, float]]] = merged(ior, dict)
    """For each kind of large case: the n, seconds and megabytes of those that were played."""
    exhaustive: ExhaustiveScope | None = merged(first_known)


@dataclass
class Stats(Mergeable):
    updates: int = merged(add, 0)
    runs: int = merged(add, 0)
    reached: Counter[str] = merged(summed, Counter)
    """How often each situation came up, such as a conflict."""
    peaks: dict[str, int] = merged(highest, dict)
    """The highest value of each gauge, such as the degree."""
    required: set[str] = merged(ior, set)
    """The situations without which a pass is vacuous."""
    checks: set[str] = merged(ior, set)
    """Those that were made."""
    applicable: set[str] = merged(ior, set)
    """The checks that apply but need runs of their own. Those that had one are in `checks` too."""
    census: Counter[str] = merged(summed, Counter)
    """Under --uncolored: how many were `uncolored` at the end of a run, `of` how many."""
    mode: ReadMode | None = merged(first_known)
    slow_reads: bool = merged(ior, False)
    """Whether a replay left out reads of colors, because they took too long."""
    notes: list[Note] = merged(distinct, list)
    target: TargetFacts = merged(TargetFacts.add, TargetFacts)
    search: SearchProgress = merged(SearchProgress.add, SearchProgress)

    def raise_peak(self, gauge: str, value: int) -> None:
        if value > self.peaks.get(gauge, 0):
            self.peaks[gauge] = value

    def note(self, note: Note) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def has(self, *codes: NoteCode) -> bool:
        return any(note.code in codes for note in self.notes)

    def withdraw(self, *codes: NoteCode) -> None:
        self.notes = [note for note in self.notes if note.code not in codes]

    @property
    def reasons(self) -> list[Note]:
        """Why there can be no pass, besides a situation that was missed."""
        return [note for note in self.notes if isinstance(note.code, Reason)]

    @property
    def remarks(self) -> list[Note]:
        return [note for note in self.notes if not isinstance(note.code, Reason)]

    def add(self, other: "Stats") -> "Stats":
        super().add(other)
        played = self.search.finished & self.search.at_constants
        self.raise_peak("constant-runs", played.bit_count())
        return self

    def missed(self) -> list[str]:
        required = self.required | ({"colored-neighbors"} if self.reached["uncolored"] else set())
        return sorted(name for name in required if not self.reached[name])

    def not_made(self) -> list[str]:
        """The checks that apply, and never had their turn."""
        return sorted(self.applicable - self.checks)

    def uncolored_share(self) -> float | None:
        """None unless the contract has a value for it."""
        return self.census["uncolored"] / max(self.census["of"], 1) if self.census else None
