"""What a result says of the contract that it was judged by."""

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.results import Result
from dyncolor_fuzz.model.stats import ReadMode
from dyncolor_spec.contract import Contract

_GRAPHS = {"forest": "forests only", "bipartite": "bipartite graphs only"}


def narrowings(result: Result) -> list[str]:
    """Each way in which less was asked than a full coloring of any changing graph."""
    capabilities = result.stats.target.capabilities or Capabilities()
    contract, share = result.stats.target.contract or Contract(), result.stats.uncolored_share()
    said = [
        "static" if capabilities.static else "",
        "" if capabilities.deletes else "insert-only",
        _GRAPHS.get(contract.graphs or "", ""),
        f"degeneracy up to {contract.max_degeneracy}" if contract.max_degeneracy else "",
        f"problem {contract.problem.title}" if contract.problem else "",
        "" if share is None or result.failures else f"{_percent(share)} uncolored",
    ]
    return list(filter(None, said))


def palette_in_words(result: Result) -> str:
    facts = result.stats.target
    return f"of the {facts.palette_spec} spec" if facts.palette_spec else facts.palette or ""


def reading_in_words(result: Result) -> str:
    """Which colors a replay read, and when."""
    mode, capabilities = result.stats.mode, result.stats.target.capabilities or Capabilities()
    if mode is ReadMode.EVERY:
        what = "the function colored the graph" if capabilities.static else "all colors"
        return f"every: {what} after every update"
    if mode is ReadMode.STATIC:
        return "static: the function colored the graph at intervals and at the end"
    if mode is ReadMode.LAST:
        return "last: colors only where the trace says, and all after the last update"
    if not mode:
        return ""
    sweeps = result.details.get("sweeps")
    times = "once," if sweeps == 1 else f"{sweeps:,} times, at intervals and" if sweeps else ""
    text = f"sampled: all colors {times or 'at intervals and'} at the end"
    if mode is ReadMode.ON_DEMAND:
        return f"{text}, as the trace says"
    if capabilities.points:
        which = "some updates their" if result.stats.slow_reads else "each update its"
        text += f", and after {which} ends"
        text += " and what the target says it changed" if "changed" in capabilities.probes else ""
    return text


def _percent(share: float) -> str:
    """
    >>> [_percent(share) for share in (0, 0.00001, 0.25, 0.99999, 1)]
    ['0.0%', 'under 0.1%', '25.0%', 'over 99.9%', '100.0%']
    """
    if 0 < share < 0.001:
        return "under 0.1%"
    return "over 99.9%" if 0.999 < share < 1 else f"{share:.1%}"


def left_uncolored(result: Result) -> str | None:
    stats = result.stats
    if stats.uncolored_share() is None or not stats.target.capabilities:
        return None
    things = "edges" if stats.target.capabilities.edges else "vertices with an edge"
    when = "at the ends of the runs" if stats.runs > 1 else "at the end"
    text = f"{stats.census['uncolored']:,} of the {stats.census['of']:,} {things} {when}"
    if not stats.reached["uncolored"]:
        return f"{text}; nothing ever was, so the overflow is untested"
    if not stats.reached["colored-neighbors"]:
        return f"{text}; no two neighbors ever both had a color, which is no pass"
    return text
