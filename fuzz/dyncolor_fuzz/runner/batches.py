"""Reading colors only now and then, and not always all of them.

An implementation that repairs lazily, when it is asked for a color, never has two updates pending
in a run that reads after each. Here an update makes every color unknown, and those that are read
before the next one must fit together.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from dyncolor_fuzz.model.stats import ReadMode
from dyncolor_fuzz.model.trace import READ_ALL, READ_TABLE, Step, Trace
from dyncolor_fuzz.runner.journal import BEAT, HARNESS, ITEMS, PENDING, PHASE, READING
from dyncolor_fuzz.runner.run import BATCH, UPDATE_EFFORT, Reading
from dyncolor_spec.coloring import Sight
from dyncolor_spec.graph import Update, edge


class Batched(Reading):
    mode = ReadMode.LAST
    sight = Sight.NOTHING
    black_box = True
    reads_all_each_update = False

    def __init__(self, trace: Trace) -> None:
        self._due: dict[int, list[Step]] = defaultdict(list)
        """The reads to make after each number of updates."""
        for position, read in trace.reads:
            self._due[position].append(read)
        if len(trace.updates):
            self._due[len(trace.updates)].append(READ_ALL)
        self._known: set[Any] = set()
        """What was read since the latest update."""
        self._table: list[Any] | None = None
        """The answer of `coloring()`, where the trace asks for that before the single colors."""
        self._read_at = 0
        self._all_read_at = -1
        self._longest_batch = 0

    def open(self) -> None:
        """Not even the first colors are read, unless the trace says so."""
        self.run.effort += self.opening_effort()
        self._make(self._due.pop(0, ()))

    def feed(self, updates: Sequence[Update]) -> None:
        start, before = 0, self.run.position
        for end in range(1, len(updates) + 1):
            if before + end in self._due or end == len(updates):
                self.run.apply(updates[start:end])
                self._make(self._due.pop(self.run.position, ()))
                start = end

    def requests(self, count: int) -> Sequence[str]:
        return ()

    def observe(self, update: Update, suspects: Collection[Any]) -> None:
        self._cells[PHASE] = HARNESS
        self._cells[PENDING] += 1
        if self._known:
            self.run.check.forget(self._known)
            self._known.clear()

    def read(self, reads: Sequence[Step]) -> None:
        """Make these reads now, and enter them in the trace."""
        self.run.journal.note_reads(reads)
        self._make(reads)

    def close(self) -> None:
        if self._all_read_at < self.run.position:
            self._make([READ_ALL])

    def table(self) -> list[Any] | None:
        return self._table or super().table()

    def gauges(self) -> dict[str, int]:
        return {"batch": self._longest_batch}

    def _make(self, reads: Sequence[Step]) -> None:
        if not reads:
            return
        run = self.run
        self._cells[ITEMS] = run.graph.n + run.graph.m
        few = not run.capabilities.in_process and len(reads) <= 2 * BATCH
        if few and all(map(self._is_one, reads)):
            run.driver.announce_reads([(u,) if u == v else (u, v) for _, u, v in reads])
        for read in reads:
            self._cells[BEAT] += 1
            if self._is_one(read):
                self._read_one(read[1], read[2])
            else:
                self._sweep(table_first=read == READ_TABLE and run.capabilities.two_readers)
        self._longest_batch = max(self._longest_batch, run.position - self._read_at)
        self._read_at = run.position

    def _is_one(self, read: Step) -> bool:
        """Whether it names one color, of a target that can be asked for that."""
        capabilities = self.run.capabilities
        return read[1] >= 0 and capabilities.points and (read[1] != read[2]) == capabilities.edges

    def _read_one(self, u: int, v: int) -> None:
        run, key = self.run, u if u == v else edge(u, v)
        with run.journal.guarded(READING):
            color = run.driver.color(u) if u == v else run.driver.color(u, v)
        run.effort += UPDATE_EFFORT
        self._known.add(key)
        run.changes = {**run.changes, key: color} if len(run.changes) < 64 else {key: color}
        run.check.judge({key: color}, ())

    def _sweep(self, *, table_first: bool) -> None:
        run = self.run
        with run.journal.guarded(READING):
            self._table = super().table() if table_first else None
            colors = run.read_all()
        self._cells[PENDING], self._all_read_at = 0, run.position
        keys = run.check.keys()
        run.effort += 20 * len(keys)
        self._known.update(keys)
        run.changes = run.check.differences(colors)
        run.check.judge(run.changes, keys)
        run.after_sweep()
