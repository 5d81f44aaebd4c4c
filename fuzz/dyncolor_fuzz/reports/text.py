"""A result in words."""

import textwrap
from collections.abc import Iterable

from dyncolor_fuzz.cost.report import cost_lines, describe_refutation
from dyncolor_fuzz.cost.samples import Refutation
from dyncolor_fuzz.cost.summary import cost_summary
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.results import Result
from dyncolor_fuzz.model.trace import format_step
from dyncolor_fuzz.reports.outcomes import ruled_out, shallows
from dyncolor_fuzz.reports.snippet import (
    python_snippet,
    replay_call,
    replay_command,
    standing_edges,
)
from dyncolor_fuzz.reports.summary import skipped_in_words, summary
from dyncolor_fuzz.reports.terminal import indent_rest, printable
from dyncolor_fuzz.reports.terms import (
    left_uncolored,
    narrowings,
    palette_in_words,
    reading_in_words,
)
from dyncolor_fuzz.reports.wording import plural as plural
from dyncolor_spec.graph import INSERT

_MOST_UPDATES = 80
_BASIC = ("conflict", "deletion", "max-degree", "full-neighborhood")
_WIDTH = 100


def _field(label: str, items: Iterable[str], separator: str = ", ") -> str:
    """A labelled list, wrapped between its items."""
    lines = [f"  {label:<9}"]
    for i, item in enumerate(items):
        if i and len(lines[-1]) + len(item) + len(separator) > _WIDTH:
            lines[-1] += separator.rstrip()
            lines.append(" " * 11 + item)
        else:
            lines[-1] += (separator if i else "") + item
    return "\n".join(lines)


def _block(label: str, text: str) -> str:
    return f"  {label}\n{textwrap.indent(text, '    ')}"


def describe_failure(result: Result, failure: Failure) -> str:
    if isinstance(failure, Refutation):
        return describe_refutation(failure)
    trace, length = failure.trace, len(failure.trace.updates)
    lines = [f"  {failure.check}: {failure.message}"]
    if failure.diagnosis.as_found:
        lines.append(_field("in file", [failure.diagnosis.as_found]))
    if not failure.repeats:
        lines.append(
            "  This is the failure as it was seen, not shrunk, and it may not replay. Look for "
            "unseeded randomness,\n"
            "  the clock, or state that outlives a run (a global or a class attribute)."
        )
    size = [plural(length, "update"), f"n = {trace.n}", f"max_degree = {trace.max_degree}"]
    size += [f"{key} = {value}" for key, value in trace.options.items()]
    size += [
        "colors read only " + ("as listed and " * bool(trace.reads)) + "at the end"
    ] * trace.batched
    size += ["colors sampled"] * trace.sampled
    if failure.diagnosis.found_after > length:
        size[0] += f" (shrunk from {failure.diagnosis.found_after:,})"
    size += [f"graphs {trace.contract.graphs}"] * (trace.contract.graphs not in (None, "any"))
    size += [f"degeneracy up to {most}" for most in [trace.contract.max_degeneracy] if most]
    steps, label = list(trace.steps()), "updates"
    shown = [format_step(step) for step in steps[-_MOST_UPDATES:]]
    if result.target.static and not failure.diagnosis.needs_reads:
        steps, label = [(INSERT, u, v) for u, v in standing_edges(trace)], "edges"
        shown = [f"{u}-{v}" for _, u, v in steps[-_MOST_UPDATES:]]
        shape = [
            f"{trace.n:,} {'vertex' if trace.n == 1 else 'vertices'}",
            plural(len(steps), "edge"),
        ]
        shape += [f"vertex {v} [{word}]" for v, word in sorted(trace.final_graph().labels.items())]
        lines.append(_field("graph", [*shape, *(f"{k} = {v}" for k, v in trace.options.items())]))
    else:
        lines.append(_field("trace", size))
    if result.target.static and failure.diagnosis.needs_reads:
        lines.append("  It fails only after calls on the earlier graphs: the function keeps state.")
    if failure.diagnosis.unfinished:
        lines.append(_field("shrinking", [f" {failure.diagnosis.unfinished}"]))
    if shown:
        lines.append(_field(label, ["…"] * (len(steps) > len(shown)) + shown))
    if failure.log:
        lines.append(_block("log", failure.log))
    if len(steps) <= _MOST_UPDATES and not trace.draws:
        lines.append(_block("python", python_snippet(result, failure)))
    elif failure.path:
        lines.append(_block("python", replay_call(result, failure)))
    if failure.path:
        lines.append(_field("replay", [replay_command(result, failure)]))
    if failure.diagnosis.unsaved:
        lines.append(_field("unsaved", [failure.diagnosis.unsaved]))
    return indent_rest("\n".join(lines))


