"""Memory that a worker shares with its supervisor, and that survives the worker's death.

The worker notes each run and each update here before the target sees it. After a hang or a
segfault, the supervisor reads the trace from it.
"""

import marshal
import mmap
import pickle
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from dyncolor_fuzz.model.trace import Step, Trace
from dyncolor_fuzz.targets.blame import TargetError, end_if_forked
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.graph import Update

SIZE = 64 << 20

# The cells: 64-bit integers at the start of the memory.
PHASE = 0
POSITION = 1
"""How many of this run's updates were begun."""
BEAT = 2
"""Rises at each start of a run, and at any other sign of life that POSITION does not show."""
EARLIER = 3
"""The updates of this job's earlier runs."""
ITEMS = 4
"""Vertices and edges, as of the last sweep. The limits grow with it."""
STOP = 5
"""Set by the supervisor when the time is up."""
CLEAN = 6
"""In a sampled run, the last position at which everything was checked and found right."""
PENDING = 7
"""How many updates a lazy target may have left for the next read. Its time grows with them."""
METERING = 8
"""Set by the supervisor once memory has grown enough that it matters who takes it."""
RULE_BYTES = 9
"""The memory that the problem's rules have taken since then."""
_SPAN = 10
"""Where the current run starts and ends. One cell holds both, so that they change at once."""
_START = 88

HARNESS, UPDATING, READING, LAUNCHING, ENDING, JUDGING = range(6)
"""The phases. In the last, a rule of the user's problem is running."""

_LONGEST_COPY = 100_000
"""A longer trace is not copied: it is a known one, which the supervisor has already."""


class Stop(BaseException):
    """The budget is spent. Not an `Exception`, so that no engine takes it for a failure."""


class Journal:
    def __init__(self, fd: int = -1) -> None:
        """Map the file `fd`, or else memory that nobody shares."""
        self._memory = mmap.mmap(fd, SIZE)
        self.cells = memoryview(self._memory)[:_START].cast("q")
        self.shared = fd != -1
        self.most_updates: int | None = None
        """The job's budget."""
        self._noting = False

    def close(self) -> None:
        self.cells.release()
        self._memory.close()

    def clear(self) -> None:
        self._memory[:_START] = bytes(_START)

    @property
    def updates(self) -> int:
        """How many updates this job has begun."""
        return self.cells[EARLIER] + self.cells[POSITION]

    def begin(self, trace: Trace, facts: Any) -> None:
        """Start a run. `facts` is whatever else should outlive the worker."""
        bare = trace if trace.updates == () else replace(trace, updates=())
        cells, header = self.cells, pickle.dumps((bare, facts))
        cells[EARLIER] += cells[POSITION]
        cells[POSITION] = cells[CLEAN] = cells[PENDING] = 0
        cells[ITEMS] = trace.n
        cells[BEAT] += 1
        self._noting = len(trace.updates) <= _LONGEST_COPY
        # A kill can come at any moment, so nothing is written over the run that the span names.
        record = len(header).to_bytes(4) + header
        for start in (max(self._span()[1], _START + len(record)), _START):
            self._memory.seek(start)
            cells[_SPAN] = start << 32 | start + self._memory.write(record)

    @property
    def begun(self) -> bool:
        """Whether this job has begun a run. From then on, there is always one to read."""
        return bool(self.cells[_SPAN])

    def admit(self, updates: Sequence[Update]) -> Sequence[Update]:
        """Note as many of `updates` as the budget allows, and return those."""
        if self.most_updates is not None:
            updates = updates[: self.most_updates - self.cells[EARLIER] - self.cells[POSITION]]
        if self._noting:
            self._append([*updates])
        return updates

    def note_reads(self, reads: Sequence[Step]) -> None:
        """Record the reads that a search has chosen to make now."""
        self._append((self.cells[POSITION], [*reads]))

    def guarded(self, phase: int) -> Self:
        """A `with` block in which whatever is raised is the implementation's fault.

        A `contextmanager` would cost as much as a small update.
        """
        self.cells[PHASE] = phase
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None:
            self.cells[PHASE] = HARNESS
            return
        end_if_forked(error)
        phase, self.cells[PHASE] = self.cells[PHASE], HARNESS
        if phase == HARNESS or isinstance(error, (Violation, UsageError, Stop)):
            return
        if self.shared or not isinstance(error, KeyboardInterrupt):
            raise TargetError(error, reading=phase == READING) from error

    def _span(self) -> tuple[int, int]:
        return divmod(self.cells[_SPAN], 1 << 32)

    def _append(self, content: Any) -> None:
        """A record is its length and its bytes. The span takes it in only once it is whole."""
        record = marshal.dumps(content)
        self.cells[_SPAN] += self._memory.write(len(record).to_bytes(4) + record)

    def copy(self) -> bytes:
        """The current run, to be parsed later if at all."""
        return self._memory[slice(*self._span())]

    def read(self) -> tuple[Trace, Any]:
        """The current run, up to the update that was last begun, and its facts. See `begun`."""
        return parse(self.copy(), self.cells[POSITION])


def parse(run: bytes, position: int = sys.maxsize) -> tuple[Trace, Any]:
    records, at = [], 0
    while at < len(run):
        end = at + 4 + int.from_bytes(run[at : at + 4])
        records.append(run[at + 4 : end])
        at = end
    trace, facts = pickle.loads(records[0])
    updates, reads = [], [*trace.reads]
    for record in map(marshal.loads, records[1:]):
        if isinstance(record, list):
            updates += record
        else:
            reads += [(record[0], read) for read in record[1]]
    made = tuple(read for read in reads if read[0] <= position)
    return replace(trace, updates=updates[:position], reads=made), facts
