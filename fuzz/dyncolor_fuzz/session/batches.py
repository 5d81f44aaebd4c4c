"""A run that reads colors only now and then, and not always all of them.

An implementation that repairs lazily, when it is asked for a color, never has two updates pending
in a run that reads after each. Here an update makes every color unknown, and those that are read
before the next one must fit together.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from dyncolor_fuzz.records.trace import READ_ALL, READ_TABLE, Step, Trace
from dyncolor_fuzz.session.journal import BEAT, HARNESS, ITEMS, PENDING, PHASE, READING
from dyncolor_fuzz.session.runner import BATCH, UPDATE_EFFORT, BlackBoxRun, Rig
from dyncolor_spec.graph import Update, edge


class BatchedRun(BlackBoxRun):
    mode = "last: colors only where the trace says, and all after the last update"

    def __init__(self, rig: Rig, trace: Trace) -> None:
        super().__init__(rig, trace)
        self._due: dict[int, list[Step]] = defaultdict(list)
        for position, read in trace.reads:
            self._due[position].append(read)
        if len(trace.updates):
            self._due[len(trace.updates)].append(READ_ALL)
        self._known: set[Any] = set()
        self._read_at = 0
        self._all_read_at = -1
        self._longest_batch = 0

    def open(self) -> None:
        """Not even the first colors are read, unless the trace says so."""
        self.effort += self._opening_effort()
        self._make(self._due.pop(0, ()))

    def feed(self, updates: Sequence[Update]) -> None:
        start, before = 0, self.position
        for end in range(1, len(updates) + 1):
            if before + end in self._due or end == len(updates):
                super().feed(updates[start:end])
                self._make(self._due.pop(self.position, ()))
                start = end

    def read(self, reads: Sequence[Step]) -> None:
        """Make these reads now, and enter them in the trace."""
        self._journal.note_reads(reads)
        self._make(reads)

    def close(self) -> None:
        if self._all_read_at < self.position:
            self._make([READ_ALL])

    def gauges(self) -> dict[str, int]:
        return {"batch": self._longest_batch}

    def _update_effort(self) -> int:
        return UPDATE_EFFORT

    def _announce(self, updates: Sequence[Update]) -> None:
        self._driver.announce(updates, ())

    def _observe(self, update: Update, suspects: Collection[Any]) -> None:
        self._cells[PHASE] = HARNESS
        self._cells[PENDING] += 1
        if self._known:
            self.check.forget(self._known)
            self._known.clear()

    def _make(self, reads: Sequence[Step]) -> None:
        if not reads:
            return
        self._cells[ITEMS] = self.graph.n + self.graph.m
        if not self.traits.in_process and len(reads) <= 2 * BATCH and all(map(self._is_one, reads)):
            self._driver.announce_reads([(u,) if u == v else (u, v) for _, u, v in reads])
        for read in reads:
            self._cells[BEAT] += 1
            if self._is_one(read):
                self._read_one(read[1], read[2])
            else:
                self._read_every(read == READ_TABLE and self.traits.two_readers)
        self._longest_batch = max(self._longest_batch, self.position - self._read_at)
        self._read_at = self.position

    def _is_one(self, read: Step) -> bool:
        """Whether it names one color, of a target that can be asked for that."""
        return read[1] >= 0 and self.traits.points and (read[1] != read[2]) == self.traits.edges

    def _read_one(self, u: int, v: int) -> None:
        key = u if u == v else edge(u, v)
        with self._journal.guarded(READING):
            color = self._driver.color(u) if u == v else self._driver.color(u, v)
        self.effort += UPDATE_EFFORT
        self._known.add(key)
        self.changes = {**self.changes, key: color} if len(self.changes) < 64 else {key: color}
        self.check.judge({key: color}, ())

    def _read_every(self, table_first: bool) -> None:
        with self._journal.guarded(READING):
            table = self._read_table() if table_first else None
            reading = self._read_all()
        self._cells[PENDING], self._all_read_at = 0, self.position
        keys = self.check.keys()
        self.effort += 20 * len(keys)
        self._known.update(keys)
        self.changes = self.check.differences(reading)
        self.check.judge(self.changes, keys)
        self._compare_readers(table)
