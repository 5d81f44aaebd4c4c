"""A result that has no failure, in a few ordinary sentences: what held, and what was not tried.

The terminal, pytest's summary and the HTML page all show these. The words for a check stand with
the check (`IN_BRIEF`), and those for a size with its gauge (`GAUGES`).
"""

import math
from collections.abc import Collection, Mapping, Sequence

from dyncolor_fuzz.model.milestones import Milestone, in_words
from dyncolor_fuzz.model.results import Result
from dyncolor_fuzz.model.stats import ReadMode
from dyncolor_fuzz.reports.outcomes import further, reservations
from dyncolor_fuzz.reports.terms import left_uncolored, palette_in_words
from dyncolor_fuzz.reports.wording import listed, plural
from dyncolor_spec.contract import CHECKS, IN_BRIEF

SIZES = ("vertices", "degree", "run-length")
"""The gauges that say how far a search went."""
_MOST_LINES = 4
"""Below the first line."""

Line = tuple[str, str]
"""A label, and its sentence."""


def summary(result: Result, advice: str = "") -> list[Line]:
    """`advice` on going further takes the place of the command's flag."""
    notes = all_notes(result)
    if result.verdict != "pass":
        lines = [*input_lines(result), *_tried(result), *_campaign(result)]
        lines += [("No verdict", _sentence(reason)) for reason in reservations(result)]
        if result.stats.missed():
            fix = "a pass needs those situations, so raise --time, --updates or --max-degree."
            if (contract := result.stats.target.contract) and contract.problem:
                fix += " Or the problem may rule them out: does `allowed` allow any edge?"
            lines.append(("To go further", fix))
        return lines + [("Note", _sentence(note)) for note in notes]
    lines, last = [*input_lines(result), *findings(result, advice)], _campaign(result)
    if notes:
        last.append(("Note" + "s" * (len(notes) > 1), " ".join(map(_sentence, notes))))
    if len(lines) + len(last) > _MOST_LINES:
        lines[-2:] = [_joined(lines[-2:])]
    if len(lines) + len(last) > _MOST_LINES:
        last = [_joined(last)]
    return lines + last


def findings(result: Result, advice: str = "") -> list[Line]:
    """What a pass shows, and what it does not."""
    lines = [("Held", _sentence(held([result]))), *_tried(result)]
    if result.milestones is not None:
        lines.append(("Not tried", _sentence(not_tried(result))))
        lines.append(("To go further", _sentence(advice or _go_further(result))))
    elif result.stats.mode is not ReadMode.EVERY and "graph" in result.details:
        lines += _unread(result)
    return lines


def _joined(lines: Sequence[Line]) -> Line:
    (label, first), *rest = lines
    return label, " ".join([first, *(f"{name}: {text}" for name, text in rest)])


def _sentence(text: str) -> str:
    return text if text.endswith(".") or "\n" in text else f"{text}."


def all_notes(result: Result) -> list[str]:
    untested = not result.stats.reached["uncolored"] or result.verdict != "pass"
    uncolored = left_uncolored(result) if untested else None
    return [*result.notes, *([f"left uncolored were {uncolored}"] if uncolored else [])]


def held(results: Sequence[Result], *, inner: bool = True) -> str:
    """The checks that all of these results have in common. `inner` includes the inner checks."""
    names = set.intersection(*(result.stats.checks for result in results))
    kinds = {
        "edges" if r.stats.target.capabilities and r.stats.target.capabilities.edges else "vertices"
        for r in results
    }
    palettes = {palette_in_words(result) for result in results}
    values = {
        "things": listed(sorted(kinds, reverse=True), "or"),
        "palette": f"the palette {palettes.pop()}" if len(palettes) == 1 else "the palette",
    }
    phrases = [words.format(**values) for name, words in IN_BRIEF.items() if name in names]
    others = inner_checks(names) if inner else set()
    if others - CHECKS.keys():  # an inner spec has too many to spell out
        phrases.append(f"{plural(len(others), 'check')} of the algorithm's inner workings")
    else:
        phrases += [rule for name, rule in CHECKS.items() if name in others]
    return "; ".join(dict.fromkeys(phrases))


