"""§5 and §6.3: the counting trees, the search in them, and the worst-case work."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import DELETE, INSERT, Edge, Effect, edge
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import EVENTS_RULE, Context, InnerSpec, edge_changes, ends
from dyncolor_spec.palette import Measures


class EdgeTreeSpec(InnerSpec):
    """Replays the events `["search", u, v, [[ℓ, r], …]]`. A range holds ℓ and not r."""

    checks: ClassVar[Mapping[str, str]] = {
        "counters": "each counter equals the number of its vertex's edge colors in its range",
        "search": "the ranges halve down to one color, each with A_u[ℓ:r] + A_v[ℓ:r] < r − ℓ",
        "few-recolored": "no update changes the color of another edge",
        "events": EVENTS_RULE,
        "work": "an update takes at most 4H+2 units, where 2Δ−1 has H bits",
    }
    needs: ClassVar[Mapping[str, str]] = {
        **InnerSpec.needs,
        "counters": "state",
        "search": "events",
    }
    halves: ClassVar[bool] = True

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        super().__init__(parameters, context)
        self._chi: dict[Edge, int] = {}
        self._a = [0] * self.graph.n  # the bit vectors A_v
        self._highest = 8 * self.graph.max_degree + 8  # room for any tree over 2Δ−1 colors

    def required(self) -> Sequence[str]:
        return ["search-turns-both-ways"] if self.has_events else []

    def edge_work(self, effect: Effect) -> int:
        """One search and two paths from a leaf to the root."""
        return 4 * (2 * self.graph.max_degree - 1).bit_length() + 2

    def work_per_update(self) -> float:
        return self.edge_work(Effect((DELETE, 0, 1), (), {}, None, None))

    def most_recolored(self, effect: Effect) -> int:
        return 0

    def follow(self, effect: Effect) -> None:
        if len(effect.recolored) > self.most_recolored(effect):
            raise Violation(
                "few-recolored",
                f"the update recolored {{0}}–{{1}}, and {len(effect.recolored)} edges in all, "
                f"where at most {self.most_recolored(effect)} may change",
                min(effect.recolored),
            )
        colored = set(effect.recolored)
        for u, v, sign in edge_changes(effect):
            if sign > 0:
                colored.add(edge(u, v))
            else:
                self._clear(edge(u, v))
        if effect.events is None:
            for e in colored:
                self._clear(e)
            for e in colored:
                self._set(e, answers.integer(self.colors[e], "a color", 0, self._highest))
        else:
            events = answers.events(effect.events, {"search": 4})
            colored.update(self._replay_search(*event[1:]) for event in events)
            for e in sorted(colored):
                if self._chi.get(e) != self.colors[e]:
                    message = f"{{0}}–{{1}} has color {self.colors[e]}, which no search found"
                    raise Violation("events", message, e)
        self.limit_update(effect, self.edge_work(effect))

    def _set(self, e: Edge, color: int) -> None:
        self._chi[e] = color
        for v in e:
            self._a[v] |= 1 << color

    def _clear(self, e: Edge) -> None:
        if (color := self._chi.pop(e, None)) is not None:
            for v in e:
                self._a[v] &= ~(1 << color)

    def _sum(self, v: int, left: int, right: int) -> int:
        """A_v[ℓ:r]."""
        return (self._a[v] >> left & (1 << right - left) - 1).bit_count()

    def _read_range(self, left: Any, right: Any) -> tuple[int, int]:
        if type(left) is type(right) is int and 0 <= left <= right <= self._highest:
            return left, right
        left = answers.integer(left, "a range's start", 0, self._highest)
        return left, answers.integer(right, "a range's end", left, self._highest)

    def _replay_search(self, u: Any, v: Any, steps: Any) -> Edge:
        e = edge(answers.vertex(u, self.graph), answers.vertex(v, self.graph))
        if e not in self.colors:
            raise answers.malformed("a search's edge", "in the graph", e)
        self._clear(e)
        a_u, a_v = self._a[e[0]], self._a[e[1]]
        left, right, nested, halved = 0, self._highest, True, True
        for i, pair in enumerate(answers.sequence(steps, "a search's ranges")):
            low, high = left, right
            left, right = self._read_range(*answers.sequence(pair, "a range", 2))
            nested &= low <= left and right <= high
            halved &= not i or 2 * (right - left) + 1 >= high - low
            span = (1 << right) - (1 << left)
            if (used := (a_u & span).bit_count() + (a_v & span).bit_count()) >= right - left:
                message = (
                    f"the search for {{0}}–{{1}} entered [{left}, {right}), which has {used} uses"
                )
                raise Violation("search", message, e)
        if not (steps and nested and right - left == 1):
            raise Violation("search", "the search for {0}–{1} does not narrow to one color", e)
        if self.halves and not halved:
            raise Violation("search", "the search for {0}–{1} enters less than half of a range", e)
        self._set(e, left)
        self.gauge("search", len(steps))
        if steps[0][0] < left and right < steps[0][1]:
            self.reached["search-turns-both-ways"] += 1
        return e

    def check_state(self, state: Any) -> None:
        for v, counters in answers.table(state, "counters", self.graph, required=True).items():
            leaves = 0
            for counter in answers.sequence(counters, "an entry of 'counters'"):
                left, right, count = answers.sequence(counter, "a counter", 3)
                left, right = self._read_range(left, right)
                if count != (actual := self._sum(v, left, right)):
                    message = (
                        f"{{0}} counts {count!r} colors in [{left}, {right}), but has {actual}"
                    )
                    raise Violation("counters", message, [v])
                leaves |= (right - left == 1) << left
            if missing := self._a[v] & ~leaves:
                message = f"{{0}} has no leaf for its color {missing.bit_length() - 1}"
                raise Violation("counters", message, [v])


class EdgeLocalSpec(EdgeTreeSpec):
    checks: ClassVar[Mapping[str, str]] = {
        **EdgeTreeSpec.checks,
        "search": "the ranges narrow to one color, each with A_u[ℓ:r] + A_v[ℓ:r] < r − ℓ",
        "few-recolored": "only a deletion recolors: at each end, the two edges at most that must",
        "work": "an insertion takes at most 4H+2 units and a deletion 26H+2, for H bits in 2Δ_t−1",
    }
    halves = False  # the paper's trees are balanced by the colors in use, not by their values

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        super().__init__(parameters, context)
        self._measures = Measures(self.graph, {"delta_now"})
        self._delta_now = 0

    def palette(self) -> str:
        return "2*deg-1"

    def required(self) -> Sequence[str]:
        return *super().required(), "deletion-recolors-several"

    def edge_work(self, effect: Effect) -> int:
        """A deletion clears one color, and up to four times looks up, clears and colors an edge."""
        height = (2 * self._delta_now - 1).bit_length()
        return (4 if effect.update[0] == INSERT else 26) * height + 2

    def most_recolored(self, effect: Effect) -> int:
        return 0 if effect.update[0] == INSERT else 2 * len(ends(effect))

    def follow(self, effect: Effect) -> None:
        """Δ_t is the larger of the maximum degrees before and after the update."""
        self._measures.follow(effect.update, effect.dropped)
        self._delta_now = max(self._delta_now, self._measures.sizes.delta_now)
        super().follow(effect)
        self._delta_now = self._measures.sizes.delta_now
        for e, old in effect.recolored.items():
            if old < 2 * max(len(self.graph.adj[e[0]]), len(self.graph.adj[e[1]])) - 1:
                message = f"{{0}}–{{1}} was recolored, although its color {old} was still allowed"
                raise Violation("few-recolored", message, e)
        self.gauge("recolored", len(effect.recolored))
        if len(effect.recolored) > 1:
            self.reached["deletion-recolors-several"] += 1
