"""The ways in which a proof must not pass."""

import pytest
import z3

from dyncolor_spec.errors import Undecided
from dyncolor_spec.proofs import CLAIMS, Claim, Prover, smt
from dyncolor_spec.proofs.analysis import exp, tangent
from dyncolor_spec.proofs.steps import Induction, Lemma, Search, power

a, b = z3.Reals("a b")


def decide(*steps, **fields):
    return Prover().decide(Claim("test", "", "", "", lambda: steps, **fields))


def test_contradictory_hypotheses_prove_nothing():
    result = decide(Lemma("vacuous", [a > 1, a * a < 1], a == 7))
    assert (result.status, result.verdict) == ("unknown", "inconclusive")
    assert "contradict" in result.reason


def test_a_cited_lemma_is_proved_too():
    wrong = Lemma("wrong", [a > 0], a > 1)
    result = decide(Lemma("right", [wrong], a * a > 1))
    assert result.status == "refuted"
    assert result.witness.startswith('"wrong" fails at a = ')


def test_an_induction_needs_its_base_and_its_step():
    def powers(holds):
        return decide(Induction("powers", [a >= 2], holds, at=b))

    assert powers(lambda n: power(a, n) >= n + 1).status == "proved"
    assert "(base)" in powers(lambda n: power(a, n) >= 2).witness
    assert "(step)" in powers(lambda n: power(a, n) <= 1).witness


def test_nothing_is_known_of_exp_but_the_printed_facts():
    assert decide(Lemma("bare", [a > 0], exp(a) > 1)).status == "refuted"
    assert decide(Lemma("other", [a > 0, tangent(b)], exp(a) > 1)).status == "refuted"
    result = decide(Lemma("told", [a > 0, tangent(a)], exp(a) > 1))
    assert (result.status, result.assumptions) == ("proved", ("1 + t ≤ e^t",))


def test_running_out_of_work_is_unknown():
    result = Prover(rlimit=1).decide(CLAIMS["chain-4.4"])
    assert (result.status, result.verdict) == ("unknown", "inconclusive")
    assert "z3 gave up" in result.reason


@pytest.mark.slow
def test_the_limit_leaves_a_wide_margin():
    prover = Prover(rlimit=smt.RLIMIT // 20)
    for name in ("headline", "palette-size", "tokens-down", "four-edges", "local-palette"):
        assert prover.decide(CLAIMS[name]).status == "proved"


def test_a_search_that_gives_up_is_unknown():
    def give_up():
        raise Undecided("too many")

    result = decide(Search("search", give_up), expected="refuted")
    assert (result.verdict, result.reason) == ("inconclusive", "too many")


def test_a_claim_that_should_be_refuted_fails_if_it_holds():
    assert decide(Lemma("true", [a > 1], a > 0), expected="refuted").verdict == "fail"


def test_a_finite_claim_is_never_called_proved():
    assert decide(Lemma("true", [a == 1], a > 0), finite=True).status == "checked"
