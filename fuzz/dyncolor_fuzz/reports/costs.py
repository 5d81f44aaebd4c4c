"""Costs in words."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from dyncolor_fuzz.adversaries.workloads import Workload
from dyncolor_fuzz.records.costs import (
    AXES,
    DELTA,
    LENGTH,
    MEMORY,
    TIME,
    WORK,
    N,
    Quantity,
    Refutation,
)
from dyncolor_spec.growth import Gap

_UNITS = {
    TIME.name: ((1, " s"), (1e-3, " ms"), (1e-6, " µs"), (1e-9, " ns")),
    MEMORY.name: ((1e9, " GB"), (1e6, " MB"), (1e3, " kB"), (1, " B")),
}
_WIDTH = 100
_NOUNS = {"time": "an update takes", "work": "an update counts", "memory": "it holds"}


def figure(quantity: str, value: float) -> str:
    """
    >>> figure("time", 0.000354), figure("memory", 2.5e6), figure("recourse", 4096.2)
    ('354 µs', '2.5 MB', '4,096')
    """
    units = _UNITS.get(quantity, ((1, ""),))
    scale, unit = next((pair for pair in units if value >= 0.9995 * pair[0]), units[-1])
    value /= scale
    return (f"{value:,.0f}" if value >= 99.5 else f"{round(value, 3):.2g}") + unit


def size(axis: str, value: int) -> str:
    return f"{value:,} updates" if axis == LENGTH else f"{AXES[axis]} = {value:,}"


def describe_gap(workload: Workload, quantity: Quantity, gap: Gap) -> str:
    top = gap.large.low if gap.refutes else gap.large.high
    small, large = (figure(quantity.name, value) for value in (gap.small.high, top))
    unit = {WORK.name: " units of work", "recourse": " colors"}.get(quantity.name, "")
    large = "at least " * (top < 0.9 * gap.large.high) + large
    factor = gap.least if gap.refutes else gap.most
    return (
        f"on the workload {workload.name}, {_NOUNS.get(quantity.name, 'an update changes')} "
        f"{'at most ' * gap.small.unresolved}{small}{unit} at "
        f"{size(workload.axis, gap.small.size)} and {large} at "
        f"{size(workload.axis, gap.large.size)}: {factor:.1f} times "
        "the growth that the claim allows"
    )


def describe_reach(reach: Mapping[str, int]) -> str:
    sizes = {axis: size(axis, reach[axis]) for axis in (DELTA, N, LENGTH) if axis in reach}
    if "dense" in reach:
        dense = size(DELTA, reach["dense"]) + " in dense graphs"
        sizes[DELTA] = f"{sizes[DELTA]} ({reach['dense']:,} if dense)" if DELTA in sizes else dense
    return ", ".join(sizes.values())


def describe_trend(trend: Mapping[str, Any]) -> str:
    """As in `like Δ: 2.1 µs at 32, 354 µs at 8,192 (chase)`."""
    name, exponent = AXES[trend["axis"]], trend["exponent"]
    shape = {
        "flat": f"flat in {name}",
        "slow": f"about like log {name}",
        "power": f"like {name}" + (f"^{exponent:.1f}" if abs(exponent - 1) > 0.15 else ""),
    }[trend["shape"]]
    if trend["quantity"] == MEMORY.name:
        shape = f"over n+m, {shape}"
    ends = ", ".join(
        f"{'< ' * end['below']}{figure(trend['quantity'], end['value'])} at {end['size']:,}"
        for end in (trend["small"], trend["large"])
    )
    return f"{shape}: {ends} ({trend['workload']})"


def _wrapped(text: str) -> str:
    glued = text.replace(" = ", "\xa0=\xa0")
    lines = textwrap.fill(glued, _WIDTH, initial_indent="  ", subsequent_indent=" " * 11)
    return lines.replace("\xa0", " ")


def describe_refutation(refutation: Refutation) -> str:
    return (
        f"{_wrapped(f'{refutation.check}: {refutation.message}')}\n  again    {refutation.command}"
    )


def cost_lines(details: Mapping[str, Any]) -> Iterator[str]:
    """The claims that held, and how each quantity grows on the workload where it grows most."""
    cost = details.get("cost", {"claims": [], "trends": []})
    for claim in cost["claims"]:
        if claim["verdict"] == "pass":
            yield _wrapped(f"{claim['check']}: {claim['reason']}")
    for quantity in dict.fromkeys(trend["quantity"] for trend in cost["trends"]):
        own = [trend for trend in cost["trends"] if trend["quantity"] == quantity]
        lines = [*map(describe_trend, own)]
        if quantity != TIME.name and all(trend["shape"] == "flat" for trend in own):
            highest = figure(quantity, max(trend["large"]["value"] for trend in own))
            flat = f"flat: at most about {highest} for each update"
            linear = f"like n+m: at most about {highest} for each vertex and edge"
            lines = [linear if quantity == MEMORY.name else flat]
        yield f"  {quantity:<9}" + f"\n{' ' * 11}".join(lines)
