"""What reading a graph file gives.

The updates are packed integers: in memory while they are few, in a temporary file from then on.
"""

import os
import tempfile
import weakref
from array import array
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from decimal import Decimal
from io import BytesIO
from itertools import chain
from typing import Final

from dyncolor_spec.graph import DELETE, INSERT, Update

Time = int | Decimal
INSERTED: Final = 1
DELETED: Final = 0
_OPS: Final = (DELETE, INSERT)
_UPDATE_BYTES: Final = 3 * array("i").itemsize
_CHUNK_BYTES: Final = 8192 * _UPDATE_BYTES
MEMORY_BYTES = 32768 * _UPDATE_BYTES


def _remove(path: str, owner: int) -> None:
    if os.getpid() == owner:  # a forked child inherits the finalizer, but not the file
        with suppress(OSError):
            os.unlink(path)


class Updates:
    """A sized collection of updates that can be iterated any number of times.

    A pickled copy names the same temporary file without owning it, so it works on this machine for
    as long as the original is open.
    """

    def __init__(self, size: int = 0, packed: bytes = b"", path: str | None = None) -> None:
        self._size = size
        self._packed = packed
        self._path = path
        self._remove_file: weakref.finalize[[str, int], Updates] | None = None
        self._closed = False

    def __reduce__(self) -> tuple[type["Updates"], tuple[int, bytes, str | None]]:
        self._require_open()
        return Updates, (self._size, self._packed, self._path)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Update]:
        self._require_open()
        return chain.from_iterable(self._batches())

    def extend(self, triples: list[int]) -> None:
        """Append updates given as `INSERTED` or `DELETED`, u, v, one after the other."""
        self._size += len(triples) // 3
        self._packed += array("i", triples).tobytes()
        if self._path is None:
            if len(self._packed) <= MEMORY_BYTES:
                return
            descriptor, self._path = tempfile.mkstemp(prefix="dyncolor-", suffix=".updates")
            os.close(descriptor)
            self._remove_file = weakref.finalize(self, _remove, self._path, os.getpid())
        with open(self._path, "ab") as file:
            file.write(self._packed)
        self._packed = b""

    def close(self) -> None:
        self._closed = True
        self._packed = b""
        if self._remove_file:
            self._remove_file()

    def _require_open(self) -> None:
        if self._closed:
            raise ValueError("the stream is closed")

    def _batches(self) -> Iterator[Iterator[Update]]:
        with open(self._path, "rb") if self._path else BytesIO(self._packed) as file:
            while numbers := array("i", file.read(_CHUNK_BYTES)):
                ops = [_OPS[op] for op in numbers[::3]]
                yield zip(ops, numbers[1::3], numbers[2::3], strict=True)


@dataclass(frozen=True)
class Stream(AbstractContextManager["Stream"]):
    """A simple undirected graph on the vertices 0..n-1, as a sequence of legal updates.

    Closing it, or leaving a `with` block, removes the temporary file behind a long sequence.
    """

    n: int
    labels: Sequence[str] = field(repr=False)
    """What the file calls each vertex."""
    updates: Updates = field(repr=False)
    edges: int
    """How many there are at the end."""
    peak_degree: int
    skipped: dict[str, int]
    """The records that were no legal update: `self_loops`, `duplicates` and `absent`."""
    format: str
    notes: list[str]
    """Lines for the user, on how the file was understood."""

    def close(self) -> None:
        self.updates.close()

    def __exit__(self, *_: object) -> None:
        self.close()
