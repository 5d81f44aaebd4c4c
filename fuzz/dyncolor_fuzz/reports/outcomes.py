"""What a result says of each check, for the reports that show checks one by one."""

from dyncolor_fuzz.model.milestones import Shortfall, script_failed
from dyncolor_fuzz.model.results import Result


def check_outcomes(result: Result) -> dict[str, str]:
    """`pass`, `fail` or `undecided` for each check.

    A run ends at its first failure, so a check passes only if the whole result does. A claim about
    a cost has a verdict of its own.
    """
    failed = {failure.check for failure in result.failures}
    otherwise = "pass" if result.verdict == "pass" else "undecided"
    names = sorted(result.stats.checks | failed)
    claims = result.details.get("cost", {}).get("claims", ())
    held = {claim["check"]: "pass" for claim in claims if claim["verdict"] == "pass"}
    return {name: "fail" if name in failed else held.get(name, otherwise) for name in names}


def shallows(result: Result) -> list[str]:
    """What a shallow search missed, and what would reach it. Nothing for a failure."""
    stats, missed = result.stats, result.milestones_that_are("missed")
    if result.failures or not missed:
        return []
    figures = {
        m.gauge: f"{m.gauge} {m.need:,} (reached {stats.peaks.get(m.gauge, 0):,})" for m in missed
    }
    return [f"missed {', '.join(figures.values())}", f"To go further, {further(result)}."]


def further(result: Result) -> str:
    """What would make a shallow pass full, as the end of a sentence."""
    stats = result.stats
    if "campaign" in result.details:
        return "give it more --time"
    if "swarm" not in result.details.get("engines", ["swarm"]):
        return "add --engine swarm"
    if stats.target.refused or stats.has(Shortfall.LEFT_OUT, Shortfall.TOO_SLOW):
        return "declare the sizes that the target is meant for, with --max-n or --max-degree"
    if all(script_failed(m, stats) for m in result.milestones_that_are("missed")):
        return "replay a sequence of your own that reaches what the script could not"
    return "add --full"


def ruled_out(result: Result) -> str:
    """The milestones that could not be forced on this target."""
    return ", ".join(f"{m.gauge} {m.need:,}" for m in result.milestones_that_are("ruled out"))


def reservations(result: Result) -> list[str]:
    """Why a result would be no pass even without its failures."""
    reasons = ["interrupted before the end"] * result.interrupted + result.reasons
    if not result.failures and (missed := result.stats.missed()):
        reasons.append(f"never reached: {', '.join(missed)}")
    return reasons