def inner_checks(names: Collection[str]) -> set[str]:
    return set(names) - IN_BRIEF.keys()


def reach(result: Result) -> str:
    """How far a search went."""
    peaks = result.stats.peaks if result.milestones is not None else {}
    return listed([in_words(gauge, peaks[gauge]) for gauge in SIZES if peaks.get(gauge)])


def _tried(result: Result) -> list[Line]:
    stats, sizes = result.stats, reach(result)
    if not sizes:
        return []
    updates = ["insertions", *["deletions"] * bool(stats.reached["deletion"])]
    updates += ["vertex removals"] * bool(stats.reached["vertex-removal"])
    updates += ["changes of label"] * bool(stats.reached["label-change"])
    what = "whole graphs" if result.target.static else listed(updates)
    return [("Tried", f"{what}, with up to {sizes} (not all at once).")]


def unmet(result: Result) -> list[Milestone]:
    """For each gauge, the highest milestone that was not reached."""
    peaks = result.stats.peaks
    short = (m for m in result.milestones or () if peaks.get(m.gauge, 0) < m.need)
    return list({m.gauge: m for m in sorted(short, key=lambda m: m.need)}.values())


def not_tried(result: Result) -> str:
    stats = result.stats
    others = [(m, stats.peaks.get(m.gauge, 0)) for m in unmet(result) if m.gauge not in SIZES]
    parts = ["anything larger"]
    if begun := [in_words(m.gauge, most) for m, most in others if most]:
        parts.append(f"more than {listed(begun, 'or')}")
    parts += [in_words(m.gauge, m.need) for m, most in others if not most]
    if (can := stats.target.capabilities) and not (can.deletes or can.static):
        parts.append("deletions")
    if not stats.checks & {"palette", "valid"}:
        parts.append("any limit on the number of colors")
    return "; ".join(parts)


def _go_further(result: Result) -> str:
    if result.depth == "shallow":
        return f'{further(result)}. "Shallow" only means that a standard size was not reached'
    seconds = max(60, 60 * math.ceil(result.seconds / 20))
    return f"add --time {seconds}. Every standard size that this target allows was reached"


def skipped_in_words(skipped: Mapping[str, int]) -> dict[str, str]:
    """A phrase for each kind of record that was skipped in reading a graph file."""
    return {
        "self_loops": plural(skipped["self_loops"], "self-loop"),
        "duplicates": plural(skipped["duplicates"], "duplicate insertion"),
        "absent": plural(skipped["absent"], "deletion") + " of absent edges",
    }


def input_lines(result: Result) -> list[Line]:
    details = result.details
    if "graph" not in details:
        return []
    graph, skipped = details["graph"], details["skipped"]
    dropped = [words for kind, words in skipped_in_words(skipped).items() if skipped[kind]]
    size = (
        f"{graph['vertices']:,} {'vertex' if graph['vertices'] == 1 else 'vertices'}, "
        f"{plural(graph['edges'], 'edge')} at the end, "
        f"peak degree {graph['peak_degree']:,}"
    )
    return [
        ("Read as", _sentence("; ".join([details["format"], *details["reading"]]))),
        ("Graph", size + (f"; skipped {listed(dropped)}." if dropped else ".")),
    ]


def _unread(result: Result) -> list[Line]:
    if result.stats.mode is ReadMode.LAST:
        return [("Not checked", "the colors between the reads that the trace lists.")]
    sweeps = result.details.get("sweeps")
    how = f"all were read {plural(sweeps, 'time')}" if sweeps else "they were sampled"
    return [("Not checked", f"every color after every update ({how}): add --check every.")]


def _campaign(result: Result) -> list[Line]:
    campaign, worst = result.details.get("campaign"), result.details.get("worst")
    if not campaign:
        return []
    text = (
        f"{campaign['updates']:,} updates in {campaign['seconds']:,.0f} s so far, kept in "
        f"{campaign['folder']}; the same command resumes it."
    )
    if worst:
        text += (
            f" The worst {worst['gauge']} of one update is {worst['value']:,}, at max_degree "
            f"{worst['max_degree']:,}: see {worst['trace']}."
        )
    return [("Campaign", text)]
