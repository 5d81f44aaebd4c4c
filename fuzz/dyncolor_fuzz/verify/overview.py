"""Several targets as one table, and the proofs as one line."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from dyncolor_fuzz.model.milestones import in_words
from dyncolor_fuzz.reports.result import Report
from dyncolor_fuzz.reports.summary import SIZES, all_notes, held, inner_checks
from dyncolor_fuzz.reports.terms import narrowings
from dyncolor_fuzz.reports.wording import listed, plural
from dyncolor_fuzz.verify.report import unmet
from dyncolor_fuzz.verify.result import VerifyResult

if TYPE_CHECKING:
    from dyncolor_spec.proofs import ClaimResult

_WIDTH = 100
_STATUSES = {
    "proved": "proved with z3",
    "checked": "checked over a range of values",
    "refuted": "refuted as expected (known to be false, like the paper's misprints)",
}


def overview(results: Sequence[VerifyResult]) -> str:
    passes = [result for result in results if result.verdict == "pass"]
    paragraphs = [*_explanation(passes), *_notes(passes)] if passes else []
    return "\n".join([*_table(results), "", *map(_wrapped, paragraphs)]).rstrip()


def _table(results: Sequence[VerifyResult]) -> Iterator[str]:
    rows = [
        ["", "", "updates", "most", "highest", "longest", "inner", "", ""],
        ["target", "palette", "checked", "vertices", "degree", "run", "checks", "seconds", ""],
    ]
    for result in results:
        stats = result.stats
        numbers = [stats.updates, *(stats.peaks.get(gauge, 0) for gauge in SIZES)]
        rows.append(
            [
                f"{result.verdict.upper()} {result.target.name}",
                "its own" if stats.target.palette_spec else stats.target.palette or "",
                *(f"{number:,}" for number in (*numbers, len(inner_checks(stats.checks)))),
                f"{result.seconds:.1f}",
                ", ".join([*(failure.check for failure in result.failures), *narrowings(result)]),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, "<<>>>>>><", widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()


def _explanation(passes: Sequence[VerifyResult]) -> Iterator[str]:
    yield (
        "A run is one graph and the updates made to it. delta is the bound on its degrees, and a "
        "target's own palette is the one that its algorithm promises."
    )
    inner = any(inner_checks(result.stats.checks) for result in passes)
    yield f"Held in each pass: {held(passes, inner=False)}." + inner * (
        " So did the inner checks, which compare a target's own state and counted work with what "
        "its algorithm promises."
    )
    needs: dict[str, list[int]] = {}
    for milestone in (m for result in passes for m in unmet(result)):
        needs.setdefault(milestone.gauge, []).append(milestone.need)
    sizes = [
        f"{in_words(gauge, own[0] if len(set(own)) == 1 else 'some')} (missed by {len(own)})"
        for gauge, own in needs.items()
    ]
    unreached = f" Not reached: {'; '.join(sizes)}." * bool(sizes)
    yield f"Not tried: anything larger than a row shows.{unreached}"
    yield (
        "Not checked: running time and memory, which `dyncolor cost` judges. On the largest "
        "graphs, only the colors were checked, and not after every update."
    )
    remedies = dict.fromkeys(r.remedy() for r in passes if r.depth == "shallow")
    yield f"To go further: {'; '.join(remedies) or 'raise --time'}."


def _wrapped(text: str) -> str:
    return textwrap.fill(
        text, _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def _notes(passes: Sequence[VerifyResult]) -> Iterator[str]:
    """A result that is no pass has been printed in full, with its notes."""
    names: dict[str, list[str]] = {}
    for result in passes:
        for note in all_notes(result):
            names.setdefault(note, []).append(result.target.name)
    return (f"Note on {listed(targets)}: {note}" for note, targets in names.items())


def proofs_line(claims: "Sequence[ClaimResult]") -> str:
    counts = Counter(claim.status for claim in claims if claim.verdict == "pass")
    parts = [f"{n} {_STATUSES.get(status, status)}" for status, n in counts.most_common()]
    if unexpected := len(claims) - counts.total():
        parts.insert(0, f"{unexpected} not as expected")
    return _wrapped(
        f"{Report(claims=claims).verdict.upper()} proofs: {plural(len(claims), 'claim')} about the "
        f"paper and the references: {'; '.join(parts)}. `dyncolor prove` shows each."
    )


def last_line(report: Report) -> str:
    results = report.results
    passed = sum(result.verdict == "pass" for result in results)
    full = all(result.verdict == "pass" and result.depth == "full" for result in results)
    return (
        f"{report.verdict.upper()}: {passed} of {plural(len(results), 'target')} passed, "
        f"{'each a full pass, ' * full}"
        f"seed {results[0].seed}"
    )
