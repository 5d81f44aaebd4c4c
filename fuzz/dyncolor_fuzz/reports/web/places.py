"""The levels or the tuples of a story's vertices, as a table with a column for each vertex."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from dyncolor_fuzz.model.failure import Place
from dyncolor_fuzz.reports.web.markup import Markup, during, tag
from dyncolor_fuzz.reports.web.story import Story, spells

_MOST_COLUMNS = 20


def places(story: Story) -> Iterator[Markup]:
    """The last step marks what the invariants count: the neighbors of the vertex at fault on each
    level, or the coordinates in which they still agree with it.
    """
    *earlier, final = (step.places for step in story.steps)
    last = len(earlier)  # it has cells of its own, as only they are marked
    stays = [*spells(earlier), *((v, place, range(last, last + 1)) for v, place in final.items())]
    levels = sorted({place for _, place, _ in stays if isinstance(place, int)}, reverse=True)
    depth = max((len(place) for _, place, _ in stays if isinstance(place, tuple)), default=0)
    indices = ["vertex", *(f"index {i}" for i in range(1, depth + 1))]
    rows = [f"level {level}" for level in levels] or indices
    blamed = [v for v in story.faults if isinstance(v, int) and v in final]
    near = story.steps[-1].neighbors(blamed[0]) & final.keys() if blamed else set()
    counted = {v: 1 + _common_prefix(final[blamed[0]], final[v]) for v in near}
    cells = defaultdict(list)
    for v, place, steps in stays:
        top, below = (levels.index(place), ()) if isinstance(place, int) else (0, place)
        for i, number in enumerate((v, *below)):
            tone = ".blamed" if v in blamed else ".counted" if i < counted.get(v, 0) else ""
            kind = f"span.{'index' if i else 'vertex'}{tone if last in steps else ''}"
            cells[top + i, v].append(during(steps, last, kind, str(number)))
    order = sorted(story.vertices, key=lambda v: (v not in blamed, -counted.get(v, 0), v))

    def row(i: int, columns: Sequence[int]) -> Markup:
        return tag("tr", tag("th", rows[i]), (tag("td", cells[i, v]) for v in columns))

    for start in range(0, len(order), _MOST_COLUMNS):
        table = tag("table", (row(i, order[start:][:_MOST_COLUMNS]) for i in range(len(rows))))
        yield tag("div.wide.drawing.places", table)
    caption = "Each vertex's level." if levels else "Each vertex's tuple, read downwards."
    if near:
        marked = "the neighbors of" if levels else "the prefixes that neighbors share with"
        caption += f" In the last step, blue marks {marked} vertex {blamed[0]}."
    yield tag("p.legend", caption)


def _common_prefix(a: Place, b: Place) -> int:
    """Its length, for two tuples."""
    if isinstance(a, int) or isinstance(b, int):
        return 0
    return [*(x == y for x, y in zip(a, b, strict=False)), False].index(False)
