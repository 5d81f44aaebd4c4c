"""A pass of `cost`, in at most four ordinary sentences."""

from collections.abc import Mapping
from typing import Any

from dyncolor_fuzz.cost.report import describe_reach, describe_shape, figure
from dyncolor_fuzz.cost.samples import MEMORY, QUANTITIES, RECOURSE, TIME, WORK
from dyncolor_fuzz.reports.wording import listed, plural

_CLAIMED = {TIME.check: "update time", MEMORY.check: "space", RECOURSE.check: "recourse"}


def cost_summary(cost: Mapping[str, Any]) -> list[tuple[str, str]]:
    if "exported" in cost:
        return [("Saved", ", ".join(cost["exported"]))]
    played = plural(len({curve["workload"] for curve in cost["curves"]}), "workload")
    tried = f"{played} of an {cost['adversary']} adversary, up to {describe_reach(cost['reach'])}."
    further = "a larger --time allows larger sizes, and -v shows how each cost grows."
    if not cost["claims"]:
        further = "state a claim, as in --update-time 'log2(delta)'. -v shows the measurements."
    first = ("Held", _held(cost)) if cost["claims"] else ("Measured", _measured(cost))
    return [first, ("Tried", tried), ("To go further", further)]


def _held(cost: Mapping[str, Any]) -> str:
    claims = listed([f"{_CLAIMED[claim['check']]} {claim['claim']}" for claim in cost["claims"]])
    how = "for each single update" if cost["worst_case"] else "amortized"
    if [claim["check"] for claim in cost["claims"]] == [MEMORY.check]:
        return f"{claims}, up to a constant; the coloring stayed right."
    return f"{claims} ({how}, up to a constant); the coloring stayed right."


def _measured(cost: Mapping[str, Any]) -> str:
    phrases = []
    for quantity in QUANTITIES:
        own = [trend for trend in cost["trends"] if trend["quantity"] == quantity.name]
        if not own:
            continue
        shapes = [describe_shape(trend) for trend in own if trend["shape"] != "flat"]
        growth = shapes and f"grows {listed([shape.removeprefix('grows ') for shape in shapes])}"
        highest = figure(quantity.name, max(trend["large"]["value"] for trend in own))
        name = {WORK: "counted work", MEMORY: "memory for each vertex and edge"}
        phrases.append(f"{name.get(quantity, quantity.name)} {growth or f'stays within {highest}'}")
    return f"{'; '.join(phrases)}."
