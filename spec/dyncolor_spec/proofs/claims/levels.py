"""§3: the hierarchy of levels, and the colors that a vertex may draw from.

N(j) stands for |N_x(4, j)|. Each power of β is written as a multiple of the least one that occurs.
"""

from fractions import Fraction

from z3 import And, If, Implies, Ints, Not, Or, Reals, simplify

from dyncolor_spec.proofs.claim import Section, Steps, refuted_by
from dyncolor_spec.proofs.counting import is_count, one_if, over_sums, sequences
from dyncolor_spec.proofs.formulas import larger, repeated, vertex_tokens
from dyncolor_spec.proofs.steps import Fact, Lemma, Term, power

section = Section()

beta, unit = Reals("β unit")
_CLEAN = "after a move to level k, the bounds of Lemma 3.4 hold (moved-vertex-clean)"


def scaled(exponent: int) -> Term:
    """β^(ℓ−5+exponent), where `unit` is β^(ℓ−5) for the level ℓ in question."""
    return unit * repeated(beta, exponent)


@section.claim("blank-or-unique", "§3.1, Claim 3.1; §6.1", "all degrees")
def _blank_or_unique() -> Steps:
    """|B_x ∪ U_x| ≥ 1 + |N_x(4, i−1)|/2, for any palette of more than deg(x) colors."""
    palette, below, rest = Reals("palette below level_or_above")
    low, high, all_low, all_high, usable = sequences("low high all_low all_high usable")
    colors = over_sums(
        "a color that is neither takes a neighbor at x's level or above, or two below",
        {all_low: low, all_high: high, usable: lambda c: one_if(And(high(c) == 0, low(c) <= 1))},
        lambda n: usable(n) >= n - all_high(n) - all_low(n) / 2,
        at=palette,
        each=lambda c: [is_count(low(c)), is_count(high(c))],
    )
    neighbors = [all_low(palette) <= below, all_high(palette) <= rest]  # each has one color
    yield Lemma(
        "the neighbors are too few for the palette",
        [colors, *neighbors, palette >= below + rest + 1],
        usable(palette) >= 1 + below / 2,
    )


@section.claim("moved-vertex-clean", "§3.2, Lemma 3.4", "all β > 1 and all levels")
def _clean() -> Steps:
    """A dirty vertex that moves to the level k of Figure 1 has |N_x(4, k)| ≤ β^k and, if k > 4,
    |N_x(4, k−1)| ≥ β^(k−1), so it meets both invariants.

    The premises are from Figure 1: which invariant is broken at level i, and how k is chosen.
    """
    old, new = Reals("i k")
    count, cap = sequences("N beta_to")

    def fits(level: Term) -> Term:
        return count(level) <= cap(level)

    def fills(under: Term) -> Term:
        """Step 7, for the level that lies just above `under`."""
        return count(under) >= cap(under)

    # Each application becomes a variable, so z3 is told that these are functions.
    functions = [
        Implies(a == b, And(count(a) == count(b), cap(a) == cap(b)))
        for a, b in ((old, new - 1), (old - 1, new))
    ]
    powers = [beta > 1, unit > 0, cap(new - 1) == scaled(4), cap(new) == scaled(5)]
    powers.append(Implies(old == new + 1, cap(old - 5) == scaled(1)))
    known = [*functions, *powers, is_count(larger(old - new, new - old))]
    clean = And(fits(new), Implies(new > 4, And(fills(new - 1), count(new - 1) >= unit)))
    lonely = [new < old, count(old - 1) < cap(old - 5)]
    highest = Implies(new + 1 < old, Not(fills(new)))
    yield Lemma(
        "up: level k − 1 is the old one, or was passed over",
        [*known, new > old, Not(fits(old)), fits(new), Implies(new - 1 > old, Not(fits(new - 1)))],
        clean,
    )
    yield Lemma(
        "down to k > 4: level k + 1 is the old one, or was passed over",
        [*known, *lonely, new > 4, fills(new - 1), highest],
        clean,
    )
    yield Lemma(
        "down to level 4: level 5 is the old one, or was passed over",
        [*known, *lonely, new == 4, highest],
        clean,
    )


