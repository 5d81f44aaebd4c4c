"""The page's section on the proofs."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from dyncolor_fuzz.reports.document import Fact
from dyncolor_fuzz.reports.result import Report
from dyncolor_fuzz.reports.web.blocks import badge, render
from dyncolor_fuzz.reports.web.markup import Markup, tag
from dyncolor_fuzz.reports.wording import plural

if TYPE_CHECKING:
    from dyncolor_spec.proofs import ClaimResult


def claims_section(claims: "Sequence[ClaimResult]") -> Markup:
    ordered = sorted(claims, key=lambda claim: claim.verdict == "pass")
    return tag(
        "section.card",
        tag("h2", badge(Report(claims=claims).verdict), " Proofs"),
        tag("p.quiet", f"{plural(len(claims), 'claim')}: {claims_summary(claims)}"),
        map(_claim, ordered),
        id="proofs",
    )


def claims_summary(claims: "Sequence[ClaimResult]") -> str:
    return ", ".join(f"{n} {status}" for status, n in Counter(map(_status, claims)).most_common())


def _status(claim: "ClaimResult") -> str:
    if claim.verdict == "fail":
        return f"{claim.status} unexpectedly"
    return "refuted as expected" if claim.status == "refuted" else claim.status


def _claim(claim: "ClaimResult") -> Markup:
    erratum = claim.verdict == "pass" and claim.status == "refuted"
    summary = tag(
        "summary",
        tag("span", badge("undecided" if erratum else claim.verdict, _status(claim))),
        tag("span", tag("span.name", claim.name), tag("span.quiet.place", claim.place)),
        tag("span", claim.statement),
    )
    facts: dict[str, Sequence[str | None]] = {
        "expected": [claim.expected if claim.verdict != "pass" else ""],
        "range": [claim.scope],
        "assumes": claim.assumptions,
        "witness": [claim.witness],
        "reason": [claim.reason],
        "holds instead": [claim.correction],
        "steps": [f"{i}. {step}" for i, step in enumerate(claim.steps, 1)],
    }
    details = render(Fact(label, [*filter(None, items)], "\n") for label, items in facts.items())
    return tag("details.claim", summary, details, open=None if claim.verdict == "pass" else "")
