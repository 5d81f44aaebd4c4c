"""Every reference passes its own spec, and not vacuously."""

from dataclasses import replace

import pytest

from algorithms.driving import class_of, search
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Given
from dyncolor_spec.inner import SPECS

ENOUGH = 15_000
"""Updates within which the swarm reaches every required situation."""
VARIANTS = [
    pytest.param(replace(entry, variants=(options,)), id=f"{name}-{options}")
    for name, entry in REFERENCES.items()
    for options in entry.variants
]
MOVING = [p for p in VARIANTS if p.values[0].variants[0].get("beta") != 21]


def test_each_reference_has_a_spec():
    assert REFERENCES.keys() == SPECS.keys()


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in REFERENCES if REFERENCES[name].variants[1:]])
def test_the_mix_of_variants_reaches_every_required_situation(name):
    assert search(REFERENCES[name], ENOUGH, seed=1).missed() == []


@pytest.mark.slow
@pytest.mark.parametrize("entry", MOVING)
def test_each_variant_reaches_them_alone(entry):
    assert not search(entry, ENOUGH // 3).missed() or search(entry, ENOUGH).missed() == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["levels", "levels-local"])
def test_levels_that_never_move_are_not_a_pass(name):
    entry = REFERENCES[name]
    assert "move-up" in search(replace(entry, variants=({"beta": 21},)), 1500).missed()
    assert "move-up" in search(entry, 1500, scope=Scope(max_degree=16)).missed()


@pytest.mark.parametrize("entry", [p for p in VARIANTS if "§6" not in p.values[0].section])
def test_each_variant_colors_a_full_clique_at_every_small_degree(entry):
    for delta in range(1, 24):
        edges = [(u, v) for v in range(delta + 1) for u in range(v)]
        algorithm = class_of(entry)(edges, max_degree=delta, **entry.variants[0])
        if hasattr(algorithm, "edge_color"):
            for v in range(delta + 1):
                colors = {algorithm.edge_color(u, v) for u in range(delta + 1) if u != v}
                assert len(colors) == delta and max(colors) < 2 * delta - 1
        else:
            colors = set(algorithm.coloring().values())
            assert len(colors) == delta + 1
            assert max(colors) < getattr(algorithm, "palette", delta + 1)


@pytest.mark.parametrize("seed", range(10))
def test_the_deepest_repair_of_the_papers_parameters_has_a_scenario(seed):
    """Any run that happens to have Δ = 7 requires it, so a search must be able to reach it."""
    session = Session(Target.python(class_of(REFERENCES["tuples"])))
    with session.tolerant():
        PLANS["deep-lookalikes"].at(0, Given()).play(session, Scope(), {"paper": True}, seed)
    session.settle()
    assert "repair-from-5" in session.stats.required and session.stats.reached["repair-from-5"]
