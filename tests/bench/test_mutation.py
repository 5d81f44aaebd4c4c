"""Mechanical mutants: how they are made, told from their originals, killed and accounted for."""

import ast

import pytest

from algorithms.driving import search
from dyncolor import Greedy
from dyncolor.bench.conditions import QUICK, Bench
from dyncolor.bench.findings import as_text
from dyncolor.bench.selfcheck.mutation import section
from dyncolor.bench.selfcheck.mutation.comparison import SHAPES
from dyncolor.bench.selfcheck.mutation.operators import as_target, load, mutations, sample, source
from dyncolor.bench.selfcheck.mutation.section import BREAKS, CHANGES, NOT_RUN, SAME, MutantResult
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.triage.refusal import note_refusal
from dyncolor_spec.errors import Violation


def named(*parts):
    (found,) = [m for m in mutations() if all(part in m.name for part in parts)]
    return found


@pytest.mark.slow
def test_two_seeds_share_no_mutant_and_each_mutant_is_another_program():
    assert len({m.name for m in sample(300, 0) + sample(300, 1)}) == 600
    assert sum(len(sample(1000, seed)) for seed in (0, 1)) == len(mutations())
    for mutation in sample(40, 0):
        tree = mutation.tree()
        compile(tree, mutation.module, "exec")
        assert ast.dump(tree) != ast.dump(ast.parse(source(mutation.module)))


def test_a_mutant_leaves_its_original_alone():
    mutant = load("greedy", named("Greedy._create", "«0 → 1»"))
    assert [cls(n=1).color(0) for cls in (mutant, load("greedy"), Greedy)] == [1, 0, 0]


def test_each_reason_is_for_a_mutant_that_exists():
    assert set(section.legal()) - {mutation.name for mutation in mutations()} == set()


def test_each_kind_of_mutant_is_told_apart(tmp_path):
    expected = {
        named("Greedy._first_free", "color += «1 → 2»"): (CHANGES, "work"),
        named("Greedy._create", "«0 → 1»"): (CHANGES, ""),
        named("DynamicColoring.delete", "drop(self._adj[u], «v → u»)"): (BREAKS, "exception"),
        named("Greedy._first_free", "color += «1 → 0»"): (BREAKS, "timeout"),
        named("Greedy.__init__", "seed: int = «0 → 1»"): (SAME, ""),
        named("TupleColoring._deleted", "«stop after one round»"): (NOT_RUN, ""),
    }
    trials = section.run_trials(Bench(QUICK, tmp_path), [*expected], 1000, ["greedy"], SHAPES[:2])
    assert [(trial.effect, trial.check) for trial in trials] == [*expected.values()]


def test_a_stored_set_counts_as_a_change(tmp_path):
    chosen = [named("TupleColoring._deleted", "«stop after one round»")]
    (trial,) = section.run_trials(Bench(QUICK, tmp_path), chosen, 0, ["tuples"], SHAPES[:2])
    assert (trial.effect, trial.difference, trial.check) == (CHANGES, "sets", "")


def test_a_constructor_that_fails_below_a_size_that_it_takes_refuses_nothing():
    """This one can be built at Δ = 34, but neither from 35 up nor from 24 to 31."""
    stats = Stats()

    def refuses(degree):
        failure = Failure("exception", "it raised", Trace(70, degree))
        return note_refusal(sandbox, failure, Watch(), stats, costly=False)

    with Sandbox(as_target("tuples", named("_least_pairs", "«max → min»")), Limits()) as sandbox:
        assert refuses(65) and stats.target.refused == {"max_degree": 34}
        assert not refuses(26)


def test_only_a_reason_takes_a_survivor_out_of_the_rate():
    trials = [
        *(MutantResult(f"killed {i}", CHANGES, check="proper") for i in range(6)),
        MutantResult("tie", CHANGES),
        MutantResult("other tie", CHANGES),
        MutantResult("blind", CHANGES),
        MutantResult("refused", CHANGES, refusal="bad pair"),
        MutantResult("crash", BREAKS, check="exception"),
        MutantResult("missed crash", BREAKS),
        MutantResult("idle", SAME),
    ]
    reasons = dict.fromkeys(("tie", "other tie", "killed 0", "missed crash"), "another tie-break")
    found = section.account(trials, reasons, 100)
    assert [(f.value, f.met) for f in found.figures] == [(60, None), (75, False), (2, False)]
    explained, unexplained = as_text("mutation", found).split("UNEXPLAINED")
    assert "another tie-break" in explained and "bad pair" in explained
    assert "blind" in unexplained and "missed crash" in unexplained


@pytest.mark.slow
@pytest.mark.parametrize(
    ("reference", "parts", "check"),
    [
        ("tuples", ("TupleColoring._deleted", "«stop after one round»"), "sets"),
        ("levels", ("LevelColoring._move: for level", "«stop after one round»"), "lists"),
        ("levels", ("_level_down", "→ count > self._power[k - 1]»"), "move-target"),
    ],
)
def test_the_swarm_kills_a_fault_that_needs_a_rare_state(reference, parts, check):
    """With the catalog's variants, of which the first may never show it."""
    with pytest.raises(Violation) as caught:
        search(as_target(reference, named(*parts)), 40_000)
    assert caught.value.check == check


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3, 6))
def test_the_swarm_reaches_tuples_whose_last_coordinate_is_the_largest(seed):
    """Only these get a wrong number here."""
    mutation = named("TuplesLocal._number", "«place < first → False»")
    with pytest.raises(Violation) as caught:
        search(as_target("tuples-local", mutation), 12_000, seed)
    assert caught.value.check in ("local-palette", "numbering", "proper")
