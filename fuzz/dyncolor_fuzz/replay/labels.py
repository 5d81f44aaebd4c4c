"""`replay --labels`: giving a graph file's vertices the labels of a problem.

Here a *name* is what the graph file calls a vertex, and a *word* is how a label is written.
"""

import os
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain

from dyncolor_fuzz.model.trace import UpdateSource
from dyncolor_fuzz.reports.files import StrPath
from dyncolor_fuzz.streams import Stream, StreamError
from dyncolor_fuzz.streams.errors import quote
from dyncolor_fuzz.streams.options import Options
from dyncolor_fuzz.streams.source import Line, Source
from dyncolor_fuzz.streams.tables.rows import Dialect, split
from dyncolor_fuzz.streams.unpack import unpack
from dyncolor_fuzz.streams.vertices import whole
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError, did_you_mean
from dyncolor_spec.graph import LABEL, Update
from dyncolor_spec.problems.definition import word_for

_SIDES = {"left": 0, "row": 0, "right": 1, "column": 1}
"""What the readers put before the colon in the name of a bipartite graph's vertex."""
_DELIMITERS = " \t;,|"


@dataclass(frozen=True)
class Labelled:
    """The changes of label, and then the updates of a file, which may be too many for a list."""

    changes: Sequence[Update]
    updates: UpdateSource

    def __len__(self) -> int:
        return len(self.changes) + len(self.updates)

    def __iter__(self) -> Iterator[Update]:
        return chain(self.changes, self.updates)


def with_labels(stream: Stream, given: StrPath, contract: Contract) -> Labelled:
    """`given` is a file of names and words, or `A,B` for the two sides. It adds to the notes."""
    words = [*contract.labels(at_least=1)]
    if not words:
        raise UsageError("--labels needs a --problem that has labels, such as physics-batches")
    given = os.fspath(given)
    if "," in given and not os.path.exists(given):
        chosen = _by_side(stream.labels, given, words)
    else:
        try:
            chosen = _from_file(stream, given, words)
        except StreamError as error:
            raise StreamError(error.reason, given, error.line) from None
        except OSError as error:
            raise StreamError(f"cannot read the labels: {error.strerror}", given) from None
    changes = [(LABEL + word, v, v) for v, word in sorted(chosen.items()) if word != words[0]]
    counts = Counter(chosen.get(v, words[0]) for v in range(stream.n))
    note = f"labels: {', '.join(f'{counts[word]:,} {word}' for word in words if counts[word])}"
    if unlisted := stream.n - len(chosen):
        note += f" ({unlisted:,} not listed, and so {words[0]})"
    stream.notes.append(f"{note}; setting them takes the first {len(changes):,} of the updates")
    return Labelled(changes, stream.updates)


def _by_side(names: Sequence[str], given: str, words: Sequence[str]) -> dict[int, str]:
    sides = [_SIDES.get(name.partition(":")[0]) for name in names]
    if None in sides:
        raise UsageError(
            f"there is no file {given}, and two labels are for a graph with two sides. Add "
            "--bipartite, or give a file with a vertex and its label on each line."
        )
    # A word may have commas of its own, so each comma is tried as the one between the two.
    cuts = [(given[:i], given[i + 1 :]) for i, mark in enumerate(given) if mark == ","]
    for pair in ([*map(word_for, cut)] for cut in cuts):
        if set(pair) <= set(words):
            return {v: pair[side or 0] for v, side in enumerate(sides)}
    raise UsageError(_no_label(next(w for w in map(word_for, cuts[0]) if w not in words), words))


def _from_file(stream: Stream, path: str, words: Sequence[str]) -> dict[int, str]:
    names = [*stream.labels]
    find_vertex, find_lower = _finder(names, _without_side), _finder(words, str.lower)

    def read(text: str, mark: str) -> tuple[str, str, int | None, int | None]:
        """The name and the word under this delimiter, and the place of each if it is known."""
        name, *rest = [*filter(None, split(text, mark) or ())] or [""]
        word = "_".join(mark.join(rest).split())
        # A spreadsheet writes `Fixed` and `TRUE`.
        return name, word, find_vertex(name), find_lower(word if word in words else word.lower())

    chosen: dict[int, str] = {}
    above: set[tuple[str, str]] = set()
    for line, text in _lines(path):
        readings = (read(text, mark) for mark in _DELIMITERS)  # the right one leaves least unknown
        name, word, v, index = min(readings, key=lambda cells: (cells.count(None), not cells[1]))
        if v is None and name.startswith(Dialect().comments):
            continue
        if v is None and index is None and (not chosen or (name, word) in above):
            above.add((name, word))  # a title or a header, which files that were joined repeat
        elif v is None:
            raise StreamError(_no_vertex(name, names), line=line)
        elif index is None:
            reason = _no_label(word, words) if word else f"{quote(name)} has no label. Add it."
            raise StreamError(reason, line=line)
        elif chosen.setdefault(v, words[index]) != words[index]:
            reason = f"{quote(name)} is {words[index]} here and {chosen[v]} above. Keep one."
            raise StreamError(reason, line=line)
    if not chosen:
        raise StreamError(
            f"expected lines such as '{names[0] if names else 0} {words[-1]}': a vertex of the "
            f"graph, and then one of the labels {', '.join(words):.200}"
        )
    return chosen


def _lines(path: str) -> list[Line]:
    """Those that hold a cell. The file is unpacked and decoded as a graph file would be."""
    with ExitStack() as stack:
        source = Source(*unpack(path, Options(), stack, []), Options(), [])
        return [(line, text) for line, text in source.lines() if text.strip(f'{_DELIMITERS}"\xa0')]


def _finder(known: Sequence[str], alias: Callable[[str], str]) -> Callable[[str], int | None]:
    """Finds a text's place in `known`, also by an alias that only one of them has."""
    places: dict[str, int | None] = {}
    for i, key in enumerate(_plain(alias(text)) for text in known):
        places[key] = None if key in places else i
    places |= {text: i for i, text in enumerate(known)}
    return lambda text: places.get(text, places.get(_plain(text)))


def _plain(text: str) -> str:
    """As the graph readers have it, `7.0` is `7`, and the Unicode form makes no difference."""
    number = None if text.isdigit() else whole(text)
    return unicodedata.normalize("NFC", text) if number is None else str(number)


def _without_side(name: str) -> str:
    side, colon, rest = name.partition(":")
    return rest if colon and side in _SIDES else name


def _no_vertex(name: str, names: Sequence[str]) -> str:
    if both := [other for other in names if _without_side(other) == name]:
        return f"{quote(name)} is on both sides. Write {' or '.join(both)}."
    return (
        f"the graph has no vertex {quote(name)}. Its vertices have names such as "
        f"{quote(names[0] if names else '')}. Correct the name, or remove the line."
    )


def _no_label(word: str, words: Sequence[str]) -> str:
    hint = did_you_mean(word, words)
    return f"the problem has no label {quote(word)}. {hint}It has {', '.join(words):.200}."
