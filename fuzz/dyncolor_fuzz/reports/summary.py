"""The parts of a document that the results of all commands share.

The words for a check stand with the check (`IN_BRIEF`), and those for a size with its gauge
(`GAUGES`).
"""

from collections.abc import Collection, Sequence
from pathlib import Path

from dyncolor_fuzz.model.milestones import in_words
from dyncolor_fuzz.reports.document import Block, Counterexample, Counters, Document, Fact, Sentence
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.terms import left_uncolored, narrowings, palette_in_words
from dyncolor_fuzz.reports.wording import listed, plural, with_period
from dyncolor_spec.contract import CHECKS, IN_BRIEF

SIZES = ("vertices", "degree", "run-length")
"""The gauges that say how far a search went."""
_BASIC = ("conflict", "deletion", "max-degree", "full-neighborhood")
"""The situations that a search lists first, even if they never came up."""


def document_of(
    result: Result, body: Sequence[Block], details: Sequence[Block] = (), *, shallow: str = ""
) -> Document:
    """Put a command's own blocks between the first line and the notes, and add the counters."""
    stats = result.stats
    runs = f" in {plural(stats.runs, 'run')}" if stats.runs > 1 else ""
    effort = [
        f"{plural(stats.updates, 'update')} checked{runs}",
        f"{result.seconds:.1f} s",
        f"seed {result.seed}",
        *narrowings(result),
    ]
    uncolored, reasons = left_uncolored(result), _reasons(result)
    said = [*body, *reasons] if result.failures else [*reasons, *body]
    notes = [_remark(result, "Note", note, "undecided") for note in all_notes(result)]
    return Document(
        result.verdict,
        result.target.name,
        effort,
        _gist(result, body),
        [*said, *notes],
        [*details, _counters(result), Fact("uncolored", [uncolored] if uncolored else [])],
        shallow,
    )


def _gist(result: Result, body: Sequence[Block]) -> str:
    found = [
        f"{block.check}, in {plural(len(block.failure.trace.updates), 'update')}"
        if block.failure
        else f"{block.check}, refuted"
        for block in body
        if isinstance(block, Counterexample)
    ]
    passed = f"{plural(len(result.stats.checks), 'check')} held"
    passed += f", up to {sizes}" if (sizes := reach(result)) else ""
    return "; ".join(found or result.reservations()) or passed


def _remark(result: Result, label: str, text: str, tone: str) -> Sentence:
    values = (value for note in result.stats.notes for value in note.values.values())
    return Sentence(label, with_period(text), [str(v) for v in values if isinstance(v, Path)], tone)


def _reasons(result: Result) -> list[Sentence]:
    stats, label = result.stats, "Note" if result.failures else "No verdict"
    said = [_remark(result, label, reason, "inconclusive") for reason in result.reservations()]
    if stats.missed() and not result.failures:
        fix = "a pass needs those situations, so raise --time, --updates or --max-degree."
        if stats.target.contract and stats.target.contract.problem:
            fix += " Or the problem may rule them out: does `allowed` allow any edge?"
        said.append(Sentence("To get one", fix))
    return said


def all_notes(result: Result) -> list[str]:
    untested = not result.stats.reached["uncolored"] or result.verdict != "pass"
    uncolored = left_uncolored(result) if untested and not result.failures else None
    return [*result.notes, *([f"left uncolored were {uncolored}"] if uncolored else [])]


def _counters(result: Result) -> Counters:
    stats = result.stats
    names = [*(_BASIC if stats.required else ()), *sorted(+stats.reached), *stats.missed()]
    return Counters(
        result.outcomes(),
        palette_in_words(result),
        {name: stats.reached[name] for name in names},
        frozenset(stats.required),
        dict(sorted(stats.peaks.items())),
    )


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
