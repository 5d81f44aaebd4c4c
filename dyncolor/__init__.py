"""Reference algorithms for dynamic graph coloring.

>>> from dyncolor import Greedy
>>> Greedy([("a", "b")]).coloring()
{'a': 0, 'b': 1}
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dyncolor.algorithms.blank_unique import BlankUnique
    from dyncolor.algorithms.edge_tree import EdgeLocal, EdgeTree
    from dyncolor.algorithms.errors import (
        AbsentError,
        ColoringError,
        DegreeError,
        DuplicateError,
        IllegalUpdateError,
        ParameterError,
        SelfLoopError,
    )
    from dyncolor.algorithms.greedy import Greedy
    from dyncolor.algorithms.levels import Levels, LevelsLocal
    from dyncolor.algorithms.random_palette import RandomPalette
    from dyncolor.algorithms.tuples import Tuples
    from dyncolor.algorithms.tuples_blocks import TuplesBlocks
    from dyncolor.algorithms.tuples_local import TuplesLocal
    from dyncolor.algorithms.two_level import TwoLevel

__version__ = "0.1.0"

__all__ = [
    "AbsentError",
    "BlankUnique",
    "ColoringError",
    "DegreeError",
    "DuplicateError",
    "EdgeLocal",
    "EdgeTree",
    "Greedy",
    "IllegalUpdateError",
    "Levels",
    "LevelsLocal",
    "ParameterError",
    "RandomPalette",
    "SelfLoopError",
    "Tuples",
    "TuplesBlocks",
    "TuplesLocal",
    "TwoLevel",
]

_MODULES = (
    "errors",
    "greedy",
    "edge_tree",
    "random_palette",
    "blank_unique",
    "levels",
    "tuples",
    "tuples_local",
    "tuples_blocks",
    "two_level",
)

if not TYPE_CHECKING:  # so that a type checker still rejects a misspelt name

    def __getattr__(name):
        """Import an algorithm on first use, which keeps `dyncolor --help` quick."""
        from importlib import import_module

        for module in _MODULES if name in __all__ else ():
            if found := getattr(import_module(f"dyncolor.algorithms.{module}"), name, None):
                globals()[name] = found
                return found
        raise AttributeError(f"module 'dyncolor' has no attribute {name!r}")
