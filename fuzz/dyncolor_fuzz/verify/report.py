"""A search that found no failure, in a few sentences: what held, and what was not tried."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

from dyncolor_fuzz.model.milestones import Milestone, in_words
from dyncolor_fuzz.reports.document import Block, Fact, Sentence
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.summary import SIZES, held, reach
from dyncolor_fuzz.reports.wording import listed, plural, with_period
from dyncolor_fuzz.search import ENGINES

_SHALLOW = '"Shallow" means that the search stopped short of a size that dyncolor aims for'
_UPDATES = {
    "deletion": "deletions",
    "vertex-removal": "vertex removals",
    "label-change": "changes of label",
}


def summary(result: Result, remedy: str, advice: str) -> list[Block]:
    """`remedy` would make a shallow search full. `advice` takes the place of any flag."""
    said: list[Block] = [Sentence("Held", with_period(held([result])))] if result else []
    if sizes := reach(result):
        updates = ["insertions", *(v for k, v in _UPDATES.items() if result.stats.reached[k])]
        what = "whole graphs" if result.target.static else listed(updates)
        said.append(Sentence("Tried", f"{what}, with up to {sizes} (not all at once)."))
    if missed := result.milestones_that_are("missed"):
        example = next((m for m in missed if m.gauge in SIZES), missed[0])
        further = (
            f"{advice or remedy}. {_SHALLOW}, such as {in_words(example.gauge, example.need)}."
        )
    elif result:
        seconds = max(60, 60 * math.ceil(result.seconds / 20))
        further = (
            f"{advice or f'add --time {seconds}'}. The search reached every size that dyncolor "
            "aims for on such a target."
        )
    else:
        return said
    return [*said, Sentence("Not tried", _not_tried(result)), Sentence("To go further", further)]


def _unmet(result: Result) -> list[Milestone]:
    """For each gauge, the highest milestone that was not reached."""
    peaks = result.stats.peaks
    short = (m for m in result.milestones or () if peaks.get(m.gauge, 0) < m.need)
    return list({m.gauge: m for m in sorted(short, key=lambda m: m.need)}.values())


def _not_tried(result: Result) -> str:
    stats = result.stats
    others = [(m, stats.peaks.get(m.gauge, 0)) for m in _unmet(result) if m.gauge not in SIZES]
    parts = ["anything larger"]
    if begun := [in_words(m.gauge, most) for m, most in others if most]:
        parts.append(f"more than {listed(begun, 'or')}")
    parts += [in_words(m.gauge, m.need) for m, most in others if not most]
    if (can := stats.target.capabilities) and not (can.deletes or can.static):
        parts.append("deletions")
    if not stats.checks & {"palette", "valid"}:
        parts.append("any limit on the number of colors")
    return f"{'; '.join(parts)}."


def engines(played: Mapping[str, Counter[str]]) -> Iterator[Sentence]:
    """Which engines played, and how much. `played` has the updates of each, for each target."""
    for name, updates in sum(played.values(), Counter()).items():
        absent = [target for target in played if not played[target][name]]
        where = f", but none on {listed(absent)}" if absent else ""
        said = f"{plural(updates, 'update')} ({ENGINES[name].summary}){where}."
        yield Sentence(f"Engine {name}", said, absent)


def missed_in_figures(result: Result) -> list[str]:
    """The milestones that make a search shallow, the highest for each gauge."""
    peaks = result.stats.peaks
    missed = {m.gauge: m.need for m in result.milestones_that_are("missed")}
    return [f"{in_words(k, need)} (reached {peaks.get(k, 0):,})" for k, need in missed.items()]


def details(result: Result) -> list[Block]:
    """The sizes that were not reached, in figures."""
    beyond = ", ".join(in_words(m.gauge, m.need) for m in result.milestones_that_are("ruled out"))
    return [
        Fact("missed", missed_in_figures(result)),
        Fact("ruled out", [f"{beyond}: the target never recolors"] if beyond else []),
    ]
