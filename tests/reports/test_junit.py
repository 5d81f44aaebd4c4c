from dataclasses import replace

import pytest

from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.reports.junit import junit
from dyncolor_fuzz.reports.result import Report
from dyncolor_fuzz.verify.job import VerifyReason
from reports.samples import SPELLED, claim, clash, crash, hostile, result

junitparser = pytest.importorskip("junitparser")


def read(*results, claims=()):
    return junitparser.JUnitXml.fromstring(junit(Report(results, claims)).encode())


def outcomes(suite):
    return {case.name: [type(entry).__name__ for entry in case.result] for case in suite}


def test_a_pass_has_a_passing_case_for_each_target_and_check():
    suites = list(read(result(), result(name="other.py:Other")))
    assert [outcomes(suite) for suite in suites] == [{"crash": [], "palette": [], "proper": []}] * 2
    assert {case.classname for case in suites[1]} == {"other.py:Other"}
    assert sum(case.time for case in suites[0]) == suites[0].time == 1.5


def test_a_failure_carries_its_counterexample_and_leaves_the_other_checks_undecided():
    (suite,) = read(result(clash()))
    assert outcomes(suite) == {"crash": ["Skipped"], "palette": ["Skipped"], "proper": ["Failure"]}
    (failure,) = list(suite)[-1].result
    assert failure.message == clash().message
    assert "+ 0 1, + 2 0" in failure.text
    assert "dyncolor replay out/clash.trace mine.py:Mine" in failure.text


def test_failures_of_one_check_share_one_element():
    (suite,) = read(result(clash(), replace(clash(), template="a second fault"), crash()))
    assert outcomes(suite) == {"crash": ["Failure"], "palette": ["Skipped"], "proper": ["Failure"]}
    text = list(suite)[-1].result[0].text
    assert clash().message in text and "a second fault" in text


def test_a_failure_before_any_check_began_is_still_a_case():
    (suite,) = read(replace(result(crash()), stats=Stats()))
    assert outcomes(suite) == {"crash": ["Failure"]}


@pytest.mark.parametrize(
    ("inconclusive", "reason"),
    [
        (result(reached=["deletion"]), "never reached: conflict"),
        (result(interrupted=True), "interrupted before the end"),
        (
            replace(result(), stats=Stats(notes=[VerifyReason.NO_ENGINE(why="no engine")])),
            "no engine",
        ),
    ],
)
def test_an_inconclusive_result_is_an_error_and_nothing_in_it_passes(inconclusive, reason):
    (suite,) = read(inconclusive)
    *checks, last = suite
    assert all(case.is_skipped for case in checks)
    assert (last.name, last.result[0].message, suite.errors) == ("conclusive", reason, 1)


def test_a_claim_passes_if_it_has_its_expected_status():
    claims = [
        claim("true"),
        claim("erratum", "refuted", "refuted"),
        claim("false", "refuted", witness="Δ = 3"),
        claim("hard", "unknown", reason="out of work"),
    ]
    (suite,) = read(claims=claims)
    assert outcomes(suite) == {"true": [], "erratum": [], "false": ["Failure"], "hard": ["Error"]}
    assert "Δ = 3" in list(suite)[2].result[0].text


def test_the_counts_are_those_of_the_cases():
    xml = read(result(), result(clash()), result(interrupted=True), claims=[claim("true")])
    assert (xml.tests, xml.failures, xml.errors, xml.time) == (11, 1, 1, 4.5)
    assert [suite.skipped for suite in xml] == [0, 2, 3, 0]


def test_any_text_stays_text():
    found, refuted = hostile()
    target, proofs = read(found, claims=[refuted])
    failure = list(target)[-1].result[0]
    assert target.name == f"{SPELLED}:Mine"
    assert failure.message == next(iter(proofs)).name == SPELLED
    assert f"log\n    {SPELLED}" in failure.text
