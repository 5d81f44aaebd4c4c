"""Several targets as one table, with a few sentences that hold for all of them."""

from collections.abc import Iterator, Sequence

from dyncolor_fuzz.reports.document import Block, Sentence, Table
from dyncolor_fuzz.reports.result import Report
from dyncolor_fuzz.reports.summary import SIZES, all_notes, held, inner_checks, narrowings
from dyncolor_fuzz.reports.text import render, terminal_width
from dyncolor_fuzz.reports.wording import listed, plural, with_period
from dyncolor_fuzz.verify.result import VerifyResult, engines

_HEADINGS = (
    *("target", "palette", "updates\nchecked", "most\nvertices", "highest\ndegree"),
    *("longest\nrun", "inner\nchecks", "seconds", ""),
)
_KEY = (
    "A run is one graph and its updates, and delta is the bound on its degrees. The inner checks "
    "compare a target's own state and counted work with what its algorithm promises."
)


def overview(results: Sequence[VerifyResult]) -> str:
    rows = [*map(_row, results)]
    table = render([Table(_HEADINGS, rows, "<<>>>>>><")])
    if max(map(len, table.splitlines())) > terminal_width():  # the seconds say the least
        headings, *rows = ([*row[:-2], row[-1]] for row in (_HEADINGS, *rows))
        table = render([Table(headings, rows, "<<>>>>><")])
    said: list[Block] = [*engines({result.target.name: result.played for result in results})]
    if passes := [result for result in results if result]:
        said += [*_findings(passes), *_notes(passes)]
    gap = "" if all(results) else "\n"  # the others have been printed in full, above the table
    return f"{gap}{table}\n\n{render([Sentence('', _KEY)])}\n\n{render(said)}"


def _row(result: VerifyResult) -> list[str]:
    stats = result.stats
    numbers = [stats.updates, *(stats.peaks.get(gauge, 0) for gauge in SIZES)]
    return [
        f"{result.verdict.upper()} {result.target.name}",
        "as promised" if stats.target.palette_spec else stats.target.palette or "",
        *(f"{number:,}" for number in (*numbers, len(inner_checks(stats.checks)))),
        f"{result.seconds:.1f}",
        ", ".join([*(failure.check for failure in result.failures), *narrowings(result)]),
    ]


def _findings(passes: Sequence[VerifyResult]) -> Iterator[Sentence]:
    inner = any(inner_checks(result.stats.checks) for result in passes)
    checks = held(passes, inner=False) + ("; the inner checks" if inner else "")
    yield Sentence("Held in each pass", f"{checks}.")
    yield Sentence(
        "Not checked",
        "anything larger than a row shows; on the largest graphs, anything but a sample of the "
        "colors; time and memory, which `dyncolor cost` judges.",
    )
    if remedies := [result.remedy() for result in passes if result.depth == "shallow"]:
        further = (
            f"{'; '.join(dict.fromkeys(remedies))}. {plural(len(remedies), 'pass', 'passes')} "
            "stopped short of a size that dyncolor aims for: -v says which."
        )
    yield Sentence("To go further", further if remedies else "raise --time.")


def _notes(passes: Sequence[VerifyResult]) -> Iterator[Sentence]:
    """A result that is no pass has been printed in full, with its notes."""
    names: dict[str, list[str]] = {}
    for result in passes:
        for note in all_notes(result):
            names.setdefault(note, []).append(result.target.name)
    for note, targets in names.items():
        yield Sentence(f"Note on {listed(targets)}", with_period(note), targets)


def last_line(report: Report) -> str:
    results = report.results
    full = all(result and result.depth == "full" for result in results)
    return (
        f"{report.verdict.upper()}: {sum(map(bool, results))} of {plural(len(results), 'target')} "
        f"passed{' at every size aimed for' if full else ''}, seed {results[0].seed}"
    )
