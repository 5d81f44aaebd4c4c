"""The table that compares several targets on one stream: for a terminal, and as CSV."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dyncolor_fuzz.cost.report import figure
from dyncolor_fuzz.model.files import write_whole
from dyncolor_fuzz.model.results import Report, Result
from dyncolor_fuzz.replay.colors import as_text
from dyncolor_fuzz.reports.summary import input_lines
from dyncolor_fuzz.reports.terminal import printable

HEADINGS = ("most colors", "at the end", "recourse", "peak recourse", "time", "memory")
_CSV_FIGURES = (
    *("colors", "final_colors", "recourse", "peak_recourse", "exact"),
    *("seconds", "constructor_seconds", "overhead_seconds", "memory"),
)


def compared(results: Sequence[Result]) -> list[Result]:
    return [result for result in results if "comparison" in result.details]


def _options(row: Mapping[str, Any]) -> str:
    return " ".join(f"{key}={value}" for key, value in row["options"].items())


def label(result: Result) -> str:
    options = _options(result.details["comparison"])
    return result.target.name + f" ({options})" * bool(options)


def cells(result: Result) -> list[str]:
    """One for each of `HEADINGS`."""
    row = result.details["comparison"]
    if "colors" not in row:
        return ["–"] * len(HEADINGS)
    counts = [f"{row[key]:,}" for key in ("colors", "final_colors")]
    counts += ["≥ " * (not row["exact"]) + f"{row[key]:,}" for key in ("recourse", "peak_recourse")]
    time = "–"
    if "seconds" in row:
        resolution = row["overhead_seconds"] / 2
        time = "< " * (row["seconds"] < resolution)
        time += figure("time", max(row["seconds"], resolution))
    return [*counts, time, "–" if row.get("memory") is None else figure("memory", row["memory"])]


def remarks(results: Sequence[Result]) -> list[str]:
    said = ["The time is the CPU time of the updates alone, from a second run with no color read."]
    if any(result.details.get("mode") == "sampled" for result in results):
        said.append("The stream is large, so only some colors were checked after each update.")
    if any(result.details["comparison"].get("exact") is False for result in results):
        said.append(
            "≥: some changes may have gone unseen. For exact figures, add probe_changed or "
            "--check every."
        )
    return said


def comparison_table(results: Sequence[Result], *, with_input: bool = False) -> str:
    """`with_input` adds what the results would say if each were printed: the file, and notes."""
    rows = [["target", "verdict", *HEADINGS]]
    rows += [[label(result), result.verdict.upper(), *cells(result)] for result in results]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = [str.ljust] * 2 + [str.rjust] * len(HEADINGS)
    lines = [
        "  ".join(
            align(cell, width) for align, cell, width in zip(aligns, row, widths, strict=True)
        )
        for row in rows
    ]
    lines += remarks(results)
    if with_input:
        lines[:0] = (f"{name}: {text}" for name, text in input_lines(results[0]))
        lines += [f"{label(r)}: {note}." for r in results if r for note in r.notes]
    return "\n".join(lines)


class Comparison(Report):
    """What `replay` returns for several targets. It is true if all passed, and prints its table."""

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        others = [str(result) for result in self.results if not result]
        return printable("\n".join([*others, comparison_table(self.results, with_input=True)]))


def write_comparison(path: Path, results: Sequence[Result]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["target", "options", "verdict", "updates", *_CSV_FIGURES])
    for result in results:
        row = result.details["comparison"]
        words = map(as_text, (result.target.name, _options(row), result.verdict))
        writer.writerow([*words, result.stats.updates, *map(row.get, _CSV_FIGURES)])
    write_whole(path, text.getvalue())
