"""What a result says of the contract that it was judged by."""

from dyncolor_fuzz.model.results import Result

_GRAPHS = {"forest": "forests only", "bipartite": "bipartite graphs only"}


def narrowings(result: Result) -> list[str]:
    """Each way in which less was asked than a full coloring of any changing graph."""
    details, share = result.stats.details, result.stats.uncolored_share()
    said = [
        "static" * details.get("static", False),
        "insert-only" * details.get("insert_only", False),
        _GRAPHS.get(details.get("graphs", ""), ""),
        f"degeneracy up to {details['max_degeneracy']}" if "max_degeneracy" in details else "",
        f"problem {details['problem']}" if "problem" in details else "",
        "" if share is None or result.failures else f"{_percent(share)} uncolored",
    ]
    return list(filter(None, said))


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
    if stats.uncolored_share() is None or not stats.capabilities:
        return None
    things = "edges" if stats.capabilities.edges else "vertices with an edge"
    when = "at the ends of the runs" if stats.runs > 1 else "at the end"
    text = f"{stats.census['uncolored']:,} of the {stats.census['of']:,} {things} {when}"
    if not stats.reached["uncolored"]:
        return f"{text}; nothing ever was, so the overflow is untested"
    if not stats.reached["colored-neighbors"]:
        return f"{text}; no two neighbors ever both had a color, which is no pass"
    return text
