"""From a file's records to legal updates: loops and repeats go, and a window adds deletions."""

import heapq
import pickle
import tempfile
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice, pairwise, repeat
from operator import itemgetter
from typing import Final

from dyncolor_fuzz.streams.errors import StreamError, count
from dyncolor_fuzz.streams.options import Options
from dyncolor_fuzz.streams.stream import DELETED, INSERTED, Stream, Time, Updates
from dyncolor_fuzz.streams.vertices import Labels

# An edge is stored as the one integer u * _STRIDE + v. The stride is not a power of two, since sets
# hash by the low bits, to which u would then add nothing.
_STRIDE: Final = 2_654_435_761
BATCH: Final = 8192
"""How many records are handed on at a time."""
Record = tuple[Time, int, int, int]
"""`(time, INSERTED or DELETED, u, v)`."""

RUN_RECORDS = 1 << 17
_PAGE_RECORDS: Final = 256
_time: Final = itemgetter(0)


class TimeOrder:
    """A stable sort by time that holds only a bounded number of records in memory."""

    def __init__(self) -> None:
        self.was_sorted = True
        self._latest: Time = Decimal("-inf")
        self._records: list[Record] = []
        self._file = tempfile.SpooledTemporaryFile(1)  # noqa: SIM115 (on disk from its first use)
        self._runs: list[tuple[int, int]] = []

    def extend(self, batch: list[Record]) -> None:
        if self.was_sorted:
            self.was_sorted = all(a <= b for a, b in pairwise([self._latest, *map(_time, batch)]))
            self._latest = batch[-1][0]
        self._records += batch
        if len(self._records) >= RUN_RECORDS:
            self._spill()

    def _spill(self) -> None:
        self._records.sort(key=_time)
        start = self._file.tell()
        for at in range(0, len(self._records), _PAGE_RECORDS):
            pickle.dump(self._records[at : at + _PAGE_RECORDS], self._file)
        self._runs.append((start, self._file.tell()))
        self._records = []

    def _run(self, offset: int, end: int) -> Iterator[Record]:
        while offset < end:
            self._file.seek(offset)
            page = pickle.load(self._file)
            offset = self._file.tell()
            yield from page

    def __iter__(self) -> Iterator[Record]:
        self._records.sort(key=_time)
        runs = [*(self._run(*run) for run in self._runs), iter(self._records)]
        return chain(*runs) if self.was_sorted else heapq.merge(*runs, key=_time)

    def close(self) -> None:
        self._file.close()


class Builder:
    """Takes a file's records in batches, and keeps only the graph as it stands."""

    def __init__(self, options: Options, format: str) -> None:
        self._options = options
        self.format = format
        self._span = options.span
        self._windowed = self._span is not None or bool(options.window_edges)
        self.directed = False
        """Whether a record deletes only its own direction of an edge."""
        self._start()

    def _start(self) -> None:
        self.labels = Labels(self._options.max_vertices)
        self.records = 0
        self._updates = Updates()
        self._order: TimeOrder | None = None
        self.edges: set[int] = set()
        self._last_seen: OrderedDict[int, Time] = OrderedDict()
        self._directions: dict[int, int] = {}
        self._degrees: list[int] = []
        self._peak = self._expired = 0
        self._skipped = {"self_loops": 0, "duplicates": 0, "absent": 0}

    @property
    def may_repeat(self) -> bool:
        """Whether some record inserts an edge that is present, as far as is known yet."""
        return bool(self._skipped["duplicates"] or self._order)

    def add(
        self, us: list[int], vs: list[int], ops: Sequence[int] = (), times: Sequence[Time] = ()
    ) -> None:
        """Take records in the file's order. Without `ops` they all insert."""
        if not us:
            return
        self.records += len(us)
        self._degrees += [0] * (max(max(us), max(vs)) + 1 - len(self._degrees))
        kinds = ops or repeat(INSERTED)
        if times:
            self._order = self._order or TimeOrder()
            self._order.extend(list(zip(times, kinds, us, vs, strict=False)))
        elif self._options.needs_times:
            raise StreamError(
                f"{'--by-time' if self._span is None else '--window'} needs times, and this file "
                f"has none. --window-edges K keeps the latest K edges of any file."
            )
        elif self._windowed or self.directed:
            self._slide(zip(repeat(0), kinds, us, vs))
        else:
            self._apply(zip(kinds, us, vs, strict=False))

    def _apply(self, records: Iterable[tuple[int, int, int]]) -> None:
        edges, degrees, peak, stride = self.edges, self._degrees, self._peak, _STRIDE
        legal: list[int] = []
        for record in records:
            inserts, u, v = record
            if u == v:
                self._skipped["self_loops"] += 1
                continue
            key = u * stride + v if u < v else v * stride + u
            if inserts:
                if key in edges:
                    self._skipped["duplicates"] += 1
                    continue
                edges.add(key)
                degrees[u] = a = degrees[u] + 1
                degrees[v] = b = degrees[v] + 1
                if a > peak or b > peak:
                    peak += 1
            elif key in edges:
                edges.remove(key)
                degrees[u] -= 1
                degrees[v] -= 1
            else:
                self._skipped["absent"] += 1
                continue
            legal += record
        self._peak = peak
        self._updates.extend(legal)

    def _slide(self, records: Iterable[Record]) -> None:
        """Apply records that are in time order, with the deletions that the window calls for."""
        last_seen, span, most = self._last_seen, self._span, self._options.window_edges
        passed: list[tuple[int, int, int]] = []

        def expire_oldest() -> None:
            key = last_seen.popitem(last=False)[0]
            self._directions.pop(key, None)
            passed.append((DELETED, *divmod(key, _STRIDE)))
            self._expired += 1

        for time, inserts, u, v in records:
            if span is not None:
                horizon = time - span
                while last_seen and next(iter(last_seen.values())) <= horizon:
                    expire_oldest()
            key = u * _STRIDE + v if u < v else v * _STRIDE + u
            if self.directed and u != v and self._other_direction_stays(key, inserts, u < v):
                continue
            if not inserts:
                last_seen.pop(key, None)
            elif u != v and self._windowed:
                if key in last_seen:
                    last_seen.move_to_end(key)
                elif len(last_seen) == most:
                    expire_oldest()
                last_seen[key] = time
            passed.append((inserts, u, v))
        self._apply(passed)

    def _other_direction_stays(self, key: int, inserts: int, upward: bool) -> bool:
        """Enter a directed record. Is it a deletion that leaves the edge in place?"""
        bit = 1 + upward
        before = self._directions.pop(key, 0)
        if after := before | bit if inserts else before & ~bit:
            self._directions[key] = after
        if inserts or not after:
            return False
        self._skipped["duplicates"] += after != before
        self._skipped["absent"] += after == before
        return True

    def finish(self, notes: list[str]) -> Stream:
        if self._order:
            records = iter(self._order)
            while batch := list(islice(records, BATCH)):
                self._slide(batch)
            self._order.close()
            sort = "already in time order" if self._order.was_sorted else "sorted by time"
            notes.append(f"records: {sort}")
        if self._windowed:
            order = "" if self._order else ", oldest first by their place in the file"
            notes.append(f"the window deleted {count(self._expired, 'edge')}{order}")
        return Stream(
            n=len(self.labels),
            labels=self.labels,
            updates=self._updates,
            edges=len(self.edges),
            peak_degree=self._peak,
            skipped=self._skipped,
            format=self.format,
            notes=notes,
        )

    def restart(self) -> None:
        self.discard()
        self._start()

    def discard(self) -> None:
        self._updates.close()
        if self._order:
            self._order.close()
