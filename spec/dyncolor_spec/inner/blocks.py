"""§6.2 by blocks: a row of instances of §4, and the potential Ψ of the moves between them.

A tuple is a block's number, and then the coordinates in that block. So D*_1 counts the neighbors in
the block, and a repair from index 1 is a move. Ψ = (edges inside blocks) − Σ_v θ(block of v).

Block b has S = Σ (θ + 1) over the earlier blocks, and q = max(4, bits of S). Its pair (λ, L) has
the fewest colors, and then the least L, among those that are valid at w = 2 + ⌊S/q⌋ and have
λ ≤ max(width, 2·bits of w). Its Δ is the largest at which that pair is valid, and θ = Δ − ⌊Δ/q⌋.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil
from typing import Any, ClassVar, NamedTuple

from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import Effect
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import Context
from dyncolor_spec.inner.prefixes import Limits, Tuple, read_tuple
from dyncolor_spec.inner.tuples import RepairSpec, limits

_LEAST_BITS = 20
"""Every run builds the blocks for degrees of this many bits, so that all name the same palette."""
_SPARE_COLORS = 24
_WITHIN_REACH = 16
"""A situation in a block is required if a clique of about this size gets there."""


class Block(NamedTuple):
    before: int
    """S."""
    q: int
    theta: int
    least_degree: int
    colors: range
    limits: Limits

    @property
    def delta(self) -> int:
        return self.limits.bounds[0]

    @property
    def depth(self) -> int:
        return len(self.limits.bounds) - 1


def floor_of(blocks: Sequence[Block], degree: int) -> int:
    """Where the search for a block starts: at the last one with q·S ≤ degree."""
    return bisect_right(blocks, degree, key=lambda block: block.q * block.before) - 1


@lru_cache(maxsize=16)
def row(width: int, bits: int) -> Sequence[Block]:
    """The blocks with S < 2^(bits+2), which are more than a degree below 2^bits can reach."""
    blocks: list[Block] = []
    before = first_color = 0
    while before < 4 << bits:
        q = max(4, before.bit_length())
        lam, depth = _pair(2 + before // q, width)
        delta = _largest_delta(lam, depth)
        theta = delta - delta // q
        unused = blocks[floor_of(blocks, before)].before if blocks else 0
        colors = range(first_color, first_color + lam**depth)
        least_degree = before - unused - theta
        blocks.append(Block(before, q, theta, least_degree, colors, limits(delta, lam, depth)))
        before, first_color = before + theta + 1, colors.stop
    return blocks


@lru_cache(maxsize=1 << 14)
def _largest_delta(lam: int, depth: int) -> int:
    return ceil(Fraction(lam * (lam - 1), lam + 1) ** depth) - 1


def _pair(wanted: int, width: int) -> tuple[int, int]:
    bits = wanted.bit_length()
    lams = range(2, max(width, 2 * bits) + 1)
    found: list[tuple[int, int, int]] = []
    for depth in range(1, bits + 1):
        least = bisect_left(lams, wanted, key=partial(_largest_delta, depth=depth))
        if least < len(lams):
            found.append((lams[least] ** depth, depth, lams[least]))
    _, depth, lam = min(found)
    return lam, depth


@lru_cache(maxsize=16)
def _palette(width: int, bits: int) -> str:
    """An upper bound on every block's last color. `local-palette` is the exact check."""
    slope = max(
        Fraction(block.colors.stop - _SPARE_COLORS, block.least_degree)
        for block in row(width, bits)
        if block.colors.stop > _SPARE_COLORS
    )
    return f"{ceil(10 * slope) / 10}*deg+{_SPARE_COLORS}"


