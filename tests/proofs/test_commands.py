"""`dyncolor prove` and `dyncolor params`, as a user runs them."""

import dataclasses
import json
import re

import pytest
import z3

from dyncolor.cli import main, prove
from dyncolor_spec.proofs import CLAIMS
from dyncolor_spec.proofs.steps import Lemma


def run(capsys, *argv):
    status = main(list(map(str, argv)))
    return status, *capsys.readouterr()


def test_a_claim_shows_its_statement_place_range_and_assumptions(capsys):
    status, out, _ = run(capsys, "prove", "chain-4.7", "local-deletion-printed", "--steps")
    assert status == 0
    for text in (
        "proved   chain-4.7  (§4.1, Claim 4.1, step (4.7))",
        "(1/η)·e^(14/lg lg Δ) < 1.",
        "range: all Δ ≥ 3",
        "assumes: e^t is positive and strictly increasing",
        "step: (4.7)",
        "witness: ",
        "holds instead: local-deletion",
        "1 proved, 1 refuted as expected",
    ):
        assert text in out


def test_json_alone_on_stdout_or_in_a_file(capsys, tmp_path):
    status, out, _ = run(capsys, "prove", "four-edges", "--json", "-")
    report = json.loads(out)
    assert (status, report["schema"], report["verdict"], report["results"]) == (0, 1, "pass", [])
    assert [(c["name"], c["status"]) for c in report["claims"]] == [("four-edges", "proved")]
    run(capsys, "prove", "four-edges", "--json", tmp_path / "new" / "out.json")
    assert json.loads((tmp_path / "new" / "out.json").read_bytes())["verdict"] == "pass"


@pytest.mark.parametrize(
    ("given", "status", "verdict", "text"),
    [([0], 1, "fail", "FAIL: expected to be proved"), ([0, 1], 3, "inconclusive", "reason: ")],
)
def test_no_names_means_all_and_the_worst_decides(
    capsys, monkeypatch, given, status, verdict, text
):
    x = z3.Int("x")
    step = Lemma("step", [x == value for value in given], x > 0)
    bad = dataclasses.replace(CLAIMS["search-start"], name="bad", steps=lambda: [step])
    monkeypatch.setattr(prove, "CLAIMS", {"bad": bad, "good": CLAIMS["search-start"]})
    found, out, err = run(capsys, "prove", "--json", "-")
    assert (found, json.loads(out)["verdict"], len(json.loads(out)["claims"])) == (
        status,
        verdict,
        2,
    )
    assert text in err


@pytest.mark.slow
def test_exported_queries_have_the_answers_that_they_announce(capsys, tmp_path):
    names = ["chain-4.4", "four-edges", "local-drop-printed", "code-level-up"]
    assert run(capsys, "prove", *names, "--smt2", tmp_path)[0] == 0
    answers = set()
    for path in tmp_path.iterdir():
        text = path.read_text(encoding="utf-8")
        commands = "\n".join(line for line in text.splitlines() if not line.startswith(";"))
        assert commands.isascii() and commands.endswith("(check-sat)")
        context = z3.Context()
        answer = z3.Z3_eval_smtlib2_string(context.ref(), commands).strip()
        assert answer == re.search(r"; expected: (\w+)", text)[1]
        answers.add((path.name.rsplit(".", 3)[0], path.suffixes[-2], answer))
    assert answers == {(name, ".hypotheses", "sat") for name in names} | {
        ("chain-4.4", ".goal", "unsat"),
        ("four-edges", ".goal", "unsat"),
        ("code-level-up", ".goal", "unsat"),
        ("local-drop-printed", ".goal", "sat"),
    }


def params(capsys, *argv):
    status, out, _ = run(capsys, "params", *argv, "--json", "-")
    assert status == 0
    return json.loads(out)


@pytest.mark.parametrize(
    ("argv", "side", "expected"),
    [
        (["1000"], "paper", (11, 5, 161_051, True)),
        (["1,000"], "chosen", (34, 2, 1156, True)),
        (["1e3", "--depth", "3"], "chosen", (12, 3, 1728, True)),
        (["10^3", "--depth", "3"], "paper", (11, 5, 161_051, True)),
        (["4096", "--epsilon", "0.5"], "chosen", (18, 3, 5832, True)),
        (["3"], "paper", (2, 54, 2**54, False)),
        (["2**4"], "paper", (5, 7, 78_125, True)),
    ],
)
def test_known_parameters(capsys, argv, side, expected):
    found = params(capsys, *argv)[side]
    assert (found["lambda"], found["depth"], found["palette"], found["holds"]) == expected
    assert len(found["bounds"]) == found["depth"] + 1
    assert (found["bounds"][-1] == 0) == found["holds"]


@pytest.mark.parametrize("delta", [0, 1, 2])
def test_the_paper_has_no_parameters_for_tiny_degrees(capsys, delta):
    report = params(capsys, delta)
    assert report["paper"] is None and report["chosen"]["holds"]
    assert report["reason"] in run(capsys, "params", delta)[1]


@pytest.mark.parametrize(
    ("delta", "row"),
    [
        (1000, "η 124.42 -"),
        (1000, "D*_1 at most 109 31"),
        (1000, "0.25 2 34 1.16 4,624 1 3 12 1.73 1,296"),
        (1000, "time linear in Δ"),
        (16, "palette / Δ 4,882.81"),
        (10**6, "palette / Δ 45.44"),
        (3, "(Δ/λ^L)·f(L) < 1 fails holds"),
    ],
)
def test_the_table(capsys, tmp_path, delta, row):
    out = run(capsys, "params", delta, "--json", tmp_path / "p.json")[1]
    assert row in " ".join(out.split())
    assert json.loads((tmp_path / "p.json").read_bytes())["delta"] == delta


@pytest.mark.parametrize(
    ("argv", "message"),
    [
        (["params", "-5"], "whole number"),
        (["params", "2.5"], "whole number"),
        (["params", "1,5"], "whole number"),
        (["params", "2^999"], "from 0 to 2^512"),
        (["params", "9", "--depth", "0"], "--depth must be"),
        (["params", "9", "--epsilon", "nan"], "--epsilon must be"),
        (["prove", "nonesuch"], "no claim is named 'nonesuch'"),
        (["prove", "--nodes", "3"], "Name one with --problem"),
        (["prove", "--problem", "mis", "--smt2", "unused"], "without z3"),
        (["prove", "four-edges", "--smt2", __file__], "cannot write"),
    ],
)
def test_bad_usage(capsys, argv, message):
    status, out, err = run(capsys, *argv)
    assert (status, out) == (2, "")
    assert message in err
