"""Every claim has its expected status, and every claim that holds could have failed."""

import dataclasses
import json
import pickle
import re
from pathlib import Path

import pytest

from dyncolor.catalog import MUTANTS
from dyncolor.proofs import CLAIMS, edges, levels, tuples
from dyncolor_spec.errors import UsageError
from dyncolor_spec.proofs import Prover, prove
from dyncolor_spec.proofs.claims import SECTIONS

TRUE = [name for name, claim in CLAIMS.items() if claim.expected != "refuted"]
FALSE = [name for name in CLAIMS if name not in TRUE]
DOCS = Path(__file__).parents[2] / "docs" / "paper"


@pytest.fixture(scope="module")
def prover():
    return Prover()


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * CLAIMS[name].finite) for name in TRUE]
)
def test_holds_and_its_false_variants_do_not(prover, name):
    steps = CLAIMS[name].steps()

    def decide(*chosen):
        return prover.decide(dataclasses.replace(CLAIMS[name], steps=lambda: chosen))

    result = decide(*steps)
    assert (result.status, result.verdict) == (CLAIMS[name].expected, "pass"), result
    assert steps
    for step in steps:
        variant = decide(step.falsified())
        assert (variant.status, variant.verdict) == ("refuted", "fail"), step.label
        assert variant.witness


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
