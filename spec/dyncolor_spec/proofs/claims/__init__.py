"""The claims, one module for each part of the paper, in the paper's order."""

from dyncolor_spec.proofs.claims import (
    appendix,
    edges,
    epochs,
    headline,
    levels,
    local_blocks,
    local_edges,
    local_levels,
    local_tuples,
    parameter_lemma,
    tuples,
    warmup,
)

SECTIONS = (
    warmup.section,
    levels.section,
    epochs.section,
    parameter_lemma.section,
    headline.section,
    tuples.section,
    edges.section,
    local_levels.section,
    local_tuples.section,
    local_blocks.section,
    local_edges.section,
    appendix.section,
)
