"""The parts of a document that the results of all commands share.

The words for a check stand with the check (`IN_BRIEF`), and those for a size with its gauge
(`GAUGES`).
"""

from collections.abc import Collection, Sequence
from pathlib import Path

from dyncolor_fuzz.model.milestones import in_words
from dyncolor_fuzz.reports.document import Block, Counterexample, Counters, Document, Fact, Sentence
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.wording import listed, plural, with_period
from dyncolor_spec.contract import CHECKS, IN_BRIEF

SIZES = ("vertices", "degree", "run-length")
"""The gauges that say how far a search went."""
_BASIC = ("conflict", "deletion", "max-degree", "full-neighborhood")
"""The situations that a search lists first, even if they never came up."""
_GRAPHS = {"forest": "forests only", "bipartite": "bipartite graphs only"}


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
    uncolored, reasons = _left_uncolored(result), _reasons(result)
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
        if result.contract.problem:
            fix += " Or the problem may rule them out: does `allowed` allow any edge?"
        said.append(Sentence("To get one", fix))
    return said


def all_notes(result: Result) -> list[str]:
    untested = not result.stats.reached["uncolored"] or result.verdict != "pass"
    uncolored = _left_uncolored(result) if untested and not result.failures else None
    return [*result.notes, *([f"left uncolored were {uncolored}"] if uncolored else [])]


def _counters(result: Result) -> Counters:
    stats = result.stats
    names = [*(_BASIC if stats.required else ()), *sorted(+stats.reached), *stats.missed()]
    return Counters(
        result.outcomes(),
        _palette(result),
        {name: stats.reached[name] for name in names},
        frozenset(stats.required),
        dict(sorted(stats.peaks.items())),
    )


def held(results: Sequence[Result], *, inner: bool = True) -> str:
    """The checks that all of these results have in common. `inner` includes the inner checks."""
    names = set.intersection(*(result.stats.checks for result in results))
    kinds = {"edges" if result.capabilities.edges else "vertices" for result in results}
    palettes = {_palette(result) for result in results}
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


def narrowings(result: Result) -> list[str]:
    """Each way in which less was asked than a full coloring of any changing graph."""
    contract, share = result.contract, result.stats.uncolored_share()
    said = [
        "static" if result.capabilities.static else "",
        "" if result.capabilities.deletes else "insert-only",
        _GRAPHS.get(contract.graphs or "", ""),
        f"degeneracy up to {contract.max_degeneracy}" if contract.max_degeneracy else "",
        f"n from {contract.min_n}" if contract.min_n else "",
        f"problem {contract.problem.title}" if contract.problem else "",
        "" if share is None or result.failures else f"{_percent(share)} uncolored",
    ]
    return list(filter(None, said))


def _palette(result: Result) -> str:
    facts = result.stats.target
    return f"of the {facts.palette_spec} spec" if facts.palette_spec else facts.palette or ""


def _percent(share: float) -> str:
    """
    >>> [_percent(share) for share in (0, 0.00001, 0.25, 0.99999, 1)]
    ['0.0%', 'under 0.1%', '25.0%', 'over 99.9%', '100.0%']
    """
    if 0 < share < 0.001:
        return "under 0.1%"
    return "over 99.9%" if 0.999 < share < 1 else f"{share:.1%}"


def _left_uncolored(result: Result) -> str | None:
    stats = result.stats
    if stats.uncolored_share() is None or not stats.target.capabilities:
        return None
    things = "edges" if result.capabilities.edges else "vertices with an edge"
    when = "at the ends of the runs" if stats.runs > 1 else "at the end"
    text = f"{stats.census['uncolored']:,} of the {stats.census['of']:,} {things} {when}"
    if not stats.reached["uncolored"]:
        return f"{text}; nothing ever was, so the overflow is untested"
    if not stats.reached["colored-neighbors"]:
        why = "no two neighbors ever both had a color"
        if result.contract.problem:
            why = "no clash was ever possible among the rest"
        return f"{text}; {why}, which is no pass"
    return text
