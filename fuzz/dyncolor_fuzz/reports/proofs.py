"""Claims in words, for the text and for the page."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from dyncolor_fuzz.reports.document import Sentence
from dyncolor_fuzz.reports.result import Report
from dyncolor_fuzz.reports.text import render
from dyncolor_fuzz.reports.wording import plural

if TYPE_CHECKING:  # it loads z3
    from dyncolor_spec.proofs import ClaimResult

_STATUS_WIDTH = 9


def particulars(claim: "ClaimResult", *, steps: bool) -> list[Sentence]:
    """For which values it was decided, and on what grounds."""
    said = [
        ("range", claim.scope),
        *(("assumes", assumption) for assumption in claim.assumptions),
        *(("step", step) for step in claim.steps if steps),
        ("witness", claim.witness),
        ("reason", claim.reason),
        ("holds instead", claim.correction),
    ]
    return [Sentence(label, text) for label, text in said if text]


def describe(claim: "ClaimResult", *, steps: bool = False, width: int | None = None) -> str:
    heading = f"{claim.status:<{_STATUS_WIDTH}}{claim.name}  ({claim.place})"
    if claim.verdict == "fail":
        heading += f"  FAIL: expected to be {claim.expected}"
    elif claim.status == "refuted":
        heading += "  as expected"
    blocks = [Sentence("", claim.statement), *particulars(claim, steps=steps)]
    return f"{heading}\n{render(blocks, indent=' ' * _STATUS_WIDTH, width=width)}"


def counts(claims: "Sequence[ClaimResult]") -> str:
    """How many have each status. Those that did not pass are named."""
    passed = Counter[str](claim.status for claim in claims if claim.verdict == "pass")
    words = {"proved": "proved", "checked": "checked", "refuted": "refuted as expected"}
    parts = [f"{passed[status]} {words[status]}" for status in words if passed[status]]
    for verdict, caption in (("fail", "FAILED"), ("inconclusive", "unknown")):
        if names := [claim.name for claim in claims if claim.verdict == verdict]:
            parts.append(f"{len(names)} {caption} ({', '.join(names)})")
    return ", ".join(parts)


def summarize(claims: "Sequence[ClaimResult]") -> str:
    seconds = sum(claim.seconds for claim in claims)
    return f"{plural(len(claims), 'claim')} in {seconds:.1f} s: {counts(claims)}"


def proofs_line(claims: "Sequence[ClaimResult]") -> str:
    """What `verify` says of the whole catalog."""
    said = (
        f"{counts(claims)}. z3 proves a claim for all values, or it is checked over a range. The "
        "refuted are known to be false, like the paper's misprints. `dyncolor prove` shows each."
    )
    return render([Sentence(f"{Report(claims=claims).verdict.upper()} proofs", said)])
