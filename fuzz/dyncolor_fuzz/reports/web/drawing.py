"""A story as SVG shapes, each with the steps in which it is seen.

All steps are drawn here, so the page's script has only to show and hide.
"""

import cmath
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from dyncolor_fuzz.reports.web.layout import layout
from dyncolor_fuzz.reports.web.markup import Content, Markup, tag
from dyncolor_fuzz.reports.web.story import Key, Story, spells
from dyncolor_spec.graph import Edge

# No red, which marks the fault. Dark text can be read on each.
_PAINTS = (
    "#6cb4ee", "#f5b841", "#5fcf9f", "#c59bf0", "#e8e05a", "#f2a2c8",
    "#56d4dd", "#b9a184", "#a5d65c", "#9aa5ff", "#ffc9a3", "#9fb8ad",
)  # fmt: skip
_RADIUS = 17
_REACH = 26
"""From a vertex to its label."""
_MARGIN = 52
_LONGEST_LABEL = 4
_LONGEST_WORD = 12
_HALOS, _EDGES, _RINGS, _VERTICES, _LABELS = range(5)


@dataclass(frozen=True)
class Shape:
    layer: int
    steps: range
    markup: Markup


class Drawing:
    def __init__(self, story: Story) -> None:
        self._story = story
        stays = [*spells([step.colors for step in story.steps])]
        last = len(story.steps) - 1
        edges = sorted({key for key, _, _ in stays if isinstance(key, tuple)})
        final = sorted({k for k, _, steps in stays if isinstance(k, tuple) and steps.stop >= last})
        guides = edges if len(edges) <= 2 * len(final) + 20 else final  # or churn blurs the end
        self._at = layout(story.vertices, guides)
        self._spots = _label_spots(self._at, guides)
        colors = sorted({c for _, c, _ in stays if c is not None}, key=lambda c: (len(c), c))
        short = all(0 < len(color) <= _LONGEST_LABEL for color in colors)
        self.labels = {color: color if short else f"#{i}" for i, color in enumerate(colors, 1)}
        """What stands for each color: itself, unless some are too long."""
        self.paints = {color: _paint(i) for i, color in enumerate(colors)}
        self.width = round(2 * (max((p.real for p in self._at.values()), default=0) + _MARGIN))
        self.height = round(2 * (max((p.imag for p in self._at.values()), default=0) + _MARGIN))
        if any(step.labels for step in story.steps):
            self.width, self.height = self.width + 2 * _MARGIN, self.height + _MARGIN
        boxed = any(isinstance(key, int) and color is not None for key, color, _ in stays)
        shapes = [
            *self._marks(),
            *self._vertex_labels(beyond_a_box=boxed),
            *(shape for stay in stays for shape in self._shapes(*stay)),
        ]
        self.shapes = sorted(shapes, key=lambda shape: shape.layer)
        """From back to front, around the origin."""

    def _shapes(self, key: Key, color: str | None, steps: range) -> Iterator[Shape]:
        style = None if color is None else f"--paint:{self.paints[color]}"
        name = f"edge {key}" if isinstance(key, tuple) else f"vertex {key}"
        title = tag("title", name if color is None else f"{name}: color {color}")
        kind, text = ("", "") if color is None else (".colored", self.labels[color])
        half = 6 + 4 * len(text)
        if isinstance(key, tuple):
            yield Shape(_EDGES, steps, self._line(f".edge{kind}", key, title, style))
            spot = self._spots.get(key, (self._at[key[0]] + self._at[key[1]]) / 2)
        else:
            yield Shape(_VERTICES, steps, self._circle(f".vertex{kind}", key, title, style))
            spot = self._spots[key]
            spot += (half - 10) * (spot - self._at[key]).real / _REACH  # clear of the number
        if color is not None:
            box = tag("rect", x=-half, y=-10, width=2 * half, height=20, rx=4), tag("text", text)
            label = tag("g.label", title, box, transform=_moved(spot), style=style)
            yield Shape(_LABELS, steps, label)

    def _vertex_labels(self, *, beyond_a_box: bool) -> Iterator[Shape]:
        """Each label of the user's problem is written beside its vertex, away from the edges."""
        for v, word, steps in spells([step.labels for step in self._story.steps]):
            text = word if len(word) <= _LONGEST_WORD else word[: _LONGEST_WORD - 1] + "…"
            way = (self._spots[v] - self._at[v]) / _REACH
            spot = self._spots[v] + way.real * 3.5 * len(text) + way * 6
            if beyond_a_box:
                spot = self._spots[v] + (19j if way.imag > -0.1 else -19j) + way.real * 12
            label = tag("text.word", tag("title", word), text, transform=_moved(spot))
            yield Shape(_LABELS, steps, label)

    def _marks(self) -> Iterator[Shape]:
        story = self._story
        for i, step in enumerate(story.steps):
            faults = story.faults if step is story.steps[-1] else ()
            before = story.steps[max(i - 1, 0)].labels
            relabeled = [v for v, word in step.labels.items() if word != before[v]]
            changed = [key for key in (*step.new, *relabeled) if key not in faults]
            for kind, keys in (("changed", changed), ("fault", faults), ("gone", step.gone)):
                for key in keys:
                    if isinstance(key, tuple):
                        yield Shape(_HALOS, range(i, i + 1), self._line(f".{kind}", key))
                    elif kind == "gone":
                        yield Shape(_VERTICES, range(i, i + 1), self._circle(".gone", key))
                    else:
                        ring = tag(f"circle.{kind}", r=_RADIUS + 6, transform=_moved(self._at[key]))
                        yield Shape(_RINGS, range(i, i + 1), ring)

    def _circle(self, classes: str, v: int, title: Content = None, style: object = None) -> Markup:
        number = tag("text", str(v), font_size=min(15, 44 // len(str(v))))
        body = title, tag("circle", r=_RADIUS), number
        return tag(f"g{classes}", body, transform=_moved(self._at[v]), style=style)

    def _line(self, classes: str, key: Edge, title: Content = None, style: object = None) -> Markup:
        path = f"M{_pair(self._at[key[0]])}L{_pair(self._at[key[1]])}"
        return tag(f"path{classes}", title, d=path, style=style)


def _label_spots(at: Mapping[int, complex], edges: Sequence[Edge]) -> dict[Key, complex]:
    """A vertex's label goes away from its edges, and an edge's where it has the most room."""
    spots: dict[Key, complex] = {}
    taken = list(at.values())
    leaving: dict[int, list[complex]] = defaultdict(list)
    for u, v in edges:
        span = at[v] - at[u]
        along = [at[u] + span * share for share in (0.5, 0.62, 0.38, 0.72, 0.28)]
        spots[u, v] = max(along, key=lambda p: min(34, *(abs(p - other) for other in taken)))
        taken.append(spots[u, v])
        leaving[u].append(span / abs(span))
        leaving[v].append(-span / abs(span))
    ways = [cmath.rect(1, cmath.pi * (i - 1) / 4) for i in range(8)]
    for v, point in at.items():
        way = max(ways, key=lambda w: min([1.8, *(abs(w - other) for other in leaving[v])]))
        spots[v] = point + way * _REACH
    return spots


def _paint(rank: int) -> str:
    if rank < len(_PAINTS):
        return _PAINTS[rank]
    return f"hsl({30 + rank * 115 % 301} 65% {70 + rank % 3 * 7}%)"


def _pair(point: complex) -> str:
    return f"{round(point.real)} {round(point.imag)}"


def _moved(point: complex) -> str:
    return f"translate({_pair(point)})"
