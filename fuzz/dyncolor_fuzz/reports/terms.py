"""What a result says of the contract that it was judged by."""

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.reports.result import Result
from dyncolor_spec.contract import Contract

_NO_PAIR = "no two neighbors ever both had a color"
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
        f"n from {contract.min_n}" if contract.min_n else "",
        f"problem {contract.problem.title}" if contract.problem else "",
        "" if share is None or result.failures else f"{_percent(share)} uncolored",
    ]
    return list(filter(None, said))


def palette_in_words(result: Result) -> str:
    facts = result.stats.target
    return f"of the {facts.palette_spec} spec" if facts.palette_spec else facts.palette or ""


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
        under_a_problem = stats.target.contract and stats.target.contract.problem
        why = "no clash was ever possible among the rest" if under_a_problem else _NO_PAIR
        return f"{text}; {why}, which is no pass"
    return text
