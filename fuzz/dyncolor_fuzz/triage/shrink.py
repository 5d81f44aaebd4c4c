"""Making a failing trace small, knowing only whether a candidate still fails.

Any list of updates is a candidate: what became illegal in it is left out. A candidate is kept if it
fails in the same way and is smaller, so the search ends.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations, count, islice
from typing import Any

from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.trace import Trace, legal
from dyncolor_fuzz.sandbox.playback import reads
from dyncolor_spec.graph import DELETE, INSERT, Update, edge

Search = Callable[[Trace, int], Failure | None]
"""A failure of the same kind from a short new search, within a trace's size and a degree bound."""
Shorter = Callable[[Failure, int], Failure | None]
"""A shorter failure of the same kind, from a new search at any size under the given seed."""
Oracle = Callable[[Trace, Sequence[int]], Failure | None]
"""The first failure of a trace under any of some seeds, cut at the update that fails."""
Legal = Callable[[Trace], tuple[Trace, int]]
"""A trace without its illegal steps, and the highest degree that it reaches."""

# A randomized target's choices shift when an update is dropped, so a candidate that could fail
# often does not. It gets several seeds: (at most this many, within this many updates in all).
_SEEDS_AT_FIRST = (12, 1500)
_SEEDS_WHEN_STUCK = (250, 8000)
_SEARCH_AGAIN_FROM = 40
_LONG = 1000
"""From this length on, a try costs so much that only cuts which promise a lot are tried."""
_STALLED = 150
"""If coarse cuts leave this many updates, a new search looks for a shorter failure."""
_DRY_SEARCHES, _DRY_SEARCHES_FOR_LUCK = 3, 12
"""How many new searches in a row may find nothing. The second is for a long trace that fails only
under its own seed: nearly every cut spoils that, so the time is better spent on new runs."""
_RIVAL_LENGTH = 4
"""A failure from a new search is given up if coarse cuts leave it so many times longer."""
_PLAIN_READS = 2_000_000
_MOST_MERGES = 400
_TURN_UP_TO = 16
_MOST_NUDGES = 600
_NUDGE_UP_TO = 80


def _size(trace: Trace) -> tuple[Any, ...]:
    """Fair draws come before all else: such a failure can happen to anyone."""
    special = trace.batched or trace.sampled
    shape = (len(trace.updates), trace.n, trace.max_degree, special, len(trace.reads))
    return bool(trace.unlucky), *shape, trace.unlucky or 0, list(trace.steps())


def _vertices(updates: Iterable[Update]) -> list[int]:
    """In the order of their first use."""
    return list(dict.fromkeys(w for _, u, v in updates for w in (u, v) if w >= 0))


def _renamed(updates: Iterable[Update], names: dict[int, int]) -> list[Update]:
    return [(op, names.get(u, u), names.get(v, v)) for op, u, v in updates]


