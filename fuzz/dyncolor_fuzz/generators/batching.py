"""Playing any script in batches, for an implementation that repairs only when it is asked."""

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import Any

from dyncolor_fuzz.generators.builder import Builder, Pick, spread
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.model.trace import READ, READ_ALL, READ_TABLE, Step
from dyncolor_fuzz.runner.batches import Batched
from dyncolor_fuzz.runner.run import Run

_MOST_SINGLE_READS = 200


class BatchingBuilder(Builder):
    """Reads after batches of random length. Moves see the colors of the last full reading."""

    def __init__(
        self, run: Run, pick: Pick, length: int, effort: float, profile: TargetProfile
    ) -> None:
        super().__init__(run, pick, length, effort, profile)
        assert isinstance(run.reading, Batched)
        self._read = run.reading.read
        self.longest = spread(pick, 2, max(4, min(length // 2, 4096)))
        self.partial = pick(4)
        """In thirds, how many of its readings are of only some colors."""
        self.until_read = spread(pick, 1, self.longest)
        self._recent: deque[int] = deque(maxlen=16)
        self._seen: Any = defaultdict(int) if run.capabilities.edges else [0] * self.n
        if pick(2):
            self.read_all()

    def colors(self) -> Any:
        return self._seen

    last_read = colors

    def color(self, key: Any) -> Any:
        return self._seen[key]

    def read_all(self) -> None:
        self.flush()
        self._read([READ_TABLE if self.capabilities.two_readers and self.pick(2) else READ_ALL])
        colors = self.run.colors()
        self._seen = defaultdict(int, colors) if self.capabilities.edges else colors[:]

    def read_some(self) -> None:
        """One color, those around the latest updates, or all there are, in any order."""
        self.flush()
        near = [self._recent[self.pick(len(self._recent))] for _ in range(1 + self.pick(3))]
        reads = self._around(self.pool if self.n < 100 and not self.pick(3) else near)
        reads = reads[::-1] if not self.pick(4) else self.shuffled(reads)
        self._read(reads[: _MOST_SINGLE_READS if self.pick(4) else 1])

    def _around(self, vertices: Sequence[int]) -> list[Step]:
        pairs = [(v, w) for v in vertices for w in self.neighbors(v)[:_MOST_SINGLE_READS]]
        if not self.capabilities.edges:
            present = {*vertices, *(w for _, w in pairs)} - self.graph.absent
            pairs = [(v, v) for v in sorted(present)]
        return [(READ, u, v) for u, v in pairs]

    def _push(self, op: str, u: int, v: int) -> None:
        super()._push(op, u, v)
        self._recent += (u, v)
        self.until_read -= 1
        if not self.until_read:
            self.until_read = spread(self.pick, 1, self.longest)
            some = self.capabilities.points and self.pick(3) < self.partial
            self.read_some() if some else self.read_all()
