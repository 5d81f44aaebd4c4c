"""`dyncolor prove FILE:NAME`."""

import json
import re
import sys

import pytest
import z3
from z3 import And, ForAll, Or

from dyncolor.cli import main
from dyncolor_spec.proofs import export_smt2, formula_claim, function_claim, prove

x, y = z3.Ints("x y")
a, p = z3.Real("a"), z3.Bool("p")
f = z3.Function("f", z3.IntSort(), z3.IntSort())


@pytest.mark.parametrize(
    ("given", "goal", "status"),
    [
        ([x >= 1, y >= 1], x * y >= x + y - 1, "proved"),
        ([x >= 0, y >= 1], x * y >= x + y - 1, "refuted"),
        ([a > x, x >= 2], a > 2, "proved"),
        ([], x**2 + x % 3 >= 0, "proved"),
        ([p], Or(p, x > 0), "proved"),
        ([x == y], f(x) == f(y), "proved"),
        ([], f(x) == f(y), "refuted"),
        ([ForAll(y, f(y) > 0)], f(x) + f(0) >= 2, "proved"),
        ([z3.Int("Δ") > z3.Int("Delta")], x > 0, "refuted"),
        ([x > 1, x < 2], x == 7, "unknown"),
        ([x == y, f(x) != f(y)], x == 7, "unknown"),
    ],
)
def test_formulas(given, goal, status):
    claim = formula_claim("mine", given=given, goal=goal)
    (result,) = prove(claims=claim)
    assert result.status == status
    assert status != "unknown" or "contradict" in result.reason
    answers = []
    for script in export_smt2(claims=[claim]).values():
        context = z3.Context()
        answers.append(z3.Z3_eval_smtlib2_string(context.ref(), script).strip())
    expected = {"proved": "sat unsat", "refuted": "sat sat", "unknown": "unsat unsat"}
    assert answers == expected[status].split()


def test_a_function_may_take_lists_and_return_several_values():
    def extremes(values, floor):
        values.sort()
        return max(values[0], floor), values[-1], values[0] == values[1]

    def goal(low, high, same):
        return And(low >= 0, high >= x, high >= y, same == (x == y))

    (result,) = prove(claims=function_claim("mine", extremes, [[x, y], 0], goal=goal))
    assert result.status == "proved"
    assert result.statement.endswith("where low, high, same = extremes([x, y], 0)")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())

    def run(claims, *words):
        head = "from z3 import *\nfrom dyncolor_spec.proofs import *\nx = Int('x')\nprint('hi')\n"
        (tmp_path / "my_claims.py").write_text(f"{head}CLAIMS = {claims}\n")
        return main(["prove", *(words or ["my_claims.py:CLAIMS"])]), *capsys.readouterr()

    return run


def test_the_command_reports_as_it_does_for_the_catalog(run, tmp_path):
    claims = (
        "[formula_claim('a <b>', given=[x > 0], goal=x >= 1),"
        " function_claim('size', abs, [x], goal=lambda r: r > 0)]"
    )
    flags = ["--json", "-", "--junit", "j.xml", "--html", "h.html", "--smt2", "out"]
    status, out, err = run(claims, "my_claims.py:CLAIMS", "search-start", *flags)
    found = [(c["name"], c["status"]) for c in json.loads(out)["claims"]]
    assert found == [("a <b>", "proved"), ("size", "refuted"), ("search-start", "proved")]
    assert status == 1
    assert re.search(r"a <b>  \(my_claims.py, line 5\)\n +x >= 1\n +range: x > 0", err)
    assert "fails at x = 0: the call gives 0" in err
    assert "<b>" not in (tmp_path / "h.html").read_text() + (tmp_path / "j.xml").read_text()
    assert (tmp_path / "out" / "size.01.goal.smt2").exists()


def test_contradictory_hypotheses_are_inconclusive(run):
    status, out, _ = run("function_claim('c', abs, [x], given=[x < x], goal=lambda r: r < 0)")
    assert status == 3 and "contradict" in out


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        ("[]", "is empty"),
        ("[x > 0]", "holds a value of type BoolRef"),
        ("'text'", "holds a value of type str"),
        ("[formula_claim('a', goal=x > i) for i in (1, 2)]", "two claims are named 'a'"),
        ("formula_claim('../a', goal=x > 0)", "with no /"),
        ("formula_claim('a', goal=not x == 1)", "whether x == 1 is true"),
        ("formula_claim('a', given=[x == 0 or x == 1], goal=x > 0)", "z3's And, Or"),
        ("formula_claim('a', given=[x in (0, 1)], goal=x > 0)", "a hypothesis is False"),
        ("function_claim('a', abs, [x], goal=lambda r: r == x or r >= 0)", "z3's And, Or"),
        ("formula_claim('a', goal=0 < x < 2)", "my_claims.py, line 5"),
        ("formula_claim('a', given=[x + 1], goal=x > 0)", "a hypothesis is x + 1"),
        ("function_claim('a', abs, [x], goal=x > 0)", "a function of the result"),
        ("function_claim('a', abs, x, goal=lambda r: r > 0)", "must be a list"),
        ("function_claim('a', abs, [Real('r')], goal=lambda r: r > 0)", "must be a z3.Int"),
        ("function_claim('a', abs, [x, x], goal=lambda r: r > 0)", "cannot be called"),
        ("function_claim('a', abs, [x], goal=lambda r, s: r > s)", "does not apply"),
        ("function_claim('a', abs, [x], goal=lambda r: True)", "must be a z3 formula"),
    ],
)
def test_bad_claims(run, claims, message):
    status, out, err = run(claims)
    assert (status, out) == (2, "")
    assert message in err and "Traceback" not in err


def test_bad_words(run):
    claim = "formula_claim('a', goal=x == x)"
    assert "as in my_claims.py:CLAIMS" in run(claim, "my_claims.py")[2]
    assert "overwrite" in run(claim, "my_claims.py:CLAIMS", "--json", "my_claims.py")[2]
