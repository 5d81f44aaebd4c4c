"""A report as one page that needs no other file and no network."""

import base64
import hashlib

from dyncolor_fuzz.cost.samples import Refutation
from dyncolor_fuzz.model.results import Report, Result
from dyncolor_fuzz.replay.comparison import compared
from dyncolor_fuzz.replay.page import comparison_section
from dyncolor_fuzz.reports.outcomes import reservations
from dyncolor_fuzz.reports.summary import reach
from dyncolor_fuzz.reports.web.claims import claims_section, claims_summary
from dyncolor_fuzz.reports.web.markup import Markup, static, tag
from dyncolor_fuzz.reports.web.target import target_section
from dyncolor_fuzz.reports.web.widgets import badge, table
from dyncolor_fuzz.reports.wording import plural

_FOOTER = (
    "A target's pass is testing and not proof: it holds for the updates that were checked. "
    "A claim holds for the range and under the assumptions that it states."
)


def page(report: Report) -> str:
    script, headline = static("page.js"), _headline(report)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = (
        f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
        f"script-src 'sha256-{digest}'"
    )
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{report.verdict.upper()}: {headline} · dyncolor"),
        tag("link", rel="icon", href="data:,"),  # or a browser asks the server for one
        tag("style", static("page.css"), static("drawing.css"), static("places.css")),
    )
    body = tag(
        "body",
        tag(
            "header",
            tag("p.brand", "dyncolor report"),
            tag("h1", badge(report.verdict), " ", headline),
        ),
        tag(
            "main",
            comparison_section(compared(report.results)) or _overview(report),
            (target_section(result, f"target-{i}") for i, result in enumerate(report.results, 1)),
            claims_section(report.claims) if report.claims else None,
        ),
        tag("footer", _FOOTER),
        tag("script", script),
    )
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"


def _headline(report: Report) -> str:
    parts = []
    if results := report.results:
        passed = sum(result.verdict == "pass" for result in results)
        parts.append(f"{passed} of {plural(len(results), 'target')} passed")
    if found := sum(not isinstance(f, Refutation) for r in results for f in r.failures):
        parts.append(plural(found, "counterexample"))
    if claims := report.claims:
        expected = sum(claim.verdict == "pass" for claim in claims)
        parts.append(f"{expected} of {plural(len(claims), 'claim')} as expected")
    return ", ".join(parts) or "nothing was checked"


def _overview(report: Report) -> Markup | None:
    rows: list[list[str]] = [
        [
            badge(result.verdict),
            tag("a.name", result.target.name, href=f"#target-{i}"),
            _finding(result),
            f"{result.stats.updates:,}",
            f"{result.seconds:,.1f}",
        ]
        for i, result in enumerate(report.results, 1)
    ]
    if claims := report.claims:
        verdict, link = Report(claims=claims).verdict, tag("a", "proofs", href="#proofs")
        seconds = sum(claim.seconds for claim in claims)
        rows.append([badge(verdict), link, claims_summary(claims), "", f"{seconds:,.1f}"])
    if len(rows) < 2:
        return None
    headings = ["verdict", "target", "finding", "updates", "seconds"]
    return tag("nav.card.overview", table(headings, rows, numbers=2), aria_label="Verdicts")


def _finding(result: Result) -> str:
    found = [
        f"{failure.check}, refuted"
        if isinstance(failure, Refutation)
        else f"{failure.check}, in {plural(len(failure.trace.updates), 'update')}"
        for failure in result.failures
    ]
    held = f"{plural(len(result.stats.checks), 'check')} held"
    held += f", up to {sizes}" if (sizes := reach(result)) else ""
    return "; ".join(found or reservations(result)) or held
