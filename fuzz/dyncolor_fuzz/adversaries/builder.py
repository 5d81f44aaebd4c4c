"""What an adversary holds: its own graph, on which only legal updates get through to the run."""

import math
import random
from collections.abc import Callable, Sequence
from typing import Any

from dyncolor_fuzz.session.runner import BATCH, Run
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, Update
from dyncolor_spec.graph_classes import RestrictedGraph, graph_in

Pick = Callable[[int], int]
"""`pick(k)` is one of 0..k-1."""

LONGEST_RUN = 1_000_000
"""So many updates fit the journal."""
_PATIENCE = 20_000
"""Where the contract rules updates out, so many tries in a row without one end a plan."""
_REFUSAL_EFFORT = 20


def picker(seed: int) -> Pick:
    """`Random.random` is the one method whose sequence Python promises not to change."""
    draw, floor = random.Random(seed).random, math.floor  # which is quicker than `int`
    return lambda k: floor(draw() * k)


def spread(pick: Pick, low: int, high: int) -> int:
    """A number in low..high, as likely in any one octave as in any other."""
    octave = low << pick(max(1, math.ceil(high / low).bit_length() - 1))
    return octave + pick((high if 4 * octave > high else 2 * octave) - octave + 1)


class RunOver(Exception):
    """The run has reached its length."""


class Builder:
    """Updates wait in a batch until it is full or the adversary looks at the colors."""

    def __init__(
        self, run: Run, pick: Pick, length: int = LONGEST_RUN, effort: float = float("inf")
    ) -> None:
        self.run = run
        self.pick = pick
        self.n = run.graph.n
        self.max_degree = run.graph.max_degree
        self.graph = graph_in(run.contract.graphs, self.n, self.max_degree)
        self._class = self.graph if isinstance(self.graph, RestrictedGraph) else None
        self._deletes = run.traits.deletes
        self._patience = _PATIENCE if self._class or not self._deletes else float("inf")
        self._stuck_at = self._refusals = 0
        self._scripted = True
        self._batch = 8 if run.traits.static else BATCH  # so that it sees `too_slow` in time
        self.pool: Sequence[int] = range(self.n)
        """The vertices that moves choose from."""
        self.flip = 0
        """0 sends an edge's ends as given, 1 reversed, 2 in either order."""
        self.left = min(length, LONGEST_RUN)
        self._effort = effort
        self._adj, self._absent = self.graph.adj, self.graph.absent
        self._pending: list[Update] = []

    def limit(self, effort: float) -> None:
        """Let the run go on, whatever its length was to be, until it has taken this effort."""
        self.left, self._effort = LONGEST_RUN - self.run.position - len(self._pending), effort
        self._patience, self._scripted = float("inf"), False

    def insert(self, u: int, v: int) -> bool:
        """Insert the edge if that is legal. Returns whether it was."""
        here, there = self._adj[u], self._adj[v]
        if u == v or v in here or len(here) >= self.max_degree or len(there) >= self.max_degree:
            return self._patience == _PATIENCE and self._refuse()
        if self._absent and (u in self._absent or v in self._absent):
            return False
        if self._class and not self._class.can_join(u, v):
            return self._refuse()
        here.add(v)
        there.add(u)
        self.graph.m += 1
        self._push(INSERT, u, v)
        return True

    def delete(self, u: int, v: int) -> bool:
        if v not in self._adj[u]:
            return False
        if not self._deletes:
            return self._refuse()
        if self._class:
            self._class.note_deletion()
        self._adj[u].remove(v)
        self._adj[v].remove(u)
        self.graph.m -= 1
        self._push(DELETE, u, v)
        return True

    def remove_vertex(self, v: int) -> bool:
        if not self.run.traits.removes or v in self._absent:
            return False
        self.graph.apply((REMOVE_VERTEX, v, v))
        self._push(REMOVE_VERTEX, v, v)
        return True

    def add_vertex(self, v: int) -> bool:
        if not self.run.traits.adds or v not in self._absent:
            return False
        self.graph.apply((ADD_VERTEX, v, v))
        self._push(ADD_VERTEX, v, v)
        return True

    def _refuse(self) -> bool:
        """A script may loop until its run is over, though the contract refuses all it tries."""
        if self._stuck_at != self.left:
            self._stuck_at, self._refusals = self.left, 0
        self._refusals += 1
        self.run.effort += _REFUSAL_EFFORT
        if self._refusals > self._patience:
            self._refusals = 0
            self.flush()
            raise RunOver
        return False

    def _push(self, op: str, u: int, v: int) -> None:
        flipped = self.flip and (self.flip == 1 or self.pick(2))
        self._pending.append((op, v, u) if flipped else (op, u, v))
        self.left -= 1
        if not self.left or len(self._pending) == self._batch:
            self.flush()

    def flush(self) -> None:
        if self._pending:
            pending, self._pending = self._pending, []
            self.run.feed(pending)
            if not self.left or self.run.effort >= self._effort:
                raise RunOver
            if self.run.too_slow and self._scripted:
                raise RunOver
        elif self._patience == _PATIENCE and self._refusals:
            self._refuse()  # a script that only looks, and finds nothing to try

    def colors(self) -> Any:
        """The current colors, as a list by vertex or a dict by edge. Live: do not change it."""
        self.flush()
        return self.run.colors()

    def color(self, key: Any) -> Any:
        """The current color of one vertex, or of one edge given in order."""
        self.flush()
        return self.run.color(key)

    def any_vertex(self) -> int:
        return self.pool[self.pick(len(self.pool))]

    def neighbors(self, v: int) -> list[int]:
        return sorted(self._adj[v])

    def others(self, v: int) -> list[int]:
        """The pool without `v`, from a random place round."""
        pool, start = self.pool, self.pick(len(self.pool))
        return [w for w in (*pool[start:], *pool[:start]) if w != v]

    def has_room(self, v: int) -> bool:
        return len(self._adj[v]) < self.max_degree and v not in self._absent

    def shuffled(self, items: Sequence[Any]) -> list[Any]:
        result = list(items)
        for i in range(1, len(result)):
            j = self.pick(i + 1)
            result[i], result[j] = result[j], result[i]
        return result

    def play(self, script: Callable[["Builder"], object]) -> None:
        """Run `script` to its end or the run's, and close the run."""
        try:
            script(self)
            self.flush()
        except RunOver:
            pass
        self.run.close()
