"""Every claim has its expected status, and every claim that holds could have failed."""

import json
import pickle
import re
from dataclasses import replace
from itertools import islice, product
from pathlib import Path

import pytest
import z3

from dyncolor.algorithms import edge_tree
from dyncolor.catalog import MUTANTS
from dyncolor.proofs import CLAIMS, edges, levels, tuples
from dyncolor_spec.errors import UsageError
from dyncolor_spec.fixability import PROBLEMS
from dyncolor_spec.proofs import Prover, prove
from dyncolor_spec.proofs.claims import SECTIONS, headline, local
from dyncolor_spec.proofs.steps import Lemma, Search

TRUE = [name for name, claim in CLAIMS.items() if claim.expected != "refuted"]
FALSE = [name for name in CLAIMS if name not in TRUE]
DOCS = Path(__file__).parents[2] / "docs" / "paper"


@pytest.fixture(scope="module")
def prover():
    return Prover()


COMPARISONS = {z3.Z3_OP_LE, z3.Z3_OP_LT, z3.Z3_OP_GE, z3.Z3_OP_GT, z3.Z3_OP_EQ}


def comparisons(goal):
    """Those that the goal asserts, and not those by which it picks a path through a function."""
    pending = [goal]
    while pending:
        term = pending.pop()
        if term.decl().kind() in COMPARISONS and not z3.is_bool(term.arg(0)):
            yield term
        else:
            pending += term.children()[z3.is_app_of(term, z3.Z3_OP_ITE) :]


def decide(prover, name, *steps):
    return prover.decide(replace(CLAIMS[name], steps=lambda: steps))


def can_fail(prover, name, lemma):
    """Whether it is refuted with one comparison of its goal off by one, or with a hypothesis less.

    A changed goal that is false at all values would be refuted whatever the lemma says, and so
    does not count.
    """
    goal, given = lemma.goal, lemma.hypotheses

    def is_refuted(**changes):
        result = decide(prover, name, replace(lemma, **{"given": given, **changes}))
        return (result.status, result.verdict) == ("refuted", "fail") and result.witness

    def off_by_one(term, shift):
        changed = z3.substitute(goal, (term, term.decl()(term.arg(0) + shift, term.arg(1))))
        return is_refuted(goal=changed) and is_refuted(goal=z3.Not(changed), confirm=None)

    shifts = product(islice(comparisons(goal), 4), (1, -1))
    fewer = (given[:i] + given[i + 1 :] for i in reversed(range(len(given))))
    return any(off_by_one(*shift) for shift in shifts) or any(
        is_refuted(given=rest, confirm=None) for rest in fewer
    )


def wrong_problems(patch, others):
    for name, other in others.items():
        patch.setitem(PROBLEMS, name, PROBLEMS[other])


UNFIXABLE = {"vertex-coloring": "delta-coloring", "edge-coloring": "vizing-coloring"}
UNSOLVED = {"vertex-coloring": "delta-coloring", "edge-coloring": "edge-coloring-printed"}
FAULTS = {
    "chain-small": lambda patch: patch.setattr(headline, "CHAIN_FROM", headline.CHAIN_FROM - 1),
    "blocks-palette": lambda patch: patch.setattr(local, "_SLOPE", local._SLOPE - 1),
    "fixable-vertex-coloring": lambda patch: wrong_problems(patch, UNFIXABLE),
    "fixable-edge-coloring": lambda patch: wrong_problems(patch, UNFIXABLE),
    "slocal-pass": lambda patch: wrong_problems(patch, UNSOLVED),
    "code-search": lambda patch: patch.setattr(
        edge_tree, "_path", lambda color, path=edge_tree._path: path(color)[1:]
    ),
}
"""For each true claim that has a finite search, a change under which the search must fail."""


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * CLAIMS[name].finite) for name in TRUE]
)
def test_holds_and_each_step_can_fail(prover, monkeypatch, name):
    steps = CLAIMS[name].steps()
    result = decide(prover, name, *steps)
    assert (result.status, result.verdict) == (CLAIMS[name].expected, "pass"), result
    for step in steps:
        if isinstance(step, Search):
            with monkeypatch.context() as patch:
                FAULTS[name](patch)
                result = decide(Prover(), name, step)
            assert (result.status, result.verdict) == ("refuted", "fail") and result.witness
        else:
            assert can_fail(prover, name, step.queries()[-1]), step.label


