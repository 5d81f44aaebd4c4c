"""Tables whose header counts the vertices, without saying where their ids start."""

from collections.abc import Callable

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.vertices import Ids


def read_counted(
    source: Source,
    builder: Builder,
    declared: dict[str, range],
    line: int,
    read: Callable[[tuple[Ids, Ids]], object],
) -> None:
    """Call `read` with the vertices for both ends. `declared` has each side's prefix and ids.

    If the file turns out to number its vertices otherwise, it is read once more, so that no
    isolated vertex is invented.
    """

    def attempt(ranges: dict[str, range]) -> list[Ids]:
        sides = [
            Ids(builder.labels, ids, line=line, prefix=prefix) for prefix, ids in ranges.items()
        ]
        read((sides[0], sides[-1]))
        return sides

    sides = attempt(declared)
    better = {prefix: _refit(side) for prefix, side in zip(declared, sides, strict=True)}
    if better != declared:
        builder.restart()
        attempt(better)
    if claimed := sum(map(len, declared.values())):
        source.compare("vertices", claimed, len(builder.labels))


def _refit(side: Ids) -> range:
    ids = side.declared
    if not side.undeclared or not ids:
        return ids
    other = range(1 - ids.start, 1 - ids.start + len(ids))
    given_up = ids[-1] if ids.start else 0
    if all(number in other for number in side.undeclared) and not side.has_seen(given_up):
        return other
    return range(0) if len(set(side.values())) >= len(ids) else ids
