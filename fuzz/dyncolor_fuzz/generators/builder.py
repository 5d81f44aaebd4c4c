"""The builder, through which every script makes its updates.

It keeps its own copy of the graph, and skips each update that the graph, the target or the contract
does not allow. So a script need not know of forests, or of targets that cannot delete.
"""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import cycle
from typing import Any, Protocol

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.profile import TargetProfile
from dyncolor_fuzz.runner.run import BATCH, Run
from dyncolor_fuzz.targets.unlucky import fair
from dyncolor_spec.contract import Contract
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, LABEL, REMOVE_VERTEX, Update
from dyncolor_spec.problems.view import Allowed
from dyncolor_spec.restrictions import RestrictedGraph

Pick = Callable[[int], int]
"""`pick(k)` is one of 0..k-1."""

LONGEST_RUN = 1_000_000
"""This many updates fit in the journal, with their reads."""
_PATIENCE = 20_000
"""A script is ended after the contract has refused this many of its updates in a row."""
_REFUSAL_EFFORT, _WALK_EFFORT = 20, 600
_FREE_WALKS = 1500
_RELABEL_PERIODS = (2, 8, 50)
"""A script knows nothing of labels, so one is changed after about every so many of its updates."""
_LABELS_TRIED, _LABEL_TOURS = 8, 3


def picker(seed: int) -> Pick:
    """`Random.random` is the one method whose sequence Python promises not to change."""
    draw, floor = fair(seed), math.floor  # which is quicker than `int`
    return lambda k: floor(draw() * k)


def spread(pick: Pick, low: int, high: int) -> int:
    """A number in low..high, as likely in any one octave as in any other."""
    octave = low << pick(max(1, math.ceil(high / low).bit_length() - 1))
    return octave + pick((high if 4 * octave > high else 2 * octave) - octave + 1)


class RunOver(Exception):
    """The run has reached its length."""


class Size(Protocol):
    @property
    def n(self) -> int: ...
    @property
    def max_degree(self) -> int: ...


class Sink(Protocol):
    """Where a builder's updates go. That is a `Run`, unless a subclass only records them."""

    capabilities: Capabilities
    contract: Contract
    effort: int

    @property
    def graph(self) -> Size: ...
    @property
    def too_slow(self) -> bool: ...
    def feed(self, updates: Sequence[Update], /) -> object: ...
    def colors(self) -> Any: ...
    def color(self, key: Any, /) -> Any: ...