def test_a_lemma_that_says_nothing_cannot_fail(prover):
    x, y = z3.Reals("x y")
    assert can_fail(prover, "chain", Lemma("", [x > 1], x > 0))
    assert not can_fail(prover, "chain", Lemma("", [y > 1], x + 1 > x))


@pytest.mark.parametrize("name", FALSE)
def test_refuted_beside_a_proved_correction(prover, name):
    result = prover.decide(CLAIMS[name])
    assert (result.status, result.verdict) == ("refuted", "pass")
    assert result.witness
    # A model of some laws of exp need not be a counterexample about exp itself.
    assert result.assumptions == ()
    assert CLAIMS[result.correction].expected == "proved"


@pytest.mark.parametrize(
    ("name", "witness"),
    [
        ("palette-printed", "false at 19,998 values: Δ = 3 to 20000"),
        ("lambda-floor", "false at 1,481 values"),
        ("eta-small-always", "false at 219 values: Δ = 3 to 221"),
        ("chain-4.6-always", "false at 45 values: Δ = 3 to 47"),
        ("headline-printed", "false at Δ = 3 only"),
        ("headline-floor", "false at 5 values: Δ = 3 to 7"),
        ("palette-monotone-printed", "at degree 23, and from 46,656 to 32,768 at degree 48"),
        ("lambda-monotone-printed", "from 40 to 22 at degree 2,398,964"),
        ("tokens-down-beta-2", "from level 9 to level 4"),
        ("potential-drop-printed", "Φ falls by 6, while |S⁻| − |S⁺| = 5"),
        ("conflict-chance-printed", "0.0745 after one round, and 0.4180 after 10"),
        ("conflict-chance-beta-21", "probability over 1.242/Δ"),
        ("warmup-conflict-printed", "probability over 0.28,"),
        ("mis-two-changes", "Δ = 3"),
    ],
)
def test_the_witnesses_that_the_errata_quote(name, witness):
    (result,) = prove([name])
    assert witness in result.witness


def test_assumptions_include_those_of_cited_lemmas():
    with_exp, without = prove(["chain-4.7", "four-edges"])
    assert "e^t is positive and strictly increasing" in with_exp.assumptions
    assert "0 < lg t < t for t > 1" in with_exp.assumptions
    assert without.assumptions == ()


@pytest.mark.slow
def test_an_assumption_names_only_claims_that_are_proved(prover):
    def assumed(name):
        return prover.decide(CLAIMS[name]).assumptions

    texts = {text for name in TRUE if not CLAIMS[name].finite for text in assumed(name)}
    named = {name for text in texts for name in re.findall(r"\(([a-z]+(?:-[a-z]+)+)[,)]", text)}
    assert {"argmin-step", "moved-vertex-clean", "epochs-short", "blocks-pigeonhole"} <= named
    assert all(CLAIMS[name].expected == "proved" for name in named)


def test_a_result_survives_pickle_and_json():
    (result,) = prove("local-drop-printed")
    assert pickle.loads(pickle.dumps(result)) == result
    record = result.to_json()
    assert json.loads(json.dumps(record)) == record
    assert (record["status"], record["verdict"]) == ("refuted", "pass")


def test_selection():
    assert [r.name for r in prove(["search-start", "search-[hs]*"])] == [
        "search-start",
        "search-halving",
    ]
    assert list(prove([])) == []
    with pytest.raises(UsageError, match="Did you mean headline"):
        prove(["search-start", "headlin"])


def test_no_claim_hides_another_of_the_same_name():
    assert sum(map(len, [*SECTIONS, levels.section, tuples.section, edges.section])) == len(CLAIMS)


def test_the_docs_explain_every_refuted_claim_and_name_only_claims():
    pages = "".join(
        (DOCS / f"{page}.md").read_text(encoding="utf-8")
        for page in ("errata", "proofs", "local-fixability")
    )
    refuted = {name for name, claim in CLAIMS.items() if claim.expected == "refuted"}
    assert refuted <= set(re.findall(r"[\w.-]*\w", pages))  # each error of the paper is explained
    assert set(re.findall(r"mutant:([\w-]+)", pages)) <= set(MUTANTS)
    for command in re.findall(r"`dyncolor prove ([a-z][\w. -]*)`", pages):
        assert set(command.split(" --")[0].split()) <= set(CLAIMS)
