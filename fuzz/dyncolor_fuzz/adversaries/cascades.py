"""The workloads that set off a long cascade of recolorings, again and again."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

from dyncolor_fuzz.adversaries import moves, vizing
from dyncolor_fuzz.adversaries.builder import Builder, Pointless
from dyncolor_fuzz.records.costs import Subject
from dyncolor_fuzz.session.timed import TimedRun
from dyncolor_spec.graph import INSERT, Update

_DRY_ROUNDS = 32
"""If no path is inverted in this many rounds, the target is taken to invert none."""


def _colors_of(b: Builder, vertices: Iterable[int]) -> Any:
    """Read afresh, as a cascade may have changed them since they were last seen."""
    return {v: b.color(v) for v in vertices} if b.traits.points else b.colors()


def _alike(b: Builder, pairs: list[tuple[int, int]]) -> tuple[int, int]:
    """The first pair whose two vertices have one color, or else the first of all."""
    colors = _colors_of(b, {v for pair in pairs for v in pair})
    return next(((u, v) for u, v in pairs if colors[u] == colors[v]), pairs[0])


def two_chains(b: Builder) -> None:
    """An edge comes and goes between the ends of two long paths, always at vertices of one color.

    Code that keeps a forest in two colors, swaps the colors of a Kempe chain, or maintains a greedy
    coloring in the order of the ids, must then recolor a whole path.
    """
    b.trust_class()
    half = b.n // 2
    # Short paths are joined into longer ones, so that building them costs no more than n log n.
    for v in sorted(range(1, 2 * half), key=lambda v: v & -v):
        if v != half:
            b.insert(v - 1, v)
    pairs = [(half - 1, half), (half - 2, half), (half - 1, half + 1)]
    orders = cycle([(pairs, 1), (pairs, -1), (pairs[::-1], 1), (pairs[::-1], -1)])
    for _ in b.rounds():
        order, direction = next(orders)
        ends = _alike(b, order)[::direction]
        b.insert(*ends)
        b.delete(*ends)


def merges(b: Builder) -> None:
    """Trees of equal size are joined, at vertices of one color, until one tree is left.

    Code that recolors the smaller of the two has a recourse of log n.
    """
    b.trust_class()
    b.begin()
    for end in range(2, b.n + 1, 2):
        size = 1
        while end % (2 * size) == 0:
            mid, far = end - size, min(size - 1, 1)
            pairs = [(mid - 1, mid), (mid - 1 - far, mid), (mid - 1, mid + far)]
            b.insert(*_alike(b, pairs)[:: 1 - 2 * b.pick(2)])
            size *= 2


def tight_degree(subject: Subject) -> int:
    """The lower the degree, the fewer updates it takes to leave no color free."""
    return max(subject.tight_degree or 0, 3)


def inversions(b: Builder) -> None:
    """Two long paths in the same two colors are joined where no color is free, and parted again.

    An edge colorer with few colors must invert one of the paths each time.
    """
    palette = _edge_palette(b)
    paths = vizing.TwoPaths(b, palette, (b.n - vizing.reserve_for(b.max_degree)) // 2 - 1)
    if not paths.lay():
        raise Pointless

    def state() -> tuple[Any, ...]:
        return tuple(b.color((tail[0], tail[1])) for tail in paths.tails)

    seen: dict[tuple[Any, ...], int] = {}
    latest, dry = state(), 0
    for _ in b.rounds():
        if b.recording and not b.traits.points:  # looking is too slow to go on with
            updates = b.recording.tape.updates
            if seen.setdefault(latest, len(updates)) < len(updates) and not dry:
                _repeat(b, updates[seen[latest] :])
                return
            b.recording.looks_left += 1000
        if ends := paths.prepare():
            b.insert(*ends[:: 1 - 2 * b.pick(2)])
        paths.clear()
        earlier, latest = latest, state()
        dry = dry + 1 if latest == earlier else 0
        if dry == _DRY_ROUNDS:
            raise Pointless


def _edge_palette(b: Builder) -> list[int]:
    """The contract's colors if they can run out. If not, the target may still keep to Δ+1."""
    seen = set()
    for _ in range(8):
        b.star(0, leaves := range(1, min(b.max_degree + 1, b.n)))
        seen |= {b.color((0, leaf)) for leaf in leaves}
        moves.isolate(b, 0, b.max_degree)
    if not seen or not all(type(color) is int for color in seen):
        raise Pointless
    run, size = b.run, b.max_degree + 1
    palette = run.palette if isinstance(run, TimedRun) else run.check.palette
    if palette.can_run_out(b.max_degree):
        size = palette.size_when_full(b.max_degree)
    return list(range(min(seen), min(seen) + size))


def _repeat(b: Builder, updates: list[Update]) -> None:
    """They have brought the graph and the paths' colors back to where they were."""
    for _ in range(b.window // len(updates) + 1):
        for op, u, v in updates:
            (b.insert if op == INSERT else b.delete)(u, v)
