"""§3 and §6.1: levels, and the chains that descend them."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import accumulate, takewhile
from typing import Any, ClassVar

from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import INSERT, REMOVE_VERTEX, Effect, Graph
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import Context, edge_changes, ends
from dyncolor_spec.inner.chains import ChainSpec

BOTTOM = 4
TOP = 64
"""No degree is high enough to need a level above this one."""


class Partition:
    """§3.1 and §3.2: the spec's own copy of the hierarchical partition."""

    def __init__(self, graph: Graph, beta: int) -> None:
        self.graph = graph
        self.beta = beta
        self.power: list[int] = [beta**i for i in range(TOP + 1)]
        self.level = [BOTTOM] * graph.n
        self.below = [0] * graph.n  # |N_v(4, ℓ(v)−1)|
        self.up_to = [0] * graph.n  # |N_v(4, ℓ(v))|
        self.lonely: set[int] = set()
        self.crowded: set[int] = set()

    def check_clean(self) -> None:
        if self.crowded:
            v = min(self.crowded)
            raise Violation(
                "invariant-2",
                f"{{0}} is at level {self.level[v]} with {self.up_to[v]} neighbors at or below it, "
                f"but may have {self.power[self.level[v]]}",
                [v],
            )
        if self.lonely:
            v = min(self.lonely)
            raise Violation(
                "invariant-1",
                f"{{0}} is at level {self.level[v]} with {self.below[v]} neighbors below it, "
                f"but needs {self.power[self.level[v] - 5]}",
                [v],
            )

    def count_edge(self, u: int, v: int, sign: int) -> None:
        for x, y in ((u, v), (v, u)):
            self.below[x] += sign * (self.level[y] < self.level[x])
            self.up_to[x] += sign * (self.level[y] <= self.level[x])
            self._review(x)

    def recount(self, vertices: Iterable[int]) -> None:
        level = self.level
        for v in vertices:
            around = [level[u] for u in self.graph.adj[v]]
            self.below[v] = len([j for j in around if j < level[v]])
            self.up_to[v] = self.below[v] + around.count(level[v])
            self._review(v)

    def _review(self, v: int) -> None:
        level = self.level[v]
        invariant_1 = level == BOTTOM or self.below[v] >= self.power[level - 5]
        invariant_2 = self.up_to[v] <= self.power[level]
        (self.lonely.discard if invariant_1 else self.lonely.add)(v)
        (self.crowded.discard if invariant_2 else self.crowded.add)(v)

    def replay_move(self, x: int, k: int) -> int:
        """Check one iteration of MAINTAIN-HP. Returns the work that it may take."""
        i = self.level[x]
        moved = f"{{0}} moved from level {i} to level {k}"
        if k == i or x not in (self.crowded if k > i else self.lonely):
            raise Violation("needless-move", f"{moved}, but no invariant called for that", [x])
        if k < i and self.crowded:
            message = f"{moved} while {{1}} still broke Invariant 2"
            raise Violation("mend-order", message, [x, min(self.crowded)])
        within = self._within(x)
        drop = self._tokens_around(x)
        self.move(x, k)
        drop -= self._tokens_around(x)
        if not self._drop_suffices(drop, i, k):
            message = f"{moved}, which freed only {drop / (2 * self.beta):g} tokens"
            raise Violation("tokens", message, [x])
        if within[k] > self.power[k] or (k > BOTTOM and within[k - 1] < self.power[k - 1]):
            message = f"{moved}, with {within[k - 1]} neighbors below it and {within[k]} up to it"
            raise Violation("after-move", message, [x])
        if k != (target := self._target(within, i, up=k > i)):
            raise Violation("move-target", f"{moved}, but belongs at level {target}", [x])
        return 6 * within[max(i, k)] + 2 * abs(k - i) + 2

    def _within(self, x: int) -> list[int]:
        """|N_x(4, j)| for each j."""
        at = [0] * (TOP + 1)
        for y in self.graph.adj[x]:
            at[self.level[y]] += 1
        return list(accumulate(at))

    def _target(self, within: list[int], i: int, up: bool) -> int:
        if up:
            return min(k for k in range(i + 1, TOP + 1) if within[k] <= self.power[k])
        fitting = (k for k in range(BOTTOM + 1, i) if within[k - 1] >= self.power[k - 1])
        return max(fitting, default=BOTTOM)

    def move(self, x: int, k: int) -> None:
        i, self.level[x] = self.level[x], k
        for y in self.graph.adj[x]:
            self.below[y] += (k < self.level[y]) - (i < self.level[y])
            self.up_to[y] += (k <= self.level[y]) - (i <= self.level[y])
            self._review(y)
        self.recount([x])

    def _tokens_around(self, x: int) -> int:
        """2β times the tokens on x, its edges and its neighbors.

        The top level L cancels out of every difference, so the constant TOP can stand in for it.
        """
        level, around = self.level, self.graph.adj[x]
        on_edges = sum(TOP - max(level[x], level[y]) for y in around)
        on_vertices = sum(
            max(0, self.power[level[v] - 1] - self.below[v])
            for v in (x, *around)
            if level[v] > BOTTOM
        )
        return 2 * self.beta * on_edges + on_vertices

    def _drop_suffices(self, drop: int, i: int, k: int) -> bool:
        """Whether a move frees enough tokens.

        That is β^(k−1)/2 going up, and β^(i−2)/3 − β^(i−3) going down, which needs β ≥ 4.
        """
        if k > i:
            return drop >= self.power[k]
        return self.beta < 4 or 3 * drop >= 2 * (self.power[i - 1] - 3 * self.power[i - 2])


