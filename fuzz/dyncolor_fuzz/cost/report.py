"""Costs in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from dyncolor_fuzz.cost.samples import (
    AXES,
    DELTA,
    LENGTH,
    MEMORY,
    TIME,
    WORK,
    N,
    Quantity,
)
from dyncolor_fuzz.cost.workloads.workload import Workload
from dyncolor_fuzz.reports.document import Block, Fact, Sentence
from dyncolor_fuzz.reports.wording import BYTES, SECONDS, listed, measured
from dyncolor_spec.growth import Gap

_UNITS = {TIME.name: SECONDS, MEMORY.name: BYTES}
_VERBS = {"time": "takes", "work": "counts", "recourse": "changes"}
_SAME_EXPONENT = 0.15
NO_RECOLORING = "no workload made it recolor anything as n grew"


def figure(quantity: str, value: float) -> str:
    """
    >>> figure("time", 0.000354), figure("memory", 2.5e6), figure("recourse", 4096.2)
    ('354 µs', '2.5 MB', '4,096')
    """
    return measured(value, _UNITS.get(quantity, ((1, ""),)))


def size(axis: str, value: int) -> str:
    return f"{value:,} updates" if axis == LENGTH else f"{AXES[axis]} = {value:,}"


def describe_gap(workload: Workload, quantity: Quantity, gap: Gap, *, worst_case: bool) -> str:
    unit = {WORK.name: " units of work", "recourse": " colors"}.get(quantity.name, "")
    update = "the costliest update" if worst_case else "an update"
    what = "it holds" if quantity == MEMORY else f"{update} {_VERBS[quantity.name]}"
    top = gap.large.low if gap.refutes else gap.large.high
    first, *between, last = gap.steady or (gap.small, gap.large)
    figures = [
        f"{'at most ' * first.unresolved}{figure(quantity.name, first.high)}{unit}",
        *(figure(quantity.name, point.high) for point in between),
        "at least " * (top < 0.9 * last.high) + figure(quantity.name, top),
    ]
    places = zip(figures, (first, *between, last), strict=True)
    factor = gap.least if gap.refutes else gap.most
    return (
        f"on the workload {workload.name}, {what} "
        f"{listed([f'{text} at {size(workload.axis, point.size)}' for text, point in places])}: "
        f"{factor:.1f} times the growth that the claim allows"
        + ", with no sign of levelling off"
        * bool(gap.steady)
    )


def describe_reach(reach: Mapping[str, int]) -> str:
    sizes = {axis: size(axis, reach[axis]) for axis in (DELTA, N, LENGTH) if axis in reach}
    if "dense" in reach:
        dense = size(DELTA, reach["dense"]) + " in dense graphs"
        sizes[DELTA] = f"{sizes[DELTA]} ({reach['dense']:,} if dense)" if DELTA in sizes else dense
    return ", ".join(sizes.values())


def describe_shape(trend: Mapping[str, Any]) -> str:
    """
    >>> for between in [0.9, 1.1], [0.45, 0.55], [0.6, 1.0], None:
    ...     print(describe_shape({"axis": "n", "shape": "power", "exponents": between}))
    like n
    like n^0.5
    like n^0.6 to n^1.0
    grows with n
    """
    name = AXES[trend["axis"]]
    if trend["shape"] != "power":
        return f"flat in {name}" if trend["shape"] == "flat" else f"about like log {name}"
    if not trend["exponents"]:
        return f"grows with {name}"
    low, high = trend["exponents"]
    if max(abs(low - 1), abs(high - 1)) <= _SAME_EXPONENT:
        return f"like {name}"
    if high - low <= _SAME_EXPONENT:
        return f"like {name}^{(low + high) / 2:.1f}"
    return f"like {name}^{low:.1f} to {name}^{high:.1f}"


def describe_trend(trend: Mapping[str, Any]) -> str:
    """As in `like Δ: 2.1 µs at 32, 354 µs at 8,192 (chase)`."""
    shape = "over n+m, " * (trend["quantity"] == MEMORY.name) + describe_shape(trend)
    ends = ", ".join(
        f"{'< ' * end['below']}{figure(trend['quantity'], end['value'])} at {end['size']:,}"
        for end in (trend["small"], trend["large"])
    )
    return f"{shape}: {ends} ({trend['workload']})"


def cost_facts(cost: Mapping[str, Any]) -> Iterator[Block]:
    """The claims that held, and how each quantity grows on the workload where it grows most."""
    for claim in cost["claims"]:
        if claim["verdict"] == "pass":
            yield Sentence(claim["check"], claim["reason"])
    for quantity in dict.fromkeys(trend["quantity"] for trend in cost["trends"]):
        own = [trend for trend in cost["trends"] if trend["quantity"] == quantity]
        lines = [*map(describe_trend, own)]
        if quantity != TIME.name and all(trend["shape"] == "flat" for trend in own):
            highest = figure(quantity, max(trend["large"]["value"] for trend in own))
            flat = f"flat: at most about {highest} for each update"
            linear = f"like n+m: at most about {highest} for each vertex and edge"
            lines = [linear if quantity == MEMORY.name else flat]
        yield Fact(quantity, lines, "\n")
