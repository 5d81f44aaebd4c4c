"""The inner invariants of the paper's algorithms, by the name that `probe_spec` gives."""

from dyncolor_spec.inner.base import InnerSpec
from dyncolor_spec.inner.blank_unique import BlankUniqueSpec
from dyncolor_spec.inner.edges import EdgeLocalSpec, EdgeTreeSpec
from dyncolor_spec.inner.greedy import GreedySpec
from dyncolor_spec.inner.levels import LevelsLocalSpec, LevelsSpec
from dyncolor_spec.inner.random_palette import RandomPaletteSpec
from dyncolor_spec.inner.tuples import TuplesSpec
from dyncolor_spec.inner.tuples_blocks import TuplesBlocksSpec
from dyncolor_spec.inner.tuples_local import TuplesLocalSpec
from dyncolor_spec.inner.two_level import TwoLevelSpec

SPECS: dict[str, type[InnerSpec]] = {
    "greedy": GreedySpec,
    "random-palette": RandomPaletteSpec,
    "blank-unique": BlankUniqueSpec,
    "two-level": TwoLevelSpec,
    "levels": LevelsSpec,
    "tuples": TuplesSpec,
    "edge-tree": EdgeTreeSpec,
    "levels-local": LevelsLocalSpec,
    "tuples-local": TuplesLocalSpec,
    "tuples-blocks": TuplesBlocksSpec,
    "edge-local": EdgeLocalSpec,
}
