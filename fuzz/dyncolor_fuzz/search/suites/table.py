"""The table of plans, from which `verify` and `fuzz` take what they play.

A row has a name, a script, a rule for its sizes, and what it needs. `Plan` describes the other
columns, which say who plays it.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import cycle

from dyncolor_fuzz.generators import batching, families, moves
from dyncolor_fuzz.model.milestones import EDGES_DEGREE, EDGES_VERTICES
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.search.suites import (
    basics,
    crowding,
    limits,
    needs,
    scenarios,
    sizes,
    sparse,
    spider,
    vizing,
    waves,
)
from dyncolor_fuzz.search.suites.needs import deletions, edge_colors, vertex_colors
from dyncolor_fuzz.search.suites.plan import Case, Given, Plan
from dyncolor_fuzz.search.suites.sizes import at_random, by_degree, by_vertices, exactly, rigid

_VERTEX, _EDGE, _TIGHT = [vertex_colors], [edge_colors], [needs.tight_palette]
_NARROW = [needs.narrow_contract]
_LEVELS, _BETA_2 = ("levels", "levels-local"), [needs.beta_of_2]
_SAMPLED, _BATCHED, _FITTED = "sampled", "batched", "fitted"


def _dense(n: int, degree: int) -> float:
    return n * degree / 2 + 10 * n


_SPARSE = [needs.sparsity, vertex_colors]

# fmt: off
_TABLE = (
    # The first runs of every swarm.
    Plan("tour", basics.tour, sizes.tour),
    Plan("wide-tour", basics.tour, exactly(8, 5)),
    Plan("first-hub", basics.first_hub, by_degree(1, 4)),
    Plan("first-clique", basics.clique, by_degree(1, 1), milestone=("first-colors", 0)),

    # The hard scripts, which are played around each boundary.
    Plan("full-palette", basics.full_palette, by_degree(1, 4), _VERTEX, _FITTED, "clique",
         updates=_dense, boundaries=(4, 256, 600), weight=0.08),
    Plan("edge-palette", basics.edge_palette, by_degree(3, 2), _EDGE, _FITTED, "edge palette",
         updates=lambda n, degree: 3 * degree**2, boundaries=(4, 256, 300), weight=0.4),
    Plan("edge-clique", basics.edge_clique, by_degree(1, 1), _EDGE, _FITTED, "clique",
         updates=_dense, boundaries=(4, 256, 300), weight=0.4),
    Plan("hub", basics.hub, by_degree(1, 8), (), _FITTED,
         updates=lambda n, degree: 8 * n, boundaries=(8, 256, 300)),
    Plan("tall-hub", limits.tall_hub, by_degree(1, limits.STOCK + 1), (), _SAMPLED, "hub",
         milestone=("degree", 4110), fixed=(260, 4110), boundaries=(301, 1024, 200_000)),
    Plan("chain", basics.chain, by_vertices(2), (), _FITTED, "chain",
         updates=lambda n, degree: n, boundaries=(16, 1024, 20_000)),
    Plan("graft", families.graft, rigid(lambda k: (3 * k, 3)), _VERTEX, _FITTED, "graft",
         updates=lambda n, degree: n, boundaries=(16, 1024, 20_000)),
    Plan("far-ids", limits.far_ids, by_vertices(3), (), _SAMPLED, "ids",
         updates=lambda n, degree: 700 + n / 12,
         fixed=(2**7, 2**9, 2**11, 2**13, 2**15), boundaries=(2000, 2**16, 2**21)),
    Plan("flood", batching.flood, rigid(lambda k: (2 * k + 2, 2)), (), _BATCHED, "flood",
         updates=lambda n, degree: n, fixed=(2200, 8800), boundaries=(16, 1024, 20_000)),
    Plan("long-run", waves.waves, sizes.around_count, (), _FITTED, "waves",
         boundaries=(16, 0, 100_000)),
    Plan("hub-waves", partial(waves.waves, hubs=2), sizes.across_degree, [deletions], _FITTED,
         "waves", boundaries=(16, 0, 5000)),
    Plan("long-fan", vizing.long_fan, sizes.fan(20), _TIGHT, _SAMPLED, "fan",
         updates=lambda n, degree: n * degree / 4, fixed=(10, 20, 36, 70), boundaries=(9, 0, 100)),
    Plan("long-paths", vizing.long_paths, sizes.two_paths, [*_TIGHT, deletions], _SAMPLED, "path",
         milestone=("two-colored-path", 1100), updates=lambda n, degree: 1000 + n,
         fixed=(70, 280, 1100, 4200), boundaries=(100, 0, 20_000), weight=0.08),

    # Other fixed runs. Most reach a milestone, after smaller ones that forecast the cost.
    Plan("farthest-ids", limits.far_ids, by_vertices(3), (), _SAMPLED, "ids",
         milestone=("vertices", 0), updates=lambda n, degree: n / 12, fixed=[2**17], weight=0.07),
    Plan("ramp", partial(limits.ramp, flips=[0], everywhere=True), by_degree(1, 24), _VERTEX,
         updates=lambda n, degree: 10 * n, fixed=[260]),
    Plan("swapped-ramp", partial(limits.ramp, flips=[1], everywhere=True), by_degree(1, 24),
         _VERTEX, updates=lambda n, degree: 10 * n, fixed=[260]),
    Plan("ebb", partial(limits.ebb, flip=0), by_degree(1, 8), _VERTEX, _SAMPLED, "ebb",
         updates=lambda n, degree: 3000 + 4 * n, fixed=(140, 1030)),
    Plan("swapped-ebb", partial(limits.ebb, flip=1), by_degree(1, 9), _VERTEX, _SAMPLED, "ebb",
         updates=lambda n, degree: 3000 + 4 * n, fixed=(140, 1030)),
    Plan("crowd", crowding.crowd, by_degree(5, 0), _VERTEX, _SAMPLED, "crowd",
         updates=lambda n, degree: 6 * n, fixed=(50, 200, 1100)),
    Plan("edge-crowd", crowding.edge_crowd, by_degree(2, 2), _EDGE, _SAMPLED, "crowd",
         updates=lambda n, degree: 12 * n, fixed=(25, 100, 550)),
    Plan("pigeonhole", crowding.pigeonhole, by_degree(1, 2), _VERTEX, _SAMPLED, "pigeonhole",
         milestone=("colors", 300), updates=_dense, fixed=(74, 300, 520)),
    Plan("tied-fan", partial(vizing.long_fan, tied=True), sizes.fan(21), _TIGHT, _SAMPLED, "tied",
         fixed=(20, 70)),
    Plan("matching", limits.fresh_pairs, by_vertices(1), _VERTEX, _SAMPLED, "pairs",
         updates=lambda n, degree: n / 2, fixed=(2050, 16_400, 131_200)),
    Plan("conflicts", limits.conflicts, exactly(5, 2), _VERTEX,
         milestone=("recolorings", 0), updates=lambda n, degree: 120_000, fixed=[0], weight=0.045),
    Plan("grind", basics.grind, exactly(6, 3, 132_000), milestone=("run-length", 0), fixed=[0]),
    Plan("many-edges", limits.many_edges, by_vertices(EDGES_DEGREE), _EDGE, _SAMPLED, "edges",
         milestone=("edges", EDGES_VERTICES), updates=lambda n, degree: 2 * n,
         fixed=(2**11, 10_000, EDGES_VERTICES), weight=0.12),
    Plan("most-edges", limits.many_edges, by_vertices(EDGES_DEGREE), (), _SAMPLED, "edges",
         updates=lambda n, degree: 2 * n, fixed=(2**11, 2**14, 2**17), weight=2),
    Plan("dribble", batching.dribble, exactly(12, 3, 400), (), _BATCHED, fixed=[0]),
    Plan("short-backlog", partial(batching.backlog, sizes=(3, 8, 20, 40, 40)), exactly(24, 5),
         (), _BATCHED, fixed=[0]),
    Plan("backlog", partial(batching.backlog, sizes=(300, 1100, 4200, 1100)), exactly(1100, 12),
         (), _BATCHED, milestone=("batch", 0), updates=lambda n, degree: 6700, fixed=[0]),
    Plan("tournament", partial(families.tournament, flip=0), rigid(lambda k: (2**k, k)), _NARROW,
         updates=lambda n, degree: n / 2, fixed=(6, 10)),
    Plan("swapped-tournament", partial(families.tournament, flip=1), rigid(lambda k: (2**k, k)),
         _NARROW, updates=lambda n, degree: n / 2, fixed=(6, 10)),
    Plan("spider", spider.spider, by_degree(2, 1), [needs.own_problem], _FITTED, "spider",
         updates=lambda n, degree: n, fixed=(5, 20, 70, 140, 270), boundaries=(8, 0, 300),
         weight=0.3),
    Plan("rival-trees", sparse.rival_trees, rigid(lambda k: (2**k, 2 * k)), _SPARSE, _FITTED,
         "trees", updates=lambda n, degree: n / 2, fixed=(5, 8, 11, 14), weight=0.1),
    Plan("lone-stars", sparse.lone_stars, by_degree(2, 2), [*_SPARSE, deletions], _FITTED, "stars",
         updates=_dense, fixed=(8, 40, 130), weight=0.2),
    Plan("attachment", sparse.attachment, rigid(lambda n: (n, n // 2)), [needs.sparsity], _FITTED,
         "attachment", fixed=(20, 60, 200, 2000), weight=0.3),

    # Graphs that are built without a look at the colors, for a static function.
    Plan("complete", families.complete, by_degree(1, 1), milestone=("colors", 257), updates=_dense),
    Plan("bipartite", partial(families.one_move, move=moves.bipartite), by_degree(2, 0),
         updates=_dense),
    Plan("regular", partial(families.one_move, move=moves.regular), by_degree(2, 1),
         updates=_dense),
    Plan("star", partial(families.one_move, move=moves.star), by_degree(1, 1), forecast="star"),
    Plan("cycle", families.cycle, by_vertices(2)),
    Plan("blind-tournament", partial(families.tournament, flip=0), rigid(lambda k: (2**k, k))),
    Plan("dense-random", families.random_graph, by_degree(3, 0), updates=_dense),
    Plan("sparse-random", families.random_graph, by_vertices(4)),
    Plan("large-random", families.random_graph, by_vertices(3), forecast="sparse"),

    # Random runs.
    Plan("tiny-mix", basics.mix, at_random((4, 400)), drawn=range(1, 5), share=0.12),
    Plan("small-mix", basics.mix, at_random((30, 4000)), drawn=range(3, 17), share=0.26, after=2e4),
    Plan("medium-mix", basics.mix, at_random((200, 20_000)),
         drawn=range(12, 71), share=0.20, after=3e5),
    Plan("dense-mix", basics.mix, at_random((1000, 60_000)), (), _FITTED,
         drawn=range(60, 141), share=0.18, after=3e6),
    Plan("densest-mix", basics.mix, at_random((1000, 80_000)), (), _FITTED,
         drawn=range(250, 301), share=0.05, after=5e7),
    Plan("sparse-mix", basics.mix, at_random((50, 3000), (70, 1100)),
         drawn=range(1, 41), share=0.06, after=1e6),
    Plan("long-mix", basics.mix, at_random((3000, 150_000)),
         drawn=range(1, 9), share=0.13, after=1e6),
    Plan("short-waves", waves.waves, sizes.independent((200, 6000)), (), _FITTED, "waves",
         share=0.2, after=3e5),
    Plan("waves", waves.waves, sizes.independent((4000, 60_000)), (), _FITTED, "waves",
         share=0.5, after=5e6),
    Plan("tiny-batches", basics.mix, at_random((4, 300)), (), _BATCHED,
         drawn=range(1, 7), share=0.08),
    Plan("batches", basics.mix, at_random((100, 20_000)), (), _BATCHED,
         drawn=range(3, 41), share=0.08, after=3e5),

    # Sequences for the statistical checks of `engines/chance.py`.
    Plan("hound", basics.hound, rigid(lambda d: (3 * d, d, 200 + 3 * d)), _VERTEX,
         drawn=range(20, 50)),
    Plan("conflict-churn", basics.conflict_churn, rigid(lambda d: (3 * d + 8, d, 3000))),

    # Scenarios. A stored corpus names one by its place among those of its spec: keep their order.
    Plan("crowded-clique", scenarios.crowded_clique, rigid(lambda k: (4 * k, k)),
         drawn=range(4, 12), aims_at=["blank-unique"]),
    Plan("staircase", scenarios.staircase, rigid(lambda k: (6 * k, k)), _BETA_2,
         drawn=range(35, 38), aims_at=_LEVELS),
    Plan("avalanche", scenarios.avalanche, exactly(38, 35), _BETA_2, aims_at=_LEVELS),
    Plan("rise-and-fall", scenarios.rise_and_fall, sizes.bottom_level, [needs.low_beta],
         aims_at=_LEVELS),
    Plan("leap", scenarios.leap, exactly(34, 33), _BETA_2, aims_at=_LEVELS),
    Plan("summit", scenarios.summit, sizes.top_level, [needs.very_low_beta], aims_at=_LEVELS),
    Plan("few-lookalikes", scenarios.lookalikes, exactly(32, 8), aims_at=["two-level", "tuples"]),
    Plan("lookalikes", scenarios.lookalikes, exactly(160, 40), aims_at=["tuples"]),
    Plan("many-lookalikes", scenarios.lookalikes, exactly(512, 128), aims_at=["tuples"]),
    Plan("domino", scenarios.domino, exactly(50, 24), aims_at=["two-level"]),
    Plan("early-domino", partial(scenarios.domino, short=1), exactly(50, 24),
         aims_at=["two-level"]),
    Plan("wide-domino", scenarios.domino, exactly(82, 40), aims_at=["tuples"]),
    Plan("twin-cliques", scenarios.twin_cliques, rigid(lambda k: (2 * k, k + 3)),
         drawn=range(11, 16), aims_at=["tuples-blocks"]),
    Plan("clique-tide", scenarios.clique_tide, rigid(lambda k: (k, k - 1)),
         drawn=range(8, 28), aims_at=["tuples-local", "tuples-blocks"]),
    Plan("ambush", scenarios.ambush, rigid(lambda k: (k + 16, k + 1)),
         drawn=range(20, 28), aims_at=["tuples-local"]),
    Plan("twin-stars", scenarios.twin_stars, rigid(lambda k: (4 * k + 2, 2 * k + 1)),
         drawn=range(2, 8), aims_at=["edge-tree", "edge-local"]),
    # No corpus names the scenarios from here on, so new ones go below.
    Plan("terraces", scenarios.terraces, exactly(85, 65), _BETA_2, aims_at=_LEVELS),
    Plan("ledge", scenarios.ledge, exactly(514, 513), _BETA_2, aims_at=_LEVELS),
    Plan("triplets", scenarios.triplets, rigid(lambda k: (3 * k, k + 6)),
         drawn=range(20, 25), aims_at=["tuples", "tuples-local", "tuples-blocks"]),
)
# fmt: on

PLANS = {plan.name: plan for plan in _TABLE}
_FIRST_UNCODED = [*PLANS].index("terraces")


def in_turn(plans: Sequence[tuple[Plan, Given]]) -> Iterator[tuple[int, Case]]:
    """Draw from each plan, round and round, and skip what does not suit the target or its scope.

    Yields each case with the place of its plan.
    """
    misses = 0
    for i, (plan, given) in cycle(enumerate(plans)):
        case = plan.draw(given)  # even if it does not suit: a corpus depends on every draw
        if plan.suits(given.profile) and case == case.within(given.scope):
            misses = 0
            yield i, case
        elif (misses := misses + 1) > 20 * len(plans):
            return


def coded_scenarios(given: Given) -> Iterator[Case]:
    """The scenarios of the target's inner spec, in the order by which a corpus names them."""
    plans = _TABLE[:_FIRST_UNCODED]
    own = [(plan, given) for plan in plans if given.profile.spec in plan.aims_at]
    return (case for _, case in in_turn(own))


def tour(scope: Scope) -> Case:
    """The first run of every search, on a graph so small that any target supports it."""
    return PLANS["tour"].draw(Given(scope=scope))


def __getattr__(name: str) -> tuple[str, ...]:
    """Until `dyncolor/cli/cost.py` takes `NAMES` from the catalog of workloads."""
    if name != "NAMES":
        raise AttributeError(name)
    from dyncolor_fuzz.cost.workloads.catalog import NAMES

    return NAMES
