"""Chains of random recolorings, which the warm-ups of §2.1 share with §3.3."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar

from dyncolor_spec.draws import Draw
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import ADD_VERTEX, INSERT, Effect
from dyncolor_spec.inner import answers
from dyncolor_spec.inner.base import EVENTS_RULE, Context, InnerSpec, conflicted, ends


class ChainSpec(InnerSpec):
    """Replays the events `["recolor", v, color, choices]` of each update."""

    checks: ClassVar[Mapping[str, str]] = {
        "chain": "a chain starts only where it must, and goes on to the vertex that was robbed",
        "last-recolored": "of a conflict's two ends, the one recolored last moves",
        "blank-or-unique": "a vertex takes a color that is blank or unique for it",
        "enough-choices": "a color is drawn from as many as the analysis counts on",
        "sampling": "the number of colors drawn from agrees with a recount",
        "events": EVENTS_RULE,
    }
    needs: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(checks.keys() - {"chain"}, "events"),
        "work": "work and events",
    }

    def __init__(self, parameters: Mapping[str, Any], context: Context) -> None:
        super().__init__(parameters, context)
        self.first_color = answers.parameter(parameters, "first_color", 0, 1, default=0)
        self._tau: list[float] = [0] * self.graph.n
        self._now = 0
        self._then: dict[int, Any] = {}  # colors at this point of the replay, where they differ

    def palette_size(self, v: int) -> int:
        return self.graph.max_degree + 1

    def robbable(self, v: int) -> Collection[int]:
        """The neighbors from which v may take a color."""
        raise NotImplementedError

    def fewest_choices(self, v: int) -> float:
        raise NotImplementedError

    def sample_size(self, v: int, usable: int) -> int:
        """How many of its `usable` colors v must at least draw from."""
        return usable

    def recolor_work(self, v: int, choices: int) -> int:
        raise NotImplementedError

    def forbidden(self, v: int, color: int, holder: int) -> Violation:
        """v took the color of a neighbor that is not robbable."""
        message = f"{{0}} took the color {color}, which its neighbor {{1}} has"
        return Violation("blank-or-unique", message, [v, holder])

    def follow(self, effect: Effect) -> None:
        if effect.events is None:
            self.watch(effect)
        else:
            work = self.replay(effect, answers.events(effect.events, {"recolor": 4}))
            self.limit_update(effect, 1, work)

    def tick(self, effect: Effect) -> None:
        """Advance τ, the time of each vertex's last recoloring, which counts updates.

        If the two ends of a conflict have the same τ, either may move. The paper never adds a
        vertex, so one that has just come back has no τ, and either end may move then too.
        """
        self._now += 1
        if effect.update[0] == ADD_VERTEX:
            self._tau[effect.update[1]] = math.nan

    def replay(self, effect: Effect, events: Sequence[Sequence[Any]]) -> int:
        """Check the update's chains. Returns the work that they may take."""
        self.tick(effect)
        if not events and not effect.recolored:
            return 0
        self._then = dict(effect.recolored)
        work, length, robbed = 0, 0, None
        for _, v, color, choices in events:
            v = answers.vertex(v, self.graph)
            color = answers.integer(color, "an event's color", 0, 2**63)
            choices = answers.integer(choices, "an event's number of choices", 0, 2**63)
            if robbed is None:
                self._check_start(effect, v)
                length = 0
            elif v != robbed:
                raise Violation("chain", "{1} lost its color, but {0} moved next", [v, robbed])
            robbed = self._check_draw(v, color, choices)
            self._then[v], self._tau[v] = color, self._now
            work += self.recolor_work(v, choices)
            length += 1
            self.note_chain(length)
        for v, color in self._then.items():
            if color != self.colors[v]:
                message = f"the events leave {{0}} with color {color}, but it has {self.colors[v]}"
                raise Violation("events", message, [v])
        return work

    def watch(self, effect: Effect) -> None:
        """For a target without events, check as much as the colors alone show."""
        if not effect.recolored:
            return
        self._then = dict(effect.recolored)
        squeezed = effect.update[0] != INSERT and any(map(self._outside, ends(effect)))
        if not squeezed and not conflicted(effect, self.colors):
            message = "{0} changed its color, but nothing called for that"
            raise Violation("chain", message, [min(effect.recolored)])
        if effect.update[0] == INSERT:
            for length in range(1, len(effect.recolored) + 1):
                self.note_chain(length)

    def note_chain(self, length: int) -> None:
        self.gauge("chain", length)
        if length > 1:
            self.reached["unique-color"] += 1
        if length == 3:
            self.reached["chain-of-three"] += 1

    def _color(self, v: int) -> Any:
        return self._then.get(v, self.colors[v])

    def _palette(self, v: int) -> range:
        return range(self.first_color, self.first_color + self.palette_size(v))

    def _outside(self, v: int) -> bool:
        return self._color(v) not in self._palette(v)

    def _check_start(self, effect: Effect, v: int) -> None:
        op, a, b = effect.update
        if op == INSERT and v in (a, b) and self._color(a) == self._color(b):
            other = a + b - v
            if self._tau[v] < self._tau[other]:
                message = "{0} moved, although {1} had been recolored more recently"
                raise Violation("last-recolored", message, [v, other])
        elif op == INSERT or not self._outside(v):
            raise Violation("chain", "{0} was recolored, but nothing called for that", [v])

    def _check_draw(self, v: int, color: int, choices: int) -> int | None:
        """Recount B_v ∪ U_v. Returns the neighbor whose color v took, if there is one."""
        robbable = self.robbable(v)
        fixed = {self._color(u): u for u in self.graph.adj[v] if u not in robbable}
        counts = Counter(map(self._color, robbable))
        if color in fixed:
            raise self.forbidden(v, color, fixed[color])
        palette = self._palette(v)
        if color not in palette:
            message = f"{{0}} took the color {color}, outside {palette[0]}..{palette[-1]}"
            raise Violation("blank-or-unique", f"{message} (probe_spec may give first_color)", [v])
        if counts[color] > 1:
            message = f"{{0}} took the color {color}, which {counts[color]} of its neighbors have"
            raise Violation("blank-or-unique", message, [v])
        barred = fixed.keys() | {c for c, count in counts.items() if count > 1}
        usable = len(palette) - sum(c in palette for c in barred)
        drew = f"{{0}} drew its color from {choices}"
        if choices < self.fewest_choices(v):
            message = f"{drew}, but the analysis needs {self.fewest_choices(v):g}"
            raise Violation("enough-choices", message, [v])
        if not self.sample_size(v, usable) <= choices <= usable:
            raise Violation("sampling", f"{drew}, but {usable} are open to it", [v])
        if self.draws is not None:
            rank = color - palette[0] - sum(c in palette and c < color for c in barred)
            around = frozenset(barred), frozenset(counts)
            self.draws.append(Draw(color, choices, rank, usable, around))
        return next((u for u in robbable if self._color(u) == color), None)