def _coverage(result: Result) -> list[str]:
    stats, palette = result.stats, palette_in_words(result)
    checks = [f"palette {palette}" if c == "palette" else c for c in sorted(stats.checks)]
    basic = _BASIC if stats.required else ()
    names = dict.fromkeys([*basic, *sorted(+stats.reached), *stats.missed()])
    lines = []
    if checks:
        lines.append(_field("checked", checks))
    if names:
        lines.append(_field("reached", (f"{name} {stats.reached[name]:,}" for name in names)))
    if stats.peaks:
        lines.append(_field("highest", (f"{k} {v:,}" for k, v in sorted(stats.peaks.items()))))
    return lines


def _input(result: Result) -> list[str]:
    details = result.details
    if "graph" not in details:
        return []
    graph, skipped = details["graph"], details["skipped"]
    sizes = [
        f"{graph['vertices']:,} vertices",
        plural(graph["edges"], "edge") + " at the end",
        f"peak degree {graph['peak_degree']:,}",
    ]
    return [
        _field("format", [details["format"], *details["reading"]], "; "),
        _field("graph", sizes),
        _field("skipped", skipped_in_words(skipped).values()),
        *([_field("mode", [reading_in_words(result)])] if result.stats.mode else []),
    ]


def _campaign(result: Result) -> list[str]:
    campaign, worst = result.details.get("campaign"), result.details.get("worst")
    if not campaign:
        return []
    facts = [
        campaign["folder"],
        f"{campaign['updates']:,} updates in {campaign['seconds']:,.0f} s in all",
        f"coverage {campaign['coverage']:,}",
        f"corpus {campaign['corpus']:,}",
    ]
    lines = [_field("campaign", facts)]
    lines += [
        _field("finding", [f"{f['status']}: {f['cause']}", str(f["trace"])])
        for f in campaign["findings"]
    ]
    if worst:
        size = (
            f"{worst['gauge']} {worst['value']:,} in one update at max_degree {worst['max_degree']}"
        )
        lines.append(
            _field("worst", [size, f"after {plural(worst['updates'], 'update')}", worst["trace"]])
        )
    return lines


class PrintableResult(Result):
    """What the jobs return: `print` and pytest's `assert` show its report."""

    verbose = True

    def __repr__(self) -> str:
        return printable(describe(self, verbose=self.verbose))


def describe(result: Result, *, verbose: bool = True, advice: str = "") -> str:
    """Unless `verbose`, a result with no failure is told in a few sentences."""
    lines = _in_full(result)
    measured = "cost" in result.details
    if not (verbose or result.failures or (measured and not result)):
        brief = cost_summary(result) if measured else summary(result, advice)
        lines[1:] = (f"  {label}: {text}" for label, text in brief)
    return indent_rest("\n".join(lines))


def _in_full(result: Result) -> list[str]:
    stats, shallow = result.stats, shallows(result)
    runs = f" in {plural(stats.runs, 'run')}" if stats.runs > 1 else ""
    lines = [
        f"{result.verdict.upper()} {result.target.name}: {plural(stats.updates, 'update')} "
        f"checked{runs}, {result.seconds:.1f} s, seed {result.seed}"
        + "".join(f", {words}" for words in narrowings(result))
        + " (shallow)" * bool(shallow),
        *_input(result),
        *_campaign(result),
        *(describe_failure(result, failure) for failure in result.failures),
        *cost_lines(result.details),
    ]
    if not result.failures:
        lines += _coverage(result)
        if uncolored := left_uncolored(result):
            lines.append(_field("uncolored", [f" {uncolored}"]))
        if shallow:
            lines += [_field("shallow", shallow[0].split(", ")), _field("", shallow[1:])]
        if beyond := ruled_out(result):
            lines.append(_field("ruled out", [f" {beyond}: the target never recolors"]))
        if missed := stats.missed():
            lines.append(_field("missed", missed))
            lines.append(
                "  A pass needs these situations. Raise --time, --updates or --max-degree."
            )
    interrupted = ["interrupted before the end"] * result.interrupted
    lines += [_field("note", [note]) for note in (*interrupted, *result.reasons, *result.notes)]
    return lines
