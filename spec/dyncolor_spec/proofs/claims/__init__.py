"""The claims, one module for each part of the paper, in the paper's order."""

from importlib import import_module

_PARTS = "warmup", "levels", "epochs", "setting", "headline", "tuples", "edges", "local", "appendix"
SECTIONS = [import_module(f"{__name__}.{part}").section for part in _PARTS]
