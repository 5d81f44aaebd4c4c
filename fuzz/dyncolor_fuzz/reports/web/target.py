"""The page's section on one target."""

from math import log1p

from dyncolor_fuzz.campaign.page import campaign_part
from dyncolor_fuzz.cost.page import cost_part
from dyncolor_fuzz.cost.samples import Refutation
from dyncolor_fuzz.model.milestones import GAUGES
from dyncolor_fuzz.model.results import Result
from dyncolor_fuzz.reports.outcomes import check_outcomes, reservations
from dyncolor_fuzz.reports.summary import findings
from dyncolor_fuzz.reports.terms import narrowings, palette_in_words, reading_in_words
from dyncolor_fuzz.reports.web.counterexample import counterexample
from dyncolor_fuzz.reports.web.markup import Content, Markup, tag
from dyncolor_fuzz.reports.web.widgets import badge, facts, figures
from dyncolor_fuzz.reports.wording import plural
from dyncolor_spec.contract import CHECKS

_SIGNS = {"pass": "✓", "fail": "✕", "undecided": "?"}


def target_section(result: Result, anchor: str) -> Markup:
    stats, plain = result.stats, result.verdict == "pass" and "cost" not in result.details
    effort = [
        f"{plural(stats.updates, 'update')} checked",
        plural(stats.runs, "run") if stats.runs > 1 else "",
        f"{result.seconds:,.1f} s",
        f"seed {result.seed}" if result.seed is not None else "",
        f"palette {palette_in_words(result)}" if stats.target.palette else "",
        *narrowings(result),
    ]
    return tag(
        "section.card",
        tag("h2", badge(result.verdict), " ", tag("span.name", result.target.name)),
        tag("p.quiet", " · ".join(filter(None, effort))),
        (tag("p.notice.inconclusive", text) for text in reservations(result)),
        facts(findings(result)) if plain else None,
        (tag("p.notice.undecided", note) for note in result.notes),
        campaign_part(result.details),
        cost_part(result),
        (counterexample(result, f) for f in result.failures if not isinstance(f, Refutation)),
        _input(result),
        tag("div.columns", tag("div", _checks(result), _peaks(result)), _situations(result)),
        id=anchor,
    )


def _input(result: Result) -> Content:
    details = result.details
    if "graph" not in details:
        return None
    graph, skipped = details["graph"], details["skipped"]
    numbers = {
        "vertices": graph["vertices"],
        "edges at the end": graph["edges"],
        "peak degree": graph["peak_degree"],
        "self-loops skipped": skipped["self_loops"],
        "duplicates skipped": skipped["duplicates"],
        "absent edges skipped": skipped["absent"],
    }
    reading = "; ".join([details["format"], *details["reading"]])
    about = facts([("format", reading), ("mode", reading_in_words(result))])
    return tag("h3", "Input"), figures(numbers), about


def _checks(result: Result) -> Content:
    outcomes = check_outcomes(result)
    if not outcomes:
        return None
    chips = (
        tag(
            f"li.{outcome}",
            f"{_SIGNS[outcome]} {name}",
            title=f"{outcome}: {CHECKS[name]}" if name in CHECKS else outcome,
        )
        for name, outcome in outcomes.items()
    )
    why = "a run ends at its first failure" if result.failures else "the result is inconclusive"
    remark = tag("p.quiet", f"? is undecided: {why}.") if "undecided" in outcomes.values() else None
    return tag("h3", "Checks"), tag("ul.checks", chips), remark


def _peaks(result: Result) -> Content:
    highest = sorted(result.stats.peaks.items())
    peaks = {GAUGES.get(gauge, gauge).format("").strip(): value for gauge, value in highest}
    return (tag("h3", "Highest seen"), figures(peaks)) if peaks else None


def _situations(result: Result) -> Content:
    stats = result.stats
    counts = {name: stats.reached[name] for name in {*+stats.reached, *stats.required}}
    if not counts:
        return None
    longest = log1p(max(counts.values()))

    def row(name: str) -> Markup:
        if counts[name]:
            bar = tag("div.bar", style=f"width:{log1p(counts[name]) / longest:.0%}")
        else:
            bar = badge("undecided" if result.failures else "inconclusive", "missed")
        label = tag("th", name, " *" * (name in stats.required), scope="row")
        return tag("tr", label, tag("td", bar), tag("td.number", f"{counts[name]:,}"))

    names = sorted(counts, key=lambda name: (-counts[name], name))
    remark = "* A pass needs it. " * bool(stats.required) + "The bars are logarithmic."
    rows = tag("table.situations", map(row, names))
    return tag("div", tag("h3", "Situations reached"), rows, tag("p.quiet", remark))
