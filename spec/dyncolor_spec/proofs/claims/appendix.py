"""Appendix A: which problems are locally fixable."""

from z3 import And, Function, Implies, Ints, IntSort, Not, Or, Reals

from dyncolor_spec.fixability import DEFAULT_NODES as NODES
from dyncolor_spec.fixability import PROBLEMS, Problem, Witness, check, check_slocal
from dyncolor_spec.fixability.problems import least_changes
from dyncolor_spec.proofs.claim import Claim, Section, Steps, refuted_by
from dyncolor_spec.proofs.counting import all_holders, free, free_colors, over_sums, sequences
from dyncolor_spec.proofs.steps import Induction, Lemma, Search, Term

section = Section()

PLACE = "Appendix A"
_ON_EDGES = "edge coloring, with the edges as the nodes,"
_DOUBTED = "§1, which doubts it"
_BOTH, _SLOCAL = "Properties A.1 and A.2", f"{PLACE}, Lemma A.4"


def _scope(nodes: int, max_degree: int | None, cases: str = "assignments") -> str:
    bound = "each Δ that fits" if max_degree is None else f"Δ = {max_degree}"
    return f"all graphs of up to {nodes} vertices, {bound}, all {cases}"


def _text(witness: Witness | None) -> str | None:
    return None if witness is None else str(witness)


def problem_claims(
    problem: Problem, name: str, nodes: int = NODES, max_degree: int | None = None
) -> list[Claim]:
    """That anybody's problem is locally fixable, and that the SLOCAL(1) pass solves it."""
    claims, sizes = Section(), (nodes, max_degree)
    fixable = Search(_BOTH, lambda: _text(check(problem, *sizes)))
    said = "The problem is local and fixable."
    claims.add(name, f"{PLACE}, {_BOTH}", _scope(*sizes), said, fixable, finite=True)
    solved = Search("each order", lambda: _text(check_slocal(problem, *sizes)))
    said = "One pass that fixes each node in turn solves it."
    claims.add(f"{name}/slocal", _SLOCAL, _scope(*sizes, "orders"), said, solved, finite=True)
    return claims


def _fixable(name: str, subject: str, place: str, degree: int | None = None, **kind: str) -> None:
    """`degree` fixes Δ. `kind` goes to `Section.claim`."""
    search = Search(_BOTH, lambda: _text(check(PROBLEMS[name], NODES, degree)))
    scope, said = _scope(NODES, degree), f"{subject} is local and fixable."
    section.add(f"fixable-{name}", place, scope, said, search, finite=True, **kind)


_fixable("vertex-coloring", "(Δ+1)-vertex coloring", PLACE)
_fixable(
    "edge-coloring-printed",
    "(2Δ−1)-edge coloring, with each vertex holding the colors of its edges,",
    PLACE,
    corrected_by="fixable-colorings",
)
_fixable("edge-coloring", f"(2Δ−1)-{_ON_EDGES}", f"{PLACE}, corrected")


@section.claim("fixable-colorings", f"{PLACE}, corrected", "all graphs")
def _colorings() -> Steps:
    """(Δ+1)-vertex coloring, and (2Δ−1)-edge coloring with the edges as the nodes, are fixable:
    some color is at no neighbor, and taking it leaves each neighbor as valid as it was.
    """
    delta, degree_u, degree_v = Reals("Δ degree_u degree_v")
    old, new, theirs, others = Ints("old new neighbor_color its_other_clashes")
    ends = [degree_u >= 0, degree_v >= 0, degree_u <= delta, degree_v <= delta]

    def some_free(label: str, palette: Term, neighbors: Term) -> Lemma:
        given = [*ends, free_colors(palette), all_holders(palette) <= neighbors]
        return Lemma(label, given, free(palette) >= 1)

    def neighbor_valid(color: Term) -> Term:
        return And(color != theirs, others == 0)

    yield some_free("a vertex has at most Δ neighbors", delta + 1, degree_u)
    yield some_free("an edge touches at most 2Δ − 2 others", 2 * delta - 1, degree_u + degree_v - 2)
    yield Lemma(
        "a free color harms no neighbor",
        [new != theirs],
        Implies(neighbor_valid(old), neighbor_valid(new)),
    )


