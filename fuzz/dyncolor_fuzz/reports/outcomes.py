"""What a result says of each check, for the reports that show checks one by one."""

from dyncolor_fuzz.records.results import Result


def check_outcomes(result: Result) -> dict[str, str]:
    """`pass`, `fail` or `undecided` for each check.

    A run ends at its first failure, so a check passes only if the whole result does.
    """
    failed = {failure.check for failure in result.failures}
    otherwise = "pass" if result.verdict == "pass" else "undecided"
    names = sorted(result.tally.checks | failed)
    return {name: "fail" if name in failed else otherwise for name in names}


def reservations(result: Result) -> list[str]:
    """Why a result would be no pass even without its failures."""
    reasons = ["interrupted before the end"] * result.interrupted + result.doubts
    if not result.failures and (missed := result.tally.missed()):
        reasons.append(f"never reached: {', '.join(missed)}")
    return reasons
