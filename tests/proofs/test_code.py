"""The claims about the code never hold of wrong code, and are never refuted of right code."""

import ast
import copy
import inspect
import textwrap

import pytest

from dyncolor.algorithms import edge_tree, parameters
from dyncolor.algorithms.levels import Levels
from dyncolor.algorithms.tuples import Tuples
from dyncolor.algorithms.tuples_blocks import TuplesBlocks
from dyncolor.algorithms.tuples_local import TuplesLocal
from dyncolor.cli import main
from dyncolor.proofs import CLAIMS, edges, levels, tuples
from dyncolor_spec.proofs import Prover, symbolic, tracing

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
    monkeypatch.setattr(symbolic, "MOST_BRANCHES", 60)
    monkeypatch.setattr(symbolic, "MOST_VALUES", 30)
    monkeypatch.setattr(tracing, "MOST_STEPS", 100_000)
    for name, value in {
        "LAMS": range(2, 4),
        "MOST_VALUES": 2,
        "NUMBERED_LAM": 3,
        "DEPTHS": range(1, 3),
        "BLOCKS": 4,
    }.items():
        monkeypatch.setattr(tuples, name, value)


@pytest.mark.slow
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
def test_every_mutant_that_is_wrong_is_refuted_or_seen_not_to_return(
    monkeypatch, small_scopes, claim, owner, name, still_right
):
    """`still_right` has a part of each changed line that leaves all the answers as they were."""
    assert Prover().decide(CLAIMS[claim]).status == "checked"
    statuses = []
    for line, mutant in list(mutants(getattr(owner, name))):
        monkeypatch.setattr(owner, name, mutant)
        result = Prover().decide(CLAIMS[claim])
        endless = "has not returned" in (result.reason or "")
        statuses.append((line, "refuted" if endless else result.status))
    survivors = [line for line, status in statuses if status != "refuted"]
    assert len(survivors) == len(still_right), survivors
    assert all(part in line for part, line in zip(still_right, survivors, strict=True))
    assert len(statuses) > len(still_right) + 1


def test_the_command_fails_with_the_input_on_which_a_function_raises(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(Tuples, "_least_used", lambda self, values, lam: [0, 0][lam - 2])
    assert main(["prove", "code-least-used", "--smt2", str(tmp_path)]) == 1
    assert (
        "witness: IndexError: list index out of range, at work = 0, λ = " in capsys.readouterr().out
    )


FUNCTIONS = {
    "holds": ("code-integer-test", parameters),
    "_level_up": ("code-level-up", Levels),
    "_level_down": ("code-level-down", Levels),
    "_least_used": ("code-least-used", Tuples),
    "_number": ("code-numbering", Tuples),
    "_first_with_room": ("code-block-choice", TuplesBlocks),
    "_search": ("code-search", edge_tree.EdgeTree),
}


def with_first_lines(monkeypatch, name, lines):
    """The result of a function's claim, once the function begins with these lines."""
    claim, owner = FUNCTIONS[name]
    function = getattr(owner, name)
    tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    tree.body[0].body[:0] = ast.parse(lines).body
    scope = dict(function.__globals__)
    exec(compile(tree, "edited", "exec"), scope)
    monkeypatch.setattr(owner, name, scope[name])
    return Prover().decide(CLAIMS[claim])


@pytest.mark.parametrize(
    ("name", "lines", "status"),
    [
        ("holds", "if isinstance(delta, int): return True", "refuted"),
        ("holds", "if isinstance(delta, int) and delta == 777: return True", "refuted"),
        ("holds", "if type(delta) is int: return True", "unknown"),
        ("holds", "if type(delta) is int and delta == 777: return True", "unknown"),
        ("holds", "try: int.__neg__(delta); delta %= 999\nexcept TypeError: pass", "unknown"),
        ("holds", "try: delta %= 999\nexcept TypeError: pass", "refuted"),
        ("holds", "if len(str(delta)) > 9: return True", "unknown"),
        ("_level_down", "if not x.below: return x.level - 1", "refuted"),
        ("_level_down", "if x.mu: return 4", "unknown"),
        ("_level_down", "if getattr(x, 'gaps', None): return 4", "unknown"),
        ("_level_down", "if all(self._place[y].level > 4 for y in x.below): return 4", "unknown"),
        (
            "_level_down",
            "if len(Counter(self._place[y].level for y in x.below)) == 1: return 4",
            "unknown",
        ),
        ("_level_up", "if x.room < -99: return x.level + 1", "refuted"),
        ("_level_up", "if len(x.above) == 3: return x.level + 1", "unknown"),
        ("_level_up", "if x.above.get(9) is None and x.level == 8: return 12", "unknown"),
        ("_level_up", "if len(self._adj) > 9: return 12", "unknown"),
        ("_least_used", "if self._work == 10**9: return lam", "refuted"),
        ("_least_used", "if self.max_degree > 9: return 0", "unknown"),
        ("_number", "if x.star[0]: return 0", "unknown"),
        ("_number", "if x.shape.bounds[0]: return 0", "unknown"),
        ("_first_with_room", "if block not in held and block == 2: return 3", "unknown"),
        ("_first_with_room", "if held.get(block) is None: return block + 1", "refuted"),
        ("_search", "if len(self._tree[u]) == 5: return 0", "unknown"),
        ("_search", "if not self._tree[u]: return 0", "unknown"),
    ],
)
def test_wrong_code_is_never_checked(monkeypatch, small_scopes, name, lines, status):
    result = with_first_lines(monkeypatch, name, lines)
    assert result.status == status, result


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("holds", "delta = abs(-delta) // 7 * 7 + delta % 7"),
        ("holds", "delta = (delta << 3) >> 3"),
        ("holds", "if delta == None or not isinstance(delta, int): return True"),
        ("holds", "for _ in range(30):\n if delta < 0: return True"),
        ("_level_up", "assert x.room < 0 and x.above[13] == {}"),
        ("_level_down", "if not x.below: return 4"),
        ("_least_used", "if not values: return lam - 1"),
    ],
)
def test_right_code_is_checked(monkeypatch, small_scopes, name, lines):
    result = with_first_lines(monkeypatch, name, lines)
    assert result.status == "checked", result


def test_right_code_that_reads_other_data_is_unknown(monkeypatch, small_scopes):
    result = with_first_lines(monkeypatch, "_search", "assert v in self._adj[u]")
    assert result.status == "unknown" and "EdgeTree._adj" in result.reason
