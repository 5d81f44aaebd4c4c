"""Records that add up across runs, workers and rounds. Each field declares how it does so."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, Self, TypeVar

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


def latest(own: T, other: T) -> T:
    return other


def summed(own: Counter[T], other: Counter[T]) -> Counter[T]:
    """Unlike `+`, it keeps the keys whose count is 0."""
    own.update(other)
    return own


def highest(own: dict[T, Any], other: dict[T, Any]) -> dict[T, Any]:
    return own | {key: max(value, own.get(key, value)) for key, value in other.items()}


def distinct(own: list[T], other: list[T]) -> list[T]:
    return own + [item for item in other if item not in own]
