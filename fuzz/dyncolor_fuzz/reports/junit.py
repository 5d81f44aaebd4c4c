"""A report as JUnit XML: a suite for each target with a case for each check, and one of claims."""

from collections.abc import Sequence
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from dyncolor_fuzz.model.results import Report, Result
from dyncolor_fuzz.reports.outcomes import check_outcomes, reservations, shallows
from dyncolor_fuzz.reports.terminal import printable
from dyncolor_fuzz.reports.text import describe, describe_failure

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
    name, outcomes = result.target.name, check_outcomes(result)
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
            failures = [failure for failure in result.failures if failure.check == check]
            text = "\n\n".join(describe_failure(result, failure) for failure in failures)
            _add(case, "failure", text, type=check, message=failures[0].message)
        elif outcome == "undecided":
            why = "another check failed" if result.failures else "the result is inconclusive"
            _add(case, "skipped", message=f"undecided: {why}")
    if result.verdict == "inconclusive":  # skipped cases alone would leave the suite green
        case = _case(suite, name, "conclusive", 0)
        message = "; ".join(reservations(result))
        _add(case, "error", describe(result), type="inconclusive", message=message)
    elif shallow := shallows(result):
        _add(_case(suite, name, "depth", 0), "skipped", message=f"shallow: {'. '.join(shallow)}")
    _add(suite, "system-out", describe(result))
    _count(suite, result.seconds)


def _claim_suite(root: Element, claims: "Sequence[ClaimResult]") -> None:
    from dyncolor_fuzz.reports.proofs import describe  # it loads z3

    suite = _add(root, "testsuite", name="proofs")
    for claim in claims:
        case = _case(suite, "proofs", claim.name, claim.seconds)
        if claim.verdict == "fail":
            message = f"{claim.status}, but expected to be {claim.expected}"
            _add(case, "failure", describe(claim), type="claim", message=message)
        elif claim.verdict == "inconclusive":
            message = claim.reason or claim.status
            _add(case, "error", describe(claim), type="inconclusive", message=message)
        else:
            _add(case, "system-out", describe(claim))
    _count(suite, sum(claim.seconds for claim in claims))


def _case(suite: Element, group: str, name: str, seconds: float) -> Element:
    return _add(suite, "testcase", classname=group, name=name, time=f"{seconds:.3f}")


def _add(parent: Element, tag: str, text: str = "", /, **attributes: str) -> Element:
    """XML has no escape for most control characters or a lone surrogate, so they are spelled."""
    child = SubElement(parent, tag, {key: printable(value) for key, value in attributes.items()})
    child.text = printable(text)
    return child


def _count(element: Element, seconds: float) -> None:
    tags = {"tests": "testcase", "failures": "failure", "errors": "error"}
    if element.tag == "testsuite":  # the schemas allow it only there
        tags["skipped"] = "skipped"
    for attribute, tag in tags.items():
        element.set(attribute, str(len(element.findall(f".//{tag}"))))
    element.set("time", f"{seconds:.3f}")
