"""The formulas that are proved are the ones that the reference algorithms run."""

import random
from fractions import Fraction
from itertools import combinations, pairwise, product
from math import floor

import pytest
import z3

from dyncolor.algorithms import parameters, tuples_local
from dyncolor.algorithms.edge_tree import EdgeLocal, EdgeTree
from dyncolor.algorithms.levels import Levels
from dyncolor.algorithms.tuples import Tuples
from dyncolor.algorithms.tuples_local import TuplesLocal
from dyncolor.algorithms.two_level import TwoLevel
from dyncolor_spec.proofs import formulas
from dyncolor_spec.proofs.parameters import pieces, shape_at


def churn(colorer, n, steps, seed):
    """Fill and drain a graph twice. Yields its adjacency and the update after each one."""
    rng = random.Random(seed)
    absent, present = list(combinations(range(n), 2)), []
    adj = {v: set() for v in range(n)}
    for step in range(steps):
        filling = (rng.random() < 0.9) == (4 * step // steps % 2 == 0)
        inserting = bool(absent) and (filling or not present)
        source, target = (absent, present) if inserting else (present, absent)
        u, v = source.pop(rng.randrange(len(source)))
        target.append((u, v))
        adj[u] ^= {v}
        adj[v] ^= {u}
        (colorer.insert if inserting else colorer.delete)(u, v)
        yield adj, inserting, u, v


@pytest.mark.slow
def test_the_pieces_are_the_reference_s_parameters_at_both_ends():
    cover = pieces(3, 2**64)
    assert (cover[0].first, cover[-1].last) == (3, 2**64)
    assert all(a.last + 1 == b.first and a.value != b.value for a, b in pairwise(cover))
    for piece in cover:
        for delta in (piece.first, (piece.first + piece.last) // 2, piece.last):
            assert parameters.paper_parameters(delta) == piece.value


def test_single_values_agree_too():
    for delta in [*range(3, 330), 10**6, 2**64 + 1, 10**100]:
        assert parameters.paper_parameters(delta) == shape_at(delta)


def test_the_bounds_and_the_integer_test():
    for delta, lam, depth in product([1, 3, 16, 999, 1000, 2**64], [2, 3, 11, 33, 34], [1, 2, 5]):
        exact = [formulas.level_bound(delta, Fraction(lam), i) for i in range(depth + 1)]
        assert parameters.level_bounds(delta, lam, depth) == [floor(bound) for bound in exact]
        holds = parameters.holds(delta, lam, depth)
        assert holds == (exact[-1] < 1) == formulas.integer_test(delta, lam, depth)


def test_a_formula_means_the_same_to_z3():
    for a, b in product(range(1, 8), repeat=2):
        for formula in (formulas.midpoint, formulas.edge_palette):
            assert z3.simplify(formula(z3.IntVal(a), z3.IntVal(b))).as_long() == formula(a, b)
        tokens = z3.simplify(formulas.vertex_tokens(*map(z3.RealVal, (3, a, b))))
        assert tokens.as_fraction() == formulas.vertex_tokens(Fraction(3), a, b)


def test_the_warm_up_width():
    for delta in range(1, 200):
        width = TwoLevel(max_degree=delta).width
        assert [s for s in range(40) if formulas.warmup_width(delta, s)] == [width]


def potential(tuples, adj):
    return sum(
        tuples[u][:i] == tuples[v][:i]
        for u in adj
        for v in adj[u]
        for i in range(1, len(tuples[u]) + 1)
    )


def drops(colorer, n, steps):
    """For each repair and rebuild: the event, the adjacency, and how far Φ fell."""
    tuples = dict(colorer.probe_state()["tuples"])
    colorer.probe_events()
    for adj, *_ in churn(colorer, n, steps, seed=1):
        for event in colorer.probe_events():
            before = potential(tuples, adj)
            tuples[event[1]] = event[-1]
            yield event, adj, before - potential(tuples, adj)


def test_each_repair_of_the_reference_drops_by_the_proved_amount():
    colorer = Tuples(n=24, max_degree=23, depth=3)
    lam, seen = Fraction(colorer.parameters.lam), set()
    for (_, _, k, _), _, drop in drops(colorer, 24, 800):
        assert drop > 2 * formulas.least_drop(formulas.level_bound(23, lam, k - 1), lam)
        seen.add(k)
    assert seen == {1, 2, 3}


@pytest.mark.parametrize("depth", [1, 2, 3, 4])
def test_the_anchors_of_the_local_variant(depth):
    lams = []
    for anchor in range(300):
        band, shape = tuples_local._anchored(anchor, depth)
        cap = band[-1]
        assert band[0] == anchor - (cap - anchor)
        assert formulas.anchor_slack(
            anchor, parameters.choose_parameters(anchor, depth).lam, cap - anchor
        )
        assert formulas.integer_test(cap, shape.lam, depth)
        assert shape.lam == 2 or not formulas.integer_test(cap, shape.lam - 1, depth)
        exact = [formulas.level_bound(cap, Fraction(shape.lam), i) for i in range(depth + 1)]
        assert list(shape.bounds) == [floor(bound) for bound in exact]
        assert shape.lam <= 3 or (shape.lam - 3) ** depth < cap
        lams.append(parameters.choose_parameters(anchor, depth).lam)
    assert lams == sorted(lams)


def test_the_local_variant_drops_and_rebuilds_as_proved():
    colorer, seen = TuplesLocal(n=20, depth=2), set()
    for (kind, x, *rest), adj, drop in drops(colorer, 20, 900):
        lam, cap = Fraction(colorer._node[x].shape.lam), colorer._band[x][-1]
        if kind == "repair":
            assert drop > 2 * formulas.least_drop(formulas.level_bound(cap, lam, rest[0] - 1), lam)
        else:
            assert -drop <= 2 * len(adj[x]) / (lam - 1)
        seen.add(kind)
    assert seen == {"repair", "rebuild"}


@pytest.mark.parametrize(("beta", "leaves"), [(3, 3**5 + 1), (4, 4**4 + 1)])
def test_the_moves_of_the_reference_release_the_proved_tokens(beta, leaves):
    colorer = Levels(n=leaves + 1, max_degree=leaves, beta=beta)
    colorer.probe_events()
    level, directions = 4, set()

    def tokens(level, degree):  # the leaves stay at level 4
        own = formulas.vertex_tokens(Fraction(beta), beta ** (level - 1), degree)
        return (own if level > 4 else 0) - degree * level

    updates = [(colorer.insert, leaf, leaf) for leaf in range(1, leaves + 1)]
    updates += [(colorer.delete, leaf, leaf - 1) for leaf in range(leaves, 0, -1)]
    for update, leaf, degree in updates:
        update(0, leaf)
        for kind, _, new, *_ in colorer.probe_events():
            if kind == "move":
                assert degree <= beta**new and (new == 4 or degree >= beta ** (new - 1))
                least = beta ** (new - 1) / 2 if new > level else beta ** (level - 2) / 4
                assert tokens(level, degree) - tokens(new, degree) >= least
                directions.add(new > level)
                level = new
    assert directions == {True, False}


def test_the_reference_halves_at_the_proved_midpoint():
    colorer, halvings = EdgeTree(n=12), 0
    colorer.probe_events()
    for _ in churn(colorer, 12, 300, seed=2):
        for *_, spans in colorer.probe_events():
            for (left, right), following in pairwise(spans):
                z = formulas.midpoint(left, right)
                assert following in [(left, z), (z, right)]
                halvings += 1
    assert halvings > 100


def test_the_reference_recolors_just_the_edges_that_the_proof_counts():
    colorer, colors, most = EdgeLocal(n=9), {}, 0
    for adj, inserting, _, _ in churn(colorer, 9, 1500, seed=3):
        now = {tuple(sorted(edge)): color + 1 for edge, color in colorer.edge_coloring().items()}
        palette = {(u, v): formulas.edge_palette(len(adj[u]), len(adj[v])) for u, v in now}
        assert all(now[edge] <= palette[edge] for edge in now)
        if not inserting:
            outside = {edge for edge in now if colors[edge] > palette[edge]}
            assert {edge for edge in now if now[edge] != colors[edge]} == outside
            most = max(most, len(outside))
        colors = now
    assert 2 <= most <= 4
