"""The counting arguments that several claims cite, each as an induction over what is counted."""

from collections.abc import Callable, Mapping, Sequence

from z3 import And, Function, If, Or, RealSort

from dyncolor_spec.proofs.steps import Induction, Term

Of = Callable[[Term], Term]


def sequences(names: str) -> list[Term]:
    """One function of an index for each name."""
    return [Function(name, RealSort(), RealSort()) for name in names.split()]


def one_if(condition: Term) -> Term:
    return If(condition, 1.0, 0.0)


def is_count(value: Term) -> Term:
    """All that the proofs need to know of a natural number, which z3 takes as a real here."""
    return Or(value == 0, value == 1, value >= 2)


def over_sums(
    label: str,
    sums: Mapping[Term, Of],
    holds: Of,
    *,
    at: Term,
    given: Sequence[Term] = (),
    each: Callable[[Term], Sequence[Term]] = lambda n: (),
) -> Induction:
    """`holds(n)` for all n, where `total(n)` is `term(1) + … + term(n)` for each pair in `sums`.

    `each(n)` is what is known of the n-th item.
    """
    return Induction(
        label,
        given,
        holds,
        at,
        base=[total(0) == 0 for total in sums],
        step=lambda n: [
            *(total(n + 1) == total(n) + term(n + 1) for total, term in sums.items()),
            *each(n + 1),
        ],
    )


holders, all_holders, free = sequences("holders all_holders free")


def free_colors(palette: Term) -> Induction:
    """The pigeonhole principle: `holders(c)` things have the color c, `all_holders` is their sum,
    and `free(palette)` counts the colors that nothing has.
    """
    return over_sums(
        "each color that is not free has at least one holder",
        {all_holders: holders, free: lambda c: one_if(holders(c) == 0)},
        lambda n: And(free(n) <= n, free(n) >= n - all_holders(n)),
        at=palette,
        each=lambda c: [is_count(holders(c))],
    )


own_rise, phi_rise = sequences("own_rise phi_rise")


def mirrored(pairs: Term) -> Induction:
    """When x is recolored, Φ rises by `phi_rise(pairs)`, and Σ_i D*_i(x) by `own_rise(pairs)`.

    The sums run over the pairs of an index i and a neighbor u. Such a pair is counted in D*_i(x)
    if u has x's prefix, and in D*_i(u) if x has u's. No other term of Φ mentions x.
    """
    old, new, theirs = sequences("old_prefix new_prefix their_prefix")

    def at_x(n: Term) -> Term:
        return one_if(theirs(n) == new(n)) - one_if(theirs(n) == old(n))

    def at_u(n: Term) -> Term:
        return one_if(new(n) == theirs(n)) - one_if(old(n) == theirs(n))

    return over_sums(
        "the counters of the neighbors change by as much as those of x",
        {own_rise: at_x, phi_rise: lambda n: at_x(n) + at_u(n)},
        lambda n: phi_rise(n) == 2 * own_rise(n),
        at=pairs,
    )