# At Δ = 2 the first witness is a path, which has a Δ-coloring. At Δ = 1 it would have none.
_fixable("delta-coloring", "Δ-vertex coloring", _DOUBTED, 2, corrected_by="fixable-colorings")
_fixable("vizing-coloring", f"(Δ+1)-{_ON_EDGES}", _DOUBTED, corrected_by="fixable-colorings")
_fixable(
    "mis",
    "Maximal independent set, with its usual validity function,",
    f"{PLACE}, which denies it",
    corrected_by="mis-double-star",
)


@section.claim("two-changes", f"{PLACE}, Lemma A.3", "all problems, all graphs")
def _fixed_twice() -> Steps:
    """If a problem has Properties A.1 and A.2, and all nodes are valid before the edge (u, v) comes
    or goes, then all are valid again after u and then v have been fixed.

    One node w, at four times: before the update, after it, after u's fix and after v's.
    """
    w, u, v = Ints("w u v")
    verdict, adjacent = (Function(name, IntSort(), IntSort()) for name in ("valid_at", "adjacent"))
    valid = [verdict(time) == 1 for time in range(4)]
    given = [valid[0], Implies(And(w != u, w != v), valid[1] == valid[0])]  # Property A.1
    for time, fixed in ((2, u), (3, v)):
        near = adjacent(fixed) == 1
        given += [
            Implies(w == fixed, valid[time]),  # Property A.2 (a)
            Implies(And(w != fixed, near, valid[time - 1]), valid[time]),  # Property A.2 (b)
            Implies(And(w != fixed, Not(near)), valid[time] == valid[time - 1]),  # Property A.1
        ]
    yield Lemma("any node ends up valid", given, valid[3])


@section.claim("mis-two-changes", f"{PLACE}, which denies it", "double stars with Δ ≤ 5")
@refuted_by("every assignment", corrected_by="mis-double-star")
def _two_changes() -> str | None:
    """After an insertion, some maximal independent set is at most two changes away, as Lemma A.3
    would have it under any validity function.
    """
    for delta in range(1, 6):
        if (changes := least_changes(delta)) > 2:
            return (
                f"Δ = {delta}: two stars of {delta - 1} leaves each, with their centers in the "
                f"set. Once the centers are joined, the nearest solution differs at {changes} "
                "vertices"
            )
    return None


@section.claim("mis-double-star", PLACE, "all Δ ≥ 1")
def _double_star() -> Steps:
    """Joining the centers of two stars, both in a maximal independent set, forces Δ changes."""
    delta, u, v = Reals("Δ u v")

    def star(center: Term, name: str) -> tuple[Induction, Term]:
        leaf, joined = sequences(f"leaf_{name} joined_{name}")
        count = over_sums(
            f"if {name} leaves the set, each of its leaves must join",
            {joined: leaf},
            lambda n: And(joined(n) >= 0, Implies(center == 0, joined(n) == n)),
            at=delta - 1,
            each=lambda n: [Or(leaf(n) == 1, And(leaf(n) == 0, center == 1))],
        )
        return count, 1 - center + joined(delta - 1)

    (count_u, at_u), (count_v, at_v) = star(u, "u"), star(v, "v")
    independent = [Or(u == 0, u == 1), Or(v == 0, v == 1), u + v <= 1]
    yield Lemma(
        "one center must leave", [delta >= 1, *independent, count_u, count_v], at_u + at_v >= delta
    )


@section.claim("slocal-pass", _SLOCAL, _scope(NODES, None, "orders"), finite=True)
def _slocal() -> Steps:
    """One pass that fixes each node in turn solves (Δ+1)-vertex and (2Δ−1)-edge coloring."""

    def search(name: str) -> Search:
        return Search(name, lambda: _text(check_slocal(PROBLEMS[name], NODES)))

    return map(search, ("vertex-coloring", "edge-coloring"))