@section.claim(
    "bottom-level-printed",
    "§3.2, Lemma 3.4, case 3",
    "β = 21, from level 6",
    corrected_by="moved-vertex-clean",
)
def _bottom_printed() -> Steps:
    """A vertex that moves down to level 4 has |N_x(4, 4)| < β^0."""
    at_4, to_5 = Ints("N(4,4) N(4,5)")
    given = [at_4 >= 0, at_4 <= to_5, to_5 < 21 ** (6 - 5), at_4 < 21**4]
    yield Lemma("Invariant 3.2 is broken, and level 5 is passed over", given, at_4 < 1)


def _counted(level_x: Term, level_y: Term) -> Term:
    """What x adds to μ⁺_y of its color."""
    return If(level_x >= level_y, 1, 0)


i, j, k = Ints("i j k")


def _up(change: Term) -> Term:
    return _counted(i, j) + If(change, 1, 0) == _counted(k, j)


@section.claim(
    "move-up-counters-printed", "§3.2, Lemma 3.5", "all levels", corrected_by="move-counters"
)
def _counters_printed() -> Steps:
    """When x rises from level i to k, μ⁺_y stays right if it grows for each neighbor y at a level j
    with i ≤ j ≤ k.
    """
    yield Lemma("μ⁺_y counts x once", [i >= 4, j >= 4, k > i], _up(And(i <= j, j <= k)))


@section.claim("move-counters", "§3.2, Lemmas 3.5 and 3.6, corrected", "all levels")
def _counters() -> Steps:
    """When x rises from level i to k, μ⁺_y grows for i < j ≤ k. The other three rules for μ⁺, on
    the way up and down, are right as printed.
    """
    up, down = [i >= 4, j >= 4, k > i], [k >= 4, j >= 4, k < i]

    def rule(label: str, given: list[Term], change: Term, when: Term) -> Lemma:
        return Lemma(label, given, change == If(when, 1, 0))

    at_y, at_x = _counted(k, j) - _counted(i, j), _counted(j, k) - _counted(j, i)
    yield rule("up, μ⁺_y grows", up, at_y, And(i < j, j <= k))
    yield rule("up, μ⁺_x falls", up, -at_x, And(i <= j, j < k))
    yield rule("down, μ⁺_y falls", down, -at_y, And(k < j, j <= i))
    yield rule("down, μ⁺_x grows", down, at_x, And(k <= j, j < i))


@section.claim("tokens-up", "§3.2, Theorem 3.8, case 1", "all β > 1, so the least integer is 2")
def _tokens_up() -> Steps:
    """A move up to level k releases at least β^(k−1)/2 tokens."""
    old, new, held, degree = Reals("i k held degree")
    level, quota, theirs, below, through, released = sequences(
        "level quota their_below below through released"
    )

    def release(n: Term) -> Term:
        """The tokens gained by the edge to the n-th neighbor, and by that neighbor itself."""
        edge = larger(new, level(n)) - larger(old, level(n))
        left = theirs(n) - one_if(old < level(n)) + one_if(new < level(n))
        return edge + vertex_tokens(beta, quota(n), theirs(n)) - vertex_tokens(beta, quota(n), left)

    neighbors = over_sums(
        "an edge below level k loses a token, and a neighbor up to level k gains at most 1/(2β)",
        {
            below: lambda n: one_if(level(n) < new),
            through: lambda n: one_if(level(n) <= new),
            released: release,
        },
        lambda n: released(n) >= below(n) - through(n) / (2 * beta),
        at=degree,
        given=[beta > 1, new >= old + 1],
        each=lambda n: [Or(level(n) <= new - 1, level(n) >= new)],
    )
    clean = Fact(_CLEAN, And(below(degree) >= scaled(4), through(degree) <= scaled(5)))
    total = released(degree) + held - vertex_tokens(beta, scaled(4), below(degree))
    yield Lemma(
        "the edges below x lose more than its neighbors gain",
        [beta > 1, unit >= 1, held >= 0, neighbors, clean],
        total >= scaled(4) / 2,
    )


gained, below = Reals("Γ below")
held = vertex_tokens(beta, scaled(4), below)
BROKEN = [unit >= 1, below >= 0, below < unit]


