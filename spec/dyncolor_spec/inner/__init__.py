"""The inner invariants of the paper's algorithms, by the name that `probe_spec` gives."""

from dyncolor_spec.inner import blocks, edges, levels, tuples, warm_ups
from dyncolor_spec.inner.base import InnerSpec

SPECS: dict[str, type[InnerSpec]] = {
    "greedy": warm_ups.GreedySpec,
    "random-palette": warm_ups.RandomPaletteSpec,
    "blank-unique": warm_ups.BlankUniqueSpec,
    "two-level": warm_ups.TwoLevelSpec,
    "levels": levels.LevelsSpec,
    "tuples": tuples.TuplesSpec,
    "edge-tree": edges.EdgeTreeSpec,
    "levels-local": levels.LevelsLocalSpec,
    "tuples-local": tuples.TuplesLocalSpec,
    "tuples-blocks": blocks.TuplesBlocksSpec,
    "edge-local": edges.EdgeLocalSpec,
}
