"""The levels or the tuples of a story's vertices, as a chart with a column for each vertex."""

from dyncolor_fuzz.model.failure import Failure, Place
from dyncolor_fuzz.reports.web.drawing import Shape
from dyncolor_fuzz.reports.web.markup import Content, Markup, tag
from dyncolor_fuzz.reports.web.story import Story, final_neighbors, spells

_CELL = 28
_CAPTIONS = 84
"""The room at the left, for the rows' names."""
_MOST_COLUMNS = 22
_GUIDES, _CELLS = range(2)


class Places:
    """In the last step it marks what the invariants count: the neighbors of the vertex at fault
    on each level, or the coordinates in which they still agree with it.
    """

    def __init__(self, failure: Failure, story: Story) -> None:
        self._states = [step.places for step in story.steps]
        final = self._states[-1]
        seen = {place for state in self._states for place in state.values()}
        self._levels = sorted((place for place in seen if isinstance(place, int)), reverse=True)
        depth = max((len(place) for place in seen if isinstance(place, tuple)), default=0)
        self._rows = [f"level {level}" for level in self._levels] or [
            "vertex",
            *(f"index {i}" for i in range(1, depth + 1)),
        ]
        self._faults = [v for v in story.faults if isinstance(v, int) and v in final]
        self._focus = self._faults[0] if self._faults else None
        around, _ = final_neighbors(failure.trace.updates, with_lost=False)
        self._near = around.get(self._faults[0], set()) if self._faults else set()
        order = sorted(story.vertices, key=lambda v: (v not in self._faults, -self._nearness(v), v))
        blocks = -(-len(order) // _MOST_COLUMNS)
        self._across = -(-len(order) // blocks)
        self._block = (len(self._rows) + 1) * _CELL
        self.width = _CAPTIONS + self._across * _CELL
        self.height = blocks * self._block - _CELL
        self.shapes = [Shape(_GUIDES, range(len(self._states)), self._guides(blocks))]
        last = len(self._states) - 1  # it has cells of its own, as only they are marked
        stays = [*spells(self._states[:last])]
        stays += [(v, place, range(last, last + 1)) for v, place in final.items()]
        for v, place, steps in sorted(stays, key=lambda stay: order.index(stay[0])):
            cells = self._column(order.index(v), v, place, marked=last in steps)
            self.shapes.append(Shape(_CELLS, steps, cells))

    @property
    def caption(self) -> str:
        text = "Each vertex's level." if self._levels else "Each vertex's tuple, read downwards."
        if self._focus is None or not self._near:
            return text
        marked = "the neighbors of" if self._levels else "the prefixes that neighbors share with"
        return f"{text} In the last step, blue marks {marked} vertex {self._focus}."

    def moves(self, step: int) -> list[str]:
        """What a step changes, in words."""
        before, after = self._states[max(step - 1, 0)], self._states[step]
        return [
            f"vertex {v} → {f'level {place}' if self._levels else place}"
            for v, place in after.items()
            if before.get(v, place) != place
        ]

    def _nearness(self, v: int) -> int:
        """0 if it is no neighbor of the vertex at fault. Otherwise 1, plus the length of their
        shared prefix.
        """
        final = self._states[-1]
        if self._focus is None or v not in self._near or v not in final:
            return 0
        mine, other = final[self._focus], final[v]
        if isinstance(mine, int) or isinstance(other, int):
            return 1
        agree = [a == b for a, b in zip(mine, other, strict=False)]
        return 1 + [*agree, False].index(False)

    def _guides(self, blocks: int) -> Markup:
        parts: list[Content] = []
        for block in range(blocks):
            for row, name in enumerate(self._rows):
                y = block * self._block + row * _CELL
                parts.append(tag("rect.shelf", y=y + 1, width=self.width, height=_CELL - 2, rx=4))
                parts.append(tag("text.caption", name, x=8, y=y + _CELL // 2))
        return tag("g", parts)

    def _column(self, column: int, v: int, place: Place, *, marked: bool = False) -> Markup:
        block, at = divmod(column, self._across)
        x, top = _CAPTIONS + at * _CELL + _CELL // 2, block * self._block + _CELL // 2
        first, texts = (self._levels.index(place), ()) if isinstance(place, int) else (0, place)
        counted = len(self._rows) if self._levels and v in self._near else self._nearness(v)
        cells = []
        for row, text in enumerate((v, *texts), first):
            tone = ".blamed" if v in self._faults else ".counted" if row < counted else ""
            is_vertex = bool(self._levels) or row == 0
            box = tag("rect", x=-12, y=-12, width=24, height=24, rx=12 if is_vertex else 3)
            label = tag("text", str(text), font_size=min(13, 34 // len(str(text))))
            moved = f"translate({x} {top + row * _CELL})"
            cells.append(tag(f"g.cell{tone if marked else ''}", box, label, transform=moved))
        return tag("g", cells)