class Shrinker:
    """`best` is always a failure that the oracle showed, so a search can stop at any time."""

    def __init__(
        self,
        failure: Failure,
        oracle: Oracle,
        on_better: Callable[[Failure], None],
        search: Search | None = None,
        shorter: Shorter | None = None,
        legal: Legal = legal,
    ) -> None:
        self.best, self._best_size = failure, _size(failure.trace)
        self._oracle, self._legal = oracle, legal
        self._search, self._shorter = search, shorter
        self._on_better = on_better
        self._seeds = (1, 0)
        self._fresh_seeds = count(1)
        self._tried: set[int] = set()
        self._pick = picker(0)

    @property
    def _updates(self) -> list[Update]:
        """With the reads of a batched trace, which are dropped and renamed as updates are."""
        return list(self.best.trace.steps())

    def run(self) -> None:
        if not self.best.trace.updates:
            self._lower_n()
            self._lower_degree()
            return
        self._read_plainly()
        self._focus()
        if len((trace := self.best.trace).updates) >= _LONG:
            if not self._oracle(trace, [trace.seed ^ 1]):
                self._search_elsewhere(_LONG, _DRY_SEARCHES_FOR_LUCK)
            self._cut_while_long()
            self._search_elsewhere(_LONG)
        self._start_again_lower()
        self._settle()
        if self._is_randomized():
            for self._seeds in (_SEEDS_AT_FIRST, _SEEDS_WHEN_STUCK):
                self._tried.clear()
                self._settle()
        self._shorten_streaks()

    def _cut_while_long(self) -> None:
        """Drop vertices, edges that come and go, and phases, while that takes off a good part."""
        gone = {edge(u, v) for op, u, v in self._updates if op == DELETE}
        before = 2 * len(self.best.trace.updates)
        while _LONG <= (length := len(self.best.trace.updates)) < 0.9 * before:
            before = length
            self._drop(lambda i, update: update[1:], 16)
            self._drop(lambda i, x: (i,) if x[0] == INSERT and edge(*x[1:]) in gone else (), 8)
            self._drop(lambda i, update: (i,), 4)
            self._lower_n(finely=False)

    def _search_elsewhere(self, least: int, patience: int = _DRY_SEARCHES) -> None:
        """If the trace has `least` updates, look for a shorter one with other plans and sizes."""
        if not self._shorter or len(self.best.trace.updates) < least:
            return
        dry = 0
        while dry < patience:
            before = self.best
            if found := self._shorter(before, next(self._fresh_seeds)):
                self._offer(found)
                self._read_plainly()
            dry = dry + 1 if self.best is before else 0
            if len(self.best.trace.updates) < _STALLED:
                return
        self._shorter = None

    def _shorten_streaks(self) -> None:
        """Find the least bad luck that is enough. A streak of 1 is a fair draw."""

        def fails_with(streak: int) -> bool:
            trace = replace(self.best.trace, unlucky=streak if streak > 1 else None)
            tries = min(_SEEDS_WHEN_STUCK[0], _SEEDS_AT_FIRST[1] // (len(trace.updates) + 1))
            found = self._oracle(trace, [trace.seed, *islice(self._fresh_seeds, tries)])
            if found:
                self._offer(found)
            return found is not None

        self._bisect(1, self.best.trace.unlucky or 1, fails_with)

    def _read_plainly(self) -> None:
        """Most faults show as well if every color is read after every update, and sooner."""
        trace = self.best.trace
        if (trace.batched or trace.sampled) and reads(trace) <= _PLAIN_READS:
            plain = replace(trace, batched=False, reads=(), sampled=False)
            if found := self._oracle(plain, [trace.seed]):
                self._offer(found)

    def _start_again_lower(self) -> None:
        """A dense trace rarely survives a lower degree bound, but a new search there may fail."""
        if not self._search or len(self._updates) < _SEARCH_AGAIN_FROM:
            return
        search, like, found = self._search, self.best.trace, []

        def fails_at(degree: int) -> bool:
            if failure := search(like, degree):
                found.append(failure)
            return failure is not None

        self._lower_n(finely=False)
        self._lower_degree()
        degree = self.best.trace.max_degree
        if degree > 1 and fails_at(degree - 1):
            self._bisect(1, found[0].trace.max_degree, fails_at)
            self._offer(found[-1])
            rival = Shrinker(found[-1], self._oracle, self._offer, legal=self._legal)
            rival._focus()
            rival._cut(8)
            if len(rival._updates) <= _RIVAL_LENGTH * len(self._updates):
                rival.run()

    def _offer(self, failure: Failure) -> None:
        if (size := _size(failure.trace)) < self._best_size:
            self.best, self._best_size = failure, size
            self._on_better(failure)

    def _settle(self) -> None:
        """Coarse cuts come first, as they make all later tries cheaper."""
        before = None
        while before is not self.best:
            before = self.best
            self._focus()
            for pieces in (8, 64, 512, None):
                self._cut(pieces)
                self._read_plainly()
                if pieces == 64:
                    self._search_elsewhere(_STALLED)
                if pieces == 8 and self._seeds[0] == 1 and self._is_randomized():
                    return  # fine cuts under one seed would nearly all be lost
            if before is self.best and self._seeds != _SEEDS_WHEN_STUCK:
                self._merge()
                self._drop_and_turn()
                self._nudge()

    def _cut(self, pieces: int | None) -> None:
        self._lower_n(finely=pieces is None)
        self._lower_degree()
        self._drop(lambda i, update: update[1:], pieces)
        self._drop(lambda i, update: (edge(update[1], update[2]),), pieces)
        self._drop(lambda i, update: (i,), pieces)

    def _is_randomized(self) -> bool:
        best = self.best
        others = (self._oracle(best.trace, [best.trace.seed ^ i]) for i in (1, 2, 3))
        return any(
            not other or (other.message, other.trace.updates) != (best.message, best.trace.updates)
            for other in others
        )

    def _try(
        self, updates: Iterable[Update], n: int | None = None, degree: int | None = None
    ) -> bool:
        best = self.best.trace
        shape = replace(best, n=n or best.n, max_degree=degree or best.max_degree)
        trace, _ = self._legal(shape.with_steps(updates))
        key = hash((trace.n, trace.max_degree, trace.batched, trace.sampled, *trace.steps()))
        if _size(trace) >= self._best_size or key in self._tried:
            return False
        self._tried.add(key)
        most, budget = self._seeds
        extra = min(most - 1, budget // (len(trace.updates) + 1))
        found = self._oracle(trace, [trace.seed, *islice(self._fresh_seeds, extra)])
        if found:
            self._offer(found)
        return found is not None

    def _focus(self) -> None:
        """Jump to what lies near the failure, with or without its history, turned either way."""
        if not (updates := list(self.best.trace.updates)):
            return
        *earlier, last = updates
        graph = replace(self.best.trace, updates=earlier).final_graph()
        latest = {edge(u, v): (op, u, v) for op, u, v in earlier if op == INSERT}
        standing = [update for (u, v), update in latest.items() if v in graph.adj[u]]
        blamed = list(dict.fromkeys([*last[1:], *self.best.vertices[:4]]))
        for center in blamed:
            for source in (standing, earlier):
                near = [update for update in source if center in update[1:]]
                outward = [(op, center, u + v - center) for op, u, v in near]
                for start in (near, outward, [(op, v, u) for op, u, v in outward]):
                    for end in (last, (last[0], last[2], last[1])):
                        self._try_tightly([*start, end])
        zone = set(blamed)
        for _ in range(3):
            for source in (standing, earlier):
                self._try_tightly([*(x for x in source if x[1] in zone and x[2] in zone), last])
                self._try_tightly([*(x for x in source if x[1] in zone or x[2] in zone), last])
            zone.update([w for _, u, v in earlier if u in zone or v in zone for w in (u, v)])

    def _try_tightly(self, updates: list[Update]) -> None:
        """Also with the least degree bound, where a random target's palette is most crowded."""
        length = len(self.best.trace.updates)
        if len(updates) < min(length, max(_LONG, length // 16)) and not self._try(updates):
            peak = self._legal(replace(self.best.trace, updates=updates))[1]
            self._try(updates, degree=peak)

    def _drop(
        self, groups_of: Callable[[int, Update], Iterable[Hashable]], pieces: int | None
    ) -> None:
        """Delta debugging over groups of updates: a vertex's, an edge's, or single ones.

        A long trace is cut into pieces of as many updates each, not of as many groups. Its few busy
        vertices would else lie in one piece, which can seldom go as a whole.
        """

        def survey() -> tuple[list[tuple[Update, Iterable[Hashable]]], list[Hashable]]:
            tagged = [(update, groups_of(i, update)) for i, update in enumerate(self._updates)]
            groups = Counter(group for _, own in tagged for group in own)
            return tagged, [*(groups.elements() if pieces and len(tagged) >= _LONG else groups)]

        tagged, groups = survey()
        size = len(groups) // 2 or 1
        while size and (pieces is None or (size + 1) * pieces > len(groups)):
            start = 0
            while start < len(groups):
                gone = set(groups[start : start + size])
                if self._try(update for update, own in tagged if gone.isdisjoint(own)):
                    tagged, groups = survey()
                else:
                    start += size
            size //= 2

    def _lower_n(self, *, finely: bool = True) -> None:
        used = _vertices(self._updates)
        for order in (used, sorted(used)):
            names = {v: i for i, v in enumerate(order)}
            if self._try(_renamed(self._updates, names), max(len(used), 1)):
                return
        if self.best.trace.n <= max(len(used), 1):
            return
        # The fault needs idle vertices or high numbers: lower those as far as each will go.
        self._try(_renamed(self._updates, {v: i for i, v in enumerate(sorted(used))}))
        self._try(self._updates, max(_vertices(self._updates), default=0) + 1)
        if not finely:  # each try builds a large graph, and most vertices may yet be dropped
            return
        for v in sorted(_vertices(self._updates))[-8:]:
            self._lower_vertex(v)
        *lower, top = sorted(_vertices(self._updates)) or [0]
        for v in reversed(lower[:8]):  # two ids that are confused must come down together
            if v and self._try(_renamed(self._updates, {v: 0, 0: v, top: top - v}), top - v + 1):
                break
        least = max(_vertices(self._updates), default=0) + 1
        self._bisect(least, self.best.trace.n, lambda n: self._try(self._updates, n))

    def _lower_vertex(self, v: int) -> None:
        updates = self._updates
        used = set(_vertices(updates))

        def move_to(w: int) -> bool:
            free = next(x for x in count(w) if x not in used or x == v)
            return self._try(_renamed(updates, {v: free}))

        self._bisect(0, v, move_to)

    def _lower_degree(self) -> None:
        peak = max(1, self._legal(self.best.trace)[1])
        self._bisect(peak, self.best.trace.max_degree, lambda d: self._try(self._updates, degree=d))
        # A fault that needs a full vertex needs it at a lower bound too, with fewer vertices.
        while (degree := self.best.trace.max_degree) > 1:
            updates, used = self._updates, _vertices(self._updates)
            bounds = sorted({d for d in (1, 2, 3, 4, degree // 2, degree - 1) if 0 < d < degree})
            without = ([x for x in updates if v not in x[1:]] for v in used[:3] + used[-4:])
            if not (
                any(self._try(updates, degree=d) for d in bounds)
                or any(self._try(fewer, degree=degree - 1) for fewer in without)
            ):
                return

    @staticmethod
    def _bisect(low: int, high: int, works: Callable[[int], bool]) -> None:
        """Look for the least value that works, given that `high` does."""
        if low >= high or works(low):
            return
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if works(middle) else (middle, high)

    def _merge(self) -> None:
        for keep, gone in islice(combinations(_vertices(self._updates), 2), _MOST_MERGES):
            if {keep, gone} <= set(_vertices(updates := self._updates)):
                self._try(_renamed(updates, {gone: keep}))

    def _drop_and_turn(self) -> None:
        """An edge may be there only to set a color, which the other end of another would have."""
        if len(updates := self._updates) > _TURN_UP_TO:
            return
        for gone in dict.fromkeys(edge(u, v) for _, u, v in updates):
            rest = [update for update in updates if edge(*update[1:]) != gone]
            for i, (op, u, v) in enumerate(rest):
                if op == INSERT and self._try([*rest[:i], (op, v, u), *rest[i + 1 :]]):
                    return

    def _nudge(self) -> None:
        """Leave a local minimum: drop one or two updates, and alter another to make up for it."""
        pick = self._pick
        for _ in range(min(_MOST_NUDGES, 20 * len(self._updates) ** 2)):
            updates, n = self._updates, self.best.trace.n
            if not 2 <= len(updates) <= _NUDGE_UP_TO:
                return
            for _ in range(min(1 + pick(2), len(updates) - 1)):
                del updates[pick(len(updates))]
            for _ in range(1 + pick(2)):
                i = pick(len(updates)) if pick(3) else len(updates) - 1
                op, u, v = updates[i]
                if op in (INSERT, DELETE) and pick(4):
                    updates[i] = (op, *((v, u), (u, pick(n + 1)), (pick(n + 1), v))[pick(3)])
                else:
                    updates.insert(pick(len(updates)), updates.pop(i))
            self._try(updates, max(n, max(_vertices(updates), default=0) + 1))
