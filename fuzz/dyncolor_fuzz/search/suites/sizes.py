"""Rules from the one number that a plan is asked for to the n, Δ and length of its run."""

from collections.abc import Callable

from dyncolor_fuzz.generators.builder import LONGEST_RUN
from dyncolor_fuzz.search.suites.plan import Given, Size, Sizes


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


def per_vertex(updates: float) -> Callable[[int, int], float]:
    """For `Plan.updates`."""
    return lambda n, degree: updates * n


def dense(n: int, degree: int) -> float:
    """For `Plan.updates`: a graph is filled up, and then changed a little."""
    return n * degree / 2 + 10 * n