class Builder:
    """Updates wait in a batch until it is full or the script looks at the colors."""

    def __init__(
        self,
        run: Sink,
        pick: Pick,
        length: int = LONGEST_RUN,
        effort: float = float("inf"),
        profile: TargetProfile | None = None,
    ) -> None:
        self._sink, self.pick, self.capabilities = run, pick, run.capabilities
        self.n, self.max_degree, contract = run.graph.n, run.graph.max_degree, run.contract
        self.profile = profile or TargetProfile(run.capabilities, contract.graph_class())
        self.graph = contract.empty_graph(self.n, self.max_degree)
        self._restricted = isinstance(self.graph, RestrictedGraph)
        self.words = [*contract.labels()]
        """The problem's labels, as traces spell them. Every vertex starts with the first."""
        self.removes_any_label = True
        """False for a stored input of the fuzzer that removes only vertices of the first label."""
        self.outlives_script = False
        """If so, other updates will follow the script's, and `trust_class` has no effect."""
        self._relabeled: set[int] = set()
        self._labels_to_remove = cycle(reversed(self.words))
        self._relabel_period, self._labels_last, self._tours_left = 0, False, _LABEL_TOURS
        self._bars_edges = bool(contract.problem and contract.problem.definition().restricts_edges)
        self._deletes = run.capabilities.deletes
        self._patience = _PATIENCE if self._restricted or not self._deletes else float("inf")
        self._stuck_at = self._refusals = 0
        self._scripted = True
        self._batch = 8 if run.capabilities.static else BATCH  # so that it sees `too_slow` in time
        self.pool: Sequence[int] = range(self.n)
        """The vertices that moves choose from."""
        self.flip = 0
        """0 sends an edge's ends as given, 1 reversed, 2 in either order."""
        self.left = min(length, LONGEST_RUN)
        """How many more updates the run may have."""
        self._length, self._walks = self.left, 0
        self._effort = effort
        self._adj, self._absent = self.graph.adj, self.graph.absent
        self._pending: list[Update] = []

    @property
    def run(self) -> Run:
        """For a script that needs more of the target than its colors."""
        assert isinstance(self._sink, Run)
        return self._sink

    def limit(self, effort: float) -> None:
        """Let the run go on, whatever its length was to be, until it has taken this effort."""
        self.left, self._effort = LONGEST_RUN - self.run.position - len(self._pending), effort
        self._patience, self._scripted = float("inf"), False

    def trust_class(self) -> None:
        """Skip the tests for cycles and degeneracy, which can cost n for each insertion.

        This is for a script whose graphs are forests by construction.
        """
        if isinstance(self.graph, RestrictedGraph) and not self.outlives_script:
            others = [it for it in self.graph.restrictions if isinstance(it, Allowed)]
            self.graph.restrictions, self._restricted = [*others], bool(others)

    # Updates

    def insert(self, u: int, v: int) -> bool:
        """Insert the edge if that is legal. Returns whether it was."""
        here, there = self._adj[u], self._adj[v]
        if u == v or v in here or len(here) >= self.max_degree or len(there) >= self.max_degree:
            return self._patience == _PATIENCE and self._refuse()
        if self._absent and (u in self._absent or v in self._absent):
            return False
        if self._restricted:
            return self._attempt(INSERT, u, v) or self._insert_relabeled(u, v) or self._bar()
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
        if self._restricted:
            return self._attempt(DELETE, u, v) or self._refuse()
        self._adj[u].remove(v)
        self._adj[v].remove(u)
        self.graph.m -= 1
        self._push(DELETE, u, v)
        return True

    def remove_vertex(self, v: int) -> bool:
        if not self.capabilities.removes:
            return False
        if not self.removes_any_label:
            if self.graph.labels.get(v) in self.words[1:]:
                return False
        elif self._relabel_period:  # most vertices have the first label, so each takes its turn
            self.set_label(v, next(self._labels_to_remove))
        return self._attempt(REMOVE_VERTEX, v, v)

    def add_vertex(self, v: int) -> bool:
        return self.capabilities.adds and self._attempt(ADD_VERTEX, v, v)

    def set_label(self, v: int, word: str) -> bool:
        return bool(self.words) and self._attempt(LABEL + word, v, v)

    def _attempt(self, op: str, u: int, v: int) -> bool:
        if self.graph.objection((op, u, v)):
            return False
        self.graph.apply((op, u, v))
        if op.startswith(LABEL):
            self._relabeled.add(u)
        self._push(op, u, v)
        if u != v and self._relabel_period:
            hub = max(u, v, key=lambda w: len(self._adj[w]))
            if op == INSERT and len(self._adj[hub]) == self.max_degree and self._tours_left:
                self._tour_labels(hub)
            if not self.pick(self._relabel_period):
                self._relabel((u, v, u, v, self.any_vertex())[self.pick(5)])
        return True

    def _tour_labels(self, v: int) -> None:
        """Give `v` each label in turn. At degree Δ, a change of label has the most to repair."""
        self._tours_left -= 1
        former = self.graph.labels.get(v, self.words[0])
        for word in (*self.shuffled(self.words)[:_LABELS_TRIED], former):
            if self.set_label(v, word):
                self.check_now()

    def check_now(self) -> None:
        """Make even the checks that would wait, before the next update can mend a fault."""
        self.flush()
        self.run.check_now()

    @contextlib.contextmanager
    def relabeling(self, *, gently: bool = False) -> Iterator[None]:
        """Change labels between a script's updates.

        If `gently`, that is seldom, and a label that might bar the script's edges is changed back.
        """
        if self.words:
            self._labels_last = not (gently and self._bars_edges)
            self._relabel_period = _RELABEL_PERIODS[-1 if gently else self.pick(3)]
        try:
            yield
        finally:
            self._relabel_period = 0

    def _relabel(self, v: int) -> None:
        former = self.graph.labels.get(v, self.words[0])
        others = [word for word in self.words if word != former]
        if self.set_label(v, others[self.pick(len(others))]) and not self._labels_last:
            self.set_label(v, former)

    def _insert_relabeled(self, u: int, v: int) -> bool:
        """The first label may not allow this edge. Try others on an end that is still untouched."""
        for end in (v, u):
            untouched = not self._adj[end] and end not in self._relabeled
            for word in self.words[1:_LABELS_TRIED] if untouched else ():
                if self.set_label(end, word) and self._attempt(INSERT, u, v):
                    return True
        return False

    def _bar(self) -> bool:
        """Count an insertion that the contract has ruled out.

        Testing the degeneracy takes a graph search, so a script that keeps failing it is ended.
        """
        if self.profile.graphs == "sparse":
            self._sink.effort += _WALK_EFFORT
            self._walks += 1
            if self._scripted and self._walks > _FREE_WALKS + 2 * (self._length - self.left):
                self.flush()
                raise RunOver
        return self._refuse()

    def _refuse(self) -> bool:
        """Count a refusal. Otherwise a script whose every update is refused might loop for ever."""
        if self._stuck_at != self.left:
            self._stuck_at, self._refusals = self.left, 0
        self._refusals += 1
        self._sink.effort += _REFUSAL_EFFORT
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
            self._sink.feed(pending)
            if not self.left or self._sink.effort >= self._effort:
                raise RunOver
            if self._sink.too_slow and self._scripted:
                raise RunOver
        elif self._patience == _PATIENCE and self._refusals:
            self._refuse()  # a script that only looks, and finds nothing to try

    # Stars, cliques and conflicts

    def star(self, center: int, leaves: Iterable[int]) -> None:
        for leaf in leaves:
            self.insert(center, leaf)

    def detach(self, center: int, leaves: Iterable[int]) -> None:
        for leaf in leaves:
            self.delete(center, leaf)

    def clique(self, members: Sequence[int], *, shuffled: bool = False) -> None:
        """Join each member to all before it, or insert the same edges in a random order."""
        pairs = ((u, v) for i, u in enumerate(members) for v in members[:i])
        for u, v in self.shuffled(pairs) if shuffled else pairs:
            self.insert(u, v)

    def twins(self, v: int, among: Iterable[int]) -> list[int]:
        """Those that have the color of `v`, and are not its neighbors."""
        colors, around = self.colors(), self._adj[v]
        color = colors[v]
        if color is None:
            return []
        return [w for w in among if colors[w] == color and w != v and w not in around]

    def conflict(self, v: int, twins: Iterable[int], *, keep: bool = True) -> int | None:
        """Join `v` to the first of its `twins` that can take an edge, and return that one.

        Unless it is to be kept, the edge is deleted again once its ends have been checked.
        """
        twin = next((w for w in twins if self.insert(v, w)), None)
        if twin is not None and not keep:
            self.color(v)  # a sampled run would not see a clash after its edge is gone
            self.delete(v, twin)
        return twin

    # Looking and choosing

    def colors(self) -> Any:
        """The current colors, as a list by vertex or a dict by edge. Live: do not change it."""
        self.flush()
        return self._sink.colors()

    def color(self, key: Any) -> Any:
        """The current color of one vertex, or of one edge given in order."""
        self.flush()
        return self._sink.color(key)

    def last_read(self) -> Any:
        """The colors as far as they have been read. That is free, but some may be out of date."""
        return self.run.check.colors

    def any_vertex(self) -> int:
        return self.pool[self.pick(len(self.pool))]

    def neighbors(self, v: int) -> list[int]:
        return sorted(self._adj[v])

    def others(self, v: int) -> list[int]:
        """The pool without `v`, rotated to start at a random place."""
        pool, start = self.pool, self.pick(len(self.pool))
        return [w for w in (*pool[start:], *pool[:start]) if w != v]

    def has_room(self, v: int) -> bool:
        return len(self._adj[v]) < self.max_degree and v not in self._absent

    def shuffled(self, items: Iterable[Any]) -> list[Any]:
        result = list(items)
        for i in range(1, len(result)):
            j = self.pick(i + 1)
            result[i], result[j] = result[j], result[i]
        return result

    def play(self, script: "Script") -> None:
        """Run `script` to its end or the run's, and close the run."""
        gently = self.left >= LONGEST_RUN  # a script with no set length builds one certain graph
        try:
            with self.relabeling(gently=gently):
                script(self)
            self.flush()
        except RunOver:
            pass
        self.run.close()


Script = Callable[[Builder], object]
