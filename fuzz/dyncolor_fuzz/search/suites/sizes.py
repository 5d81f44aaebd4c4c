"""Rules from the one number that a plan is asked for to the n, Δ and length of its run."""

from collections.abc import Callable

from dyncolor_fuzz.generators.builder import LONGEST_RUN, spread
from dyncolor_fuzz.search.suites import vizing
from dyncolor_fuzz.search.suites.needs import WIDEST_SCENARIO
from dyncolor_fuzz.search.suites.plan import Given, Size, Sizes
from dyncolor_spec.restrictions import RestrictedGraph


def exactly(n: int, max_degree: int, length: int = LONGEST_RUN) -> Sizes:
    return lambda _, given: Size(n, max_degree, length)


def by_degree(times: int, spare: int) -> Sizes:
    """The number is Δ, and n = times·Δ + spare."""

    def sizes(wanted: int, given: Given) -> Size:
        degree = given.scope.degree(wanted)
        return Size(times * degree + spare, degree)

    return sizes


def by_vertices(max_degree: int) -> Sizes:
    """The number is n."""
    return lambda n, given: Size(n, max_degree)


def rigid(shape: Callable[[int], tuple[int, ...]]) -> Sizes:
    """For a script that works only at the size that `shape` gives, whatever the scope."""
    return lambda size, given: Size(*shape(size))


def tour(_: int, given: Given) -> Size:
    return Size(5, min(2, given.scope.vertices(5) - 1))


def fan(spare: int) -> Sizes:
    """The number is Δ. Each neighbor of the hub gets a full star of its own."""

    def sizes(wanted: int, given: Given) -> Size:
        degree = max(given.profile.tight_degree or 0, wanted)
        return Size((degree + 4) * degree + spare, degree)

    return sizes


def two_paths(length: int, given: Given) -> Size:
    """The number is the length of each path. Δ is the least at which colors can run out."""
    degree = given.profile.tight_degree or 3
    return Size(vizing.reserve_for(degree) + 3 * length, degree)


def bottom_level(_: int, given: Given) -> Size:
    full = given.profile.parameters["beta"] ** 4
    return Size(3 * full, full + 2)


def top_level(_: int, given: Given) -> Size:
    beta = given.profile.parameters["beta"]
    degree = max(beta**j for j in range(10) if beta**j < WIDEST_SCENARIO) + 1
    return Size(degree + 1, degree)


def at_random(lengths: tuple[int, int], vertices: tuple[int, int] | None = None) -> Sizes:
    """The number is about Δ. Unless `vertices` gives its range, n is drawn around Δ."""

    def sizes(degree: int, given: Given) -> Size:
        pick = given.pick
        if not pick(4):  # a power of two, or next to one
            degree = max(1, (1 << degree.bit_length() - 1) + pick(3) - 1)
        degree = given.scope.degree(degree)
        near = (degree + 1, degree + 2, 2 + pick(degree + 1), degree + 2 + pick(degree + 2))
        n = (*near, 2 * degree + pick(3), 3 * degree + 2 + pick(degree + 8))[pick(6)]
        if vertices:
            n = spread(pick, *vertices)
        return Size(min(n, 1100), degree, spread(pick, *lengths))

    return sizes


def independent(lengths: tuple[int, int]) -> Sizes:
    """Δ, n and the length are each drawn apart, often from one of the target's constants."""

    def sizes(_: int, given: Given) -> Size:
        pick = given.pick

        def draw(low: int, high: int) -> int:
            if (near := [c for c in given.constants if low <= c <= high]) and not pick(3):
                constant = near[pick(len(near))]
                return constant + (pick(3) - 1 if pick(3) == 0 else pick(2 * constant))
            return spread(pick, low, high)

        degree = draw(1, 600) if pick(3) == 0 else 2 + pick(7)
        return _long_run(max(draw(8, lengths[1] // 2), degree + 2), degree, draw(*lengths), given)

    return sizes


def around_count(count: int, given: Given) -> Size:
    """The number may be a count of updates, edges or vertices, which the run passes many times.

    Three neighboring numbers give a small graph, a sparse one and a denser one.
    """
    n, degree = ((40, 6), (2 * count, 3), (count, 8))[count % 3]
    return _long_run(n, degree, min(8 * count + 500, max(4 * count, 48_000)), given)


def across_degree(degree: int, given: Given) -> Size:
    """The number is a degree that the hubs of the run pass many times, up and down."""
    most = given.scope.degree(degree + degree // 4 + 2 if degree % 3 else 2 * degree + 2)
    return _long_run(2 * most + 8, most, min(60 * degree, 12 * degree + 10_000), given)


def _long_run(n: int, degree: int, length: int, given: Given) -> Size:
    """To keep a graph a forest, or bipartite, can cost n for each insertion."""
    restricted = isinstance(given.scope.contract.empty_graph(2, 1), RestrictedGraph)
    return Size(n if not restricted else min(n, 1100), degree, length)
