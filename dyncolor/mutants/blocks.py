"""Faults in the blocks of §6.2."""

from collections import Counter

from dyncolor.algorithms.base import Vertex
from dyncolor.algorithms.tuples import Node
from dyncolor.algorithms.tuples_blocks import TuplesBlocks


class NeverFalls(TuplesBlocks):
    def _has_fallen(self, x: Node) -> bool:
        return False


class NoFloor(TuplesBlocks):
    def _first_with_room(self, held: Counter[int], block: int) -> int:
        return super()._first_with_room(held, 0)


class NoGap(TuplesBlocks):
    def _first_with_room(self, held: Counter[int], block: int) -> int:
        while held[block] > self._row[block].shape.bounds[1]:
            block += 1
        return block


class NoCascade(TuplesBlocks):
    def _move(self, x: Vertex) -> None:
        waiting = dict(self._suspects)
        super()._move(x)
        self._suspects = waiting


class SpacedColors(TuplesBlocks):
    def _number(self, x: Node) -> int:
        return super()._number(x) + x.coordinates[0]
