"""A failure on the page: its graph, step by step."""

from collections.abc import Iterator

from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.reports.web.drawing import Drawing
from dyncolor_fuzz.reports.web.markup import Content, Markup, during, tag
from dyncolor_fuzz.reports.web.places import places
from dyncolor_fuzz.reports.web.story import Slide, Story
from dyncolor_fuzz.sandbox.playback import sampling_for
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, REMOVE_VERTEX, label_in

_VERBS = {INSERT: "insert", DELETE: "delete", ADD_VERTEX: "add", REMOVE_VERTEX: "remove"}
_KEYS = {
    "ring": "vertex",
    "box": "color",
    "changed": "changed in this step",
    "gone": "removed",
    "fault": "at fault",
}
_MOST_EFFECTS = 4
_MOST_ZOOM = 1.4


def action(step: Slide) -> str:
    """A step's update in words."""
    if step.update is None:
        return "the graph so far" if step.position else "start"
    op, u, v = step.update
    if word := label_in(op):
        return f"label vertex {u} {word}"
    return f"{_VERBS[op]} vertex {u}" if u == v else f"{_VERBS[op]} ({u}, {v})"


def _caveats(failure: Failure, story: Story) -> Iterator[str]:
    trace, recorded = failure.trace, len(failure.diagnosis.frames)
    length, shown = len(trace.updates), len(story.steps) - 1
    if not story.whole:
        yield f"Drawn: the {len(story.vertices)} vertices nearest to the fault, of {trace.n:,}."
    elif len(story.vertices) < trace.n:
        yield f"Drawn: {len(story.vertices)} of {trace.n:,} vertices. No update names the others."
    if shown < length:
        yield f"Listed: {shown:,} of {length:,} updates, the last that change the drawing."
    if failure.diagnosis.as_found:
        yield "Vertices have their numbers in the trace, and not the file's labels."
    if not recorded:
        yield "No colors were recorded for this trace, so only the graph is drawn."
    elif recorded < length:
        yield f"No colors were recorded after update {recorded - 1:,}."
    elif recorded == length or (failure.check == "exception" and length):
        yield "The last step keeps the colors that were read before the target failed."
    if 0 < (placed := len(failure.diagnosis.places)) <= length:
        yield f"No levels or tuples were recorded after update {placed - 1:,}."
    if recorded and sampling_for(trace):
        yield "Colors were read by sampling, so some may be out of date."


def player(failure: Failure) -> Content:
    story = Story.of(failure)
    drawing, last = Drawing(story), len(story.steps) - 1
    width, height = drawing.width, drawing.height
    table = places(story) if failure.diagnosis.places else None
    graph = tag(
        "svg.drawing",
        (during(shape.steps, last, "g", shape.markup) for shape in drawing.shapes),
        viewBox=f"{-width // 2} {-height // 2} {width} {height}",
        style=f"max-width:{round(_MOST_ZOOM * width)}px",
        role="img",
        aria_label="The graph at the chosen step",
    )
    steps = (
        tag(
            "li",
            tag("span.position", f"{step.position:,}"),
            tag("span.action", action(step)),
            tag("span.effect", _effects(story.steps[max(i - 1, 0)], step, drawing)),
            tag("span.verdict", f"fails: {failure.check}") if i == last else None,
            aria_current="step" if i == last else None,
        )
        for i, step in enumerate(story.steps)
    )
    stepper = tag(
        "div.player",
        tag("div.stage", graph, _legend(drawing), table),
        tag("div.steps", tag("ol", steps)),
        _controls(last),
        tabindex=0,
        role="group",
        aria_label="The counterexample. The left and right arrow keys step through it.",
        data_updates=f"{len(failure.trace.updates):,}",
    )
    return stepper, tag("p.quiet.caveats", " ".join(_caveats(failure, story)))


def _effects(before: Slide, step: Slide, drawing: Drawing) -> Content:
    effects = [
        tag("span", f"vertex {v} → {f'level {place}' if isinstance(place, int) else place}")
        for v, place in step.places.items()
        if before.places.get(v, place) != place
    ]
    for key in step.new:
        if (color := step.colors[key]) is not None:
            name = key if isinstance(key, tuple) else f"vertex {key}"
            effects.append(tag("span", f"{name} → ", _swatch(color, drawing)))
    more = len(effects) - _MOST_EFFECTS
    return effects[:_MOST_EFFECTS], tag("span", f"and {more} more") if more > 0 else None


def _swatch(color: str, drawing: Drawing) -> Markup:
    return tag("span.swatch", drawing.labels[color], style=f"--paint:{drawing.paints[color]}")


def _legend(drawing: Drawing) -> Markup:
    entries: list[Content] = [(tag(f"span.key.{kind}"), f" {text}") for kind, text in _KEYS.items()]
    entries += [
        (_swatch(color, drawing), " ", tag("code", color))
        for color, label in drawing.labels.items()
        if label != color
    ]
    return tag("ul.legend", (tag("li", entry) for entry in entries))


def _controls(last: int) -> Markup:
    buttons = {"first": "First", "back": "← Back", "next": "Next →", "last": "Last", "play": "Play"}
    return tag(
        "div.controls",
        (tag("button", text, type="button", data_go=name) for name, text in buttons.items()),
        tag("input", type="range", min=0, max=last, value=last, aria_label="Step"),
        tag("output"),
    )
