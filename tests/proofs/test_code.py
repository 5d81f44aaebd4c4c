"""The claims about the code are refuted when the code is changed."""

import ast
import copy
import inspect
import textwrap

import pytest
import z3

from dyncolor.algorithms import edge_tree, parameters
from dyncolor.algorithms.levels import Levels
from dyncolor.algorithms.tuples import Tuples
from dyncolor.algorithms.tuples_blocks import TuplesBlocks
from dyncolor.algorithms.tuples_local import TuplesLocal
from dyncolor.cli import main
from dyncolor.proofs import CLAIMS, edges, levels, tuples
from dyncolor_spec.proofs import Claim, Prover, symbolic
from dyncolor_spec.proofs.steps import Lemma

SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.FloorDiv: ast.Mult,
    ast.Pow: ast.Mult,
    ast.Lt: ast.LtE,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.NotEq: ast.Eq,
}


def changes(node):
    """The node with one operator swapped, or one number raised."""
    match node:
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in SWAPS:
            yield "op", SWAPS[type(op)]()
        case ast.Compare(ops=[op]) if type(op) in SWAPS:
            yield "ops", [SWAPS[type(op)]()]
        case ast.Constant(value=int() as value):
            yield "value", value + 1


def mutants(function):
    """Each as its changed line and its function. Counting work and noting events are left alone."""
    source = textwrap.dedent(inspect.getsource(function))
    tree = ast.parse(source)
    for place, node in enumerate(ast.walk(tree)):
        for field, value in changes(node):
            if "_work" not in source.splitlines()[node.lineno - 1]:
                changed = copy.deepcopy(tree)
                setattr(list(ast.walk(changed))[place], field, value)
                (line,) = set(ast.unparse(changed).split("\n")) - set(ast.unparse(tree).split("\n"))
                scope = dict(function.__globals__)
                exec(compile(changed, "mutant", "exec"), scope)
                yield line.strip(), scope[function.__name__]


@pytest.fixture
def small_scopes(monkeypatch):
    monkeypatch.setattr(levels, "BETAS", (2,))
    monkeypatch.setattr(edges, "COLORS", 7)
    monkeypatch.setattr(symbolic, "MOST_FORKS", 40)
    monkeypatch.setattr(symbolic, "MOST_LINES", 3000)
    for name, value in {
        "LAMS": range(2, 4),
        "MOST_VALUES": 2,
        "NUMBERED_LAM": 3,
        "DEPTHS": range(1, 3),
        "BLOCKS": 4,
    }.items():
        monkeypatch.setattr(tuples, name, value)


@pytest.mark.parametrize(
    ("claim", "owner", "name", "still_right"),
    [
        ("code-level-up", Levels, "_level_up", []),
        ("code-level-down", Levels, "_level_down", []),
        ("code-integer-test", parameters, "holds", ["** depth <= (lam"]),
        ("code-level-bounds", parameters, "level_bounds", []),
        ("code-least-used", Tuples, "_least_used", ["[1] * min", "+= 2", "len(values) + 2"]),
        ("code-numbering", Tuples, "_number", []),
        ("code-local-numbering", TuplesLocal, "_number", ["place <= first"]),
        ("code-block-choice", TuplesBlocks, "_first_with_room", []),
        ("code-search", edge_tree.EdgeTree, "_search", []),
    ],
)
def test_every_mutant_that_is_wrong_is_refuted(
    monkeypatch, small_scopes, claim, owner, name, still_right
):
    """`still_right` has a part of each changed line that leaves all the answers as they were."""
    assert Prover().decide(CLAIMS[claim]).status == "checked"
    statuses = []
    for line, mutant in list(mutants(getattr(owner, name))):
        monkeypatch.setattr(owner, name, mutant)
        statuses.append((line, Prover().decide(CLAIMS[claim]).status))
    survivors = [line for line, status in statuses if status != "refuted"]
    assert len(survivors) == len(still_right), survivors
    assert all(part in line for part, line in zip(still_right, survivors, strict=True))
    assert len(statuses) > len(still_right) + 1


def test_the_command_fails_with_the_input_on_which_a_function_raises(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(Tuples, "_least_used", lambda self, values, lam: [0, 0][lam - 2])
    assert main(["prove", "code-least-used", "--smt2", str(tmp_path)]) == 1
    assert "witness: IndexError: list index out of range, at λ = " in capsys.readouterr().out


x, y = z3.Ints("x y")
SMALL = [x >= -3, x <= 3, y >= -2, y <= 2]


def status(function, goal, domain=SMALL, explored=SMALL):
    def steps():
        outcome = symbolic.execute(lambda s: [function(s(x), s(y))], explored)
        return [Lemma("lemma", domain, outcome(goal))]

    return Prover().decide(Claim("test", "", "", "", steps)).status


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: a // (b or -2) - (3 - a) // 2,
        lambda a, b: a * b + a**2,
        lambda a, b: [5, 6, 7, 8][b] + {2: 9}.get(a, 0),
        lambda a, b: sorted([a, b, 1])[1] + (a != b) + (a >= b) + len([0] * b),
    ],
)
def test_symbols_behave_as_python_s_integers_do(function):
    def agrees(result):
        cases = ((a, b) for a in range(-3, 4) for b in range(-2, 3))
        return z3.Or([z3.And(x == a, y == b, result == function(a, b)) for a, b in cases])

    assert status(function, agrees) == "proved"
    assert status(function, lambda result: agrees(result + 1)) == "refuted"


def test_an_input_that_no_path_covers_is_a_counterexample():
    def function(a, b):
        return 1 if a < 5 else 2

    assert status(function, lambda result: result > 0) == "proved"
    assert status(function, lambda result: result > 0, domain=[x >= 0]) == "refuted"


def test_a_function_that_never_returns_is_refuted_and_too_many_paths_are_unknown(monkeypatch):
    def endless(a, b):
        while a > 0:
            a += 1
        return a

    assert status(endless, lambda result: True) == "refuted"
    assert status(lambda a, b: sum(1 for _ in iter(int, 1)), lambda result: True) == "refuted"
    monkeypatch.setattr(symbolic, "MOST_PATHS", 3)
    assert status(lambda a, b: int(a), lambda result: True) == "unknown"
