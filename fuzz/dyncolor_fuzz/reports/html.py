"""A report as one page that needs no other file and no network."""

import base64
import hashlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

from dyncolor_fuzz.reports.document import Cell, Document, Sentence, Table
from dyncolor_fuzz.reports.proofs import counts, particulars
from dyncolor_fuzz.reports.result import Report
from dyncolor_fuzz.reports.web.blocks import badge, render, section
from dyncolor_fuzz.reports.web.markup import Markup, static, tag
from dyncolor_fuzz.reports.wording import plural

if TYPE_CHECKING:
    from dyncolor_spec.proofs import ClaimResult

_FOOTER = (
    "A target's pass is testing and not proof: it holds for the updates that were checked. "
    "A claim holds for the range and under the assumptions that it states."
)


def page(report: Report) -> str:
    documents = [result.document() for result in report.results]
    script, headline = static("page.js"), _headline(report, documents)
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
        tag("style", map(static, ("page.css", "chart.css", "drawing.css", "places.css"))),
    )
    header = tag("p.brand", "dyncolor report"), tag("h1", badge(report.verdict), " ", headline)
    main = tag(
        "main",
        _overview(report, documents),
        (section(document, f"target-{i}") for i, document in enumerate(documents, 1)),
        _claims(report.claims) if report.claims else None,
    )
    body = tag("body", tag("header", header), main, tag("footer", _FOOTER), tag("script", script))
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"


def _headline(report: Report, documents: Sequence[Document]) -> str:
    parts = []
    if results := report.results:
        passed = sum(result.verdict == "pass" for result in results)
        parts.append(f"{passed} of {plural(len(results), 'target')} passed")
    if found := sum(bool(c.failure) for document in documents for c in document.counterexamples):
        parts.append(plural(found, "counterexample"))
    if claims := report.claims:
        expected = sum(claim.verdict == "pass" for claim in claims)
        parts.append(f"{expected} of {plural(len(claims), 'claim')} as expected")
    return ", ".join(parts) or "nothing was checked"


def _overview(report: Report, documents: Sequence[Document]) -> Markup | None:
    if opening := report.opening():
        return tag("section.card.opening", render(opening))
    rows: list[list[str | Cell]] = [
        [
            Cell(result.verdict, result.verdict),
            Cell(result.target.name, link=f"#target-{i}"),
            document.gist,
            f"{result.stats.updates:,}",
            f"{result.seconds:,.1f}",
        ]
        for i, (result, document) in enumerate(zip(report.results, documents, strict=True), 1)
    ]
    if claims := report.claims:
        verdict, link = Report(claims=claims).verdict, Cell("proofs", link="#proofs")
        seconds = sum(claim.seconds for claim in claims)
        rows.append([Cell(verdict, verdict), link, counts(claims), "", f"{seconds:,.1f}"])
    if len(rows) < 2:
        return None
    table = Table(["verdict", "target", "finding", "updates", "seconds"], rows, "<<<>>")
    return tag("nav.card.overview", render([table]), aria_label="Verdicts")


def _claims(claims: "Sequence[ClaimResult]") -> Markup:
    return tag(
        "section.card",
        tag("h2", badge(Report(claims=claims).verdict), " Proofs"),
        tag("p.quiet", f"{plural(len(claims), 'claim')}: {counts(claims)}"),
        map(_claim, sorted(claims, key=lambda claim: claim.verdict == "pass")),
        id="proofs",
    )


def _claim(claim: "ClaimResult") -> Markup:
    status, passed = badge(claim.verdict, claim.status), claim.verdict == "pass"
    if claim.verdict == "fail":
        status = badge("fail", f"{claim.status} unexpectedly")
    elif claim.status == "refuted":
        status = badge("undecided", "refuted as expected")
    name = tag("span.name", claim.name), tag("span.quiet.place", claim.place)
    summary = tag("summary", (tag("span", part) for part in (status, name, claim.statement)))
    expected = [] if passed else [Sentence("expected", claim.expected)]
    details = render([*expected, *particulars(claim, steps=True)])
    return tag("details.claim", summary, details, open=None if passed else "")
