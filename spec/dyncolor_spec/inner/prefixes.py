"""Colors as tuples, and the counts D*_i of neighbors that share a prefix (§2.2, §4, §6.2)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.graph import ADD_VERTEX, Effect
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import EVENTS_RULE, Context, InnerSpec, edge_changes, ends

Tuple = tuple[int, ...]


class Limits(NamedTuple):
    lam: int
    exact: tuple[Fraction, ...]
    """(Δ/λ^i)·f(i) for i in 0..L. The warm-up of §2.2 has none."""
    bounds: tuple[int, ...]
    """The most that each D*_i may be: in §4, the floors of those."""


def shared_prefix(ours: Tuple, theirs: Tuple) -> int:
    i = 0
    while i < len(ours) and ours[i] == theirs[i]:
        i += 1
    return i


def read_tuple(value: Any, length: int) -> Tuple:
    values = answers.sequence(value, "a tuple", length)
    return tuple([answers.integer(c, "a coordinate", 0, 2**63) for c in values])


class PrefixSpec(InnerSpec):
    """Replays the events `["repair", x, k, tuple]`. Φ is the sum of all D*_i(v) with i ≥ 1."""

    checks: ClassVar[Mapping[str, str]] = {
        "prefix-bound": "D*_i(v) is within its bound, for every vertex v and index i",
        "coordinates": "every coordinate is within the vertex's λ values",
        "numbering": "two vertices have the same color exactly if they have the same tuple",
        "sets": "the sets N*_i equal a recount",
        "repair-index": "a repair starts at the first index over its bound, and keeps the prefix",
        "potential": "each repair lowers Φ by the amount that pays for it",
        "events": EVENTS_RULE,
    }
    needs: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("repair-index", "potential", "least-used", "events"), "events"),
        "work": "work and events",  # the amortized bound alone lets O(Δ) for each update pass
        "sets": "state.sets",
    }
    event_lengths: ClassVar[Mapping[str, int]] = {"repair": 4, "start": 3}

    def __init__(self, parameters: Mapping[str, Any], context: Context, depth: int) -> None:
        super().__init__(parameters, context)
        self.depth = depth
        """The length of the longest tuple."""
        self._zeros = (0,) * depth
        self.tuples: list[Tuple] = [self._zeros] * self.graph.n
        self.limits: list[Limits] = []
        self.common_start = False
        """Whether all vertices began with one tuple, which is what lets a scenario steer them."""
        self._d = [[0] * (depth + 1) for _ in range(self.graph.n)]
        # The vertices whose counts or bounds have changed since they were last checked.
        self._touched: set[int] = set()
        self._has_state = False
        self._unseen: list[Effect] = []  # updates with no events, since the last state

    def lam(self, v: int) -> int:
        return self.limits[v].lam

    def bounds(self, v: int) -> Sequence[int]:
        """The most that D*_0(v) … D*_L(v) may be."""
        return self.limits[v].bounds

    def amortized_work(self) -> float:
        """A bound on the work of all repairs so far."""
        raise NotImplementedError

    def check_drop(self, x: int, k: int, before: Sequence[int], after: Sequence[int]) -> None:
        """Check that a repair from index k lowered Φ enough, from D*(x) before and after it."""
        raise NotImplementedError

    def check_choice(self, x: int, k: int) -> None:
        """Judge the coordinates that x has just chosen from index k on."""

    def may_repair_early(self, k: int, counts: Sequence[int]) -> bool:
        """Whether a repair may start at index k although that is not the first over its bound."""
        return False

    def deepen(self, depth: int) -> None:
        """Allow tuples of this length."""
        while self.depth < depth:
            self.depth += 1
            for counts in self._d:
                counts.append(0)

    def repair_work(self, lam: int, scanned: int) -> int:
        """The cost of a repair from index k with D*_(k−1) = `scanned`, its queueing included."""
        return (2 * self.depth + 10) * (scanned + 3) + lam

    def require_drop(self, x: int, k: int, drop: int, least: Fraction | int) -> None:
        if drop < least:
            message = f"repairing {{0}} from index {k} lowered Φ by {drop}, not {float(least):g}"
            raise Violation("potential", message, [x])

    def follow(self, effect: Effect) -> None:
        if not self._has_state:
            raise UsageError("this spec needs probe_state, to learn the first tuples")
        for u, v, sign in edge_changes(effect):
            for i in range(shared_prefix(self.tuples[u], self.tuples[v]) + 1):
                self._d[u][i] += sign
                self._d[v][i] += sign
        if effect.update[0] == ADD_VERTEX:
            self.tuples[effect.update[1]] = self._zeros
        self._touched.update(ends(effect))
        if effect.events is None:
            self._unseen = [*self._unseen[-1:], effect]
        else:
            self.limit_update(effect, self._edge_work(), self._replay(effect))
        if effect.work is not None:
            self.limit_total(self.total_bound())

    def _edge_work(self) -> int:
        return 5 * self.depth + 3

    def total_bound(self) -> float:
        return self.fixed_work(self._edge_work()) + self.amortized_work()

    def _replay(self, effect: Effect) -> int:
        work = 0
        earlier: dict[int, Tuple] = {}
        for event in answers.events(effect.events, self.event_lengths):
            x, new = answers.vertex(event[1], self.graph), self._read_tuple(event[-1])
            self._check_coordinates(x, new)
            if event[0] == "start":
                if effect.update != (ADD_VERTEX, x, x):
                    raise answers.malformed("a 'start' event", "about a new vertex", event)
                self.tuples[x] = new
                continue
            earlier.setdefault(x, self.tuples[x])
            work += self.replay_event(effect, event, x, new)
        self._check_touched()
        changed = {x for x, old in earlier.items() if old != self.tuples[x]}
        if odd := changed.symmetric_difference(effect.recolored):
            message = "by the events, only one of the color and the tuple of {0} changed"
            raise Violation("events", message, [min(odd)])
        self.gauge("repairs", len(earlier))
        return work

    def replay_event(self, effect: Effect, event: Sequence[Any], x: int, new: Tuple) -> int:
        """Check one iteration of the While loop. Returns the work that it may take."""
        k = answers.integer(event[2], "a repair's index", 1, self.depth)
        first = self._first_broken(x)
        repaired = f"{{0}} was repaired from index {k}"
        if k != first and not self.may_repair_early(k, self._d[x]):
            over = f"its first index over the bound is {first}" if first else "it was within bounds"
            raise Violation("repair-index", f"{repaired}, but {over}", [x])
        if shared_prefix(self.tuples[x], new) < k - 1:
            raise Violation("repair-index", f"{repaired}, but an earlier coordinate changed", [x])
        before, after = self.retuple(x, new)
        self.check_drop(x, k, before, after)
        self.check_choice(x, k)
        self._note_repair(effect, x, k)
        return self.repair_work(self.lam(x), before[k - 1])

    def retuple(self, x: int, new: Tuple) -> tuple[list[int], list[int]]:
        """Give x another tuple. Returns D*(x) before and after, and notes whose counts rose."""
        tuples, d = self.tuples, self._d
        old, before = tuples[x], d[x].copy()
        for u in self.graph.adj[x]:
            if tuples[u][0] == old[0] or tuples[u][0] == new[0]:
                was, now = shared_prefix(old, tuples[u]), shared_prefix(new, tuples[u])
                for i in range(min(was, now) + 1, max(was, now) + 1):
                    d[u][i] += 1 if now > was else -1
                    d[x][i] += 1 if now > was else -1
                if now > was:
                    self._touched.add(u)
        tuples[x] = new
        self._touched.add(x)
        return before, d[x]

    def _note_repair(self, effect: Effect, x: int, k: int) -> None:
        self.reached[f"repair-from-{k}"] += 1
        if x not in ends(effect):
            self.reached["cascade"] += 1

    def _first_broken(self, v: int) -> int:
        for i, bound in enumerate(self.bounds(v)):
            if self._d[v][i] > bound:
                return i
        return 0

    def _check_touched(self) -> None:
        for v in sorted(v for v in self._touched if v not in self.graph.absent):
            self._check_vertex(v)
        self._touched.clear()

    def _check_vertex(self, v: int) -> None:
        self._check_coordinates(v, self.tuples[v])
        if i := self._first_broken(v):
            raise Violation(
                "prefix-bound",
                f"{self._d[v][i]} neighbors of {{0}} share its prefix {list(self.tuples[v][:i])}, "
                f"but at most {self.bounds(v)[i]} may",
                [v],
            )

    def _check_coordinates(self, v: int, coordinates: Tuple) -> None:
        if max(coordinates) >= self.lam(v):
            message = f"{{0}} has the tuple {list(coordinates)}, outside 0..{self.lam(v) - 1}"
            raise Violation("coordinates", message, [v])

    def _read_tuple(self, value: Any) -> Tuple:
        return read_tuple(value, self.depth)

    def check_state(self, state: Any) -> None:
        moved = {}
        for v, value in answers.table(state, "tuples", self.graph, required=True).items():
            old = self.tuples[v]
            if not isinstance(value, (list, tuple)) or tuple(value) != old:
                moved[v] = old
                self.retuple(v, self._read_tuple(value))
        if not self._has_state:
            self._has_state, self.common_start = True, len(set(self.tuples)) == 1
        self._check_touched()
        if moved and self.has_events:
            v, old = min(moved.items())
            message = f"the events leave {{0}} with {list(old)}, but it has {list(self.tuples[v])}"
            raise Violation("events", message, [v])
        self._check_sets(answers.table(state, "sets", self.graph))
        self._check_numbering()
        if len(self._unseen) == 1 and self._unseen[0].update[0] != ADD_VERTEX:
            for x, old in moved.items():
                self.infer(self._unseen[0], x, old)
        self._unseen = []

    def infer(self, effect: Effect, x: int, old: Tuple) -> None:
        """Count the repair that two states, one update apart, show."""
        self._note_repair(effect, x, shared_prefix(old, self.tuples[x]) + 1)

    def _check_sets(self, sets: Mapping[int, Any]) -> None:
        tuples = self.tuples
        for v, kept in sets.items():
            star = self.graph.adj[v]
            lists = answers.sequence(kept, "an entry of 'sets'", len(tuples[v]))
            for i, members in enumerate(lists):
                star = {u for u in star if tuples[u][i] == tuples[v][i]}
                if not answers.lists_exactly(members, star, "a set N*"):
                    raise Violation("sets", f"{{0}} has a wrong set N*_{i + 1}", [v])

    def _check_numbering(self) -> None:
        one_of_each = {(self.colors[v], self.tuples[v]): v for v in self.graph.vertices()}
        for side in (0, 1):
            seen: dict[Any, int] = {}
            for pair, v in one_of_each.items():
                if (twin := seen.setdefault(pair[side], v)) != v:
                    message = "{0} and {1} agree in only one of their color and their tuple"
                    raise Violation("numbering", message, [twin, v])

    def usage(self, x: int, j: int) -> Counter[int]:
        """D*_(j→α)(x) for each α."""
        tuples, prefix = self.tuples, self.tuples[x][: j - 1]
        return Counter(
            [tuples[u][j - 1] for u in self.graph.adj[x] if tuples[u][: j - 1] == prefix]
        )