class TuplesBlocksSpec(RepairSpec):
    checks: ClassVar[Mapping[str, str]] = {
        **RepairSpec.checks,
        "potential": "a repair lowers Φ, and a move out of a crowded block lowers Ψ, by its price",
        "work": "a repair or a move is linear in what it scans, and all take O(log⁵ Δ) amortized",
        "block-degree": "a vertex has at least the least degree of its block",
        "block-choice": "a move takes the first block with room, from the floor of the degree on",
        "local-palette": "a vertex's color is among those of its block",
    }
    needs: ClassVar[Mapping[str, str]] = {**RepairSpec.needs, "block-choice": "events"}

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        width = answers.parameter(parameters, "width", 2, 2**32)
        self._size = width, max(_LEAST_BITS, context.graph.max_degree.bit_length())
        self.row = row(*self._size)
        super().__init__({**parameters, "depth": 1 + self.row[0].depth}, context)
        self.first_color = answers.parameter(parameters, "first_color", 0, 1, default=0)
        self._highest = self._highest_lam = self._scans = -1
        self._reach(0)
        self._left = self.row[0]  # the block in which the event at hand found its vertex

    def block(self, v: int) -> Block:
        return self.row[self.tuples[v][0]]

    def lam(self, v: int) -> int:
        return self.block(v).limits.lam

    def bounds(self, v: int) -> Sequence[int]:
        return self.graph.n, *self.block(v).limits.bounds

    def exact_bound(self, v: int, i: int) -> Fraction:
        return self.block(v).limits.exact[i - 1]

    def palette(self) -> str:
        return _palette(*self._size)

    def required(self) -> Sequence[str]:
        situations = ["crowded-out", "degree-fell", "block-passed", "floor-raised", "repair-from-2"]
        if any(block.depth > 1 and block.before < _WITHIN_REACH for block in self.row):
            situations.append("repair-from-3")
        return [*situations, "cascade"] if self.common_start else situations

    def amortized_work(self) -> float:
        """The moves scan 2 + 3ρ neighbors for each insertion, and 4ρ for each deletion.

        ρ is `_scans`. Each neighbor that a move scans also adds at most 2/(λ−1) to Φ.
        """
        lam = self._highest_lam
        scanned = 2 * self.insertions + self._scans * (3 * self.insertions + 4 * self.deletions)
        each = self.repair_work(lam, 0) / 3 + self.price(lam) / (lam - 1)
        return self.insertions * self.depth * self.price(lam) + scanned * each

    def _reach(self, number: int) -> None:
        """Raise the constants of the work bounds to those of the blocks up to this one."""
        while self._highest < number:
            self._highest += 1
            block = self.row[self._highest]
            entering = (block.q + 1) * (block.before + block.theta + 1)
            self._scans = max(self._scans, -(-(entering + 3) // (block.delta + 1 - block.theta)))
            self._highest_lam = max(self._highest_lam, block.limits.lam)
            self.deepen(1 + block.depth)

    def replay_event(self, effect: Effect, event: Sequence[Any], x: int, new: Tuple) -> int:
        self._left = self.block(x)
        return super().replay_event(effect, event, x, new)

    def check_drop(self, x: int, k: int, before: Sequence[int], after: Sequence[int]) -> None:
        if k > 1:
            super().check_drop(x, k, before, after)
            return
        old, new = self._left, self.block(x)
        drop = (before[1] - old.theta) - (after[1] - new.theta)
        least = old.delta + 1 - old.theta if before[1] > old.delta else -old.theta
        if drop < least:
            message = f"moving {{0}} to block {self.tuples[x][0]} lowered Ψ by {drop}, not {least}"
            raise Violation("potential", message, [x])

    def check_choice(self, x: int, k: int) -> None:
        if k == 1:
            held = Counter(self.tuples[u][0] for u in self.graph.adj[x])
            first = floor_of(self.row, len(self.graph.adj[x]))
            while held[first] > self.row[first].theta:
                first += 1
            if (chosen := self.tuples[x][0]) != first:
                message = f"{{0}} moved to block {chosen}, but the first with room was {first}"
                raise Violation("block-choice", message, [x])
            self._note_move(x, self._left)
        super().check_choice(x, max(k, 2))

    def infer(self, effect: Effect, x: int, old: Tuple) -> None:
        super().infer(effect, x, old)
        if old[0] != self.tuples[x][0]:
            self._note_move(x, self.row[old[0]])

    def _note_move(self, x: int, left: Block) -> None:
        degree = len(self.graph.adj[x])
        floor = floor_of(self.row, degree)
        self.reached["degree-fell" if degree < left.least_degree else "crowded-out"] += 1
        if floor:
            self.reached["floor-raised"] += 1
        if self.tuples[x][0] > floor + 1:
            self.reached["block-passed"] += 1
        self.gauge("block", self.tuples[x][0])

    def _has_fallen(self, v: int) -> bool:
        return len(self.graph.adj[v]) < self.block(v).least_degree

    def _first_broken(self, v: int) -> int:
        return 1 if self._has_fallen(v) else super()._first_broken(v)

    def _check_vertex(self, v: int) -> None:
        number, block = self.tuples[v][0], self.block(v)
        if self._has_fallen(v):
            message = f"{{0}} has degree {len(self.graph.adj[v])}, but its block {number} takes "
            raise Violation("block-degree", f"{message}at least {block.least_degree}", [v])
        super()._check_vertex(v)
        colors = range(block.colors.start + self.first_color, block.colors.stop + self.first_color)
        if self.colors[v] not in colors:
            message = f"{{0}} has color {self.colors[v]}, but its block {number} has "
            raise Violation("local-palette", f"{message}{colors[0]}..{colors[-1]}", [v])

    def _check_coordinates(self, v: int, coordinates: Tuple) -> None:
        lam = self.row[coordinates[0]].limits.lam
        if max(coordinates[1:]) >= lam:
            message = f"{{0}} has the tuple {list(coordinates)}, but its block's λ is {lam}"
            raise Violation("coordinates", message, [v])

    def _read_tuple(self, value: Any) -> Tuple:
        first = next(iter(answers.sequence(value, "a tuple")), None)
        number = answers.integer(first, "a tuple's block", 0, len(self.row) - 1)
        self._reach(number)
        return read_tuple(value, 1 + self.row[number].depth)
