"""Scripts that leave the colors unread for a while, for code that repairs only when it is asked."""

from collections import defaultdict
from typing import Any

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.batching import BatchingBuilder
from dyncolor_fuzz.generators.builder import Builder
from dyncolor_fuzz.search.suites.plan import BoundaryRun, Reads
from dyncolor_fuzz.search.suites.sizes import exactly, per_vertex, rigid


@BoundaryRun(sizes=rigid(lambda n: (n, 3, 30)), reads=Reads.BATCHED, standard=range(5, 17))
def short_batches(b: Builder) -> None:
    """Each run draws one way of reading, so it takes many short ones to meet them all early."""
    b.flip = 2
    moves.toggle(b, 0, b.left)


@BoundaryRun(
    sizes=rigid(lambda k: (2 * k + 2, 2)),
    reads=Reads.BATCHED,
    updates=per_vertex(0.5),
    standard=(2200, 8800),
    boundaries=range(16, 20_001),
)
def flood(b: Builder) -> None:
    """One batch of conflicts that share no vertex, for a queue of repairs that overflows."""
    assert isinstance(b, BatchingBuilder)
    b.flip, b.until_read = 2, -1
    b.insert(0, 1)
    b.read_all()
    waiting: dict[Any, int] = {}
    for v in range(2, b.n):
        color = None if b.capabilities.edges else b.color(v)
        if color in waiting:
            b.insert(waiting.pop(color), v)
        else:
            waiting[color] = v


@BoundaryRun(sizes=exactly(1100, 12, 6700), reads=Reads.BATCHED, standard=[0], milestones=["batch"])
def backlog(b: Builder) -> None:
    """Batches of thousands of conflicts and deletions.

    It is for a repair that was queued for an edge now gone, and for a rebuild after so many.
    """
    assert isinstance(b, BatchingBuilder)
    b.flip, vertices = 2, b.pool
    for size in (300, 1100, 4200, 1100):
        b.until_read, goal = -1, b.left - size
        classes = defaultdict(list)
        for v in vertices:
            classes[None if b.capabilities.edges else b.color(v)].append(v)
        for _ in range(8 * size):
            if b.left <= goal:
                break
            u = b.any_vertex()
            alike = classes[None if b.capabilities.edges else b.color(u)]
            v = alike[b.pick(len(alike))]
            if not (b.pick(5) and b.insert(u, v)) and (around := b.neighbors(u)):
                b.delete(u, around[b.pick(len(around))])
        if b.left < goal + size and b.capabilities.points and b.pick(2):
            b.read_some()
        b.read_all()