def edge_gain(least_beta: int) -> Lemma:
    """(3.7) before its last inequality, with the series summed."""
    (top,) = Reals("i-5")
    count, series = sequences("N series")  # N(j) is taken as 0 below level k
    passed = over_sums(
        "the levels j < i − 5 were passed over, so N(j) < β^j, and these add up to a series",
        {series: lambda n: count(n - 1)},
        lambda n: series(n) <= power(beta, n) / (beta - 1),
        at=top,
        given=[beta >= least_beta],
        each=lambda n: [count(n - 1) < power(beta, simplify(n - 1))],
    )
    last_five = [count(top + j) for j in range(5)]
    return Lemma(
        "the edges gain Γ < (5 + 1/(β−1))·β^(i−5)",
        [
            beta >= least_beta,
            *BROKEN,
            passed,
            unit == power(beta, top),
            *(part <= below for part in last_five),
            Fact(
                "the edges gain Γ = Σ |N_x(4, j)| over k ≤ j < i, by exchanging two sums",
                gained == series(top) + sum(last_five),
            ),
        ],
        gained < (5 + 1 / (beta - 1)) * unit,
    )


@section.claim(
    "tokens-down",
    "§3.2, Theorem 3.8, case 2",
    "all β ≥ 4; the first part from β = 2, the second from β = 3",
)
def _tokens_down() -> Steps:
    """A vertex that moves down from level i held β^(i−2)/3 tokens or more, its edges gain less than
    β^(i−3), and the difference is at least β^(i−2)/12.
    """
    own = Lemma("θ(x) ≥ β^(i−2)/3 for β ≥ 2", [beta >= 2, *BROKEN], held >= scaled(3) / 3)
    edges = Lemma(
        "(3.7): Γ < β^(i−3) for β ≥ 3", [beta >= 3, unit >= 1, edge_gain(3)], gained < scaled(2)
    )
    yield own
    yield edges
    yield Lemma(
        "β^(i−2)/3 − β^(i−3) ≥ β^(i−2)/12 for β ≥ 4",
        [beta >= 4, unit >= 1, own, edges],
        held - gained > scaled(3) / 12,
    )


@section.claim(
    "tokens-down-beta-3",
    "§3.2, Theorem 3.8, case 2 (which takes β > 20)",
    "β = 3",
    corrected_by="tokens-down-sharp",
)
def _tokens_down_three() -> Steps:
    """The paper's bound on the drop, β^(i−2)/3 − β^(i−3), is positive below β = 4 too."""
    yield Lemma("the bound is positive", [beta == 3, unit >= 1], scaled(3) / 3 > scaled(2))


@section.claim("tokens-down-sharp", "§3.2, Theorem 3.8, case 2", "all β ≥ 3")
def _tokens_down_sharp() -> Steps:
    """Without the rounding to β^(i−2)/3 and β^(i−3), a move down releases over β^(i−2)/4 tokens."""
    degree, new_quota, new_below = Reals("degree new_quota new_below")
    quota, theirs, arrives, released = sequences("quota their_below arrives released")

    def release(n: Term) -> Term:
        after = vertex_tokens(beta, quota(n), theirs(n) + arrives(n))
        return vertex_tokens(beta, quota(n), theirs(n)) - after

    neighbors = over_sums(
        "a neighbor can only gain x below it, and so gains no tokens",
        {released: release},
        lambda n: released(n) >= 0,
        at=degree,
        given=[beta >= 3],
        each=lambda n: [is_count(arrives(n))],
    )
    total = held - vertex_tokens(beta, new_quota, new_below) + released(degree) - gained
    yield Lemma(
        "θ(x) − Γ > β^(i−2)/4",
        [beta >= 3, *BROKEN, edge_gain(3), neighbors, Fact(_CLEAN, new_below >= new_quota)],
        total > scaled(3) / 4,
    )


@section.claim(
    "tokens-down-beta-2",
    "§3.2, Theorem 3.8, case 2 (which takes β > 20)",
    "β = 2, levels 5 to 12, all lower neighbors at level 4",
)
@refuted_by("a star's center moves down", corrected_by="tokens-down-sharp")
def _tokens_down_two() -> str | None:
    """A move down releases tokens at β = 2 too."""
    return costly_descent(2, 12)


def costly_descent(beta: int, top: int) -> str | None:
    """A move down that adds tokens, by a vertex whose neighbors are all at level 4."""
    for old in range(5, top + 1):
        count = beta ** (old - 5) - 1
        new = max((k for k in range(5, old) if count >= beta ** (k - 1)), default=4)
        lost, gain = vertex_tokens(Fraction(beta), beta ** (old - 1), count), count * (old - new)
        if gain >= lost:
            return (
                f"a vertex with {count} neighbors moves from level {old} to level {new}: "
                f"it gives up {lost} tokens, and its edges gain {gain}"
            )
    return None
