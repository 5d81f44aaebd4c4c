"""The fixed runs, which every swarm plays, the cheapest first.

They make sure of what random runs reach only by luck: an id, a degree, a color, a path, a batch
and a run's length on the far side of each common limit.
"""

from collections.abc import Iterator

from dyncolor_fuzz.adversaries import needs
from dyncolor_fuzz.adversaries.plan import Case, Given
from dyncolor_fuzz.adversaries.table import PLANS
from dyncolor_fuzz.records.milestones import EDGES_VERTICES, STATIC_DEGREE, STATIC_VERTICES

Entry = tuple[str, int]
"""The name of a plan, and a size."""

_WIDEST_HUB = 200_000
_MOST_VERTICES = 2**21
_EARLY = 8


def _each(name: str, *sizes: int) -> list[Entry]:
    return [(name, size) for size in sizes]


def _full(degree: int) -> list[Entry]:
    edges = "wide-edge-palette" if degree > 60 else "full-edge-palette"
    return [("full-palette", degree), (edges, degree)]


def _for_a_class(given: Given) -> Iterator[Entry]:
    yield from (*_full(5), ("hub", 34), ("short-backlog", 0), ("dribble", 0), ("hub", 130))
    yield from (("long-fan", 10), ("long-paths", 70), *_full(17), *_full(34), ("clique", 130))
    yield from (("long-fan", 20), ("long-paths", 280), *_each("far-ids", 2**7, 2**9, 2**11))
    yield from (("long-fan", 36), ("long-paths", 1100), ("two-hubs", 0), ("hub", 260))
    yield from (("ramp", 260), ("swapped-ramp", 260), *_full(66), ("chain", 1099))
    yield from (*_each("far-ids", 2**13, 2**15, 2**17), *_each("tall-hub", 260, 1030))
    yield from (("backlog", 0), ("tall-hub", 4110), ("long-paths", 4200), ("tied-fan", 70))
    yield from (("ebb", 140), ("swapped-ebb", 140), ("ebb", 1030), ("swapped-ebb", 1030))
    yield from _each("flood", 1100, 4400, 17_600)
    yield from (*_each("crowd", 50, 200), *_each("edge-crowd", 25, 100), *_full(130))
    yield from (*_each("pigeonhole", 74, 300), ("crowd", 1100), ("edge-crowd", 550))
    yield from (*_each("matching", 2050, 16_400, 131_200), ("conflicts", 400_000))
    yield "grind", 140_000
    many_edges = _each("many-edges", 2**11, 10_000, EDGES_VERTICES, 2**17)
    if given.subject.traits.edges:  # for vertex colors, the matching has had as many
        yield from many_edges[:-1]
    yield from (("long-fan", 70), *_full(258))
    if given.scope.max_degree:
        yield "tall-hub", min(given.scope.max_degree, _WIDEST_HUB)
    if given.scope.max_vertices:
        yield "far-ids", min(given.scope.max_vertices, _MOST_VERTICES)
    yield from (*many_edges, ("pigeonhole", 520))


def _for_a_function(given: Given) -> Iterator[Entry]:
    """Few static functions take linear time, so these stay small unless the scope asks for more."""
    for degree in (3, 4, 7, 16, 33, 66):
        yield from ((name, degree) for name in ("complete", "bipartite", "regular", "dense-random"))
    yield from (("tournament", 6), ("star", STATIC_DEGREE))
    for n in (301, STATIC_VERTICES):
        yield from (("cycle", n), ("sparse-random", n))
    yield "tournament", 10
    if not given.subject.traits.edges:
        yield from _each("complete", 130, STATIC_DEGREE)
    if (degree := given.scope.max_degree or 0) > STATIC_DEGREE:
        yield from _each("star", *_up_to(degree))
    if (n := given.scope.max_vertices or 0) > STATIC_VERTICES:
        yield from _each("large-random", *_up_to(min(n, 2**18)))


def _up_to(top: int) -> list[int]:
    return [top >> shift for shift in range(20, 0, -2) if top >> shift >= 256] + [top]


def _cases(entries: Iterator[Entry] | list[Entry], given: Given) -> list[Case]:
    """Those that the scope cuts down to the same size are played once."""
    cases = {}
    for name, size in entries:
        if PLANS[name].suits(given.subject):
            case = PLANS[name].at(size, given).within(given.scope)
            cases[name, case.n, case.max_degree, case.milestone] = case
    return [*cases.values()]


def merges(given: Given) -> list[Case]:
    """The hard cases that are left when every insertion may have to join two components."""
    entries = [(name, k) for k in (6, 10) for name in ("tournament", "swapped-tournament")]
    return _cases([*entries, ("graft", 210), ("deep-graft", 3300)], given)


def fixed_runs(given: Given) -> list[Case]:
    if given.subject.traits.static:
        return _cases(_for_a_function(given), given)
    cases = _cases(_for_a_class(given), given)
    cases[_EARLY:_EARLY] = merges(given) if needs.narrow_contract(given.subject) else []
    return cases