class LevelsSpec(ChainSpec):
    checks: ClassVar[Mapping[str, str]] = {
        "invariant-1": "a vertex at level ℓ > 4 has at least β^(ℓ−5) neighbors below it",
        "invariant-2": "a vertex at level ℓ has at most β^ℓ neighbors at or below it",
        "needless-move": "a vertex moves up only for Invariant 2, and down only for Invariant 1",
        "mend-order": "no vertex moves down while one breaks Invariant 2",
        "tokens": "a move frees the tokens that pay for it (a move down: for β ≥ 4)",
        "after-move": "after a move to k, |N(4,k)| ≤ β^k, and |N(4,k−1)| ≥ β^(k−1) if k > 4",
        "move-target": "a move goes to the nearest level that fits",
        "descent": "each step of a chain goes to a strictly lower level",
        "lists": "the neighborhood lists equal a recount",
        "mu": "the counters μ⁺, and the free colors kept with them, equal a recount",
        **ChainSpec.checks,
        "work": "a move or a recoloring takes time linear in the neighbors at or below its level",
    }
    needs: ClassVar[Mapping[str, str]] = {
        **ChainSpec.needs,
        **dict.fromkeys(("invariant-1", "invariant-2", "descent"), "state or events"),
        **dict.fromkeys(("needless-move", "mend-order", "tokens"), "events"),
        **dict.fromkeys(("after-move", "move-target"), "events"),
        "lists": "state.below or state.lists",
        "mu": "state.mu or state.gaps",
    }

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        super().__init__(parameters, context)
        self.beta = answers.parameter(parameters, "beta", 2, 1000)
        self.partition = Partition(self.graph, self.beta)
        self._unseen: list[Effect] = []  # updates with no events, since the last state

    def required(self) -> Sequence[str]:
        """Level 6 takes a degree over β^5, so what needs it is required only at β = 2."""
        situations = ["move-up", "move-down", "cascade", "unique-color"]
        if self.beta == 2:
            situations += ["long-move", "chain-of-three"]
            situations += ["both-queues-dirty"] if self.has_events else []
        return situations

    def expected_work(self) -> float:
        """Tokens pay for the moves, and for the first conflict after a move up.

        With 0.9/β tokens for each missing neighbor in place of 1/(2β), the argument of §3.2 covers
        every β ≥ 2, and a token pays for at most 95β² units. Any other chain from level j takes at
        most 12β^j, and its color was one of β^(j−5)/2 or more, which gives 96β^5 for each update
        by the estimate of Lemma 3.10. That estimate is flawed, and the claim `epochs-total` proves
        only a larger constant, so this one is tested and not proved.
        """
        top = next(j for j in range(BOTTOM, TOP) if self.partition.power[j] >= self.peak_degree)
        per_edge = 5 + 95 * self.beta**2 * (top - BOTTOM) + 96 * self.beta**5
        return self.work_factor * self.fixed_work(per_edge)

    def robbable(self, v: int) -> Collection[int]:
        level = self.partition.level
        return {u for u in self.graph.adj[v] if level[u] < level[v]}

    def fewest_choices(self, v: int) -> float:
        return min(1 + self.partition.below[v] / 2, self._reach(v))

    def sample_size(self, v: int, usable: int) -> int:
        return min(usable, self._reach(v))

    def recolor_work(self, v: int, choices: int) -> int:
        skipped = min(len(self.graph.adj[v]), self.partition.power[BOTTOM])
        return 3 * self.partition.up_to[v] + 2 * self.sample_size(v, choices) + skipped

    def forbidden(self, v: int, color: int, holder: int) -> Violation:
        message = f"{{0}} took the color {color} from {{1}}, which is not at a lower level"
        return Violation("descent", message, [v, holder])

    def _reach(self, v: int) -> int:
        return self.partition.power[self.partition.level[v]]

    def follow(self, effect: Effect) -> None:
        partition = self.partition
        for u, v, sign in edge_changes(effect):
            partition.count_edge(u, v, sign)
        if effect.update[0] == REMOVE_VERTEX:
            partition.move(effect.update[1], BOTTOM)
        if effect.events is None:
            self.watch(effect)
            self._unseen = [*self._unseen[-1:], effect]
            return
        events = answers.events(effect.events, {"move": 3, "recolor": 4})
        moves = list(takewhile(lambda event: event[0] == "move", events))
        work = sum(self._replay_move(effect, x, k) for _, x, k in moves)
        partition.check_clean()
        recolorings = events[len(moves) :]
        if any(event[0] == "move" for event in recolorings):
            raise Violation("needless-move", "a vertex moved after the recoloring had begun")
        self.limit_update(effect, 5, work + self.replay(effect, recolorings))

    def _replay_move(self, effect: Effect, x: Any, k: Any) -> int:
        x = answers.vertex(x, self.graph)
        k = answers.integer(k, "a move's level", BOTTOM, TOP)
        i = self.partition.level[x]
        if self.partition.crowded and self.partition.lonely:
            self.reached["both-queues-dirty"] += 1
        work = self.partition.replay_move(x, k)
        self._note_move(effect, x, i, k)
        return work

    def _note_move(self, effect: Effect, x: int, i: int, k: int) -> None:
        self.gauge("level", k)
        self.reached["move-up" if k > i else "move-down"] += 1
        if abs(k - i) > 1:
            self.reached["long-move"] += 1
        if x not in ends(effect):
            self.reached["cascade"] += 1

    def check_state(self, state: Any) -> None:
        partition = self.partition
        moved = {}
        for v, level in answers.table(state, "levels", self.graph, required=True).items():
            if type(level) is not int or level != partition.level[v]:
                k = answers.integer(level, "a level", BOTTOM, TOP)
                if k != partition.level[v]:
                    moved[v] = partition.level[v]
                    partition.move(v, k)
        partition.check_clean()
        if moved and self.has_events:
            v, i = min(moved.items())
            message = f"the events leave {{0}} at level {i}, but it is at {partition.level[v]}"
            raise Violation("events", message, [v])
        if len(self._unseen) == 1:
            self._infer(self._unseen[0], moved)
        self._unseen = []
        self._check_lists(state)
        self._check_counters(state)

    def _infer(self, effect: Effect, moved: Mapping[int, int]) -> None:
        """What two states, one update apart, show of the steps between them."""
        level = self.partition.level
        for x, i in moved.items():
            self._note_move(effect, x, i, level[x])
        at: dict[int, int] = {}
        for v in effect.recolored if effect.update[0] == INSERT else ():
            if at.setdefault(level[v], v) != v:
                message = f"one chain recolored both {{0}} and {{1}}, at level {level[v]}"
                raise Violation("descent", message, [at[level[v]], v])

    def _check_lists(self, state: Any) -> None:
        level = self.partition.level
        for v, listed in answers.table(state, "below", self.graph).items():
            if not answers.lists_exactly(listed, set(self.robbable(v)), "a 'below' list"):
                raise Violation("lists", "{0} has a wrong list of the neighbors below it", [v])
        for v, listed in answers.table(state, "lists", self.graph).items():
            expected: dict[int, set[int]] = {}
            for u in self.graph.adj[v]:
                if level[u] >= level[v]:
                    expected.setdefault(level[u], set()).add(u)
            lists = answers.pairs(listed, "an entry of 'lists'")
            for j in {**lists, **expected}:
                if not answers.lists_exactly(lists.get(j, ()), expected.get(j, set()), "a list"):
                    message = f"{{0}} has a wrong list of its neighbors at level {j}"
                    raise Violation("lists", message, [v])

    def _check_counters(self, state: Any) -> None:
        level, colors = self.partition.level, self.colors
        counters = answers.table(state, "mu", self.graph)
        gaps = answers.table(state, "gaps", self.graph)
        for v in counters or gaps:
            mu = Counter([colors[u] for u in self.graph.adj[v] if level[u] >= level[v]])
            if counters and (kept := answers.pairs(counters[v], "an entry of 'mu'")) != mu:
                for color in {**kept, **mu}:
                    if kept.get(color, 0) != mu[color]:
                        message = f"μ⁺({color}) at {{0}} is {kept.get(color, 0)}, not {mu[color]}"
                        raise Violation("mu", message, [v])
            free = set(range(self.partition.power[BOTTOM], len(mu))).difference(mu)
            if gaps and not answers.lists_exactly(gaps[v], free, "an entry of 'gaps'"):
                raise Violation("mu", "{0} has a wrong list of its free colors", [v])


class LevelsLocalSpec(LevelsSpec):
    def palette(self) -> str:
        return "deg+1"

    def required(self) -> Sequence[str]:
        return *super().required(), "deletion-recolors"

    def palette_size(self, v: int) -> int:
        return len(self.graph.adj[v]) + 1

    def follow(self, effect: Effect) -> None:
        super().follow(effect)
        if effect.recolored and effect.update[0] != INSERT:
            self.reached["deletion-recolors"] += 1
