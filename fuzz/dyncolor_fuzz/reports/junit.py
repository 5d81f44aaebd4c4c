"""A report as JUnit XML: a suite for each target with a case for each check, and one of claims."""

from collections.abc import Sequence
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from dyncolor_fuzz.reports.proofs import describe
from dyncolor_fuzz.reports.result import Report, Result
from dyncolor_fuzz.reports.terminal import printable
from dyncolor_fuzz.reports.text import WIDTH, render, text

if TYPE_CHECKING:
    from dyncolor_spec.proofs import ClaimResult


def junit(report: Report) -> str:
    root = Element("testsuites", name="dyncolor")
    for result in report.results:
        _target_suite(root, result)
    if report.claims:
        _claim_suite(root, report.claims)
    _count(root, sum(float(suite.attrib["time"]) for suite in root))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _target_suite(root: Element, result: Result) -> None:
    name, outcomes, document = result.target.name, result.outcomes(), result.document()
    whole = text(document, width=WIDTH)
    suite = _add(root, "testsuite", name=name)
    properties = _add(suite, "properties")
    facts = {"verdict": result.verdict, "seed": result.seed, "updates": result.stats.updates}
    if result.depth:
        facts["depth"] = result.depth
    for key, value in facts.items():
        _add(properties, "property", name=key, value=str(value))
    share = result.seconds / max(len(outcomes), 1)  # checks run together, and readers add times up
    for check, outcome in outcomes.items():
        case = _case(suite, name, check, share)
        if outcome == "fail":  # most readers show only the first <failure> of a case
            found = [block for block in document.counterexamples if block.check == check]
            said = "\n\n".join(render([block], indent="  ", width=WIDTH) for block in found)
            _add(case, "failure", said, type=check, message=found[0].message)
        elif outcome == "undecided":
            why = "another check failed" if result.failures else "the result is inconclusive"
            _add(case, "skipped", message=f"undecided: {why}")
    if result.verdict == "inconclusive":  # skipped cases alone would leave the suite green
        case = _case(suite, name, "conclusive", 0)
        message = "; ".join(result.reservations())
        _add(case, "error", whole, type="inconclusive", message=message)
    elif document.shallow:
        _add(_case(suite, name, "depth", 0), "skipped", message=f"shallow: {document.shallow}")
    _add(suite, "system-out", whole)
    _count(suite, result.seconds)


def _claim_suite(root: Element, claims: "Sequence[ClaimResult]") -> None:
    suite = _add(root, "testsuite", name="proofs")
    for claim in claims:
        case, said = _case(suite, "proofs", claim.name, claim.seconds), describe(claim, width=WIDTH)
        if claim.verdict == "fail":
            message = f"{claim.status}, but expected to be {claim.expected}"
            _add(case, "failure", said, type="claim", message=message)
        elif claim.verdict == "inconclusive":
            message = claim.reason or claim.status
            _add(case, "error", said, type="inconclusive", message=message)
        else:
            _add(case, "system-out", said)
    _count(suite, sum(claim.seconds for claim in claims))


def _case(suite: Element, group: str, name: str, seconds: float) -> Element:
    return _add(suite, "testcase", classname=group, name=name, time=f"{seconds:.3f}")


def _add(parent: Element, tag: str, content: str = "", /, **attributes: str) -> Element:
    """XML has no escape for most control characters or a lone surrogate, so they are spelled."""
    child = SubElement(parent, tag, {key: printable(value) for key, value in attributes.items()})
    child.text = printable(content)
    return child


def _count(element: Element, seconds: float) -> None:
    tags = {"tests": "testcase", "failures": "failure", "errors": "error"}
    if element.tag == "testsuite":  # the schemas allow it only there
        tags["skipped"] = "skipped"
    for attribute, tag in tags.items():
        element.set(attribute, str(len(element.findall(f".//{tag}"))))
    element.set("time", f"{seconds:.3f}")
