"""The built-in workloads, in the order in which they are measured."""

from dataclasses import replace

from dyncolor_fuzz.cost.samples import LENGTH, N
from dyncolor_fuzz.cost.workloads import (
    cascades,
    chases,
    churns,
    hill_climbing,
    inversions,
    sieges,
    tournaments,
)
from dyncolor_fuzz.cost.workloads.workload import Series

WORKLOADS = [
    churns.RANDOM_CHURN,
    churns.OLDEST_CHURN,
    churns.NEWEST_CHURN,
    churns.TIDE,
    churns.BRINK,
    churns.LOAD_BRINK,
    churns.TURNOVER,
    churns.STARS,
    chases.CHASE,
    chases.SWAPPED_CHASE,
    chases.DUEL,
    tournaments.TOURNAMENT,
    tournaments.RAINBOW,
    chases.COMB,
    chases.LAST_COLORS,
    sieges.SIEGE,
    sieges.SPREAD_SIEGE,
    sieges.AIMED_SIEGE,
    churns.DENSE_CHURN,
    chases.DENSE_CHASE,
    churns.MINGLE,
    replace(churns.TURNOVER, axis=N, wanted=65536),
    replace(chases.CHASE, axis=N, wanted=65536),
    churns.DEEP_TREE,
    churns.SPARSE,
    churns.SMALL_SPARSE,
    cascades.MERGES,
    cascades.TWO_CHAINS,
    inversions.INVERSIONS,
    hill_climbing.HILL_CLIMB,
    replace(churns.TURNOVER, axis=LENGTH),
    replace(chases.CHASE, axis=LENGTH),
    replace(
        churns.DEEP_TREE,
        axis=LENGTH,
        needs=[lambda profile: profile.graphs == "forest"],
        shows_memory=False,
        wanted=0,
    ),
    replace(churns.SPARSE, axis=LENGTH),
]

_CALLS = Series((64, 256, 1024, 4096, 16384, 65536), 1024, 16384)
STATIC_WORKLOADS = [
    replace(churns.STARS, own_series=_CALLS, vertices=lambda delta, profile: delta + 1),
    churns.DENSE_CHURN,
    replace(churns.DEEP_TREE, own_series=_CALLS),
    replace(churns.SPARSE, own_series=_CALLS),
]
"""For a function that colors from scratch. It is called on the graph that each of these builds."""
NAMES = tuple(dict.fromkeys(workload.name for workload in WORKLOADS))
