"""Several targets on one stream: their table, their charts, and the CSV."""

from collections.abc import Collection, Iterator, Sequence

from dyncolor_fuzz.replay.comparing import Row
from dyncolor_fuzz.replay.result import ReplayResult
from dyncolor_fuzz.reports import document as doc
from dyncolor_fuzz.reports.files import as_text, delimited
from dyncolor_fuzz.reports.result import Report, Result
from dyncolor_fuzz.reports.terminal import printable
from dyncolor_fuzz.reports.text import render
from dyncolor_fuzz.reports.wording import BYTES, SECONDS, measured, with_period

_HEADINGS = ("most colors", "at the end", "recourse", "peak recourse", "time", "memory")
_CSV_FIGURES = (
    *("colors", "final_colors", "recourse", "peak_recourse", "exact"),
    *("seconds", "constructor_seconds", "overhead_seconds", "memory"),
    *("repeat", "seconds_min", "seconds_max"),
)
_TIME_AXIS = doc.Axis(format=lambda time: measured(time, SECONDS) if time else "0", least_step=1e-6)
_CHARTED = {
    "colors": ("Colors in use", doc.Axis()),
    "recourse": ("Recourse so far", doc.Axis()),
    "seconds": ("CPU time so far", _TIME_AXIS),
}


def _compared(results: Sequence[Result]) -> list[tuple[ReplayResult, Row]]:
    return [(r, r.row) for r in results if isinstance(r, ReplayResult) and r.row]


def _options(row: Row, skip: Collection[str] = ()) -> str:
    return " ".join(f"{k}={v}" for k, v in row.trace.options.items() if k not in skip)


def _label(result: Result, row: Row) -> str:
    others = _options(row, skip=result.target.options_in_name)
    return f"{result.target.name} ({others})" if others else result.target.name


def _figures(row: Row) -> list[str]:
    """One for each of `_HEADINGS`."""
    history, usage = row.history, row.usage
    if not history:
        return ["–"] * len(_HEADINGS)
    at_least = "" if history.exact else "≥ "
    counts = [f"{history.colors:,}", f"{history.final_colors:,}"]
    counts += [f"{at_least}{n:,}" for n in (history.recourse, history.peak_recourse)]
    memory = "–" if not usage or usage.memory is None else measured(usage.memory, BYTES)
    return [*counts, row.time() or "–", memory]


def _remarks(results: Sequence[Result]) -> Iterator[str]:
    repeat = max((len(row.timings) for _, row in _compared(results)), default=0)
    runs = f"the median and the range of {repeat} runs" if repeat > 1 else "from a second run"
    yield "Recourse is the number of recolorings, and its peak the most in one update."
    yield f"The time is the CPU time of the updates alone, {runs} with no color read."
    yield "A time after < is too short to tell from that of passing the updates to the target."
    if any(result.stats.mode and result.stats.mode.is_sampled for result in results):
        yield "The stream is large, so only some colors were checked after each update."
    if any(row.history and not row.history.exact for _, row in _compared(results)):
        yield (
            "≥: some changes may have gone unseen. For exact figures, add probe_changed or "
            "--check every."
        )


def _chart(results: Sequence[Result], key: str) -> doc.Chart:
    lines = []
    for result, row in _compared(results):
        points = [*zip(row.stops, row.along().get(key, ()), strict=False)]
        start = [(0, value if key == "colors" else 0) for _, value in points[:1]]
        lines.append(doc.Line(_label(result, row), [*start, *points], doc.Stroke.COLORED))
    caption, axis = _CHARTED[key]
    return doc.Chart(caption, doc.Axis("updates"), axis, lines)


def _blocks(results: Sequence[Result]) -> list[doc.Block]:
    rows: list[list[str | doc.Cell]] = [
        [
            doc.Cell(_label(result, row), link=f"#target-{i}"),
            doc.Cell(result.verdict.upper(), result.verdict),
            *_figures(row),
        ]
        for i, (result, row) in enumerate(_compared(results), 1)
    ]
    return [
        doc.Table(["target", "verdict", *_HEADINGS], rows, "<<" + ">" * len(_HEADINGS)),
        *(doc.Sentence("", remark) for remark in _remarks(results)),
        doc.Charts("Along the stream", [_chart(results, key) for key in _CHARTED]),
    ]


def comparison_table(results: Sequence[Result], *, with_input: bool = False) -> str:
    """`with_input` adds what the results would say if each were printed: the file, and notes."""
    blocks, compared = _blocks(results), _compared(results)
    if with_input:
        blocks[:0] = compared[0][0].source.sentences()
        blocks += [
            doc.Sentence(_label(result, row), with_period(note))
            for result, row in compared
            if result
            for note in result.notes
        ]
    return render(blocks)


class Comparison(Report):
    """What `replay` returns for several targets. It is true if all passed, and prints its table."""

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        others = [str(result) for result in self.results if not result]
        return printable("\n".join([*others, comparison_table(self.results, with_input=True)]))

    def opening(self) -> Sequence[doc.Block]:
        return _blocks(self.results) if _compared(self.results) else ()


def comparison_csv(report: Report) -> str:
    rows: list[list[object]] = [["target", "options", "verdict", "updates", *_CSV_FIGURES]]
    for result, row in _compared(report.results):
        words = map(as_text, (result.target.name, _options(row), result.verdict))
        rows.append([*words, result.stats.updates, *map(row.to_json().get, _CSV_FIGURES)])
    return delimited(rows)
